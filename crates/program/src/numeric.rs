//! What the two numeric formats have in common. No count or atom number in the input decides how much is allocated.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Atom, Cost, Edge, Externals, HeadKind, Literal, Origin, Program, Shown, Symbol};

/// What is wrong with ground input, and where.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    /// What is wrong.
    pub message: String,
    /// The offending bytes.
    pub origin: Origin,
}

pub type Result<T> = std::result::Result<T, ReadError>;

/// What has been read so far.
#[derive(Clone, Debug, Default)]
pub struct Read {
    pub at: usize,
    pub program: Program,
    pub externals: Externals,
    atoms: FxHashMap<u64, Atom>,
    nodes: FxHashMap<Symbol, u32>,
}

impl Read {
    pub fn add_edge(&mut self, ends: [Symbol; 2], condition: Option<Literal>) {
        self.program.edges.push(Edge::between(ends, condition, &mut self.nodes));
    }

    pub fn add_costs(&mut self, priority: i64, mut terms: Vec<(Literal, i64)>, origin: Origin) {
        if terms.is_empty() {
            // The priority counts as a level of the objective even so.
            terms.push((self.program.add_atom(None).positive(), 0));
        }
        let cost = |(literal, weight)| Cost { literal, weight, priority, origin };
        self.program.costs.extend(terms.into_iter().map(cost));
    }

    pub fn into_program(mut self) -> Program {
        self.externals.settle(&mut self.program);
        self.program.shown = Shown::Only(Vec::new());
        name_atoms(&mut self.program);
        self.program
    }
}

/// Gives atoms the names under which they are shown, for traces and text output. What is shown stays the same.
///
/// Classically negated names are left out: in program text they would bring a constraint with them.
fn name_atoms(program: &mut Program) {
    let mut taken = FxHashSet::default();
    for index in 0..program.shown_terms.len() {
        if let (name, Some(literal)) = program.shown_terms[index]
            && literal.is_positive()
            && program.name(literal.atom()).is_none()
            && let Some((signature, _)) = program.symbols.as_function(name)
            && !program.symbols.name(signature).is_empty()
            && !program.symbols.is_negated(signature)
            && taken.insert(name)
        {
            program.set_name(literal.atom(), Some(name));
        }
    }
}

pub struct Reader<'a> {
    pub text: &'a str,
    pub read: &'a mut Read,
    format: &'static str,
    offset: u32,
    word_start: usize,
}

impl<'a> Reader<'a> {
    /// Origins count from `offset`.
    pub fn new(format: &'static str, text: &'a str, offset: u32, read: &'a mut Read) -> Self {
        Self { text, format, offset, word_start: read.at, read }
    }

    pub fn origin(&self, start: usize) -> Origin {
        Origin { start: self.offset + start as u32, end: self.offset + self.read.at as u32 }
    }

    /// An error at the word read last.
    pub fn error<T>(&self, message: impl std::fmt::Display) -> Result<T> {
        Err(ReadError {
            message: format!("{}: {message}", self.format),
            origin: self.origin(self.word_start),
        })
    }

    fn take(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.read.at;
        self.read.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| test(byte)).count();
        &self.text[start..self.read.at]
    }

    fn skip(&mut self, test: impl Fn(char) -> bool) {
        self.read.at = self.text.len() - self.text[self.read.at..].trim_start_matches(test).len();
    }

    /// The next word of this line; empty at its end.
    pub fn word(&mut self) -> &'a str {
        self.take(|byte| byte == b' ');
        if !self.text.as_bytes().get(self.read.at).is_some_and(u8::is_ascii_graphic) {
            self.skip(|c| c.is_whitespace() && c != '\n' && c != '\r');
        }
        self.word_start = self.read.at;
        self.take(|byte| byte.is_ascii_graphic());
        if self.text.as_bytes().get(self.read.at).is_some_and(|byte| !byte.is_ascii_whitespace()) {
            self.skip(|c| !c.is_whitespace());
        }
        &self.text[self.word_start..self.read.at]
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        self.take(|byte| byte != b'\n' && byte != b'\r').trim()
    }

    pub fn end_of_line(&mut self) -> Result<()> {
        if self.word().is_empty() { Ok(()) } else { self.error("expected the end of the line") }
    }

    pub fn is_at_end(&self) -> bool {
        self.text[self.read.at..].trim_start().is_empty()
    }

    /// Moves to the next line, which must be there, and returns where it starts.
    pub fn next_line(&mut self, needed: &str) -> Result<usize> {
        self.word_start = self.read.at;
        if self.is_at_end() {
            return self.error(format_args!("the input ends without {needed}, so it may be cut short"));
        }
        if self.read.program.is_nearly_full() {
            return self.error(
                "the ground program passes the limit of 2^28 atoms, as many rules, or 7 GiB of terms",
            );
        }
        self.skip(char::is_whitespace);
        Ok(self.read.at)
    }

    pub fn number(&mut self, what: &str, range: impl std::ops::RangeBounds<i64>) -> Result<i64> {
        match self.word().parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            _ => self.error(format_args!("expected {what}")),
        }
    }

    pub fn atom_numbered(&mut self, number: i64) -> Atom {
        *self.read.atoms.entry(number.unsigned_abs()).or_insert_with(|| self.read.program.add_atom(None))
    }

    pub fn atom(&mut self) -> Result<Atom> {
        self.number("an atom (a positive number)", 1..).map(|number| self.atom_numbered(number))
    }

    pub fn counted<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number("a count", 0..)?).map(|_| item(self)).collect()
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
        let added = self.read.program.add_weight_rule(kind, head, bound, terms, origin);
        added.map_err(|overflow| ReadError { message: overflow.to_string(), origin })
    }
}
