//! Names the atoms of a ground program, prints its rules and finds them in the source.

use std::cell::RefCell;
use std::fmt::{self, Display};
use std::sync::Arc;

use loopsat_program::text::{Spelling, separated};
use loopsat_program::{Atom, HeadKind, Rule, Symbol as Interned};
use loopsat_semantics::{Formula, Index, Support, Unfolding};
use loopsat_syntax::Span;

use super::symbols::SymbolCache;
use crate::control::Symbol;
use crate::names::symbol_named;
use crate::{Citation, Program};

/// A ground program as its author would read it: over the user's atoms, with the auxiliary ones unfolded.
pub struct View<'a> {
    pub program: &'a Program,
    pub ground: &'a loopsat_program::Program,
    pub unfolding: Unfolding<'a>,
    spelling: Spelling,
    cache: RefCell<SymbolCache>,
}

impl<'a> View<'a> {
    /// `index` must be the index of the ground rules of `program`.
    pub fn new(program: &'a Program, index: &'a Index<'a>) -> Self {
        let unfolding = if program.is_text() { Unfolding::new(index) } else { Unfolding::none(index) };
        let (ground, cache) = (index.program, RefCell::default());
        Self { program, ground, unfolding, spelling: Spelling::new(ground), cache }
    }

    pub fn atom(&self, atom: Atom) -> impl Display {
        self.spelling.atom(self.ground, atom)
    }

    /// The owned form of a term of the program.
    pub fn term(&self, term: Interned) -> Symbol {
        self.cache.borrow_mut().get(term, &self.ground.symbols)
    }

    /// The same for a term that is asked for again and again. All copies share their data.
    pub fn shared_term(&self, term: Interned) -> Symbol {
        self.cache.borrow_mut().get_shared(term, &self.ground.symbols)
    }

    /// The name of an atom. An atom that has none is called `__aux(N)`.
    pub fn name(&self, atom: Atom) -> Symbol {
        match self.ground.name(atom) {
            Some(name) => self.term(name),
            None => symbol_named(&self.atom(atom).to_string()),
        }
    }

    /// The names of `atoms`, sorted.
    pub fn names(&self, atoms: &[Atom]) -> Vec<Symbol> {
        self.ground.sorted(atoms.iter().copied()).into_iter().map(|atom| self.name(atom)).collect()
    }

    pub fn formula(&self, formula: &Formula) -> String {
        formula.display(|atom| self.atom(atom)).to_string()
    }

    pub fn loop_formula(&self, atoms: &[Atom], supports: &[Support]) -> String {
        Support::loop_formula(&self.ground.sorted(atoms.iter().copied()), supports, |atom| self.atom(atom))
    }

    /// Prints a ground rule, with its auxiliary atoms unfolded.
    pub fn instance(&self, rule: Rule) -> String {
        let (atoms, body) = (rule.head.iter().map(|&atom| self.atom(atom)), self.unfolding.body(rule.body));
        let head = match rule.kind {
            HeadKind::Choice => format!("{{ {} }} ", separated(atoms, "; ")),
            HeadKind::Disjunction if rule.head.is_empty() && body == Formula::TRUE => {
                return ":- #true.".into();
            }
            HeadKind::Disjunction if rule.head.is_empty() => String::new(),
            HeadKind::Disjunction => format!("{} ", separated(atoms, " | ")),
        };
        match body.conjuncts() {
            [] => format!("{}.", head.trim_end()),
            conjuncts => {
                let operands = conjuncts.iter().map(|part| part.display(|atom| self.atom(atom)).operand());
                format!("{head}:- {}.", separated(operands, ", "))
            }
        }
    }

    /// Cites the statement at `span`.
    pub fn quote(&self, span: Span) -> Citation {
        Citation::new(span, self.program.sources())
    }

    /// Cites the statement that a ground rule came from. The source of ground input consists of numbers, so there the
    /// text is the printed rule.
    pub fn cite(&self, rule: Rule) -> Citation {
        let span = loopsat_ground::span(rule.origin);
        match (span.start < span.end).then(|| self.quote(span)) {
            Some(citation) if self.program.is_text() => citation,
            Some(citation) => citation.with_text(self.instance(rule)),
            None => Citation::without_place(self.instance(rule)),
        }
    }
}

/// A ground program that a result keeps, so that it can be drawn on demand.
#[derive(Clone)]
pub struct Retained(Arc<Program>);

impl Retained {
    pub fn new(program: Program) -> Self {
        Self(Arc::new(program))
    }

    pub fn program(&self) -> &Program {
        &self.0
    }

    /// Calls `work` with a view of the program, which takes linear time to build.
    pub fn with_view<T>(&self, work: impl FnOnce(&View) -> T) -> T {
        let index = Index::new(self.0.ground_program());
        work(&View::new(&self.0, &index))
    }
}

impl fmt::Debug for Retained {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
