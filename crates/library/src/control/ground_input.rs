//! Appends the steps of a text in aspif or the smodels format to the program of a [`Control`].

use std::path::Path;
use std::sync::Arc;

use loopsat_ground::Grounder;
use loopsat_program::{HeadKind, Literal, Mark, Origin, Symbol, aspif};
use loopsat_syntax::Source;
use rustc_hash::FxHashMap;

use super::ground_program::is_atom;
use super::reading::require_exact;
use super::state::{Control, GroundInput};
use crate::error::Error;
use crate::watch::Phase;

impl Control {
    /// Adds the aspif in these files as one step, in which equal numbers are the same atom.
    ///
    /// Only the first file has the line `asp 1 0 0`, and each ends with `0`. Messages count the lines of all files together.
    pub fn load_aspif(&mut self, paths: &[impl AsRef<Path>]) -> Result<(), Error> {
        self.open_grounder()?;
        let (mut text, mut names) = (Vec::new(), Vec::new());
        for path in paths.iter().map(AsRef::as_ref) {
            if let Some(previous) = names.last() {
                let unclosed = text.trim_ascii_end().strip_suffix(b"0").filter(|rest| rest.ends_with(b"\n"));
                let error = || Error::plain(format_args!("`{previous}` does not end with the line `0`"));
                text.truncate(unclosed.ok_or_else(error)?.len());
            }
            let error = |error| Error::plain(format_args!("cannot read `{}`: {error}", path.display()));
            text.extend(std::fs::read(path).map_err(error)?);
            names.push(path.display().to_string());
        }
        let Some(first) = names.first() else { return Ok(()) };
        let source = Arc::make_mut(&mut self.sources).add(&names.join(" + "), text);
        let source = source.map_err(|error| Error::invalid([error], &self.sources))?;
        if !aspif::is_aspif(source.text()) {
            return Err(Error::plain(format_args!("`{first}` does not begin with the line `asp 1 0 0`")));
        }
        self.begin_ground_input(source)
    }

    /// Adds the first step of `source`.
    pub(super) fn begin_ground_input(&mut self, source: Arc<Source>) -> Result<(), Error> {
        if self.ground_input.as_ref().is_some_and(|input| !input.reader.is_over()) {
            return Err(Error::Unsupported("the last ground input has steps that have not been read"));
        }
        require_exact(&source).map_err(|error| Error::invalid([error], &self.sources))?;
        if self.keeps_input_numbers
            && (self.ground_input.is_some() || self.ground.program().atoms().len() > 0)
        {
            return Err(Error::Unsupported("ground input must come before all other atoms and ground input"));
        }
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
        let keeps_numbers = self.keeps_input_numbers && reader.is_at_start();
        if keeps_numbers {
            reader.keep_numbers(source.text(), program);
        }
        let read = reader.read_step(source.text(), source.span(0..0).start, program);
        read.map_err(|error| Error::of_reading(error, &self.sources))?;
        if keeps_numbers && !reader.is_over() {
            return Err(Error::Unsupported("ground input with more than one step is not supported here"));
        }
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
