//! A term of a ground theory atom.

use std::fmt::{self, Debug, Display, Formatter};

use loopsat_program::{Compound, TheoryPrinter, TheoryTerm};

use super::atoms::TheoryAtoms;

/// A [`TheoryTerm`] together with the terms that it refers to. It prints as in clingo.
///
/// Grounding evaluates no operator in a theory term. An operation is a function whose name is the operator, and so is the
/// minus sign of a negative value: `-3` is `-` with the argument `3`.
#[derive(Clone)]
pub struct TheoryTermView {
    pub(super) all: TheoryAtoms,
    pub(super) number: u32,
}

impl TheoryTermView {
    /// Its number in [statements](crate::control::Statement::TheoryTerm). Grounding gives equal terms of a step one number.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// Its form.
    pub fn value(&self) -> &TheoryTerm {
        self.all.0.term(self.number)
    }

    /// The integer, if it is one.
    pub fn as_integer(&self) -> Option<i64> {
        if let TheoryTerm::Number(number) = *self.value() { Some(number) } else { None }
    }

    /// The text of a name, an operator or a quoted string, or the name of a function.
    pub fn name(&self) -> Option<&str> {
        let named = match *self.value() {
            TheoryTerm::Compound(Compound::Function(name), _) => self.all.0.term(name),
            ref other => other,
        };
        if let TheoryTerm::String(text) = named { Some(text) } else { None }
    }

    /// The arguments of a function, or the members of a tuple, a list or a set. Other terms have none.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Self> {
        let arguments =
            if let TheoryTerm::Compound(_, arguments) = self.value() { &arguments[..] } else { &[] };
        arguments.iter().map(|&argument| self.all.view(argument))
    }
}

impl Display for TheoryTermView {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.all.0.display_term(self.number).fmt(f)
    }
}

impl Debug for TheoryTermView {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "TheoryTermView({self})")
    }
}
