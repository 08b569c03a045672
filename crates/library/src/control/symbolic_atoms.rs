//! The atoms that the grounder knows, by their symbols.

use std::fmt;

use super::ground_program::{GroundProgram, NamedAtom, Resolved};
use super::literal::{Atom, Literal};
use super::symbol::Symbol;

/// The atoms of the ground program that have a symbol, whether they are shown or not.
///
/// ```
/// use loopsat::Control;
///
/// let mut control = Control::new();
/// control.add("p(1). { p(2) }. #external p(3).")?;
/// control.ground_base()?;
/// let atoms = control.symbolic_atoms();
/// assert_eq!(atoms.by_signature("p", 1, false).count(), 3);
/// assert!(atoms.get(&"p(1)".parse()?).is_some_and(|atom| atom.is_fact()));
/// assert!(atoms.get(&"p(3)".parse()?).is_some_and(|atom| atom.is_external()));
/// assert!(atoms.get(&"p(4)".parse()?).is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct SymbolicAtoms<'a>(pub(super) &'a GroundProgram);

/// An atom with its symbol, as it was when it was looked up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolicAtom {
    symbol: Symbol,
    literal: Literal,
    is_fact: bool,
    is_external: bool,
}

/// A predicate. It displays as `name/arity` or `-name/arity`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signature {
    /// The name, without a sign.
    pub name: String,
    /// The number of arguments.
    pub arity: usize,
    /// Whether the predicate is classically negated.
    pub is_negated: bool,
}

impl<'a> SymbolicAtoms<'a> {
    /// The atom with this symbol. The time does not depend on the size of the program.
    pub fn get(self, symbol: &Symbol) -> Option<SymbolicAtom> {
        self.0.lookup(symbol).map(|atom| self.describe(atom, symbol.clone()))
    }

    /// A literal for the atom with this symbol that no other symbolic atom has, as in clingo.
    ///
    /// It is the [literal of the atom](SymbolicAtom::literal), unless that is a constant. The atom then gets a number,
    /// which it keeps and which is valid wherever a literal is. That needs the grounder, so a [batch](crate::Control::batch)
    /// and a finished [single step](crate::Control::promise_single_step) give the constant.
    ///
    /// ```
    /// use loopsat::Control;
    /// use loopsat::control::Symbol;
    ///
    /// let mut control = Control::new();
    /// control.add("a. b.")?;
    /// control.ground_base()?;
    /// let [a, b] = ["a", "b"].map(|name| control.symbolic_atoms().distinct_literal(&Symbol::constant(name)));
    /// assert!(a.is_some() && a != b);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn distinct_literal(self, symbol: &Symbol) -> Option<Literal> {
        self.0.lookup(symbol).map(|atom| self.0.distinct_literal(atom))
    }

    /// Whether a rule of the current step defines `atom`. If it is external, it stops being so when the step ends.
    pub fn has_new_rule(self, atom: Atom) -> bool {
        matches!(self.0.resolve(atom.positive()), Ok(Resolved::Literal(of)) if self.0.has_new_rule(of.atom()))
    }

    /// The number of atoms. The time depends only on the number of predicates.
    pub fn len(self) -> usize {
        self.0.len()
    }

    /// Whether there is no atom.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The atoms of one predicate.
    pub fn by_signature(
        self,
        name: &str,
        arity: usize,
        is_negated: bool,
    ) -> impl Iterator<Item = SymbolicAtom> + use<'a> {
        self.of(self.0.program().symbols.find_signature(name, arity, is_negated))
    }

    /// All atoms, grouped by predicate.
    pub fn iter(self) -> impl Iterator<Item = SymbolicAtom> + use<'a> {
        self.of(self.0.signatures())
    }

    /// The predicates, in ascending order.
    pub fn signatures(self) -> Vec<Signature> {
        let mut signatures = self.owned(self.0.signatures());
        signatures.sort();
        signatures
    }

    /// The predicates in the order of their first occurrence, with those that occur only in the bodies of grounded rules.
    pub fn all_signatures(self) -> Vec<Signature> {
        let mut signatures = self.0.signatures();
        signatures.extend(self.0.grounder().into_iter().flat_map(|grounder| grounder.undefined_signatures()));
        signatures.sort_unstable();
        signatures.dedup();
        self.owned(signatures)
    }

    fn owned(self, signatures: Vec<loopsat_program::Signature>) -> Vec<Signature> {
        let symbols = &self.0.program().symbols;
        Vec::from_iter(signatures.into_iter().map(|of| Signature {
            name: symbols.name(of).into(),
            arity: symbols.arity(of),
            is_negated: symbols.is_negated(of),
        }))
    }

    fn of<S>(self, signatures: S) -> impl Iterator<Item = SymbolicAtom> + use<'a, S>
    where
        S: IntoIterator<Item = loopsat_program::Signature>,
    {
        let atoms = signatures.into_iter().flat_map(move |signature| self.0.atoms_of(signature));
        atoms.map(move |atom| {
            self.describe(atom, Symbol::from_interned(atom.symbol, &self.0.program().symbols))
        })
    }

    fn describe(self, atom: NamedAtom, symbol: Symbol) -> SymbolicAtom {
        let (literal, is_open) = match atom.literal {
            Resolved::Constant(value) => (if value { Literal::TRUE } else { Literal::FALSE }, false),
            Resolved::Literal(literal) => {
                (self.0.owner.literal(literal), self.0.program().externals.is_open(literal.atom()))
            }
        };
        SymbolicAtom { symbol, literal, is_fact: atom.is_fact, is_external: is_open && !atom.is_fact }
    }
}

impl SymbolicAtom {
    /// The symbol of the atom.
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// The literal that holds when the atom does. If no ground rule mentions the atom, this is [`Literal::TRUE`] for a
    /// fact and [`Literal::FALSE`] otherwise.
    pub fn literal(&self) -> Literal {
        self.literal
    }

    /// Whether grounding has found the atom to be true.
    pub fn is_fact(&self) -> bool {
        self.is_fact
    }

    /// Whether the atom is external, and is neither released nor defined by the rules of a finished step.
    pub fn is_external(&self) -> bool {
        self.is_external
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}/{}", if self.is_negated { "-" } else { "" }, self.name, self.arity)
    }
}

impl fmt::Debug for SymbolicAtoms<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
