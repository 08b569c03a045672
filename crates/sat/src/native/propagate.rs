//! Unit propagation by two watched literals, and the propagator after it.

use super::Native;
use super::clauses::{HEADER, Rating};
use super::reduce::CORE_GLUE;
use super::trail::{FALSE, OPEN, Reason, TRUE};
use super::watches::{Span, Watch};
use crate::{Counter, Lit};

/// A reason of the propagator with so many literals is not kept as a clause.
const LONGEST_KEPT: usize = 200;

/// A literal that is false, and the reason why it should be true.
#[derive(Clone, Copy)]
pub struct Conflict(pub Lit, pub Reason);

impl Native {
    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            self.propagate_units()?;
            if !self.matching.is_empty() && !self.matching.repair(&self.trail, &mut self.ticks) {
                self.counters.add(Counter::MatchingConflicts, 1);
                return Err(Conflict(Lit::FALSE, Reason::Matching));
            }
            let Some(propagator) = &mut self.propagator else { return Ok(()) };
            let news = &self.trail.lits[self.reported..];
            news.iter()
                .filter(|lit| self.is_observed[lit.variable()])
                .for_each(|&lit| propagator.assign(lit));
            self.reported = self.trail.lits.len();
            let implied = propagator.propagate();
            self.ticks += propagator.take_work();
            match implied.map(|(lit, reason)| (lit, self.trail.value(lit), Reason::Propagator(reason))) {
                None => return Ok(()),
                Some((lit, OPEN, reason)) => {
                    let reason = self.keep(lit, reason);
                    self.trail.assign(lit, reason);
                }
                Some((lit, FALSE, reason)) => return Err(Conflict(lit, reason)),
                Some(_) => {}
            }
        }
    }

    /// Makes a learnt clause of a reason of the propagator, if it is short. Unit propagation finds it again far faster.
    fn keep(&mut self, lit: Lit, reason: Reason) -> Reason {
        let mut lits = vec![lit];
        if let (Reason::Propagator(number), Some(propagator)) = (reason, &self.propagator) {
            lits.extend_from_slice(
                Some(propagator.reason(number)).filter(|of| of.len() < LONGEST_KEPT).unwrap_or(&[]),
            );
        }
        lits[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(self.trail.step(lit).position));
        lits.dedup();
        if lits.len() == 1 {
            return reason;
        }
        let levels =
            lits[1..].chunk_by(|&a, &b| self.trail.step(a).level == self.trail.step(b).level).count();
        self.ticks += lits.len() as u64;
        self.add_asserting(
            &lits,
            Rating { glue: (levels as u16).max(CORE_GLUE + 1), grace: 1, ..Rating::PERMANENT },
        )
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

    /// Goes through the watches of a literal that has become false.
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
                // Going on where the last search ended keeps long clauses linear (Gent, 2013).
                let middle = header[2].index();
                let find = |from: usize, to: usize| {
                    lits[from..to].iter().position(|&lit| trail.value(lit) != FALSE).map(|place| from + place)
                };
                if let Some(place) = find(middle, lits.len()).or_else(|| find(2, middle)) {
                    let next = lits[place];
                    header[2] = Lit::from_index(place);
                    if trail.value(next) == TRUE {
                        watches.all[kept - 1].blocker = next;
                        continue;
                    }
                    (lits[0], lits[1], lits[place]) = (other, next, falsified);
                    watches.push(next, Watch { blocker: other, target });
                    kept -= 1;
                    ticks += 1;
                } else if value == OPEN {
                    trail.assign(other, Reason::Clause(target));
                } else {
                    outcome = Err(Conflict(other, Reason::Clause(target)));
                    break;
                }
            } else if target < Watch::GROUP {
                ticks += 1;
                if let Err((guard, reason)) = self.limits.pay(target - Watch::TERM, trail) {
                    outcome = Err(Conflict(!guard, reason));
                    break;
                }
            } else {
                let group = &self.groups[(target - Watch::GROUP) as usize];
                ticks += 1 + group.len() as u64 / 8;
                for &rival in group {
                    match trail.value(rival) {
                        OPEN => trail.assign(!rival, Reason::Binary(falsified)),
                        TRUE if rival != !falsified => {
                            outcome = Err(Conflict(!rival, Reason::Binary(falsified)));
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

    /// Appends the false literals that imply `lit` for this reason.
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
            Reason::Limit(term) => self.limits.explain(term, &self.trail, out),
            Reason::Matching => out.extend_from_slice(&self.matching.conflict),
            Reason::Propagator(number) => {
                self.propagator.iter().for_each(|of| out.extend_from_slice(of.reason(number)))
            }
        }
    }

    /// Appends false literals of which one must be true.
    pub(super) fn explain_conflict(&self, Conflict(lit, reason): Conflict, out: &mut Vec<Lit>) {
        out.push(lit);
        self.explain(lit, reason, out);
    }
}
