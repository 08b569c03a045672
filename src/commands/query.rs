//! `loopsat query`

use std::sync::Arc;

use loopsat::{Cancel, Error, Message, Topic, on_large_stack};
use loopsat_ground::terms::Warnings;
use loopsat_query::{Answer, Halt, Input, Options, Program, Search};
use loopsat_syntax::{Diagnostic, Sources};

use super::Shared;
use crate::cli::Query;
use crate::destination::Destination;
use crate::failure::{Failure, STOPPED};
use crate::progress;
use crate::query::report::{End, Report};
use crate::query::{grounded, input, invalid};
use crate::supervisor::supervise;

pub fn run(arguments: Query) -> i32 {
    let (report, left_behind) = match Destination::open(arguments.common.run.destination.as_deref()) {
        Ok(out) => Shared::pair(Report::new(out, arguments.json)),
        Err(error) => return Failure::Output(error).report(),
    };
    let finish = |report: &Shared<Report>, result: Result<End, Failure>| {
        let (end, code) = match result {
            Ok(end) => (end, 0),
            Err(Failure::Library(Error::Cancelled)) => (End::Stopped, STOPPED),
            Err(failure) => (End::Failed, failure.report()),
        };
        match report.lock().finish(end) {
            Err(error) if code == 0 => Failure::Output(error).report(),
            _ => code,
        }
    };
    supervise(
        &arguments.common.run.clone(),
        move |stop| {
            let result = on_large_stack(|| query(&arguments, &stop.cancel, &report));
            finish(&report, result.unwrap_or_else(|error| Err(error.into())))
        },
        |_| finish(&left_behind, Err(Error::Cancelled.into())),
    )
}

/// One run, after reading.
struct Run<'a> {
    arguments: &'a Query,
    cancel: &'a Cancel,
    report: &'a Shared<Report>,
    input: Input,
    /// With the included files.
    sources: Arc<Sources>,
    /// How many answers are wanted; 0 is all.
    wanted: u64,
}

fn query(arguments: &Query, cancel: &Cancel, report: &Shared<Report>) -> Result<End, Failure> {
    let mut warnings = Warnings::default();
    let input = input::load(arguments, cancel)?;
    let mut sources = input.sources.clone();
    let reading = input.read(&mut sources, &mut warnings);
    let mut run = Run { arguments, cancel, report, input, sources: Arc::new(sources), wanted: 1 };
    run.warn(warnings.new);
    let reading = reading.map_err(|errors| invalid(errors, &run.sources))?;
    run.wanted = arguments.answers.or(reading.count).unwrap_or(1);
    match reading.program {
        Ok(program) => run.search(program, reading.is_prolog),
        Err(obstacle) => {
            let answers = grounded::Answers::new(&run.input, arguments, cancel, true)?;
            run.list(answers, &format!("the program has {}", obstacle.what), Some(obstacle.span))
        }
    }
}

impl Run<'_> {
    fn warn(&self, warnings: impl IntoIterator<Item = Diagnostic>) {
        warnings
            .into_iter()
            .for_each(|of| self.arguments.common.print(&Message::new(of, self.sources.clone())));
    }

    /// Prints an answer, and says whether that was the last one wanted.
    fn print(&self, answer: Answer) -> Result<bool, Failure> {
        let mut report = self.report.lock();
        report.print(answer, &self.sources)?;
        Ok(report.count() == self.wanted)
    }

    fn search(&self, program: Program, is_prolog: bool) -> Result<End, Failure> {
        progress::enter("searching");
        let Query { tree: wants_tree, max_size: room, .. } = *self.arguments;
        let options = Options {
            semantics: self.arguments.semantics(),
            wants_tree,
            room,
            stop: self.cancel.flag().clone(),
        };
        // The process is about to end, which frees this faster.
        let search = Box::leak(Box::new(Search::new(program, options)));
        let mut given = Vec::new();
        let (why, is_error) = loop {
            let next = search.next_answer();
            self.warn(search.warnings.new.drain(..));
            match next {
                Ok(Some(answer)) => {
                    given.push(answer.bindings.clone());
                    if self.print(answer)? {
                        return Ok(End::Enough);
                    }
                }
                Ok(None) => match search.gap() {
                    Some(gap) => break (gap.clone(), given.is_empty()),
                    None => return Ok(End::Exhausted),
                },
                Err(Halt::Stuck(why)) => break (why, true),
                Err(Halt::Invalid(errors)) => return Err(invalid(errors, &self.sources)),
                Err(Halt::Stopped) => return Err(Error::Cancelled.into()),
            }
        };
        // A program in clingo's language is meant to be grounded. If that fails, the first reason is the one to give.
        if !is_prolog || search.is_finite() {
            match grounded::Answers::new(&self.input, self.arguments, self.cancel, false) {
                Ok(answers) => {
                    return self.list(
                        answers.without(given),
                        "the search is stuck",
                        why.labels.first().map(|of| of.0),
                    );
                }
                Err(Failure::Library(Error::Invalid(_))) => {}
                Err(failure) => return Err(failure),
            }
        }
        if is_error {
            return Err(invalid([why], &self.sources));
        }
        self.warn([Diagnostic { topic: Some(Topic::Other), ..why }]);
        Ok(End::Enough)
    }

    fn list(
        &self,
        answers: grounded::Answers,
        why: &str,
        place: Option<loopsat_syntax::Span>,
    ) -> Result<End, Failure> {
        if self.arguments.tree {
            self.arguments
                .common
                .warn("an answer found by grounding has no tree; `loopsat explain --atom` gives one");
        }
        self.report.lock().change_method(answers.method(), why, place, &self.sources)?;
        answers.list(self.cancel, |answer| self.print(answer))
    }
}
