//! Escaping for DOT, the language of Graphviz.

use std::fmt::{self, Display};

use loopsat_syntax::printable;

/// Graphviz rejects a string or a comment of more than 16,384 bytes, so long text is split after this many characters.
const MAX_CHUNK: usize = 2000;

fn chunks(text: &str) -> Vec<String> {
    let characters: Vec<char> = printable(text).collect();
    characters.chunks(MAX_CHUNK).map(String::from_iter).collect()
}

/// Returns a quoted label that shows exactly `text`. Graphviz would otherwise interpret escapes and HTML entities.
pub fn quoted(text: &str) -> String {
    let escape = |chunk: String| chunk.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", Vec::from_iter(chunks(text).into_iter().map(escape)).join("\\n\" + \""))
}

/// Formats each line of `text` as a comment.
pub fn comments(text: &str) -> impl Display {
    fmt::from_fn(move |f| text.lines().flat_map(chunks).try_for_each(|chunk| writeln!(f, "// {chunk}")))
}
