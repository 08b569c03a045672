//! Symbols in clingo's syntax.

use std::fmt;

use loopsat_program::{TermView, write_term};

use super::{Node, Symbol};

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_term(f, self, |symbol| match &symbol.0 {
            Node::Infimum => TermView::Infimum,
            Node::Supremum => TermView::Supremum,
            Node::Integer(number) => TermView::Integer(*number),
            Node::Verbatim(text) => TermView::Verbatim(text),
            Node::String(text) => TermView::String(text),
            Node::Function(function) => TermView::Function {
                name: &function.name,
                is_negated: function.is_negated,
                arguments: &function.arguments,
            },
        })
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for Symbol {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
