//! The trait that propagators implement.

use super::assignment::Assignment;
use super::control::PropagateControl;
use super::init::PropagateInit;
use super::solver_literal::SolverLiteral;
use crate::control::callback::CallbackResult;

/// A constraint that the solver knows only through callbacks. See [`Control::add_propagator`](crate::Control::add_propagator).
///
/// A propagator watches some literals, hears when they become true, and answers with clauses. Each method does nothing by
/// default. An error ends the solve call, and reaches the caller as [`Error::Callback`](crate::Error::Callback).
///
/// While the search is paused at a model, the propagator of the [thread](crate::control::Model::thread) that has found it has
/// heard of that total assignment, and has undone nothing of it.
///
/// ```
/// use loopsat::control::{CallbackResult, PropagateControl, PropagateInit, Propagator, SolverLiteral};
/// use loopsat::{Control, Options};
///
/// /// Allows only the models with an even number of atoms `p(X)`.
/// struct Even(Vec<SolverLiteral>);
///
/// impl Propagator for Even {
///     fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
///         let atoms = init.symbolic_atoms().by_signature("p", 1, false);
///         self.0 = atoms.map(|atom| init.solver_literal(atom.literal())).collect::<Result<_, _>>()?;
///         Ok(())
///     }
///
///     fn check(&mut self, control: &mut PropagateControl) -> CallbackResult {
///         let assignment = control.assignment();
///         if self.0.iter().filter(|&&p| assignment.is_true(p)).count() % 2 == 1 {
///             let nogood = Vec::from_iter(self.0.iter().map(|&p| if assignment.is_true(p) { p } else { !p }));
///             control.add_nogood(&nogood)?;
///         }
///         Ok(())
///     }
/// }
///
/// let mut control = Control::new();
/// control.add("{ p(1..4) }.")?;
/// control.ground_base()?;
/// control.add_propagator(Even(Vec::new()))?;
/// assert_eq!(control.solve(&Options::new())?.count(), 8);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[allow(unused_variables)]
pub trait Propagator: Send {
    /// Is called before each solve call, to look up literals and add watches.
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        Ok(())
    }

    /// Reports the watched literals that have become true since the last call. All are of the current decision level.
    fn propagate(&mut self, control: &mut PropagateControl, changes: &[SolverLiteral]) -> CallbackResult {
        Ok(())
    }

    /// Reports that one decision level is undone, with all the changes that [`Self::propagate`] got on it.
    fn undo(&mut self, assignment: &Assignment, changes: &[SolverLiteral]) -> CallbackResult {
        Ok(())
    }

    /// Is called on each total assignment, unless the [`CheckMode`](super::CheckMode) says otherwise. The assignment is
    /// rejected if the propagator adds a clause that it violates.
    fn check(&mut self, control: &mut PropagateControl) -> CallbackResult {
        Ok(())
    }

    /// Chooses the next decision. `fallback` is the solver's own choice. Returning it, or a literal that is assigned,
    /// leaves the choice to the propagators that were added later.
    fn decide(&mut self, assignment: &Assignment, fallback: SolverLiteral) -> CallbackResult<SolverLiteral> {
        Ok(fallback)
    }
}
