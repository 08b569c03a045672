//! Reads and evaluates a ground term, like `parse_term` in clingo.
//!
//! This is an operator precedence parser with explicit stacks, so it reads back a displayed symbol of any depth.

use std::str::FromStr;

use super::Symbol;

/// The reason why a text is not a ground term.
///
/// ```
/// let error = "p(1, X)".parse::<loopsat::control::Symbol>().unwrap_err();
/// assert_eq!((error.offset(), error.to_string().as_str()), (5, "expected a ground term at byte 5"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason} at byte {offset}")]
pub struct ParseSymbolError {
    reason: &'static str,
    offset: usize,
}

impl ParseSymbolError {
    /// What is wrong, without the position.
    pub fn reason(&self) -> &str {
        self.reason
    }

    /// The position of the error in the text, in bytes from 0.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

const UNDEFINED: &str = "undefined operation";
const OVERFLOW: &str = "integer overflow";

/// The binary operators with their precedence. `**` comes before `*` so that the longer one matches first.
const OPERATORS: [(&str, u8); 9] =
    [("**", 6), ("*", 5), ("/", 5), ("\\", 5), ("+", 4), ("-", 4), ("&", 3), ("?", 2), ("^", 1)];

/// An operator or an opening bracket whose operands are still being read.
enum Pending<'a> {
    Unary(&'static str),
    Binary(Symbol, &'static str, u8),
    /// The opening bar of an absolute value.
    Bar,
    /// The name before an opening parenthesis, and the arguments so far.
    Arguments(&'a str, Vec<Symbol>),
}

struct Parser<'a> {
    length: usize,
    rest: &'a str,
    /// Each entry has its offset in the text.
    pending: Vec<(Pending<'a>, usize)>,
}

/// Allows blanks and evaluates arithmetic. Variables, intervals and pools are errors.
impl FromStr for Symbol {
    type Err = ParseSymbolError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parser = Parser { length: text.len(), rest: text, pending: Vec::new() };
        let mut term = parser.operand()?;
        loop {
            let offset = parser.skip_blanks();
            if let Some(&(operator, precedence)) = OPERATORS.iter().find(|(operator, _)| parser.eat(operator))
            {
                // Only the power associates to the right.
                let left = parser.reduce(term, precedence + u8::from(operator == "**"))?;
                parser.pending.push((Pending::Binary(left, operator, precedence), offset));
                term = parser.operand()?;
                continue;
            }
            term = parser.reduce(term, 0)?;
            term = match parser.pending.pop() {
                None if parser.rest.is_empty() => return Ok(term),
                None => return Err(parser.error("expected the end of the term")),
                Some((Pending::Arguments(name, arguments), offset)) => {
                    parser.after_argument(name, arguments, term, offset)?
                }
                Some((_, offset)) if parser.eat("|") => {
                    unary("|", &term).map_err(|reason| ParseSymbolError { reason, offset })?
                }
                Some(_) => return Err(parser.error("expected `|`")),
            };
        }
    }
}

impl<'a> Parser<'a> {
    /// Returns the offset of the next token.
    fn skip_blanks(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.length - self.rest.len()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn error(&mut self, reason: &'static str) -> ParseSymbolError {
        ParseSymbolError { reason, offset: self.skip_blanks() }
    }

    /// Reads prefix operators and opening brackets up to the first complete term.
    fn operand(&mut self) -> Result<Symbol, ParseSymbolError> {
        loop {
            let offset = self.skip_blanks();
            let fail = |reason| ParseSymbolError { reason, offset };
            let pending = if let Some(operator) = ["-", "~"].into_iter().find(|operator| self.eat(operator)) {
                Pending::Unary(operator)
            } else if self.eat("|") {
                Pending::Bar
            } else if self.eat("\"") {
                return self.string().ok_or(fail("invalid string"));
            } else {
                let word = self.word();
                if word.starts_with(|c: char| c.is_ascii_digit()) {
                    return self.integer(word).map_err(fail);
                }
                let is_name =
                    word.trim_start_matches(['_', '\'']).starts_with(|c: char| c.is_ascii_lowercase());
                match word {
                    "#inf" | "#infimum" => return Ok(Symbol::INFIMUM),
                    "#sup" | "#supremum" => return Ok(Symbol::SUPREMUM),
                    _ if (is_name || word.is_empty()) && self.eat("(") => {}
                    _ if is_name => return Ok(Symbol::constant(word)),
                    _ => return Err(fail("expected a ground term")),
                }
                let has_comma = word.is_empty() && self.eat(",");
                if self.eat(")") {
                    return Ok(Symbol::constant(word));
                } else if has_comma {
                    return Err(self.error("expected `)`"));
                }
                Pending::Arguments(word, Vec::new())
            };
            self.pending.push((pending, offset));
        }
    }

    fn word(&mut self) -> &'a str {
        let is_part =
            |(at, c): (usize, char)| c.is_ascii_alphanumeric() || "_'".contains(c) || (at, c) == (0, '#');
        let (word, rest) = self.rest.split_at(self.rest.char_indices().take_while(|&c| is_part(c)).count());
        self.rest = rest;
        word
    }

    /// Takes a minus sign along with the digits, because the least integer has no positive counterpart.
    fn integer(&mut self, word: &str) -> Result<Symbol, &'static str> {
        let (digits, radix) = match word.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0o", digits)) => (digits, 8),
            Some(("0b", digits)) => (digits, 2),
            Some(_) if word.starts_with('0') => return Err("invalid integer"),
            _ => (word, 10),
        };
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err("invalid integer");
        }
        let magnitude = i128::from_str_radix(digits, radix).map_err(|_| OVERFLOW)?;
        let is_negative = self.pending.pop_if(|(last, _)| matches!(last, Pending::Unary("-"))).is_some();
        i64::try_from(if is_negative { -magnitude } else { magnitude })
            .map(Symbol::integer)
            .map_err(|_| OVERFLOW)
    }

    /// Reads a string after its opening quote.
    fn string(&mut self) -> Option<Symbol> {
        let (mut content, mut chars) = (String::new(), self.rest.chars());
        loop {
            content.push(match chars.next()? {
                '"' => break,
                '\n' => return None,
                '\\' => match chars.next()? {
                    'n' => '\n',
                    c @ ('"' | '\\') => c,
                    _ => return None,
                },
                c => c,
            });
        }
        self.rest = chars.as_str();
        Some(Symbol::string(&content))
    }

    /// Applies the pending operators of at least the given precedence to `term`, their last operand.
    fn reduce(&mut self, mut term: Symbol, least: u8) -> Result<Symbol, ParseSymbolError> {
        while let Some((pending, offset)) = self.pending.last() {
            let result = match pending {
                Pending::Unary(operator) => unary(operator, &term),
                Pending::Binary(left, operator, precedence) if *precedence >= least => {
                    binary(left, operator, &term)
                }
                _ => break,
            };
            term = result.map_err(|reason| ParseSymbolError { reason, offset: *offset })?;
            self.pending.pop();
        }
        Ok(term)
    }

    /// Returns the whole term if `last` is its last argument, and otherwise the first operand of the next argument.
    fn after_argument(
        &mut self,
        name: &'a str,
        mut arguments: Vec<Symbol>,
        last: Symbol,
        offset: usize,
    ) -> Result<Symbol, ParseSymbolError> {
        let has_comma = self.eat(",");
        if !has_comma && name.is_empty() && arguments.is_empty() && self.eat(")") {
            return Ok(last);
        }
        arguments.push(last);
        if (!has_comma || name.is_empty()) && self.eat(")") {
            return Ok(Symbol::function(name, arguments));
        } else if !has_comma {
            return Err(self.error("expected `,` or `)`"));
        }
        self.pending.push((Pending::Arguments(name, arguments), offset));
        self.operand()
    }
}

fn unary(operator: &str, operand: &Symbol) -> Result<Symbol, &'static str> {
    let result = match (operator, operand.as_integer()) {
        ("-", None) => return operand.negated().ok_or(UNDEFINED),
        (_, None) => return Err(UNDEFINED),
        ("-", Some(number)) => number.checked_neg(),
        ("~", Some(number)) => Some(!number),
        (_, Some(number)) => number.checked_abs(),
    };
    result.map(Symbol::integer).ok_or(OVERFLOW)
}

fn binary(left: &Symbol, operator: &str, right: &Symbol) -> Result<Symbol, &'static str> {
    let (left, right) = left.as_integer().zip(right.as_integer()).ok_or(UNDEFINED)?;
    let result = match (left, operator, right) {
        (_, "/" | "\\", 0) | (0, "**", ..=-1) => return Err(UNDEFINED),
        (_, "+", _) => left.checked_add(right),
        (_, "-", _) => left.checked_sub(right),
        (_, "*", _) => left.checked_mul(right),
        (_, "/", _) => left.checked_div(right),
        (_, "\\", _) => Some(left.wrapping_rem(right)),
        (_, "&", _) => Some(left & right),
        (_, "?", _) => Some(left | right),
        (_, "^", _) => Some(left ^ right),
        // As in clingo, a negative exponent gives 0 even for a base of 1.
        (_, _, ..=-1) => Some(0),
        (-1..=1, _, 1..) => Some(if right % 2 == 0 { left * left } else { left }),
        _ => u32::try_from(right).ok().and_then(|exponent| left.checked_pow(exponent)),
    };
    result.map(Symbol::integer).ok_or(OVERFLOW)
}
