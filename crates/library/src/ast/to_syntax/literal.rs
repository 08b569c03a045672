//! Literals, aggregates, heads and bodies.

use loopsat_syntax::ast::{
    Aggregate, BodyItem, Conditional, Element, Elements, Guard, Head, Literal, LiteralKind, Sign,
};

use super::{Checked, Checker};
use crate::ast::kind::Kind;
use crate::ast::occurrence::Occurrence;

impl Checker<'_> {
    fn guard(&self, at: Occurrence) -> Checked<Guard> {
        self.require(at, Kind::Guard)?;
        Ok(Guard { relation: self.case(at, "comparison")?, term: self.term(at.child("term"))? })
    }

    fn literal(&self, at: Occurrence) -> Checked<Literal> {
        self.require(at, Kind::Literal)?;
        let atom = at.child("atom");
        let kind = match atom.kind() {
            Kind::BooleanConstant => LiteralKind::Boolean(atom.flag("value")),
            Kind::SymbolicAtom => LiteralKind::Atom(self.atom(atom)?),
            Kind::Comparison if atom.children("guards").len() == 0 => {
                return Err(self.invalid(atom, "a comparison must have at least one guard"));
            }
            Kind::Comparison => LiteralKind::Comparison(
                self.term(atom.child("term"))?,
                self.all(atom, "guards", Self::guard)?,
            ),
            _ => return Err(self.unexpected(atom, "atom")),
        };
        Ok(Literal { sign: self.case(at, "sign")?, kind, span: self.span(at) })
    }

    pub(super) fn condition(&self, at: Occurrence) -> Checked<Vec<Literal>> {
        self.all(at, "condition", Self::literal)
    }

    fn conditional(&self, at: Occurrence) -> Checked<Conditional> {
        self.require(at, Kind::ConditionalLiteral)?;
        Ok(Conditional { literal: self.literal(at.child("literal"))?, condition: self.condition(at)? })
    }

    fn body_element(&self, at: Occurrence) -> Checked<Element> {
        self.require(at, Kind::BodyAggregateElement)?;
        Ok(Element { tuple: self.terms(at, "terms")?, head: None, condition: self.condition(at)? })
    }

    fn head_element(&self, at: Occurrence) -> Checked<Element> {
        self.require(at, Kind::HeadAggregateElement)?;
        let Conditional { literal, condition } = self.conditional(at.child("condition"))?;
        Ok(Element { tuple: self.terms(at, "terms")?, head: Some(literal), condition })
    }

    fn aggregate(&self, at: Occurrence) -> Checked<Aggregate> {
        let elements = match at.kind() {
            Kind::Aggregate => Elements::Set(self.all(at, "elements", Self::conditional)?),
            kind => {
                let element =
                    if kind == Kind::HeadAggregate { Self::head_element } else { Self::body_element };
                Elements::Tuples(self.case(at, "function")?, self.all(at, "elements", element)?)
            }
        };
        let mut guards = self.all(at, "left_guard", Self::guard)?;
        guards.iter_mut().for_each(|left| left.relation = left.relation.flipped());
        guards.extend(self.all(at, "right_guard", Self::guard)?);
        Ok(Aggregate { elements, guards, span: self.span(at) })
    }

    pub(super) fn head(&self, at: Occurrence) -> Checked<Head> {
        Ok(match at.kind() {
            Kind::Literal => match self.literal(at)? {
                Literal { sign: Sign::Positive, kind: LiteralKind::Boolean(false), .. } => {
                    Head::Disjunction(Vec::new())
                }
                literal => Head::Disjunction(vec![Conditional { literal, condition: Vec::new() }]),
            },
            Kind::Disjunction => Head::Disjunction(self.all(at, "elements", Self::conditional)?),
            Kind::Aggregate | Kind::HeadAggregate => Head::Aggregate(self.aggregate(at)?),
            Kind::TheoryAtom => Head::Theory(self.theory_atom(at)?),
            _ => return Err(self.unexpected(at, "head literal")),
        })
    }

    fn body_item(&self, at: Occurrence) -> Checked<BodyItem> {
        match at.kind() {
            Kind::ConditionalLiteral => return self.conditional(at).map(BodyItem::Conditional),
            Kind::Literal => {}
            _ => return Err(self.unexpected(at, "body literal")),
        }
        let (sign, atom) = (self.case(at, "sign")?, at.child("atom"));
        Ok(match atom.kind() {
            Kind::Aggregate | Kind::BodyAggregate => BodyItem::Aggregate(sign, self.aggregate(atom)?),
            Kind::TheoryAtom => BodyItem::Theory(sign, self.theory_atom(atom)?),
            _ => BodyItem::Literal(self.literal(at)?),
        })
    }

    pub(super) fn body(&self, at: Occurrence) -> Checked<Vec<BodyItem>> {
        self.all(at, "body", Self::body_item)
    }
}
