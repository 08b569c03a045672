//! The settings of a [`Control`], and its observers and propagators.

use loopsat_ground::Grounder;
use loopsat_solve::{Counters, Semantics};

use super::observer::Observer;
use super::propagator::Propagator;
use super::state::Control;
use crate::cancel::Cancel;
use crate::error::Error;

impl Control {
    /// Promises that the next solve call is the last one.
    ///
    /// That call frees the grounder first. If it is also the first call, it fixes the externals at their values, which
    /// allows every simplification. Afterwards, solving or extending the program gives [`Error::SingleStep`].
    pub fn promise_single_step(&mut self) {
        self.is_single_step = true;
    }

    /// Accepts steps that define an atom of an earlier step or close a positive loop through one.
    ///
    /// These are otherwise [errors](Error::Redefinition). With this setting a redefinition gets a warning, and the models
    /// are those of all ground rules together. From then on, each step is solved from scratch.
    pub fn allow_redefinition(&mut self) {
        self.ground.grounder_mut().into_iter().for_each(Grounder::allow_redefinition);
    }

    /// Gives each later fact a ground atom and a rule, as gringo does, so that observers get hidden facts too.
    ///
    /// Also as in gringo, a directive whose condition is one literal then has that literal and needs no auxiliary atom.
    /// Without this setting, grounding evaluates facts away. It has no effect on the models.
    pub fn number_facts(&mut self) {
        self.ground.grounder_mut().into_iter().for_each(Grounder::number_facts);
    }

    /// Numbers atoms as clingo does, as far as callers rely on that.
    ///
    /// An atom of `#external` gets its number before the atoms that depend on it. The atoms of ground input keep their numbers,
    /// unless those have huge gaps. So ground input must have one step, and come before all other atoms. Any other gives
    /// [`Error::Unsupported`].
    pub fn number_like_clingo(&mut self) {
        self.ground.grounder_mut().into_iter().for_each(Grounder::number_early);
        self.keeps_input_numbers = true;
    }

    /// Lets `cancel` stop the grounding and the parsing of long texts from now on, in place of any earlier one.
    ///
    /// A solve call is stopped through its options; see [`Options::cancel`](crate::Options::cancel).
    pub fn set_cancel(&mut self, cancel: &Cancel) {
        self.cancel = cancel.clone();
        self.ground.grounder_mut().into_iter().for_each(|grounder| grounder.set_stop(cancel.0.clone()));
    }

    /// Counts choices, conflicts and restarts over all later solve calls. Any thread can read the result at any time.
    ///
    /// Counting slows some engines down, so it is off by default. Turning it on after a solve call discards what the
    /// solver has learnt.
    pub fn enable_counters(&mut self) -> Counters {
        let counters = self.enable_cheap_counters();
        counters.count_everything();
        counters
    }

    /// Like [`Self::enable_counters`], but it leaves out the choices and restarts of CaDiCaL, whose counting slows that
    /// engine down. [`Counters::is_incomplete`] says whether anything was left out.
    ///
    /// A later call of [`Self::enable_counters`] continues the same totals, and discards nothing.
    pub fn enable_cheap_counters(&mut self) -> Counters {
        self.end_call();
        if !self.counters.is_enabled() {
            (self.counters, self.session) = (Counters::cheap(), None);
        }
        self.counters.clone()
    }

    /// Adds an observer. It receives the ground program so far at once, as the start of its first step.
    ///
    /// It receives later statements at the end of the call that adds them. If it fails, it misses the rest of the
    /// statements of that call.
    pub fn add_observer(&mut self, observer: impl Observer) -> Result<(), Error> {
        self.prepare()?;
        let added =
            self.observers.add(observer, self.ground.program(), self.ground.owner, !self.is_single_step);
        added.map_err(|fault| Error::Callback(fault.raise(None)))
    }

    /// The first observer of type `T`.
    pub fn observer_mut<T: Observer>(&mut self) -> Option<&mut T> {
        self.observers.find()
    }

    /// Adds a propagator to all later solve calls.
    ///
    /// Propagators need the stable semantics, and run on the native engine. With one that is added in this way, the search
    /// has one thread. [`Self::add_parallel_propagator`] allows more.
    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) -> Result<(), Error> {
        self.prepare_for_propagator().map(|()| self.propagators.add(Box::new(propagator)))
    }

    /// Adds a propagator that has an instance on each [thread](crate::Options::threads) of the search.
    ///
    /// `make` gets the number of a thread when a solve call first needs it, and that instance then serves the thread in all
    /// calls. Before each call, the instances of its threads get `init` in order. The threads share learnt clauses, so all
    /// instances must enforce the same constraint.
    ///
    /// ```
    /// use loopsat::control::{CallbackResult, PropagateControl, PropagateInit, Propagator, SolverLiteral};
    /// use loopsat::{Control, Options};
    ///
    /// /// Allows at most one atom.
    /// #[derive(Default)]
    /// struct AtMostOne(Vec<SolverLiteral>);
    ///
    /// impl Propagator for AtMostOne {
    ///     fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
    ///         let atoms = init.symbolic_atoms().iter();
    ///         self.0 = atoms.map(|atom| init.solver_literal(atom.literal())).collect::<Result<_, _>>()?;
    ///         Ok(self.0.iter().try_for_each(|&literal| init.add_watch(literal))?)
    ///     }
    ///
    ///     fn propagate(&mut self, control: &mut PropagateControl, changes: &[SolverLiteral]) -> CallbackResult {
    ///         for &other in self.0.iter().filter(|&&other| other != changes[0]) {
    ///             if !control.add_nogood(&[changes[0], other])? {
    ///                 break;
    ///             }
    ///         }
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let mut control = Control::new();
    /// control.add("{ p(1..4) }.")?;
    /// control.ground_base()?;
    /// control.add_parallel_propagator(|_thread| AtMostOne::default())?;
    /// assert_eq!(control.solve(&Options::new().threads(3))?.count(), 5);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn add_parallel_propagator<P: Propagator + 'static>(
        &mut self,
        mut make: impl FnMut(usize) -> P + Send + 'static,
    ) -> Result<(), Error> {
        self.prepare_for_propagator()?;
        self.propagators.add_parallel(Box::new(move |thread| Box::new(make(thread))));
        Ok(())
    }

    /// Returns the error of an [`undo`](Propagator::undo) that has failed while the last solve call was ending, which is too
    /// late for that call to report it. Otherwise the next call fails with it.
    pub fn check_propagators(&mut self) -> Result<(), Error> {
        self.propagators.take_fault().map_or(Ok(()), |fault| Err(Error::Callback(fault.raise(None))))
    }

    fn prepare_for_propagator(&mut self) -> Result<(), Error> {
        self.prepare()?;
        if self.semantics != Semantics::Stable {
            return Err(Error::Unsupported("propagators need the stable semantics"));
        }
        // The session must not be replaced once a propagator knows its literals, and the native engine counts for free.
        self.enable_counters();
        Ok(())
    }
}
