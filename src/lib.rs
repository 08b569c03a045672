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

pub use loopsat_library::*;
