//! Translates a program to a [`Cnf`].

use loopsat_program::Symbol;
use loopsat_sat::Lit;
use loopsat_sat::dimacs::{Formula, number};
use loopsat_syntax::Diagnostic;
use loopsat_translate::{CostOverflow, Refusal, Translation, fold_priorities, levels, translate_eagerly};

use super::cnf::{Cnf, Cost};
use super::options::{Loops, Options};
use crate::context::{Context, unlocated};
use crate::{Error, Input, Program, Semantics};

pub fn export(input: Input, options: &Options) -> Result<Cnf, Error> {
    let semantics = match (options.loops, input.semantics) {
        (Loops::None, Semantics::Stable) => Semantics::Supported,
        (_, semantics) => semantics,
    };
    let encoding = match options.loops {
        // Supported models have no cycle of `#edge` either, so `None` still needs an encoding for those.
        Loops::Auto | Loops::None => loopsat_translate::Loops::Auto,
        Loops::All => loopsat_translate::Loops::All,
        Loops::Acyclic => loopsat_translate::Loops::Acyclic,
        Loops::Ranks => loopsat_translate::Loops::Ranks,
    };
    let (context, input) = Context::split(input);
    let mut program = input.semantics(semantics).ground()?.without_theory()?;
    let ground = program.ground_program();
    let mut translation =
        translate_eagerly(ground, semantics, encoding).map_err(|refusal| refused(refusal, &program))?;
    context.fail_if_cancelled()?;
    let penalties = penalties(&program, &translation, options.is_weighted)?;
    if program.has_objective() && !options.is_weighted {
        context.warn("a model of this CNF need not be optimal; `--wcnf` writes the objective too");
    }

    let shown = name_variables(ground, &mut translation);
    let Translation { cnf, lits, .. } = translation;
    let costs = Vec::from_iter(ground.costs.iter().map(|cost| Cost {
        priority: cost.priority,
        weight: cost.weight,
        lit: lits.of(cost.literal),
    }));
    let mut is_of_atom = vec![false; cnf.variables()];
    let atoms = ground.atoms().map(|atom| lits.of(atom.positive()));
    atoms.chain(shown.iter().map(|of| of.1)).for_each(|lit| is_of_atom[lit.variable()] = true);
    let atom_variables = (0..cnf.variables()).filter(|&variable| is_of_atom[variable]);
    let atom_variables = atom_variables.map(|variable| number(Lit::new(variable, true))).collect();
    let symbols = std::mem::take(&mut program.ground_program_mut().symbols);
    Ok(Cnf { formula: Formula { cnf, penalties }, symbols, shown, costs, atom_variables })
}

/// Checks that the costs cannot overflow, and for a weighted formula folds their priorities into the weights.
fn penalties(
    program: &Program,
    translation: &Translation,
    is_weighted: bool,
) -> Result<Option<Vec<(Lit, i64)>>, Error> {
    let levels = levels(&program.ground_program().costs, &translation.lits)
        .map_err(|overflow| program.error_at(overflow.0, Diagnostic::error(overflow.to_string())))?;
    is_weighted.then(|| fold_priorities(&levels)).transpose().map_err(|CostOverflow(origin)| {
        let error =
            Diagnostic::error("integer overflow: with the priorities folded in, the weights pass 63 bits");
        program.error_at(origin, error.help("`--sat-cmd` optimises one priority after the other"))
    })
}

/// Gives each symbol that a model may show a variable that no other symbol has. Returns them in ascending order.
fn name_variables(program: &loopsat_program::Program, translation: &mut Translation) -> Vec<(Symbol, Lit)> {
    let Translation { cnf, lits, .. } = translation;
    let mut is_taken = vec![false; cnf.variables()];
    is_taken[Lit::TRUE.variable()] = true;
    let mut shown = Vec::new();
    for outputs in program.sorted_outputs().chunk_by(|a, b| a.0 == b.0) {
        let is_shown = lits.any_of(outputs.iter().map(|output| output.1), cnf);
        let mut take =
            || is_taken.get_mut(is_shown.variable()).is_some_and(|of| !std::mem::replace(of, true));
        let own = if is_shown.is_positive() && take() { is_shown } else { cnf.fresh() };
        cnf.define_and(own, [is_shown].into_iter());
        shown.push((outputs[0].0, own));
    }
    shown
}

fn refused(refusal: Refusal, program: &Program) -> Error {
    const SAT_CMD: &str =
        "`loopsat --sat-cmd='SOLVER {}'` solves it with any SAT solver, by calling that repeatedly";
    let error = Diagnostic::error(refusal.to_string());
    let help = match refusal {
        Refusal::HeadCycle(origin) => return program.error_at(origin, error.help(SAT_CMD)),
        Refusal::TooManyLoops(_) => {
            "`--loops=auto`, `--loops=acyclic` and `--loops=ranks` have polynomial size".into()
        }
        Refusal::TooLarge => format!("`--loops=auto` keeps it small; if that fails too, {SAT_CMD}"),
    };
    unlocated(error.help(help))
}
