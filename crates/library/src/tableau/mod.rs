//! The options and the result of [`tableau`](fn@crate::tableau), and the verification of proofs.
//!
//! The calculi are those of Gebser and Schaub, "Tableau Calculi for Logic Programs under Answer Set Semantics". A
//! calculus describes a solver by the deductions that it makes and by what it may branch on, which is called a cut.

mod calculus;
mod dot;
mod latex;
mod layout;
mod node;
mod options;
mod proof;
mod prove;
mod summary;
mod text;
mod verify;

pub use calculus::{Calculus, Cut, Rules, UnknownName};
pub use node::{End, Entry, Node};
pub use options::{Keep, Options};
pub use proof::Tableau;
pub use summary::Summary;
pub use verify::{Rejection, Verdict, Verified, verify};

use crate::{Error, Input};

/// Grounds a program and builds its whole tableau in a calculus.
///
/// Grounding keeps the positive loops, and the calculus decides which models the complete branches are, so
/// [`Input::semantics`] has no effect. A construct for which the calculi have no rule, such as `#sum`, is an error. A
/// calculus that is incomplete for the program gets a warning.
///
/// ```
/// use loopsat::control::Symbol;
/// use loopsat::{Input, tableau};
///
/// let proof = tableau(Input::new().text("a :- not b. b :- not a."), &tableau::Options::new())?;
/// assert_eq!(Vec::from_iter(proof.models()), [[Symbol::constant("a")], [Symbol::constant("b")]]);
/// assert_eq!(proof.summary().cuts(), 1);
/// # Ok::<(), loopsat::Error>(())
/// ```
pub fn tableau(input: Input, options: &Options) -> Result<Tableau, Error> {
    prove::prove(input, options)
}
