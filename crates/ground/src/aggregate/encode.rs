//! Ground aggregates as normal, weight and, where recursion leaves no other way, disjunctive rules.
//!
//! The semantics is clingo's (Ferraris, 2011): an aggregate must also hold in the subset of a model that is tested
//! for minimality. A weight rule reads `not a` in the model itself. That is right for an atom which does not depend
//! on the rule, and for a bound that more atoms can only violate. Otherwise "`a` is not in the subset" needs an
//! atom of its own, by saturation (Alviano, Faber and Gebser, 2015).

use loopsat_program::{Atom, HeadKind, Literal};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::gather::{Implication, Tuples};
use super::values::{Intervals, Linear, ValueRange};
use crate::error::GroundError;
use crate::schedule::Group;
use crate::store::Store;

/// The atoms that may depend positively on the aggregate: those of its group, unless it stands under `not`.
#[derive(Clone, Copy)]
pub struct Recursion<'a> {
    pub group: Option<Group<'a>>,
    /// The sorted head atoms of this call, if they are known. Any other atom is external or belongs to an earlier step,
    /// so it depends on nothing here, and saturation must not give it a rule.
    pub heads: Option<&'a [Atom]>,
}

impl Recursion<'_> {
    fn has(self, literal: Literal, store: &Store) -> bool {
        let predicate = || Some(store.program.symbols.as_function(store.program.name(literal.atom())?)?.0);
        self.group.is_some_and(|group| literal.is_positive() && predicate().is_some_and(|of| group.has(of)))
            && self.heads.is_none_or(|heads| heads.binary_search(&literal.atom()).is_ok())
    }
}

/// A literal for the conjunction of the implications.
pub fn conjunction(implications: &[Implication], recursion: Recursion, store: &mut Store) -> Literal {
    let mut conjuncts = Vec::new();
    for Implication { condition, consequents } in implications {
        let mut alternatives = consequents.clone();
        condition.iter().for_each(|&literal| _ = alternatives.push([store.negation(literal)]));
        let recursive: Vec<_> =
            condition.iter().copied().filter(|&literal| recursion.has(literal, store)).collect();
        if recursive.is_empty() || consequents.is_empty() {
            conjuncts.push(store.any_of(alternatives.iter()));
            continue;
        }
        // A subset without an atom of the condition satisfies the implication, if the model does.
        let holds = store.program.add_atom(None);
        alternatives.iter().for_each(|alternative| store.add_rule(holds, alternative));
        let consequent = store.any_of(consequents.iter());
        let in_model = store.double_negation(consequent);
        for literal in recursive {
            store.add_encoding_rule(&[holds, literal.atom()], &[in_model]);
        }
        conjuncts.push(holds.positive());
    }
    store.all_of(&conjuncts)
}

/// Encodes bounds on one set of tuples, sharing the literals of the tuples among them.
pub struct Encoder<'a> {
    tuples: &'a Tuples,
    range: &'a ValueRange,
    recursion: Recursion<'a>,
    span: Span,
    literals: Vec<Option<Literal>>,
    /// For each threshold, the literal that says that the value reaches it. Saturation does not use these.
    thresholds: FxHashMap<i128, Literal>,
}

/// The atom for a whole aggregate, and for each recursive atom in it one that says "not in the subset".
struct Saturation {
    whole: Atom,
    absent: FxHashMap<Atom, Atom>,
}

impl<'a> Encoder<'a> {
    pub fn new(tuples: &'a Tuples, range: &'a ValueRange, recursion: Recursion<'a>, span: Span) -> Self {
        Self {
            tuples,
            range,
            recursion,
            span,
            literals: vec![None; tuples.origins.len()],
            thresholds: FxHashMap::default(),
        }
    }

    /// A literal for "the value is in one of the intervals".
    pub fn within(&mut self, allowed: &Intervals, store: &mut Store) -> Result<Literal, GroundError> {
        // Each interval becomes a list of thresholds that the value reaches (true) or stays below (false).
        let bounds = |&(from, to): &(i128, i128)| {
            let lower = (from > self.range.low).then_some((from, true));
            lower.into_iter().chain((to < self.range.high).then_some((to + 1, false))).collect::<Vec<_>>()
        };
        let alternatives: Vec<_> = allowed.iter().map(bounds).collect();
        let signs = |&(point, _): &(i128, bool)| self.recursive_signs(&self.range.at_least(point), store);
        let [rises, falls] =
            alternatives.iter().flatten().map(signs).fold([false; 2], |a, b| [a[0] | b[0], a[1] | b[1]]);
        if rises && falls || (rises || falls) && alternatives.len() > 1 {
            return self.saturated(&alternatives, store);
        }
        let mut bodies = Vec::new();
        for alternative in &alternatives {
            let literal = |&(point, reaches): &(i128, bool)| {
                let monotone = self.threshold(point, falls, store)?;
                Ok(if reaches != falls { monotone } else { store.negation(monotone) })
            };
            bodies.push(alternative.iter().map(literal).collect::<Result<Vec<_>, GroundError>>()?);
        }
        Ok(store.any_of(bodies.iter().map(Vec::as_slice)))
    }

    fn is_recursive(&self, tuple: usize, store: &Store) -> bool {
        self.tuples.conditions(tuple).flatten().any(|&literal| self.recursion.has(literal, store))
    }

    /// Whether some recursive tuple has a positive weight, and whether some has a negative one.
    fn recursive_signs(&self, linear: &Linear, store: &Store) -> [bool; 2] {
        let recursive = linear.terms.iter().filter(|&&(tuple, _)| self.is_recursive(tuple, store));
        recursive.fold([false; 2], |[rises, falls], &(_, weight)| [rises || weight > 0, falls || weight < 0])
    }

    /// A literal for "at least `point`", or with `flip` for "below `point`". The caller picks the one that has no
    /// negative weight on a recursive tuple.
    fn threshold(&mut self, point: i128, flip: bool, store: &mut Store) -> Result<Literal, GroundError> {
        if let Some(&known) = self.thresholds.get(&point) {
            return Ok(known);
        }
        let linear = if flip { self.range.at_least(point).complement() } else { self.range.at_least(point) };
        let literal = self.weight_body(linear, None, store)?;
        self.thresholds.insert(point, literal);
        Ok(literal)
    }

    fn saturated(
        &mut self,
        alternatives: &[Vec<(i128, bool)>],
        store: &mut Store,
    ) -> Result<Literal, GroundError> {
        // The atoms of a saturation support each other, which would add supported models. A check is not affected,
        // because it derives these atoms from the candidate set.
        if store.needs_all_loops() {
            let message = "in a grounding for supported models, recursion through an aggregate that is not \
                           convex is not supported";
            return Err(Diagnostic::error(message).at(self.span).into());
        }
        let mut saturation = Saturation { whole: store.program.add_atom(None), absent: FxHashMap::default() };
        for alternative in alternatives {
            let literal = |&(point, reaches): &(i128, bool)| {
                let linear = self.range.at_least(point);
                self.weight_body(
                    if reaches { linear } else { linear.complement() },
                    Some(&mut saturation),
                    store,
                )
            };
            let body = alternative.iter().map(literal).collect::<Result<Vec<_>, _>>()?;
            store.add_rule(saturation.whole, &body);
        }
        Ok(saturation.whole.positive())
    }

    fn present(&mut self, tuple: usize, store: &mut Store) -> Literal {
        *self.literals[tuple].get_or_insert_with(|| store.any_of(self.tuples.conditions(tuple)))
    }

    /// A literal that says that each condition of the tuple has a literal which is false in the subset.
    fn absent(&self, tuple: usize, saturation: &mut Saturation, store: &mut Store) -> Literal {
        let mut failures = Vec::new();
        for condition in self.tuples.conditions(tuple) {
            let fails = |&literal: &Literal| match self.recursion.has(literal, store) {
                true => [saturation.absent(literal.atom(), store).positive()],
                false => [store.negation(literal)],
            };
            let alternatives: Vec<_> = condition.iter().map(fails).collect();
            failures.push(store.any_of(alternatives.iter().map(|alternative| &alternative[..])));
        }
        store.all_of(&failures)
    }

    fn weight_body(
        &mut self,
        Linear { terms, mut bound }: Linear,
        mut saturation: Option<&mut Saturation>,
        store: &mut Store,
    ) -> Result<Literal, GroundError> {
        let overflow =
            |span| Diagnostic::error("integer overflow: the weights do not add up within 64 bits").at(span);
        let mut weighted = Vec::with_capacity(terms.len());
        for (tuple, weight) in terms {
            store.tick()?;
            let literal = match &mut saturation {
                _ if weight > 0 => self.present(tuple, store),
                Some(saturation) if self.is_recursive(tuple, store) => self.absent(tuple, saturation, store),
                _ => {
                    let present = self.present(tuple, store);
                    store.negation(present)
                }
            };
            bound -= weight.min(0);
            weighted.push((literal, i64::try_from(weight.abs()).map_err(|_| overflow(self.span))?));
        }
        if let [(only, _)] = weighted[..] {
            return Ok(only);
        }
        let atom = store.program.add_atom(None);
        let bound = i64::try_from(bound).map_err(|_| overflow(self.span))?;
        let added =
            store.program.add_weight_rule(HeadKind::Disjunction, &[atom], bound, &weighted, store.origin);
        added.map_err(|_| overflow(self.span))?;
        Ok(atom.positive())
    }
}

impl Saturation {
    fn absent(&mut self, atom: Atom, store: &mut Store) -> Atom {
        *self.absent.entry(atom).or_insert_with(|| {
            let absent = store.program.add_atom(None);
            let in_model = store.double_negation(self.whole.positive());
            store.add_rule(absent, &[atom.negative()]);
            store.add_rule(absent, &[self.whole.positive()]);
            store.add_encoding_rule(&[atom, absent], &[in_model]);
            absent
        })
    }
}
