//! What the two numeric formats have in common. No count or atom number in the input decides how much is allocated.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Atom, Cost, Edge, External, Externals, HeadKind, Literal, Origin, Program, Shown, Symbol};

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
    externals: Externals,
    atoms: FxHashMap<u64, Atom>,
    nodes: FxHashMap<Symbol, u32>,
    /// The terms that version 2 of aspif has numbered.
    pub terms: FxHashMap<i64, Symbol>,
    /// The assumptions of this step.
    pub assumptions: Vec<(Literal, Origin)>,
    /// Whether further steps may follow the first.
    pub is_incremental: bool,
    /// Whether the output statements are those of version 2 of aspif.
    pub numbers_terms: bool,
    /// The greatest number of an atom so far, and the greatest in earlier steps.
    greatest: u64,
    greatest_before: u64,
    /// How many atoms the earlier steps have.
    atoms_before: usize,
    /// The atoms of earlier steps that were neither defined nor external there. As in clasp, they stay false.
    closed: FxHashSet<Atom>,
}

impl Read {
    /// Gets ready for the next step.
    pub fn close_step(&mut self) {
        self.assumptions.clear();
        (self.greatest_before, self.atoms_before) = (self.greatest, self.program.atoms().len());
        let defined: FxHashSet<&Atom> = self.program.rules().flat_map(|rule| rule.head).collect();
        let is_closed = |atom: &Atom| !defined.contains(atom) && !self.externals.is_open(*atom);
        self.closed = self.program.atoms().filter(is_closed).collect();
    }

    /// Gives an external atom its value, unless it belongs to an earlier step and was not external there.
    pub fn set_external(&mut self, atom: Atom, value: External, origin: Origin) {
        let is_new = atom.index() >= self.atoms_before && !self.closed.contains(&atom);
        if is_new || self.externals.is_open(atom) {
            self.externals.set(atom, value, origin);
        }
    }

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
        let (assigned, _) = self.externals.partition(&self.program);
        assigned.into_iter().for_each(|external| external.add_to(&mut self.program));
        for (literal, origin) in self.assumptions {
            self.program.add_rule(HeadKind::Disjunction, &[], &[!literal], origin);
        }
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
        read: &'a mut Read,
        ignores_lines: bool,
    ) -> Self {
        Self { text, format, offset, word_start: read.at, read, ignores_lines }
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
        if self.ignores_lines || self.word().is_empty() {
            Ok(())
        } else {
            self.error("expected the end of the line")
        }
    }

    /// After a step: it is an error, with this `message`, if more follows in a text that is not incremental.
    pub fn end_of_step(&mut self, message: &str) -> Result<()> {
        if self.read.is_incremental || self.is_at_end() {
            return Ok(());
        }
        self.next_line("more")?;
        self.word();
        self.error(message)
    }

    fn is_at_end(&self) -> bool {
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
        if self.ignores_lines {
            self.skip(char::is_whitespace);
        }
        match self.word().parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            _ => self.error(format_args!("expected {what}")),
        }
    }

    pub fn atom_numbered(&mut self, number: i64) -> Atom {
        let (number, read) = (number.unsigned_abs(), &mut *self.read);
        *read.atoms.entry(number).or_insert_with(|| {
            let atom = read.program.add_atom(None);
            read.greatest = read.greatest.max(number);
            read.closed.extend((number <= read.greatest_before).then_some(atom));
            atom
        })
    }

    pub fn atom(&mut self) -> Result<Atom> {
        self.number("an atom (a positive number)", 1..).map(|number| self.atom_numbered(number))
    }

    pub fn counted<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number("a count", 0..)?).map(|_| item(self)).collect()
    }

    /// The `count` atoms of a head, less those that an earlier step has left false.
    pub fn head(&mut self, count: i64) -> Result<Vec<Atom>> {
        let mut head = (0..count).map(|_| self.atom()).collect::<Result<Vec<_>>>()?;
        head.retain(|atom| !self.read.closed.contains(atom));
        Ok(head)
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
