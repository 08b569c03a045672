//! The search and the verifier, against the paper's definitions and examples.

mod common;
mod deductions;
mod models;
mod paper;
mod verifier;
