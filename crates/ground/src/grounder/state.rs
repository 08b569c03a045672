//! The fields of the grounder, and access to its program.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use loopsat_program::{Program, Signature, Symbol};
use loopsat_syntax::ast::Script;
use loopsat_syntax::{Diagnostic, Span};

use super::add::Additions;
use super::cleanup::Cleanup;
use super::incmode::Incmode;
use super::parts::Parts;
use crate::functions::SharedFunctions;
use crate::input::Input;
use crate::job::CandidateSets;
use crate::lower::Predicates;
use crate::mode::Mode;
use crate::output::Output;
use crate::store::Store;
use crate::theory::Theories;

/// Grounds a program in any number of calls, each of which appends to one ground [`Program`].
///
/// As in gringo, a call instantiates the rules of the requested parts over all atoms derived so far. It never returns to the
/// rules of an earlier call. A *step* is everything between two calls of [`end_step`](Self::end_step).
///
/// ```
/// use loopsat_ground::{Grounder, Input, Mode, NoFunctions};
/// use loopsat_syntax::Sources;
///
/// let (mut grounder, mut sources) =
///     (Grounder::new(Input::default(), Mode::Simplifying, Default::default()).unwrap(), Sources::default());
/// let text = sources.add("example", "{ on(t) }. :- on(t), on(t-1).".into()).unwrap();
/// grounder.add("step", &["t"], text, &mut sources).unwrap();
/// for time in 1..=3 {
///     let time = grounder.ground_program_mut().symbols.integer(time);
///     grounder.ground(&[("step", &[time])], &mut NoFunctions).unwrap();
///     grounder.end_step();
/// }
/// assert_eq!(grounder.ground_program().rules().len(), 5);
/// ```
#[derive(Default)]
pub struct Grounder {
    pub(super) parts: Parts,
    pub(super) additions: Additions,
    pub(super) predicates: Predicates,
    pub(super) theories: Theories,
    pub(super) store: Store,
    pub(super) output: Output,
    pub(super) cleanup: Cleanup,
    pub(super) incmode: Incmode,
    /// The functions of the input, which [`step`](Self::step) and the probe call.
    pub(super) functions: SharedFunctions,
    /// The scripts that the caller has not taken yet, or `None` if a script is an error.
    pub(super) scripts: Option<Vec<(Script, Span)>>,
    pub(super) allows_redefinition: bool,
    pub(super) has_redefinition: bool,
    pub(super) check: Option<Box<CheckRun>>,
    /// A simplifying grounder for the same program. It exists in the other modes if an `#external` has a value.
    ///
    /// Whether rules define an external atom depends on which instances are kept. The twin decides that, so that externals
    /// have the same values in every mode. It has no symbols of its own, and borrows them for each step.
    pub(super) twin: Option<Box<Grounder>>,
}

/// The state of a grounding for a check.
pub struct CheckRun {
    /// The candidate sets until the last step. The rules of earlier steps must not see the atoms of later ones.
    pub waiting: Option<CandidateSets>,
    /// The head predicates of the rules with variables, and the places of those rules.
    pub heads: Vec<(Signature, Span)>,
    /// A copy of the input, from which a restricted grounding starts if the whole ground program is too large.
    pub restart: Option<Input>,
}

impl Grounder {
    /// The ground program of all calls so far.
    pub fn ground_program(&self) -> &Program {
        &self.store.program
    }

    /// The ground program, to make symbols, assign externals, or append statements.
    ///
    /// Rules should be appended between [`checkpoint`](Self::checkpoint) and [`commit`](Self::commit).
    pub fn ground_program_mut(&mut self) -> &mut Program {
        &mut self.store.program
    }

    /// Replaces the flag that stops grounding.
    pub fn set_stop(&mut self, stop: Arc<AtomicBool>) {
        self.store.meter.stop = stop;
    }

    /// Gives each later fact a ground atom and a rule, and lets directives have the literals of their conditions.
    ///
    /// It has an effect only in the simplifying mode. The other modes keep facts anyway.
    pub fn number_facts(&mut self) {
        self.store.numbers_facts = self.store.mode == Mode::Simplifying;
    }

    /// Numbers each later atom of `#external` when it is declared, as gringo does, and not when a rule first mentions it.
    pub fn number_early(&mut self) {
        self.store.numbers_early = self.store.mode == Mode::Simplifying;
    }

    /// The constants whose values may have changed since there were so many `definitions`.
    pub fn constants_since(&self, definitions: usize) -> impl Iterator<Item = (&str, Option<Symbol>)> {
        self.parts.definitions.changed_since(definitions, &self.store.program.symbols)
    }

    /// The number of definitions of constants so far. The constants change only when it does.
    pub fn definition_count(&self) -> usize {
        self.parts.definitions.count()
    }

    /// Removes the costs from the program, and forgets which tuples they have counted.
    pub fn remove_objective(&mut self) {
        self.store.program.costs.clear();
        self.output.cost_tuples.take().into_iter().for_each(|tuples| self.store.free_relation(tuples));
    }

    /// Lets later steps redefine atoms, which gives a warning, and close positive loops through earlier steps.
    pub fn allow_redefinition(&mut self) {
        self.allows_redefinition = true;
    }

    /// Whether a step has redefined an atom or closed such a loop. The program must then be translated as a whole.
    pub fn has_redefinition(&self) -> bool {
        self.has_redefinition
    }

    /// The scripts that have been added since the last call of this method. See [`Input::accept_scripts`].
    pub fn take_scripts(&mut self) -> Vec<(Script, Span)> {
        self.scripts.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The warnings since the last call of this method, including those of calls that failed.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.store.warnings.new)
    }
}
