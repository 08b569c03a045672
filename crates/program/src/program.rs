//! The ground program.

use std::cmp::Ordering;
use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::{Rows, Signature, Symbol, Symbols};

/// A propositional atom of a [`Program`], numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    /// The atom with this number.
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal `a`.
    pub fn positive(self) -> Literal {
        Literal(self.0 << 1)
    }

    /// The literal `not a`.
    pub fn negative(self) -> Literal {
        Literal(self.0 << 1 | 1)
    }
}

/// An atom or its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    /// Its atom.
    pub fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    /// Whether it has no `not`.
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A dense number: twice that of the atom, plus one under `not`.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The classical complement. In a rule's body `a` is stronger than `not not a`: it needs a derivation.
impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// What a rule asks of its head atoms when its body holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeadKind {
    /// One of them is true. With none the rule is a constraint, with one it is normal.
    Disjunction,
    /// Any of them may be true.
    Choice,
}

/// The body of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// All the literals hold.
    Conjunction(&'a [Literal]),
    /// The weights of the literals that hold reach the bound.
    Weight {
        /// The least sum.
        bound: i64,
        /// The literals, perhaps with repeats.
        literals: &'a [Literal],
        /// One for each literal. They are positive, and their sum fits in an `i64`.
        weights: &'a [i64],
    },
}

impl<'a> Body<'a> {
    /// The literals of either kind of body.
    pub fn literals(self) -> &'a [Literal] {
        let (Body::Conjunction(literals) | Body::Weight { literals, .. }) = self;
        literals
    }
}

/// The bytes of the input that a rule was made from, in the offsets of whoever read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

/// A view of one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    /// How the head is read.
    pub kind: HeadKind,
    /// The head atoms, perhaps with repeats.
    pub head: &'a [Atom],
    /// The body.
    pub body: Body<'a>,
    /// Where it came from.
    pub origin: Origin,
}

impl Rule<'_> {
    /// Whether it says that its body must not hold.
    pub fn is_constraint(self) -> bool {
        self.kind == HeadKind::Disjunction && self.head.is_empty()
    }
}

/// The weights of a body are negative, or do not add up within 64 bits.
#[derive(Debug, thiserror::Error)]
#[error("the weights do not add up within 64 bits")]
pub struct WeightOverflow;

/// Which named atoms and facts a model prints.
#[derive(Clone, Debug, Default)]
pub enum Shown {
    /// Every one.
    #[default]
    All,
    /// Those of these predicates.
    Only(Vec<Signature>),
}

/// One summand of the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// When it is paid.
    pub literal: Literal,
    /// How much.
    pub weight: i64,
    /// Higher priorities are minimised first.
    pub priority: i64,
    /// Where it came from.
    pub origin: Origin,
}

/// An edge of a graph that must have no cycle in a model. Nodes are numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The node that it leaves.
    pub from: u32,
    /// The node that it enters.
    pub to: u32,
    /// When it is there, if not always.
    pub condition: Option<Literal>,
}

impl Edge {
    /// The edge between two terms. `nodes` has the number of each term so far, and gets those of new ones.
    pub fn between(
        ends: [Symbol; 2],
        condition: Option<Literal>,
        nodes: &mut FxHashMap<Symbol, u32>,
    ) -> Self {
        let [from, to] = ends.map(|end| {
            let next = nodes.len() as u32;
            *nodes.entry(end).or_insert(next)
        });
        Self { from, to, condition }
    }
}

/// A rule's head and body start where those of the one before end.
#[derive(Clone, Copy, Debug)]
struct Entry {
    head_end: u32,
    body_end: u32,
    /// The row of `weights`, or `NO_WEIGHTS`.
    weights: u32,
    kind: HeadKind,
    origin: Origin,
}

const NO_WEIGHTS: u32 = u32::MAX;

/// The name of an auxiliary atom: no atom is called `#inf`.
const UNNAMED: Symbol = Symbol::INFIMUM;

/// Ground rules, with the names of their atoms and what to print.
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
    names: Vec<Symbol>,
    entries: Vec<Entry>,
    heads: Vec<Atom>,
    literals: Vec<Literal>,
    /// The bound, then the weights.
    weights: Rows<i64>,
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
        self.literals.extend_from_slice(body);
        self.close_rule(kind, head, NO_WEIGHTS, origin);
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
        let terms = terms.iter().filter(|&&(_, weight)| weight > 0);
        self.literals.extend(terms.clone().map(|&(literal, _)| literal));
        let row = self.weights.push([bound].into_iter().chain(terms.map(|&(_, weight)| weight)));
        self.close_rule(kind, head, row as u32, origin);
        Ok(())
    }

    fn close_rule(&mut self, kind: HeadKind, head: &[Atom], weights: u32, origin: Origin) {
        self.heads.extend_from_slice(head);
        let end = |length| u32::try_from(length).expect("producers stop at `is_nearly_full`");
        let (head_end, body_end) = (end(self.heads.len()), end(self.literals.len()));
        self.entries.push(Entry { head_end, body_end, weights, kind, origin });
    }

    /// Whether the 32-bit numbers of this and later stages are about to run out. A producer must stop then.
    pub fn is_nearly_full(&self) -> bool {
        let sizes = [self.names.len(), self.entries.len(), self.heads.len(), self.literals.len() / 4];
        sizes.into_iter().any(|size| size > 1 << 28) || self.symbols.is_nearly_full()
    }

    /// The number of atoms, of rules, and of the atoms and literals in rules, all together.
    pub fn size(&self) -> usize {
        self.names.len() + self.entries.len() + self.heads.len() + self.literals.len()
    }

    /// The rule with this number.
    // A call costs as much as checking a short rule against a model.
    #[inline(always)]
    pub fn rule(&self, index: usize) -> Rule<'_> {
        let entry = self.entries[index];
        let (head_start, body_start) = index
            .checked_sub(1)
            .map_or((0, 0), |before| (self.entries[before].head_end, self.entries[before].body_end));
        let literals = &self.literals[body_start as usize..entry.body_end as usize];
        let body = if entry.weights == NO_WEIGHTS {
            Body::Conjunction(literals)
        } else {
            let row = &self.weights[entry.weights as usize];
            Body::Weight { bound: row[0], literals, weights: &row[1..] }
        };
        let head = &self.heads[head_start as usize..entry.head_end as usize];
        Rule { kind: entry.kind, head, body, origin: entry.origin }
    }

    /// Every rule, in the order in which they were added.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        (0..self.entries.len()).map(|index| self.rule(index))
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
