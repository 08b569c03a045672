//! The state of clingo's incremental mode, which `#include <incmode>.` turns on.

use loopsat_program::{Atom, External, Program, Symbols, Value};
use loopsat_syntax::Span;

use crate::lower::Definitions;
use crate::rule::origin;

#[derive(Default)]
pub struct Incmode {
    /// The place of `#include <incmode>.` A program without it has one step.
    pub directive: Option<Span>,
    /// The number of steps that have been grounded.
    pub steps: i64,
    /// The constants `imin`, `imax` and `istop`.
    least: i64,
    most: Option<i64>,
    stop: String,
    /// The atom `query(t)` of the last step.
    query: Option<Atom>,
}

impl Incmode {
    pub fn read_constants(&mut self, definitions: &Definitions, symbols: &mut Symbols) {
        let [least, most, stop] = ["imin", "imax", "istop"].map(|name| definitions.value(name, symbols));
        let [least, most] = [least, most].map(|bound| symbols.as_integer(bound?));
        (self.least, self.most) = (least.unwrap_or(0), most);
        self.stop = match stop.map(|stop| symbols.value(stop)) {
            Some(Value::String(text)) => text.to_owned(),
            _ => "SAT".to_owned(),
        };
    }

    pub fn most_steps(&self) -> Result<i64, Span> {
        self.directive.map_or(Ok(1), |directive| self.most.ok_or(directive))
    }

    /// Whether no step can follow once there have been this many.
    pub fn ends_after(&self, steps: i64) -> bool {
        self.most_steps().is_ok_and(|most| steps >= most)
    }

    pub fn has_step(&self, was_satisfiable: bool) -> bool {
        let goes_on = match &*self.stop {
            "SAT" => !was_satisfiable,
            "UNSAT" => was_satisfiable,
            other => other == "UNKNOWN",
        };
        !self.ends_after(self.steps) && (self.steps == 0 || goes_on || self.steps < self.least)
    }

    /// Makes `query` true, and releases the query atom of the step before.
    pub fn set_query(&mut self, query: Atom, program: &mut Program) {
        let origin = origin(self.directive.unwrap_or_default());
        program.externals.set(query, External::True, origin);
        if let Some(old) = self.query.replace(query) {
            program.externals.set(old, External::Released, origin);
        }
    }
}
