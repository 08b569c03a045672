//! Backtracking over the steps of a [`Plan`].

use std::ops::Range;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashSet;

use super::pattern::Pattern;
use super::plan::{Plan, Step};
use crate::error::GroundError;
use crate::functions::Caller;
use crate::relation::{GAP, NOWHERE};
use crate::rule::{AtomTerm, Call};
use crate::store::Store;
use crate::term::{Fault, Slot, Values};

/// The match of a negated atom whose symbol does not exist. No atom is called `#inf`.
pub const ABSENT: Symbol = Symbol::INFIMUM;

/// The state of one join. It is reused, so that a join allocates nothing.
#[derive(Default)]
pub struct Join<'f> {
    pub values: Values,
    /// For each goal, the positions in its relation that a positive atom may have.
    pub windows: Vec<Range<u32>>,
    /// For each goal that is an atom, its instance.
    pub(super) matched: Vec<Symbol>,
    /// For each step, the next position or integer to try, and the last.
    cursors: Vec<(i64, i64)>,
    is_fresh: bool,
    caller: Caller<'f>,
    /// For each step that is a call, the results that are still to be tried.
    results: Vec<std::vec::IntoIter<Symbol>>,
    /// The error of a function that has just failed.
    failure: Option<GroundError>,
}

impl<'f> Join<'f> {
    pub fn new(caller: Caller<'f>) -> Self {
        Self { caller, ..Self::default() }
    }

    /// Begins a join over all atoms derived so far. The first variables get the `initial` values.
    pub fn start(&mut self, plan: &Plan, initial: &[Symbol], store: &mut Store) {
        self.values.slots.clear();
        self.values.slots.extend_from_slice(initial);
        self.values.slots.resize(plan.bound.len(), ABSENT);
        self.matched.resize(plan.goals.len(), ABSENT);
        self.cursors.resize(plan.steps.len(), (0, 0));
        self.windows.clear();
        let size = |atom: &AtomTerm| store.relation(atom.predicate).derived.len() as u32;
        self.windows.extend(plan.goals.iter().map(|goal| 0..goal.positive_atom().map_or(0, size)));
        for step in &plan.steps {
            if let Step::Scan { predicate, index: Some((index, _)), .. } = step {
                let (relation, symbols) = store.split(*predicate);
                relation.update(*index, symbols);
            }
        }
        self.is_fresh = true;
    }

    /// Moves to the next instance. Returns false if there is none, and must not be called again after that.
    pub fn next(&mut self, plan: &Plan, store: &mut Store) -> Result<bool, GroundError> {
        self.next_within(plan.steps.len(), plan, store)
    }

    /// Like [`next`](Self::next), but skips all instances that agree with the current one in the first `steps` steps.
    /// On a fresh join, `steps` must be the length of the plan.
    pub fn next_within(&mut self, steps: usize, plan: &Plan, store: &mut Store) -> Result<bool, GroundError> {
        let mut is_entering = std::mem::take(&mut self.is_fresh);
        if steps == 0 {
            return store.tick().map(|()| is_entering);
        }
        let mut depth = if is_entering { 0 } else { steps - 1 };
        loop {
            store.tick()?;
            is_entering = match self.step(&plan.steps[depth], depth, is_entering, store) {
                Ok(found) => found,
                Err(fault) => {
                    if let Some(failure) = self.failure.take() {
                        return Err(failure);
                    }
                    store.warnings.fault(fault)?;
                    // After an undefined operation a scan continues with its next atom, and any other step fails.
                    is_entering = false;
                    continue;
                }
            };
            match (is_entering, depth) {
                (true, _) if depth + 1 == plan.steps.len() => return Ok(true),
                (true, _) => depth += 1,
                (false, 0) => return Ok(false),
                (false, _) => depth -= 1,
            }
        }
    }

    /// Finds the first or the next match of a step.
    #[inline]
    fn step(&mut self, step: &Step, depth: usize, is_first: bool, store: &mut Store) -> Result<bool, Fault> {
        let symbols = &mut store.program.symbols;
        match *step {
            Step::Scan { goal, predicate, ref index, ref patterns } => {
                let (relation, symbols) = store.split(predicate);
                let (window, cursor) = (&self.windows[goal], &mut self.cursors[depth].0);
                let index = index.as_ref().map(|(index, key)| (&relation.indexes[*index], key));
                if is_first {
                    *cursor = NOWHERE.into();
                    *cursor = i64::from(match index {
                        Some((index, key)) => {
                            self.values.with_all(key, symbols, |key, _| index.first(key))?
                        }
                        None => window.start,
                    });
                }
                while *cursor < window.end.into() {
                    let position = *cursor as u32;
                    *cursor = index.map_or(position + 1, |(index, _)| index.next(position)).into();
                    let atom = relation.derived[position as usize];
                    if position >= window.start
                        && atom != GAP
                        && Pattern::match_arguments(patterns, atom, &mut self.values, symbols)?
                    {
                        self.matched[goal] = atom;
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Step::Range { slot, ends: [low, high], span, is_bound } => {
                let cursor = &mut self.cursors[depth];
                if is_first {
                    *cursor = (1, 0);
                    let (low, high) =
                        (self.values.integer(low, span, symbols)?, self.values.integer(high, span, symbols)?);
                    if is_bound {
                        return Ok(symbols
                            .as_integer(self.values.slots[slot])
                            .is_some_and(|n| low <= n && n <= high));
                    }
                    *cursor = (low, high);
                }
                let (next, last) = *cursor;
                if next <= last {
                    *cursor = if next < last { (next + 1, last) } else { (1, 0) };
                    self.values.slots[slot] = symbols.integer(next);
                }
                Ok(next <= last)
            }
            Step::Call { slot, call, is_bound } => self.call(slot, call, is_bound, depth, is_first, symbols),
            _ if !is_first => Ok(false),
            Step::Lookup { goal, sign, atom } => self.lookup(goal, sign, atom, store),
            Step::Mention { goal, atom } => {
                self.matched[goal] = self.values.function(atom.predicate, &atom.arguments, symbols)?;
                Ok(true)
            }
            Step::Test(relation, [left, right]) => self.values.compare(left, relation, right, symbols),
            Step::BrokenChain(relations, terms) => {
                // One false link is enough, even if another is undefined.
                let mut result = Ok(false);
                for (&relation, pair) in relations.iter().zip(terms.windows(2)) {
                    match self.values.compare(&pair[0], relation, &pair[1], symbols) {
                        Ok(true) => {}
                        Ok(false) => return Ok(true),
                        Err(overflow @ Fault::Overflow(_)) => return Err(overflow),
                        undefined => result = undefined,
                    }
                }
                result
            }
            Step::Match(ref pattern, term) => {
                let value = self.values.of(term, symbols)?;
                pattern.matches(value, &mut self.values, symbols)
            }
        }
    }

    /// Gives `slot` the next result of the call, or if it is bound already, tests that its value is a result.
    #[inline(never)]
    fn call(
        &mut self,
        slot: Slot,
        Call { name, arguments, span }: &Call,
        is_bound: bool,
        depth: usize,
        is_first: bool,
        symbols: &mut Symbols,
    ) -> Result<bool, Fault> {
        if is_first {
            self.results.resize(self.results.len().max(depth + 1), Default::default());
            self.results[depth] = Default::default();
            let caller = self.caller;
            let results = self
                .values
                .with_all(arguments, symbols, |of, symbols| caller.call(name, of, *span, symbols))?;
            let results = results.unwrap_or_else(|failure| {
                self.failure = Some(failure);
                None
            });
            let mut results = results.ok_or(Fault::Undefined(*span))?;
            if is_bound {
                return Ok(results.contains(&self.values.slots[slot]));
            }
            // A repeated result would give the same instance twice.
            let mut seen = FxHashSet::default();
            results.retain(|&result| seen.insert(result));
            self.results[depth] = results.into_iter();
        }
        Ok(self.results[depth].next().map(|result| self.values.slots[slot] = result).is_some())
    }

    fn lookup(&mut self, goal: usize, sign: Sign, atom: &AtomTerm, store: &mut Store) -> Result<bool, Fault> {
        let AtomTerm { predicate, ref arguments } = *atom;
        let needs_symbol = sign != Sign::Positive
            && (!store.relation(predicate).is_complete || store.keeps_known(predicate));
        let found = self.values.with_all(arguments, &mut store.program.symbols, |arguments, symbols| {
            if needs_symbol {
                Some(symbols.function(predicate, arguments))
            } else {
                symbols.find(predicate, arguments)
            }
        })?;
        self.matched[goal] = found.unwrap_or(ABSENT);
        Ok(match (sign, found.map(|symbol| store.instance(predicate, symbol))) {
            (_, None) => sign == Sign::Negative,
            (Sign::Positive, Some(atom)) => self.windows[goal].contains(&store.position(atom)),
            (Sign::Negative, Some(atom)) => !store.is_fact(atom),
            (Sign::DoubleNegative, Some(atom)) => !store.is_false(atom),
        })
    }
}
