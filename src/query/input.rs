//! The texts of a query. They are read once, since they may be needed twice and one may be standard input.

use std::path::Path;
use std::sync::Arc;

use loopsat::{Cancel, Error, Message, Semantics, Topic};
use loopsat_program::{aspif, smodels, text};
use loopsat_query::Input;
use loopsat_syntax::Source;

use crate::cli::Query;
use crate::failure::Failure;
use crate::inspect::name_outputs;
use crate::progress::WATCH;
use crate::stderr;

pub fn load(arguments: &Query, cancel: &Cancel) -> Result<Input, Failure> {
    let (mut input, mut errors, common) = (Input::default(), Vec::new(), &arguments.common);
    for path in common.paths() {
        let sources = &mut input.sources;
        match if path == Path::new("-") {
            WATCH.waiting(|| sources.add_stdin()).map(Some)
        } else {
            sources.add_file(path)
        } {
            Ok(Some(source)) => {
                if let Some(warning) = source.warning_if_empty() {
                    common.print(&Message::new(warning, Arc::default()));
                }
                input.files.push(source);
            }
            Ok(None) => common.print(&stderr::message(
                Some(Topic::FileIncluded),
                format_args!("already included file `{}`", path.display()),
            )),
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() {
        return Err(Error::invalid(errors, &Arc::new(input.sources)).into());
    }
    let is_ground = |file: &Arc<Source>| aspif::is_aspif(file.text()) || smodels::is_smodels(file.text());
    if input.files.iter().any(is_ground) {
        let ground = common.empty_input(Semantics::Stable, cancel).among(input.sources.clone(), &input.files);
        let (mut program, mut listing) = (ground.ground()?, Vec::new());
        name_outputs(program.ground_program_mut());
        program.ground_program_mut().shown_terms.clear();
        text::write(program.ground_program(), &mut listing)?;
        input.files = vec![input.sources.add(&format!("<{} as text>", input.files[0].name()), listing)?];
    }
    for constant in &common.constants {
        input.constants.push(input.sources.add("-c", constant.clone().into_bytes())?);
    }
    input.goals =
        arguments.goal.clone().map(|goals| input.sources.add("--goal", goals.into_bytes())).transpose()?;
    Ok(input)
}
