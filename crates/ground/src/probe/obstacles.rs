//! Why no rule derives an atom.
//!
//! The head is matched with the atom, and the body is joined one goal at a time against the model. Each partial instance
//! that a goal stops is an obstacle. Goals that are not recursive go first, so a loop is blamed only if nothing else fails.

use std::collections::VecDeque;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::{Relation, Sign};

use super::answers::{Cause, Obstacle, Obstacles};
use super::print::{self, GoalPrinter};
use super::state::{Meaning, ModelProbe};
use crate::error::GroundError;
use crate::join::{Plan, Start};
use crate::rule::{Goal, Head, Rule};
use crate::term::{Term, Values};

/// How many goals compete for each place, so that a huge body takes linear time.
const CANDIDATES: usize = 64;

/// The most partial instances of one rule that are followed.
const MAX_PARTIAL_INSTANCES: usize = 100_000;

/// Values for the variables that are bound so far.
#[derive(Clone)]
struct Partial<'a> {
    slots: Vec<Symbol>,
    /// A goal that has failed. The instance is followed until it is known to have the right head.
    blocker: Option<&'a Goal>,
}

/// Adds the equations under which `term` is `value`; false if there are none.
fn equate(term: &Term, value: Symbol, symbols: &Symbols, equations: &mut Vec<Goal>) -> bool {
    match term {
        Term::Constant(constant) => *constant == value,
        Term::Function(signature, terms) => symbols.as_function(value).is_some_and(|(of, values)| {
            of == *signature
                && terms.iter().zip(values).all(|(term, &value)| equate(term, value, symbols, equations))
        }),
        _ => {
            equations.push(Goal::Compare(Relation::Equal, [term.clone(), Term::Constant(value)]));
            true
        }
    }
}

impl ModelProbe<'_> {
    pub fn obstacles(&mut self, atom: Symbol, most: usize) -> Result<Obstacles, GroundError> {
        let (text, predicate, mut all) = (self.text, self.store.atom(atom).predicate, Obstacles::default());
        for same in text.rules_of(predicate).chunk_by(u32::eq) {
            let rule = &text.provenance.rules[same[0] as usize];
            for head in rule.head.derived().iter().filter(|head| head.predicate == predicate) {
                let (symbols, mut equations) = (&self.store.program.symbols, Vec::new());
                let mut pairs = head.arguments.iter().zip(symbols.arguments(atom));
                if !pairs.all(|(term, &value)| equate(term, value, symbols, &mut equations)) {
                    continue;
                }
                match rule.head {
                    Head::Declare(_) => all.declarations.push(rule.span),
                    _ => {
                        self.follow(rule, &equations, atom, all.list.len().saturating_add(most), &mut all)?
                    }
                }
            }
        }
        all.declarations.dedup();
        Ok(all)
    }

    /// The priority of a goal, where a lower number comes first. It is `None` if the goal cannot be evaluated yet.
    fn priority(&self, goal: &Goal, rule: &Rule, bound: &[bool]) -> Option<u8> {
        let is_bound = |term: &Term| term.is_bound(bound);
        let is_test = goal.terms().iter().all(is_bound);
        goal.is_ready(bound, &self.store.program.symbols).then(|| match goal {
            Goal::Range(slot, ..) | Goal::Call(slot, _) if !bound[*slot] => 6,
            Goal::Atom(Sign::Positive, atom) if self.text.is_recursive(rule, atom) => {
                if is_test {
                    3
                } else {
                    5
                }
            }
            Goal::Atom(..) if is_test => 1,
            Goal::Atom(_, atom) => {
                if atom.arguments.iter().any(is_bound) {
                    2
                } else {
                    4
                }
            }
            _ => 0,
        })
    }

    /// Removes and returns the goal that comes first.
    fn take<'g>(&self, goals: &mut VecDeque<&'g Goal>, rule: &Rule, bound: &[bool]) -> Option<&'g Goal> {
        let ready = goals
            .iter()
            .enumerate()
            .filter_map(|(place, goal)| Some((self.priority(goal, rule, bound)?, place)));
        ready.take(CANDIDATES).min().and_then(|(_, place)| goals.remove(place))
    }

    /// Adds the obstacles of one rule, until `all` has `most`.
    fn follow(
        &mut self,
        rule: &Rule,
        equations: &[Goal],
        atom: Symbol,
        most: usize,
        all: &mut Obstacles,
    ) -> Result<(), GroundError> {
        // The result of an aggregate is only known where all else in the body can hold.
        let is_result = |goal: &&Goal| {
            let meaning = goal.positive_atom().and_then(|atom| self.text.meanings.get(&atom.predicate));
            matches!(meaning, Some(Meaning::Aggregate(_)))
        };
        let (mut results, mut goals): (VecDeque<_>, VecDeque<_>) = rule.body.iter().partition(is_result);
        let (mut equations, mut bound) = (VecDeque::from_iter(equations), vec![false; rule.slots]);
        let mut open = vec![Partial { slots: vec![atom; rule.slots], blocker: None }];
        let (before, mut has_read_body) = (all.list.len(), false);
        while !open.is_empty() {
            if let Some(equation) = self.take(&mut equations, rule, &bound) {
                let matches = self.matches(equation, &open, &bound, &mut all.is_cut)?;
                open = matches.into_iter().flatten().collect();
                equation.bind(&mut bound);
            } else if let Some(goal) = self.take(&mut goals, rule, &bound).or_else(|| results.pop_front()) {
                has_read_body = true;
                let stopped = self.pass(goal, &mut open, &bound, &mut all.is_cut)?;
                stopped
                    .into_iter()
                    .try_for_each(|partial| self.report(rule, partial, atom, &bound, most, all))?;
                goal.bind(&mut bound);
            } else {
                break;
            }
            for partial in open.extract_if(.., |partial| equations.is_empty() && partial.blocker.is_some()) {
                self.report(rule, partial, atom, &bound, most, all)?;
            }
        }
        open.into_iter().try_for_each(|partial| self.report(rule, partial, atom, &bound, most, all))?;
        if has_read_body && all.list.len() == before {
            all.list.push(Obstacle { span: rule.span, values: Vec::new(), cause: Cause::NoInstance });
        }
        Ok(())
    }

    /// For each of `open`, its extensions by `goal` over all atoms that can be derived.
    fn matches<'g>(
        &mut self,
        goal: &'g Goal,
        open: &[Partial<'g>],
        bound: &[bool],
        is_cut: &mut bool,
    ) -> Result<Vec<Vec<Partial<'g>>>, GroundError> {
        let plan = Plan::new(std::slice::from_ref(goal), bound.to_vec(), Start::Anywhere, self.store);
        let (mut join, mut all, mut budget) = (self.text.join(), Vec::new(), MAX_PARTIAL_INSTANCES);
        for partial in open {
            let mut matches = Vec::new();
            join.start(&plan, &partial.slots, self.store);
            while budget > 0 && self.advance(&mut join, &plan)? {
                let fails = join.atoms(&plan).any(|(sign, _, atom)| !self.holds(sign, atom));
                let blocker = partial.blocker.or(fails.then_some(goal));
                matches.push(Partial { slots: join.values.slots.clone(), blocker });
                budget -= 1;
            }
            all.push(matches);
            if budget == 0 {
                *is_cut = true;
                break;
            }
        }
        Ok(all)
    }

    /// Extends the partial instances in `open` by a goal of the body, and returns those that have no extension.
    fn pass<'g>(
        &mut self,
        goal: &'g Goal,
        open: &mut Vec<Partial<'g>>,
        bound: &[bool],
        is_cut: &mut bool,
    ) -> Result<Vec<Partial<'g>>, GroundError> {
        let block = |partial: &mut Partial<'g>| partial.blocker = partial.blocker.or(Some(goal));
        if matches!(goal, Goal::Atom(..)) && goal.terms().iter().all(|term| term.is_bound(bound)) {
            let mut values = Values::default();
            for partial in open {
                self.store.tick()?;
                std::mem::swap(&mut values.slots, &mut partial.slots);
                let instance = self.instance(goal, &mut values, bound);
                std::mem::swap(&mut values.slots, &mut partial.slots);
                if !instance.is_some_and(|(sign, atom)| self.holds(sign, atom)) {
                    block(partial);
                }
            }
            return Ok(Vec::new());
        }
        let is_value =
            goal.positive_atom().is_some_and(|atom| self.text.meanings.contains_key(&atom.predicate));
        let (matches, mut stopped) = (self.matches(goal, open, bound, is_cut)?, Vec::new());
        for (mut partial, mut matches) in std::mem::take(open).into_iter().zip(matches) {
            // If an aggregate has one value in the model, there is no need to report that it lacks the others.
            matches.retain(|of| !is_value || of.blocker.is_none() || partial.blocker.is_some());
            if matches.is_empty() {
                block(&mut partial);
                stopped.push(partial);
            }
            open.append(&mut matches);
        }
        Ok(stopped)
    }

    fn report(
        &mut self,
        rule: &Rule,
        Partial { slots, blocker }: Partial,
        atom: Symbol,
        bound: &[bool],
        most: usize,
        all: &mut Obstacles,
    ) -> Result<(), GroundError> {
        if all.list.len() >= most {
            all.is_cut = true;
            return Ok(());
        }
        let mut values = Values::default();
        values.slots = slots;
        let is_unmatched = |goal: &Goal| {
            goal.positive_atom().is_some_and(|of| {
                !self.text.meanings.contains_key(&of.predicate)
                    && !of.arguments.iter().all(|term| term.is_bound(bound))
            })
        };
        let symbols = &mut self.store.program.symbols;
        let cause = match (blocker, &rule.head) {
            (Some(goal), _) if is_unmatched(goal) => {
                Cause::Unmatched(GoalPrinter { rule, slots: &values.slots, bound, symbols }.goal(goal))
            }
            (Some(goal), _) => Cause::Blocked(self.premise(rule, goal, &mut values, bound)?),
            (None, Head::Choice(_)) => Cause::NotChosen,
            (None, head) => {
                let atoms = head
                    .derived()
                    .iter()
                    .map(|of| values.function(of.predicate, &of.arguments, symbols).ok());
                let atoms = atoms.collect::<Option<Vec<_>>>().unwrap_or_default();
                // If no other disjunct is true, then a disjunct is undefined, or the body holds only in a later step
                // than that of the rule.
                let rival = atoms.into_iter().find(|&of| of != atom && self.holds(Sign::Positive, of));
                rival.map_or(Cause::NoInstance, Cause::Rival)
            }
        };
        let values = print::values(rule, &values.slots, bound, &self.store.program.symbols);
        all.list.push(Obstacle { span: rule.span, values, cause });
        Ok(())
    }
}
