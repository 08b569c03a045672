//! `--trace`: the steps of the search in the words of the program.

use std::cell::Cell;
use std::rc::Rc;

use loopsat_program::text::{Spelling, separated};
use loopsat_program::{Atom, Program};
use loopsat_semantics::Support;
use loopsat_solve::{Event, Tracer};

use crate::stderr::say;

pub fn tracer(owner: Rc<loopsat::Program>) -> Tracer {
    let program = owner.ground_program();
    if !program.facts.is_empty() {
        say(format_args!("facts, which candidates do not list: {}", program.facts.len()));
    }
    let (candidates, spelling) = (Cell::new(0u64), Spelling::new(program));
    Rc::new(move |event| tell(event, &candidates, owner.ground_program(), &spelling))
}

fn tell(event: Event, candidates: &Cell<u64>, program: &Program, spelling: &Spelling) {
    let name = |atom: Atom| spelling.atom(program, atom);
    let set = |atoms: &[Atom]| format!("{{{}}}", separated(atoms.iter().copied().map(name), ","));
    match event {
        Event::Engine(name) => say(format_args!("engine: {name}")),
        Event::Stable => say("  stable"),
        Event::Candidate(mut atoms) => {
            candidates.set(candidates.get() + 1);
            atoms.retain(|&atom| program.name(atom).is_some());
            say(format_args!("candidate {}: {}", candidates.get(), set(&program.sorted(atoms))));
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
