//! The options and the answers of [`query`](fn@crate::query).
//!
//! A query is proved top-down, as in s(ASP), so the program need not have a finite grounding. If the program has a
//! construct that the top-down engine cannot run, or the search gets stuck or is slow, the program is grounded instead.
//! That is called a [`Fallback`].

mod answer;
mod answers;
mod fallback;
mod grounded;
mod justification;
mod options;
mod texts;
mod top_down;
mod writer;

pub use answer::{Answer, Binding, Literal};
pub use answers::{Answers, Event};
pub use fallback::{Fallback, Method};
pub use justification::{Reason, Step};
pub use options::{Options, Semantics};
pub use writer::Writer;

use crate::{Error, Input};

/// Reads a program and a query, and returns an iterator that searches for each answer when it is asked for.
///
/// The input may be in clingo's language, with the additions of s(ASP) such as lists and `?- goals.`, or it may be one
/// ground program. The semantics is that of the `options`; [`Input::semantics`] has no effect.
///
/// ```
/// use loopsat::control::Symbol;
/// use loopsat::{Input, query};
///
/// let input = Input::new().text("bird(tweety; sam). penguin(sam). flies(X) :- bird(X), not penguin(X).");
/// let answers: Vec<_> = query(input, &query::Options::new().goal("flies(X)"))?.collect::<Result<_, _>>()?;
/// assert_eq!(answers.len(), 1);
/// assert_eq!(answers[0].binding("X").and_then(|x| x.to_symbol()), Some(Symbol::constant("tweety")));
/// # Ok::<(), loopsat::Error>(())
/// ```
pub fn query(input: Input, options: &Options) -> Result<Answers, Error> {
    Answers::new(input, options)
}
