//! varisat, the pure-Rust engine.
//!
//! It has no interrupt and no limit. But it gives up when writing its proof fails, so the proof goes to a writer that
//! only counts, and fails on demand. Bytes of proof measure work, not time: a run gives up at the same point each time.
//!
//! It has no statistics either. Its conflicts are counted in that proof, which does not show decisions or restarts. But each
//! backjump undoes a decision, unless there are assumptions, so the learnt clauses give a lower bound for those.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use varisat::{ExtendFormula, ProofFormat, Solver};
use varisat_internal_proof::ProofStep;
use varisat_internal_proof::binary_format::Parser;

use crate::{Assignment, Counter, Counters, Engine, Halt, IsStopped, Lit, Outcome};

/// So many new bytes of proof are read at a time.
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

struct Meter {
    bytes_left: Option<usize>,
    is_stopped: IsStopped,
    conflicts: Rc<RefCell<ConflictCounter>>,
}

impl Write for Meter {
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

/// varisat as an [`Engine`].
pub struct Varisat {
    solver: Solver<'static>,
    variables: usize,
    clause: Vec<varisat::Lit>,
    conflicts: Rc<RefCell<ConflictCounter>>,
}

impl Varisat {
    /// An engine that gives up when `is_stopped` says so, or after `budget` bytes of proof over all its calls.
    pub fn new(budget: Option<usize>, is_stopped: IsStopped) -> Self {
        let (mut solver, conflicts) = (Solver::new(), Rc::default());
        // The DRAT formats panic on assumptions.
        solver.write_proof(
            Meter { bytes_left: budget, is_stopped, conflicts: Rc::clone(&conflicts) },
            ProofFormat::Varisat,
        );
        Self { solver, variables: 0, clause: Vec::new(), conflicts }
    }

    fn export(&mut self, lits: &[Lit]) {
        self.clause.clear();
        self.clause
            .extend(lits.iter().map(|lit| varisat::Lit::from_index(lit.variable(), lit.is_positive())));
    }
}

impl Engine for Varisat {
    fn set_counters(&mut self, counters: &Counters) {
        self.conflicts.borrow_mut().counters = counters.clone();
    }

    fn reserve(&mut self, count: usize) {
        (self.variables..count).for_each(|_| _ = self.solver.new_var());
        self.variables = self.variables.max(count);
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.export(clause);
        self.solver.add_clause(&self.clause);
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        self.export(assumptions);
        self.solver.assume(&self.clause);
        self.conflicts.borrow().counters.mark_incomplete(&[Counter::Choices, Counter::Restarts]);
        self.conflicts.borrow_mut().has_assumptions = !assumptions.is_empty();
        let result = self.solver.solve();
        self.conflicts.borrow_mut().read();
        match result {
            Err(_) => Err(Halt::GaveUp),
            Ok(false) => Ok(Outcome::Unsatisfiable),
            Ok(true) => {
                // It leaves out variables that no clause mentions.
                model.0.fill(false);
                for lit in self.solver.model().into_iter().flatten() {
                    model.0.get_mut(lit.index()).into_iter().for_each(|value| *value = lit.is_positive());
                }
                Ok(Outcome::Satisfiable)
            }
        }
    }
}
