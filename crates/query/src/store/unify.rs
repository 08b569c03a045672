//! Unification, with the occurs check.

use super::{Cell, NONE, Store, Term, View};

impl Store {
    /// Makes two terms equal, if the constraints allow it. A rigid variable is a constant here.
    ///
    /// After a failure the caller must undo the bindings that were made.
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        self.unify_fresh(left, right, NONE)
    }

    /// Like [`Self::unify`], where one term lies in the cells from `fresh` on and the other before them. That saves
    /// occurs checks.
    pub fn unify_fresh(&mut self, left: Term, right: Term, fresh: u32) -> bool {
        let mark = self.mark();
        self.equate(left, right, fresh, false) && self.wake(mark)
    }

    /// Like [`Self::unify`], but the caller must [wake](Self::wake) the constraints.
    pub fn bind(&mut self, left: Term, right: Term) -> bool {
        self.equate(left, right, NONE, false)
    }

    /// Unifies two terms to see which bindings that takes. It also binds rigid variables, and ignores the constraints.
    pub fn trial_unify(&mut self, left: Term, right: Term) -> bool {
        self.equate(left, right, NONE, true)
    }

    /// When two variables are unified, the one with the greater priority is bound. `None` means that the term cannot be
    /// bound.
    fn binding_priority(&self, term: View, binds_rigid: bool) -> Option<(u8, u32, u32)> {
        let View::Variable(cell) = term else { return None };
        match self.cell(cell) {
            Cell::Universal => Some((2, 0, cell)),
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
            let [first, second] = views.map(|view| self.binding_priority(view, binds_rigid));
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
