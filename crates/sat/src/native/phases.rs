//! The values that decisions give.

use crate::Lit;

/// Even in the plain style, a jump over more levels than this saves the values, so that they need not be found again.
pub const LONG_JUMP: usize = 160;

/// Each by variable.
#[derive(Default)]
pub struct Phases {
    pub preferred: Vec<bool>,
    pub saved: Vec<bool>,
    /// Those of the longest assignment without a conflict (Biere and Fleury, 2020), which has `record` literals.
    longest: Vec<Option<bool>>,
    record: usize,
}

impl Phases {
    pub fn reserve(&mut self, variables: usize) {
        self.preferred.resize(variables, false);
        self.saved.resize(variables, false);
        self.longest.resize(variables, None);
    }

    pub fn of(&self, variable: usize, is_plain: bool) -> Lit {
        let longest = self.longest[variable].filter(|_| !is_plain);
        Lit::new(variable, longest.unwrap_or(self.saved[variable]))
    }

    /// Takes note of an assignment without a conflict.
    pub fn consider(&mut self, lits: &[Lit]) {
        if lits.len() > self.record {
            self.record = lits.len();
            lits.iter().for_each(|lit| self.longest[lit.variable()] = Some(lit.is_positive()));
        }
    }

    /// Lets a shorter assignment take the place of the longest. With `forgets`, all go back to the preferred values.
    pub fn renew(&mut self, forgets: bool) {
        self.record = 0;
        for ((saved, longest), &preferred) in
            self.saved.iter_mut().zip(&mut self.longest).zip(&self.preferred)
        {
            let longest = longest.take();
            *saved = if forgets { preferred } else { longest.unwrap_or(*saved) };
        }
    }
}
