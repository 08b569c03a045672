//! The values of the variables in an instance of a rule.

use std::fmt::{self, Display};

use loopsat_program::text::separated;
use serde::{Serialize, Serializer};

use crate::control::Symbol;
use crate::names::symbol_named;
use crate::text::plain;

/// The variables of a rule with their values, in the order of the rule. It displays as `X=1, Y=a`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bindings(pub(super) Vec<(String, String)>);

impl Bindings {
    /// The value of a variable, or `None` if the rule has no such variable or its value does not matter.
    pub fn get(&self, variable: &str) -> Option<Symbol> {
        self.0.iter().find(|(name, _)| name == variable).map(|(_, value)| symbol_named(value))
    }

    /// Each variable with its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, Symbol)> {
        self.0.iter().map(|(name, value)| (name.as_str(), symbol_named(value)))
    }

    /// Whether no variable has a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Serialize for Bindings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        separated(self.0.iter().map(|(name, value)| format!("{name}={}", plain(value))), ", ").fmt(f)
    }
}
