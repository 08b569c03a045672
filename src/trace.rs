//! `--trace`: the steps of the search in the words of the program.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use loopsat_program::text::{Spelling, separated};
use loopsat_program::{Atom, Program};
use loopsat_semantics::Support;
use loopsat_solve::{Event, Tracer};

use crate::stderr::say;

pub fn tracer(owner: Arc<loopsat::Program>) -> Tracer {
    let program = owner.ground_program();
    if !program.facts.is_empty() {
        say(format_args!("facts, which candidates do not list: {}", program.facts.len()));
    }
    let (candidates, spelling) = (AtomicU64::new(0), Spelling::new(program));
    Arc::new(move |event| tell(event, &candidates, owner.ground_program(), &spelling))
}

fn tell(event: Event, candidates: &AtomicU64, program: &Program, spelling: &Spelling) {
    let name = |atom: Atom| spelling.atom(program, atom);
    let set = |atoms: &[Atom]| format!("{{{}}}", separated(atoms.iter().copied().map(name), ","));
    match event {
        Event::Engine(name) => say(format_args!("engine: {name}")),
        Event::Stable => say("  stable"),
        Event::Candidate(mut atoms) => {
            let number = candidates.fetch_add(1, Ordering::Relaxed) + 1;
            atoms.retain(|&atom| program.name(atom).is_some());
            say(format_args!("candidate {number}: {}", set(&program.sorted(atoms))));
        }
        Event::Loop { atoms, .. } if atoms.is_empty() => say("  a cycle of edges is excluded"),
        Event::Loop { atoms, rules, is_partial } => {
            let supports: Vec<_> =
                rules.into_iter().map(|rule| Support::external(program, rule, &atoms)).collect();
            let atoms = program.sorted(atoms);
            let formula = Support::loop_formula(&atoms, &supports, name);
            let kind = if is_partial { "unfounded set of a partial assignment" } else { "  unfounded loop" };
            say(format_args!("{kind}: {}\n  loop formula: {formula}", set(&atoms)));
        }
    }
}
