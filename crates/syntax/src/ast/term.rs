//! Terms, and the traversals that must not overflow the stack on deep ones.

use std::fmt::{self, Debug, Formatter};

use crate::Span;
use crate::stack::deeper;

/// The name of a predicate, function, constant or variable.
pub type Name = Box<str>;

/// A term with its position in the source.
///
/// Cloning, comparing, printing and dropping a term are safe at any depth.
pub struct Term {
    /// Its form and its parts.
    pub kind: TermKind,
    /// Its position in the source.
    pub span: Span,
}

/// The forms of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermKind {
    /// `42`
    Integer(i64),
    /// `"text"`, with its escapes resolved.
    String(Box<str>),
    /// `#inf`
    Infimum,
    /// `#sup`
    Supremum,
    /// `X`
    Variable(Name),
    /// `_`
    Anonymous,
    /// `f(X,a)`. A constant has no arguments and a tuple has the empty name.
    Function(Name, Box<[Term]>),
    /// `@f(X,a)` or `@f`, a call of an external function.
    Call(Name, Box<[Term]>),
    /// `-X`, `~X`, `|X|`
    Unary(UnaryOp, Box<Term>),
    /// `X+Y` and the like.
    Binary(BinaryOp, Box<[Term; 2]>),
    /// `1..n`
    Interval(Box<[Term; 2]>),
    /// `(a;b)`. `f(1;2,3)` is the pool of `f(1)` and `f(2,3)`.
    Pool(Box<[Term]>),
}

impl TermKind {
    fn children(&self) -> &[Term] {
        match self {
            Self::Function(_, terms) | Self::Call(_, terms) | Self::Pool(terms) => terms,
            Self::Unary(_, term) => std::slice::from_ref(term),
            Self::Binary(_, terms) | Self::Interval(terms) => &terms[..],
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Term] {
        match self {
            Self::Function(_, terms) | Self::Call(_, terms) | Self::Pool(terms) => terms,
            Self::Unary(_, term) => std::slice::from_mut(term),
            Self::Binary(_, terms) | Self::Interval(terms) => &mut terms[..],
            _ => &mut [],
        }
    }
}

impl Term {
    /// The direct subterms.
    pub fn children(&self) -> &[Term] {
        self.kind.children()
    }

    /// The direct subterms, to change them.
    pub fn children_mut(&mut self) -> &mut [Term] {
        self.kind.children_mut()
    }

    /// This term and all terms inside it, in pre-order from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut siblings = std::slice::from_ref(self).iter();
        let mut suspended = Vec::new();
        std::iter::from_fn(move || {
            if siblings.len() == 0 {
                siblings = suspended.pop()?;
            }
            let term = siblings.next()?;
            if !term.children().is_empty() {
                let rest = std::mem::replace(&mut siblings, term.children().iter());
                if rest.len() > 0 {
                    suspended.push(rest);
                }
            }
            Some(term)
        })
    }

    /// Whether this term or one inside it passes `test`.
    pub fn any(&self, test: &impl Fn(&TermKind) -> bool) -> bool {
        self.subterms().any(|term| test(&term.kind))
    }

    /// Moves the form out of the term, which a pattern cannot do because `Term` implements `Drop`.
    pub fn into_kind(mut self) -> TermKind {
        self.take_kind()
    }

    /// Moves the form out of the term and leaves `_` in its place.
    pub fn take_kind(&mut self) -> TermKind {
        std::mem::replace(&mut self.kind, TermKind::Anonymous)
    }
}

impl Clone for Term {
    fn clone(&self) -> Self {
        let kind = if self.children().is_empty() { self.kind.clone() } else { deeper(|| self.kind.clone()) };
        Self { kind, span: self.span }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && deeper(|| self.kind == other.kind)
    }
}

impl Eq for Term {}

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        deeper(|| f.debug_struct("Term").field("kind", &self.kind).field("span", &self.span).finish())
    }
}

impl Drop for Term {
    #[inline]
    fn drop(&mut self) {
        if self.children().iter().any(|child| !child.children().is_empty()) {
            drop_descendants(self.children_mut());
        }
    }
}

/// Drops in a loop whatever lies more than one level below `children`, so that dropping the rest recurses only twice.
fn drop_descendants(children: &mut [Term]) {
    fn detach(terms: &mut [Term], pending: &mut Vec<TermKind>) {
        pending.extend(terms.iter_mut().filter(|term| !term.children().is_empty()).map(Term::take_kind));
    }
    let mut pending = Vec::new();
    children.iter_mut().for_each(|child| detach(child.children_mut(), &mut pending));
    while let Some(mut kind) = pending.pop() {
        detach(kind.children_mut(), &mut pending);
    }
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `-`, on integers and on function terms.
    Minus,
    /// `~`
    BitNot,
    /// `|X|`
    Absolute,
}

/// An operator with two integer operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, rounding towards zero.
    Divide,
    /// `\`, with the sign of the dividend.
    Remainder,
    /// `**`
    Power,
    /// `&`
    BitAnd,
    /// `?`
    BitOr,
    /// `^`
    BitXor,
}
