//! Bounded variable elimination and subsumption on a set of clauses (Eén and Biere, 2005).

use std::ops::Range;

use super::reconstruct::EliminationStack;
use crate::{Lit, tuning};

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    /// 0 once it is gone.
    length: u32,
    /// A bit for each of its variables, modulo 64.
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
    /// By literal. Some may be gone.
    occurrences: Vec<Vec<u32>>,
    is_marked: Vec<bool>,
    /// By variable: whether its clauses have changed since it was last tried.
    is_touched: Vec<bool>,
    /// The clauses that are yet to look for those that they subsume.
    fresh: Vec<u32>,
    pub is_inconsistent: bool,
    pub ticks: u64,
}

impl Resolution {
    pub fn new(variables: usize) -> Self {
        let (occurrences, is_marked) = (vec![Vec::new(); 2 * variables], vec![false; 2 * variables]);
        Self { occurrences, is_marked, is_touched: vec![true; variables], ..Self::default() }
    }

    /// No variable may be in it twice.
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
        self.fresh.push(number);
        self.ticks += lits.len() as u64;
    }

    /// Those that are left.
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
        let mut due: Vec<_> =
            (0..self.is_touched.len()).filter(|&variable| self.is_touched[variable]).collect();
        self.is_touched.fill(false);
        due.sort_by_cached_key(|&of| self.occurrences[2 * of].len() * self.occurrences[2 * of + 1].len());
        due
    }

    pub fn touch_all(&mut self) {
        self.is_touched.fill(true);
    }

    /// Lets the new clauses remove those that they subsume, and shorten those that they nearly do, until `end` ticks.
    pub fn subsume(&mut self, end: u64) {
        while let Some(clause) = self.fresh.pop().filter(|_| self.ticks < end) {
            let count =
                |lit: &Lit| self.occurrences[lit.index()].len() + self.occurrences[(!*lit).index()].len();
            let Some(rarest) = self.of(clause).iter().copied().min_by_key(count) else { continue };
            if count(&rarest) > tuning::MAX_SUBSUMPTION_CANDIDATES && self.of(clause).len() > 1 {
                continue;
            }
            self.mark(clause, true);
            for lit in [rarest, !rarest] {
                self.ticks += 1 + self.occurrences[lit.index()].len() as u64 / 2;
                // From the end, since a clause that is shortened may leave this list.
                for place in (0..self.occurrences[lit.index()].len()).rev() {
                    self.compare(clause, self.occurrences[lit.index()][place]);
                }
            }
            self.mark(clause, false);
        }
        self.fresh.clear();
    }

    /// The literals of `short` are marked.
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
            && let Some(place) = self.of(long).iter().position(|&lit| self.is_marked[(!lit).index()])
        {
            self.touch(long);
            let lits = &mut self.lits[b.range()];
            lits.swap(place, b.length as usize - 1);
            let (lit, rest) = (lits[b.length as usize - 1], &lits[..b.length as usize - 1]);
            self.clauses[long as usize] = Clause { length: b.length - 1, signature: signature(rest), ..b };
            self.is_inconsistent |= rest.is_empty();
            let occurrences = &mut self.occurrences[lit.index()];
            occurrences.iter().rposition(|&of| of == long).map(|place| occurrences.swap_remove(place));
            self.fresh.push(long);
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

    /// The resolvents on `variable`, unless they are too long or more than `most`.
    fn resolvents(&mut self, variable: usize, most: usize) -> Option<Vec<Vec<Lit>>> {
        let pivot = Lit::new(variable, true);
        // With a definition, it is enough to resolve its clauses with the others.
        let definition = self.definition(pivot).or_else(|| self.definition(!pivot));
        let defines = |clause| definition.as_ref().map(|clauses| clauses.contains(&clause));
        let mut found = Vec::new();
        for place in 0..self.occurrences[pivot.index()].len() {
            let first = self.occurrences[pivot.index()][place];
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
                fits = resolvent.len() <= longest && found.len() < most;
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
        let is_hopeless = positive + negative == 0 || positive * negative > tuning::MAX_RESOLVED_PAIRS;
        let Some(resolvents) =
            (!is_hopeless).then(|| self.resolvents(variable, positive + negative + growth)).flatten()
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
