//! Models and the summary, in clingo's layouts, and clingo's exit codes.

mod json;
mod text;

use std::io::{self, Write};
use std::time::{Duration, Instant};

use loopsat_program::{Program, Symbol, Symbols};
use loopsat_solve::Statistics;

use crate::cli::{Format, Printed, Solve};
use crate::destination::Destination;
use crate::failure::STOPPED;
use crate::load;
use crate::supervisor::Cause;

const SOLVER: &str = concat!("loopsat version ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy)]
pub enum Ending {
    /// There are no more models.
    Exhausted,
    /// As many models as were asked for.
    Enough,
    Stopped(Option<Cause>),
    Failed,
}

/// The terms of one model, spelt.
#[derive(Default)]
struct Model {
    number: u64,
    time: Duration,
    text: String,
    ends: Vec<usize>,
}

impl Model {
    fn terms(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }
}

struct Summary {
    result: &'static str,
    /// clingo's name for what stopped the run.
    stopped_by: Option<&'static str>,
    models: u64,
    has_more: bool,
    total: Duration,
    solving: Duration,
    /// The part of `solving` before the first model.
    first_model: Duration,
    /// The part of `solving` after the last model, if it showed that there is no other.
    unsat: Duration,
    cpu: Duration,
    /// The JSON key, the label in text, and the value.
    statistics: Vec<(&'static str, &'static str, serde_json::Value)>,
}

trait Layout: Send {
    fn begin(&mut self, out: &mut Destination, inputs: &[String]) -> io::Result<()>;
    fn begin_search(&mut self, out: &mut Destination) -> io::Result<()>;
    fn model(&mut self, out: &mut Destination, model: &Model) -> io::Result<()>;
    fn summary(&mut self, out: &mut Destination, summary: &Summary) -> io::Result<()>;
}

pub struct Printer {
    out: Destination,
    /// `None` prints nothing: under `--outf=3`, and after the summary.
    layout: Option<Box<dyn Layout>>,
    printed: Printed,
    wants_statistics: bool,
    start: Instant,
    /// Times since `start`.
    search_start: Option<Duration>,
    first_model: Option<Duration>,
    last: Model,
    atoms_and_rules: (usize, usize),
    statistics: Option<Statistics>,
    exit_code: Option<i32>,
}

impl Printer {
    pub fn start(arguments: &Solve) -> io::Result<Self> {
        let mut layout: Option<Box<dyn Layout>> = match arguments.format() {
            Format::Text => Some(Box::new(text::Text { is_verbose: arguments.verbose > 0 })),
            Format::Json => Some(Box::new(json::Json::default())),
            Format::Nothing => None,
        };
        let mut out = Destination::open(arguments.common.output.as_deref())?;
        let inputs: Vec<_> = load::inputs(&arguments.common).iter().map(|path| load::name(path)).collect();
        layout.iter_mut().try_for_each(|layout| layout.begin(&mut out, &inputs))?;
        out.flush()?;
        Ok(Self {
            out,
            printed: if layout.is_some() { arguments.quiet } else { Printed::None },
            layout,
            wants_statistics: arguments.stats > 0,
            start: Instant::now(),
            search_start: None,
            first_model: None,
            last: Model::default(),
            atoms_and_rules: (0, 0),
            statistics: None,
            exit_code: None,
        })
    }

    pub fn begin_search(&mut self, program: &Program, statistics: Statistics) -> io::Result<()> {
        self.search_start = Some(self.start.elapsed());
        self.atoms_and_rules = (program.atoms().len(), program.rules().len());
        self.update(statistics);
        self.layout.iter_mut().try_for_each(|layout| layout.begin_search(&mut self.out))?;
        self.out.flush()
    }

    pub fn update(&mut self, statistics: Statistics) {
        self.statistics = Some(statistics);
    }

    /// Counts a model, and prints it at once if it is to be printed. `terms` gives its terms in order.
    pub fn model(&mut self, symbols: &Symbols, terms: impl FnOnce() -> Vec<Symbol>) -> io::Result<()> {
        let model = &mut self.last;
        (model.number, model.time) = (model.number + 1, self.start.elapsed());
        self.first_model.get_or_insert(model.time);
        if self.printed == Printed::None {
            return Ok(());
        }
        let mut terms = terms();
        terms.dedup();
        model.text.clear();
        model.ends.clear();
        for term in terms {
            symbols.write(&mut model.text, term).map_err(io::Error::other)?;
            model.ends.push(model.text.len());
        }
        if let (Some(layout), Printed::All) = (&mut self.layout, self.printed) {
            layout.model(&mut self.out, model)?;
        }
        self.out.flush()
    }

    /// Prints the summary, unless that was done before, and returns the exit code.
    pub fn finish(&mut self, ending: Ending) -> io::Result<i32> {
        if let Some(code) = self.exit_code {
            return Ok(code);
        }
        let has_model = self.last.number > 0;
        let code = if has_model { 10 } else { 0 }
            + match ending {
                Ending::Exhausted => 20,
                Ending::Stopped(_) => STOPPED,
                Ending::Enough | Ending::Failed => 0,
            };
        self.exit_code = Some(code);
        let summary = self.summary(ending);
        let written = self.layout.take().map_or(Ok(()), |mut layout| {
            if has_model && self.printed == Printed::Last {
                layout.model(&mut self.out, &self.last)?;
            }
            layout.summary(&mut self.out, &summary)
        });
        // A stopped run has a result if it has a model.
        let closed = self.out.close(written.is_ok() && code >= 10 && !matches!(ending, Ending::Failed));
        written.and(closed).map(|()| code)
    }

    fn summary(&self, ending: Ending) -> Summary {
        let total = self.start.elapsed();
        let search_start = self.search_start.unwrap_or(total);
        let is_exhausted = matches!(ending, Ending::Exhausted);
        let statistics = self.statistics.filter(|_| self.wants_statistics).map_or(Vec::new(), |statistics| {
            vec![
                ("Atoms", "Atoms", self.atoms_and_rules.0.into()),
                ("Rules", "Rules", self.atoms_and_rules.1.into()),
                ("Tight", "Tight", if statistics.is_tight { "yes" } else { "no" }.into()),
                ("Variables", "Variables", statistics.variables.into()),
                ("Clauses", "Clauses", statistics.clauses.into()),
                ("Backend", "Backend", statistics.backend.name().into()),
                ("Candidates", "Candidates", statistics.candidates.into()),
                ("LoopFormulas", "Loop formulas", statistics.loop_formulas.into()),
            ]
        });
        Summary {
            result: match (self.last.number, is_exhausted) {
                (1.., _) => "SATISFIABLE",
                (0, true) => "UNSATISFIABLE",
                (0, false) => "UNKNOWN",
            },
            stopped_by: match ending {
                Ending::Stopped(Some(Cause::TimeLimit)) => Some("TIME LIMIT"),
                Ending::Stopped(_) => Some("INTERRUPTED"),
                _ => None,
            },
            models: self.last.number,
            has_more: !is_exhausted,
            total,
            solving: total - search_start,
            first_model: self.first_model.unwrap_or_default().saturating_sub(search_start),
            unsat: if is_exhausted { total - self.last.time.max(search_start) } else { Duration::ZERO },
            cpu: cpu_time::ProcessTime::try_now().map_or(total, |time| time.as_duration()),
            statistics,
        }
    }
}
