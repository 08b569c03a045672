//! Lets other threads and callbacks read the symbolic atoms while a [`Control`] is borrowed.
//!
//! The ground program lives in an `Arc`. The control *shares* it by putting a clone into a slot that all readers see, and
//! takes that clone back before the next change. A reader holds the lock of the slot while it reads, so the control is
//! the only owner whenever it changes the program.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use super::ground_program::GroundProgram;
use super::state::Control;
use super::symbol::Symbol;
use super::symbolic_atoms::SymbolicAtoms;

/// Reads the symbolic atoms and the constants of a [`Control`] without borrowing it. Any thread can use a clone.
///
/// ```
/// use loopsat::control::Symbol;
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// let reader = control.atom_reader();
/// control.add("#const n = 3. { p(1..n) }.")?;
/// control.ground_base()?;
/// let solving = control.solve(&Options::new())?;
/// assert_eq!(reader.read(|atoms| atoms.len()), Some(3));
/// assert_eq!(reader.constant("n"), Some(Symbol::from(3)));
/// assert_eq!(solving.count(), 8);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone)]
pub struct AtomReader(Arc<RwLock<Slot>>);

#[derive(Default)]
struct Slot {
    program: Option<Arc<GroundProgram>>,
    constants: FxHashMap<String, Option<Symbol>>,
    /// The number of definitions that `constants` results from.
    definitions: usize,
}

impl AtomReader {
    /// Calls `read` with the atoms, if they are available. `read` must not wait for a change of the control.
    ///
    /// They are available during a solve call, in observers and propagators, and after a call that has extended the
    /// program. They are not available while the program changes, which includes external functions. After other calls
    /// they may not be, and [`Control::symbolic_atoms`] has them.
    pub fn read<T>(&self, read: impl FnOnce(SymbolicAtoms<'_>) -> T) -> Option<T> {
        self.slot().program.as_deref().map(|program| read(SymbolicAtoms(program)))
    }

    /// The value of a constant, as [`Control::constant`] gives it. It is available at any time.
    pub fn constant(&self, name: &str) -> Option<Symbol> {
        self.slot().constants.get(name)?.clone()
    }

    fn slot(&self) -> RwLockReadGuard<'_, Slot> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn slot_mut(&self) -> RwLockWriteGuard<'_, Slot> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for AtomReader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("AtomReader").finish_non_exhaustive()
    }
}

impl Control {
    /// A handle to the symbolic atoms that works while this control is borrowed.
    ///
    /// From now on, a [single step](Self::promise_single_step) keeps the grounder, which has the index of the atoms.
    pub fn atom_reader(&mut self) -> AtomReader {
        let reader = self.ground.reader.get_or_insert_with(|| AtomReader(Arc::default())).clone();
        self.ground.share();
        reader
    }
}

/// The ground program of a control. A mutable borrow hides it from the readers until it is shared again.
pub(super) struct SharedProgram {
    program: Arc<GroundProgram>,
    reader: Option<AtomReader>,
    is_shared: bool,
}

impl SharedProgram {
    pub fn new(program: GroundProgram) -> Self {
        Self { program: Arc::new(program), reader: None, is_shared: false }
    }

    pub fn has_reader(&self) -> bool {
        self.reader.is_some()
    }

    /// Makes the program available to the readers.
    pub fn share(&mut self) {
        let Some(reader) = self.reader.as_ref().filter(|_| !self.is_shared) else { return };
        let (mut slot, program) = (reader.slot_mut(), &self.program);
        if let Some(grounder) = program.grounder() {
            let known = std::mem::replace(&mut slot.definitions, grounder.definition_count());
            let copy = |(name, value): (&str, Option<_>)| (name.into(), value.map(program.copier()));
            slot.constants.extend(grounder.constants_since(known).map(copy));
        }
        (slot.program, self.is_shared) = (Some(program.clone()), true);
    }
}

impl Deref for SharedProgram {
    type Target = GroundProgram;

    fn deref(&self) -> &GroundProgram {
        &self.program
    }
}

impl DerefMut for SharedProgram {
    fn deref_mut(&mut self) -> &mut GroundProgram {
        if let Some(reader) = self.reader.as_ref().filter(|_| self.is_shared) {
            (reader.slot_mut().program, self.is_shared) = (None, false);
        }
        Arc::get_mut(&mut self.program).expect("only the slot has a clone")
    }
}
