//! Which rules can support a set of atoms, by the paper's definition.

use rustc_hash::FxHashSet;

use crate::theory::{Clause, Kind, Signed, Theory, Var};

/// The paper's sup(Π, S, S'), under some entries.
pub struct Support<'a> {
    pub theory: &'a Theory,
    pub holds: &'a dyn Fn(Signed) -> bool,
    /// The set S of atoms to be supported.
    pub set: &'a FxHashSet<Var>,
    /// Whether S' is S. Otherwise it is empty.
    pub is_external: bool,
}

impl Support<'_> {
    fn outside_head(&self, head: Signed) -> impl Iterator<Item = Signed> {
        let is_inside = |literal: Signed| literal.is_true() && self.set.contains(&literal.var());
        self.theory.literals(head.var()).iter().copied().filter(move |&literal| !is_inside(literal))
    }

    fn is_missing(&self, literal: Signed) -> bool {
        self.is_external && literal.is_true() && self.set.contains(&literal.var())
    }

    fn outside_body(&self, var: Var) -> impl Iterator<Item = Signed> {
        self.theory.literals(var).iter().copied().filter(|&literal| !self.is_missing(literal))
    }

    /// How many more literals outside the set may hold in a head, for it to support the set. `None` for an atom.
    pub fn room(&self, head: Signed) -> Option<i64> {
        let upper = match self.theory.kind(head.var()) {
            Kind::Cardinality(_, upper) => upper,
            Kind::Disjunction => 1,
            _ => return None,
        };
        Some(upper - 1 - self.outside_head(head).filter(|&literal| (self.holds)(literal)).count() as i64)
    }

    /// How many more literals of a cardinality constraint may fail, for it to reach its lower bound from outside.
    fn slack(&self, (var, lower): (Var, i64)) -> i64 {
        self.outside_body(var).filter(|&literal| !(self.holds)(!literal)).count() as i64 - lower
    }

    fn needs_set(&self, body: Var) -> bool {
        self.is_external && self.theory.literals(body).iter().any(|&literal| self.is_missing(literal))
    }

    /// Whether a body may hold without S'.
    pub fn fires(&self, body: Var) -> bool {
        !(self.holds)(body.is(false))
            && !self.needs_set(body)
            && self.theory.cardinalities(body).all(|bound| self.slack(bound) >= 0)
    }

    /// Whether a rule for an atom of the set is a support.
    pub fn has(&self, Clause { head, body }: Clause) -> bool {
        self.fires(body) && self.room(head).is_none_or(|room| room >= 0)
    }

    /// Whether `entry` is the true body, or in the paper's min or max.
    pub fn requires(&self, Clause { head, body }: Clause, entry: Signed) -> bool {
        let in_max =
            |bound: (Var, i64)| self.slack(bound) == 0 && self.outside_body(bound.0).any(|of| of == entry);
        entry == body.is(true)
            || !(self.holds)(!entry)
                && (self.room(head) == Some(0) && self.outside_head(head).any(|literal| literal == !entry)
                    || self.theory.cardinalities(body).any(in_max))
    }

    /// The entries that bear on whether a rule is a support.
    pub fn relevant(&self, Clause { head, body }: Clause) -> impl Iterator<Item = Signed> {
        let failures =
            self.theory.cardinalities(body).flat_map(|(var, _)| self.outside_body(var)).map(|of| !of);
        let is_external = !self.needs_set(body);
        [body.is(false)]
            .into_iter()
            .chain(self.outside_head(head))
            .chain(failures)
            .take_while(move |_| is_external)
    }
}
