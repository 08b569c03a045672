//! The statements of a program, sorted by what the grounder does with them.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::ast::{
    Definition, Head, Literal, LiteralKind, Sign, Statement, StatementKind, Term, TermKind,
};
use loopsat_syntax::{Diagnostic, Source, Span, parse};

/// A program that has been read and is not yet ground.
#[derive(Debug, Default)]
pub struct Input {
    pub(crate) symbols: Symbols,
    /// Facts without operations, interned as they are read. Constants are not yet replaced in them.
    pub(crate) facts: Vec<(Symbol, Span)>,
    pub(crate) statements: Vec<Statement>,
    pub(crate) definitions: Vec<(Definition, Span)>,
    pub(crate) shown: Option<Vec<(Signature, Span)>>,
    pub(crate) declared: Vec<Signature>,
}

/// The error for a part of clingo's language that is parsed but cannot be grounded.
pub(crate) fn unsupported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{what} is not supported")).at(span)
}

impl Input {
    /// Defines a constant, as `-c` does.
    pub fn define(&mut self, definition: Definition, span: Span) {
        self.definitions.push((definition, span));
    }

    /// Parses a source and adds its statements. Parts other than `#program base` are not grounded.
    pub fn add(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let mut is_base = true;
        for statement in parse(source) {
            let Statement { kind, span } = statement?;
            match kind {
                StatementKind::Program(name, parameters) => {
                    is_base = &*name == "base" && parameters.is_empty()
                }
                StatementKind::Const(definition) => self.define(definition, span),
                StatementKind::Defined(of) => {
                    self.declared.push(self.symbols.signature(&of.name, of.arity as usize, of.negated));
                }
                StatementKind::ShowSignature(of) => {
                    let signature =
                        of.map(|of| self.symbols.signature(&of.name, of.arity as usize, of.negated));
                    self.shown.get_or_insert_default().extend(signature.map(|signature| (signature, span)));
                }
                StatementKind::IncludeFile(_) | StatementKind::IncludeLibrary(_) => {
                    return Err(unsupported("`#include`", span).help("name the files on the command line"));
                }
                _ if !is_base => {}
                kind => match self.plain_fact(&kind) {
                    Some(fact) => self.facts.push((fact, span)),
                    None => self.statements.push(Statement { kind, span }),
                },
            }
        }
        Ok(())
    }

    fn plain_fact(&mut self, statement: &StatementKind) -> Option<Symbol> {
        let StatementKind::Rule(Head::Disjunction(head), body) = statement else { return None };
        match (&head[..], &body[..]) {
            ([only], []) if only.condition.is_empty() => match &only.literal {
                Literal { sign: Sign::Positive, kind: LiteralKind::Atom(atom), .. } => self.plain_term(atom),
                _ => None,
            },
            _ => None,
        }
    }

    fn plain_term(&mut self, term: &Term) -> Option<Symbol> {
        match &term.kind {
            TermKind::Integer(number) => Some(self.symbols.integer(*number)),
            TermKind::String(text) => Some(self.symbols.string(text)),
            TermKind::Function(name, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|term| self.plain_term(term)).collect::<Option<_>>()?;
                let signature = self.symbols.signature(name, arguments.len(), false);
                Some(self.symbols.function(signature, &arguments))
            }
            _ => None,
        }
    }
}
