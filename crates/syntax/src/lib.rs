//! Reads program text: sources, spans, the parser, the syntax tree, printing and diagnostics.

pub mod ast;
mod diagnostic;
mod encoding;
mod include;
mod parser;
mod pasted;
mod print;
pub mod sasp;
mod source;
mod spelling;
pub mod stack;

pub use diagnostic::{Diagnostic, MESSAGE_LIMIT, Topic, printable};
pub use include::{open_included, read_sentences, read_with_includes, require_library};
pub use parser::{
    MAX_NESTING, comment_length, is_blank, parse, parse_definition, parse_query, parse_shared, pieces,
    script_keyword, unsupported_call, unsupported_script,
};
pub use source::{Location, Origin, Source, Sources, Span};
pub use spelling::{nearest, unreadable};
