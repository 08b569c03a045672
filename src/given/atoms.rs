//! Atoms as people list them: with blanks or commas between them, in braces, or as facts.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat::{Cancel, Input};
use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Source};

use super::words::{Word, words};
use crate::inspect::is_atom;

/// The atoms of facts with intervals, pools or arithmetic. `None` unless each of `words` is such a fact.
fn evaluate(words: &[Word], symbols: &mut Symbols, cancel: &Cancel) -> Option<Vec<Symbol>> {
    let is_call = |word: &Word| {
        let name = word.text.split_once('(').filter(|_| word.text.ends_with(')')).map(|parts| parts.0);
        name.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c)))
    };
    let facts: String =
        words.iter().map(|word| is_call(word).then(|| format!("{}.\n", word.text))).collect::<Option<_>>()?;
    let has_warned = Arc::new(AtomicBool::new(false));
    let flag = has_warned.clone();
    let input =
        Input::new().text(facts).cancel(cancel).on_warning(move |_| flag.store(true, Ordering::Relaxed));
    let program = input.ground().ok().filter(|_| !has_warned.load(Ordering::Relaxed))?;
    let ground = program.ground_program();
    Some(ground.named().map(|(name, _)| symbols.parse(&ground.symbols.display(name).to_string())).collect())
}

/// All of `source` as one set.
pub fn read(source: &Source, symbols: &mut Symbols, cancel: &Cancel) -> Result<Vec<Symbol>, Diagnostic> {
    let (mut atoms, mut others) = (Vec::new(), Vec::new());
    for word in words(source, 0..source.text().len())? {
        match symbols.parse(&word.text) {
            atom if is_atom(atom, symbols) => atoms.push(atom),
            _ => others.push(word),
        }
    }
    let mut parts = Vec::from_iter((!others.is_empty()).then_some(&others[..]));
    while let Some(part) = parts.pop() {
        match (evaluate(part, symbols, cancel), part) {
            (Some(more), _) => atoms.extend(more),
            (None, [word]) => {
                let error = Diagnostic::error("expected a ground atom").at(word.span);
                return Err(error.help(match word.text.starts_with(['/', '#']) {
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
