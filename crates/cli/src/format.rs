//! Formatting that several commands share.

use std::fmt::{self, Display};
use std::io::{self, Write};

use serde::Serialize;

/// The user's text with a space for each control character, so that it cannot act on the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Formats a number with a noun: `1 loop` or `2 loops`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The `items`, with `separator` between them.
pub fn separated(items: &[impl Display], separator: &str) -> impl Display {
    fmt::from_fn(move |f| {
        items
            .iter()
            .enumerate()
            .try_for_each(|(i, item)| write!(f, "{}{item}", if i == 0 { "" } else { separator }))
    })
}

/// Writes `document` as one line of JSON.
pub fn write_json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}
