//! Finding demands that compete for barely enough resources, for [`Matching`](super::matching::Matching).
//!
//! A system grows from one clause. Each of its literals gets a resource: literals outside the clause that exclude it
//! and each other. Each of those gets a demand: a clause with no other literal of that resource. And so on.

use super::Native;
use super::matching::{Edge, Matching, NONE};
use super::trail::{FALSE, UNASSIGNED};
use super::watches::Watch;
use crate::{Lit, tuning};

/// By literal: its demand or its resource.
type Owners = Vec<u32>;

struct Finder<'a> {
    engine: &'a Native,
    /// The open literals of the clauses that could be demands, in ascending order. The shortest clause is first.
    clauses: Vec<Vec<Lit>>,
    /// Sorted pairs of a literal and one of those clauses.
    occurrences: Vec<(Lit, u32)>,
    is_tried: Vec<bool>,
    demands: Vec<Vec<Lit>>,
    resources: Vec<Vec<Lit>>,
    demand: Owners,
    resource: Owners,
    /// By literal: how many members of the resource in hand exclude it.
    votes: Vec<u32>,
    work: usize,
    wasted: usize,
}

impl Native {
    /// Looks for pigeonhole problems in the formula, and propagates them as a matching from now on. Returns false if it
    /// finds none. It may be called again after constraints have been added, and then replaces the matching.
    pub fn find_matching(&mut self) -> bool {
        if self.propagate_at_root() {
            self.matching = Matching::new(self.find_demands());
        }
        !self.matching.is_empty()
    }

    pub(super) fn at_most_ones_with(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        let targets = self.clauses.watches.of(!lit).iter().map(|watch| watch.target);
        let groups = targets.filter(|target| (Watch::AT_MOST_ONE..Watch::BINARY).contains(target));
        groups.map(|target| &*self.at_most_ones[(target - Watch::AT_MOST_ONE) as usize])
    }

    /// The open literals that a binary clause or a group makes false when `lit` is true. Some may come twice.
    fn excluded_by(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let rivals = self
            .clauses
            .binary_partners(!lit)
            .map(|other| !other)
            .chain(self.at_most_ones_with(lit).flatten().copied());
        rivals.filter(move |&other| other != lit && self.trail.value(other) == UNASSIGNED)
    }

    /// The open literals of a clause, if it could be a demand.
    fn as_demand(&self, clause: u32) -> Option<Vec<Lit>> {
        let lits = self.clauses.lits(clause).iter().copied().filter(|&lit| self.trail.value(lit) != FALSE);
        let has_rival = |lit| self.trail.value(lit) == UNASSIGNED && self.excluded_by(lit).next().is_some();
        (self.clauses.rating(clause).is_permanent() && lits.clone().all(has_rival)).then(|| lits.collect())
    }

    /// At level 0, after propagation: the edges of all systems in which a resource is seldom to spare.
    fn find_demands(&self) -> Vec<Edge> {
        let mut clauses: Vec<_> = self.clauses.from(0).filter_map(|clause| self.as_demand(clause)).collect();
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
            demands: Vec::new(),
            resources: Vec::new(),
            demand: vec![NONE; 2 * variables],
            resource: vec![NONE; 2 * variables],
            votes: vec![0; 2 * variables],
            work: 0,
            wasted: 0,
        };
        finder.occurrences.sort_unstable();
        // Long clauses are the likeliest.
        (0..finder.clauses.len()).rev().for_each(|seed| finder.try_seed(seed));
        let edges = finder.demands.iter().flatten();
        let edge = |&lit: &Lit| Edge {
            lit,
            demand: finder.demand[lit.index()],
            resource: finder.resource[lit.index()],
        };
        edges.map(edge).collect()
    }
}

fn enter(lits: Vec<Lit>, sets: &mut Vec<Vec<Lit>>, owners: &mut Owners) {
    lits.iter().for_each(|&lit| owners[lit.index()] = sets.len() as u32);
    sets.push(lits);
}

fn keep_only(count: usize, sets: &mut Vec<Vec<Lit>>, owners: &mut Owners) {
    sets.drain(count..).flatten().for_each(|lit| owners[lit.index()] = NONE);
}

impl Finder<'_> {
    fn is_tired(&self) -> bool {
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

    /// Whether a clause could become a demand: it has no literal of another, and no two literals of a resource.
    fn is_free(&self, clause: &[Lit]) -> bool {
        let mut resources = Vec::new();
        for &lit in clause {
            let resource = self.resource[lit.index()];
            if self.demand[lit.index()] != NONE {
                return false;
            }
            resources.extend((resource != NONE).then_some(resource));
        }
        resources.sort_unstable();
        resources.is_sorted_by(|a, b| a < b)
    }

    fn try_seed(&mut self, seed: usize) {
        let lits = &self.clauses[seed];
        if self.is_tired() || self.is_tried[seed] || !self.is_free(lits) {
            return;
        }
        // A shorter clause within it is the better demand. This costs little, so it is not counted as work.
        let is_within = |other: usize| {
            other < seed && self.clauses[other].iter().all(|lit| lits.binary_search(lit).is_ok())
        };
        if lits
            .iter()
            .flat_map(|&lit| self.clauses_with(lit).take(tuning::MATCHING_SUBSUMPTION_CANDIDATES))
            .any(is_within)
        {
            return;
        }
        let sizes = (self.demands.len(), self.resources.len());
        let start = self.work;
        let Some(spare) = self.grow(seed) else {
            self.wasted += self.work - start;
            return self.undo(sizes);
        };
        // Often the resources are demands too, and that way round there may be fewer to spare.
        let is_resource = |&clause: &usize| {
            self.clauses[clause].iter().all(|lit| self.resource[lit.index()] == sizes.1 as u32)
        };
        let other = self.clauses_with(self.resources[sizes.1][0]).find(is_resource);
        if let Some(other) = other.filter(|_| spare > 0) {
            self.undo(sizes);
            if self.grow(other).is_none_or(|other| other > spare) {
                self.undo(sizes);
                if self.grow(seed).is_none() {
                    self.undo(sizes);
                }
            }
        }
    }

    /// Keeps only so many demands and resources.
    fn undo(&mut self, (demands, resources): (usize, usize)) {
        keep_only(demands, &mut self.demands, &mut self.demand);
        keep_only(resources, &mut self.resources, &mut self.resource);
    }

    /// Grows the system of a free clause. If it is worth having, returns how many resources it has to spare.
    fn grow(&mut self, seed: usize) -> Option<usize> {
        let (demands, resources) = (self.demands.len(), self.resources.len());
        enter(self.clauses[seed].clone(), &mut self.demands, &mut self.demand);
        let has_few_spare = |finder: &Self, allowance: usize| {
            let demands = finder.demands.len() - demands;
            finder.resources.len() - resources
                <= demands + demands / tuning::MATCHING_CLAUSES_PER_SURPLUS + allowance
        };
        let mut next = demands;
        while let Some(demand) = self.demands.get(next).cloned() {
            next += 1;
            for lit in demand {
                if self.resource[lit.index()] == NONE {
                    let members = self.rivals(lit);
                    enter(members.clone(), &mut self.resources, &mut self.resource);
                    members.into_iter().for_each(|member| self.find_demand(member));
                    if self.is_tired() || !has_few_spare(self, tuning::MATCHING_SURPLUS_WHILE_GROWING) {
                        return None;
                    }
                }
            }
        }
        // Most binary clauses are no demands, so they count only between two resources.
        for lit in self.resources[resources..].concat() {
            let is_fit = |&other: &Lit| self.resource[other.index()] != NONE && self.is_free(&[lit, other]);
            if let Some(other) = self.engine.clauses.binary_partners(lit).chain([!lit]).find(is_fit) {
                enter(vec![lit, other], &mut self.demands, &mut self.demand);
            }
        }
        let count = self.demands.len() - demands;
        (count >= (tuning::MATCHING_MIN_CLAUSES >> self.engine.threshold_shift).max(2)
            && has_few_spare(self, tuning::MATCHING_SURPLUS))
        .then(|| (self.resources.len() - resources).saturating_sub(count))
    }

    /// Gives `lit` the shortest demand that it can have, unless it has one.
    fn find_demand(&mut self, lit: Lit) {
        let mut work = 0;
        let is_free = |&clause: &usize| {
            work += self.clauses[clause].len();
            self.is_free(&self.clauses[clause])
        };
        let found = self.clauses_with(lit).take_while(|_| self.demand[lit.index()] == NONE).find(is_free);
        self.work += 1 + work;
        if let Some(clause) = found {
            self.is_tried[clause] = true;
            enter(self.clauses[clause].clone(), &mut self.demands, &mut self.demand);
        }
    }

    /// Literals without a resource that all exclude each other. `lit` is one, and the only one of its demand.
    fn rivals(&mut self, lit: Lit) -> Vec<Lit> {
        let (engine, own) = (self.engine, self.demand[lit.index()]);
        let is_own = |other: Lit| other != lit && self.demand[other.index()] == own;
        let is_fit = |&other: &Lit| {
            self.resource[other.index()] == NONE && engine.trail.value(other) == UNASSIGNED && !is_own(other)
        };
        let groups = engine.at_most_ones_with(lit).inspect(|group| self.work += group.len());
        let across = groups.filter(|group| !group.iter().any(|&other| is_own(other)));
        if let Some(group) = across.max_by_key(|group| group.len()) {
            return group.iter().copied().filter(is_fit).collect();
        }
        let mut candidates: Vec<Lit> =
            engine.excluded_by(lit).inspect(|_| self.work += 1).filter(is_fit).collect();
        candidates.sort_unstable();
        candidates.dedup();
        // Where there were just two rivals and one had to be true, they have become one variable.
        if candidates.is_empty() {
            return [lit].into_iter().chain(Some(!lit).filter(is_fit)).collect();
        }
        // Those that exclude the most of the others go first, since most literals that `lit` excludes are no rivals.
        candidates.iter().for_each(|other| self.votes[other.index()] = 1);
        candidates.sort_by_cached_key(|&candidate| {
            let excluded = engine.excluded_by(candidate).inspect(|_| self.work += 1);
            std::cmp::Reverse(excluded.filter(|other| self.votes[other.index()] > 0).count())
        });
        let mut members = vec![lit];
        for &candidate in &candidates {
            let count = members.len() as u32;
            if self.votes[candidate.index()] == count {
                members.push(candidate);
                for other in engine.excluded_by(candidate) {
                    self.votes[other.index()] += u32::from(self.votes[other.index()] == count);
                }
            }
        }
        candidates.iter().for_each(|other| self.votes[other.index()] = 0);
        members
    }
}
