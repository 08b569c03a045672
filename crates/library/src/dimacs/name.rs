//! Escapes the names of atoms for the comments of a DIMACS file.
//!
//! A name keeps clingo's spelling, except that a character which could end the line or be trimmed off it is written as
//! `\u{HEX}`. In clingo's spelling a backslash is followed by `\`, `"` or `n`, and those pairs are kept. Any other
//! backslash is escaped too; only a name in ground input can have one.

use std::borrow::Cow;

pub fn escape(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\') {
        return name.into();
    }
    let (mut escaped, mut chars) = (String::new(), name.char_indices().peekable());
    while let Some((at, c)) = chars.next() {
        let is_outermost = at == 0 || chars.peek().is_none();
        match chars.next_if(|&(_, next)| c == '\\' && matches!(next, '\\' | '"' | 'n')) {
            Some((_, next)) => escaped.extend([c, next]),
            None if c.is_control()
                || matches!(c, '\\' | '\u{2028}' | '\u{2029}')
                || (c == ' ' && is_outermost) =>
            {
                escaped.extend(c.escape_unicode());
            }
            None => escaped.push(c),
        }
    }
    escaped.into()
}

/// Undoes [`escape`]. Returns `None` if an escape is malformed.
pub fn unescape(mut text: &str) -> Option<String> {
    let mut name = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        name += before;
        text = match after.split_at_checked(1)? {
            ("u", rest) => {
                let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                name.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
                rest
            }
            (second, rest) => {
                name.extend(["\\", second]);
                rest
            }
        };
    }
    Some(name + text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_name_is_one_line_and_survives_trimming() {
        let pieces =
            ["\\", "\"", "n", "u", "{a}", " ", "\n", "\r", "\0", "\u{1a}", "\u{85}", "\u{2028}", "é", "p(1)"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let name: String = (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let escaped = escape(&name);
            assert!(!escaped.contains(|c: char| c.is_control() || c == '\u{2028}'), "{escaped:?}");
            assert_eq!(unescape(escaped.trim_ascii()), Some(name));
        }
    }

    #[test]
    fn clingos_spelling_is_kept() {
        let name = r#"p("a b\n\\u{41}\"é")"#;
        assert_eq!(escape(name), name);
    }
}
