//! The rules between a body, a cardinality constraint or a disjunction and its literals.
//!
//! Each rule requires that a certain number of the n literals hold and a certain number fail. A forward rule then assigns
//! the compound variable. A backward rule starts from the value of that variable, and assigns the remaining literals.

use super::branch::{Branch, Step};
use super::log::Justification;
use crate::rule::Rule;
use crate::theory::{Kind, Signed, Var};

struct Compound<'b, 't> {
    branch: &'b mut Branch<'t>,
    var: Var,
    n: i64,
}

/// How many literals must hold, and how many fail.
#[derive(Clone, Copy)]
struct Given(i64, i64);

impl Compound<'_, '_> {
    fn ftb(&mut self) -> Step {
        self.forward(Rule::Ftb, Given(self.n, 0), true)
    }

    fn bfb(&mut self) -> Step {
        self.backward(Rule::Bfb, false, Given(self.n - 1, 0), false)
    }

    fn ffb(&mut self) -> Step {
        self.forward(Rule::Ffb, Given(0, 1), false)
    }

    fn btb(&mut self) -> Step {
        self.backward(Rule::Btb, true, Given(0, 0), true)
    }

    fn true_bounds(&mut self, lower: i64, upper: i64) -> Step {
        self.forward(Rule::TrueBounds, Given(lower, self.n - upper), true)
    }

    fn falsify_lower_bound(&mut self, lower: i64, upper: i64) -> Step {
        self.backward(Rule::FalsifyLower, false, Given(lower - 1, self.n - upper), false)
    }

    fn falsify_upper_bound(&mut self, lower: i64, upper: i64) -> Step {
        self.backward(Rule::FalsifyUpper, false, Given(lower, self.n - upper - 1), true)
    }

    fn false_lower_bound(&mut self, lower: i64) -> Step {
        self.forward(Rule::FalseLower, Given(0, self.n - lower + 1), false)
    }

    fn justify_lower_bound(&mut self, lower: i64) -> Step {
        self.backward(Rule::JustifyLower, true, Given(0, self.n - lower), true)
    }

    fn false_upper_bound(&mut self, upper: i64) -> Step {
        self.forward(Rule::FalseUpper, Given(upper + 1, 0), false)
    }

    fn justify_upper_bound(&mut self, upper: i64) -> Step {
        self.backward(Rule::JustifyUpper, true, Given(upper, 0), false)
    }

    fn true_disjunction(&mut self) -> Step {
        self.forward(Rule::TrueDisjunction, Given(1, 0), true)
    }

    fn falsify_disjunction(&mut self) -> Step {
        self.backward(Rule::FalsifyDisjunction, false, Given(0, 0), false)
    }

    fn false_disjunction(&mut self) -> Step {
        self.forward(Rule::FalseDisjunction, Given(0, self.n), false)
    }

    fn justify_disjunction(&mut self) -> Step {
        self.backward(Rule::JustifyDisjunction, true, Given(0, self.n - 1), true)
    }

    fn applies(&self, rule: Rule, Given(holding, failing): Given) -> bool {
        let literal_counts = self.branch.literal_counts(self.var);
        self.branch.rules.has(rule)
            && (0..=literal_counts.holding.into()).contains(&holding)
            && (0..=literal_counts.failing.into()).contains(&failing)
    }

    fn forward(&mut self, rule: Rule, given: Given, value: bool) -> Step {
        let var = self.var;
        match self.applies(rule, given) {
            true => self
                .branch
                .deduce(var.is(value), rule, |branch| Justification::from(split(branch, var, given).0)),
            false => Ok(()),
        }
    }

    /// If the compound has `value`, makes the literals that are not `given` hold (if `hold`) or fail (if not).
    fn backward(&mut self, rule: Rule, value: bool, given: Given, hold: bool) -> Step {
        let (compound, literal_counts) = (self.var.is(value), self.branch.literal_counts(self.var));
        let settled = if hold {
            i64::from(literal_counts.holding) + given.1
        } else {
            i64::from(literal_counts.failing) + given.0
        };
        if settled == self.n || !self.branch.holds(compound) || !self.applies(rule, given) {
            return Ok(());
        }
        self.branch.work += self.n as u64;
        let (premises, others) = split(self.branch, self.var, given);
        let why = |_: &Branch| Justification::from(premises.iter().copied().chain([compound]));
        others
            .into_iter()
            .try_for_each(|other| self.branch.deduce(if hold { other } else { !other }, rule, why))
    }
}

/// The entries that make the first literals of `var` hold and fail as `given`, and the other literals.
fn split(branch: &Branch, var: Var, Given(mut holding, mut failing): Given) -> (Vec<Signed>, Vec<Signed>) {
    let (mut premises, mut others) = (Vec::new(), Vec::new());
    for &literal in branch.theory.literals(var) {
        if holding > 0 && branch.holds(literal) {
            holding -= 1;
            premises.push(literal);
        } else if failing > 0 && branch.holds(!literal) {
            failing -= 1;
            premises.push(!literal);
        } else {
            others.push(literal);
        }
    }
    (premises, others)
}

/// Tries each rule for `var`.
pub fn apply(branch: &mut Branch, var: Var) -> Step {
    let (kind, n) = (branch.theory.kind(var), branch.theory.literals(var).len() as i64);
    let mut compound = Compound { branch, var, n };
    match kind {
        Kind::Atom | Kind::False => Ok(()),
        Kind::Body => {
            compound.ftb()?;
            compound.ffb()?;
            compound.btb()?;
            compound.bfb()
        }
        Kind::Cardinality(lower, upper) => {
            compound.true_bounds(lower, upper)?;
            compound.false_lower_bound(lower)?;
            compound.false_upper_bound(upper)?;
            compound.justify_lower_bound(lower)?;
            compound.justify_upper_bound(upper)?;
            compound.falsify_lower_bound(lower, upper)?;
            compound.falsify_upper_bound(lower, upper)
        }
        Kind::Disjunction => {
            compound.true_disjunction()?;
            compound.false_disjunction()?;
            compound.falsify_disjunction()?;
            compound.justify_disjunction()
        }
    }
}
