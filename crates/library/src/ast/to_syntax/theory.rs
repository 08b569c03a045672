//! Theory atoms and theory definitions.

use loopsat_syntax::ast::{
    AtomDefinition, GuardDefinition, Name, OperatorDefinition, TermDefinition, TermKind, TheoryAtom,
    TheoryDefinition, TheoryElement, TheoryGuard, TheoryOperand, TheoryTerm, TheoryTermKind,
};
use loopsat_syntax::stack::deeper;

use super::{Checked, Checker};
use crate::ast::kind::Kind;
use crate::ast::occurrence::Occurrence;

fn operators(at: Occurrence) -> Vec<Name> {
    at.texts("operators").iter().map(|operator| (**operator).into()).collect()
}

impl Checker<'_> {
    pub(super) fn theory_atom(&self, at: Occurrence) -> Checked<Box<TheoryAtom>> {
        let name = self.atom_term(at.child("term"))?;
        let names = if let TermKind::Pool(names) = &name.kind { names } else { std::slice::from_ref(&name) };
        if names.iter().any(|name| matches!(name.kind, TermKind::Unary(..))) {
            return Err(self.invalid(at, "the name of a theory atom cannot be negated"));
        }
        let elements = self.all(at, "elements", Self::theory_element)?;
        let guard = self.all(at, "guard", Self::theory_guard)?.pop();
        Ok(Box::new(TheoryAtom { name, elements, guard, span: self.span(at) }))
    }

    fn theory_element(&self, at: Occurrence) -> Checked<TheoryElement> {
        // The element of a body aggregate has the same attributes, so clingo accepts it here.
        if at.kind() != Kind::BodyAggregateElement {
            self.require(at, Kind::TheoryAtomElement)?;
        }
        let terms = self.all(at, "terms", Self::theory_term)?;
        Ok(TheoryElement { terms, condition: self.condition(at)?, span: self.span(at) })
    }

    fn theory_guard(&self, at: Occurrence) -> Checked<TheoryGuard> {
        self.require(at, Kind::TheoryGuard)?;
        let term = self.theory_term(at.child("term"))?;
        Ok(TheoryGuard { operator: at.text("operator_name").into(), term, span: self.span(at) })
    }

    fn theory_term(&self, at: Occurrence) -> Checked<TheoryTerm> {
        let terms = |name| deeper(|| self.all(at, name, Self::theory_term));
        let kind = match at.kind() {
            Kind::SymbolicTerm | Kind::Variable => TheoryTermKind::Term(self.term(at)?),
            Kind::TheorySequence => {
                TheoryTermKind::Sequence(self.case(at, "sequence_type")?, terms("terms")?)
            }
            Kind::TheoryFunction => TheoryTermKind::Function(at.text("name").into(), terms("arguments")?),
            Kind::TheoryUnparsedTerm => {
                let operands = deeper(|| self.all(at, "elements", Self::operand))?;
                if operands.is_empty() {
                    return Err(self.invalid(at, "an unparsed term must have an element"));
                }
                if operands[1..].iter().any(|operand| operand.operators.is_empty()) {
                    return Err(
                        self.invalid(at, "the elements of an unparsed term need operators between them")
                    );
                }
                TheoryTermKind::Unparsed(operands)
            }
            _ => return Err(self.unexpected(at, "theory term")),
        };
        Ok(TheoryTerm { kind, span: self.span(at) })
    }

    fn operand(&self, at: Occurrence) -> Checked<TheoryOperand> {
        self.require(at, Kind::TheoryUnparsedTermElement)?;
        Ok(TheoryOperand { operators: operators(at), term: self.theory_term(at.child("term"))? })
    }

    pub(super) fn theory_definition(&self, at: Occurrence) -> Checked<TheoryDefinition> {
        Ok(TheoryDefinition {
            name: at.text("name").into(),
            terms: self.all(at, "terms", Self::term_definition)?,
            atoms: self.all(at, "atoms", Self::atom_definition)?,
        })
    }

    fn term_definition(&self, at: Occurrence) -> Checked<TermDefinition> {
        self.require(at, Kind::TheoryTermDefinition)?;
        let operators = self.all(at, "operators", Self::operator_definition)?;
        Ok(TermDefinition { name: at.text("name").into(), operators, span: self.span(at) })
    }

    fn operator_definition(&self, at: Occurrence) -> Checked<OperatorDefinition> {
        self.require(at, Kind::TheoryOperatorDefinition)?;
        Ok(OperatorDefinition {
            name: at.text("name").into(),
            priority: self.unsigned(at, "priority")?,
            kind: self.case(at, "operator_type")?,
            span: self.span(at),
        })
    }

    fn atom_definition(&self, at: Occurrence) -> Checked<AtomDefinition> {
        self.require(at, Kind::TheoryAtomDefinition)?;
        Ok(AtomDefinition {
            name: at.text("name").into(),
            arity: self.unsigned(at, "arity")?,
            term: at.text("term").into(),
            guard: self.all(at, "guard", Self::guard_definition)?.pop(),
            position: self.case(at, "atom_type")?,
            span: self.span(at),
        })
    }

    fn guard_definition(&self, at: Occurrence) -> Checked<GuardDefinition> {
        self.require(at, Kind::TheoryGuardDefinition)?;
        Ok(GuardDefinition { operators: operators(at), term: at.text("term").into() })
    }
}
