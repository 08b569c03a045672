//! The atoms of one predicate that can be derived, in the order of their derivation, and hash indexes on them.
//!
//! Relations only grow, so a range of positions names "the old atoms" or "the new ones" for semi-naive evaluation.

use loopsat_program::{Literal, RowSet, Signature, Symbol, Symbols};

/// No position: after the end of every range.
pub const NOWHERE: u32 = u32::MAX >> 1;
const FACT: u32 = !NOWHERE;

/// What an index takes from one argument.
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

/// The positions with each key, as linked lists in ascending order.
#[derive(Debug)]
pub struct Index {
    shape: Box<[Key]>,
    keys: RowSet<Symbol>,
    /// The first and the last position of each key.
    ends: Vec<[u32; 2]>,
    next: Vec<u32>,
    /// The last estimate of a list's length, and the size of the relation then.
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
    pub derived: Vec<Symbol>,
    /// By [`Symbols::ordinal`]: the position in `derived`, with the bit `FACT`.
    states: Vec<u32>,
    /// By ordinal: what stands for the atom in ground rules, once one mentions it.
    literals: Vec<Option<Literal>>,
    pub indexes: Vec<Index>,
    /// No more atoms will be derived.
    pub is_complete: bool,
    pub is_auxiliary: bool,
}

impl Relation {
    #[inline]
    pub fn position(&self, ordinal: usize) -> u32 {
        self.states.get(ordinal).map_or(NOWHERE, |state| state & !FACT)
    }

    #[inline]
    pub fn is_fact(&self, ordinal: usize) -> bool {
        self.states.get(ordinal).is_some_and(|state| state & FACT != 0)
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
    pub fn derive(&mut self, atom: Symbol, ordinal: usize, is_fact: bool) {
        if self.states.len() <= ordinal {
            self.states.resize(ordinal + 1, NOWHERE);
        }
        if self.states[ordinal] == NOWHERE {
            self.states[ordinal] = self.derived.len() as u32;
            self.derived.push(atom);
        }
        if is_fact {
            self.states[ordinal] |= FACT;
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

    /// Enters the atoms derived since the last update.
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

    /// About how many atoms share the key of a random one, from the collisions in a sample.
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
