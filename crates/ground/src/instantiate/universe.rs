//! The terms that a variable ranges over when no derivation binds it.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashSet;

use crate::lower::bind_all;
use crate::rule::{AtomTerm, Goal, Rules, is_auxiliary};
use crate::store::Store;
use crate::term::Term;

/// Adds goals of the predicate `universe` until `goals` bind every variable of `atoms`. Returns whether it added any.
pub fn bind_by_universe<'a>(
    atoms: impl Iterator<Item = &'a AtomTerm>,
    goals: &mut Vec<Goal>,
    bound: &mut [bool],
    universe: Signature,
    symbols: &Symbols,
) -> bool {
    let (mut slots, before) = (Vec::new(), goals.len());
    atoms.flat_map(|atom| &atom.arguments).for_each(|term| term.slots(&mut |slot| slots.push(slot)));
    slots.sort_unstable();
    bind_all(goals, bound, symbols);
    for slot in slots {
        if !bound[slot] {
            let arguments = [Term::Variable(slot)].into();
            goals.push(Goal::Atom(Sign::Positive, AtomTerm { predicate: universe, arguments }));
            bind_all(goals, bound, symbols);
        }
    }
    goals.len() > before
}

/// Rewrites the rules for classical models, in which any atom may be true. Source atoms become tests, and `universe`
/// binds their variables.
pub fn make_classical(rules: &mut Rules, universe: Signature, symbols: &Symbols) {
    let make_tests = |goals: &mut Vec<Goal>, bound: &mut [bool]| {
        let mut atoms = Vec::new();
        for goal in goals.iter_mut() {
            if let Goal::Atom(sign @ Sign::Positive, atom) = goal
                && !is_auxiliary(atom.predicate, symbols)
            {
                *sign = Sign::DoubleNegative;
                atoms.push(atom.clone());
            }
        }
        bind_by_universe(atoms.iter(), goals, bound, universe, symbols);
    };
    rules.rules.iter_mut().for_each(|rule| make_tests(&mut rule.body, &mut vec![false; rule.slots]));
    for aggregate in &mut rules.aggregates {
        for element in &mut aggregate.elements {
            let mut bound: Vec<bool> = (0..element.slots).map(|slot| slot < aggregate.globals).collect();
            make_tests(&mut element.condition, &mut bound);
            element.consequents.iter_mut().for_each(|goals| make_tests(goals, &mut bound.clone()));
        }
    }
}

/// The ground terms in the rules and in the atoms that `store` has derived, with their subterms.
pub fn ground_terms(rules: &Rules, store: &Store) -> Vec<Symbol> {
    let symbols = &store.program.symbols;
    let goals = rules
        .rules
        .iter()
        .flat_map(|rule| &rule.body)
        .chain(rules.aggregates.iter().flat_map(|of| of.goals()));
    let heads = rules
        .rules
        .iter()
        .flat_map(|rule| rule.head.derived())
        .filter(|atom| !is_auxiliary(atom.predicate, symbols));
    let goals = goals.filter(|goal| **goal != Goal::FALSE);
    let mut terms: Vec<&Term> =
        goals.flat_map(Goal::terms).chain(heads.flat_map(|atom| &atom.arguments)).collect();
    let mut found = Vec::new();
    while let Some(term) = terms.pop() {
        terms.extend(term.children());
        if let Term::Constant(symbol) = term {
            found.push(*symbol);
        }
    }
    let relations = store.relations().iter().filter(|relation| !relation.is_auxiliary);
    let derived = relations.flat_map(|relation| relation.atoms()).flat_map(|atom| symbols.arguments(atom));
    let mut seen = FxHashSet::default();
    let mut all: Vec<Symbol> =
        found.iter().chain(derived).copied().filter(|&term| seen.insert(term)).collect();
    let mut next = 0;
    while let Some(&term) = all.get(next) {
        all.extend(symbols.arguments(term).iter().filter(|&&argument| seen.insert(argument)));
        next += 1;
    }
    all.sort_by(|&a, &b| symbols.compare(a, b));
    all
}
