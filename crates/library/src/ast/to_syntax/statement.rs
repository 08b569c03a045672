//! Statements.

use loopsat_syntax::ast::{Cost, Definition, Name, Script, Signature, Statement, StatementKind, TermKind};

use super::{Checked, Checker};
use crate::ast::kind::Kind;
use crate::ast::occurrence::Occurrence;

impl Checker<'_> {
    pub(super) fn statement(&self, at: Occurrence) -> Checked<Statement> {
        let (term, atom) = (|name| self.term(at.child(name)), || self.atom(at.child("atom")));
        let kind = match at.kind() {
            Kind::Rule => StatementKind::Rule(self.head(at.child("head"))?, self.body(at)?),
            Kind::Definition => StatementKind::Const(self.definition(at)?),
            Kind::ShowSignature if at.text("name").is_empty() => StatementKind::ShowSignature(None),
            Kind::ShowSignature => StatementKind::ShowSignature(Some(self.signature(at)?)),
            Kind::ProjectSignature => StatementKind::ProjectSignature(self.signature(at)?),
            Kind::Defined => StatementKind::Defined(self.signature(at)?),
            Kind::ShowTerm => StatementKind::ShowTerm(term("term")?, self.body(at)?),
            Kind::Minimize => StatementKind::Minimize(vec![Cost {
                weight: term("weight")?,
                priority: Some(term("priority")?),
                tuple: self.terms(at, "terms")?,
                body: self.body(at)?,
            }]),
            Kind::External => StatementKind::External {
                atom: atom()?,
                body: self.body(at)?,
                value: Some(term("external_type")?),
            },
            Kind::Edge => StatementKind::Edge(vec![[term("node_u")?, term("node_v")?]], self.body(at)?),
            Kind::Heuristic => StatementKind::Heuristic {
                atom: atom()?,
                body: self.body(at)?,
                bias: Box::new(term("bias")?),
                priority: Some(Box::new(term("priority")?)),
                modifier: Box::new(term("modifier")?),
            },
            Kind::ProjectAtom => StatementKind::ProjectAtom(atom()?, self.body(at)?),
            Kind::Program => {
                StatementKind::Program(at.text("name").into(), self.all(at, "parameters", Self::id)?)
            }
            Kind::TheoryDefinition => StatementKind::Theory(self.theory_definition(at)?),
            Kind::Script => {
                let (code, end) = (at.text("code"), self.source.text().len() - "#end.".len());
                let code_span = self.source.span(end - code.len()..end);
                StatementKind::Script(Script {
                    language: at.text("name").into(),
                    code: code.into(),
                    code_span,
                })
            }
            _ => return Err(self.unexpected(at, "statement")),
        };
        Ok(Statement { kind, span: self.span(at) })
    }

    fn id(&self, at: Occurrence) -> Checked<Name> {
        self.require(at, Kind::Id).map(|()| at.text("name").into())
    }

    fn signature(&self, at: Occurrence) -> Checked<Signature> {
        let (name, arity) = (at.text("name").into(), self.unsigned(at, "arity")?);
        Ok(Signature { name, arity, negated: !at.flag("positive") })
    }

    fn definition(&self, at: Occurrence) -> Checked<Definition> {
        let (name, value) = (at.text("name"), self.term(at.child("value"))?);
        let varies = |kind: &TermKind| {
            matches!(
                kind,
                TermKind::Variable(_) | TermKind::Anonymous | TermKind::Interval(_) | TermKind::Pool(_)
            )
        };
        if value.any(&varies) {
            return Err(self.invalid(at, format_args!("the constant `{name}` must have exactly one value")));
        }
        Ok(Definition { name: name.into(), value, overrides: !at.flag("is_default") })
    }
}
