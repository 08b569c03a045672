//! Small helpers for the text that the command line prints.

use std::fmt::{self, Display};

/// The user's text with a space for each control character, so that it cannot act on the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// `1 loop` or `2 loops`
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
