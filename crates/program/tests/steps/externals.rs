//! The life of an external atom, and undoing additions.

use fastrand::Rng;
use loopsat_program::{External, HeadKind, Origin, Program};
use loopsat_testing::{add_random_statements, listing};

use crate::contents;

#[test]
fn truncate_restores_each_nested_checkpoint() {
    for seed in 0..500 {
        let (mut random, mut program) = (Rng::with_seed(seed), Program::default());
        let mut saved = Vec::new();
        for _ in 0..20 {
            match random.u32(..6) {
                0 => {
                    program.end_step();
                    program.take_assumptions();
                    saved.clear();
                }
                1 | 2 if !saved.is_empty() => {
                    saved.truncate(random.usize(1..=saved.len()));
                    let (checkpoint, before, open) = saved.last().cloned().unwrap();
                    program.truncate(checkpoint);
                    assert_eq!(contents(&program), before, "seed {seed}");
                    assert_eq!(Vec::from_iter(program.externals.iter()), open, "seed {seed}");
                }
                _ => {
                    saved.push((
                        program.checkpoint(),
                        contents(&program),
                        Vec::from_iter(program.externals.iter()),
                    ));
                    add_random_statements(&mut random, &mut program);
                }
            }
        }
    }
}

#[test]
fn changes_of_value_leave_no_history() {
    let mut program = Program::default();
    let atom = program.add_atom(None);
    program.externals.set(atom, External::False, Origin::default());
    program.checkpoint();
    for value in [External::True, External::Free].into_iter().cycle().take(100_000) {
        program.externals.set(atom, value, Origin::default());
    }
    assert_eq!(Vec::from_iter(program.externals.changed_since(0)), [(atom, Some(External::Free))]);
    assert!(format!("{:?}", program.externals).len() < 1000);
}

#[test]
fn released_defined_and_ordinary_atoms_get_no_value() {
    let (mut program, origin) = (Program::default(), Origin::default());
    let [released, defined, ordinary] = [(); 3].map(|()| program.add_atom(None));
    program.externals.set(released, External::Released, origin);
    program.externals.set(defined, External::True, origin);
    program.add_rule(HeadKind::Disjunction, &[defined], &[ordinary.positive()], origin);
    assert_eq!(Vec::from_iter(program.end_step().iter().map(|external| external.atom)), [defined]);
    let values = [released, defined, ordinary].map(|atom| {
        program.externals.set(atom, External::True, origin);
        program.externals.value(atom)
    });
    assert_eq!(values, [Some(External::Released), None, None]);
}

#[test]
fn settling_turns_values_and_assumptions_into_rules() {
    let (mut program, origin) = (Program::default(), Origin::default());
    for (name, value) in [("a", External::True), ("b", External::Free), ("c", External::False)] {
        let name = program.symbols.parse(name);
        let atom = program.add_atom(Some(name));
        program.externals.set(atom, value, origin);
        program.assumptions.extend((value == External::Free).then_some((atom.positive(), origin)));
    }
    program.settle();
    assert_eq!(listing(&program), "a.\n{ b }.\n:- not b.\n");
    assert_eq!((program.externals.iter().count(), program.assumptions.len()), (0, 0));
}
