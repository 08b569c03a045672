//! Rules as the grounder evaluates them: safe, and with nothing but atoms, comparisons and ranges in bodies.
//!
//! An aggregate is a stage of its own between two auxiliary predicates. A rule derives *magic* atoms, which say
//! for which values of the global variables it is wanted; the aggregate answers with *result* atoms, which stand
//! in its place in the original body. So dependencies and semi-naive evaluation need no case for aggregates.

use loopsat_program::{Origin, Signature, Symbol, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::{AggregateFunction, Name, Relation, Sign};

use crate::term::{Slot, Term};

/// A new predicate of the grounder's own. No program can spell its name.
pub fn auxiliary_predicate(arity: usize, symbols: &mut Symbols) -> Signature {
    symbols.signature(&format!("#{}", symbols.signatures().len()), arity, false)
}

/// Whether it is such a predicate.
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
    /// Not all of the relations hold, each between two neighbours among the terms.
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
    /// Gives no ground rule. The last atom, a note such as the magic for an aggregate, is a fact whether or not the
    /// body is. The others can be derived.
    Declare(Vec<AtomTerm>),
    /// Says that the aggregate with this number has a new element for this magic atom.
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
    /// Evaluation only derives its head atoms; the rule itself is emitted afterwards, whatever its body.
    pub is_kept_as_written: bool,
    /// Only in [`Mode::Explaining`](crate::Mode::Explaining), and only for a rule of the user's.
    pub source: Option<Box<SourceRule>>,
}

/// What it takes to speak of the instances of a rule.
#[derive(Clone, Debug)]
pub struct SourceRule {
    /// Among the rules of all steps.
    pub number: usize,
    /// By slot. A variable that lowering adds has none.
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
    /// In a grounding for a tableau: it stands for a choice, so it is kept whatever its bounds.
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
    /// The body can hold.
    pub magic: Signature,
    /// The body holds, and no disjunct does that is other than a positive atom.
    pub body: Signature,
    pub disjuncts: Vec<Disjunct>,
    pub span: Span,
}

/// `atom : condition` in a disjunction. Pools and intervals make the atom a conjunction.
#[derive(Debug)]
pub struct Disjunct {
    /// The condition holds. The local variables of the atom follow the global ones.
    pub condition: Signature,
    /// It has one more argument than `condition`: an atom of the conjunction.
    pub member: Signature,
}

/// One step of a program, lowered.
#[derive(Debug, Default)]
pub struct Rules {
    pub facts: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub aggregates: Vec<Aggregate>,
    pub disjunctions: Vec<Disjunction>,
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
