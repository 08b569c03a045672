//! The initial phases of the search when minimality checks keep failing.
//!
//! Each failed check gives a loop formula. With saved phases, the next candidate satisfies just one literal of it, and
//! tends to fail in the same way. A candidate is likelier to pass if each variable has the sign that most of these loop
//! formulas give it. This is the occurrence-based phase of Jeroslow and Wang (1990), without their weights.

use loopsat_sat::Lit;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Votes {
    /// By variable: the clauses with its positive literal, less those with its negative one.
    leads: FxHashMap<usize, i64>,
    pub clauses: u64,
}

impl Votes {
    /// Counts a clause, and returns those of its literals whose sign has the majority.
    pub fn count(&mut self, clause: &[Lit]) -> Vec<Lit> {
        self.clauses += 1;
        let leads = |lit: &Lit| {
            let (lead, vote) =
                (self.leads.entry(lit.variable()).or_default(), if lit.is_positive() { 1 } else { -1 });
            *lead += vote;
            *lead * vote > 0
        };
        clause.iter().copied().filter(|lit| !lit.is_constant()).filter(leads).collect()
    }
}
