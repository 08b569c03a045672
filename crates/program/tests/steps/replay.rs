//! Passing the steps of a program to another program, directly and through aspif.

use std::collections::BTreeMap;

use fastrand::Rng;
use loopsat_program::{Atom, Body, Literal, Mark, Program, Shown, Sink, StepReader, aspif};
use loopsat_testing::add_random_statements;

use crate::as_aspif;

/// Each statement, with its atoms written as they are shown, so that their numbers and the order do not matter.
fn statements(program: &Program) -> Vec<String> {
    let shown = |symbol| program.symbols.display(symbol).to_string();
    let outputs = program.outputs().map(|(symbol, condition)| (shown(symbol), condition));
    let (atoms, terms): (Vec<_>, Vec<_>) = outputs.partition(|(name, _)| name.starts_with('p'));
    let names =
        BTreeMap::from_iter(atoms.iter().map(|(name, literal)| (literal.unwrap().atom(), name.as_str())));
    let literal = |of: &Literal| (of.is_positive(), names[&of.atom()]);
    let literals = |all: &[Literal]| Vec::from_iter(all.iter().map(literal));
    let mut lines = Vec::from_iter(atoms.iter().map(|(name, _)| name.clone()));
    lines.extend(terms.iter().map(|(term, when)| format!("{term} {:?}", literals(when.as_slice()))));
    lines.extend(program.rules().map(|rule| {
        let head = Vec::from_iter(rule.head.iter().map(|atom| names[atom]));
        let weights =
            if let Body::Weight { bound, weights, .. } = rule.body { Some((bound, weights)) } else { None };
        format!("{:?} {head:?} {:?} {weights:?}", rule.kind, literals(rule.body.literals()))
    }));
    lines.extend(
        program.costs.iter().map(|of| format!("{:?} {}@{}", literal(&of.literal), of.weight, of.priority)),
    );
    lines.extend(program.projection.iter().map(|atom| format!("project {}", names[atom])));
    lines.extend(
        program
            .edges
            .iter()
            .map(|of| format!("{} {} {:?}", of.from, of.to, literals(of.condition.as_slice()))),
    );
    lines.extend(program.externals.iter().map(|(atom, value)| format!("{value:?} {}", names[&atom])));
    lines.extend(program.assumptions.iter().map(|(of, _)| format!("assume {:?}", literal(of))));
    lines.extend(program.heuristics.iter().map(|of| {
        format!(
            "{} {:?} {} {} {:?}",
            names[&of.atom],
            of.modifier,
            of.bias,
            of.priority,
            literals(&of.condition)
        )
    }));
    lines.sort();
    lines
}

/// Passes a random program to `sink`, and returns its statements after each step.
fn produce<S: Sink>(seed: u64, sink: &mut S, mut after_step: impl FnMut(&Program, &S)) -> Vec<Vec<String>> {
    let (mut random, mut program, mut mark) = (Rng::with_seed(seed), Program::default(), Mark::default());
    sink.init(true);
    let step = |_| {
        sink.begin_step();
        for _ in 0..random.usize(1..=2) {
            add_random_statements(&mut random, &mut program);
            program.replay(mark, sink);
            mark = program.mark();
        }
        program.end_step();
        sink.end_step();
        after_step(&program, sink);
        let statements = statements(&program);
        program.take_assumptions();
        statements
    };
    (0..5).map(step).collect()
}

#[test]
fn replay_into_a_second_program_gives_the_same_statements() {
    for seed in 0..300 {
        produce(seed, &mut Program::default(), |program, copy| {
            assert_eq!(statements(copy), statements(program), "seed {seed}");
            assert!(copy.rules().eq(program.rules()), "seed {seed}");
        });
    }
}

#[test]
fn steps_are_read_as_they_were_written() {
    for seed in 0..300 {
        let mut writer = aspif::Writer::new(Vec::new());
        let expected = produce(seed, &mut writer, |_, _| {});
        let mut text = String::from_utf8(writer.finish().unwrap()).unwrap();
        if seed % 2 == 0 {
            // Each step now fails at its end when it is read by lines, and has to be undone and read again.
            text = text.replace("\n0\n", " 0\n");
        }
        let (mut reader, mut program) = (StepReader::default(), Program::default());
        (0..seed % 3).for_each(|_| _ = program.add_atom(None));
        for statements_after_step in expected {
            assert!(!reader.is_over());
            reader.read_step(&text, 0, &mut program).unwrap();
            program.end_step();
            assert_eq!(statements(&program), statements_after_step, "seed {seed}\n{text}");
            program.take_assumptions();
        }
        assert!(reader.is_over() && reader.is_incremental());
    }
}

#[test]
fn step_that_cannot_be_read_leaves_the_program_as_it_was() {
    let text = "asp 1 0 0 incremental\n5 1 0\n0\n5 1 1\n1 0 1 2 0 0\n2 0 1 2 1\n4 1 a 0\n11\n0\n";
    let (mut reader, mut program) = (StepReader::default(), Program::default());
    reader.read_step(text, 0, &mut program).unwrap();
    program.end_step();
    assert!(reader.read_step(text, 0, &mut program).is_err());
    assert_eq!((as_aspif(&program).as_str(), program.atoms().len()), ("asp 1 0 0\n5 1 0\n0\n", 1));
}

#[test]
fn later_show_statement_outputs_earlier_atoms() {
    let mut program = Program::default();
    let [a, b] = ["a", "b"].map(|name| program.symbols.parse(name));
    let atoms = [a, b].map(|name| program.add_atom(Some(name)));
    let signatures = [a, b].map(|name| program.symbols.as_function(name).unwrap().0);
    program.shown = Shown::Only(signatures[..1].to_vec());
    let mark = program.mark();
    program.shown = Shown::Only(signatures.to_vec());
    let mut writer = aspif::Writer::new(Vec::new());
    program.replay(mark, &mut writer);
    assert_eq!((atoms[1], writer.finish().unwrap()), (Atom::new(1), b"4 1 b 1 2\n".to_vec()));
}

#[test]
fn writer_reports_its_first_error() {
    let mut room = [0; 12];
    let mut writer = aspif::Writer::new(&mut room[..]);
    writer.init(true);
    writer.end_step();
    assert_eq!(writer.take_error().unwrap_err().kind(), std::io::ErrorKind::WriteZero);
}
