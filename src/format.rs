//! Formatting that several commands share.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

/// Formats a number with a noun: `1 loop` or `2 loops`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// Writes `document` as one line of JSON.
pub fn write_json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}
