//! What a propagator can do before a solve call.

use loopsat_sat::Lit;
use loopsat_solve::Session;
use rustc_hash::FxHashSet;

use super::solver_literal::SolverLiteral;
use crate::control::ground_program::{GroundProgram, Resolved};
use crate::control::literal::Literal;
use crate::control::symbolic_atoms::SymbolicAtoms;
use crate::error::Error;

/// When [`Propagator::check`](super::Propagator::check) is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckMode {
    /// Never.
    Off,
    /// On each total assignment.
    #[default]
    Total,
    /// At each fixpoint of propagation, which includes each total assignment.
    Fixpoint,
}

/// What `init` asks of the solver. The solver collects it when its next search starts.
#[derive(Default)]
pub(super) struct Requests {
    /// Literals to watch (`true`) or to stop watching, in the order of the requests.
    pub watches: Vec<(Lit, bool)>,
    pub check_mode: CheckMode,
}

/// Lets a [`Propagator`](super::Propagator) prepare for a solve call.
///
/// Its methods accept only the solver literals that a `PropagateInit` of the same control has given out. Any other gives
/// [`Error::UnknownLiteral`].
pub struct PropagateInit<'a> {
    pub(super) session: &'a mut Session,
    pub(super) ground: &'a GroundProgram,
    pub(super) requests: &'a mut Requests,
    /// The variables that were given out. The solver may reuse others for another purpose in a later call.
    pub(super) variables: &'a mut FxHashSet<usize>,
    /// The clauses of this call of `init`. They are added only if it succeeds.
    pub(super) clauses: Vec<Vec<Lit>>,
}

impl<'a> PropagateInit<'a> {
    /// The atoms of the ground program that have a symbol.
    pub fn symbolic_atoms(&self) -> SymbolicAtoms<'a> {
        SymbolicAtoms(self.ground)
    }

    /// The solver literal that stands for a program literal.
    pub fn solver_literal(&mut self, literal: Literal) -> Result<SolverLiteral, Error> {
        let lit = match self.ground.resolve(literal)? {
            Resolved::Constant(value) => Lit::TRUE.is(value),
            Resolved::Literal(literal) => self.session.lit(literal),
        };
        Ok(self.give_out(lit))
    }

    /// The positive literal of a new variable. Models that differ only in such variables count as one.
    pub fn add_literal(&mut self) -> SolverLiteral {
        let lit = self.session.fresh_lit();
        self.give_out(lit)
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
        self.clauses.push(clause);
        Ok(())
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

    fn give_out(&mut self, lit: Lit) -> SolverLiteral {
        self.variables.insert(lit.variable());
        SolverLiteral::new(lit)
    }

    fn checked(&self, literal: SolverLiteral) -> Result<Lit, Error> {
        let lit =
            Some(literal.lit()).filter(|lit| lit.is_constant() || self.variables.contains(&lit.variable()));
        lit.ok_or(Error::UnknownLiteral(literal.number()))
    }
}
