//! Refuting a rule for all values of variables that no candidates bind.
//!
//! The variables become rigid: they stand for an arbitrary value, and nothing may bind them. The refutation then holds for all
//! values but those that it had to prohibit, and the rule is refuted again for each of these.
//!
//! If the refutation depends on a choice, such as `not p(X)` on an even loop, it makes that choice for all values at
//! once. A later hypothesis `p(1)` does not fail because of that. Instead the rule is refuted again for the value 1,
//! which is called a revision.

use super::hypotheses::{Goal, Node, Reason};
use super::{Instance, Owner, Progress, Search, Task};
use crate::store::{self, Cell, Term, Unifiability};

/// A revision for a hypothesis with variables can cause further revisions. These constants limit the depth of such
/// nested revisions, and their number on the way to one answer.
const MAX_REVISION_DEPTH: u8 = 4;
const MAX_REVISIONS: u32 = 500;

#[derive(Clone, Copy)]
pub struct Forall {
    instance: Instance,
    /// A tuple with the variables of the instance.
    values: Term,
    /// The state at the start of the `forall`. Its number of cells identifies the scope.
    mark: store::Mark,
    first_node: u32,
}

impl Search {
    /// Makes the universal variables of `instance` rigid and refutes it. Returns false if it has no such variables.
    pub(super) fn begin_forall(&mut self, instance: Instance) -> bool {
        let values = self.values(instance, Term::Ground(loopsat_program::Symbol::INFIMUM));
        if !self.store.has(values, |kind| kind == Cell::Universal) {
            return false;
        }
        self.store.convert_universals(values, Cell::Rigid(self.store.mark().cells));
        self.foralls.push(Forall {
            instance,
            values,
            mark: self.store.mark(),
            first_node: self.hypotheses.mark().nodes,
        });
        self.push(Task::Generalise(self.foralls.len() as u32 - 1));
        self.push(Task::Refute(instance))
    }

    /// Extends the refutation for the arbitrary value to all values, by refuting the rule again for each prohibited
    /// one.
    pub(super) fn generalise(&mut self, number: u32) -> Progress {
        let forall @ Forall { instance, mark, .. } = self.foralls[number as usize];
        let (scope, is_own) = (mark.cells, |kind| kind == Cell::Rigid(mark.cells));
        // A variable from outside has one value, which cannot depend on the arbitrary one.
        let outer =
            self.store.bound_since(mark).filter(|&(cell, old)| cell < scope && matches!(old, Cell::Free(_)));
        if Vec::from_iter(outer).into_iter().any(|(cell, _)| self.store.has(Term::Cell(cell), is_own)) {
            return Ok(false);
        }
        let (choices, exceptions) = (self.adopt_choices(number), self.exceptions(mark));
        if self.instances_clash(forall, &choices, &exceptions) {
            let span = self.program.clauses[instance.clause as usize].span;
            return self.give_up(
                instance.node(),
                "this rule needs a different choice for each of infinitely many values",
                span,
            );
        }
        for exception in exceptions.into_iter().rev() {
            let (copy, exception) = self.generalised(instance, exception, scope);
            self.push(Task::Match(copy, self.sides(exception)));
        }
        Ok(true)
    }

    fn sides(&self, pair: Term) -> [Term; 2] {
        [0, 1].map(|side| self.store.argument(pair, side))
    }

    /// The constraints on the rigid variables of the scope that began at `mark`, as pairs. Inner scopes have already
    /// handled their own.
    fn exceptions(&mut self, mark: store::Mark) -> Vec<Term> {
        let mut exceptions = Vec::new();
        for [left, right] in self.store.constraints(mark.constraints) {
            let (pair, mut innermost) = (self.store.tuple([left, right].into_iter()), None);
            self.store.visit(pair, |_, kind| {
                innermost = innermost.max(if let Cell::Rigid(of) = kind { Some(of) } else { None })
            });
            if innermost == Some(mark.cells)
                && self.store.unifiability(left, right) != Unifiability::Different
            {
                exceptions.push(pair);
            }
        }
        exceptions
    }

    /// Marks the hypotheses that are choices for all values of this `forall`, and returns them.
    fn adopt_choices(&mut self, number: u32) -> Vec<Goal> {
        let (Forall { mark, first_node, .. }, mut choices) = (self.foralls[number as usize], Vec::new());
        for node in first_node..self.hypotheses.mark().nodes {
            let Node { goal, keys, state, .. } = *self.hypotheses.node(node);
            let term = state.forall.map_or(goal.atom, |inner| self.foralls[inner as usize].values);
            let is_choice = keys.is_some() && !self.is_determinate(goal.predicate);
            if is_choice && self.store.has(term, |kind| kind == Cell::Rigid(mark.cells)) {
                self.hypotheses.change(node, |state| state.forall = Some(number));
                choices.push(goal);
            }
        }
        choices
    }

    /// Whether the choices for one value may contradict those for another, as `p(X)` and `not p(s(X))` do.
    fn instances_clash(&mut self, forall: Forall, choices: &[Goal], exceptions: &[Term]) -> bool {
        let opposites = |goal: &Goal| {
            let Goal { atom, predicate, .. } = *goal;
            choices
                .iter()
                .filter(move |of| !of.is_positive && of.predicate == predicate)
                .map(move |of| [atom, of.atom])
        };
        choices.iter().filter(|goal| goal.is_positive).flat_map(opposites).any(|atoms| {
            let mark = self.store.mark();
            let [first, second] = atoms.map(|atom| self.another_instance(forall, atom, exceptions));
            let clashes = self.store.trial_unify(first[0], second[0])
                && self.store.identity(first[1]) != self.store.identity(second[1])
                && first[2..].iter().chain(&second[2..]).all(|&exception| {
                    let [left, right] = self.sides(exception);
                    self.store.unifiability(left, right) != Unifiability::Equal
                });
            self.store.undo(mark);
            clashes
        })
    }

    /// `atom`, the values of `forall` and its `exceptions`, for a new arbitrary value.
    fn another_instance(&mut self, forall: Forall, atom: Term, exceptions: &[Term]) -> Vec<Term> {
        let all = self.store.tuple([&[atom, forall.values], exceptions].concat().into_iter());
        let all = self.store.generalised(all, forall.mark.cells);
        let copies = Vec::from_iter(self.store.arguments(all));
        copies[..2]
            .iter()
            .for_each(|&copy| self.store.convert_universals(copy, Cell::Rigid(forall.mark.cells)));
        copies
    }

    /// Refutes the rule of a `forall` again, for the values at which its choice about `atom` contradicts `goal`.
    pub(super) fn revise(&mut self, forall: u32, atom: Term, goal: Goal, is_ground: bool) -> Progress {
        let Forall { instance, mark, .. } = self.foralls[forall as usize];
        if self.store.unifiability(atom, goal.atom) == Unifiability::Different && is_ground {
            return Ok(true);
        }
        let revisions = self.hypotheses.node(goal.parent).revisions + u8::from(!is_ground);
        let is_nested = !is_ground && revisions > 1;
        self.revisions += u32::from(is_nested);
        if revisions > MAX_REVISION_DEPTH || is_nested && self.revisions > MAX_REVISIONS {
            let span = self.program.clauses[instance.clause as usize].span;
            return self.give_up(
                goal.parent,
                "this rule and others keep contradicting each other's choices",
                span,
            );
        }
        let node = self.hypotheses.add_placeholder(goal.parent, Reason::Hidden);
        self.hypotheses.nodes[node as usize].revisions = revisions;
        let (copy, atom) =
            self.generalised(Instance { owner: Owner::Goal(node), ..instance }, atom, mark.cells);
        Ok(self.push(Task::Match(copy, [atom, goal.atom])))
    }
}
