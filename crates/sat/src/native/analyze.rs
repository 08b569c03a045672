//! Conflict analysis: learning a clause from a conflict.
//!
//! The violated clause is resolved with the reasons of its literals, latest first, until one literal of the conflict
//! level is left. That literal is the first unique implication point (UIP). After a backjump the learnt clause is
//! unit, and implies the negation of the UIP (Zhang, Madigan, Moskewicz and Malik, 2001).
//!
//! Two techniques then shorten the clause. *Shrinking* replaces the literals of a lower level by the UIP of that
//! level, if this brings in no new literal (Fleury and Biere, 2021). Where that fails, *minimisation* drops the
//! literals that the others imply (Sörensson and Biere, 2009).

use super::Native;
use super::clauses::Rating;
use super::propagate::Conflict;
use super::trail::Reason;
use crate::{Lit, tuning};

/// Marks a variable that took part in the conflict.
const SEEN: u8 = 1;
/// Marks a literal that is in the learnt clause, or is false whenever those of the clause are.
const IMPLIED: u8 = 2;
/// Marks a literal that minimisation has failed to derive from the clause.
const NOT_IMPLIED: u8 = 4;
/// Marks a literal that shrinking resolves on its way to the UIP of a lower level.
const PENDING: u8 = 8;

/// The literals that the learnt clause has on one level: their number, and the earliest position on the trail.
#[derive(Clone, Copy)]
struct Block {
    count: u32,
    earliest: u32,
}

const NO_BLOCK: Block = Block { count: 0, earliest: u32::MAX };

/// The buffers of the analysis. Marks and blocks are cleared after each conflict.
#[derive(Default)]
pub struct Analysis {
    /// The marks of each variable.
    marks: Vec<u8>,
    /// The false literals whose variables have a mark. Those that are `SEEN` come first.
    marked: Vec<Lit>,
    /// The block of each level.
    blocks: Vec<Block>,
    /// The levels whose blocks are not empty.
    levels: Vec<u32>,
    /// For each level, the value of `stamp` when a glue computation last met it.
    stamps: Vec<u64>,
    stamp: u64,
    /// The literals of the reasons that are being processed.
    stack: Vec<Lit>,
    /// The trail positions of the clause's literals that are below the conflict level.
    positions: Vec<u32>,
    clause: Vec<Lit>,
}

impl Analysis {
    pub fn reserve(&mut self, variables: usize) {
        self.marks.resize(variables, 0);
    }

    fn mark(&mut self, lit: Lit, mark: u8) {
        let marks = &mut self.marks[lit.variable()];
        if *marks == 0 {
            self.marked.push(lit);
        }
        *marks |= mark;
    }

    fn has(&self, lit: Lit, mark: u8) -> bool {
        self.marks[lit.variable()] & mark != 0
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|lit| self.marks[lit.variable()] = 0);
        self.levels.drain(..).for_each(|level| self.blocks[level as usize] = NO_BLOCK);
    }
}

impl Native {
    /// Learns a clause, backjumps and assigns its first literal. Returns its glue, or `None` for a conflict on level
    /// 0.
    pub(super) fn learn(&mut self, conflict: Conflict) -> Option<u16> {
        let mut analysis = std::mem::take(&mut self.analysis);
        let glue = self.learn_with(conflict, &mut analysis);
        analysis.clear();
        self.analysis = analysis;
        glue
    }

    fn learn_with(&mut self, conflict: Conflict, analysis: &mut Analysis) -> Option<u16> {
        analysis.stack.clear();
        self.explain_conflict(conflict, &mut analysis.stack);
        // A propagator may notice a conflict late, so the conflict level can be below the current one.
        let level =
            analysis.stack.iter().map(|&lit| self.trail.info(lit).level).max().filter(|&of| of > 0)?;
        self.backtrack(level as usize);
        if analysis.blocks.len() <= level as usize {
            analysis.blocks.resize(level as usize + 1, NO_BLOCK);
            analysis.stamps.resize(level as usize + 1, 0);
        }
        self.update_rating(conflict.1, analysis);
        let asserted = self.resolve(level, analysis);
        let seen = analysis.marked.len();
        let glue = u16::try_from(analysis.levels.len()).unwrap_or(u16::MAX).max(1);
        self.shorten(analysis);
        analysis.clause.insert(0, asserted);
        self.bump(seen, analysis);
        if let Some(exchange) =
            self.exchange.as_ref().filter(|_| self.theories.is_shareable(&analysis.clause))
        {
            exchange.export(&analysis.clause, glue);
        }

        self.backtrack(analysis.clause.get(1).map_or(0, |&lit| self.trail.info(lit).level as usize));
        let reason = self.add_learnt(&analysis.clause, Rating::learnt(glue));
        self.trail.assign(asserted, reason);
        Some(glue)
    }

    /// Stores a learnt clause whose first two literals are the ones to watch, and returns it as a reason for the
    /// first.
    pub(super) fn add_learnt(&mut self, lits: &[Lit], rating: Rating) -> Reason {
        self.first_learnt = self.first_learnt.min(self.clauses.end());
        self.reductions.new_clauses += 1;
        self.clauses.add_reason(lits, rating)
    }

    /// Resolves the conflict on the stack. Returns the negation of the first UIP, and records the positions of the
    /// literals of lower levels.
    fn resolve(&mut self, level: u32, analysis: &mut Analysis) -> Lit {
        let (mut unresolved, mut position, mut last_propagator_reason) =
            (0, self.trail.lits.len(), Reason::None);
        loop {
            self.ticks += 1 + analysis.stack.len() as u64 / 4;
            while let Some(lit) = analysis.stack.pop() {
                if analysis.has(lit, SEEN) {
                    continue;
                }
                let info = self.trail.info(lit);
                if info.level == level {
                    analysis.mark(lit, SEEN);
                    unresolved += 1;
                } else if info.level > 0 {
                    analysis.mark(lit, SEEN | IMPLIED);
                    analysis.positions.push(info.position);
                    let block = &mut analysis.blocks[info.level as usize];
                    if block.count == 0 {
                        analysis.levels.push(info.level);
                    }
                    *block = Block { count: block.count + 1, earliest: block.earliest.min(info.position) };
                }
            }
            position -= 1;
            while !analysis.has(self.trail.lits[position], SEEN) {
                position -= 1;
            }
            let lit = self.trail.lits[position];
            unresolved -= 1;
            if unresolved == 0 {
                return !lit;
            }
            let reason = self.trail.info(lit).reason;
            self.update_rating(reason, analysis);
            // The atoms of an unfounded set share one reason, which may be long.
            if !matches!(reason, Reason::Propagator(_))
                || reason != std::mem::replace(&mut last_propagator_reason, reason)
            {
                self.explain(lit, reason, &mut analysis.stack);
            }
        }
    }

    /// Renews the lifetime of a learnt clause that takes part in the conflict, and lowers its glue if that has
    /// improved.
    #[inline]
    fn update_rating(&mut self, reason: Reason, analysis: &mut Analysis) {
        let Reason::Clause(clause) = reason else { return };
        let rating = self.clauses.rating(clause);
        if rating.glue <= 1 {
            return;
        }
        analysis.stamp += 1;
        let mut levels = 0;
        for &lit in self.clauses.lits(clause) {
            let stamp = &mut analysis.stamps[self.trail.info(lit).level as usize];
            levels += u32::from(std::mem::replace(stamp, analysis.stamp) != analysis.stamp);
            if levels > u32::from(rating.glue) {
                break;
            }
        }
        let glue = (levels - 1).clamp(1, rating.glue.into()) as u16;
        self.clauses.rate(clause, Rating { glue, lifetime: Rating::learnt(glue).lifetime, ..rating });
    }

    /// Builds the clause from the recorded positions, shrunk and minimised, in descending order of levels.
    fn shorten(&mut self, analysis: &mut Analysis) {
        let mut clause = std::mem::take(&mut analysis.clause);
        analysis.positions.sort_unstable();
        clause.clear();
        clause.extend(analysis.positions.drain(..).rev().map(|position| !self.trail.lits[position as usize]));
        let (mut read, mut kept) = (0, 0);
        while let Some(&first) = clause.get(read) {
            let block = read..read + analysis.blocks[self.trail.info(first).level as usize].count as usize;
            read = block.end;
            if let Some(uip) = self.shrink_block(&clause[block.clone()], analysis) {
                clause[kept] = uip;
                kept += 1;
                continue;
            }
            for lit in block {
                if !self.is_reason_implied(clause[lit], 0, analysis) {
                    clause[kept] = clause[lit];
                    kept += 1;
                }
            }
        }
        clause.truncate(kept);
        analysis.clause = clause;
    }

    /// Returns the one literal that can replace the `block` of a level, if there is one. The block starts with its
    /// latest literal.
    fn shrink_block(&mut self, block: &[Lit], analysis: &mut Analysis) -> Option<Lit> {
        if block.len() == 1 {
            return Some(block[0]);
        }
        let info = self.trail.info(block[0]);
        block.iter().for_each(|&lit| analysis.mark(lit, PENDING));
        let (mut unresolved, mut position) = (block.len(), info.position as usize + 1);
        loop {
            position -= 1;
            while !analysis.has(self.trail.lits[position], PENDING) {
                position -= 1;
            }
            let lit = self.trail.lits[position];
            unresolved -= 1;
            if unresolved == 0 {
                return Some(!lit);
            }
            self.explain(lit, self.trail.info(lit).reason, &mut analysis.stack);
            self.ticks += 1;
            while let Some(other) = analysis.stack.pop() {
                if self.trail.info(other).level == info.level {
                    unresolved += usize::from(!analysis.has(other, PENDING));
                    analysis.mark(other, PENDING);
                } else if !self.is_implied(other, 1, analysis) {
                    analysis.stack.clear();
                    return None;
                }
            }
        }
    }

    /// Whether a false literal is false whenever those of the clause are.
    #[inline]
    fn is_implied(&mut self, lit: Lit, depth: usize, analysis: &mut Analysis) -> bool {
        if analysis.has(lit, IMPLIED | NOT_IMPLIED) {
            return analysis.has(lit, IMPLIED);
        }
        self.trail.info(lit).level == 0 || {
            let is_implied = self.is_reason_implied(lit, depth, analysis);
            analysis.mark(lit, if is_implied { IMPLIED } else { NOT_IMPLIED });
            is_implied
        }
    }

    /// Whether all literals in the reason of `lit` are [implied](Self::is_implied).
    fn is_reason_implied(&mut self, lit: Lit, depth: usize, analysis: &mut Analysis) -> bool {
        let info = self.trail.info(lit);
        if info.position <= analysis.blocks[info.level as usize].earliest
            || depth == tuning::MINIMISATION_MAX_DEPTH
        {
            return false;
        }
        match info.reason {
            Reason::None => false,
            Reason::Binary(other) => self.is_implied(other, depth + 1, analysis),
            reason => {
                self.ticks += 1;
                let start = analysis.stack.len();
                self.explain(!lit, reason, &mut analysis.stack);
                let is_implied = (start..analysis.stack.len())
                    .all(|i| self.is_implied(analysis.stack[i], depth + 1, analysis));
                analysis.stack.truncate(start);
                is_implied
            }
        }
    }

    /// Raises the activities of the first `seen` marked variables, which took part in the conflict.
    fn bump(&mut self, seen: usize, analysis: &mut Analysis) {
        analysis.marked[..seen].iter().for_each(|lit| self.vsids.bump(lit.variable()));
        self.ticks += seen as u64 / 2;
        if self.mode.bumps_reasons {
            for i in 1..analysis.clause.len() {
                let lit = analysis.clause[i];
                self.explain(!lit, self.trail.info(lit).reason, &mut analysis.stack);
                if analysis.stack.len() > tuning::MAX_BUMPED_REASON_LENGTH {
                    analysis.stack.clear();
                }
                while let Some(other) = analysis.stack.pop() {
                    if !analysis.has(other, SEEN) {
                        analysis.mark(other, SEEN);
                        self.vsids.bump(other.variable());
                    }
                }
            }
        }
        self.vsids.decay(self.mode.decay);
    }

    /// Returns the negations of the decisions that imply that all `lits` are false.
    pub(super) fn decisions_behind(&mut self, lits: &[Lit]) -> impl Iterator<Item = Lit> + use<> {
        let mut analysis = std::mem::take(&mut self.analysis);
        let (mut found, mut next) = (Vec::new(), 0);
        analysis.stack.clear();
        lits.iter().for_each(|&lit| analysis.mark(lit, SEEN));
        while let Some(&lit) = analysis.marked.get(next) {
            next += 1;
            let info = self.trail.info(lit);
            match info.reason {
                _ if info.level == 0 => {}
                Reason::None => found.push(lit),
                reason => self.explain(!lit, reason, &mut analysis.stack),
            }
            while let Some(other) = analysis.stack.pop() {
                analysis.mark(other, SEEN);
            }
        }
        self.ticks += next as u64;
        analysis.clear();
        self.analysis = analysis;
        found.into_iter()
    }
}
