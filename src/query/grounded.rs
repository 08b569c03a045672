//! Answers from the ground program, with a rule whose body is the query. There is one for each binding.

use std::sync::Arc;

use loopsat::{Cancel, Error, Options, Program};
use loopsat_program::{Literal, Symbol};
use loopsat_query::{ANSWER, Answer, Grounded, Input, Semantics, Speller, Usage};
use loopsat_semantics::{Index, Operator, Valuation};
use rustc_hash::FxHashSet;

use super::report::End;
use crate::cli::Query;
use crate::commands::three_valued::refuse_disjunction;
use crate::failure::Failure;
use crate::progress;

/// An atom, and when it holds. `None` is always.
type Output = (Symbol, Option<Literal>);

pub struct Answers {
    program: Program,
    /// That of a three-valued semantics.
    operator: Option<Operator>,
    speller: Speller,
    variables: Vec<Box<str>>,
    denied: Vec<(String, usize)>,
    /// The atoms that stand for answers, and have not been given.
    open: Vec<Output>,
    shown: Vec<Output>,
}

impl Answers {
    /// Grounds the input.
    pub fn new(
        input: &Input,
        usage: &Usage,
        arguments: &Query,
        cancel: &Cancel,
        warns: bool,
    ) -> Result<Self, Failure> {
        let mut sources = input.sources.clone();
        let Grounded { statements, variables, denied } = input
            .for_grounding(&mut sources, usage)
            .map_err(|errors| Error::invalid(errors, &Arc::new(sources.clone())))?;
        let (semantics, operator) = match arguments.semantics() {
            Semantics::Stable => (loopsat::Semantics::Stable, None),
            Semantics::Costable => (loopsat::Semantics::Supported, None),
            Semantics::WellFounded => (loopsat::Semantics::Supported, Some(Operator::WellFounded)),
            Semantics::Fitting => (loopsat::Semantics::Supported, Some(Operator::Fitting)),
        };
        let input = arguments.common.empty_input(semantics, cancel).among(sources, &[]).onto(statements);
        let program = if warns { input } else { input.on_warning(|_| {}) }.ground()?;
        operator.into_iter().try_for_each(|operator| refuse_disjunction(&program, operator))?;

        let ground = program.ground_program();
        let is_answer = |of: &Output| {
            ground.symbols.as_function(of.0).is_some_and(|of| ground.symbols.name(of.0) == ANSWER)
        };
        let mut open = Vec::from_iter(ground.named().filter(is_answer));
        open.sort_unstable_by(|a, b| ground.symbols.compare(a.0, b.0));
        let shown = ground.sorted_outputs().into_iter().filter(|of| !is_answer(of)).collect();
        Ok(Self {
            speller: Speller::new(ground.symbols.clone()),
            program,
            operator,
            variables,
            denied,
            open,
            shown,
        })
    }

    /// Leaves out the answers that have these bindings.
    pub fn without(mut self, given: &[Vec<(String, String)>]) -> Self {
        let given = FxHashSet::from_iter(given);
        self.open = self
            .open
            .iter()
            .copied()
            .filter(|of| !given.contains(&self.answer(of.0, &[]).bindings))
            .collect();
        self
    }

    /// The value of `method` in JSON.
    pub fn method(&self) -> &'static str {
        if self.operator.is_some() { "grounding" } else { "sat" }
    }

    fn answer(&self, atom: Symbol, model: &[String]) -> Answer {
        let mut values =
            self.program.ground_program().symbols.arguments(atom).iter().map(|&of| self.speller.spell(of));
        let bindings = self.variables.iter().map(|name| name.to_string()).zip(values.by_ref()).collect();
        let denied = self.denied.iter().map(|(name, arity)| match arity {
            0 => format!("not {name}"),
            _ => format!("not {name}({})", Vec::from_iter(values.by_ref().take(*arity)).join(",")),
        });
        Answer { bindings, model: model.iter().cloned().chain(denied).collect(), ..Answer::default() }
    }

    fn atoms(&self, test: impl Fn(&Output) -> bool) -> Vec<String> {
        self.shown.iter().filter(|of| test(of)).map(|of| self.speller.spell(of.0)).collect()
    }

    /// Passes the answers to `print`, until that says that they are enough.
    pub fn list(
        self,
        cancel: &Cancel,
        mut print: impl FnMut(Answer) -> Result<bool, Failure>,
    ) -> Result<End, Failure> {
        if let Some(operator) = self.operator {
            return self.list_three_valued(operator, print);
        }
        let mut open = self.open.clone();
        while !open.is_empty() {
            let mut options = Options::new().cancel(cancel);
            options.search().clauses.extend(open.iter().map(|of| of.1).collect::<Option<Vec<Literal>>>());
            let mut models = self.program.solve(&options)?;
            progress::begin_search(models.search());
            if !models.advance()? {
                break;
            }
            let holds = |output: &Output| output.1.is_none_or(|literal| models.search().holds(literal));
            let model = self.atoms(holds);
            for (atom, _) in open.extract_if(.., |output| holds(output)) {
                if print(self.answer(atom, &model))? {
                    return Ok(End::Enough);
                }
            }
        }
        Ok(End::Exhausted)
    }

    fn list_three_valued(
        &self,
        operator: Operator,
        mut print: impl FnMut(Answer) -> Result<bool, Failure>,
    ) -> Result<End, Failure> {
        let index = Index::new(self.program.ground_program());
        let mut valuation = Valuation::new(&index);
        valuation.settle(operator);
        let value = |output: &Output| output.1.map_or(Some(true), |literal| valuation.value(literal));
        let [model, undefined] =
            [Some(true), None].map(|wanted| self.atoms(|output| value(output) == wanted));
        for wanted in [Some(true), None] {
            for &(atom, _) in self.open.iter().filter(|output| value(output) == wanted) {
                let mut answer = self.answer(atom, &model);
                if wanted.is_none() {
                    answer.model.truncate(model.len());
                    answer.undefined = Some(undefined.clone());
                }
                if print(answer)? {
                    return Ok(End::Enough);
                }
            }
        }
        Ok(End::Exhausted)
    }
}
