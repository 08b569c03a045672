//! The sets of atoms that `check` and `explain` are given: a list, a file of facts, or a solver's output.

mod answers;
mod atoms;
mod words;

use std::path::Path;
use std::sync::Arc;

use loopsat::{Cancel, Error};
use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Source, Sources};

use crate::cli::{Common, GivenModel};
use crate::progress::WATCH;
pub use loopsat::moving::{failure, with_plain_blanks};

pub struct Given {
    pub symbols: Symbols,
    /// None has a term twice, and there is at least one.
    pub sets: Vec<Vec<Symbol>>,
    /// Whether a solver printed them, so that they have only what `#show` selects.
    pub are_answers: bool,
}

/// Reads a file, or for `-` standard input, as the first of `sources`.
pub fn read_file(path: &Path, sources: &mut Sources) -> Result<Arc<Source>, Diagnostic> {
    loopsat::moving::read_file(path, sources, &WATCH)
}

fn source(arguments: &GivenModel, sources: &mut Sources) -> Result<Arc<Source>, Diagnostic> {
    match (&arguments.model_file, &arguments.model) {
        (Some(path), _) => read_file(path, sources),
        (None, text) => sources.add("--model", text.clone().unwrap_or_default().into_bytes()),
    }
}

/// The atom of `--atom`, as a model would print it.
pub fn read_atom(text: &str, cancel: &Cancel) -> Result<String, Error> {
    let (mut sources, mut symbols) = (Sources::default(), Symbols::default());
    let atom = sources.add("--atom", text.into()).and_then(|source| {
        let error = Diagnostic::error("expected one ground atom").at(source.span(0..source.text().len()));
        match atoms::read(&source, &mut symbols, cancel).as_deref() {
            Ok(&[atom]) => Ok(symbols.display(atom).to_string()),
            _ => Err(error.help("give it with values for its variables, as in `--atom 'p(1,a)'`")),
        }
    });
    atom.map_err(|error| failure(error, sources, cancel))
}

impl Given {
    pub fn read(arguments: &GivenModel, common: &Common, cancel: &Cancel) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let given = source(arguments, &mut sources).and_then(|source| {
            // A solver that failed leaves nothing too.
            if arguments.model_file.is_some() && source.text().trim().is_empty() {
                common.warn(format_args!("`{}` is empty, and is taken for the empty set", source.name()));
            }
            Self::parse(&source, cancel)
        });
        given.map_err(|error| failure(error, sources, cancel))
    }

    fn parse(source: &Source, cancel: &Cancel) -> Result<Self, Diagnostic> {
        let mut symbols = Symbols::default();
        let answers = answers::read(source, &mut symbols)?;
        let are_answers = answers.is_some();
        let mut sets = match answers {
            Some(sets) => sets,
            None => vec![atoms::read(source, &mut symbols, cancel)?],
        };
        for set in &mut sets {
            let mut seen = rustc_hash::FxHashSet::with_capacity_and_hasher(set.len(), Default::default());
            set.retain(|&symbol| seen.insert(symbol));
        }
        Ok(Self { symbols, sets, are_answers })
    }
}
