//! A session that lives across steps and calls gives what the definition gives for the whole program at each call.

mod theories;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use loopsat_program::{Atom, Body, Cost, External, HeadKind, Literal, Origin, Program};
use loopsat_semantics::{Interpretation, costs, holds, is_stable_model, is_supported_model, models};
use loopsat_solve::{
    Backend, Counter, Counters, Engines, Halt, Optimisation, Options, Projection, Reasoning, Search,
    Semantics, Session,
};
use loopsat_testing::{add_random_statements, listing, random_literal};

/// `program` without external atoms: their values are written as rules.
fn settled(program: &Program) -> Program {
    let mut settled = program.clone();
    settled.settle();
    settled
}

fn satisfies(model: &Interpretation, clause: &[Literal]) -> bool {
    clause.iter().any(|&literal| holds(Body::Conjunction(&[literal]), model))
}

fn true_atoms(program: &Program, session: &Session) -> Interpretation {
    program.atoms().filter(|atom| session.holds(atom.positive())).collect()
}

fn shown(program: &Program, model: &Interpretation) -> BTreeSet<String> {
    let outputs = program.outputs().filter(|(_, when)| holds(Body::Conjunction(when.as_slice()), model));
    outputs.map(|(symbol, _)| program.symbols.display(symbol).to_string()).collect()
}

fn random_engines(random: &mut Rng, counters: &Counters) -> Engines {
    Engines {
        backend: Backend::ALL[random.usize(..Backend::ALL.len())],
        extra_threads: usize::from(random.u32(..8) == 0),
        budget_halvings: [0, 10, 15, 20][random.usize(..4)],
        seed: random.u32(..2),
        counters: counters.clone(),
        ..Engines::default()
    }
}

fn random_options(random: &mut Rng, program: &Program, engines: &Engines) -> Options {
    let mut literals =
        |most| Vec::from_iter((0..random.usize(..=most)).map(|_| random_literal(random, program)));
    let (assumptions, clause) = (literals(3), literals(8));
    let modes = [Optimisation::Best, Optimisation::AllBest, Optimisation::Measure, Optimisation::Ignore];
    // Under `#project`, consequences are limited in a way that depends on what simplification has decided.
    let kinds = if program.projection.is_empty() { 5 } else { 3 };
    Options {
        engines: engines.clone(),
        assumptions,
        clauses: Vec::from_iter((1..=3).contains(&clause.len()).then_some(clause)),
        optimisation: modes[random.usize(..modes.len())],
        reasoning: [
            Reasoning::Models,
            Reasoning::Models,
            Reasoning::Models,
            Reasoning::Brave,
            Reasoning::Cautious,
        ][random.usize(..kinds)],
        projection: [Projection::None, Projection::Shown][usize::from(random.u32(..4) == 0)],
        bounds: Vec::from_iter((0..random.usize(..8).saturating_sub(5)).map(|_| random.i64(-1..=12))),
        ..Options::default()
    }
}

/// How often the checks met the cases that matter.
#[derive(Debug, Default)]
struct Coverage {
    cores: usize,
    several_models: usize,
    loop_formulas: u64,
    defined_externals: usize,
}

/// What the session claims to know of the shown literals must be so in `models`, and in the end it knows those of atoms.
fn check_consequences(program: &Program, session: &Session, kind: Reasoning, models: &[&Interpretation]) {
    for (symbol, literal) in program.outputs().filter_map(|(symbol, when)| Some((symbol, when?))) {
        let mut values = models.iter().map(|model| satisfies(model, &[literal]));
        let expected =
            if kind == Reasoning::Brave { values.any(|holds| holds) } else { values.all(|holds| holds) };
        let may_be_open =
            !session.is_exhausted() || program.outputs().filter(|of| of.0 == symbol).count() > 1;
        assert!(session.is_consequence(literal).map_or(may_be_open, |known| known == expected));
    }
}

/// Makes one call with random options, and compares it with `all`, the models of `program`.
fn check_call(
    random: &mut Rng,
    session: &mut Session,
    (program, all): (&Program, &BTreeSet<Interpretation>),
    engines: &Engines,
    coverage: &mut Coverage,
    on_model: impl Fn(&Session),
) {
    let options = random_options(random, program, engines);
    let context =
        || format!("{options:?}\n{:?}\n{}", Vec::from_iter(program.externals.iter()), listing(program));
    let has_costs = options.optimisation != Optimisation::Ignore && !program.costs.is_empty();
    let is_allowed = |model: &&Interpretation| {
        let costs = if has_costs { costs(program, model) } else { Vec::new() };
        let length = costs.len().min(options.bounds.len());
        options.clauses.iter().all(|clause| satisfies(model, clause))
            && costs[..length] <= options.bounds[..length]
    };
    let under = |assumptions: &[Literal]| {
        Vec::from_iter(
            all.iter().filter(is_allowed).filter(|model| holds(Body::Conjunction(assumptions), model)),
        )
    };
    let possible = under(&options.assumptions);
    let descends = has_costs && options.optimisation != Optimisation::Measure;
    let best = possible.iter().map(|model| costs(program, model)).min();
    let mut wanted = possible.clone();
    wanted.retain(|model| !descends || Some(costs(program, model)) == best);

    session.begin(program, &options, None).unwrap();
    let (mut found, mut last, mut last_model) = (Vec::new(), None, None);
    let abandons_after = (random.u32(..4) == 0).then(|| random.usize(..4));
    for number in 0.. {
        if abandons_after == Some(number) {
            return;
        }
        let was_exhausted = session.is_exhausted();
        if !session.step(program).unwrap() {
            break;
        }
        let model = true_atoms(program, session);
        assert!(!was_exhausted && possible.contains(&&model), "{model:?} is wrong for {}", context());
        assert!(!descends || Some(session.lower_bounds()) <= best, "{}", context());
        let symbols = session.symbols(program).into_iter().map(|of| program.symbols.display(of).to_string());
        last = Some((BTreeSet::from_iter(symbols), session.costs().to_vec()));
        on_model(session);
        if options.reasoning != Reasoning::Models {
            check_consequences(program, session, options.reasoning, &wanted);
        }
        last_model = Some(model.clone());
        found.extend((!descends || session.is_optimal()).then_some(model));
    }
    assert!(session.is_exhausted());
    assert!(last_model.is_none_or(|model| model == true_atoms(program, session)), "{}", context());
    if options.reasoning != Reasoning::Models && !wanted.is_empty() {
        check_consequences(program, session, options.reasoning, &wanted);
    }
    coverage.several_models += usize::from(found.len() > 1);
    coverage.loop_formulas += session.statistics().loop_formulas;

    let shown_by = |model: &Interpretation| shown(program, model);
    match options.reasoning {
        _ if possible.is_empty() => {
            let core = session.core();
            assert!(core.iter().all(|literal| options.assumptions.contains(literal)));
            assert!(under(&core).is_empty(), "{core:?} is no core for {}", context());
            coverage.cores += usize::from(!core.is_empty() && core.len() < options.assumptions.len());
        }
        Reasoning::Brave | Reasoning::Cautious => {
            let join = |a, b| if options.reasoning == Reasoning::Brave { &a | &b } else { &a & &b };
            let expected = wanted.into_iter().map(shown_by).reduce(join);
            assert_eq!(last.map(|last| last.0), expected, "{}", context());
        }
        _ if descends && options.optimisation == Optimisation::Best => {
            assert_eq!(
                (last.map(|last| last.1), Some(session.lower_bounds())),
                (best.clone(), best),
                "{}",
                context()
            );
        }
        _ if options.projection == Projection::Shown => {
            let mut found = Vec::from_iter(found.iter().map(shown_by));
            found.sort();
            assert_eq!(
                found,
                Vec::from_iter(BTreeSet::from_iter(wanted.into_iter().map(shown_by))),
                "{}",
                context()
            );
        }
        _ => {
            found.sort();
            assert_eq!(Vec::from_iter(&found), wanted, "{}", context());
        }
    }
}

/// Adds one step that has no positive loop through an earlier one.
fn add_step(random: &mut Rng, program: &mut Program, add: impl Fn(&mut Rng, &mut Program)) -> usize {
    loop {
        let checkpoint = program.checkpoint();
        add(random, program);
        if program.check_step().is_ok() {
            break;
        }
        program.truncate(checkpoint);
    }
    let old = Vec::from_iter(program.externals.iter().filter(|of| of.0.index() < program.step_start().atoms));
    program.end_step();
    program.take_assumptions();
    old.iter().filter(|(atom, _)| !program.externals.is_open(*atom)).count()
}

fn assign_externals(random: &mut Rng, program: &mut Program) {
    let values = [External::True, External::False, External::Free, External::Free, External::Released];
    for (atom, _) in Vec::from_iter(program.externals.iter()) {
        let choices = values.len() - usize::from(random.u32(..4) > 0);
        program.externals.set(atom, values[random.usize(..choices)], Origin::default());
    }
    program.end_step();
}

fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("SESSION_SEEDS").map_or(default, |count| count.parse().unwrap())
}

/// Runs random sequences of steps and calls, until the program has `atoms` atoms.
fn check_sequences(
    sequences: u64,
    (semantics, atoms): (Semantics, usize),
    add: impl Fn(&mut Rng, &mut Program),
    oracle: impl Fn(&Program) -> BTreeSet<Interpretation>,
) -> (Coverage, Counters) {
    let (mut coverage, counters) = (Coverage::default(), Counters::enabled());
    for seed in seeds(sequences) {
        let random = &mut Rng::with_seed(seed);
        let (mut program, mut session) = (Program::default(), Session::new(semantics));
        let (mut engines, changes_engines) = (random_engines(random, &counters), random.u32(..4) == 0);
        while program.atoms().len() < atoms {
            coverage.defined_externals += add_step(random, &mut program, &add);
            for _ in 0..random.usize(..=2) {
                let all = oracle(&settled(&program));
                for _ in 0..random.usize(1..=3) {
                    if changes_engines {
                        engines = random_engines(random, &counters);
                    }
                    check_call(random, &mut session, (&program, &all), &engines, &mut coverage, |_| ());
                }
                assign_externals(random, &mut program);
            }
        }
    }
    (coverage, counters)
}

#[test]
fn small_programs_in_steps_have_their_stable_models_at_each_call() {
    let oracle = |program: &Program| models(program, is_stable_model);
    let (coverage, counters) = check_sequences(1500, (Semantics::Stable, 7), add_random_statements, oracle);
    let Coverage { cores, several_models, loop_formulas, defined_externals } = coverage;
    assert!(
        cores > 200 && several_models > 200 && loop_formulas > 50 && defined_externals > 200,
        "{coverage:?}"
    );
    assert!(counters.get(Counter::Collections) > 200);
}

#[test]
fn small_programs_in_steps_have_their_supported_models_at_each_call() {
    let oracle = |program: &Program| models(program, is_supported_model);
    let (coverage, _) = check_sequences(150, (Semantics::Supported, 7), add_random_statements, oracle);
    assert!(coverage.several_models > 20, "{coverage:?}");
}

/// Adds chosen atoms, atoms on loops and head cycles, externals, costs, and enough constraints to need some search.
fn add_constrained_layer(random: &mut Rng, program: &mut Program) {
    let origin = Origin::default();
    let mut derived =
        Vec::from_iter(program.externals.iter().map(|of| of.0).filter(|_| random.u32(..3) == 0));
    let mut new_atoms = |count| {
        let name = |_| {
            let name = program.symbols.parse(&format!("p({})", program.atoms().len()));
            program.add_atom(Some(name))
        };
        Vec::from_iter((0..count).map(name))
    };
    let (chosen, external, on_loops): (Vec<Atom>, _, _) = (new_atoms(8), new_atoms(1), new_atoms(4));
    derived.extend(on_loops);
    program.externals.set(external[0], External::Free, origin);
    program.add_rule(HeadKind::Choice, &chosen, &[], origin);
    let pick = |random: &mut Rng, atoms: &[Atom]| atoms[random.usize(..atoms.len())];
    for _ in 0..8 {
        let head = Vec::from_iter((0..1 + random.usize(..5) / 4).map(|_| pick(random, &derived)));
        let among = [&derived, &derived, &chosen][random.usize(..3)];
        let first = pick(random, among).positive();
        let body = [first, random_literal(random, program)];
        program.add_rule(HeadKind::Disjunction, &head, &body, origin);
    }
    for _ in 0..28 {
        let (own, other) = (pick(random, &chosen), random_literal(random, program));
        let own = [own, pick(random, &chosen)]
            .map(|atom| if random.bool() { atom.positive() } else { atom.negative() });
        program.add_rule(HeadKind::Disjunction, &[], &[own[0], own[1], other], origin);
    }
    let terms = Vec::from_iter((0..8).map(|_| (random_literal(random, program), random.i64(1..=3))));
    program.add_weight_rule(HeadKind::Disjunction, &[], 13, &terms, origin).unwrap();
    for &atom in &chosen[..4] {
        let (weight, priority) = (random.i64(1..=5), random.i64(0..=4) / 4);
        program.costs.push(Cost { literal: atom.positive(), weight, priority, origin });
    }
}

/// The oracle for programs that are too large for brute force: one call of varisat on the whole program.
fn models_of_varisat(program: &Program) -> BTreeSet<Interpretation> {
    let engines = Engines { backend: Backend::Varisat, ..Engines::default() };
    let options = Options { engines, optimisation: Optimisation::Ignore, ..Options::default() };
    let (mut search, mut found) = (Search::new(program, &options, None).unwrap(), BTreeSet::new());
    while search.step().unwrap() {
        found.insert(true_atoms(program, &search));
    }
    found
}

#[test]
fn larger_programs_in_steps_have_the_models_of_a_fresh_search() {
    let (coverage, counters) =
        check_sequences(200, (Semantics::Stable, 39), add_constrained_layer, models_of_varisat);
    assert!(coverage.loop_formulas > 500 && coverage.defined_externals > 30, "{coverage:?}");
    for counter in [Counter::Collections, Counter::Eliminated, Counter::Cores, Counter::Backtracked] {
        assert!(counters.get(counter) > 30, "{counter:?} was counted {} times", counters.get(counter));
    }
}

fn free_choice(count: usize) -> (Program, Vec<Atom>) {
    let mut program = Program::default();
    let atoms = Vec::from_iter((0..count).map(|_| program.add_atom(None)));
    program.add_rule(HeadKind::Choice, &atoms, &[], Origin::default());
    program.end_step();
    (program, atoms)
}

fn count(session: &mut Session, program: &Program, options: &Options) -> usize {
    session.begin(program, options, None).unwrap();
    std::iter::from_fn(|| session.step(program).unwrap().then_some(())).count()
}

fn on(backend: Backend) -> Options {
    Options { engines: Engines { backend, ..Engines::default() }, ..Options::default() }
}

#[test]
fn clause_from_a_model_holds_for_the_rest_of_its_call_only() {
    let (program, atoms) = free_choice(7);
    for (&backend, after) in Backend::ALL.iter().flat_map(|backend| [(backend, 1), (backend, 50)]) {
        let (mut session, mut with_atom) = (Session::new(Semantics::Stable), 0);
        session.begin(&program, &on(backend), None).unwrap();
        for _ in 0..after {
            assert!(session.step(&program).unwrap());
            with_atom += usize::from(session.holds(atoms[0].positive()));
        }
        session.add_clause(&[atoms[0].positive()]);
        while session.step(&program).unwrap() {
            assert!(session.holds(atoms[0].positive()));
            with_atom += 1;
        }
        assert_eq!((with_atom, count(&mut session, &program, &on(backend))), (64, 128));
    }
}

#[test]
fn clause_that_excludes_every_model_ends_an_optimisation() {
    let (mut program, atoms) = free_choice(6);
    let terms = Vec::from_iter(atoms.iter().map(|atom| (atom.negative(), 1)));
    program.add_weight_rule(HeadKind::Disjunction, &[], 4, &terms, Origin::default()).unwrap();
    let cost =
        |atom: &Atom| Cost { literal: atom.positive(), weight: 1, priority: 0, origin: Origin::default() };
    program.costs.extend(atoms.iter().map(cost));
    program.end_step();
    for budget_halvings in [0, 18, 20] {
        let engines = Engines { backend: Backend::Native, budget_halvings, ..Engines::default() };
        let (mut session, options) =
            (Session::new(Semantics::Stable), Options { engines, ..Options::default() });
        session.begin(&program, &options, None).unwrap();
        assert!(session.step(&program).unwrap());
        session.add_clause(&[]);
        assert!(!session.step(&program).unwrap());
        count(&mut session, &program, &options);
        assert_eq!(session.costs(), [3]);
    }
}

#[test]
fn stopped_call_leaves_the_session_usable() {
    let (program, _) = free_choice(6);
    for &backend in Backend::ALL {
        let (mut session, mut options) = (Session::new(Semantics::Stable), on(backend));
        options.engines.stop = Arc::new(AtomicBool::new(false));
        session.begin(&program, &options, None).unwrap();
        assert!(session.step(&program).unwrap());
        options.engines.stop.store(true, std::sync::atomic::Ordering::Relaxed);
        assert_eq!((session.step(&program), session.is_exhausted()), (Err(Halt::GaveUp), false));
        let counted =
            std::thread::scope(|scope| scope.spawn(|| count(&mut session, &program, &on(backend))).join());
        assert_eq!(counted.unwrap(), 64);
    }
}

#[test]
fn redefined_atom_makes_the_session_translate_afresh() {
    let (mut program, atoms) = free_choice(1);
    let (mut session, defined) = (Session::new(Semantics::Stable), program.add_atom(None));
    program.add_rule(HeadKind::Disjunction, &[defined], &[atoms[0].positive()], Origin::default());
    program.end_step();
    let options = Options { assumptions: vec![defined.positive()], ..Options::default() };
    assert_eq!(count(&mut session, &program, &options), 1);
    program.add_rule(HeadKind::Disjunction, &[defined], &[atoms[0].negative()], Origin::default());
    program.end_step();
    assert_eq!(count(&mut session, &program, &options), 2);
}

#[test]
fn loop_formulas_stay_for_later_calls() {
    let (mut program, atoms) = free_choice(1);
    let [a, b] = [(); 2].map(|()| program.add_atom(None));
    for (head, body) in [(a, b), (b, a), (a, atoms[0])] {
        program.add_rule(HeadKind::Disjunction, &[head], &[body.positive()], Origin::default());
    }
    program.end_step();
    let mut session = Session::new(Semantics::Stable);
    for loop_formulas in [1, 0] {
        assert_eq!(count(&mut session, &program, &on(Backend::Varisat)), 2);
        assert_eq!(session.statistics().loop_formulas, loop_formulas);
    }
}

/// The command line's exit code says whether the first model is known to be the last, so that must not vary with history.
#[test]
fn first_model_is_the_last_only_if_unit_propagation_shows_it() {
    let (mut program, atoms) = free_choice(3);
    let [a, b, c] = [0, 1, 2].map(|number| atoms[number].positive());
    for body in [&[!a, b][..], &[!a, !b], &[a, c, b], &[a, !c, b], &[c, a, !b]] {
        program.add_rule(HeadKind::Disjunction, &[], body, Origin::default());
    }
    program.end_step();
    for &backend in Backend::ALL {
        let mut session = Session::new(Semantics::Stable);
        assert_eq!(count(&mut session, &program, &on(backend)), 1);
        for (assumptions, is_exhausted) in [(vec![], false), (vec![a, !b], true), (vec![], false)] {
            session.begin(&program, &Options { assumptions, ..on(backend) }, None).unwrap();
            assert_eq!(
                (session.step(&program), session.is_exhausted()),
                (Ok(true), is_exhausted),
                "{backend:?}"
            );
        }
    }
}
