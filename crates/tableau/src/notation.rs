//! Rules, variables and entries from the text that a [`Theory`] prints. Blanks and the order of literals are free.

use std::ops::Range;

use crate::theory::{Builder, Kind, Signed, Theory, Var};

/// Text that is not in the notation, or names nothing of the program.
#[derive(Debug)]
pub struct Misread {
    /// What is wrong.
    pub message: String,
    /// The bytes that it is about.
    pub range: Range<usize>,
    /// Whether the text is well formed, but names something that the program does not have.
    pub is_unknown: bool,
}

/// A variable as it is written. Bodies hold cardinality constraints and those hold atoms, so it is at most three deep.
enum Form {
    Atom(String),
    Compound(Kind, Vec<Literal>),
}

type Literal = (bool, Form);

impl Form {
    fn add(&self, builder: &mut Builder) -> Var {
        match self {
            Form::Atom(name) => builder.atom(name),
            Form::Compound(kind, literals) => {
                let literals = add_all(literals, builder);
                builder.compound(*kind, literals)
            }
        }
    }

    fn find(&self, theory: &Theory) -> Option<Var> {
        match self {
            Form::Atom(name) => theory.named(name),
            Form::Compound(kind, literals) => {
                let literals = literals.iter().map(|(sign, form)| Some(form.find(theory)?.is(*sign)));
                theory.find(*kind, literals.collect::<Option<_>>()?)
            }
        }
    }
}

fn add_all(literals: &[Literal], builder: &mut Builder) -> Vec<Signed> {
    literals.iter().map(|(sign, form)| form.add(builder).is(*sign)).collect()
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    /// The remaining text, after skipping blanks.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn expected(&mut self, what: &str) -> Misread {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        Misread { message: format!("expected {what}"), range: self.at..self.at + length, is_unknown: false }
    }

    fn take(&mut self, token: &str) -> bool {
        let is_there = self.rest().starts_with(token);
        self.at += if is_there { token.len() } else { 0 };
        is_there
    }

    fn require(&mut self, token: &str) -> Result<(), Misread> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn end(&mut self) -> Result<(), Misread> {
        if self.rest().is_empty() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    /// Reads an optional `not`, and returns false if there was one.
    fn sign(&mut self) -> bool {
        !(self.rest().strip_prefix("not").is_some_and(|rest| !rest.starts_with(is_in_name))
            && self.take("not"))
    }

    /// The run of characters after an optional minus.
    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let start = usize::from(rest.starts_with('-'));
        &rest[..rest[start..].find(|c| !is_in_name(c)).map_or(rest.len(), |length| start + length)]
    }

    fn bound(&mut self) -> Option<i64> {
        let word = self.word();
        word.parse().ok().filter(|_| self.take(word))
    }

    fn atom(&mut self) -> Result<Form, Misread> {
        let mut name = self.word().to_owned();
        if !name.trim_start_matches(['-', '_', '\'']).starts_with(|c: char| c.is_ascii_lowercase()) {
            return Err(self.expected("an atom"));
        }
        self.at += name.len();
        let (mut depth, mut is_in_string, mut is_escaped) = (0usize, false, false);
        for c in self.text[self.at..].chars() {
            if depth == 0 && (c != '(' || name.ends_with(')')) {
                break;
            }
            self.at += c.len_utf8();
            name.extend((is_in_string || !c.is_whitespace()).then_some(c));
            is_in_string ^= c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            match c {
                '(' if !is_in_string => depth += 1,
                ')' if !is_in_string => depth -= 1,
                _ => {}
            }
        }
        if depth == 0 { Ok(Form::Atom(name)) } else { Err(self.expected("`)`")) }
    }

    /// Literals with `separator` between them. There are none if `end` comes first.
    fn literals(
        &mut self,
        (separator, end): (&str, &str),
        form: fn(&mut Self) -> Result<Form, Misread>,
    ) -> Result<Vec<Literal>, Misread> {
        let mut literals = Vec::new();
        while literals.is_empty() && !self.rest().starts_with(end)
            || !literals.is_empty() && self.take(separator)
        {
            literals.push((self.sign(), form(self)?));
        }
        Ok(literals)
    }

    /// An atom or a cardinality constraint.
    fn part(&mut self) -> Result<Form, Misread> {
        let Some(lower) = self.bound() else { return self.atom() };
        self.require("{")?;
        let literals = self.literals((";", "}"), Self::atom)?;
        self.require("}")?;
        let upper = self.bound().ok_or_else(|| self.expected("an upper bound"))?;
        Ok(Form::Compound(Kind::Cardinality(lower, upper), literals))
    }

    fn form(&mut self) -> Result<Form, Misread> {
        if self.take("#false") {
            return Ok(Form::Compound(Kind::False, Vec::new()));
        } else if !self.take("{") {
            return self.part();
        }
        let (mut kind, mut literals) = (Kind::Body, self.literals((",", "}"), Self::part)?);
        if literals.len() == 1 && self.take(";") {
            literals.extend(self.literals((";", "}"), Self::atom)?);
            kind = Kind::Disjunction;
        }
        self.require("}").map(|()| Form::Compound(kind, literals))
    }

    fn variable(&mut self, theory: &Theory) -> Result<Var, Misread> {
        let start = self.text.len() - self.rest().len();
        let form = self.form()?;
        form.find(theory).ok_or_else(|| {
            let what = match form {
                Form::Atom(_) => "atom",
                Form::Compound(Kind::Body, _) => "body",
                Form::Compound(Kind::Cardinality(..), _) => "cardinality constraint",
                Form::Compound(..) => "head",
            };
            Misread {
                message: format!("the ground program has no such {what}"),
                range: start..self.at,
                is_unknown: true,
            }
        })
    }

    /// The head and the body of a rule, which is all of the text.
    fn rule(&mut self) -> Result<[Vec<Literal>; 2], Misread> {
        let start = self.at;
        let is_choice = self.bound().is_some();
        self.at = start;
        let head =
            if is_choice { vec![(true, self.part()?)] } else { self.literals(("|", ":-"), Self::atom)? };
        let body = if self.take(":-") { self.literals((",", "."), Self::part)? } else { Vec::new() };
        self.require(".")?;
        self.end().map(|()| [head, body])
    }
}

impl Theory {
    /// The theory of some rules, as [`Self::program`] writes them. An error has the number of its rule, from 0.
    pub fn read(rules: &[impl AsRef<str>]) -> Result<Self, (usize, Misread)> {
        let mut builder = Builder::default();
        for (number, text) in rules.iter().map(AsRef::as_ref).enumerate() {
            let [head, body] = Reader { text, at: 0 }.rule().map_err(|error| (number, error))?;
            let head = add_all(&head, &mut builder);
            let (head, body) = (builder.head(head), add_all(&body, &mut builder));
            if !builder.rule(head, body) {
                let message = "this rule is there already".into();
                return Err((number, Misread { message, range: 0..text.len(), is_unknown: false }));
            }
        }
        Ok(builder.finish())
    }

    /// The variable that is all of `text`.
    pub(crate) fn read_variable(&self, text: &str) -> Result<Var, Misread> {
        let mut reader = Reader { text, at: 0 };
        self.named(text).map_or_else(|| reader.variable(self).and_then(|var| reader.end().map(|()| var)), Ok)
    }

    /// Entries such as `T a, F {b, not c}`, with commas or blanks between them. `a` is `T a`, and `not a` is `F a`.
    pub fn read_entries(&self, text: &str) -> Result<Vec<Signed>, Misread> {
        let (mut reader, mut entries) = (Reader { text, at: 0 }, Vec::new());
        while !reader.rest().is_empty() {
            let value = reader.take("T") || !reader.take("F") && reader.sign();
            entries.push(reader.variable(self)?.is(value));
            _ = reader.take(",") || reader.take(".");
        }
        Ok(entries)
    }

    /// A rule of this theory that `other` does not have.
    pub fn rule_not_in(&self, other: &Theory) -> Option<String> {
        let find = |var| other.read_variable(self.name(var)).ok();
        let theirs = rustc_hash::FxHashSet::from_iter(other.clauses().iter().map(|of| (of.head, of.body)));
        let is_theirs =
            |head: Signed, body| Some(theirs.contains(&(find(head.var())?.is(head.is_true()), find(body)?)));
        let mut rules = self.clauses().iter().zip(self.program());
        rules.find(|(clause, _)| is_theirs(clause.head, clause.body) != Some(true)).map(|(_, text)| text)
    }
}
