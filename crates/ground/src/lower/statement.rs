//! Statements to rules.

use loopsat_syntax::Diagnostic;
use loopsat_syntax::ast::{
    self, AggregateFunction, BodyItem, Elements, LiteralKind, Relation, Sign, StatementKind, TermKind,
    UnaryOp,
};

use super::body::{Item, Nested, Pending, unpool_body};
use super::element::{Flat, unpool_elements};
use super::scope::Scope;
use super::variables::Variables;
use super::{Lowering, unpool};
use crate::Mode;
use crate::input::unsupported;
use crate::rule::{AtomTerm, Goal, Head, Rule, auxiliary_predicate};
use crate::term::Term;

type Lowered = Result<(), Diagnostic>;

fn positive_atom(literal: &ast::Literal) -> Option<&ast::Term> {
    match (literal.sign, &literal.kind) {
        (Sign::Positive, LiteralKind::Atom(atom)) => Some(atom),
        _ => None,
    }
}

impl Lowering<'_> {
    pub(super) fn statement(&mut self, statement: ast::Statement) -> Lowered {
        self.span = statement.span;
        self.keep_as_written = false;
        match statement.kind {
            StatementKind::Rule(head, body) => {
                self.keep_as_written = self.mode == Mode::LoopPreserving
                    && Variables::of(|variables| variables.rule(&head, &body)).is_empty();
                match head {
                    ast::Head::Disjunction(disjuncts) => self.disjunction(disjuncts, body),
                    ast::Head::Aggregate(aggregate) => self.choice(&aggregate, &body),
                }
            }
            StatementKind::ShowTerm(term, body) => {
                let show = *self.rules.show.get_or_insert_with(|| auxiliary_predicate(1, &mut self.symbols));
                self.collect(show, &[term], &body)
            }
            StatementKind::Minimize(costs) => costs.into_iter().try_for_each(|cost| {
                let new = || (auxiliary_predicate(3, &mut self.symbols), self.span);
                let (predicate, span) = *self.rules.cost.get_or_insert_with(new);
                let priority = cost.priority.unwrap_or(ast::Term { kind: TermKind::Integer(0), span });
                let tuple = ast::Term { kind: TermKind::Function("".into(), cost.tuple.into()), span };
                self.collect(predicate, &[cost.weight, priority, tuple], &cost.body)
            }),
            StatementKind::External { .. } => Err(unsupported("`#external`", self.span)),
            StatementKind::Edge(..) => Err(unsupported("`#edge`", self.span)),
            StatementKind::Heuristic { .. } => Err(unsupported("`#heuristic`", self.span)),
            StatementKind::ProjectAtom(..) | StatementKind::ProjectSignature(_) => {
                Err(unsupported("`#project`", self.span))
            }
            StatementKind::Const(_)
            | StatementKind::ShowSignature(_)
            | StatementKind::Defined(_)
            | StatementKind::Program(..)
            | StatementKind::IncludeFile(_)
            | StatementKind::IncludeLibrary(_) => unreachable!("`Input` deals with these as it reads"),
        }
    }

    fn add_rule(&mut self, head: Head, scope: Scope) {
        let (slots, span, is_kept_as_written) = (scope.len(), self.span, self.keep_as_written);
        let mut body = scope.goals;
        body.shrink_to_fit();
        self.rules.rules.push(Rule { head, body, slots, span, is_kept_as_written });
    }

    /// Rules that collect `terms` in an auxiliary predicate.
    fn collect(
        &mut self,
        predicate: loopsat_program::Signature,
        terms: &[ast::Term],
        body: &[BodyItem],
    ) -> Lowered {
        for body in unpool_body(body) {
            for terms in unpool::product(terms, unpool::term) {
                let mut scope = Scope::default();
                let arguments = terms.iter().map(|term| self.term(term, &mut scope)).collect();
                self.body(&body, &mut scope)?;
                self.add_rule(Head::Disjunction(vec![AtomTerm { predicate, arguments }]), scope);
            }
        }
        Ok(())
    }

    /// A disjunct that is no positive atom moves to the body, negated.
    fn disjunction(&mut self, disjuncts: Vec<ast::Conditional>, mut body: Vec<BodyItem>) -> Lowered {
        let mut atoms = Vec::new();
        for ast::Conditional { mut literal, condition } in disjuncts {
            if let Some(last) = condition.last() {
                return Err(unsupported("a condition in a disjunctive head", literal.span.to(last.span)));
            }
            if let Some(atom) = positive_atom(&literal) {
                atoms.push(atom.clone());
                continue;
            }
            let variables = Variables::of(|variables| variables.literal(&literal));
            if let Some(&(_, span)) = variables.iter().find(|(name, _)| *name == "_") {
                return Err(
                    Diagnostic::error("unsafe variable `_`").label(span, "nothing binds `_` in a head")
                );
            }
            literal.sign = literal.sign.negated();
            body.push(BodyItem::Literal(literal));
        }
        for body in unpool_body(&body) {
            for atoms in unpool::product(&atoms, unpool::term) {
                let mut scope = Scope::default();
                let head = atoms.iter().map(|atom| self.head_atom(atom, &mut scope)).collect();
                self.body(&body, &mut scope)?;
                self.add_rule(Head::Disjunction(head), scope);
            }
        }
        Ok(())
    }

    /// `l { a : c } u :- b.` is `{ a } :- b, c.` with `:- b, not l { a : c } u.`
    fn choice(&mut self, aggregate: &ast::Aggregate, body: &[BodyItem]) -> Lowered {
        let elements = unpool_elements(&aggregate.elements);
        for body in unpool_body(body) {
            for guards in unpool::product(&aggregate.guards, unpool::guard) {
                self.bounded_choice(aggregate, &elements, &guards, &body)?;
            }
        }
        Ok(())
    }

    fn bounded_choice(
        &mut self,
        aggregate: &ast::Aggregate,
        elements: &[Flat],
        guards: &[ast::Guard],
        body: &[Item],
    ) -> Lowered {
        let mut scope = Scope::default();
        let guards = self.guards(guards, &mut scope);
        guards.iter().for_each(|(_, term)| self.require_defined(term, &mut scope));
        self.body(body, &mut scope)?;

        let mut unconditional = Vec::new();
        for element in elements {
            let mut inner = scope.clone();
            let atom =
                element.literal.as_ref().and_then(positive_atom).map(|atom| self.head_atom(atom, &mut inner));
            if let (Some(tuple), Elements::Tuples(function, _)) = (&element.tuple, &aggregate.elements) {
                self.require_tuple(
                    tuple,
                    if guards.is_empty() { AggregateFunction::Count } else { *function },
                    &mut inner,
                );
            }
            element.condition.iter().for_each(|literal| self.literal(literal, false, &mut inner));
            let Some(atom) = atom else { continue };
            if inner.len() == scope.len()
                && inner.goals.len() == scope.goals.len()
                && atom.arguments.iter().all(is_total)
            {
                unconditional.push(atom);
            } else {
                inner.make_safe(&mut self.symbols)?;
                self.add_rule(Head::Choice(vec![atom]), inner);
            }
        }
        if !unconditional.is_empty() {
            self.add_rule(Head::Choice(unconditional), scope.clone());
        }
        if !guards.is_empty() {
            self.tests(
                vec![Pending { nested: Nested::Aggregate(Sign::Negative, aggregate), guards }],
                &mut scope,
            )?;
            self.add_rule(Head::Disjunction(Vec::new()), scope);
        }
        Ok(())
    }

    /// Drops the instances whose tuple is undefined or has no weight that `function` can use.
    fn require_tuple(&mut self, tuple: &[ast::Term], function: AggregateFunction, scope: &mut Scope) {
        let mut terms: Vec<_> = tuple.iter().map(|term| self.term(term, scope)).collect();
        match (function, terms.first_mut()) {
            (AggregateFunction::Sum | AggregateFunction::SumPlus, Some(weight)) => {
                // `~weight` has a value exactly if the weight is an integer.
                *weight = Term::Unary(UnaryOp::BitNot, Box::new(weight.clone()), tuple[0].span)
                    .folded(&mut self.symbols);
            }
            (AggregateFunction::Count, _) | (_, Some(_)) => {}
            (_, None) => scope.goals.push(Goal::FALSE),
        }
        terms.iter().for_each(|term| self.require_defined(term, scope));
    }

    /// Drops the instances in which `term` has no value.
    fn require_defined(&self, term: &Term, scope: &mut Scope) {
        if !is_total(term) {
            self.compare(Relation::LessEqual, [term.clone(), term.clone()], scope);
        }
    }
}

/// Whether the term has a value whatever its variables are.
fn is_total(term: &Term) -> bool {
    matches!(term, Term::Constant(_) | Term::Variable(_) | Term::Function(..))
        && term.children().iter().all(is_total)
}
