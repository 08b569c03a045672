//! Evaluates the [`Primitive`] predicates, and tells when they have the values that they need.

use loopsat_ground::terms::Fault;
use loopsat_program::Symbol;
use loopsat_syntax::Span;

use super::body::Outcome;
use super::hypotheses::{Goal, Reason};
use super::{Instance, Search, Task};
use crate::primitive::{Primitive, Test};
use crate::store::{Cell, FREE, Term};

/// The longest list that `length/2` makes.
const MAX_LIST_LENGTH: i64 = 1 << 28;

impl Search {
    /// Whether the primitive has one outcome, whatever is bound later.
    pub(super) fn is_ready(&mut self, primitive: Primitive, [first, second]: [Term; 2]) -> bool {
        match primitive {
            Primitive::Test(test, _) => test.verdict(first, &mut self.store).is_some(),
            Primitive::Length => {
                !self.store.is_variable(second) || !self.store.is_variable(self.store.spine(first).1)
            }
            Primitive::Sort(_) => self.store.ground(first).is_some(),
            Primitive::Order(_) => !self.symbols([first, second]).contains(&None),
            Primitive::Unsupported(_) => false,
        }
    }

    /// The outcome of a primitive that has been selected. New variables are of the kind `fresh`.
    pub(super) fn evaluate_primitive(
        &mut self,
        instance: Instance,
        (primitive, [first, second]): (Primitive, [Term; 2]),
        fresh: Cell,
        span: Span,
    ) -> Result<Outcome, Fault> {
        let value = match primitive {
            Primitive::Test(test, wanted) => {
                let passes = test.verdict(first, &mut self.store).unwrap_or(test == Test::Var);
                self.note_built_in(instance, primitive, [first, second], passes);
                return Ok(Outcome::of(passes == wanted));
            }
            Primitive::Order(relation) => {
                let values = self.known([first, second]);
                return Ok(self.compare(instance, [first, second], values, relation));
            }
            Primitive::Length => {
                let (elements, tail) = self.store.spine(first);
                if self.store.is_variable(tail) {
                    self.note_built_in(instance, primitive, [first, second], true);
                    return self.complete_list([tail, second], elements.len() as i64, fresh, span);
                }
                let length = Term::Ground(self.store.symbols.integer(elements.len() as i64));
                Some(length).filter(|_| self.store.is_empty_list(tail)).ok_or(Fault::Undefined(span))?
            }
            Primitive::Sort(sort) => {
                let (elements, tail) = self.store.spine(first);
                let elements = elements.into_iter().filter_map(|element| self.store.ground(element));
                let mut elements: Vec<Symbol> = elements.collect();
                let sorted = sort.apply(&mut elements, &self.store.symbols);
                sorted.filter(|()| self.store.is_empty_list(tail)).ok_or(Fault::Undefined(span))?;
                self.store.list(elements.into_iter().map(Term::Ground))
            }
            Primitive::Unsupported(_) => unreachable!("it is never ready"),
        };
        self.note_built_in(instance, primitive, [first, value], true);
        Ok(Outcome::Equation([second, value]))
    }

    /// `length/2` for a partial list, which has `known` elements before its `tail`.
    fn complete_list(
        &mut self,
        [tail, length]: [Term; 2],
        known: i64,
        fresh: Cell,
        span: Span,
    ) -> Result<Outcome, Fault> {
        if self.store.is_variable(length) {
            // No list is its own length.
            let is_same = self.store.view(tail) == self.store.view(length);
            return Ok(if is_same { Outcome::Fails } else { Outcome::Lengths([tail, length], known) });
        }
        let length = self.store.ground(length).and_then(|length| self.store.symbols.as_integer(length));
        match length.ok_or(Fault::Undefined(span))? {
            length if length < known => Ok(Outcome::Fails),
            length if length > MAX_LIST_LENGTH => Err(Fault::Overflow(span)),
            length => {
                let elements = Vec::from_iter((known..length).map(|_| self.store.variable(fresh)));
                Ok(Outcome::Equation([tail, self.store.list(elements.into_iter())]))
            }
        }
    }

    /// Extends a partial list of `known` elements by one element, and then closes it.
    pub(super) fn lengthen(&mut self, [tail, length]: [Term; 2], known: i64) -> bool {
        let [element, rest] = [(); 2].map(|()| self.store.variable(FREE));
        let longer = self.store.prepend(element, rest);
        self.store.unify(tail, longer) && self.close_list([rest, length], known + 1)
    }

    /// Binds the tail of a partial list of `known` elements to `[]`. On backtracking the list is lengthened instead.
    pub(super) fn close_list(&mut self, [tail, length]: [Term; 2], known: i64) -> bool {
        self.choose(Task::Lengthen([tail, length], known));
        let (empty, known) = (self.store.list([].into_iter()), self.store.symbols.integer(known));
        self.store.unify(tail, empty) && self.store.unify(length, Term::Ground(known))
    }

    /// Adds a primitive to the justification, with the sign that holds.
    fn note_built_in(
        &mut self,
        instance: Instance,
        primitive: Primitive,
        terms: [Term; 2],
        is_positive: bool,
    ) {
        if self.options.wants_tree {
            let signature = self.store.symbols.signature(primitive.name(), primitive.arity(), false);
            let atom = self.store.compound(signature, terms.into_iter().take(primitive.arity()));
            let goal = Goal { atom, is_positive, parent: instance.node(), ..self.query };
            self.hypotheses.add(goal, Reason::BuiltIn, None);
        }
    }
}
