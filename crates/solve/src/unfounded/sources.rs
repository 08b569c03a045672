//! Unfounded sets on partial assignments, by source pointers (Simons, 2000; Gebser, Kaufmann and Schaub, 2012).
//!
//! An atom's *source* is a body that can still derive it from atoms that have sources, so sources form no cycle. They
//! stay valid when the solver backtracks, and need work only when one of their literals becomes false.
//!
//! Invariants between calls:
//! - An atom without a source is false or is in `todo`.
//! - A false atom may keep a source that became false no earlier than the atom did: backtracking frees the source
//!   before it frees the atom.

use std::rc::Rc;

use loopsat_program::Rows;
use loopsat_sat::{Lit, Propagator};
use loopsat_translate::Cycles;

use super::ExternalSupport;
use crate::trace::Observer;

const NO_SOURCE: u32 = u32::MAX;

/// What must be undone for one decision level: the lengths of `trail` and `reasons` before it.
struct Level {
    trail: usize,
    reasons: usize,
}

pub struct SourcePointers {
    cycles: Rc<Cycles>,
    observer: Observer,
    /// By literal: the bodies that may stop being a source when it is false, and the atoms that it stands for.
    bodies_of: Rows<u32>,
    atoms_of: Rows<u32>,

    /// By literal.
    is_false: Vec<bool>,
    /// The false literals in order. The first `processed` have taken their sources away.
    trail: Vec<Lit>,
    processed: usize,
    levels: Vec<Level>,

    source: Vec<u32>,
    /// By body: its inner bound, less the weight of its inner atoms that have sources.
    lacking: Vec<i64>,
    todo: Vec<u32>,
    is_todo: Vec<bool>,

    /// The unfounded set in hand, whose atoms are made false one by one, for the last of the `reasons`.
    unfounded: Vec<u32>,
    is_unfounded: Vec<bool>,
    external: ExternalSupport,
    reasons: Rows<Lit>,
    /// By propagated literal.
    reason_of: Vec<u32>,
    stack: Vec<u32>,
}

impl SourcePointers {
    pub fn new(cycles: Rc<Cycles>, observer: Observer) -> Self {
        let atoms = cycles.atoms.iter().zip(0..).map(|(atom, number)| (atom.lit.index(), number));
        let mut watches = Vec::new();
        for (number, body) in cycles.bodies.iter().enumerate() {
            let inner = cycles.inner[number].iter().map(|term| cycles.atoms[term.0 as usize].lit);
            let parts =
                inner.chain(cycles.outer[number].iter().map(|term| term.0)).filter(|_| body.is_weighted);
            watches.extend(parts.chain([body.lit]).map(|lit| (lit.index(), number as u32)));
        }
        let lits =
            (atoms.clone().chain(watches.iter().copied()).map(|(lit, _)| lit).max().unwrap_or(0) | 1) + 1;
        Self {
            bodies_of: Rows::group(lits, watches.iter().copied()),
            atoms_of: Rows::group(lits, atoms),
            is_false: vec![false; lits],
            trail: Vec::new(),
            processed: 0,
            levels: Vec::new(),
            source: vec![NO_SOURCE; cycles.atoms.len()],
            lacking: cycles.bodies.iter().map(|body| body.inner_bound).collect(),
            todo: (0..cycles.atoms.len() as u32).collect(),
            is_todo: vec![true; cycles.atoms.len()],
            unfounded: Vec::new(),
            is_unfounded: vec![false; cycles.atoms.len()],
            external: ExternalSupport::new(&cycles),
            reasons: Rows::default(),
            reason_of: vec![0; lits],
            stack: Vec::new(),
            cycles,
            observer,
        }
    }

    fn is_atom_false(&self, atom: u32) -> bool {
        self.is_false[self.cycles.atoms[atom as usize].lit.index()]
    }

    fn needs_source(&self, atom: u32) -> bool {
        self.source[atom as usize] == NO_SOURCE && !self.is_atom_false(atom)
    }

    fn push_todo(&mut self, atom: u32) {
        if !std::mem::replace(&mut self.is_todo[atom as usize], true) {
            self.todo.push(atom);
        }
    }

    fn can_be_source(&self, number: usize) -> bool {
        let body = &self.cycles.bodies[number];
        if self.lacking[number] > 0 || self.is_false[body.lit.index()] {
            return false;
        }
        !body.is_weighted || {
            let inner = self.cycles.inner[number].iter();
            let inner =
                inner.filter(|term| self.source[term.0 as usize] != NO_SOURCE && self.is_atom_false(term.0));
            let outer = self.cycles.outer[number].iter().filter(|term| self.is_false[term.0.index()]);
            inner.map(|term| term.1).chain(outer.map(|term| term.1)).sum::<i64>() <= -self.lacking[number]
        }
    }

    /// Takes the source from `atom` and from all atoms whose sources rest on it.
    fn remove_source(&mut self, cycles: &Cycles, atom: u32) {
        self.source[atom as usize] = NO_SOURCE;
        self.stack.push(atom);
        while let Some(atom) = self.stack.pop() {
            if !self.is_atom_false(atom) {
                self.push_todo(atom);
            }
            for &(body, weight) in &cycles.uses[atom as usize] {
                // Even a weight body with enough left must go: what is left may rest on its own head.
                let was_usable = self.lacking[body as usize] <= 0;
                self.lacking[body as usize] += weight;
                for &head in cycles.heads[body as usize].iter().take_while(|_| was_usable) {
                    if self.source[head as usize] == body {
                        self.source[head as usize] = NO_SOURCE;
                        self.stack.push(head);
                    }
                }
            }
        }
    }

    /// Makes `body` the source of its heads that have none, and so on for the bodies that this completes.
    fn spread_source(&mut self, cycles: &Cycles, body: u32) {
        self.stack.push(body);
        while let Some(body) = self.stack.pop() {
            for &head in &cycles.heads[body as usize] {
                if self.source[head as usize] != NO_SOURCE {
                    continue;
                }
                self.source[head as usize] = body;
                cycles.uses[head as usize]
                    .iter()
                    .for_each(|&(user, weight)| self.lacking[user as usize] -= weight);
                for &(user, _) in &cycles.uses[head as usize] {
                    let wants = || {
                        cycles.heads[user as usize]
                            .iter()
                            .any(|&head| self.source[head as usize] == NO_SOURCE)
                    };
                    if self.lacking[user as usize] <= 0 && wants() && self.can_be_source(user as usize) {
                        self.stack.push(user);
                    }
                }
            }
        }
    }

    fn remove_falsified_sources(&mut self, cycles: &Cycles) {
        while let Some(&lit) = self.trail.get(self.processed) {
            self.processed += 1;
            for i in 0..self.bodies_of[lit.index()].len() {
                let body = self.bodies_of[lit.index()][i];
                for &head in &cycles.heads[body as usize] {
                    if self.source[head as usize] == body && !self.is_atom_false(head) {
                        self.remove_source(cycles, head);
                    }
                }
            }
        }
    }

    /// Finds a source for `start`, or leaves in `unfounded` a set with it that has none.
    fn find_source(&mut self, cycles: &Cycles, start: u32) {
        let mut set = std::mem::take(&mut self.unfounded);
        set.push(start);
        self.is_unfounded[start as usize] = true;
        let mut next = 0;
        while next < set.len() && self.needs_source(start) {
            let atom = set[next];
            next += 1;
            let bodies = &cycles.supports[atom as usize];
            if !self.needs_source(atom) {
                continue;
            }
            if let Some(&body) = bodies.iter().find(|&&body| self.can_be_source(body as usize)) {
                self.spread_source(cycles, body);
                continue;
            }
            for &body in bodies {
                if self.is_false[cycles.bodies[body as usize].lit.index()] {
                    continue;
                }
                // One atom in the set is enough to block a conjunction, but it may yet get a source; so all go in.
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
        set.retain(|&atom| self.needs_source(start) && self.needs_source(atom));
        self.unfounded = set;
    }

    /// Stores the reason for the set in hand. A true atom goes last, so that its conflict comes first.
    fn explain_unfounded(&mut self, cycles: &Cycles) {
        self.external.find(cycles, &self.unfounded, |lit| self.is_false.get(lit.index()) == Some(&true));
        self.reasons.push(self.external.lits.iter().copied());
        self.observer.tell_of_loop(cycles, &self.unfounded, &self.external.bodies, true);
        let is_true = |&atom: &u32| self.is_false[(!cycles.atoms[atom as usize].lit).index()];
        if let Some(place) = self.unfounded.iter().position(is_true) {
            let last = self.unfounded.len() - 1;
            self.unfounded.swap(place, last);
        }
    }
}

impl Propagator for SourcePointers {
    fn observed(&self) -> Vec<usize> {
        let is_used =
            |lit: Lit| !self.bodies_of[lit.index()].is_empty() || !self.atoms_of[lit.index()].is_empty();
        (0..self.is_false.len() / 2)
            .filter(|&variable| [true, false].into_iter().any(|value| is_used(Lit::new(variable, value))))
            .collect()
    }

    fn assign(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.is_false[(!lit).index()], true) {
            self.trail.push(!lit);
        }
    }

    fn push_level(&mut self) {
        // Normally done already. The second invariant needs it done level by level.
        if self.processed < self.trail.len() {
            self.remove_falsified_sources(&self.cycles.clone());
        }
        self.levels.push(Level { trail: self.trail.len(), reasons: self.reasons.len() });
    }

    fn backtrack(&mut self, level: usize) {
        self.unfounded.clear();
        let Some(&Level { trail, reasons }) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.reasons.truncate(reasons);
        self.processed = self.processed.min(trail);
        while self.trail.len() > trail
            && let Some(lit) = self.trail.pop()
        {
            self.is_false[lit.index()] = false;
            for i in 0..self.atoms_of[lit.index()].len() {
                let atom = self.atoms_of[lit.index()][i];
                if self.source[atom as usize] == NO_SOURCE {
                    self.push_todo(atom);
                }
            }
        }
    }

    fn propagate(&mut self) -> Option<Lit> {
        let cycles = &*self.cycles.clone();
        loop {
            while let Some(atom) = self.unfounded.pop() {
                if !self.is_atom_false(atom) {
                    let lit = !cycles.atoms[atom as usize].lit;
                    self.reason_of[lit.index()] = self.reasons.len() as u32 - 1;
                    return Some(lit);
                }
            }
            self.remove_falsified_sources(cycles);
            // The atom stays in `todo` until it has a source or is false, since a conflict may come between.
            let &atom = self.todo.last()?;
            if !self.needs_source(atom) {
                self.todo.pop();
                self.is_todo[atom as usize] = false;
                continue;
            }
            self.find_source(cycles, atom);
            if !self.unfounded.is_empty() {
                self.explain_unfounded(cycles);
            }
        }
    }

    fn reason(&self, lit: Lit) -> &[Lit] {
        &self.reasons[self.reason_of[lit.index()] as usize]
    }
}
