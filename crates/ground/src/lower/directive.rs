//! Lowers directives to rules that collect their instances in auxiliary predicates.

use loopsat_program::Signature;
use loopsat_syntax::ast::{self, BodyItem, LiteralKind, Sign, TermKind};

use super::body::unpool_body;
use super::scope::Scope;
use super::state::{Lowered, Lowering};
use super::unpool;
use crate::rule::{AtomTerm, Directives, Goal, Head, auxiliary_predicate};
use crate::term::Term;

impl Lowering<'_> {
    fn collector(&mut self, arity: usize, field: fn(&mut Directives) -> &mut Option<Signature>) -> Signature {
        *field(&mut self.rules.directives).get_or_insert_with(|| auxiliary_predicate(arity, self.symbols))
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

    pub(super) fn show(&mut self, term: &ast::Term, body: &[BodyItem]) -> Lowered {
        let predicate = self.collector(1, |of| &mut of.show);
        self.collect(predicate, std::slice::from_ref(term), body)
    }

    pub(super) fn edge(&mut self, ends: &[ast::Term; 2], body: &[BodyItem]) -> Lowered {
        let predicate = self.collector(2, |of| &mut of.edge);
        self.collect(predicate, ends, body)
    }

    pub(super) fn cost(&mut self, cost: &ast::Cost) -> Lowered {
        let new = || (auxiliary_predicate(3, self.symbols), self.span);
        let (predicate, span) = *self.rules.directives.cost.get_or_insert_with(new);
        let priority = cost.priority.clone().unwrap_or(ast::Term { kind: TermKind::Integer(0), span });
        let tuple = ast::Term { kind: TermKind::Function("".into(), cost.tuple.clone().into()), span };
        self.collect(predicate, &[cost.weight.clone(), priority, tuple], &cost.body)
    }

    /// The body of `#external` only selects instances, and is not a condition of the atom.
    pub(super) fn external(
        &mut self,
        atom: &ast::Term,
        value: Option<&ast::Term>,
        body: &[BodyItem],
    ) -> Lowered {
        let predicate = auxiliary_predicate(2, self.symbols);
        self.rules.directives.externals.push((predicate, self.span));
        let value = value
            .cloned()
            .unwrap_or(ast::Term { kind: TermKind::Function("false".into(), [].into()), span: atom.span });
        let alternatives = unpool::product(&[atom.clone(), value], unpool::term);
        for body in unpool_body(body) {
            for pair in &alternatives {
                let mut scope = Scope::default();
                let atom = self.head_atom(&pair[0], &mut scope);
                let instance = AtomTerm {
                    predicate,
                    arguments: [atom.as_term(), self.term(&pair[1], &mut scope)].into(),
                };
                self.body(&body, &mut scope)?;
                self.add_rule(Head::Declare(vec![atom, instance]), scope);
            }
        }
        Ok(())
    }

    pub(super) fn project_signature(&mut self, of: &ast::Signature) {
        let predicate = self.symbols.signature(&of.name, of.arity as usize, of.negated);
        self.projected.entry(predicate).or_insert(self.span);
        // A predicate with a huge arity has no atoms, and must not cost a variable for each argument.
        if self.predicates.defined.contains(&predicate) {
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

    /// Adds the rule that collects `atom`, which must be among the goals of `scope`.
    fn project(&mut self, atom: &AtomTerm, scope: Scope) {
        let instance = AtomTerm {
            predicate: self.collector(1, |of| &mut of.project),
            arguments: [atom.as_term()].into(),
        };
        self.add_rule(Head::Declare(vec![instance]), scope);
    }

    /// `terms` are the bias and the modifier.
    pub(super) fn heuristic(
        &mut self,
        atom: &ast::Term,
        terms: [&ast::Term; 2],
        priority: Option<&ast::Term>,
        body: &[BodyItem],
    ) -> Lowered {
        let zero = ast::Term { kind: TermKind::Integer(0), span: self.span };
        let terms = [terms[0], terms[1], priority.unwrap_or(&zero)];
        let predicate = self.settings.grounds_heuristics.then(|| auxiliary_predicate(4, self.symbols));
        self.rules.directives.heuristics.extend(predicate.map(|predicate| (predicate, self.span)));
        for body in unpool_body(body) {
            for atom in unpool::term(atom) {
                for terms in unpool::product(&terms, |term| unpool::term(term)) {
                    let mut scope = Scope::default();
                    // If the statement is only checked for safety, `#false` keeps its aggregates from being evaluated.
                    scope.goals.extend(predicate.is_none().then_some(Goal::FALSE));
                    let atom = self.binding_atom(atom.clone(), &mut scope);
                    let place = scope.goals.len() - 1;
                    let terms = terms.iter().map(|term| self.term(term, &mut scope));
                    let arguments = [atom.as_term()].into_iter().chain(terms).collect();
                    self.body(&body, &mut scope)?;
                    let Some(predicate) = predicate else { continue };
                    // The atom binds variables but is not part of the condition, so a fact of a domain predicate replaces it.
                    let domain = AtomTerm {
                        predicate: auxiliary_predicate(atom.arguments.len(), self.symbols),
                        ..atom
                    };
                    self.add_rule(Head::Declare(vec![domain.clone()]), scope.clone());
                    scope.goals[place] = Goal::Atom(Sign::Positive, domain);
                    self.add_rule(Head::Disjunction(vec![AtomTerm { predicate, arguments }]), scope);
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
