//! From the command line to a ground program.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use loopsat_ground::{Input, Warnings, ground};
use loopsat_program::{Program, aspif};
use loopsat_syntax::{Diagnostic, Sources, parse_definition};

use crate::cli::{Common, Warn};
use crate::failure::{Failure, span};
use crate::render;

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The files to read. One that is named twice is read once, as in clingo.
pub fn inputs(common: &Common) -> Vec<PathBuf> {
    let mut seen = std::collections::HashSet::new();
    let mut files = if common.files.is_empty() { vec!["-".into()] } else { common.files.clone() };
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    files
}

pub fn name(path: &Path) -> String {
    if is_stdin(path) { "stdin".into() } else { path.display().to_string() }
}

fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let result = if is_stdin(path) {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    result.map_err(|error| Diagnostic::error(format!("cannot read `{}`: {error}", name(path))))
}

/// Reads the input into `sources` and grounds it. Prints the warnings.
pub fn load(common: &Common, sources: &mut Sources, stop: &AtomicBool) -> Result<Program, Failure> {
    let mut input = Input::default();
    for text in &common.constants {
        let source = sources.add("-c", text.clone().into_bytes())?;
        input.define(parse_definition(source)?, source.span(0..source.text().len()));
    }
    let files = inputs(common);
    for path in &files {
        let source = sources.add(&name(path), read(path)?)?;
        if !aspif::is_aspif(source.text()) {
            input.add(source)?;
        } else if files.len() > 1 {
            return Err(Diagnostic::error("aspif must be the only input").at(source.span(0..3)).into());
        } else {
            let program = aspif::read(source.text(), source.span(0..0).start);
            return program.map_err(|error| Diagnostic::error(error.message).at(span(error.origin)).into());
        }
    }
    let mut warnings = Warnings::default();
    let program = ground(input, common.mode(), stop, &mut warnings);
    if common.warn == Warn::All {
        warnings.into_vec().iter().for_each(|warning| render::print(warning, sources));
    }
    Ok(program?)
}
