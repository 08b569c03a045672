//! The ground program: an append-only record of statements.

mod check;
mod dependencies;
mod replay;
mod rules;
mod step;

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

pub use check::StepError;
pub use step::{Checkpoint, Mark};

use crate::{
    Atom, Cost, Edge, Externals, HeadKind, Heuristic, Literal, Origin, Rule, Shown, Symbol, Symbols, Theory,
    WeightOverflow,
};

/// The name of an auxiliary atom: no atom is called `#inf`.
const UNNAMED: Symbol = Symbol::INFIMUM;

/// Ground rules and directives, with the names of their atoms and what to print.
///
/// A program grows in steps: a step is all that is added between two solve calls. Atoms are never renumbered.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The terms that the other fields refer to.
    pub symbols: Symbols,
    /// True atoms that grounding evaluated away. No rule mentions them, and they have no [`Atom`].
    pub facts: Vec<Symbol>,
    /// Which named atoms and facts are printed.
    pub shown: Shown,
    /// Further terms to print, each always or when a literal holds.
    pub shown_terms: Vec<(Symbol, Option<Literal>)>,
    /// The objective.
    pub costs: Vec<Cost>,
    /// The edges of `#edge`.
    pub edges: Vec<Edge>,
    /// The atoms of `#project`.
    pub projection: Vec<Atom>,
    /// The external atoms and their current values.
    pub externals: Externals,
    /// The assumptions for the next solve call only. That call gets them from [`take_assumptions`](Self::take_assumptions).
    pub assumptions: Vec<(Literal, Origin)>,
    /// The `#heuristic` statements.
    pub heuristics: Vec<Heuristic>,
    /// The theory atoms, with their terms and elements.
    pub theory: Theory,
    names: Vec<Symbol>,
    rules: rules::Rules,
    /// The node of each term that an edge has mentioned.
    nodes: FxHashMap<Symbol, u32>,
    /// The number of assumptions that earlier solve calls have taken.
    taken_assumptions: usize,
    /// Where the current step starts.
    step_start: Mark,
    checker: check::Checker,
}

impl Program {
    /// A new atom, auxiliary unless it has a name. A name is a function term that no other atom has.
    pub fn add_atom(&mut self, name: Option<Symbol>) -> Atom {
        self.names.push(name.unwrap_or(UNNAMED));
        Atom::new(self.names.len() - 1)
    }

    /// Names an atom, or makes it auxiliary.
    pub fn set_name(&mut self, atom: Atom, name: Option<Symbol>) {
        self.names[atom.index()] = name.unwrap_or(UNNAMED);
    }

    /// The name of an atom that is not auxiliary.
    pub fn name(&self, atom: Atom) -> Option<Symbol> {
        Some(self.names[atom.index()]).filter(|&name| name != UNNAMED)
    }

    /// Orders atoms by their names. Auxiliary ones come last, by their numbers.
    pub fn compare(&self, left: Atom, right: Atom) -> Ordering {
        match (self.name(left), self.name(right)) {
            (Some(left), Some(right)) => self.symbols.compare(left, right),
            (a, b) => (a.is_none(), left).cmp(&(b.is_none(), right)),
        }
    }

    /// `atoms` in that order.
    pub fn sorted(&self, atoms: impl IntoIterator<Item = Atom>) -> Vec<Atom> {
        let mut atoms = Vec::from_iter(atoms);
        atoms.sort_by(|&left, &right| self.compare(left, right));
        atoms
    }

    /// Every atom.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = Atom> + Clone + use<> {
        (0..self.names.len()).map(Atom::new)
    }

    /// Adds a rule whose body is a conjunction.
    pub fn add_rule(&mut self, kind: HeadKind, head: &[Atom], body: &[Literal], origin: Origin) {
        self.rules.push(kind, head, body, origin);
    }

    /// Adds a rule whose body holds when the weights of its true literals reach `bound`.
    pub fn add_weight_rule(
        &mut self,
        kind: HeadKind,
        head: &[Atom],
        bound: i64,
        terms: &[(Literal, i64)],
        origin: Origin,
    ) -> Result<(), WeightOverflow> {
        let add = |sum: i64, &(_, weight): &(Literal, i64)| sum.checked_add(weight).filter(|_| weight >= 0);
        terms.iter().try_fold(0, add).ok_or(WeightOverflow)?;
        self.rules.push_weighted(kind, head, bound, terms.iter().copied().filter(|term| term.1 > 0), origin);
        Ok(())
    }

    /// Adds an edge between the nodes that two terms stand for.
    pub fn add_edge(&mut self, ends: [Symbol; 2], condition: Option<Literal>) {
        self.edges.push(Edge::between(ends, condition, &mut self.nodes));
    }

    /// Whether the 32-bit numbers of this and later stages are about to run out. A producer must stop then.
    pub fn is_nearly_full(&self) -> bool {
        let [rules, heads, literals] = self.rules.sizes();
        let sizes = [self.names.len(), rules, heads, literals / 4];
        sizes.into_iter().any(|size| size > 1 << 28) || self.symbols.is_nearly_full()
    }

    /// The number of atoms, of rules, and of the atoms and literals in rules, all together.
    pub fn size(&self) -> usize {
        self.names.len() + self.rules.sizes().iter().sum::<usize>()
    }

    /// The rule with this number.
    #[inline(always)]
    pub fn rule(&self, index: usize) -> Rule<'_> {
        self.rules.get(index)
    }

    /// Every rule, in the order in which they were added.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        self.rules.since(0)
    }

    /// The rules from number `first` on.
    pub fn rules_since(&self, first: usize) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        self.rules.since(first)
    }

    /// The facts and the named atoms, shown or not, each of which holds always or when a literal does.
    pub fn named(&self) -> impl Iterator<Item = (Symbol, Option<Literal>)> {
        let atoms = self.atoms().filter_map(|atom| Some((self.name(atom)?, Some(atom.positive()))));
        self.facts.iter().map(|&fact| (fact, None)).chain(atoms)
    }

    /// A test of whether an atom or a fact with this name is printed.
    pub fn shows(&self) -> impl Fn(Symbol) -> bool {
        let mut is_shown = vec![matches!(self.shown, Shown::All); self.symbols.signatures().len()];
        if let Shown::Only(signatures) = &self.shown {
            signatures.iter().for_each(|signature| is_shown[signature.index()] = true);
        }
        move |name| self.symbols.as_function(name).is_some_and(|(of, _)| is_shown[of.index()])
    }

    /// Everything that a model may print, each always or when a literal holds. A symbol may come twice.
    pub fn outputs(&self) -> impl Iterator<Item = (Symbol, Option<Literal>)> {
        let shows = self.shows();
        self.named().filter(move |&(name, _)| shows(name)).chain(self.shown_terms.iter().copied())
    }

    /// The [outputs](Self::outputs) in the order of their symbols.
    pub fn sorted_outputs(&self) -> Vec<(Symbol, Option<Literal>)> {
        let mut outputs: Vec<_> = self.outputs().collect();
        outputs.sort_by(|a, b| self.symbols.compare(a.0, b.0));
        outputs
    }
}
