//! Prints theory terms, elements and atoms as clingo does. Every operation is put in parentheses.

use std::fmt::{self, Display, Formatter};

use super::{Compound, TheoryAtom, TheoryElement, TheoryTerm};
use crate::Literal;
use crate::text::separated;

pub(super) fn is_operator_char(c: char) -> bool {
    "/!<=>+-*\\?&@|:;~^.".contains(c)
}

/// Theory statements that can be printed.
pub trait TheoryPrinter {
    /// The term with this number.
    fn term(&self, number: u32) -> &TheoryTerm;

    /// The element with this number.
    fn element(&self, number: u32) -> &TheoryElement;

    /// Writes a literal of a condition.
    fn write_literal(&self, f: &mut Formatter, literal: Literal) -> fmt::Result;

    /// `f((a+1),[b])`. The term may have any depth.
    fn display_term(&self, number: u32) -> impl Display {
        enum Piece<'a> {
            Term(u32),
            Text(&'a str),
        }
        fmt::from_fn(move |f| {
            let mut pending = vec![Piece::Term(number)];
            while let Some(piece) = pending.pop() {
                match piece {
                    Piece::Text(text) => f.write_str(text)?,
                    Piece::Term(number) => match self.term(number) {
                        TheoryTerm::Number(number @ ..0) => write!(f, "({number})")?,
                        TheoryTerm::Number(number) => write!(f, "{number}")?,
                        TheoryTerm::String(text) => f.write_str(text)?,
                        TheoryTerm::Compound(compound, arguments) => {
                            let name =
                                if let Compound::Function(name) = *compound { Some(name) } else { None };
                            let operator = name.and_then(|name| operator(self.term(name), arguments.len()));
                            let [open, close] = match (compound, arguments.len()) {
                                (Compound::Set, _) => ["{", "}"],
                                (Compound::List, _) => ["[", "]"],
                                (Compound::Tuple, 1) => ["(", ",)"],
                                _ => ["(", ")"],
                            };
                            pending.push(Piece::Text(close));
                            for (position, &argument) in arguments.iter().enumerate().rev() {
                                pending.push(Piece::Term(argument));
                                pending
                                    .extend((position > 0).then_some(Piece::Text(operator.unwrap_or(","))));
                            }
                            pending.extend(operator.filter(|_| arguments.len() < 2).map(Piece::Text));
                            pending.push(Piece::Text(open));
                            pending.extend(name.filter(|_| operator.is_none()).map(Piece::Term));
                        }
                    },
                }
            }
            Ok(())
        })
    }

    /// `1,x: a,not b`
    fn display_element(&self, number: u32) -> impl Display {
        fmt::from_fn(move |f| {
            let TheoryElement { terms, condition } = self.element(number);
            let colon = if terms.is_empty() || !condition.is_empty() { ": " } else { "" };
            let terms = separated(terms.iter().map(|&term| self.display_term(term)), ",");
            let literals =
                condition.iter().map(|&literal| fmt::from_fn(move |f| self.write_literal(f, literal)));
            write!(f, "{terms}{colon}{}", separated(literals, ","))
        })
    }

    /// `&sum{1,x: a;2}<=3`, with `gap` after each semicolon and around the operator of the guard.
    fn display_atom(&self, atom: &TheoryAtom, gap: &str) -> impl Display {
        fmt::from_fn(move |f| {
            let elements = atom.elements.iter().map(|&element| self.display_element(element));
            write!(f, "&{}{{{}}}", self.display_term(atom.name), separated(elements, &format!(";{gap}")))?;
            atom.guard.iter().flatten().try_for_each(|&term| write!(f, "{gap}{}", self.display_term(term)))
        })
    }
}

/// The text before the only argument or between the two, if a function with this name and arity is an operation.
fn operator(name: &TheoryTerm, arity: usize) -> Option<&str> {
    match name {
        _ if arity > 2 => None,
        TheoryTerm::String(name) if **name == *"not" => Some(if arity == 1 { "not " } else { " not " }),
        TheoryTerm::String(name) if name.starts_with(is_operator_char) => Some(name),
        _ => None,
    }
}
