//! A whole search: first the descent to the optimum if there is an objective, then the models or the consequences.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use loopsat_program::{Literal, Program, Symbol};
use loopsat_sat::{Halt, Lit, Outcome};
use loopsat_translate::{Audit, Flaw};

use crate::consequences::Consequences;
use crate::listing::Models;
use crate::optimise::Objective;
use crate::refiner::{Refiner, Statistics};
use crate::shown::{Output, printed};
use crate::{CostOverflow, Optimisation, Options, Projection, Reasoning, Tracer};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Descending,
    Listing,
    Exhausted,
    Halted,
}

enum Listing {
    Models(Models),
    Consequences(Consequences),
}

/// The models of one program, each once.
pub struct Search<'p> {
    program: &'p Program,
    refiner: Refiner,
    audit: Audit<'p>,
    objective: Option<Objective>,
    /// `None` if the search ends with the descent.
    listing: Option<Listing>,
    stage: Stage,
    is_optimal: bool,
    outputs: OnceCell<Vec<Output>>,
}

fn distinguishing(projection: Projection, program: &Program, refiner: &mut Refiner) -> Vec<Lit> {
    match (projection, program.projection.is_empty()) {
        (Projection::None, _) => program.atoms().map(|atom| refiner.lit(atom.positive())).collect(),
        (Projection::Directive, _) | (Projection::Auto, false) => {
            program.projection.iter().map(|atom| refiner.lit(atom.positive())).collect()
        }
        (Projection::Shown | Projection::Auto, _) => {
            let symbols = &program.symbols;
            let is_private = |symbol| {
                let of = symbols.as_function(symbol).map(|(of, _)| of);
                of.is_some_and(|of| symbols.name(of).starts_with('_') && !symbols.is_negated(of))
            };
            let printed = printed(&program.sorted_outputs(), refiner).into_iter();
            printed.filter(|&(symbol, _)| !is_private(symbol)).map(|(_, lit)| lit).collect()
        }
    }
}

impl<'p> Search<'p> {
    /// Translates `program`. `tracer` hears of each step of the search.
    pub fn new(
        program: &'p Program,
        options: &Options,
        tracer: Option<Tracer>,
    ) -> Result<Self, CostOverflow> {
        let mut refiner = Refiner::new(program, options, tracer);
        for clause in &options.clauses {
            let lits: Vec<_> = clause.iter().map(|&literal| refiner.lit(literal)).collect();
            refiner.cnf().add(lits);
        }
        let costs = if options.optimisation == Optimisation::Ignore { &[][..] } else { &program.costs };
        let mut objective = Objective::new(costs, &mut refiner)?;
        objective.iter_mut().for_each(|objective| objective.require(&options.bounds, &mut refiner));
        let descends = objective.is_some() && options.optimisation != Optimisation::Measure;
        let listing = match options.reasoning {
            Reasoning::Models if descends && options.optimisation == Optimisation::Best => None,
            Reasoning::Models => {
                let lits = distinguishing(options.projection, program, &mut refiner);
                Some(Listing::Models(Models::new(lits, options.projection == Projection::None, &refiner)))
            }
            kind => Some(Listing::Consequences(Consequences::new(
                kind == Reasoning::Brave,
                program,
                &mut refiner,
            ))),
        };
        let stage = if descends { Stage::Descending } else { Stage::Listing };
        let audit = Audit::new(program, options.semantics);
        Ok(Self {
            program,
            refiner,
            audit,
            objective,
            listing,
            stage,
            is_optimal: false,
            outputs: OnceCell::new(),
        })
    }

    /// Looks for the next model, which the other methods read, and says whether there is one. After an error there is
    /// none.
    pub fn step(&mut self) -> Result<bool, Halt> {
        loop {
            let outcome = match (self.stage, &mut self.objective, &mut self.listing) {
                (Stage::Exhausted | Stage::Halted, ..) => return Ok(false),
                (Stage::Descending, Some(objective), _) => objective.improve(&mut self.refiner),
                (.., Some(Listing::Models(models))) => models.find(&mut self.refiner),
                _ => self.refiner.solve(&[]),
            };
            match outcome
                .and_then(|outcome| self.audited(outcome))
                .inspect_err(|_| self.stage = Stage::Halted)?
            {
                Outcome::Unsatisfiable if self.stage == Stage::Descending && !self.costs().is_empty() => {
                    self.is_optimal = true;
                    self.stage = if self.listing.is_some() { Stage::Listing } else { Stage::Exhausted };
                }
                Outcome::Unsatisfiable => self.stage = Stage::Exhausted,
                Outcome::Satisfiable if self.take_model() => return Ok(true),
                Outcome::Satisfiable => {}
            }
        }
    }

    /// Checks a model against the rules: always on the way to an optimum, and otherwise within the audit's budget.
    fn audited(&mut self, outcome: Outcome) -> Result<Outcome, Halt> {
        let work = std::mem::take(&mut self.refiner.work);
        if outcome == Outcome::Unsatisfiable || self.stage != Stage::Descending && !self.audit.is_due(work) {
            return Ok(outcome);
        }
        let flaw = match self.audit.check(|atom| self.refiner.holds(atom.positive())) {
            Ok(()) => return Ok(outcome),
            Err(Flaw::Violated(rule)) => format!("violates rule {} of the ground program", rule + 1),
            Err(Flaw::Unsupported(atom)) => match self.program.name(atom) {
                Some(name) => format!("has `{}` without support", self.program.symbols.display(name)),
                None => "has an auxiliary atom without support".into(),
            },
        };
        let message =
            format!("internal error: the search found a set that {flaw}; this is a fault in loopsat");
        Err(Halt::Failed { message, last_words: Vec::new() })
    }

    /// Says whether the model is one to report. One on the way to the optimum says nothing of the consequences.
    fn take_model(&mut self) -> bool {
        let refiner = &mut self.refiner;
        self.objective.iter_mut().for_each(|objective| objective.measure(refiner));
        let has_more = match (&mut self.listing, self.stage) {
            (Some(Listing::Models(models)), Stage::Listing) => models.pass(refiner),
            (Some(Listing::Consequences(consequences)), Stage::Listing) => consequences.update(refiner),
            (listing, _) => return !matches!(listing, Some(Listing::Consequences(_))),
        };
        if !has_more {
            self.stage = Stage::Exhausted;
        }
        true
    }

    /// Whether `literal` holds in the model that [`Self::step`] has just found.
    pub fn holds(&self, literal: Literal) -> bool {
        self.refiner.holds(literal)
    }

    /// What that model prints, or the consequences so far, in ascending order.
    pub fn symbols(&self) -> Vec<Symbol> {
        if let Some(Listing::Consequences(consequences)) = &self.listing {
            return consequences.symbols().collect();
        }
        let outputs = self.outputs.get_or_init(|| self.program.sorted_outputs()).iter();
        let shown = outputs.filter(|(_, when)| when.is_none_or(|when| self.holds(when)));
        let mut symbols: Vec<_> = shown.map(|&(symbol, _)| symbol).collect();
        symbols.dedup();
        symbols
    }

    /// The costs of the last model, from the highest priority down.
    pub fn costs(&self) -> &[i64] {
        self.objective.as_ref().map_or(&[], |objective| &objective.costs)
    }

    /// Whether those costs are known to be optimal.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The least and the greatest number of consequences that there can be, if they are wanted.
    pub fn consequences(&self) -> Option<(usize, usize)> {
        let Some(Listing::Consequences(consequences)) = &self.listing else { return None };
        Some(consequences.range())
    }

    /// Whether it is known that another [`Self::step`] would find nothing.
    pub fn is_exhausted(&self) -> bool {
        self.stage == Stage::Exhausted
    }

    /// The count of loop formulas, for another thread to read.
    pub fn loop_formulas(&self) -> Arc<AtomicU64> {
        self.refiner.observer.loop_formulas.clone()
    }

    /// How many threads were started, and the number of the one that gave the last answer.
    pub fn threads(&self) -> (usize, usize) {
        self.refiner.solver.threads()
    }

    /// Sizes and counts so far.
    pub fn statistics(&self) -> Statistics {
        self.refiner.statistics()
    }
}

#[cfg(test)]
mod tests {
    use loopsat_program::{HeadKind, Origin};

    use super::*;
    use crate::Semantics;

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
            let mut search = Search::new(&translated, &Options::default(), None).unwrap();
            search.audit = Audit::new(program, Semantics::Stable);
            let halt = loop {
                match search.step() {
                    Ok(is_found) => assert!(is_found && !search.holds(a.positive())),
                    Err(halt) => break halt,
                }
            };
            let Halt::Failed { message, .. } = halt else { panic!("{halt:?}") };
            assert!(message.starts_with("internal error") && message.contains(words), "{message}");
            assert_eq!((search.step(), search.is_exhausted()), (Ok(false), false));
        }
    }
}
