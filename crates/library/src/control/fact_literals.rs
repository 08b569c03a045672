//! Literals of their own for facts, which grounding leaves without a ground atom.
//!
//! A caller may ask for such a literal while the program cannot change, for example during a search. It then gets a
//! *reserved* number, which is the next one after those of the program's atoms and of the earlier reservations. Before its
//! next change, the program adds the atoms with these numbers. So a fact costs nothing unless a caller asks for its literal.

use std::sync::{Mutex, MutexGuard, PoisonError};

use loopsat_program as inner;
use rustc_hash::FxHashMap;

use super::ground_program::{GroundProgram, NamedAtom, Resolved};
use super::literal::Literal;

#[derive(Default)]
pub(super) struct Reserved(Mutex<Reservations>);

#[derive(Default)]
struct Reservations {
    /// The symbols and their truth values, in the order of their numbers.
    atoms: Vec<(inner::Symbol, bool)>,
    positions: FxHashMap<inner::Symbol, usize>,
}

impl Reserved {
    fn lock(&self) -> MutexGuard<'_, Reservations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl GroundProgram {
    /// A literal for `atom` that no other symbolic atom has, if the program can reserve one.
    pub fn distinct_literal(&self, atom: NamedAtom) -> Literal {
        match (atom.literal, self.reserved.as_ref().filter(|_| self.grounder().is_some())) {
            (Resolved::Literal(literal), _) => self.owner.literal(literal),
            (Resolved::Constant(true), None) => Literal::TRUE,
            (Resolved::Constant(false), None) => Literal::FALSE,
            (Resolved::Constant(value), Some(reserved)) => {
                let Reservations { atoms, positions } = &mut *reserved.lock();
                let position = *positions.entry(atom.symbol).or_insert_with(|| {
                    atoms.push((atom.symbol, value));
                    atoms.len() - 1
                });
                self.owner.literal(inner::Atom::new(self.program().atoms().len() + position).positive())
            }
        }
    }

    /// The truth value of a literal whose number is reserved.
    pub fn reserved_value(&self, literal: Literal) -> Option<bool> {
        let (reserved, first) = (self.reserved.as_ref()?.lock(), self.program().atoms().len());
        let literal = self.owner.resolve(literal, first + reserved.atoms.len())?;
        let (_, value) = reserved.atoms[literal.atom().index().checked_sub(first)?];
        Some(value == literal.is_positive())
    }

    /// Adds the atoms whose numbers are reserved. It must come before anything else that adds an atom.
    pub fn add_reserved_atoms(&mut self) {
        let Some(Reserved(reserved)) = &mut self.reserved else { return };
        let reserved = std::mem::take(reserved.get_mut().unwrap_or_else(PoisonError::into_inner));
        for (symbol, _) in reserved.atoms {
            let expected = inner::Atom::new(self.program().atoms().len());
            let atom = self.grounder_mut().and_then(|grounder| grounder.declare(symbol));
            debug_assert_eq!(atom, Some(expected));
        }
    }
}
