//! The sets of atoms that `check` is given: a list, a file of facts, or a solver's output.

mod answers;
mod atoms;
mod words;

use std::path::Path;
use std::sync::Arc;

use loopsat::{Cancel, Error, Message};
use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Source, Sources};

use crate::cli::Check;

pub struct Given {
    pub symbols: Symbols,
    /// None has a term twice, and there is at least one.
    pub sets: Vec<Vec<Symbol>>,
    /// Whether a solver printed them, so that they have only what `#show` selects.
    pub are_answers: bool,
}

fn source(arguments: &Check, sources: &mut Sources) -> Result<Arc<Source>, Diagnostic> {
    match (&arguments.model_file, &arguments.model) {
        (Some(path), _) if path == Path::new("-") => sources.add_stdin(),
        (Some(path), _) => Ok(sources.add_file(path)?.expect("no file was read before")),
        (None, text) => sources.add("--model", text.clone().unwrap_or_default().into_bytes()),
    }
}

impl Given {
    pub fn read(arguments: &Check, cancel: &Cancel) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let given = source(arguments, &mut sources).and_then(|source| {
            // A solver that failed leaves nothing too.
            if arguments.model_file.is_some() && source.text().trim().is_empty() {
                arguments
                    .common
                    .warn(format_args!("`{}` is empty, and is taken for the empty set", source.name()));
            }
            Self::parse(&source, cancel)
        });
        given.map_err(|error| match cancel.is_cancelled() {
            true => Error::Cancelled,
            false => Error::Invalid(vec![Message::new(error, Arc::new(sources))]),
        })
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
