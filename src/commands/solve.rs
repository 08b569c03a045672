//! `loopsat solve`

use std::sync::Arc;

use loopsat::{Cancel, Models, Optimisation, Program, Reasoning};
use loopsat_solve::{Counter, Counters};

use super::{Shared, run_printer};
use crate::answers::{Call, Count, Counts, Ending, Found, Statistic};
use crate::cli::Solve;
use crate::failure::Failure;
use crate::progress;
use crate::trace::tracer;

pub fn run(arguments: Solve) -> i32 {
    let (run, output, inputs) =
        (arguments.common.run.clone(), arguments.output.clone(), arguments.common.input_names());
    run_printer(&run, &output, &inputs, move |cancel, printer| solve(&arguments, cancel, printer))
}

fn solve(arguments: &Solve, cancel: &Cancel, printer: &Shared) -> Result<Ending, Failure> {
    let mut options = arguments.options().cancel(cancel);
    let counters = if arguments.output.stats > 0 { Counters::enabled() } else { Counters::default() };
    options.search().engines.counters = counters.clone();
    let input = arguments.common.input(arguments.wanted.semantics(), cancel);
    let mut steps = if arguments.out_hide_aux { input.hide_auxiliary() } else { input }.steps()?;
    let mut next = steps.step(false)?;
    let mut ending = Ending::Enough;
    while let Some(program) = next.take().map(Arc::new) {
        let mut models = program.solve_traced(&options, arguments.trace.then(|| tracer(program.clone())))?;
        let has_model = call(arguments, &program, &mut models, &counters, printer)?;
        ending = if models.is_exhausted() { Ending::Exhausted } else { Ending::Enough };
        next = steps.step(has_model)?;
        if next.is_none() {
            // The process is about to end, which frees these faster.
            std::mem::forget((models, program.clone()));
        } else if arguments.single_shot {
            return Err(Failure::input_with_help(
                "the program needs a second step, which `--single-shot` forbids",
                "leave the flag out, or stop after one step with `-c imax=1`",
            ));
        }
    }
    Ok(ending)
}

/// Prints the models of one program, and says whether there was any.
fn call(
    arguments: &Solve,
    program: &Program,
    models: &mut Models,
    counters: &Counters,
    printer: &Shared,
) -> Result<bool, Failure> {
    let (mode, reasoning) = (arguments.opt_mode.0, arguments.reasoning());
    let descends = program.has_objective() && matches!(mode, Optimisation::Best | Optimisation::AllBest);
    let needs_all = descends || reasoning != Reasoning::Models;
    let wanted = arguments.models().unwrap_or(u64::from(!needs_all));
    if descends && mode == Optimisation::Best && reasoning != Reasoning::Models {
        arguments.common.warn("the program optimises, so these are the consequences of its optimal models");
    }
    let statistics =
        |models: &Models| if arguments.output.stats > 0 { statistics(program, models) } else { Vec::new() };
    printer.lock().begin_call(Call {
        reasoning,
        descends,
        is_optimal: false,
        threads: models.search().threads(),
        counts: Some(Box::new(reader(counters.clone()))),
        statistics: statistics(models),
    })?;

    progress::begin_search(models.search());
    let (mut has_model, mut counted) = (false, 0);
    let mut terms = printer.lock().terms();
    while wanted == 0 || counted < wanted {
        let found = models.advance();
        let search = models.search();
        if matches!(found, Ok(true)) {
            progress::count_model(search);
            let symbols = &program.ground_program().symbols;
            terms.fill(|terms| {
                search
                    .symbols()
                    .into_iter()
                    .for_each(|term| terms.push_with(|text| symbols.write(text, term)))
            });
        }
        let mut printer = printer.lock();
        (printer.call.is_optimal, printer.call.statistics) = (models.is_optimal(), statistics(models));
        printer.call.threads = search.threads();
        if !found? {
            break;
        }
        let found = Found {
            costs: search.costs(),
            is_optimal: search.is_optimal(),
            consequences: search.consequences(),
        };
        printer.model(found, &mut terms)?;
        has_model = true;
        counted += u64::from(found.is_optimal || !descends || mode == Optimisation::Best);
    }
    printer.lock().end_call(models.is_exhausted())?;
    Ok(has_model)
}

fn reader(counters: Counters) -> impl Fn() -> Counts {
    move || {
        let [choices, conflicts, restarts] = [Counter::Choices, Counter::Conflicts, Counter::Restarts]
            .map(|of| Count { value: counters.get(of), is_incomplete: counters.is_incomplete(of) });
        Counts { choices, conflicts, analyzed: counters.get(Counter::Analyzed), restarts }
    }
}

fn statistics(program: &Program, models: &Models) -> Vec<Statistic> {
    let (ground, statistics) = (program.ground_program(), models.search().statistics());
    vec![
        ("Atoms", "Atoms", ground.atoms().len().into()),
        ("Rules", "Rules", ground.rules().len().into()),
        ("Tight", "Tight", if statistics.is_tight { "yes" } else { "no" }.into()),
        ("Variables", "Variables", statistics.variables.into()),
        ("Clauses", "Clauses", statistics.clauses.into()),
        ("Backend", "Backend", statistics.engine.into()),
        ("Candidates", "Candidates", statistics.candidates.into()),
        ("LoopFormulas", "Loop formulas", statistics.loop_formulas.into()),
    ]
}
