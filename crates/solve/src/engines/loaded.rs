//! An engine, and how much of the formula it has.

use loopsat_sat::{Cnf, ConstraintId, Engine, Halt, IsStopped, Native};

use super::Formula;

pub struct Loaded<E: ?Sized> {
    clauses: usize,
    /// Of the clauses of sums.
    encodings: usize,
    /// For the native engine. `None` stands for one that was dropped before it came.
    limits: Vec<Option<ConstraintId>>,
    dropped: usize,
    preferred: usize,
    pub engine: Box<E>,
}

fn feed<E: Engine + ?Sized>(
    engine: &mut E,
    cnf: &Cnf,
    fed: &mut usize,
    is_stopped: &IsStopped,
) -> Result<(), Halt> {
    for clause in cnf.clauses_from(*fed) {
        if fed.is_multiple_of(1 << 14) && is_stopped() {
            return Err(Halt::GaveUp);
        }
        engine.add_clause(clause);
        *fed += 1;
    }
    Ok(())
}

impl<E: Engine + ?Sized> Loaded<E> {
    pub fn new(engine: Box<E>) -> Self {
        Self { clauses: 0, encodings: 0, limits: Vec::new(), dropped: 0, preferred: 0, engine }
    }

    /// Catches up with a formula whose sums are all encoded.
    pub fn with_encodings(&mut self, formula: &Formula, is_stopped: &IsStopped) -> Result<&mut E, Halt> {
        self.engine.reserve(formula.cnf.variables());
        feed(&mut *self.engine, &formula.cnf, &mut self.clauses, is_stopped)?;
        feed(&mut *self.engine, &formula.encodings, &mut self.encodings, is_stopped)?;
        Ok(&mut self.engine)
    }
}

impl Loaded<Native> {
    /// Catches up with any formula.
    pub fn with_limits(&mut self, formula: &Formula, is_stopped: &IsStopped) -> Result<&mut Native, Halt> {
        let engine = &mut *self.engine;
        engine.reserve(formula.cnf.variables());
        feed(engine, &formula.cnf, &mut self.clauses, is_stopped)?;
        // The last first, whose room the engine can use again.
        for &limit in formula.dropped[self.dropped..].iter().rev() {
            self.limits
                .get(limit)
                .into_iter()
                .flatten()
                .for_each(|&limit| engine.remove_weight_constraint(limit));
        }
        let new = formula.limits[self.limits.len()..].iter();
        self.limits.extend(new.map(|limit| limit.as_ref().map(|limit| engine.add_weight_constraint(limit))));
        formula.preferred[self.preferred..].iter().for_each(|&lit| engine.set_initial_phase(lit));
        (self.dropped, self.preferred) = (formula.dropped.len(), formula.preferred.len());
        Ok(engine)
    }
}
