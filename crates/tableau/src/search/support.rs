//! When a rule supports a set of atoms, and the steps that follow if none does or only one.
//!
//! A rule for an atom of the set supports it, unless
//!
//! - its body is false, or
//! - its body needs the set: it has one of the atoms, or a cardinality constraint that cannot reach its lower bound
//!   without them, or
//! - its head has enough true literals outside the set: one for a disjunction, and as many as the upper bound for a choice.
//!
//! For FFA and BTA the set is one atom, and a body may need it.

use super::branch::{Branch, Step};
use super::log::Justification;
use crate::rule::Rule;
use crate::theory::{Clause, Kind, Signed, Theory, Var};

/// How many atoms of the set are among the literals of a variable.
#[derive(Clone, Copy, Default)]
pub struct Inside {
    pub all: u32,
    pub holding: u32,
    pub not_failing: u32,
}

/// The number of true literals at which a head can support no further atom. It is `None` for a plain atom.
pub fn capacity(theory: &Theory, head: Var) -> Option<i64> {
    match theory.kind(head) {
        Kind::Cardinality(_, upper) => Some(upper),
        Kind::Disjunction => Some(1),
        _ => None,
    }
}

/// Whether two rules count as one support. In a normal program those with one body do.
pub fn is_same_support(theory: &Theory, rule: u32, other: u32) -> bool {
    other == rule || theory.is_normal() && theory.clause(other).body == theory.clause(rule).body
}

fn not_failing(branch: &Branch, var: Var) -> i64 {
    branch.theory.literals(var).len() as i64 - i64::from(branch.literal_counts(var).failing)
}

/// Whether a rule for an atom of some set supports it, given the counts of the set's atoms in its head and body.
#[inline]
pub fn supports(branch: &Branch, rule: u32, in_head: Inside, inside: impl Fn(Var) -> Inside) -> bool {
    let (theory, Clause { head, body }) = (branch.theory, branch.theory.clause(rule));
    let is_reached = |(var, lower)| not_failing(branch, var) - i64::from(inside(var).not_failing) >= lower;
    let has_room =
        |capacity| i64::from(branch.literal_counts(head.var()).holding - in_head.holding) < capacity;
    !branch.is_false(body)
        && inside(body).all == 0
        && capacity(theory, head.var()).is_none_or(has_room)
        && theory.cardinalities(body).all(is_reached)
}

/// The set of a step.
#[derive(Clone, Copy)]
pub enum Set<'a> {
    /// For FFA and BTA.
    Alone(Var),
    /// For the other rules, in ascending order.
    Of(&'a [Var]),
}

impl Set<'_> {
    /// The paper's S and S': the atoms to be supported, and those that a supporting body must not need.
    fn sides(&self) -> [&[Var]; 2] {
        match self {
            Set::Alone(atom) => [std::slice::from_ref(atom), &[]],
            Set::Of(atoms) => [atoms, atoms],
        }
    }

    /// For a rule that does not support the set, adds the entries that show this to `premises`.
    fn block(&self, branch: &Branch, Clause { head, body }: Clause, premises: &mut Vec<Signed>) {
        let (theory, [atoms, missing]) = (branch.theory, self.sides());
        if theory.positive_atoms(body).any(|atom| missing.binary_search(&atom).is_ok()) {
            return;
        }
        let some = |entries: Vec<Signed>, needed: i64| {
            let mut entries = Vec::from_iter(entries.into_iter().filter(|&entry| branch.holds(entry)));
            (entries.len() as i64 >= needed)
                .then(|| entries.drain(..needed.max(0) as usize).collect::<Vec<_>>())
        };
        let by_head = || some(outside(theory, head.var(), atoms).collect(), capacity(theory, head.var())?);
        let by_bound = theory.cardinalities(body).filter_map(|(var, lower)| {
            let failures = Vec::from_iter(outside(theory, var, missing).map(|literal| !literal));
            let needed = failures.len() as i64 - lower + 1;
            some(failures, needed)
        });
        let by_body = branch.is_false(body).then(|| vec![body.is(false)]);
        premises.extend(
            by_body.or_else(by_head).into_iter().chain(by_bound).min_by_key(Vec::len).unwrap_or_default(),
        );
    }

    /// Why no rule supports the set, but for those that are `excepted`.
    fn why(&self, branch: &Branch, is_excepted: impl Fn(u32) -> bool) -> Justification {
        let [atoms, missing] = self.sides();
        let mut why = Justification { set: missing.to_vec(), ..Justification::default() };
        for rule in branch.theory.deriving_any(atoms).into_iter().filter(|&rule| !is_excepted(rule)) {
            self.block(branch, branch.theory.clause(rule), &mut why.premises);
        }
        why
    }

    /// Makes an atom of the set false, because no rule supports the set.
    pub fn negate(&self, branch: &mut Branch, by: Rule, atom: Var) -> Step {
        branch.deduce(atom.is(false), by, |branch| self.why(branch, |_| false))
    }

    /// The further entries that a rule needs in order to support the set, in groups with the premises that force them.
    fn required_entries(
        &self,
        branch: &Branch,
        Clause { head, body }: Clause,
    ) -> Vec<(Vec<Signed>, Vec<Signed>)> {
        let (theory, [atoms, missing]) = (branch.theory, self.sides());
        let (mut required_entries, literal_counts) = (Vec::new(), branch.literal_counts(head.var()));
        // For a single atom the counters suffice, which avoids a pass over a long choice or constraint.
        let is_alone = matches!(self, Set::Alone(_));
        let is_settled = |var| i64::from(branch.literal_counts(var).holding) == not_failing(branch, var);
        if let Some(capacity) = capacity(theory, head.var())
            && !(is_alone && (i64::from(literal_counts.holding) != capacity || is_settled(head.var())))
        {
            let (holding, others): (Vec<_>, Vec<_>) =
                outside(theory, head.var(), atoms).partition(|&literal| branch.holds(literal));
            if holding.len() as i64 == capacity - 1 {
                required_entries.push((others.into_iter().map(|literal| !literal).collect(), holding));
            }
        }
        for (var, lower) in theory.cardinalities(body) {
            if !(is_alone && (not_failing(branch, var) != lower || is_settled(var))) {
                let (failing, others): (Vec<_>, Vec<_>) =
                    outside(theory, var, missing).partition(|&literal| branch.holds(!literal));
                if others.len() as i64 == lower {
                    required_entries.push((others, failing.into_iter().map(|literal| !literal).collect()));
                }
            }
        }
        required_entries
    }

    /// Makes a rule support the set, which has the true `atom` and no other support.
    pub fn justify(&self, branch: &mut Branch, by: Rule, atom: Var, rule: u32) -> Step {
        let (theory, clause) = (branch.theory, branch.theory.clause(rule));
        let is_excepted = |other| is_same_support(theory, rule, other);
        let (required_entries, mut base) = (self.required_entries(branch, clause), None);
        let mut deduce = |entry, further: &[Signed]| {
            branch.deduce(entry, by, |branch| {
                let mut why = base.get_or_insert_with(|| self.why(branch, is_excepted)).clone();
                why.premises.extend(further.iter().copied().chain([atom.is(true)]));
                Justification { program_rule: (!theory.is_normal()).then_some(rule), ..why }
            })
        };
        deduce(clause.body.is(true), &[])?;
        required_entries
            .iter()
            .try_for_each(|(entries, further)| entries.iter().try_for_each(|&entry| deduce(entry, further)))
    }
}

/// The literals of `var` that are none of the sorted `atoms`.
fn outside(theory: &Theory, var: Var, atoms: &[Var]) -> impl Iterator<Item = Signed> {
    let is_outside = |literal: &Signed| !literal.is_true() || atoms.binary_search(&literal.var()).is_err();
    theory.literals(var).iter().copied().filter(is_outside)
}
