//! Finds the model in which an atom is explained.

use loopsat_program::{Literal, Symbol as Interned};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Context;
use crate::control::Symbol;
use crate::inspect::grounding::is_atom;
use crate::{Error, Optimisation, Options, Program, Steps};

/// A stable model.
pub struct Model {
    /// The truth value of each atom, by index.
    values: Vec<bool>,
    /// The atoms and terms that `#show` selects.
    pub shown: Vec<Interned>,
}

/// Returns the model that `loopsat solve` prints last: the first model, or an optimal one.
fn solve(program: &Program, options: &Options, context: &Context) -> Result<Option<Model>, Error> {
    let (mut models, mut last) = (program.solve(options)?, None);
    context.watch.begin_search(models.search().loop_formulas());
    while models.advance()? {
        let search = models.search();
        context.watch.count_model(search.costs());
        let values = program.ground_program().atoms().map(|atom| search.holds(atom.positive())).collect();
        last = Some(Model { values, shown: search.symbols() });
        if search.costs().is_empty() {
            break;
        }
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
    solve(program, &options, context)
}

/// Runs the `steps` as `loopsat solve` would. Returns the program of the last step and a model of it, if it has one.
///
/// With `terms`, the model is one that shows them. Otherwise it is the one that `loopsat solve` prints last if the
/// caller `needs_last_model`, and any model if not.
pub fn of_last_step(
    steps: &mut Steps,
    terms: Option<&[Symbol]>,
    needs_last_model: bool,
    context: &Context,
) -> Result<Option<(Program, Option<Model>)>, Error> {
    let (mut next, mut last) = (steps.step(false)?, None);
    while let Some(program) = next {
        let model = match terms {
            Some(_) if steps.is_over() => None,
            None if needs_last_model => solve(&program, &context.solve_options(), context)?,
            _ => solve_with(&program, Vec::new(), context)?,
        };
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
    /// The names of the true atoms, shown or not.
    pub fn true_names(&self, program: &loopsat_program::Program) -> FxHashSet<Interned> {
        let holds = |literal: Literal| self.values[literal.atom().index()] == literal.is_positive();
        program.named().filter(|(_, condition)| condition.is_none_or(holds)).map(|(name, _)| name).collect()
    }

    /// Finds the same model in another `program`, and returns the truth values of its atoms.
    ///
    /// With `true_names`, that program was grounded again and the atoms are matched by name. Otherwise it has only grown,
    /// and they are matched by index.
    pub fn transfer(
        &self,
        true_names: Option<FxHashSet<Interned>>,
        program: &Program,
        context: &Context,
    ) -> Result<Option<Vec<bool>>, Error> {
        let ground = program.ground_program();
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
