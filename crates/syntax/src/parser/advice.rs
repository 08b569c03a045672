//! Advice for syntax errors that come from slides, word processors and other dialects.

use std::ops::Range;

use super::fault::Wording;
use super::older::{self, COMPUTE};
use super::pieces::pieces;
use crate::sasp::Dialect;
use crate::{Diagnostic, Source, nearest};

const IF: &str = "the arrow of a rule is written `:-`, as in `head :- body.`";
const NOT: &str = "default negation is written `not p`, and classical negation `-p`";
const AND: &str = "the literals of a body are joined by `,`";
const OR: &str = "a disjunction in a head is written `a | b` or `a ; b`; for one in a body, write two rules";
const COMMENT: &str = "a comment is `% to the end of the line` or `%* a block *%`; integer division is `/`";
const HIDE: &str =
    "lparse's `#hide` is gone: `#show p/1.` prints `p/1` and hides the rest, and `#show.` hides all";
const DOMAIN: &str = "lparse's `#domain p(X).` is gone: add `p(X)` to the body of each rule that has `X`";
const WEIGHT: &str =
    "lparse's `weight p = 3.` is gone: a weight stands in its element, as in `#sum { 3,p : p }`";
const FUNCTION: &str =
    "lparse's `function` and gringo 3's Lua are not supported; compute the values by rules";
const PARTS: &str = "iclingo's parts are now `#program base.`, `#program step(t).` and `#program check(t).`";

/// Each entry has spellings, separated by spaces, and the advice for them.
type Table = [(&'static str, &'static str)];

/// Symbols that may start shortly before the token at which the parser stops.
const SIGNS: &Table = &[
    ("```", "this is a fence of Markdown; keep only the program between the fences"),
    (
        "“ ” „ ‟ ‘ ’ ‚ « » ″ ′ `",
        "this is a curly quote; a string stands between straight ones, as in \"text\"",
    ),
    ("← ⟵ ⇐ ⟸ <- := :− :– :— ∶-", IF),
    ("→ ⟶ ⇒ ⟹ ->", "a rule has its head on the left, as in `head :- body.`"),
    ("\\+", "Prolog's `\\+` is written `not`"),
    ("¬ ∼", NOT),
    ("∧ &&", AND),
    ("∨ ||", OR),
    ("≠ \\= =\\= /=", "inequality is written `!=`"),
    ("≤ ⩽ =<", "`less or equal` is written `<=`"),
    ("≥ ⩾ =>", "`greater or equal` is written `>=`"),
    ("=:=", "equality is written `=`, which evaluates both sides"),
    ("− – — ‐ ‑", "this is a dash; the minus sign is the hyphen `-`"),
    ("× · ∗ ⋅", "multiplication is written `*`"),
    ("… ...", "an interval has two full stops, as in `1..n`"),
    ("⊥", "a constraint has an empty head, as in `:- body.`"),
    ("， 。 ． （ ） ： ；", "this is full-width punctuation; write that of ASCII"),
    ("// /*", COMMENT),
    (
        "?-",
        "`loopsat query` answers a query; here, `:- not goal.` keeps the answer sets in which `goal` holds",
    ),
    ("\x1b", "this is a terminal's control code; copy only the text that it shows"),
    ("\x1a", "this is Ctrl-Z, which ended a file under DOS; remove it, since text follows"),
    ("\0", "this is a zero byte: the file is binary, or a part of it is in UTF-16"),
];

/// Words that are exactly the token at which the parser stops.
const WORDS: &Table = &[
    ("v V", "DLV's disjunction `a v b` is written `a | b`"),
    ("or", OR),
    ("and", AND),
    ("if", IF),
    ("is", "Prolog's `is` is written `=`"),
    ("mod #mod", "the remainder is written `X \\ Y`"),
    ("div #div", "integer division is written `X / Y`"),
    ("#abs", "the absolute value is written `|X|`"),
    ("#pow", "a power is written `X ** Y`"),
    ("xor #xor #and #or", "the bitwise operators are written `X ^ Y`, `X & Y` and `X ? Y`"),
    ("#minus", "a negative term is written `-X`"),
    (
        "#succ #prec",
        "DLV's `#succ(X,Y)` and `#prec(X,Y)` are written `Y = X+1` and `Y = X-1`, with a bound on `Y`",
    ),
    ("#absdiff", "DLV's `#absdiff(X,Y,Z)` is written `Z = |X-Y|`"),
    ("#avg", "`#avg` is gone: an average of at least `A` is written `#sum { W-A,X : p(X,W) } >= 0`"),
    ("#even #odd", "`#even` and `#odd` are gone: write `N = #count { X : p(X) }, N \\ 2 = 0`, or `= 1`"),
    ("#times", "DLV's `#times` has no counterpart; multiply by a recursive rule over the ordered elements"),
    ("#member #append #length", "there are no lists; write facts such as `member(X,l)`, or nested terms"),
    ("$ #disjoint", "the constraint variables of clingcon and gringo 4 are not supported"),
    ("#weight", WEIGHT),
    ("#function #begin_lua", FUNCTION),
    ("#option", "lparse's `#option` is gone: give flags on the command line"),
    ("#hide", HIDE),
    ("#domain", DOMAIN),
    ("#compute", COMPUTE),
    ("#base #cumulative #volatile #forget #step #endstep", PARTS),
    ("#maxint #int", "DLV's `#maxint` and `#int(X)` are written `#const max = 9.` and `X = 0..max`"),
    ("!", "there is no cut, and negation is written `not`"),
    ("[", "there are no lists, and lparse's `1 [a=2, b=3]` is written `1 #sum { 2,a : a; 3,b : b }`"),
    ("#", "a directive has no blank after its `#`, and a comment starts with `%`"),
];

/// Directives that lparse writes without `#`. The parser stops at the token after them.
const BARE: &Table = &[
    ("hide", HIDE),
    ("domain", DOMAIN),
    ("compute", COMPUTE),
    ("weight", WEIGHT),
    ("function", FUNCTION),
    ("const show minimize maximize external include", "a directive starts with `#`"),
];

const KEYWORDS: &str = "#show #const #minimize #maximize #defined #external #project #edge #heuristic #program \
    #include #theory #script #count #sum #min #max #true #false #inf #sup";

fn look_up(table: &Table, matches: impl Fn(&str) -> bool) -> Option<&'static str> {
    table.iter().find(|(spellings, _)| spellings.split(' ').any(&matches)).map(|entry| entry.1)
}

/// The error without any advice from this module.
pub fn plain(fault: &Wording, source: &Source) -> Diagnostic {
    let error = Diagnostic::error(&fault.message).at(source.span(fault.range.clone()));
    Diagnostic { help: fault.help.map(String::from), ..error }
}

/// The error with its cause, if that is a known one. `start` is where the statement starts.
pub fn advised(fault: &Wording, start: usize, source: &Source) -> Option<Diagnostic> {
    let (text, at) = (source.text(), fault.range.start);
    let (mut before, mut count) = ([None, None], 0);
    for token in pieces(text, start..at) {
        (before, count) = ([Some(token), before[0].take()], count + 1);
    }
    // The parser finds that a term is not an atom only at the token after the term.
    let is_term = fault.message.ends_with("only a term");
    let stop = match fault.expected {
        None if !is_term => return None,
        None => pieces(text, fault.range.end..text.len()).next(),
        Some(_) => Some(fault.range.clone()),
    };
    let word = |token: &Option<Range<usize>>| token.clone().map_or("", |token| &text[token]);
    let sign = |token: &Range<usize>| {
        let spelling =
            SIGNS.iter().flat_map(|(spellings, help)| spellings.split(' ').map(move |of| (of, *help)));
        let reaches = |of: &str| text[token.start..].starts_with(of) && token.start + of.len() + 1 >= at;
        let (spelling, help) = { spelling }.find(|(of, _)| reaches(of))?;
        Some((token.start..token.start + spelling.len(), help.to_owned()))
    };
    let signs = before.iter().rev().chain([&stop]).flatten().find_map(sign);
    let older =
        older::recognise(fault, start, stop.clone(), text).map(|(range, help)| (range, help.to_owned()));
    let found = older.or(signs).or_else(|| {
        let stop = stop.clone().filter(|stop| !may_follow_a_full_stop(text, start, stop))?;
        let word = &text[stop.clone()];
        Some((stop, look_up(WORDS, |of| of == word).map(String::from).or_else(|| misspelt(word))?))
    });
    let found = found.or_else(|| {
        let help = look_up(BARE, |of| count == 1 && of == word(&before[0]));
        before[0].clone().zip(help.map(String::from))
    });
    if found.is_none()
        && let Some(guess) = stop.clone().and_then(|stop| source.guesses(stop).next())
    {
        return Some(source.ambiguous(guess));
    }
    let (range, help) = found.or_else(|| {
        let help = by_shape(text, at, word(&before[0]), word(&stop), is_term)?;
        Some((fault.range.clone(), help.to_owned()))
    })?;
    // If the parser has read past the cause, its own message would name the wrong token.
    let message = match range.start == at {
        true => fault.message.clone(),
        false => format!("syntax error, unexpected `{}`", &text[range.clone()]),
    };
    Some(Diagnostic::error(message).at(source.span(range)).help(help))
}

/// Like [`advised`], for any dialect. In Prolog's dialect most advice is dropped, because it would blame valid syntax.
pub fn advised_in(dialect: Dialect, fault: &Wording, start: usize, source: &Source) -> Option<Diagnostic> {
    let applies = |error: &Diagnostic| {
        let cause = &source.text()[source.range(error.labels[0].0)];
        match dialect {
            Dialect::Clingo | Dialect::Goals => true,
            Dialect::Query => cause != "?-",
            Dialect::Prolog => !cause.is_ascii() || matches!(cause, "\\+" | "!" | "->" | "```"),
        }
    };
    advised(fault, start, source).filter(applies)
}

/// Whether the token may start a new statement or annotation, so that the real error is a missing full stop. For
/// example, `v(1)` is an atom, and `[` may start the cost of a weak constraint.
fn may_follow_a_full_stop(text: &str, start: usize, token: &Range<usize>) -> bool {
    let from = |at: usize| pieces(text, at..text.len()).next().map_or("", |next| &text[next.start..]);
    match text[token.start..].chars().next() {
        Some('a'..='z') => text[token.end..].starts_with(['(', '.']) || from(token.end).starts_with(":-"),
        Some('[') => [":~", "#const", "#external", "#heuristic"].iter().any(|of| from(start).starts_with(of)),
        _ => false,
    }
}

fn misspelt(word: &str) -> Option<String> {
    let keywords = KEYWORDS.split(' ').filter(|_| word.starts_with('#')).map(|keyword| (keyword, keyword));
    nearest(word, keywords).filter(|&near| near != word).map(|near| format!("did you mean `{near}`?"))
}

fn by_shape(text: &str, at: usize, before: &str, stop: &str, is_term: bool) -> Option<&'static str> {
    let is_decimal_point = |at: Option<usize>| {
        let around = at.and_then(|at| text.as_bytes().get(at.checked_sub(1)?..at + 2));
        matches!(around, Some([b'0'..=b'9', b'.', b'0'..=b'9']))
    };
    let first = text[at..].chars().next()?;
    Some(match first {
        _ if is_decimal_point(Some(at)) || is_decimal_point(at.checked_sub(1)) => {
            "numbers are integers; scale them, as in `15` tenths for `1.5`"
        }
        _ if stop.starts_with(|c: char| c.is_alphabetic() && !c.is_ascii()) => {
            "a name has only the letters of ASCII; a string, as in \"Zoë\", may have any"
        }
        _ if first == '\'' || before.starts_with('\'') => "a string stands between double quotes",
        'A'..='Z' if is_term && stop == "(" => "the name of a predicate starts with a lower-case letter",
        '~' if is_term => NOT,
        _ => return None,
    })
}
