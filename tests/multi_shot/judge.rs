//! What each kind of solve call must give, by its definition, if all models of the program are known.

use std::collections::BTreeSet;

use crate::operation::{Mode, Model, Signed, Solve};

/// What a solve call gave.
#[derive(Debug, Default)]
pub struct Found {
    pub models: Vec<Model>,
    /// Those of `models` that were reported as optimal.
    pub optimal: Vec<Model>,
    /// Whether the search was run to its end.
    pub is_complete: bool,
    pub core: Option<Vec<Signed>>,
}

fn require(holds: bool, message: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(message.into()) }
}

/// Compares two multisets.
fn same<T: Ord + std::fmt::Debug>(
    found: impl IntoIterator<Item = T>,
    expected: impl IntoIterator<Item = T>,
) -> Result<(), String> {
    let (mut found, mut expected) = (Vec::from_iter(found), Vec::from_iter(expected));
    found.sort();
    expected.sort();
    if found == expected {
        return Ok(());
    }
    let extra = found.iter().find(|of| expected.binary_search(of).is_err());
    let missing = expected.iter().find(|of| found.binary_search(of).is_err());
    Err(format!(
        "{} results instead of {}\nextra: {extra:?}\nmissing: {missing:?}",
        found.len(),
        expected.len()
    ))
}

fn satisfying<'a>(models: &[&'a Model], literals: &[Signed]) -> Vec<&'a Model> {
    models.iter().copied().filter(|model| literals.iter().all(|literal| model.satisfies(literal))).collect()
}

fn cheapest<'a>(models: &[&'a Model]) -> Vec<&'a Model> {
    let least = models.iter().map(|model| &model.costs).min();
    models.iter().copied().filter(|model| Some(&model.costs) == least).collect()
}

pub fn judge(Solve { mode, assumptions, reference, .. }: &Solve, found: &Found) -> Result<(), String> {
    let is_within_bounds = |model: &&Model| !matches!(mode, Mode::Bounded(bounds) if model.costs > *bounds);
    let all = Vec::from_iter(reference.iter().filter(is_within_bounds));
    let expected = satisfying(&all, assumptions);
    if found.is_complete && found.models.is_empty() {
        require(expected.is_empty(), "no model was found")?;
        let core = found.core.as_ref().ok_or("there is no core")?;
        require(
            core.iter().all(|literal| assumptions.contains(literal)),
            "the core has a literal that was not assumed",
        )?;
        return require(satisfying(&all, core).is_empty(), "the core has a model");
    }
    require(found.core.is_none(), "there is a core, although the call was not unsatisfiable")?;
    if let Mode::Consequences { is_brave, of_optimal_models } = *mode {
        let models = if of_optimal_models { cheapest(&expected) } else { expected };
        return consequences(is_brave, &models, found);
    }

    // Projection is done without the objective, so costs are compared in the other modes only.
    let has_costs = !matches!(mode, Mode::ProjectOnShown | Mode::ProjectOn(_));
    let key =
        |model: &Model| (model.atoms.clone(), model.shown.clone(), has_costs.then(|| model.costs.clone()));
    let valid = BTreeSet::from_iter(expected.iter().map(|model| key(model)));
    if let Some(model) = found.models.iter().find(|model| !valid.contains(&key(model))) {
        return Err(format!("this is no model: {model:?}"));
    }
    match mode {
        Mode::Enumerate | Mode::Bounded(_) | Mode::Consequences { .. } => same(&found.models, expected),
        Mode::Drop(_) | Mode::Cancel(_) if found.is_complete => same(&found.models, expected),
        Mode::Drop(_) | Mode::Cancel(_) => same(&found.models, BTreeSet::from_iter(&found.models)),
        Mode::AddClause(clause) => {
            let is_kept =
                |model: &&Model| **model == found.models[0] || clause.iter().any(|of| model.satisfies(of));
            same(&found.models, expected.into_iter().filter(is_kept))
        }
        Mode::ProjectOnShown => same(
            found.models.iter().map(|of| &of.shown),
            BTreeSet::from_iter(expected.iter().map(|of| &of.shown)),
        ),
        Mode::ProjectOn(atoms) => {
            let project =
                |model: &Model| Vec::from_iter(atoms.iter().filter(|atom| model.atoms.contains(atom)));
            same(found.models.iter().map(project), BTreeSet::from_iter(expected.into_iter().map(project)))
        }
        Mode::Optimum => {
            require(found.models.is_sorted_by(|a, b| a.costs > b.costs), "the costs do not fall")?;
            same(found.models.last().map(|last| &last.costs), [&cheapest(&expected)[0].costs])
        }
        Mode::AllOptimal => same(&found.optimal, cheapest(&expected)),
    }
}

fn consequences(is_brave: bool, models: &[&Model], found: &Found) -> Result<(), String> {
    require(!models.is_empty(), "there are consequences, but no model")?;
    let brave = BTreeSet::from_iter(models.iter().flat_map(|model| &model.shown));
    let expected =
        brave.into_iter().filter(|symbol| is_brave || models.iter().all(|of| of.shown.contains(symbol)));
    same(found.models.last().into_iter().flat_map(|last| &last.shown), expected)
}
