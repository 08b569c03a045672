//! Seeded random sequences of calls on one `Control`, compared at each solve call with a fresh single-step run.
//!
//! `MULTI_SHOT_SEEDS=N` tries the first N seeds, and `MULTI_SHOT_SEEDS=M..N` a range of them.

mod judge;
mod layer;
mod operation;
mod play;
mod scenario;

use std::collections::BTreeSet;
use std::ops::Range;

use loopsat::{Control, Optimisation, Options};
use operation::{Model, Operation};

/// A scenario is cut off at the first program that has more models.
const MOST_MODELS: usize = 1000;

const DEFAULT_SEEDS: Range<u64> = 0..50;

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("MULTI_SHOT_SEEDS") else { return DEFAULT_SEEDS };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    first.parse().unwrap()..end.parse().unwrap()
}

/// The models of a single-step run, unless there are too many.
fn single_step_models(text: &str) -> Option<Vec<Model>> {
    let mut control = Control::new();
    control.promise_single_step();
    control.add(text).and_then(|()| control.ground_base()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mut solving = control.solve(&Options::new().optimisation(Optimisation::Measure)).unwrap();
    let next = || solving.next_model().unwrap().map(|model| play::record(&model));
    Some(Vec::from_iter(std::iter::from_fn(next).take(MOST_MODELS + 1)))
        .filter(|all| all.len() <= MOST_MODELS)
}

fn scenario_with_reference(seed: u64) -> Vec<Operation> {
    let complete = |mut operation| {
        if let Operation::Solve(solve) = &mut operation {
            solve.reference = single_step_models(&solve.flat)?;
        }
        Some(operation)
    };
    scenario::scenario(seed, false).into_iter().map_while(complete).collect()
}

#[test]
fn each_solve_call_gives_what_a_single_step_run_gives() {
    let mut failures = Vec::new();
    for seed in seeds() {
        let operations = scenario_with_reference(seed);
        let report = play::configurations().iter().find_map(|engines| play::play(&operations, engines).err());
        failures.extend(report.map(|report| (seed, report)));
    }
    if let Some((seed, report)) = failures.iter().min_by_key(|(_, report)| report.len()) {
        let seeds = Vec::from_iter(failures.iter().map(|(seed, _)| seed));
        panic!("The seeds {seeds:?} fail. Seed {seed} has the shortest report:\n{report}");
    }
}

/// Guards against a generator that drifts towards programs without models, or stops reaching some kind of call.
#[test]
fn scenarios_reach_every_mode_and_every_misuse() {
    let (mut modes, mut misuses, mut counts) = (Vec::new(), BTreeSet::new(), Vec::new());
    for operation in DEFAULT_SEEDS.flat_map(scenario_with_reference) {
        match operation {
            Operation::Solve(solve) => {
                let mode = std::mem::discriminant(&solve.mode);
                modes.extend((solve.reference.len() > 32 && !modes.contains(&mode)).then_some(mode));
                counts.push(solve.reference.len());
            }
            Operation::Misuse { error, .. } => _ = misuses.insert(error as u8),
            _ => {}
        }
    }
    assert_eq!((modes.len(), misuses.len()), (10, 6));
    let unsatisfiable = counts.iter().filter(|&&count| count == 0).count();
    assert!(unsatisfiable > 0 && unsatisfiable < counts.len() / 5, "{unsatisfiable} of {}", counts.len());
}
