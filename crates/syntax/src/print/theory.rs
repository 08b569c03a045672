//! Prints theory atoms and definitions. Blanks surround every operator, because adjacent operators would be read as one.

use std::fmt::{self, Display, Formatter};

use super::joined;
use crate::ast::{
    AtomDefinition, AtomPosition, Brackets, OperatorDefinition, OperatorKind, TermDefinition, TermKind,
    TheoryAtom, TheoryDefinition, TheoryElement, TheoryOperand, TheoryTerm, TheoryTermKind,
};
use crate::parser::is_operator_char;
use crate::stack::deeper;

impl Display for TheoryAtom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.name.kind {
            // The name cannot stand in parentheses, so a pool is written as one of arguments.
            TermKind::Pool(names)
                if let Some(TermKind::Function(name, _)) = names.first().map(|of| &of.kind) =>
            {
                let arguments = Vec::from_iter(names.iter().map(|of| joined("", of.children(), ",")));
                write!(f, "&{name}({})", joined("", &arguments, ";"))?;
            }
            _ => write!(f, "&{}", self.name)?,
        }
        write!(f, " {{{} }}", joined(" ", &self.elements, "; "))?;
        self.guard.iter().try_for_each(|guard| write!(f, " {} {}", guard.operator, guard.term))
    }
}

impl Display for TheoryElement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.terms[..] {
            [] => write!(f, ": {}", joined("", &self.condition, ", ")),
            terms => write!(f, "{}{}", joined("", terms, ","), joined(" : ", &self.condition, ", ")),
        }
    }
}

impl Display for TheoryTerm {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        deeper(|| match &self.kind {
            TheoryTermKind::Term(term) => term.fmt(f),
            TheoryTermKind::Function(name, arguments) => {
                match (name.starts_with(is_operator_char) || **name == *"not", &arguments[..]) {
                    (true, [only]) => write!(f, "({name} {only})"),
                    (true, [left, right]) => write!(f, "({left} {name} {right})"),
                    _ => write!(f, "{name}({})", joined("", arguments, ",")),
                }
            }
            TheoryTermKind::Sequence(brackets, terms) => match (brackets, &terms[..]) {
                (Brackets::Tuple, [only]) => write!(f, "({only},)"),
                (Brackets::Tuple, _) => write!(f, "({})", joined("", terms, ",")),
                (Brackets::List, _) => write!(f, "[{}]", joined("", terms, ",")),
                (Brackets::Set, _) => write!(f, "{{{}}}", joined("", terms, ",")),
            },
            TheoryTermKind::Unparsed(operands) => write!(f, "({})", joined("", operands, " ")),
        })
    }
}

impl Display for TheoryOperand {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.operators.iter().try_for_each(|operator| write!(f, "{operator} "))?;
        self.term.fmt(f)
    }
}

impl Display for TheoryDefinition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let between = if self.terms.is_empty() { " " } else { "; " };
        let (terms, atoms) = (joined(" ", &self.terms, "; "), joined(between, &self.atoms, "; "));
        write!(f, "#theory {} {{{terms}{atoms} }}.", self.name)
    }
}

impl Display for TermDefinition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{} {{{} }}", self.name, joined(" ", &self.operators, "; "))
    }
}

impl Display for OperatorDefinition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let kind = match self.kind {
            OperatorKind::Unary => "unary",
            OperatorKind::BinaryLeft => "binary, left",
            OperatorKind::BinaryRight => "binary, right",
        };
        write!(f, "{} : {}, {kind}", self.name, self.priority)
    }
}

impl Display for AtomDefinition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "&{}/{} : {}, ", self.name, self.arity, self.term)?;
        if let Some(guard) = &self.guard {
            write!(f, "{{{}}}, {}, ", joined("", &guard.operators, ","), guard.term)?;
        }
        f.write_str(match self.position {
            AtomPosition::Head => "head",
            AtomPosition::Body => "body",
            AtomPosition::Any => "any",
            AtomPosition::Directive => "directive",
        })
    }
}
