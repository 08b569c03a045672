//! Adds syntax trees to a [`Control`].

use std::sync::Arc;

use super::state::Control;
use crate::ast::{Node, to_syntax};
use crate::error::Error;

impl Control {
    /// Adds a statement as if it were text. The [`ast`](crate::ast) module has an example.
    ///
    /// The statement goes into the part that was begun last, be it by a `#program` statement or by [`Self::add_part`] and
    /// its text. Messages about it point at the locations of its nodes. A tree that is no statement, or has a node where
    /// that cannot stand, gives [`Error::Invalid`]. Names are not checked, except that the name of an atom must not be
    /// empty or start with `#`.
    pub fn add_statement(&mut self, statement: &Node) -> Result<(), Error> {
        self.open_grounder()?;
        let added = match to_syntax(statement, Arc::make_mut(&mut self.sources)) {
            Ok(Some(statement)) => self.open_grounder()?.add_statement(statement),
            other => other.map(drop),
        };
        added.map_err(|error| Error::invalid([error], &self.sources))?;
        self.publish()
    }
}
