//! The elements of aggregates and conditional literals.

use loopsat_syntax::ast::{self, Elements, LiteralKind};
use loopsat_syntax::{Diagnostic, Span, Topic};

use super::scope::Scope;
use super::state::Lowering;
use super::unpool;
use super::variables::Variables;
use crate::rule::{Element, Goal, is_auxiliary};
use crate::term::Term;

/// An element without pools.
pub struct UnpooledElement {
    /// `None` in a set aggregate, which counts `literal`.
    pub tuple: Option<Vec<ast::Term>>,
    pub literal: Option<ast::Literal>,
    pub condition: Vec<ast::Literal>,
}

pub fn unpool_elements(elements: &Elements) -> Vec<UnpooledElement> {
    let mut flat = Vec::new();
    let mut add = |tuple: Option<&[ast::Term]>, literal: Option<&ast::Literal>, condition| {
        let some_terms = |tuple| unpool::product(tuple, unpool::term).into_iter().map(Some).collect();
        let some_literals = |literal| unpool::literal(literal).into_iter().map(Some).collect();
        for tuple in tuple.map_or(vec![None], some_terms) {
            for literal in literal.map_or(vec![None], some_literals) {
                for condition in unpool::product(condition, unpool::literal) {
                    flat.push(UnpooledElement { tuple: tuple.clone(), literal: literal.clone(), condition });
                }
            }
        }
    };
    match elements {
        Elements::Set(set) => set.iter().for_each(|item| add(None, Some(&item.literal), &item.condition)),
        Elements::Tuples(_, list) => {
            list.iter().for_each(|item| add(Some(&item.tuple), item.head.as_ref(), &item.condition))
        }
    }
    flat
}

impl Lowering<'_> {
    pub(super) fn elements(
        &mut self,
        elements: &Elements,
        globals: &[(&str, Span)],
    ) -> Result<Vec<Element>, Diagnostic> {
        let lower = |(number, flat): (usize, UnpooledElement)| {
            let mut scope = Scope::inside(globals);
            let in_tuple =
                Variables::of(|found| flat.tuple.iter().flatten().for_each(|term| found.term(term)));
            for (_, span) in in_tuple.into_iter().filter(|(name, _)| scope.has(name)) {
                self.warnings.add(
                    Topic::GlobalVariable,
                    span,
                    "global variable in tuple of aggregate element:",
                );
            }
            flat.literal.iter().for_each(|literal| self.literal(literal, false, &mut scope));
            let is_source_atom = |goal: &Goal| matches!(goal, Goal::Atom(_, atom) if !is_auxiliary(atom.predicate, self.symbols));
            let has_atom = scope.goals.last().is_some_and(is_source_atom);
            let tuple = match (&flat.tuple, &flat.literal) {
                (None, Some(literal)) => self.identity(literal, number, &mut scope),
                (tuple, _) => tuple.iter().flatten().map(|term| self.term(term, &mut scope)).collect(),
            };
            flat.condition.iter().for_each(|literal| self.literal(literal, false, &mut scope));
            scope.make_safe(self.symbols)?;
            let weight = flat.tuple.iter().flatten().map(|term| term.span);
            let span =
                weight.chain(flat.condition.iter().map(|literal| literal.span)).next().unwrap_or(self.span);
            let slots = scope.len();
            Ok(Element { tuple, slots, condition: scope.goals, has_atom, consequents: Vec::new(), span })
        };
        unpool_elements(elements).into_iter().enumerate().map(lower).collect()
    }

    /// The tuple under which a set aggregate counts `literal`, whose goals are the only ones in `scope`.
    /// An atom counts once, wherever it stands. As in clingo, other literals count once for each element.
    fn identity(&mut self, literal: &ast::Literal, number: usize, scope: &mut Scope) -> Vec<Term> {
        if let (LiteralKind::Atom(_), Some(Goal::Atom(sign, atom))) = (&literal.kind, scope.goals.last()) {
            let atom = atom.as_term().folded(self.symbols);
            return vec![Term::Constant(self.symbols.integer(-1 - *sign as i64)), atom];
        }
        let mut tuple = vec![Term::Constant(self.symbols.integer(number as i64))];
        for (name, span) in Variables::of(|variables| variables.literal(literal)) {
            if name != "_" {
                tuple.push(Term::Variable(scope.named(name, span)));
            }
        }
        tuple.extend(scope.goals.iter().filter_map(Goal::enumerated).map(Term::Variable));
        tuple
    }

    /// Pools and intervals in the condition give more elements. In the literal they give more ways to satisfy one,
    /// and so do variables that only the literal binds.
    pub(super) fn implications(
        &mut self,
        conditional: &ast::Conditional,
        globals: &[(&str, Span)],
    ) -> Result<Vec<Element>, Diagnostic> {
        let lower = |condition: Vec<ast::Literal>| {
            let mut scope = Scope::inside(globals);
            condition.iter().for_each(|literal| self.literal(literal, false, &mut scope));
            scope.make_safe(self.symbols)?;
            let (mut consequents, mut slots) = (Vec::new(), scope.len());
            for literal in unpool::literal(&conditional.literal) {
                let mut inner = scope.clone();
                self.literal(&literal, false, &mut inner);
                inner.make_safe(self.symbols)?;
                slots = slots.max(inner.len());
                consequents.push(inner.goals.split_off(scope.goals.len()));
            }
            let span = conditional.literal.span;
            Ok(Element {
                tuple: Vec::new(),
                condition: scope.goals,
                has_atom: false,
                consequents,
                slots,
                span,
            })
        };
        unpool::product(&conditional.condition, unpool::literal).into_iter().map(lower).collect()
    }
}
