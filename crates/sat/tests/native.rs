//! The native engine against truth tables, and against varisat where it has to forget and shorten clauses.

use std::sync::Arc;

use fastrand::Rng;
use loopsat_sat::{
    Assignment, Cnf, Engine, Exchange, Halt, Lit, Native, Outcome, SearchMode, Varisat, WeightConstraint,
};

const MODES: [SearchMode; 4] =
    [SearchMode::LIGHTWEIGHT, SearchMode::POSITIVE_PHASE, SearchMode::STABLE, SearchMode::FOCUSED];

#[derive(Debug, Default)]
struct Problem {
    cnf: Cnf,
    weight_constraints: Vec<WeightConstraint>,
}

/// Literals of different variables.
fn random_lits(random: &mut Rng, variables: usize, count: usize) -> Vec<Lit> {
    let mut chosen = random.choose_multiple(1..variables, count);
    random.shuffle(&mut chosen);
    chosen.into_iter().map(|variable| Lit::new(variable, random.bool())).collect()
}

impl Problem {
    fn random(random: &mut Rng) -> Self {
        let (mut problem, variables) = (Self::default(), random.usize(2..=11));
        problem.cnf.reserve(variables);
        for _ in 0..random.usize(..3 * variables) {
            let length = random.usize(2..=4);
            problem.cnf.add(random_lits(random, variables, length));
        }
        for _ in 0..random.usize(..4) {
            let (length, heaviest) = (random.usize(1..=7), [1, 1, 5, u64::MAX][random.usize(..4)]);
            let lits = random_lits(random, variables, length).into_iter();
            let terms: Arc<[_]> = lits.map(|lit| (lit, random.u64(1..=heaviest))).collect();
            let bound = random.i128(-1..=terms.iter().map(|term| i128::from(term.1)).sum());
            let guard =
                if random.bool() { Lit::TRUE } else { Lit::new(random.usize(..variables), random.bool()) };
            problem.weight_constraints.push(WeightConstraint { guard, terms, bound });
        }
        problem
    }

    /// Each pigeon sits in one of some holes, and no two in the same.
    fn pigeons(random: &mut Rng, pigeons: usize, holes: usize, density: f64) -> Self {
        let (mut problem, mut places) = (Self::default(), vec![Vec::new(); holes]);
        for _ in 0..pigeons {
            let count = (0..holes).filter(|_| random.f64() < density).count().max(2);
            let own = random.choose_multiple(0..holes, count);
            let lits: Vec<Lit> = own.iter().map(|_| problem.cnf.fresh().is(random.bool())).collect();
            own.iter().zip(&lits).for_each(|(&hole, &lit)| places[hole].push(lit));
            problem.cnf.add(lits);
        }
        for hole in places {
            if random.bool() {
                let terms = hole.iter().map(|&lit| (lit, 1)).collect();
                problem.weight_constraints.push(WeightConstraint { guard: Lit::TRUE, terms, bound: 1 });
            } else {
                (0..hole.len())
                    .for_each(|i| hole[..i].iter().for_each(|&lit| problem.cnf.add([!lit, !hole[i]])));
            }
        }
        problem
    }

    fn allows(&self, model: &Assignment) -> bool {
        let weight = |constraint: &WeightConstraint| -> i128 {
            constraint.terms.iter().filter(|term| model.holds(term.0)).map(|term| i128::from(term.1)).sum()
        };
        self.cnf.clauses().all(|clause| clause.iter().any(|&lit| model.holds(lit)))
            && self
                .weight_constraints
                .iter()
                .all(|constraint| !model.holds(constraint.guard) || weight(constraint) <= constraint.bound)
    }

    fn models(&self) -> Vec<Assignment> {
        let variables = self.cnf.variables();
        let all = (0..1u32 << variables)
            .map(|bits| Assignment((0..variables).map(|i| bits >> i & 1 == 1).collect()));
        all.filter(|model| self.allows(model)).collect()
    }

    fn native(&self, mode: SearchMode) -> Native {
        let mut engine = Native::new(Arc::new(|| false));
        engine.set_mode(mode);
        engine.reserve(self.cnf.variables());
        self.cnf.clauses().for_each(|clause| engine.add_clause(clause));
        self.weight_constraints.iter().for_each(|constraint| _ = engine.add_weight_constraint(constraint));
        engine
    }

    /// All its weight constraints must be at-most-one constraints.
    fn varisat(&self) -> Varisat {
        let mut engine = Varisat::new(None, Arc::new(|| false));
        engine.reserve(self.cnf.variables());
        self.cnf.clauses().for_each(|clause| engine.add_clause(clause));
        for WeightConstraint { terms, .. } in &self.weight_constraints {
            (0..terms.len())
                .for_each(|i| terms[..i].iter().for_each(|of| engine.add_clause(&[!of.0, !terms[i].0])));
        }
        engine
    }

    /// Returns whether the engine finds a model, and checks that model.
    fn solve_with(&self, engine: &mut dyn Engine, assumed: &[Lit]) -> Result<bool, Halt> {
        let mut model = Assignment(vec![false; self.cnf.variables()]);
        let is_found = engine.solve(assumed, &mut model)? == Outcome::Satisfiable;
        assert!(!is_found || self.allows(&model) && assumed.iter().all(|&lit| model.holds(lit)), "{self:?}");
        Ok(is_found)
    }
}

#[test]
fn answers_and_cores_are_right_while_variables_are_eliminated_and_restored() {
    let mut random = Rng::with_seed(1);
    let mut cores = 0;
    for mode in MODES.repeat(700) {
        let mut problem = Problem::random(&mut random);
        let (mut engine, mut all) = (problem.native(mode), problem.models());
        for _ in 0..8 {
            let length = random.usize(..4);
            let lits = random_lits(&mut random, problem.cnf.variables(), length);
            match random.u32(..5) {
                0 | 1 => engine.eliminate(),
                2 if length > 1 => {
                    engine.add_clause(&lits);
                    problem.cnf.add(lits.iter().copied());
                    all.retain(|model| problem.allows(model));
                }
                _ => {}
            }
            let is_possible = |lits: &[Lit]| all.iter().any(|model| lits.iter().all(|&lit| model.holds(lit)));
            let assumed = if random.bool() { &lits[..] } else { &[] };
            assert_eq!(problem.solve_with(&mut engine, assumed), Ok(is_possible(assumed)), "{problem:?}");
            if !is_possible(assumed) {
                let core = engine.core();
                assert!(!is_possible(&assumed[..engine.failed_prefix()]), "{problem:?}");
                assert!(!is_possible(&core) && core.iter().all(|lit| assumed.contains(lit)), "{problem:?}");
                cores += usize::from(core.len() > 1);
            }
        }
    }
    assert!(cores > 100, "only {cores} cores had two literals");
}

#[test]
fn removing_a_weight_constraint_leaves_the_others_in_force() {
    let mut random = Rng::with_seed(2);
    for _ in 0..1000 {
        let problem = Problem::random(&mut random);
        let mut engine = Problem { cnf: problem.cnf.clone(), weight_constraints: Vec::new() }
            .native(SearchMode::LIGHTWEIGHT);
        for constraint in &problem.weight_constraints {
            let weaker = engine.add_weight_constraint(&WeightConstraint {
                bound: constraint.bound + 1,
                ..constraint.clone()
            });
            engine.solve(&[], &mut Assignment(Vec::new())).unwrap();
            engine.add_weight_constraint(constraint);
            engine.remove_weight_constraint(weaker);
        }
        assert_eq!(problem.solve_with(&mut engine, &[]), Ok(!problem.models().is_empty()), "{problem:?}");
    }
}

#[test]
fn matching_changes_no_answer() {
    let mut random = Rng::with_seed(3);
    let (mut matched, mut satisfiable) = (0, 0);
    for mode in MODES.repeat(200) {
        let (pigeons, spare) = (random.usize(5..=8), random.usize(..3));
        let mut problem = Problem::pigeons(&mut random, pigeons, pigeons + spare - 1, 0.5);
        let variables = problem.cnf.variables();
        for _ in 0..random.usize(..12) {
            let length = random.usize(2..=3);
            problem.cnf.add(random_lits(&mut random, variables, length));
        }
        let (mut engine, mut reference) = (problem.native(mode), problem.varisat());
        matched += usize::from(engine.find_matching());
        engine.eliminate();
        for length in [0, 1, 2, 3, 4, 5] {
            let assumed = random_lits(&mut random, variables, length);
            let expected = problem.solve_with(&mut reference, &assumed);
            assert_eq!(problem.solve_with(&mut engine, &assumed), expected, "{problem:?} under {assumed:?}");
            satisfiable += usize::from(expected == Ok(true));
        }
    }
    assert!(matched > 200 && satisfiable > 400, "{matched} matched, {satisfiable} satisfiable");
}

#[test]
fn branching_on_domains_changes_no_answer() {
    let (mut random, mut with_domains) = (Rng::with_seed(6), 0);
    for seed in 0..300 {
        let mut problem = Problem::pigeons(&mut random, 6, 7, 0.5);
        let constraint = |clause: &[Lit]| WeightConstraint {
            guard: Lit::TRUE,
            terms: clause.iter().map(|&lit| (lit, 1)).collect(),
            bound: 1,
        };
        problem
            .weight_constraints
            .extend(problem.cnf.clauses().filter(|clause| clause.len() > 2).map(constraint));
        let (mut engine, mut reference) = (problem.native(SearchMode::LIGHTWEIGHT), problem.varisat());
        with_domains += usize::from(engine.branch_on_domains(seed));
        for length in [0, 1, 2, 3, 4, 5] {
            let assumed = random_lits(&mut random, problem.cnf.variables(), length);
            assert_eq!(
                problem.solve_with(&mut engine, &assumed),
                problem.solve_with(&mut reference, &assumed),
                "{problem:?}"
            );
        }
    }
    assert!(with_domains > 250, "only {with_domains} problems had domains");
}

#[test]
fn matching_refutes_a_pigeon_too_many_within_a_small_budget() {
    let problem = Problem::pigeons(&mut Rng::with_seed(4), 31, 30, 1.0);
    let mut engine = problem.native(SearchMode::LIGHTWEIGHT);
    engine.set_budget(Some(100_000));
    assert_eq!(problem.solve_with(&mut engine, &[]), Err(Halt::GaveUp));
    assert!(engine.find_matching());
    assert_eq!(problem.solve_with(&mut engine, &[]), Ok(false));
}

#[test]
fn long_searches_that_change_mode_and_exchange_clauses_agree_with_varisat() {
    let mut random = Rng::with_seed(5);
    let (mut satisfiable, mut slices) = (0, 0);
    for _ in 0..10 {
        let mut problem = Problem::default();
        problem.cnf.reserve(171);
        (0..720).for_each(|_| problem.cnf.add(random_lits(&mut random, 171, 3)));
        let join = |exchange| {
            let mut engine = problem.native(SearchMode::LIGHTWEIGHT);
            engine.join_exchange(exchange);
            engine.set_budget(Some(100_000));
            engine
        };
        let mut engines: Vec<_> = Exchange::between(2).map(join).collect();
        engines[1].eliminate();
        let expected = problem.solve_with(&mut problem.varisat(), &[]);
        let mut answers = [Err(Halt::GaveUp), Err(Halt::GaveUp)];
        while answers.iter().any(Result::is_err) {
            slices += 1;
            engines[slices % 2].set_mode(MODES[slices / 2 % MODES.len()]);
            answers[slices % 2] = problem.solve_with(&mut engines[slices % 2], &[]);
        }
        assert_eq!(answers, [expected.clone(), expected.clone()]);
        satisfiable += usize::from(expected == Ok(true));
    }
    assert!((2..9).contains(&satisfiable) && slices > 100, "{satisfiable} satisfiable in {slices} slices");
}
