//! The steps that an input describes by itself, the end of a step, and snapshots of the ground program.

use loopsat_ground::Grounder;
use loopsat_program as inner;
use loopsat_syntax::Diagnostic;

use super::reading::ParsedInput;
use super::state::Control;
use crate::error::Error;
use crate::functions::InputFunctions;
use crate::input::Input;
use crate::program::Program;
use crate::watch::Phase;

impl Control {
    /// A control that runs `input` as the command line does, through [`Self::next_step`] and [`Self::solve`].
    ///
    /// It needs less time and memory than [`Self::from_input`], because it never has to undo a step. It differs in these
    /// ways:
    ///
    /// - It takes no further text, ground rules or values of externals; those methods give [`Error::Unsupported`].
    /// - After a failed step it is [poisoned](Error::Poisoned).
    /// - It [allows redefinitions](Self::allow_redefinition).
    /// - An external function is an error without [`Input::functions`], and `#heuristic` statements in program text are
    ///   dropped.
    pub fn batch(input: Input) -> Result<Self, Error> {
        Self::start(ParsedInput::new(input)?, true)
    }

    /// Turns a [batch](Self::batch) of program text into the control that [`Self::from_input`] would have given.
    ///
    /// It is for a caller that can tell which it needs only after the input has been read, for example from its scripts.
    /// It gives [`Error::Unsupported`] for ground input, and once the batch has begun a step or a solve call.
    ///
    /// ```
    /// let mut control = loopsat::Control::batch(loopsat::Input::new().text("a."))?;
    /// assert!(control.add("b.").is_err());
    /// control.leave_batch()?;
    /// control.add("b.")?;
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn leave_batch(&mut self) -> Result<(), Error> {
        self.prepare()?;
        if self.is_batch
            && (self.calls > 0 || !self.ground.grounder().is_some_and(Grounder::is_before_first_step))
        {
            return Err(Error::Unsupported("only a batch of program text that has not begun can be left"));
        }
        self.is_batch = false;
        self.ground.reserved.get_or_insert_default();
        self.publish()
    }

    /// Grounds or reads the next step of the input, and returns `false` if no step is due.
    ///
    /// `was_satisfiable` says whether the last step had a model. It is ignored for the first step.
    ///
    /// - With `#include <incmode>.`, step 0 grounds `base` and `check(0)`, and step `t` grounds `step(t)` and `check(t)`.
    ///   The external `query(t)` is true in step `t` only. The constants `imin`, `imax` and `istop` say when to stop.
    /// - Ground input has the steps that are written in it.
    /// - Any other program has one step, which grounds `base`.
    ///
    /// ```
    /// use loopsat::{Control, Options};
    ///
    /// let mut control = Control::new();
    /// control.add("#include <incmode>. #program check(t). :- query(t), t * t < 50.")?;
    /// let mut answer = None;
    /// while control.next_step(answer.is_some())? {
    ///     answer = control.solve(&Options::new())?.next().transpose()?;
    /// }
    /// assert_eq!(answer.map(|answer| answer.to_string()).as_deref(), Some("query(8)"));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn next_step(&mut self, was_satisfiable: bool) -> Result<bool, Error> {
        self.advance(|grounder| grounder.has_step(was_satisfiable))
    }

    /// Like [`Self::next_step`], for a caller that does not solve. It ignores `istop`, so `#include <incmode>.` needs
    /// `imax`.
    pub fn next_unsolved_step(&mut self) -> Result<bool, Error> {
        if let Some(Err(span)) = self.ground.grounder().map(Grounder::most_steps) {
            let error = Diagnostic::error("only solving can tell how many steps this program has");
            return Err(Error::invalid(
                [error.at(span).help("give their number, as in `-c imax=10`")],
                &self.sources,
            ));
        }
        self.advance(|grounder| !grounder.is_over())
    }

    /// Whether the input has a step that [`Self::next_step`] has not reached, whether or not it will be due.
    pub fn has_more_steps(&self) -> bool {
        match &self.ground_input {
            Some(input) => input.is_read_ahead || !input.reader.is_over(),
            None => self.ground.grounder().is_some_and(|grounder| !grounder.is_over()),
        }
    }

    fn advance(&mut self, is_due: impl FnOnce(&Grounder) -> bool) -> Result<bool, Error> {
        if !(self.is_poisoned || self.has_dropped_steps || self.has_more_steps()) {
            return Ok(false);
        }
        self.prepare()?;
        if self.ground_input.is_none() && !self.ground.grounder().is_some_and(is_due) {
            return Ok(false);
        }
        if self.ground_input.as_mut().is_some_and(|input| std::mem::take(&mut input.is_read_ahead)) {
            self.is_in_input_step = true;
            return Ok(true);
        }
        if self.is_in_input_step {
            let ended = self.close_step(&[]);
            self.ground.program_mut().take_assumptions();
            ended?;
            self.ground.add_reserved_atoms();
        }
        self.is_poisoned = self.is_batch;
        if self.ground_input.is_some() {
            self.continue_ground_input()?;
        } else {
            self.enter_grounding();
            let (is_batch, functions) =
                (self.is_batch, self.functions.as_ref().map(InputFunctions::for_grounder));
            let step = |grounder: &mut Grounder| match is_batch {
                true => grounder.step(),
                false => grounder.ground_step(&mut functions.unwrap_or_default()),
            };
            self.ground.grounder_mut().map_or(Ok(()), step).map_err(|error| self.grounding_error(error))?;
        }
        (self.is_poisoned, self.is_in_input_step) = (false, true);
        self.publish().map(|()| true)
    }

    /// Ends the current step without solving it, for a caller that only wants observers to receive it.
    pub fn end_step(&mut self) -> Result<(), Error> {
        self.prepare()?;
        let ended = self.close_step(&[]);
        self.ground.program_mut().take_assumptions();
        self.is_finished = self.is_single_step;
        ended
    }

    /// Ends the step in the grounder and for the observers.
    pub(super) fn close_step(&mut self, assumptions: &[inner::Literal]) -> Result<(), Error> {
        self.is_in_input_step = false;
        self.ground_input.iter_mut().for_each(|input| input.is_read_ahead = false);
        match self.ground.grounder_mut() {
            Some(grounder) => grounder.end_step(),
            None => _ = self.ground.program_mut().end_step(),
        }
        self.publish_until(Some(assumptions))
    }

    /// A copy of the ground program so far, in which the externals have their current values.
    ///
    /// It is independent of this control, and threads can share it. It does not have the propagators.
    pub fn snapshot(&mut self) -> Result<Program, Error> {
        self.end_call();
        if self.is_poisoned {
            return Err(Error::Poisoned);
        }
        let ground = self.settled_batch().unwrap_or_else(|| self.ground.program().clone());
        Ok(self.wrap(ground))
    }

    /// Like [`Self::snapshot`], without the copy.
    pub fn into_program(mut self) -> Result<Program, Error> {
        self.end_call();
        if self.is_poisoned {
            return Err(Error::Poisoned);
        }
        let ground = self.settled_batch().unwrap_or_else(|| {
            self.ground.free_grounder();
            std::mem::take(self.ground.program_mut())
        });
        Ok(self.wrap(ground))
    }

    /// For program text in a batch that may have further steps: the grounder's settled copy of the program. Under other
    /// semantics than the stable one, only this copy gives externals the values that they have under the stable one.
    pub(super) fn settled_batch(&mut self) -> Option<inner::Program> {
        if !self.has_more_steps() {
            self.finish_batch();
        }
        let program = self.ground.grounder_mut().filter(|_| self.is_batch)?.program();
        self.report_warnings();
        Some(program)
    }

    /// After the last step of program text in a batch: settles the program and frees the grounder.
    fn finish_batch(&mut self) {
        let Some(grounder) =
            self.ground.grounder_mut().filter(|grounder| self.is_batch && grounder.is_over())
        else {
            return;
        };
        self.has_redefinition |= grounder.has_redefinition();
        let mut program = grounder.program();
        self.showing.hide_auxiliary_terms(&mut program, 0);
        self.filtered_terms = program.shown_terms.len();
        self.outline = (grounder.take_outline(), grounder.take_counts());
        self.report_warnings();
        self.ground.replace(program);
    }

    fn wrap(&mut self, mut ground: inner::Program) -> Program {
        ground.settle();
        self.showing.hide_auxiliary_terms(&mut ground, 0);
        self.showing.hide_auxiliary_predicates(&mut ground);
        let (outline, counts) = match self.ground.grounder_mut().filter(|_| self.is_batch) {
            Some(grounder) => (grounder.take_outline(), Vec::new()),
            None => (std::mem::take(&mut self.outline.0), self.outline.1.clone()),
        };
        self.watch.enter(Phase::Translating);
        let (sources, is_text) = (self.sources.clone(), !self.ground.is_ground_input);
        Program {
            ground,
            sources,
            semantics: self.semantics,
            is_text,
            outline,
            counts,
            owner: self.ground.owner,
        }
    }
}
