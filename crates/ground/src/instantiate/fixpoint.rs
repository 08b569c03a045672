//! Semi-naive evaluation of one recursive group.
//!
//! Each rule remembers how much it has seen of the relation of each recursive atom, and is joined again only with
//! something new in one of them. So every instance comes up exactly once. Ground recursive atoms need no joins: the
//! rule sleeps until all of them are derived, which keeps a large ground program linear.

use std::collections::VecDeque;

use loopsat_program::{Signature, Symbol};
use loopsat_syntax::ast::Sign;
use rustc_hash::{FxHashMap, FxHashSet};

use super::emit::Emitter;
use crate::aggregate::Evaluator;
use crate::error::GroundError;
use crate::join::{Plan, Start};
use crate::relation::NOWHERE;
use crate::rule::{Aggregate, AtomTerm, Goal, Head, Rule};
use crate::schedule::Group;
use crate::store::Store;
use crate::term::{Term, Values};

/// The rules that notice a new element, or a newly satisfied one, for a magic of the `number`th aggregate.
pub fn revisit_rules(number: usize, aggregate: &Aggregate, group: Group, store: &Store) -> Vec<Rule> {
    let is_recursive =
        |goals: &[Goal]| goals.iter().filter_map(Goal::positive_atom).any(|atom| group.has(atom.predicate));
    let mut rules = Vec::new();
    for element in aggregate.elements.iter().filter(|_| aggregate.is_positive()) {
        let bounds = store.program.symbols.arity(aggregate.magic) - aggregate.globals;
        let slots = (0..aggregate.globals).chain(element.slots..element.slots + bounds);
        let magic = AtomTerm { predicate: aggregate.magic, arguments: slots.map(Term::Variable).collect() };
        let mut add = |consequent: &[Goal]| {
            let body =
                [&[Goal::Atom(Sign::Positive, magic.clone())], &element.condition[..], consequent].concat();
            let (head, slots) = (Head::Revisit(number, magic.clone()), element.slots + bounds);
            rules.push(Rule {
                head,
                body,
                slots,
                span: aggregate.span,
                is_kept_as_written: false,
                source: None,
            });
        };
        if element.consequents.is_empty() && is_recursive(&element.condition) {
            add(&[]);
        }
        element.consequents.iter().filter(|goals| is_recursive(goals)).for_each(|goals| add(goals));
    }
    rules
}

/// A recursive atom with variables.
struct Watch<'r> {
    goal: usize,
    predicate: Signature,
    seen: u32,
    /// The size of the relation when the current run of the rule began.
    size: u32,
    plan: Option<Plan<'r>>,
}

struct Task<'r> {
    rule: &'r Rule,
    watches: Vec<Watch<'r>>,
    /// How many of its ground recursive atoms are not derived yet.
    missing: usize,
    has_run: bool,
    is_queued: bool,
}

/// Who cares about the new atoms of a predicate.
#[derive(Default)]
struct Audience {
    announced: usize,
    tasks: Vec<usize>,
    /// The aggregate that these atoms are magic_atoms for.
    aggregate: Option<usize>,
}

#[derive(Default)]
pub struct Fixpoint<'r> {
    tasks: Vec<Task<'r>>,
    queue: VecDeque<usize>,
    audiences: FxHashMap<Signature, Audience>,
    sleepers: FxHashMap<Symbol, Vec<usize>>,
    magic_atoms: VecDeque<(usize, Symbol)>,
    queued_magic: FxHashSet<Symbol>,
}

impl<'r> Fixpoint<'r> {
    pub fn new(
        rules: impl Iterator<Item = &'r Rule>,
        evaluators: &[Evaluator],
        group: Group,
        store: &mut Store,
    ) -> Self {
        let mut fixpoint = Self::default();
        rules.for_each(|rule| fixpoint.add_task(rule, group, store));
        for (number, evaluator) in evaluators.iter().enumerate() {
            fixpoint.audiences.entry(evaluator.aggregate.magic).or_default().aggregate = Some(number);
            fixpoint.announce(evaluator.aggregate.magic, store);
        }
        fixpoint
    }

    fn add_task(&mut self, rule: &'r Rule, group: Group, store: &mut Store) {
        let number = self.tasks.len();
        let mut task = Task { rule, watches: Vec::new(), missing: 0, has_run: false, is_queued: false };
        for (goal, atom) in rule.body.iter().enumerate() {
            let Some(atom) = atom.positive_atom().filter(|atom| group.has(atom.predicate)) else { continue };
            // The first run of each rule sees the atoms of earlier calls, so those are never announced.
            let announced = store.relation(atom.predicate).committed_len();
            let audience =
                self.audiences.entry(atom.predicate).or_insert(Audience { announced, ..Audience::default() });
            if atom.is_ground()
                && let Ok(symbol) =
                    Values::default().function(atom.predicate, &atom.arguments, &mut store.program.symbols)
            {
                if store.position(store.instance(atom.predicate, symbol)) == NOWHERE {
                    self.sleepers.entry(symbol).or_default().push(number);
                    task.missing += 1;
                }
            } else {
                audience.tasks.push(number);
                task.watches.push(Watch { goal, predicate: atom.predicate, seen: 0, size: 0, plan: None });
            }
        }
        self.tasks.push(task);
        Self::wake(&mut self.tasks, &mut self.queue, number);
    }

    fn wake(tasks: &mut [Task], queue: &mut VecDeque<usize>, number: usize) {
        if tasks[number].missing == 0 && !std::mem::replace(&mut tasks[number].is_queued, true) {
            queue.push_back(number);
        }
    }

    /// Passes on the atoms of `predicate` that are new since the last call.
    pub fn announce(&mut self, predicate: Signature, store: &Store) {
        let Some(audience) = self.audiences.get_mut(&predicate) else { return };
        let new = &store.relation(predicate).derived[audience.announced..];
        audience.announced += new.len();
        if new.is_empty() {
            return;
        }
        audience.tasks.iter().for_each(|&task| Self::wake(&mut self.tasks, &mut self.queue, task));
        if let Some(aggregate) = audience.aggregate {
            self.magic_atoms.extend(
                new.iter().filter(|&&atom| self.queued_magic.insert(atom)).map(|&atom| (aggregate, atom)),
            );
        }
        if !self.sleepers.is_empty() {
            for task in new.iter().filter_map(|atom| self.sleepers.remove(atom)).flatten() {
                self.tasks[task].missing -= 1;
                Self::wake(&mut self.tasks, &mut self.queue, task);
            }
        }
    }

    /// Runs until nothing new is derived. Aggregates wait for the rules, since each evaluation starts afresh.
    pub fn run(
        &mut self,
        evaluators: &mut [Evaluator],
        emitter: &mut Emitter,
        store: &mut Store,
    ) -> Result<(), GroundError> {
        loop {
            if let Some(number) = self.queue.pop_front() {
                self.tasks[number].run(emitter, store)?;
                let rule = self.tasks[number].rule;
                rule.head.derived().iter().for_each(|atom| self.announce(atom.predicate, store));
                self.magic_atoms
                    .extend(emitter.revisits.drain(..).filter(|&(_, magic)| self.queued_magic.insert(magic)));
            } else if self.magic_atoms.is_empty() {
                return Ok(());
            }
            while self.queue.is_empty() && !self.magic_atoms.is_empty() {
                for (aggregate, magic) in std::mem::take(&mut self.magic_atoms) {
                    self.queued_magic.remove(&magic);
                    evaluators[aggregate].evaluate(magic, store)?;
                    self.announce(evaluators[aggregate].aggregate.result, store);
                }
            }
        }
    }
}

impl Task<'_> {
    fn run(&mut self, emitter: &mut Emitter, store: &mut Store) -> Result<(), GroundError> {
        self.is_queued = false;
        self.watches
            .iter_mut()
            .for_each(|watch| watch.size = store.relation(watch.predicate).derived.len() as u32);
        if self.watches.iter().any(|watch| watch.size == 0) {
            return Ok(());
        }
        if std::mem::replace(&mut self.has_run, true) {
            (0..self.watches.len()).try_for_each(|new| self.run_with_new(new, emitter, store))?;
        } else {
            emitter.run_once(self.rule, store)?;
        }
        self.watches.iter_mut().for_each(|watch| watch.seen = watch.size);
        Ok(())
    }

    /// The instances in which the `new`th recursive atom is the first that is new.
    fn run_with_new(
        &mut self,
        new: usize,
        emitter: &mut Emitter,
        store: &mut Store,
    ) -> Result<(), GroundError> {
        let (rule, watch) = (self.rule, &mut self.watches[new]);
        if watch.seen == watch.size {
            return Ok(());
        }
        if watch.plan.as_ref().is_none_or(|plan| plan.is_stale(store)) {
            watch.plan = Some(Plan::new(&rule.body, vec![false; rule.slots], Start::With(watch.goal), store));
        }
        let Some(plan) = &self.watches[new].plan else { return Ok(()) };
        emitter.join.start(plan, &[], store);
        for (other, watch) in self.watches.iter().enumerate() {
            emitter.join.windows[watch.goal] = match other.cmp(&new) {
                std::cmp::Ordering::Less => 0..watch.seen,
                std::cmp::Ordering::Equal => watch.seen..watch.size,
                std::cmp::Ordering::Greater => 0..watch.size,
            };
        }
        emitter.emit_all(rule, plan, store)
    }
}
