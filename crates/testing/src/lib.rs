//! Random ground programs and slow definitions, for property tests.

mod loops;
mod steps;

use fastrand::Rng;
pub use loops::{is_loop, is_unfounded, reached};
use loopsat_program::{Atom, Body, Edge, HeadKind, Literal, Origin, Program, text};
pub use steps::add_random_statements;

/// The parameters of a random program.
pub struct Shape {
    /// The number of atoms.
    pub atoms: usize,
    /// The number of rules.
    pub rules: usize,
    /// Whether it is tight: positive body atoms then have lower numbers than the head atoms.
    pub is_tight: bool,
    /// The most atoms in a disjunctive head. With 1 the program has no disjunction.
    pub longest_disjunction: usize,
}

/// A program over `p(0)`, `p(1)` and so on, with constraints, choices and weight bodies.
pub fn random_program(random: &mut Rng, shape: &Shape) -> Program {
    let mut program = Program::default();
    let name = |number| {
        let name = program.symbols.parse(&format!("p({number})"));
        program.add_atom(Some(name))
    };
    let atoms: Vec<Atom> = (0..shape.atoms).map(name).collect();
    let negative_share = random.f64() * 0.6;
    for _ in 0..shape.rules {
        let (kind, length) = match random.u32(..20) {
            0 => (HeadKind::Disjunction, 0),
            1..5 => (HeadKind::Choice, random.usize(0..=3)),
            5..8 => (HeadKind::Disjunction, random.usize(1..=shape.longest_disjunction)),
            _ => (HeadKind::Disjunction, 1),
        };
        let head: Vec<Atom> = (0..length).map(|_| atoms[random.usize(..atoms.len())]).collect();
        let literal = |random: &mut Rng| -> Literal {
            let atom = atoms[random.usize(..atoms.len())];
            let is_forbidden = shape.is_tight && head.iter().any(|&head| head <= atom);
            if is_forbidden || random.f64() < negative_share { atom.negative() } else { atom.positive() }
        };
        if random.u32(..4) == 0 {
            let heaviest = [1, 4][random.usize(..2)];
            let terms: Vec<_> =
                (0..random.usize(0..=5)).map(|_| (literal(random), random.i64(1..=heaviest))).collect();
            let bound = random.i64(0..=terms.iter().map(|term| term.1).sum::<i64>() + 1);
            program.add_weight_rule(kind, &head, bound, &terms, Origin::default()).unwrap();
        } else {
            let shortest = usize::from(kind == HeadKind::Disjunction && length < 2 && random.u32(..8) > 0);
            let body: Vec<_> = (0..random.usize(shortest..=2 + shortest)).map(|_| literal(random)).collect();
            program.add_rule(kind, &head, &body, Origin::default());
        }
    }
    program
}

/// The program as text.
pub fn listing(program: &Program) -> String {
    let mut out = Vec::new();
    text::write(program, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The program with only the rules whose numbers pass `is_kept`.
pub fn restricted(program: &Program, is_kept: impl Fn(usize) -> bool) -> Program {
    let mut rest = Program::default();
    rest.symbols = program.symbols.clone();
    program.atoms().for_each(|atom| _ = rest.add_atom(program.name(atom)));
    for (_, rule) in program.rules().enumerate().filter(|(number, _)| is_kept(*number)) {
        match rule.body {
            Body::Conjunction(literals) => rest.add_rule(rule.kind, rule.head, literals, rule.origin),
            Body::Weight { bound, literals, weights } => {
                let terms = Vec::from_iter(literals.iter().copied().zip(weights.iter().copied()));
                rest.add_weight_rule(rule.kind, rule.head, bound, &terms, rule.origin).unwrap();
            }
        }
    }
    rest
}

/// A shape whose models can be found by trying every set of atoms.
pub fn small(random: &mut Rng, is_tight: bool, longest_disjunction: usize) -> Shape {
    let atoms = random.usize(1..=8);
    Shape { atoms, rules: random.usize(0..=3 * atoms), is_tight, longest_disjunction }
}

/// A shape with too many atoms to try every set.
pub fn larger(random: &mut Rng, longest_disjunction: usize) -> Shape {
    let atoms = random.usize(12..=22);
    Shape { atoms, rules: random.usize(2 * atoms..=4 * atoms), is_tight: false, longest_disjunction }
}

/// A random literal of the program.
pub fn random_literal(random: &mut Rng, program: &Program) -> Literal {
    let atom = Atom::new(random.usize(..program.atoms().len()));
    if random.bool() { atom.positive() } else { atom.negative() }
}

/// The program with a few `#edge` statements.
pub fn with_random_edges(random: &mut Rng, mut program: Program) -> Program {
    for _ in 0..random.usize(1..=7) {
        let condition = (random.u32(..5) > 0).then(|| random_literal(random, &program));
        program.edges.push(Edge { from: random.u32(..4), to: random.u32(..4), condition });
    }
    program
}
