//! The partial assignment, in the order in which it was made.

use crate::Lit;

pub const TRUE: i8 = 1;
pub const UNASSIGNED: i8 = 0;
pub const FALSE: i8 = -1;

/// The reason why a literal is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The literal was decided or assumed, or is a unit of level 0.
    None,
    /// The other literal of a binary clause, which is given here, is false.
    Binary(Lit),
    /// All other literals of the clause at this offset are false.
    Clause(u32),
    /// The literal is the negation of the term with this number, which would violate its weight constraint.
    Weight(u32),
    /// The propagators keep the reason under this number.
    Propagator(u32),
    /// No matching exists. This is only ever the reason for [`Lit::FALSE`].
    Matching,
}

/// When and why a variable was assigned. This is stale while the variable is unassigned.
#[derive(Clone, Copy)]
pub struct VariableInfo {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
}

#[derive(Default)]
pub struct Trail {
    /// The value of each literal.
    values: Vec<i8>,
    /// This is indexed by variable.
    infos: Vec<VariableInfo>,
    /// The true literals.
    pub lits: Vec<Lit>,
    /// Where each decision level from 1 on starts in `lits`. The level of an assumption that was true already is
    /// empty.
    pub starts: Vec<u32>,
}

impl Trail {
    pub fn reserve(&mut self, variables: usize) {
        self.values.resize(2 * variables, UNASSIGNED);
        self.infos.resize(variables, VariableInfo { level: 0, position: 0, reason: Reason::None });
    }

    pub fn variables(&self) -> usize {
        self.infos.len()
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> i8 {
        self.values[lit.index()]
    }

    #[inline]
    pub fn info(&self, lit: Lit) -> VariableInfo {
        self.infos[lit.variable()]
    }

    /// The literal of `variable` that is true, if it is assigned.
    pub fn true_lit(&self, variable: usize) -> Option<Lit> {
        let value = self.value(Lit::new(variable, true));
        (value != UNASSIGNED).then(|| Lit::new(variable, value == TRUE))
    }

    /// Unassigns the literals for which `is_removed` holds. The trail must be at level 0.
    pub fn remove_at_root(&mut self, is_removed: impl Fn(Lit) -> bool) {
        for lit in std::mem::take(&mut self.lits) {
            if is_removed(lit) { self.set(lit, UNASSIGNED) } else { self.assign(lit, Reason::None) }
        }
    }

    pub fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.infos[lit.variable()].reason = reason;
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.starts.len()
    }

    /// The number of literals on the levels up to and including `level`.
    pub fn end_of(&self, level: usize) -> usize {
        self.starts.get(level).map_or(self.lits.len(), |&start| start as usize)
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        self.set(lit, TRUE);
        self.infos[lit.variable()] =
            VariableInfo { level: self.starts.len() as u32, position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    #[inline]
    fn set(&mut self, lit: Lit, value: i8) {
        self.values[lit.index()] = value;
        self.values[(!lit).index()] = -value;
    }

    /// Undoes the levels above `level`, and calls `undone` with each literal that it unassigns.
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        let end = self.end_of(level);
        for position in end..self.lits.len() {
            let lit = self.lits[position];
            self.set(lit, UNASSIGNED);
            undone(lit);
        }
        self.lits.truncate(end);
        self.starts.truncate(level);
    }
}
