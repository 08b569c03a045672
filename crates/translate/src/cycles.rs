//! The part of a program that lies on positive cycles, as the search for unfounded sets needs it.
//!
//! Conjunctions and weight bodies look alike here. A body can derive its heads when its literal is not false and its
//! `inner` atoms that are derived and its `outer` literals that are not false weigh at least its `bound`. Atoms of
//! other components count as outer, since each component is checked by itself. A conjunction lists no outer
//! literals, because its own literal is false as soon as one of them is.
//!
//! A disjunction with a head cycle counts as deriving all of its true heads in the component. A set that is unfounded
//! even so is unfounded; the other unfounded sets take a [`Minimality`](crate::Minimality) check.

use std::ops::Range;

use loopsat_program::{Atom, Components, Literal, Program, Rows};
use loopsat_sat::{Cnf, Lit};
use rustc_hash::FxHashSet;

use crate::completion::Lits;
use crate::normal::{Normal, Support, WeightBody};
use crate::weight::Constraint;

/// An atom on a cycle.
#[derive(Clone, Copy, Debug)]
pub struct CyclicAtom {
    /// The atom of the program, unless this one is auxiliary.
    pub atom: Option<Atom>,
    /// Its literal in the clauses.
    pub lit: Lit,
}

/// A body of an atom on a cycle.
#[derive(Clone, Copy, Debug)]
pub struct CyclicBody {
    /// Its literal in the clauses.
    pub lit: Lit,
    /// The weight that it needs from its inner atoms when no outer literal is false. It may be negative.
    pub inner_bound: i64,
    /// Whether it is a weight body, whose literal can be true while some of its parts are false.
    pub is_weighted: bool,
    /// The number of a rule of the program that has it, unless the translation added the rule.
    pub rule: Option<u32>,
}

/// A head atom of a disjunction with a head cycle. While it is true, the rule supports no set without it.
#[derive(Clone, Copy, Debug)]
pub struct Disjunct {
    /// Its number, if it is on a cycle.
    pub atom: Option<u32>,
    /// Its literal in the clauses.
    pub lit: Lit,
}

/// Atoms and bodies are numbered by their places in `atoms` and `bodies`.
#[derive(Clone, Debug, Default)]
pub struct Cycles {
    /// The atoms.
    pub atoms: Vec<CyclicAtom>,
    /// The bodies.
    pub bodies: Vec<CyclicBody>,
    /// For each atom, the bodies that can derive it.
    pub supports: Rows<u32>,
    /// For each body, the atoms that it can derive.
    pub heads: Rows<u32>,
    /// For each body, its positive atoms in the component of its heads, with their weights.
    pub inner: Rows<(u32, i64)>,
    /// For each weight body, its other literals with their weights.
    pub outer: Rows<(Lit, i64)>,
    /// For each atom, the bodies that have it as an inner atom, with its weight there.
    pub uses: Rows<(u32, i64)>,
    /// For each body of a disjunction with a head cycle, the head atoms that its literal does not exclude.
    pub disjuncts: Rows<Disjunct>,
    /// The atoms of each component, in ascending order.
    pub components: Rows<u32>,
    /// The atoms of each component with a head cycle.
    pub head_cycles: Rows<u32>,
}

const NONE: u32 = u32::MAX;

struct Builder<'a> {
    normal: &'a Normal,
    lits: &'a Lits,
    components: Components,
    /// The number of rules of the user's program.
    own_rules: usize,
    /// By atom of `normal`: its place in `cycles.atoms`.
    numbers: Vec<u32>,
    cycles: Cycles,
}

impl Builder<'_> {
    fn number(&self, atom: Atom) -> Option<u32> {
        Some(self.numbers[atom.index()]).filter(|&number| number != NONE)
    }

    fn own_rule(&self, rule: u32) -> Option<u32> {
        Some(rule).filter(|&rule| (rule as usize) < self.own_rules)
    }

    fn inner(&self, literal: Literal, head: Atom) -> Option<u32> {
        let is_inside = self.components.of(literal.atom().index()) == self.components.of(head.index());
        self.number(literal.atom()).filter(|_| literal.is_positive() && is_inside)
    }

    fn push_body(
        &mut self,
        body: CyclicBody,
        inner: Vec<(u32, i64)>,
        outer: Vec<(Lit, i64)>,
        disjuncts: &[Atom],
    ) -> u32 {
        let disjunct =
            |&atom: &Atom| Disjunct { atom: self.number(atom), lit: self.lits.of(atom.positive()) };
        let disjuncts: Vec<_> = disjuncts.iter().map(disjunct).collect();
        self.cycles.bodies.push(body);
        self.cycles.outer.push(outer);
        self.cycles.disjuncts.push(disjuncts);
        self.cycles.inner.push(inner) as u32
    }

    fn push_conjunction(&mut self, Support { atom, body, rule, .. }: Support, disjuncts: &[Atom]) -> u32 {
        let literals = self.normal.bodies[body as usize].iter();
        let inner: Vec<_> = literals.filter_map(|&literal| Some((self.inner(literal, atom)?, 1))).collect();
        let (lit, inner_bound) = (self.lits.bodies[body as usize], inner.len() as i64);
        let rule = self.own_rule(rule);
        self.push_body(
            CyclicBody { lit, inner_bound, is_weighted: false, rule },
            inner,
            Vec::new(),
            disjuncts,
        )
    }

    fn push_weight_body(&mut self, body: &WeightBody) -> u32 {
        let (mut inner, mut outer) = (Vec::new(), Vec::new());
        for &(literal, weight) in &self.normal.terms[body.terms] {
            match self.inner(literal, body.atom) {
                Some(atom) => inner.push((atom, weight)),
                None => outer.push((self.lits.of(literal), weight)),
            }
        }
        let inner_bound = body.bound - outer.iter().map(|&(_, weight)| weight).sum::<i64>();
        let (lit, rule) = (self.lits.of(body.atom.positive()), self.own_rule(body.rule));
        self.push_body(CyclicBody { lit, inner_bound, is_weighted: true, rule }, inner, outer, &[])
    }
}

impl Cycles {
    /// The cycles among the atoms in `founded`. `normal` was made from `program`, and may have more atoms and rules.
    pub(crate) fn new(normal: &Normal, lits: &Lits, founded: Range<usize>, program: &Program) -> Self {
        let (own, own_rules) = (program.atoms().len(), program.rules().len());
        if founded.is_empty() {
            return Self::default();
        }
        let unshifted = normal.head_cycles.iter().flat_map(|cycle| {
            let support = |&atom| Support { atom, body: cycle.body, is_choice: true, rule: cycle.rule };
            cycle.atoms.iter().map(support)
        });
        let replaced: FxHashSet<_> = unshifted.clone().map(|support| (support.rule, support.atom)).collect();
        let is_live = |support: &Support| {
            lits.bodies[support.body as usize] != Lit::FALSE && founded.contains(&support.atom.index())
        };
        let plain = normal
            .supports
            .iter()
            .copied()
            .filter(|support| !replaced.contains(&(support.rule, support.atom)));
        let components = normal.components(&normal.bodies, plain.clone().chain(unshifted).filter(is_live));

        let (mut cycles, mut numbers) = (Self::default(), vec![NONE; normal.atoms]);
        for atom in (0..normal.atoms).filter(|&atom| components.is_cyclic(components.of(atom))) {
            numbers[atom] = cycles.atoms.len() as u32;
            cycles
                .atoms
                .push(CyclicAtom { atom: (atom < own).then(|| Atom::new(atom)), lit: lits.atoms[atom] });
        }
        let mut builder = Builder { normal, lits, components, own_rules, numbers, cycles };

        // A body is entered at most twice: for the heads in its own component, and for all others.
        let mut entered = vec![[NONE; 2]; normal.bodies.len()];
        let mut pairs = Vec::new();
        for support in plain.filter(is_live) {
            let Some(atom) = builder.number(support.atom) else { continue };
            let [of_body, of_atom] = [normal.atoms + support.body as usize, support.atom.index()];
            let is_inside = builder.components.of(of_body) == builder.components.of(of_atom);
            let body = &mut entered[support.body as usize][usize::from(is_inside)];
            if *body == NONE {
                *body = builder.push_conjunction(support, &[]);
            }
            pairs.push((atom, *body));
        }
        // Dead bodies may have split the component of a head cycle since `normal` found it.
        let mut with_head_cycle = Vec::new();
        for cycle in normal.head_cycles.iter().filter(|cycle| lits.bodies[cycle.body as usize] != Lit::FALSE)
        {
            let place =
                |&atom: &Atom| Some((builder.components.of(atom.index()), builder.number(atom)?, atom));
            let mut heads: Vec<_> = cycle.atoms.iter().filter_map(place).collect();
            heads.sort_unstable();
            for same in heads.chunk_by(|a, b| a.0 == b.0) {
                let support =
                    Support { atom: same[0].2, body: cycle.body, is_choice: true, rule: cycle.rule };
                let body = builder.push_conjunction(support, &cycle.atoms);
                pairs.extend(same.iter().map(|head| (head.1, body)));
                with_head_cycle.push(same[0].0);
            }
        }
        for body in &normal.weights {
            pairs.extend(builder.number(body.atom).map(|atom| (atom, builder.push_weight_body(body))));
        }

        let Builder { components, numbers, mut cycles, .. } = builder;
        with_head_cycle.sort_unstable();
        with_head_cycle.dedup();
        let number = |&node: &u32| numbers.get(node as usize).copied();
        for members in components.cyclic() {
            cycles.components.push(members.iter().map_while(number));
        }
        for component in with_head_cycle {
            cycles.head_cycles.push(components.members()[component].iter().map_while(number));
        }
        pairs.sort_unstable();
        pairs.dedup();
        cycles.supports =
            Rows::group(cycles.atoms.len(), pairs.iter().map(|&(atom, body)| (atom as usize, body)));
        cycles.heads =
            Rows::group(cycles.bodies.len(), pairs.iter().map(|&(atom, body)| (body as usize, atom)));
        let uses = cycles.inner.iter().zip(0..).flat_map(|(inner, body)| {
            inner.iter().map(move |&(atom, weight)| (atom as usize, (body, weight)))
        });
        cycles.uses = Rows::group(cycles.atoms.len(), uses);
        cycles
    }

    /// Whether there is no cycle, so that supported and stable models are the same.
    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }

    /// Replaces each literal of the clauses by what `rename` gives for it.
    pub fn rename(&mut self, mut rename: impl FnMut(Lit) -> Lit) {
        self.atoms.iter_mut().for_each(|atom| atom.lit = rename(atom.lit));
        self.bodies.iter_mut().for_each(|body| body.lit = rename(body.lit));
        for terms in std::mem::take(&mut self.outer).iter() {
            self.outer.push(terms.iter().map(|&(lit, weight)| (rename(lit), weight)));
        }
        for disjuncts in std::mem::take(&mut self.disjuncts).iter() {
            self.disjuncts.push(disjuncts.iter().map(|&of| Disjunct { lit: rename(of.lit), ..of }));
        }
    }

    /// Says that `whole` is a weight body with `inner` in the places of its inner atoms. Those terms come first.
    pub(crate) fn weight_constraint(
        &self,
        body: u32,
        whole: Lit,
        inner: impl IntoIterator<Item = Lit>,
    ) -> Constraint {
        let (body, outer) = (body as usize, &self.outer[body as usize]);
        let inner = inner.into_iter().zip(&self.inner[body]).map(|(lit, term)| (lit, term.1));
        let terms = inner.chain(outer.iter().copied()).map(|(lit, weight)| (lit, weight.into())).collect();
        let bound = self.bodies[body].inner_bound + outer.iter().map(|term| term.1).sum::<i64>();
        Constraint { whole, bound: bound.into(), terms }
    }

    /// Adds "if one of `atoms` is true, so is one of `supports`", in linear size.
    pub fn add_loop_formula(&self, atoms: &[u32], supports: &[Lit], cnf: &mut Cnf) {
        let mut lits: Vec<Lit> = atoms.iter().map(|&atom| self.atoms[atom as usize].lit).collect();
        lits.sort_unstable();
        lits.dedup();
        if lits.first() == Some(&Lit::TRUE) {
            lits.truncate(1);
        }
        if lits.len() == 1 || supports.len() <= 2 {
            return lits.into_iter().for_each(|atom| cnf.add(supports.iter().copied().chain([!atom])));
        }
        let is_supported = cnf.fresh();
        cnf.add(supports.iter().copied().chain([!is_supported]));
        lits.into_iter().for_each(|atom| cnf.add([!atom, is_supported]));
    }
}
