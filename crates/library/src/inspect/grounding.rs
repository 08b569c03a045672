//! Grounds a program for analysis: its positive loops are kept, and each of the user's atoms has a number and a name.

use loopsat_program::{HeadKind, Origin, Rule, Shown, Symbol, Symbols};
use loopsat_semantics::Operator;
use loopsat_syntax::Diagnostic;
use rustc_hash::FxHashMap;

use crate::{Error, Input, Phase, Program, Semantics};

/// Grounds `input` without removing positive loops, and turns the facts back into rules.
pub fn ground_with_loops(input: Input) -> Result<Program, Error> {
    let watch = input.watch.clone();
    let mut program = input.semantics(Semantics::Supported).ground()?.without_theory()?;
    watch.enter(Phase::Analysing);
    let (is_text, ground) = (program.is_text(), program.ground_program_mut());
    if !is_text {
        name_outputs(ground);
    }
    for fact in std::mem::take(&mut ground.facts) {
        let atom = ground.add_atom(Some(fact));
        ground.add_rule(HeadKind::Disjunction, &[atom], &[], Origin::default());
    }
    Ok(program)
}

/// Removes the effect of all `#show` statements.
pub fn show_all_atoms(program: &mut Program) {
    let ground = program.ground_program_mut();
    ground.shown = Shown::All;
    ground.shown_terms.clear();
}

/// Whether a term has the form of an atom.
pub fn is_atom(symbol: Symbol, symbols: &Symbols) -> bool {
    symbols.as_function(symbol).is_some_and(|(predicate, _)| !symbols.name(predicate).is_empty())
}

/// Names the atoms of ground input after its output statements, which are the only names that it has.
///
/// An output that is more than a name for one atom becomes a new atom, with a rule for each of its conditions. No rule
/// depends on the new atom, so the models and the loops stay the same.
pub fn name_outputs(program: &mut loopsat_program::Program) {
    let mut counts: FxHashMap<Symbol, usize> = FxHashMap::default();
    program.shown_terms.iter().for_each(|&(name, _)| *counts.entry(name).or_default() += 1);
    program.atoms().for_each(|atom| program.set_name(atom, None));
    let mut added = FxHashMap::default();
    for (name, condition) in std::mem::take(&mut program.shown_terms) {
        match condition {
            _ if !is_atom(name, &program.symbols) => program.shown_terms.push((name, condition)),
            Some(literal)
                if counts[&name] == 1 && literal.is_positive() && program.name(literal.atom()).is_none() =>
            {
                program.set_name(literal.atom(), Some(name));
            }
            _ => {
                let atom = *added.entry(name).or_insert_with(|| program.add_atom(Some(name)));
                program.add_rule(HeadKind::Disjunction, &[atom], condition.as_slice(), Origin::default());
            }
        }
    }
    program.shown = Shown::All;
}

/// Fails if `program` has a disjunction, for which the three-valued operators are not defined.
pub fn refuse_disjunction(program: &Program, operator: Operator) -> Result<(), Error> {
    let is_disjunctive = |rule: &Rule| {
        rule.kind == HeadKind::Disjunction && rule.head.iter().any(|&atom| atom != rule.head[0])
    };
    let Some(rule) = program.ground_program().rules().find(is_disjunctive) else { return Ok(()) };
    let name = if operator == Operator::Fitting { "Fitting's" } else { "the well-founded" };
    let error = Diagnostic::error(format!("{name} model is not defined for a disjunction"));
    Err(program.error_at(rule.origin, error.help("`loopsat -e cautious` finds what all stable models show")))
}
