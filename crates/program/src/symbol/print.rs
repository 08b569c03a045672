//! Symbols in clingo's spelling.

use std::fmt::{self, Display, Write};

use super::{Signature, Symbol, Symbols, Value};

impl Symbols {
    /// The symbol as clingo prints it.
    pub fn display(&self, symbol: Symbol) -> impl Display {
        fmt::from_fn(move |f| self.write(f, symbol))
    }

    /// The signature as `-name/arity`.
    pub fn display_signature(&self, signature: Signature) -> impl Display {
        fmt::from_fn(move |f| {
            write!(f, "{}{}/{}", self.sign(signature), self.name(signature), self.arity(signature))
        })
    }

    fn sign(&self, signature: Signature) -> &'static str {
        if self.is_negated(signature) { "-" } else { "" }
    }

    /// Appends the symbol as clingo prints it.
    pub fn write(&self, out: &mut impl Write, mut symbol: Symbol) -> fmt::Result {
        // For each open term, the arguments still to print and its closing text. The innermost is kept apart.
        let mut open: (&[Symbol], &str) = (&[], "");
        let mut outer = Vec::new();
        loop {
            match self.value(symbol) {
                Value::Infimum => out.write_str("#inf")?,
                Value::Supremum => out.write_str("#sup")?,
                Value::Integer(number) => write!(out, "{number}")?,
                Value::Verbatim(text) => out.write_str(text)?,
                Value::String(text) => write_string(out, text)?,
                Value::Function(signature, arguments) => {
                    let name = self.name(signature);
                    out.write_str(self.sign(signature))?;
                    out.write_str(name)?;
                    if let [first, rest @ ..] = arguments {
                        out.write_char('(')?;
                        if !open.1.is_empty() {
                            outer.push(open);
                        }
                        open = (rest, if name.is_empty() && rest.is_empty() { ",)" } else { ")" });
                        symbol = *first;
                        continue;
                    } else if name.is_empty() {
                        out.write_str("()")?;
                    }
                }
            }
            while open.0.is_empty() {
                out.write_str(open.1)?;
                let Some(next) = outer.pop() else { return Ok(()) };
                open = next;
            }
            out.write_char(',')?;
            (symbol, open.0) = (open.0[0], &open.0[1..]);
        }
    }
}

fn write_string(out: &mut impl Write, text: &str) -> fmt::Result {
    out.write_char('"')?;
    text.chars().try_for_each(|c| match c {
        '"' => out.write_str("\\\""),
        '\\' => out.write_str(r"\\"),
        '\n' => out.write_str(r"\n"),
        _ => out.write_char(c),
    })?;
    out.write_char('"')
}
