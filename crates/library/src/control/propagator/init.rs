//! What a propagator can do before a solve call.

use loopsat_sat::Lit;
use loopsat_solve::Session;

use super::assignment::Assignment;
use super::literals::Literals;
use super::modes::{CheckMode, Requests, UndoMode};
use super::solver_literal::SolverLiteral;
use crate::control::ground_program::{GroundProgram, Resolved};
use crate::control::literal::Literal;
use crate::control::symbolic_atoms::SymbolicAtoms;
use crate::control::theory::TheoryAtoms;
use crate::error::Error;

/// What all propagators of a control work on.
pub(super) struct Problem<'a> {
    pub session: &'a mut Session,
    pub ground: &'a GroundProgram,
    pub literals: &'a mut Literals,
}

/// Something that `init` adds to the problem.
enum Addition {
    Clause(Vec<Lit>),
    Sum { condition: Lit, terms: Vec<(Lit, i64)>, bound: i64 },
    Cost { lit: Lit, weight: i64, priority: i64 },
}

/// Lets a [`Propagator`](super::Propagator) prepare for a solve call.
///
/// Its methods accept only the solver literals that a `PropagateInit` of the same control has given out. Any other gives
/// [`Error::UnknownLiteral`].
///
/// ```
/// use loopsat::control::{CallbackResult, PropagateInit, Propagator};
/// use loopsat::{Control, Options};
///
/// /// Asks for at least two atoms, and as few as possible.
/// struct TwoAtoms;
///
/// impl Propagator for TwoAtoms {
///     fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
///         let mut terms = Vec::new();
///         for atom in init.symbolic_atoms().iter() {
///             let literal = init.solver_literal(atom.literal())?;
///             init.add_minimize(literal, 1, 0)?;
///             terms.push((literal, 1));
///         }
///         Ok(init.add_weight_constraint(loopsat::control::SolverLiteral::TRUE, &terms, 2)?)
///     }
/// }
///
/// let mut control = Control::new();
/// control.add("{ p(1..5) }.")?;
/// control.ground_base()?;
/// control.add_propagator(TwoAtoms)?;
/// let best = control.solve(&Options::new())?.last().expect("there is a model")?;
/// assert_eq!(best.costs(), [2]);
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct PropagateInit<'a> {
    session: &'a mut Session,
    ground: &'a GroundProgram,
    literals: &'a mut Literals,
    requests: &'a mut Requests,
    thread: usize,
    threads: usize,
    /// They take effect when `init` succeeds or propagates.
    additions: Vec<Addition>,
}

impl<'a> PropagateInit<'a> {
    pub(super) fn new(
        problem: Problem<'a>,
        requests: &'a mut Requests,
        thread: usize,
        threads: usize,
    ) -> Self {
        let Problem { session, ground, literals } = problem;
        Self { session, ground, literals, requests, thread, threads, additions: Vec::new() }
    }

    /// The number of the thread that this propagator runs on, from 0. Watches and modes apply to that thread, and
    /// literals, constraints and costs to all.
    pub fn thread(&self) -> usize {
        self.thread
    }

    /// The number of threads of the solve call.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The atoms of the ground program that have a symbol.
    pub fn symbolic_atoms(&self) -> SymbolicAtoms<'a> {
        SymbolicAtoms(self.ground)
    }

    /// The theory atoms that have been added since the last solve call.
    pub fn theory_atoms(&self) -> TheoryAtoms {
        TheoryAtoms::new(self.ground)
    }

    /// The solver literal that stands for a program literal. It is the same in all calls.
    ///
    /// After the first call, an atom that no propagator has asked for and whose value is known gets a literal that is new
    /// in this call. So a watch on it is reported, even if the propagator has heard of [`SolverLiteral::TRUE`] before.
    pub fn solver_literal(&mut self, literal: Literal) -> Result<SolverLiteral, Error> {
        let lit = match self.ground.resolve(literal)? {
            Resolved::Constant(value) => Lit::TRUE.is(value),
            Resolved::Literal(literal) => self.session.lit(literal),
        };
        if literal.constant().is_some() {
            return Ok(SolverLiteral::new(lit));
        }
        let (number, is_positive) = (literal.number().unsigned_abs(), literal.number() > 0);
        Ok(SolverLiteral::new(
            self.literals.of_atom(number, lit.is(is_positive), self.session).is(is_positive),
        ))
    }

    /// The positive literal of a new variable. Models that differ only in such variables count as one.
    pub fn add_literal(&mut self) -> SolverLiteral {
        SolverLiteral::new(self.literals.give_out(self.session.fresh_lit()))
    }

    /// Like [`Self::add_literal`], but models that differ in the new variable are reported separately, unless they are
    /// projected. clingo's `add_literal` does this.
    pub fn add_enumerated_literal(&mut self) -> SolverLiteral {
        SolverLiteral::new(self.literals.give_out(self.session.fresh_enumerated_lit()))
    }

    /// Reports `literal` to [`Propagator::propagate`](super::Propagator::propagate) whenever it becomes true, in this and
    /// all later solve calls. A literal that is true for good is reported once.
    pub fn add_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        self.checked(literal).map(|lit| self.requests.watches.push((lit, true)))
    }

    /// Stops reporting `literal`.
    pub fn remove_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        self.checked(literal).map(|lit| self.requests.watches.push((lit, false)))
    }

    /// Adds a clause for this and all later solve calls. It takes effect when `init` has succeeded.
    pub fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<(), Error> {
        let clause = clause.iter().map(|&literal| self.checked(literal)).collect::<Result<_, _>>()?;
        self.additions.push(Addition::Clause(clause));
        Ok(())
    }

    /// Requires that the weights of the true `terms` sum to at least `bound` if `condition` holds. It lasts and takes
    /// effect as a [clause](Self::add_clause) does.
    ///
    /// Weights may be negative, and literals may be repeated. The absolute values of the weights must add up within 64
    /// bits, or the result is [`Error::Unsupported`].
    pub fn add_weight_constraint(
        &mut self,
        condition: SolverLiteral,
        terms: &[(SolverLiteral, i64)],
        bound: i64,
    ) -> Result<(), Error> {
        let total = terms.iter().try_fold(0i64, |total, term| total.checked_add(term.1.checked_abs()?));
        total.ok_or(Error::Unsupported("the weights of a weight constraint do not add up within 64 bits"))?;
        let terms = terms.iter().map(|&(literal, weight)| Ok((self.checked(literal)?, weight)));
        let terms = terms.collect::<Result<_, Error>>()?;
        self.additions.push(Addition::Sum { condition: self.checked(condition)?, terms, bound });
        Ok(())
    }

    /// Adds `weight` to the cost at `priority` of each model in which `literal` holds. It lasts and takes effect as a
    /// [clause](Self::add_clause) does, so a term that is added again in a later call counts twice.
    pub fn add_minimize(&mut self, literal: SolverLiteral, weight: i64, priority: i64) -> Result<(), Error> {
        self.additions.push(Addition::Cost { lit: self.checked(literal)?, weight, priority });
        Ok(())
    }

    /// Lets the constraints and costs so far take effect now, even if `init` fails later, and propagates them. The result
    /// is `false` if that shows that there is no model.
    pub fn propagate(&mut self) -> bool {
        self.commit();
        !self.session.root_assignment().has_conflict()
    }

    /// The [fixed values](Self::fixed_value) of all variables. It gives out all their literals.
    pub fn assignment(&mut self) -> Assignment<'_> {
        let assignment = self.session.root_assignment();
        self.literals.assigned = assignment.variables();
        Assignment(assignment)
    }

    /// Gives this and all later solve calls a [guard](super::PropagateControl::guard), which is needed to add clauses and
    /// literals for one call. The guard is assumed first, so it takes decision level 1 unless the control was promised a
    /// single step.
    pub fn enable_guard(&mut self) {
        self.session.guard_calls();
    }

    /// The value that unit propagation gives `literal` without any decision, assumption or value of an external.
    pub fn fixed_value(&mut self, literal: SolverLiteral) -> Result<Option<bool>, Error> {
        self.checked(literal).map(|lit| self.session.fixed_value(lit))
    }

    /// When [`Propagator::check`](super::Propagator::check) is called.
    pub fn check_mode(&self) -> CheckMode {
        self.requests.check_mode
    }

    /// Sets the check mode for this and later solve calls.
    pub fn set_check_mode(&mut self, mode: CheckMode) {
        self.requests.check_mode = mode;
    }

    /// When [`Propagator::undo`](super::Propagator::undo) is called.
    pub fn undo_mode(&self) -> UndoMode {
        self.requests.undo_mode
    }

    /// Sets the undo mode for this and later solve calls.
    pub fn set_undo_mode(&mut self, mode: UndoMode) {
        self.requests.undo_mode = mode;
    }

    /// Passes the additions on to the session.
    pub(super) fn commit(&mut self) {
        for addition in self.additions.drain(..) {
            match addition {
                Addition::Clause(clause) => self.session.add_permanent_clause(&clause),
                Addition::Sum { condition, terms, bound } => {
                    self.session.add_permanent_sum(condition, &terms, bound)
                }
                Addition::Cost { lit, weight, priority } => self.session.add_cost(lit, weight, priority),
            }
        }
    }

    fn checked(&self, literal: SolverLiteral) -> Result<Lit, Error> {
        let lit = Some(literal.lit()).filter(|&lit| self.literals.contains(lit));
        lit.ok_or(Error::UnknownLiteral(literal.number()))
    }
}
