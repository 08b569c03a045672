//! The ground program of a `Control`, and the translation between its atoms and the caller's symbols and literals.

use std::sync::{Mutex, OnceLock, PoisonError};

use loopsat_ground::Grounder;
use loopsat_program::{self as inner, HeadKind, Origin, Program};
use rustc_hash::FxHashMap;

use super::fact_literals::Reserved;
use super::literal::{AnyLiteral, Literal, Owner};
use super::symbol::Symbol;
use crate::error::Error;

enum Storage {
    /// The grounder owns the program, and has an index of its atoms.
    Grounder(Box<Grounder>),
    /// There is no grounder: it was freed before a last solve call, or the input of a batch is ground.
    Plain(Box<Program>),
}

/// A symbol that is an atom of the program.
#[derive(Clone, Copy)]
pub(super) struct NamedAtom {
    pub symbol: inner::Symbol,
    /// It is a constant for an atom that no rule mentions.
    pub literal: Resolved,
    pub is_fact: bool,
}

pub(super) struct GroundProgram {
    storage: Storage,
    pub owner: Owner,
    /// Whether the program is ground input without a grounder, whose only names are its outputs.
    pub is_ground_input: bool,
    /// The atom that stands for [`Literal::TRUE`] in rules and assumptions. It is added when it is first needed.
    true_atom: Option<inner::Atom>,
    /// Whether the grounder's index has all named atoms. It has only the derivable ones, which is enough for stable models.
    is_stable: bool,
    /// The named atoms and their positions, for lookups that the grounder cannot answer. It is built on demand.
    index: OnceLock<(Vec<NamedAtom>, FxHashMap<inner::Symbol, usize>)>,
    /// The owned copies of the symbols that callers have seen, so that models share them.
    copies: Mutex<FxHashMap<inner::Symbol, Symbol>>,
    /// A batch reserves no numbers, because it adds atoms without going through `Control::prepare`.
    pub reserved: Option<Reserved>,
    /// The number of rules that have been read, and for each atom the last step in which it is in a head of one of them.
    /// A step is given by the number of its first rule, plus one.
    heads: Mutex<(usize, Vec<u32>)>,
}

impl GroundProgram {
    /// Without a grounder the program is for ground input.
    pub fn new(grounder: Option<Grounder>, is_stable: bool, is_batch: bool) -> Self {
        let is_ground_input = grounder.is_none();
        let storage = match grounder {
            Some(grounder) => Storage::Grounder(Box::new(grounder)),
            None => {
                let mut program = Box::<Program>::default();
                program.shown = inner::Shown::Only(Vec::new());
                Storage::Plain(program)
            }
        };
        let ((index, copies, heads), reserved) = (Default::default(), (!is_batch).then(Reserved::default));
        let (owner, true_atom) = (Owner::new(), None);
        Self { storage, owner, is_ground_input, is_stable, true_atom, index, copies, reserved, heads }
    }

    pub fn program(&self) -> &Program {
        match &self.storage {
            Storage::Grounder(grounder) => grounder.ground_program(),
            Storage::Plain(program) => program,
        }
    }

    pub fn program_mut(&mut self) -> &mut Program {
        match &mut self.storage {
            Storage::Grounder(grounder) => grounder.ground_program_mut(),
            Storage::Plain(program) => program,
        }
    }

    pub fn grounder(&self) -> Option<&Grounder> {
        if let Storage::Grounder(grounder) = &self.storage { Some(grounder) } else { None }
    }

    pub fn grounder_mut(&mut self) -> Option<&mut Grounder> {
        let Storage::Grounder(grounder) = &mut self.storage else { return None };
        self.index.take();
        Some(grounder)
    }

    /// Frees the grounder, and continues with `program`, which has the same atoms and symbols.
    pub fn replace(&mut self, program: Program) {
        self.storage = Storage::Plain(Box::new(program));
        self.forget_index();
    }

    /// Frees the grounder and keeps its program.
    pub fn free_grounder(&mut self) {
        self.storage = match std::mem::replace(&mut self.storage, Storage::Plain(Box::default())) {
            Storage::Grounder(grounder) => Storage::Plain(Box::new(grounder.into_program())),
            plain => plain,
        };
    }

    /// Must be called when a program without a grounder has got new names.
    pub fn forget_index(&mut self) {
        self.index.take();
    }

    /// Must be called when atoms have been removed by a rollback.
    pub fn forget_removed_atoms(&mut self) {
        let atoms = self.program().atoms().len();
        self.true_atom.take_if(|atom| atom.index() >= atoms);
    }

    fn index(&self) -> &(Vec<NamedAtom>, FxHashMap<inner::Symbol, usize>) {
        self.index.get_or_init(|| {
            let program = self.program();
            let outputs = if self.is_ground_input { &program.shown_terms[..] } else { &[] };
            let outputs = outputs.iter().filter(|&&(term, _)| is_atom(term, &program.symbols));
            let (mut atoms, mut positions) = (Vec::new(), FxHashMap::default());
            for (symbol, literal) in program.named().chain(outputs.copied()) {
                positions.entry(symbol).or_insert_with(|| {
                    let (is_fact, literal) =
                        (literal.is_none(), literal.map_or(Resolved::Constant(true), Resolved::Literal));
                    atoms.push(NamedAtom { symbol, literal, is_fact });
                    atoms.len() - 1
                });
            }
            (atoms, positions)
        })
    }

    /// Finds an atom in constant time, and interns nothing.
    pub fn lookup(&self, symbol: &Symbol) -> Option<NamedAtom> {
        let symbol = symbol.find(&self.program().symbols)?;
        match self.grounder().map(|grounder| grounder.lookup(symbol)) {
            Some(found) if found.is_some() || self.is_stable => found.map(NamedAtom::from),
            _ => self.index().1.get(&symbol).map(|&position| self.index().0[position]),
        }
    }

    pub fn signatures(&self) -> Vec<inner::Signature> {
        if let Some(grounder) = self.grounder().filter(|_| self.is_stable) {
            return grounder.signatures();
        }
        let mut signatures = Vec::from_iter(self.index().0.iter().filter_map(|atom| self.signature(atom)));
        signatures.sort_unstable();
        signatures.dedup();
        signatures
    }

    /// The number of named atoms.
    pub fn len(&self) -> usize {
        match self.grounder().filter(|_| self.is_stable) {
            Some(grounder) => grounder.atom_count(),
            None => self.index().0.len(),
        }
    }

    /// Whether a rule of the current step has `atom` in its head, and can derive it if it is external.
    pub fn has_new_rule(&self, atom: inner::Atom) -> bool {
        let (program, mut heads) =
            (self.program(), self.heads.lock().unwrap_or_else(PoisonError::into_inner));
        let ((read, steps), first) = (&mut *heads, program.step_start().rules);
        steps.resize(program.atoms().len(), 0);
        for rule in program.rules_since(std::mem::replace(read, program.rules().len()).max(first)) {
            let heads = rule.head.iter().filter(|&&of| !program.externals.has(of) || rule.can_derive(of));
            heads.for_each(|head| steps[head.index()] = first as u32 + 1);
        }
        steps[atom.index()] == first as u32 + 1
    }

    fn signature(&self, atom: &NamedAtom) -> Option<inner::Signature> {
        self.program().symbols.as_function(atom.symbol).map(|(signature, _)| signature)
    }

    pub fn atoms_of(&self, signature: inner::Signature) -> Box<dyn Iterator<Item = NamedAtom> + '_> {
        match self.grounder().filter(|_| self.is_stable) {
            Some(grounder) => Box::new(grounder.atoms_of(signature).map(NamedAtom::from)),
            None => Box::new(
                self.index().0.iter().copied().filter(move |atom| self.signature(atom) == Some(signature)),
            ),
        }
    }

    /// The owned form of a symbol of the program.
    pub fn symbol(&self, symbol: inner::Symbol) -> Symbol {
        self.copier()(symbol)
    }

    /// Like [`Self::symbol`] for many symbols. It holds a lock until it is dropped.
    pub fn copier(&self) -> impl FnMut(inner::Symbol) -> Symbol {
        let (mut copies, symbols) =
            (self.copies.lock().unwrap_or_else(PoisonError::into_inner), &self.program().symbols);
        move |symbol| copies.entry(symbol).or_insert_with(|| Symbol::from_interned(symbol, symbols)).clone()
    }

    /// Checks a literal of the caller.
    pub fn resolve(&self, literal: Literal) -> Result<Resolved, Error> {
        if let Some(value) = literal.constant() {
            return Ok(Resolved::Constant(value));
        }
        let resolved = self.owner.resolve(literal, self.program().atoms().len());
        let reserved = || self.reserved_value(literal).map(Resolved::Constant);
        resolved.map(Resolved::Literal).or_else(reserved).ok_or(Error::UnknownLiteral(literal.number()))
    }

    /// The same for either form of literal. An atom that the program does not have is false.
    pub fn resolve_any(&self, literal: &AnyLiteral) -> Result<Resolved, Error> {
        match *literal {
            AnyLiteral::Literal(literal) => self.resolve(literal),
            AnyLiteral::Symbol(ref symbol, value) => Ok(match self.lookup(symbol).map(|atom| atom.literal) {
                None => Resolved::Constant(!value),
                Some(Resolved::Constant(known)) => Resolved::Constant(known == value),
                Some(Resolved::Literal(literal)) => Resolved::Literal(if value { literal } else { !literal }),
            }),
        }
    }

    /// A literal of the program for `resolved`. A constant may add a fact, so the step must be open.
    pub fn materialise(&mut self, resolved: Resolved) -> inner::Literal {
        let value = match resolved {
            Resolved::Literal(literal) => return literal,
            Resolved::Constant(value) => value,
        };
        let atom = self.true_atom.unwrap_or_else(|| {
            let program = self.program_mut();
            let atom = program.add_atom(None);
            program.add_rule(HeadKind::Disjunction, &[atom], &[], Origin::default());
            atom
        });
        self.true_atom = Some(atom);
        if value { atom.positive() } else { atom.negative() }
    }
}

/// A literal of the program, or a truth value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resolved {
    Constant(bool),
    Literal(inner::Literal),
}

impl Resolved {
    pub fn is_true(self) -> bool {
        self == Self::Constant(true)
    }
}

impl From<loopsat_ground::SymbolicAtom> for NamedAtom {
    fn from(atom: loopsat_ground::SymbolicAtom) -> Self {
        let literal =
            atom.atom.map_or(Resolved::Constant(atom.is_fact), |atom| Resolved::Literal(atom.positive()));
        Self { symbol: atom.symbol, literal, is_fact: atom.is_fact }
    }
}

/// Whether `symbol` is a function term with a name, which is what an atom needs.
pub(super) fn is_atom(symbol: inner::Symbol, symbols: &inner::Symbols) -> bool {
    symbols.as_function(symbol).is_some_and(|(signature, _)| !symbols.name(signature).is_empty())
}
