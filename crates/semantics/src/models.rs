//! The definitions of classical, supported and stable models, written plainly.
//!
//! This is what every fast algorithm is tested against, so it makes no attempt at speed.

use std::collections::{BTreeMap, BTreeSet};

use loopsat_program::{Atom, Body, HeadKind, Literal, Program, Rule};

/// The atoms that are true.
pub type Interpretation = BTreeSet<Atom>;

/// Whether `body` holds when its positive literals are read in `here` and its negative ones in `there`.
pub(crate) fn holds_in(body: Body, here: &Interpretation, there: &Interpretation) -> bool {
    let holds = |literal: &Literal| match literal.is_positive() {
        true => here.contains(&literal.atom()),
        false => !there.contains(&literal.atom()),
    };
    match body {
        Body::Conjunction(literals) => literals.iter().all(holds),
        Body::Weight { bound, literals, weights } => {
            literals
                .iter()
                .zip(weights)
                .filter(|(literal, _)| holds(literal))
                .map(|(_, weight)| weight)
                .sum::<i64>()
                >= bound
        }
    }
}

/// Whether `body` holds in `set`.
pub fn holds(body: Body, set: &Interpretation) -> bool {
    holds_in(body, set, set)
}

/// Whether the edges whose conditions hold in `set` have no cycle.
pub fn is_acyclic(program: &Program, set: &Interpretation) -> bool {
    let mut edges = program.edges.clone();
    edges.retain(|edge| holds(Body::Conjunction(edge.condition.as_slice()), set));
    loop {
        let (before, entered): (_, BTreeSet<u32>) = (edges.len(), edges.iter().map(|edge| edge.to).collect());
        edges.retain(|edge| entered.contains(&edge.from));
        if edges.len() == before {
            return edges.is_empty();
        }
    }
}

/// The costs of `set`, from the highest priority down.
pub fn costs(program: &Program, set: &Interpretation) -> Vec<i64> {
    let mut levels = BTreeMap::new();
    for cost in &program.costs {
        let is_paid = holds(Body::Conjunction(&[cost.literal]), set);
        *levels.entry(cost.priority).or_default() += if is_paid { cost.weight } else { 0 };
    }
    levels.into_values().rev().collect()
}

/// Whether `set` satisfies every rule, and has no cycle of edges. A choice rule is always satisfied.
pub fn is_classical_model(program: &Program, set: &Interpretation) -> bool {
    is_acyclic(program, set)
        && program.rules().all(|rule| {
            rule.kind == HeadKind::Choice
                || !holds(rule.body, set)
                || rule.head.iter().any(|atom| set.contains(atom))
        })
}

/// Whether `rule` supports `atom`: its body holds and, in a disjunction, no other head atom does.
pub fn supports(rule: Rule, atom: Atom, set: &Interpretation) -> bool {
    let is_alone =
        rule.kind == HeadKind::Choice || rule.head.iter().all(|other| *other == atom || !set.contains(other));
    rule.head.contains(&atom) && is_alone && holds(rule.body, set)
}

/// Whether `set` is a classical model in which each atom has a rule that supports it.
pub fn is_supported_model(program: &Program, set: &Interpretation) -> bool {
    is_classical_model(program, set)
        && set.iter().all(|&atom| program.rules().any(|rule| supports(rule, atom, set)))
}

/// A program without negation or choice: the negative literals are fixed at their values in one set, and a choice
/// rule is one normal rule for each of its head atoms in that set.
pub struct Reduct<'a> {
    rules: Vec<(&'a [Atom], Body<'a>)>,
    set: &'a Interpretation,
}

impl<'a> Reduct<'a> {
    /// The reduct of `program` relative to `set`.
    pub fn new(program: &'a Program, set: &'a Interpretation) -> Self {
        let mut rules = Vec::new();
        for rule in program.rules() {
            match rule.kind {
                HeadKind::Disjunction => rules.push((rule.head, rule.body)),
                HeadKind::Choice => {
                    rules.extend(
                        rule.head
                            .chunks(1)
                            .filter(|head| set.contains(&head[0]))
                            .map(|head| (head, rule.body)),
                    );
                }
            }
        }
        Self { rules, set }
    }

    /// Whether `subset` satisfies every rule.
    pub fn has_model(&self, subset: &Interpretation) -> bool {
        let satisfies = |&(head, body): &(&[Atom], Body)| {
            !holds_in(body, subset, self.set) || head.iter().any(|atom| subset.contains(atom))
        };
        self.rules.iter().all(satisfies)
    }

    /// The least set that is closed under the rules that have a head, unless some head is a disjunction.
    pub fn least_model(&self) -> Option<Interpretation> {
        if self.rules.iter().any(|(head, _)| head.len() > 1) {
            return None;
        }
        let mut derived = Interpretation::new();
        loop {
            let applicable = self.rules.iter().filter(|&&(_, body)| holds_in(body, &derived, self.set));
            let next: Interpretation = applicable.flat_map(|&(head, _)| head.iter().copied()).collect();
            if next == derived {
                return Some(derived);
            }
            derived = next;
        }
    }
}

/// Whether `set` is a minimal model of its reduct. Without disjunction, that is the least one.
pub fn is_stable_model(program: &Program, set: &Interpretation) -> bool {
    let reduct = Reduct::new(program, set);
    is_acyclic(program, set)
        && reduct.has_model(set)
        && match reduct.least_model() {
            Some(least) => least == *set,
            None => subsets(set).all(|subset| subset == *set || !reduct.has_model(&subset)),
        }
}

/// Every subset of a set of fewer than 64 atoms.
fn subsets(set: &Interpretation) -> impl Iterator<Item = Interpretation> {
    assert!(set.len() < 64, "too many atoms to try every subset");
    (0..1u64 << set.len()).map(|bits| {
        set.iter().enumerate().filter(|(i, _)| bits >> i & 1 == 1).map(|(_, &atom)| atom).collect()
    })
}

/// The sets of atoms that pass `test`, such as [`is_stable_model`], by trying them all.
pub fn models(program: &Program, test: fn(&Program, &Interpretation) -> bool) -> BTreeSet<Interpretation> {
    subsets(&program.atoms().collect()).filter(|set| test(program, set)).collect()
}
