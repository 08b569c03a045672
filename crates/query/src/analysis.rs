//! Properties of each predicate that follow from the call graph, and the consistency checks for odd loops.

use loopsat_program::{Components, Rows, Signature, Symbols};
use loopsat_syntax::ast::{BinaryOp, Relation};

use crate::Semantics;
use crate::arithmetic::{INFINITY, Operation};
use crate::primitive::Primitive;
use crate::program::{Clause, Literal, Program};
use crate::store::{Cell, Term};

#[derive(Clone, Copy, Default)]
pub struct Properties {
    pub component: u32,
    /// Whether it has only facts, perhaps with variables.
    pub is_facts: bool,
    /// Whether it has only facts, which may also have intervals.
    pub is_data: bool,
    pub is_recursive: bool,
    /// A bit for each argument that every recursive call makes smaller. If any bit is set, no ground instance of a rule
    /// is on a cycle.
    pub descending: u64,
    /// Whether each of its atoms has the same truth value in all models.
    pub has_fixed_values: bool,
    /// Whether no recursion that it reaches makes new terms, so that it has finitely many calls and answers.
    pub is_finite: bool,
    /// Whether it is finite, and its rules and all rules that they call are safe. It then has finitely many instances,
    /// all ground.
    pub is_bounded: bool,
    /// Whether the only new terms that it can make are numbers.
    pub is_numeric: bool,
    /// Whether it is a copy of `call/N`, which must wait for its first argument.
    pub is_call: bool,
}

impl Properties {
    /// Whether it is a recursion over numbers, such as the Fibonacci numbers, whose candidates are exactly its true
    /// instances.
    pub fn is_numeric_recursion(self) -> bool {
        self.is_numeric && self.is_recursive && self.has_fixed_values && !self.is_finite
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
    let is_infinite = |bound| match bound {
        Term::Ground(bound) => symbols.as_integer(bound) == Some(INFINITY),
        Term::Cell(_) => true,
    };
    clause.body.iter().any(|literal| match literal.0 {
        Literal::Range { bounds, .. } => bounds.into_iter().any(is_infinite),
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

/// The properties of each predicate, indexed by its signature.
pub fn properties(program: &Program, semantics: Semantics) -> Vec<Properties> {
    let (symbols, count) = (&program.symbols, program.symbols.signatures().len());
    let components = Components::new(count, edges(program).map(|(from, to, _)| (from, to)));
    let rules = program
        .clauses
        .iter()
        .zip(0u32..)
        .filter_map(|(clause, number)| clause.head.map(|head| (components.of(head.1.index()), number)));
    let rules = Rows::group(components.members().len(), rules);
    let mut properties = vec![Properties::default(); count];
    // For each component, whether it can build new terms from its inputs.
    let mut builds_new_terms = vec![false; rules.len()];
    for (component, members) in components.members().iter().enumerate() {
        let is_recursive = components.is_cyclic(component);
        let (mut is_stratified, mut own) = (
            true,
            Properties {
                component: component as u32,
                is_facts: true,
                is_data: true,
                is_recursive,
                descending: if is_recursive { u64::MAX } else { 0 },
                has_fixed_values: true,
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
            builds_new_terms[component] |= !own.is_numeric || calculates(clause, symbols);
            for (atom, predicate, is_positive) in clause.calls() {
                let other = properties[predicate.index()];
                if components.of(predicate.index()) == component {
                    is_stratified &= is_positive;
                    own.descending &=
                        if own.descending == 0 { 0 } else { descending(clause, head, atom, symbols) };
                } else {
                    own.has_fixed_values &= other.has_fixed_values;
                    own.is_finite &= other.is_finite;
                    own.is_bounded &= other.is_bounded;
                    own.is_numeric &= other.is_numeric || other.is_bounded;
                    builds_new_terms[component] |= builds_new_terms[other.component as usize];
                }
            }
        }
        own.has_fixed_values &=
            !is_recursive || own.descending != 0 || is_stratified && semantics.is_founded();
        own.is_finite &= !is_recursive || !builds_new_terms[component];
        own.is_bounded &= own.is_finite && (!is_recursive || semantics.is_founded());
        // A bounded component builds only finitely many terms, and they do not depend on its inputs.
        builds_new_terms[component] &= !own.is_bounded;
        members.iter().for_each(|&member| properties[member as usize] = own);
    }
    for (copy, &original) in &program.originals {
        properties[copy.index()].is_call = symbols.name(original) == "call";
    }
    properties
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
/// A partial model that satisfies these constraints and those of the program extends to a model, because the rest of
/// the program has no odd loop. To find odd loops, each predicate gets two nodes, one for each parity, and a negation
/// leads from one parity to the other.
///
/// One check on each loop is enough. So none is needed for the clauses of built-in predicates, nor for a rule such as
/// `fails(G) :- not call(G).` These lead only to smaller goals, and cannot close a loop among themselves.
pub fn odd_loop_checks(program: &Program, properties: &[Properties]) -> Vec<Clause> {
    let doubled = edges(program).flat_map(|(from, to, is_positive)| {
        [0, 1].map(|side| (2 * from + side, 2 * to + (side ^ u32::from(!is_positive))))
    });
    let sides = Components::new(2 * properties.len(), doubled);
    let check = |clause: &Clause| {
        let (atom, predicate) = clause.head?;
        let (number, own) = (predicate.index(), properties[predicate.index()]);
        let is_odd = sides.of(2 * number) == sides.of(2 * number + 1) && own.descending == 0;
        let may_close_loop = |(call, predicate, _): (Term, Signature, bool)| {
            let other = properties[predicate.index()];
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
