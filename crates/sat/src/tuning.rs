//! The tuning constants of the search, in one table.
//!
//! They decide how fast an answer comes and in which order models are found, but never which models there are.
//! Work is measured in *ticks*, each about one access to memory, so that runs are reproducible.

// ---- The portfolio ----

/// The automatic backend gives varisat no formula with more literals than this.
pub const VARISAT_MAX_LITERALS: usize = 20_000;
/// The automatic backend replaces varisat after this many bytes of proof, which is a few thousand conflicts.
pub const VARISAT_PROOF_BUDGET: usize = 100_000;
/// The length of a time slice is counted in units of this many ticks, plus two for each literal of the formula.
pub const TIME_SLICE_UNIT_TICKS: u64 = 1_000_000;
/// The time slice of a configuration that has a thread to itself. Only its first slice is short, so that the other
/// workers start soon.
pub const DEDICATED_TIME_SLICE_TICKS: u64 = 1 << 30;
/// The worker that spends half of its time in the positive-phase mode, which the others use only at the start.
pub const POSITIVE_PHASE_WORKER: usize = 1;
/// The worker that runs CaDiCaL all the time, if there are that many workers.
pub const CADICAL_WORKER: usize = 2;
/// From this round on, worker 0 gives CaDiCaL every fourth time slice, in case the problem suits it better.
pub const CADICAL_FIRST_ROUND: usize = 12;
/// The ticks that CaDiCaL gets first on a small tight problem that was too hard for varisat.
pub const CADICAL_FIRST_ATTEMPT_TICKS: u64 = 10_000_000;
/// The native engine looks for a matching problem once a solve call has taken this many ticks for each literal of the
/// formula. That is about the cost of looking, so easy calls never incur it.
pub const MATCHING_DELAY_TICKS_PER_LITERAL: u64 = 2;
/// A seed raises the activity of this fraction of the variables. It is small because the order of the program is a
/// good decision order.
pub const SEED_BUMPED_FRACTION: f64 = 0.02;

// ---- Minimality checks for head cycles ----

/// The budget for finding an unfounded set with fewer external bodies, for each literal of the check.
pub const UNFOUNDED_SET_IMPROVEMENT_TICKS_PER_LITERAL: u64 = 50;
/// The solver of a minimality check eliminates variables after this many checks.
pub const MINIMALITY_CHECKS_BEFORE_ELIMINATION: u64 = 4;
/// After this many candidates have failed the check, the initial phases follow the literals that are most frequent in
/// their loop formulas.
pub const FAILED_CANDIDATES_BEFORE_PHASE_VOTING: u64 = 8;

// ---- Enumeration ----

/// Enumeration switches from blocking clauses to backtracking after this many models.
pub const MAX_BLOCKING_CLAUSES: u64 = 32;
/// Enumeration also switches to backtracking once the blocking clauses have this many literals.
pub const MAX_BLOCKING_LITERALS: usize = 2_000_000;
/// The initial budget for checking enumerated models against the definition. A unit is an atom, a rule or a literal.
pub const MODEL_CHECK_INITIAL_UNITS: u64 = 100_000;
/// That budget grows by one unit for this many ticks of the search.
pub const MODEL_CHECK_TICKS_PER_UNIT: u64 = 128;

// ---- Optimisation and unsatisfiable cores ----

/// The next model must close the gap to the lower bound by the gap divided by this number, so that large weights take
/// few steps.
pub const COST_GAP_DIVISOR: i128 = 32;
/// The first time slice of the model-guided and of the core-guided search. Each round is longer by half.
pub const OPTIMISATION_FIRST_SLICE_TICKS: u64 = 300_000;
/// The budget for showing that a core is still unsatisfiable without one of its soft literals.
pub const CORE_MINIMISATION_TICKS: u64 = 20_000;
/// The search for Lagrange multipliers reads at most this many matrix entries.
pub const LAGRANGIAN_MAX_WORK: usize = 30_000_000;
/// The search for Lagrange multipliers makes at most this many subgradient steps.
pub const LAGRANGIAN_MAX_STEPS: usize = 3_000;
/// The multipliers are rounded to integers on a scale where the greatest weight of the objective is about this
/// number.
pub const LAGRANGIAN_PRECISION: i128 = 1 << 24;
/// In the search for a minimal set of conflicting rules, the native engine gets this many ticks (about a second) for
/// a solve call before the whole portfolio does.
pub const CONFLICT_SEARCH_NATIVE_TICKS: u64 = 50_000_000;

// ---- Translation to clauses ----

/// Shifting a disjunctive head of `n` atoms takes `n²` literals. A head longer than this gets a linear translation.
pub const MAX_SHIFTED_HEAD: usize = 8;
/// An at-most-one constraint of up to this many literals is written as binary clauses for every engine.
pub const MAX_CLAUSAL_AT_MOST_ONE: usize = 4;
/// When an at-most-one constraint has to be encoded, the pairwise encoding is used for up to this many literals.
pub const MAX_PAIRWISE_AT_MOST_ONE: usize = 8;
/// The eager translation encodes acyclicity by vertex elimination while that takes at most this many times the
/// literals of a level ranking. Solvers are faster on it even where it is larger; see docs/dimacs.md.
pub const VERTEX_ELIMINATION_SIZE_FACTOR: usize = 4;
