//! Programs as syntax trees, with the shape, the locations and the printing of clingo's `ast` module.
//!
//! [`parse`] and [`Parser`] turn text into [`Node`]s, and [`Control::add_statement`](crate::Control::add_statement) adds a
//! node to a program. A node is immutable, so a transformation builds new nodes and shares the rest.
//!
//! ```
//! use loopsat::ast::{self, Kind, Node, Value};
//! use loopsat::{Control, Error, Options};
//!
//! /// Renames `p` to `q`.
//! fn rename(node: &Node) -> Result<Node, Error> {
//!     let node = node.map_children(rename)?;
//!     match (node.kind(), node.get("name")) {
//!         (Kind::Function, Some(Value::Text(name))) if &**name == "p" => node.with("name", "q"),
//!         _ => Ok(node),
//!     }
//! }
//!
//! let mut control = Control::new();
//! for statement in ast::parse("p(1). p(X+1) :- p(X), X < 2.")? {
//!     control.add_statement(&rename(&statement)?)?;
//! }
//! control.ground_base()?;
//! let answer = control.solve(&Options::new())?.next().transpose()?;
//! assert_eq!(answer.map(|answer| answer.to_string()).as_deref(), Some("q(1) q(2)"));
//! # Ok::<(), Error>(())
//! ```
//!
//! [`Kind`] lists the attributes of each kind of node. An attribute that selects one of several cases is a number:
//!
//! | attribute | meaning of 0, 1, 2, … |
//! |---|---|
//! | `sign` | none, `not`, `not not` |
//! | `comparison` | `>`, `<`, `<=`, `>=`, `!=`, `=` |
//! | `operator_type` of a unary operation | `-`, `~`, absolute value |
//! | `operator_type` of a binary operation | `^`, `?`, `&`, `+`, `-`, `*`, `/`, `\`, `**` |
//! | `operator_type` of an operator definition | unary, left associative, right associative |
//! | `function` | `#count`, `#sum`, `#sum+`, `#min`, `#max` |
//! | `sequence_type` | tuple, set, list |
//! | `atom_type` | head, body, any, directive |
//! | `comment_type` | line, block |
//! | `external`, `is_default`, `positive`, and `value` of a Boolean constant | false, true |

mod codes;
mod from_syntax;
mod kind;
mod layout;
mod node;
mod occurrence;
mod parser;
mod print;
mod to_syntax;
mod unpool;

pub use kind::{Kind, ValueType};
pub use node::{Location, Node, Position, Value};
pub use parser::{Parsed, Parser, parse};
pub(crate) use to_syntax::to_syntax;
pub use unpool::Unpool;
