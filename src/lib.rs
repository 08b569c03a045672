//! An answer set solver for clingo's language that works by translation to SAT.
//!
//! A [`Control`] holds a program that can be extended, grounded and solved any number of times. The solver keeps what it
//! has learnt from one call to the next.
//!
//! ```
//! use loopsat::control::Symbol;
//! use loopsat::{Control, Options};
//!
//! let mut control = Control::new();
//! control.add("1 { pick(1..3) } 1. #external odd. :- odd, pick(2). #show pick/1.")?;
//! control.ground_base()?;
//! assert_eq!(control.solve(&Options::new())?.count(), 3);
//!
//! control.assign_external(Symbol::constant("odd"), Some(true))?;
//! for answer in control.solve(&Options::new().assume("pick(1)", false))? {
//!     assert_eq!(answer?.to_string(), "pick(3)");
//! }
//! # Ok::<(), loopsat::Error>(())
//! ```
//!
//! The [`control`] module has the rest of that interface: symbols, models, cores, ground rules, observers and propagators.
//!
//! A program that is grounded only once needs less. An [`Input`] grounds to a [`Program`], which threads can share, and
//! [`Models`] finds each of its models when it is asked for.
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
//!
//! The other commands of the command line are functions that take an [`Input`] and return a value:
//!
//! | function | result |
//! |---|---|
//! | [`explain()`] | why an atom is true or false, or why there is no model |
//! | [`compare()`] | the stable, supported and classical models side by side |
//! | [`check()`] | whether given sets are stable models |
//! | [`analyze()`] | the dependency graph, the loops and the completion |
//! | [`three_valued()`] | the well-founded model or Fitting's model |
//! | [`query()`] | the answers to a query, found top-down without grounding |
//! | [`tableau()`] | a tableau proof |
//! | [`dimacs()`] | the program as CNF for another SAT solver |
//!
//! The library never prints and never exits. Failures are values of [`Error`], warnings go to a listener, a [`Cancel`]
//! stops work from another thread, and a [`Watch`] shows its progress.

pub use loopsat_library::*;
