//! Whether a set of atoms is a classical, a supported and a stable model, and if not, why.
//!
//! A supported model is stable unless it has an *unfounded* subset: each rule for one of its atoms has a body that fails
//! without the subset, or a true head atom outside it. No atom of such a subset is derived by the rules that have one true
//! head atom. So only the atoms that those rules leave underived are searched. Among them, a loop that depends on no other
//! is unfounded unless it has a head cycle. Only that last case needs more than linear time.

use loopsat_program::{Atom, Components, HeadKind, Literal, Rule};

use crate::graph::Graph;
use crate::head_cycles;
use crate::index::{Index, UnfoundedSets, has_several, slack};

/// How far a set is from being a stable model. No list is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is no classical model: the rules with these numbers do not hold.
    Violates(Vec<usize>),
    /// It is no classical model: its `#edge` statements form a cycle.
    HasCycleOfEdges,
    /// It is a classical model, but no rule supports these atoms.
    Unsupported(Vec<Atom>),
    /// It is a supported model, but violates the loop formulas of these disjoint loops. Each is in ascending order.
    Unfounded(Vec<Vec<Atom>>),
    /// It is a stable model.
    Stable,
}

impl Verdict {
    /// Whether the set is a classical, a supported and a stable model.
    pub fn levels(&self) -> [bool; 3] {
        match self {
            Verdict::Violates(_) | Verdict::HasCycleOfEdges => [false; 3],
            Verdict::Unsupported(_) => [true, false, false],
            Verdict::Unfounded(_) => [true, true, false],
            Verdict::Stable => [true; 3],
        }
    }
}

/// Checks sets against one program.
pub struct Checker<'a> {
    index: &'a Index<'a>,
    unfounded_sets: UnfoundedSets,
}

/// A set of atoms, with the slack of each rule in it.
pub(crate) struct Candidate<'a> {
    pub index: &'a Index<'a>,
    pub set: &'a [bool],
    pub slacks: Vec<i64>,
}

impl<'a> Checker<'a> {
    /// A checker for the program of `index`.
    pub fn new(index: &'a Index<'a>) -> Self {
        Self { index, unfounded_sets: UnfoundedSets::new(index.program) }
    }

    /// Classifies `set`, which has the truth value of each atom of the program.
    pub fn check(&mut self, set: &[bool]) -> Verdict {
        let (index, program) = (self.index, self.index.program);
        let mut candidate = Candidate { index, set, slacks: Vec::new() };
        candidate.slacks = program.rules().map(|rule| slack(rule.body, |of| candidate.holds(of))).collect();

        let is_violated = |&(number, rule): &(usize, Rule)| {
            rule.kind == HeadKind::Disjunction
                && candidate.slacks[number] >= 0
                && !rule.head.iter().any(|atom| set[atom.index()])
        };
        let violated: Vec<_> = program.rules().enumerate().filter(is_violated).map(|rule| rule.0).collect();
        if !violated.is_empty() {
            return Verdict::Violates(violated);
        }
        if candidate.has_cycle_of_edges() {
            return Verdict::HasCycleOfEdges;
        }

        let shift = |(rule, &slack): (Rule, &i64)| {
            let is_shared = rule.kind == HeadKind::Disjunction && has_several(rule, |atom| set[atom.index()]);
            if is_shared { -1 } else { slack }
        };
        let mut shifted: Vec<i64> = program.rules().zip(&candidate.slacks).map(shift).collect();
        let atoms: Vec<Atom> = program.atoms().filter(|atom| set[atom.index()]).collect();
        let lacks_support = |atom: &Atom| index.rules_of(*atom).all(|rule| shifted[rule] < 0);
        let unsupported: Vec<Atom> = atoms.iter().copied().filter(lacks_support).collect();
        if !unsupported.is_empty() {
            return Verdict::Unsupported(unsupported);
        }

        let underived = self.unfounded_sets.unfounded(index, &atoms, &mut shifted);
        let mut loops = candidate.unfounded_loops(&underived);
        if loops.is_empty() && !underived.is_empty() {
            loops = candidate.unfounded_loops(&head_cycles::unfounded_subset(&candidate, &underived));
        }
        if loops.is_empty() { Verdict::Stable } else { Verdict::Unfounded(loops) }
    }
}

impl Candidate<'_> {
    pub fn holds(&self, literal: Literal) -> bool {
        self.set[literal.atom().index()] == literal.is_positive()
    }

    fn has_cycle_of_edges(&self) -> bool {
        let edges = &self.index.program.edges;
        let nodes = edges.iter().map(|edge| edge.from.max(edge.to) as usize + 1).max().unwrap_or(0);
        let present = edges.iter().filter(|edge| edge.condition.is_none_or(|when| self.holds(when)));
        Components::new(nodes, present.map(|edge| (edge.from, edge.to))).cyclic().next().is_some()
    }

    /// The components of `atoms`, under the rules whose bodies hold, that are unfounded by themselves.
    fn unfounded_loops(&self, atoms: &[Atom]) -> Vec<Vec<Atom>> {
        if atoms.is_empty() {
            return Vec::new();
        }
        let program = self.index.program;
        let mut is_member = vec![false; self.set.len()];
        atoms.iter().for_each(|atom| is_member[atom.index()] = true);
        let is_active = |rule: usize| self.slacks[rule] >= 0;
        let is_inner = |literal: Literal| literal.is_positive() && is_member[literal.atom().index()];
        let graph = Graph::new(program, is_active, is_inner, false);

        let mut is_founded = vec![false; self.set.len() + self.slacks.len()];
        for (number, rule) in program.rules().enumerate().filter(|(number, _)| is_active(*number)) {
            let head =
                rule.head.iter().filter(|atom| self.set[atom.index()]).map(|&atom| graph.component(atom));
            let Some(first) = head.clone().next() else { continue };
            if rule.kind == HeadKind::Disjunction && head.clone().any(|other| other != first) {
                continue;
            }
            let own = graph.component_of_rule(number);
            let is_outer = |of: Literal| !is_inner(of) || graph.component(of.atom()) != own;
            let stands_alone = slack(rule.body, |literal| self.holds(literal) && is_outer(literal)) >= 0;
            head.for_each(|component| is_founded[component] |= component != own || stands_alone);
        }
        let mut loops: Vec<_> =
            graph.cycles().filter(|atoms| !is_founded[graph.component(atoms[0])]).collect();
        loops.sort_unstable();
        loops
    }
}
