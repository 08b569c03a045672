//! The classes of programs that the dependency graph decides, and its loops.

use loopsat_program::{Atom, HeadKind, Rows, Rule, some_loops};

use crate::Unfolding;
use crate::graph::Graph;

/// The most edges among which loops are listed. A rule has one for each pair of a head atom and a body atom.
const MOST_EDGES: usize = 50_000_000;

/// The properties of a ground program that follow from its dependency graph.
pub struct Structure<'a> {
    unfolding: &'a Unfolding<'a>,
    graph: Graph<'a>,
    /// The strongly connected components that have a cycle, each in ascending order. None depends on a later one.
    pub components: Vec<Vec<Atom>>,
}

impl<'a> Structure<'a> {
    /// The structure of a program.
    pub fn new(unfolding: &'a Unfolding<'a>) -> Self {
        let graph = Graph::positive(unfolding.index.program);
        let mut components: Vec<_> = graph.cycles().collect();
        components.iter_mut().for_each(|atoms| atoms.retain(|&atom| !unfolding.is_unfolded(atom)));
        Self { unfolding, graph, components }
    }

    /// Whether there is no loop.
    pub fn is_tight(&self) -> bool {
        self.components.is_empty()
    }

    fn first_rule(&self, test: impl Fn(Rule) -> bool) -> Option<usize> {
        self.unfolding.index.program.rules().position(test)
    }

    /// A disjunctive rule with two head atoms in one component, unless the program is head-cycle-free.
    pub fn head_cycle(&self) -> Option<usize> {
        self.first_rule(|rule| {
            rule.kind == HeadKind::Disjunction && rule.head.len() > 1 && {
                let mut head: Vec<_> =
                    rule.head.iter().map(|&atom| (self.graph.component(atom), atom)).collect();
                head.sort_unstable();
                head.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
            }
        })
    }

    /// A rule with a negative literal that depends on its head, unless the program is stratified.
    ///
    /// The atoms of a disjunction share a stratum. A choice is such a rule, since `{a}.` means `a :- not not a.`
    pub fn negative_cycle(&self) -> Option<usize> {
        self.first_rule(|rule| rule.kind == HeadKind::Choice && !rule.head.is_empty()).or_else(|| {
            let graph = Graph::new(self.unfolding.index.program, |_| true, |_| true, true);
            self.first_rule(|rule| {
                let negated = rule.body.literals().iter().filter(|literal| !literal.is_positive());
                let mut strata = negated.map(|literal| graph.component(literal.atom()));
                rule.head.first().is_some_and(|&head| strata.any(|stratum| stratum == graph.component(head)))
            })
        })
    }

    /// At most `most` loops, each in ascending order, and whether those are all.
    pub fn loops(&self, most: usize) -> (Vec<Vec<Atom>>, bool) {
        let inner_edges = |&atom: &Atom| {
            let inner = self.unfolding.dependencies(atom).into_iter();
            let inner = inner.filter(move |&other| self.graph.component(other) == self.graph.component(atom));
            inner.map(move |other| (atom.index() as u32, other.index() as u32))
        };
        let edges: Vec<_> = self.components.iter().flatten().flat_map(inner_edges).take(MOST_EDGES).collect();
        let (found, is_whole): (Rows<u32>, _) =
            some_loops(self.unfolding.index.program.atoms().len(), edges.iter().copied(), most);
        let loops = found.iter().map(|nodes| nodes.iter().map(|&node| Atom::new(node as usize)).collect());
        (loops.collect(), is_whole && edges.len() < MOST_EDGES)
    }
}
