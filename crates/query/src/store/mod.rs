//! Terms with variables: a heap of cells, and a trail that undoes every change to it.
//!
//! A ground term is an interned [`Symbol`], so comparing or hashing it takes one step. When a pass finds that a term on
//! the heap is ground, it stores the symbol in the term's cell, so later passes skip the term. Nothing here recurses.

mod constraints;
mod lists;
mod passes;
mod unify;

pub use constraints::Unifiability;
use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::sasp::Form;
use rustc_hash::FxHashSet;

/// The end of a linked list.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    Ground(Symbol),
    Cell(u32),
}

impl Term {
    /// A term of a template, in the copy that starts at `base`.
    pub fn at(self, base: u32) -> Term {
        match self {
            Term::Cell(cell) => Term::Cell(base + cell),
            ground => ground,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// An existentially quantified variable. The number is the head of its watch list.
    Free(u32),
    /// A universally quantified variable. It belongs to one constraint, or to one rule that is being refuted.
    Universal,
    /// A rigid variable (a Skolem constant): the arbitrary value for which a `forall` is proved. The number identifies
    /// the scope, and is greater for an inner scope.
    Rigid(u32),
    /// A compound term. Its arguments follow.
    Functor(Signature),
    Value(Term),
}

pub const FREE: Cell = Cell::Free(NONE);

/// The outermost level of a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Ground(Symbol),
    Variable(u32),
    Compound(u32, Signature),
}

/// A state that backtracking can restore.
#[derive(Clone, Copy)]
pub struct Mark {
    pub cells: u32,
    trail: u32,
    pub constraints: u32,
    watches: u32,
}

pub struct Store {
    pub symbols: Symbols,
    cells: Vec<Cell>,
    /// The overwritten cells, with their old contents.
    trail: Vec<(u32, Cell)>,
    /// Pairs of terms that must stay different.
    constraints: Vec<[Term; 2]>,
    /// A constraint, and the next watch of the same variable.
    watches: Vec<(u32, u32)>,
    /// The functor that replaces a variable in a frozen term.
    placeholder: Signature,
    /// The symbols that hold a placeholder.
    frozen: FxHashSet<Symbol>,
    list_cell: Signature,
    empty_list: Symbol,
    pairs: Vec<(Term, Term)>,
    pass: passes::Stacks,
}

impl Store {
    pub fn new(mut symbols: Symbols) -> Self {
        let placeholder = symbols.signature("$", 1, false);
        let list_cell = symbols.signature(Form::List.name(), 2, false);
        let empty_list = symbols.signature(Form::Empty.name(), 0, false);
        let empty_list = symbols.function(empty_list, &[]);
        let (cells, trail, constraints, watches, frozen, pairs, pass) = Default::default();
        Self {
            symbols,
            cells,
            trail,
            constraints,
            watches,
            placeholder,
            frozen,
            list_cell,
            empty_list,
            pairs,
            pass,
        }
    }

    pub fn mark(&self) -> Mark {
        let [cells, trail, constraints, watches] =
            [self.cells.len(), self.trail.len(), self.constraints.len(), self.watches.len()]
                .map(|of| of as u32);
        Mark { cells, trail, constraints, watches }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (cell, old) in self.trail.drain(mark.trail as usize..).rev() {
            self.cells[cell as usize] = old;
        }
        self.cells.truncate(mark.cells as usize);
        self.constraints.truncate(mark.constraints as usize);
        self.watches.truncate(mark.watches as usize);
    }

    /// Whether the 32-bit indices are about to run out.
    pub fn is_nearly_full(&self) -> bool {
        self.cells.len().max(self.trail.len()) > 1 << 31 || self.symbols.is_nearly_full()
    }

    pub fn cell(&self, cell: u32) -> Cell {
        self.cells[cell as usize]
    }

    pub fn set(&mut self, cell: u32, new: Cell) {
        self.trail.push((cell, std::mem::replace(&mut self.cells[cell as usize], new)));
    }

    /// The variables that have been bound since `mark`, with their old cells.
    pub fn bound_since(&self, mark: Mark) -> impl Iterator<Item = (u32, Cell)> {
        self.trail[mark.trail as usize..].iter().copied().filter(|&(cell, old)| {
            !matches!(old, Cell::Functor(_)) && matches!(self.cell(cell), Cell::Value(_))
        })
    }

    /// Copies a template onto the heap and returns the index of its first cell. Each variable becomes a new one of the
    /// kind `variable`.
    pub fn instantiate(&mut self, template: &[Cell], variable: Cell) -> u32 {
        let base = self.cells.len() as u32;
        self.cells.extend(template.iter().map(|&cell| match cell {
            Cell::Value(term) => Cell::Value(term.at(base)),
            Cell::Functor(_) => cell,
            _ => variable,
        }));
        base
    }

    fn push(&mut self, cell: Cell) -> Term {
        self.cells.push(cell);
        Term::Cell(self.cells.len() as u32 - 1)
    }

    /// A new variable of this `kind`.
    pub fn variable(&mut self, kind: Cell) -> Term {
        self.push(kind)
    }

    pub fn compound(&mut self, signature: Signature, arguments: impl IntoIterator<Item = Term>) -> Term {
        let term = self.push(Cell::Functor(signature));
        self.cells.extend(arguments.into_iter().map(Cell::Value));
        term
    }

    /// One term that holds all of `terms`.
    pub fn tuple(&mut self, terms: impl ExactSizeIterator<Item = Term>) -> Term {
        let signature = self.symbols.signature("", terms.len(), false);
        self.compound(signature, terms)
    }

    #[inline]
    pub fn view(&self, mut term: Term) -> View {
        loop {
            term = match term {
                Term::Ground(symbol) => return View::Ground(symbol),
                Term::Cell(cell) => match self.cell(cell) {
                    Cell::Value(next) => next,
                    Cell::Functor(signature) => return View::Compound(cell, signature),
                    _ => return View::Variable(cell),
                },
            };
        }
    }

    pub fn is_variable(&self, term: Term) -> bool {
        matches!(self.view(term), View::Variable(_))
    }

    /// The signature of a constant or a compound term.
    pub fn signature(&self, term: Term) -> Option<Signature> {
        match self.view(term) {
            View::Ground(symbol) => self.symbols.as_function(symbol).map(|of| of.0),
            View::Compound(_, signature) => Some(signature),
            View::Variable(_) => None,
        }
    }

    /// The argument at `index`, which must exist.
    pub fn argument(&self, term: Term, index: usize) -> Term {
        match self.view(term) {
            View::Ground(symbol) => Term::Ground(self.symbols.argument(symbol, index)),
            View::Compound(cell, _) | View::Variable(cell) => Term::Cell(cell + 1 + index as u32),
        }
    }

    pub fn arguments(&self, term: Term) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator {
        let arity = self.signature(term).map_or(0, |signature| self.symbols.arity(signature));
        (0..arity).map(move |index| self.argument(term, index))
    }
}
