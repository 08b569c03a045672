//! The theory statements of [`RuleBuilder`].

use loopsat_program::{self as inner, Compound, Origin, TheoryElement, TheoryTerm};
use rustc_hash::FxHashMap;

use crate::control::literal::{Atom, Literal};
use crate::control::rules::RuleBuilder;
use crate::control::symbol::Symbol;
use crate::error::Error;

/// Theory terms and elements are given by their numbers, which these methods return. A number that the program does not have is
/// an error. What equals an earlier term, element or atom of the step is not added again.
///
/// ```
/// use loopsat::control::{Symbol, TheoryTerm};
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// control.add_rules(|rules| {
///     let (name, x) = (rules.theory_symbol(&Symbol::constant("even"))?, rules.theory_term(TheoryTerm::Number(2))?);
///     let element = rules.theory_element(&[x], &[])?;
///     let (even, a) = (rules.theory_atom(None, name, &[element], None)?, rules.atom_for(&Symbol::constant("a"))?);
///     rules.rule(&[a], &[even.positive()]) // a :- &even { 2 }.
/// })?;
/// assert_eq!(format!("{:?}", control.theory_atoms()), "[TheoryAtom(&even{2})]");
/// assert_eq!(control.solve(&Options::new())?.count(), 2);
/// # Ok::<(), loopsat::Error>(())
/// ```
impl RuleBuilder<'_> {
    /// Adds a theory term, and returns its number.
    pub fn theory_term(&mut self, term: TheoryTerm) -> Result<u32, Error> {
        let theory = &mut self.program()?.theory;
        if let TheoryTerm::Compound(compound, arguments) = &term {
            let name = if let Compound::Function(name) = compound { Some(name) } else { None };
            require("term", arguments.iter().chain(name), theory.terms.len())?;
        }
        Ok(theory.add_term(term))
    }

    /// Adds the theory term that a variable with the value `symbol` gives in program text, and returns its number.
    pub fn theory_symbol(&mut self, symbol: &Symbol) -> Result<u32, Error> {
        let program = self.program()?;
        let symbol = symbol.intern(&mut program.symbols);
        Ok(program.theory.add_symbol(symbol, &program.symbols, &mut FxHashMap::default()))
    }

    /// Adds the theory element `terms : condition`, and returns its number.
    pub fn theory_element(&mut self, terms: &[u32], condition: &[Literal]) -> Result<u32, Error> {
        require("term", terms, self.program()?.theory.terms.len())?;
        let element =
            TheoryElement { terms: terms.to_vec(), condition: self.literals(condition.iter().copied())? };
        Ok(self.program()?.add_theory_element(element, Origin::default()))
    }

    /// Adds the theory atom `&name { elements } guard`, and returns the atom that stands for it in rules.
    ///
    /// That is the atom of an equal theory atom of this step if there is one, else `atom`, else a new one. If it is new in this step
    /// and gets no rule, it is free. A guard is two terms: an operator and its right side.
    pub fn theory_atom(
        &mut self,
        atom: Option<Atom>,
        name: u32,
        elements: &[u32],
        guard: Option<[u32; 2]>,
    ) -> Result<Atom, Error> {
        let mut statement = self.theory_statement(name, elements, guard)?;
        let given = atom.map(|atom| self.literal(atom.positive())).transpose()?.map(inner::Literal::atom);
        let program = self.program()?;
        statement.atom = Some(inner::Atom::new(0));
        let atom = program.theory.find_atom(&statement).and_then(|equal| equal.atom).unwrap_or_else(|| {
            let atom = given.unwrap_or_else(|| program.add_atom(None));
            program.theory.push_atom(inner::TheoryAtom { atom: Some(atom), ..statement });
            atom
        });
        Ok(self.0.owner.atom(atom))
    }

    /// Adds a theory directive, which is like a [theory atom](Self::theory_atom) that no rule can mention.
    pub fn theory_directive(
        &mut self,
        name: u32,
        elements: &[u32],
        guard: Option<[u32; 2]>,
    ) -> Result<(), Error> {
        let (statement, theory) =
            (self.theory_statement(name, elements, guard)?, &mut self.program()?.theory);
        if theory.find_atom(&statement).is_none() {
            theory.push_atom(statement);
        }
        Ok(())
    }

    fn theory_statement(
        &mut self,
        name: u32,
        elements: &[u32],
        guard: Option<[u32; 2]>,
    ) -> Result<inner::TheoryAtom, Error> {
        let theory = &self.program()?.theory;
        require("term", guard.iter().flatten().chain([&name]), theory.terms.len())?;
        require("element", elements, theory.elements.len())?;
        Ok(inner::TheoryAtom { atom: None, name, elements: elements.to_vec(), guard })
    }
}

/// Fails unless all `numbers` are below `count`.
fn require<'a>(what: &str, numbers: impl IntoIterator<Item = &'a u32>, count: usize) -> Result<(), Error> {
    match numbers.into_iter().find(|&&number| number as usize >= count) {
        Some(number) => {
            Err(Error::plain(format_args!("the program has no theory {what} with the number {number}")))
        }
        None => Ok(()),
    }
}
