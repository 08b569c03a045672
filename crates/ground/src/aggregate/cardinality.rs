//! Aggregates that are kept as cardinality constraints, in a grounding for a tableau.
//!
//! Such a constraint counts distinct literals. So each tuple must come down to one literal, or be certain and move the bounds.

use loopsat_program::{Cardinality, Literal, RowSet, Symbol};
use loopsat_syntax::Diagnostic;
use loopsat_syntax::ast::{AggregateFunction, Relation, Sign};
use rustc_hash::FxHashSet;

use super::gather::Gatherer;
use crate::error::{GroundError, no_tableau_rule};
use crate::job::Job;
use crate::join::{Join, Plan};
use crate::rule::{Aggregate, Element};
use crate::store::Store;

/// What an instance of an element counts.
#[derive(Clone, Copy, PartialEq)]
enum Counted {
    Always,
    Literal(Literal),
}

/// What an instance counts, or `None` if its condition is known to be false.
fn counted(
    aggregate: &Aggregate,
    element: &Element,
    (join, plan): (&Join, &Plan),
    store: &mut Store,
) -> Result<Option<Counted>, Diagnostic> {
    let has_atom =
        element.has_atom || plan.is_as_written && !aggregate.is_head && join.atoms(plan).count() == 1;
    let (mut literals, mut has_failed) = (Vec::new(), false);
    for (place, (sign, atom, symbol)) in join.atoms(plan).enumerate() {
        let atom = store.instance(atom.predicate, symbol);
        if place == 0 && has_atom || !store.is_certain(sign, atom) {
            has_failed |= (place > 0 || !has_atom) && store.is_certain(sign.negated(), atom);
            literals.push((sign, atom));
        }
    }
    match literals[..] {
        _ if has_failed => Ok(None),
        [] => Ok(Some(Counted::Always)),
        [(Sign::DoubleNegative, _)] => Err(no_tableau_rule("`not not`").at(aggregate.span)),
        [(sign, atom)] if has_atom || !aggregate.is_head => {
            let literal = store.literal(atom);
            Ok(Some(Counted::Literal(if sign == Sign::Positive { literal } else { !literal })))
        }
        _ => Err(no_tableau_rule("a condition that is not a fact").at(aggregate.span)),
    }
}

/// What each tuple of the aggregate counts.
fn gather(
    aggregate: &Aggregate,
    globals: &[Symbol],
    gatherer: &mut Gatherer,
    store: &mut Store,
) -> Result<Vec<Counted>, GroundError> {
    let (mut tuples, mut all) = (RowSet::default(), Vec::new());
    gatherer.each_instance(globals, store, |element, instance, tuple, store| {
        let Some(counted) = counted(aggregate, element, instance, store)? else { return Ok(()) };
        match tuples.insert(tuple) {
            (_, true) => all.push(counted),
            (known, false) if all[known] == counted => {}
            _ => return Err(no_tableau_rule("a tuple with several conditions").at(aggregate.span).into()),
        }
        Ok(())
    })?;
    Ok(all)
}

/// Records the aggregate for these values of its global variables and bounds, and returns the literal that stands for
/// it.
pub fn add_cardinality(
    aggregate: &Aggregate,
    (function, relations): (AggregateFunction, &[Relation]),
    arguments: &[Symbol],
    gatherer: &mut Gatherer,
    store: &mut Store,
) -> Result<Literal, GroundError> {
    let refuse = |construct| Err(no_tableau_rule(construct).at(aggregate.span).into());
    if function != AggregateFunction::Count {
        return refuse("`#sum`, `#min` or `#max`");
    }
    let (globals, bounds) = arguments.split_at(aggregate.globals);
    let all = gather(aggregate, globals, gatherer, store)?;
    let literals = Vec::from_iter(
        all.iter().filter_map(|of| if let Counted::Literal(of) = of { Some(*of) } else { None }),
    );
    if FxHashSet::from_iter(&literals).len() < literals.len() {
        return refuse("a literal that counts twice");
    }
    let (mut lower, mut upper) = (i64::MIN, i64::MAX);
    for (relation, &bound) in relations.iter().zip(bounds) {
        // `#inf` is below all integers, and any other term above them.
        let beyond = if bound == Symbol::INFIMUM { i64::MIN } else { i64::MAX };
        let bound = store.program.symbols.as_integer(bound).unwrap_or(beyond);
        let bound = bound.saturating_sub((all.len() - literals.len()) as i64);
        let (least, most) = match relation {
            Relation::Less => (lower, bound.saturating_sub(1)),
            Relation::LessEqual => (lower, bound),
            Relation::Greater => (bound.saturating_add(1), upper),
            Relation::GreaterEqual => (bound, upper),
            Relation::Equal => (bound, bound),
            Relation::NotEqual => return refuse("a bound with `!=`"),
        };
        (lower, upper) = (lower.max(least), upper.min(most));
    }
    let atom = store.program.add_atom(None);
    if let Job::Tableau(cardinalities) = &mut store.job {
        cardinalities.push(Cardinality { atom, lower, upper, literals, is_head: aggregate.is_head });
    }
    Ok(atom.positive())
}
