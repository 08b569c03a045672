//! Writing aspif.

use std::io::{self, Write};

use crate::{
    Atom, Body, Compound, Edge, External, HeadKind, Heuristic, Literal, Mark, Origin, Program, Rule, Sink,
    Symbol, Symbols, TheoryAtom, TheoryElement, TheoryTerm,
};

/// Writes `program` as one step of aspif.
pub fn write(program: &Program, out: &mut impl Write) -> io::Result<()> {
    let mut writer = Writer::new(out);
    writer.init(false);
    writer.begin_step();
    program.replay(Mark::default(), &mut writer);
    writer.end_step();
    writer.take_error()
}

/// A [`Sink`] that writes version 1 of aspif, which clasp reads.
///
/// The methods of a sink cannot fail, so the writer keeps the first error for [`take_error`](Self::take_error) and
/// writes nothing after it. It neither buffers nor flushes.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    error: Option<io::Error>,
    /// A buffer for the text of a symbol.
    name: String,
}

impl<W: Write> Writer<W> {
    /// A writer that has written nothing yet.
    pub fn new(out: W) -> Self {
        Self { out, error: None, name: String::new() }
    }

    /// The first error since the last call, if there was one.
    pub fn take_error(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    /// The destination.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Returns the destination, or the first error.
    pub fn finish(mut self) -> io::Result<W> {
        self.take_error().map(|()| self.out)
    }

    fn line(&mut self, write: impl FnOnce(&mut W) -> io::Result<()>) {
        if self.error.is_none() {
            self.error = write(&mut self.out).and_then(|()| writeln!(self.out)).err();
        }
    }
}

fn number(literal: Literal) -> i64 {
    let atom = literal.atom().index() as i64 + 1;
    if literal.is_positive() { atom } else { -atom }
}

/// Writes a blank and `value`. Nearly all output goes through here, and `write!` would take most of the time.
fn word(out: &mut impl Write, value: i64) -> io::Result<()> {
    let mut bytes = [b' '; 21];
    let (mut start, mut rest) = (bytes.len(), value.unsigned_abs());
    while rest > 0 || start == bytes.len() {
        start -= 1;
        bytes[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if value < 0 {
        start -= 1;
        bytes[start] = b'-';
    }
    out.write_all(&bytes[start - 1..])
}

/// Writes the number of `items`, and then the items.
fn counted(out: &mut impl Write, mut items: impl ExactSizeIterator<Item = i64>) -> io::Result<()> {
    word(out, items.len() as i64)?;
    items.try_for_each(|item| word(out, item))
}

fn atoms(out: &mut impl Write, atoms: &[Atom]) -> io::Result<()> {
    counted(out, atoms.iter().map(|atom| number(atom.positive())))
}

fn literals(out: &mut impl Write, literals: &[Literal]) -> io::Result<()> {
    counted(out, literals.iter().map(|&literal| number(literal)))
}

fn identifiers(out: &mut impl Write, numbers: &[u32]) -> io::Result<()> {
    counted(out, numbers.iter().map(|&number| number.into()))
}

fn weighted(
    out: &mut impl Write,
    mut terms: impl ExactSizeIterator<Item = (Literal, i64)>,
) -> io::Result<()> {
    word(out, terms.len() as i64)?;
    terms.try_for_each(|(literal, weight)| word(out, number(literal)).and_then(|()| word(out, weight)))
}

impl<W: Write> Sink for Writer<W> {
    fn init(&mut self, is_incremental: bool) {
        self.line(|out| write!(out, "asp 1 0 0{}", if is_incremental { " incremental" } else { "" }));
    }

    fn rule(&mut self, rule: Rule) {
        self.line(|out| {
            out.write_all(if rule.kind == HeadKind::Choice { b"1 1" } else { b"1 0" })?;
            atoms(out, rule.head)?;
            match rule.body {
                Body::Conjunction(body) => write!(out, " 0").and_then(|()| literals(out, body)),
                Body::Weight { bound, literals, weights } => {
                    write!(out, " 1 {bound}")?;
                    weighted(out, literals.iter().copied().zip(weights.iter().copied()))
                }
            }
        });
    }

    fn minimize(&mut self, priority: i64, terms: &[(Literal, i64)], _: Origin) {
        self.line(|out| write!(out, "2 {priority}").and_then(|()| weighted(out, terms.iter().copied())));
    }

    fn project(&mut self, projected: &[Atom]) {
        self.line(|out| write!(out, "3").and_then(|()| atoms(out, projected)));
    }

    fn output_atom(&mut self, symbols: &Symbols, name: Symbol, atom: Atom) {
        self.output_term(symbols, name, Some(atom.positive()));
    }

    fn output_fact(&mut self, symbols: &Symbols, name: Symbol) {
        self.output_term(symbols, name, None);
    }

    fn output_term(&mut self, symbols: &Symbols, term: Symbol, condition: Option<Literal>) {
        let mut name = std::mem::take(&mut self.name);
        name.clear();
        self.line(|out| {
            symbols.write(&mut name, term).map_err(io::Error::other)?;
            write!(out, "4 {} {name}", name.len())?;
            literals(out, condition.as_slice())
        });
        self.name = name;
    }

    fn external(&mut self, atom: Atom, value: External, _: Origin) {
        let value = match value {
            External::Free => 0,
            External::True => 1,
            External::False => 2,
            External::Released => 3,
        };
        self.line(|out| write!(out, "5 {} {value}", number(atom.positive())));
    }

    fn assume(&mut self, assumed: &[Literal], _: Origin) {
        self.line(|out| write!(out, "6").and_then(|()| literals(out, assumed)));
    }

    fn heuristic(&mut self, Heuristic { atom, modifier, bias, priority, condition }: &Heuristic) {
        self.line(|out| {
            write!(out, "7 {} {} {bias} {priority}", *modifier as u8, number(atom.positive()))?;
            literals(out, condition)
        });
    }

    fn edge(&mut self, Edge { from, to, condition }: Edge) {
        self.line(|out| write!(out, "8 {from} {to}").and_then(|()| literals(out, condition.as_slice())));
    }

    fn theory_term(&mut self, number: u32, term: &TheoryTerm) {
        self.line(|out| match term {
            TheoryTerm::Number(value) => write!(out, "9 0 {number} {value}"),
            TheoryTerm::String(text) => write!(out, "9 1 {number} {} {text}", text.len()),
            TheoryTerm::Compound(compound, arguments) => {
                let kind = match *compound {
                    Compound::Function(name) => i64::from(name),
                    Compound::Tuple => -1,
                    Compound::Set => -2,
                    Compound::List => -3,
                };
                write!(out, "9 2 {number} {kind}").and_then(|()| identifiers(out, arguments))
            }
        });
    }

    fn theory_element(&mut self, number: u32, element: &TheoryElement) {
        self.line(|out| {
            write!(out, "9 4 {number}")?;
            identifiers(out, &element.terms)?;
            literals(out, &element.condition)
        });
    }

    fn theory_atom(&mut self, TheoryAtom { atom, name, elements, guard }: &TheoryAtom) {
        self.line(|out| {
            let atom = atom.map_or(0, |atom| number(atom.positive()));
            write!(out, "9 {} {atom} {name}", if guard.is_some() { 6 } else { 5 })?;
            identifiers(out, elements)?;
            guard.iter().flatten().try_for_each(|term| write!(out, " {term}"))
        });
    }

    fn end_step(&mut self) {
        self.line(|out| write!(out, "0"));
    }
}
