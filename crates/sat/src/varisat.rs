//! varisat, the pure-Rust engine.
//!
//! varisat has no interrupt and no budget, but it gives up when writing its proof fails. So the proof goes to a writer
//! that discards it and fails on demand. The budget is counted in bytes of proof, so a run always gives up at the same
//! point.
//!
//! It has no statistics either. Conflicts are counted in the proof, which does not show decisions or restarts. Without
//! assumptions each backjump undoes a decision, so the learnt clauses give a lower bound for the decisions.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use varisat::{ExtendFormula, ProofFormat, Solver};
use varisat_internal_proof::ProofStep;
use varisat_internal_proof::binary_format::Parser;

use crate::{Assignment, Counter, Counters, Engine, Halt, IsStopped, Lit, Outcome};

/// The proof is parsed in chunks of this many bytes.
const CHUNK: usize = 1 << 16;

/// Finds the learnt clauses in the proof.
#[derive(Default)]
struct ConflictCounter {
    counters: Counters,
    /// The proof from the first step that has not been counted.
    unread: Vec<u8>,
    /// The length of `unread` after the last reading, when it held only the start of a step.
    left_over: usize,
    /// Whether the current call has assumptions.
    has_assumptions: bool,
}

impl ConflictCounter {
    fn push(&mut self, bytes: &[u8]) {
        if self.counters.is_enabled() {
            self.unread.extend_from_slice(bytes);
            // The doubling keeps the work linear if one step, such as a model, is much longer than a chunk.
            if self.unread.len() >= CHUNK + 2 * self.left_over {
                self.read();
            }
        }
    }

    fn read(&mut self) {
        let (mut parser, mut rest) = (Parser::default(), &self.unread[..]);
        self.left_over = rest.len();
        while self.left_over > 0
            && let Ok(step) = parser.parse_step(&mut rest)
        {
            self.left_over = rest.len();
            // A clause with a single antecedent is an old one without its false literals.
            if let ProofStep::AtClause { clause, propagation_hashes, .. } = step
                && (clause.is_empty() || propagation_hashes.len() > 1)
            {
                self.counters.add_learnt_clause(clause.is_empty());
                self.counters.add(Counter::Choices, u64::from(!clause.is_empty() && !self.has_assumptions));
            }
        }
        self.unread.drain(..self.unread.len() - self.left_over);
    }
}

/// Fails when the budget is spent or the engine is stopped.
struct ProofWriter {
    bytes_left: Option<usize>,
    is_stopped: IsStopped,
    conflicts: Rc<RefCell<ConflictCounter>>,
}

impl Write for ProofWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // After a failure, varisat's buffer offers the same bytes again.
        if self.bytes_left != Some(0) {
            self.conflicts.borrow_mut().push(bytes);
        }
        self.bytes_left = self.bytes_left.map(|left| left.saturating_sub(bytes.len()));
        if self.bytes_left == Some(0) || (self.is_stopped)() {
            self.bytes_left = Some(0);
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The solver, together with the only other reference to the counter inside its proof writer.
struct SolverWithCounter {
    varisat: Solver<'static>,
    conflicts: Rc<RefCell<ConflictCounter>>,
}

// SAFETY: varisat has no thread-local state, no `Rc` and no stored pointer. It is not `Send` only because its proof
// writer and proof processors are trait objects without that bound. No processor is ever added, and the writer is a
// `ProofWriter`, which is `Send` apart from its `Rc`. Both references of that `Rc` are in this struct and never leave
// it, so they always move together.
#[allow(unsafe_code)]
unsafe impl Send for SolverWithCounter where ConflictCounter: Send {}

/// varisat as an [`Engine`].
pub struct Varisat {
    solver: SolverWithCounter,
    variables: usize,
    /// A buffer for the clause or the assumptions that are being passed on.
    clause: Vec<varisat::Lit>,
    /// The assumptions of the last solve call.
    assumptions: Vec<Lit>,
    /// varisat panics if it is asked to solve after its proof writer has failed.
    has_given_up: bool,
}

impl Varisat {
    /// Creates an engine that gives up for good when `is_stopped` says so, or after `budget` bytes of proof over all
    /// its solve calls.
    pub fn new(budget: Option<usize>, is_stopped: IsStopped) -> Self {
        let (mut varisat, conflicts) = (Solver::new(), Rc::default());
        // The DRAT formats panic on assumptions.
        varisat.write_proof(
            ProofWriter { bytes_left: budget, is_stopped, conflicts: Rc::clone(&conflicts) },
            ProofFormat::Varisat,
        );
        let solver = SolverWithCounter { varisat, conflicts };
        Self { solver, variables: 0, clause: Vec::new(), assumptions: Vec::new(), has_given_up: false }
    }

    fn export(&mut self, lits: &[Lit]) {
        self.clause.clear();
        self.clause
            .extend(lits.iter().map(|lit| varisat::Lit::from_index(lit.variable(), lit.is_positive())));
    }
}

impl Engine for Varisat {
    fn set_counters(&mut self, counters: &Counters) {
        self.solver.conflicts.borrow_mut().counters = counters.clone();
    }

    fn reserve(&mut self, count: usize) {
        (self.variables..count).for_each(|_| _ = self.solver.varisat.new_var());
        self.variables = self.variables.max(count);
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.export(clause);
        self.solver.varisat.add_clause(&self.clause);
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        if self.has_given_up {
            return Err(Halt::GaveUp);
        }
        assumptions.clone_into(&mut self.assumptions);
        self.export(assumptions);
        self.solver.varisat.assume(&self.clause);
        self.solver.conflicts.borrow().counters.mark_incomplete(&[Counter::Choices, Counter::Restarts]);
        self.solver.conflicts.borrow_mut().has_assumptions = !assumptions.is_empty();
        let result = self.solver.varisat.solve();
        self.solver.conflicts.borrow_mut().read();
        self.has_given_up = result.is_err();
        match result {
            Err(_) => Err(Halt::GaveUp),
            Ok(false) => Ok(Outcome::Unsatisfiable),
            Ok(true) => {
                // varisat leaves out variables that no clause mentions.
                model.0.fill(false);
                for lit in self.solver.varisat.model().into_iter().flatten() {
                    model.0.get_mut(lit.index()).into_iter().for_each(|value| *value = lit.is_positive());
                }
                Ok(Outcome::Satisfiable)
            }
        }
    }

    /// varisat 0.2.2 does not clear its marks after an assumption that is false on level 0, and later cores can then
    /// lack a literal. So each core is confirmed by solving under it, and all assumptions are returned if that finds a
    /// model.
    fn failed_assumptions(&mut self) -> Option<Vec<Lit>> {
        let core = self.solver.varisat.failed_core()?.iter();
        let core = Vec::from_iter(core.map(|lit| Lit::new(lit.index(), lit.is_positive())));
        let all = self.assumptions.clone();
        let outcome = self.solve(&core, &mut Assignment(Vec::new())).ok()?;
        Some(if outcome == Outcome::Unsatisfiable { core } else { all })
    }
}
