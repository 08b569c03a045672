//! `loopsat tableau`

use std::path::Path;

use loopsat::tableau::{Verdict, verify};
use loopsat::{Cancel, Error, Semantics};

use crate::arguments::Tableau;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::format::write_json;

pub fn run(arguments: Tableau) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| match &arguments.verify {
        Some(path) => check(path, &arguments, cancel),
        None => prove(&arguments, cancel),
    })
}

fn prove(arguments: &Tableau, cancel: &Cancel) -> Result<(), Failure> {
    let tableau =
        loopsat::tableau(arguments.common.input(Semantics::Supported, cancel), &arguments.options())?;
    if arguments.latex && !tableau.fits_latex() {
        arguments.common.warn("this tree may be too large for TeX; `--dot` has no such limit");
    }
    write_result(arguments.common.run.destination.as_deref(), cancel, |mut out| match arguments {
        Tableau { json: true, .. } => tableau.write_json(&mut out),
        Tableau { dot: true, .. } => write!(out, "{}", tableau.dot()),
        Tableau { latex: true, .. } => write!(out, "{}", tableau.latex()),
        _ => write!(out, "{tableau}"),
    })
}

fn check(path: &Path, arguments: &Tableau, cancel: &Cancel) -> Result<(), Failure> {
    let (common, destination) = (&arguments.common, arguments.common.run.destination.as_deref());
    let proof = common.empty_input(Semantics::Supported, cancel);
    let proof = if path == Path::new("-") { proof.stdin() } else { proof.file(path) };
    let verdict =
        verify(proof, (!common.files.is_empty()).then(|| common.input(Semantics::Supported, cancel)))?;
    if arguments.json {
        write_result(destination, cancel, |out| write_json(out, &verdict))?;
    }
    match verdict {
        Verdict::Wrong(rejection) => Err(Error::Invalid(vec![rejection.message().clone()]).into()),
        Verdict::Correct(_) if arguments.json => Ok(()),
        Verdict::Correct(verified) => write_result(destination, cancel, |out| {
            writeln!(out, "{verified}")?;
            if arguments.quiet { Ok(()) } else { write!(out, "{}", verified.summary()) }
        }),
    }
}
