//! From text to models, for the tests of the grounder.

// Each test file uses only some of these helpers.
#![allow(dead_code)]

pub mod session;

use std::collections::BTreeSet;

use loopsat_ground::{GroundError, Grounder, Input, Mode};
use loopsat_program::{Literal, Program};
use loopsat_solve::{Options, Search, Semantics};
use loopsat_syntax::{Diagnostic, Sources};

/// The program after its last step or the errors, and the warnings. A message is `line:column message`.
pub fn try_ground(text: &str, mode: Mode) -> (Result<Program, Vec<String>>, Vec<String>) {
    ground_onto(Input::default(), text, mode)
}

/// The same for an input that is set up already.
pub fn ground_onto(mut input: Input, text: &str, mode: Mode) -> (Result<Program, Vec<String>>, Vec<String>) {
    let (mut sources, mut warnings) = (Sources::default(), Vec::new());
    let mut errors = Vec::new();
    input.add(sources.add("test", text.into()).unwrap(), &mut sources, &mut errors);
    let read = errors.into_iter().next().map_or(Ok(()), Err);
    let grounder = read.and_then(|()| Grounder::new(input, mode, Default::default()));
    let result = grounder.map_err(GroundError::from).and_then(|mut grounder| {
        let steps = (0..grounder.most_steps().unwrap()).try_for_each(|_| grounder.step());
        let program = steps.map(|()| grounder.program());
        warnings = grounder.take_warnings();
        program
    });
    let spell = |diagnostic: &Diagnostic| match diagnostic.labels.first() {
        Some(&(span, _)) => {
            let at = sources.locate(span);
            format!("{}:{} {}", at.line, at.column, diagnostic.message)
        }
        None => diagnostic.message.clone(),
    };
    let result = result.map_err(|error| error.into_diagnostics().unwrap().iter().map(spell).collect());
    (result, warnings.iter().map(spell).collect())
}

/// The shown terms of one model, sorted as text, with spaces between them.
pub fn shown(program: &Program, holds: impl Fn(Literal) -> bool) -> String {
    let outputs = program.outputs().filter(|(_, when)| when.is_none_or(&holds));
    let terms: BTreeSet<_> = outputs.map(|(symbol, _)| program.symbols.display(symbol).to_string()).collect();
    Vec::from_iter(terms).join(" ")
}

/// Every model of `text`, sorted.
pub fn models(text: &str, mode: Mode, semantics: Semantics) -> Vec<String> {
    let program = try_ground(text, mode).0.unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    models_of(&program, semantics)
}

/// Every model of `program`, sorted.
pub fn models_of(program: &Program, semantics: Semantics) -> Vec<String> {
    let mut search = Search::new(program, &Options { semantics, ..Options::default() }, None).unwrap();
    let mut models = Vec::new();
    while search.step().unwrap() {
        models.push(shown(program, |literal| search.holds(literal)));
    }
    models.sort();
    models
}
