//! Explains why a program has no stable model, or why an atom is true or false in one. See
//! [`explain`](crate::explain()).
//!
//! The program is first solved as usual. It is then grounded a second time without simplification, because the first
//! grounding has evaluated away the facts and the instances that an explanation refers to.
//!
//! - **A conflict** is a minimal unsatisfiable subset of the constraints. Each statement gets a selector, which is a
//!   freely chosen atom in the bodies of its rules. Statements are deleted one at a time by solving under assumptions,
//!   and each unsatisfiable core of the native engine deletes more. If the native engine needs over a second for a
//!   call, all engines get that call, with the selectors of the needed rules removed.
//! - **Its instances** are minimised in the same way, with one selector for each ground rule and a budget of work.
//! - **An odd loop** is the cause if the program has no stable model even without its constraints. The same search then
//!   runs over the rules in the components that have a cycle with an odd number of negations.
//! - **A true atom** is explained by deriving the model forwards, so that each premise comes before its conclusion.
//! - **A false atom** is matched with the head of each rule, and the body of that rule is joined with the model. The
//!   literals that are not recursive are joined first, so an unfounded loop is blamed only if nothing else fails.

mod bindings;
mod conflict;
mod dot;
mod explanation;
mod html;
mod justification;
mod minimise;
mod model;
mod picture;
mod reason;
mod reasoner;
mod text;

use std::fmt::Display;

use loopsat_semantics::Index;
use loopsat_syntax::Diagnostic;

pub use self::bindings::Bindings;
pub use self::conflict::{Cause, Conflict, Instance, Statement, StatementKind};
pub use self::explanation::Explanation;
use self::justification::Limits;
pub use self::justification::{Justification, Node};
use self::model::Model;
pub use self::reason::{Premise, Reason, ReasonKind};
use self::reasoner::Reasoner;
use crate::check::{Candidates, parse_atom};
use crate::context::{Context, unlocated};
use crate::control::Symbol;
use crate::inspect::grounding::name_outputs;
use crate::inspect::symbols::SymbolCache;
use crate::inspect::view::View;
use crate::{Error, Input, Phase, Program, Semantics, Steps};

/// The options of [`explain`](crate::explain()).
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    atom: Option<String>,
    model: Option<Candidates>,
    limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self { atom: None, model: None, limits: Limits { atoms: 1000, instances: 100 } }
    }
}

impl Options {
    /// The default: only a conflict is explained.
    pub fn new() -> Self {
        Self::default()
    }

    /// Explains why `atom` is true or false, if there is a stable model. It can be a [`Symbol`] or the text of one, and
    /// need not occur in the ground program.
    pub fn atom(self, atom: impl Display) -> Self {
        Self { atom: Some(atom.to_string()), ..self }
    }

    /// Uses this model instead of the first one, or of an optimal one if there is an objective.
    ///
    /// The atoms that `#show` hides need not be given. Of several answers the last is used, with a warning.
    pub fn model(self, model: Candidates) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Lists at most this many instances of a rule in one place, instead of 100. Zero means that there is no limit.
    pub fn max_instances(mut self, count: usize) -> Self {
        self.limits.instances = if count == 0 { usize::MAX } else { count };
        self
    }

    /// Explains at most this many false atoms, instead of 1,000. Zero means that there is no limit.
    pub fn max_atoms(mut self, count: usize) -> Self {
        self.limits.atoms = if count == 0 { usize::MAX } else { count };
        self
    }
}

/// Explains why `input` has no stable model or, if it has one, why the [atom](Options::atom) is true or false in it.
///
/// The cancellation, the progress report and the warning listener are those of `input`. Its semantics is ignored. If the
/// run is cancelled while a conflict is being minimised, the result is the conflict so far. See
/// [`Conflict::is_minimal`].
///
/// ```
/// use loopsat::Input;
/// use loopsat::explain::Options;
///
/// let input = Input::new().text("{ a; b }.\n:- not a.\n:- b.\n:- a.");
/// let explanation = loopsat::explain(input, &Options::new())?;
/// let conflict = explanation.conflict().expect("there is no stable model");
/// let rules = conflict.statements().iter().map(|statement| statement.rule().text());
/// assert_eq!(Vec::from_iter(rules), [":- not a.", ":- a."]);
/// # Ok::<(), loopsat::Error>(())
/// ```
///
/// # Errors
///
/// Besides the errors of grounding, it is an error if the atom is not ground or the given model is not stable.
pub fn explain(input: Input, options: &Options) -> Result<Explanation, Error> {
    let (context, input) = Context::split(input);
    let atom = options.atom.as_deref().map(|text| parse_atom(text, &context.cancel)).transpose()?;
    let terms = options.model.as_ref().map(|model| last_answer(model, &context)).transpose()?;
    let mut steps = input.semantics(Semantics::Stable).keeping_statements().steps()?;
    let last_step = match (&atom, &terms) {
        (Some(_), None) => model::printed_last(&mut steps, &context)?,
        _ => model::any(&mut steps, terms.as_deref(), &context)?,
    };
    let Some((program, model)) = last_step else {
        return Err(unlocated(Diagnostic::error("there is nothing to explain, since `imax` allows no step")));
    };
    match (model, atom) {
        (None, _) if terms.is_some() => {
            let error = Diagnostic::error("no stable model has the given atoms, and shows no others");
            Err(unlocated(error.help("`loopsat check` says what is wrong with them")))
        }
        (None, _) => find_conflict(steps, program, options.limits, &context).map(Explanation::Conflict),
        (Some(model), Some(atom)) => {
            justify(&atom, &model, steps, program, options.limits, &context).map(Explanation::Atom)
        }
        (Some(_), None) => Ok(Explanation::Satisfiable),
    }
}

fn last_answer(model: &Candidates, context: &Context) -> Result<Vec<Symbol>, Error> {
    let (given, mut cache) = (model.read(context)?, SymbolCache::default());
    if given.sets.len() > 1 {
        context.warn(format_args!("explaining the last of the {} answers", given.sets.len()));
    }
    Ok(given.sets.last().into_iter().flatten().map(|&term| cache.get(term, &given.symbols)).collect())
}

/// `last` is the program of the last of the `steps`, and has no stable model.
fn find_conflict(steps: Steps, last: Program, limits: Limits, context: &Context) -> Result<Conflict, Error> {
    let (mut program, probe) = steps.probe(last)?;
    if probe.is_none() {
        name_outputs(program.ground_program_mut());
        minimise::define_edges(program.ground_program_mut());
    }
    let index = Index::new(program.ground_program());
    minimise::find(&View::new(&program, &index), probe.as_ref(), limits.instances, context)
}

/// `last` is the program of the last of the `steps`, and `model` is one of its stable models.
fn justify(
    atom: &Symbol,
    model: &Model,
    steps: Steps,
    mut last: Program,
    limits: Limits,
    context: &Context,
) -> Result<Justification, Error> {
    let name = atom.intern(&mut last.ground_program_mut().symbols);
    let (mut program, probe) = steps.probe(last)?;
    if probe.is_none() {
        name_outputs(program.ground_program_mut());
    }
    let Some(values) = model.transfer(&program, context)? else {
        let message = "internal error: the model is lost when the program is grounded again";
        return Err(unlocated(Diagnostic::error(message)));
    };

    context.watch.enter(Phase::Explaining);
    let index = Index::new(program.ground_program());
    let view = View::new(&program, &index);
    let shown = model.shown.iter().map(|&term| view.term(term)).collect();
    Justification::new(name, shown, Reasoner::new(&view, probe, &values), limits, context)
}
