//! `loopsat compare`
//!
//! The report is written piece by piece, so that models appear as they are found and take no memory.

use std::io::{self, Write};

use loopsat::compare::{self, Model, Models, Options, Status, Summary};
use loopsat::{Cancel, Error, Semantics};

use super::Shared;
use crate::arguments::Compare;
use crate::destination::Destination;
use crate::failure::{Failure, STOPPED};
use crate::supervisor::supervise;

/// The open outputs. The supervisor shares them, so that it can finish the report of a search that does not stop.
#[derive(Default)]
struct Outputs {
    /// The report is open from the end of grounding until it is finished.
    report: Option<Report>,
    page: Option<Destination>,
}

pub fn run(arguments: Compare) -> i32 {
    let (outputs, for_supervisor) = Shared::pair(Outputs::default());
    let finish = |outputs: &Shared<Outputs>, code: i32| {
        let mut outputs = outputs.lock();
        outputs.page = None;
        match outputs.report.take().map_or(Ok(()), Report::finish) {
            Err(error) if code == 0 => Failure::Output(error).report(),
            _ => code,
        }
    };
    supervise(
        &arguments.common.run.clone(),
        move |stop| {
            finish(&outputs, compare(&arguments, &stop.cancel, &outputs).map_or_else(Failure::report, |()| 0))
        },
        move |_| finish(&for_supervisor, STOPPED),
    )
}

fn compare(arguments: &Compare, cancel: &Cancel, outputs: &Shared<Outputs>) -> Result<(), Failure> {
    // A page that cannot be written should fail before the search, and not after it.
    outputs.lock().page = arguments.html.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
    let options = Options::new().max_models(arguments.models).all_atoms(arguments.all_atoms);
    let mut models = compare::models(arguments.common.input(Semantics::Supported, cancel), &options)?;
    let result = write_outputs(arguments, &mut models, outputs);
    // The process is about to end, which frees the solver faster than dropping it would.
    std::mem::forget(models);
    result
}

fn write_outputs(arguments: &Compare, models: &mut Models, outputs: &Shared<Outputs>) -> Result<(), Failure> {
    let out = Destination::open(arguments.common.run.destination.as_deref())?;
    outputs.lock().report = Some(Report::begin(out, arguments.json, models.summary())?);
    if arguments.html.is_some() {
        models.record_html();
    }
    while models.summary().status() == Status::Unfinished {
        let next = if arguments.quiet { models.advance().map(|_| None) } else { models.next().transpose() };
        if let Err(Error::Cancelled) = next {
            break;
        }
        let Some(report) = &mut outputs.lock().report else { break };
        report.summary = models.summary();
        next?.iter().try_for_each(|model| report.print(model))?;
    }

    let Outputs { report: Some(report), page } = &mut *outputs.lock() else {
        return Err(Error::Cancelled.into());
    };
    if let Some(page) = page {
        page.write_all(models.html().as_bytes())?;
        page.close(report.has_result())?;
    }
    if report.summary.status() == Status::Unfinished { Err(Error::Cancelled.into()) } else { Ok(()) }
}

struct Report {
    out: Destination,
    is_json: bool,
    has_models: bool,
    summary: Summary,
}

impl Report {
    fn begin(mut out: Destination, is_json: bool, summary: Summary) -> io::Result<Self> {
        if is_json {
            write!(out, "{{\"models\":[")?;
        }
        Ok(Self { out, is_json, has_models: false, summary })
    }

    /// Whether the run has found anything that is worth replacing an old file for.
    fn has_result(&self) -> bool {
        self.summary.supported() > 0 || self.summary.status() != Status::Unfinished
    }

    fn print(&mut self, model: &Model) -> io::Result<()> {
        let (out, is_first) = (&mut self.out, !std::mem::replace(&mut self.has_models, true));
        if self.is_json {
            writeln!(out, "{}", if is_first { "" } else { "," })?;
            serde_json::to_writer(&mut *out, model)?;
        } else {
            write!(out, "{model}")?;
        }
        out.flush()
    }

    fn finish(mut self) -> io::Result<()> {
        let gap = if self.has_models { "\n" } else { "" };
        if self.is_json {
            // The keys of the summary continue the object that `begin` has opened.
            let summary = serde_json::to_string(&self.summary)?;
            writeln!(self.out, "{gap}],{}", summary.trim_start_matches('{'))?;
        } else {
            write!(self.out, "{gap}{}", self.summary)?;
        }
        self.out.close(self.has_result())
    }
}
