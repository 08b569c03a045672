//! Directives to rules that collect their instances in auxiliary predicates.

use loopsat_program::Signature;
use loopsat_syntax::ast::{self, BodyItem, LiteralKind, Sign, TermKind};

use super::body::unpool_body;
use super::scope::Scope;
use super::{Lowered, Lowering, unpool};
use crate::rule::{AtomTerm, Collectors, Goal, Head, auxiliary_predicate};
use crate::term::Term;

impl Lowering<'_> {
    fn collector(&mut self, arity: usize, field: fn(&mut Collectors) -> &mut Option<Signature>) -> Signature {
        *field(&mut self.context.collectors).get_or_insert_with(|| auxiliary_predicate(arity, self.symbols))
    }

    /// Rules that collect `terms` in an auxiliary predicate.
    fn collect(&mut self, predicate: Signature, terms: &[ast::Term], body: &[BodyItem]) -> Lowered {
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

    pub(super) fn show(&mut self, term: ast::Term, body: &[BodyItem]) -> Lowered {
        let predicate = self.collector(1, |of| &mut of.show);
        self.collect(predicate, &[term], body)
    }

    pub(super) fn edge(&mut self, ends: &[ast::Term; 2], body: &[BodyItem]) -> Lowered {
        let predicate = self.collector(2, |of| &mut of.edge);
        self.collect(predicate, ends, body)
    }

    pub(super) fn cost(&mut self, cost: ast::Cost) -> Lowered {
        let new = || (auxiliary_predicate(3, self.symbols), self.span);
        let (predicate, span) = *self.context.collectors.cost.get_or_insert_with(new);
        let priority = cost.priority.unwrap_or(ast::Term { kind: TermKind::Integer(0), span });
        let tuple = ast::Term { kind: TermKind::Function("".into(), cost.tuple.into()), span };
        self.collect(predicate, &[cost.weight, priority, tuple], &cost.body)
    }

    /// The body only says which instances there are.
    pub(super) fn external(
        &mut self,
        atom: ast::Term,
        value: Option<ast::Term>,
        body: &[BodyItem],
    ) -> Lowered {
        let predicate = auxiliary_predicate(2, self.symbols);
        self.rules.externals.push((predicate, self.span));
        let value =
            value.unwrap_or(ast::Term { kind: TermKind::Function("false".into(), [].into()), ..atom });
        let alternatives = unpool::product(&[atom, value], unpool::term);
        for body in unpool_body(body) {
            for pair in &alternatives {
                let mut scope = Scope::default();
                let atom = self.head_atom(&pair[0], &mut scope);
                let note = AtomTerm {
                    predicate,
                    arguments: [atom.as_term(), self.term(&pair[1], &mut scope)].into(),
                };
                self.body(&body, &mut scope)?;
                self.add_rule(Head::Declare(vec![atom, note]), scope);
            }
        }
        Ok(())
    }

    pub(super) fn project_signature(&mut self, of: &ast::Signature) {
        let predicate = self.symbols.signature(&of.name, of.arity as usize, of.negated);
        self.context.named.entry(predicate).or_insert(self.span);
        // A predicate with a huge arity has no atoms, and must not cost a variable for each argument.
        if self.context.defined.contains(&predicate) {
            let mut scope = Scope::default();
            let arguments = (0..of.arity).map(|_| Term::Variable(scope.fresh())).collect();
            let atom = AtomTerm { predicate, arguments };
            scope.goals.push(Goal::Atom(Sign::Positive, atom.clone()));
            self.project(&atom, scope);
        }
    }

    pub(super) fn project_atom(&mut self, atom: &ast::Term, body: &[BodyItem]) -> Lowered {
        for body in unpool_body(body) {
            for atom in unpool::term(atom) {
                let mut scope = Scope::default();
                let atom = self.binding_atom(atom, &mut scope);
                self.body(&body, &mut scope)?;
                self.project(&atom, scope);
            }
        }
        Ok(())
    }

    /// `atom` is among the goals of `scope`.
    fn project(&mut self, atom: &AtomTerm, scope: Scope) {
        let note = AtomTerm {
            predicate: self.collector(1, |of| &mut of.project),
            arguments: [atom.as_term()].into(),
        };
        self.add_rule(Head::Declare(vec![note]), scope);
    }

    /// A hint changes no answer, so it is only checked for safety.
    pub(super) fn heuristic(&mut self, atom: &ast::Term, hint: &[ast::Term], body: &[BodyItem]) -> Lowered {
        for body in unpool_body(body) {
            for atom in unpool::term(atom) {
                for hint in unpool::product(hint, unpool::term) {
                    let mut scope = Scope::default();
                    scope.goals.push(Goal::FALSE);
                    self.binding_atom(atom.clone(), &mut scope);
                    hint.iter().for_each(|term| _ = self.term(term, &mut scope));
                    self.body(&body, &mut scope)?;
                }
            }
        }
        Ok(())
    }

    /// The atom that a directive is about, which binds variables as if it stood in the body.
    fn binding_atom(&mut self, atom: ast::Term, scope: &mut Scope) -> AtomTerm {
        let literal = ast::Literal { sign: Sign::Positive, span: atom.span, kind: LiteralKind::Atom(atom) };
        self.literal(&literal, false, scope);
        let Some(Goal::Atom(_, atom)) = scope.goals.last() else {
            unreachable!("the goal of an atom comes last")
        };
        atom.clone()
    }
}
