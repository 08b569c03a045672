//! Runs one of the library's functions on a program, without the GIL.

use std::path::PathBuf;

use loopsat::check::Candidates;
use loopsat::control::{Symbol, Value};
use loopsat::query::Event;
use loopsat::{Cancel, Error, Input, Semantics, check, compare, dimacs, explain, query};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use pyo3::{PyTraverseError, PyVisit};

use super::cnf::Formula;
use super::findings::Findings;
use crate::log::Log;
use crate::signals::cancellable;
use crate::symbol::symbols;

/// A program, and where its messages go.
#[pyclass(module = "loopsat._native.analysis", frozen)]
pub struct Job {
    texts: Vec<String>,
    files: Vec<PathBuf>,
    constants: Vec<(String, String)>,
    log: Log,
}

fn choose<T: Copy>(parameter: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == word).map(|(_, value)| *value);
    found.ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| format!("'{name}'"))).join(", ");
        PyValueError::new_err(format!("`{parameter}` must be one of {names}, not '{word}'"))
    })
}

/// Reads a text, a list of symbols or a path. Symbols are a solver's answer unless `are_atoms` says otherwise.
fn candidates(model: &Bound<'_, PyAny>, are_atoms: impl Fn(&[Symbol]) -> bool) -> PyResult<Candidates> {
    Ok(if model.is_instance_of::<PyString>() {
        Candidates::text(model.extract::<String>()?)
    } else if model.is_instance_of::<PyList>() {
        let given = symbols(model)?;
        if are_atoms(&given) { Candidates::atoms(given) } else { Candidates::answers([given]) }
    } else {
        Candidates::file(model.extract::<PathBuf>()?)
    })
}

impl Job {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Input) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let cancel = Cancel::new();
        let input = Input::new().cancel(&cancel).on_warning(self.log.listener());
        let input = self.constants.iter().fold(input, |input, (name, term)| input.constant(name, term));
        let input = self.files.iter().fold(self.texts.iter().fold(input, Input::text), Input::file);
        // A cancelled function may return what it has so far, and that must not pass for the whole result.
        let whole = |result| if cancel.is_cancelled() { Err(Error::Cancelled) } else { result };
        let result = cancellable(py, &cancel, || whole(work(input)))?;
        // The exception always has the messages, because that is where the user of a notebook looks for them.
        if let (Err(Error::Invalid(errors)), Some(_)) = (&result, self.log.logger()) {
            self.log.finish(py, "", Ok(()))?;
            errors.iter().try_for_each(|error| self.log.deliver(py, error))?;
        }
        self.log.finish(py, "", result)
    }
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        texts: Vec<String>,
        files: Vec<PathBuf>,
        constants: Vec<(String, String)>,
        logger: Option<Py<PyAny>>,
        message_limit: usize,
    ) -> Self {
        Self { texts, files, constants, log: Log::new(logger, message_limit) }
    }

    fn explain(
        &self,
        py: Python<'_>,
        atom: Option<String>,
        model: Option<Bound<'_, PyAny>>,
        max_atoms: usize,
        max_instances: usize,
    ) -> PyResult<Findings> {
        let model = model.map(|model| candidates(&model, |_| false)).transpose()?;
        let options = explain::Options::new().max_atoms(max_atoms).max_instances(max_instances);
        let options = atom.iter().fold(options, explain::Options::atom);
        let options = model.into_iter().fold(options, explain::Options::model);
        self.run(py, |input| explain(input, &options).map(Findings::explanation))
    }

    fn compare(&self, py: Python<'_>, max_models: u64, all_atoms: bool) -> PyResult<Findings> {
        let options = compare::Options::new().max_models(max_models).all_atoms(all_atoms);
        self.run(py, |input| compare(input, &options).map(Findings::comparison))
    }

    fn check(&self, py: Python<'_>, model: &Bound<'_, PyAny>, infer_hidden: bool) -> PyResult<Findings> {
        let is_atom = |symbol: &Symbol| match symbol.value() {
            Value::Function { name, .. } => !name.is_empty(),
            _ => false,
        };
        let model = candidates(model, |given| given.iter().all(is_atom))?;
        let options = check::Options::new().infer_hidden(infer_hidden);
        self.run(py, |input| check(input, &model, &options).map(Findings::report))
    }

    fn query(
        &self,
        py: Python<'_>,
        goal: Option<String>,
        max_answers: Option<u64>,
        semantics: &str,
        tree: bool,
        top_down: bool,
    ) -> PyResult<Findings> {
        use query::Semantics::{Costable, Fitting, Stable, WellFounded};
        let names = [
            ("stable", Stable),
            ("costable", Costable),
            ("supported", Costable),
            ("wfs", WellFounded),
            ("fitting", Fitting),
        ];
        let options = query::Options::new().semantics(choose("semantics", semantics, &names)?);
        let options =
            goal.iter().fold(options, query::Options::goal).justification(tree).top_down_only(top_down);
        self.run(py, |input| {
            let mut answers = query(input, &options)?;
            let wanted = max_answers.or(answers.requested()).unwrap_or(1);
            let (mut events, mut count) = (Vec::new(), 0);
            while (wanted == 0 || count < wanted)
                && let Some(event) = answers.next_event()?
            {
                count += u64::from(matches!(event, Event::Answer(_)));
                events.push(event);
            }
            Ok(Findings::answers(events, answers.is_complete()))
        })
    }

    fn dimacs(&self, py: Python<'_>, loops: &str, weighted: bool, semantics: &str) -> PyResult<Formula> {
        use dimacs::Loops;
        let encodings = [
            ("auto", Loops::Auto),
            ("none", Loops::None),
            ("all", Loops::All),
            ("acyclic", Loops::Acyclic),
            ("ranks", Loops::Ranks),
        ];
        let names = [
            ("stable", Semantics::Stable),
            ("supported", Semantics::Supported),
            ("costable", Semantics::Supported),
            ("classical", Semantics::Classical),
        ];
        let options = dimacs::Options::new().loops(choose("loops", loops, &encodings)?).weighted(weighted);
        let semantics = choose("semantics", semantics, &names)?;
        self.run(py, |input| dimacs(input.semantics(semantics), &options).map(Formula))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.log.logger().iter().try_for_each(|logger| logger.traverse(&visit))
    }
}
