//! Where to look for the next candidate when minimality checks keep failing.
//!
//! Each failure gives a clause that the next candidate satisfies, but barely, and so it tends to fail the same way. One
//! that has each literal with the sign that most of these clauses ask for is likelier to pass.

use loopsat_sat::Lit;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Votes {
    /// By variable: the clauses with its positive literal, less those with its negative one.
    leads: FxHashMap<usize, i64>,
    pub clauses: u64,
}

impl Votes {
    /// Counts a clause, and returns its literals that have the lead.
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
