//! `Control`, through the public API only.

mod cleanup;
mod common;
mod examples;
mod ground_rules;
mod grounding;
mod misuse;
mod observers;
mod propagators;
mod scripts;
mod solving;
mod statistics;
mod symbols;
mod theory;
mod trees;
