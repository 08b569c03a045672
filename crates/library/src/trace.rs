//! Describes the steps of the search with the names of the program's atoms.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use loopsat_program::text::{Spelling, separated};
use loopsat_program::{Atom, Program};
use loopsat_semantics::Support;
use loopsat_solve::{Event, Tracer};

/// The listener of [`Options::on_trace`](crate::Options::on_trace).
#[derive(Clone)]
pub(crate) struct TraceListener(Arc<AssertUnwindSafe<Box<Listen>>>);

type Listen = dyn Fn(&str) + Send + Sync;

impl TraceListener {
    pub fn new(listen: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self(Arc::new(AssertUnwindSafe(Box::new(listen))))
    }
}

impl fmt::Debug for TraceListener {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("TraceListener")
    }
}

/// The engines keep a tracer, so it cannot borrow `program` and takes a copy.
pub(crate) fn tracer(program: &Program, listener: &TraceListener) -> Tracer {
    let listener = listener.0.clone();
    if !program.facts.is_empty() {
        listener.0(&format!("facts, which candidates do not list: {}", program.facts.len()));
    }
    let (candidates, spelling, program) = (AtomicU64::new(0), Spelling::new(program), program.clone());
    Arc::new(move |event| listener.0(&describe(event, &candidates, &program, &spelling)))
}

fn describe(event: Event, candidates: &AtomicU64, program: &Program, spelling: &Spelling) -> String {
    let name = |atom: Atom| spelling.atom(program, atom);
    let set = |atoms: &[Atom]| format!("{{{}}}", separated(atoms.iter().copied().map(name), ","));
    match event {
        Event::Engine(name) => format!("engine: {name}"),
        Event::Stable => "  stable".into(),
        Event::Candidate(mut atoms) => {
            let number = candidates.fetch_add(1, Ordering::Relaxed) + 1;
            atoms.retain(|&atom| program.name(atom).is_some());
            format!("candidate {number}: {}", set(&program.sorted(atoms)))
        }
        Event::Loop { atoms, .. } if atoms.is_empty() => "  a cycle of edges is excluded".into(),
        Event::Loop { atoms, rules, is_partial } => {
            let supports: Vec<_> =
                rules.into_iter().map(|rule| Support::external(program, rule, &atoms)).collect();
            let atoms = program.sorted(atoms);
            let formula = Support::loop_formula(&atoms, &supports, name);
            let kind = if is_partial { "unfounded set of a partial assignment" } else { "  unfounded loop" };
            format!("{kind}: {}\n  loop formula: {formula}", set(&atoms))
        }
    }
}
