//! Engines that live across many solve calls, compared with a truth table after each change.

mod propagators;
mod reference;
mod sessions;
mod theories;
