//! Grounds an [`Input`] to independent programs. These are snapshots of a [`Control::batch`].

use std::sync::Arc;

use loopsat_ground::{GroundError, Grounder, Mode, Probe};
use loopsat_syntax::Sources;

use crate::cancel::Cancel;
use crate::control::{Control, ParsedInput};
use crate::error::Error;
use crate::input::Input;
use crate::program::Program;
use crate::watch::{Phase, Watch};

/// The growing programs of `#include <incmode>.` or of incremental ground input. Any other input has one step.
///
/// Each program is a copy that is solved from scratch. [`Control::next_step`] runs the same steps incrementally.
///
/// ```
/// use loopsat::{Input, Options};
///
/// let text = "#include <incmode>. #program check(t). :- query(t), t * t < 50.";
/// let (mut steps, mut model) = (Input::new().text(text).steps()?, None);
/// while let Some(program) = steps.step(model.is_some())? {
///     model = program.solve(&Options::new())?.next().transpose()?.map(|model| model.to_string());
/// }
/// assert_eq!(model.as_deref(), Some("query(8)"));
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct Steps {
    /// It is `None` after the last step, and after an error.
    control: Option<Box<Control>>,
    /// The number of programs so far.
    taken: u64,
    regrounding: Option<Box<Regrounding>>,
    /// Whether the steps are for an explanation, which cannot take theory atoms into account.
    refuses_theory: bool,
}

/// What [`Steps::probe`] needs to ground the program text again.
struct Regrounding {
    statements: loopsat_ground::Input,
    cancel: Cancel,
    watch: Watch,
}

impl Input {
    /// Reads and grounds everything.
    ///
    /// A program with `#include <incmode>.` is grounded to its last step, so it needs `imax`. See [`Self::steps`].
    pub fn ground(self) -> Result<Program, Error> {
        let mut control = Control::batch(self)?;
        while control.next_unsolved_step()? {}
        control.into_program()
    }

    /// Reads everything, to be grounded one step at a time.
    pub fn steps(self) -> Result<Steps, Error> {
        let parsed = ParsedInput::new(self)?;
        let Input { statements, cancel, watch, is_probed, .. } = &parsed.input;
        let regrounding = (*is_probed && parsed.ground.is_none()).then(|| {
            Box::new(Regrounding {
                statements: statements.clone(),
                cancel: cancel.clone(),
                watch: watch.clone(),
            })
        });
        let refuses_theory = *is_probed;
        Ok(Steps {
            control: Some(Box::new(Control::start(parsed, true)?)),
            taken: 0,
            regrounding,
            refuses_theory,
        })
    }
}

impl Steps {
    /// Grounds the next step, if `imin`, `imax` and `istop` call for one.
    ///
    /// `was_satisfiable` says whether the program of the last step had a model. It is ignored for the first.
    pub fn step(&mut self, was_satisfiable: bool) -> Result<Option<Program>, Error> {
        let Some(mut control) = self.control.take() else { return Ok(None) };
        if !control.next_step(was_satisfiable)? {
            self.control = Some(control);
            return Ok(None);
        }
        self.count_step(&control)?;
        if !control.has_more_steps() {
            return control.into_program().map(Some);
        }
        let program = control.snapshot()?;
        self.control = Some(control);
        Ok(Some(program))
    }

    /// Runs all steps on the one control, as `loopsat solve` does, and returns the program of the last step.
    ///
    /// `solve` is called for each step, and says whether it has found a model.
    pub(crate) fn solve_incrementally(
        &mut self,
        mut solve: impl FnMut(&mut Control) -> Result<bool, Error>,
    ) -> Result<Option<Program>, Error> {
        let Some(mut control) = self.control.take() else { return Ok(None) };
        let (mut has_model, mut snapshot) = (false, None);
        while control.next_step(has_model)? {
            self.count_step(&control)?;
            // The assumptions of ground input are part of its program only until the step has been solved.
            if self.regrounding.is_none() {
                snapshot = Some(control.snapshot()?);
            }
            let is_last = !control.has_more_steps();
            if is_last {
                control.promise_single_step();
            }
            has_model = solve(&mut control)?;
            if is_last {
                break;
            }
        }
        if self.taken == 0 || snapshot.is_some() { Ok(snapshot) } else { control.into_program().map(Some) }
    }

    fn count_step(&mut self, control: &Control) -> Result<(), Error> {
        self.taken += 1;
        if self.refuses_theory { control.refuse_theory() } else { Ok(()) }
    }

    /// Whether no step can follow, whatever the last one gave.
    pub(crate) fn is_over(&self) -> bool {
        self.control.is_none()
    }

    /// Grounds the steps so far again, for explaining. `last` is the program of the last one; its terms keep their
    /// numbers. Ground input is returned as it is.
    pub(crate) fn probe(self, mut last: Program) -> Result<(Program, Option<Probe>), Error> {
        let Self { control, taken, regrounding, .. } = self;
        drop(control);
        let Some(regrounding) = regrounding else { return Ok((last, None)) };
        let symbols = std::mem::take(&mut last.ground).symbols;
        let grounded = regrounding.run(symbols, taken, last.sources.clone());
        let (ground, probe) = grounded.map_err(|error| last.failed(error))?;
        Ok((Program { ground, outline: Default::default(), counts: Vec::new(), ..last }, Some(probe)))
    }
}

impl Regrounding {
    fn run(
        self,
        symbols: loopsat_program::Symbols,
        steps: u64,
        sources: Arc<Sources>,
    ) -> Result<(loopsat_program::Program, Probe), GroundError> {
        self.watch.enter(Phase::Grounding);
        let mut grounder =
            Grounder::new(self.statements.with_symbols(symbols), Mode::Explaining, self.cancel.0)?;
        (0..steps).try_for_each(|_| grounder.step())?;
        Ok(grounder.into_probe(sources))
    }
}
