//! Statements. One statement of the text may give several nodes, or none.

use std::ops::Range;

use loopsat_syntax::ast::{BodyItem, Cost, Name, Signature, Statement, StatementKind, Term};

use super::{Converter, all};
use crate::ast::kind::Kind;
use crate::ast::node::{Node, Value};
use crate::control::symbol::Symbol;

impl Converter<'_> {
    /// The nodes of a statement. Each comes with the offset before which a comment precedes it in clingo's order.
    pub fn statement(&self, statement: &Statement) -> Vec<(usize, Node)> {
        let range = self.0.range(statement.span);
        let (end, whole) = (range.end, || range.clone());
        let signature = |kind, of: &Signature| {
            self.node(kind, whole(), [(&*of.name).into(), i64::from(of.arity).into(), (!of.negated).into()])
        };
        let or = |term: Option<&Term>, default: Symbol| {
            Value::from(term.map_or_else(|| self.symbolic(whole(), default), |term| self.term(term)))
        };
        let node = match &statement.kind {
            StatementKind::Rule(head, body) => {
                self.node(Kind::Rule, whole(), [self.head(head, whole()).into(), self.body(body)])
            }
            StatementKind::Minimize(costs) => return self.costs(costs, whole()),
            StatementKind::Const(of) => {
                let values =
                    [(&*of.name).into(), self.term_in(&of.value, true).into(), (!of.overrides).into()];
                self.node(Kind::Definition, whole(), values)
            }
            StatementKind::ShowSignature(Some(of)) => signature(Kind::ShowSignature, of),
            StatementKind::ShowSignature(None) => {
                signature(Kind::ShowSignature, &Signature { name: "".into(), arity: 0, negated: false })
            }
            StatementKind::Defined(of) => signature(Kind::Defined, of),
            StatementKind::ProjectSignature(of) => signature(Kind::ProjectSignature, of),
            StatementKind::ShowTerm(term, body) => {
                self.node(Kind::ShowTerm, whole(), [self.term(term).into(), self.body(body)])
            }
            StatementKind::External { atom, body, value } => {
                let value = or(value.as_ref(), Symbol::constant("false"));
                self.node(Kind::External, whole(), [self.atom(atom).into(), self.body(body), value])
            }
            StatementKind::ProjectAtom(atom, body) => {
                self.node(Kind::ProjectAtom, whole(), [self.atom(atom).into(), self.body(body)])
            }
            StatementKind::Edge(edges, body) => {
                let body = self.body(body);
                let edge = |ends: &[Term; 2]| {
                    let [from, to] = ends.each_ref().map(|end| self.term(end).into());
                    (end, self.node(Kind::Edge, whole(), [from, to, body.clone()]))
                };
                return edges.iter().map(edge).collect();
            }
            StatementKind::Heuristic { atom, body, bias, priority, modifier } => {
                let (bias, modifier) = (self.term(bias).into(), self.term(modifier).into());
                let priority = or(priority.as_deref(), 0.into());
                self.node(
                    Kind::Heuristic,
                    whole(),
                    [self.atom(atom).into(), self.body(body), bias, priority, modifier],
                )
            }
            StatementKind::Program(name, parameters) => self.program(name, parameters, whole()),
            StatementKind::Theory(definition) => self.theory_definition(definition, whole()),
            StatementKind::Script(script) => {
                self.node(Kind::Script, whole(), [(&*script.language).into(), (&*script.code).into()])
            }
            StatementKind::IncludeFile(_) | StatementKind::IncludeLibrary(_) => return Vec::new(),
        };
        vec![(end, node)]
    }

    fn program(&self, name: &str, parameters: &[Name], range: Range<usize>) -> Node {
        let mut token = self.0.after(self.0.after(range.start).end);
        let parameters = all(parameters, |parameter| {
            token = self.0.after(self.0.after(token.end).end);
            self.node(Kind::Id, token.clone(), [(&**parameter).into()])
        });
        self.node(Kind::Program, range, [name.into(), parameters])
    }

    /// A weak constraint, or the elements of `#minimize` or `#maximize`. The location of an element starts at the first one.
    fn costs(&self, costs: &[Cost], statement: Range<usize>) -> Vec<(usize, Node)> {
        let text = self.0.text(statement.clone());
        let Some(first) = costs.first() else { return Vec::new() };
        let start = self.0.with_parentheses(first.weight.span).start;
        let end_of = |term: &Term| self.0.with_parentheses(term.span).end;
        let cost = |Cost { weight, priority, tuple, body }: &Cost| {
            let weighted =
                self.0.with_parentheses(weight.span).start..end_of(priority.as_ref().unwrap_or(weight));
            let end = match body.last() {
                Some(BodyItem::Literal(last)) => self.0.range(last.span).end,
                _ => tuple.last().map_or(weighted.end, end_of),
            };
            let range = match text.starts_with('#') {
                true => start..self.0.colon_after(end).map_or(end, |colon| colon.end),
                false => statement.clone(),
            };
            let weight = match weight.children() {
                [written] if text.starts_with("#max") => self.negative(weighted.clone(), self.term(written)),
                _ => self.term(weight),
            };
            let priority =
                priority.as_ref().map_or_else(|| self.symbolic(weighted, 0), |term| self.term(term));
            let values = [weight.into(), priority.into(), self.terms(tuple), self.body(body)];
            (self.0.after(range.end).start, self.node(Kind::Minimize, range, values))
        };
        costs.iter().map(cost).collect()
    }
}
