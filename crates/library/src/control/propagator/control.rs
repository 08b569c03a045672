//! What a propagator can do during the search.

use loopsat_sat::{Lit, TheoryControl};

use super::assignment::Assignment;
use super::solver_literal::SolverLiteral;
use crate::error::Error;

/// Lets a [`Propagator`](super::Propagator) read the assignment and add clauses during the search.
///
/// A literal that the solver does not have gives [`Error::UnknownLiteral`].
pub struct PropagateControl<'a, 'e>(pub(super) &'a mut TheoryControl<'e>);

impl PropagateControl<'_, '_> {
    /// The current assignment.
    pub fn assignment(&self) -> Assignment<'_> {
        Assignment(self.0.assignment())
    }

    /// Adds a clause. If the result is `false`, the solver has to backtrack, and the propagator should return.
    ///
    /// The clause must follow from the propagator's constraint in this and all later solve calls. The solver may delete
    /// it again like a learnt clause, so the propagator must be able to add it again.
    pub fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<bool, Error> {
        self.add(clause.iter().copied(), false)
    }

    /// Like [`Self::add_clause`], for the clause that says that not all of `nogood` hold.
    pub fn add_nogood(&mut self, nogood: &[SolverLiteral]) -> Result<bool, Error> {
        self.add(nogood.iter().map(|&literal| !literal), false)
    }

    /// Like [`Self::add_clause`], but the solver never deletes the clause.
    pub fn add_locked_clause(&mut self, clause: &[SolverLiteral]) -> Result<bool, Error> {
        self.add(clause.iter().copied(), true)
    }

    /// A literal that is assumed during this solve call and is false afterwards. A clause with its negation holds for this
    /// call only, like a tagged clause in clingo.
    ///
    /// The result is [`Error::Unsupported`] unless `init` has [enabled](super::PropagateInit::enable_guard) the guard.
    ///
    /// ```
    /// use loopsat::control::{CallbackResult, PropagateControl, PropagateInit, Propagator};
    /// use loopsat::{Control, Options};
    ///
    /// /// Rejects all models of the first call.
    /// struct NotYet(u32);
    ///
    /// impl Propagator for NotYet {
    ///     fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
    ///         init.enable_guard();
    ///         self.0 += 1;
    ///         Ok(())
    ///     }
    ///
    ///     fn check(&mut self, control: &mut PropagateControl) -> CallbackResult {
    ///         if self.0 == 1 {
    ///             control.add_clause(&[!control.guard()?])?;
    ///         }
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let mut control = Control::new();
    /// control.add_propagator(NotYet(0))?;
    /// assert_eq!(control.solve(&Options::new())?.count(), 0);
    /// assert_eq!(control.solve(&Options::new())?.count(), 1);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn guard(&self) -> Result<SolverLiteral, Error> {
        let guard = self.0.guard().map(SolverLiteral::new);
        guard.ok_or(Error::Unsupported("the propagator has not enabled the guard in `init`"))
    }

    /// The positive literal of a new variable, for this thread and this solve call. Each clause that mentions it ends with
    /// the call, so it needs the [guard](Self::guard).
    ///
    /// Models that differ in such a variable are reported separately, unless they are projected. After the first model
    /// that has one, only the thread that has found that model goes on enumerating.
    pub fn add_literal(&mut self) -> Result<SolverLiteral, Error> {
        self.guard().map(|_| SolverLiteral::new(self.0.add_variable()))
    }

    /// Propagates the clauses that were added. If the result is `false`, the propagator should return.
    pub fn propagate(&mut self) -> bool {
        self.0.propagate()
    }

    /// Reports `literal` to this propagator whenever it becomes true from now on.
    pub fn add_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        self.checked(literal).map(|lit| self.0.add_watch(lit))
    }

    /// Stops reporting `literal`.
    pub fn remove_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        self.checked(literal).map(|lit| self.0.remove_watch(lit))
    }

    /// Whether this propagator watches `literal`.
    pub fn has_watch(&self, literal: SolverLiteral) -> bool {
        self.0.has_watch(literal.lit())
    }

    fn checked(&self, literal: SolverLiteral) -> Result<Lit, Error> {
        self.assignment().checked(literal)
    }

    fn add(&mut self, clause: impl Iterator<Item = SolverLiteral>, is_locked: bool) -> Result<bool, Error> {
        let assignment = self.assignment();
        let lits = clause.map(|literal| assignment.checked(literal)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.0.add_clause(&lits, is_locked))
    }
}
