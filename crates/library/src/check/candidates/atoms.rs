//! Reads atoms as people list them: with blanks or commas between them, in braces, or as facts.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Source, Sources};

use super::terms::{Term, split};
use crate::inspect::grounding::is_atom;
use crate::reading::failure;
use crate::{Cancel, Error, Input, control};

/// Grounds `terms` as facts, which expands their intervals, pools and arithmetic. Returns `None` if any of them fails.
fn evaluate(terms: &[Term], symbols: &mut Symbols, cancel: &Cancel) -> Option<Vec<Symbol>> {
    let is_call = |term: &Term| {
        let name = term.text.split_once('(').filter(|_| term.text.ends_with(')')).map(|parts| parts.0);
        name.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c)))
    };
    let facts: String =
        terms.iter().map(|term| is_call(term).then(|| format!("{}.\n", term.text))).collect::<Option<_>>()?;
    let has_warned = Arc::new(AtomicBool::new(false));
    let flag = has_warned.clone();
    let input =
        Input::new().text(facts).cancel(cancel).on_warning(move |_| flag.store(true, Ordering::Relaxed));
    let program = input.ground().ok().filter(|_| !has_warned.load(Ordering::Relaxed))?;
    let ground = program.ground_program();
    Some(ground.named().map(|(name, _)| symbols.parse(&ground.symbols.display(name).to_string())).collect())
}

/// Reads all of `source` as one set.
pub fn read(source: &Source, symbols: &mut Symbols, cancel: &Cancel) -> Result<Vec<Symbol>, Diagnostic> {
    let (mut atoms, mut others) = (Vec::new(), Vec::new());
    for term in split(source, 0..source.text().len())? {
        match symbols.parse(&term.text) {
            atom if is_atom(atom, symbols) => atoms.push(atom),
            _ => others.push(term),
        }
    }
    // If the other terms cannot be evaluated together, bisection finds the first one that is to blame.
    let mut parts = Vec::from_iter((!others.is_empty()).then_some(&others[..]));
    while let Some(part) = parts.pop() {
        match (evaluate(part, symbols, cancel), part) {
            (Some(more), _) => atoms.extend(more),
            (None, [term]) => {
                let error = Diagnostic::error("expected a ground atom").at(term.span);
                return Err(error.help(match term.text.starts_with(['/', '#']) {
                    true => "a comment starts with `%`, and JSON has none",
                    false => {
                        "give the true atoms, as in `a p(1,2)` or `a. p(1..3).`, or a solver's whole output"
                    }
                }));
            }
            (None, _) => parts.extend([&part[part.len() / 2..], &part[..part.len() / 2]]),
        }
    }
    Ok(atoms)
}

/// Parses the one atom that `explain` is asked about.
pub(crate) fn parse_atom(text: &str, cancel: &Cancel) -> Result<control::Symbol, Error> {
    let (mut sources, mut symbols) = (Sources::default(), Symbols::default());
    let atom = sources.add("--atom", text.into()).and_then(|source| {
        let error = Diagnostic::error("expected one ground atom").at(source.span(0..source.text().len()));
        match read(&source, &mut symbols, cancel).as_deref() {
            Ok(&[atom]) => Ok(control::Symbol::from_interned(atom, &symbols)),
            _ => Err(error.help("give it with values for its variables, as in `--atom 'p(1,a)'`")),
        }
    });
    atom.map_err(|error| failure(error, sources, cancel))
}
