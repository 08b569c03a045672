//! The least fixpoints of the [operators](crate::fitting_operator), at once or step by step.
//!
//! Fitting's model is computed with counters. Each body has the weight that it still needs to become true, and its slack.
//! Each atom has the number of its rules whose bodies are not false. Every occurrence of a literal is visited once.
//!
//! For the well-founded model, unfounded sets are then sought in one positive component at a time, from the bottom up.
//! A component is searched again only after one of its rules has lost slack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use loopsat_program::{Atom, HeadKind, Literal};

use crate::graph::Graph;
use crate::index::{Index, UnfoundedSets, has_several, slack};

/// Which three-valued semantics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// An atom is false when no rule is left for it.
    Fitting,
    /// An atom is also false when it is unfounded.
    WellFounded,
}

/// A three-valued interpretation that only grows.
///
/// A disjunction with several undefined atoms counts as a choice, so what is decided holds in every stable model.
pub struct Valuation<'a> {
    index: &'a Index<'a>,
    values: Vec<Option<bool>>,
    /// For each rule, the weight that its body still needs to become true.
    lacking: Vec<i64>,
    slacks: Vec<i64>,
    /// For each rule, the atom that becomes true with its body, if there is one.
    forced: Vec<Option<Atom>>,
    /// For each atom, the number of its rules whose bodies are not false.
    supports: Vec<u32>,
    /// The propagation queue: literals that are implied, and may not be assigned yet.
    pending: Vec<Literal>,
    /// The rules that lost slack since the last search for unfounded sets.
    weakened: Vec<u32>,
    has_stepped: bool,
}

impl<'a> Valuation<'a> {
    /// Every atom is undefined.
    pub fn new(index: &'a Index<'a>) -> Self {
        Self::given(index, vec![None; index.program.atoms().len()])
    }

    /// Some atoms have `values`, which they keep whatever their rules say.
    pub fn given(index: &'a Index<'a>, values: Vec<Option<bool>>) -> Self {
        let program = index.program;
        let value =
            |literal: Literal| values[literal.atom().index()].map(|value| value == literal.is_positive());
        let (mut lacking, mut slacks, mut forced, mut pending) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut supports = vec![0; values.len()];
        for rule in program.rules() {
            let is_open = |atom: Atom| values[atom.index()].is_none();
            let is_choice = rule.kind == HeadKind::Choice;
            let is_satisfied = !is_choice && rule.head.iter().any(|atom| values[atom.index()] == Some(true));
            let open = rule.head.iter().copied().find(|&atom| is_open(atom));
            let forces = open.filter(|_| !is_satisfied && !is_choice && !has_several(rule, is_open));
            let lacks = -slack(rule.body, |literal| value(literal) == Some(true));
            let body_slack =
                if is_satisfied { -1 } else { slack(rule.body, |literal| value(literal) != Some(false)) };
            rule.head.iter().for_each(|atom| supports[atom.index()] += u32::from(body_slack >= 0));
            pending.extend(forces.filter(|_| lacks <= 0).map(Atom::positive));
            lacking.push(lacks);
            slacks.push(body_slack);
            forced.push(forces);
        }
        pending.extend(program.atoms().filter(|atom| supports[atom.index()] == 0).map(Atom::negative));
        Self {
            index,
            values,
            lacking,
            slacks,
            forced,
            supports,
            pending,
            weakened: Vec::new(),
            has_stepped: false,
        }
    }

    /// The value of `literal`, or `None` if it is undefined.
    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.atom().index()].map(|value| value == literal.is_positive())
    }

    /// The numbers of the constraints whose bodies are true.
    pub fn violated_constraints(&self) -> impl Iterator<Item = usize> {
        let rules = self.index.program.rules().enumerate();
        rules
            .filter(|(_, rule)| rule.is_constraint())
            .filter(|(_, rule)| slack(rule.body, |literal| self.value(literal) == Some(true)) >= 0)
            .map(|(number, _)| number)
    }

    /// Makes `literal` true, and says whether it was undefined.
    fn assign(&mut self, literal: Literal) -> bool {
        if self.value(literal).is_some() {
            return false;
        }
        self.values[literal.atom().index()] = Some(literal.is_positive());
        for (rule, weight) in self.index.uses(literal) {
            self.lacking[rule] -= weight;
            if (1 - weight..=0).contains(&self.lacking[rule]) {
                self.pending.extend(self.forced[rule].map(Atom::positive));
            }
        }
        for (rule, weight) in self.index.uses(!literal) {
            let before = self.slacks[rule];
            self.slacks[rule] -= weight;
            self.weakened.extend((before >= 0).then_some(rule as u32));
            if (0..weight).contains(&before) {
                for atom in self.index.program.rule(rule).head {
                    self.supports[atom.index()] -= 1;
                    self.pending.extend((self.supports[atom.index()] == 0).then(|| atom.negative()));
                }
            }
        }
        true
    }

    /// Propagates to a fixpoint, assigning only atoms that pass `is_wanted`. The others stay in the queue.
    fn propagate(&mut self, is_wanted: impl Fn(Atom) -> bool) {
        let mut later = Vec::new();
        while let Some(literal) = self.pending.pop() {
            if is_wanted(literal.atom()) { _ = self.assign(literal) } else { later.push(literal) }
        }
        self.pending = later;
    }

    fn add_unfounded(&mut self, atoms: impl Iterator<Item = Atom>, unfounded_sets: &mut UnfoundedSets) {
        let open: Vec<Atom> = atoms.filter(|atom| self.values[atom.index()].is_none()).collect();
        let unfounded = unfounded_sets.unfounded(self.index, &open, &mut self.slacks);
        self.pending.extend(unfounded.into_iter().map(Atom::negative));
    }

    /// Applies `operator` once, and returns the literals that this adds. There are none at the fixpoint.
    ///
    /// An atom that `stands_for_a_formula` takes no step of its own, and is left out.
    pub fn step(&mut self, operator: Operator, stands_for_a_formula: impl Fn(Atom) -> bool) -> Vec<Literal> {
        self.propagate(&stands_for_a_formula);
        let is_first = !std::mem::replace(&mut self.has_stepped, true);
        if operator == Operator::WellFounded && (is_first || !self.weakened.is_empty()) {
            self.add_unfounded(self.index.program.atoms(), &mut UnfoundedSets::new(self.index.program));
        }
        self.weakened.clear();
        let mut new = std::mem::take(&mut self.pending);
        new.retain(|&literal| self.assign(literal) && !stands_for_a_formula(literal.atom()));
        new
    }

    /// Computes the fixpoint of `operator`.
    pub fn settle(&mut self, operator: Operator) {
        self.propagate(|_| true);
        if operator == Operator::WellFounded && self.values.contains(&None) {
            self.settle_components();
        }
    }

    fn settle_components(&mut self) {
        let (program, mut unfounded_sets) = (self.index.program, UnfoundedSets::new(self.index.program));
        // In most programs this first search finds nothing, so the dependency graph is never built.
        self.add_unfounded(program.atoms(), &mut unfounded_sets);
        if self.pending.is_empty() {
            return;
        }
        self.propagate(|_| true);
        let graph = |has_negation: bool| {
            let is_edge = |of: Literal| self.value(of).is_none() && (has_negation || of.is_positive());
            Graph::new(program, |rule| self.slacks[rule] >= 0, is_edge, false)
        };
        let (mut cycles, whole): (Vec<_>, _) = (graph(false).cycles().collect(), graph(true));
        cycles.sort_by_key(|atoms| whole.component(atoms[0]));
        let mut cycle_of = vec![None; self.values.len()];
        for (atoms, number) in cycles.iter().zip(0u32..) {
            atoms.iter().for_each(|atom| cycle_of[atom.index()] = Some(number));
        }

        let mut queue: BinaryHeap<_> = (0..cycles.len()).map(Reverse).collect();
        let mut is_queued = vec![true; cycles.len()];
        self.weakened.clear();
        while let Some(Reverse(cycle)) = queue.pop() {
            is_queued[cycle] = false;
            self.add_unfounded(cycles[cycle].iter().copied(), &mut unfounded_sets);
            self.propagate(|_| true);
            self.weakened.sort_unstable();
            self.weakened.dedup();
            let heads = self.weakened.drain(..).flat_map(|rule| program.rule(rule as usize).head);
            let touched = heads.filter_map(|atom| cycle_of[atom.index()]).map(|cycle| cycle as usize);
            queue.extend(
                touched.filter(|&cycle| !std::mem::replace(&mut is_queued[cycle], true)).map(Reverse),
            );
        }
    }
}
