//! Ground terms that borrow from their program.

use std::fmt;

use loopsat_program::Symbols;

/// A ground term or atom that borrows from a ground program. It displays in clingo's syntax.
///
/// It converts into the owned [`control::Symbol`](crate::control::Symbol).
///
/// ```
/// use loopsat::{Input, Options, Value};
///
/// let program = Input::new().text(r#"-age("Ada", 36)."#).ground()?;
/// let model = program.solve(&Options::new())?.next().expect("there is a model")?;
/// let Value::Function { name: "age", is_negated: true, arguments } = model.symbols()[0].value() else { panic!() };
/// assert_eq!((arguments[0].as_string(), arguments[1].as_integer()), (Some("Ada"), Some(36)));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Symbol<'p> {
    pub(crate) symbol: loopsat_program::Symbol,
    pub(crate) symbols: &'p Symbols,
}

/// The outermost level of a [`Symbol`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value<'p> {
    /// `#inf`
    Infimum,
    /// `42`
    Integer(i64),
    /// `"text"`, without its quotes and escapes.
    String(&'p str),
    /// `a`, `-p(1,2)` or `(1,2)`
    Function {
        /// Empty for a tuple.
        name: &'p str,
        /// Whether it has a classical negation.
        is_negated: bool,
        /// None for a constant.
        arguments: Vec<Symbol<'p>>,
    },
    /// A name in ground input that is not a term.
    Verbatim(&'p str),
    /// `#sup`
    Supremum,
}

impl<'p> Symbol<'p> {
    /// The outermost level of the term, for matching.
    pub fn value(self) -> Value<'p> {
        use loopsat_program::Value as Inner;
        match self.symbols.value(self.symbol) {
            Inner::Infimum => Value::Infimum,
            Inner::Integer(number) => Value::Integer(number),
            Inner::String(text) => Value::String(text),
            Inner::Function(signature, _) => Value::Function {
                name: self.symbols.name(signature),
                is_negated: self.symbols.is_negated(signature),
                arguments: self.arguments(),
            },
            Inner::Verbatim(text) => Value::Verbatim(text),
            Inner::Supremum => Value::Supremum,
        }
    }

    /// The name, if it is a function term.
    pub fn name(self) -> Option<&'p str> {
        self.symbols.as_function(self.symbol).map(|(signature, _)| self.symbols.name(signature))
    }

    /// The arguments of a function term; none for any other.
    pub fn arguments(self) -> Vec<Symbol<'p>> {
        self.symbols.arguments(self.symbol).iter().map(|&symbol| Symbol { symbol, ..self }).collect()
    }

    /// The integer, if it is one.
    pub fn as_integer(self) -> Option<i64> {
        self.symbols.as_integer(self.symbol)
    }

    /// The content, if it is a string.
    pub fn as_string(self) -> Option<&'p str> {
        if let Value::String(text) = self.value() { Some(text) } else { None }
    }

    /// Writes what it displays as. On a `String` this is faster than `write!`.
    pub fn write(self, out: &mut impl fmt::Write) -> fmt::Result {
        self.symbols.write(out, self.symbol)
    }
}

/// Symbols of different programs are equal if they display alike.
impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        match std::ptr::eq(self.symbols, other.symbols) {
            true => self.symbol == other.symbol,
            false => self.to_string() == other.to_string(),
        }
    }
}

impl Eq for Symbol<'_> {}

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.symbols.write(f, self.symbol)
    }
}

impl fmt::Debug for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Symbol<'_>> for crate::control::symbol::Symbol {
    fn from(borrowed: Symbol<'_>) -> Self {
        Self::from_interned(borrowed.symbol, borrowed.symbols)
    }
}
