//! An engine, with a record of how much of the formula it has been given.

use loopsat_sat::{Cnf, ConstraintId, Engine, Halt, IsStopped, Lit, Native};

use super::formula::{Formula, Layer};

/// Loading looks at the stop flag once in so many clauses.
const CLAUSES_PER_POLL: usize = 1 << 14;

/// How much of one layer an engine has.
struct Progress {
    clauses: usize,
    encodings: usize,
    /// The native engine's number of each weight constraint, or `None` if it was removed before it was loaded.
    constraints: Vec<Option<ConstraintId>>,
    removed: usize,
}

pub struct Loaded<E: ?Sized> {
    permanent: Progress,
    temporary: Progress,
    /// The version of the initial phases that the engine has.
    phases: usize,
    /// How many of the formula's steps with loops have a propagator in the engine.
    pub propagators: usize,
    pub engine: Box<E>,
}

fn load(
    cnf: &Cnf,
    loaded: &mut usize,
    is_stopped: &IsStopped,
    mut add: impl FnMut(&[Lit]),
) -> Result<(), Halt> {
    for clause in cnf.clauses_from(*loaded) {
        if loaded.is_multiple_of(CLAUSES_PER_POLL) && is_stopped() {
            return Err(Halt::GaveUp);
        }
        add(clause);
        *loaded += 1;
    }
    Ok(())
}

impl Progress {
    /// Every [`Cnf`] starts with the same unit clause, which an engine needs only once. `skipped` is 1 to leave it out.
    fn new(skipped: usize) -> Self {
        Self { clauses: skipped, encodings: skipped, constraints: Vec::new(), removed: 0 }
    }

    fn load_constraints(&mut self, layer: &Layer, engine: &mut Native) {
        // The engine can reuse the memory of its last constraint, so the latest are removed first.
        for &number in layer.removed[self.removed..].iter().rev() {
            let constraint = self.constraints.get(number).copied().flatten();
            constraint.into_iter().for_each(|constraint| engine.remove_weight_constraint(constraint));
        }
        self.removed = layer.removed.len();
        let new = layer.constraints[self.constraints.len()..].iter();
        self.constraints.extend(new.map(|new| new.as_ref().map(|new| engine.add_weight_constraint(new))));
    }
}

impl<E: Engine + ?Sized> Loaded<E> {
    pub fn new(engine: Box<E>) -> Self {
        Self { permanent: Progress::new(0), temporary: Progress::new(1), phases: 0, propagators: 0, engine }
    }

    /// Gives the engine the rest of a formula whose weight constraints are all encoded.
    pub fn with_encodings(&mut self, formula: &Formula, is_stopped: &IsStopped) -> Result<&mut E, Halt> {
        self.engine.reserve(formula.variables());
        for (layer, progress) in
            [(&formula.permanent, &mut self.permanent), (&formula.temporary, &mut self.temporary)]
        {
            load(&layer.clauses, &mut progress.clauses, is_stopped, |clause| self.engine.add_clause(clause))?;
            load(&layer.encodings, &mut progress.encodings, is_stopped, |clause| {
                self.engine.add_clause(clause)
            })?;
        }
        Ok(&mut self.engine)
    }
}

impl Loaded<Native> {
    /// Gives the engine the rest of any formula.
    pub fn with_constraints(
        &mut self,
        formula: &Formula,
        is_stopped: &IsStopped,
    ) -> Result<&mut Native, Halt> {
        let engine = &mut *self.engine;
        engine.reserve(formula.variables());
        let Self { permanent, temporary, .. } = self;
        load(&formula.permanent.clauses, &mut permanent.clauses, is_stopped, |clause| {
            engine.add_clause(clause)
        })?;
        permanent.load_constraints(&formula.permanent, engine);
        let add = |clause: &[Lit]| engine.add_clause_keeping_trail(clause);
        load(&formula.temporary.clauses, &mut temporary.clauses, is_stopped, add)?;
        temporary.load_constraints(&formula.temporary, engine);
        if std::mem::replace(&mut self.phases, formula.phases.1) != formula.phases.1 {
            formula.phases.0.iter().for_each(|&lit| engine.set_initial_phase(lit));
        }
        Ok(engine)
    }

    /// Has the engine forget the variables of the temporary layer, which the formula has thrown away. The engine keeps
    /// all that it has learnt about the other variables.
    pub fn recycle(&mut self, is_free: &[bool]) {
        self.engine.recycle(|variable| is_free.get(variable) == Some(&true));
        self.temporary = Progress::new(1);
    }
}
