//! Semi-naive evaluation of one recursive group (Bancilhon, 1986).
//!
//! For each of its recursive atoms, a rule remembers how much of the relation it has seen. It is joined again only with
//! a new atom in one of those places, so every instance is found exactly once. Ground recursive atoms need no joins:
//! the rule waits until all of them are derived, which keeps the work on a large ground program linear.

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

/// Rules that fire when the `number`th aggregate gets a new element for a magic atom, or a newly satisfied one.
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
struct RecursiveAtom<'r> {
    goal: usize,
    predicate: Signature,
    seen: u32,
    /// The size of the relation when the current run of the rule began.
    size: u32,
    plan: Option<Plan<'r>>,
}

struct RuleState<'r> {
    rule: &'r Rule,
    recursive_atoms: Vec<RecursiveAtom<'r>>,
    /// How many of its ground recursive atoms are not derived yet.
    missing: usize,
    has_run: bool,
    is_queued: bool,
}

/// The rules and the aggregate that read the new atoms of a predicate.
#[derive(Default)]
struct Subscribers {
    propagated: usize,
    rules: Vec<usize>,
    /// The aggregate for which this is the magic predicate.
    aggregate: Option<usize>,
}

#[derive(Default)]
pub struct Fixpoint<'r> {
    rules: Vec<RuleState<'r>>,
    queue: VecDeque<usize>,
    subscribers: FxHashMap<Signature, Subscribers>,
    waiting: FxHashMap<Symbol, Vec<usize>>,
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
        rules.for_each(|rule| fixpoint.add_rule(rule, group, store));
        for (number, evaluator) in evaluators.iter().enumerate() {
            fixpoint.subscribers.entry(evaluator.aggregate.magic).or_default().aggregate = Some(number);
            fixpoint.propagate(evaluator.aggregate.magic, store);
        }
        fixpoint
    }

    fn add_rule(&mut self, rule: &'r Rule, group: Group, store: &mut Store) {
        let number = self.rules.len();
        let mut rule_state =
            RuleState { rule, recursive_atoms: Vec::new(), missing: 0, has_run: false, is_queued: false };
        for (goal, atom) in rule.body.iter().enumerate() {
            let Some(atom) = atom.positive_atom().filter(|atom| group.has(atom.predicate)) else { continue };
            // The first run of each rule sees the atoms of earlier calls, so those never count as new.
            let propagated = store.relation(atom.predicate).committed_len();
            let subscribers = self
                .subscribers
                .entry(atom.predicate)
                .or_insert(Subscribers { propagated, ..Subscribers::default() });
            if atom.is_ground()
                && let Ok(symbol) =
                    Values::default().function(atom.predicate, &atom.arguments, &mut store.program.symbols)
            {
                if store.position(store.instance(atom.predicate, symbol)) == NOWHERE {
                    self.waiting.entry(symbol).or_default().push(number);
                    rule_state.missing += 1;
                }
            } else {
                subscribers.rules.push(number);
                rule_state.recursive_atoms.push(RecursiveAtom {
                    goal,
                    predicate: atom.predicate,
                    seen: 0,
                    size: 0,
                    plan: None,
                });
            }
        }
        self.rules.push(rule_state);
        Self::enqueue(&mut self.rules, &mut self.queue, number);
    }

    fn enqueue(rules: &mut [RuleState], queue: &mut VecDeque<usize>, number: usize) {
        if rules[number].missing == 0 && !std::mem::replace(&mut rules[number].is_queued, true) {
            queue.push_back(number);
        }
    }

    /// Queues the rules and aggregates that read the atoms of `predicate` which are new since the last call.
    pub fn propagate(&mut self, predicate: Signature, store: &Store) {
        let Some(subscribers) = self.subscribers.get_mut(&predicate) else { return };
        let new = &store.relation(predicate).derived[subscribers.propagated..];
        subscribers.propagated += new.len();
        if new.is_empty() {
            return;
        }
        subscribers
            .rules
            .iter()
            .for_each(|&rule_state| Self::enqueue(&mut self.rules, &mut self.queue, rule_state));
        if let Some(aggregate) = subscribers.aggregate {
            self.magic_atoms.extend(
                new.iter().filter(|&&atom| self.queued_magic.insert(atom)).map(|&atom| (aggregate, atom)),
            );
        }
        if !self.waiting.is_empty() {
            for rule_state in new.iter().filter_map(|atom| self.waiting.remove(atom)).flatten() {
                self.rules[rule_state].missing -= 1;
                Self::enqueue(&mut self.rules, &mut self.queue, rule_state);
            }
        }
    }

    /// Runs until nothing new is derived. Aggregates run only when no rule is queued, because each evaluation of one
    /// starts from scratch.
    pub fn run(
        &mut self,
        evaluators: &mut [Evaluator],
        emitter: &mut Emitter,
        store: &mut Store,
    ) -> Result<(), GroundError> {
        loop {
            if let Some(number) = self.queue.pop_front() {
                self.rules[number].run(emitter, store)?;
                let rule = self.rules[number].rule;
                rule.head.derived().iter().for_each(|atom| self.propagate(atom.predicate, store));
                self.magic_atoms
                    .extend(emitter.revisits.drain(..).filter(|&(_, magic)| self.queued_magic.insert(magic)));
            } else if self.magic_atoms.is_empty() {
                return Ok(());
            }
            while self.queue.is_empty() && !self.magic_atoms.is_empty() {
                for (aggregate, magic) in std::mem::take(&mut self.magic_atoms) {
                    self.queued_magic.remove(&magic);
                    evaluators[aggregate].evaluate(magic, store)?;
                    self.propagate(evaluators[aggregate].aggregate.result, store);
                }
            }
        }
    }
}

impl RuleState<'_> {
    fn run(&mut self, emitter: &mut Emitter, store: &mut Store) -> Result<(), GroundError> {
        self.is_queued = false;
        self.recursive_atoms
            .iter_mut()
            .for_each(|recursive| recursive.size = store.relation(recursive.predicate).derived.len() as u32);
        if self.recursive_atoms.iter().any(|recursive| recursive.size == 0) {
            return Ok(());
        }
        if std::mem::replace(&mut self.has_run, true) {
            (0..self.recursive_atoms.len()).try_for_each(|new| self.run_with_new(new, emitter, store))?;
        } else {
            emitter.run_once(self.rule, store)?;
        }
        self.recursive_atoms.iter_mut().for_each(|recursive| recursive.seen = recursive.size);
        Ok(())
    }

    /// Emits the instances in which the `new`th recursive atom is the first one that is new.
    fn run_with_new(
        &mut self,
        new: usize,
        emitter: &mut Emitter,
        store: &mut Store,
    ) -> Result<(), GroundError> {
        let (rule, recursive) = (self.rule, &mut self.recursive_atoms[new]);
        if recursive.seen == recursive.size {
            return Ok(());
        }
        if recursive.plan.as_ref().is_none_or(|plan| plan.is_stale(store)) {
            recursive.plan =
                Some(Plan::new(&rule.body, vec![false; rule.slots], Start::With(recursive.goal), store));
        }
        let Some(plan) = &self.recursive_atoms[new].plan else { return Ok(()) };
        emitter.join.start(plan, &[], store);
        for (other, recursive) in self.recursive_atoms.iter().enumerate() {
            emitter.join.windows[recursive.goal] = match other.cmp(&new) {
                std::cmp::Ordering::Less => 0..recursive.seen,
                std::cmp::Ordering::Equal => recursive.seen..recursive.size,
                std::cmp::Ordering::Greater => 0..recursive.size,
            };
        }
        emitter.emit_all(rule, plan, store)
    }
}
