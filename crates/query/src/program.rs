//! A normal program as the engine runs it: clauses whose terms are templates for the heap.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::Relation;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::Operation;
use crate::primitive::Primitive;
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
    /// An arithmetic operation. A unary one has its operand twice. An invertible one may be solved for an operand, as
    /// in clingo.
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
    /// A primitive built-in predicate. A unary one has its argument twice.
    Primitive(Primitive, [Term; 2]),
    /// `list` has the first argument of each answer of `predicate(_, _, inputs)`.
    Findall {
        predicate: Signature,
        inputs: Term,
        list: Term,
    },
}

impl Literal {
    #[inline]
    fn for_each_term(&mut self, mut visit: impl FnMut(&mut Term)) {
        match self {
            Self::Atom { atom, .. } => visit(atom),
            Self::Unify(pair) | Self::Differ(pair) | Self::Compare(pair, _) | Self::Primitive(_, pair) => {
                pair.iter_mut().for_each(visit)
            }
            Self::Compute { operands: [left, right], result: term, .. }
            | Self::Range { bounds: [left, right], member: term } => {
                [left, right, term].into_iter().for_each(visit)
            }
            Self::Findall { inputs, list, .. } => [inputs, list].into_iter().for_each(visit),
        }
    }

    pub fn terms(mut self) -> Vec<Term> {
        let mut terms = Vec::new();
        self.for_each_term(|term| terms.push(*term));
        terms
    }

    /// The literal in the copy of its clause that starts at `base`.
    pub fn at(mut self, base: u32) -> Self {
        self.for_each_term(|term| *term = term.at(base));
        self
    }
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub cells: Vec<Cell>,
    /// The indices of the cells that are variables.
    pub variables: Vec<u32>,
    /// `None` for a constraint.
    pub head: Option<(Term, Signature)>,
    pub body: Vec<(Literal, Span)>,
    pub span: Span,
    /// Whether the clause defines a built-in predicate. Its spans then point at the call.
    pub is_built_in: bool,
}

impl Clause {
    /// Whether a term of the template is a variable.
    pub fn is_variable(&self, term: Term) -> bool {
        matches!(term, Term::Cell(cell) if matches!(self.cells[cell as usize], Cell::Free(_)))
    }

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

    /// `term` and its subterms. The search does not descend into ground terms.
    pub fn subterms(&self, term: Term, symbols: &Symbols) -> Vec<Term> {
        let (mut terms, mut next) = (vec![term], 0);
        while let Some(&term) = terms.get(next) {
            terms.extend(self.arguments(term, symbols));
            next += 1;
        }
        terms
    }

    /// The arguments of all atoms of the clause, and the terms of its other literals.
    pub fn data(&self, symbols: &Symbols) -> Vec<Term> {
        let arguments = |atom| match atom {
            Term::Ground(atom) => Vec::from_iter(symbols.arguments(atom).iter().map(|&of| Term::Ground(of))),
            atom => self.arguments(atom, symbols).collect(),
        };
        let body = self.body.iter().flat_map(|&(literal, _)| match literal {
            Literal::Atom { atom, .. } => arguments(atom),
            _ => literal.terms(),
        });
        self.head.iter().flat_map(|head| arguments(head.0)).chain(body).collect()
    }

    /// The atoms of the body, with their predicates and signs. A `findall` counts as a positive atom without arguments.
    pub fn calls(&self) -> impl Iterator<Item = (Term, Signature, bool)> + Clone {
        self.body.iter().filter_map(|literal| match literal.0 {
            Literal::Atom { atom, predicate, is_positive } => Some((atom, predicate, is_positive)),
            Literal::Findall { predicate, .. } => Some((Term::Ground(Symbol::INFIMUM), predicate, true)),
            _ => None,
        })
    }
}

/// The text of a `#pred`, for the literals of one sign whose atoms are instances of `pattern`.
#[derive(Debug)]
pub struct Description {
    /// The template that `pattern` and the variables of the `parts` are in.
    pub cells: Vec<Cell>,
    pub pattern: Term,
    pub is_positive: bool,
    pub parts: Vec<Part>,
}

#[derive(Debug)]
pub enum Part {
    Text(Box<str>),
    /// A variable and the noun for its type, as in `@(X:person)`. The noun may be empty.
    Value(Term, Box<str>),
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
    /// The clauses of each predicate in source order, indexed by signature.
    pub(crate) definitions: Vec<Vec<Entry>>,
    /// The head of the clauses whose bodies are the query. It has an argument for each variable.
    pub(crate) query: Option<Signature>,
    pub(crate) variables: Vec<Box<str>>,
    /// For each signature, whether a model shows its false atoms and whether it shows its true ones.
    pub(crate) shown: Vec<[bool; 2]>,
    /// Whether a model lists any literal at all.
    pub(crate) shows_literals: bool,
    /// Whether a rule is in Prolog's dialect.
    pub(crate) is_prolog: bool,
    /// Whether a term such as `1+2` may be the value of a variable, and is then evaluated beside `is` or a comparison.
    pub(crate) evaluates_terms: bool,
    /// The spans of the differences, such as `K-V`, that may have been meant as pairs.
    pub(crate) possible_pairs: FxHashSet<Span>,
    /// Maps each auxiliary copy of a built-in predicate to the predicate that it is a copy of.
    pub(crate) originals: FxHashMap<Signature, Signature>,
    /// The `#pred` directives of each predicate, in source order.
    pub(crate) descriptions: FxHashMap<Signature, Vec<Description>>,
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
