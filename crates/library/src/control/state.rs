//! The state of a [`Control`], and the bookkeeping that all its operations share.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use loopsat_ground::{Count, GroundError, Grounder, Mode, Outline};
use loopsat_program::{self as inner, StepReader};
use loopsat_solve::{Counters, Optimisation, Reasoning, Semantics, Session};
use loopsat_syntax::{Diagnostic, Source, Sources};

use super::atom_reader::SharedProgram;
use super::cleanup::Units;
use super::ground_program::GroundProgram;
use super::literal::AnyLiteral;
use super::observer::Observers;
use super::propagator::Propagators;
use super::reading::ParsedInput;
use super::statistics::Tally;
use super::symbolic_atoms::SymbolicAtoms;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::functions::InputFunctions;
use crate::input::{Input, Listener};
use crate::message::Message;
use crate::script::{ScriptHandler, hand_over};
use crate::shown::Showing;
use crate::watch::Watch;

/// A program that can be extended, grounded and solved any number of times.
///
/// ```
/// use loopsat::control::Symbol;
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// control.add("#external strict. { take(1..2) }. :- strict, take(1).")?;
/// control.add_part("item", &["n"], "{ take(n) }.")?;
/// control.ground_base()?;
/// assert_eq!(control.solve(&Options::new())?.count(), 4);
///
/// control.assign_external(Symbol::constant("strict"), Some(true))?;
/// assert_eq!(control.solve(&Options::new())?.count(), 2);
///
/// control.ground(&[("item", &[Symbol::from(3)])])?;
/// assert_eq!(control.solve(&Options::new())?.count(), 4);
/// # Ok::<(), loopsat::Error>(())
/// ```
///
/// # Errors
///
/// A method that fails leaves the control as it was, so it stays usable. These are the exceptions.
///
/// - If an [`Observer`](super::Observer) fails, the operation that it was told of has taken effect.
/// - If the [handler of scripts](Input::on_script) fails, the text around the script has been added.
/// - If a solve call fails after its options have been accepted, the step has ended.
/// - If a later step of ground input fails, the rest of that input is dropped.
/// - If the solver itself panics, or a [batch](Self::batch) fails to ground, all later calls give [`Error::Poisoned`].
///
/// A panic in an external function, an observer or a propagator counts as its failure, and then continues in the caller.
pub struct Control {
    pub(super) ground: SharedProgram,
    pub(super) units: Units,
    /// Messages share the sources, so they are copied if a message is still alive when a text is added.
    pub(super) sources: Arc<Sources>,
    pub(super) ground_input: Option<GroundInput>,
    pub(super) session: Option<Session>,
    pub(super) call: Option<Call>,
    pub(super) observers: Observers,
    pub(super) propagators: Propagators,

    pub(super) semantics: Semantics,
    pub(super) showing: Showing,
    pub(super) cancel: Cancel,
    listener: Option<Listener>,
    pub(super) functions: Option<InputFunctions>,
    on_script: Option<ScriptHandler>,
    pub(super) watch: Watch,
    /// Whether the caller has a clone of `watch`.
    pub(super) is_watched: bool,
    pub(super) counters: Counters,
    pub(super) is_batch: bool,
    pub(super) is_single_step: bool,
    pub(super) keeps_input_numbers: bool,

    /// Whether the one solve call of a single step has begun.
    pub(super) is_finished: bool,
    /// Whether the input had further steps at that time.
    pub(super) has_dropped_steps: bool,
    /// Whether a step has redefined an atom or closed a loop across steps, where no grounder is there to remember it.
    pub(super) has_redefinition: bool,
    pub(super) is_poisoned: bool,
    /// Whether `next_step` has begun a step that has not ended yet.
    pub(super) is_in_input_step: bool,
    /// The number of shown terms that `showing` has filtered.
    pub(super) filtered_terms: usize,
    /// The number of rules at the last solve call.
    pub(super) solved_rules: usize,
    pub(super) calls: u64,
    pub(super) tally: Tally,
    /// What the grounder of a batch knew of the statements when it was freed.
    pub(super) outline: (Outline, Vec<Count>),
}

/// A text in aspif or the smodels format that is being read step by step.
pub(super) struct GroundInput {
    pub source: Arc<Source>,
    pub reader: StepReader,
    /// Whether `load` has read the first step, and neither `next_step` nor a solve call has come since.
    pub is_read_ahead: bool,
}

/// The state of the running solve call.
#[derive(Default)]
pub(super) struct Call {
    /// The assumptions as the session got them, and as the caller gave them.
    pub assumptions: Vec<(inner::Literal, AnyLiteral)>,
    /// The program that the session solves, if that is a settled copy.
    pub copy: Option<Box<inner::Program>>,
    /// The shown predicates of the program, while the call hides the auxiliary ones.
    pub shown: Option<inner::Shown>,
    pub models: u64,
    /// The number of models that were known to be optimal when they were found.
    pub optimal_models: u64,
    pub optimisation: Optimisation,
    pub reasoning: Reasoning,
    /// Whether the session is paused at a model.
    pub is_at_model: bool,
    pub has_failed: bool,
}

impl GroundInput {
    pub fn new(source: Arc<Source>) -> Self {
        Self { source, reader: StepReader::default(), is_read_ahead: false }
    }
}

impl Control {
    /// An empty program with the default settings. [`Self::from_input`] takes other settings.
    pub fn new() -> Self {
        let parsed = ParsedInput { input: Input::new(), ground: None };
        Self::start(parsed, false).expect("the empty program has no errors")
    }

    pub(crate) fn start(ParsedInput { input, ground }: ParsedInput, is_batch: bool) -> Result<Self, Error> {
        let Input { statements, sources, semantics, showing, cancel, listener, watch, is_watched, .. } =
            input;
        let sources = Arc::new(sources);
        watch.set_sources(&sources);
        let mode = match semantics {
            Semantics::Stable => Mode::Simplifying,
            Semantics::Classical => Mode::Classical,
            _ => Mode::LoopPreserving,
        };
        let grounder =
            (!is_batch || ground.is_none()).then(|| Grounder::new(statements, mode, cancel.0.clone()));
        let grounder = grounder.transpose().map_err(|error| Error::invalid([error], &sources))?;
        Ok(Self {
            ground: SharedProgram::new(GroundProgram::new(
                grounder,
                semantics == Semantics::Stable,
                is_batch,
            )),
            units: Units::default(),
            sources,
            ground_input: ground.map(GroundInput::new),
            session: None,
            call: None,
            observers: Observers::default(),
            propagators: Propagators::default(),
            semantics,
            showing,
            cancel,
            listener,
            functions: input.functions,
            on_script: input.on_script,
            watch,
            is_watched,
            counters: Counters::default(),
            is_batch,
            is_single_step: false,
            keeps_input_numbers: false,
            is_finished: false,
            has_dropped_steps: false,
            has_redefinition: false,
            is_poisoned: false,
            is_in_input_step: false,
            filtered_terms: 0,
            solved_rules: 0,
            calls: 0,
            tally: Tally::default(),
            outline: Default::default(),
        })
    }

    /// The atoms of the ground program that have a symbol.
    pub fn symbolic_atoms(&self) -> SymbolicAtoms<'_> {
        SymbolicAtoms(&self.ground)
    }

    /// Whether the ground program has anything to minimise.
    pub fn has_objective(&self) -> bool {
        !self.ground.program().costs.is_empty()
    }

    /// Whether the ground program has this atom.
    pub fn has_atom(&self, atom: super::Atom) -> bool {
        self.ground.resolve(atom.positive()).is_ok()
    }

    /// Checks that the control can still be changed. It also ends a solve call whose handle was leaked.
    pub(super) fn prepare(&mut self) -> Result<(), Error> {
        self.end_call();
        match (self.is_poisoned, self.is_finished) {
            (true, _) => Err(Error::Poisoned),
            (_, true) => Err(Error::SingleStep),
            _ => {
                self.ground.add_reserved_atoms();
                Ok(())
            }
        }
    }

    /// The grounder, for a method that extends the program.
    pub(super) fn open_grounder(&mut self) -> Result<&mut Grounder, Error> {
        self.prepare()?;
        let grounder = self.ground.grounder_mut().filter(|_| !self.is_batch);
        grounder.ok_or(Error::Unsupported("a batch takes no other input than the one that it was made from"))
    }

    /// Runs `append`, which adds to the ground program, and checks the result. A failure or a panic undoes it.
    pub(super) fn transaction<T>(
        &mut self,
        append: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let checkpoint = self.open_grounder()?.checkpoint();
        let result = catch_unwind(AssertUnwindSafe(|| append(self)));
        let grounder = self.open_grounder()?;
        let committed = if matches!(result, Ok(Ok(_))) {
            grounder.commit(checkpoint)
        } else {
            grounder.rollback(checkpoint);
            Ok(())
        };
        self.ground.forget_removed_atoms();
        committed.map_err(|error| self.grounding_error(error))?;
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    pub(super) fn end_call(&mut self) {
        let Some(call) = self.call.take() else { return };
        if let Some(session) = self.session.as_mut().filter(|_| !self.is_poisoned) {
            session.end();
        }
        let program = self.ground.program_mut();
        program.take_assumptions();
        if let Some(shown) = call.shown {
            program.shown = shown;
        }
        self.ground.share();
    }

    /// Reports the warnings, the new statements and the scripts of an operation that has succeeded.
    pub(super) fn publish(&mut self) -> Result<(), Error> {
        self.publish_until(None)?;
        let Some(handler) = &mut self.on_script else { return Ok(()) };
        let scripts = self.ground.grounder_mut().map(Grounder::take_scripts).unwrap_or_default();
        self.ground.share();
        hand_over(scripts, handler, &self.sources)
    }

    /// With `closing`, the observers also hear that the step ends under those assumptions.
    pub(super) fn publish_until(&mut self, closing: Option<&[inner::Literal]>) -> Result<(), Error> {
        let program = self.ground.program_mut();
        self.showing.hide_auxiliary_terms(program, self.filtered_terms);
        self.filtered_terms = program.shown_terms.len();
        self.report_warnings();
        self.ground.share();
        let updated = self.observers.update(self.ground.program(), self.ground.owner, closing);
        updated.map_err(|fault| Error::Callback(fault.raise(None)))
    }

    pub(super) fn report_warnings(&mut self) {
        let warnings = self.ground.grounder_mut().map(Grounder::take_warnings);
        self.warn(warnings.unwrap_or_default());
    }

    pub(super) fn warn(&mut self, warnings: Vec<Diagnostic>) {
        if let Some(listener) = &mut self.listener {
            warnings
                .into_iter()
                .for_each(|warning| listener(&Message::about_rule(warning, self.sources.clone())));
        }
    }

    /// Reports the warnings that came before `error`, and converts it.
    pub(super) fn grounding_error(&mut self, error: GroundError) -> Error {
        self.report_warnings();
        match (error, self.functions.as_ref().and_then(InputFunctions::take_fault)) {
            (GroundError::Function(error), Some(fault)) => {
                Error::Callback(fault.raise(Some(Message::new(error, self.sources.clone()))))
            }
            (error, _) => Error::of_step(error, &self.sources, &self.ground.program().symbols),
        }
    }
}

impl Default for Control {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let inner::Mark { atoms, rules, .. } = self.ground.program().mark();
        let mut fields = f.debug_struct("Control");
        fields
            .field("atoms", &atoms)
            .field("rules", &rules)
            .field("calls", &self.calls)
            .finish_non_exhaustive()
    }
}
