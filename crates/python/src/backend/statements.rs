//! Adds single ground statements with the tolerance of clingo.
//!
//! Each is a transaction of its own. So an exception undoes only the statement that raised it, and the control can be read
//! and changed between any two statements.

use std::borrow::Cow;
use std::collections::VecDeque;

use loopsat::control::{Atom, External, Literal, RuleBuilder, Statement};
use loopsat::{Control, Error};
use pyo3::prelude::*;
use rustc_hash::FxHashSet;

use crate::control::Core;
use crate::kept::lock;

/// The most atoms that one statement can create by mentioning a number that has not been given out.
const MOST_IMPLIED_ATOMS: i32 = 1 << 22;

/// A statement for which the library needs an auxiliary atom.
///
/// It waits for the end of its block, because a caller that chooses its own numbers may go on to use the next one.
enum Deferred {
    Edge(i64, i64, Vec<Literal>),
    EmptyLevel(i64),
    EmptyProjection,
}

/// What the statements of one control have left behind.
#[derive(Default)]
pub struct Pending {
    deferred: Vec<Deferred>,
    /// The numbers of the atoms that the library has added for a statement, where clingo adds none.
    auxiliary: FxHashSet<i32>,
    /// The atoms without a symbol that are greater than all that a statement has mentioned, in ascending order.
    ///
    /// clingo's solver has not heard of them, so there a later step can still define them.
    unused: VecDeque<Atom>,
}

impl Pending {
    pub fn note_unused(&mut self, atom: Atom) {
        self.unused.push_back(atom);
    }

    pub fn note_used(&mut self, atom: Atom) {
        self.unused.drain(..self.unused.partition_point(|&unused| unused <= atom));
    }
}

/// Runs `build`, after adding atoms until the program has all that are `mentioned`.
pub fn with_atoms<T>(
    core: &Core,
    control: &mut Control,
    mut mentioned: impl Iterator<Item = Atom> + Clone,
    build: impl FnOnce(&mut RuleBuilder) -> Result<T, Error>,
) -> Result<T, Error> {
    let (mut pending, greatest) = (lock(&core.backend.pending), mentioned.clone().max());
    if let Some(atom) = mentioned.find(|atom| pending.auxiliary.contains(&atom.number())) {
        let text = format!(
            "atom {atom} stands for the condition of an earlier statement; get atoms from `add_atom`"
        );
        return Err(Error::callback(text));
    }
    greatest.into_iter().for_each(|atom| pending.note_used(atom));
    drop(pending);
    let missing = greatest.filter(|&atom| !control.has_atom(atom));
    control.add_rules(|rules| {
        if let Some(wanted) = missing {
            let missing = wanted.number() - rules.atom()?.number();
            if missing >= MOST_IMPLIED_ATOMS {
                return Err(Error::UnknownLiteral(wanted.number()));
            }
            (0..missing).try_for_each(|_| rules.atom().map(drop))?;
        }
        build(rules)
    })
}

/// Runs `build`, and records the atoms that it adds as auxiliary.
pub fn with_auxiliary_atoms<T>(
    core: &Core,
    control: &mut Control,
    build: impl FnOnce(&mut RuleBuilder) -> Result<T, Error>,
) -> Result<T, Error> {
    // An empty transaction adds the atoms of facts whose literals have been asked for.
    control.add_rules(|_| Ok(()))?;
    let before = control.statistics().atoms as i32;
    let result = control.add_rules(build);
    lock(&core.backend.pending).auxiliary.extend(before + 1..=control.statistics().atoms as i32);
    result
}

fn atoms_of<'a>(statement: &'a Statement) -> impl Iterator<Item = Atom> + Clone + 'a {
    let (atoms, literals, terms): (&[Atom], &[Literal], &[(Literal, i64)]) = match statement {
        Statement::Rule { head, body, .. } => (head, body, &[]),
        Statement::WeightRule { head, body, .. } => (head, &[], body),
        Statement::Minimize { terms, .. } => (&[], &[], terms),
        Statement::Project(atoms) => (atoms, &[], &[]),
        Statement::External { atom, .. } => (std::slice::from_ref(atom), &[], &[]),
        Statement::Heuristic { atom, condition, .. } => (std::slice::from_ref(atom), condition, &[]),
        Statement::Assume(literals) | Statement::Edge { condition: literals, .. } => (&[], literals, &[]),
        _ => Default::default(),
    };
    let literals = literals.iter().chain(terms.iter().map(|(literal, _)| literal));
    atoms.iter().copied().chain(literals.map(|literal| literal.atom()))
}

/// The head without the atoms whose values earlier steps have settled, or `None` if one of them satisfies the rule.
fn open_head<'a>(rules: &RuleBuilder, is_choice: bool, head: &'a [Atom]) -> Option<Cow<'a, [Atom]>> {
    let is_open = |atom: &Atom| rules.settled_value(*atom).is_none();
    if head.iter().all(is_open) {
        return Some(head.into());
    }
    let is_satisfied = !is_choice && head.iter().any(|&atom| rules.settled_value(atom) == Some(true));
    (!is_satisfied).then(|| head.iter().copied().filter(is_open).collect())
}

/// Adds `statement`, or returns what is to be added later.
fn build(rules: &mut RuleBuilder, statement: Statement) -> Result<Option<Deferred>, Error> {
    let node = |node: u32| i64::from(node as i32);
    let added = match statement {
        Statement::Minimize { priority, terms: [] } => return Ok(Some(Deferred::EmptyLevel(priority))),
        Statement::Project([]) => return Ok(Some(Deferred::EmptyProjection)),
        Statement::Edge { from, to, condition } if condition.len() > 1 => {
            return Ok(Some(Deferred::Edge(node(from), node(to), condition.to_vec())));
        }
        Statement::Rule { is_choice, head, body } => match open_head(rules, is_choice, head) {
            Some(head) if is_choice => rules.choice(&head, body),
            Some(head) => rules.rule(&head, body),
            None => Ok(()),
        },
        Statement::WeightRule { is_choice, head, bound, body } => match open_head(rules, is_choice, head) {
            Some(head) if is_choice => rules.weight_choice(&head, bound, body),
            Some(head) => rules.weight_rule(&head, bound, body),
            None => Ok(()),
        },
        Statement::Minimize { priority, terms } => rules.minimize(priority, terms),
        Statement::Project(atoms) => rules.project(atoms),
        Statement::External { atom, value } => match rules.external(atom, value) {
            Err(Error::UnknownExternal(_)) => Ok(()),
            other => other,
        },
        Statement::Assume(literals) => rules.assume(literals),
        Statement::Heuristic { atom, modifier, bias, priority, condition } => {
            rules.heuristic(atom, modifier, bias, priority as u32, condition)
        }
        Statement::Edge { from, to, condition } => rules.edge(node(from), node(to), condition),
        _ => unreachable!("no caller adds this statement"),
    };
    added.map(|()| None)
}

/// Adds `statement` to the program, and gives it to the observers as it is.
pub fn add(py: Python<'_>, core: &Core, statement: Statement) -> PyResult<()> {
    let is_observed = !core.backend.observers.is_empty();
    let add = |control: &mut Control| {
        match with_atoms(core, control, atoms_of(&statement), |rules| build(rules, statement)) {
            // clingo checks nothing once it knows that there is no model.
            Err(Error::Redefinition { .. } | Error::LoopAcrossSteps { .. }) if control.is_conflicting() => {
                Ok(None)
            }
            result => result,
        }
    };
    let deferred = core.change(py, |control| match is_observed {
        true => core.backend.observers.muted(|| add(control)),
        false => add(control),
    })?;
    if let Some(deferred) = deferred {
        lock(&core.backend.pending).deferred.push(deferred);
    }
    if is_observed { core.backend.observers.tell(statement) } else { Ok(()) }
}

/// Completes the step before a solve call. The unused atoms become false externals, so that a later step can define them.
pub fn end_step(py: Python<'_>, core: &Core) -> PyResult<()> {
    add_deferred(py, core)?;
    if lock(&core.backend.pending).unused.is_empty() {
        return Ok(());
    }
    let build = |rules: &mut RuleBuilder| {
        let unused = std::mem::take(&mut lock(&core.backend.pending).unused);
        unused.into_iter().try_for_each(|atom| rules.external(atom, External::False))
    };
    core.change(py, |control| core.backend.observers.muted(|| control.add_rules(build)))
}

/// Adds the statements that have waited. It must come before statements are removed.
pub fn add_deferred(py: Python<'_>, core: &Core) -> PyResult<()> {
    if lock(&core.backend.pending).deferred.is_empty() {
        return Ok(());
    }
    let build = |rules: &mut RuleBuilder| {
        let deferred = std::mem::take(&mut lock(&core.backend.pending).deferred);
        deferred.iter().try_for_each(|deferred| match deferred {
            Deferred::Edge(from, to, condition) => rules.edge(*from, *to, condition),
            Deferred::EmptyLevel(priority) => rules.minimize(*priority, &[]),
            Deferred::EmptyProjection => rules.project(&[]),
        })
    };
    core.change(py, |control| core.backend.observers.muted(|| with_auxiliary_atoms(core, control, build)))
}
