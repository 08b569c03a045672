//! The syntax tree of clingo's input language.
//!
//! A term may be [`MAX_NESTING`](crate::MAX_NESTING) levels deep. A pass over terms must therefore iterate, for example with
//! [`Term::subterms`], or recurse through [`stack::deeper`](crate::stack::deeper).

mod term;
mod theory;
mod visit;

pub use term::{BinaryOp, Name, Term, TermKind, UnaryOp};
pub use theory::{
    AtomDefinition, AtomPosition, Brackets, GuardDefinition, OperatorDefinition, OperatorKind,
    TermDefinition, TheoryAtom, TheoryDefinition, TheoryElement, TheoryGuard, TheoryOperand, TheoryTerm,
    TheoryTermKind,
};

use crate::Span;

/// A comparison operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
}

impl Relation {
    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
        }
    }

    /// The same relation with its operands swapped.
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    /// Whether it holds of two values that compare as `order`.
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterEqual => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
        }
    }
}

/// A relation with its right operand: a link of a comparison chain, or the bound of an aggregate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard {
    /// The operator.
    pub relation: Relation,
    /// What stands to its right.
    pub term: Term,
}

/// The default negations before an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `a`
    Positive,
    /// `not a`
    Negative,
    /// `not not a`
    DoubleNegative,
}

impl Sign {
    /// The sign with one more `not`.
    pub fn negated(self) -> Self {
        if self == Self::Negative { Self::DoubleNegative } else { Self::Negative }
    }
}

/// An atom, a comparison or a truth value, with its sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    /// Its default negations.
    pub sign: Sign,
    /// What the negations apply to.
    pub kind: LiteralKind,
    /// Its position in the source.
    pub span: Span,
}

impl Literal {
    /// The atom, if the literal is one without `not`.
    pub fn positive_atom(&self) -> Option<&Term> {
        match (self.sign, &self.kind) {
            (Sign::Positive, LiteralKind::Atom(atom)) => Some(atom),
            _ => None,
        }
    }
}

/// What a literal says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LiteralKind {
    /// A named function term, perhaps under one classical negation, or a pool of them.
    Atom(Term),
    /// `X < Y <= Z`
    Comparison(Term, Vec<Guard>),
    /// `#true`, `#false`
    Boolean(bool),
}

/// `literal : condition`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditional {
    /// The literal before the colon.
    pub literal: Literal,
    /// The literals after the colon.
    pub condition: Vec<Literal>,
}

/// What an aggregate computes over its set of tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AggregateFunction {
    /// `#count`
    Count,
    /// `#sum`
    Sum,
    /// `#sum+`
    SumPlus,
    /// `#min`
    Min,
    /// `#max`
    Max,
}

/// `tuple : condition` in a body, `tuple : head : condition` in a head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// The tuple. Its first term is the weight.
    pub tuple: Vec<Term>,
    /// The literal that a head aggregate may derive.
    pub head: Option<Literal>,
    /// When the tuple is in the set.
    pub condition: Vec<Literal>,
}

/// What stands between the braces of an aggregate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Elements {
    /// `{ a : b; c }`, which counts literals.
    Set(Vec<Conditional>),
    /// `#sum { 1,a : b }`
    Tuples(AggregateFunction, Vec<Element>),
}

/// An aggregate or a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Aggregate {
    /// The elements.
    pub elements: Elements,
    /// At most two bounds, each read with the aggregate on the left: `1 {..}` has `>= 1`.
    pub guards: Vec<Guard>,
    /// Its position in the source.
    pub span: Span,
}

/// One conjunct of a body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BodyItem {
    /// `not p(X)`, `X < Y`
    Literal(Literal),
    /// `p(X) : q(X)`
    Conditional(Conditional),
    /// `not 1 { .. } 2`
    Aggregate(Sign, Aggregate),
    /// `not &sum { .. } > 1`
    Theory(Sign, Box<TheoryAtom>),
}

/// The head of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    /// A constraint has no disjunct and a normal rule has one.
    Disjunction(Vec<Conditional>),
    /// A choice or a head aggregate.
    Aggregate(Aggregate),
    /// A theory atom.
    Theory(Box<TheoryAtom>),
}

/// A predicate, as in `-p/2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The name.
    pub name: Name,
    /// The number of arguments.
    pub arity: u32,
    /// Whether it is classically negated.
    pub negated: bool,
}

/// A weak constraint, or one element of `#minimize` or `#maximize` (with its weight negated).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cost {
    /// The weight.
    pub weight: Term,
    /// The term after `@`.
    pub priority: Option<Term>,
    /// The terms that distinguish costs of equal weight and priority.
    pub tuple: Vec<Term>,
    /// The condition under which the weight counts.
    pub body: Vec<BodyItem>,
}

/// `#const name = value.`, or the same from the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// The constant.
    pub name: Name,
    /// Its value: no variables, intervals or pools.
    pub value: Term,
    /// Whether it replaces a default definition.
    pub overrides: bool,
}

/// `#script (language) code #end.`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    /// The name between the parentheses.
    pub language: Name,
    /// The text up to `#end`. As in clingo, it has lost the blanks at both ends, but no line break.
    pub code: Box<str>,
    /// The position of the code in the source.
    pub code_span: Span,
}

/// A statement with its position in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// Its form and its parts.
    pub kind: StatementKind,
    /// Its position in the source, including the full stop.
    pub span: Span,
}

/// The forms of a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    /// A fact, rule or constraint.
    Rule(Head, Vec<BodyItem>),
    /// `#minimize`, `#maximize` or a weak constraint.
    Minimize(Vec<Cost>),
    /// `#const`
    Const(Definition),
    /// `#show p/1.`, or `#show.` for no predicate.
    ShowSignature(Option<Signature>),
    /// `#show term : body.`
    ShowTerm(Term, Vec<BodyItem>),
    /// `#defined p/1.`
    Defined(Signature),
    /// `#external atom : body. [value]`
    External {
        /// The atom.
        atom: Term,
        /// The condition that gives its instances.
        body: Vec<BodyItem>,
        /// `true`, `false`, `free` or `release`.
        value: Option<Term>,
    },
    /// `#project p/1.`
    ProjectSignature(Signature),
    /// `#project atom : body.`
    ProjectAtom(Term, Vec<BodyItem>),
    /// `#edge (a,b; c,d) : body.`
    Edge(Vec<[Term; 2]>, Vec<BodyItem>),
    /// `#heuristic atom : body. [bias@priority, modifier]`
    Heuristic {
        /// The atom.
        atom: Term,
        /// When the hint applies.
        body: Vec<BodyItem>,
        /// The value of the hint.
        bias: Box<Term>,
        /// The term after `@`.
        priority: Option<Box<Term>>,
        /// The kind of hint.
        modifier: Box<Term>,
    },
    /// `#program name(parameters).`
    Program(Name, Vec<Name>),
    /// `#include "file".`
    IncludeFile(Box<str>),
    /// `#include <name>.`
    IncludeLibrary(Name),
    /// `#theory name { .. }.`
    Theory(TheoryDefinition),
    /// `#script (python) .. #end.`
    Script(Script),
}
