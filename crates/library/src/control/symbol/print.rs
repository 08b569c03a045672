//! Symbols in clingo's syntax.

use std::fmt::{self, Write};

use super::{Node, Symbol};

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // The arguments still to print and what closes them: of the innermost open term, and of those around it.
        let mut open: (&[Symbol], &str) = (&[], "");
        let (mut symbol, mut outer) = (self, Vec::new());
        loop {
            match &symbol.0 {
                Node::Infimum => f.write_str("#inf")?,
                Node::Supremum => f.write_str("#sup")?,
                Node::Integer(number) => write!(f, "{number}")?,
                Node::Verbatim(text) => f.write_str(text)?,
                Node::String(text) => write_string(f, text)?,
                Node::Function(function) => {
                    f.write_str(if function.is_negated { "-" } else { "" })?;
                    f.write_str(&function.name)?;
                    if let [first, rest @ ..] = &function.arguments[..] {
                        f.write_char('(')?;
                        outer.extend(Some(open).filter(|(_, closing)| !closing.is_empty()));
                        open = (rest, if function.name.is_empty() && rest.is_empty() { ",)" } else { ")" });
                        symbol = first;
                        continue;
                    } else if function.name.is_empty() {
                        f.write_str("()")?;
                    }
                }
            }
            while open.0.is_empty() {
                f.write_str(open.1)?;
                let Some(next) = outer.pop() else { return Ok(()) };
                open = next;
            }
            f.write_char(',')?;
            (symbol, open.0) = (&open.0[0], &open.0[1..]);
        }
    }
}

fn write_string(f: &mut fmt::Formatter, text: &str) -> fmt::Result {
    f.write_char('"')?;
    text.chars().try_for_each(|c| match c {
        '"' => f.write_str("\\\""),
        '\\' => f.write_str(r"\\"),
        '\n' => f.write_str(r"\n"),
        _ => f.write_char(c),
    })?;
    f.write_char('"')
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for Symbol {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
