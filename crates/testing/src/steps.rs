//! Random ground programs of several steps.

use fastrand::Rng;
use loopsat_program::{Atom, Cost, External, HeadKind, Heuristic, Literal, Modifier, Origin, Program};

use crate::random_literal;

/// Adds random statements of every kind but theory statements to the current step of `program`.
///
/// The new atoms are named `p(N)` after their numbers. Heads have only atoms of this step and open externals, so nothing
/// is redefined, but the rules may close a positive loop across steps.
pub fn add_random_statements(random: &mut Rng, program: &mut Program) {
    let origin = Origin::default();
    for _ in 0..random.usize(1..=3) {
        let name = program.symbols.parse(&format!("p({})", program.atoms().len()));
        let atom = program.add_atom(Some(name));
        if random.bool() {
            program.externals.set(atom, External::False, origin);
        }
    }
    let is_definable =
        |atom: &Atom| atom.index() >= program.step_start().atoms || program.externals.is_open(*atom);
    let definable = Vec::from_iter(program.atoms().filter(is_definable));
    for _ in 0..random.usize(0..=4) {
        add_rule(random, &definable, program);
    }
    let values = [External::False, External::True, External::Free, External::Released];
    for _ in 0..random.usize(0..=2) {
        let atom = definable[random.usize(..definable.len())];
        program.externals.set(atom, values[random.usize(..values.len())], origin);
    }
    for _ in 0..random.usize(0..=3) {
        add_directive(random, program);
    }
}

fn add_rule(random: &mut Rng, definable: &[Atom], program: &mut Program) {
    let kind = if random.u32(..4) == 0 { HeadKind::Choice } else { HeadKind::Disjunction };
    let length = [0, 1, 1, 1, 1, 1, 2, 2][random.usize(..8)];
    let head = Vec::from_iter((0..length).map(|_| definable[random.usize(..definable.len())]));
    let body: Vec<Literal> = (0..random.usize(usize::from(length == 0)..=3))
        .map(|_| {
            let literal = random_literal(random, program);
            if random.bool() { literal.atom().positive() } else { literal }
        })
        .collect();
    if random.u32(..5) == 0 {
        let terms = Vec::from_iter(body.iter().map(|&literal| (literal, random.i64(1..=3))));
        program.add_weight_rule(kind, &head, random.i64(1..=4), &terms, Origin::default()).unwrap();
    } else {
        program.add_rule(kind, &head, &body, Origin::default());
    }
}

fn add_directive(random: &mut Rng, program: &mut Program) {
    let (literal, origin) = (random_literal(random, program), Origin::default());
    let condition = random.bool().then_some(literal);
    let mut term = |program: &mut Program| program.symbols.parse(&format!("t({},\"a b\")", random.u32(..4)));
    let terms = [term(program), term(program)];
    match random.u32(..7) {
        0 => program.costs.push(Cost {
            literal,
            weight: random.i64(-2..=3),
            priority: random.i64(0..=1),
            origin,
        }),
        1 => program.projection.push(literal.atom()),
        2 => program.shown_terms.push((terms[0], condition)),
        3 => program.add_edge(terms, Some(literal)),
        4 => program.assumptions.push((literal, origin)),
        5 => program.facts.push(program.symbols.parse(&format!("f({})", program.facts.len()))),
        _ => program.heuristics.push(Heuristic {
            atom: literal.atom(),
            modifier: Modifier::ALL[random.usize(..Modifier::ALL.len())],
            bias: random.i64(-3..=3),
            priority: random.i64(0..=2),
            condition: Vec::from_iter(condition),
        }),
    }
}
