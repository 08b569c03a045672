//! Fitting's model and the well-founded one, against iterating the plain operators.

use fastrand::Rng;
use loopsat_program::{Atom, HeadKind, Literal, Origin, Program};
use loopsat_semantics::*;
use loopsat_testing::{larger, listing, random_literal, random_program, small};

type Plain = fn(&Program, &Partial) -> Partial;

const OPERATORS: [(Operator, Plain); 2] =
    [(Operator::Fitting, fitting_operator), (Operator::WellFounded, well_founded_operator)];

fn partial(program: &Program, valuation: &Valuation) -> Partial {
    let with =
        |value| program.atoms().filter(|atom| valuation.value(atom.positive()) == Some(value)).collect();
    Partial { trues: with(true), falses: with(false) }
}

fn settled(program: &Program, mut valuation: Valuation, operator: Operator) -> Partial {
    valuation.settle(operator);
    partial(program, &valuation)
}

fn is_within(known: &Partial, set: &Interpretation) -> bool {
    known.trues.is_subset(set) && known.falses.is_disjoint(set)
}

/// Many short loops and much negation, so that one unfounded set leads to the next.
fn loops_through_negation(random: &mut Rng) -> Program {
    let mut program = Program::default();
    let atoms: Vec<Atom> = (0..random.usize(4..30)).map(|_| program.add_atom(None)).collect();
    for (i, &atom) in atoms.iter().enumerate() {
        let near = |random: &mut Rng| atoms[(i + random.usize(..3)).saturating_sub(1).min(atoms.len() - 1)];
        for _ in 0..random.usize(1..=2) {
            let first = if random.u32(..3) > 0 { near(random).positive() } else { near(random).negative() };
            let body: Vec<Literal> =
                [first].into_iter().chain(random.bool().then(|| random_literal(random, &program))).collect();
            program.add_rule(HeadKind::Disjunction, &[atom], &body, Origin::default());
        }
    }
    program
}

#[test]
fn each_step_and_each_fixpoint_is_that_of_the_plain_operator() {
    let mut random = Rng::with_seed(1);
    for round in 0..9000 {
        let shape = if round % 3 == 0 { small(&mut random, false, 1) } else { larger(&mut random, 1) };
        let program = if round % 3 == 2 {
            loops_through_negation(&mut random)
        } else {
            random_program(&mut random, &shape)
        };
        let index = Index::new(&program);
        for (operator, plain) in OPERATORS {
            let (mut stepped, mut known) = (Valuation::new(&index), Partial::default());
            loop {
                let (new, next) = (stepped.step(operator, |_| false), plain(&program, &known));
                assert_eq!(partial(&program, &stepped), next, "{operator:?}\n{}", listing(&program));
                assert_eq!(
                    new.len() + known.trues.len() + known.falses.len(),
                    next.trues.len() + next.falses.len()
                );
                if std::mem::replace(&mut known, next) == known {
                    break;
                }
            }
            assert_eq!(settled(&program, Valuation::new(&index), operator), known, "{}", listing(&program));
        }
    }
}

#[test]
fn fitting_is_within_well_founded_which_is_within_every_stable_model() {
    let mut random = Rng::with_seed(2);
    for _ in 0..2000 {
        let shape = small(&mut random, false, 1);
        let program = random_program(&mut random, &shape);
        let index = Index::new(&program);
        let [fitting, founded] =
            OPERATORS.map(|(operator, _)| settled(&program, Valuation::new(&index), operator));
        assert!(fitting.trues.is_subset(&founded.trues) && fitting.falses.is_subset(&founded.falses));
        assert!(models(&program, is_supported_model).iter().all(|model| is_within(&fitting, model)));
        assert!(models(&program, is_stable_model).iter().all(|model| is_within(&founded, model)));
    }
}

#[test]
fn what_follows_from_part_of_a_stable_model_is_in_it() {
    let (mut random, mut inferred) = (Rng::with_seed(3), 0);
    for _ in 0..2000 {
        let shape = small(&mut random, false, 3);
        let program = random_program(&mut random, &shape);
        let index = Index::new(&program);
        for model in models(&program, is_stable_model) {
            let values =
                Vec::from_iter(program.atoms().map(|atom| random.bool().then(|| model.contains(&atom))));
            let given = values.iter().flatten().count();
            let known = settled(&program, Valuation::given(&index, values), Operator::WellFounded);
            assert!(is_within(&known, &model), "{}", listing(&program));
            inferred += known.trues.len() + known.falses.len() - given;
        }
    }
    assert!(inferred > 2000, "{inferred}");
}
