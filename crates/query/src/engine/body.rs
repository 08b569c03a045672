//! Proving the body of a rule, and the built-in literals.

use loopsat_ground::terms::Fault;
use loopsat_program::Symbol;
use loopsat_syntax::ast::Relation;
use loopsat_syntax::{Diagnostic, Span};

use super::findall::Site;
use super::goals::Origin;
use super::hypotheses::{Goal, Reason};
use super::lists::Item;
use super::select::Rank;
use super::{Halt, Instance, Owner, Progress, Search, Task};
use crate::arithmetic::{self, compare};
use crate::program::Literal;
use crate::store::{Cell, FREE, Term};

/// The result of evaluating a built-in literal.
pub enum Outcome {
    Holds,
    Fails,
    /// It holds if these are equal.
    Equation([Term; 2]),
    /// It holds if the term is an integer from the first to the last.
    Range(Term, [i64; 2]),
    /// It holds if the first term is a list, and the second is its length plus this number.
    Lengths([Term; 2], i64),
}

impl Outcome {
    pub fn of(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

impl Search {
    pub(super) fn prove(&mut self, instance: Instance) -> Progress {
        let Some((Item { literal: number, is_enumerated }, rank)) = self.select(instance, false) else {
            return Ok(self.derive(self.head(instance), instance.owner));
        };
        let ((literal, span), rest) =
            (self.literal(instance, number), self.lists.without(instance.rest, number));
        let (rest, table) = (
            Instance { rest, ..instance },
            if let Owner::Table(table) = instance.owner { Some(table) } else { None },
        );
        if !rest.rest.is_empty() || table.is_some() {
            self.push(Task::Prove(rest));
        }
        match (literal, table) {
            _ if rank == Rank::OrderDependent => Err(self.blocked(instance, number, table.is_some())),
            // A table may over-approximate, so it skips the literals that it cannot test.
            (_, Some(_)) if rank >= Rank::Constructive => Ok(true),
            _ if rank == Rank::Blocked => Err(self.blocked(instance, number, false)),
            (Literal::Atom { atom, predicate, is_positive }, _) => {
                let goal = Goal { atom, predicate, is_positive, parent: instance.node() };
                match table {
                    Some(table) => Ok(self.call_in_table(goal, rest, table)),
                    None if is_enumerated => self.call(goal, Origin::Candidate),
                    None if rest.rest.is_empty() => self.call(goal, Origin::Other),
                    None => self.call(goal, Origin::Body(instance, number)),
                }
            }
            (Literal::Findall { .. }, _) => self.findall(Site { rest, literal: number, is_refuted: false }),
            (Literal::Differ(pair), _) => {
                self.note(instance, pair, Relation::NotEqual);
                Ok(self.store.disunify(pair[0], pair[1]))
            }
            _ => Ok(match self.evaluate(instance, literal, FREE, span)? {
                Outcome::Holds => true,
                Outcome::Fails => false,
                Outcome::Equation([left, right]) => self.store.unify(left, right),
                Outcome::Range(member, range) => self.count(member, range),
                Outcome::Lengths(terms, known) => self.close_list(terms, known),
            }),
        }
    }

    /// Unifies `member` with each integer of a range that is not empty.
    pub(super) fn count(&mut self, member: Term, [first, last]: [i64; 2]) -> bool {
        if first < last {
            self.choose(Task::Count { member, range: [first + 1, last] });
        }
        let value = self.store.symbols.integer(first);
        self.store.unify(member, Term::Ground(value))
    }

    /// Evaluates a built-in literal. An undefined operation fails, just as the grounder would drop the instance. New
    /// variables are of the kind `fresh`.
    pub(super) fn evaluate(
        &mut self,
        instance: Instance,
        literal: Literal,
        fresh: Cell,
        span: Span,
    ) -> Result<Outcome, Halt> {
        let outcome = match literal {
            Literal::Atom { .. } | Literal::Differ(_) | Literal::Findall { .. } => {
                unreachable!("these are proved and refuted in their own ways")
            }
            Literal::Unify(pair) => Ok(Outcome::Equation(pair)),
            Literal::Primitive(primitive, terms) => {
                self.evaluate_primitive(instance, (primitive, terms), fresh, span)
            }
            Literal::Compare(pair, relation) => {
                // Terms that have no value, such as `max(a,b)`, are compared as they are.
                let known = self.known(pair);
                let values = match self.evaluated(known, span) {
                    Err(Fault::Undefined(_)) => Ok(known),
                    values => values,
                };
                values.map(|values| self.compare(instance, pair, values, relation))
            }
            Literal::Compute { operation, operands, result, is_invertible } => match self.symbols(operands) {
                [Some(left), Some(right)] => {
                    if is_invertible { Ok([left, right]) } else { self.evaluated([left, right], span) }
                        .and_then(|operands| operation.value(operands, span, &mut self.store.symbols))
                        .map(|value| Outcome::Equation([result, Term::Ground(value)]))
                }
                known => {
                    let ([result, _], unknown) =
                        (self.known([result; 2]), operands[usize::from(known[0].is_some())]);
                    let value = operation.solve(known, result, &mut self.store.symbols);
                    Ok(value
                        .map_or(Outcome::Fails, |value| Outcome::Equation([unknown, Term::Ground(value)])))
                }
            },
            Literal::Range { bounds, member } => {
                let bounds = self.known(bounds).map(|bound| self.store.symbols.as_integer(bound));
                match (bounds, self.store.ground(member)) {
                    ([Some(first), Some(last)], Some(member)) => Ok(Outcome::of(
                        self.store.symbols.as_integer(member).is_some_and(|of| (first..=last).contains(&of)),
                    )),
                    ([Some(first), Some(last)], None) if first <= last => {
                        Ok(Outcome::Range(member, [first, last]))
                    }
                    ([Some(_), Some(_)], None) => Ok(Outcome::Fails),
                    _ => Err(Fault::Undefined(span)),
                }
            }
        };
        outcome.or_else(|fault| match fault {
            Fault::Undefined(span) if self.program.possible_pairs.contains(&span) => {
                let error =
                    Diagnostic::error("this is read as a difference, but an operand is no number:").at(span);
                Err(Halt::Invalid(vec![error.help("write a pair as `(K,V)` or `'-'(K,V)`")]))
            }
            _ => Ok(self.warnings.fault(fault).map(|()| Outcome::Fails)?),
        })
    }

    /// The values of two terms, where a term such as `1+2` stands for a number.
    fn evaluated(&mut self, terms: [Symbol; 2], span: Span) -> Result<[Symbol; 2], Fault> {
        if !self.program.evaluates_terms {
            return Ok(terms);
        }
        let [left, right] = terms.map(|term| arithmetic::evaluate(term, span, &mut self.store.symbols));
        Ok([left?, right?])
    }

    pub(super) fn known(&mut self, pair: [Term; 2]) -> [Symbol; 2] {
        self.symbols(pair)
            .map(|symbol| symbol.unwrap_or_else(|| unreachable!("the literal has been ranked as ready")))
    }

    /// Compares the `values` of the terms in `pair`, and adds the relation that holds to the justification.
    pub(super) fn compare(
        &mut self,
        instance: Instance,
        pair: [Term; 2],
        values: [Symbol; 2],
        relation: Relation,
    ) -> Outcome {
        let holds = relation.holds(compare(values[0], values[1], &self.store.symbols));
        self.note(instance, pair, if holds { relation } else { relation.negated() });
        Outcome::of(holds)
    }

    /// Adds a comparison that holds to the justification.
    pub(super) fn note(&mut self, instance: Instance, pair: [Term; 2], relation: Relation) {
        if self.options.wants_tree {
            let (atom, parent) = (self.store.tuple(pair.into_iter()), instance.node());
            self.hypotheses.add(Goal { atom, parent, ..self.query }, Reason::Test(relation), None);
        }
    }
}
