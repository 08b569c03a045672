//! Lowers control constructs and calls of built-in predicates. An inner conjunction becomes the body of an auxiliary
//! predicate.

use loopsat_ground::terms::{Variables, auxiliary_predicate, unpool};
use loopsat_syntax::ast::{self, LiteralKind, Name, Sign};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span, Topic};
use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in::BuiltIn;
use super::clause::Lowering;
use super::goal::{Call, Goal, function, variable};
use super::term::Place;
use crate::arithmetic::Operation;
use crate::primitive::Primitive;
use crate::program::Literal;

/// The variables of a rule.
#[derive(Default)]
struct Scope<'a> {
    /// The variables that occur outside every negated conjunction and every `findall`.
    outer: FxHashSet<&'a str>,
    /// The number of occurrences of each variable in the whole rule.
    counts: FxHashMap<&'a str, usize>,
    /// The variables that may be bound when the current goal is reached: the outer ones of the head and of the earlier
    /// goals.
    earlier: FxHashSet<&'a str>,
}

impl<'a> Scope<'a> {
    /// Collects the variables of `goals` and of the head's `terms`.
    fn new(terms: &[&'a ast::Term], goals: &'a [Goal]) -> Self {
        let mut scope = Self::default();
        let [outer, all] = [false, true].map(|with_inner| {
            Variables::of(|variables| {
                terms.iter().for_each(|term| variables.term(term));
                goals.iter().for_each(|goal| goal.variables(with_inner, variables));
            })
        });
        scope.outer.extend(outer.into_iter().map(|of| of.0).filter(|&name| name != "_"));
        all.into_iter().for_each(|(name, _)| *scope.counts.entry(name).or_default() += 1);
        scope
    }

    /// Notes that the variables of a `part` of the rule may be bound from here on.
    fn pass(&mut self, part: impl FnOnce(&mut Variables<'a>)) {
        self.earlier.extend(Variables::of(part).into_iter().map(|of| of.0));
    }

    /// The variables that a part of the rule shares with the rest, in the order of the text.
    fn shared(&self, part: impl FnOnce(&mut Variables<'a>)) -> Vec<(&'a str, Span)> {
        let (occurrences, mut counts) = (Variables::of(part), FxHashMap::<&str, usize>::default());
        occurrences.iter().for_each(|(name, _)| *counts.entry(name).or_default() += 1);
        let mut is_shared = |name| {
            counts.remove(name).is_some_and(|count| self.outer.contains(name) && count < self.counts[name])
        };
        occurrences.iter().copied().filter(|of| is_shared(of.0)).collect()
    }
}

fn terms(variables: Vec<(&str, Span)>) -> Vec<ast::Term> {
    variables.into_iter().map(|(name, span)| variable(name, span)).collect()
}

impl Lowering<'_> {
    /// Adds goals without pools to the body. Returns false if one of them is constantly false. `beside` has the terms
    /// of the head.
    pub(super) fn body(&mut self, beside: &[&ast::Term], goals: &[Goal]) -> Result<bool, Diagnostic> {
        let has_inner_goals = !goals.iter().all(|goal| matches!(goal, Goal::Literal(_) | Goal::BuiltIn(_)));
        let mut scope = if has_inner_goals { Scope::new(beside, goals) } else { Scope::default() };
        // The query is called with all its variables unbound.
        if has_inner_goals && self.clause.head.is_none_or(|head| Some(head.1) != self.program.query) {
            scope.pass(|variables| beside.iter().for_each(|term| variables.term(term)));
        }
        for goal in goals {
            if !deeper(|| self.goal(goal, &scope))? {
                return Ok(false);
            }
            if has_inner_goals {
                scope.pass(|variables| goal.variables(false, variables));
            }
        }
        Ok(true)
    }

    /// Adds a goal to the body. Returns false if it is constantly false.
    fn goal<'g>(&mut self, goal: &'g Goal, scope: &Scope<'g>) -> Result<bool, Diagnostic> {
        let (branches, sign, span) = match goal {
            Goal::Literal(literal) => return self.literal(literal),
            Goal::BuiltIn(call) => return self.built_in(call).map(|()| true),
            Goal::Or(branches, span) => (&branches[..], Sign::Positive, *span),
            Goal::Not(goals, span) => (std::slice::from_ref(goals), Sign::Negative, *span),
            Goal::Findall { template, goals, list, span } => {
                let shared = scope.shared(|variables| {
                    variables.term(template);
                    goals.iter().for_each(|goal| goal.variables(true, variables));
                });
                let (inputs, later): (Vec<_>, _) =
                    shared.into_iter().partition(|of| scope.earlier.contains(of.0));
                let listed = Variables::of(|variables| variables.term(template));
                for (name, span) in later.into_iter().filter(|of| listed.iter().all(|own| own.0 != of.0)) {
                    let message = format_args!(
                        "as in Prolog, `{name}` is still unbound here, so the list is for all its values"
                    );
                    self.warnings.add(Topic::Other, span, message);
                }
                return self
                    .findall(template, goals, list, function("", terms(inputs), *span))
                    .map(|()| true);
            }
        };
        let shared = scope.shared(|variables| goal.variables(true, variables));
        let atom = self.auxiliary_atom(terms(shared), span);
        branches.iter().try_for_each(|branch| self.rules(Some(&atom), branch, span))?;
        self.literal(&ast::Literal { sign, kind: LiteralKind::Atom(atom), span })
    }

    fn auxiliary_atom(&mut self, arguments: Vec<ast::Term>, span: Span) -> ast::Term {
        let predicate = auxiliary_predicate(arguments.len(), &mut self.program.symbols);
        function(&Name::from(self.program.symbols.name(predicate)), arguments, span)
    }

    /// `inputs` is a tuple of the variables that the template and the goals share with the head or with the goals before.
    fn findall(
        &mut self,
        template: &ast::Term,
        goals: &[Goal],
        list: &ast::Term,
        inputs: ast::Term,
    ) -> Result<(), Diagnostic> {
        let (predicate, span) = (auxiliary_predicate(3, &mut self.program.symbols), inputs.span);
        for goals in unpool::product(goals, Goal::unpooled) {
            for template in unpool::term(template) {
                let mut inner = self.fresh(span);
                if !inner.body(&[&template, &inputs], &goals)? {
                    continue;
                }
                let [template, inputs] = [inner.argument(&template)?, inner.term(&inputs, Place::Data)?];
                let variables = inner.all_variables();
                inner.clause.head =
                    Some((inner.compound(predicate, &[template, variables, inputs]), predicate));
                inner.program.add(inner.clause);
            }
        }
        let (inputs, list) = (self.term(&inputs, Place::Data)?, self.argument(list)?);
        self.clause.body.push((Literal::Findall { predicate, inputs, list }, span));
        Ok(())
    }

    fn built_in(&mut self, call: &Call) -> Result<(), Diagnostic> {
        self.anonymous.clear();
        let mut terms = Vec::new();
        for (index, argument) in call.arguments.iter().enumerate() {
            terms.push(if call.is_numeric(index) {
                self.term(argument, Place::Operand)?
            } else {
                self.argument(argument)?
            });
        }
        let (span, is_negated) = (call.span, call.sign == Sign::Negative);
        let pair = [terms[0], terms[terms.len() - 1]];
        let literal = match call.kind {
            BuiltIn::Primitive(Primitive::Test(test, _)) => {
                Literal::Primitive(Primitive::Test(test, !is_negated), pair)
            }
            BuiltIn::Primitive(primitive) => {
                self.signed(Literal::Primitive(primitive, pair), is_negated, span)
            }
            BuiltIn::Between => {
                let last = self.compute(Operation::UpperBound, &[terms[1]], span, Place::Evaluation);
                self.signed(Literal::Range { bounds: [terms[0], last], member: terms[2] }, is_negated, span)
            }
            _ => {
                let predicate = self.copy_for(call, terms[0]);
                let atom = self.compound(predicate, &terms);
                // In every dialect, `not member(_, L)` means that `L` has no member.
                let is_for_all = call.sign != Sign::Positive && !self.anonymous.is_empty();
                let literal =
                    Literal::Atom { atom, predicate, is_positive: call.sign == Sign::Positive || is_for_all };
                let literal = self.signed(literal, is_for_all, span);
                self.signed(literal, call.sign == Sign::DoubleNegative, span)
            }
        };
        self.clause.body.push((literal, span));
        Ok(())
    }

    fn signed(&mut self, literal: Literal, is_negated: bool, span: Span) -> Literal {
        if is_negated { self.negation(&[literal], span) } else { literal }
    }
}
