//! A solver that lives across solve calls, while its program grows.
//!
//! Each call translates only the rules that are new. External atoms and assumptions become assumptions of the SAT engines,
//! and whatever else holds for one call only has that call's guard literal. So learnt clauses, loop formulas, activities
//! and saved phases all carry over to the next call.

mod theories;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use loopsat_program::{Atom, External, Literal, Program, Symbol};
use loopsat_sat::{Halt, Lit};
use loopsat_translate::{CostOverflow, Externals, Semantics};
use rustc_hash::FxHashSet;

use crate::call::Call;
use crate::model_check::ModelCheck;
use crate::options::Options;
use crate::refiner::{Refiner, Statistics};
use crate::shown::Outputs;
use crate::trace::Tracer;

/// The solver of one program.
///
/// Each method that takes a program must get the same one, which may have grown by whole steps. No positive loop may run
/// through rules of different steps. If a step defines an atom of an earlier one, the whole program is translated afresh.
/// That also happens at every call under any semantics but [`Semantics::Stable`].
pub struct Session {
    semantics: Semantics,
    refiner: Refiner,
    /// Whether the formula has unguarded constraints of an earlier call.
    is_used_up: bool,
    /// Whether a new translation has invalidated the literals of a theory.
    has_lost_theory: bool,
    check: ModelCheck,
    outputs: Outputs,
    call: Call,
    /// Whether the current call has no assumption, bound, clause or theory that could exclude a model of the program.
    is_unconditional: bool,
    /// The assumptions of the current call that a core can have.
    assumptions: Vec<Literal>,
}

impl Session {
    /// A session for any number of steps and calls.
    pub fn new(semantics: Semantics) -> Self {
        Self::with(
            semantics,
            if semantics == Semantics::Stable { Externals::Assumed } else { Externals::Fixed },
        )
    }

    /// A session that expects one call. It fixes the external atoms at their values and needs no guard literal, which
    /// allows more simplification. A further call translates the program afresh.
    pub fn for_one_call(semantics: Semantics) -> Self {
        Self::with(semantics, Externals::Fixed)
    }

    fn with(semantics: Semantics, externals: Externals) -> Self {
        Self {
            semantics,
            refiner: Refiner::new(semantics, externals),
            is_used_up: false,
            has_lost_theory: false,
            check: ModelCheck::default(),
            outputs: Outputs::default(),
            call: Call::default(),
            is_unconditional: false,
            assumptions: Vec::new(),
        }
    }

    /// Ends the current call, and translates what is new in `program`.
    pub fn update(&mut self, program: &Program) {
        self.end();
        self.outputs.update(program);
        let translator = &self.refiner.translator;
        if !self.is_used_up && translator.is_up_to_date(program) {
            return;
        }
        if std::mem::take(&mut self.is_used_up) || !translator.can_extend(program) {
            self.has_lost_theory |= self.refiner.solver.has_theory();
            self.refiner = Refiner::new(self.semantics, translator.externals());
        }
        self.refiner.extend(program);
        self.check = ModelCheck::new(program, self.semantics);
    }

    /// Ends the current call and begins another. `tracer` hears of each step of its search. The semantics in `options`
    /// is ignored.
    pub fn begin(
        &mut self,
        program: &Program,
        options: &Options,
        tracer: Option<Tracer>,
    ) -> Result<(), CostOverflow> {
        self.update(program);
        let is_reusable = self.refiner.translator.externals() == Externals::Assumed;
        self.is_used_up = !is_reusable;
        self.assumptions.clear();
        self.assumptions.extend(program.assumptions.iter().map(|assumption| assumption.0));
        self.assumptions.extend(&options.assumptions);

        let externals = program.externals.iter().filter(|_| is_reusable);
        let externals = externals.filter_map(|(atom, value)| match value {
            External::Free => None,
            External::True => Some(atom.positive()),
            External::False | External::Released => Some(atom.negative()),
        });
        let lits = externals.chain(self.assumptions.iter().copied()).map(|literal| self.refiner.lit(literal));
        let lits = Vec::from_iter(lits.filter(|&lit| lit != Lit::TRUE));
        self.is_unconditional =
            lits.is_empty() && options.bounds.is_empty() && !self.refiner.solver.has_theory();
        self.refiner.begin_call(&options.engines, lits, tracer);
        options.clauses.iter().for_each(|clause| self.add_clause(clause));
        self.call = Call::new(program, &self.outputs, options, &mut self.refiner)?;
        Ok(())
    }

    /// Looks for the next model, which the other methods read, and says whether there is one. After an error the call has
    /// no further model, but a new call can begin.
    pub fn step(&mut self, program: &Program) -> Result<bool, Halt> {
        if self.has_lost_theory {
            let message =
                "the program had to be translated afresh, so the literals of its propagators are invalid";
            return Err(Halt::failed(message));
        }
        let is_found = self.call.step(program, &mut self.refiner, &mut self.check)?;
        if is_found {
            self.refiner.root.note_model();
        } else if self.is_unconditional && self.call.is_unsatisfiable() {
            self.refiner.root.note_refutation();
        }
        Ok(is_found)
    }

    /// Whether unit propagation on the completion, or an earlier call, shows that there is no model under any assumptions.
    pub fn is_inconsistent(&mut self) -> bool {
        self.refiner.is_inconsistent()
    }

    /// The values that unit propagation on the completion gives to atoms, whatever the externals are. It is `None` if no
    /// step has been translated since the last time, or if the program is inconsistent. No call may be running.
    pub fn take_fixed_atoms(&mut self) -> Option<impl FnMut(Atom) -> Option<bool>> {
        self.refiner.take_fixed_atoms()
    }

    /// Ends the current call, if there is one.
    pub fn end(&mut self) {
        self.call = Call::default();
        self.refiner.end_call();
    }

    /// Adds a clause for the rest of the current call.
    pub fn add_clause(&mut self, clause: &[Literal]) {
        self.is_unconditional = false;
        let lits = self.refiner.translator.lits();
        self.refiner.solver.formula_mut().add_for_call(clause.iter().map(|&literal| lits.of(literal)));
    }

    /// After a call that has shown that there is no model: some of its assumptions that are enough for that, given the
    /// values of the external atoms. The result is empty at any other time.
    pub fn core(&mut self) -> Vec<Literal> {
        if !self.call.is_unsatisfiable() {
            return Vec::new();
        }
        let lit = |literal: &Literal| self.refiner.lit(*literal);
        if let Some(&contradicted) = self.assumptions.iter().find(|literal| lit(literal) == Lit::FALSE) {
            return vec![contradicted];
        }
        let lits: Vec<Lit> = self.assumptions.iter().map(lit).collect();
        let mut core = FxHashSet::from_iter(self.refiner.solver.core().unwrap_or_else(|| lits.clone()));
        core.remove(&Lit::TRUE);
        // Equivalent atoms share a literal, and one of them is enough.
        self.assumptions.iter().zip(&lits).filter(|(_, lit)| core.remove(lit)).map(|pair| *pair.0).collect()
    }

    /// Whether `literal` holds in the last model that [`Self::step`] has reported. That model can be read until the call
    /// ends, even after a step that has found no further one or has failed.
    pub fn holds(&self, literal: Literal) -> bool {
        self.refiner.holds(literal)
    }

    /// What that model prints, or the consequences so far, in ascending order.
    pub fn symbols(&self, program: &Program) -> Vec<Symbol> {
        if let Some(consequences) = self.call.consequences() {
            return consequences.symbols().collect();
        }
        let shown =
            self.outputs.of(program).iter().filter(|(_, when)| when.is_none_or(|when| self.holds(when)));
        let mut symbols: Vec<_> = shown.map(|&(symbol, _)| symbol).collect();
        symbols.dedup();
        symbols
    }

    /// The costs of the last model, from the highest priority down.
    pub fn costs(&self) -> &[i64] {
        self.call.objective().map_or(&[], |objective| &objective.costs)
    }

    /// For each priority, a proven lower bound on its cost in an optimal model.
    pub fn lower_bounds(&self) -> Vec<i64> {
        self.call.objective().map_or(Vec::new(), |objective| objective.lower_bounds(&self.refiner))
    }

    /// Whether the costs of the last model are known to be optimal.
    pub fn is_optimal(&self) -> bool {
        self.call.is_optimal()
    }

    /// The least and the greatest number of consequences that there can be, if they are wanted.
    pub fn consequences(&self) -> Option<(usize, usize)> {
        self.call.consequences().map(|consequences| consequences.range())
    }

    /// Whether `literal` is among the consequences, or `None` if that is still open. As in clingo, a literal that is not
    /// shown, or not projected if there is a projection, is no consequence. If the call asks for models, it says whether
    /// the literal holds.
    pub fn is_consequence(&self, literal: Literal) -> Option<bool> {
        match self.call.consequences() {
            Some(consequences) => consequences.contains(literal, &self.refiner, self.is_exhausted()),
            None => Some(self.holds(literal)),
        }
    }

    /// Whether `literal` is in the current estimate of the consequences. It is `None` if the call asks for models, or if
    /// the literal is not shown or projected, as for [`Self::is_consequence`].
    pub fn is_in_estimate(&self, literal: Literal) -> Option<bool> {
        self.call.consequences()?.estimate(literal)
    }

    /// The number of the thread that has found the last model.
    pub fn model_thread(&self) -> usize {
        self.call.thread
    }

    /// Whether the current call measures costs.
    pub fn has_objective(&self) -> bool {
        self.call.objective().is_some()
    }

    /// Whether it is known that another [`Self::step`] would find nothing.
    pub fn is_exhausted(&self) -> bool {
        self.call.is_exhausted()
    }

    /// The count of loop formulas of the current call, for another thread to read.
    pub fn loop_formulas(&self) -> Arc<AtomicU64> {
        self.refiner.events.loop_formulas.clone()
    }

    /// How many threads were started, and the number of the one that gave the last answer.
    pub fn threads(&self) -> (usize, usize) {
        self.refiner.solver.threads()
    }

    /// The size of the translation, and the counts of the current call.
    pub fn statistics(&self) -> Statistics {
        self.refiner.statistics()
    }
}

#[cfg(test)]
mod tests {
    use loopsat_program::{HeadKind, Origin};

    use super::*;

    /// The planted fault is that the clauses are those of `{ a }.`, and the program is `{ a }. :- a.` or has no rule.
    #[test]
    fn model_of_a_wrong_translation_is_an_error_and_is_not_reported() {
        let mut empty = Program::default();
        let name = empty.symbols.parse("a");
        let a = empty.add_atom(Some(name));
        let mut translated = empty.clone();
        translated.add_rule(HeadKind::Choice, &[a], &[], Origin::default());
        let mut constrained = translated.clone();
        constrained.add_rule(HeadKind::Disjunction, &[], &[a.positive()], Origin::default());

        for (program, words) in [(&constrained, "violates rule 2"), (&empty, "has `a` without support")] {
            let mut session = Session::new(Semantics::Stable);
            session.begin(&translated, &Options::default(), None).unwrap();
            let halt = loop {
                match session.step(program) {
                    Ok(is_found) => assert!(is_found && !session.holds(a.positive())),
                    Err(halt) => break halt,
                }
            };
            let Halt::Failed { message, .. } = halt else { panic!("{halt:?}") };
            assert!(message.starts_with("internal error") && message.contains(words), "{message}");
            assert_eq!((session.step(program), session.is_exhausted()), (Ok(false), false));
        }
    }
}
