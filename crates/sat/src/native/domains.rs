//! Branching on the smallest domain, the first-fail heuristic of constraint programming (Haralick and Elliott, 1980).
//!
//! A *domain* is a clause whose literals also form an at-most-one constraint, so they are the values of one finite-
//! domain variable. The heuristic picks the domain with the fewest values left, and makes a random one of them true.
//!
//! On a problem with many solutions this often finds one with few conflicts. VSIDS has no information until the first
//! conflicts, and by then the early decisions have been made.

use fastrand::Rng;

use super::Native;
use super::trail::{TRUE, Trail, UNASSIGNED};
use crate::Lit;

/// A true literal adds this to the size of its domains, so that they are never the smallest.
const SATISFIED: i64 = 1 << 32;

#[derive(Default)]
pub struct Domains {
    domains: Vec<Box<[Lit]>>,
    /// For each variable, the domains that contain it, each with its literal there.
    memberships: Vec<Vec<(u32, Lit)>>,
    /// For each domain, the number of literals that the first `seen` literals of the trail have not made false.
    sizes: Vec<i64>,
    seen: usize,
    random: Option<Rng>,
}

impl Domains {
    fn count(&mut self, lits: &[Lit], sign: i64) {
        for &lit in lits {
            for &(domain, member) in self.memberships.get(lit.variable()).into_iter().flatten() {
                self.sizes[domain as usize] += sign * if member == lit { SATISFIED } else { -1 };
            }
        }
    }

    /// Undoes the counts. It must be called before the trail is cut to this length.
    pub fn backtrack(&mut self, trail: &Trail, length: usize) {
        if length < self.seen {
            self.count(&trail.lits[length..self.seen], -1);
            self.seen = length;
        }
    }

    /// Returns a random unassigned literal of the smallest domain that has no true one.
    pub fn pick(&mut self, trail: &Trail, ticks: &mut u64) -> Option<Lit> {
        self.random.as_ref()?;
        *ticks += (trail.lits.len() - self.seen + self.sizes.len() / 8) as u64;
        self.count(&trail.lits[self.seen..], 1);
        self.seen = trail.lits.len();
        let (_, domain) =
            self.sizes.iter().zip(&self.domains).filter(|of| *of.0 < SATISFIED).min_by_key(|of| of.0)?;
        let unassigned: Vec<_> =
            domain.iter().copied().filter(|&lit| trail.value(lit) == UNASSIGNED).collect();
        self.random.as_mut()?.choice(unassigned)
    }
}

impl Native {
    /// Branches on domains first, until the mode is set again. Returns false if the formula has no domains.
    pub fn branch_on_domains(&mut self, seed: u64) -> bool {
        self.backtrack(0);
        let mut found = Domains { random: Some(Rng::with_seed(seed)), ..Domains::default() };
        for clause in self.clauses.from(0).filter(|&clause| self.clauses.rating(clause).is_permanent()) {
            let lits = self.clauses.lits(clause);
            let is_same = |at_most_one: &[Lit]| {
                at_most_one.len() == lits.len()
                    && lits
                        .iter()
                        .all(|&lit| self.at_most_ones_with(lit).any(|of| std::ptr::eq(of, at_most_one)))
            };
            if self.at_most_ones_with(lits[0]).any(is_same)
                && lits.iter().all(|&lit| self.trail.value(lit) != TRUE)
            {
                found.memberships.resize(self.trail.variables(), Vec::new());
                lits.iter()
                    .for_each(|&lit| found.memberships[lit.variable()].push((found.sizes.len() as u32, lit)));
                found.sizes.push(lits.len() as i64);
                found.domains.push(lits.into());
            }
        }
        let has_any = !found.domains.is_empty();
        self.domains = if has_any { found } else { Domains::default() };
        has_any
    }
}
