//! Theories that enforce random clauses lazily, on one to four threads, give the models that satisfy those clauses.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use loopsat_program::{Literal, Program};
use loopsat_sat::{Lit, PartialAssignment, Theory, TheoryControl};
use loopsat_semantics::{Interpretation, is_stable_model, models};
use loopsat_solve::{Counter, Counters, Engines, Halt, Options, Semantics, Session};
use loopsat_testing::{add_random_statements, random_literal};

use super::{
    Coverage, add_constrained_layer, add_step, assign_externals, check_call, models_of_varisat,
    random_engines, satisfies, seeds, settled,
};

const THREADS: usize = 4;

/// What the theories of all threads enforce, and what they have heard.
#[derive(Default)]
struct Shared {
    permanent: Vec<Vec<Lit>>,
    /// The clauses of the current call.
    temporary: Vec<Vec<Lit>>,
    call: u64,
    /// Whether the theories define variables for parts of their clauses in this call.
    adds_variables: bool,
    /// Whether thread 0 waits at its first callback, so that another thread wins.
    is_slow: bool,
    /// The thread that fails at its next callback.
    failing: Option<usize>,
    /// For each thread, the changes that have not been undone, with their levels.
    changes: [Vec<(Lit, usize)>; THREADS],
}

struct Lazy {
    shared: Arc<Mutex<Shared>>,
    thread: usize,
    /// The number of permanent clauses whose literals it watches.
    watched: usize,
    /// The call in which it last defined a variable, and the number of definitions there.
    definitions: (u64, usize),
    /// The levels that it expects to be undone.
    levels: Vec<usize>,
    random: Rng,
}

impl Lazy {
    /// Adds the clauses with at most `open` literals that are not false.
    fn enforce(&mut self, control: &mut TheoryControl, open: usize) -> Result<(), Halt> {
        let assignment = control.assignment().without_empty_levels();
        for level in 0..=assignment.decision_level() {
            let first = assignment.trail()[assignment.level_range(level).unwrap()][0];
            assert_eq!((assignment.decision(level), assignment.level(first)), (Some(first), Some(level)));
        }
        if assignment.decision_level() > self.levels.last().copied().unwrap_or(0) {
            self.levels.push(assignment.decision_level());
        }
        let mut shared = self.shared.lock().unwrap();
        if shared.failing.take_if(|thread| *thread == self.thread).is_some() {
            return Err(Halt::failed("on purpose"));
        }
        let guard = control.guard().unwrap();
        let temporary = shared.temporary.iter().map(|clause| [&clause[..], &[!guard]].concat());
        let clauses = Vec::from_iter(shared.permanent.iter().cloned().chain(temporary));
        let (call, adds_variables) = (shared.call, shared.adds_variables);
        let waits = self.thread == 0 && std::mem::take(&mut shared.is_slow);
        drop(shared);
        if waits {
            std::thread::sleep(Duration::from_millis(1));
        }
        for mut clause in clauses {
            let value = |lit| control.assignment().value(lit);
            if clause.iter().filter(|&&lit| value(lit) != Some(false)).count() > open
                || clause.iter().any(|&lit| value(lit) == Some(true))
            {
                continue;
            }
            let mut may_go_on = true;
            if self.definitions.0 != call {
                self.definitions = (call, 0);
            }
            if adds_variables && self.definitions.1 < 6 && self.random.bool() {
                // The atoms determine the new variable, so it must not multiply the models.
                let (either, a, b) = (control.add_variable(), clause[0], clause[1]);
                for definition in [&[!either, a, b][..], &[either, !a], &[either, !b]] {
                    may_go_on &= control.add_clause(definition, true);
                }
                clause.splice(..2, [either]);
                self.definitions.1 += 1;
            }
            if !(control.add_clause(&clause, self.random.u32(..4) == 0) && may_go_on && control.propagate()) {
                break;
            }
        }
        Ok(())
    }
}

impl Theory for Lazy {
    fn new_watches(&mut self) -> Vec<Lit> {
        let permanent = &self.shared.lock().unwrap().permanent;
        let start = std::mem::replace(&mut self.watched, permanent.len());
        permanent[start..].iter().flatten().map(|&lit| !lit).collect()
    }

    fn undoes_checks(&self) -> bool {
        true
    }

    fn propagate(&mut self, control: &mut TheoryControl, changes: &[Lit]) -> Result<(), Halt> {
        let level = control.assignment().without_empty_levels().decision_level();
        self.shared.lock().unwrap().changes[self.thread].extend(changes.iter().map(|&lit| (lit, level)));
        self.enforce(control, 1)
    }

    fn undo(&mut self, assignment: &PartialAssignment, changes: &[Lit]) {
        let level = assignment.without_empty_levels().decision_level();
        assert!(level == 0 || self.levels.pop() == Some(level));
        let known = &mut self.shared.lock().unwrap().changes[self.thread];
        let undone = known.split_off(known.len() - changes.len());
        assert_eq!(undone, Vec::from_iter(changes.iter().map(|&lit| (lit, level))));
    }

    fn check(&mut self, control: &mut TheoryControl) -> Result<(), Halt> {
        assert!(control.assignment().is_total());
        self.enforce(control, 0)
    }
}

fn random_clauses(random: &mut Rng, program: &Program, most: usize) -> Vec<Vec<Literal>> {
    let clause =
        |random: &mut Rng| Vec::from_iter((0..random.usize(2..5)).map(|_| random_literal(random, program)));
    (0..random.usize(..=most)).map(|_| clause(random)).collect()
}

fn lits(session: &Session, clauses: &[Vec<Literal>]) -> Vec<Vec<Lit>> {
    clauses.iter().map(|clause| clause.iter().map(|&literal| session.lit(literal)).collect()).collect()
}

/// Runs random sequences of steps and calls. Returns the counters, and how many models other threads than 0 have found.
fn check_sequences(
    sequences: u64,
    (atoms, clauses): (usize, usize),
    add: impl Fn(&mut Rng, &mut Program),
    oracle: impl Fn(&Program) -> BTreeSet<Interpretation>,
) -> (Counters, usize) {
    let (counters, of_other_threads) = (Counters::enabled(), Cell::new(0));
    for seed in seeds(sequences) {
        let random = &mut Rng::with_seed(seed);
        let (mut program, mut session) = (Program::default(), Session::new(Semantics::Stable));
        let (shared, mut permanent) = (Arc::<Mutex<Shared>>::default(), Vec::new());
        let (mut is_connected, mut watched) = (false, Vec::new());
        while program.atoms().len() < atoms {
            add_step(random, &mut program, &add);
            if !is_connected && random.u32(..4) == 0 {
                let (all, engines) = (oracle(&settled(&program)), random_engines(random, &counters));
                check_call(
                    random,
                    &mut session,
                    (&program, &all),
                    &engines,
                    &mut Coverage::default(),
                    |_| (),
                );
            }
            session.update(&program);
            for thread in (0..THREADS).filter(|_| !is_connected) {
                let (shared, random, levels) = (shared.clone(), random.fork(), Vec::new());
                session.connect(
                    thread,
                    Box::new(Lazy { shared, thread, watched: 0, definitions: (0, 0), levels, random }),
                );
                session.guard_calls();
            }
            is_connected = true;
            let new = random_clauses(random, &program, clauses);
            shared.lock().unwrap().permanent.extend(lits(&session, &new));
            watched.extend(new.iter().flatten().map(|&literal| (!literal, !session.lit(literal))));
            permanent.extend(new);
            let mut all = oracle(&settled(&program));
            all.retain(|model| permanent.iter().all(|clause| satisfies(model, clause)));
            let mut engines = Engines::default();
            for call in 0..random.usize(1..=5) {
                if call == 0 || random.bool() {
                    engines = Engines {
                        extra_threads: random.usize(..THREADS),
                        ..random_engines(random, &counters)
                    };
                }
                session.update(&program);
                let temporary = random_clauses(random, &program, clauses);
                let mut state = shared.lock().unwrap();
                assert!(state.changes.iter().flatten().all(|change| change.1 == 0), "seed {seed}");
                (state.temporary, state.call) = (lits(&session, &temporary), state.call + 1);
                (state.adds_variables, state.is_slow) =
                    (random.bool(), engines.extra_threads > 0 && random.bool());
                state.failing = (random.u32(..8) == 0).then(|| random.usize(..THREADS));
                let is_failing = state.failing.is_some();
                drop(state);
                if is_failing {
                    session
                        .begin(&program, &Options { engines: engines.clone(), ..Options::default() }, None)
                        .unwrap();
                    _ = session.step(&program);
                    shared.lock().unwrap().failing = None;
                    continue;
                }
                let mut all = all.clone();
                all.retain(|model| temporary.iter().all(|clause| satisfies(model, clause)));
                check_call(
                    random,
                    &mut session,
                    (&program, &all),
                    &engines,
                    &mut Coverage::default(),
                    |session| {
                        let thread = session.model_thread();
                        let heard =
                            BTreeSet::from_iter(shared.lock().unwrap().changes[thread].iter().map(|of| of.0));
                        let holding = watched.iter().filter(|of| session.holds(of.0)).map(|of| of.1);
                        assert_eq!(heard, BTreeSet::from_iter(holding), "seed {seed}");
                        assert!(thread <= engines.extra_threads);
                        of_other_threads.set(of_other_threads.get() + usize::from(thread > 0));
                    },
                );
            }
            assign_externals(random, &mut program);
        }
    }
    (counters, of_other_threads.get())
}

#[test]
fn small_programs_have_the_stable_models_that_satisfy_the_lazy_clauses() {
    let oracle = |program: &Program| models(program, is_stable_model);
    let (counters, of_other_threads) = check_sequences(300, (7, 2), add_random_statements, oracle);
    assert!(counters.get(Counter::Collections) > 100 && of_other_threads > 0);
}

#[test]
fn larger_programs_have_the_models_that_satisfy_the_lazy_clauses() {
    let (counters, of_other_threads) =
        check_sequences(150, (26, 5), add_constrained_layer, models_of_varisat);
    for counter in [Counter::Collections, Counter::Cores, Counter::Backtracked] {
        assert!(counters.get(counter) > 10, "{counter:?} was counted {} times", counters.get(counter));
    }
    assert!(of_other_threads > 0);
}
