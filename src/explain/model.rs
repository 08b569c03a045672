//! The model that is explained.

use loopsat::{Error, Optimisation, Options, Program, Steps};
use loopsat_program::{Literal, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inspect::is_atom;
use crate::progress;

/// A stable model.
pub struct Model {
    /// By atom.
    pub values: Vec<bool>,
    /// What `solve` prints of it.
    pub shown: Vec<Symbol>,
}

/// The model that `solve` ends with: the first, or an optimal one.
fn solve(program: &Program, options: &Options) -> Result<Option<Model>, Error> {
    let (mut models, mut last) = (program.solve(options)?, None);
    progress::begin_search(models.search());
    while models.advance()? {
        let search = models.search();
        progress::count_model(search);
        let values = program.ground_program().atoms().map(|atom| search.holds(atom.positive())).collect();
        last = Some(Model { values, shown: search.symbols() });
        if search.costs().is_empty() {
            break;
        }
    }
    Ok(last)
}

fn solve_with(
    program: &Program,
    clauses: Vec<Vec<Literal>>,
    options: &Options,
) -> Result<Option<Model>, Error> {
    let mut options = options.clone().optimisation(Optimisation::Ignore);
    options.search().clauses = clauses;
    solve(program, &options)
}

/// The program of the step that `solve` ends with, and a model of it: with `terms` the one that has those, or else the one
/// that `solve` finds if `is_exact`, or else any.
pub fn of_last_step(
    steps: &mut Steps,
    terms: Option<&[String]>,
    is_exact: bool,
    options: &Options,
) -> Result<Option<(Program, Option<Model>)>, Error> {
    let (mut next, mut last) = (steps.step(false)?, None);
    while let Some(program) = next {
        let model = match terms {
            Some(_) if steps.is_over() => None,
            None if is_exact => solve(&program, options)?,
            _ => solve_with(&program, Vec::new(), options)?,
        };
        next = steps.step(model.is_some())?;
        last = Some((program, model));
    }
    if let Some(((program, model), terms)) = last.as_mut().zip(terms) {
        let symbols = &mut program.ground_program_mut().symbols;
        let terms = terms.iter().map(|term| symbols.parse(term)).collect();
        *model = solve_with(program, clauses_for(&terms, program.ground_program()), options)?;
    }
    Ok(last)
}

/// Each of `terms` holds, and no other atom is shown. The hidden atoms are left to the search.
fn clauses_for(terms: &FxHashSet<Symbol>, program: &loopsat_program::Program) -> Vec<Vec<Literal>> {
    // A term that always holds has no clause.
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
    let denials = others.map(|(_, condition)| Vec::from_iter(condition.map(|literal| !literal)));
    needed.into_values().flatten().chain(denials).collect()
}

impl Model {
    /// The names of its true atoms.
    pub fn names(&self, program: &loopsat_program::Program) -> FxHashSet<Symbol> {
        let holds = |literal: Literal| self.values[literal.atom().index()] == literal.is_positive();
        program.named().filter(|(_, condition)| condition.is_none_or(holds)).map(|(name, _)| name).collect()
    }

    /// The values of the atoms of `program`, which has grown from the one of this model, or with `names` was grounded again.
    pub fn carried_over(
        &self,
        names: Option<FxHashSet<Symbol>>,
        program: &Program,
        options: &Options,
    ) -> Result<Option<Vec<bool>>, Error> {
        let ground = program.ground_program();
        let known = ground.atoms().filter_map(|atom| {
            let value = match &names {
                Some(names) => names.contains(&ground.name(atom)?),
                None => *self.values.get(atom.index())?,
            };
            Some(vec![if value { atom.positive() } else { atom.negative() }])
        });
        Ok(solve_with(program, known.collect(), options)?.map(|model| model.values))
    }
}
