//! Theory atoms, and the `#theory` definitions that say how to read them.
//!
//! The operators of a theory term have no precedence until a definition gives them one, so the parser keeps them as a flat
//! sequence ([`TheoryTermKind::Unparsed`]).

use std::fmt::{self, Debug, Formatter};

use super::{Literal, Name, Term};
use crate::Span;
use crate::stack::deeper;

/// `&name { elements } <= guard`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TheoryAtom {
    /// An ordinary function term, or a pool of them.
    pub name: Term,
    /// What stands between the braces. `&a` is the same as `&a { }`.
    pub elements: Vec<TheoryElement>,
    /// What follows the braces.
    pub guard: Option<TheoryGuard>,
    /// Its position in the source, from the `&` on.
    pub span: Span,
}

/// `terms : condition`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TheoryElement {
    /// The tuple, which may be empty.
    pub terms: Vec<TheoryTerm>,
    /// The literals after the colon.
    pub condition: Vec<Literal>,
    /// Its position in the source.
    pub span: Span,
}

/// The operator and the term after the braces of a theory atom.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TheoryGuard {
    /// The operator.
    pub operator: Name,
    /// What stands to its right.
    pub term: TheoryTerm,
    /// The position of both.
    pub span: Span,
}

/// A theory term with its position in the source.
///
/// Cloning, comparing, printing and dropping it are safe at any depth.
pub struct TheoryTerm {
    /// Its form and its parts.
    pub kind: TheoryTermKind,
    /// Its position in the source. That of an unparsed term includes the parentheses around it, if it has any.
    pub span: Span,
}

/// The forms of a theory term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TheoryTermKind {
    /// A variable or a symbol. In program text, the symbol is a name, a number without a sign, a string, `#inf` or `#sup`.
    Term(Term),
    /// `f(a,b)` or `f()`. In a tree that a caller has built, the name may be an operator.
    Function(Name, Vec<TheoryTerm>),
    /// `(a,b)`, `[a,b]` or `{a,b}`
    Sequence(Brackets, Vec<TheoryTerm>),
    /// `- a + - b`. Each operand but the first has at least one operator.
    Unparsed(Vec<TheoryOperand>),
}

/// The brackets around a sequence of theory terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    /// `( )`
    Tuple,
    /// `[ ]`
    List,
    /// `{ }`
    Set,
}

/// A part of an unparsed term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TheoryOperand {
    /// The operators before the term. If an operand precedes them, the first is binary. All others are unary.
    pub operators: Vec<Name>,
    /// The term.
    pub term: TheoryTerm,
}

/// `#theory name { definitions }.`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TheoryDefinition {
    /// The name of the theory.
    pub name: Name,
    /// Its kinds of terms.
    pub terms: Vec<TermDefinition>,
    /// Its atoms.
    pub atoms: Vec<AtomDefinition>,
}

/// `name { operators }`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermDefinition {
    /// The name by which atom definitions refer to it.
    pub name: Name,
    /// The operators that such a term may have.
    pub operators: Vec<OperatorDefinition>,
    /// Its position in the source.
    pub span: Span,
}

/// `+ : 1, binary, left`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OperatorDefinition {
    /// The operator.
    pub name: Name,
    /// An operator with a higher priority binds more tightly.
    pub priority: u32,
    /// Its arity and associativity.
    pub kind: OperatorKind,
    /// Its position in the source.
    pub span: Span,
}

/// The arity and associativity of a theory operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    /// `unary`
    Unary,
    /// `binary, left`
    BinaryLeft,
    /// `binary, right`
    BinaryRight,
}

/// `&name/arity : term, {operators}, term, position`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AtomDefinition {
    /// The name after `&`.
    pub name: Name,
    /// The number of arguments of the name.
    pub arity: u32,
    /// The name of the term definition for the elements.
    pub term: Name,
    /// The guard that such an atom may have.
    pub guard: Option<GuardDefinition>,
    /// Where such an atom may stand.
    pub position: AtomPosition,
    /// Its position in the source.
    pub span: Span,
}

/// `{operators}, term`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GuardDefinition {
    /// The operators that may follow the braces.
    pub operators: Vec<Name>,
    /// The name of the term definition for what follows the operator.
    pub term: Name,
}

/// Where a theory atom may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomPosition {
    /// `head`
    Head,
    /// `body`
    Body,
    /// `any`
    Any,
    /// `directive`: as the head of a rule without a body.
    Directive,
}

impl TheoryTerm {
    /// The direct subterms.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &TheoryTerm> {
        let (terms, operands): (&[_], &[_]) = match &self.kind {
            TheoryTermKind::Term(_) => (&[], &[]),
            TheoryTermKind::Function(_, terms) | TheoryTermKind::Sequence(_, terms) => (terms, &[]),
            TheoryTermKind::Unparsed(operands) => (&[], operands),
        };
        terms.iter().chain(operands.iter().map(|operand| &operand.term))
    }

    /// The variables and symbols in this term, from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let term = pending.pop()?;
                if let TheoryTermKind::Term(leaf) = &term.kind {
                    return Some(leaf);
                }
                pending.extend(term.children().rev());
            }
        })
    }

    /// Moves the form out of the term, which a pattern cannot do because `TheoryTerm` implements `Drop`.
    pub fn take_kind(&mut self) -> TheoryTermKind {
        std::mem::replace(&mut self.kind, TheoryTermKind::Unparsed(Vec::new()))
    }
}

impl Clone for TheoryTerm {
    fn clone(&self) -> Self {
        Self { kind: deeper(|| self.kind.clone()), span: self.span }
    }
}

impl PartialEq for TheoryTerm {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && deeper(|| self.kind == other.kind)
    }
}

impl Eq for TheoryTerm {}

impl Debug for TheoryTerm {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        deeper(|| f.debug_struct("TheoryTerm").field("kind", &self.kind).field("span", &self.span).finish())
    }
}

impl Drop for TheoryTerm {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        let mut detach = |term: &mut TheoryTerm| {
            match &mut term.kind {
                TheoryTermKind::Term(_) => {}
                TheoryTermKind::Function(_, terms) | TheoryTermKind::Sequence(_, terms) => {
                    pending.append(terms)
                }
                TheoryTermKind::Unparsed(operands) => pending.extend(operands.drain(..).map(|of| of.term)),
            }
            pending.pop()
        };
        let mut next = detach(self);
        while let Some(mut term) = next {
            next = detach(&mut term);
        }
    }
}
