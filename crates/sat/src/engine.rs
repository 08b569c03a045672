//! What the search asks of a SAT solver, and what a solver may ask of a propagator.

use std::sync::Arc;

use crate::{Counters, Lit};

/// Says whether a search is to give up now.
pub type IsStopped = Arc<dyn Fn() -> bool + Send + Sync>;

/// If the guard holds, the true terms weigh at most so much.
#[derive(Clone, Debug)]
pub struct WeightConstraint {
    /// When it applies.
    pub guard: Lit,
    /// With positive weights, and no variable twice.
    pub terms: Arc<[(Lit, u64)]>,
    /// The greatest sum.
    pub bound: i128,
}

/// The answer of an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// There is a model.
    Satisfiable,
    /// There is none.
    Unsatisfiable,
}

/// Why an engine has no answer. Only one that [takes a budget](Engine::set_budget) may be used again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The stop flag was raised or the budget is spent.
    GaveUp,
    /// An external solver gave no usable result, or the native engine is full.
    Failed {
        /// What went wrong, in one line.
        message: String,
        /// The last lines of its standard error.
        last_words: Vec<String>,
    },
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
pub trait Engine {
    /// Has the engine add its work to `counters`. Call it before anything else.
    fn set_counters(&mut self, counters: &Counters);

    /// Makes the variables `0..count` known.
    fn reserve(&mut self, count: usize);

    /// Adds a clause over known variables for good.
    fn add_clause(&mut self, clause: &[Lit]);

    /// Makes each later search give up after about this many accesses to memory, if the engine can go on afterwards.
    fn set_budget(&mut self, _ticks: Option<u64>) {}

    /// Searches for a model in which the `assumptions` hold, and writes as much of it as `model` has room for.
    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt>;
}

/// A constraint that takes part in an engine's search without being written as clauses (IPASIR-UP).
pub trait Propagator: Send {
    /// The variables that it wants to hear of. It may mention no others.
    fn observed(&self) -> Vec<usize>;

    /// `lit` has become true.
    fn assign(&mut self, lit: Lit);

    /// A decision follows.
    fn push_level(&mut self);

    /// What was assigned after the first `level` decisions is undone.
    fn backtrack(&mut self, level: usize);

    /// A literal that the assignment implies, with the number of its reason. If it is false, that is a conflict.
    fn propagate(&mut self) -> Option<(Lit, u32)>;

    /// The false literals of a reason, until its level is undone. With the literal that they imply they are a clause.
    fn reason(&self, number: u32) -> &[Lit];

    /// Roughly its accesses to memory since it was last asked.
    fn take_work(&mut self) -> u64;
}
