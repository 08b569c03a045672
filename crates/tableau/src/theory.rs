//! A ground program as the calculi see it: a set of rules over variables, each of which a branch makes true or false.
//!
//! The variables are the atoms, the bodies, the cardinality constraints and the disjunctions. All but the atoms are sets
//! of literals, so two that differ only in order are one variable. A literal is kept as the entry that makes it hold.

use std::fmt::{self, Display};
use std::ops::Not;
use std::sync::Arc;

use loopsat_program::Rows;
use loopsat_program::text::separated;
use rustc_hash::{FxHashMap, FxHashSet};

/// An atom, a body, a cardinality constraint or a disjunction, numbered in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

impl Var {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The entry that gives it this value.
    pub(crate) fn is(self, value: bool) -> Signed {
        Signed(self.0 << 1 | u32::from(!value))
    }
}

/// `T v` or `F v`. As a literal, that is `v` or `not v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signed(u32);

impl Signed {
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub(crate) fn is_true(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Signed {
    type Output = Signed;

    fn not(self) -> Signed {
        Signed(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Atom,
    /// `#false`, the head of a constraint.
    False,
    Body,
    /// The lower and the upper bound. Of n literals, these are from 0 to n + 1, and from -1 to n.
    Cardinality(i64, i64),
    Disjunction,
}

/// A rule of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub head: Signed,
    pub body: Var,
}

type Key = (Kind, Box<[Signed]>);

fn drop_repeats(literals: &mut Vec<Signed>) {
    let mut seen = FxHashSet::default();
    literals.retain(|&literal| seen.insert(literal));
}

/// Drops the repeated literals, and returns the key that identifies the variable.
fn normalise(kind: Kind, literals: &mut Vec<Signed>) -> Key {
    drop_repeats(literals);
    let (mut sorted, size) = (literals.clone(), literals.len() as i64);
    sorted.sort_unstable();
    match kind {
        Kind::Cardinality(lower, upper) => {
            (Kind::Cardinality(lower.clamp(0, size + 1), upper.clamp(-1, size)), sorted.into())
        }
        _ => (kind, sorted.into()),
    }
}

/// A ground program.
#[derive(Default)]
pub struct Theory {
    names: Vec<Arc<str>>,
    kinds: Vec<Kind>,
    literals: Rows<Signed>,
    clauses: Vec<Clause>,
    by_name: FxHashMap<Arc<str>, Var>,
    by_key: FxHashMap<Key, Var>,
    /// By literal, in ascending order.
    owners: Rows<Var>,
    /// These four are indexed by variable.
    with_body: Rows<u32>,
    with_head: Rows<u32>,
    deriving: Rows<u32>,
    cardinalities: Rows<Var>,
    is_normal: bool,
}

/// A theory under construction.
#[derive(Default)]
pub(crate) struct Builder {
    theory: Theory,
    clauses: FxHashSet<Clause>,
}

impl Builder {
    fn add(&mut self, name: Arc<str>, kind: Kind, literals: Vec<Signed>) -> Var {
        let var = Var(self.theory.literals.push(literals) as u32);
        self.theory.by_name.insert(name.clone(), var);
        self.theory.names.push(name);
        self.theory.kinds.push(kind);
        var
    }

    pub fn atom(&mut self, name: &str) -> Var {
        self.theory.named(name).unwrap_or_else(|| self.add(name.into(), Kind::Atom, Vec::new()))
    }

    pub fn compound(&mut self, kind: Kind, mut literals: Vec<Signed>) -> Var {
        let key = normalise(kind, &mut literals);
        if let Some(&known) = self.theory.by_key.get(&key) {
            return known;
        }
        let listed = |separator| self.theory.listed(&literals, separator);
        let name = match key.0 {
            Kind::Atom | Kind::False => "#false".into(),
            Kind::Body => format!("{{{}}}", listed(", ")),
            Kind::Cardinality(lower, upper) => format!("{lower} {{{}}} {upper}", listed("; ")),
            Kind::Disjunction => format!("{{{}}}", listed("; ")),
        };
        let var = self.add(name.into(), key.0, literals);
        self.theory.by_key.insert(key, var);
        var
    }

    /// The head that is the disjunction of any number of `literals`.
    pub fn head(&mut self, mut literals: Vec<Signed>) -> Signed {
        drop_repeats(&mut literals);
        match literals[..] {
            [] => self.compound(Kind::False, literals).is(true),
            [only] => only,
            _ => self.compound(Kind::Disjunction, literals).is(true),
        }
    }

    /// Returns whether the rule is new.
    pub fn rule(&mut self, head: Signed, body: Vec<Signed>) -> bool {
        let clause = Clause { head, body: self.compound(Kind::Body, body) };
        let is_new = self.clauses.insert(clause);
        self.theory.clauses.extend(is_new.then_some(clause));
        is_new
    }

    pub fn finish(self) -> Theory {
        let theory = self.theory;
        let (size, rules) = (theory.len(), theory.clauses.iter().zip(0u32..));
        let parts = theory.vars().flat_map(|var| theory.literals(var).iter().map(move |&part| (part, var)));
        let is_cardinality = |var: Var| matches!(theory.kind(var), Kind::Cardinality(..));
        let cardinalities = parts.clone().filter(|&(part, _)| part.is_true() && is_cardinality(part.var()));
        let heads =
            rules.clone().flat_map(|(of, rule)| theory.derived(of.head).map(move |p| (p.index(), rule)));
        Theory {
            owners: Rows::group(2 * size, parts.clone().map(|(part, var)| (part.index(), var))),
            with_body: Rows::group(size, rules.clone().map(|(of, rule)| (of.body.index(), rule))),
            with_head: Rows::group(size, rules.clone().map(|(of, rule)| (of.head.var().index(), rule))),
            deriving: Rows::group(size, heads),
            cardinalities: Rows::group(size, cardinalities.map(|(part, var)| (var.index(), part.var()))),
            is_normal: theory.clauses.iter().all(|clause| clause.head.is_true())
                && theory.kinds.iter().all(|kind| matches!(kind, Kind::Atom | Kind::False | Kind::Body)),
            ..theory
        }
    }
}

impl Theory {
    /// Whether it has only normal rules and constraints.
    pub fn is_normal(&self) -> bool {
        self.is_normal
    }

    /// How a variable is written.
    pub fn name(&self, var: Var) -> &str {
        &self.names[var.index()]
    }

    /// How each variable is written.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| &**name)
    }

    /// The atoms, in the order of the text.
    pub fn atoms(&self) -> impl Iterator<Item = Var> + Clone {
        self.all(Kind::Atom)
    }

    /// `T a`
    pub fn entry(&self, entry: Signed) -> String {
        format!("{} {}", if entry.is_true() { 'T' } else { 'F' }, self.name(entry.var()))
    }

    /// The rules, in clingo's language.
    pub fn program(&self) -> impl ExactSizeIterator<Item = String> {
        self.clauses.iter().map(|&Clause { head, body }| {
            let head = match self.kind(head.var()) {
                Kind::False => return format!(":- {}.", self.listed(self.literals(body), ", ")),
                Kind::Disjunction => self.listed(self.literals(head.var()), " | ").to_string(),
                _ => self.listed(&[head], "").to_string(),
            };
            match self.literals(body) {
                [] => format!("{head}."),
                body => format!("{head} :- {}.", self.listed(body, ", ")),
            }
        })
    }

    fn listed(&self, literals: &[Signed], separator: &str) -> impl Display {
        let spell = move |literal: &Signed| {
            let (sign, name) = (if literal.is_true() { "" } else { "not " }, self.name(literal.var()));
            fmt::from_fn(move |f| write!(f, "{sign}{name}"))
        };
        separated(literals.iter().map(spell), separator)
    }

    pub(crate) fn len(&self) -> usize {
        self.kinds.len()
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        (0..self.len() as u32).map(Var)
    }

    pub(crate) fn all(&self, kind: Kind) -> impl Iterator<Item = Var> + Clone {
        self.vars().filter(move |&var| self.kind(var) == kind)
    }

    pub(crate) fn kind(&self, var: Var) -> Kind {
        self.kinds[var.index()]
    }

    pub(crate) fn named(&self, name: &str) -> Option<Var> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn find(&self, kind: Kind, mut literals: Vec<Signed>) -> Option<Var> {
        self.by_key.get(&normalise(kind, &mut literals)).copied()
    }

    pub(crate) fn literals(&self, var: Var) -> &[Signed] {
        &self.literals[var.index()]
    }

    /// The atoms among the literals of `var`.
    pub(crate) fn positive_atoms(&self, var: Var) -> impl Iterator<Item = Var> + Clone {
        let positive = self.literals(var).iter().filter(|literal| literal.is_true());
        positive.map(|literal| literal.var()).filter(|&part| self.kind(part) == Kind::Atom)
    }

    /// The cardinality constraints among the literals of a body, each with its lower bound.
    pub(crate) fn cardinalities(&self, body: Var) -> impl Iterator<Item = (Var, i64)> + Clone {
        self.cardinalities[body.index()].iter().filter_map(|&var| match self.kind(var) {
            Kind::Cardinality(lower, _) => Some((var, lower)),
            _ => None,
        })
    }

    /// The variables that have this literal, in ascending order.
    pub(crate) fn owners(&self, literal: Signed) -> &[Var] {
        &self.owners[literal.index()]
    }

    /// The atoms that a rule with this head may derive.
    pub(crate) fn derived(&self, head: Signed) -> impl Iterator<Item = Var> + Clone {
        let itself = (head.is_true() && self.kind(head.var()) == Kind::Atom).then_some(head.var());
        itself.into_iter().chain(self.positive_atoms(head.var()))
    }

    pub(crate) fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    pub(crate) fn clause(&self, number: u32) -> Clause {
        self.clauses[number as usize]
    }

    pub(crate) fn with_body(&self, body: Var) -> &[u32] {
        &self.with_body[body.index()]
    }

    /// The rules whose head is `var` or `not var`.
    pub(crate) fn with_head(&self, var: Var) -> &[u32] {
        &self.with_head[var.index()]
    }

    /// The rules that may derive an atom.
    pub(crate) fn deriving(&self, atom: Var) -> &[u32] {
        &self.deriving[atom.index()]
    }

    /// The rules that may derive one of `atoms`, in ascending order.
    pub(crate) fn deriving_any(&self, atoms: &[Var]) -> Vec<u32> {
        let mut rules = Vec::from_iter(atoms.iter().flat_map(|&atom| self.deriving(atom)).copied());
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
