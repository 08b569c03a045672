//! Theory atoms and theory definitions.

use std::ops::Range;

use loopsat_syntax::ast::{
    AtomDefinition, Name, OperatorDefinition, TermDefinition, TheoryAtom, TheoryDefinition, TheoryTerm,
    TheoryTermKind,
};
use loopsat_syntax::stack::deeper;

use super::{Converter, all, unlocated};
use crate::ast::codes::Coded;
use crate::ast::kind::Kind;
use crate::ast::node::{Node, Value};

fn texts(names: &[Name]) -> Value {
    Value::Texts(names.iter().map(|name| (**name).into()).collect())
}

impl Converter<'_> {
    /// A theory atom has the location of its name.
    pub(super) fn theory_atom(&self, atom: &TheoryAtom) -> Node {
        let range = self.0.range(atom.name.span);
        let elements = all(&atom.elements, |of| {
            unlocated(Kind::TheoryAtomElement, [self.theory_terms(&of.terms), self.literals(&of.condition)])
        });
        let guard = atom.guard.as_ref().map(|guard| {
            unlocated(Kind::TheoryGuard, [(&*guard.operator).into(), self.theory_term(&guard.term).into()])
        });
        self.node(
            Kind::TheoryAtom,
            range.clone(),
            [self.atom_term(&atom.name, range).into(), elements, guard.into()],
        )
    }

    fn theory_terms(&self, terms: &[TheoryTerm]) -> Value {
        all(terms, |term| self.theory_term(term))
    }

    fn theory_term(&self, term: &TheoryTerm) -> Node {
        let range = self.0.range(term.span);
        deeper(|| match &term.kind {
            TheoryTermKind::Term(term) => self.term(term),
            TheoryTermKind::Function(name, arguments) => {
                self.node(Kind::TheoryFunction, range, [(&**name).into(), self.theory_terms(arguments)])
            }
            TheoryTermKind::Sequence(brackets, terms) => {
                self.node(Kind::TheorySequence, range, [brackets.code(), self.theory_terms(terms)])
            }
            TheoryTermKind::Unparsed(operands) => {
                let elements = all(operands, |of| {
                    unlocated(
                        Kind::TheoryUnparsedTermElement,
                        [texts(&of.operators), self.theory_term(&of.term).into()],
                    )
                });
                self.node(Kind::TheoryUnparsedTerm, range, [elements])
            }
        })
    }

    pub(super) fn theory_definition(&self, theory: &TheoryDefinition, range: Range<usize>) -> Node {
        let operator = |of: &OperatorDefinition| {
            let values = [(&*of.name).into(), i64::from(of.priority).into(), of.kind.code()];
            self.node(Kind::TheoryOperatorDefinition, self.0.range(of.span), values)
        };
        let term = |of: &TermDefinition| {
            let values = [(&*of.name).into(), all(&of.operators, operator)];
            self.node(Kind::TheoryTermDefinition, self.0.range(of.span), values)
        };
        let atom = |of: &AtomDefinition| {
            let guard = of.guard.as_ref().map(|guard| {
                unlocated(Kind::TheoryGuardDefinition, [texts(&guard.operators), (&*guard.term).into()])
            });
            let (name, arity) = ((&*of.name).into(), i64::from(of.arity).into());
            let values = [of.position.code(), name, arity, (&*of.term).into(), guard.into()];
            self.node(Kind::TheoryAtomDefinition, self.0.range(of.span), values)
        };
        let values = [(&*theory.name).into(), all(&theory.terms, term), all(&theory.atoms, atom)];
        self.node(Kind::TheoryDefinition, range, values)
    }
}
