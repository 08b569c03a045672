//! Rules in the form that the grounder evaluates: they are safe, and their bodies have only atoms, comparisons, ranges
//! and calls.
//!
//! An aggregate sits between two auxiliary predicates. As in the magic-set transformation, a rule derives *magic*
//! atoms, which say for which values of the global variables the aggregate is needed. Evaluating the aggregate for a
//! magic atom derives *result* atoms, which take its place in the original body. Dependency analysis and semi-naive
//! evaluation can therefore treat an aggregate like any other atom.

use loopsat_program::{Origin, Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::{AggregateFunction, Name, Relation, Sign};

use crate::term::{Slot, Term};
use crate::theory::Occurrence;

/// A new auxiliary predicate. Its name starts with `#`, so no program can mention it.
pub fn auxiliary_predicate(arity: usize, symbols: &mut Symbols) -> Signature {
    symbols.signature(&format!("#{}", symbols.signatures().len()), arity, false)
}

/// Whether the predicate is auxiliary.
pub fn is_auxiliary(predicate: Signature, symbols: &Symbols) -> bool {
    symbols.name(predicate).starts_with('#')
}

/// The atom of `predicate` that has the arguments of `atom`.
pub fn renamed(atom: Symbol, predicate: Signature, symbols: &mut Symbols) -> Symbol {
    let arguments = symbols.arguments(atom).to_vec();
    symbols.function(predicate, &arguments)
}

pub fn origin(span: Span) -> Origin {
    Origin { start: span.start, end: span.end }
}

/// The place in the text that a ground rule came from.
pub fn span(origin: Origin) -> Span {
    Span { start: origin.start, end: origin.end }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AtomTerm {
    pub predicate: Signature,
    pub arguments: Box<[Term]>,
}

impl AtomTerm {
    pub fn as_term(&self) -> Term {
        Term::Function(self.predicate, self.arguments.clone())
    }

    pub fn is_ground(&self) -> bool {
        self.arguments.iter().all(|argument| matches!(argument, Term::Constant(_)))
    }
}

/// One conjunct of a body.
#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// The arguments of a positive atom are [matchable](Term::is_matchable), so it can be joined first.
    Atom(Sign, AtomTerm),
    Compare(Relation, [Term; 2]),
    /// A negated chain such as `not A < B < C`: one of the relations fails between two neighbouring terms.
    BrokenChain(Box<[Relation]>, Box<[Term]>),
    /// The variable is one of the integers from the first term to the second.
    Range(Slot, [Term; 2], Span),
    /// The variable is one of the results of an external function.
    Call(Slot, Call),
}

/// `@name(arguments)`
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub name: Name,
    pub arguments: Box<[Term]>,
    pub span: Span,
}

impl Goal {
    /// `#false`
    pub const FALSE: Goal =
        Goal::Compare(Relation::NotEqual, [Term::Constant(Symbol::INFIMUM), Term::Constant(Symbol::INFIMUM)]);

    pub fn terms(&self) -> &[Term] {
        match self {
            Goal::Atom(_, atom) => &atom.arguments,
            Goal::BrokenChain(_, terms) => terms,
            Goal::Compare(_, terms) | Goal::Range(_, terms, _) => terms,
            Goal::Call(_, call) => &call.arguments,
        }
    }

    /// The variable whose values a range or a call enumerates.
    pub fn enumerated(&self) -> Option<Slot> {
        if let Goal::Range(slot, ..) | Goal::Call(slot, _) = self { Some(*slot) } else { None }
    }

    pub fn positive_atom(&self) -> Option<&AtomTerm> {
        match self {
            Goal::Atom(Sign::Positive, atom) => Some(atom),
            _ => None,
        }
    }

    /// Whether the goal can be evaluated once the `bound` variables have values. Then it binds all of its own.
    pub fn is_ready(&self, bound: &[bool], symbols: &Symbols) -> bool {
        match self {
            Goal::Atom(Sign::Positive, _) => true,
            Goal::Compare(Relation::Equal, [left, right]) => {
                match (left.is_bound(bound), right.is_bound(bound)) {
                    (true, true) => true,
                    (true, false) => right.is_matchable(symbols),
                    (false, true) => left.is_matchable(symbols),
                    (false, false) => false,
                }
            }
            _ => self.terms().iter().all(|term| term.is_bound(bound)),
        }
    }

    pub fn bind(&self, bound: &mut [bool]) {
        self.terms().iter().for_each(|term| term.slots(&mut |slot| bound[slot] = true));
        if let Some(slot) = self.enumerated() {
            bound[slot] = true;
        }
    }
}

#[derive(Clone, Debug)]
pub enum Head {
    /// A constraint, a normal rule or a disjunction.
    Disjunction(Vec<AtomTerm>),
    Choice(Vec<AtomTerm>),
    /// The atoms become derivable, and no ground rule is emitted. The last atom is auxiliary, such as a magic atom. It
    /// becomes a fact even if the body is not known to hold.
    Declare(Vec<AtomTerm>),
    /// The aggregate with this number has a new element for this magic atom, and must be evaluated again.
    Revisit(usize, AtomTerm),
}

impl Head {
    pub fn derived(&self) -> &[AtomTerm] {
        match self {
            Head::Disjunction(atoms) | Head::Choice(atoms) | Head::Declare(atoms) => atoms,
            Head::Revisit(..) => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Head,
    pub body: Vec<Goal>,
    pub slots: usize,
    pub span: Span,
    /// Whether the rule is emitted after evaluation exactly as written, even if its body cannot hold. Evaluation then
    /// only derives its head atoms.
    pub is_kept_as_written: bool,
    /// This is set only in [`Mode::Explaining`](crate::Mode::Explaining), and only for a rule of the source.
    pub source: Option<Box<SourceRule>>,
}

/// What an explanation needs to describe the instances of a rule.
#[derive(Clone, Debug)]
pub struct SourceRule {
    /// The index of the rule among those of all calls.
    pub number: usize,
    /// The name of each variable. A variable that lowering has added has none.
    pub names: Vec<Option<Name>>,
}

#[derive(Clone, Debug)]
pub enum AggregateKind {
    /// The last arguments of the magic atom are the bounds, one for each relation.
    Test(AggregateFunction, Sign, Vec<Relation>),
    /// The result atom has one more argument than the magic atom: the value.
    Assignment(AggregateFunction),
    /// A conditional literal: wherever the condition of an element holds, one of its consequents does.
    Conjunction,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub tuple: Vec<Term>,
    pub condition: Vec<Goal>,
    /// Whether the first atom of the condition is the one that a set counts, or that a head may derive.
    pub has_atom: bool,
    pub consequents: Vec<Vec<Goal>>,
    pub slots: usize,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub kind: AggregateKind,
    pub magic: Signature,
    pub result: Signature,
    /// How many arguments of the magic atom are global variables. They are the first slots of each element.
    pub globals: usize,
    pub elements: Vec<Element>,
    pub span: Span,
    pub is_kept_as_written: bool,
    /// Whether this stands for a choice head in a grounding for a tableau. It is then kept whatever its bounds are.
    pub is_head: bool,
}

impl Aggregate {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> + Clone {
        self.elements
            .iter()
            .flat_map(|element| element.condition.iter().chain(element.consequents.iter().flatten()))
    }

    /// Whether the head of its rule needs a derivation of the positive atoms in it.
    pub fn is_positive(&self) -> bool {
        !matches!(self.kind, AggregateKind::Test(_, Sign::Negative | Sign::DoubleNegative, _))
    }
}

/// A disjunction with conditions. Ordinary rules derive its predicates, whose first arguments are its global variables.
#[derive(Debug)]
pub struct Disjunction {
    /// Its atoms say that the body can hold.
    pub magic: Signature,
    /// Its atoms hold if the body does and no disjunct other than a positive atom is satisfied.
    pub body: Signature,
    pub disjuncts: Vec<Disjunct>,
    pub span: Span,
}

/// `atom : condition` in a disjunction. Pools and intervals make the atom a conjunction.
#[derive(Debug)]
pub struct Disjunct {
    /// Its atoms hold if the condition does. The local variables of the atom follow the global ones.
    pub condition: Signature,
    /// It has one more argument than `condition`: an atom of the conjunction.
    pub member: Signature,
}

/// The lowered statements of one ground call.
#[derive(Debug, Default)]
pub struct Rules {
    pub facts: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub aggregates: Vec<Aggregate>,
    pub disjunctions: Vec<Disjunction>,
    pub theory_atoms: Vec<Occurrence>,
    pub directives: Directives,
}

/// The auxiliary predicates whose atoms are the instances of the directives of one call.
#[derive(Debug, Default)]
pub struct Directives {
    /// One predicate for each `#external`, in the order of the text. Its arguments are an atom and its value.
    pub externals: Vec<(Signature, Span)>,
    /// One predicate for each `#heuristic`. Its arguments are an atom, a bias, a modifier and a priority.
    pub heuristics: Vec<(Signature, Span)>,
    /// Its argument is a term to show.
    pub show: Option<Signature>,
    /// Its arguments are a weight, a priority and a tuple. The span is that of the first such statement.
    pub cost: Option<(Signature, Span)>,
    /// Its arguments are two nodes.
    pub edge: Option<Signature>,
    /// Its argument is an atom to project onto.
    pub project: Option<Signature>,
    /// Whether a grounding for a tableau has skipped a `#show` with a term.
    pub has_skipped_show: bool,
}
