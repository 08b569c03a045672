//! Adds single ground statements with the tolerance of clingo.
//!
//! Each is a transaction of its own. So an exception undoes only the statement that raised it, and the control can be read
//! and changed between any two statements.

use loopsat::control::{Atom, Literal, RuleBuilder, Statement};
use loopsat::{Control, Error};
use pyo3::prelude::*;

use crate::control::Core;
use crate::kept::lock;

/// The most atoms that one statement can create by mentioning a number that has not been given out.
const MOST_IMPLIED_ATOMS: i32 = 1 << 22;

/// A statement for which the library needs an auxiliary atom.
///
/// It waits for the end of its block, because a caller that chooses its own numbers may go on to use the next one.
pub enum Deferred {
    Edge(i64, i64, Vec<Literal>),
    EmptyLevel(i64),
    EmptyProjection,
}

/// Runs `build`, after adding atoms until the program has `greatest`.
pub fn with_atoms_up_to<T>(
    control: &mut Control,
    greatest: Option<Atom>,
    build: impl FnOnce(&mut RuleBuilder) -> Result<T, Error>,
) -> Result<T, Error> {
    let missing = greatest.filter(|&atom| !control.has_atom(atom));
    control.add_rules(|rules| {
        while let Some(wanted) = missing {
            match wanted.number() - rules.atom()?.number() {
                ..=0 => break,
                MOST_IMPLIED_ATOMS.. => return Err(Error::UnknownLiteral(wanted.number())),
                _ => {}
            }
        }
        build(rules)
    })
}

pub fn greatest(literals: impl IntoIterator<Item = Literal>) -> Option<Atom> {
    literals.into_iter().map(Literal::atom).max()
}

fn greatest_atom(statement: Statement) -> Option<Atom> {
    let (atoms, literals, terms): (&[Atom], &[Literal], &[(Literal, i64)]) = match &statement {
        Statement::Rule { head, body, .. } => (head, body, &[]),
        Statement::WeightRule { head, body, .. } => (head, &[], body),
        Statement::Minimize { terms, .. } => (&[], &[], terms),
        Statement::Project(atoms) => (atoms, &[], &[]),
        Statement::External { atom, .. } => (std::slice::from_ref(atom), &[], &[]),
        Statement::Heuristic { atom, condition, .. } => (std::slice::from_ref(atom), condition, &[]),
        Statement::Assume(literals) | Statement::Edge { condition: literals, .. } => (&[], literals, &[]),
        _ => Default::default(),
    };
    greatest(literals.iter().copied().chain(terms.iter().map(|term| term.0))).max(atoms.iter().copied().max())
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
        Statement::Rule { is_choice: false, head, body } => rules.rule(head, body),
        Statement::Rule { head, body, .. } => rules.choice(head, body),
        Statement::WeightRule { is_choice: false, head, bound, body } => rules.weight_rule(head, bound, body),
        Statement::WeightRule { head, bound, body, .. } => rules.weight_choice(head, bound, body),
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
        match with_atoms_up_to(control, greatest_atom(statement), |rules| build(rules, statement)) {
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
        lock(&core.backend.deferred).push(deferred);
    }
    if is_observed { core.backend.observers.tell(statement) } else { Ok(()) }
}

/// Adds the statements that have waited. It must come before the step ends, and before statements are removed.
pub fn add_deferred(py: Python<'_>, core: &Core) -> PyResult<()> {
    if lock(&core.backend.deferred).is_empty() {
        return Ok(());
    }
    let build = |rules: &mut RuleBuilder| {
        std::mem::take(&mut *lock(&core.backend.deferred)).iter().try_for_each(|deferred| match deferred {
            Deferred::Edge(from, to, condition) => rules.edge(*from, *to, condition),
            Deferred::EmptyLevel(priority) => rules.minimize(*priority, &[]),
            Deferred::EmptyProjection => rules.project(&[]),
        })
    };
    core.change(py, |control| core.backend.observers.muted(|| control.add_rules(build)))
}
