//! Advice for the constructs of gringo 3, lparse and DLV that cannot be recognised by a single token.
//!
//! A `:` or a `,` is wrong only in some contexts. These constructs are therefore recognised by where the parser
//! stopped: in which statement, inside which brackets, and after which token.

use std::ops::Range;

use super::fault::Wording;
use super::pieces::pieces;

pub const COMPUTE: &str = "lparse's `compute` is gone: write `:- not a.` for each atom `a` that must hold";
const MINIMIZE: &str = "an element of an objective is `weight@priority,terms : condition`, so gringo 3's \
    `#minimize [ p(X)=W@2 : q(X,W) ]` is written `#minimize { W@2,X : p(X), q(X,W) }`, and `#minimize { a, b }` is \
    written `#minimize { 1,a : a; 1,b : b }`";
const CONDITIONS: &str = "a condition has one `:`, so gringo 3's `p(X,Y) : q(X) : r(Y)` is written \
    `p(X,Y) : q(X), r(Y)`; in a body, a `;` ends it";
const ELEMENTS: &str = "the elements between braces are separated by `;`, so `{ a, p(X) : q(X) }` of lparse and \
    gringo 3 is written `{ a; p(X) : q(X) }`";
const AGGREGATE: &str = "an aggregate has a `#`, braces and elements `weight,terms : condition`, so gringo 3's \
    `sum [ p(X)=W : q(X,W) ]` is written `#sum { W,X : p(X), q(X,W) }`";
const COST: &str = "DLV's `:~ p(X). [3:1]` is written `:~ p(X). [3@1,X]`; list the variables, because equal tuples \
    are paid for only once";
const NO_COST: &str =
    "a weak constraint ends with its cost, so DLV's `:~ p(X).` is written `:~ p(X). [1@1,X]`";
const QUERY: &str = "DLV's query `p(X)?` is no part of the program: run `loopsat query --goal 'p(X)'`, or write \
    `#show p/1.` and solve with `-e brave` or `-e cautious`";
const INFIX: &str = "an operator stands between its operands, so DLV's `+(X,Y,Z)` and `<(X,Y)` are written \
    `Z = X+Y` and `X < Y`";

/// Where the parser stopped.
struct Context<'a> {
    text: &'a str,
    /// The tokens of the statement before the fault.
    before: Vec<Range<usize>>,
    /// The places in `before` of the brackets that are still open.
    open: Vec<usize>,
}

impl<'a> Context<'a> {
    fn new(text: &'a str, range: Range<usize>) -> Self {
        let (before, mut open) = (Vec::from_iter(pieces(text, range)), Vec::new());
        for (place, token) in before.iter().enumerate() {
            match &text[token.clone()] {
                "(" | "[" | "{" => open.push(place),
                ")" | "]" | "}" => _ = open.pop(),
                _ => {}
            }
        }
        Self { text, before, open }
    }

    /// The text of the token at `place` in `before`, or the empty string if there is none.
    fn word(&self, place: Option<usize>) -> &'a str {
        place.and_then(|place| self.before.get(place)).map_or("", |token| &self.text[token.clone()])
    }

    fn is_colon(&self, token: &Range<usize>) -> bool {
        self.text[token.start..].strip_prefix(':').is_some_and(|rest| !rest.starts_with(['-', '~', '=']))
    }

    /// Whether a `,` outside parentheses has come since the last `:`. `None` if there is no `:`.
    fn has_comma_since_colon(&self) -> Option<bool> {
        let colon = self.before.iter().rposition(|token| self.is_colon(token))?;
        let mut depth = 0;
        Some((colon..self.before.len()).map(|place| self.word(Some(place))).any(|word| {
            depth += i32::from(word == "(") - i32::from(word == ")");
            depth == 0 && word == ","
        }))
    }
}

/// The `?` of a query. It is an operator too, so the parser may have read on into the next line.
fn question_mark(fault: &Wording, context: &Context) -> Option<Range<usize>> {
    let text = context.text;
    let is_mark = |token: &Range<usize>| &text[token.clone()] == "?";
    let ends_line = |token: &Range<usize>| {
        let next = pieces(text, token.end..text.len()).next();
        next.is_none_or(|next| text[token.end..next.start].contains(['\n', '\r']) || &text[next] == ".")
    };
    let mut tokens = context.before.last().cloned().into_iter().chain(pieces(text, fault.range.clone()));
    tokens.find(|token| is_mark(token) && ends_line(token)).filter(|_| context.open.is_empty())
}

/// The token to blame and the advice. The statement begins at `start`, and `stop` is the token that the parser could not
/// take. If `fault` expects nothing, it is a term that stands for an atom, and `stop` is the token after it.
pub fn recognise(
    fault: &Wording,
    start: usize,
    stop: Option<Range<usize>>,
    text: &str,
) -> Option<(Range<usize>, &'static str)> {
    let context = Context::new(text, start..fault.range.start);
    if let Some(mark) = question_mark(fault, &context) {
        return Some((mark, QUERY));
    }
    let (first, last) = (context.word(Some(0)), context.word(context.before.len().checked_sub(1)));
    let is_weak = context.before.first().is_some_and(|token| text[token.start..].starts_with(":~"));
    if is_weak && fault.expected == Some("`[`") {
        return Some((fault.range.clone(), NO_COST));
    }
    if fault.expected.is_none()
        && let Some(help) = of_term(&text[fault.range.clone()], first)
    {
        return Some((fault.range.clone(), help));
    }
    let stop = stop?;
    let (word, rest, bracket) =
        (&text[stop.clone()], &text[stop.start..], context.word(context.open.last().copied()));
    let is_function = |word: &str| matches!(word.trim_start_matches('#'), "count" | "sum" | "min" | "max");
    let is_objective = matches!(first.trim_start_matches('#'), "minimize" | "maximize");
    let is_prefix_operator = || {
        let operands = rest.trim_start_matches(['+', '*', '/', '<', '>', '=', '!']);
        operands.len() < rest.len() && operands.starts_with('(')
    };
    let help = match word {
        _ if first == "compute" && context.word(Some(1)) == "{" => COMPUTE,
        "[" | "=" | "," if is_objective && bracket != "(" => MINIMIZE,
        "[" | "{" if is_function(last) => AGGREGATE,
        _ if fault.expected.is_none() && is_function(word) => AGGREGATE,
        ":" if rest.starts_with(":=") && (first == "#const" || fault.expected.is_none()) => {
            "gringo 3's assignment `:=` is written `=`"
        }
        ":" if !context.is_colon(&stop) => return None,
        ":" if is_weak && bracket == "[" => COST,
        ":" if bracket == "{" && context.has_comma_since_colon()? => ELEMENTS,
        ":" if bracket != "(" && context.has_comma_since_colon().is_some() => CONDITIONS,
        "," if bracket == "{" && fault.expected == Some("`;` or `}`") => ELEMENTS,
        "," if matches!(first, "#show" | "#const") && fault.expected == Some("`.`") => {
            "a directive is about one thing; write one for each, as in `#show p/1. #show q/2.`"
        }
        "|" if fault.expected == Some("`,` or `.`") => {
            "for a disjunction in a body, write two rules; the bitwise `or` is written `X ? Y`"
        }
        _ if fault.expected == Some("a literal") && is_prefix_operator() => INFIX,
        _ if last == "non" => "DLV's `non p` is written `not p`",
        _ if (first, last) == ("#const", "#const") && word.starts_with(char::is_uppercase) => {
            "the name of a constant starts with a lower-case letter"
        }
        _ => return None,
    };
    Some((stop, help))
}

/// The advice for a term that stands where an atom should, in a statement whose first word is `first`.
fn of_term(term: &str, first: &str) -> Option<&'static str> {
    Some(match term {
        "NOT" => "default negation is written `not p`",
        _ if first == "#external" && term.contains('/') => {
            "gringo 3's `#external p/1.` now names its instances, as in `#external p(X) : domain(X).`"
        }
        _ if term.starts_with('(') && term.ends_with(')') => {
            "literals cannot be grouped by brackets; for `not (a, b)` write `both :- a, b.` and then `not both`"
        }
        _ if term.starts_with(char::is_lowercase) && term.contains('&') => {
            "the literals of a body are joined by `,`"
        }
        _ => return None,
    })
}
