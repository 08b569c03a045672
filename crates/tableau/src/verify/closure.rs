//! Whether a rule applies to a branch on which each variable has one value. Any such deduction would be a contradiction.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::step::figure;
use super::support::Support;
use crate::rule::Rule::{self, *};
use crate::rule::Rules;
use crate::theory::{Clause, Kind, Signed, Theory, Var};

pub struct Total<'a> {
    pub theory: &'a Theory,
    pub rules: Rules,
    pub holds: &'a dyn Fn(Signed) -> bool,
}

impl Total<'_> {
    fn is_true(&self, var: Var) -> bool {
        (self.holds)(var.is(true))
    }

    /// A variable on which one of `rules` disagrees with the literals.
    fn miscounted(&self, rules: Rules) -> Option<(Rule, Var)> {
        self.theory.vars().filter(|&var| self.theory.kind(var) != Kind::Atom).find_map(|var| {
            let literals = self.theory.literals(var);
            let holding = literals.iter().filter(|&&literal| (self.holds)(literal)).count() as i64;
            let failing = literals.len() as i64 - holding;
            let applies = |&rule: &Rule| {
                figure(rule, var, self.theory).is_some_and(|of| {
                    let (spare_holding, spare_failing) = (holding - of.holding, failing - of.failing);
                    let is_new = match of.other {
                        None => self.is_true(var) != of.value,
                        Some(holds) => {
                            self.is_true(var) == of.value
                                && (if holds { spare_failing } else { spare_holding }) > 0
                        }
                    };
                    spare_holding >= 0 && spare_failing >= 0 && is_new
                })
            };
            rules.iter().find(applies).map(|rule| (rule, var))
        })
    }

    /// The first of some rules that the calculus has. In a normal program the backward rule applies even if
    /// all bodies are false. In other programs it needs a supporting rule.
    fn either(&self, forward: Rule, backward: Rule) -> Option<Rule> {
        let has_false_body = || self.theory.all(Kind::Body).any(|body| !self.is_true(body));
        let is_backward = || self.rules.has(backward) && self.theory.is_normal() && has_false_body();
        self.rules.has(forward).then_some(forward).or_else(|| is_backward().then_some(backward))
    }

    fn unsupported(&self) -> Option<Var> {
        let mut is_supported = vec![false; self.theory.len()];
        let none = FxHashSet::default();
        let support = Support { theory: self.theory, holds: self.holds, set: &none, is_external: false };
        for &Clause { head, body } in self.theory.clauses() {
            // With the empty set, the true atom in question is among the literals that fill the head.
            if support.fires(body) && support.room(head).is_none_or(|room| room >= -1) {
                self.theory.derived(head).for_each(|atom| is_supported[atom.index()] = true);
            }
        }
        self.theory.atoms().find(|&atom| self.is_true(atom) && !is_supported[atom.index()])
    }

    /// Takes from `set` the atoms that no unfounded subset has. Returns the atoms in the head of a rule that still supports
    /// it, of which such a subset lacks at least one.
    fn shrink(&self, set: &mut FxHashSet<Var>) -> Vec<Var> {
        let theory = self.theory;
        let rules = theory.deriving_any(&Vec::from_iter(set.iter().copied()));
        let (mut due, mut is_due) =
            (VecDeque::from(rules.clone()), FxHashSet::from_iter(rules.iter().copied()));
        let members = |set: &FxHashSet<Var>, rule| {
            let (clause, support) =
                (theory.clause(rule), Support { theory, holds: self.holds, set, is_external: true });
            let members = Vec::from_iter(theory.derived(clause.head).filter(|atom| set.contains(atom)));
            if !members.is_empty() && support.has(clause) {
                (members, support.room(clause.head))
            } else {
                (Vec::new(), None)
            }
        };
        while let Some(rule) = due.pop_front() {
            is_due.remove(&rule);
            let (members, room) = members(set, rule);
            let trues = members.iter().filter(|&&atom| self.is_true(atom)).count() as i64;
            // An atom can stay only if taking out the other true ones would fill the head.
            for atom in members
                .into_iter()
                .filter(|&atom| room.is_none_or(|room| trues - i64::from(self.is_true(atom)) <= room))
            {
                set.remove(&atom);
                let owners = theory.owners(atom.is(true)).iter();
                let bodies = owners.flat_map(|owner| theory.owners(owner.is(true)).iter().chain([owner]));
                due.extend(
                    bodies.flat_map(|&body| theory.with_body(body)).filter(|&&rule| is_due.insert(rule)),
                );
            }
        }
        rules
            .into_iter()
            .map(|rule| members(set, rule).0)
            .find(|members| !members.is_empty())
            .unwrap_or_default()
    }

    /// An unfounded set or loop with a true atom, by trying each way to shrink the set of all atoms. The outer `None` means that it was stopped.
    fn unfounded(&self, is_loop: bool, is_supported: bool, stop: &AtomicBool) -> Option<Option<Vec<Var>>> {
        let theory = self.theory;
        // If bodies agree with their literals, the false atoms of a set do not matter, and its first component is unfounded
        // too. If each true atom has support as well, that is a loop.
        let is_sound = self.miscounted(Rules::from_iter([Ffb])).is_none() && (!is_loop || is_supported);
        let mut due = vec![Vec::from_iter(theory.atoms().filter(|&atom| !is_sound || self.is_true(atom)))];
        let mut seen = FxHashSet::default();
        while let Some(mut atoms) = due.pop() {
            (!stop.load(Ordering::Relaxed)).then_some(())?;
            let mut set = FxHashSet::from_iter(atoms.iter().copied());
            let choices = self.shrink(&mut set);
            atoms.retain(|atom| set.contains(atom));
            if !atoms.iter().any(|&atom| self.is_true(atom)) || !seen.insert(atoms.clone()) {
                continue;
            }
            let components = if is_sound || is_loop { theory.components(&atoms) } else { Vec::new() };
            if components.len() > 1 {
                due.extend(components.into_iter().map(|component| component.atoms));
            } else if !choices.is_empty() {
                let without = |choice: &Var| atoms.iter().copied().filter(|atom| atom != choice).collect();
                due.extend(choices.iter().map(without));
            } else if !is_loop || components[0].is_loop {
                return Some(Some(atoms));
            }
        }
        Some(None)
    }

    /// A deduction that is still possible, in words. The outer `None` means that it was stopped.
    pub fn deduction(&self, stop: &AtomicBool) -> Option<Option<String>> {
        let theory = self.theory;
        let applies = |rule: Rule, what: &str| {
            Some(Some(format!("{} applies to {what}", rule.name(theory.is_normal()))))
        };
        if theory.all(Kind::False).any(|bottom| self.is_true(bottom)) {
            return applies(Axiom, "`#false`");
        } else if let Some((rule, var)) = self.miscounted(self.rules) {
            return applies(rule, &format!("`{}`", theory.name(var)));
        }
        let is_violated = |clause: &Clause| self.is_true(clause.body) && !(self.holds)(clause.head);
        if let Some(rule) = [Fta, Bfa].into_iter().find(|&rule| self.rules.has(rule))
            && let Some(place) = theory.clauses().iter().position(is_violated)
        {
            return applies(rule, &format!("rule {} of the program", place + 1));
        }
        let unsupported = self.unsupported();
        if let Some((rule, atom)) = self.either(Ffa, Bta).zip(unsupported) {
            return applies(rule, &format!("`{}`", theory.name(atom)));
        }
        for (rule, is_loop) in [(self.either(Wfn, Wfj), false), (self.either(Fl, Bl), true)] {
            if let Some(rule) = rule
                && let Some(atoms) = self.unfounded(is_loop, unsupported.is_none(), stop)?
            {
                let names = Vec::from_iter(atoms.iter().take(20).map(|&atom| theory.name(atom)));
                return applies(
                    rule,
                    &format!("{{{}{}}}", names.join(", "), if atoms.len() > 20 { ", ..." } else { "" }),
                );
            }
        }
        Some(None)
    }
}
