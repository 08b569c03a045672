//! The resolution steps of variable elimination, on a copy of the clauses with full occurrence lists (Eén and Biere,
//! 2005).
//!
//! *Subsumption* removes a clause that contains another. *Self-subsuming resolution* removes a literal from a clause
//! that contains another except for that literal's sign. Signatures rule out most pairs without reading their
//! literals.
//!
//! If some clauses define a variable as a conjunction, then only these need to be resolved with the variable's other
//! clauses. The remaining resolvents are implied, so far more variables can be eliminated without growth.

use std::ops::Range;

use super::reconstruct::EliminationStack;
use crate::{Lit, tuning};

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    /// This is 0 once the clause has been removed.
    length: u32,
    /// This has a bit for each of the clause's variables, modulo 64.
    signature: u64,
}

impl Clause {
    fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

fn signature(lits: &[Lit]) -> u64 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.variable() % 64))
}

#[derive(Default)]
pub struct Resolution {
    lits: Vec<Lit>,
    clauses: Vec<Clause>,
    /// The clauses of each literal. Some of them may have been removed.
    occurrences: Vec<Vec<u32>>,
    is_marked: Vec<bool>,
    /// For each variable, whether its clauses have changed since it was last tried.
    is_touched: Vec<bool>,
    /// The clauses that have not been checked for subsuming others yet.
    subsumption_queue: Vec<u32>,
    pub is_inconsistent: bool,
    pub ticks: u64,
}

impl Resolution {
    pub fn new(variables: usize) -> Self {
        let (occurrences, is_marked) = (vec![Vec::new(); 2 * variables], vec![false; 2 * variables]);
        Self { occurrences, is_marked, is_touched: vec![true; variables], ..Self::default() }
    }

    /// Adds a clause. No variable may occur twice.
    pub fn add(&mut self, lits: &[Lit]) {
        let number = self.clauses.len() as u32;
        self.is_inconsistent |= lits.is_empty();
        self.clauses.push(Clause {
            start: self.lits.len() as u32,
            length: lits.len() as u32,
            signature: signature(lits),
        });
        self.lits.extend_from_slice(lits);
        lits.iter().for_each(|lit| self.occurrences[lit.index()].push(number));
        self.subsumption_queue.push(number);
        self.ticks += lits.len() as u64;
    }

    /// The clauses that have not been removed.
    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> + Clone {
        self.clauses.iter().filter(|clause| clause.length > 0).map(|clause| &self.lits[clause.range()])
    }

    fn of(&self, clause: u32) -> &[Lit] {
        &self.lits[self.clauses[clause as usize].range()]
    }

    fn mark(&mut self, clause: u32, value: bool) {
        self.lits[self.clauses[clause as usize].range()]
            .iter()
            .for_each(|lit| self.is_marked[lit.index()] = value);
    }

    fn touch(&mut self, clause: u32) {
        self.lits[self.clauses[clause as usize].range()]
            .iter()
            .for_each(|lit| self.is_touched[lit.variable()] = true);
    }

    fn remove(&mut self, clause: u32) {
        self.touch(clause);
        self.clauses[clause as usize].length = 0;
    }

    /// The variables whose clauses have changed, with those that have the fewest resolvents first.
    pub fn take_touched(&mut self) -> Vec<usize> {
        let mut touched: Vec<_> =
            (0..self.is_touched.len()).filter(|&variable| self.is_touched[variable]).collect();
        self.is_touched.fill(false);
        touched.sort_by_cached_key(|&of| self.occurrences[2 * of].len() * self.occurrences[2 * of + 1].len());
        touched
    }

    pub fn touch_all(&mut self) {
        self.is_touched.fill(true);
    }

    /// Applies subsumption and self-subsuming resolution with the queued clauses, until `end` ticks are reached.
    pub fn subsume(&mut self, end: u64) {
        while let Some(clause) = self.subsumption_queue.pop().filter(|_| self.ticks < end) {
            let count =
                |lit: &Lit| self.occurrences[lit.index()].len() + self.occurrences[(!*lit).index()].len();
            let Some(rarest) = self.of(clause).iter().copied().min_by_key(count) else { continue };
            if count(&rarest) > tuning::MAX_SUBSUMPTION_CANDIDATES && self.of(clause).len() > 1 {
                continue;
            }
            self.mark(clause, true);
            for lit in [rarest, !rarest] {
                self.ticks += 1 + self.occurrences[lit.index()].len() as u64 / 2;
                // The list is read from the end, because a clause that is shortened may leave it.
                for index in (0..self.occurrences[lit.index()].len()).rev() {
                    self.compare(clause, self.occurrences[lit.index()][index]);
                }
            }
            self.mark(clause, false);
        }
        self.subsumption_queue.clear();
    }

    /// Removes or shortens `long` if `short` allows it. The literals of `short` must be marked.
    #[inline]
    fn compare(&mut self, short: u32, long: u32) {
        let (a, b) = (self.clauses[short as usize], self.clauses[long as usize]);
        if short == long || b.length < a.length || a.signature & !b.signature != 0 {
            return;
        }
        self.ticks += 1 + u64::from(b.length) / 8;
        let shared = self.of(long).iter().filter(|lit| self.is_marked[lit.index()]).count() as u32;
        if shared == a.length {
            self.remove(long);
        } else if shared + 1 == a.length
            && let Some(index) = self.of(long).iter().position(|&lit| self.is_marked[(!lit).index()])
        {
            self.touch(long);
            let lits = &mut self.lits[b.range()];
            lits.swap(index, b.length as usize - 1);
            let (lit, rest) = (lits[b.length as usize - 1], &lits[..b.length as usize - 1]);
            self.clauses[long as usize] = Clause { length: b.length - 1, signature: signature(rest), ..b };
            self.is_inconsistent |= rest.is_empty();
            let occurrences = &mut self.occurrences[lit.index()];
            occurrences.iter().rposition(|&of| of == long).map(|index| occurrences.swap_remove(index));
            self.subsumption_queue.push(long);
        }
    }

    /// The clauses that define `whole` as a conjunction, if there are any.
    fn definition(&mut self, whole: Lit) -> Option<Vec<u32>> {
        let part = |&clause: &u32| match *self.of(clause) {
            [a, b] => Some((if a == !whole { b } else { a }, clause)),
            _ => None,
        };
        let parts: Vec<(Lit, u32)> = self.occurrences[(!whole).index()].iter().filter_map(part).collect();
        parts.iter().for_each(|part| self.is_marked[part.0.index()] = true);
        let is_converse = |&&clause: &&u32| {
            self.of(clause).iter().all(|&lit| lit == whole || self.is_marked[(!lit).index()])
        };
        let converse = self.occurrences[whole.index()].iter().find(is_converse).copied();
        parts.iter().for_each(|part| self.is_marked[part.0.index()] = false);
        let converse = converse?;
        let used = parts.iter().filter(|part| self.of(converse).contains(&!part.0));
        Some(used.map(|part| part.1).chain([converse]).collect())
    }

    /// Returns the resolvents on `variable`, unless one is too long or there are more than `limit`.
    fn resolvents(&mut self, variable: usize, limit: usize) -> Option<Vec<Vec<Lit>>> {
        let pivot = Lit::new(variable, true);
        // With a definition, it is enough to resolve its clauses with the others.
        let definition = self.definition(pivot).or_else(|| self.definition(!pivot));
        let defines = |clause| definition.as_ref().map(|clauses| clauses.contains(&clause));
        let mut found = Vec::new();
        for index in 0..self.occurrences[pivot.index()].len() {
            let first = self.occurrences[pivot.index()][index];
            self.mark(first, true);
            let (kind, mut fits) = (defines(first), true);
            for &second in &self.occurrences[(!pivot).index()] {
                self.ticks += 1;
                let others = self.of(second).iter().filter(|&&lit| lit != !pivot);
                if kind.is_some() && kind == defines(second)
                    || others.clone().any(|&lit| self.is_marked[(!lit).index()])
                {
                    continue;
                }
                let own = self.of(first).iter().filter(|&&lit| lit != pivot);
                let resolvent: Vec<_> =
                    own.chain(others.filter(|lit| !self.is_marked[lit.index()])).copied().collect();
                let longest =
                    tuning::MAX_RESOLVENT_LENGTH.max(self.of(first).len()).max(self.of(second).len());
                self.ticks += resolvent.len() as u64 / 8;
                fits = resolvent.len() <= longest && found.len() < limit;
                if !fits {
                    break;
                }
                found.push(resolvent);
            }
            self.mark(first, false);
            if !fits {
                return None;
            }
        }
        Some(found)
    }

    /// Replaces the clauses of `variable` by their resolvents, if that adds at most `growth` clauses.
    pub fn eliminate(&mut self, variable: usize, growth: usize, stack: &mut EliminationStack) -> bool {
        let lits = [true, false].map(|value| Lit::new(variable, value));
        let [positive, negative] = lits.map(|lit| {
            let occurrences = &mut self.occurrences[lit.index()];
            self.ticks += 1 + occurrences.len() as u64 / 2;
            occurrences.retain(|&clause| self.clauses[clause as usize].length > 0);
            occurrences.len()
        });
        let is_skipped = positive + negative == 0 || positive * negative > tuning::MAX_RESOLVED_PAIRS;
        let Some(resolvents) =
            (!is_skipped).then(|| self.resolvents(variable, positive + negative + growth)).flatten()
        else {
            return false;
        };
        for lit in lits {
            for clause in std::mem::take(&mut self.occurrences[lit.index()]) {
                let others =
                    self.lits[self.clauses[clause as usize].range()].iter().filter(|&&other| other != lit);
                stack.push(lit, others.copied());
                self.remove(clause);
            }
        }
        resolvents.iter().for_each(|resolvent| self.add(resolvent));
        true
    }
}
