//! Disunification. A constraint keeps two terms different for all values of its universal variables.
//!
//! The constraints that watch a variable are its list of prohibited values. There are infinitely many terms, so a set
//! of constraints is satisfiable as long as no single one is violated.

use super::{Cell, Mark, Store, Term, View};

/// Whether two terms can be made equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unifiability {
    /// Binding only universal variables makes them equal.
    Equal,
    /// No binding makes them equal.
    Different,
    /// They cannot become equal before one of these variables is bound.
    Open([Option<u32>; 2]),
}

impl Store {
    pub fn unifiability(&mut self, left: Term, right: Term) -> Unifiability {
        let mark = self.mark();
        let unifiability = match self.trial_unify(left, right) {
            false => Unifiability::Different,
            true => self.bound_since(mark).find(|of| of.1 != Cell::Universal).map_or(
                Unifiability::Equal,
                |(cell, _)| {
                    let other = match self.cell(cell) {
                        Cell::Value(Term::Cell(other)) => Some(other),
                        _ => None,
                    };
                    Unifiability::Open([Some(cell), other])
                },
            ),
        };
        self.undo(mark);
        unifiability
    }

    /// Whether making the terms equal takes binding one free variable to another.
    pub fn links_variables(&mut self, left: Term, right: Term) -> bool {
        let mark = self.mark();
        let is_free = |store: &Store, cell| matches!(store.view(Term::Cell(cell)), View::Variable(end) if matches!(store.cell(end), Cell::Free(_)));
        let links = self.trial_unify(left, right)
            && self.bound_since(mark).any(|(cell, old)| matches!(old, Cell::Free(_)) && is_free(self, cell));
        self.undo(mark);
        links
    }

    /// Adds the constraint that two terms stay different. Returns false if they are equal already.
    pub fn disunify(&mut self, left: Term, right: Term) -> bool {
        let unifiability = self.unifiability(left, right);
        if let Unifiability::Open(variables) = unifiability {
            self.constraints.push([left, right]);
            self.watch(self.constraints.len() as u32 - 1, variables);
        }
        unifiability != Unifiability::Equal
    }

    /// The constraints from number `first` on.
    pub fn constraints(&self, first: u32) -> Vec<[Term; 2]> {
        self.constraints[first as usize..].to_vec()
    }

    fn watch(&mut self, constraint: u32, variables: [Option<u32>; 2]) {
        for variable in variables.into_iter().flatten() {
            if let Cell::Free(next) = self.cell(variable) {
                self.watches.push((constraint, next));
                self.set(variable, Cell::Free(self.watches.len() as u32 - 1));
            }
        }
    }

    /// Whether the constraints that watch the variables bound since `mark` still hold.
    pub fn wake(&mut self, mark: Mark) -> bool {
        let mut woken = Vec::new();
        for (_, old) in self.bound_since(mark) {
            let Cell::Free(mut watch) = old else { continue };
            while let Some(&(constraint, next)) = self.watches.get(watch as usize) {
                woken.push(constraint);
                watch = next;
            }
        }
        woken.sort_unstable();
        woken.dedup();
        woken.into_iter().all(|constraint| {
            let [left, right] = self.constraints[constraint as usize];
            let unifiability = self.unifiability(left, right);
            if let Unifiability::Open(variables) = unifiability {
                self.watch(constraint, variables);
            }
            unifiability != Unifiability::Equal
        })
    }
}
