//! A normal program as the engine runs it: clauses whose terms are templates for the heap.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::Relation;

use crate::arithmetic::Operation;
use crate::store::{Cell, Term};

/// One conjunct of a body. Operations and intervals have been taken out of the terms.
#[derive(Clone, Copy, Debug)]
pub enum Literal {
    Atom {
        atom: Term,
        predicate: Signature,
        is_positive: bool,
    },
    Unify([Term; 2]),
    Differ([Term; 2]),
    Compare([Term; 2], Relation),
    /// An operation with one operand has it twice. One that is invertible may be solved for an operand, as in clingo.
    Compute {
        operation: Operation,
        operands: [Term; 2],
        result: Term,
        is_invertible: bool,
    },
    Range {
        bounds: [Term; 2],
        member: Term,
    },
}

impl Literal {
    /// The literal in the copy of its clause that starts at `base`.
    pub fn at(mut self, base: u32) -> Self {
        let (one, two) = match &mut self {
            Self::Atom { atom, .. } => (Some(atom), None),
            Self::Unify(pair) | Self::Differ(pair) | Self::Compare(pair, _) => (None, Some(pair)),
            Self::Compute { operands: pair, result: term, .. }
            | Self::Range { bounds: pair, member: term } => (Some(term), Some(pair)),
        };
        one.into_iter().chain(two.into_iter().flatten()).for_each(|term| *term = term.at(base));
        self
    }
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub cells: Vec<Cell>,
    /// Where the variables are among the cells.
    pub variables: Vec<u32>,
    /// `None` for a constraint.
    pub head: Option<(Term, Signature)>,
    pub body: Vec<(Literal, Span)>,
    pub span: Span,
}

impl Clause {
    /// The arguments of a term of the template, if it has variables.
    pub fn arguments(&self, term: Term, symbols: &Symbols) -> impl Iterator<Item = Term> + use<'_> {
        let cells = match term {
            Term::Cell(cell) => match self.cells[cell as usize] {
                Cell::Functor(signature) => &self.cells[cell as usize + 1..][..symbols.arity(signature)],
                _ => &[],
            },
            Term::Ground(_) => &[],
        };
        cells.iter().filter_map(|cell| if let Cell::Value(term) = cell { Some(*term) } else { None })
    }

    /// A term of the template, and those inside it that have variables, with their arguments.
    pub fn subterms(&self, term: Term, symbols: &Symbols) -> Vec<Term> {
        let (mut terms, mut next) = (vec![term], 0);
        while let Some(&term) = terms.get(next) {
            terms.extend(self.arguments(term, symbols));
            next += 1;
        }
        terms
    }

    /// The atoms of the body, with their predicates and signs.
    pub fn calls(&self) -> impl Iterator<Item = (Term, Signature, bool)> + Clone {
        self.body.iter().filter_map(|literal| match literal.0 {
            Literal::Atom { atom, predicate, is_positive } => Some((atom, predicate, is_positive)),
            _ => None,
        })
    }
}

/// One of the clauses of a predicate.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Fact(Symbol, Span),
    Clause(u32),
}

/// A normal program and its query.
#[derive(Debug, Default)]
pub struct Program {
    pub(crate) symbols: Symbols,
    pub(crate) clauses: Vec<Clause>,
    /// By the number of the predicate, in the order of the text.
    pub(crate) definitions: Vec<Vec<Entry>>,
    /// The head of the clauses whose bodies are the query. It has an argument for each variable.
    pub(crate) query: Option<Signature>,
    pub(crate) variables: Vec<Box<str>>,
    /// By the number of the predicate: whether a model lists its false atoms, and its true ones.
    pub(crate) shown: Vec<[bool; 2]>,
    /// Whether a model lists any literal at all.
    pub(crate) shows_literals: bool,
    /// Whether a rule is in Prolog's dialect.
    pub(crate) is_prolog: bool,
    /// The predicates of s(ASP) that it calls, which the grounder does not have.
    pub(crate) built_in: Vec<Signature>,
}

impl Program {
    pub(crate) fn definition(&self, predicate: Signature) -> &[Entry] {
        self.definitions.get(predicate.index()).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn span(&self, entry: Entry) -> Span {
        match entry {
            Entry::Fact(_, span) => span,
            Entry::Clause(clause) => self.clauses[clause as usize].span,
        }
    }

    pub(crate) fn add_entry(&mut self, predicate: Signature, entry: Entry) {
        if self.definitions.len() <= predicate.index() {
            self.definitions.resize_with(predicate.index() + 1, Vec::new);
        }
        self.definitions[predicate.index()].push(entry);
    }

    pub(crate) fn add(&mut self, clause: Clause) {
        match clause.head {
            Some((Term::Ground(atom), predicate)) if clause.body.is_empty() => {
                return self.add_entry(predicate, Entry::Fact(atom, clause.span));
            }
            Some((_, predicate)) => self.add_entry(predicate, Entry::Clause(self.clauses.len() as u32)),
            None => {}
        }
        self.clauses.push(clause);
    }
}
