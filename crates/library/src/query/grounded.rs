//! Answers a query from the ground program.
//!
//! The program gets one more rule, whose body is the query and whose head has the query's variables. Each instance of
//! that head which is true in some model is one answer.

use std::collections::VecDeque;
use std::sync::Arc;

use loopsat_program::{Literal, Symbol};
use loopsat_query::{ANSWER, Answer, Grounded, Input as Texts, Speller, Usage};
use loopsat_semantics::{Index, Operator, Valuation};
use rustc_hash::FxHashSet;

use super::fallback::Method;
use super::options::Semantics;
use crate::context::Context;
use crate::inspect::grounding::refuse_disjunction;
use crate::{Error, Input, Program};

/// An atom and the literal under which it holds. A fact has no literal.
type Output = (Symbol, Option<Literal>);

pub struct GroundAnswers {
    program: Program,
    /// The operator of a three-valued semantics.
    operator: Option<Operator>,
    speller: Speller,
    variables: Vec<Box<str>>,
    /// The name and the arity of each atom that the query has under `not`.
    negated: Vec<(String, usize)>,
    shown: Vec<Output>,
    /// The answer atoms that have not been true in any model so far.
    remaining: Vec<Output>,
    /// The answer atoms of the last model that have not been returned yet, and whether each is undefined.
    found: VecDeque<(Symbol, bool)>,
    /// The shown atoms that are true in the last model, and those that are undefined.
    model: Vec<String>,
    undefined: Vec<String>,
}

impl GroundAnswers {
    /// Grounds the `texts` as part of `input`, which is empty and says where warnings and progress go.
    pub fn new(texts: &Texts, usage: &Usage, semantics: Semantics, input: Input) -> Result<Self, Error> {
        let mut sources = texts.sources.clone();
        let Grounded { statements, variables, denied: negated } = texts
            .for_grounding(&mut sources, usage)
            .map_err(|errors| Error::invalid(errors, &Arc::new(sources.clone())))?;
        let (semantics, operator) = match semantics {
            Semantics::Stable => (crate::Semantics::Stable, None),
            Semantics::Costable => (crate::Semantics::Supported, None),
            Semantics::WellFounded => (crate::Semantics::Supported, Some(Operator::WellFounded)),
            Semantics::Fitting => (crate::Semantics::Supported, Some(Operator::Fitting)),
        };
        let program =
            input.semantics(semantics).among(sources, &[]).onto(statements).ground()?.without_theory()?;
        operator.into_iter().try_for_each(|operator| refuse_disjunction(&program, operator))?;

        let ground = program.ground_program();
        let is_answer = |output: &Output| {
            ground.symbols.as_function(output.0).is_some_and(|of| ground.symbols.name(of.0) == ANSWER)
        };
        let mut remaining = Vec::from_iter(ground.named().filter(is_answer));
        remaining.sort_unstable_by(|a, b| ground.symbols.compare(a.0, b.0));
        let shown = ground.sorted_outputs().into_iter().filter(|output| !is_answer(output)).collect();
        let (speller, (found, model, undefined)) = (Speller::new(ground.symbols.clone()), Default::default());
        Ok(Self { program, operator, speller, variables, negated, shown, remaining, found, model, undefined })
    }

    /// Leaves out the answers that have one of these bindings.
    pub fn skip(&mut self, bindings: &[Vec<(String, String)>]) {
        let known = FxHashSet::from_iter(bindings);
        let mut remaining = std::mem::take(&mut self.remaining);
        remaining.retain(|output| !known.contains(&self.answer(output.0, false).bindings));
        self.remaining = remaining;
    }

    pub fn method(&self) -> Method {
        if self.operator.is_some() { Method::Grounding } else { Method::Sat }
    }

    pub fn next(&mut self, context: &Context) -> Result<Option<Answer>, Error> {
        context.fail_if_cancelled()?;
        if self.found.is_empty() && !self.remaining.is_empty() {
            match self.operator {
                Some(operator) => self.evaluate(operator),
                None => self.solve(context)?,
            }
        }
        Ok(self.found.pop_front().map(|(atom, is_undefined)| self.answer(atom, is_undefined)))
    }

    /// The arguments of an answer atom are the values of the variables, and then the arguments of the negated atoms.
    fn answer(&self, atom: Symbol, is_undefined: bool) -> Answer {
        let arguments = self.program.ground_program().symbols.arguments(atom);
        let mut values = arguments.iter().map(|&argument| self.speller.spell(argument));
        let bindings = self.variables.iter().map(|name| name.to_string()).zip(values.by_ref()).collect();
        let mut answer = Answer { bindings, model: self.model.clone(), ..Answer::default() };
        if is_undefined {
            answer.undefined = Some(self.undefined.clone());
        } else {
            answer.model.extend(self.negated.iter().map(|(name, arity)| match arity {
                0 => format!("not {name}"),
                _ => format!("not {name}({})", Vec::from_iter(values.by_ref().take(*arity)).join(",")),
            }));
        }
        answer
    }

    fn shown_atoms(&self, is_wanted: impl Fn(&Output) -> bool) -> Vec<String> {
        self.shown
            .iter()
            .filter(|output| is_wanted(output))
            .map(|output| self.speller.spell(output.0))
            .collect()
    }

    /// Looks for a model in which one of the remaining answer atoms is true.
    fn solve(&mut self, context: &Context) -> Result<(), Error> {
        let mut options = context.solve_options();
        // If one of the atoms is a fact, every model has it and no clause is needed.
        let clause: Option<Vec<Literal>> = self.remaining.iter().map(|output| output.1).collect();
        options.search().clauses.extend(clause);
        let mut models = self.program.solve(&options)?;
        context.watch.begin_search(models.search().loop_formulas());
        if models.advance()? {
            let holds = |output: &Output| output.1.is_none_or(|literal| models.search().holds(literal));
            self.model = self.shown_atoms(holds);
            self.found.extend(self.remaining.extract_if(.., |output| holds(output)).map(|of| (of.0, false)));
        }
        Ok(())
    }

    /// Computes the one three-valued model. The true answers come before the undefined ones.
    fn evaluate(&mut self, operator: Operator) {
        let index = Index::new(self.program.ground_program());
        let mut valuation = Valuation::new(&index);
        valuation.settle(operator);
        let value = |output: &Output| output.1.map_or(Some(true), |literal| valuation.value(literal));
        [self.model, self.undefined] =
            [Some(true), None].map(|wanted| self.shown_atoms(|output| value(output) == wanted));
        for wanted in [Some(true), None] {
            let atoms = self.remaining.iter().filter(|output| value(output) == wanted);
            self.found.extend(atoms.map(|output| (output.0, wanted.is_none())));
        }
        self.remaining.clear();
    }
}
