//! Computes Fitting's model and the well-founded model. See [`three_valued`](crate::three_valued()).
//!
//! Fitting's model is computed with counters for bodies and atoms, in linear time. The well-founded model uses the same
//! counters and also looks for unfounded sets, in one positive component at a time. A component is searched again only
//! after one of its bodies has become false, so the time is at worst quadratic in the size of a component.

use std::fmt::{self, Display};

use loopsat_program::Literal;
use loopsat_semantics::{Index, Valuation};
use serde::Serialize;

use crate::context::Context;
use crate::control::Symbol;
use crate::inspect::grounding::{ground_with_loops, refuse_disjunction, show_all_atoms};
use crate::inspect::reasons::{RuleInstance, indented};
use crate::inspect::view::View;
use crate::text::{braced, counted};
use crate::{Error, Input};

/// The operator whose least fixpoint is the three-valued model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// Makes an atom true when one of its bodies is true, and false when all are false. Every supported model agrees
    /// with the result.
    Fitting,
    /// Also makes unfounded atoms false. Every stable model agrees with the result.
    WellFounded,
}

/// The options of [`three_valued`](crate::three_valued()).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    steps: bool,
    all_atoms: bool,
}

impl Options {
    /// The default: only the fixpoint, as far as `#show` selects it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records what each application of the operator adds, for [`Model::steps`].
    pub fn steps(self, steps: bool) -> Self {
        Self { steps, ..self }
    }

    /// Lists every atom, whatever `#show` says.
    pub fn all_atoms(self, all_atoms: bool) -> Self {
        Self { all_atoms, ..self }
    }
}

/// A three-valued model. It displays and serialises as `loopsat wfs` and `loopsat fitting` print it.
///
/// Each list is in ascending order. An atom that the ground program does not have is false, and is in no list.
///
/// ```
/// use loopsat::Input;
/// use loopsat::three_valued::{Operator, Options};
///
/// let input = Input::new().text("a. b :- a. :- b.");
/// let model = loopsat::three_valued(input, Operator::Fitting, &Options::new().steps(true))?;
/// assert_eq!(model.steps().map(<[_]>::len), Some(2));
/// assert_eq!(model.violated_constraint().map(|violated| violated.rule().text()), Some(":- b."));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Model {
    r#true: Vec<Symbol>,
    r#false: Vec<Symbol>,
    undefined: Vec<Symbol>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<Step>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violated: Option<RuleInstance>,
    hidden: usize,
}

/// What one application of the operator adds, including the atoms that `#show` hides.
#[derive(Clone, Debug, Serialize)]
pub struct Step {
    r#true: Vec<Symbol>,
    r#false: Vec<Symbol>,
}

/// Computes the least fixpoint of `operator` for `input`.
///
/// The cancellation, the progress report and the warning listener are those of `input`. Its semantics is ignored.
///
/// ```
/// use loopsat::Input;
/// use loopsat::control::Symbol;
/// use loopsat::three_valued::{Operator, Options};
///
/// let model = |operator| loopsat::three_valued(Input::new().text("a. e :- e."), operator, &Options::new());
/// assert_eq!(model(Operator::Fitting)?.undefined_atoms(), [Symbol::constant("e")]);
/// assert_eq!(model(Operator::WellFounded)?.false_atoms(), [Symbol::constant("e")]);
/// # Ok::<(), loopsat::Error>(())
/// ```
///
/// # Errors
///
/// The operators are not defined for a disjunction, or for recursion through an aggregate that is not convex.
pub fn three_valued(input: Input, operator: Operator, options: &Options) -> Result<Model, Error> {
    let operator = match operator {
        Operator::Fitting => loopsat_semantics::Operator::Fitting,
        Operator::WellFounded => loopsat_semantics::Operator::WellFounded,
    };
    let (context, input) = Context::split(input);
    let mut program = ground_with_loops(input)?;
    if options.all_atoms {
        show_all_atoms(&mut program);
    }
    refuse_disjunction(&program, operator)?;
    let ground = program.ground_program();
    let index = Index::new(ground);
    let (view, mut valuation) = (View::new(&program, &index), Valuation::new(&index));
    let steps = options.steps.then(|| record_steps(&mut valuation, operator, &view, &context)).transpose()?;
    valuation.settle(operator);

    let (mut r#true, mut r#false, mut undefined) = (Vec::new(), Vec::new(), Vec::new());
    // A term that is shown under several conditions has the value of their disjunction.
    for outputs in ground.sorted_outputs().chunk_by(|a, b| a.0 == b.0) {
        let values = outputs.iter().map(|(_, when)| when.map_or(Some(true), |when| valuation.value(when)));
        let list = if values.clone().any(|value| value == Some(true)) {
            &mut r#true
        } else if values.clone().any(|value| value.is_none()) {
            &mut undefined
        } else {
            &mut r#false
        };
        list.push(view.term(outputs[0].0));
    }
    let violated = valuation.violated_constraints().next().map(|rule| RuleInstance::new(rule, &view));
    let shows = ground.shows();
    let hidden = ground.named().filter(|&(name, _)| !shows(name)).count();
    Ok(Model { r#true, r#false, undefined, steps, violated, hidden })
}

/// Applies `operator` until it adds nothing.
fn record_steps(
    valuation: &mut Valuation,
    operator: loopsat_semantics::Operator,
    view: &View,
    context: &Context,
) -> Result<Vec<Step>, Error> {
    let mut steps = Vec::new();
    loop {
        context.fail_if_cancelled()?;
        let added = valuation.step(operator, |atom| view.unfolding.is_unfolded(atom));
        if added.is_empty() {
            return Ok(steps);
        }
        let names = |value: bool| {
            let literals = added.iter().copied().filter(|literal| literal.is_positive() == value);
            view.names(&Vec::from_iter(literals.map(Literal::atom)))
        };
        steps.push(Step { r#true: names(true), r#false: names(false) });
    }
}

impl Model {
    /// The shown atoms and terms that are true.
    pub fn true_atoms(&self) -> &[Symbol] {
        &self.r#true
    }

    /// The shown atoms and terms that are false.
    pub fn false_atoms(&self) -> &[Symbol] {
        &self.r#false
    }

    /// The shown atoms and terms that are neither true nor false.
    pub fn undefined_atoms(&self) -> &[Symbol] {
        &self.undefined
    }

    /// The applications of the operator that added something, if [`Options::steps`] asked for them.
    pub fn steps(&self) -> Option<&[Step]> {
        self.steps.as_deref()
    }

    /// The first constraint whose body is true. If there is one, the program has no stable model.
    pub fn violated_constraint(&self) -> Option<&RuleInstance> {
        self.violated.as_ref()
    }

    /// The number of atoms that `#show` hides.
    pub fn hidden_count(&self) -> usize {
        self.hidden
    }
}

impl Step {
    /// The atoms that become true.
    pub fn true_atoms(&self) -> &[Symbol] {
        &self.r#true
    }

    /// The atoms that become false.
    pub fn false_atoms(&self) -> &[Symbol] {
        &self.r#false
    }
}

impl Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(steps) = &self.steps {
            for (step, number) in steps.iter().zip(1..) {
                writeln!(
                    f,
                    "Step {number} adds: true {}, false {}",
                    braced(&step.r#true),
                    braced(&step.r#false)
                )?;
            }
            writeln!(f, "Step {} adds nothing.\n", steps.len() + 1)?;
        }
        writeln!(f, "True      : {}", braced(&self.r#true))?;
        writeln!(f, "False     : {}", braced(&self.r#false))?;
        writeln!(f, "Undefined : {}", braced(&self.undefined))?;
        if self.hidden > 0 {
            writeln!(f, "#show hides {}; --all-atoms prints all.", counted(self.hidden, "atom"))?;
        }
        self.violated.iter().try_for_each(|violated| {
            let violated = indented(std::slice::from_ref(violated), 2);
            write!(f, "This violates a constraint, so there is no stable model:\n{violated}")
        })
    }
}
