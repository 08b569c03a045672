//! Atomic changes to the ground program, and the end of a step.

use loopsat_program::{Assigned, Body, HeadKind, Origin, Program, StepError};
use loopsat_syntax::{Diagnostic, Topic};

use super::state::Grounder;
use crate::error::{GroundError, StepFailure};
use crate::mode::Mode;
use crate::output::warn_of_defined_external;
use crate::rule::{Directives, origin, span};

/// The start of a transaction, which ends with [`Grounder::commit`] or [`Grounder::rollback`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Checkpoint(loopsat_program::Checkpoint);

impl Grounder {
    /// Begins a transaction, in which the caller declares atoms and appends to the ground program.
    ///
    /// Until it ends, the caller must not ground, end the step, or take another checkpoint.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.finish_transaction(&Directives::default());
        self.cleanup.run(self.incmode.directive.map(origin), &mut self.store);
        Checkpoint(self.store.program.checkpoint())
    }

    /// Ends a transaction. If its rules do not fit the earlier steps, it is rolled back.
    pub fn commit(&mut self, checkpoint: Checkpoint) -> Result<(), GroundError> {
        self.check_step(checkpoint).inspect_err(|_| self.rollback(checkpoint))?;
        let store = &mut self.store;
        for number in checkpoint.0.mark().rules..store.program.mark().rules {
            let rule = store.program.rule(number);
            if let (HeadKind::Disjunction, &[head], Body::Conjunction([])) = (rule.kind, rule.head, rule.body)
                && let Some(fact) = store.instance_of(head).filter(|_| store.mode != Mode::Classical)
            {
                store.insert(fact, true);
            }
        }
        self.finish_transaction(&Directives::default());
        Ok(())
    }

    /// Undoes everything that has happened since the checkpoint. Only the new symbols stay.
    pub fn rollback(&mut self, checkpoint: Checkpoint) {
        self.store.rollback(checkpoint.0);
    }

    /// Ends the step. The caller does this before each solve call.
    ///
    /// From now on, the only atoms of the step that can get further rules are its open externals.
    pub fn end_step(&mut self) {
        let overridden = self.end_step_quietly();
        if self.twin.is_none() {
            for external in overridden {
                if let Some(name) = self.store.program.name(external.atom) {
                    warn_of_defined_external(name, span(external.origin), &mut self.store);
                }
            }
        }
    }

    /// Ends the step, and returns the true and the free externals that its rules define.
    pub(super) fn end_step_quietly(&mut self) -> Vec<Assigned> {
        self.finish_transaction(&Directives::default());
        self.cleanup.note_released(&self.store);
        self.store.program.end_step()
    }

    /// The ground program of all calls.
    pub fn into_program(mut self) -> Program {
        self.finish_transaction(&Directives::default());
        self.store.program
    }

    /// Appends what follows from the new atoms, and makes the transaction permanent.
    pub(super) fn finish_transaction(&mut self, directives: &Directives) {
        self.output.append(directives, &mut self.store);
        if self.store.mode != Mode::Explaining {
            self.store.free_auxiliary_relations(self.output.cost_tuples);
        }
        self.store.commit();
    }

    /// Checks that the rules since the checkpoint fit the earlier steps.
    pub(super) fn check_step(&mut self, checkpoint: Checkpoint) -> Result<(), GroundError> {
        let Err(error) = self.store.program.check_step() else { return Ok(()) };
        // In a classical model a rule is only a formula, and defines nothing.
        if !self.allows_redefinition && self.store.mode != Mode::Classical {
            return Err(step_failure(error, &self.store.program));
        }
        self.has_redefinition = true;
        let (program, warnings) = (&self.store.program, &mut self.store.warnings);
        for (atom, origin) in program.redefinitions(checkpoint.0.mark().rules) {
            if let Some(name) =
                program.name(atom).filter(|_| self.allows_redefinition && !program.externals.has(atom))
            {
                let name = program.symbols.display(name);
                let message = format_args!("redefinition of `{name}`, which an earlier step defined");
                warnings.add(Topic::Other, span(origin), message);
            }
        }
        Ok(())
    }
}

/// The most atoms of a loop that its message names.
const NAMED_IN_MESSAGE: usize = 5;

fn step_failure(error: StepError, program: &Program) -> GroundError {
    let (is_loop, atoms, origin) = match error {
        StepError::Redefinition { atom, origin } => (false, vec![atom], origin),
        StepError::Loop { atoms, origin } => (true, atoms, origin),
    };
    let atoms = Vec::from_iter(atoms.into_iter().filter_map(|atom| program.name(atom)));
    let names =
        atoms.iter().take(NAMED_IN_MESSAGE).map(|&name| format!("`{}`", program.symbols.display(name)));
    let names = match atoms.len() {
        0 => "an unnamed atom".to_owned(),
        1..=NAMED_IN_MESSAGE => Vec::from_iter(names).join(", "),
        _ => Vec::from_iter(names).join(", ") + " and others",
    };
    let mut diagnostic = match is_loop {
        true => Diagnostic::error(format!("a positive loop through {names} has rules of different steps"))
            .help("ground all rules of a loop before the same solve call"),
        false => Diagnostic::error(format!("redefinition of {names}, which an earlier step defined"))
            .help("an atom can get its rules after a solve call only if it is `#external` until then"),
    };
    if origin != Origin::default() {
        diagnostic = diagnostic.at(span(origin));
    }
    GroundError::Step(Box::new(StepFailure { is_loop, atoms, diagnostic }))
}
