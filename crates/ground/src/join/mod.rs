//! Joins: the instances of a body, one at a time, by backtracking over the steps of a [`Plan`].

mod pattern;
mod plan;

use std::ops::Range;

use loopsat_program::{Literal, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashSet;

use crate::error::GroundError;
use crate::functions::Caller;
use crate::relation::{GAP, NOWHERE};
use crate::rule::{AtomTerm, Call, Goal};
use crate::store::{Instance, Store};
use crate::term::{Fault, Slot, Term, Values};
use pattern::Pattern;
use plan::Step;
pub use plan::{Plan, Start};

/// An atom under `not` that was never so much as interned. No atom is called `#inf`.
const ABSENT: Symbol = Symbol::INFIMUM;

/// Where the ground literals of a body go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Rule,
    /// Here `not not a` may be `a`, since nothing gets support.
    Constraint,
    /// Here atoms of known truth are dropped in every mode.
    Condition,
}

/// The state of one join. It is reused, so that a join allocates nothing.
#[derive(Default)]
pub struct Join<'f> {
    pub values: Values,
    /// For each goal, the positions in its relation that a positive atom may have.
    pub windows: Vec<Range<u32>>,
    /// For each goal that is an atom, its instance.
    matched: Vec<Symbol>,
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

    /// Begins a join over all atoms derived so far. The first variables get the `given` values.
    pub fn start(&mut self, plan: &Plan, given: &[Symbol], store: &mut Store) {
        self.values.slots.clear();
        self.values.slots.extend_from_slice(given);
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

    /// Moves to the next instance; false if there is none, and then it must not be called again.
    pub fn next(&mut self, plan: &Plan, store: &mut Store) -> Result<bool, GroundError> {
        self.next_within(plan.steps.len(), plan, store)
    }

    /// The same, past all instances that agree with this one in the first `steps` steps. A fresh join takes them all.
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
                    // A scan goes on with its next atom; any other step is over.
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

    /// The first match of a step, or its next.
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
                // One broken link is enough, even if another is undefined.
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

    /// The atoms of this instance with their signs, in the order of the goals.
    pub fn atoms<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (Sign, &'a AtomTerm, Symbol)> {
        plan.goals.iter().zip(&self.matched).filter_map(|(goal, &symbol)| match goal {
            Goal::Atom(sign, atom) if symbol != ABSENT => Some((*sign, atom, symbol)),
            _ => None,
        })
    }

    /// Puts the ground literals of this instance into `body`, and says whether it is known to hold.
    #[inline]
    pub fn ground(&self, plan: &Plan, purpose: Purpose, store: &mut Store, body: &mut Vec<Literal>) -> bool {
        body.clear();
        let mut is_certain = true;
        for (sign, &AtomTerm { predicate, .. }, symbol) in self.atoms(plan) {
            let atom = store.instance(predicate, symbol);
            let holds = !plan.is_as_written && store.is_certain(sign, atom);
            is_certain &= holds;
            if holds && (purpose == Purpose::Condition || !store.keeps_known(predicate)) {
                continue;
            }
            let literal = store.literal(atom);
            body.push(match sign {
                Sign::Negative => !literal,
                Sign::DoubleNegative if purpose != Purpose::Constraint => store.double_negation(literal),
                _ => literal,
            });
        }
        is_certain
    }

    /// Whether this instance is known to hold, with no ground literal made for it.
    pub fn is_certain(&self, plan: &Plan, store: &Store) -> bool {
        self.atoms(plan)
            .all(|(sign, atom, symbol)| store.is_certain(sign, store.instance(atom.predicate, symbol)))
    }

    /// Puts the instances of `atoms` into `out`; false if one of them is undefined.
    #[inline]
    pub fn instances(
        &mut self,
        atoms: &[AtomTerm],
        store: &mut Store,
        out: &mut Vec<Instance>,
    ) -> Result<bool, GroundError> {
        out.clear();
        for atom in atoms {
            match self.values.function(atom.predicate, &atom.arguments, &mut store.program.symbols) {
                Ok(symbol) => out.push(store.instance(atom.predicate, symbol)),
                Err(fault) => return store.warnings.fault(fault).map(|()| false),
            }
        }
        Ok(true)
    }

    /// Puts the values of `terms` into `out`; false if one of them is undefined.
    pub fn tuple(
        &mut self,
        terms: &[Term],
        store: &mut Store,
        out: &mut Vec<Symbol>,
    ) -> Result<bool, GroundError> {
        out.clear();
        match self.values.with_all(terms, &mut store.program.symbols, |tuple, _| out.extend_from_slice(tuple))
        {
            Ok(()) => Ok(true),
            Err(fault) => store.warnings.fault(fault).map(|()| false),
        }
    }
}
