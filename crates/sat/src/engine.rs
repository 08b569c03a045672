//! The interface of a SAT engine, and that of a propagator inside one.

use std::sync::Arc;

use crate::{Counters, Lit};

/// An engine calls this regularly, and gives up when it returns true.
pub type IsStopped = Arc<dyn Fn() -> bool + Send + Sync>;

/// A pseudo-Boolean constraint: if the guard is true, the weights of the true terms sum to at most the bound.
#[derive(Clone, Debug)]
pub struct WeightConstraint {
    /// The constraint applies only while this literal is true.
    pub guard: Lit,
    /// Literals with positive weights. No variable may occur twice.
    pub terms: Arc<[(Lit, u64)]>,
    /// The greatest sum that is allowed.
    pub bound: i128,
}

/// The answer of an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The formula has a model in which the assumptions hold.
    Satisfiable,
    /// The formula has no such model.
    Unsatisfiable,
}

/// Why an engine has no answer. varisat cannot go on afterwards; the other engines can.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The engine was stopped, or its budget is spent.
    GaveUp,
    /// An external solver gave no usable result, a theory failed, or the native engine reached its size limit.
    Failed {
        /// What went wrong, in one line.
        message: String,
        /// The last lines that an external solver wrote to its standard error.
        last_words: Vec<String>,
    },
}

impl Halt {
    /// A failure that involves no external solver.
    pub fn failed(message: impl Into<String>) -> Self {
        Self::Failed { message: message.into(), last_words: Vec::new() }
    }
}

/// The values of the first variables of a formula.
#[derive(Clone, Debug)]
pub struct Assignment(pub Vec<bool>);

impl Assignment {
    /// Whether `lit` is true.
    pub fn holds(&self, lit: Lit) -> bool {
        self.0[lit.variable()] == lit.is_positive()
    }
}

/// An incremental SAT solver.
pub trait Engine: Send {
    /// Makes the engine add its statistics to `counters` from now on.
    fn set_counters(&mut self, counters: &Counters);

    /// Declares the variables `0..count`.
    fn reserve(&mut self, count: usize);

    /// Adds a permanent clause over declared variables. No variable may occur twice.
    fn add_clause(&mut self, clause: &[Lit]);

    /// Makes each later solve call give up after about this many memory accesses. An engine that could not go on
    /// afterwards ignores this.
    fn set_budget(&mut self, _ticks: Option<u64>) {}

    /// Searches for a model in which the `assumptions` hold, and writes as much of it as `model` has room for.
    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt>;

    /// Returns an unsatisfiable core: some of the assumptions that contradict the formula by themselves. Call it
    /// directly after [`Outcome::Unsatisfiable`]. The result is `None` if the engine cannot tell.
    fn failed_assumptions(&mut self) -> Option<Vec<Lit>> {
        None
    }
}

/// A constraint that takes part in an engine's search without being written as clauses, in the manner of IPASIR-UP.
///
/// The engine calls [`Self::propagate`] until it returns `None`: after the propagator is connected, after an observed
/// variable is assigned, and after a backtrack. It reports only the decision levels on which it calls the propagator.
pub trait Propagator: Send {
    /// The variables whose assignments it needs, each once. It may mention no others.
    fn observed(&self) -> Vec<usize>;

    /// Reports that `lit` has become true. CaDiCaL may report a literal of level 0 more than once.
    fn assign(&mut self, lit: Lit);

    /// Starts a new decision level.
    fn push_level(&mut self);

    /// Undoes all but the first `level` of the levels that were pushed.
    fn backtrack(&mut self, level: usize);

    /// Returns a literal that the assignment implies, with a number for its reason. A false literal is a conflict.
    fn propagate(&mut self) -> Option<(Lit, u32)>;

    /// The false literals that form a clause together with the implied literal. The engine may ask for them until it
    /// undoes the level on which the literal was returned.
    fn reason(&self, number: u32) -> &[Lit];

    /// Estimates its memory accesses since the last call of this method.
    fn take_work(&mut self) -> u64;
}
