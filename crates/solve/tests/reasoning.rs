//! Optimisation, consequences, projection and assumptions, against picking from all stable models.

mod common;

use std::collections::BTreeSet;

use common::{engines, true_atoms};
use fastrand::Rng;
use loopsat_program::{Atom, Body, Cost, HeadKind, Origin, Program, Shown};
use loopsat_semantics::{Interpretation, costs, holds, is_classical_model, is_stable_model, models};
use loopsat_solve::{Optimisation, Options, Projection, Reasoning, Search};
use loopsat_testing::{listing, random_literal, random_program, small};

struct Case {
    program: Program,
    options: Options,
    /// The stable models that satisfy the clauses of the options.
    models: Vec<Interpretation>,
}

struct Found {
    atoms: Interpretation,
    shown: BTreeSet<String>,
    costs: Vec<i64>,
    is_optimal: bool,
}

/// Programs with many models and conditional `#show` terms, for each engine in turn.
fn cases(seed: u64, has_objective: bool) -> impl Iterator<Item = Case> {
    let (mut random, engines) = (Rng::with_seed(seed), engines());
    (0..1200).map(move |number| {
        let random = &mut random;
        let shape = small(random, false, 3);
        let mut program = random_program(random, &shape);
        let free: Vec<_> = program.atoms().filter(|_| random.bool()).collect();
        program.add_rule(HeadKind::Choice, &free, &[], Origin::default());
        program.shown = Shown::Only(Vec::new());
        for _ in 0..random.usize(..6) {
            let condition = (random.u32(..8) > 0).then(|| random_literal(random, &program));
            let term = program.symbols.integer(random.i64(0..4));
            program.shown_terms.push((term, condition));
        }
        let heaviest = [2, 1000][random.usize(..2)];
        for _ in 0..if has_objective { random.usize(1..10) } else { 0 } {
            let (literal, weight) = (random_literal(random, &program), random.i64(-heaviest..=heaviest));
            program.costs.push(Cost {
                literal,
                weight,
                priority: random.i64(-1..=1),
                origin: Origin::default(),
            });
        }
        let mut options = Options { engines: engines[number % engines.len()].clone(), ..Options::default() };
        options.clauses.extend((random.u32(..4) == 0).then(|| vec![random_literal(random, &program)]));
        let mut models = Vec::from_iter(models(&program, is_stable_model));
        models.retain(|model| options.clauses.iter().all(|unit| holds(Body::Conjunction(unit), model)));
        Case { program, options, models }
    })
}

impl Case {
    fn search(&self) -> Vec<Found> {
        let (program, mut found) = (&self.program, Vec::new());
        let mut search = Search::new(program, &self.options, None).unwrap();
        while search.step().unwrap() {
            let shown =
                search.symbols().into_iter().map(|symbol| program.symbols.display(symbol).to_string());
            let (atoms, costs) = (true_atoms(program, &search), search.costs().to_vec());
            assert!(self.models.contains(&atoms), "{atoms:?} is no model of\n{}", listing(program));
            assert_eq!(costs, loopsat_semantics::costs(program, &atoms));
            found.push(Found { atoms, shown: shown.collect(), costs, is_optimal: search.is_optimal() });
        }
        found
    }

    fn shown(&self, model: &Interpretation) -> BTreeSet<String> {
        let outputs =
            self.program.outputs().filter(|(_, when)| holds(Body::Conjunction(when.as_slice()), model));
        outputs.map(|(symbol, _)| self.program.symbols.display(symbol).to_string()).collect()
    }

    fn optimal(&self) -> Vec<&Interpretation> {
        let best = self.models.iter().map(|model| costs(&self.program, model)).min();
        self.models.iter().filter(|model| Some(costs(&self.program, model)) == best).collect()
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

#[test]
fn each_model_is_cheaper_and_the_last_is_optimal() {
    let mut longest = 0;
    for case in cases(1, true) {
        let found = case.search();
        assert!(found.is_sorted_by(|a, b| a.costs > b.costs));
        let best = case.optimal().first().map(|model| costs(&case.program, model));
        assert_eq!(found.last().map(|last| last.costs.clone()), best, "{}", listing(&case.program));
        longest = longest.max(found.len());
    }
    assert!(longest > 3);
}

#[test]
fn every_optimal_model_comes_once() {
    for mut case in cases(2, true) {
        case.options.optimisation = Optimisation::AllBest;
        let found = case.search();
        let optimal = found.iter().filter(|model| model.is_optimal).map(|model| &model.atoms);
        assert_eq!(sorted(optimal), case.optimal(), "{}", listing(&case.program));
    }
}

#[test]
fn bounds_are_lexicographic() {
    for (mut case, length) in cases(3, true).zip((0..4).flat_map(|length| [length; 9]).cycle()) {
        let mut bounds =
            case.models.get(case.models.len() / 2).map_or(vec![0], |model| costs(&case.program, model));
        bounds.truncate(length);
        (case.options.optimisation, case.options.bounds) = (Optimisation::Measure, bounds.clone());
        let within =
            case.models.iter().filter(|model| costs(&case.program, model)[..bounds.len()] <= bounds[..]);
        assert_eq!(
            sorted(case.search().into_iter().map(|model| model.atoms)),
            Vec::from_iter(within.cloned())
        );
    }
}

#[test]
fn consequences_are_the_union_and_the_intersection_of_the_optimal_models() {
    for mut case in cases(4, false).chain(cases(5, true)) {
        for reasoning in [Reasoning::Brave, Reasoning::Cautious] {
            case.options.reasoning = reasoning;
            let shown = case.optimal().into_iter().map(|model| case.shown(model));
            let expected = shown.reduce(|a, b| if reasoning == Reasoning::Brave { &a | &b } else { &a & &b });
            let mut found = case.search();
            assert!(found.len() <= 5, "there are four symbols, and each model must settle one");
            assert_eq!(
                found.pop().map(|last| last.shown),
                expected,
                "{reasoning:?} of\n{}",
                listing(&case.program)
            );
        }
    }
}

#[test]
fn each_projection_comes_once() {
    for mut case in cases(6, false) {
        case.options.projection = Projection::Auto;
        let expected = BTreeSet::from_iter(case.models.iter().map(|model| case.shown(model)));
        assert_eq!(sorted(case.search().into_iter().map(|model| model.shown)), sorted(expected));

        case.program.projection = case.program.atoms().step_by(2).collect();
        let onto = Interpretation::from_iter(case.program.projection.iter().copied());
        let expected = BTreeSet::from_iter(case.models.iter().map(|model| model & &onto));
        assert_eq!(sorted(case.search().iter().map(|model| &model.atoms & &onto)), sorted(expected));
    }
}

/// Covers and knapsacks at once, where the cores and the relaxation do most of the proof.
#[test]
fn optima_under_linear_constraints_are_those_of_all_subsets() {
    let (mut random, origin, mut optima) = (Rng::with_seed(7), Origin::default(), 0);
    for _ in 0..150 {
        let mut program = Program::default();
        let atoms: Vec<_> = (0..11).map(|_| program.add_atom(None)).collect();
        program.add_rule(HeadKind::Choice, &atoms, &[], origin);
        let heaviest = [1, 9, 1000, 1 << 50][random.usize(..4)];
        for atom in &atoms {
            let (weight, priority) = (random.i64(1..=heaviest), i64::from(random.u32(..6) == 0));
            program.costs.push(Cost { literal: atom.positive(), weight, priority, origin });
        }
        for _ in 0..random.usize(1..10) {
            let (length, heaviest) = (random.usize(2..=8), [1, heaviest][random.usize(..2)]);
            let chosen = random.choose_multiple(&atoms, length);
            let term = |atom: &Atom| {
                (
                    if random.u32(..8) == 0 { atom.positive() } else { atom.negative() },
                    random.i64(1..=heaviest),
                )
            };
            let terms: Vec<_> = chosen.into_iter().map(term).collect();
            let total: i64 = terms.iter().map(|term| term.1).sum();
            program
                .add_weight_rule(HeadKind::Disjunction, &[], random.i64(total / 2..=total), &terms, origin)
                .unwrap();
        }
        let mut case = Case {
            models: Vec::from_iter(models(&program, is_classical_model)),
            program,
            options: Options::default(),
        };
        case.options.optimisation = Optimisation::AllBest;
        for engines in engines() {
            case.options.engines = engines;
            let found = case.search();
            let optimal = found.iter().filter(|model| model.is_optimal).map(|model| &model.atoms);
            assert_eq!(sorted(optimal), case.optimal(), "{:?} on\n{}", case.options, listing(&case.program));
        }
        optima += usize::from(!case.models.is_empty());
    }
    assert!(optima > 100, "only {optima} programs had a model");
}
