//! What `explain` says: why there is no stable model, or why an atom is true or false in one.
//!
//! `model` solves, and `conflict` and `account` find the reasons. `text` and `drawing` print them, and the types themselves
//! are the JSON.

pub mod account;
pub mod conflict;
pub mod drawing;
pub mod model;
mod reason;
pub mod text;

use std::fmt::{self, Display};

use loopsat_program::text::separated;
use loopsat_syntax::printable;
use serde::{Serialize, Serializer};

/// The variables of a rule and their values, in the order of the rule.
#[derive(Default)]
pub struct Values(pub Vec<(String, String)>);

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pairs =
            self.0.iter().map(|(name, value)| format!("{name}={}", String::from_iter(printable(value))));
        separated(pairs, ", ").fmt(f)
    }
}
