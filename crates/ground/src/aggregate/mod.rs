//! Evaluates aggregates and conditional literals: derives result atoms from magic atoms, and emits the rules that
//! define them.
//!
//! An aggregate is *open* while a predicate inside it may still grow. Its results are then derived if the atoms so far
//! make them possible, and their rules are emitted at the end of the call. The rules for the results of an assignment
//! also wait until then, because a program often uses only a few of those. Any other result gets its rules at once.

mod cardinality;
mod encode;
mod gather;
mod values;

use loopsat_program::{Atom, Literal, Symbol};
use loopsat_syntax::Diagnostic;
use loopsat_syntax::ast::{AggregateFunction, Relation, Sign};

use crate::error::GroundError;
use crate::functions::Caller;
use crate::join::Start;
use crate::mode::Mode;
use crate::rule::{Aggregate, AggregateKind, Goal};
use crate::schedule::Group;
use crate::store::{Instance, Store};
use encode::{Encoder, Recursion};
use gather::Gatherer;
use values::ValueRange;

pub struct Evaluator<'r> {
    pub aggregate: &'r Aggregate,
    recursion: Recursion<'r>,
    gatherer: Gatherer<'r>,
    is_open: bool,
    /// Whether more atoms can add elements, and not just satisfy them.
    has_open_conditions: bool,
    defines_at_once: bool,
}

/// Whether guards that hold go on holding when tuples are added.
fn is_monotone(function: AggregateFunction, relations: &[Relation]) -> bool {
    relations.iter().all(|relation| match function {
        AggregateFunction::Sum => false,
        AggregateFunction::Min => matches!(relation, Relation::Less | Relation::LessEqual),
        _ => matches!(relation, Relation::Greater | Relation::GreaterEqual),
    })
}

fn signed(sign: Sign, literal: Literal, store: &mut Store) -> Literal {
    match sign {
        Sign::Positive => literal,
        Sign::Negative => store.negation(literal),
        Sign::DoubleNegative => store.double_negation(literal),
    }
}

impl<'r> Evaluator<'r> {
    /// An evaluator for use while the `group` of the aggregate is evaluated.
    pub fn new(aggregate: &'r Aggregate, group: Group<'r>, caller: Caller<'r>, store: &Store) -> Self {
        let grows = |goal: &Goal| {
            goal.positive_atom().is_some_and(|atom| !store.relation(atom.predicate).is_complete)
        };
        let is_open = aggregate.goals().any(grows);
        let is_as_written = aggregate.is_kept_as_written && store.mode == Mode::LoopPreserving;
        Self {
            aggregate,
            recursion: Recursion { group: aggregate.is_positive().then_some(group), heads: None },
            gatherer: Gatherer::new(aggregate, Start::Anywhere, caller),
            is_open,
            has_open_conditions: aggregate.elements.iter().flat_map(|element| &element.condition).any(grows),
            defines_at_once: !is_open
                && !is_as_written
                && !store.job.is_tableau()
                && !matches!(aggregate.kind, AggregateKind::Assignment(_)),
        }
    }

    /// Derives the results for a magic atom that are possible with the atoms so far.
    pub fn evaluate(&mut self, magic: Symbol, store: &mut Store) -> Result<(), GroundError> {
        let aggregate = self.aggregate;
        store.enter(aggregate.span);
        let mut arguments = store.program.symbols.arguments(magic).to_vec();
        let (globals, bounds) = arguments.split_at(aggregate.globals);
        let result = |arguments: &[Symbol], store: &mut Store| {
            let symbol = store.program.symbols.function(aggregate.result, arguments);
            store.instance(aggregate.result, symbol)
        };
        let (is_certain, literal) = match aggregate.kind {
            AggregateKind::Conjunction => {
                let Some(implications) = self.gatherer.implications(globals, store)? else { return Ok(()) };
                let is_certain = implications.is_empty() && !self.has_open_conditions;
                let needs_literal = self.defines_at_once && !is_certain;
                (is_certain, needs_literal.then(|| encode::conjunction(&implications, self.recursion, store)))
            }
            AggregateKind::Test(..) if aggregate.is_head => (false, None),
            AggregateKind::Test(_, Sign::Negative | Sign::DoubleNegative, _) if self.is_open => (false, None),
            AggregateKind::Test(function, sign, ref relations) => {
                let tuples = self.gatherer.tuples(globals, store)?;
                let range = ValueRange::new(function, &tuples, store);
                let allowed = range
                    .allowed(relations.iter().copied().zip(bounds.iter().copied()), &store.program.symbols);
                let (never, always) = (allowed.is_empty(), allowed == [(range.low, range.high)]);
                let (never, always) = if sign == Sign::Negative { (always, never) } else { (never, always) };
                if never {
                    return Ok(());
                }
                let is_certain = always && (!self.is_open || is_monotone(function, relations));
                if is_certain || !self.defines_at_once {
                    (is_certain, None)
                } else {
                    let within = Encoder::new(&tuples, &range, self.recursion, aggregate.span)
                        .within(&allowed, store)?;
                    (false, Some(signed(sign, within, store)))
                }
            }
            AggregateKind::Assignment(function) => {
                let range = ValueRange::new(function, &self.gatherer.tuples(globals, store)?, store);
                let overflow = || {
                    Diagnostic::error("integer overflow: this sum may not fit in 64 bits").at(aggregate.span)
                };
                for value in range.values(store)?.ok_or_else(overflow)? {
                    store.tick()?;
                    store.meter.matches += 1;
                    arguments.push(value);
                    let atom = result(&arguments, store);
                    store.derive(atom, range.low == range.high && !self.is_open);
                    arguments.pop();
                }
                return Ok(());
            }
        };
        let atom = result(&arguments, store);
        store.derive(atom, is_certain);
        literal.into_iter().for_each(|literal| store.alias(atom, Some(literal)));
        Ok(())
    }

    /// Whether the aggregate may be on a positive loop.
    pub fn may_be_recursive(&self) -> bool {
        self.is_open && self.recursion.group.is_some()
    }

    /// Defines the results that rules mention and that have no definition yet. All predicates must be complete.
    ///
    /// `heads` has the sorted head atoms of all rules of this call, if they are known.
    pub fn finish(&mut self, heads: Option<&'r [Atom]>, store: &mut Store) -> Result<(), GroundError> {
        self.recursion.heads = heads;
        let Aggregate { magic, result, .. } = *self.aggregate;
        if self.defines_at_once {
            return Ok(());
        }
        let mut undefined = Vec::new();
        for position in 0..store.relation(result).derived.len() {
            let atom = store.instance_at(result, position);
            if let Some(literal) = store.mentioned(atom).filter(|_| !store.is_fact(atom)) {
                let symbols = &store.program.symbols;
                let key = symbols.find(magic, &symbols.arguments(atom.symbol)[..symbols.arity(magic)]);
                undefined.push((key.map(|key| symbols.ordinal(key)), atom, literal.atom()));
            }
        }
        undefined.sort_by_key(|&(key, ..)| key);
        for same_magic in undefined.chunk_by(|a, b| a.0 == b.0) {
            let results: Vec<_> = same_magic.iter().map(|&(_, atom, _)| atom).collect();
            for (literal, &(.., head)) in self.definitions(&results, store)?.into_iter().zip(same_magic) {
                store.add_rule(head, &[literal]);
            }
        }
        Ok(())
    }

    /// Defines a result over every atom that the text mentions, including atoms of known truth.
    pub fn define_as_written(&mut self, result: Instance, store: &mut Store) -> Result<(), GroundError> {
        self.gatherer.restart(Start::AsWritten);
        self.definitions(&[result], store)?
            .into_iter()
            .for_each(|literal| store.alias(result, Some(literal)));
        Ok(())
    }

    /// A literal for each of `results`, which belong to the same magic atom.
    fn definitions(&mut self, results: &[Instance], store: &mut Store) -> Result<Vec<Literal>, GroundError> {
        let aggregate = self.aggregate;
        store.enter(aggregate.span);
        let globals = store.program.symbols.arguments(results[0].symbol)[..aggregate.globals].to_vec();
        let (function, sign, relations) = match aggregate.kind {
            AggregateKind::Test(function, sign, ref relations) => (function, sign, &relations[..]),
            AggregateKind::Assignment(function) => (function, Sign::Positive, &[Relation::Equal][..]),
            AggregateKind::Conjunction => {
                return Ok(vec![match self.gatherer.implications(&globals, store)? {
                    Some(implications) => encode::conjunction(&implications, self.recursion, store),
                    None => store.any_of([].into_iter()),
                }]);
            }
        };
        if store.job.is_tableau() {
            let define = |result: &Instance| {
                let arguments = store.program.symbols.arguments(result.symbol).to_vec();
                cardinality::add_cardinality(
                    aggregate,
                    (function, relations),
                    &arguments,
                    &mut self.gatherer,
                    store,
                )
                .map(|kept| signed(sign, kept, store))
            };
            return results.iter().map(define).collect();
        }
        let tuples = self.gatherer.tuples(&globals, store)?;
        let range = ValueRange::new(function, &tuples, store);
        let mut encoder = Encoder::new(&tuples, &range, self.recursion, aggregate.span);
        let define = |result: &Instance| {
            let symbols = &store.program.symbols;
            let bounds = &symbols.arguments(result.symbol)[aggregate.globals..];
            let allowed = range.allowed(relations.iter().copied().zip(bounds.iter().copied()), symbols);
            encoder.within(&allowed, store).map(|within| signed(sign, within, store))
        };
        results.iter().map(define).collect()
    }
}
