//! Takes snapshots of the sizes and the counters of a control.

use std::collections::BTreeMap;

use loopsat::control::{Counter, Counters, Statistics};
use pyo3::prelude::*;

use crate::control::Core;

const COUNTERS: [(&str, Counter); 6] = [
    ("choices", Counter::Choices),
    ("conflicts", Counter::Conflicts),
    ("analyzed", Counter::Analyzed),
    ("restarts", Counter::Restarts),
    ("eliminated", Counter::Eliminated),
    ("imported", Counter::Imported),
];

/// The counters of one control.
#[pyclass(module = "loopsat._native.analysis", frozen)]
pub struct Meter(Counters);

#[pymethods]
impl Meter {
    /// Turns on the counters that cost no time. That must happen before the first solve call.
    #[new]
    fn new(py: Python<'_>, core: &Core) -> PyResult<Self> {
        core.change(py, |control| Ok(Self(control.enable_cheap_counters())))
    }

    /// Turns on the other counters too.
    fn count_everything(&self) {
        self.0.count_everything();
    }
}

/// A snapshot. Taking one makes no Python objects for the numbers, since most snapshots are never read.
#[pyclass(module = "loopsat._native.analysis", frozen)]
pub struct Figures {
    statistics: Statistics,
    counts: [u64; COUNTERS.len()],
}

#[pymethods]
impl Figures {
    /// Without a meter the counters are 0.
    #[new]
    #[pyo3(signature = (core, meter = None))]
    fn new(py: Python<'_>, core: &Core, meter: Option<&Meter>) -> PyResult<Self> {
        let counts = COUNTERS.map(|(_, counter)| meter.map_or(0, |meter| meter.0.get(counter)));
        core.read(py, |control| Self { statistics: control.statistics(), counts })
    }

    fn to_dict(&self) -> BTreeMap<&'static str, f64> {
        let all = &self.statistics;
        let sizes = [
            ("facts", all.facts),
            ("atoms", all.atoms),
            ("rules", all.rules),
            ("edges", all.edges),
            ("heuristics", all.heuristics),
            ("choice_rules", all.choice_rules),
            ("disjunctive_rules", all.disjunctive_rules),
            ("weight_rules", all.weight_rules),
            ("priorities", all.priorities),
            ("components", all.components),
            ("head_cycle_components", all.head_cycle_components),
            ("variables", all.variables),
            ("clauses", all.clauses),
            ("winner", all.winning_thread),
        ];
        let counts = COUNTERS.iter().zip(self.counts).map(|((name, _), count)| (*name, count as f64));
        let counts = counts.chain([("loop_formulas", all.loop_formulas as f64)]);
        sizes.into_iter().map(|(name, size)| (name, size as f64)).chain(counts).collect()
    }
}
