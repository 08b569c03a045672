//! Unit propagation, followed by the matching and the propagators.
//!
//! Each clause is watched by two of its literals, and is visited only when one of them becomes false (Moskewicz,
//! Madigan, Zhao, Zhang and Malik, 2001). Backtracking leaves the watches alone. A watch also holds a *blocker*,
//! another literal of the clause: if that is true, the clause need not be read at all (Chu, Harwood and Stuckey,
//! 2009).
//!
//! Binary clauses, weight constraints and at-most-one constraints use the same watch lists, with tags in the place of
//! a clause's offset. So one pass over a list propagates all of them.

use super::Native;
use super::clauses::{HEADER, Rating};
use super::trail::{FALSE, Reason, TRUE, UNASSIGNED};
use super::watches::{Span, Watch};
use crate::{Counter, Lit, tuning};

/// A conflict consists of a false literal and a reason that implies it.
#[derive(Clone, Copy)]
pub struct Conflict(pub Lit, pub Reason);

impl Native {
    /// Goes to level 0 and propagates there. Returns false if the formula is known to be unsatisfiable.
    pub(super) fn propagate_at_root(&mut self) -> bool {
        self.backtrack(0);
        self.is_consistent = self.is_consistent && self.propagate().is_ok();
        self.is_consistent
    }

    /// Propagates all constraints except the theories to a fixpoint, the cheapest first.
    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            self.propagate_units()?;
            if !self.matching.is_empty() && !self.matching.repair(&self.trail, &mut self.ticks) {
                self.counters.add(Counter::MatchingConflicts, 1);
                return Err(Conflict(Lit::FALSE, Reason::Matching));
            }
            if self.propagators.is_empty() {
                return Ok(());
            }
            self.propagators.assign(&self.trail.lits[self.reported..]);
            self.reported = self.trail.lits.len();
            let Some((lit, reason)) = self.propagators.propagate(&mut self.ticks) else { return Ok(()) };
            match self.trail.value(lit) {
                UNASSIGNED => {
                    let reason = self.learn_reason(lit, reason);
                    self.trail.assign(lit, reason);
                }
                FALSE => return Err(Conflict(lit, Reason::Propagator(reason))),
                _ => {}
            }
        }
    }

    /// Learns the reason that a propagator gave for `lit` if it is short, because unit propagation is much faster than
    /// a propagator. Returns the reason to record for `lit`.
    fn learn_reason(&mut self, lit: Lit, number: u32) -> Reason {
        let reason = self.propagators.reason(number);
        if reason.is_empty() || reason.len() >= tuning::MAX_LEARNT_REASON_LENGTH {
            return Reason::Propagator(number);
        }
        let mut lits = [&[lit], reason].concat();
        lits[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(self.trail.info(lit).position));
        lits.dedup();
        let levels =
            lits[1..].chunk_by(|&a, &b| self.trail.info(a).level == self.trail.info(b).level).count();
        self.ticks += lits.len() as u64;
        // It stays out of the core tier, and is soon deleted, unless conflict analysis uses it.
        let glue = (levels as u16).max(tuning::CORE_GLUE + 1);
        self.add_learnt(&lits, Rating { lifetime: tuning::TIER_3_LIFETIME, ..Rating::learnt(glue) })
    }

    pub(super) fn propagate_units(&mut self) -> Result<(), Conflict> {
        while let Some(&lit) = self.trail.lits.get(self.propagated) {
            self.propagated += 1;
            let ahead =
                |count: usize| !self.trail.lits[(self.propagated + count).min(self.trail.lits.len() - 1)];
            self.clauses.watches.prefetch(ahead(2), ahead(8));
            self.visit(!lit)?;
        }
        Ok(())
    }

    /// Visits the constraints that watch a literal which has become false.
    #[inline(always)]
    fn visit(&mut self, falsified: Lit) -> Result<(), Conflict> {
        let (trail, words, watches) =
            (&mut self.trail, &mut self.clauses.words[..], &mut self.clauses.watches);
        let Span { start, end, .. } = watches.spans[falsified.index()];
        let (mut read, mut kept, end, mut outcome) = (start as usize, start as usize, end as usize, Ok(()));
        let mut ticks = 1 + (end - read) as u64 / 8;
        while read < end {
            let watch @ Watch { blocker, target } = watches.all[read];
            watches.all[kept] = watch;
            (read, kept) = (read + 1, kept + 1);
            let value = trail.value(blocker);
            if value == TRUE {
                continue;
            }
            if target == Watch::BINARY {
                if value == FALSE {
                    outcome = Err(Conflict(blocker, Reason::Binary(falsified)));
                    break;
                }
                trail.assign(blocker, Reason::Binary(falsified));
            } else if target < Watch::TERM {
                ticks += 1;
                let (header, rest) = words[target as usize..].split_at_mut(HEADER);
                let lits = &mut rest[..header[0].index()];
                let other = Lit::from_index(lits[0].index() ^ lits[1].index() ^ falsified.index());
                let value = trail.value(other);
                if value == TRUE {
                    watches.all[kept - 1].blocker = other;
                    continue;
                }
                // The search for a new watch resumes where the last one ended, which keeps long clauses linear (Gent,
                // 2013).
                let middle = header[2].index();
                let find = |from: usize, to: usize| {
                    lits[from..to].iter().position(|&lit| trail.value(lit) != FALSE).map(|index| from + index)
                };
                if let Some(index) = find(middle, lits.len()).or_else(|| find(2, middle)) {
                    let next = lits[index];
                    header[2] = Lit::from_index(index);
                    if trail.value(next) == TRUE {
                        watches.all[kept - 1].blocker = next;
                        continue;
                    }
                    (lits[0], lits[1], lits[index]) = (other, next, falsified);
                    watches.push(next, Watch { blocker: other, target });
                    kept -= 1;
                    ticks += 1;
                } else if value == UNASSIGNED {
                    trail.assign(other, Reason::Clause(target));
                } else {
                    outcome = Err(Conflict(other, Reason::Clause(target)));
                    break;
                }
            } else if target < Watch::AT_MOST_ONE {
                ticks += 1;
                if let Err((guard, reason)) =
                    self.weight_constraints.count_true_term(target - Watch::TERM, trail)
                {
                    outcome = Err(Conflict(!guard, reason));
                    break;
                }
            } else {
                let members = &self.at_most_ones[(target - Watch::AT_MOST_ONE) as usize];
                ticks += 1 + members.len() as u64 / 8;
                for &member in members {
                    match trail.value(member) {
                        UNASSIGNED => trail.assign(!member, Reason::Binary(falsified)),
                        TRUE if member != !falsified => {
                            outcome = Err(Conflict(!member, Reason::Binary(falsified)));
                        }
                        _ => {}
                    }
                }
                if outcome.is_err() {
                    break;
                }
            }
        }
        if kept < read {
            watches.all.copy_within(read..end, kept);
            watches.spans[falsified.index()].end -= (read - kept) as u32;
        }
        self.ticks += ticks;
        outcome
    }

    /// Appends the false literals that form a clause together with `lit`, which was implied for this `reason`.
    #[inline]
    pub(super) fn explain(&self, lit: Lit, reason: Reason, out: &mut Vec<Lit>) {
        match reason {
            Reason::None => {}
            Reason::Binary(other) => out.push(other),
            Reason::Clause(clause) => {
                let lits = self.clauses.lits(clause);
                out.push(Lit::from_index(lits[0].index() ^ lits[1].index() ^ lit.index()));
                out.extend_from_slice(&lits[2..]);
            }
            Reason::Weight(term) => self.weight_constraints.explain(term, &self.trail, out),
            Reason::Matching => out.extend_from_slice(&self.matching.conflict),
            Reason::Propagator(number) => out.extend_from_slice(self.propagators.reason(number)),
        }
    }

    /// Appends the literals of the violated clause.
    pub(super) fn explain_conflict(&self, Conflict(lit, reason): Conflict, out: &mut Vec<Lit>) {
        out.push(lit);
        self.explain(lit, reason, out);
    }
}
