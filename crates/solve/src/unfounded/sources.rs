//! Unfounded-set detection by source pointers (Simons, 2000; Gebser, Kaufmann and Schaub, 2012).
//!
//! An atom's *source* is a body that can still derive it from atoms that got their sources earlier, so sources form no
//! cycle. They stay valid when the solver backtracks, and need work only when one of their literals becomes false.
//!
//! Invariants between calls:
//! - An atom without a source is false or is in `todo`.
//! - A false atom may keep a source that became false no earlier than the atom did: backtracking frees the source
//!   before it frees the atom.

use loopsat_sat::Lit;
use loopsat_translate::{Cycles, CyclicAtom, CyclicBody};

const NO_SOURCE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct AtomState {
    lit: Lit,
    source: u32,
    /// The time at which it last got a source after having none.
    timestamp: u64,
}

#[derive(Clone, Copy)]
struct BodyState {
    lit: Lit,
    is_weighted: bool,
    /// Its inner bound, less the weight of its inner atoms that have sources.
    missing: i64,
}

pub struct Sources {
    /// By literal: whether it is false.
    pub is_false: Vec<bool>,
    /// An estimate of the memory accesses so far.
    pub work: u64,
    atoms: Vec<AtomState>,
    bodies: Vec<BodyState>,
    clock: u64,
    todo: Vec<u32>,
    is_todo: Vec<bool>,
    is_unfounded: Vec<bool>,
    queue: Vec<u32>,
}

impl Sources {
    /// No atom has a source yet. The literals of `cycles` are below `lits`.
    pub fn new(cycles: &Cycles, lits: usize) -> Self {
        let atom = |atom: &CyclicAtom| AtomState { lit: atom.lit, source: NO_SOURCE, timestamp: 0 };
        let body =
            |of: &CyclicBody| BodyState { lit: of.lit, is_weighted: of.is_weighted, missing: of.inner_bound };
        Self {
            is_false: vec![false; lits],
            work: 0,
            atoms: cycles.atoms.iter().map(atom).collect(),
            bodies: cycles.bodies.iter().map(body).collect(),
            clock: 0,
            todo: (0..cycles.atoms.len() as u32).collect(),
            is_todo: vec![true; cycles.atoms.len()],
            is_unfounded: vec![false; cycles.atoms.len()],
            queue: Vec::new(),
        }
    }

    #[inline]
    pub fn is_atom_false(&self, atom: u32) -> bool {
        self.is_false[self.atoms[atom as usize].lit.index()]
    }

    #[inline]
    fn has_source(&self, atom: u32) -> bool {
        self.atoms[atom as usize].source != NO_SOURCE
    }

    #[inline]
    fn needs_source(&self, atom: u32) -> bool {
        !self.has_source(atom) && !self.is_atom_false(atom)
    }

    /// Queues `atom`, which is not false, if it has no source.
    #[inline]
    pub fn review(&mut self, atom: u32) {
        if !self.has_source(atom) && !std::mem::replace(&mut self.is_todo[atom as usize], true) {
            self.todo.push(atom);
        }
    }

    #[inline]
    fn can_be_source(&self, cycles: &Cycles, number: u32) -> bool {
        let body = self.bodies[number as usize];
        body.missing <= 0
            && !self.is_false[body.lit.index()]
            && (!body.is_weighted || self.has_weight(cycles, number))
    }

    fn has_weight(&self, cycles: &Cycles, body: u32) -> bool {
        let inner = cycles.inner[body as usize].iter();
        let inner = inner.filter(|term| self.has_source(term.0) && self.is_atom_false(term.0));
        let outer = cycles.outer[body as usize].iter().filter(|term| self.is_false[term.0.index()]);
        let lost = inner.map(|term| term.1).chain(outer.map(|term| term.1)).sum::<i64>();
        lost <= -self.bodies[body as usize].missing
    }

    /// Takes its source from `atom`. If a conjunction of atoms with older sources can replace it, the atoms that depend
    /// on it keep their sources.
    #[inline]
    fn replace_source(&mut self, cycles: &Cycles, atom: u32) {
        let AtomState { timestamp, source, .. } = self.atoms[atom as usize];
        let is_older =
            |term: &(u32, i64)| self.has_source(term.0) && self.atoms[term.0 as usize].timestamp < timestamp;
        let can_stand_in = |&&number: &&u32| {
            let body = self.bodies[number as usize];
            body.missing <= 0
                && !self.is_false[body.lit.index()]
                && !body.is_weighted
                && number != source
                && cycles.inner[number as usize].iter().all(is_older)
        };
        let bodies = &cycles.supports[atom as usize];
        let other = bodies.iter().find(can_stand_in);
        self.work += 2 + bodies.len() as u64 / 2;
        self.atoms[atom as usize].source = other.copied().unwrap_or(NO_SOURCE);
        self.queue.extend(other.is_none().then_some(atom));
    }

    /// A literal of `body` has become false. Its heads lose it as their source, and so on for the atoms that
    /// depend on them.
    #[inline]
    pub fn withdraw(&mut self, cycles: &Cycles, body: u32) {
        for &head in &cycles.heads[body as usize] {
            if self.atoms[head as usize].source == body && !self.is_atom_false(head) {
                self.replace_source(cycles, head);
            }
        }
        while let Some(atom) = self.queue.pop() {
            if !self.is_atom_false(atom) {
                self.review(atom);
            }
            self.work += 2 * cycles.uses[atom as usize].len() as u64;
            for &(body, weight) in &cycles.uses[atom as usize] {
                // Even a weight body that has enough weight left stops being a source, because that weight may depend
                // on its own head.
                let missing = &mut self.bodies[body as usize].missing;
                *missing += weight;
                if *missing <= weight {
                    for &head in &cycles.heads[body as usize] {
                        if self.atoms[head as usize].source == body {
                            self.replace_source(cycles, head);
                        }
                    }
                }
            }
        }
    }

    /// Makes `body` the source of its heads that have none, and so on for the bodies that this completes. Breadth
    /// first keeps the chains short.
    fn spread(&mut self, cycles: &Cycles, body: u32) {
        self.queue.push(body);
        let mut next = 0;
        while let Some(&body) = self.queue.get(next) {
            next += 1;
            for &head in &cycles.heads[body as usize] {
                if self.has_source(head) {
                    continue;
                }
                self.clock += 1;
                let atom = &mut self.atoms[head as usize];
                (atom.source, atom.timestamp) = (body, self.clock);
                for &(user, weight) in &cycles.uses[head as usize] {
                    let state = &mut self.bodies[user as usize];
                    state.missing -= weight;
                    let wants = |sources: &Self| {
                        cycles.heads[user as usize].iter().any(|&of| !sources.has_source(of))
                    };
                    if (!state.is_weighted || wants(self)) && self.can_be_source(cycles, user) {
                        self.queue.push(user);
                    }
                }
            }
        }
        self.queue.clear();
    }

    /// Finds sources until each atom that needs one has one, or else fills the empty `set` with some that cannot.
    pub fn find_unfounded(&mut self, cycles: &Cycles, set: &mut Vec<u32>) {
        // An atom stays in `todo` until it has a source or is false, since a conflict may come between.
        while let Some(&atom) = self.todo.last().filter(|_| set.is_empty()) {
            if self.needs_source(atom) {
                self.find_source(cycles, atom, set);
            } else {
                self.todo.pop();
                self.is_todo[atom as usize] = false;
            }
        }
    }

    /// Finds a source for `start`, or leaves in `set` some atoms with it that have none.
    fn find_source(&mut self, cycles: &Cycles, start: u32, set: &mut Vec<u32>) {
        set.push(start);
        self.is_unfounded[start as usize] = true;
        let mut next = 0;
        while next < set.len() && !self.has_source(start) {
            let atom = set[next];
            next += 1;
            if self.has_source(atom) {
                continue;
            }
            let bodies = &cycles.supports[atom as usize];
            self.work += 2 + bodies.len() as u64;
            if let Some(&body) = bodies.iter().find(|&&body| self.can_be_source(cycles, body)) {
                self.spread(cycles, body);
                continue;
            }
            for &body in bodies {
                let state = self.bodies[body as usize];
                if self.is_false[state.lit.index()] {
                    continue;
                }
                // One atom in the set is enough to block a conjunction, but it may still get a source. So all are added.
                for &(inner, _) in &cycles.inner[body as usize] {
                    if self.needs_source(inner)
                        && !std::mem::replace(&mut self.is_unfounded[inner as usize], true)
                    {
                        set.push(inner);
                    }
                }
            }
        }
        set.iter().for_each(|&atom| self.is_unfounded[atom as usize] = false);
        set.retain(|&atom| !self.has_source(start) && !self.has_source(atom));
    }
}
