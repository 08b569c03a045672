//! The clause database.
//!
//! Clauses of three or more literals are stored one after the other in one array, and are named by their offsets. A
//! binary clause exists only as its two watches.

use super::trail::Reason;
use super::watches::{Watch, Watches};
use crate::{Lit, tuning};

/// The number of words before the literals of a clause. They hold its length, its [`Rating`], and the index where the
/// last search for a watch ended.
pub const HEADER: usize = 3;

/// What reduction and vivification need to know about a clause.
#[derive(Clone, Copy)]
pub struct Rating {
    /// The fewest decision levels that its literals were seen on, or 0 for a permanent clause.
    pub glue: u16,
    /// The number of reductions that it will still survive, because it took part in a conflict.
    pub lifetime: u8,
    pub is_garbage: bool,
    pub is_vivified: bool,
}

impl Rating {
    pub const PERMANENT: Rating = Rating { glue: 0, lifetime: 0, is_garbage: false, is_vivified: false };

    /// The rating of a learnt clause that has just been used.
    #[inline]
    pub fn learnt(glue: u16) -> Self {
        let lifetime =
            if glue <= tuning::TIER_2_GLUE { tuning::TIER_2_LIFETIME } else { tuning::TIER_3_LIFETIME };
        Self { glue, lifetime, ..Self::PERMANENT }
    }

    pub fn is_permanent(self) -> bool {
        self.glue == 0
    }
}

#[derive(Default)]
pub struct Clauses {
    /// The headers and literals. Header words are numbers stored as `Lit`. The first two literals of a clause are
    /// watched.
    pub words: Vec<Lit>,
    pub watches: Watches,
}

impl Clauses {
    pub fn end(&self) -> u32 {
        self.words.len() as u32
    }

    /// The offset of the clause after `clause`.
    pub fn after(&self, clause: u32) -> u32 {
        clause + (HEADER + self.words[clause as usize].index()) as u32
    }

    /// The offsets of the clauses from `first` on.
    pub fn from(&self, first: u32) -> impl Iterator<Item = u32> {
        let within = |clause: u32| (clause < self.end()).then_some(clause);
        std::iter::successors(within(first), move |&clause| within(self.after(clause)))
    }

    #[inline]
    pub fn lits(&self, clause: u32) -> &[Lit] {
        &self.words[clause as usize + HEADER..][..self.words[clause as usize].index()]
    }

    #[inline]
    pub fn rating(&self, clause: u32) -> Rating {
        let word = self.words[clause as usize + 1].index();
        let (is_garbage, is_vivified) = (word >> 24 & 1 == 1, word >> 25 == 1);
        Rating { glue: word as u16, lifetime: (word >> 16) as u8, is_garbage, is_vivified }
    }

    #[inline]
    pub fn rate(&mut self, clause: u32, rating: Rating) {
        let flags = usize::from(rating.is_garbage) | usize::from(rating.is_vivified) << 1;
        self.words[clause as usize + 1] =
            Lit::from_index(usize::from(rating.glue) | usize::from(rating.lifetime) << 16 | flags << 24);
    }

    pub fn discard(&mut self, clause: u32) {
        self.rate(clause, Rating { is_garbage: true, ..self.rating(clause) });
    }

    /// Stores and watches a clause of two or more literals, and returns the target of its watches.
    pub fn add(&mut self, lits: &[Lit], rating: Rating) -> u32 {
        let mut target = Watch::BINARY;
        if lits.len() > 2 {
            assert!(self.words.len() + lits.len() < Watch::TERM as usize, "the engine stops at its capacity");
            target = self.end();
            self.words.extend([lits.len(), 0, 2].map(Lit::from_index));
            self.words.extend_from_slice(lits);
            self.rate(target, rating);
        }
        self.watch(lits[0], lits[1], target);
        target
    }

    /// Stores a clause unless it is a unit, and returns it as the reason for its first literal.
    pub fn add_reason(&mut self, lits: &[Lit], rating: Rating) -> Reason {
        match lits.get(1).map(|&second| (second, self.add(lits, rating))) {
            None => Reason::None,
            Some((second, Watch::BINARY)) => Reason::Binary(second),
            Some((_, clause)) => Reason::Clause(clause),
        }
    }

    /// The other literals of the binary clauses with `lit`.
    pub fn binary_partners(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let watches = self.watches.of(lit).iter();
        watches.filter(|watch| watch.target == Watch::BINARY).map(|watch| watch.blocker)
    }

    pub fn has_binary(&self, a: Lit, b: Lit) -> bool {
        let (rare, other) =
            if self.watches.of(a).len() <= self.watches.of(b).len() { (a, b) } else { (b, a) };
        self.binary_partners(rare).any(|partner| partner == other)
    }

    pub fn watch(&mut self, first: Lit, second: Lit, target: u32) {
        self.watches.push(first, Watch { blocker: second, target });
        self.watches.push(second, Watch { blocker: first, target });
    }
}
