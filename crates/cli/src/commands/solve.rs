//! `loopsat solve`

use loopsat::control::{Counter, Counters, Outcome, Solving, Statistics};
use loopsat::{Cancel, Control, Optimisation, Reasoning};

use super::{Shared, run_printer};
use crate::answers::{Call, Count, Counts, Ending, Found, Statistic};
use crate::arguments::Solve;
use crate::failure::Failure;
use crate::host::Report;
use crate::host::scripts::Main;
use crate::stderr::say;

pub fn run(arguments: Solve) -> i32 {
    let (run, output, inputs) =
        (arguments.common.run.clone(), arguments.output.clone(), arguments.common.input_names());
    run_printer(&run, &output, &inputs, move |cancel, printer| solve(&arguments, cancel, printer))
}

fn solve(arguments: &Solve, cancel: &Cancel, printer: &Shared) -> Result<Ending, Failure> {
    let options = arguments.options().cancel(cancel);
    let options = if arguments.trace { options.on_trace(|line| say(line)) } else { options };
    let input = arguments.common.input_with_main(arguments.wanted.semantics(), cancel);
    let mut control = Control::batch(if arguments.out_hide_aux { input.hide_auxiliary() } else { input })?;
    if let Some(main) = Main::find() {
        if arguments.trace || arguments.common.run.has_children {
            return Err(Failure::input("`--trace` and `--sat-cmd` do not work with a script's `main`"));
        }
        if arguments.single_shot {
            control.promise_single_step();
        }
        return main.run(control, &arguments.common.flags, Report::of_answers(arguments, printer.share()));
    }
    let counters = if arguments.output.stats > 0 { control.enable_counters() } else { Counters::default() };
    let (mut ending, mut has_model, mut is_first) = (Ending::Enough, false, true);
    while control.next_step(has_model)? {
        if !std::mem::take(&mut is_first) && arguments.single_shot {
            return Err(Failure::input_with_help(
                "the program needs a second step, which `--single-shot` forbids",
                "leave the flag out, or stop after one step with `-c imax=1`",
            ));
        }
        let is_last = !control.has_more_steps();
        if is_last {
            control.promise_single_step();
        }
        let mut solving = control.solve(&options)?;
        print_models(arguments, &mut solving, &counters, printer)?;
        has_model = solving.outcome() == Outcome::Satisfiable;
        ending = if solving.is_exhausted() { Ending::Exhausted } else { Ending::Enough };
        if is_last {
            std::mem::forget(solving);
            break;
        }
    }
    // The process is about to end, which frees the memory faster.
    std::mem::forget(control);
    Ok(ending)
}

/// Prints the models of one solve call.
fn print_models(
    arguments: &Solve,
    solving: &mut Solving<&mut Control>,
    counters: &Counters,
    printer: &Shared,
) -> Result<(), Failure> {
    let (mode, reasoning) = (arguments.opt_mode.0, arguments.reasoning());
    let descends =
        solving.control().has_objective() && matches!(mode, Optimisation::Best | Optimisation::AllBest);
    if descends && mode == Optimisation::Best && reasoning != Reasoning::Models {
        arguments.common.warn("the program optimises, so these are the consequences of its optimal models");
    }
    let figures = |control: &Control| figures(control, arguments.output.stats > 0);
    let (threads, statistics) = figures(solving.control());
    let counts = Some(Box::new(reader(counters.clone())) as _);
    printer.lock().begin_call(Call {
        reasoning,
        descends,
        is_optimal: false,
        threads,
        counts,
        statistics,
    })?;

    let mut terms = printer.lock().terms();
    while !solving.has_enough(arguments.models()) {
        let advanced = solving.advance();
        let model = solving.model();
        if let Some(model) = &model {
            terms.fill(|terms| {
                model.borrowed_symbols().for_each(|term| terms.push_with(|text| term.write(text)))
            });
        }
        let mut printer = printer.lock();
        printer.call.is_optimal = solving.is_optimal();
        (printer.call.threads, printer.call.statistics) = figures(solving.control());
        advanced?;
        let Some(model) = model else { break };
        let consequences = model.consequences().map(|range| range.into_inner());
        printer.model(
            Found { costs: model.costs(), is_optimal: model.is_optimal(), consequences },
            &mut terms,
        )?;
    }
    Ok(printer.lock().end_call(solving.is_exhausted())?)
}

/// The values of `Call::threads` and `Call::statistics`.
pub fn figures(control: &Control, has_statistics: bool) -> ((usize, usize), Vec<Statistic>) {
    let statistics = control.statistics();
    (
        (statistics.threads, statistics.winning_thread),
        if has_statistics { rows(&statistics) } else { Vec::new() },
    )
}

/// The supervisor reads the counters from its own thread, if it has to end the output in the middle of a search.
pub fn reader(counters: Counters) -> impl Fn() -> Counts {
    move || {
        let [choices, conflicts, restarts] = [Counter::Choices, Counter::Conflicts, Counter::Restarts]
            .map(|of| Count { value: counters.get(of), is_incomplete: counters.is_incomplete(of) });
        Counts { choices, conflicts, analyzed: counters.get(Counter::Analyzed), restarts }
    }
}

fn rows(statistics: &Statistics) -> Vec<Statistic> {
    vec![
        ("Atoms", "Atoms", statistics.atoms.into()),
        ("Rules", "Rules", statistics.rules.into()),
        ("Tight", "Tight", if statistics.is_tight { "yes" } else { "no" }.into()),
        ("Variables", "Variables", statistics.variables.into()),
        ("Clauses", "Clauses", statistics.clauses.into()),
        ("Backend", "Backend", statistics.engine.into()),
        ("Candidates", "Candidates", statistics.candidates.into()),
        ("LoopFormulas", "Loop formulas", statistics.loop_formulas.into()),
    ]
}
