//! One answer to a query, and its text and JSON.
//!
//! The terms of an answer are kept as text, because they can have variables, lists and real numbers, which a
//! [`Symbol`] cannot hold. They become symbols on request.

use std::fmt;

use loopsat_syntax::Sources;
use serde::{Serialize, Serializer};

use super::justification::{self, Step};
use crate::control::Symbol;
use crate::names::ground_term;
use crate::text::{braced, counted, plain};

/// Steps are indented up to this depth. Deeper ones show their depth as a number, so the text stays linear in size.
const MAX_INDENTED_DEPTH: usize = 40;

/// One way in which a query holds: values for its variables, and a partial model.
///
/// It displays and serialises as `loopsat query` prints an answer, without the line `Answer: N`.
///
/// ```
/// let input = loopsat::Input::new().text("q(1). p(X) :- not q(X). ?- p(X).");
/// let answer = loopsat::query(input, &Default::default())?.next().expect("p(2) holds")?;
/// assert_eq!(answer.bindings()[0].value(), r"X (X \= 1)");
/// assert_eq!(answer.to_string(), "X \\= 1\nModel: {p(X), not q(X)}\n");
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Answer {
    #[serde(serialize_with = "serialize_bindings")]
    bindings: Vec<Binding>,
    model: Vec<Literal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undefined: Option<Vec<Literal>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    loop_variables: Vec<String>,
    #[serde(skip_serializing_if = "is_zero")]
    omitted: usize,
    #[serde(rename = "tree", skip_serializing_if = "Vec::is_empty")]
    justification: Vec<Step>,
}

/// A variable of the query with its value. It displays as `X = 1`, `X \= 1` or `X is any value`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    variable: String,
    value: String,
}

/// An atom or its default negation, as in `not q(1)`. It displays and serialises as that text.
///
/// A variable that is not in the bindings is followed by its constraints, as in `p(_V1) (_V1 \= 1)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Literal(String);

fn serialize_bindings<S: Serializer>(bindings: &[Binding], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(bindings.iter().map(|binding| (&binding.variable, &binding.value)))
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Answer {
    /// Converts an answer of the engine, whose spans refer to `sources`.
    pub(super) fn new(answer: loopsat_query::Answer, sources: &Sources) -> Self {
        let literals = |texts: Vec<String>| texts.into_iter().map(Literal).collect();
        Self {
            bindings: answer
                .bindings
                .into_iter()
                .map(|(variable, value)| Binding { variable, value })
                .collect(),
            model: literals(answer.model),
            undefined: answer.undefined.map(literals),
            loop_variables: answer.loop_variables,
            omitted: answer.omitted,
            justification: justification::steps(answer.tree, sources),
        }
    }

    /// Removes the literals whose predicates start with `_`.
    pub(super) fn hide_auxiliary(&mut self) {
        for literals in self.undefined.iter_mut().chain([&mut self.model]) {
            literals.retain(|literal| !literal.atom().starts_with('_'));
        }
    }

    /// The variables of the query with their values, in the order in which the query has them.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// The binding of the variable with this name.
    pub fn binding(&self, variable: &str) -> Option<&Binding> {
        self.bindings.iter().find(|binding| binding.variable == variable)
    }

    /// The partial model: the shown literals that hold together in some model. The atoms come before the negated ones.
    pub fn model(&self) -> &[Literal] {
        &self.model
    }

    /// Whether the query is neither true nor false for these bindings, which a three-valued semantics allows.
    pub fn is_undefined(&self) -> bool {
        self.undefined.is_some()
    }

    /// For an undefined answer, the undefined atoms that it depends on.
    pub fn undefined(&self) -> &[Literal] {
        self.undefined.as_deref().unwrap_or_default()
    }

    /// The unbound variables that lie on an even loop. The answer holds for each of their values, but perhaps not for
    /// all of them in the same model.
    pub fn loop_variables(&self) -> &[String] {
        &self.loop_variables
    }

    /// The number of literals that [`Options::max_size`](super::Options::max_size) has kept out of the model.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// The proof tree in preorder, if [`Options::justification`](super::Options::justification) asked for it. An
    /// answer that comes from the ground program has none.
    pub fn justification(&self) -> &[Step] {
        &self.justification
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.bindings.iter().try_for_each(|binding| writeln!(f, "{binding}"))?;
        if !self.loop_variables.is_empty() {
            let variables = self.loop_variables.join(", ");
            writeln!(f, "Loop variables: {variables} (each value has a model of its own)")?;
        }
        writeln!(f, "Model: {}", plain(&braced(&self.model).to_string()))?;
        if let Some(atoms) = &self.undefined {
            writeln!(f, "Undefined: {}", plain(&braced(atoms).to_string()))?;
        }
        if self.omitted > 0 {
            writeln!(f, "Left out: {}; --max-size=0 prints all.", counted(self.omitted, "long literal"))?;
        }
        if !self.justification.is_empty() {
            writeln!(f, "Justification:")?;
        }
        for step in &self.justification {
            f.write_str(&"  ".repeat(1 + step.depth().min(MAX_INDENTED_DEPTH)))?;
            if step.depth() > MAX_INDENTED_DEPTH {
                write!(f, "[{}] ", step.depth())?;
            }
            writeln!(f, "{step}")?;
        }
        Ok(())
    }
}

impl Binding {
    /// The name of the variable.
    pub fn variable(&self) -> &str {
        &self.variable
    }

    /// The term as text. The constraints on its unbound variables follow in parentheses, as in `f(X) (X \= 1)`.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The value as a symbol, if it is a ground term of clingo's language. One that contains a variable, a list, a real
    /// number, a quoted name or an operator is not.
    pub fn to_symbol(&self) -> Option<Symbol> {
        ground_term(&self.value)
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { variable, value } = self;
        let after_variable = value.strip_prefix(variable.as_str());
        match after_variable.and_then(|rest| rest.strip_prefix(" (")?.strip_suffix(')')) {
            Some(constraints) => f.write_str(&plain(constraints)),
            None if value == variable => write!(f, "{variable} is any value"),
            None => write!(f, "{variable} = {}", plain(value)),
        }
    }
}

impl Literal {
    /// Whether it has no `not`.
    pub fn is_positive(&self) -> bool {
        !self.0.starts_with("not ")
    }

    /// The text without the `not`.
    pub fn atom(&self) -> &str {
        self.0.strip_prefix("not ").unwrap_or(&self.0)
    }

    /// The atom as a symbol, under the same condition as in [`Binding::to_symbol`].
    pub fn to_symbol(&self) -> Option<Symbol> {
        ground_term(self.atom())
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
