//! `loopsat query`

use std::sync::Arc;

use loopsat::{Cancel, Error, Message, Topic, on_large_stack};
use loopsat_ground::terms::Warnings;
use loopsat_query::{Answer, Halt, Input, Options, Program, Search, Usage};
use loopsat_syntax::{Diagnostic, Sources, Span};

use super::Shared;
use crate::cli::Query;
use crate::destination::Destination;
use crate::failure::{Failure, STOPPED};
use crate::progress;
use crate::query::report::{End, Report};
use crate::query::{grounded, input};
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
    let reading = reading.map_err(|errors| run.invalid(errors))?;
    run.wanted = arguments.answers.or(reading.count).unwrap_or(1);
    match reading.program {
        Ok(program) => run.search(program, &reading.usage),
        Err(obstacle) if arguments.top_down => {
            let error =
                Diagnostic::error(format!("{} cannot be run top-down", obstacle.what)).at(obstacle.span);
            Err(run.invalid([error.help("without `--top-down` the program is grounded")]))
        }
        Err(obstacle) => {
            let answers = grounded::Answers::new(&run.input, &reading.usage, arguments, cancel, true)?;
            run.list(answers, &format!("the program has {}", obstacle.what), Some(obstacle.span))
        }
    }
}

impl Run<'_> {
    fn invalid(&self, errors: impl IntoIterator<Item = Diagnostic>) -> Failure {
        Error::invalid(errors, &self.sources).into()
    }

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

    fn search(&self, program: Program, usage: &Usage) -> Result<End, Failure> {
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
                // Grounding gives one answer for each binding, so a query without variables has had that.
                Err(Halt::Slow) if given.first().is_some_and(Vec::is_empty) => {}
                Err(Halt::Slow) if wants_tree || !search.is_finite() || !search.can_be_grounded() => {}
                Err(Halt::Slow) => {
                    match self.ground_instead(
                        search,
                        usage,
                        &given,
                        "the search meets too many dead ends",
                        None,
                    )? {
                        Some(end) => return Ok(end),
                        None => progress::enter("searching"),
                    }
                }
                Err(Halt::Stuck(why)) => break (why, true),
                Err(Halt::Invalid(errors)) => return Err(self.invalid(errors)),
                Err(Halt::Stopped) => return Err(Error::Cancelled.into()),
            }
        };
        if search.can_be_grounded()
            && let Some(end) = self.ground_instead(
                search,
                usage,
                &given,
                "the search is stuck here",
                why.labels.first().map(|of| of.0),
            )?
        {
            return Ok(end);
        }
        if is_error {
            return Err(self.invalid([why]));
        }
        self.warn([Diagnostic { topic: Some(Topic::Other), ..why }]);
        Ok(End::Enough)
    }

    /// Gives the answers for other bindings than the `given` ones, if the program can be grounded.
    fn ground_instead(
        &self,
        search: &Search,
        usage: &Usage,
        given: &[Vec<(String, String)>],
        why: &str,
        place: Option<Span>,
    ) -> Result<Option<End>, Failure> {
        if self.arguments.top_down {
            return Ok(None);
        }
        match grounded::Answers::new(&self.input, usage, self.arguments, self.cancel, false) {
            Ok(answers) => {
                let end = self.list(answers.without(given), why, place)?;
                // The search might have had more models for the given bindings.
                Ok(Some(if !given.is_empty() && search.tells_models_apart() { End::Enough } else { end }))
            }
            Err(Failure::Library(Error::Invalid(_))) => Ok(None),
            Err(failure) => Err(failure),
        }
    }

    fn list(&self, answers: grounded::Answers, why: &str, place: Option<Span>) -> Result<End, Failure> {
        if self.arguments.tree {
            self.arguments
                .common
                .warn("an answer found by grounding has no tree; `loopsat explain --atom` gives one");
        }
        self.report.lock().change_method(answers.method(), why, place, &self.sources)?;
        answers.list(self.cancel, |answer| self.print(answer))
    }
}
