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
    pub fn write(&self, out: &mut impl Write, symbol: Symbol) -> fmt::Result {
        write_term(out, &symbol, |&symbol| match self.value(symbol) {
            Value::Infimum => TermView::Infimum,
            Value::Supremum => TermView::Supremum,
            Value::Integer(number) => TermView::Integer(number),
            Value::Verbatim(text) => TermView::Verbatim(text),
            Value::String(text) => TermView::String(text),
            Value::Function(signature, arguments) => TermView::Function {
                name: self.name(signature),
                is_negated: self.is_negated(signature),
                arguments,
            },
        })
    }
}

/// The outermost level of a ground term whose subterms have the type `T`.
pub enum TermView<'a, T> {
    /// `#inf`
    Infimum,
    /// `#sup`
    Supremum,
    /// An integer.
    Integer(i64),
    /// Output text of a ground input that is not a term.
    Verbatim(&'a str),
    /// A string, without quotes or escapes.
    String(&'a str),
    /// A constant, a function term or a tuple.
    Function {
        /// The name, which is empty for a tuple.
        name: &'a str,
        /// Whether the term is classically negated.
        is_negated: bool,
        /// The arguments, of which a constant has none.
        arguments: &'a [T],
    },
}

/// Appends a term as clingo prints it, without recursion. `view` gives the outermost level of each subterm.
pub fn write_term<'a, T>(
    out: &mut impl Write,
    mut term: &'a T,
    view: impl Fn(&'a T) -> TermView<'a, T>,
) -> fmt::Result {
    // For each open term, the arguments still to print and its closing text. The innermost is kept apart.
    let mut open: (&[T], &str) = (&[], "");
    let mut outer = Vec::new();
    loop {
        match view(term) {
            TermView::Infimum => out.write_str("#inf")?,
            TermView::Supremum => out.write_str("#sup")?,
            TermView::Integer(number) => write!(out, "{number}")?,
            TermView::Verbatim(text) => out.write_str(text)?,
            TermView::String(text) => write_string(out, text)?,
            TermView::Function { name, is_negated, arguments } => {
                out.write_str(if is_negated { "-" } else { "" })?;
                out.write_str(name)?;
                if let [first, rest @ ..] = arguments {
                    out.write_char('(')?;
                    if !open.1.is_empty() {
                        outer.push(open);
                    }
                    open = (rest, if name.is_empty() && rest.is_empty() { ",)" } else { ")" });
                    term = first;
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
        (term, open.0) = (&open.0[0], &open.0[1..]);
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
