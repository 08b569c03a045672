//! The handle of a solve call.

use std::borrow::BorrowMut;
use std::fmt;

use loopsat_solve::{Optimisation, Reasoning, Session};
use rustc_hash::FxHashSet;

use super::ground_program::Resolved;
use super::literal::AnyLiteral;
use super::model::{Answer, Model};
use super::state::{Call, Control};
use crate::error::Error;
use crate::options::Options;

/// What a solve call has found out so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// It has found a model.
    Satisfiable,
    /// It has shown that there is no model under its assumptions.
    Unsatisfiable,
    /// It has not searched yet, or was stopped before it knew.
    Unknown,
}

/// A solve call. It searches only while it is asked for the next model, so it is paused in between.
///
/// There are three ways to ask. As an iterator it gives owned [`Answer`]s. [`Self::next_model`] gives a [`Model`], which
/// knows more but lives only until the next one. [`Self::advance`] builds nothing.
///
/// `C` is `&mut Control` or an owned [`Control`]. Either way the handle can move to another thread. To stop a search from
/// a further thread, pass a [`Cancel`](crate::Cancel) to [`Options::cancel`]. After an error the call gives no further
/// model. Dropping the handle ends the call, and the control can then solve again.
///
/// ```
/// use loopsat::control::{Outcome, Symbol};
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// control.add("{ a; b; c }. :- a, b.")?;
/// control.ground_base()?;
/// let [a, b, c] = ["a", "b", "c"].map(Symbol::constant);
///
/// let mut solving = control.solve(&Options::new().assuming([&a, &b, &c]))?;
/// assert!(!solving.advance()?);
/// assert_eq!(solving.outcome(), Outcome::Unsatisfiable);
/// assert_eq!(solving.core()?, Some(vec![a.into(), b.into()]));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[must_use = "a solve call searches only when it is asked for a model"]
pub struct Solving<C: BorrowMut<Control>>(
    /// It is `None` only while `into_control` drops the handle.
    Option<C>,
);

impl Control {
    /// Ends the current step and begins a solve call.
    ///
    /// The assumptions, bounds and other options hold for this call only.
    pub fn solve(&mut self, options: &Options) -> Result<Solving<&mut Self>, Error> {
        self.begin_call(options).map(|()| Solving(Some(self)))
    }

    /// Like [`Self::solve`], but the handle owns the control until [`Solving::into_control`]. An error comes with the
    /// control.
    pub fn into_solving(mut self, options: &Options) -> Result<Solving<Self>, (Error, Box<Self>)> {
        match self.begin_call(options) {
            Ok(()) => Ok(Solving(Some(self))),
            Err(error) => Err((error, Box::new(self))),
        }
    }
}

impl<C: BorrowMut<Control>> Solving<C> {
    /// The control, for its symbolic atoms and statistics.
    pub fn control(&self) -> &Control {
        self.0.as_ref().expect("a live handle has its control").borrow()
    }

    fn control_mut(&mut self) -> &mut Control {
        self.0.as_mut().expect("a live handle has its control").borrow_mut()
    }

    fn parts(&self) -> (&Session, &Call) {
        let Control { session, call, .. } = self.control();
        session.as_ref().zip(call.as_ref()).expect("a live handle has its call")
    }

    /// Ends the call, and gives back the control.
    pub fn into_control(mut self) -> C {
        self.control_mut().end_call();
        self.0.take().expect("a live handle has its control")
    }

    /// Finds the next model without building anything, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        self.control_mut().find_model()
    }

    /// Finds the next model.
    pub fn next_model(&mut self) -> Result<Option<Model<'_>>, Error> {
        self.advance().map(|_| self.model())
    }

    /// The model at which the search is paused, if it is paused at one.
    pub fn model(&self) -> Option<Model<'_>> {
        self.last_model().filter(|_| self.parts().1.is_at_model)
    }

    /// The model that was found last, also after the search for a further one has ended without any.
    ///
    /// After an optimisation that has run to its end, this is the optimal model.
    pub fn last_model(&self) -> Option<Model<'_>> {
        let (control, (session, call)) = (self.control(), self.parts());
        (call.models > 0 && !control.is_poisoned)
            .then(|| Model::new(&control.ground, control.solved_program(), session, call.models))
    }

    /// The number of models that were known to be optimal when they were found.
    pub fn optimal_models(&self) -> u64 {
        self.parts().1.optimal_models
    }

    /// Whether the call has given the models that clingo's `--models` asks for, where 0 asks for all.
    ///
    /// With `None`, one model is enough unless the call optimises or asks for consequences. Under
    /// [`Optimisation::AllBest`] only the optimal models count.
    pub fn has_enough(&self, wanted: Option<u64>) -> bool {
        let (session, call) = self.parts();
        let (optimises, counted) = match call.optimisation {
            Optimisation::Best if session.has_objective() => (true, call.models),
            Optimisation::AllBest if session.has_objective() => (true, call.optimal_models),
            _ => (false, call.models),
        };
        let needs_all = optimises || call.reasoning != Reasoning::Models;
        (1..=counted).contains(&wanted.unwrap_or(u64::from(!needs_all)))
    }

    /// Requires of the remaining models of this call that at least one of `literals` holds.
    ///
    /// ```
    /// use loopsat::control::Symbol;
    /// use loopsat::{Control, Options};
    ///
    /// let mut control = Control::new();
    /// control.add("1 { colour(red; blue) } 1. { extra(1..20) }. #show colour/1.")?;
    /// control.ground_base()?;
    /// let (mut solving, mut count) = (control.solve(&Options::new())?, 0);
    /// while let Some(model) = solving.next_model()? {
    ///     let colours = model.symbols();
    ///     solving.add_nogood(colours)?;
    ///     count += 1;
    /// }
    /// assert_eq!(count, 2);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item: Into<AnyLiteral>>) -> Result<(), Error> {
        let Control { ground, session, is_poisoned, .. } = self.control_mut();
        let Some(session) = session.as_mut().filter(|_| !*is_poisoned) else { return Err(Error::Poisoned) };
        let (mut clause, mut is_satisfied) = (Vec::new(), false);
        for literal in literals {
            match ground.resolve_any(&literal.into())? {
                Resolved::Constant(value) => is_satisfied |= value,
                Resolved::Literal(literal) => clause.push(literal),
            }
        }
        if !is_satisfied {
            session.add_clause(&clause);
        }
        Ok(())
    }

    /// Requires of the remaining models of this call that not all of `literals` hold.
    pub fn add_nogood(&mut self, literals: impl IntoIterator<Item: Into<AnyLiteral>>) -> Result<(), Error> {
        self.add_clause(literals.into_iter().map(|literal| !literal.into()))
    }

    /// Whether the program has a model, as far as the search has come.
    pub fn outcome(&self) -> Outcome {
        match (self.parts().1.models, self.is_exhausted()) {
            (1.., _) => Outcome::Satisfiable,
            (0, true) => Outcome::Unsatisfiable,
            (0, false) => Outcome::Unknown,
        }
    }

    /// Like [`Control::is_conflicting`], with what this call has shown so far.
    pub fn is_conflicting(&mut self) -> bool {
        self.control_mut().is_conflicting()
    }

    /// Whether it is known that there are no more models.
    pub fn is_exhausted(&self) -> bool {
        let (session, call) = self.parts();
        !call.has_failed && session.is_exhausted()
    }

    /// Whether [`Self::upper_bounds`] are known to be the optimal costs.
    pub fn is_optimal(&self) -> bool {
        self.parts().0.is_optimal()
    }

    /// The costs of the last model, from the highest priority down. It is empty without a model or an objective.
    pub fn upper_bounds(&self) -> &[i64] {
        self.parts().0.costs()
    }

    /// For each priority from the highest down, a proven lower bound on its cost in an optimal model.
    pub fn lower_bounds(&self) -> Vec<i64> {
        self.parts().0.lower_bounds()
    }

    /// If the outcome is [`Outcome::Unsatisfiable`], some of the assumptions that have no model together.
    ///
    /// The core has them in the form and the order in which they were given. It need not be minimal. It is relative to the
    /// values of the externals and to the clauses and bounds of this call, and may be empty if those exclude every model.
    pub fn core(&mut self) -> Result<Option<Vec<AnyLiteral>>, Error> {
        let is_unsatisfiable = self.outcome() == Outcome::Unsatisfiable;
        let Control { ground, session, call, .. } = self.control_mut();
        let (Some(session), Some(call), true) = (session, call, is_unsatisfiable) else { return Ok(None) };
        let mut core = FxHashSet::from_iter(session.core());
        let of_program = ground.program().assumptions.iter();
        let of_program = of_program.map(|&(literal, _)| (literal, ground.owner.literal(literal).into()));
        let all = call.assumptions.iter().cloned().chain(of_program);
        Ok(Some(all.filter(|(literal, _)| core.remove(literal)).map(|(_, given)| given).collect()))
    }
}

impl<C: BorrowMut<Control>> Iterator for Solving<C> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_model().map(|model| model.map(|model| model.to_answer())).transpose()
    }

    /// Counts the items without building them. An error counts as one item, so use [`Solving::advance`] to see it.
    fn count(mut self) -> usize {
        std::iter::from_fn(|| self.advance().unwrap_or(true).then_some(())).count()
    }
}

impl<C: BorrowMut<Control>> Drop for Solving<C> {
    fn drop(&mut self) {
        if let Some(control) = &mut self.0 {
            control.borrow_mut().end_call();
        }
    }
}

impl<C: BorrowMut<Control>> fmt::Debug for Solving<C> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Solving");
        fields
            .field("models", &self.parts().1.models)
            .field("outcome", &self.outcome())
            .finish_non_exhaustive()
    }
}
