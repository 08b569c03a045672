//! Prints models and the summary in clingo's output formats, and computes clingo's exit codes.

mod json;
mod layout;
mod text;
mod user_statistics;

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use loopsat::Reasoning;

use crate::arguments::{Format, Output, Printed};
use crate::destination::Destination;
use crate::failure::{OUT_OF_MEMORY, STOPPED};
use crate::supervisor::Cause;
pub use layout::{Count, Counts, SOLVER, Statistic, Terms, Unprinted};
use layout::{Layout, Model, Optimum, Summary};
pub use user_statistics::UserStatistic;

/// Why a run has ended.
#[derive(Clone, Copy)]
pub enum Ending {
    /// There are no more models.
    Exhausted,
    /// As many models were found as were asked for.
    Enough,
    /// The search was interrupted.
    Stopped(Option<Cause>),
    /// An error has been reported.
    Failed,
}

/// The properties of a model other than its terms.
#[derive(Clone, Copy, Default)]
pub struct Found<'a> {
    pub costs: &'a [i64],
    pub is_optimal: bool,
    /// The lower and the upper bound on the number of consequences.
    pub consequences: Option<(usize, usize)>,
}

/// One solve call. A program with several steps has one for each.
#[derive(Default)]
pub struct Call {
    pub reasoning: Reasoning,
    /// Whether each model is cheaper than the one before, until the optimum.
    pub descends: bool,
    pub is_optimal: bool,
    /// The number of threads, and the one that found the last answer.
    pub threads: (usize, usize),
    /// Reads the solver's counters. It is called for the summary, perhaps on the supervisor's thread while the search
    /// is still running, so it must not wait for the search.
    pub counts: Option<Box<dyn Fn() -> Counts + Send>>,
    pub statistics: Vec<Statistic>,
}

pub struct Printer {
    out: Destination,
    /// `None` under `--outf=3` and after the summary, when nothing is printed.
    layout: Option<Box<dyn Layout>>,
    /// The name and the version of the program.
    title: String,
    /// The names of the inputs, until they are printed.
    inputs: Option<Vec<String>>,
    /// Which models have their terms printed, and which their costs and the range of their consequences.
    printed: [Printed; 2],
    pub call: Call,
    pub user_statistics: Vec<(String, UserStatistic)>,
    /// Whether [`Self::leaving_terms`] is running, and what it is to return.
    leaves_terms: bool,
    unprinted: Option<Unprinted>,
    calls: u64,
    /// The number of models in all calls.
    models: u64,
    optimal_models: u64,
    /// The last model of this call; its number is 0 if there is none.
    last: Model,
    /// Whether `last` is still to be printed as the best.
    is_held_back: bool,
    /// Whether `last` has not been printed at all, because it is not yet known whether it is the final estimate.
    is_deferred: bool,
    start: Instant,
    /// When the running call began, as the time since `start`.
    call_start: Option<Duration>,
    /// The time spent in calls that have ended.
    solving: Duration,
    /// The time spent in all calls before the first model.
    first_model: Option<Duration>,
    exit_code: Option<i32>,
}

impl Printer {
    pub fn new(
        output: &Output,
        destination: Option<&Path>,
        title: String,
        inputs: &[String],
    ) -> io::Result<Self> {
        let layout: Option<Box<dyn Layout>> = match output.format() {
            Format::Text | Format::Competition => Some(Box::new(text::Text::new(output))),
            Format::Json => Some(Box::new(json::Json::default())),
            Format::Nothing => None,
        };
        Ok(Self {
            out: Destination::open(destination)?,
            layout,
            title,
            user_statistics: Vec::new(),
            leaves_terms: false,
            unprinted: None,
            inputs: Some(inputs.to_vec()),
            printed: output.printed(),
            call: Call::default(),
            calls: 0,
            models: 0,
            optimal_models: 0,
            last: Model::default(),
            is_held_back: false,
            is_deferred: false,
            start: Instant::now(),
            call_start: None,
            solving: Duration::ZERO,
            first_model: None,
            exit_code: None,
        })
    }

    /// Prints the header, unless that was done before. Call it only once the signal handlers are installed,
    /// because a client may send a signal as soon as it sees output.
    pub fn begin(&mut self) -> io::Result<()> {
        if let (Some(inputs), Some(layout)) = (self.inputs.take(), &mut self.layout) {
            layout.begin(&mut self.out, &self.title, &inputs)?;
        }
        self.out.flush()
    }

    pub fn begin_call(&mut self, call: Call) -> io::Result<()> {
        self.end_call(false)?;
        let now = self.start.elapsed();
        (self.call, self.calls, self.call_start) = (call, self.calls + 1, Some(now));
        (self.last, self.optimal_models) = (Model { time: now, ..Model::default() }, 0);
        self.layout.iter_mut().try_for_each(|layout| layout.begin_call(&mut self.out, now))?;
        self.out.flush()
    }

    /// Ends the running call. If `is_exhausted`, the last estimate of the consequences is exact.
    pub fn end_call(&mut self, is_exhausted: bool) -> io::Result<()> {
        if let Some((least, most)) = self.last.consequences.filter(|_| is_exhausted) {
            let exact = if self.call.reasoning == Reasoning::Brave { least } else { most };
            self.last.consequences = Some((exact, exact));
        }
        self.is_held_back |= std::mem::take(&mut self.is_deferred);
        self.solving += self.call_start.take().map_or(Duration::ZERO, |start| self.start.elapsed() - start);
        if std::mem::take(&mut self.is_held_back) { self.print(Printed::Best) } else { Ok(()) }
    }

    /// An empty buffer for the terms of a model.
    pub fn terms(&self) -> Terms {
        Terms { is_wanted: self.printed[0] != Printed::None, ..Terms::default() }
    }

    /// Counts a model, and prints it at once if it is to be printed. It takes the text of `terms`.
    pub fn model(&mut self, found: Found, terms: &mut Terms) -> io::Result<()> {
        if std::mem::take(&mut self.is_deferred) {
            self.print(Printed::All)?;
        }
        let model = &mut self.last;
        self.models += 1;
        self.optimal_models += u64::from(found.is_optimal);
        model.number = if found.is_optimal { self.optimal_models } else { model.number + 1 };
        model.time = self.start.elapsed();
        self.first_model.get_or_insert(self.solving + model.time - self.call_start.unwrap_or(model.time));
        found.costs.clone_into(&mut model.costs);
        model.consequences = found.consequences;
        std::mem::swap(&mut model.shown.text, &mut terms.text);
        std::mem::swap(&mut model.shown.ends, &mut terms.ends);
        let is_best = found.is_optimal && found.consequences.is_none();
        self.is_held_back = !is_best && self.last.parts(self.printed).contains(&Printed::Best);
        // Over the optimal models, clingo prints the final estimate with a closed range.
        // An application can print a model only while it is the last one, so nothing is deferred for it.
        self.is_deferred = found.is_optimal && found.consequences.is_some() && !self.leaves_terms;
        if self.is_deferred {
            return Ok(());
        }
        self.print(if is_best { Printed::Best } else { Printed::All })
    }

    /// Prints those parts of the last model that `--quiet` asks for. `rank` is `Best` for a final or optimal model, and
    /// `All` for any other.
    fn print(&mut self, rank: Printed) -> io::Result<()> {
        match (&mut self.layout, self.last.parts(self.printed).map(|part| part <= rank)) {
            (None, _) | (_, [false, false]) => Ok(()),
            (Some(layout), parts) if self.leaves_terms => {
                self.unprinted = layout.model_until_terms(&mut self.out, &self.last, parts)?;
                self.out.flush()
            }
            (Some(layout), parts) => {
                layout.model(&mut self.out, &self.last, parts).and_then(|()| self.out.flush())
            }
        }
    }

    /// Runs `print`. If `is_wanted` and that comes to the terms of a model, the rest of the model is left to the caller.
    pub fn leaving_terms(
        &mut self,
        is_wanted: bool,
        print: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<Option<Unprinted>> {
        self.leaves_terms = is_wanted;
        let printed = print(self);
        self.leaves_terms = false;
        printed.map(|()| self.unprinted.take())
    }

    /// Prints what [`Self::leaving_terms`] has left.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes).and_then(|()| self.out.flush())
    }

    /// Prints the summary, unless that was done before, and returns the exit code.
    pub fn finish(&mut self, ending: Ending) -> io::Result<i32> {
        if let Some(code) = self.exit_code {
            return Ok(code);
        }
        let found = if self.last.number > 0 { 10 } else { 0 };
        // A run that a signal or the time limit has stopped has a result if it has a model.
        let (code, has_result) = match ending {
            Ending::Exhausted => (found + 20, true),
            Ending::Enough => (found, found > 0),
            Ending::Stopped(Some(cause)) if cause.is_memory() => (OUT_OF_MEMORY, false),
            Ending::Stopped(_) => (found + STOPPED, found > 0),
            Ending::Failed => (found, false),
        };
        self.exit_code = Some(code);
        let written =
            self.begin().and_then(|()| self.end_call(matches!(ending, Ending::Exhausted))).and_then(|()| {
                let summary = self.summary(ending);
                self.layout.take().map_or(Ok(()), |mut layout| layout.summary(&mut self.out, &summary))
            });
        let closed = self.out.close(written.is_ok() && has_result);
        written.and(closed).map(|()| code)
    }

    fn summary(&mut self, ending: Ending) -> Summary {
        let (total, is_exhausted) = (self.start.elapsed(), matches!(ending, Ending::Exhausted));
        let is_proven = is_exhausted || self.call.is_optimal;
        let optimum = (!self.last.costs.is_empty()).then(|| Optimum {
            is_proven,
            models: self.optimal_models.max(is_proven.into()),
            costs: self.call.descends.then(|| self.last.costs.clone()),
        });
        let kind = if self.call.reasoning == Reasoning::Brave { "Brave" } else { "Cautious" };
        Summary {
            result: match (self.last.number, is_exhausted) {
                (1.., _) if optimum.is_some() && is_proven => "OPTIMUM FOUND",
                (1.., _) => "SATISFIABLE",
                (0, true) => "UNSATISFIABLE",
                (0, false) => "UNKNOWN",
            },
            stopped_by: match ending {
                Ending::Stopped(Some(Cause::TimeLimit)) => Some("TIME LIMIT"),
                Ending::Stopped(Some(cause)) if cause.is_memory() => Some("MEMORY LIMIT"),
                Ending::Stopped(_) => Some("INTERRUPTED"),
                _ => None,
            },
            models: self.models,
            has_more: !is_exhausted,
            optimum,
            consequences: self.last.consequences.map(|range| (kind, range)),
            calls: self.calls.max(1),
            total,
            solving: self.solving,
            first_model: self.first_model.unwrap_or_default(),
            unsat: if is_exhausted { total - self.last.time } else { Duration::ZERO },
            cpu: cpu_time::ProcessTime::try_now().map_or(total, |time| time.as_duration()),
            threads: Some(self.call.threads).filter(|&(count, _)| count > 1),
            counts: self.call.counts.as_ref().map(|read| read()).unwrap_or_default(),
            statistics: std::mem::take(&mut self.call.statistics),
            user_statistics: std::mem::take(&mut self.user_statistics),
        }
    }
}
