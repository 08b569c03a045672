//! The output of a run whose grounding and solving the host program directs.

use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

use loopsat::control::{Counters, Solving, Symbol};
use loopsat::{Cancel, Control, Error, Reasoning};

use crate::answers::{Call, Ending, Found, Printer, Unprinted, UserStatistic};
use crate::arguments::{Ground, Solve};
use crate::commands::Shared;
use crate::commands::ground::{StepWriter, write_directed};
use crate::commands::solve::{figures, reader};
use crate::failure::{BAD_INPUT, Failure, STOPPED};

/// Prints the solve calls of one control as `loopsat solve` would or, if only grounding is wanted, its ground program.
///
/// No method calls the host, so none can be entered again while it holds the printer's lock.
pub struct Report {
    target: Target,
    has_statistics: bool,
    hides_auxiliary: bool,
    counters: OnceLock<Counters>,
}

enum Target {
    Answers(Shared),
    Program { is_text: bool, destination: Option<PathBuf> },
}

impl Report {
    pub(crate) fn of_answers(arguments: &Solve, printer: Shared) -> Self {
        Self {
            target: Target::Answers(printer),
            has_statistics: arguments.output.stats > 0,
            hides_auxiliary: arguments.out_hide_aux,
            counters: OnceLock::new(),
        }
    }

    pub(crate) fn of_program(arguments: &Ground) -> Self {
        Self {
            target: Target::Program {
                is_text: arguments.text,
                destination: arguments.common.run.destination.clone(),
            },
            has_statistics: false,
            hides_auxiliary: false,
            counters: OnceLock::new(),
        }
    }

    /// Whether models are wanted. Otherwise a solve call should only end its step.
    pub fn wants_models(&self) -> bool {
        matches!(self.target, Target::Answers(_))
    }

    /// Whether `--stats` was given.
    pub fn wants_statistics(&self) -> bool {
        self.has_statistics
    }

    fn print<T: Default>(&self, print: impl FnOnce(&mut Printer) -> io::Result<T>) -> io::Result<T> {
        match &self.target {
            Target::Answers(printer) => print(&mut printer.lock()),
            Target::Program { .. } => Ok(T::default()),
        }
    }

    /// Prepares the control, before anything is grounded.
    pub fn attach(&self, control: &mut Control) -> Result<(), Error> {
        if self.has_statistics {
            self.counters.get_or_init(|| control.enable_counters());
        }
        match self.target {
            Target::Program { is_text: false, .. } => control.add_observer(StepWriter::new(Vec::new())),
            _ => Ok(()),
        }
    }

    /// Prints the header, unless that was done before.
    pub fn begin(&self) -> io::Result<()> {
        self.print(Printer::begin)
    }

    /// Begins a solve call. `optimises` says whether its mode is `opt` or `optN`.
    pub fn begin_call(&self, control: &Control, optimises: bool) -> io::Result<()> {
        let (threads, statistics) = figures(control, self.has_statistics);
        let counts = self.counters.get().map(|counters| Box::new(reader(counters.clone())) as _);
        let descends = optimises && control.has_objective();
        self.print(|printer| {
            printer.begin_call(Call { descends, threads, counts, statistics, ..Call::default() })
        })
    }

    /// Prints the last model of `solving` with the symbols of `extension` after its own, if it is to be printed now.
    ///
    /// With `is_custom`, the text format stops before the symbols, and the caller prints the rest or its replacement.
    pub fn model(
        &self,
        solving: &Solving<Control>,
        reasoning: Reasoning,
        extension: &[Symbol],
        is_custom: bool,
    ) -> io::Result<Option<Unprinted>> {
        let (Some(model), Target::Answers(printer)) = (solving.last_model(), &self.target) else {
            return Ok(None);
        };
        let mut terms = printer.lock().terms();
        terms.fill(|terms| {
            let is_shown = |term: &String| !(self.hides_auxiliary && term.starts_with('_'));
            let own = model.borrowed_symbols().map(|term| term.to_string());
            own.chain(extension.iter().map(Symbol::to_string))
                .filter(is_shown)
                .for_each(|term| terms.push(term));
        });
        let consequences = model.consequences().map(|range| range.into_inner());
        let found = Found { costs: model.costs(), is_optimal: model.is_optimal(), consequences };
        let mut printer = printer.lock();
        (printer.call.reasoning, printer.call.is_optimal) = (reasoning, solving.is_optimal());
        (printer.call.threads, printer.call.statistics) = figures(solving.control(), self.has_statistics);
        printer.leaving_terms(is_custom, |printer| printer.model(found, &mut terms))
    }

    /// Ends the solve call. That prints its last model if `--quiet` has held it back, with `is_custom` as for a model.
    pub fn end_call(
        &self,
        control: &Control,
        is_exhausted: bool,
        is_custom: bool,
    ) -> io::Result<Option<Unprinted>> {
        self.print(|printer| {
            (printer.call.threads, printer.call.statistics) = figures(control, self.has_statistics);
            printer.leaving_terms(is_custom, |printer| printer.end_call(is_exhausted))
        })
    }

    /// Prints a part of an [`Unprinted`].
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        self.print(|printer| printer.write(bytes))
    }

    /// Replaces the statistics that `--stats` prints after loopsat's own.
    pub fn set_user_statistics(&self, statistics: Vec<(String, UserStatistic)>) {
        if let Target::Answers(printer) = &self.target {
            printer.lock().user_statistics = statistics;
        }
    }

    /// Writes the ground program, if that is what is wanted. It reports its own errors, and returns how the run has ended.
    pub fn write_program(&self, control: &mut Control) -> Ending {
        let Target::Program { destination, .. } = &self.target else { return Ending::Enough };
        match write_directed(control, destination.as_deref(), &Cancel::new()).map_err(Failure::report) {
            Ok(()) => Ending::Enough,
            Err(STOPPED) => Ending::Stopped(None),
            Err(_) => Ending::Failed,
        }
    }

    /// Prints the summary, and returns the exit code.
    pub fn finish(&self, ending: Ending) -> i32 {
        let code = match (&self.target, ending) {
            (Target::Answers(printer), _) => printer.finish(ending),
            (_, Ending::Stopped(_)) => STOPPED,
            _ => 0,
        };
        if matches!(ending, Ending::Failed) { BAD_INPUT } else { code }
    }
}
