//! Limits on weighted sums, propagated by counting. Reasons are worked out when they are asked for.

use super::trail::{FALSE, OPEN, Reason, TRUE, Trail};
use super::watches::{Watch, Watches};
use crate::Lit;

/// The guard of a limit is its first term, and weighs nothing.
#[derive(Clone, Copy)]
struct Term {
    lit: Lit,
    limit: u32,
    weight: u64,
}

#[derive(Default)]
struct Counter {
    /// Where its guard is in `terms`. The others follow, from the heaviest, up to `end`.
    start: u32,
    end: u32,
    /// The terms before this one have a value.
    next: u32,
    most: i128,
    /// `most`, less the weight of the terms in `paid`.
    slack: i128,
    /// The true terms, in the order of the trail.
    paid: Vec<u32>,
}

/// A term that was counted, with what `next` was before.
struct Payment {
    term: u32,
    next: u32,
}

#[derive(Default)]
pub struct Limits {
    terms: Vec<Term>,
    counters: Vec<Counter>,
    payments: Vec<Payment>,
}

impl Limits {
    /// The number of terms in all.
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    /// `terms` are open, and the heaviest is first. The guard is true or open. Returns the number of the limit.
    pub fn add(
        &mut self,
        guard: Lit,
        terms: &[(Lit, u64)],
        most: i128,
        watches: &mut Watches,
        trail: &mut Trail,
    ) -> u32 {
        let (limit, start) = (self.counters.len() as u32, self.terms.len() as u32);
        assert!(self.terms.len() + terms.len() < (Watch::GROUP - Watch::TERM) as usize, "`ROOM` is less");
        for &(lit, weight) in [(guard, 0)].iter().chain(terms) {
            let target = Watch::TERM + self.terms.len() as u32;
            // A guard that is false when a term becomes true stays false for as long as the term stays true.
            watches.push(!lit, Watch { blocker: !guard, target });
            self.terms.push(Term { lit, limit, weight });
        }
        let end = self.terms.len() as u32;
        self.counters.push(Counter { start, end, next: start + 1, most, slack: most, paid: Vec::new() });
        self.enforce(limit, trail);
        limit
    }

    /// Takes away the watches of a limit, at level 0.
    pub fn remove(&mut self, limit: u32, watches: &mut Watches) {
        let Counter { start, end, .. } = self.counters[limit as usize];
        for term in start..end {
            watches.retain(!self.terms[term as usize].lit, |watch| watch.target != Watch::TERM + term);
        }
        self.payments.clear();
        if end as usize == self.terms.len() {
            self.terms.truncate(start as usize);
        }
        self.counters[limit as usize] = Counter::default();
    }

    /// Counts a term that has become true. An error is a guard whose limit is passed, with the reason against it.
    #[inline]
    pub fn pay(&mut self, term: u32, trail: &mut Trail) -> Result<(), (Lit, Reason)> {
        let Term { limit, weight, .. } = self.terms[term as usize];
        let counter = &mut self.counters[limit as usize];
        self.payments.push(Payment { term, next: counter.next });
        counter.slack -= i128::from(weight);
        counter.paid.push(term);
        let guard = counter.start;
        if self.enforce(limit, trail) {
            Ok(())
        } else {
            Err((self.terms[guard as usize].lit, Reason::Limit(guard)))
        }
    }

    /// False on a conflict.
    #[inline]
    fn enforce(&mut self, limit: u32, trail: &mut Trail) -> bool {
        let counter = &mut self.counters[limit as usize];
        let guard = self.terms[counter.start as usize].lit;
        match (trail.value(guard), counter.slack < 0) {
            (TRUE, true) => return false,
            (OPEN, true) => trail.assign(!guard, Reason::Limit(counter.start)),
            (TRUE, false) => {
                for term in &self.terms[counter.next as usize..counter.end as usize] {
                    if i128::from(term.weight) <= counter.slack {
                        break;
                    }
                    // One that is true but not yet counted will be the conflict.
                    if trail.value(term.lit) == OPEN {
                        trail.assign(!term.lit, Reason::Limit(counter.next));
                    }
                    counter.next += 1;
                }
            }
            _ => {}
        }
        true
    }

    /// Takes back the terms that `trail` has opened.
    pub fn backtrack(&mut self, trail: &Trail) {
        let is_open = |payment: &mut Payment| trail.value(self.terms[payment.term as usize].lit) == OPEN;
        while let Some(Payment { term, next }) = self.payments.pop_if(is_open) {
            let Term { limit, weight, .. } = self.terms[term as usize];
            let counter = &mut self.counters[limit as usize];
            counter.slack += i128::from(weight);
            counter.next = next;
            counter.paid.pop();
        }
    }

    /// Appends false literals that rule out a term or a guard.
    pub fn explain(&self, excluded: u32, trail: &Trail, out: &mut Vec<Lit>) {
        let Term { limit, weight, .. } = self.terms[excluded as usize];
        let counter = &self.counters[limit as usize];
        out.extend((excluded != counter.start).then(|| !self.terms[counter.start as usize].lit));
        let mut excess = i128::from(weight) - counter.most - 1;
        // The earliest terms that suffice; then, from the last back, without those that the others make up for.
        let paid = counter.paid.iter().map(|&term| self.terms[term as usize]);
        let mut count = 0;
        for term in paid.clone() {
            if excess >= 0 {
                break;
            }
            excess += i128::from(term.weight);
            count += 1;
        }
        for term in paid.take(count).rev() {
            debug_assert_eq!(trail.value(!term.lit), FALSE);
            if i128::from(term.weight) <= excess && (term.weight == 0 || trail.step(term.lit).level > 0) {
                excess -= i128::from(term.weight);
            } else {
                out.push(!term.lit);
            }
        }
    }
}
