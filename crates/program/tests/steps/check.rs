//! The check between steps, against its definition.

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_program::{Atom, External, HeadKind, Literal, Origin, Program, StepError};
use loopsat_testing::add_random_statements;

fn add(program: &mut Program, head: Atom, body: &[Literal]) {
    program.add_rule(HeadKind::Disjunction, &[head], body, Origin::default());
}

fn external(program: &mut Program) -> Atom {
    let atom = program.add_atom(None);
    program.externals.set(atom, External::False, Origin::default());
    atom
}

/// The rules on which rule `start` depends positively. `supported` has the head atoms that count, by rule.
fn reached(program: &Program, supported: &[Vec<Atom>], start: usize) -> BTreeSet<usize> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(rule) = pending.pop() {
        let body = program.rule(rule).body.literals();
        let is_used = |other: &usize| supported[*other].iter().any(|atom| body.contains(&atom.positive()));
        pending.extend((0..supported.len()).filter(is_used).filter(|&other| found.insert(other)));
    }
    found
}

/// Whether a rule of this step and an earlier one depend on each other. Rules that cannot derive their head count only
/// with `counts_all`.
fn has_loop_across_steps(program: &Program, counts_all: bool) -> bool {
    let supported = Vec::from_iter(program.rules().map(|rule| {
        Vec::from_iter(rule.head.iter().copied().filter(|&atom| counts_all || rule.can_derive(atom)))
    }));
    let start = program.step_start().rules;
    (start..supported.len()).any(|new| {
        reached(program, &supported, new)
            .range(..start)
            .any(|&old| reached(program, &supported, old).contains(&new))
    })
}

#[test]
fn loops_across_steps_are_those_of_the_definition() {
    let (mut loops, mut accepted) = (0, 0);
    for seed in 0..1500 {
        let (mut random, mut program) = (Rng::with_seed(seed), Program::default());
        for _ in 0..10 {
            let checkpoint = program.checkpoint();
            add_random_statements(&mut random, &mut program);
            match program.check_step() {
                Ok(()) => {
                    assert!(!has_loop_across_steps(&program, false), "seed {seed}");
                    accepted += 1;
                    if random.u32(..8) == 0 {
                        program.truncate(checkpoint);
                    }
                }
                Err(StepError::Loop { atoms, .. }) => {
                    assert!(has_loop_across_steps(&program, true), "seed {seed}");
                    assert!(
                        atoms.iter().any(|atom| atom.index() < program.step_start().atoms),
                        "seed {seed}"
                    );
                    loops += 1;
                    program.truncate(checkpoint);
                }
                Err(error) => panic!("seed {seed}: {error:?}"),
            }
            if random.bool() {
                program.end_step();
            }
        }
    }
    assert!(loops > 300 && accepted > 5000, "{loops} loops, {accepted} accepted");
}

#[test]
fn only_open_externals_can_be_defined_later() {
    let mut program = Program::default();
    let [open, released, defined] = [(); 3].map(|()| external(&mut program));
    let [ordinary, without_rule] = [(); 2].map(|()| program.add_atom(None));
    add(&mut program, defined, &[]);
    add(&mut program, ordinary, &[open.negative()]);
    program.externals.set(released, External::Released, Origin::default());
    program.end_step();
    for atom in [released, defined, ordinary, without_rule] {
        let checkpoint = program.checkpoint();
        add(&mut program, atom, &[]);
        assert_eq!(program.check_step(), Err(StepError::Redefinition { atom, origin: Origin::default() }));
        program.truncate(checkpoint);
    }
    // A release takes effect when the step ends, and only if there is no rule by then.
    program.externals.set(open, External::Released, Origin::default());
    add(&mut program, open, &[ordinary.negative()]);
    assert_eq!(program.check_step(), Ok(()));
    program.end_step();
    assert_eq!(program.externals.value(open), None);
}

#[test]
fn loop_may_be_closed_by_a_second_addition_to_the_step() {
    let mut program = Program::default();
    let (e, a) = (external(&mut program), program.add_atom(None));
    add(&mut program, a, &[e.positive()]);
    program.end_step();
    let b = program.add_atom(None);
    add(&mut program, e, &[b.positive()]);
    assert_eq!(program.check_step(), Ok(()));
    add(&mut program, b, &[e.positive()]);
    assert_eq!(program.check_step(), Ok(()), "a loop within one step");
    add(&mut program, b, &[a.positive()]);
    assert_eq!(
        program.check_step(),
        Err(StepError::Loop { atoms: vec![e, a, b], origin: Origin::default() })
    );
}

#[test]
fn rule_that_cannot_derive_an_external_is_on_no_loop() {
    let mut program = Program::default();
    let (e, f) = (external(&mut program), external(&mut program));
    add(&mut program, e, &[e.positive(), f.positive()]);
    program.end_step();
    add(&mut program, f, &[e.positive()]);
    assert_eq!(program.check_step(), Ok(()));
    program.end_step();
    assert!(program.externals.is_open(e) && !program.externals.is_open(f));
}

/// With a walk over all earlier steps, either chain would take billions of operations.
#[test]
fn long_chains_of_steps_are_checked_locally() {
    for state_depends_on_external in [false, true] {
        let mut program = Program::default();
        let (first, mut state) = (external(&mut program), program.add_atom(None));
        let (mut goal, mut older) = (first, state);
        for _ in 0..50_000 {
            program.end_step();
            let (next_goal, next_state) = (external(&mut program), program.add_atom(None));
            add(&mut program, next_state, &[state.positive()]);
            if state_depends_on_external {
                add(&mut program, next_state, &[next_goal.positive()]);
                add(&mut program, goal, &[older.positive()]);
            } else {
                add(&mut program, goal, &[next_goal.positive(), next_state.positive()]);
            }
            assert_eq!(program.check_step(), Ok(()));
            (goal, older, state) = (next_goal, state, next_state);
        }
        program.end_step();
        add(&mut program, goal, &[if state_depends_on_external { state } else { first }.positive()]);
        assert!(matches!(program.check_step(), Err(StepError::Loop { .. })));
    }
}
