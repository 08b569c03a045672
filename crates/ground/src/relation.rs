//! The atoms of one predicate that can be derived, in the order of their derivation, and hash indexes on them.
//!
//! A relation only grows during a ground call, so semi-naive evaluation can name its old or its new atoms by a range of
//! positions. Between calls, false atoms may be removed. Each leaves a gap, and the gaps are closed when they make up half of
//! the relation.

use std::ops::Range;

use loopsat_program::{Literal, RowSet, Signature, Symbol, Symbols};

/// The position of an atom that is not derived. It lies after the end of every range.
pub const NOWHERE: u32 = u32::MAX >> 2;
/// The flag of a fact, and the flag of a fact that a finished transaction has put into the program.
const FACT: u32 = 1 << 31;
const OLD_FACT: u32 = 1 << 30;

/// What stands in the place of a removed atom. No atom is called `#inf`.
pub const GAP: Symbol = Symbol::INFIMUM;

/// The part of one argument that goes into the key of an index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Nothing,
    Value,
    /// Only atoms with this function symbol here are indexed.
    Inside(Signature, Box<[Key]>),
}

fn extract(shape: &[Key], arguments: &[Symbol], symbols: &Symbols, key: &mut Vec<Symbol>) -> bool {
    shape.iter().zip(arguments).all(|(part, &argument)| match part {
        Key::Nothing => true,
        Key::Value => {
            key.push(argument);
            true
        }
        Key::Inside(wanted, shape) => symbols.as_function(argument).is_some_and(|(signature, arguments)| {
            signature == *wanted && extract(shape, arguments, symbols, key)
        }),
    })
}

/// A hash index. The positions of the atoms with one key form a linked list in ascending order.
#[derive(Debug)]
pub struct Index {
    shape: Box<[Key]>,
    keys: RowSet<Symbol>,
    /// The first and the last position of each key.
    ends: Vec<[u32; 2]>,
    next: Vec<u32>,
    /// The last estimate of the length of a list, and the size that the relation had at that time.
    estimate: Option<(f64, usize)>,
}

impl Index {
    pub fn first(&self, key: &[Symbol]) -> u32 {
        self.keys.find(key).map_or(NOWHERE, |number| self.ends[number][0])
    }

    pub fn next(&self, position: u32) -> u32 {
        self.next[position as usize]
    }
}

#[derive(Debug, Default)]
pub struct Relation {
    /// The atoms by position, with a [`GAP`] for each removed one.
    pub derived: Vec<Symbol>,
    /// By [`Symbols::ordinal`]: the position in `derived`, with the flags `FACT` and `OLD_FACT`.
    states: Vec<u32>,
    /// By ordinal: the literal that stands for the atom in ground rules, once a rule mentions it.
    literals: Vec<Option<Literal>>,
    pub indexes: Vec<Index>,
    /// The length of `derived` at the start of the transaction.
    committed: u32,
    gaps: u32,
    /// Whether the current call derives no more atoms of this predicate.
    pub is_complete: bool,
    pub is_auxiliary: bool,
    /// Whether ground rules leave out the atoms of known truth in every mode.
    pub is_always_simplified: bool,
}

/// What the journal of the store must record about an insertion.
pub enum Change {
    Unrecorded,
    /// It was the first insertion of this transaction that added an atom.
    FirstNewAtom,
    /// It turned an atom of an earlier transaction into a fact.
    OldAtomIsFact,
}

impl Relation {
    pub fn new(is_auxiliary: bool) -> Self {
        Self { is_auxiliary, is_always_simplified: is_auxiliary, ..Self::default() }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Symbol> {
        self.derived.iter().copied().filter(|&atom| atom != GAP)
    }

    pub fn atom_count(&self) -> usize {
        self.derived.len() - self.gaps as usize
    }

    pub fn committed_len(&self) -> usize {
        self.committed as usize
    }

    /// The positions of the atoms that this transaction has added.
    pub fn new_positions(&self) -> Range<usize> {
        self.committed_len()..self.derived.len()
    }

    #[inline]
    pub fn position(&self, ordinal: usize) -> u32 {
        self.states.get(ordinal).map_or(NOWHERE, |state| state & NOWHERE)
    }

    #[inline]
    pub fn is_fact(&self, ordinal: usize) -> bool {
        self.states.get(ordinal).is_some_and(|state| state & FACT != 0)
    }

    #[inline]
    pub fn is_old_fact(&self, ordinal: usize) -> bool {
        self.states.get(ordinal).is_some_and(|state| state & OLD_FACT != 0)
    }

    #[inline]
    pub fn literal(&self, ordinal: usize) -> Option<Literal> {
        self.literals.get(ordinal).copied().flatten()
    }

    pub fn set_literal(&mut self, ordinal: usize, literal: Option<Literal>) {
        if self.literals.len() <= ordinal {
            self.literals.resize(ordinal + 1, None);
        }
        self.literals[ordinal] = literal;
    }

    #[inline]
    pub fn insert(&mut self, atom: Symbol, ordinal: usize, is_fact: bool) -> Change {
        if self.states.len() <= ordinal {
            self.states.resize(ordinal + 1, NOWHERE);
        }
        let (state, flag) = (&mut self.states[ordinal], if is_fact { FACT } else { 0 });
        if *state == NOWHERE {
            let position = self.derived.len() as u32;
            *state = position | flag;
            self.derived.push(atom);
            return if position == self.committed { Change::FirstNewAtom } else { Change::Unrecorded };
        }
        // The state of an atom that is not a fact is just its position.
        let is_promoted = is_fact && *state < self.committed;
        *state |= flag;
        if is_promoted { Change::OldAtomIsFact } else { Change::Unrecorded }
    }

    /// Makes the new atoms permanent, and appends to `facts` those of them that are facts without a ground atom.
    pub fn commit(&mut self, symbols: &Symbols, facts: &mut Vec<Symbol>) {
        if !self.is_auxiliary {
            for position in self.new_positions() {
                let atom = self.derived[position];
                self.commit_fact(atom, symbols.ordinal(atom), facts);
            }
        }
        self.committed = self.derived.len() as u32;
    }

    #[inline]
    pub fn commit_fact(&mut self, atom: Symbol, ordinal: usize, facts: &mut Vec<Symbol>) {
        if !self.is_auxiliary && self.is_fact(ordinal) {
            self.states[ordinal] |= OLD_FACT;
            if self.literal(ordinal).is_none() {
                facts.push(atom);
            }
        }
    }

    /// Drops the new atoms. The indexes are built again when they are next needed.
    pub fn rollback(&mut self, symbols: &Symbols) {
        for atom in self.derived.drain(self.new_positions()) {
            self.states[symbols.ordinal(atom)] = NOWHERE;
        }
        self.indexes.clear();
    }

    /// Undoes [`Change::OldAtomIsFact`].
    pub fn demote(&mut self, ordinal: usize) {
        self.states[ordinal] &= NOWHERE;
    }

    /// Removes an atom, if it is here. The relation must have no new atoms.
    pub fn remove(&mut self, ordinal: usize, symbols: &Symbols) {
        debug_assert!(self.new_positions().is_empty());
        let position = self.position(ordinal);
        if position == NOWHERE {
            return;
        }
        (self.derived[position as usize], self.states[ordinal]) = (GAP, NOWHERE);
        self.gaps += 1;
        if 2 * self.gaps >= self.committed {
            self.derived.retain(|&atom| atom != GAP);
            for (position, &atom) in (0..).zip(&self.derived) {
                let state = &mut self.states[symbols.ordinal(atom)];
                *state = *state & !NOWHERE | position;
            }
            (self.committed, self.gaps) = (self.derived.len() as u32, 0);
            self.indexes.clear();
        }
    }

    /// The number of the index of this shape. It stays empty until it is [updated](Self::update).
    pub fn index(&mut self, shape: Box<[Key]>) -> usize {
        self.indexes.iter().position(|index| index.shape == shape).unwrap_or_else(|| {
            let keys = RowSet::default();
            self.indexes.push(Index { shape, keys, ends: Vec::new(), next: Vec::new(), estimate: None });
            self.indexes.len() - 1
        })
    }

    /// Adds to an index the atoms that were derived since its last update.
    pub fn update(&mut self, index: usize, symbols: &Symbols) {
        let index = &mut self.indexes[index];
        let mut key = Vec::new();
        for (position, &atom) in self.derived.iter().enumerate().skip(index.next.len()) {
            let position = position as u32;
            index.next.push(NOWHERE);
            key.clear();
            if !extract(&index.shape, symbols.arguments(atom), symbols, &mut key) {
                continue;
            }
            match index.keys.insert(&key) {
                (_, true) => index.ends.push([position; 2]),
                (number, false) => {
                    let last = std::mem::replace(&mut index.ends[number][1], position);
                    index.next[last as usize] = position;
                }
            }
        }
    }

    /// Estimates how many atoms share the key of a random atom, from the collisions in a sample.
    pub fn estimate(&mut self, index: usize, symbols: &Symbols) -> f64 {
        let (size, index) = (self.derived.len(), &mut self.indexes[index]);
        if let Some((estimate, _)) = index.estimate.filter(|&(_, then)| size <= 2 * then) {
            return estimate;
        }
        let samples = size.min(32 + 4 * size.isqrt());
        let (mut keys, mut counts, mut key) = (RowSet::default(), Vec::new(), Vec::new());
        let (mut hits, mut collisions) = (0.0, 0.0);
        let mut random = fastrand::Rng::with_seed(0);
        for position in
            (0..samples).map(|i| if samples == size { i } else { random.u32(..size as u32) as usize })
        {
            key.clear();
            if extract(&index.shape, symbols.arguments(self.derived[position]), symbols, &mut key) {
                let (number, _) = keys.insert(&key);
                counts.resize(counts.len().max(number + 1), 0.0);
                collisions += 2.0 * counts[number];
                counts[number] += 1.0;
                hits += 1.0;
            }
        }
        let estimate = match (hits, samples == size) {
            (0.0, _) => 0.0,
            (_, true) => 1.0 + collisions / hits,
            (_, false) => (collisions / hits * size as f64 / samples as f64).max(1.0),
        };
        index.estimate = Some((estimate, size));
        estimate
    }
}
