//! Reading aspif. No count or atom number in the input decides how much is allocated.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Atom, Cost, HeadKind, Literal, Origin, Program, Shown};

/// What is wrong with ground input, and where.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    /// What is wrong.
    pub message: String,
    /// The offending bytes.
    pub origin: Origin,
}

type Result<T> = std::result::Result<T, ReadError>;

/// Whether `text` starts as aspif does, and no program can.
pub fn is_aspif(text: &str) -> bool {
    text.strip_prefix("asp ")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(|c: char| c.is_ascii_digit()))
}

/// The program in `text`. Origins count from `offset`.
pub fn read(text: &str, offset: u32) -> Result<Program> {
    let mut reader = Reader {
        text,
        offset,
        word_start: 0,
        at: 0,
        atoms: FxHashMap::default(),
        program: Program::default(),
    };
    reader.program.shown = Shown::Only(Vec::new());
    reader.header()?;
    while reader.statement()? {
        if reader.program.is_nearly_full() {
            return reader.error("the ground program is larger than the limit on its size");
        }
    }
    reader.skip(|byte| byte.is_ascii_whitespace());
    if !reader.word().is_empty() {
        return reader.error("input after the closing `0`: aspif with several steps is not supported");
    }
    name_atoms(&mut reader.program);
    Ok(reader.program)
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
            program.set_name(literal.atom(), name);
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    offset: u32,
    word_start: usize,
    at: usize,
    atoms: FxHashMap<u64, Atom>,
    program: Program,
}

impl<'a> Reader<'a> {
    fn origin(&self, start: usize) -> Origin {
        Origin { start: self.offset + start as u32, end: self.offset + self.at as u32 }
    }

    /// An error at the word read last.
    fn error<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(ReadError { message: message.into(), origin: self.origin(self.word_start) })
    }

    fn skip(&mut self, test: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| test(byte)).count();
    }

    /// The next word of this line; empty at its end.
    fn word(&mut self) -> &'a str {
        self.skip(|byte| byte == b' ' || byte == b'\t');
        self.word_start = self.at;
        self.skip(|byte| !byte.is_ascii_whitespace());
        &self.text[self.word_start..self.at]
    }

    fn number(&mut self, what: &str, range: impl std::ops::RangeBounds<i64>) -> Result<i64> {
        match self.word().parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            _ => self.error(format!("aspif: expected {what}")),
        }
    }

    fn atom_numbered(&mut self, number: u64) -> Atom {
        *self.atoms.entry(number).or_insert_with(|| self.program.add_atom(None))
    }

    fn atom(&mut self) -> Result<Atom> {
        self.number("an atom (a positive number)", 1..)
            .map(|number| self.atom_numbered(number.unsigned_abs()))
    }

    fn literal(&mut self) -> Result<Literal> {
        match self.number("a literal", ..)? {
            0 => self.error("aspif: 0 is not a literal"),
            number @ 1.. => Ok(self.atom_numbered(number.unsigned_abs()).positive()),
            number => Ok(self.atom_numbered(number.unsigned_abs()).negative()),
        }
    }

    fn counted<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number("a count", 0..)?).map(|_| item(self)).collect()
    }

    fn end_of_line(&mut self) -> Result<()> {
        if self.word().is_empty() { Ok(()) } else { self.error("aspif: expected the end of the line") }
    }

    fn header(&mut self) -> Result<()> {
        if self.word() != "asp" {
            return self.error("aspif: expected `asp`");
        }
        self.number("the major version 1", 1..=1)?;
        self.number("the minor version 0", 0..=0)?;
        self.number("a revision", 0..)?;
        match self.word() {
            "" | "incremental" => self.end_of_line(),
            _ => self.error("aspif: unknown tag"),
        }
    }

    /// Reads one line; false if it is the last.
    fn statement(&mut self) -> Result<bool> {
        let previous_end = self.at;
        self.skip(|byte| byte.is_ascii_whitespace());
        let start = self.at;
        if start == self.text.len() {
            (self.word_start, self.at) = (previous_end, previous_end);
            return self.error("aspif: the input ends without the closing `0`, so it may be cut short");
        }
        let kind = self.number("a statement type from 0 to 10", 0..=10)?;
        let unsupported = |name| format!("aspif: {name} statements are not supported");
        match kind {
            0 => {}
            1 => self.rule(start)?,
            2 => self.minimize(start)?,
            4 => self.output(start)?,
            3 => return self.error(unsupported("projection")),
            5 => return self.error(unsupported("external")),
            6 => return self.error(unsupported("assumption")),
            7 => return self.error(unsupported("heuristic")),
            8 => return self.error(unsupported("edge")),
            9 => return self.error(unsupported("theory")),
            _ => self.skip(|byte| byte != b'\n' && byte != b'\r'),
        }
        self.end_of_line().map(|()| kind != 0)
    }

    fn rule(&mut self, start: usize) -> Result<()> {
        let kind = if self.number("a head type, 0 or 1", 0..=1)? == 0 {
            HeadKind::Disjunction
        } else {
            HeadKind::Choice
        };
        let head = self.counted(Self::atom)?;
        if self.number("a body type, 0 or 1", 0..=1)? == 0 {
            let body = self.counted(Self::literal)?;
            self.program.add_rule(kind, &head, &body, self.origin(start));
            return Ok(());
        }
        let bound = self.number("a bound", ..)?;
        let terms =
            self.counted(|reader| Ok((reader.literal()?, reader.number("a weight of 0 or more", 0..)?)))?;
        let origin = self.origin(start);
        self.program
            .add_weight_rule(kind, &head, bound, &terms, origin)
            .map_err(|overflow| ReadError { message: overflow.to_string(), origin })
    }

    fn minimize(&mut self, start: usize) -> Result<()> {
        let priority = self.number("a priority", ..)?;
        let mut terms = self.counted(|reader| Ok((reader.literal()?, reader.number("a weight", ..)?)))?;
        if terms.is_empty() {
            // The priority counts as a level of the objective even so.
            terms.push((self.program.add_atom(None).positive(), 0));
        }
        let origin = self.origin(start);
        self.program.costs.extend(terms.into_iter().map(|(literal, weight)| Cost {
            literal,
            weight,
            priority,
            origin,
        }));
        Ok(())
    }

    fn output(&mut self, start: usize) -> Result<()> {
        let length = self.number("the length of a name", 0..=i64::from(u32::MAX))? as usize;
        let Some(name) = self.text[self.at..].strip_prefix(' ').and_then(|rest| rest.get(..length)) else {
            return self.error("aspif: no name of this length follows");
        };
        self.at += 1 + length;
        let condition = match self.counted(Self::literal)?[..] {
            [] => None,
            [literal] => Some(literal),
            ref literals => {
                let all = self.program.add_atom(None);
                self.program.add_rule(HeadKind::Disjunction, &[all], literals, self.origin(start));
                Some(all.positive())
            }
        };
        let name = self.program.symbols.parse(name);
        self.program.shown_terms.push((name, condition));
        Ok(())
    }
}
