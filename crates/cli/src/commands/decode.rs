//! `loopsat decode`

use std::io::{self, Read};
use std::path::Path;

use loopsat::Phase;
use loopsat::dimacs::{self, Cnf, Outcome};

use super::{Shared, run_printer};
use crate::answers::{Call, Ending, Found};
use crate::arguments::{Decode, input_name};
use crate::failure::Failure;
use crate::progress::WATCH;

pub fn run(arguments: Decode) -> i32 {
    let Decode { cnf, result, run, output, .. } = arguments;
    let names = [&cnf, &result].map(|path| input_name(path));
    run_printer(&run, &output, &names, move |_, printer| decode(&cnf, &result, printer))
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(dimacs::open(path)?) })
}

fn read_to_end(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    WATCH.enter(if path == Path::new("-") { Phase::Waiting } else { Phase::Reading });
    let read = open(path)?.read_to_end(&mut bytes);
    WATCH.enter(Phase::Reading);
    read.map_err(|error| Failure::input(format_args!("cannot read `{}`: {error}", path.display())))?;
    Ok(bytes)
}

fn decode(cnf: &Path, result: &Path, printer: &Shared) -> Result<Ending, Failure> {
    // The result is read first. In `loopsat dimacs | tee CNF | SOLVER | loopsat decode CNF`, the CNF is complete only
    // once the solver has answered.
    let output = read_to_end(result)?;
    let formula = Cnf::read(open(cnf)?).map_err(|error| Failure::Malformed(cnf.into(), error))?;
    let outcome = formula.decode(&*output).map_err(|error| Failure::Malformed(result.into(), error))?;
    printer.lock().begin_call(Call { descends: true, ..Call::default() })?;
    let Some(model) = outcome.model() else { return Ok(Ending::Exhausted) };
    let mut terms = printer.lock().terms();
    terms.fill(|terms| model.names().for_each(|name| terms.push(name)));
    printer.lock().model(Found { costs: model.costs(), ..Found::default() }, &mut terms)?;
    // Without an objective every model is optimal, so `OPTIMUM FOUND` does not mean that the search is complete.
    let is_optimum = matches!(outcome, Outcome::Optimum(_)) && !model.costs().is_empty();
    Ok(if is_optimum { Ending::Exhausted } else { Ending::Enough })
}
