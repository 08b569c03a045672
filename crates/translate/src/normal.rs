//! A program without decided atoms and without disjunction, in which equal bodies are one.
//!
//! A weight body becomes an atom of its own, so that all other bodies are conjunctions. Shifting keeps the supported
//! models always, and the stable models if there is no head cycle. Atoms of one head that lie in one component may
//! derive each other, so for the search for unfounded sets their rule is shifted only past the rest of the head.

use loopsat_program::{Atom, Body, Components, HeadKind, Literal, Program, RowSet, Rows, Rule};
use loopsat_sat::tuning;
use rustc_hash::FxHashMap;

use crate::simplify::Decided;

/// A body that can derive an atom.
#[derive(Clone, Copy)]
pub struct Support {
    pub atom: Atom,
    pub body: u32,
    pub is_choice: bool,
    /// The number of the rule in the program.
    pub rule: u32,
}

/// The atoms of one disjunctive head that lie in one component, if they are several.
pub struct HeadCycle {
    pub atoms: Vec<Atom>,
    /// The body of the rule, and no other head atom.
    pub body: u32,
    pub rule: u32,
}

/// An atom that is defined by a weight body alone. The body can hold and can fail.
pub struct WeightBody {
    pub atom: Atom,
    pub bound: i64,
    /// The row of [`Normal::terms`].
    pub terms: usize,
    pub rule: u32,
}

#[derive(Default)]
pub struct Normal {
    /// The program's atoms, then those of weight bodies.
    pub atoms: usize,
    pub facts: Vec<Atom>,
    pub bodies: Rows<Literal>,
    pub supports: Vec<Support>,
    pub constraints: Rows<Literal>,
    pub weights: Vec<WeightBody>,
    pub terms: Rows<(Literal, i64)>,
    /// In the order of their rules, with the atoms of each in ascending order.
    pub head_cycles: Vec<HeadCycle>,
}

#[derive(Default)]
struct Builder {
    normal: Normal,
    bodies: RowSet<Literal>,
    terms: RowSet<(Literal, i64)>,
    weight_atoms: FxHashMap<(usize, i64), Atom>,
    /// The number, the head and the body of each rule that was shifted.
    shifted: Vec<(u32, Vec<Atom>, Vec<Literal>)>,
    /// The number, the head and the body of the current rule.
    rule: u32,
    head: Vec<Atom>,
    body: Vec<Literal>,
}

impl Normal {
    /// The `free` atoms get a choice rule, whose number follows those of the program.
    pub fn new(program: &Program, free: &[Atom], decided: &Decided, finds_head_cycles: bool) -> Self {
        let mut builder = Builder::default();
        builder.normal.atoms = program.atoms().len();
        builder.normal.facts =
            program.atoms().filter(|atom| decided.of(atom.positive()) == Some(true)).collect();
        for (rule, number) in program.rules().zip(0..) {
            builder.rule = number;
            if builder.take_head(rule, decided) && builder.take_body(rule.body, decided) {
                builder.add(rule.kind);
            }
        }
        builder.rule = program.rules().len() as u32;
        builder.body.clear();
        builder.head.clear();
        builder.head.extend(free.iter().filter(|atom| decided.of(atom.positive()).is_none()));
        if !builder.head.is_empty() {
            builder.add(HeadKind::Choice);
        }
        let mut normal = Normal { terms: builder.terms.into_rows(), ..builder.normal };
        if finds_head_cycles && !builder.shifted.is_empty() {
            let components = normal.components(builder.bodies.rows(), normal.supports.iter().copied());
            normal.head_cycles = head_cycles(builder.shifted, &components, &mut builder.bodies);
        }
        Normal { bodies: builder.bodies.into_rows(), ..normal }
    }

    /// The components of the positive dependency graph of `supports`. Its nodes are the atoms and then the bodies.
    pub fn components(
        &self,
        bodies: &Rows<Literal>,
        supports: impl Iterator<Item = Support> + Clone,
    ) -> Components {
        let body_node = |body: usize| (self.atoms + body) as u32;
        let positive = |literal: &Literal| literal.is_positive().then(|| literal.atom().index() as u32);
        let to_bodies =
            supports.map(|support| (support.atom.index() as u32, body_node(support.body as usize)));
        let to_atoms = bodies.iter().enumerate().flat_map(|(body, literals)| {
            literals.iter().filter_map(positive).map(move |atom| (body_node(body), atom))
        });
        let to_terms = self.weights.iter().flat_map(|body| {
            self.terms[body.terms]
                .iter()
                .filter_map(|(literal, _)| Some((body.atom.index() as u32, positive(literal)?)))
        });
        Components::new(self.atoms + bodies.len(), to_bodies.chain(to_atoms).chain(to_terms))
    }
}

fn head_cycles(
    shifted: Vec<(u32, Vec<Atom>, Vec<Literal>)>,
    components: &Components,
    bodies: &mut RowSet<Literal>,
) -> Vec<HeadCycle> {
    let component = |atom: &Atom| components.of(atom.index());
    let mut found = Vec::new();
    for (rule, mut head, body) in shifted {
        head.sort_by_key(component);
        for atoms in head.chunk_by(|a, b| component(a) == component(b)).filter(|atoms| atoms.len() > 1) {
            let others = head.iter().filter(|other| component(other) != component(&atoms[0]));
            let mut body: Vec<_> = others.map(|other| other.negative()).chain(body.iter().copied()).collect();
            body.sort_unstable();
            body.dedup();
            found.push(HeadCycle { atoms: atoms.to_vec(), body: bodies.insert(&body).0 as u32, rule });
        }
    }
    found
}

impl Builder {
    /// Reads the undecided head atoms. Returns false if the rule is satisfied whatever its body.
    fn take_head(&mut self, rule: Rule, decided: &Decided) -> bool {
        self.head.clear();
        self.head.extend(rule.head.iter().filter(|atom| decided.of(atom.positive()).is_none()));
        // A false atom has no rule left, and a true one satisfies a disjunction.
        let is_satisfied = match rule.kind {
            HeadKind::Choice => self.head.is_empty(),
            HeadKind::Disjunction => self.head.len() < rule.head.len(),
        };
        self.head.sort_unstable();
        self.head.dedup();
        !is_satisfied
    }

    /// Reads the undecided body literals. Returns false if the body cannot hold.
    fn take_body(&mut self, body: Body, decided: &Decided) -> bool {
        self.body.clear();
        let Body::Weight { mut bound, literals, weights } = body else {
            self.body.extend(body.literals().iter().filter(|&&literal| decided.of(literal).is_none()));
            return body.literals().iter().all(|&literal| decided.of(literal) != Some(false));
        };
        let mut terms = Vec::new();
        for (&literal, &weight) in literals.iter().zip(weights) {
            match decided.of(literal) {
                None => terms.push((literal, weight)),
                Some(true) => bound = bound.saturating_sub(weight),
                Some(false) => {}
            }
        }
        let can_hold = terms.iter().map(|&(_, weight)| weight).sum::<i64>() >= bound;
        if can_hold && bound > 0 {
            let atom = self.weight_atom(bound, terms);
            self.body.push(atom.positive());
        }
        can_hold
    }

    fn weight_atom(&mut self, bound: i64, mut terms: Vec<(Literal, i64)>) -> Atom {
        terms.sort_unstable();
        let (terms, _) = self.terms.insert(&terms);
        *self.weight_atoms.entry((terms, bound)).or_insert_with(|| {
            let atom = Atom::new(self.normal.atoms);
            self.normal.atoms += 1;
            self.normal.weights.push(WeightBody { atom, bound, terms, rule: self.rule });
            atom
        })
    }

    fn add(&mut self, kind: HeadKind) {
        let head = std::mem::take(&mut self.head);
        match (kind, head.len()) {
            (HeadKind::Choice, _) => self.support(&head, true),
            (HeadKind::Disjunction, 0) => _ = self.normal.constraints.push(self.body.iter().copied()),
            (HeadKind::Disjunction, 1) => self.support(&head, false),
            (HeadKind::Disjunction, _) => self.shift(&head),
        }
        self.head = head;
    }

    fn shift(&mut self, head: &[Atom]) {
        let body = self.body.clone();
        self.shifted.push((self.rule, head.to_vec(), body.clone()));
        if head.len() > tuning::MAX_SHIFTED_HEAD {
            // One head atom must be true, and a true one is supported unless there are two.
            self.normal.constraints.push(body.into_iter().chain(head.iter().map(|atom| atom.negative())));
            let two = self.weight_atom(2, head.iter().map(|atom| (atom.positive(), 1)).collect());
            self.body.push(two.negative());
            return self.support(head, true);
        }
        for &atom in head {
            self.body.clone_from(&body);
            self.body.extend(head.iter().filter(|&&other| other != atom).map(|other| other.negative()));
            self.support(&[atom], false);
        }
    }

    fn support(&mut self, atoms: &[Atom], is_choice: bool) {
        self.body.sort_unstable();
        self.body.dedup();
        let (body, rule) = (self.bodies.insert(&self.body).0 as u32, self.rule);
        self.normal.supports.extend(atoms.iter().map(|&atom| Support { atom, body, is_choice, rule }));
    }
}
