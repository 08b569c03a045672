//! Adding theory statements to a program, and what the end of a step means for them.
//!
//! Equal terms, elements and atoms of one step are merged, as in gringo. Nothing is merged across steps, so the same text in
//! two steps gives two theory atoms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compound, Theory, TheoryAtom, TheoryElement, TheoryTerm};
use crate::{Atom, Body, External, HeadKind, Mark, Origin, Program, Rule, Symbol, Symbols, Value};

/// The positions of the statements of the current step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Index {
    terms: FxHashMap<TheoryTerm, u32>,
    elements: FxHashMap<TheoryElement, u32>,
    /// The keys come from [`TheoryAtom::key`].
    atoms: FxHashMap<TheoryAtom, usize>,
}

impl TheoryAtom {
    /// The statement without the identity of its atom. A directive still differs from an atom.
    fn key(&self) -> Self {
        Self { atom: self.atom.map(|_| Atom::new(0)), ..self.clone() }
    }
}

impl Theory {
    /// Appends a term, even if the step has an equal one.
    pub(crate) fn push_term(&mut self, term: TheoryTerm) -> u32 {
        let number = self.terms.len() as u32;
        self.index.terms.entry(term.clone()).or_insert(number);
        self.terms.push(term);
        number
    }

    /// Appends an element, even if the step has an equal one.
    pub(crate) fn push_element(&mut self, element: TheoryElement) -> u32 {
        let number = self.elements.len() as u32;
        self.index.elements.entry(element.clone()).or_insert(number);
        self.elements.push(element);
        number
    }

    /// Appends an atom, even if the step has an equal one.
    pub fn push_atom(&mut self, atom: TheoryAtom) {
        self.index.atoms.entry(atom.key()).or_insert(self.atoms.len());
        self.atoms.push(atom);
    }

    /// The statement of this step that differs from `atom` at most in which atom stands for it.
    pub fn find_atom(&self, atom: &TheoryAtom) -> Option<&TheoryAtom> {
        self.index.atoms.get(&atom.key()).map(|&position| &self.atoms[position])
    }

    /// The number of a term, which is added if this step does not have it.
    pub fn add_term(&mut self, term: TheoryTerm) -> u32 {
        self.index.terms.get(&term).copied().unwrap_or_else(|| self.push_term(term))
    }

    /// The number of a name or an operator.
    pub fn add_name(&mut self, name: &str) -> u32 {
        self.add_term(TheoryTerm::String(name.into()))
    }

    /// The number of `name(arguments)`.
    pub fn add_function(&mut self, name: &str, arguments: Vec<u32>) -> u32 {
        let name = self.add_name(name);
        self.add_term(TheoryTerm::Compound(Compound::Function(name), arguments))
    }

    /// The number of the term that spells `symbol`. As in gringo, a minus sign becomes the operator `-`.
    ///
    /// `known` has the symbols that earlier calls in this step have converted.
    pub fn add_symbol(
        &mut self,
        symbol: Symbol,
        symbols: &Symbols,
        known: &mut FxHashMap<Symbol, u32>,
    ) -> u32 {
        let mut pending = Vec::new();
        pending.extend((!known.contains_key(&symbol)).then_some(symbol));
        while let Some(&next) = pending.last() {
            let (waiting, arguments) = (pending.len(), symbols.as_function(next).map_or(&[][..], |of| of.1));
            pending.extend(arguments.iter().rev().filter(|argument| !known.contains_key(argument)));
            if pending.len() == waiting {
                let number = self.add_node(next, symbols, arguments.iter().map(|of| known[of]).collect());
                known.insert(next, number);
                pending.pop();
            }
        }
        known[&symbol]
    }

    fn add_node(&mut self, symbol: Symbol, symbols: &Symbols, arguments: Vec<u32>) -> u32 {
        let (is_negated, number) = match symbols.value(symbol) {
            Value::Integer(number) => {
                // The least integer has no positive counterpart, and keeps its sign.
                let magnitude = number.checked_abs().unwrap_or(number);
                (magnitude != number, self.add_term(TheoryTerm::Number(magnitude)))
            }
            Value::Function(signature, _) => {
                let number = match symbols.name(signature) {
                    "" => self.add_term(TheoryTerm::Compound(Compound::Tuple, arguments)),
                    name if arguments.is_empty() => self.add_name(name),
                    name => self.add_function(name, arguments),
                };
                (symbols.is_negated(signature), number)
            }
            _ => (false, self.add_name(&symbols.display(symbol).to_string())),
        };
        if is_negated { self.add_function("-", vec![number]) } else { number }
    }

    /// The atom that holds exactly when the condition of an element does, if that has several literals.
    pub fn conjunction(&self, element: u32) -> Option<Atom> {
        let position = self.conjunctions.binary_search_by_key(&element, |&(element, _)| element).ok()?;
        Some(self.conjunctions[position].1)
    }

    /// The clock of the externals when the end of its step made `atom` free.
    pub(crate) fn freed_at(&self, atom: Atom) -> Option<u64> {
        let position = self.free.binary_search_by_key(&atom, |&(atom, _)| atom).ok()?;
        Some(self.free[position].1)
    }

    /// Whether the rule only spells out what the theory statements imply, so that no writer needs to pass it on. It is the
    /// rule of a [conjunction](Self::conjunction), or the choice of a free atom in a settled program.
    pub(crate) fn implies(&self, rule: Rule) -> bool {
        match (rule.kind, rule.head, rule.body) {
            (HeadKind::Choice, &[atom], Body::Conjunction([])) => self.freed_at(atom).is_some(),
            (HeadKind::Disjunction, [atom], _) => {
                self.conjunctions.binary_search_by(|of| of.1.cmp(atom)).is_ok()
            }
            _ => false,
        }
    }

    pub(crate) fn truncate(&mut self, to: Mark) {
        for term in self.terms.drain(to.theory_terms..) {
            if self.index.terms.get(&term).is_some_and(|&number| number as usize >= to.theory_terms) {
                self.index.terms.remove(&term);
            }
        }
        for element in self.elements.drain(to.theory_elements..) {
            if self.index.elements.get(&element).is_some_and(|&number| number as usize >= to.theory_elements)
            {
                self.index.elements.remove(&element);
            }
        }
        for key in self.atoms.drain(to.theory_atoms..).map(|atom| atom.key()) {
            if self.index.atoms.get(&key).is_some_and(|&position| position >= to.theory_atoms) {
                self.index.atoms.remove(&key);
            }
        }
        while self.conjunctions.pop_if(|(element, _)| *element as usize >= to.theory_elements).is_some() {}
    }
}

impl Program {
    /// The number of a theory element, which is added if this step does not have it.
    pub fn add_theory_element(&mut self, element: TheoryElement, origin: Origin) -> u32 {
        let known = self.theory.index.elements.get(&element).copied();
        known.unwrap_or_else(|| self.push_theory_element(element, origin))
    }

    /// Appends a theory element, and defines its [conjunction](Theory::conjunction) if it needs one.
    pub(crate) fn push_theory_element(&mut self, element: TheoryElement, origin: Origin) -> u32 {
        if element.condition.len() > 1 {
            let atom = self.add_atom(None);
            self.add_rule(HeadKind::Disjunction, &[atom], &element.condition, origin);
            self.theory.conjunctions.push((self.theory.elements.len() as u32, atom));
        }
        self.theory.push_element(element)
    }

    /// Gives each theory atom without a rule one that never fires, so that it stays false if the program is read as one step.
    ///
    /// Such an atom was a false external, or is older than its theory statement. The free atoms must have their choices.
    pub(crate) fn define_false_theory_atoms(&mut self) {
        let atoms = self.theory.atoms.iter().filter_map(|of| of.atom).collect();
        for atom in self.without_rule(atoms, 0) {
            self.add_rule(
                HeadKind::Disjunction,
                &[atom],
                &[atom.positive(), atom.negative()],
                self.theory.origin,
            );
        }
    }

    /// Those of `atoms` that are in no head from rule number `first` on, in ascending order.
    fn without_rule(&self, mut atoms: FxHashSet<Atom>, first: usize) -> Vec<Atom> {
        if !atoms.is_empty() {
            self.rules_since(first).flat_map(|rule| rule.head).for_each(|head| _ = atoms.remove(head));
        }
        let mut atoms = Vec::from_iter(atoms);
        atoms.sort_unstable();
        atoms
    }

    /// Prepares the end of a step. As in clasp, each of its new theory atoms that is in no head becomes a free external.
    pub(crate) fn end_theory_step(&mut self) {
        let start = self.step_start();
        self.theory.index = Index::default();
        let atoms = self.theory.atoms[start.theory_atoms..].iter().filter_map(|of| of.atom);
        let new = atoms.filter(|&of| of.index() >= start.atoms && !self.externals.has(of)).collect();
        for atom in self.without_rule(new, start.rules) {
            self.theory.free.push((atom, self.externals.clock()));
            self.externals.set(atom, External::Free, self.theory.origin);
        }
    }
}
