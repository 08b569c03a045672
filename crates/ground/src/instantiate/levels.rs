//! Detects recursion that cannot close a loop, such as recursion from one time step to the next.
//!
//! A *level* is an argument position, counted from the start or from the end of each atom, whose value never falls (or
//! never rises) from a recursive body atom to the head in any rule of a group. Along a loop the level must stay the
//! same, so a rule that changes it is on no loop.

use loopsat_program::Symbols;
use loopsat_syntax::ast::{BinaryOp, Relation};

use crate::rule::{AtomTerm, Goal, Rule};
use crate::term::{Slot, Term};

/// Writes a term as an optional variable plus a number.
fn as_sum(term: &Term, symbols: &Symbols) -> Option<(Option<Slot>, i128)> {
    match (term, term.as_linear(symbols)) {
        (Term::Constant(symbol), _) => Some((None, symbols.as_integer(*symbol)?.into())),
        (Term::Variable(slot), _) => Some((Some(*slot), 0)),
        (Term::Binary(BinaryOp::Add, ..), Some((Term::Variable(slot), number, _))) => {
            Some((Some(*slot), number.into()))
        }
        (Term::Binary(BinaryOp::Subtract, ..), Some((Term::Variable(slot), number, true))) => {
            Some((Some(*slot), -i128::from(number)))
        }
        _ => None,
    }
}

/// The constant by which `left` exceeds `right` in every instance of `rule`, if it follows from the terms or from one
/// equation.
fn difference(left: &Term, right: &Term, rule: &Rule, symbols: &Symbols) -> Option<i128> {
    let (left, right) = (as_sum(left, symbols)?, as_sum(right, symbols)?);
    let by_equation = |goal: &Goal| {
        let Goal::Compare(Relation::Equal, [one, other]) = goal else { return None };
        let (one, other) = (as_sum(one, symbols)?, as_sum(other, symbols)?);
        let oriented =
            [(one, other), (other, one)].into_iter().find(|(a, b)| (a.0, b.0) == (left.0, right.0));
        oriented.map(|(a, b)| b.1 - a.1)
    };
    let of_variables = if left.0 == right.0 { 0 } else { rule.body.iter().find_map(by_equation)? };
    Some(of_variables + left.1 - right.1)
}

/// For each rule of a group and one of its recursive atoms: whether no instance has that atom on a loop with its head.
pub fn is_on_no_loop(needs: &[(&Rule, &AtomTerm)], symbols: &Symbols) -> Vec<bool> {
    let atoms = needs.iter().flat_map(|&(rule, need)| rule.head.derived().iter().chain([need]));
    let arity = atoms.map(|atom| atom.arguments.len()).min().unwrap_or(0);
    let mut result = vec![false; needs.len()];
    for (place, is_from_end) in (0..arity).flat_map(|place| [(place, false), (place, true)]) {
        let rise = |&(rule, need): &(&Rule, &AtomTerm)| {
            let at = |atom: &AtomTerm| if is_from_end { atom.arguments.len() - 1 - place } else { place };
            let to = |head: &AtomTerm| {
                difference(&head.arguments[at(head)], &need.arguments[at(need)], rule, symbols)
            };
            let mut signs = rule.head.derived().iter().map(|head| to(head).map(i128::signum));
            let first = signs.next()?;
            first.filter(|_| signs.all(|sign| sign == first))
        };
        let Some(rises) = needs.iter().map(rise).collect::<Option<Vec<_>>>() else { continue };
        if !(rises.contains(&1) && rises.contains(&-1)) {
            result.iter_mut().zip(rises).for_each(|(is_off, rise)| *is_off |= rise != 0);
        }
    }
    result
}
