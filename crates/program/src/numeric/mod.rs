//! What the two numeric formats have in common. No count or atom number in the input decides how much is allocated.

mod state;

pub use state::State;

use crate::{Atom, Body, External, HeadKind, Literal, Origin, Program, ReadError, Rule, Sink};

pub type Result<T> = std::result::Result<T, ReadError>;

/// One attempt to read a step.
pub struct Reader<'a> {
    pub text: &'a str,
    /// The position in `text`.
    pub at: usize,
    pub state: &'a mut State,
    pub program: &'a mut Program,
    format: &'static str,
    /// Origins count from this.
    offset: u32,
    word_start: usize,
    /// Whether a line break between numbers counts as a blank.
    ignores_lines: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        format: &'static str,
        text: &'a str,
        offset: u32,
        state: &'a mut State,
        program: &'a mut Program,
        ignores_lines: bool,
    ) -> Self {
        Self { text, format, offset, at: state.at, word_start: state.at, state, program, ignores_lines }
    }

    pub fn origin(&self, start: usize) -> Origin {
        Origin { start: self.offset + start as u32, end: self.offset + self.at as u32 }
    }

    /// Where the word read last is.
    pub fn word_origin(&self) -> Origin {
        self.origin(self.word_start)
    }

    /// An error at the word read last.
    pub fn error<T>(&self, message: impl std::fmt::Display) -> Result<T> {
        self.error_at(self.word_origin(), message)
    }

    pub fn error_at<T>(&self, origin: Origin, message: impl std::fmt::Display) -> Result<T> {
        Err(ReadError { message: format!("{}: {message}", self.format), origin })
    }

    fn take(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| test(byte)).count();
        &self.text[start..self.at]
    }

    fn skip(&mut self, test: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.text[self.at..].trim_start_matches(test).len();
    }

    /// The next word of this line; empty at its end.
    pub fn word(&mut self) -> &'a str {
        self.take(|byte| byte == b' ');
        if !self.text.as_bytes().get(self.at).is_some_and(u8::is_ascii_graphic) {
            self.skip(|c| c.is_whitespace() && c != '\n' && c != '\r');
        }
        self.word_start = self.at;
        self.take(|byte| byte.is_ascii_graphic());
        if self.text.as_bytes().get(self.at).is_some_and(|byte| !byte.is_ascii_whitespace()) {
            self.skip(|c| !c.is_whitespace());
        }
        &self.text[self.word_start..self.at]
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        self.take(|byte| byte != b'\n' && byte != b'\r').trim()
    }

    pub fn end_of_line(&mut self) -> Result<()> {
        if self.ignores_lines || self.word().is_empty() {
            Ok(())
        } else {
            self.error("expected the end of the line")
        }
    }

    /// Fails with `message` if input follows the step and the text is not incremental.
    pub fn end_of_step(&mut self, message: &str) -> Result<()> {
        if self.state.is_incremental || self.is_at_end() {
            return Ok(());
        }
        self.next_line("more")?;
        self.word();
        self.error(message)
    }

    fn is_at_end(&self) -> bool {
        self.text[self.at..].trim_start().is_empty()
    }

    /// Moves to the next line, which must be there, and returns where it starts.
    pub fn next_line(&mut self, needed: &str) -> Result<usize> {
        self.word_start = self.at;
        if self.is_at_end() {
            return self.error(format_args!("the input ends without {needed}, so it may be cut short"));
        }
        if self.program.is_nearly_full() {
            return self.error(
                "the ground program passes the limit of 2^28 atoms, as many rules, or 7 GiB of terms",
            );
        }
        self.skip(char::is_whitespace);
        Ok(self.at)
    }

    pub fn number(&mut self, what: &str, range: impl std::ops::RangeBounds<i64>) -> Result<i64> {
        if self.ignores_lines {
            self.skip(char::is_whitespace);
        }
        match self.word().parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            _ => self.error(format_args!("expected {what}")),
        }
    }

    pub fn atom_numbered(&mut self, number: i64) -> Atom {
        self.state.atom(number.unsigned_abs(), self.program)
    }

    pub fn atom(&mut self) -> Result<Atom> {
        self.number("an atom (a positive number)", 1..).map(|number| self.atom_numbered(number))
    }

    pub fn counted<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number("a count", 0..)?).map(|_| item(self)).collect()
    }

    /// The `count` atoms of a head, without those that an earlier step has left false.
    pub fn head(&mut self, count: i64) -> Result<Vec<Atom>> {
        let mut head = (0..count).map(|_| self.atom()).collect::<Result<Vec<_>>>()?;
        head.retain(|atom| !self.state.is_false_for_good(*atom, self.program));
        Ok(head)
    }

    /// Gives an external atom its value, unless it belongs to an earlier step and was not external there.
    pub fn set_external(&mut self, atom: Atom, value: External, start: usize) {
        if !self.state.is_false_for_good(atom, self.program) {
            self.program.external(atom, value, self.origin(start));
        }
    }

    pub fn add_costs(&mut self, priority: i64, mut terms: Vec<(Literal, i64)>, start: usize) {
        if terms.is_empty() {
            // A statement without literals still adds a level to the objective.
            terms.push((self.program.add_atom(None).positive(), 0));
        }
        self.program.minimize(priority, &terms, self.origin(start));
    }

    pub fn add_rule(&mut self, kind: HeadKind, head: &[Atom], body: &[Literal], start: usize) {
        let rule = Rule { kind, head, body: Body::Conjunction(body), origin: self.origin(start) };
        Sink::rule(self.program, rule);
    }

    pub fn add_weight_rule(
        &mut self,
        kind: HeadKind,
        head: &[Atom],
        bound: i64,
        terms: &[(Literal, i64)],
        start: usize,
    ) -> Result<()> {
        let origin = self.origin(start);
        let added = self.program.add_weight_rule(kind, head, bound, terms, origin);
        added.map_err(|overflow| ReadError { message: overflow.to_string(), origin })
    }
}
