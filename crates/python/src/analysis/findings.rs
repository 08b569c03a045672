//! The result of `explain`, `compare`, `check` or `query`.
//!
//! Python builds its objects from the JSON of the command line, so the two cannot disagree. JSON has a symbol as its text,
//! and `symbols` gives the symbol for each such text.

use std::io;

use loopsat::check::Report;
use loopsat::compare::Comparison;
use loopsat::control::Symbol;
use loopsat::explain::{Bindings, Explanation};
use loopsat::query::{Answer, Binding, Event, Literal, Writer};
use pyo3::prelude::*;
use rustc_hash::FxHashSet;

use crate::error::{runtime, without_panic};
use crate::symbol::PySymbol;

enum Kind {
    Explanation(Explanation),
    Comparison(Comparison),
    Report(Report),
    Answers { events: Vec<Event>, is_complete: bool },
}

/// A result of the library, which is printed on request.
#[pyclass(module = "loopsat._native.analysis", frozen)]
pub struct Findings(Kind);

fn written(mut writer: Writer<Vec<u8>>, events: &[Event], is_complete: bool) -> io::Result<String> {
    events.iter().try_for_each(|event| writer.write(event))?;
    String::from_utf8(writer.finish(is_complete)?).map_err(io::Error::other)
}

fn values(bindings: &Bindings) -> impl Iterator<Item = Symbol> {
    bindings.iter().map(|(_, value)| value)
}

fn answers(events: &[Event]) -> impl Iterator<Item = &Answer> {
    events.iter().filter_map(|event| if let Event::Answer(answer) = event { Some(answer) } else { None })
}

impl Findings {
    pub fn explanation(explanation: Explanation) -> Self {
        Self(Kind::Explanation(explanation))
    }

    pub fn comparison(comparison: Comparison) -> Self {
        Self(Kind::Comparison(comparison))
    }

    pub fn report(report: Report) -> Self {
        Self(Kind::Report(report))
    }

    pub fn answers(events: Vec<Event>, is_complete: bool) -> Self {
        Self(Kind::Answers { events, is_complete })
    }

    fn detached<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&Kind) -> T + Send) -> PyResult<T> {
        py.detach(|| without_panic(|| work(&self.0)))
    }
}

impl Kind {
    fn symbols(&self) -> FxHashSet<Symbol> {
        let mut all = FxHashSet::default();
        match self {
            Self::Explanation(explanation) => {
                let statements =
                    explanation.conflict().into_iter().flat_map(|conflict| conflict.statements());
                let instances = statements.flat_map(|statement| statement.instances());
                all.extend(instances.flat_map(|instance| values(instance.bindings())));
                if let Some(justification) = explanation.justification() {
                    all.extend(justification.model().iter().cloned());
                    for node in justification.nodes() {
                        all.insert(node.atom().clone());
                        all.extend(node.reasons().iter().flat_map(|reason| values(reason.bindings())));
                    }
                }
            }
            Self::Comparison(comparison) => {
                for model in comparison.models() {
                    let looped = model.unfounded_loops().iter().flat_map(|each| each.atoms());
                    all.extend(model.atoms().iter().chain(looped).cloned());
                }
            }
            Self::Report(report) => {
                for verdict in report.verdicts() {
                    all.extend(verdict.unsupported_atoms().iter().map(|each| each.atom().clone()));
                    all.extend(verdict.unfounded_loops().iter().flat_map(|each| each.atoms()).cloned());
                }
            }
            Self::Answers { events, .. } => {
                for answer in answers(events) {
                    all.extend(answer.bindings().iter().filter_map(Binding::to_symbol));
                    all.extend(
                        answer.model().iter().chain(answer.undefined()).filter_map(Literal::to_symbol),
                    );
                }
            }
        }
        all
    }
}

#[pymethods]
impl Findings {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let json = self.detached(py, |kind| match kind {
            Kind::Explanation(explanation) => Ok(serde_json::to_string(explanation)?),
            Kind::Comparison(comparison) => Ok(serde_json::to_string(comparison)?),
            Kind::Report(report) => Ok(serde_json::to_string(report)?),
            Kind::Answers { events, is_complete } => written(Writer::json(Vec::new()), events, *is_complete),
        });
        json?.map_err(runtime)
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let text = self.detached(py, |kind| match kind {
            Kind::Explanation(explanation) => Ok(explanation.to_string()),
            Kind::Comparison(comparison) => Ok(comparison.to_string()),
            Kind::Report(report) => Ok(report.to_string()),
            Kind::Answers { events, is_complete } => written(Writer::text(Vec::new()), events, *is_complete),
        });
        text?.map_err(runtime)
    }

    /// Every symbol that the JSON mentions.
    fn symbols(&self, py: Python<'_>) -> PyResult<Vec<PySymbol>> {
        self.detached(py, |kind| kind.symbols().into_iter().map(PySymbol).collect())
    }

    /// An element for an explanation, a whole page for a comparison, and otherwise nothing.
    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.detached(py, |kind| match kind {
            Kind::Explanation(explanation) => explanation.html_fragment(),
            Kind::Comparison(comparison) => comparison.html(),
            _ => String::new(),
        })
    }

    /// The graph of an explanation, and otherwise nothing.
    fn dot(&self, py: Python<'_>) -> PyResult<String> {
        self.detached(py, |kind| match kind {
            Kind::Explanation(explanation) => explanation.dot().to_string(),
            _ => String::new(),
        })
    }
}
