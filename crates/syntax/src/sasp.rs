//! What the syntax tree has for the language of s(ASP), which only queries read.
//!
//! Its terms are function terms, under names that no program text can spell: see [`Form`].

use crate::Span;
use crate::ast::{BodyItem, Sign, Signature, Statement, Term};

/// Which language a source is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    /// clingo's.
    Clingo,
    /// clingo's, with `?- goals.` and the directives of s(ASP).
    Query,
    /// The same with Prolog's terms and operators. `^` is a power, and `'` opens a quoted name.
    Prolog,
}

/// Anything that ends with a full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sentence {
    /// What clingo has too.
    Statement(Statement),
    /// `?- goals.` or `#compute 3 { goals }.`
    Query(Query),
    /// `#abducible p(X).`
    Abducible(Term),
    /// `#show p/1, not q/2.`
    Show(Vec<(Sign, Signature)>, Span),
}

impl Sentence {
    /// For a sentence in clingo's dialect.
    pub(crate) fn into_statement(self) -> Statement {
        let Sentence::Statement(statement) = self else {
            unreachable!("clingo's dialect has only statements")
        };
        statement
    }
}

/// Goals to prove.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// All of them must hold.
    pub goals: Vec<BodyItem>,
    /// How many answers `#compute` asks for; 0 is all.
    pub count: Option<u64>,
    /// Where it stands.
    pub span: Span,
}

/// A construct of Prolog that is held as a function term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `[]`
    Empty,
    /// `[a,b|T]`. The last argument is the tail, so a long list is no deep term.
    List,
    /// `3.14`. The argument is its text, as a string.
    Real,
    /// `X is Y`, as an atom.
    Is,
    /// `X =:= Y`, as an atom.
    Same,
    /// `X =\= Y`, as an atom.
    Different,
    /// `X // Y`
    Quotient,
    /// `X mod Y`, with the sign of the divisor.
    Modulus,
    /// `X << Y`
    ShiftLeft,
    /// `X >> Y`
    ShiftRight,
}

impl Form {
    const NAMES: [(Form, &str); 10] = [
        (Form::Empty, "[]"),
        (Form::List, "[|]"),
        (Form::Real, "#real"),
        (Form::Is, "#is"),
        (Form::Same, "=:="),
        (Form::Different, "=\\="),
        (Form::Quotient, "//"),
        (Form::Modulus, "#mod"),
        (Form::ShiftLeft, "<<"),
        (Form::ShiftRight, ">>"),
    ];

    /// The name of its function terms.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// The form that has this name.
    pub fn named(name: &str) -> Option<Form> {
        let is_reserved = name.starts_with(|c: char| !c.is_ascii_lowercase());
        is_reserved.then(|| Self::NAMES.iter().find(|of| of.1 == name).map(|of| of.0))?
    }
}
