//! `loopsat dimacs`

use loopsat::{Cancel, Program};
use loopsat_syntax::Diagnostic;
use loopsat_translate::{CostOverflow, Refusal, fold_priorities, levels, translate_eagerly};

use crate::annotated::Export;
use crate::cli::Dimacs;
use crate::destination::write_result;
use crate::failure::Failure;

pub fn run(arguments: Dimacs) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| dimacs(&arguments, cancel))
}

fn dimacs(arguments: &Dimacs, cancel: &Cancel) -> Result<(), Failure> {
    let (common, semantics) = (&arguments.common, arguments.semantics());
    let program = common.input(semantics, cancel).ground()?;
    let ground = program.ground_program();
    let translation = translate_eagerly(ground, semantics, arguments.loops())
        .map_err(|refusal| refused(refusal, &program))?;

    let levels = levels(&ground.costs, &translation.lits)
        .map_err(|overflow| program.error_at(overflow.0, Diagnostic::error(overflow.to_string())))?;
    let penalties =
        arguments.wcnf.then(|| fold_priorities(&levels)).transpose().map_err(|CostOverflow(origin)| {
            let error = Diagnostic::error(
                "integer overflow: with the priorities folded in, the weights pass 63 bits",
            );
            program.error_at(origin, error.help("`--sat-cmd` optimises one priority after the other"))
        })?;
    if program.has_objective() && !arguments.wcnf {
        common.warn("a model of this CNF need not be optimal; `--wcnf` writes the objective too");
    }
    let export = Export::new(ground, translation);
    write_result(common.run.destination.as_deref(), cancel, |mut out| {
        export.write(penalties.as_deref(), &mut out)
    })
}

fn refused(refusal: Refusal, program: &Program) -> Failure {
    const SAT_CMD: &str =
        "`loopsat --sat-cmd='SOLVER {}'` solves it with any SAT solver, by calling that repeatedly";
    let error = Diagnostic::error(refusal.to_string());
    match refusal {
        Refusal::HeadCycle(origin) => program.error_at(origin, error.help(SAT_CMD)).into(),
        Refusal::TooManyLoops(_) => {
            error.help("`--loops=auto`, `--loops=acyclic` and `--loops=ranks` have polynomial size").into()
        }
        Refusal::TooLarge => {
            error.help(format!("`--loops=auto` keeps it small; if that fails too, {SAT_CMD}")).into()
        }
    }
}
