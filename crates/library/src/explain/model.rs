//! Finds the model in which an atom is explained.

use loopsat_program::{Literal, Symbol as Interned};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Context;
use crate::control::Symbol;
use crate::inspect::grounding::is_atom;
use crate::{Error, Optimisation, Program, Steps};

/// A stable model.
pub struct Model {
    /// The truth value of each atom, by index.
    values: Vec<bool>,
    /// The names of the true atoms and facts, shown or not.
    true_names: Vec<Interned>,
    /// The atoms and terms that `#show` selects.
    pub shown: Vec<Interned>,
}

/// The program of the last step and a model of it, if it has one. It is `None` if there is no step.
type LastStep = Option<(Program, Option<Model>)>;

/// Runs the `steps` and finds the model that `loopsat solve` prints last: the first model, or an optimal one.
///
/// That model depends on what the solver has learnt in earlier steps, so all steps must be solved incrementally.
pub fn printed_last(steps: &mut Steps, context: &Context) -> Result<LastStep, Error> {
    let mut last = None;
    let program = steps.solve_incrementally(|control| {
        last = None;
        let atoms = control.statistics().atoms;
        let mut solving = control.solve(&context.solve_options())?;
        while let Some(model) = solving.next_model()? {
            let (program, session) = model.parts();
            let model =
                last.insert(Model::new(program, |literal| session.holds(literal), session.symbols(program)));
            // Atoms that the solve call has added are not in the returned program.
            model.values.truncate(atoms);
            if session.costs().is_empty() {
                break;
            }
        }
        Ok(last.is_some())
    })?;
    Ok(program.map(|program| (program, last)))
}

/// Runs the `steps` and finds any model of the last one. With `terms`, it must be a model that shows them.
pub fn any(steps: &mut Steps, terms: Option<&[Symbol]>, context: &Context) -> Result<LastStep, Error> {
    let (mut next, mut last) = (steps.step(false)?, None);
    while let Some(program) = next {
        let is_solved_below = terms.is_some() && steps.is_over();
        let model = if is_solved_below { None } else { solve_with(&program, Vec::new(), context)? };
        next = steps.step(model.is_some())?;
        last = Some((program, model));
    }
    if let Some(((program, model), terms)) = last.as_mut().zip(terms) {
        let symbols = &mut program.ground_program_mut().symbols;
        let terms = terms.iter().map(|term| term.intern(symbols)).collect();
        *model = solve_with(program, clauses_for(&terms, program.ground_program()), context)?;
    }
    Ok(last)
}

/// Returns any model that satisfies `clauses`.
fn solve_with(
    program: &Program,
    clauses: Vec<Vec<Literal>>,
    context: &Context,
) -> Result<Option<Model>, Error> {
    let mut options = context.solve_options().optimisation(Optimisation::Ignore);
    options.search().clauses = clauses;
    let mut models = program.solve(&options)?;
    context.watch.begin_search(models.search().loop_formulas());
    if !models.advance()? {
        return Ok(None);
    }
    let search = models.search();
    context.watch.count_model(search.costs());
    Ok(Some(Model::new(program.ground_program(), |literal| search.holds(literal), search.symbols())))
}

/// Returns clauses which say that each of `terms` holds and that no other atom is shown. Hidden atoms stay free.
fn clauses_for(terms: &FxHashSet<Interned>, program: &loopsat_program::Program) -> Vec<Vec<Literal>> {
    // The entry of a term that always holds becomes `None`, because it needs no clause.
    let mut needed: FxHashMap<_, _> = terms.iter().map(|&term| (term, Some(Vec::new()))).collect();
    for (term, condition) in program.named().chain(program.shown_terms.iter().copied()) {
        match (needed.get_mut(&term), condition) {
            (Some(Some(clause)), Some(literal)) => clause.push(literal),
            (Some(clause), None) => *clause = None,
            _ => {}
        }
    }
    let others =
        program.outputs().filter(|(term, _)| !terms.contains(term) && is_atom(*term, &program.symbols));
    let exclusions = others.map(|(_, condition)| Vec::from_iter(condition.map(|literal| !literal)));
    needed.into_values().flatten().chain(exclusions).collect()
}

impl Model {
    fn new(
        program: &loopsat_program::Program,
        holds: impl Fn(Literal) -> bool,
        shown: Vec<Interned>,
    ) -> Self {
        let true_names = program.named().filter(|(_, condition)| condition.is_none_or(&holds));
        Self {
            values: program.atoms().map(|atom| holds(atom.positive())).collect(),
            true_names: true_names.map(|(name, _)| name).collect(),
            shown,
        }
    }

    /// Finds the same model in another `program`, and returns the truth values of its atoms.
    ///
    /// Program text has been grounded again, so its atoms are matched by name. Ground input has only grown, so its atoms
    /// are matched by index.
    pub fn transfer(&self, program: &Program, context: &Context) -> Result<Option<Vec<bool>>, Error> {
        let ground = program.ground_program();
        let true_names = program.is_text().then(|| FxHashSet::from_iter(self.true_names.iter().copied()));
        let units = ground.atoms().filter_map(|atom| {
            let value = match &true_names {
                Some(names) => names.contains(&ground.name(atom)?),
                None => *self.values.get(atom.index())?,
            };
            Some(vec![if value { atom.positive() } else { atom.negative() }])
        });
        Ok(solve_with(program, units.collect(), context)?.map(|model| model.values))
    }
}
