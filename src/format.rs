//! Formatting that several commands share.

use std::io::{self, Write};

use serde::Serialize;

/// Writes `document` as one line of JSON.
pub fn write_json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}
