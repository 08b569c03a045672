//! Small helpers that format text for people to read.

use std::fmt::{self, Display};

use loopsat_program::text::separated;
use loopsat_syntax::printable;

/// Replaces the control characters in the user's text, so that printing it cannot affect a terminal.
pub fn plain(text: &str) -> String {
    printable(text).collect()
}

/// Formats `items` as a set: `{a, b}`.
pub fn braced(items: &[impl Display]) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{{{}}}", separated(items.iter(), ", ")))
}

/// Returns the first `limit` of `items`, followed by `... N more` if some are left out.
pub fn abridged(items: &[impl Display], limit: usize) -> Vec<String> {
    let rest = (items.len() > limit).then(|| format!("... {} more", items.len() - limit));
    items.iter().take(limit).map(ToString::to_string).chain(rest).collect()
}

/// Formats a number with a noun: `1 loop` or `2 loops`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
