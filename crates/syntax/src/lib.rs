//! Program text to syntax tree: sources, spans, the parser, printing and diagnostics.

pub mod ast;
mod diagnostic;
mod include;
mod parser;
mod print;
mod source;

pub use diagnostic::{Diagnostic, Topic, printable};
pub use include::read_with_includes;
pub use parser::{MAX_NESTING, STACK_SIZE, comment_length, parse, parse_definition};
pub use source::{Location, Source, Sources, Span};
