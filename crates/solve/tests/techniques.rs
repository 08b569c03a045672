//! The techniques that only hard programs reach. Here their thresholds are lowered, each must really run, and the
//! results must still be right.

use std::collections::BTreeSet;

use fastrand::Rng;
use loopsat_program::{Atom, Cost, HeadKind, Literal, Origin, Program};
use loopsat_semantics::{Interpretation, is_stable_model};
use loopsat_solve::{Backend, Counter, Counters, Engines, Optimisation, Options, Search};
use loopsat_testing::{listing, random_literal};

/// A program that chooses freely among so many atoms.
fn free_choice(count: usize) -> (Program, Vec<Atom>) {
    let mut program = Program::default();
    let atoms = Vec::from_iter((0..count).map(|_| program.add_atom(None)));
    program.add_rule(HeadKind::Choice, &atoms, &[], Origin::default());
    (program, atoms)
}

fn forbid(program: &mut Program, body: &[Literal]) {
    program.add_rule(HeadKind::Disjunction, &[], body, Origin::default());
}

fn forbid_two(program: &mut Program, atoms: impl Iterator<Item = Atom>) {
    let terms = Vec::from_iter(atoms.map(|atom| (atom.positive(), 1)));
    program.add_weight_rule(HeadKind::Disjunction, &[], 2, &terms, Origin::default()).unwrap();
}

/// Random constraints, about as many as leave a few models, over chosen atoms and derived ones that may form loops.
fn constrained(random: &mut Rng) -> Program {
    let (mut program, chosen) = free_choice(random.usize(30..=45));
    let derived = Vec::from_iter((0..6).map(|_| program.add_atom(None)));
    for &head in derived.iter().chain(&derived) {
        let body = [(); 2].map(|()| random_literal(random, &program));
        program.add_rule(HeadKind::Disjunction, &[head], &body, Origin::default());
    }
    for _ in 0..chosen.len() * 39 / 10 {
        let body = [(); 3].map(|()| random_literal(random, &program));
        forbid(&mut program, &body);
    }
    program
}

/// Each task takes one slot, and no two the same. Slots are scarce, and some pairs of assignments are forbidden.
fn assignment(random: &mut Rng) -> Program {
    let tasks = random.usize(4..=6);
    let slots = random.usize(tasks - 1..=tasks + 1).min(6);
    let (mut program, atoms) = free_choice(tasks * slots);
    for task in atoms.chunks(slots) {
        forbid(&mut program, &Vec::from_iter(task.iter().map(|atom| atom.negative())));
        forbid_two(&mut program, task.iter().copied());
    }
    (0..slots).for_each(|slot| forbid_two(&mut program, atoms[slot..].iter().copied().step_by(slots)));
    for _ in 0..random.usize(..=atoms.len()) {
        forbid(&mut program, &[(); 2].map(|()| atoms[random.usize(..atoms.len())].positive()));
    }
    program
}

/// Weighted set cover.
fn cover(random: &mut Rng) -> Program {
    let (mut program, atoms) = free_choice(random.usize(10..=16));
    for _ in 0..2 * atoms.len() {
        forbid(&mut program, &[(); 3].map(|()| atoms[random.usize(..atoms.len())].negative()));
    }
    for atom in atoms {
        let (weight, priority) = (random.i64(1..=9), random.i64(0..=4) / 4);
        program.costs.push(Cost { literal: atom.positive(), weight, priority, origin: Origin::default() });
    }
    program
}

/// The optimal models, which are all models if there is no objective.
fn optimal_models(program: &Program, engines: Engines) -> BTreeSet<Interpretation> {
    let options = Options { engines, optimisation: Optimisation::AllBest, ..Options::default() };
    let (mut search, mut found) = (Search::new(program, &options, None).unwrap(), BTreeSet::new());
    while search.step().unwrap() {
        let model = program.atoms().filter(|atom| search.holds(atom.positive())).collect();
        assert!(is_stable_model(program, &model), "{options:?} on\n{}", listing(program));
        if program.costs.is_empty() || search.is_optimal() {
            assert!(found.insert(model), "{options:?} repeats a model of\n{}", listing(program));
        }
    }
    found
}

/// Compares the native engine with varisat, which has none of these techniques. It goes on until each of
/// `techniques` has run on enough programs, because with threads that depends on who is scheduled first.
fn check(make: fn(&mut Rng) -> Program, extra_threads: usize, techniques: &[Counter]) {
    const FEWEST_USES: usize = 30;
    const MOST_PROGRAMS: usize = 3_000;
    let (mut random, mut uses, mut satisfiable) = (Rng::with_seed(19), vec![0; techniques.len()], 0);
    for _ in 0..MOST_PROGRAMS {
        let (program, counters) = (make(&mut random), Counters::enabled());
        let expected = optimal_models(&program, Engines { backend: Backend::Varisat, ..Engines::default() });
        for budget_halvings in [8, 12, 16, 20] {
            let (backend, counters) = (Backend::Native, counters.clone());
            let found = optimal_models(
                &program,
                Engines { backend, extra_threads, budget_halvings, counters, ..Engines::default() },
            );
            assert!(found == expected, "with budget_halvings {budget_halvings}, on\n{}", listing(&program));
        }
        satisfiable += usize::from(!expected.is_empty());
        uses.iter_mut().zip(techniques).for_each(|(uses, &of)| *uses += usize::from(counters.get(of) > 0));
        if satisfiable >= FEWEST_USES && uses.iter().all(|&uses| uses >= FEWEST_USES) {
            return;
        }
    }
    panic!("{satisfiable} programs had a model, and {techniques:?} ran on {uses:?}");
}

#[test]
fn elimination_reduction_and_vivification_keep_the_models() {
    use Counter::{Backtracked, Eliminated, Reductions, Restarts, Vivified};
    check(constrained, 0, &[Eliminated, Restarts, Reductions, Vivified, Backtracked]);
}

#[test]
fn matching_and_domains_keep_the_models() {
    check(assignment, 0, &[Counter::MatchingConflicts, Counter::DomainChoices]);
}

#[test]
fn cores_and_the_relaxation_keep_the_optimal_models() {
    check(cover, 0, &[Counter::Cores, Counter::Relaxations]);
}

#[test]
fn imported_clauses_keep_the_models() {
    check(constrained, 2, &[Counter::Imported]);
}
