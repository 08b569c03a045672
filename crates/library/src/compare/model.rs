//! One supported model.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::control::Symbol;
use crate::inspect::reasons::{UnfoundedLoop, serialize_loops};
use crate::text::braced;

/// A supported model, with the loops that keep it from being stable.
///
/// ```
/// use loopsat::Input;
/// use loopsat::compare::Options;
///
/// let comparison = loopsat::compare(Input::new().text("e :- e. :- not e."), &Options::new())?;
/// let model = &comparison.models()[0];
/// assert!(!model.is_stable());
/// assert_eq!(model.unfounded_loops()[0].atoms(), model.atoms());
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Model {
    #[serde(skip)]
    number: u64,
    atoms: Vec<Symbol>,
    stable: bool,
    #[serde(flatten, serialize_with = "serialize_loops")]
    loops: Vec<UnfoundedLoop>,
}

impl Model {
    pub(super) fn new(number: u64, atoms: Vec<Symbol>, loops: Vec<UnfoundedLoop>) -> Self {
        Self { number, atoms, stable: loops.is_empty(), loops }
    }

    /// The position of the model in the enumeration, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The atoms and terms that `#show` selects, in ascending order.
    pub fn atoms(&self) -> &[Symbol] {
        &self.atoms
    }

    /// Whether the model is stable.
    pub fn is_stable(&self) -> bool {
        self.stable
    }

    /// Disjoint loops whose loop formulas the model violates. The list is empty exactly if the model is stable.
    pub fn unfounded_loops(&self) -> &[UnfoundedLoop] {
        &self.loops
    }

    pub(super) fn verdict(&self) -> &'static str {
        if self.stable { "stable" } else { "supported, not stable" }
    }
}

impl Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Model {} ({}): {}", self.number, self.verdict(), braced(&self.atoms))?;
        self.loops.iter().try_for_each(|unfounded| unfounded.fmt(f))
    }
}
