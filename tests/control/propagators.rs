//! Propagators, compared with the constraints that they stand for.

use std::collections::{BTreeSet, HashSet};

use loopsat::control::{
    Assignment, CallbackResult, CheckMode, PropagateControl, PropagateInit, Propagator, SolverLiteral, Symbol,
};
use loopsat::{Backend, Control, Error, Input, Optimisation, Options, Projection, Reasoning, Semantics};

use crate::common::{Log, Refusal, grounded, models, models_with, panics, refusal, symbol};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Strategy {
    /// Adds the clauses in `init`.
    Init,
    /// Tracks the true literals with `propagate` and `undo`, and adds each clause once it is unit.
    Watches,
    /// Adds violated clauses in `check`.
    Check(CheckMode),
}

/// Enforces nogoods over atoms, in one of several ways. It skips a nogood until all its atoms exist.
struct Nogoods {
    waiting: Vec<Vec<(Symbol, bool)>>,
    strategy: Strategy,
    nogoods: Vec<Vec<SolverLiteral>>,
    true_literals: HashSet<SolverLiteral>,
}

impl Propagator for Nogoods {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        let atoms = init.symbolic_atoms();
        for nogood in
            self.waiting.extract_if(.., |nogood| nogood.iter().all(|(atom, _)| atoms.get(atom).is_some()))
        {
            let mut literals = Vec::new();
            for (atom, value) in nogood {
                let literal = init.solver_literal(atoms.get(&atom).unwrap().literal())?;
                literals.push(if value { literal } else { !literal });
            }
            match self.strategy {
                Strategy::Init => {
                    init.add_clause(&Vec::from_iter(literals.iter().map(|&literal| !literal)))?
                }
                Strategy::Watches => literals.iter().try_for_each(|&literal| init.add_watch(literal))?,
                Strategy::Check(mode) => init.set_check_mode(mode),
            }
            self.nogoods.push(literals);
        }
        Ok(())
    }

    fn propagate(&mut self, control: &mut PropagateControl, changes: &[SolverLiteral]) -> CallbackResult {
        assert!(changes.iter().all(|&literal| self.true_literals.insert(literal)));
        assert!(self.true_literals.iter().all(|&literal| control.assignment().is_true(literal)));
        self.add_nogoods(control, 1)
    }

    fn undo(&mut self, _: &Assignment, changes: &[SolverLiteral]) -> CallbackResult {
        assert!(changes.iter().all(|literal| self.true_literals.remove(literal)));
        Ok(())
    }

    fn check(&mut self, control: &mut PropagateControl) -> CallbackResult {
        assert!(control.assignment().is_total() || self.strategy == Strategy::Check(CheckMode::Fixpoint));
        // A new nogood may consist of literals that were reported in an earlier call, so watches need this too.
        if self.strategy == Strategy::Init { Ok(()) } else { self.add_nogoods(control, 0) }
    }
}

impl Nogoods {
    /// Adds the nogoods in which at most `open` literals are not true.
    fn add_nogoods(&self, control: &mut PropagateControl, open: usize) -> CallbackResult {
        for nogood in &self.nogoods {
            let is_due =
                nogood.iter().filter(|&&literal| !control.assignment().is_true(literal)).count() <= open;
            if is_due && !(control.add_nogood(nogood)? && control.propagate()) {
                break;
            }
        }
        Ok(())
    }
}

const ATOMS: usize = 4;

/// Rules for the atoms of `step`, with bodies over the atoms of this and earlier steps. Every atom is in a choice.
fn random_step(random: &mut fastrand::Rng, step: usize) -> String {
    let mut text = format!("#program s{step}. #external e({step}). [free] ");
    for atom in step * ATOMS..(step + 1) * ATOMS {
        let mut any = || random.usize(..(step + 1) * ATOMS);
        text += &format!("{{ p({atom}) }} :- e({step}). p({atom}) :- p({}), not p({}). ", any(), any());
    }
    text + &format!(":~ p({}). [{},{step}]", step * ATOMS, random.i32(-2..3))
}

#[test]
fn propagator_gives_the_models_of_the_equivalent_constraints() {
    let strategies = [
        Strategy::Init,
        Strategy::Watches,
        Strategy::Check(CheckMode::Total),
        Strategy::Check(CheckMode::Fixpoint),
    ];
    let mut total = 0;
    for seed in 0..120 {
        let (mut random, strategy) = (fastrand::Rng::with_seed(seed), strategies[seed as usize % 4]);
        let (mut plain, mut propagated, mut waiting) = (Control::new(), Control::new(), Vec::new());
        for step in 0..2 {
            let mut text = random_step(&mut random, step);
            propagated.add(&text).unwrap();
            for _ in 0..3 {
                let mut numbers = vec![step * ATOMS + random.usize(..ATOMS)];
                numbers.extend((0..random.usize(1..3)).map(|_| random.usize(..(step + 1) * ATOMS)));
                let nogood =
                    Vec::from_iter(numbers.iter().map(|atom| (symbol(&format!("p({atom})")), random.bool())));
                let body =
                    nogood.iter().map(|(atom, value)| format!("{}{atom}", if *value { "" } else { "not " }));
                text += &format!(" :- {}.", Vec::from_iter(body).join(", "));
                waiting.push(nogood);
            }
            plain.add(&text).unwrap();
        }
        let (nogoods, true_literals) = Default::default();
        propagated.add_propagator(Nogoods { waiting, strategy, nogoods, true_literals }).unwrap();
        for part in ["s0", "s1"] {
            [&mut plain, &mut propagated]
                .into_iter()
                .for_each(|control| control.ground(&[(part, &[])]).unwrap());
            let all = Options::new().optimisation(Optimisation::Ignore);
            for options in [all.clone().assume("p(1)", random.bool()), all.clone()] {
                let expected = models_with(&mut plain, &options);
                assert_eq!(models_with(&mut propagated, &options), expected, "seed {seed}, {strategy:?}");
                total += expected.len();
            }
            let results = [&mut plain, &mut propagated].map(|control| {
                let mut last = |options| control.solve(&options).unwrap().last().map(Result::unwrap);
                let costs = last(Options::new()).map(|best| best.costs().to_vec());
                (costs, last(all.clone().reasoning(Reasoning::Brave)).map(|brave| brave.to_string()))
            });
            assert_eq!(results[0], results[1], "seed {seed}, {strategy:?}");
        }
    }
    assert!(total > 2_000, "{total}");
}

/// Decides its atoms to be true, in order.
struct Greedy(Vec<SolverLiteral>);

impl Propagator for Greedy {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        for atom in ["p(3)", "p(1)", "p(4)", "p(2)"] {
            self.0.push(init.solver_literal(init.symbolic_atoms().get(&symbol(atom)).unwrap().literal())?);
        }
        Ok(())
    }

    fn decide(&mut self, assignment: &Assignment, fallback: SolverLiteral) -> CallbackResult<SolverLiteral> {
        Ok(self.0.iter().copied().find(|&literal| assignment.value(literal).is_none()).unwrap_or(fallback))
    }
}

#[test]
fn decide_steers_the_search() {
    for is_single_step in [false, true] {
        let mut control = grounded("{ p(1..4) } 2.");
        control.add_propagator(Greedy(Vec::new())).unwrap();
        if is_single_step {
            control.promise_single_step();
        }
        let found =
            Vec::from_iter(control.solve(&Options::new()).unwrap().map(|answer| answer.unwrap().to_string()));
        assert_eq!((&*found[0], found.len()), ("p(1) p(3)", 11));
    }
}

/// Runs a closure in `init`.
struct OnInit<F>(F);

impl<F: FnMut(&mut PropagateInit) -> CallbackResult + Send> Propagator for OnInit<F> {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        self.0(init)
    }
}

#[test]
fn new_literals_add_no_models_and_can_be_added_after_a_call() {
    let mut control = grounded("{ a; b }. f.");
    assert_eq!(models(&mut control).len(), 4);
    let init = |init: &mut PropagateInit| {
        let [a, b, f] =
            ["a", "b", "f"].map(|atom| init.symbolic_atoms().get(&symbol(atom)).unwrap().literal());
        let [a, b, f] = [init.solver_literal(a)?, init.solver_literal(b)?, init.solver_literal(f)?];
        assert_eq!([init.fixed_value(a)?, init.fixed_value(f)?], [None, Some(true)]);
        let stranger = SolverLiteral::from_number(1000).unwrap();
        assert!(matches!(init.add_watch(stranger), Err(Error::UnknownLiteral(1000))));
        let [either, _free] = [init.add_literal(), init.add_literal()];
        init.add_clause(&[a, either])?;
        Ok(init.add_clause(&[b, !either])?)
    };
    control.add_propagator(OnInit(init)).unwrap();
    for _ in 0..2 {
        assert_eq!(models(&mut control), ["a b f", "a f", "b f"]);
    }
}

/// Watches all atoms, and misbehaves once in the callback that its log names.
struct Unreliable(Log, Vec<String>);

impl Unreliable {
    fn enter(&mut self, callback: &str) -> CallbackResult {
        self.1.extend(self.0.take());
        match self.1.pop_if(|order| order.ends_with(callback)) {
            Some(order) if order.starts_with("panic") => panic!("{order}"),
            Some(_) => Err(Refusal(5).into()),
            None => Ok(()),
        }
    }
}

impl Propagator for Unreliable {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        for atom in init.symbolic_atoms().iter() {
            let literal = init.solver_literal(atom.literal())?;
            [literal, !literal].into_iter().try_for_each(|literal| init.add_watch(literal))?;
        }
        let result = self.enter("init");
        if result.is_err() {
            init.add_clause(&[])?;
        }
        result
    }

    fn propagate(&mut self, control: &mut PropagateControl, _: &[SolverLiteral]) -> CallbackResult {
        let stranger = SolverLiteral::from_number(-100_000).unwrap();
        assert!(matches!(control.add_clause(&[stranger]), Err(Error::UnknownLiteral(-100_000))));
        self.enter("propagate")
    }

    fn undo(&mut self, _: &Assignment, _: &[SolverLiteral]) -> CallbackResult {
        self.enter("undo")
    }

    fn check(&mut self, _: &mut PropagateControl) -> CallbackResult {
        self.enter("check")
    }

    fn decide(&mut self, _: &Assignment, fallback: SolverLiteral) -> CallbackResult<SolverLiteral> {
        self.enter("decide").map(|()| fallback)
    }
}

#[test]
fn control_solves_again_after_an_error_or_a_panic_in_any_callback() {
    let (mut control, orders) = (grounded("{ p(1..3) }."), Log::default());
    control.add_propagator(Unreliable(orders.clone(), Vec::new())).unwrap();
    let count = |control: &mut Control| {
        Ok::<_, Error>(control.solve(&Options::new())?.collect::<Result<Vec<_>, _>>()?.len())
    };
    for callback in ["init", "propagate", "undo", "check", "decide"] {
        orders.push(format!("fail in {callback}"));
        assert_eq!(refusal(&count(&mut control).unwrap_err()), Some(5), "{callback}");
        assert_eq!(count(&mut control).unwrap(), 8, "{callback}");
        orders.push(format!("panic in {callback}"));
        assert!(panics(|| count(&mut control)), "{callback}");
        assert_eq!(count(&mut control).unwrap(), 8, "{callback}");
    }
}

#[test]
fn propagator_is_refused_where_it_cannot_run() {
    let idle = || OnInit(|_: &mut PropagateInit| Ok(()));
    let mut control = grounded("{ a }. #program again. a.");
    control.add_propagator(idle()).unwrap();
    let external = Options::new().sat_command("no-such-solver".parse().ok());
    for options in [Options::new().backend(Backend::Varisat), external] {
        assert!(matches!(control.solve(&options), Err(Error::Unsupported(_))));
    }
    assert_eq!(models_with(&mut control, &Options::new().backend(Backend::Native).threads(2)), ["", "a"]);
    control.allow_redefinition();
    control.ground(&[("again", &[])]).unwrap();
    assert!(matches!(control.solve(&Options::new()), Err(Error::Unsupported(_))));

    let mut supported = Control::from_input(Input::new().semantics(Semantics::Supported)).unwrap();
    assert!(matches!(supported.add_propagator(idle()), Err(Error::Unsupported(_))));
}

fn solver_literal(init: &mut PropagateInit, atom: &str) -> Result<SolverLiteral, Error> {
    init.solver_literal(init.symbolic_atoms().get(&symbol(atom)).unwrap().literal())
}

#[test]
fn weight_constraints_and_costs_of_init_equal_those_of_the_program() {
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut term = || (random.usize(..5), random.bool(), random.i64(-4..=6));
        let (condition, terms) = (term(), Vec::from_iter((0..seed % 7).map(|_| term())));
        let costs = Vec::from_iter((0..4).map(|_| term()));
        let text = |&(atom, is_true, _): &(usize, bool, i64)| {
            format!("{}p({atom})", if is_true { "" } else { "not " })
        };
        let elements =
            terms.iter().zip(0..).map(|(term, number)| format!("{},{number} : {}", term.2, text(term)));
        let elements = Vec::from_iter(elements).join("; ");
        let mut rules =
            format!("{{ p(0..4) }}. :- {}, #sum {{ {elements} }} < {}.", text(&condition), condition.2);
        for (cost, number) in costs.iter().zip(0..) {
            rules += &format!(" :~ {}. [{}@{},{number}]", text(cost), cost.2, number % 2);
        }
        let mut propagated = grounded("{ p(0..4) }.");
        let init = move |init: &mut PropagateInit| {
            let mut term = |&(atom, is_true, weight): &(usize, bool, i64)| {
                let literal = solver_literal(init, &format!("p({atom})")).unwrap();
                (if is_true { literal } else { !literal }, weight)
            };
            let (condition, bound) = term(&condition);
            let [terms, costs] = [&terms, &costs].map(|all| Vec::from_iter(all.iter().map(&mut term)));
            init.add_weight_constraint(condition, &terms, bound)?;
            Ok(costs
                .iter()
                .zip(0..)
                .try_for_each(|(cost, number)| init.add_minimize(cost.0, cost.1, number % 2))?)
        };
        propagated.add_propagator(OnInit(init)).unwrap();
        let options =
            Options::new().optimisation([Optimisation::Measure, Optimisation::AllBest][seed as usize % 2]);
        let [found, expected] = [propagated, grounded(&rules)].map(|mut control| {
            let (mut solving, mut all) = (control.solve(&options).unwrap(), BTreeSet::new());
            while let Some(model) = solving.next_model().unwrap() {
                let counts = seed % 2 == 0 || model.is_optimal();
                all.extend(counts.then(|| (model.to_string(), model.costs().to_vec(), model.priorities())));
            }
            all
        });
        assert_eq!(found, expected, "{rules}");
    }
}

#[test]
fn enumerated_literals_multiply_the_models_unless_they_are_projected() {
    let mut control = grounded("{ p(1..4) }. #show p/1.");
    let mut is_first = true;
    let init = move |init: &mut PropagateInit| {
        if std::mem::take(&mut is_first) {
            let [a, b, _free] = [(); 3].map(|()| init.add_enumerated_literal());
            init.add_clause(&[a, b])?;
        }
        Ok(())
    };
    control.add_propagator(OnInit(init)).unwrap();
    assert_eq!(models(&mut control).len(), 16 * 6);
    assert_eq!(models_with(&mut control, &Options::new().projection(Projection::Shown)).len(), 16);
}

#[test]
fn propagation_in_init_shows_the_effect_of_its_clauses() {
    let mut control = grounded("{ a; b }. :- a, b.");
    let init = |init: &mut PropagateInit| {
        let [a, b] = [solver_literal(init, "a")?, solver_literal(init, "b")?];
        init.add_clause(&[a])?;
        assert_eq!(init.assignment().value(b), None);
        assert!(init.propagate() && init.assignment().is_false(b));
        init.add_clause(&[b])?;
        assert!(!init.propagate() && init.assignment().has_conflict());
        Ok(())
    };
    control.add_propagator(OnInit(init)).unwrap();
    assert!(models(&mut control).is_empty());
}

#[test]
fn atom_of_a_later_step_whose_value_is_known_gets_a_new_true_literal() {
    let mut control = grounded("{ a }. :- not a. #program step(k). { p(k) }. :- not p(k), a.");
    let mut literals = Vec::new();
    let init = move |init: &mut PropagateInit| {
        let all = (0..=literals.len()).map(|step| solver_literal(init, &format!("p({step})")).unwrap());
        let all = Vec::from_iter(all);
        let new = all[literals.len()];
        assert!(
            all.starts_with(&literals) && !literals.contains(&new) && init.fixed_value(new)? == Some(true)
        );
        literals = all;
        Ok(())
    };
    control.add_propagator(OnInit(init)).unwrap();
    for step in 0..3 {
        control.ground(&[("step", &[Symbol::from(step)])]).unwrap();
        assert_eq!(models(&mut control).len(), 1);
    }
}

/// Adds one literal in each call. All threads but `quick` are slow.
struct Racer {
    log: Log,
    quick: usize,
    is_slow: bool,
    has_literal: bool,
}

impl Propagator for Racer {
    fn init(&mut self, init: &mut PropagateInit) -> CallbackResult {
        self.log.push(format!("{} of {}", init.thread(), init.threads()));
        (self.is_slow, self.has_literal) = (init.thread() != self.quick.min(init.threads() - 1), false);
        init.set_check_mode(CheckMode::Fixpoint);
        init.enable_guard();
        Ok(())
    }

    fn check(&mut self, control: &mut PropagateControl) -> CallbackResult {
        if self.is_slow {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        if !std::mem::replace(&mut self.has_literal, true) {
            control.add_literal()?;
        }
        Ok(())
    }
}

#[test]
fn parallel_propagator_has_an_instance_on_each_thread_and_the_winner_enumerates_its_literals() {
    let (mut control, log) = (grounded("{ p(1..5000) }. #show."), Log::default());
    let shared = log.clone();
    let make = move |thread| {
        shared.push(format!("new {thread}"));
        Racer { log: shared.clone(), quick: 2, is_slow: false, has_literal: false }
    };
    control.add_parallel_propagator(make).unwrap();
    for (threads, expected) in
        [(2, "new 0, new 1, 0 of 2, 1 of 2"), (3, "new 2, 0 of 3, 1 of 3, 2 of 3"), (1, "0 of 1")]
    {
        let mut solving = control.solve(&Options::new().threads(threads)).unwrap();
        for _ in 0..3 {
            assert_eq!(solving.next_model().unwrap().unwrap().thread(), threads - 1);
        }
        assert_eq!(log.take().join(", "), expected);
    }
    control.add_propagator(OnInit(|_: &mut PropagateInit| Ok(()))).unwrap();
    assert!(control.solve(&Options::new().threads(3)).unwrap().advance().unwrap());
    assert_eq!(log.take(), ["0 of 1"]);
}

#[test]
fn literals_of_the_search_need_the_guard() {
    struct Unguarded;
    impl Propagator for Unguarded {
        fn check(&mut self, control: &mut PropagateControl) -> CallbackResult {
            assert!(matches!(control.add_literal(), Err(Error::Unsupported(_))));
            assert_eq!(control.assignment().root_level(), 0);
            Ok(())
        }
    }
    let mut control = grounded("{ p(1..6) }.");
    control.add_propagator(Unguarded).unwrap();
    assert_eq!(models(&mut control).len(), 64);
}

#[test]
fn error_of_the_last_undo_can_be_fetched() {
    let (mut control, orders) = (grounded("{ a }."), Log::default());
    control.add_propagator(Unreliable(orders.clone(), Vec::new())).unwrap();
    orders.push("fail in undo");
    assert!(control.solve(&Options::new()).unwrap().advance().unwrap());
    assert_eq!(refusal(&control.check_propagators().unwrap_err()), Some(5));
    assert_eq!(models(&mut control).len(), 2);
}

#[test]
fn first_model_is_the_last_if_propagation_implies_all_that_is_enumerated() {
    for has_free_literal in [false, true] {
        let mut control = grounded("{ a }.");
        let init = move |init: &mut PropagateInit| {
            let a = solver_literal(init, "a")?;
            _ = if has_free_literal { init.add_enumerated_literal() } else { init.add_literal() };
            Ok(init.add_clause(&[a])?)
        };
        control.add_propagator(OnInit(init)).unwrap();
        let mut solving = control.solve(&Options::new()).unwrap();
        assert!(solving.advance().unwrap());
        assert_eq!(solving.is_exhausted(), !has_free_literal);
    }
}
