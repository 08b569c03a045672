//! An answer set solver for clingo's language that works by translation to SAT.
//!
//! An [`Input`] is grounded to a [`Program`], which can be solved any number of times. [`Models`] finds each model when
//! it is asked for.
//!
//! ```
//! use loopsat::{Input, Options};
//!
//! let program = Input::new().text("1 { pick(1..n) } 1.").constant("n", 3).ground()?;
//! let mut picks = Vec::new();
//! for model in program.solve(&Options::new().assume("pick(2)", false))? {
//!     picks.extend(model?.symbols()[0].arguments()[0].as_integer());
//! }
//! picks.sort();
//! assert_eq!(picks, [1, 3]);
//! # Ok::<(), loopsat::Error>(())
//! ```

mod library {
    pub mod cancel;
    pub mod error;
    pub mod input;
    pub mod message;
    pub mod models;
    pub mod options;
    pub mod program;
    pub mod shown;
    pub mod steps;
    pub mod symbol;
    pub mod watch;
}

pub use library::cancel::Cancel;
pub use library::error::Error;
pub use library::input::Input;
pub use library::message::{Message, Place};
pub use library::models::{Model, Models};
pub use library::options::Options;
pub use library::program::Program;
pub use library::steps::Steps;
pub use library::symbol::{Symbol, Value};
#[doc(hidden)]
pub use library::{steps::on_large_stack, watch::Phase, watch::Watch};
pub use loopsat_solve::{Backend, Optimisation, Projection, Reasoning, Semantics};
pub use loopsat_syntax::Topic;
