//! Detection of pigeonhole problems in a formula, for the propagator in `matching`.
//!
//! A problem consists of at-least-one constraints (*ALOs*) that compete for barely enough at-most-one constraints
//! (*AMOs*). An AMO may be given as such, or as a clique of binary clauses, which is found greedily as by Biere, Le
//! Berre, Lonca and Manthey (2014).
//!
//! A problem is grown from one *seed* clause. Each of its literals gets an AMO: literals outside the clause that
//! exclude it and each other. Each of those literals gets an ALO: a clause with no other literal of that AMO. This is
//! repeated until nothing is added. The problem is rejected if it has many more AMOs than ALOs, because a matching
//! then nearly always exists.

use super::Native;
use super::matching::{Edge, Matching, NONE};
use super::trail::{FALSE, UNASSIGNED};
use super::watches::Watch;
use crate::{Lit, tuning};

/// For each literal, the number of its ALO or AMO, or `NONE`.
type Owners = Vec<u32>;

struct Finder<'a> {
    engine: &'a Native,
    /// The unassigned literals of the clauses that could be ALOs, each in ascending order. The shortest clause is
    /// first.
    clauses: Vec<Vec<Lit>>,
    /// Sorted pairs of a literal and one of those clauses.
    occurrences: Vec<(Lit, u32)>,
    is_tried: Vec<bool>,
    alos: Vec<Vec<Lit>>,
    amos: Vec<Vec<Lit>>,
    alo: Owners,
    amo: Owners,
    /// For each literal, how many members of the clique under construction exclude it.
    excluded_count: Vec<u32>,
    work: usize,
    wasted: usize,
}

impl Native {
    /// Looks for pigeonhole problems in the formula, and propagates them as a matching from now on. Returns false if it
    /// finds none. It may be called again after constraints have been added, and then replaces the matching.
    pub fn find_matching(&mut self) -> bool {
        if self.propagate_at_root() {
            self.matching = Matching::new(self.find_edges());
        }
        !self.matching.is_empty()
    }

    pub(super) fn at_most_ones_with(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        let targets = self.clauses.watches.of(!lit).iter().map(|watch| watch.target);
        let given = targets.filter(|target| (Watch::AT_MOST_ONE..Watch::BINARY).contains(target));
        given.map(|target| &*self.at_most_ones[(target - Watch::AT_MOST_ONE) as usize])
    }

    /// The unassigned literals that a binary clause or an AMO makes false when `lit` is true. Some may be repeated.
    fn excluded_by(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let excluded = self
            .clauses
            .binary_partners(!lit)
            .map(|other| !other)
            .chain(self.at_most_ones_with(lit).flatten().copied());
        excluded.filter(move |&other| other != lit && self.trail.value(other) == UNASSIGNED)
    }

    /// The unassigned literals of a clause, if it could be an ALO: each of them must exclude another literal.
    fn as_alo(&self, clause: u32) -> Option<Vec<Lit>> {
        let lits = self.clauses.lits(clause).iter().copied().filter(|&lit| self.trail.value(lit) != FALSE);
        let excludes_another =
            |lit| self.trail.value(lit) == UNASSIGNED && self.excluded_by(lit).next().is_some();
        (self.clauses.rating(clause).is_permanent() && lits.clone().all(excludes_another))
            .then(|| lits.collect())
    }

    /// Returns the edges of all pigeonhole problems. Level 0 must be fully propagated.
    fn find_edges(&self) -> Vec<Edge> {
        let mut clauses: Vec<_> = self.clauses.from(0).filter_map(|clause| self.as_alo(clause)).collect();
        clauses.iter_mut().for_each(|clause| clause.sort_unstable());
        clauses.sort_by_key(Vec::len);
        let occurrences =
            clauses.iter().zip(0..).flat_map(|(lits, of)| lits.iter().map(move |&lit| (lit, of)));
        let variables = self.trail.variables();
        let mut finder = Finder {
            engine: self,
            occurrences: occurrences.collect(),
            is_tried: vec![false; clauses.len()],
            clauses,
            alos: Vec::new(),
            amos: Vec::new(),
            alo: vec![NONE; 2 * variables],
            amo: vec![NONE; 2 * variables],
            excluded_count: vec![0; 2 * variables],
            work: 0,
            wasted: 0,
        };
        finder.occurrences.sort_unstable();
        // Long clauses are the most promising seeds.
        (0..finder.clauses.len()).rev().for_each(|seed| finder.try_seed(seed));
        let edges = finder.alos.iter().flatten();
        let edge = |&lit: &Lit| Edge { lit, alo: finder.alo[lit.index()], amo: finder.amo[lit.index()] };
        edges.map(edge).collect()
    }
}

fn add_set(lits: Vec<Lit>, sets: &mut Vec<Vec<Lit>>, owners: &mut Owners) {
    lits.iter().for_each(|&lit| owners[lit.index()] = sets.len() as u32);
    sets.push(lits);
}

fn truncate_sets(count: usize, sets: &mut Vec<Vec<Lit>>, owners: &mut Owners) {
    sets.drain(count..).flatten().for_each(|lit| owners[lit.index()] = NONE);
}

impl Finder<'_> {
    fn is_out_of_budget(&self) -> bool {
        self.wasted > tuning::MATCHING_DETECTION_MAX_WASTED_WORK
            || self.work
                > tuning::MATCHING_DETECTION_MAX_WASTED_WORK
                    + tuning::MATCHING_DETECTION_WORK_PER_WATCH * self.engine.clauses.watches.all.len()
    }

    /// The clauses with `lit`, from the shortest.
    fn clauses_with(&self, lit: Lit) -> impl Iterator<Item = usize> {
        let from = &self.occurrences[self.occurrences.partition_point(|occurrence| occurrence.0 < lit)..];
        from.iter().take_while(move |occurrence| occurrence.0 == lit).map(|occurrence| occurrence.1 as usize)
    }

    /// Whether a clause could become an ALO: it shares no literal with another, and has no two literals of one AMO.
    fn is_free(&self, clause: &[Lit]) -> bool {
        let mut amos = Vec::new();
        for &lit in clause {
            let amo = self.amo[lit.index()];
            if self.alo[lit.index()] != NONE {
                return false;
            }
            amos.extend((amo != NONE).then_some(amo));
        }
        amos.sort_unstable();
        amos.is_sorted_by(|a, b| a < b)
    }

    fn try_seed(&mut self, seed: usize) {
        let lits = &self.clauses[seed];
        if self.is_out_of_budget() || self.is_tried[seed] || !self.is_free(lits) {
            return;
        }
        // A clause that subsumes the seed is the better ALO. This test is cheap, so it does not count as work.
        let subsumes_seed = |other: usize| {
            other < seed && self.clauses[other].iter().all(|lit| lits.binary_search(lit).is_ok())
        };
        if lits
            .iter()
            .flat_map(|&lit| self.clauses_with(lit).take(tuning::MATCHING_SUBSUMPTION_CANDIDATES))
            .any(subsumes_seed)
        {
            return;
        }
        let sizes = (self.alos.len(), self.amos.len());
        let start = self.work;
        let Some(surplus) = self.grow(seed) else {
            self.wasted += self.work - start;
            return self.undo(sizes);
        };
        // The AMOs are often clauses too. With the roles swapped, the surplus of AMOs may be smaller.
        let is_amo =
            |&clause: &usize| self.clauses[clause].iter().all(|lit| self.amo[lit.index()] == sizes.1 as u32);
        let other = self.clauses_with(self.amos[sizes.1][0]).find(is_amo);
        if let Some(other) = other.filter(|_| surplus > 0) {
            self.undo(sizes);
            if self.grow(other).is_none_or(|other| other > surplus) {
                self.undo(sizes);
                if self.grow(seed).is_none() {
                    self.undo(sizes);
                }
            }
        }
    }

    /// Goes back to these numbers of ALOs and AMOs.
    fn undo(&mut self, (alos, amos): (usize, usize)) {
        truncate_sets(alos, &mut self.alos, &mut self.alo);
        truncate_sets(amos, &mut self.amos, &mut self.amo);
    }

    /// Grows a problem from a free clause. If the problem is worth propagating, returns its surplus of AMOs.
    fn grow(&mut self, seed: usize) -> Option<usize> {
        let (alos, amos) = (self.alos.len(), self.amos.len());
        add_set(self.clauses[seed].clone(), &mut self.alos, &mut self.alo);
        let has_small_surplus = |finder: &Self, allowance: usize| {
            let alos = finder.alos.len() - alos;
            finder.amos.len() - amos <= alos + alos / tuning::MATCHING_CLAUSES_PER_SURPLUS + allowance
        };
        let mut next = alos;
        while let Some(alo) = self.alos.get(next).cloned() {
            next += 1;
            for lit in alo {
                if self.amo[lit.index()] == NONE {
                    let members = self.find_amo(lit);
                    add_set(members.clone(), &mut self.amos, &mut self.amo);
                    members.into_iter().for_each(|member| self.find_alo(member));
                    if self.is_out_of_budget()
                        || !has_small_surplus(self, tuning::MATCHING_SURPLUS_WHILE_GROWING)
                    {
                        return None;
                    }
                }
            }
        }
        // Most binary clauses are not useful as ALOs, so only those that connect two AMOs are amo_match.
        for lit in self.amos[amos..].concat() {
            let is_eligible = |&other: &Lit| self.amo[other.index()] != NONE && self.is_free(&[lit, other]);
            if let Some(other) = self.engine.clauses.binary_partners(lit).chain([!lit]).find(is_eligible) {
                add_set(vec![lit, other], &mut self.alos, &mut self.alo);
            }
        }
        let count = self.alos.len() - alos;
        (count >= (tuning::MATCHING_MIN_CLAUSES >> self.engine.threshold_shift).max(2)
            && has_small_surplus(self, tuning::MATCHING_SURPLUS))
        .then(|| (self.amos.len() - amos).saturating_sub(count))
    }

    /// Gives `lit` the shortest possible ALO, unless it has one.
    fn find_alo(&mut self, lit: Lit) {
        let mut work = 0;
        let is_free = |&clause: &usize| {
            work += self.clauses[clause].len();
            self.is_free(&self.clauses[clause])
        };
        let found = self.clauses_with(lit).take_while(|_| self.alo[lit.index()] == NONE).find(is_free);
        self.work += 1 + work;
        if let Some(clause) = found {
            self.is_tried[clause] = true;
            add_set(self.clauses[clause].clone(), &mut self.alos, &mut self.alo);
        }
    }

    /// Returns literals that are in no AMO yet and all exclude each other. They include `lit`, but no other literal
    /// of its ALO.
    fn find_amo(&mut self, lit: Lit) -> Vec<Lit> {
        let (engine, own) = (self.engine, self.alo[lit.index()]);
        let is_own = |other: Lit| other != lit && self.alo[other.index()] == own;
        let is_eligible = |&other: &Lit| {
            self.amo[other.index()] == NONE && engine.trail.value(other) == UNASSIGNED && !is_own(other)
        };
        let given = engine.at_most_ones_with(lit).inspect(|members| self.work += members.len());
        let across = given.filter(|members| !members.iter().any(|&other| is_own(other)));
        if let Some(members) = across.max_by_key(|members| members.len()) {
            return members.iter().copied().filter(is_eligible).collect();
        }
        let mut candidates: Vec<Lit> =
            engine.excluded_by(lit).inspect(|_| self.work += 1).filter(is_eligible).collect();
        candidates.sort_unstable();
        candidates.dedup();
        // If exactly one of two literals had to be true, equivalence reasoning has merged them into one variable.
        if candidates.is_empty() {
            return [lit].into_iter().chain(Some(!lit).filter(is_eligible)).collect();
        }
        // Most literals that `lit` excludes are not in the clique, so those that exclude the most other candidates
        // are tried first.
        candidates.iter().for_each(|other| self.excluded_count[other.index()] = 1);
        candidates.sort_by_cached_key(|&candidate| {
            let excluded = engine.excluded_by(candidate).inspect(|_| self.work += 1);
            std::cmp::Reverse(excluded.filter(|other| self.excluded_count[other.index()] > 0).count())
        });
        let mut members = vec![lit];
        for &candidate in &candidates {
            let count = members.len() as u32;
            if self.excluded_count[candidate.index()] == count {
                members.push(candidate);
                for other in engine.excluded_by(candidate) {
                    self.excluded_count[other.index()] +=
                        u32::from(self.excluded_count[other.index()] == count);
                }
            }
        }
        candidates.iter().for_each(|other| self.excluded_count[other.index()] = 0);
        members
    }
}
