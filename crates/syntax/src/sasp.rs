//! The additions to the syntax tree for the language of s(ASP) and s(CASP), which only queries read.
//!
//! Prolog's terms are stored as function terms with reserved names that no program text can spell. See [`Form`].

use crate::Span;
use crate::ast::{BodyItem, Sign, Signature, Statement, Term, TermKind};
use crate::parser::identifier;

/// Which language a source is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    /// clingo's language.
    Clingo,
    /// clingo's language as a query reads it: a body may have brackets, a goal may be an argument, and an operator may
    /// be written in prefix form.
    Goals,
    /// Like `Goals`, in a file that has `?- goals.`
    Query,
    /// Like `Query`, with Prolog's terms and operators. `^` is a power, and `'` opens a quoted name.
    Prolog,
}

/// Anything that ends with a full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sentence {
    /// A statement of clingo's language.
    Statement(Statement),
    /// `?- goals.` or `#compute 3 { goals }.`
    Query(Query),
    /// `#abducible p(X), q.`
    Abducible(Vec<Term>),
    /// `#show p/1, not q/2.`
    Show(Vec<(Sign, Signature)>, Span),
    /// `#pred wet(X) :: '@(X) is wet'.`
    Description(Description),
    /// `:- dynamic p/1, q/2.`, which is what `#defined` says.
    Dynamic(Vec<Signature>, Span),
    /// A directive that changes no answer, such as `:- discontiguous p/1.`
    Hint,
}

/// The words for a literal in a justification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// Whether the literal is under `not`.
    pub sign: Sign,
    /// The text is for the instances of this atom.
    pub atom: Term,
    /// It names a variable of the atom as in `@(X)`, `@(X:person)` or `{{X}}`.
    pub text: Box<str>,
    /// Its position in the source.
    pub span: Span,
}

impl Sentence {
    /// Unwraps a sentence of clingo's dialect, which is always a statement.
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
    /// Its position in the source.
    pub span: Span,
}

/// The goals of `(a, b)`.
pub fn conjuncts(term: &Term) -> Option<&[Term]> {
    match &term.kind {
        TermKind::Function(name, goals) if name.is_empty() && goals.len() > 1 => Some(goals),
        _ => None,
    }
}

/// The goals of `(a ; b)`. The pool `p(1;2)` is not a disjunction, and is recognised by each of its atoms having the
/// span of the whole pool.
pub fn disjuncts(term: &Term) -> Option<&[Term]> {
    let TermKind::Pool(goals) = &term.kind else { return None };
    goals.iter().all(|goal| goal.span != term.span || conjuncts(goal).is_some()).then_some(goals)
}

/// The form in which a name is stored and printed. It has quotes only if it needs them.
pub fn quote(name: &str) -> String {
    if identifier(name).is_ok_and(|(_, all)| all == name) && !name.contains('\'') {
        return name.into();
    }
    format!("'{}'", name.replace('\\', r"\\").replace('\'', r"\'").replace('\n', r"\n").replace('\t', r"\t"))
}

/// The reverse of [`quote`].
pub fn unquote(name: &str) -> String {
    crate::parser::quoted(name).map_or_else(|_| name.into(), |(_, text)| text)
}

/// A construct of Prolog that is held as a function term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `[]`
    Empty,
    /// `[a,b|T]`. The elements and then the tail are the arguments of one term, so a long list is not a deep term.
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
