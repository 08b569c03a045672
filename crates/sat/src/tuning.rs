//! The tuning constants of the search, in one table.
//!
//! They decide how fast an answer comes and in which order models are found, but never which models there are.
//! Work is measured in *ticks*, each about one access to memory, so that runs are reproducible.

// ---- Search modes of the native engine ----

/// The factor by which variable activities decay at each conflict in the lightweight mode.
pub const LIGHTWEIGHT_DECAY: f64 = 0.92;
/// The activity decay in the positive-phase mode.
pub const POSITIVE_PHASE_DECAY: f64 = 0.95;
/// The activity decay in the focused mode.
pub const FOCUSED_DECAY: f64 = 0.85;
/// The activity decay in the slow-decay mode.
pub const SLOW_DECAY: f64 = 0.98;
/// The activity decay in the stable mode.
pub const STABLE_DECAY: f64 = 0.95;
/// The search checks the stop flag and its budget at this interval, which is a few microseconds.
pub const POLL_INTERVAL_TICKS: u64 = 2_000;
/// A callback of a theory counts as this much work.
pub const THEORY_CALLBACK_TICKS: u64 = 50;

// ---- Restarts and phases ----

/// The conflicts for each unit of the Luby sequence in the lightweight and the positive-phase mode.
pub const LIGHTWEIGHT_LUBY_UNIT: u64 = 60;
/// The conflicts for each unit of the Luby sequence in the stable mode.
pub const STABLE_LUBY_UNIT: u64 = 100;
/// The fast moving average of the glue covers about this many conflicts.
pub const FAST_GLUE_WINDOW: u64 = 33;
/// The slow moving average of the glue covers about this many conflicts.
pub const SLOW_GLUE_WINDOW: u64 = 10_000;
/// The glue policy restarts when the fast average exceeds the slow one by this factor.
pub const GLUE_RESTART_MARGIN: f64 = 1.1;
/// The glue policy allows at least this many conflicts between two restarts.
pub const GLUE_RESTART_MIN_CONFLICTS: u64 = 2;
/// The conflicts before the first rephasing. After `n` rephasings, the next interval is `n` times as long.
pub const REPHASE_INTERVAL: u64 = 1_000;
/// A lightweight mode saves phases only when it backtracks over more levels than this.
pub const PHASE_SAVING_MIN_JUMP: usize = 160;

// ---- Conflict analysis ----

/// The recursion limit of learnt clause minimisation.
pub const MINIMISATION_MAX_DEPTH: usize = 64;
/// The variables of a reason that is longer than this gain no activity from it.
pub const MAX_BUMPED_REASON_LENGTH: usize = 10;
/// A propagator's reason is learnt as a clause only if it has fewer literals than this.
pub const MAX_LEARNT_REASON_LENGTH: usize = 200;

// ---- Reduction and simplification of the clause database ----

/// Learnt clauses of at most this glue form the core tier, which is kept.
pub const CORE_GLUE: u16 = 2;
/// Learnt clauses of at most this glue are kept longer than the rest, and are vivified.
pub const TIER_2_GLUE: u16 = 6;
/// Such a clause survives this many reductions after it was last used.
pub const TIER_2_LIFETIME: u8 = 2;
/// Any other learnt clause survives this many reductions after it was last used.
pub const TIER_3_LIFETIME: u8 = 1;
/// Of the clauses that it may delete, a reduction keeps one in this many.
pub const REDUCTION_KEEPS_ONE_IN: usize = 4;
/// At least this many clauses are learnt between two reductions.
pub const REDUCTION_MIN_INTERVAL: u64 = 1_000;
/// That interval grows by this factor times the square root of the conflicts since the last model.
pub const REDUCTION_GROWTH: u64 = 15;
/// The same factor in the positive-phase mode.
pub const POSITIVE_PHASE_REDUCTION_GROWTH: u64 = 60;
/// After this many solve calls without a reduction or a simplification, the calls count as easy. The engine then
/// simplifies between calls, and limits the core tier.
pub const MANY_CALLS: u64 = 64;
/// A reduction after many easy calls keeps only this many core clauses that were not used recently.
pub const MAX_UNUSED_CORE_CLAUSES: usize = 4_000;
/// A reduction moves the permanent clauses out from among the learnt ones when they take more words than this.
pub const MAX_PERMANENT_WORDS_AMONG_LEARNT: u32 = 250_000;
/// The search does this many times the work of a simplification at level 0 before the next one.
pub const SEARCH_TICKS_PER_SIMPLIFICATION_TICK: u64 = 10;
/// Vivification gets one tick for this many ticks of the search.
pub const SEARCH_TICKS_PER_VIVIFICATION_TICK: u64 = 10;
/// The array of watches is not compacted while it is smaller than this.
pub const WATCH_COMPACTION_MIN_SIZE: usize = 4_096;

// ---- Bounded variable elimination ----

/// For each round, the number of clauses that eliminating one variable may add to the formula.
pub const ELIMINATION_GROWTH_BY_ROUND: [usize; 5] = [0, 0, 2, 8, 8];
/// The part of the budget for elimination that does not depend on the formula.
pub const ELIMINATION_BASE_TICKS: u64 = 1_000_000;
/// The budget grows by this much for each literal of the clauses.
pub const ELIMINATION_TICKS_PER_LITERAL: u64 = 60;
/// The subsumption before the first round may use the budget divided by this number.
pub const FIRST_SUBSUMPTION_BUDGET_DIVISOR: u64 = 4;
/// A variable stays if a resolvent would be longer than this, and longer than both of its antecedents.
pub const MAX_RESOLVENT_LENGTH: usize = 100;
/// A variable stays if it has more pairs of clauses to resolve than this.
pub const MAX_RESOLVED_PAIRS: usize = 4_000;
/// A clause is checked for subsuming others only if one of its variables occurs in at most this many clauses.
pub const MAX_SUBSUMPTION_CANDIDATES: usize = 1_000;

// ---- Detection of pigeonhole problems for the matching propagator ----

/// A problem needs this many at-least-one clauses, because clause learning copes with fewer.
pub const MATCHING_MIN_CLAUSES: usize = 5;
/// A problem may have this many more at-most-one constraints than at-least-one clauses.
pub const MATCHING_SURPLUS: usize = 2;
/// The surplus that is allowed while the problem is still being collected.
pub const MATCHING_SURPLUS_WHILE_GROWING: usize = 4;
/// Both surpluses grow by one for this many at-least-one clauses.
pub const MATCHING_CLAUSES_PER_SURPLUS: usize = 8;
/// For each literal of a seed clause, this many shorter clauses are checked for subsuming it.
pub const MATCHING_SUBSUMPTION_CANDIDATES: usize = 4;
/// The detection reads at most this many literals for each watch of the engine, beyond the next limit.
pub const MATCHING_DETECTION_WORK_PER_WATCH: usize = 10;
/// The detection ends when it has read this many literals for problems that it then rejected.
pub const MATCHING_DETECTION_MAX_WASTED_WORK: usize = 500_000;

// ---- Sharing clauses between threads ----

/// A learnt clause is shared only up to this glue.
pub const MAX_SHARED_GLUE: u16 = 4;
/// A learnt clause is shared only up to this length.
pub const MAX_SHARED_LENGTH: usize = 50;
/// An engine that is not running gets no more clauses once this many wait for it.
pub const MAX_WAITING_CLAUSES: usize = 20_000;
/// An engine goes back to level 0 to import clauses only if at least this many wait for it.
pub const MIN_IMPORTED_CLAUSES: usize = 16;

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
/// From this round on, worker 0 gives CaDiCaL some time slices, in case the problem suits it better.
pub const CADICAL_FIRST_ROUND: usize = 12;
/// The ticks that CaDiCaL gets first on a small tight problem that was too hard for varisat.
pub const CADICAL_FIRST_ATTEMPT_TICKS: u64 = 10_000_000;
/// The native engine looks for a matching problem once a solve call has taken this many ticks for each literal of the
/// formula. That is about the cost of looking, so easy calls never incur it.
pub const MATCHING_DELAY_TICKS_PER_LITERAL: u64 = 2;
/// A seed raises the activity of this fraction of the variables. It is small because the order of the program is a
/// good decision order.
pub const SEED_BUMPED_FRACTION: f64 = 0.02;
/// The native engine eliminates variables once a solve call has taken this many ticks for each literal of the formula.
/// That is about the cost of elimination, so easy calls never incur it.
pub const ELIMINATION_DELAY_TICKS_PER_LITERAL: u64 = 20;
/// The same for [`POSITIVE_PHASE_WORKER`], whose mode does better without elimination.
pub const POSITIVE_PHASE_ELIMINATION_DELAY_TICKS_PER_LITERAL: u64 = 100;
/// From [`CADICAL_FIRST_ROUND`] on, CaDiCaL gets one of this many time slices.
pub const CADICAL_SLICE_INTERVAL: usize = 4;
/// The units of the first three time slices: the lightweight mode, branching on domains, and the positive-phase mode.
pub const OPENING_UNITS: [u64; 3] = [1, 1, 4];
/// The units of each time slice of the first round. Round `n` is `n` times as long.
pub const ROUND_UNITS: u64 = 2;
/// The same for the slice of the positive-phase mode in the rounds of [`POSITIVE_PHASE_WORKER`].
pub const POSITIVE_PHASE_ROUND_UNITS: u64 = 6;

// ---- Repeated solve calls ----

/// The constraints of finished calls are collected once they have this many literals more than the permanent ones.
pub const MIN_GARBAGE_LITERALS: usize = 50_000;
/// In that count, each variable of a finished call weighs as much as this many literals.
pub const GARBAGE_LITERALS_PER_VARIABLE: usize = 32;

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
/// A stratum of the core-guided search reaches down to this percentage of its greatest weight.
pub const STRATUM_PERCENT: i128 = 75;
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

/// Substitution of equivalent literals runs another round if the last one merged at least one in this many variables.
pub const SUBSTITUTION_VARIABLES_PER_MERGE: usize = 200;
/// Shifting a disjunctive head of `n` atoms takes `n²` literals. A head longer than this gets a linear translation.
pub const MAX_SHIFTED_HEAD: usize = 8;
/// An at-most-one constraint of up to this many literals is written as binary clauses for every engine.
pub const MAX_CLAUSAL_AT_MOST_ONE: usize = 4;
/// When an at-most-one constraint has to be encoded, the pairwise encoding is used for up to this many literals.
pub const MAX_PAIRWISE_AT_MOST_ONE: usize = 8;
/// A weight constraint is encoded as a decision diagram if that has at most this many nodes, and some for each term.
pub const MAX_DIAGRAM_NODES: usize = 50_000;
/// The further nodes that such a diagram may have for each term.
pub const MAX_DIAGRAM_NODES_PER_TERM: usize = 100;
/// The diagram of an objective serves many bounds, and may be this many times as large.
pub const OBJECTIVE_DIAGRAM_FACTOR: usize = 4;
/// The eager translation encodes acyclicity by vertex elimination while that takes at most this many times the
/// literals of a level ranking. Solvers are faster on it even where it is larger; see docs/dimacs.md.
pub const VERTEX_ELIMINATION_SIZE_FACTOR: usize = 4;
