//! Minimal conflicts, against every subset of the rules and of the atoms.

#[expect(dead_code)]
mod common;

use std::sync::atomic::Ordering;

use fastrand::Rng;
use loopsat_program::Program;
use loopsat_semantics::{is_stable_model, models};
use loopsat_solve::{Options, minimal_conflict};
use loopsat_testing::{Shape, listing, random_program, restricted};

/// Whether there is no stable model with the `chosen` groups, whichever of the others are there.
fn is_conflict(program: &Program, groups: &[&[usize]], chosen: &[usize]) -> bool {
    let selections = (0..1 << groups.len()).filter(|bits| chosen.iter().all(|group| bits >> group & 1 == 1));
    selections.into_iter().all(|bits: usize| {
        let is_off = |rule| groups.iter().enumerate().any(|(i, of)| bits >> i & 1 == 0 && of.contains(&rule));
        models(&restricted(program, |rule| !is_off(rule)), is_stable_model).is_empty()
    })
}

/// Calls `test` with programs that have no stable model, and with groups of their rules.
fn for_conflicts(count: usize, mut test: impl FnMut(&Program, &[&[usize]])) {
    let (mut random, mut found) = (Rng::with_seed(7), 0);
    while found < count {
        let shape = Shape {
            atoms: random.usize(2..=5),
            rules: random.usize(4..=12),
            is_tight: false,
            longest_disjunction: 2,
        };
        let program = random_program(&mut random, &shape);
        if models(&program, is_stable_model).is_empty() {
            let mut rules = Vec::from_iter(0..shape.rules);
            random.shuffle(&mut rules);
            test(&program, &Vec::from_iter(rules.chunks(random.usize(1..=3)).take(5)));
            found += 1;
        }
    }
}

#[test]
fn each_conflict_has_no_model_and_is_minimal() {
    let (engines, mut sizes) = (common::engines(), [0; 6]);
    let mut engines = engines.iter().cycle();
    for_conflicts(600, |program, groups| {
        let options = Options { engines: engines.next().unwrap().clone(), ..Options::default() };
        let found = minimal_conflict(program, groups, groups.len(), &options, None).unwrap();
        let context = format!("{found:?} of {groups:?}\n{}", listing(program));
        assert!(found.is_minimal && is_conflict(program, groups, &found.groups), "{context}");
        for left_out in &found.groups {
            let rest = Vec::from_iter(found.groups.iter().copied().filter(|group| group != left_out));
            assert!(!is_conflict(program, groups, &rest), "{context}");
        }
        sizes[found.groups.len()] += 1;
    });
    assert!(sizes[..4].iter().all(|&count| count > 0), "{sizes:?}");
}

#[test]
fn search_that_is_cut_short_still_gives_a_conflict() {
    let (mut budget, mut unfinished) = (0, 0);
    for_conflicts(200, |program, groups| {
        budget = (budget + 7) % 100;
        let found =
            minimal_conflict(program, groups, groups.len(), &Options::default(), Some(budget)).unwrap();
        assert!(is_conflict(program, groups, &found.groups), "{}", listing(program));
        unfinished += usize::from(!found.is_minimal);

        let options = Options::default();
        options.engines.stop.store(true, Ordering::Relaxed);
        let found = minimal_conflict(program, groups, groups.len(), &options, None).unwrap();
        assert_eq!((found.groups.len(), found.is_minimal), (groups.len(), false));
    });
    assert!((20..180).contains(&unfinished), "{unfinished}");
}
