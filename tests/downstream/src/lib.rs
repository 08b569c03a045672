//! Deep terms for the tests, which call the unoptimised library from ordinary test threads.

/// The depth of the terms. Unoptimised recursion over so many levels needs hundreds of megabytes of stack.
pub const DEPTH: usize = 50_000;

/// A depth beyond the documented limit of 120,000 levels.
pub const TOO_DEEP: usize = 120_010;

/// `inner` inside `depth` pairs of `open` and `close`.
pub fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// `f(f(..inner..))`, [`DEPTH`] levels deep.
pub fn function(inner: &str) -> String {
    nested("f(", inner, ")", DEPTH)
}

/// Ground terms of [`DEPTH`] levels in several shapes, each with the text of its value.
pub fn terms_with_values() -> Vec<(String, String)> {
    let deep = |open, inner, close| nested(open, inner, close, DEPTH);
    let mut terms = Vec::from(
        [function("a"), deep("(1,", "a", ")"), deep("-g(", "a", ",1)")].map(|term| (term.clone(), term)),
    );
    terms.extend([
        (deep("(", "a", ")"), "a".into()),
        (deep("-", "a", ""), "a".into()),
        (deep("|", "-7", "|"), "7".into()),
        (deep("", "0", "+1"), DEPTH.to_string()),
        (deep("1**", "1", ""), "1".into()),
    ]);
    terms
}
