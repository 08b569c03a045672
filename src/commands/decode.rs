//! `loopsat decode`

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use loopsat_sat::dimacs::{Answer, read_answer};
use loopsat_syntax::unreadable;

use super::{Shared, run_printer};
use crate::annotated::Annotated;
use crate::answers::{Call, Ending, Found};
use crate::cli::{Decode, input_name};
use crate::failure::Failure;
use crate::progress::WATCH;

pub fn run(arguments: Decode) -> i32 {
    let Decode { cnf, result, run, output, .. } = arguments;
    let names = [&cnf, &result].map(|path| input_name(path));
    run_printer(&run, &output, &names, move |_, printer| decode(&cnf, &result, printer))
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    // A directory opens, and fails only when it is read.
    if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(Box::new(File::open(path)?)) }
}

fn decode(cnf: &Path, result: &Path, printer: &Shared) -> Result<Ending, Failure> {
    // The result comes first: in `loopsat dimacs | tee CNF | SOLVER | loopsat decode CNF`, only then is the CNF whole.
    let mut bytes = Vec::new();
    let mut read = || open(result).and_then(|mut file| file.read_to_end(&mut bytes));
    let read = if result == Path::new("-") { WATCH.waiting(read) } else { read() };
    read.map_err(|error| unreadable(result, &error))?;
    let file = open(cnf).map_err(|error| unreadable(cnf, &error))?;
    let annotated = Annotated::read(file).map_err(|error| Failure::Malformed(cnf.into(), error))?;
    let answer =
        read_answer(&*bytes, &annotated.formula).map_err(|error| Failure::Malformed(result.into(), error))?;
    printer.lock().begin_call(Call { descends: true, ..Call::default() })?;
    let (Answer::Satisfiable(model) | Answer::Optimum(model)) = &answer else { return Ok(Ending::Exhausted) };
    let (costs, mut terms) = (annotated.costs(model), printer.lock().terms());
    terms.fill(|terms| {
        annotated.terms(model).into_iter().for_each(|term| terms.push(annotated.symbols.display(term)))
    });
    printer.lock().model(Found { costs: &costs, ..Found::default() }, &mut terms)?;
    // Without an objective every model is optimal, which says nothing of how many there are.
    Ok(if matches!(answer, Answer::Optimum(_)) && !costs.is_empty() {
        Ending::Exhausted
    } else {
        Ending::Enough
    })
}
