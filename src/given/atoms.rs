//! Atoms as people list them: with blanks or commas between them, in braces, or as facts.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat::{Cancel, Input};
use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Source, Span, comment_length};

use crate::inspect::is_atom;

/// A term, without the blanks and comments in it.
pub struct Word<'a> {
    pub text: Cow<'a, str>,
    span: Span,
}

/// The length of the string at the start of `text`, if it ends on its line.
fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = true;
    let mut bytes = text.bytes().take_while(|&byte| byte != b'\n');
    let end = bytes.position(|byte| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = byte == b'\\';
            byte == b'"'
        }
    });
    end.map(|at| at + 1)
}

/// The words in a range of `source`.
pub fn words(source: &Source, range: Range<usize>) -> Result<Vec<Word<'_>>, Diagnostic> {
    let text = &source.text()[..range.end];
    let (mut words, mut at, mut depth, mut is_in_word) = (Vec::<Word>::new(), range.start, 0usize, false);
    let fault = |at: usize, message: &str| Diagnostic::error(message).at(source.span(at..at + 1));
    while let Some(first) = text[at..].chars().next() {
        let end = at
            + match first {
                '%' => comment_length(&text[at..]).ok_or_else(|| fault(at, "this comment is not closed"))?,
                '"' => string_length(&text[at..]).ok_or_else(|| fault(at, "this string is not closed"))?,
                _ => text[at..].bytes().take_while(u8::is_ascii_alphanumeric).count().max(first.len_utf8()),
            };
        let is_gap = first.is_whitespace() || first == '%' || (depth == 0 && ",.{}".contains(first));
        match words.last_mut().filter(|_| is_in_word) {
            _ if is_gap => {}
            Some(word) => {
                let old = source.range(word.span);
                match word.text {
                    Cow::Borrowed(_) if old.end == at => word.text = text[old.start..end].into(),
                    _ => word.text.to_mut().push_str(&text[at..end]),
                }
                word.span = source.span(old.start..end);
                // Without the blank, two words in parentheses would read as one.
                let is_name = |c: char| c.is_alphanumeric() || c == '_';
                if old.end < at && is_name(first) && text[..old.end].ends_with(is_name) {
                    return Err(fault(at, "expected a comma or `)` before this"));
                }
            }
            None => words.push(Word { text: text[at..end].into(), span: source.span(at..end) }),
        }
        depth = match first {
            '(' => depth + 1,
            ')' => depth.checked_sub(1).ok_or_else(|| fault(at, "this `)` closes nothing"))?,
            _ => depth,
        };
        (at, is_in_word) = (end, !is_gap || depth > 0);
    }
    match words.last().filter(|_| depth > 0) {
        Some(word) => Err(fault(source.range(word.span).start, "this atom lacks a `)`")),
        None => Ok(words),
    }
}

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
                return Err(error.help(
                    "give the true atoms, as in `a p(1,2)` or `a. p(1..3).`, or a solver's whole output",
                ));
            }
            (None, _) => parts.extend([&part[part.len() / 2..], &part[..part.len() / 2]]),
        }
    }
    Ok(atoms)
}
