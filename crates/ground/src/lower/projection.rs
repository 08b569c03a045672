//! Atoms with `_` as atoms of auxiliary predicates that project it away.
//!
//! `p(_,f(X+1,_))` becomes `aux(X+1)`, with the rule `aux(B) :- p(A,f(B,C))`. Atoms of the same shape share that rule.
//!
//! Such a rule reads all atoms of `p`, including those of earlier calls. In a multi-shot grounding the constants therefore
//! stay in the rule: `p(_,t)` with `t = 7` gives `aux :- p(A,7)`, which an index answers.

use loopsat_syntax::ast::{self, Sign, TermKind};
use loopsat_syntax::stack::deeper;
use rustc_hash::FxHashSet;

use super::scope::Scope;
use super::state::Lowering;
use crate::rule::{AtomTerm, Goal, Head, auxiliary_predicate};
use crate::term::Term;

/// The projection of one atom while it is built.
#[derive(Default)]
pub struct Projection {
    /// The addresses of the function terms that contain `_` with only function symbols around it.
    containers: FxHashSet<*const ast::Term>,
    /// The variables and goals of the auxiliary rule.
    rule: Scope,
    /// The variables of that rule which the projection keeps, and the terms of the atom that they stand for.
    variables: Vec<Term>,
    arguments: Vec<Term>,
}

impl Projection {
    /// `None` if the function term has no `_` to project away.
    pub fn of(function: &ast::Term) -> Option<Self> {
        let mut containers = FxHashSet::default();
        find_anonymous(function, &mut containers).then(|| Self { containers, ..Self::default() })
    }
}

fn find_anonymous(term: &ast::Term, containers: &mut FxHashSet<*const ast::Term>) -> bool {
    match &term.kind {
        TermKind::Anonymous => true,
        TermKind::Function(_, arguments) if !arguments.is_empty() => {
            let count = deeper(|| arguments.iter().filter(|of| find_anonymous(of, containers)).count());
            count > 0 && containers.insert(term)
        }
        _ => false,
    }
}

impl Lowering<'_> {
    /// The auxiliary atom that stands for `atom`.
    pub(super) fn project_anonymous(
        &mut self,
        atom: &ast::Term,
        mut projection: Projection,
        scope: &mut Scope,
    ) -> AtomTerm {
        let pattern = self.split_atom(atom, |this, term| this.pattern(term, &mut 0, &mut projection, scope));
        self.used.entry(pattern.predicate).or_insert(atom.span);
        let Projection { rule, variables, arguments, .. } = projection;
        let (key, slots) = ((pattern, variables.into_boxed_slice()), rule.len());
        // A very deep pattern is split into equations, which the key does not cover.
        let is_shared = rule.goals.is_empty();
        let predicate = self.projections.get(&key).copied().filter(|_| is_shared).unwrap_or_else(|| {
            let predicate = auxiliary_predicate(arguments.len(), self.symbols);
            let head = Head::Disjunction(vec![AtomTerm { predicate, arguments: key.1.clone() }]);
            let mut body = rule.goals;
            body.push(Goal::Atom(Sign::Positive, key.0.clone()));
            self.add_auxiliary_rule(head, body, slots, atom.span);
            self.projections.extend(is_shared.then_some((key, predicate)));
            predicate
        });
        AtomTerm { predicate, arguments: arguments.into() }
    }

    /// `term` as it stands in the auxiliary rule, with a new variable for each `_` and for each part without one.
    fn pattern(
        &mut self,
        term: &ast::Term,
        parent_depth: &mut usize,
        projection: &mut Projection,
        scope: &mut Scope,
    ) -> Term {
        let keeps_constants = self.settings.follows_other_calls || !self.parameters.is_empty();
        let mut depth = 0;
        let pattern = match &term.kind {
            TermKind::Anonymous => Term::Variable(projection.rule.fresh()),
            TermKind::Function(name, arguments)
                if projection.containers.contains(&std::ptr::from_ref(term))
                    || keeps_constants && !arguments.is_empty() =>
            {
                let signature = self.symbols.signature(name, arguments.len(), false);
                let arguments = deeper(|| {
                    arguments.iter().map(|of| self.pattern(of, &mut depth, projection, scope)).collect()
                });
                Term::Function(signature, arguments).folded(self.symbols)
            }
            _ => match self.term(term, scope) {
                constant @ Term::Constant(_) if keeps_constants => constant,
                argument => {
                    let variable = Term::Variable(projection.rule.fresh());
                    projection.variables.push(variable.clone());
                    projection.arguments.push(argument);
                    variable
                }
            },
        };
        projection.rule.limit_depth(pattern, depth, parent_depth, self.symbols)
    }
}
