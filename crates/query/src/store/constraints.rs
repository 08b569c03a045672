//! Disunification. A constraint keeps two terms different, whatever its wild variables are.
//!
//! Those that watch a variable are its list of prohibited values. There are infinitely many terms, so any number of
//! constraints can be satisfied together as long as none is violated alone.

use super::{Cell, Mark, Store, Term, View};

/// How two terms stand to each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// Binding only wild variables makes them equal.
    Equal,
    /// Nothing does.
    Different,
    /// They cannot become equal before one of these variables is bound.
    Open([Option<u32>; 2]),
}

impl Store {
    pub fn standing(&mut self, left: Term, right: Term) -> Standing {
        let mark = self.mark();
        let standing = match self.suppose(left, right) {
            false => Standing::Different,
            true => {
                self.bound_since(mark).find(|of| of.1 != Cell::Wild).map_or(Standing::Equal, |(cell, _)| {
                    let other = match self.cell(cell) {
                        Cell::Value(Term::Cell(other)) => Some(other),
                        _ => None,
                    };
                    Standing::Open([Some(cell), other])
                })
            }
        };
        self.undo(mark);
        standing
    }

    /// Whether making the terms equal takes binding one free variable to another.
    pub fn links_variables(&mut self, left: Term, right: Term) -> bool {
        let mark = self.mark();
        let is_free = |store: &Store, cell| matches!(store.view(Term::Cell(cell)), View::Variable(end) if matches!(store.cell(end), Cell::Free(_)));
        let links = self.suppose(left, right)
            && self.bound_since(mark).any(|(cell, old)| matches!(old, Cell::Free(_)) && is_free(self, cell));
        self.undo(mark);
        links
    }

    /// Keeps two terms different from now on, if they can be.
    pub fn forbid(&mut self, left: Term, right: Term) -> bool {
        let standing = self.standing(left, right);
        if let Standing::Open(variables) = standing {
            self.constraints.push([left, right]);
            self.watch(self.constraints.len() as u32 - 1, variables);
        }
        standing != Standing::Equal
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
            let standing = self.standing(left, right);
            if let Standing::Open(variables) = standing {
                self.watch(constraint, variables);
            }
            standing != Standing::Equal
        })
    }
}
