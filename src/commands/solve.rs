//! `loopsat solve`

use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat_program::text::Spelling;
use loopsat_program::{Literal, Program, Symbol};
use loopsat_solve::{HeadCycle, Options, Search, Step};
use loopsat_syntax::{Diagnostic, Sources};

use crate::answers::{Ending, Printer};
use crate::cli::Solve;
use crate::failure::{Failure, span};
use crate::load::load;
use crate::supervisor::{Stop, supervise};
use crate::trace::tracer;

/// The supervisor needs the printer too, to end the output of a search that it leaves behind.
#[derive(Clone)]
struct Shared(Arc<Mutex<Printer>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Printer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn finish(&self, ending: Ending) -> i32 {
        self.lock().finish(ending).unwrap_or_else(|error| Failure::Output(error).report(&Sources::default()))
    }
}

pub fn run(arguments: Solve) -> i32 {
    let printer = match Printer::start(&arguments) {
        Ok(printer) => Shared(Arc::new(Mutex::new(printer))),
        Err(error) => return Failure::Output(error).report(&Sources::default()),
    };
    let (time_limit, shared) = (arguments.common.time_limit, printer.clone());
    let command = move |stop: Stop| {
        let mut sources = Sources::default();
        match solve(&arguments, &mut sources, &stop, &shared) {
            Ok(ending) => shared.finish(ending),
            Err(Failure::Stopped) => shared.finish(Ending::Stopped(stop.cause())),
            Err(failure) => {
                let code = failure.report(&sources);
                // If the summary cannot be written either, the first failure is the one to report.
                _ = shared.lock().finish(Ending::Failed);
                code
            }
        }
    };
    supervise(time_limit, command, |stop| printer.finish(Ending::Stopped(stop.cause())))
}

fn solve(arguments: &Solve, sources: &mut Sources, stop: &Stop, printer: &Shared) -> Result<Ending, Failure> {
    let program = Rc::new(load(&arguments.common, sources, &stop.flag)?);
    if let Some(cost) = program.costs.first() {
        return Err(Diagnostic::error("optimisation is not supported").at(span(cost.origin)).into());
    }
    let options = Options {
        backend: arguments.backend,
        semantics: arguments.common.semantics(),
        stop: stop.flag.clone(),
        tracer: arguments.trace.then(|| tracer(program.clone())),
    };
    let mut search = Search::new(&program, options).map_err(|cycle| head_cycle(cycle, &program))?;
    printer.lock().begin_search(&program, search.statistics())?;

    let mut outputs = None;
    let mut wanted = Some(arguments.models.unwrap_or(1)).filter(|&wanted| wanted > 0);
    let ending = loop {
        let step = search.step();
        let mut printer = printer.lock();
        printer.update(search.statistics());
        match step {
            Step::Exhausted => break Ending::Exhausted,
            Step::Stopped => break Ending::Stopped(stop.cause()),
            Step::Model => printer.model(&program.symbols, || {
                let outputs = outputs.get_or_insert_with(|| sorted_outputs(&program)).iter();
                outputs
                    .filter(|(_, when)| when.is_none_or(|when| search.holds(when)))
                    .map(|&(symbol, _)| symbol)
                    .collect()
            })?,
        }
        wanted = wanted.map(|wanted| wanted - 1);
        if search.is_exhausted() {
            break Ending::Exhausted;
        } else if wanted == Some(0) {
            break Ending::Enough;
        }
    };
    // The process is about to end, which frees these faster.
    std::mem::forget((search, program));
    Ok(ending)
}

fn sorted_outputs(program: &Program) -> Vec<(Symbol, Option<Literal>)> {
    let mut outputs: Vec<_> = program.outputs().collect();
    outputs.sort_by(|a, b| program.symbols.compare(a.0, b.0));
    outputs
}

fn head_cycle(cycle: HeadCycle, program: &Program) -> Diagnostic {
    let spelling = Spelling::new(program);
    let label = match cycle.atoms.map(|atom| program.name(atom).map(|_| spelling.atom(program, atom))) {
        [Some(first), Some(second)] => format!("`{first}` and `{second}` depend on each other positively"),
        _ => "this needs a disjunction of atoms that depend on each other positively".to_owned(),
    };
    Diagnostic::error(cycle.to_string()).label(span(cycle.origin), label)
}
