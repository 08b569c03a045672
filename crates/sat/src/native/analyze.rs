//! Learning a clause from a conflict.
//!
//! The conflict is resolved up to the first unique implication point. Then the literals of each lower level are
//! replaced by the implication point of that level, if this brings in no new literal (Fleury and Biere, 2021), and
//! otherwise those that the others imply are dropped (Sörensson and Biere, 2009).

use super::Native;
use super::clauses::Rating;
use super::propagate::Conflict;
use super::trail::Reason;
use crate::{Lit, tuning};

/// It took part in the conflict.
const SEEN: u8 = 1;
/// It is in the clause, or follows from literals that are.
const IMPLIED: u8 = 2;
/// It does not follow from the clause.
const NEEDED: u8 = 4;
/// It is to be resolved on the way to the implication point of a lower level.
const PENDING: u8 = 8;

/// The literals that the clause has on one level.
#[derive(Clone, Copy)]
struct Block {
    count: u32,
    earliest: u32,
}

const NO_BLOCK: Block = Block { count: 0, earliest: u32::MAX };

/// Room for the work, which is blank between conflicts.
#[derive(Default)]
pub struct Analysis {
    /// By variable.
    marks: Vec<u8>,
    /// False literals whose variables have a mark. Those that are `SEEN` come first.
    marked: Vec<Lit>,
    /// By level.
    blocks: Vec<Block>,
    levels: Vec<u32>,
    /// By level: the last count of levels that met it.
    stamps: Vec<u64>,
    stamp: u64,
    /// The reasons in hand, one upon the other.
    stack: Vec<Lit>,
    /// Those on the trail of the literals of lower levels.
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
    /// Learns a clause, jumps back and asserts it. Returns its glue, or `None` if there is no model at all.
    pub(super) fn learn(&mut self, conflict: Conflict) -> Option<u16> {
        let mut work = std::mem::take(&mut self.analysis);
        let glue = self.learn_with(conflict, &mut work);
        work.clear();
        self.analysis = work;
        glue
    }

    fn learn_with(&mut self, conflict: Conflict, work: &mut Analysis) -> Option<u16> {
        work.stack.clear();
        self.explain_conflict(conflict, &mut work.stack);
        // The propagator may notice a conflict late.
        let level = work.stack.iter().map(|&lit| self.trail.info(lit).level).max().filter(|&of| of > 0)?;
        self.backtrack(level as usize);
        if work.blocks.len() <= level as usize {
            work.blocks.resize(level as usize + 1, NO_BLOCK);
            work.stamps.resize(level as usize + 1, 0);
        }
        self.note_use(conflict.1, work);
        let asserted = self.resolve(level, work);
        let seen = work.marked.len();
        let glue = u16::try_from(work.levels.len()).unwrap_or(u16::MAX).max(1);
        self.shorten(work);
        work.clause.insert(0, asserted);
        self.bump(seen, work);
        self.exchange.iter().for_each(|exchange| exchange.export(&work.clause, glue));

        self.backtrack(work.clause.get(1).map_or(0, |&lit| self.trail.info(lit).level as usize));
        let reason = self.add_learnt(&work.clause, Rating::learnt(glue));
        self.trail.assign(asserted, reason);
        Some(glue)
    }

    /// Learns a clause that implies its first literal, and whose second is the latest of the others. Returns the reason.
    pub(super) fn add_learnt(&mut self, lits: &[Lit], rating: Rating) -> Reason {
        self.first_learnt = self.first_learnt.min(self.clauses.end());
        self.reductions.new_clauses += 1;
        self.clauses.add_reason(lits, rating)
    }

    /// Resolves the conflict on the stack. Returns the one literal of `level`, and notes the positions of the others.
    fn resolve(&mut self, level: u32, work: &mut Analysis) -> Lit {
        let (mut open, mut position, mut shared) = (0, self.trail.lits.len(), Reason::None);
        loop {
            self.ticks += 1 + work.stack.len() as u64 / 4;
            while let Some(lit) = work.stack.pop() {
                if work.has(lit, SEEN) {
                    continue;
                }
                let info = self.trail.info(lit);
                if info.level == level {
                    work.mark(lit, SEEN);
                    open += 1;
                } else if info.level > 0 {
                    work.mark(lit, SEEN | IMPLIED);
                    work.positions.push(info.position);
                    let block = &mut work.blocks[info.level as usize];
                    if block.count == 0 {
                        work.levels.push(info.level);
                    }
                    *block = Block { count: block.count + 1, earliest: block.earliest.min(info.position) };
                }
            }
            position -= 1;
            while !work.has(self.trail.lits[position], SEEN) {
                position -= 1;
            }
            let lit = self.trail.lits[position];
            open -= 1;
            if open == 0 {
                return !lit;
            }
            let reason = self.trail.info(lit).reason;
            self.note_use(reason, work);
            // The atoms of an unfounded set share one reason, which may be long.
            if !matches!(reason, Reason::Propagator(_)) || reason != std::mem::replace(&mut shared, reason) {
                self.explain(lit, reason, &mut work.stack);
            }
        }
    }

    /// Rates a learnt clause anew.
    #[inline]
    fn note_use(&mut self, reason: Reason, work: &mut Analysis) {
        let Reason::Clause(clause) = reason else { return };
        let rating = self.clauses.rating(clause);
        if rating.glue <= 1 {
            return;
        }
        work.stamp += 1;
        let mut levels = 0;
        for &lit in self.clauses.lits(clause) {
            let stamp = &mut work.stamps[self.trail.info(lit).level as usize];
            levels += u32::from(std::mem::replace(stamp, work.stamp) != work.stamp);
            if levels > u32::from(rating.glue) {
                break;
            }
        }
        let glue = (levels - 1).clamp(1, rating.glue.into()) as u16;
        self.clauses.rate(clause, Rating { glue, lifetime: Rating::learnt(glue).lifetime, ..rating });
    }

    /// Leaves the literals in descending order of their levels.
    fn shorten(&mut self, work: &mut Analysis) {
        let mut clause = std::mem::take(&mut work.clause);
        work.positions.sort_unstable();
        clause.clear();
        clause.extend(work.positions.drain(..).rev().map(|position| !self.trail.lits[position as usize]));
        let (mut read, mut kept) = (0, 0);
        while let Some(&first) = clause.get(read) {
            let block = read..read + work.blocks[self.trail.info(first).level as usize].count as usize;
            read = block.end;
            if let Some(point) = self.implication_point(&clause[block.clone()], work) {
                clause[kept] = point;
                kept += 1;
                continue;
            }
            for lit in block {
                if !self.follows(clause[lit], 0, work) {
                    clause[kept] = clause[lit];
                    kept += 1;
                }
            }
        }
        clause.truncate(kept);
        work.clause = clause;
    }

    /// One literal that can stand for the literals of a level, of which the latest is first.
    fn implication_point(&mut self, block: &[Lit], work: &mut Analysis) -> Option<Lit> {
        if block.len() == 1 {
            return Some(block[0]);
        }
        let info = self.trail.info(block[0]);
        block.iter().for_each(|&lit| work.mark(lit, PENDING));
        let (mut open, mut position) = (block.len(), info.position as usize + 1);
        loop {
            position -= 1;
            while !work.has(self.trail.lits[position], PENDING) {
                position -= 1;
            }
            let lit = self.trail.lits[position];
            open -= 1;
            if open == 0 {
                return Some(!lit);
            }
            self.explain(lit, self.trail.info(lit).reason, &mut work.stack);
            self.ticks += 1;
            while let Some(other) = work.stack.pop() {
                if self.trail.info(other).level == info.level {
                    open += usize::from(!work.has(other, PENDING));
                    work.mark(other, PENDING);
                } else if !self.is_implied(other, 1, work) {
                    work.stack.clear();
                    return None;
                }
            }
        }
    }

    /// Whether a false literal is false whenever those of the clause are.
    #[inline]
    fn is_implied(&mut self, lit: Lit, depth: usize, work: &mut Analysis) -> bool {
        if work.has(lit, IMPLIED | NEEDED) {
            return work.has(lit, IMPLIED);
        }
        self.trail.info(lit).level == 0 || {
            let follows = self.follows(lit, depth, work);
            work.mark(lit, if follows { IMPLIED } else { NEEDED });
            follows
        }
    }

    /// Whether that holds of all literals of its reason.
    fn follows(&mut self, lit: Lit, depth: usize, work: &mut Analysis) -> bool {
        let info = self.trail.info(lit);
        if info.position <= work.blocks[info.level as usize].earliest
            || depth == tuning::MINIMISATION_MAX_DEPTH
        {
            return false;
        }
        match info.reason {
            Reason::None => false,
            Reason::Binary(other) => self.is_implied(other, depth + 1, work),
            reason => {
                self.ticks += 1;
                let start = work.stack.len();
                self.explain(!lit, reason, &mut work.stack);
                let follows =
                    (start..work.stack.len()).all(|i| self.is_implied(work.stack[i], depth + 1, work));
                work.stack.truncate(start);
                follows
            }
        }
    }

    /// Moves the first `seen` of the marked variables forward in the order of decisions.
    fn bump(&mut self, seen: usize, work: &mut Analysis) {
        work.marked[..seen].iter().for_each(|lit| self.vsids.bump(lit.variable()));
        self.ticks += seen as u64 / 2;
        if self.mode.bumps_reasons {
            for i in 1..work.clause.len() {
                let lit = work.clause[i];
                self.explain(!lit, self.trail.info(lit).reason, &mut work.stack);
                if work.stack.len() > tuning::MAX_BUMPED_REASON_LENGTH {
                    work.stack.clear();
                }
                while let Some(other) = work.stack.pop() {
                    if !work.has(other, SEEN) {
                        work.mark(other, SEEN);
                        self.vsids.bump(other.variable());
                    }
                }
            }
        }
        self.vsids.decay(self.mode.decay);
    }

    /// The negations of the decisions that make `lits` false.
    pub(super) fn decisions_behind(&mut self, lits: &[Lit]) -> impl Iterator<Item = Lit> + use<> {
        let mut work = std::mem::take(&mut self.analysis);
        let (mut found, mut next) = (Vec::new(), 0);
        work.stack.clear();
        lits.iter().for_each(|&lit| work.mark(lit, SEEN));
        while let Some(&lit) = work.marked.get(next) {
            next += 1;
            let info = self.trail.info(lit);
            match info.reason {
                _ if info.level == 0 => {}
                Reason::None => found.push(lit),
                reason => self.explain(!lit, reason, &mut work.stack),
            }
            while let Some(other) = work.stack.pop() {
                work.mark(other, SEEN);
            }
        }
        self.ticks += next as u64;
        work.clear();
        self.analysis = work;
        found.into_iter()
    }
}
