//! `findall/3`. Its goal is the body of an auxiliary predicate, with three arguments: the template, a tuple of all the variables,
//! and a tuple of the *inputs*, which are the variables that also occur in the head or in an earlier goal.
//!
//! The list is a function of the model, so a rule is proved and refuted in the same way: the list is made, and then compared.
//!
//! | the goal | its list |
//! |---|---|
//! | has the same instances in every model | its answers, by a nested search that sees none of the hypotheses |
//! | depends on choices | each candidate is proved true or false, which commits the partial model, and the true ones are listed |
//! | may be undefined | the same in a nested search; an undefined candidate is an error |
//!
//! A goal that depends on its own list has no meaning. The engine detects it when the same call occurs inside its own
//! nested search, and reports an error.

use loopsat_program::{Signature, Symbol};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::candidates::Tables;
use super::failures::Failures;
use super::goals::Origin;
use super::hypotheses::{Goal, Hypotheses, ROOT, Reason};
use super::{Halt, Instance, Owner, Progress, Search, Task};
use crate::program::Literal;
use crate::semantics::Cycles;
use crate::store::{Cell, FREE, NONE, Term};

/// A `findall` in a rule that is being proved or refuted.
#[derive(Clone, Copy)]
pub struct Site {
    /// The literals that follow. If the rule is being proved, they are the next task already.
    pub rest: Instance,
    pub literal: u32,
    pub is_refuted: bool,
}

/// The candidates that are still to be decided, and the end of the list so far.
#[derive(Clone, Copy)]
pub struct Undecided {
    table: u32,
    next: u32,
    tail: Term,
    /// The node that the candidates are proved under. With `NONE` they are only guessed.
    parent: u32,
    span: Span,
}

/// The search for the list of one `findall`. It saves the state of the enclosing search, which is restored at its end.
struct NestedSearch {
    call: Symbol,
    results: Vec<Symbol>,
    hypotheses: Hypotheses,
    failures: Failures,
    cycles: Cycles,
    /// The tables of the enclosing search. They are set aside only if this search might call one that is still incomplete.
    tables: Option<Tables>,
}

/// The nested searches that are under way, from the outermost on.
#[derive(Default)]
pub struct NestedSearches {
    stack: Vec<NestedSearch>,
    calls: FxHashSet<Symbol>,
}

impl NestedSearches {
    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }
}

fn stuck(message: &str, span: Span) -> Halt {
    Halt::Stuck(Diagnostic::error(format!("`findall` cannot make a list here, because {message}:")).at(span))
}

impl Search {
    /// The auxiliary predicate, the inputs, the list and the span of a `findall`.
    fn parts(&self, site: Site) -> (Signature, Term, Term, Span) {
        let (Literal::Findall { predicate, inputs, list }, span) = self.literal(site.rest, site.literal)
        else {
            unreachable!("a site is a findall")
        };
        (predicate, inputs, list, span)
    }

    pub(super) fn findall(&mut self, site: Site) -> Progress {
        let (predicate, inputs, _, span) = self.parts(site);
        let [template, variables, list] = [(); 3].map(|()| self.store.variable(FREE));
        let atom = self.store.compound(predicate, [template, variables, inputs]);
        let call = self.store.variant(atom);
        if self.properties(predicate).has_fixed_values {
            self.begin_nested(site, call)?;
            self.push(Task::Collect(template, span));
            return self.call(Goal { atom, predicate, is_positive: true, parent: ROOT }, Origin::Other);
        }
        if self.is_recursive_call(site.rest, predicate) {
            return Err(stuck("its goal depends on this rule, and also on a cycle or a choice", span));
        }
        let parent = if self.may_be_undefined(predicate) {
            self.begin_nested(site, call)?;
            self.push(Task::Collect(list, span));
            ROOT
        } else {
            self.push(Task::Deliver(site, list));
            // A table over-approximates the true atoms, so it takes every list that the candidates allow.
            if matches!(site.rest.owner, Owner::Table(_)) { NONE } else { site.rest.node() }
        };
        let table = self.tables.start(call, predicate);
        self.push(Task::Decide(Undecided { table, next: 0, tail: list, parent, span }, true));
        Ok(self.complete(table))
    }

    /// Saves the current proof and starts a nested search. The tasks that follow must eventually fail, which leads to
    /// [`Self::end_nested`].
    fn begin_nested(&mut self, site: Site, call: Symbol) -> Result<(), Halt> {
        let (predicate, _, _, span) = self.parts(site);
        if !self.nested_searches.calls.insert(call) {
            return Err(stuck("its goal depends on that very list", span));
        }
        let mut hypotheses = Hypotheses::new(self.query);
        hypotheses.nodes[ROOT as usize].must_decide = true;
        let may_reenter =
            matches!(site.rest.owner, Owner::Table(_)) && self.is_recursive_call(site.rest, predicate);
        self.nested_searches.stack.push(NestedSearch {
            call,
            results: Vec::new(),
            hypotheses: std::mem::replace(&mut self.hypotheses, hypotheses),
            failures: std::mem::take(&mut self.failures),
            cycles: std::mem::replace(&mut self.cycles, self.options.semantics.cycles()),
            tables: may_reenter.then(|| std::mem::take(&mut self.tables)),
        });
        self.choose(Task::EndNested(site));
        Ok(())
    }

    /// Stores a copy of `template`, and fails in order to get the next answer.
    pub(super) fn collect(&mut self, template: Term, span: Span) -> Progress {
        if self.store.has(template, |kind| kind != FREE) {
            return Err(stuck("an answer has a variable with prohibited values", span));
        }
        let result = self.store.variant(template);
        self.nested_searches.stack.last_mut().into_iter().for_each(|nested| nested.results.push(result));
        Ok(false)
    }

    pub(super) fn end_nested(&mut self, site: Site) -> Progress {
        let Some(nested) = self.nested_searches.stack.pop() else {
            unreachable!("`begin_nested` has pushed it")
        };
        self.nested_searches.calls.remove(&nested.call);
        (self.hypotheses, self.failures, self.cycles) = (nested.hypotheses, nested.failures, nested.cycles);
        nested.tables.into_iter().for_each(|tables| self.tables = tables);
        let ((predicate, _, _, span), fresh) =
            (self.parts(site), if site.is_refuted { Cell::Universal } else { FREE });
        let results = Vec::from_iter(nested.results.into_iter().map(|result| self.store.thaw(result, fresh)));
        let list = match self.properties(predicate).has_fixed_values {
            true => self.store.list(results.into_iter()),
            false => *results.first().ok_or_else(|| stuck("an instance of its goal is undefined", span))?,
        };
        Ok(self.deliver(site, list))
    }

    /// Takes the next candidate to be true, and on backtracking to be false.
    pub(super) fn decide(&mut self, undecided: Undecided, is_positive: bool) -> Progress {
        let Undecided { table, next, mut tail, parent, span } = undecided;
        let Some(candidate) = self.tables.answer(table, next) else {
            let empty = self.store.list([].into_iter());
            return Ok(self.store.unify(tail, empty));
        };
        let atom = self.store.thaw(candidate, FREE);
        let Some(predicate) = self.store.signature(atom).filter(|_| atom == Term::Ground(candidate)) else {
            return Err(stuck(
                "its goal depends on a cycle or a choice, and has infinitely many instances",
                span,
            ));
        };
        if is_positive {
            self.choose(Task::Decide(undecided, false));
            let rest = self.store.variable(FREE);
            let longer = self.store.prepend(self.store.argument(atom, 0), rest);
            self.store.unify(std::mem::replace(&mut tail, rest), longer);
        }
        self.push(Task::Decide(Undecided { next: next + 1, tail, ..undecided }, true));
        Ok(parent == NONE || self.call(Goal { atom, predicate, is_positive, parent }, Origin::Other)?)
    }

    /// Goes on with the rule, now that the list is `value`.
    pub(super) fn deliver(&mut self, site: Site, value: Term) -> bool {
        let (_, _, list, span) = self.parts(site);
        if self.options.wants_tree {
            let goal = Goal { atom: value, parent: site.rest.node(), ..self.query };
            self.hypotheses.add(goal, Reason::Findall(span), None);
        }
        if site.is_refuted { self.r#match(site.rest, [list, value]) } else { self.store.unify(list, value) }
    }
}
