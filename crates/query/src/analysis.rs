//! What the call graph tells about each predicate, and the consistency check.

use loopsat_program::{Components, Rows, Signature, Symbols};
use loopsat_syntax::ast::{BinaryOp, Relation};

use crate::Semantics;
use crate::arithmetic::{INFINITY, Operation};
use crate::primitive::Primitive;
use crate::program::{Clause, Literal, Program};
use crate::store::{Cell, Term};

#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub component: u32,
    /// Whether it has only facts, perhaps with variables.
    pub is_facts: bool,
    /// The same, perhaps with intervals.
    pub is_data: bool,
    pub is_recursive: bool,
    /// A bit for each argument that every recursive call makes smaller. With one, no instance of a rule is on a cycle.
    pub descending: u64,
    /// Whether each of its atoms is true in all models, or false in all.
    pub is_settled: bool,
    /// Whether no recursion that it reaches makes new terms, so that it has finitely many calls and answers.
    pub is_finite: bool,
    /// Whether it is finite and its rules are safe, down to the facts. It then has finitely many instances, all ground.
    pub is_bounded: bool,
    /// Whether the only new terms that it can make are numbers.
    pub is_numeric: bool,
    /// Whether it is a copy of `call/N`, which must wait for its first argument.
    pub is_call: bool,
}

impl Traits {
    /// Whether it is a recursion that calculates, such as that of the Fibonacci numbers, and whose tables are exact.
    pub fn is_numeric_recursion(self) -> bool {
        self.is_numeric && self.is_recursive && self.is_settled && !self.is_finite
    }
}

fn edges(program: &Program) -> impl Iterator<Item = (u32, u32, bool)> + Clone {
    let rules = program.clauses.iter().filter_map(|clause| Some((clause.head?.1.index() as u32, clause)));
    rules.flat_map(|(from, clause)| clause.calls().map(move |(_, to, sign)| (from, to.index() as u32, sign)))
}

/// Whether the body makes `inner` a number that is at least 1 below `outer`, and has a lower bound for one of them.
fn counts_down(clause: &Clause, outer: Term, inner: Term, symbols: &Symbols) -> bool {
    let literals = || clause.body.iter().map(|literal| literal.0);
    let is_inner = |term| {
        term == inner || literals().any(|of| matches!(of, Literal::Unify(pair) if pair == [inner, term]))
    };
    let integer = |term| if let Term::Ground(symbol) = term { symbols.as_integer(symbol) } else { None };
    let subtracts = |literal| match literal {
        Literal::Compute { operation: Operation::Binary(BinaryOp::Subtract), operands, result, .. } => {
            operands[0] == outer && integer(operands[1]) > Some(0) && is_inner(result)
        }
        _ => false,
    };
    let bounds = |literal| match literal {
        Literal::Compare([term, bound], Relation::Greater | Relation::GreaterEqual)
        | Literal::Compare([bound, term], Relation::Less | Relation::LessEqual) => {
            (term == outer || term == inner) && integer(bound).is_some()
        }
        _ => false,
    };
    literals().any(subtracts) && literals().any(bounds)
}

/// A bit for each argument that is smaller in `call` than in `head`.
fn descending(clause: &Clause, head: Term, call: Term, symbols: &Symbols) -> u64 {
    let pairs = clause.arguments(head, symbols).zip(clause.arguments(call, symbols)).take(64);
    pairs.enumerate().fold(0, |bits, (index, (outer, inner))| {
        let is_smaller = clause.subterms(outer, symbols)[1..].contains(&inner)
            || counts_down(clause, outer, inner, symbols);
        bits | u64::from(is_smaller) << index
    })
}

/// Whether the clause may build a compound term. One with `var/1` or the like counts too, because it must not be tabled.
fn builds_terms(clause: &Clause, symbols: &Symbols) -> bool {
    let is_compound = |term| clause.arguments(term, symbols).next().is_some();
    let has_compound = |atom| clause.arguments(atom, symbols).any(is_compound);
    clause.head.is_some_and(|head| has_compound(head.0))
        || clause.body.iter().any(|literal| match literal.0 {
            Literal::Atom { atom, .. } => has_compound(atom),
            Literal::Unify(terms) => terms.into_iter().any(is_compound),
            Literal::Primitive(primitive @ (Primitive::Test(..) | Primitive::Order(_)), _) => {
                primitive.is_metalogical()
            }
            Literal::Primitive(..) | Literal::Findall { .. } => true,
            Literal::Compute { .. } | Literal::Range { .. } | Literal::Differ(_) | Literal::Compare(..) => {
                false
            }
        })
}

/// Whether the clause may calculate a number that is not in the program.
fn calculates(clause: &Clause, symbols: &Symbols) -> bool {
    let is_endless = |bound| match bound {
        Term::Ground(bound) => symbols.as_integer(bound) == Some(INFINITY),
        Term::Cell(_) => true,
    };
    clause.body.iter().any(|literal| match literal.0 {
        Literal::Range { bounds, .. } => bounds.into_iter().any(is_endless),
        literal => matches!(literal, Literal::Compute { .. }),
    })
}

/// Whether the body binds every variable of the clause, if each of its positive atoms has only ground instances.
fn is_safe(clause: &Clause, symbols: &Symbols) -> bool {
    let mut is_bound = Vec::from_iter(clause.cells.iter().map(|cell| !matches!(cell, Cell::Free(_))));
    let cells = |terms: &[Term]| {
        let subterms = terms.iter().flat_map(|&term| clause.subterms(term, symbols));
        Vec::from_iter(
            subterms.filter_map(|of| if let Term::Cell(cell) = of { Some(cell as usize) } else { None }),
        )
    };
    // Each way in which a literal can be proved: the cells that it needs, and those that it binds.
    let ways = |literal| match literal {
        Literal::Atom { atom, is_positive: true, .. } => vec![[Vec::new(), cells(&[atom])]],
        Literal::Atom { atom, .. } => vec![[cells(&[atom]), Vec::new()]],
        Literal::Unify([left, right]) => {
            vec![[cells(&[left]), cells(&[right])], [cells(&[right]), cells(&[left])]]
        }
        Literal::Differ(pair) | Literal::Compare(pair, _) => vec![[cells(&pair), Vec::new()]],
        // `between/3` may count for ever.
        Literal::Range { bounds: [_, Term::Ground(last)], .. }
            if symbols.as_integer(last) == Some(INFINITY) =>
        {
            Vec::new()
        }
        Literal::Compute { operation: Operation::UpperBound, .. } | Literal::Findall { .. } => Vec::new(),
        Literal::Primitive(primitive, _) if primitive.is_metalogical() => Vec::new(),
        Literal::Primitive(_, pair) => vec![[cells(&pair), Vec::new()]],
        Literal::Compute { operands: pair, result: term, .. }
        | Literal::Range { bounds: pair, member: term } => {
            vec![[cells(&pair), cells(&[term])]]
        }
    };
    let mut waiting = Vec::from_iter(clause.body.iter().map(|literal| ways(literal.0)));
    loop {
        let count = waiting.len();
        waiting.retain(|ways| {
            let way = ways.iter().find(|[needs, _]| needs.iter().all(|&cell| is_bound[cell]));
            way.map(|[_, binds]| binds.iter().for_each(|&cell| is_bound[cell] = true)).is_none()
        });
        if waiting.len() == count {
            return count == 0
                && clause.head.iter().flat_map(|head| cells(&[head.0])).all(|cell| is_bound[cell]);
        }
    }
}

/// The traits of each predicate, by its number.
pub fn traits(program: &Program, semantics: Semantics) -> Vec<Traits> {
    let (symbols, count) = (&program.symbols, program.symbols.signatures().len());
    let components = Components::new(count, edges(program).map(|(from, to, _)| (from, to)));
    let rules = program
        .clauses
        .iter()
        .zip(0u32..)
        .filter_map(|(clause, number)| clause.head.map(|head| (components.of(head.1.index()), number)));
    let rules = Rows::group(components.members().len(), rules);
    let mut traits = vec![Traits::default(); count];
    // Whether a component can make new terms of those that it is given.
    let mut inventive = vec![false; rules.len()];
    for (component, members) in components.members().iter().enumerate() {
        let is_recursive = components.is_cyclic(component);
        let (mut is_stratified, mut own) = (
            true,
            Traits {
                component: component as u32,
                is_facts: true,
                is_data: true,
                is_recursive,
                descending: if is_recursive { u64::MAX } else { 0 },
                is_settled: true,
                is_finite: true,
                is_bounded: true,
                is_numeric: true,
                is_call: false,
            },
        );
        for clause in rules[component].iter().map(|&number| &program.clauses[number as usize]) {
            let Some((head, _)) = clause.head else { continue };
            own.is_facts &= clause.body.is_empty();
            own.is_data &= clause.body.iter().all(|literal| matches!(literal.0, Literal::Range { .. }));
            own.is_bounded = own.is_bounded && (clause.variables.is_empty() || is_safe(clause, symbols));
            own.is_numeric &= !builds_terms(clause, symbols);
            inventive[component] |= !own.is_numeric || calculates(clause, symbols);
            for (atom, predicate, is_positive) in clause.calls() {
                let other = traits[predicate.index()];
                if components.of(predicate.index()) == component {
                    is_stratified &= is_positive;
                    own.descending &=
                        if own.descending == 0 { 0 } else { descending(clause, head, atom, symbols) };
                } else {
                    own.is_settled &= other.is_settled;
                    own.is_finite &= other.is_finite;
                    own.is_bounded &= other.is_bounded;
                    own.is_numeric &= other.is_numeric || other.is_bounded;
                    inventive[component] |= inventive[other.component as usize];
                }
            }
        }
        own.is_settled &= !is_recursive || own.descending != 0 || is_stratified && semantics.is_founded();
        own.is_finite &= !is_recursive || !inventive[component];
        own.is_bounded &= own.is_finite && (!is_recursive || semantics.is_founded());
        // Whatever terms it builds, there are finitely many, and they do not depend on what it is called with.
        inventive[component] &= !own.is_bounded;
        members.iter().for_each(|&member| traits[member as usize] = own);
    }
    for (copy, &original) in &program.originals {
        traits[copy.index()].is_call = symbols.name(original) == "call";
    }
    traits
}

/// Whether `atom` calls a goal that is made of distinct variables of the head, and so is smaller than the head.
fn calls_a_part(clause: &Clause, head: Term, atom: Term, symbols: &Symbols) -> bool {
    let mut parts = clause.subterms(head, symbols);
    clause.arguments(atom, symbols).all(|argument| {
        let count = parts.len();
        parts.retain(|&part| part != argument);
        clause.is_variable(argument) && parts.len() < count
    }) && matches!(atom, Term::Cell(_))
}

/// A constraint `:- body, not head.` for each rule that may be on a loop through an odd number of negations.
///
/// A partial model that satisfies these, and the program's own constraints, extends to a model: what is left of the program
/// has no odd loop. Each predicate has two nodes, and a negation crosses from one side to the other.
///
/// One check on each loop is enough. So none is needed for the clauses of built-in predicates, nor for a rule such as
/// `fails(G) :- not call(G).` These lead only to smaller goals, and cannot close a loop among themselves.
pub fn odd_loop_checks(program: &Program, traits: &[Traits]) -> Vec<Clause> {
    let doubled = edges(program).flat_map(|(from, to, is_positive)| {
        [0, 1].map(|side| (2 * from + side, 2 * to + (side ^ u32::from(!is_positive))))
    });
    let sides = Components::new(2 * traits.len(), doubled);
    let check = |clause: &Clause| {
        let (atom, predicate) = clause.head?;
        let (number, own) = (predicate.index(), traits[predicate.index()]);
        let is_odd = sides.of(2 * number) == sides.of(2 * number + 1) && own.descending == 0;
        let may_close_loop = |(call, predicate, _): (Term, Signature, bool)| {
            let other = traits[predicate.index()];
            other.component == own.component
                && !(other.is_call && calls_a_part(clause, atom, call, &program.symbols))
        };
        (is_odd && !clause.is_built_in && clause.calls().any(may_close_loop)).then(|| {
            let mut check = Clause { head: None, ..clause.clone() };
            check.body.push((Literal::Atom { atom, predicate, is_positive: false }, clause.span));
            check
        })
    };
    program.clauses.iter().filter_map(check).collect()
}
