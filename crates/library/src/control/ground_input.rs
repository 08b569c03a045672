//! Appends the steps of a text in aspif or the smodels format to the program of a [`Control`].

use std::sync::Arc;

use loopsat_ground::Grounder;
use loopsat_program::{HeadKind, Literal, Mark, Origin, Symbol};
use loopsat_syntax::Source;
use rustc_hash::FxHashMap;

use super::ground_program::is_atom;
use super::reading::require_exact;
use super::state::{Control, GroundInput};
use crate::error::Error;
use crate::watch::Phase;

impl Control {
    /// Adds the first step of `source`.
    pub(super) fn begin_ground_input(&mut self, source: Arc<Source>) -> Result<(), Error> {
        if self.ground_input.as_ref().is_some_and(|input| !input.reader.is_over()) {
            return Err(Error::Unsupported("the last ground input has steps that have not been read"));
        }
        require_exact(&source).map_err(|error| Error::invalid([error], &self.sources))?;
        let mut input = GroundInput::new(source);
        self.transaction(|control| control.append_step(&mut input, false))?;
        self.ground_input = Some(GroundInput { is_read_ahead: true, ..input });
        self.publish()
    }

    /// Adds the next step of the ground input. After an error the rest of that input is dropped.
    pub(super) fn continue_ground_input(&mut self) -> Result<(), Error> {
        let Some(mut input) = self.ground_input.take() else { return Ok(()) };
        let old_costs = self.ground.program().costs.len();
        let replaces_objective = input.reader.replaces_objective() && old_costs > 0;
        if replaces_objective && !(self.is_batch && self.observers.is_empty() && self.propagators.is_empty())
        {
            self.ground_input = Some(input);
            return Err(Error::Unsupported(
                "each step of the smodels format replaces the objective, which only a batch without observers and \
                 propagators can do",
            ));
        }
        if replaces_objective {
            self.ground.program_mut().costs.clear();
            self.session = None;
        }
        if self.is_batch {
            self.append_step(&mut input, true)?;
        } else {
            self.transaction(|control| control.append_step(&mut input, false))?;
        }
        self.ground_input = Some(input);
        Ok(())
    }

    fn append_step(&mut self, input: &mut GroundInput, is_batch: bool) -> Result<(), Error> {
        self.watch.enter(Phase::Reading);
        let GroundInput { source, reader, .. } = input;
        let program = self.ground.program_mut();
        let from = program.mark();
        let read = reader.read_step(source.text(), source.span(0..0).start, program);
        read.map_err(|error| Error::of_reading(error, &self.sources))?;
        if is_batch {
            self.has_redefinition |= program.check_step().is_err();
            reader.name_atoms(program);
            self.ground.forget_index();
        } else if let Some(grounder) = self.ground.grounder_mut() {
            adopt_outputs(grounder, from);
        }
        let program = self.ground.program_mut();
        self.showing.select_outputs(program, from.shown_terms);
        self.showing.hide_auxiliary_terms(program, from.shown_terms);
        if is_batch {
            // No output is left to name. This tells the reader where the outputs of the next step will begin.
            reader.name_atoms(program);
        }
        Ok(())
    }
}

/// Turns the outputs that were added since `from` into symbolic atoms, where their names are atoms that are new.
///
/// An output whose condition is one unnamed atom gives its name to that atom, so that externals keep their names. Any
/// other name gets a new atom, with one rule for each of its outputs.
fn adopt_outputs(grounder: &mut Grounder, from: Mark) {
    let outputs = grounder.ground_program_mut().shown_terms.split_off(from.shown_terms);
    let mut counts = FxHashMap::default();
    for &(name, _) in &outputs {
        if is_atom(name, &grounder.ground_program().symbols) && grounder.lookup(name).is_none() {
            *counts.entry(name).or_insert(0usize) += 1;
        }
    }
    let is_shown =
        Vec::from_iter(outputs.iter().map(|&(name, _)| name).map(grounder.ground_program().shows()));
    for ((name, condition), is_shown) in outputs.into_iter().zip(is_shown) {
        let is_adopted = counts.get(&name).is_some_and(|&count| {
            let is_new_atom =
                condition.is_none_or(|literal| literal.is_positive() && literal.atom().index() >= from.atoms);
            count == 1 && is_new_atom && grounder.adopt(name, condition.map(|literal| literal.atom()))
                || define(grounder, name, condition)
        });
        if !(is_adopted && is_shown) {
            grounder.ground_program_mut().shown_terms.push((name, condition));
        }
    }
}

/// Adds the rule `name :- condition.`, and returns whether that was possible.
fn define(grounder: &mut Grounder, name: Symbol, condition: Option<Literal>) -> bool {
    let Some(atom) = grounder.declare(name) else { return false };
    grounder.ground_program_mut().add_rule(
        HeadKind::Disjunction,
        &[atom],
        condition.as_slice(),
        Origin::default(),
    );
    true
}
