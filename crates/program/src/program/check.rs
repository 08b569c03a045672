//! Checks that a step can be translated without changing the translation of earlier steps.
//!
//! These are the conditions of the module theorem (Oikarinen and Janhunen, 2006): no atom is defined in two steps, and
//! no positive loop runs through rules of two steps.

use super::Program;
use super::dependencies::Dependencies;
use crate::{Atom, Origin, Rule};

/// Why the rules of a step do not fit the earlier steps.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StepError {
    /// A rule has a head atom of an earlier step that was not an open external when this step began.
    #[error("redefinition of an atom of an earlier step")]
    Redefinition {
        /// The head atom.
        atom: Atom,
        /// Where the rule came from.
        origin: Origin,
    },
    /// A positive loop runs through rules of this step and of an earlier one.
    #[error("a positive loop runs through rules of different steps")]
    Loop {
        /// The atoms of the strongly connected component, in ascending order.
        atoms: Vec<Atom>,
        /// Where a rule of this step on the loop came from.
        origin: Origin,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Checker {
    /// The number of rules that have been checked or belong to earlier steps.
    checked: usize,
    /// The first rule of this step that makes an atom of an earlier step depend positively on another atom.
    /// Rules of earlier steps mention only earlier atoms, so a loop across steps needs such a rule.
    first_late_rule: Option<usize>,
    /// It is extended only in steps that have such a rule.
    dependencies: Dependencies,
}

impl Checker {
    pub fn truncate(&mut self, rules: usize) {
        self.checked = self.checked.min(rules);
        self.first_late_rule.take_if(|first| *first >= rules);
        self.dependencies.truncate(rules);
    }

    pub fn end_step(&mut self, rules: usize) {
        (self.checked, self.first_late_rule) = (rules, None);
    }
}

impl Program {
    /// The head atoms of earlier steps that this step may not define, in its rules from number `first` on.
    /// Each comes with the origin of its rule.
    pub fn redefinitions(&self, first: usize) -> impl Iterator<Item = (Atom, Origin)> {
        let old_atoms = self.step_start.atoms;
        let first = if old_atoms == 0 { self.rules.len() } else { first.max(self.step_start.rules) };
        let heads =
            self.rules_since(first).flat_map(|rule| rule.head.iter().map(move |&atom| (atom, rule.origin)));
        heads.filter(move |&(atom, _)| atom.index() < old_atoms && !self.externals.is_definable(atom))
    }

    /// Checks the rules that were added since the last check. In the first step there is nothing to do.
    ///
    /// After an error the caller can [`truncate`](Self::truncate) the program. If it goes on instead, the rules count
    /// as checked, and the program must from then on be translated as a whole.
    pub fn check_step(&mut self) -> Result<(), StepError> {
        let first = std::mem::replace(&mut self.checker.checked, self.rules.len());
        let Self { rules, externals, step_start, checker, .. } = self;
        if step_start.atoms == 0 {
            return Ok(());
        }
        // A rule that cannot derive an external, such as `e :- e.`, does not make it depend on anything.
        let supports = |rule: Rule, atom: Atom| !externals.has(atom) || rule.can_derive(atom);
        let mut late_heads = Vec::new();
        for (number, rule) in (first..).zip(rules.since(first)) {
            let old = rule.head.iter().filter(|atom| atom.index() < step_start.atoms);
            for &atom in old.filter(|&&atom| supports(rule, atom)) {
                if rule.body.literals().iter().any(|literal| literal.is_positive()) {
                    checker.first_late_rule.get_or_insert(number);
                    late_heads.push(atom);
                }
            }
        }
        let mut found = None;
        if checker.first_late_rule.is_some() {
            let dependencies = &mut checker.dependencies;
            rules.since(dependencies.rules()).for_each(|rule| dependencies.add_rule(rule, supports));
            late_heads.into_iter().for_each(|atom| dependencies.flag_late_head(atom));
            found = dependencies.loop_across_steps(first, step_start.rules);
        }
        if let Some((atom, origin)) = self.redefinitions(first).next() {
            return Err(StepError::Redefinition { atom, origin });
        }
        found.map_or(Ok(()), |(atoms, rule)| Err(StepError::Loop { atoms, origin: self.rule(rule).origin }))
    }
}
