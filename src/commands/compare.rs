//! `loopsat compare`

use std::io::Write;

use loopsat::{Cancel, Error, Models, Optimisation, Options};
use loopsat_semantics::{Checker, Index, Structure, Verdict};

use super::Shared;
use crate::cli::Compare;
use crate::destination::Destination;
use crate::failure::{Failure, STOPPED};
use crate::inspect::comparison::{End, Model, Report};
use crate::inspect::reasons::Unfounded;
use crate::inspect::{self, Words};
use crate::page::Page;
use crate::progress;
use crate::supervisor::supervise;

/// What is being written. The report is there from the end of grounding until it is finished.
#[derive(Default)]
struct Outputs {
    report: Option<Report>,
    page: Option<Destination>,
}

pub fn run(arguments: Compare) -> i32 {
    let (outputs, left_behind) = Shared::pair(Outputs::default());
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
        |_| finish(&left_behind, STOPPED),
    )
}

fn compare(arguments: &Compare, cancel: &Cancel, outputs: &Shared<Outputs>) -> Result<(), Failure> {
    // A page that cannot be written should fail before the search, and not after it.
    outputs.lock().page = arguments.html.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
    let mut program = inspect::ground(&arguments.common, Default::default(), cancel)?;
    if arguments.all_atoms {
        inspect::show_all_atoms(&mut program);
    }
    if program.has_objective() {
        arguments.common.warn("ignoring the objective: `compare` lists all models, optimal or not");
    }
    let index = Index::new(program.ground_program());
    let words = Words::new(&program, &index);
    let structure = Structure::new(&words.unfolding);
    let out = Destination::open(arguments.common.run.destination.as_deref());
    outputs.lock().report = Some(Report::begin(out?, arguments.json, structure.is_tight())?);

    let mut page = arguments.html.is_some().then(Page::default);
    let mut models = program.solve(&Options::new().optimisation(Optimisation::Ignore).cancel(cancel))?;
    progress::begin_search(models.search());
    let end = match list(arguments, &mut models, &words, page.as_mut(), outputs) {
        Err(Failure::Library(Error::Cancelled)) => End::Stopped,
        end => end?,
    };
    // The process is about to end, which frees this faster.
    std::mem::forget(models);

    let Outputs { report: Some(report), page: file } = &mut *outputs.lock() else {
        return Err(Error::Cancelled.into());
    };
    report.tally.end = end;
    if let Some((page, file)) = page.zip(file.as_mut()) {
        file.write_all(page.render(&report.tally, &structure, &words).as_bytes())?;
        file.close(report.tally.is_result())?;
    }
    if end == End::Stopped { Err(Error::Cancelled.into()) } else { Ok(()) }
}

fn list(
    arguments: &Compare,
    models: &mut Models,
    words: &Words,
    mut page: Option<&mut Page>,
    outputs: &Shared<Outputs>,
) -> Result<End, Failure> {
    let (program, mut checker) = (words.program, Checker::new(words.unfolding.index));
    for number in 1.. {
        if !models.advance()? {
            break;
        }
        if arguments.models != 0 && number > arguments.models {
            return Ok(End::Enough);
        }
        progress::count_model(models.search());
        let set: Vec<bool> = program.atoms().map(|atom| models.search().holds(atom.positive())).collect();
        let loops = match checker.check(&set) {
            Verdict::Stable => Vec::new(),
            Verdict::Unfounded(loops) => loops,
            _ => {
                return Err(Failure::input(
                    "a fault in loopsat: the search found a set that is no supported model",
                ));
            }
        };
        let is_stable = loops.is_empty();
        let page = page.as_deref_mut().filter(|page| page.has_room(is_stable));
        let model = (!arguments.quiet || page.is_some()).then(|| {
            let shown =
                models.search().symbols().into_iter().map(|of| program.symbols.display(of).to_string());
            Model::new(
                shown.collect(),
                loops.into_iter().map(|atoms| Unfounded::new(atoms, &set, words)).collect(),
            )
        });

        let Some(report) = &mut outputs.lock().report else { return Ok(End::Stopped) };
        report.tally.supported = number;
        report.tally.stable += u64::from(is_stable);
        model.iter().filter(|_| !arguments.quiet).try_for_each(|model| report.print(model))?;
        page.zip(model).into_iter().for_each(|(page, model)| page.add(number, model, &set));
    }
    Ok(End::Exhausted)
}
