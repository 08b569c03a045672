//! Warnings about text that is valid but is probably a mistake.

use loopsat_program::{Signature, Symbols};
use loopsat_syntax::ast::{
    Aggregate, AggregateFunction, BodyItem, Elements, Head, LiteralKind, Relation, Term, TermKind, UnaryOp,
};
use loopsat_syntax::{Topic, nearest};

use super::state::Lowering;
use crate::constants::{Substitution, constant};

/// The predicate among `defined` that was most likely meant instead of `predicate`: one with another arity, or else
/// with a similar name.
pub fn near_predicate(
    predicate: Signature,
    defined: impl Iterator<Item = Signature>,
    symbols: &Symbols,
) -> Option<Signature> {
    let mut others: Vec<_> =
        defined.filter(|&of| symbols.is_negated(of) == symbols.is_negated(predicate)).collect();
    let distance = |of: Signature| symbols.arity(of).abs_diff(symbols.arity(predicate));
    others.sort_unstable_by_key(|&of| (distance(of), of));
    nearest(symbols.name(predicate), others.into_iter().map(|of| (symbols.name(of), of)))
}

/// How clingo's language writes a predicate that is built into lparse or DLV.
fn built_in_spelling(name: &str, arity: usize) -> Option<&'static str> {
    Some(match (name, arity) {
        ("eq" | "assign", 2) => "X = Y",
        ("neq", 2) => "X != Y",
        ("lt", 2) => "X < Y",
        ("le", 2) => "X <= Y",
        ("gt", 2) => "X > Y",
        ("ge", 2) => "X >= Y",
        ("true", 0) => "#true",
        ("false", 0) => "#false",
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(super) fn warn_of_undefined_predicates(&mut self) {
        let (mut named, defined) = (std::mem::take(&mut self.projected), &self.predicates.defined);
        named.extend(self.predicates.shown.iter().copied());
        let places =
            self.used.drain().map(|place| (place, true)).chain(named.drain().map(|place| (place, false)));
        let mut undefined: Vec<_> =
            places.filter(|((predicate, _), _)| !defined.contains(predicate)).collect();
        undefined.sort_unstable_by_key(|&((predicate, span), _)| (span, predicate));
        let symbols = &*self.symbols;
        for ((predicate, span), is_atom) in undefined {
            self.predicates.undefined.extend(is_atom.then_some(predicate));
            self.warnings.add_with(Topic::AtomUndefined, span, || {
                let near = near_predicate(predicate, defined.iter().copied(), symbols);
                let built_in = built_in_spelling(symbols.name(predicate), symbols.arity(predicate));
                let predicate = symbols.display_signature(predicate);
                let message = match is_atom {
                    true => "atom does not occur in any rule head:".to_owned(),
                    false => format!("no atoms over signature occur in program: {predicate}"),
                };
                let near = near.map(|near| symbols.display_signature(near).to_string());
                let help = match built_in.or(near.as_deref()) {
                    Some(near) => format!("did you mean `{near}`? If not, add `#defined {predicate}.`"),
                    None => format!("if that is meant, add `#defined {predicate}.`"),
                };
                (message, help)
            });
        }
    }

    pub(super) fn warn_of_likely_mistakes(&mut self, head: &Head, body: &[BodyItem]) {
        match head {
            Head::Theory(_) => {}
            Head::Aggregate(aggregate) => self.warn_of_symbolic_bounds(aggregate),
            Head::Disjunction(disjuncts) => {
                if let Some(first) = disjuncts.first().map(|first| &first.literal)
                    && let LiteralKind::Comparison(left, links) = &first.kind
                    && let (Relation::Less, TermKind::Unary(UnaryOp::Minus, right)) =
                        (links[0].relation, &links[0].term.kind)
                    && self.is_symbolic(left)
                    && self.is_symbolic(right)
                {
                    let message = "`<-` is read as `<` and `-`, so this head is a comparison";
                    let help = "the arrow of a rule is written `:-`";
                    self.warnings.add_with(Topic::Other, first.span, || (message.into(), help.into()));
                }
            }
        }
        for item in body {
            if let BodyItem::Aggregate(_, aggregate) = item {
                self.warn_of_symbolic_bounds(aggregate);
            }
        }
    }

    /// If the full stop after `{ a }` is missing, the atom on the next line is read as its upper bound.
    fn warn_of_symbolic_bounds(&mut self, aggregate: &Aggregate) {
        if matches!(aggregate.elements, Elements::Tuples(AggregateFunction::Min | AggregateFunction::Max, _))
        {
            return;
        }
        for bound in aggregate.guards.iter().map(|guard| &guard.term) {
            if self.is_symbolic(bound) {
                let message = "this bound is no integer, so every count and sum is less:";
                let help = "a constant gets its value from `#const` or `-c`; if this is an atom, a full stop or a comma \
                            is missing between it and the braces";
                self.warnings.add_with(Topic::Other, bound.span, || (message.into(), help.into()));
            }
        }
    }

    /// Whether the term looks like an atom, and is no constant with a value.
    fn is_symbolic(&mut self, term: &Term) -> bool {
        let TermKind::Function(name, arguments) = &term.kind else { return false };
        let substitution = Substitution { constants: &self.constants, parameters: &self.parameters };
        !name.is_empty()
            && (!arguments.is_empty() || substitution.value(constant(name, self.symbols)).is_none())
    }
}
