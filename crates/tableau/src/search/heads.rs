//! The rules between heads and bodies. In a program that is not normal, the paper calls them I↑, I↓, N↑ and N↓.

use super::branch::{Branch, Step};
use super::log::Justification;
use super::support::{Inside, Set, supports};
use crate::rule::Rule;
use crate::theory::{Kind, Signed, Var};

fn along(rule: u32, premise: Signed) -> Justification {
    Justification { program_rule: Some(rule), ..Justification::from([premise]) }
}

fn fta(branch: &mut Branch, body: Signed) -> Step {
    let theory = branch.theory;
    let rules = theory.with_body(body.var());
    branch.work += rules.len() as u64;
    rules
        .iter()
        .try_for_each(|&rule| branch.deduce(theory.clause(rule).head, Rule::Fta, |_| along(rule, body)))
}

fn bfa(branch: &mut Branch, entry: Signed) -> Step {
    let theory = branch.theory;
    let rules = theory.with_head(entry.var());
    branch.work += rules.len() as u64;
    let mut failed = rules.iter().filter(|&&rule| theory.clause(rule).head == !entry);
    failed.try_for_each(|&rule| {
        branch.deduce(theory.clause(rule).body.is(false), Rule::Bfa, |_| along(rule, entry))
    })
}

/// Follows a new entry from a body to its heads, or from a head to its bodies.
pub fn along_rules(branch: &mut Branch, entry: Signed) -> Step {
    match branch.theory.kind(entry.var()) {
        Kind::Body if entry.is_true() && branch.rules.has(Rule::Fta) => fta(branch, entry),
        _ if branch.rules.has(Rule::Bfa) => bfa(branch, entry),
        _ => Ok(()),
    }
}

fn ffa(branch: &mut Branch, atom: Var) -> Step {
    Set::Alone(atom).negate(branch, Rule::Ffa, atom)
}

fn bta(branch: &mut Branch, atom: Var, only: Option<u32>) -> Step {
    let theory = branch.theory;
    match only {
        Some(rule) => Set::Alone(atom).justify(branch, Rule::Bta, atom, rule),
        // All bodies are false, so BTA's premises hold for every body. Only a calculus without FFA gets here.
        None if theory.is_normal() => {
            let mut rules = theory.deriving(atom).iter().copied().chain(0..theory.clauses().len() as u32);
            rules.try_for_each(|rule| Set::Alone(atom).justify(branch, Rule::Bta, atom, rule))
        }
        None => Ok(()),
    }
}

/// Up to `wanted` rules that support `atom`. The search for each goes on from its last result, so that losing an atom's
/// rules one by one takes linear time.
fn supporting(branch: &mut Branch, atom: Var, wanted: usize) -> [Option<u32>; 2] {
    let (rules, mut found) = (branch.theory.deriving(atom), [None; 2]);
    let own = Inside { holding: branch.holds(atom.is(true)).into(), ..Inside::default() };
    for watch in 0..wanted {
        let start = branch.last_supports[atom.index()][watch];
        let place = (start..rules.len()).chain(0..start).find(|&place| {
            branch.work += 1;
            found[0] != Some(rules[place]) && supports(branch, rules[place], own, |_| Inside::default())
        });
        let Some(place) = place else { break };
        (branch.last_supports[atom.index()][watch], found[watch]) = (place, Some(rules[place]));
    }
    found
}

/// Applies what follows if at most one rule supports `atom`.
pub fn for_support(branch: &mut Branch, atom: Var) -> Step {
    if branch.is_false(atom) {
        return Ok(());
    }
    let rules = branch.rules;
    let needs_one = rules.has(Rule::Bta) && branch.holds(atom.is(true));
    match supporting(branch, atom, 1 + usize::from(needs_one)) {
        [None, _] if rules.has(Rule::Ffa) => ffa(branch, atom),
        [None, _] if rules.has(Rule::Wfn) => Set::Of(&[atom]).negate(branch, Rule::Wfn, atom),
        [only, None] if needs_one => bta(branch, atom, only),
        _ => Ok(()),
    }
}
