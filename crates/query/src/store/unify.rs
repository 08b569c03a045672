//! Unification, with the occurs check.

use super::{Cell, NONE, Store, Term, View};

impl Store {
    /// Makes two terms equal, if the constraints allow it. A rigid variable is a constant here.
    ///
    /// After a failure the caller must undo.
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        self.unify_fresh(left, right, NONE)
    }

    /// The same if one term lies in the cells from `fresh` on, and the other before them.
    pub fn unify_fresh(&mut self, left: Term, right: Term, fresh: u32) -> bool {
        let mark = self.mark();
        self.equate(left, right, fresh, false) && self.wake(mark)
    }

    /// The same, but the caller is to [wake](Self::wake) the constraints.
    pub fn bind(&mut self, left: Term, right: Term) -> bool {
        self.equate(left, right, NONE, false)
    }

    /// Shows what it would take to make two terms equal: it binds rigid variables too, and asks no constraint.
    pub fn suppose(&mut self, left: Term, right: Term) -> bool {
        self.equate(left, right, NONE, true)
    }

    /// Of two variables, the greater is bound. `None` cannot be bound.
    fn readiness(&self, term: View, binds_rigid: bool) -> Option<(u8, u32, u32)> {
        let View::Variable(cell) = term else { return None };
        match self.cell(cell) {
            Cell::Wild => Some((2, 0, cell)),
            Cell::Rigid(scope) => binds_rigid.then_some((1, scope, cell)),
            _ => Some((0, 0, cell)),
        }
    }

    fn equate(&mut self, left: Term, right: Term, mut fresh: u32, binds_rigid: bool) -> bool {
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            let views = [self.view(left), self.view(right)];
            if views[0] == views[1] {
                continue;
            }
            let [first, second] = views.map(|view| self.readiness(view, binds_rigid));
            if let Some((_, _, variable)) = first.max(second) {
                let value = match views[usize::from(first > second)] {
                    View::Ground(symbol) => Term::Ground(symbol),
                    View::Variable(cell) | View::Compound(cell, _) => Term::Cell(cell),
                };
                // Until an old variable is bound, no old term can hold a fresh one.
                if variable < fresh {
                    fresh = NONE;
                    let mut occurs = false;
                    self.visit(value, |cell, _| occurs |= cell == variable);
                    if occurs {
                        return false;
                    }
                }
                self.set(variable, Cell::Value(value));
                continue;
            }
            let signature = self.signature(left).filter(|&of| Some(of) == self.signature(right));
            let Some(signature) = signature.filter(|_| !matches!(views, [View::Ground(_), View::Ground(_)]))
            else {
                return false;
            };
            for index in (0..self.symbols.arity(signature)).rev() {
                self.pairs.push((self.argument(left, index), self.argument(right, index)));
            }
        }
        true
    }
}
