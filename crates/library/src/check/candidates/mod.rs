//! The sets of atoms that a caller gives: symbols, a list, a file of facts, or a solver's output.

mod answers;
mod atoms;
mod terms;

use std::path::PathBuf;

use loopsat_program::{Symbol as Interned, Symbols};
use loopsat_syntax::{Diagnostic, Source, Sources};
use rustc_hash::FxHashSet;

pub(crate) use self::atoms::parse_atom;
use crate::context::Context;
use crate::control::Symbol;
use crate::inspect::grounding::is_atom;
use crate::reading::{failure, read_file};
use crate::{Cancel, Error};

/// One or more sets of atoms that may be stable models. Nothing is read or parsed until they are used.
///
/// ```
/// use loopsat::Input;
/// use loopsat::check::{Candidates, Options};
/// use loopsat::control::Symbol;
///
/// let symbols = Candidates::atoms((1..=2).map(|n| Symbol::function("p", [Symbol::from(n)])));
/// for candidates in [symbols, Candidates::text("{p(1), p(2)}"), Candidates::text("p(1..2).")] {
///     assert!(loopsat::check(Input::new().text("p(1;2)."), &candidates, &Options::new())?.is_stable());
/// }
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Candidates(Origin);

#[derive(Clone, Debug)]
enum Origin {
    Atoms(Vec<Symbol>),
    Answers(Vec<Vec<Symbol>>),
    Text(String),
    File(PathBuf),
}

/// Candidates that have been read.
pub(crate) struct Sets {
    pub symbols: Symbols,
    /// There is at least one set, and no set has a term twice.
    pub sets: Vec<Vec<Interned>>,
    /// Whether a solver printed the sets, in which case they contain exactly what `#show` selects.
    pub are_answers: bool,
}

impl Candidates {
    /// One set, given by its true atoms.
    pub fn atoms(atoms: impl IntoIterator<Item = Symbol>) -> Self {
        Self(Origin::Atoms(Vec::from_iter(atoms)))
    }

    /// One or more answers of a solver. Each consists of the atoms and terms that `#show` selects.
    pub fn answers(answers: impl IntoIterator<Item = impl IntoIterator<Item = Symbol>>) -> Self {
        Self(Origin::Answers(answers.into_iter().map(Vec::from_iter).collect()))
    }

    /// One set written as `a p(1,2)`, `{a, b}` or `a. p(1..3).`, or the whole output of loopsat or clingo as text or
    /// JSON. Of a solver's output, all answers of the last call are taken.
    pub fn text(text: impl Into<String>) -> Self {
        Self(Origin::Text(text.into()))
    }

    /// A file with anything that [`Self::text`] accepts. The path `-` stands for standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Origin::File(path.into()))
    }

    pub(crate) fn read(&self, context: &Context) -> Result<Sets, Error> {
        let mut sources = Sources::default();
        let mut given = self
            .read_into(&mut sources, context)
            .map_err(|error| failure(error, sources, &context.cancel))?;
        for set in &mut given.sets {
            let mut seen = FxHashSet::with_capacity_and_hasher(set.len(), Default::default());
            set.retain(|&symbol| seen.insert(symbol));
        }
        Ok(given)
    }

    fn read_into(&self, sources: &mut Sources, context: &Context) -> Result<Sets, Diagnostic> {
        match &self.0 {
            Origin::Atoms(atoms) => {
                let given = Sets::intern(std::slice::from_ref(atoms), false);
                match given.sets[0].iter().position(|&atom| !is_atom(atom, &given.symbols)) {
                    Some(index) => Err(Diagnostic::error(format!("`{}` is not an atom", atoms[index]))),
                    None => Ok(given),
                }
            }
            Origin::Answers(answers) if answers.is_empty() => Err(Diagnostic::error("no answer is given")),
            Origin::Answers(answers) => Ok(Sets::intern(answers, true)),
            Origin::Text(text) => {
                Sets::parse(&*sources.add("--model", text.clone().into_bytes())?, &context.cancel)
            }
            Origin::File(path) => {
                let source = read_file(path, sources, &context.watch)?;
                // An empty file may also be all that a failed solver left behind.
                if source.text().trim().is_empty() {
                    context
                        .warn(format_args!("`{}` is empty, and is taken for the empty set", source.name()));
                }
                Sets::parse(&source, &context.cancel)
            }
        }
    }
}

impl Sets {
    fn intern(sets: &[Vec<Symbol>], are_answers: bool) -> Self {
        let mut symbols = Symbols::default();
        let sets =
            sets.iter().map(|set| set.iter().map(|symbol| symbol.intern(&mut symbols)).collect()).collect();
        Self { symbols, sets, are_answers }
    }

    fn parse(source: &Source, cancel: &Cancel) -> Result<Self, Diagnostic> {
        let mut symbols = Symbols::default();
        let (sets, are_answers) = match answers::read(source, &mut symbols)? {
            Some(sets) => (sets, true),
            None => (vec![atoms::read(source, &mut symbols, cancel)?], false),
        };
        Ok(Self { symbols, sets, are_answers })
    }
}
