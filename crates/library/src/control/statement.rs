//! The statements of a ground program, as observers get them.

use std::fmt::{self, Display};

use loopsat_program::{Compound, External, Modifier, TheoryTerm};

use super::literal::{Atom, Literal};
use super::symbol::Symbol;

/// A statement of a ground program, or the start or end of a step.
///
/// It displays as its line of aspif without the line break. [`Statement::BeginStep`] has no line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statement<'a> {
    /// The start of the program.
    Init {
        /// Whether there may be more than one step.
        is_incremental: bool,
    },
    /// The start of a step.
    BeginStep,
    /// A rule whose body is a conjunction.
    Rule {
        /// Whether the head is a choice rather than a disjunction.
        is_choice: bool,
        /// The head atoms. A constraint has none.
        head: &'a [Atom],
        /// The body literals.
        body: &'a [Literal],
    },
    /// A rule whose body is a weight constraint.
    WeightRule {
        /// Whether the head is a choice rather than a disjunction.
        is_choice: bool,
        /// The head atoms. A constraint has none.
        head: &'a [Atom],
        /// The body holds if the weights of its true literals add up to at least this.
        bound: i64,
        /// The body literals and their weights.
        body: &'a [(Literal, i64)],
    },
    /// A part of the objective.
    Minimize {
        /// Higher priorities are minimised first.
        priority: i64,
        /// The literals and their weights.
        terms: &'a [(Literal, i64)],
    },
    /// Atoms that are added to the projection.
    Project(&'a [Atom]),
    /// A shown atom.
    OutputAtom {
        /// The symbol of the atom.
        symbol: &'a Symbol,
        /// The atom, or `None` for a fact.
        atom: Option<Atom>,
    },
    /// A shown term.
    OutputTerm {
        /// The term.
        symbol: &'a Symbol,
        /// The term is shown if all these literals hold.
        condition: &'a [Literal],
    },
    /// An external atom is declared, assigned or released.
    External {
        /// The atom.
        atom: Atom,
        /// Its new value.
        value: External,
    },
    /// Assumptions for the solve call that ends this step.
    Assume(&'a [Literal]),
    /// A `#heuristic` statement.
    Heuristic {
        /// The atom that it is about.
        atom: Atom,
        /// What it changes.
        modifier: Modifier,
        /// The value for the modifier.
        bias: i64,
        /// Among statements for the same atom and modifier, the highest priority wins.
        priority: i64,
        /// The statement applies while all these literals hold.
        condition: &'a [Literal],
    },
    /// An edge of the graph that must be acyclic.
    Edge {
        /// The node that it leaves.
        from: u32,
        /// The node that it enters.
        to: u32,
        /// The edge is present if all these literals hold.
        condition: &'a [Literal],
    },
    /// A theory term.
    TheoryTerm {
        /// The number by which other statements refer to it.
        number: u32,
        /// The term.
        term: &'a TheoryTerm,
    },
    /// A theory element.
    TheoryElement {
        /// The number by which theory atoms refer to it.
        number: u32,
        /// The numbers of its terms.
        terms: &'a [u32],
        /// The element counts if all these literals hold.
        condition: &'a [Literal],
    },
    /// A theory atom.
    TheoryAtom {
        /// The atom that stands for it in rules. A theory directive has none.
        atom: Option<Atom>,
        /// The number of the term that names it.
        name: u32,
        /// The numbers of its elements.
        elements: &'a [u32],
        /// The numbers of two terms: an operator and its right side.
        guard: Option<[u32; 2]>,
    },
    /// The end of a step.
    EndStep,
}

/// The number of `items`, and then the items.
fn list(items: &[impl Display]) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "{}", items.len())?;
        items.iter().try_for_each(|item| write!(f, " {item}"))
    })
}

fn weighted(terms: &[(Literal, i64)]) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "{}", terms.len())?;
        terms.iter().try_for_each(|(literal, weight)| write!(f, " {literal} {weight}"))
    })
}

/// The length of `text` in bytes, and then the text.
fn name(text: impl Display) -> String {
    let text = text.to_string();
    format!("{} {text}", text.len())
}

impl Display for Statement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Init { is_incremental } => {
                write!(f, "asp 1 0 0{}", if is_incremental { " incremental" } else { "" })
            }
            Self::BeginStep => Ok(()),
            Self::Rule { is_choice, head, body } => {
                write!(f, "1 {} {} 0 {}", u8::from(is_choice), list(head), list(body))
            }
            Self::WeightRule { is_choice, head, bound, body } => {
                write!(f, "1 {} {} 1 {bound} {}", u8::from(is_choice), list(head), weighted(body))
            }
            Self::Minimize { priority, terms } => write!(f, "2 {priority} {}", weighted(terms)),
            Self::Project(atoms) => write!(f, "3 {}", list(atoms)),
            Self::OutputAtom { symbol, atom } => write!(f, "4 {} {}", name(symbol), list(atom.as_slice())),
            Self::OutputTerm { symbol, condition } => write!(f, "4 {} {}", name(symbol), list(condition)),
            Self::External { atom, value } => {
                let value = match value {
                    External::Free => 0,
                    External::True => 1,
                    External::False => 2,
                    External::Released => 3,
                };
                write!(f, "5 {atom} {value}")
            }
            Self::Assume(literals) => write!(f, "6 {}", list(literals)),
            Self::Heuristic { atom, modifier, bias, priority, condition } => {
                write!(f, "7 {} {atom} {bias} {priority} {}", modifier as u8, list(condition))
            }
            Self::Edge { from, to, condition } => write!(f, "8 {from} {to} {}", list(condition)),
            Self::TheoryTerm { number, term: TheoryTerm::Number(value) } => write!(f, "9 0 {number} {value}"),
            Self::TheoryTerm { number, term: TheoryTerm::String(text) } => {
                write!(f, "9 1 {number} {}", name(text))
            }
            Self::TheoryTerm { number, term: TheoryTerm::Compound(compound, arguments) } => {
                let kind = match *compound {
                    Compound::Function(name) => i64::from(name),
                    Compound::Tuple => -1,
                    Compound::Set => -2,
                    Compound::List => -3,
                };
                write!(f, "9 2 {number} {kind} {}", list(arguments))
            }
            Self::TheoryElement { number, terms, condition } => {
                write!(f, "9 4 {number} {} {}", list(terms), list(condition))
            }
            Self::TheoryAtom { atom, name, elements, guard } => {
                let (kind, atom) = (if guard.is_some() { 6 } else { 5 }, atom.map_or(0, Atom::number));
                write!(f, "9 {kind} {atom} {name} {}", list(elements))?;
                guard.iter().flatten().try_for_each(|term| write!(f, " {term}"))
            }
            Self::EndStep => f.write_str("0"),
        }
    }
}
