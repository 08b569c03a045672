//! A minimal set of groups of rules that leaves a program without a stable model.
//!
//! Each group gets a freely chosen atom, its *selector*, which is added to the bodies of its rules. A set of groups is a
//! *conflict* if there is no stable model with its selectors true, whichever of the other groups are there. So every
//! superset of a conflict is one too, also where the rules are no constraints. Groups are left out one at a time, and the
//! native engine's core of each refutation drops many more.

use loopsat_program::{Atom, Body, HeadKind, Program};
use loopsat_sat::{Halt, Lit, Outcome, tuning};

use crate::options::Options;
use crate::portfolio::Budget;
use crate::refiner::Refiner;

/// A conflict among some groups.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The numbers of its groups, in ascending order. There are none if the rules outside all groups are to blame.
    pub groups: Vec<usize>,
    /// Whether it is known that none can be left out. If not, the search was stopped, or has spent its budget.
    pub is_minimal: bool,
}

/// `program` with a selector for each of `groups`.
fn with_selectors<'g>(program: &Program, groups: impl Iterator<Item = &'g [usize]>) -> (Program, Vec<Atom>) {
    let (mut guarded, mut selectors) = (Program::default(), Vec::new());
    program.atoms().for_each(|_| _ = guarded.add_atom(None));
    guarded.edges.clone_from(&program.edges);
    program.externals.iter().for_each(|(atom, value)| guarded.externals.set(atom, value, Default::default()));
    let mut selector_of = vec![None; program.rules().len()];
    for group in groups {
        let selector = guarded.add_atom(None);
        guarded.add_rule(HeadKind::Choice, &[selector], &[], Default::default());
        group.iter().for_each(|&rule| selector_of[rule] = Some(selector.positive()));
        selectors.push(selector);
    }
    for (rule, selector) in program.rules().zip(selector_of) {
        let mut body = match rule.body {
            Body::Conjunction(literals) => literals.to_vec(),
            Body::Weight { bound, literals, weights } => {
                let terms = Vec::from_iter(literals.iter().copied().zip(weights.iter().copied()));
                let sum = guarded.add_atom(None);
                let added =
                    guarded.add_weight_rule(HeadKind::Disjunction, &[sum], bound, &terms, rule.origin);
                added.expect("the weights were accepted before");
                vec![sum.positive()]
            }
        };
        body.extend(selector);
        guarded.add_rule(rule.kind, rule.head, &body, rule.origin);
    }
    (guarded, selectors)
}

struct Shrinker<'a> {
    program: &'a Program,
    groups: &'a [&'a [usize]],
    options: &'a Options,
    refiner: Refiner,
    selectors: Vec<Lit>,
    /// The groups that the conflict needs. Their selectors are unit clauses.
    needed: Vec<usize>,
    /// The groups that have not been tested yet. Together with the needed ones they are a conflict.
    open: Vec<usize>,
    /// The ticks that are left, if they are limited.
    budget: Option<u64>,
}

/// Shrinks the conflict that the first `count` of `groups` are. Those are disjoint sets of numbers of rules.
///
/// With a `budget` of ticks, only the native engine is asked.
pub fn minimal_conflict(
    program: &Program,
    groups: &[&[usize]],
    count: usize,
    options: &Options,
    budget: Option<u64>,
) -> Result<Conflict, Halt> {
    let (guarded, selectors) = with_selectors(program, groups.iter().copied());
    let refiner = Refiner::for_one_call(&guarded, options);
    let selectors = selectors.iter().map(|atom| refiner.lit(atom.positive())).collect();
    let open = (0..count).collect();
    let mut shrinker =
        Shrinker { program, groups, options, refiner, selectors, needed: Vec::new(), open, budget };
    match shrinker.shrink() {
        Ok(()) | Err(Halt::GaveUp) => {}
        Err(failure) => return Err(failure),
    }
    let Shrinker { needed: mut groups, open, .. } = shrinker;
    groups.extend(&open);
    groups.sort_unstable();
    Ok(Conflict { groups, is_minimal: open.is_empty() })
}

impl Shrinker<'_> {
    fn shrink(&mut self) -> Result<(), Halt> {
        if self.open.is_empty() || self.keep_only(0)? {
            return Ok(());
        }
        // The answer is known, so this is asked only for its core.
        if self.open.len() > 1 && self.ask_native(self.open.len())? == Some(Outcome::Unsatisfiable) {
            self.keep_core(self.open.len())?;
        }
        while let Some(&last) = self.open.last() {
            if !self.keep_only(self.open.len() - 1)? {
                self.open.pop();
                self.needed.push(last);
                self.refiner.formula().add_for_call([self.selectors[last]]);
            }
        }
        Ok(())
    }

    /// Drops all but the first `count` open groups, or still more, if that leaves a conflict. Says whether it does.
    fn keep_only(&mut self, count: usize) -> Result<bool, Halt> {
        match self.ask_native(count)? {
            Some(Outcome::Unsatisfiable) => self.keep_core(count)?,
            None if self.budget.is_some() => return Err(Halt::GaveUp),
            None if self.ask_all(count)? == Outcome::Unsatisfiable => self.open.truncate(count),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn keep_core(&mut self, count: usize) -> Result<(), Halt> {
        let mut core = self.refiner.native_core()?;
        core.sort_unstable();
        self.open.truncate(count);
        self.open.retain(|&group| core.binary_search(&self.selectors[group]).is_ok());
        Ok(())
    }

    /// Asks the native engine about the first `count` open groups. Returns `None` if that takes too long.
    fn ask_native(&mut self, count: usize) -> Result<Option<Outcome>, Halt> {
        let slice = self
            .refiner
            .solver
            .scaled(tuning::CONFLICT_SEARCH_NATIVE_TICKS)
            .min(self.budget.unwrap_or(u64::MAX));
        if slice == 0 || !self.refiner.solver.has_native() {
            return Ok(None);
        }
        let assumptions = Vec::from_iter(self.open[..count].iter().map(|&group| self.selectors[group]));
        let mut rest = Budget { ticks: slice, is_native: true };
        let outcome = self.refiner.solve_within(&assumptions, &mut rest)?;
        // Even an easy query costs a pass over the model.
        let spent = slice - rest.ticks + self.refiner.model.0.len() as u64;
        self.budget = self.budget.map(|budget| budget.saturating_sub(spent));
        Ok(outcome)
    }

    /// Asks the whole portfolio, with a new translation in which these groups have no selectors. Selectors hide structure,
    /// such as counting arguments, that the engines need on hard problems.
    fn ask_all(&self, count: usize) -> Result<Outcome, Halt> {
        let mut is_free = vec![true; self.groups.len()];
        self.needed.iter().chain(&self.open[..count]).for_each(|&group| is_free[group] = false);
        let free = self.groups.iter().zip(is_free).filter_map(|(&group, is_free)| is_free.then_some(group));
        Refiner::for_one_call(&with_selectors(self.program, free).0, self.options).solve(&[])
    }
}
