//! Deciding as constraint solvers do: satisfy the clause with the fewest literals left (Haralick and Elliott, 1980).
//!
//! Only a *domain* counts: a clause of which at most one literal may be true. Where there is room for many solutions, this
//! finds one with few conflicts, while an order by conflicts has nothing to go by until it is too late.

use fastrand::Rng;

use super::Native;
use super::trail::{TRUE, Trail, UNASSIGNED};
use crate::Lit;

/// What a true literal adds to the size of its domains, so that they come last.
const SATISFIED: i64 = 1 << 32;

#[derive(Default)]
pub struct Domains {
    domains: Vec<Box<[Lit]>>,
    /// By variable: the domains that it is in, with its literal there.
    memberships: Vec<Vec<(u32, Lit)>>,
    /// By domain: its literals that are not false, as far as the first `seen` of the trail go.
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

    /// Call it before the trail is cut to this length.
    pub fn backtrack(&mut self, trail: &Trail, length: usize) {
        if length < self.seen {
            self.count(&trail.lits[length..self.seen], -1);
            self.seen = length;
        }
    }

    /// A random open literal of the smallest domain that has no true one.
    pub fn pick(&mut self, trail: &Trail, ticks: &mut u64) -> Option<Lit> {
        self.random.as_ref()?;
        *ticks += (trail.lits.len() - self.seen + self.sizes.len() / 8) as u64;
        self.count(&trail.lits[self.seen..], 1);
        self.seen = trail.lits.len();
        let (_, domain) =
            self.sizes.iter().zip(&self.domains).filter(|of| *of.0 < SATISFIED).min_by_key(|of| of.0)?;
        let open: Vec<_> = domain.iter().copied().filter(|&lit| trail.value(lit) == UNASSIGNED).collect();
        self.random.as_mut()?.choice(open)
    }
}

impl Native {
    /// Decides by domains first, until the style changes. False if there are none.
    pub fn branch_on_domains(&mut self, seed: u64) -> bool {
        self.backtrack(0);
        let mut found = Domains { random: Some(Rng::with_seed(seed)), ..Domains::default() };
        for clause in self.clauses.from(0).filter(|&clause| self.clauses.rating(clause).is_permanent()) {
            let lits = self.clauses.lits(clause);
            let is_same = |group: &[Lit]| {
                group.len() == lits.len()
                    && lits.iter().all(|&lit| self.at_most_ones_with(lit).any(|of| std::ptr::eq(of, group)))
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
