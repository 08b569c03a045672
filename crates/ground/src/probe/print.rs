//! Goals as text, with values in the place of the variables that have one.

use std::fmt::{self, Display};

use loopsat_program::text::separated;
use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::UnaryOp;

use crate::rule::{Goal, Rule};
use crate::term::{Fault, Term};

/// The source variables that are `bound`, with their values.
pub fn values(rule: &Rule, slots: &[Symbol], bound: &[bool], symbols: &Symbols) -> Vec<(String, String)> {
    let names = rule.source.iter().flat_map(|source| source.names.iter().enumerate());
    let names = names.filter_map(|(slot, name)| Some((slot, name.as_deref()?)));
    let known = names.filter(|&(slot, name)| bound[slot] && name != "_");
    known.map(|(slot, name)| (name.into(), symbols.display(slots[slot]).to_string())).collect()
}

#[derive(Clone, Copy)]
pub struct GoalPrinter<'a> {
    pub rule: &'a Rule,
    pub slots: &'a [Symbol],
    pub bound: &'a [bool],
    pub symbols: &'a Symbols,
}

impl GoalPrinter<'_> {
    fn write(self, term: &Term, is_operand: bool, f: &mut fmt::Formatter) -> fmt::Result {
        let operand = |term| fmt::from_fn(move |f| self.write(term, true, f));
        match term {
            Term::Constant(symbol) => self.symbols.write(f, *symbol),
            Term::Faulty(Fault::Undefined(_) | Fault::Overflow(_)) => f.write_str("<undefined>"),
            Term::Variable(slot) if self.bound[*slot] => self.symbols.write(f, self.slots[*slot]),
            Term::Variable(slot) => f.write_str(
                self.rule.source.as_ref().and_then(|source| source.names[*slot].as_deref()).unwrap_or("_"),
            ),
            Term::Function(signature, arguments) => {
                let name = self.symbols.name(*signature);
                write!(f, "{}{name}", if self.symbols.is_negated(*signature) { "-" } else { "" })?;
                let comma = if name.is_empty() && arguments.len() == 1 { "," } else { "" };
                match arguments.is_empty() && !name.is_empty() {
                    true => Ok(()),
                    false => {
                        write!(f, "({}{comma})", separated(arguments.iter().map(|of| self.term(of)), ","))
                    }
                }
            }
            Term::Unary(UnaryOp::Minus, inner, _) => write!(f, "-{}", operand(inner)),
            Term::Unary(UnaryOp::BitNot, inner, _) => write!(f, "~{}", operand(inner)),
            Term::Unary(UnaryOp::Absolute, inner, _) => write!(f, "|{}|", self.term(inner)),
            Term::Binary(..) if is_operand => write!(f, "({})", self.term(term)),
            Term::Binary(op, sides, _) => write!(f, "{}{op}{}", operand(&sides[0]), operand(&sides[1])),
        }
    }

    fn term(self, term: &Term) -> impl Display {
        fmt::from_fn(move |f| self.write(term, false, f))
    }

    pub fn goal(self, goal: &Goal) -> String {
        match goal {
            _ if *goal == Goal::FALSE => "#false".into(),
            Goal::Atom(sign, atom) => format!("{sign}{}", self.term(&atom.as_term())),
            Goal::Compare(relation, [left, right]) => {
                format!("{} {relation} {}", self.term(left), self.term(right))
            }
            Goal::BrokenChain(relations, terms) => {
                let links =
                    relations.iter().zip(&terms[1..]).map(|(of, term)| format!(" {of} {}", self.term(term)));
                format!("not {}{}", self.term(&terms[0]), String::from_iter(links))
            }
            Goal::Call(slot, call) => {
                let arguments = separated(call.arguments.iter().map(|of| self.term(of)), ",");
                format!("{} = @{}({arguments})", self.term(&Term::Variable(*slot)), call.name)
            }
            Goal::Range(slot, [low, high], _) => {
                format!("{} = {}..{}", self.term(&Term::Variable(*slot)), self.term(low), self.term(high))
            }
        }
    }
}
