//! The options of a solve call, as the configuration of a `Control` gives them.

use loopsat::{Backend, Optimisation, Options, Projection, Reasoning};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The options of a solve call, without its assumptions.
#[pyclass(module = "loopsat._native", frozen)]
pub struct SolveOptions {
    pub options: Options,
    pub reasoning: Reasoning,
    /// Whether each model is to be cheaper than the last, if the program has an objective.
    pub optimises: bool,
    /// The number of models that are wanted: 0 for all, and `None` for clingo's default.
    pub models: Option<u64>,
}

fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == word);
    found.map(|(_, value)| *value).ok_or_else(|| PyValueError::new_err(format!("unknown value `{word}`")))
}

#[pymethods]
impl SolveOptions {
    #[new]
    #[pyo3(signature = (
        models = -1, reasoning = "auto", optimisation = "opt", bounds = Vec::new(), projection = "no", threads = 1, seed = 0,
        backend = "auto",
    ))]
    #[expect(clippy::too_many_arguments)]
    fn new(
        models: i64,
        reasoning: &str,
        optimisation: &str,
        bounds: Vec<i64>,
        projection: &str,
        threads: usize,
        seed: u32,
        backend: &str,
    ) -> PyResult<Self> {
        use Optimisation::{AllBest, Best, Ignore, Measure};
        use Reasoning::{Brave, Cautious, Models};
        let reasoning = choose(reasoning, &[("auto", Models), ("brave", Brave), ("cautious", Cautious)])?;
        let optimisation =
            choose(optimisation, &[("opt", Best), ("optN", AllBest), ("enum", Measure), ("ignore", Ignore)])?;
        let projections = [
            ("no", Projection::None),
            ("auto", Projection::Auto),
            ("show", Projection::Shown),
            ("project", Projection::Directive),
        ];
        let backends = [
            ("auto", Backend::Auto),
            ("varisat", Backend::Varisat),
            #[cfg(feature = "cadical")]
            ("cadical", Backend::Cadical),
            ("native", Backend::Native),
        ];
        let options = Options::new().reasoning(reasoning).optimisation(optimisation).bounds(&bounds);
        let options =
            options.projection(choose(projection, &projections)?).backend(choose(backend, &backends)?);
        Ok(Self {
            options: options.threads(threads).seed(seed),
            reasoning,
            optimises: matches!(optimisation, Best | AllBest),
            models: models.try_into().ok(),
        })
    }
}
