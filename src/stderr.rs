//! Standard error.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

use loopsat::{Message, Topic};
use loopsat_syntax::Diagnostic;

use crate::status_line::Beside;

/// A line that cannot be written is lost: there is nowhere left to say so.
pub fn say(line: impl Display) {
    _ = Beside(std::io::stderr()).write_all(format!("{line}\n").as_bytes());
}

pub fn print(message: &Message) {
    let is_coloured =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    say(format_args!("{}\n", message.render(is_coloured)));
}

/// An error, or with a topic a warning, that is about no place in the input.
pub fn message(topic: Option<Topic>, text: impl Display) -> Message {
    Message::new(Diagnostic { topic, ..Diagnostic::error(text.to_string()) }, Default::default())
}
