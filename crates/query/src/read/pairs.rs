//! Decides whether `K-V` is a difference, as in clingo, or a pair, as in Prolog.
//!
//! It is a difference unless the program shows otherwise, by a use of the operator that makes no sense as arithmetic. Then the
//! operator makes a term wherever Prolog's reading applies. Each of `-`, `+`, `*` and `/` is judged by itself.

use loopsat_syntax::ast::{
    BinaryOp, BodyItem, Conditional, Head, Literal, LiteralKind, Name, Statement, StatementKind, Term,
    TermKind,
};
use loopsat_syntax::sasp::{Dialect, Form, Query, Sentence};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Span, Topic};
use rustc_hash::FxHashSet;

use super::Item;
use super::clause::{Lowering, Setting};
use super::goal::{Goal, valid_goals};
use super::term::{Place, evaluated_sides};
use super::usage::Usage;
use crate::arithmetic;

/// Whether a term is clearly not a number. The names in `constants` may stand for numbers.
fn is_no_number(term: &Term, constants: &FxHashSet<Name>) -> bool {
    match &term.kind {
        TermKind::String(_) | TermKind::Anonymous => true,
        TermKind::Function(name, arguments) => match Form::named(name) {
            Some(form) => matches!(form, Form::Empty | Form::List),
            None if arguments.is_empty() => !constants.contains(name),
            None => arithmetic::function(name, arguments.len()).is_none(),
        },
        TermKind::Binary(_, operands) => {
            deeper(|| operands.iter().any(|operand| is_no_number(operand, constants)))
        }
        _ => false,
    }
}

/// Records in `usage` which operators build terms. A body that has an error is skipped.
pub(super) fn find(items: &[Item], (query, dialect): &(Query, Dialect), usage: &mut Usage) {
    // Goals on the command line seldom show a dialect of their own.
    let dialect = usage.dialect.max(*dialect);
    let mut rule = |heads: &[Conditional], body: &[BodyItem], dialect| {
        let goals = valid_goals(body, usage, dialect);
        let mut evidence = Evidence { usage, dialect };
        heads.iter().for_each(|head| evidence.literal(&head.literal));
        evidence.goals(&goals);
    };
    for item in items {
        if let Item::Other(other) = item
            && let Sentence::Statement(Statement {
                kind: StatementKind::Rule(Head::Disjunction(head), body),
                ..
            }) = &other.0
        {
            rule(head, body, other.1);
        }
    }
    rule(&[], &query.goals, dialect);
}

/// Searches one sentence for uses of operators that make no sense as arithmetic.
struct Evidence<'a> {
    usage: &'a mut Usage,
    dialect: Dialect,
}

impl Evidence<'_> {
    fn goals(&mut self, goals: &[Goal]) {
        for goal in goals {
            deeper(|| match goal {
                Goal::Literal(literal) => self.literal(literal),
                Goal::BuiltIn(call) => {
                    let data = call.arguments.iter().enumerate().filter(|of| !call.is_numeric(of.0));
                    data.for_each(|(_, term)| self.term(term, true));
                }
                Goal::Or(branches, _) => branches.iter().for_each(|branch| self.goals(branch)),
                Goal::Not(goals, _) => self.goals(goals),
                Goal::Findall { template, goals, list, .. } => {
                    [template, list].into_iter().for_each(|term| self.term(term, true));
                    self.goals(goals);
                }
            });
        }
    }

    fn literal(&mut self, literal: &Literal) {
        match &literal.kind {
            LiteralKind::Atom(atom) => self.term(atom, false),
            LiteralKind::Comparison(first, links) if Place::of(links) == Place::Data => {
                let sides = links.iter().map(|link| &link.term).chain([first]);
                // `X = 3-1` is a usual way to calculate.
                let is_calculation = |side: &Term| side.children().iter().all(is_integer);
                sides.filter(|side| !is_calculation(side)).for_each(|side| self.term(side, false));
            }
            _ => {}
        }
    }

    fn term(&mut self, term: &Term, is_in_built_in: bool) {
        match &term.kind {
            TermKind::Binary(op, operands) if arithmetic::functor(*op).is_some() => {
                let is_plain = |of: &Term| {
                    !matches!(of.kind, TermKind::Binary(..)) && is_no_number(of, &self.usage.constants)
                };
                let are_variables = operands.iter().all(is_variable);
                // `[1-2, 2-3]` is a list of edges, and not a way to write `[-1, -1]`.
                let is_edge = *op == BinaryOp::Subtract && operands.iter().all(is_integer);
                let is_pair = operands.iter().any(is_plain)
                    && (is_in_built_in || self.dialect >= Dialect::Query)
                    || is_edge && self.dialect == Dialect::Prolog
                    || are_variables && is_in_built_in;
                if is_pair && !self.usage.pairs.iter().any(|known| known.0 == *op) {
                    self.usage.pairs.push((*op, term.span));
                }
            }
            TermKind::Interval(_) => return,
            TermKind::Function(name, sides) if evaluated_sides(name, sides.len()).is_some() => return,
            _ => {}
        }
        deeper(|| term.children().iter().for_each(|child| self.term(child, is_in_built_in)));
    }
}

fn is_variable(term: &Term) -> bool {
    matches!(term.kind, TermKind::Variable(_))
}

fn is_integer(term: &Term) -> bool {
    matches!(term.kind, TermKind::Integer(_))
}

impl Lowering<'_> {
    /// The name of the term that `op` makes here, if it makes one.
    pub(super) fn pair(&mut self, op: BinaryOp, operands: &[Term; 2], span: Span) -> Option<&'static str> {
        let Setting { dialect, is_query, is_built_in, .. } = self.setting;
        if is_built_in {
            return None;
        }
        if !self.usage.pairs.iter().any(|pair| pair.0 == op) {
            if op == BinaryOp::Subtract && dialect == Dialect::Prolog && operands.iter().all(is_variable) {
                self.program.possible_pairs.insert(span);
            }
            return None;
        }
        let is_plain = || operands.iter().any(|of| is_no_number(of, &self.usage.constants));
        let applies = dialect == Dialect::Prolog
            || is_query
            || self.is_in_argument
            || dialect == Dialect::Query && is_plain();
        if applies && is_variable(&operands[0]) && is_integer(&operands[1]) {
            let message =
                "as in Prolog, this is not evaluated, since the program uses the operator for pairs";
            self.warnings.add(Topic::Other, span, message);
        }
        self.program.evaluates_terms |= applies;
        arithmetic::functor(op).filter(|_| applies)
    }
}
