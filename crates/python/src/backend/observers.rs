//! The observers of a control, which get what clingo's would.
//!
//! One observer of the library stands for all of them, and changes the library's statements in these ways:
//!
//! - An observer gets nothing from before its registration. The program and each step begin when they are first changed.
//! - A shown fact comes without its atom, and each atom of `#project` is a statement of its own.
//! - The statements of a `Backend` come as the caller wrote them, and its shown atoms come at the end of its block.

use std::fs::File;
use std::io::BufWriter;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use loopsat::control::{
    AspifWriter, Atom, AtomReader, CallbackResult, Observer, Statement, Symbol, SymbolicAtoms,
};
use loopsat::{Control, Error};
use pyo3::prelude::*;

use super::python_observer;
use crate::control::Core;
use crate::error::runtime;
use crate::kept::{Kept, lock};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(preserve_facts, module)?)?;
    module.add_function(wrap_pyfunction!(register_observer, module)?)?;
    module.add_function(wrap_pyfunction!(register_writer, module)?)
}

enum Target {
    /// The tuple of methods that `python_observer::tell` takes.
    Python(Kept),
    Writer(Mutex<AspifWriter<BufWriter<File>>>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    BeforeProgram,
    InStep,
    BetweenSteps,
}

#[derive(Default)]
struct Shared {
    /// The latest comes first, as in clingo.
    targets: Arc<[Arc<Target>]>,
    is_replacing: bool,
    /// Whether a shown fact comes with its atom, as under clingo's `--preserve-facts=symtab`.
    preserves_facts: bool,
    is_incremental: bool,
    stage: Stage,
    /// The number of solve calls before the last change. Without a target, only that tells whether the step has ended.
    calls: u64,
    /// Whether the library's statements are dropped.
    is_muted: bool,
    open_blocks: usize,
    /// The shown atoms that wait for the end of a block.
    held: Vec<(Symbol, Option<Atom>)>,
}

#[derive(Clone)]
pub struct Observers {
    shared: Arc<Mutex<Shared>>,
    reader: AtomReader,
}

impl Observers {
    pub fn new(reader: AtomReader) -> Self {
        Self { shared: Arc::default(), reader }
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.shared).targets.is_empty()
    }

    pub fn is_replacing(&self) -> bool {
        lock(&self.shared).is_replacing
    }

    /// Runs `change` without passing on the statements that it adds.
    pub fn muted<T>(&self, change: impl FnOnce() -> T) -> T {
        struct Muted<'a>(&'a Mutex<Shared>);
        impl Drop for Muted<'_> {
            fn drop(&mut self) {
                lock(self.0).is_muted = false;
            }
        }
        lock(&self.shared).is_muted = true;
        let _muted = Muted(&self.shared);
        change()
    }

    /// Notes that the control is about to be changed. `begin_step` must follow.
    pub fn note_change(&self, control: &Control) {
        lock(&self.shared).calls = control.statistics().calls;
    }

    /// Tells of the start of the program and of the step, unless that has been done.
    pub fn begin_step(&self) -> PyResult<()> {
        let (stage, is_incremental) = {
            let mut shared = lock(&self.shared);
            (std::mem::replace(&mut shared.stage, Stage::InStep), shared.is_incremental)
        };
        if stage == Stage::BeforeProgram {
            self.send(Statement::Init { is_incremental })?;
        }
        if stage == Stage::InStep { Ok(()) } else { self.send(Statement::BeginStep) }
    }

    /// Passes on a statement of the current step as it is.
    pub fn tell(&self, statement: Statement) -> PyResult<()> {
        self.begin_step().and_then(|()| self.send(statement))
    }

    fn send(&self, statement: Statement) -> PyResult<()> {
        let targets = lock(&self.shared).targets.clone();
        targets.iter().try_for_each(|target| match &**target {
            Target::Python(methods) => {
                Python::attach(|py| python_observer::tell(&methods.get(py)?, statement))
            }
            Target::Writer(writer) => {
                let written = lock(writer).observe(statement);
                written.map_err(|error| runtime(format_args!("cannot write the ground program: {error}")))
            }
        })
    }

    pub fn open_block(&self) {
        lock(&self.shared).open_blocks += 1;
    }

    pub fn close_block(&self) {
        lock(&self.shared).open_blocks -= 1;
    }

    /// Passes on the shown atoms that have waited.
    pub fn release_outputs(&self) -> PyResult<()> {
        let held = std::mem::take(&mut lock(&self.shared).held);
        // A callback can make the atoms unavailable, so all are looked up first.
        let held =
            Vec::from_iter(held.into_iter().map(|(symbol, atom)| (self.unless_fact(&symbol, atom), symbol)));
        held.iter().try_for_each(|&(atom, ref symbol)| self.tell(Statement::OutputAtom { symbol, atom }))
    }

    fn unless_fact(&self, symbol: &Symbol, atom: Option<Atom>) -> Option<Atom> {
        let is_fact = |atoms: SymbolicAtoms| atoms.get(symbol).is_some_and(|of| of.is_fact());
        let preserves_facts = lock(&self.shared).preserves_facts;
        atom.filter(|_| preserves_facts || self.reader.read(is_fact) != Some(true))
    }

    fn add(&self, control: &mut Control, target: Target, replaces: bool) -> Result<(), Error> {
        if self.is_empty() {
            self.muted(|| control.add_observer(self.clone()))?;
            control.number_facts();
            let mut shared = lock(&self.shared);
            if control.statistics().calls > shared.calls {
                shared.stage = Stage::BetweenSteps;
            }
        }
        if replaces {
            // clingo leaves the checks between steps to the solver.
            control.allow_redefinition();
        }
        let mut shared = lock(&self.shared);
        let kept = shared.targets.iter().filter(|_| !replaces).cloned();
        shared.targets = [Arc::new(target)].into_iter().chain(kept).collect();
        shared.is_replacing |= replaces;
        Ok(())
    }
}

impl Observer for Observers {
    fn observe(&mut self, statement: Statement) -> CallbackResult {
        let mut shared = lock(&self.shared);
        match statement {
            Statement::Init { is_incremental } => shared.is_incremental = is_incremental,
            Statement::BeginStep => {}
            _ if shared.is_muted => {}
            Statement::OutputAtom { symbol, atom } if shared.open_blocks > 0 => {
                shared.held.push((symbol.clone(), atom));
            }
            _ => {
                drop(shared);
                self.relay(statement)?;
            }
        }
        Ok(())
    }
}

impl Observers {
    fn relay(&self, statement: Statement) -> PyResult<()> {
        match statement {
            Statement::OutputAtom { symbol, atom } => {
                self.tell(Statement::OutputAtom { symbol, atom: self.unless_fact(symbol, atom) })
            }
            Statement::Project(atoms) => {
                atoms.chunks(1).try_for_each(|atom| self.tell(Statement::Project(atom)))
            }
            Statement::EndStep => {
                let begun = self.begin_step().and_then(|()| self.release_outputs());
                lock(&self.shared).stage = Stage::BetweenSteps;
                begun.and_then(|()| self.send(statement))
            }
            _ => self.tell(statement),
        }
    }
}

#[pyfunction]
fn preserve_facts(core: &Core) {
    lock(&core.backend.observers.shared).preserves_facts = true;
}

#[pyfunction]
fn register_observer(py: Python<'_>, core: &Core, methods: Py<PyAny>, replace: bool) -> PyResult<()> {
    let target = Target::Python(core.keep(methods));
    core.change(py, |control| core.backend.observers.add(control, target, replace))
}

#[pyfunction]
fn register_writer(py: Python<'_>, core: &Core, path: PathBuf, replace: bool) -> PyResult<()> {
    let file = py.detach(|| File::create(&path));
    let file =
        file.map_err(|error| runtime(format_args!("file could not be opened: {}: {error}", path.display())))?;
    let target = Target::Writer(Mutex::new(AspifWriter::new(BufWriter::new(file))));
    core.change(py, |control| core.backend.observers.add(control, target, replace))
}
