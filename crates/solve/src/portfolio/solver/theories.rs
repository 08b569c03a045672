//! The portfolio with theories.
//!
//! Each worker has theories of its own, and runs only its native engine. The state of a theory mirrors the assignment of
//! that engine, so the workers live as long as the solver, and the engine that has found a model stays at it until the next
//! query.
//!
//! A theory may add variables to its engine in the middle of a race. Each engine numbers them from the end of the formula,
//! so one number can mean different things to different engines, and no clause with such a variable is shared. After the
//! query the formula adopts the numbers as temporary variables, so that it does not use them for anything else.

use loopsat_sat::{Halt, Lit, Native, PartialAssignment, Theory, TheoryCall};

use super::{Backend, Solver, Winner, Worker};

impl Solver {
    /// Lets `theory` take part in all later searches of the worker with this number. All calls then run on the native
    /// engine, and only on the first workers that have as many theories as worker 0. No call may be running.
    pub fn connect(&mut self, number: usize, theory: Box<dyn Theory>) {
        if !self.has_theory() {
            self.collect_garbage();
            self.threads.clear_workers();
            self.hide_free_variables();
            // The next call then configures the workers that it needs.
            self.engines.extra_threads = 0;
            self.threads.set_count(0, self.engines.on_failure.clone());
            self.worker.reconfigure(super::configuration(&self.engines, 0, &self.is_stopped));
        }
        while self.threads.next_number() <= number {
            self.threads.push_worker(self.new_worker(self.threads.next_number()));
        }
        if let Some(worker) = self.worker_of(number) {
            worker.connect(theory);
        }
    }

    #[inline]
    pub fn has_theory(&self) -> bool {
        self.worker.theories > 0
    }

    fn worker_of(&mut self, number: usize) -> Option<&mut Worker> {
        if number == 0 { Some(&mut self.worker) } else { self.threads.worker(number) }
    }

    /// The native engines that have been set up.
    fn native_engines(&mut self) -> impl Iterator<Item = &mut Native> {
        std::iter::once(&mut self.worker).chain(self.threads.workers()).filter_map(Worker::engine)
    }

    /// Completes [`Self::begin_call`] for a call with so many assumptions, not counting its guard.
    pub fn begin_call_of_theories(&mut self, needs_guard: bool, assumptions: usize) {
        let formula = self.formula_mut();
        let guard = needs_guard.then(|| formula.guard());
        let root_level = assumptions + usize::from(guard.is_some_and(|guard| guard != Lit::TRUE));
        formula.theory_call = TheoryCall { guard, root_level };
    }

    /// Has the theories undo their decision levels, and frees the variables that they have added. That is done at once,
    /// because those variables are still the last ones, so their numbers can be used again.
    pub(super) fn end_call_of_theories(&mut self) {
        (self.winner, self.leader) = (Winner::Thread(self.winning_thread(), None), 0);
        self.native_engines().for_each(Native::backtrack_to_root);
        let has_added = self.native_engines().any(|engine| !engine.theory_variables().is_empty());
        if self.formula.is_reusable() && has_added
            || self.formula.has_much_garbage(self.engines.budget_halvings)
        {
            self.collect_garbage();
            self.hide_free_variables();
        }
    }

    /// Keeps the theories from having to assign the variables that a garbage collection has freed.
    fn hide_free_variables(&mut self) {
        self.formula_mut().fix_free_variables();
        let variables = self.formula.variables();
        self.native_engines().for_each(|engine| engine.truncate_variables(variables));
    }

    pub(super) fn adopt_variables_of_theories(&mut self) {
        let last = self.native_engines().filter_map(|engine| engine.theory_variables().last().copied()).max();
        if let Some(last) = last.filter(|&last| last >= self.formula.variables()) {
            self.formula_mut().adopt_variables(last + 1);
        }
    }

    fn winning_engine(&mut self) -> Option<&mut Native> {
        self.worker_of(self.winning_thread())?.engine()
    }

    /// Whether the theories of the engine that gave the last answer have added variables.
    pub fn winner_has_theory_variables(&mut self) -> bool {
        self.has_theory() && self.winning_engine().is_some_and(|engine| !engine.theory_variables().is_empty())
    }

    /// Whether the engine that has just found a model has assigned all of `variables` before its first decision.
    pub fn winner_has_implied(&mut self, variables: &[usize]) -> bool {
        self.winning_engine().is_some_and(|engine| {
            let implied = engine.assumed_levels();
            let assignment = engine.partial_assignment();
            variables
                .iter()
                .all(|&of| assignment.level(Lit::new(of, true)).is_some_and(|level| level <= implied))
        })
    }

    /// Lets the worker that gave the last answer lead for the rest of the call, which must not race any more.
    pub fn follow_winner(&mut self) {
        (self.leader, self.winner) = (self.winning_thread(), Winner::Worker(Backend::Native));
        self.leader().0.note_change();
    }

    /// The assignment that propagation gives without any assumption and without the theories. No call may be running.
    pub fn root_assignment(&mut self) -> Result<PartialAssignment<'_>, Halt> {
        let engine = self.worker.native(&self.formula)?;
        engine.root_value(Lit::TRUE);
        Ok(engine.partial_assignment())
    }

    /// The value that some engine has already given `lit` for good. It takes no propagation. No call may be running.
    pub fn known_value(&mut self, lit: Lit) -> Option<bool> {
        self.native_engines().find_map(|engine| engine.partial_assignment().value(lit))
    }
}
