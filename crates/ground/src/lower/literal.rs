//! Terms and literals to goals. Their pools are gone already.

use loopsat_program::Symbol;

use loopsat_syntax::ast::{self, LiteralKind, Relation, Sign, TermKind, UnaryOp};

use super::Lowering;
use super::scope::Scope;
use crate::rule::{AtomTerm, Goal, Head, auxiliary_predicate};
use crate::term::Term;

/// Whether `_` stands in the term with only function symbols around it.
fn has_anonymous(term: &ast::Term) -> bool {
    match &term.kind {
        TermKind::Anonymous => true,
        TermKind::Function(_, arguments) => arguments.iter().any(has_anonymous),
        _ => false,
    }
}

impl Lowering<'_> {
    /// An interval becomes a new variable, with a range among the goals of `scope`.
    pub(super) fn term(&mut self, term: &ast::Term, scope: &mut Scope) -> Term {
        let lowered = match &term.kind {
            TermKind::Integer(number) => return Term::Constant(self.symbols.integer(*number)),
            TermKind::String(text) => return Term::Constant(self.symbols.string(text)),
            TermKind::Infimum => return Term::Constant(Symbol::INFIMUM),
            TermKind::Supremum => return Term::Constant(Symbol::SUPREMUM),
            TermKind::Variable(name) => return Term::Variable(scope.named(name, term.span)),
            TermKind::Anonymous => return Term::Variable(scope.anonymous(term.span)),
            TermKind::Interval(ends) => {
                let ends = ends.each_ref().map(|end| self.term(end, scope));
                let slot = scope.fresh();
                scope.goals.push(Goal::Range(slot, ends, term.span));
                return Term::Variable(slot);
            }
            TermKind::Function(name, arguments) if arguments.is_empty() => {
                let constant = super::constant(name, self.symbols);
                let value = self.context.constants.values.get(&constant).copied().unwrap_or(Ok(constant));
                return value.map_or_else(Term::Faulty, Term::Constant);
            }
            TermKind::Function(name, arguments) => {
                let signature = self.symbols.signature(name, arguments.len(), false);
                Term::Function(
                    signature,
                    arguments.iter().map(|argument| self.term(argument, scope)).collect(),
                )
            }
            TermKind::Unary(op, operand) => match (op, self.term(operand, scope)) {
                (UnaryOp::Minus, Term::Function(signature, arguments)) => {
                    Term::Function(self.symbols.complement(signature), arguments)
                }
                (_, operand) => Term::Unary(*op, Box::new(operand), term.span),
            },
            TermKind::Binary(op, operands) => Term::Binary(
                *op,
                Box::new(operands.each_ref().map(|operand| self.term(operand, scope))),
                term.span,
            ),
            TermKind::Call(..) => unreachable!("calls are refused when the program is read"),
            TermKind::Pool(_) => unreachable!("pools are removed before terms are lowered"),
        };
        lowered.folded(self.symbols)
    }

    /// Moves what cannot be matched, such as `X*Y`, into an equation with a new variable.
    pub(super) fn make_matchable(&self, term: &mut Term, scope: &mut Scope) {
        if let Term::Function(_, arguments) = term {
            arguments.iter_mut().for_each(|argument| self.make_matchable(argument, scope));
        } else if !term.is_matchable(self.symbols) {
            let variable = Term::Variable(scope.fresh());
            let operation = std::mem::replace(term, variable.clone());
            scope.goals.push(Goal::Compare(Relation::Equal, [variable, operation]));
        }
    }

    /// The predicate of an atom and its arguments, each through `argument`.
    fn split_atom(
        &mut self,
        atom: &ast::Term,
        mut argument: impl FnMut(&mut Self, &ast::Term) -> Term,
    ) -> AtomTerm {
        let (function, negated) = match &atom.kind {
            TermKind::Unary(_, function) => (&**function, true),
            _ => (atom, false),
        };
        let TermKind::Function(name, arguments) = &function.kind else {
            unreachable!("the parser lets only function terms be atoms");
        };
        let predicate = self.symbols.signature(name, arguments.len(), negated);
        AtomTerm { predicate, arguments: arguments.iter().map(|term| argument(self, term)).collect() }
    }

    pub(super) fn head_atom(&mut self, atom: &ast::Term, scope: &mut Scope) -> AtomTerm {
        let atom = self.split_atom(atom, |this, term| this.term(term, scope));
        self.context.defined.insert(atom.predicate);
        atom
    }

    pub(super) fn push_atom(&self, sign: Sign, mut atom: AtomTerm, scope: &mut Scope) {
        if sign == Sign::Positive {
            atom.arguments.iter_mut().for_each(|argument| self.make_matchable(argument, scope));
        }
        scope.goals.push(Goal::Atom(sign, atom));
    }

    /// Adds the goals of a literal. The goal of an atom comes last.
    ///
    /// Under `not`, `_` means "for no value", which takes an auxiliary predicate. With `project` a positive atom
    /// gets one too, so that the rest of the body is not instantiated once for each value of `_`.
    pub(super) fn literal(&mut self, literal: &ast::Literal, project: bool, scope: &mut Scope) {
        match &literal.kind {
            LiteralKind::Boolean(truth) if *truth == (literal.sign != Sign::Negative) => {}
            LiteralKind::Boolean(_) => scope.goals.push(Goal::FALSE),
            LiteralKind::Comparison(first, links) => match (literal.sign, &links[..]) {
                (Sign::Negative, [link]) => self.chain(
                    first,
                    &[ast::Guard { relation: link.relation.negated(), term: link.term.clone() }],
                    scope,
                ),
                (Sign::Negative, _) => {
                    let terms = [first].into_iter().chain(links.iter().map(|link| &link.term));
                    let terms = terms.map(|term| self.term(term, scope)).collect();
                    scope
                        .goals
                        .push(Goal::BrokenChain(links.iter().map(|link| link.relation).collect(), terms));
                }
                _ => self.chain(first, links, scope),
            },
            LiteralKind::Atom(atom) => {
                let function = if let TermKind::Unary(_, function) = &atom.kind { function } else { atom };
                let lowered = if (project || literal.sign != Sign::Positive) && has_anonymous(function) {
                    self.projection(atom, scope)
                } else {
                    let lowered = self.split_atom(atom, |this, term| this.term(term, scope));
                    self.context.used.entry(lowered.predicate).or_insert(atom.span);
                    lowered
                };
                self.push_atom(literal.sign, lowered, scope);
            }
        }
    }

    fn chain(&mut self, first: &ast::Term, links: &[ast::Guard], scope: &mut Scope) {
        // The common `X = 1..n` needs no second variable.
        if let (TermKind::Variable(name), [ast::Guard { relation: Relation::Equal, term }]) =
            (&first.kind, links)
            && let TermKind::Interval(ends) = &term.kind
        {
            let slot = scope.named(name, first.span);
            let ends = ends.each_ref().map(|end| self.term(end, scope));
            return scope.goals.push(Goal::Range(slot, ends, term.span));
        }
        let mut left = self.term(first, scope);
        for link in links {
            let right = self.term(&link.term, scope);
            self.compare(link.relation, [std::mem::replace(&mut left, right.clone()), right], scope);
        }
    }

    pub(super) fn compare(&self, relation: Relation, mut sides: [Term; 2], scope: &mut Scope) {
        for side in &mut sides {
            if relation == Relation::Equal && matches!(side, Term::Function(..)) {
                self.make_matchable(side, scope);
            }
        }
        scope.goals.push(Goal::Compare(relation, sides));
    }

    /// `p(_,f(X+1,_))` becomes `aux(X+1)`, with the rule `aux(B) :- p(A,f(B,C))`.
    fn projection(&mut self, atom: &ast::Term, scope: &mut Scope) -> AtomTerm {
        let (mut slots, mut kept) = (0, Vec::new());
        let pattern = self.split_atom(atom, |this, term| this.hollow(term, &mut slots, &mut kept, scope));
        self.context.used.entry(pattern.predicate).or_insert(atom.span);
        let (variables, arguments): (Vec<Term>, Vec<Term>) = kept.into_iter().unzip();
        let key = (pattern, variables.into_boxed_slice());
        let predicate = self.projections.get(&key).copied().unwrap_or_else(|| {
            let predicate = auxiliary_predicate(arguments.len(), self.symbols);
            let head = Head::Disjunction(vec![AtomTerm { predicate, arguments: key.1.clone() }]);
            self.add_auxiliary_rule(head, vec![Goal::Atom(Sign::Positive, key.0.clone())], slots, atom.span);
            self.projections.insert(key, predicate);
            predicate
        });
        AtomTerm { predicate, arguments: arguments.into() }
    }

    /// `term` with a new variable for each `_` and for each part without one. `kept` pairs the latter with the parts.
    fn hollow(
        &mut self,
        term: &ast::Term,
        slots: &mut usize,
        kept: &mut Vec<(Term, Term)>,
        scope: &mut Scope,
    ) -> Term {
        if let TermKind::Function(name, arguments) = &term.kind
            && has_anonymous(term)
        {
            let signature = self.symbols.signature(name, arguments.len(), false);
            return Term::Function(
                signature,
                arguments.iter().map(|term| self.hollow(term, slots, kept, scope)).collect(),
            );
        }
        let variable = Term::Variable(*slots);
        *slots += 1;
        if term.kind != TermKind::Anonymous {
            kept.push((variable.clone(), self.term(term, scope)));
        }
        variable
    }
}
