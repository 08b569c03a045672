//! A program without decided atoms and without disjunction, in which equal bodies are one.
//!
//! A weight body becomes an atom of its own, so that all other bodies are conjunctions. Shifting keeps the supported
//! models always, and the stable models if there is no head cycle, which `cycles` checks.

use loopsat_program::{Atom, Body, HeadKind, Literal, Program, RowSet, Rows, Rule};
use rustc_hash::FxHashMap;

use crate::simplify::Decided;

/// Shifting a head of `n` atoms takes `n²` literals. Longer heads than this get a linear translation.
const LONGEST_SHIFT: usize = 8;

/// A body that can derive an atom.
#[derive(Clone, Copy)]
pub struct Support {
    pub atom: Atom,
    pub body: u32,
    pub is_choice: bool,
    /// The number of the rule in the program.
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
    /// The rules that were shifted, and the heads that they had.
    pub shifted: Vec<u32>,
    pub shifted_heads: Rows<Atom>,
}

#[derive(Default)]
struct Builder {
    normal: Normal,
    bodies: RowSet<Literal>,
    terms: RowSet<(Literal, i64)>,
    weight_atoms: FxHashMap<(usize, i64), Atom>,
    /// Of the rule in hand.
    rule: u32,
    head: Vec<Atom>,
    body: Vec<Literal>,
}

impl Normal {
    pub fn new(program: &Program, decided: &Decided) -> Self {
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
        Normal { bodies: builder.bodies.into_rows(), terms: builder.terms.into_rows(), ..builder.normal }
    }
}

impl Builder {
    /// False if the rule says nothing, whatever its body.
    fn take_head(&mut self, rule: Rule, decided: &Decided) -> bool {
        self.head.clear();
        self.head.extend(rule.head.iter().filter(|atom| decided.of(atom.positive()).is_none()));
        // A false atom has no rule left, and a true one satisfies a disjunction.
        let is_idle = match rule.kind {
            HeadKind::Choice => self.head.is_empty(),
            HeadKind::Disjunction => self.head.len() < rule.head.len(),
        };
        self.head.sort_unstable();
        self.head.dedup();
        !is_idle
    }

    /// False if the body cannot hold.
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
        self.normal.shifted.push(self.rule);
        self.normal.shifted_heads.push(head.iter().copied());
        let body = self.body.clone();
        if head.len() > LONGEST_SHIFT {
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
