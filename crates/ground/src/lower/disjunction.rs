//! Disjunctive heads, with and without conditions.

use loopsat_program::Signature;
use loopsat_syntax::ast::{self, BodyItem, Conditional, Sign};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::body::{unpool_body, variable_terms};
use super::scope::Scope;
use super::state::{Lowered, Lowering};
use super::unpool;
use super::variables::Variables;
use crate::rule::{AtomTerm, Disjunct, Disjunction, Goal, Head, auxiliary_predicate};

/// The literal of a body that fails exactly when this one of a head holds.
fn moved_to_body(literal: &ast::Literal) -> Result<ast::Literal, Diagnostic> {
    match Variables::of(|variables| variables.literal(literal)).iter().find(|(name, _)| *name == "_") {
        Some(&(_, span)) => {
            Err(Diagnostic::error("unsafe variable `_`").label(span, "nothing binds `_` in a head"))
        }
        None => Ok(ast::Literal { sign: literal.sign.negated(), ..literal.clone() }),
    }
}

fn atom_over(predicate: Signature, variables: &[(&str, Span)], scope: &mut Scope) -> AtomTerm {
    AtomTerm { predicate, arguments: variable_terms(variables, scope).into() }
}

/// A scope whose one goal is the atom of `predicate` over `variables`, and that atom.
fn scope_over(predicate: Signature, variables: &[(&str, Span)]) -> (Scope, AtomTerm) {
    let mut scope = Scope::default();
    let atom = atom_over(predicate, variables, &mut scope);
    scope.goals.push(Goal::Atom(Sign::Positive, atom.clone()));
    (scope, atom)
}

impl Lowering<'_> {
    /// Lowers a rule with a disjunctive head. A disjunct without a condition that is not a positive atom moves to the
    /// body, negated.
    pub(super) fn disjunction(&mut self, disjuncts: &[Conditional], body: &[BodyItem]) -> Lowered {
        let moves = |item: &Conditional| item.condition.is_empty() && item.literal.positive_atom().is_none();
        if disjuncts.iter().any(moves) {
            let (moved, disjuncts): (Vec<_>, Vec<_>) = disjuncts.iter().cloned().partition(moves);
            let mut body = body.to_vec();
            for Conditional { literal, .. } in moved {
                body.push(BodyItem::Literal(moved_to_body(&literal)?));
            }
            return self.disjunction(&disjuncts, &body);
        }
        let has_conditions = disjuncts.iter().any(|disjunct| !disjunct.condition.is_empty());
        self.keep_as_written &= !has_conditions;
        let atoms: Vec<_> =
            disjuncts.iter().filter_map(|disjunct| disjunct.literal.positive_atom()).collect();
        for body in unpool_body(body) {
            if has_conditions {
                let mut scope = Scope::default();
                self.body(&body, &mut scope)?;
                self.conditional_disjunction(disjuncts, scope)?;
                continue;
            }
            for atoms in unpool::product(&atoms, |atom| unpool::term(atom)) {
                let mut scope = Scope::default();
                let head = atoms.iter().map(|atom| self.head_atom(atom, &mut scope)).collect();
                self.body(&body, &mut scope)?;
                self.add_rule(Head::Disjunction(head), scope);
            }
        }
        Ok(())
    }

    /// Adds the rules that [`Disjunction`] describes. `scope` has the goals of the body.
    fn conditional_disjunction(&mut self, disjuncts: &[Conditional], mut scope: Scope) -> Lowered {
        let variables = Variables::of(|variables| disjuncts.iter().for_each(|of| variables.conditional(of)));
        let globals = scope.globals_among(variables);
        let [magic, body] = [(); 2].map(|()| auxiliary_predicate(globals.len(), self.symbols));
        let head = Head::Declare(vec![atom_over(magic, &globals, &mut scope)]);
        self.add_rule(head, scope.clone());

        let mut disjunction = Disjunction { magic, body, disjuncts: Vec::new(), span: self.span };
        for Conditional { literal, condition: goals } in disjuncts {
            let mut seen: FxHashSet<_> = globals.iter().map(|&(name, _)| name).collect();
            let mut variables = Variables::of(|variables| variables.literal(literal));
            variables.retain(|&(name, _)| name != "_" && seen.insert(name));
            variables.splice(..0, globals.iter().copied());
            let condition = auxiliary_predicate(variables.len(), self.symbols);
            for goals in unpool::product(goals, unpool::literal) {
                let (mut scope, _) = scope_over(magic, &globals);
                let head = atom_over(condition, &variables, &mut scope);
                goals.iter().for_each(|goal| self.literal(goal, false, &mut scope));
                scope.make_safe(self.symbols)?;
                self.add_rule(Head::Disjunction(vec![head]), scope);
            }
            match literal.positive_atom() {
                Some(atom) => disjunction.disjuncts.push(self.members(atom, condition, &variables)?),
                None => {
                    let satisfied = self.satisfied(literal, condition, &variables, &globals)?;
                    let satisfied = atom_over(satisfied, &globals, &mut scope);
                    scope.goals.push(Goal::Atom(Sign::Negative, satisfied));
                }
            }
        }
        let head = Head::Disjunction(vec![atom_over(body, &globals, &mut scope)]);
        self.add_rule(head, scope);
        self.rules.disjunctions.push(disjunction);
        Ok(())
    }

    fn members(
        &mut self,
        atom: &ast::Term,
        condition: Signature,
        variables: &[(&str, Span)],
    ) -> Result<Disjunct, Diagnostic> {
        let member = auxiliary_predicate(variables.len() + 1, self.symbols);
        for atom in unpool::term(atom) {
            let (mut scope, owner) = scope_over(condition, variables);
            let atom = self.head_atom(&atom, &mut scope);
            let arguments = owner.arguments.into_iter().chain([atom.as_term()]).collect();
            scope.make_safe(self.symbols)?;
            self.add_rule(Head::Declare(vec![atom, AtomTerm { predicate: member, arguments }]), scope);
        }
        Ok(Disjunct { condition, member })
    }

    /// A predicate over `globals` which holds if, for some instance of the condition, all alternatives of `literal`
    /// hold.
    fn satisfied(
        &mut self,
        literal: &ast::Literal,
        condition: Signature,
        variables: &[(&str, Span)],
        globals: &[(&str, Span)],
    ) -> Result<Signature, Diagnostic> {
        let [fails, satisfied] =
            [variables, globals].map(|over| auxiliary_predicate(over.len(), self.symbols));
        for literal in unpool::literal(&moved_to_body(literal)?) {
            let (mut scope, owner) = scope_over(condition, variables);
            self.literal(&literal, false, &mut scope);
            scope.make_safe(self.symbols)?;
            self.add_rule(Head::Disjunction(vec![AtomTerm { predicate: fails, ..owner }]), scope);
        }
        let (mut scope, owner) = scope_over(condition, variables);
        scope.goals.push(Goal::Atom(Sign::Negative, AtomTerm { predicate: fails, ..owner }));
        let head = Head::Disjunction(vec![atom_over(satisfied, globals, &mut scope)]);
        self.add_rule(head, scope);
        Ok(satisfied)
    }
}
