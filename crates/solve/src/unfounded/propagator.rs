//! The unfounded-set propagator, which works on partial assignments as clasp's does (Gebser, Kaufmann and Schaub, 2012).
//!
//! It keeps [`Sources`] in step with the engine's trail. The atoms of an unfounded set are made false one by one, and the
//! set's loop formula is the reason for each.

use std::sync::Arc;

use loopsat_program::Rows;
use loopsat_sat::{Lit, Propagator};
use loopsat_translate::Cycles;

use super::external::ExternalSupport;
use super::sources::Sources;
use crate::trace::Events;

/// What must be undone for one decision level: the lengths of `trail` and `reasons` before it.
struct Level {
    trail: usize,
    reasons: usize,
}

pub struct SourcePointers {
    cycles: Arc<Cycles>,
    events: Events,
    sources: Sources,
    /// By literal: the bodies that may stop being a source when it is false, and the atoms that it stands for.
    bodies_of: Rows<u32>,
    atoms_of: Rows<u32>,

    /// The false literals in order. The first `processed` have taken their sources away.
    trail: Vec<Lit>,
    processed: usize,
    levels: Vec<Level>,

    /// The current unfounded set, whose atoms are made false one by one, for the last of the `reasons`.
    unfounded: Vec<u32>,
    external: ExternalSupport,
    reasons: Rows<Lit>,
}

impl SourcePointers {
    pub fn new(cycles: Arc<Cycles>, events: Events) -> Self {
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
            sources: Sources::new(&cycles, lits),
            bodies_of: Rows::group(lits, watches.iter().copied()),
            atoms_of: Rows::group(lits, atoms),
            trail: Vec::new(),
            processed: 0,
            levels: Vec::new(),
            unfounded: Vec::new(),
            external: ExternalSupport::new(&cycles),
            reasons: Rows::default(),
            cycles,
            events,
        }
    }

    fn is_relevant(&self, lit: Lit) -> bool {
        !self.bodies_of[lit.index()].is_empty() || !self.atoms_of[lit.index()].is_empty()
    }

    fn withdraw_falsified(&mut self) {
        for lit in &self.trail[self.processed..] {
            self.bodies_of[lit.index()].iter().for_each(|&body| self.sources.withdraw(&self.cycles, body));
        }
        self.sources.work += (self.trail.len() - self.processed) as u64;
        self.processed = self.trail.len();
    }

    /// Stores the reason for the current set. A true atom goes last, so that its conflict comes first.
    fn explain_unfounded(&mut self) {
        let (cycles, is_false) = (&*self.cycles, &self.sources.is_false);
        self.external.find(cycles, &self.unfounded, |lit| is_false.get(lit.index()) == Some(&true));
        self.reasons.push(self.external.lits.iter().copied());
        self.events.tell_of_loop(cycles, &self.unfounded, &self.external.bodies, true);
        let is_true = |&atom: &u32| is_false[(!cycles.atoms[atom as usize].lit).index()];
        if let Some(place) = self.unfounded.iter().position(is_true) {
            let last = self.unfounded.len() - 1;
            self.unfounded.swap(place, last);
        }
        self.sources.work += 4 * self.unfounded.len() as u64;
    }
}

impl Propagator for SourcePointers {
    fn observed(&self) -> Vec<usize> {
        let is_observed =
            |&variable: &usize| [true, false].iter().any(|&of| self.is_relevant(Lit::new(variable, of)));
        (0..self.atoms_of.len() / 2).filter(is_observed).collect()
    }

    fn assign(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.sources.is_false[(!lit).index()], true) {
            self.trail.push(!lit);
        }
    }

    fn push_level(&mut self) {
        // This has usually been done already. The second invariant of the sources requires it before each new level.
        self.withdraw_falsified();
        self.levels.push(Level { trail: self.trail.len(), reasons: self.reasons.len() });
    }

    fn backtrack(&mut self, level: usize) {
        self.unfounded.clear();
        let Some(&Level { trail, reasons }) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.reasons.truncate(reasons);
        self.processed = self.processed.min(trail);
        for lit in self.trail.drain(trail..).rev() {
            self.sources.is_false[lit.index()] = false;
            self.atoms_of[lit.index()].iter().for_each(|&atom| self.sources.review(atom));
        }
    }

    fn propagate(&mut self) -> Option<(Lit, u32)> {
        loop {
            while let Some(atom) = self.unfounded.pop() {
                if !self.sources.is_atom_false(atom) {
                    return Some((!self.cycles.atoms[atom as usize].lit, self.reasons.len() as u32 - 1));
                }
            }
            self.withdraw_falsified();
            self.sources.find_unfounded(&self.cycles, &mut self.unfounded);
            if self.unfounded.is_empty() {
                return None;
            }
            self.explain_unfounded();
        }
    }

    fn reason(&self, number: u32) -> &[Lit] {
        &self.reasons[number as usize]
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.sources.work)
    }
}
