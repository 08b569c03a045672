//! Theory terms with their operators parsed, and with holes for their variables and symbols.
//!
//! A template is in postfix order, so no pass over it recurses, however long a chain of operators is.

use loopsat_program::{Compound, Theory, TheoryTerm};
use loopsat_syntax::ast::{
    self, Brackets, Name, OperatorDefinition, OperatorKind, TheoryOperand, TheoryTermKind,
};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span};

use super::Operators;

/// A sequence of theory terms. Its holes are in the order of [`ast::TheoryTerm::leaves`].
#[derive(Clone, Debug, Default)]
pub struct Template(Vec<Step>);

/// An instruction for a stack of terms. The numbers say how many arguments it takes from the stack.
#[derive(Clone, Debug)]
enum Step {
    Leaf,
    Function(Name, usize),
    Sequence(Compound, usize),
}

impl Template {
    pub fn new(terms: &[ast::TheoryTerm], operators: &Operators) -> Result<Self, Diagnostic> {
        let mut template = Self::default();
        template.terms(terms, operators).map(|()| template)
    }

    fn terms(&mut self, terms: &[ast::TheoryTerm], operators: &Operators) -> Result<(), Diagnostic> {
        deeper(|| terms.iter().try_for_each(|term| self.term(term, operators)))
    }

    fn term(&mut self, term: &ast::TheoryTerm, operators: &Operators) -> Result<(), Diagnostic> {
        let (arguments, step) = match &term.kind {
            TheoryTermKind::Term(_) => (&[][..], Step::Leaf),
            TheoryTermKind::Function(name, arguments) => {
                (&arguments[..], Step::Function(name.clone(), arguments.len()))
            }
            TheoryTermKind::Sequence(brackets, terms) => {
                let compound = match brackets {
                    Brackets::Tuple => Compound::Tuple,
                    Brackets::List => Compound::List,
                    Brackets::Set => Compound::Set,
                };
                (&terms[..], Step::Sequence(compound, terms.len()))
            }
            TheoryTermKind::Unparsed(operands) => {
                return deeper(|| self.operations(operands, term.span, operators));
            }
        };
        self.terms(arguments, operators).map(|()| self.0.push(step))
    }

    /// Parses by the shunting-yard algorithm. Between equal priorities, the associativity of the later operator decides.
    fn operations(
        &mut self,
        operands: &[TheoryOperand],
        span: Span,
        operators: &Operators,
    ) -> Result<(), Diagnostic> {
        // Only a syntax tree that a caller has built can be malformed.
        if operands.is_empty() || operands[1..].iter().any(|operand| operand.operators.is_empty()) {
            return Err(Diagnostic::error(
                "an unparsed theory term needs operands with operators between them",
            )
            .at(span));
        }
        let mut waiting: Vec<&OperatorDefinition> = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            for (index, name) in operand.operators.iter().enumerate() {
                let is_binary = position > 0 && index == 0;
                let next = find(name, is_binary, span, operators)?;
                let goes_first = |earlier: &mut &OperatorDefinition| {
                    earlier.priority > next.priority
                        || earlier.priority == next.priority && next.kind == OperatorKind::BinaryLeft
                };
                while is_binary && let Some(earlier) = waiting.pop_if(goes_first) {
                    self.apply(earlier);
                }
                waiting.push(next);
            }
            self.term(&operand.term, operators)?;
        }
        waiting.into_iter().rev().for_each(|operator| self.apply(operator));
        Ok(())
    }

    fn apply(&mut self, operator: &OperatorDefinition) {
        self.0.push(Step::Function(
            operator.name.clone(),
            if operator.kind == OperatorKind::Unary { 1 } else { 2 },
        ));
    }

    /// Adds the terms to `theory`, with the terms that `leaves` numbers in their holes, and returns their numbers.
    pub fn fill(&self, leaves: &[u32], theory: &mut Theory) -> Vec<u32> {
        let (mut stack, mut leaves) = (Vec::new(), leaves.iter().copied());
        for step in &self.0 {
            let term = match *step {
                Step::Leaf => leaves.next(),
                Step::Function(ref name, arity) => {
                    Some(theory.add_function(name, stack.split_off(stack.len() - arity)))
                }
                Step::Sequence(compound, length) => Some(
                    theory.add_term(TheoryTerm::Compound(compound, stack.split_off(stack.len() - length))),
                ),
            };
            stack.extend(term);
        }
        stack
    }
}

fn find<'a>(
    name: &str,
    is_binary: bool,
    span: Span,
    operators: &'a Operators,
) -> Result<&'a OperatorDefinition, Diagnostic> {
    let (table, arity) = if is_binary { (&operators.binary, "binary") } else { (&operators.unary, "unary") };
    table.get(name).ok_or_else(|| {
        let error = Diagnostic::error(format!("missing definition for the {arity} theory operator `{name}`"))
            .at(span)
            .label(operators.span, format!("the theory term `{}` is defined here", operators.name));
        match name.len() > 1 && name != "not" {
            true => {
                error.help("adjacent operator characters are read as one operator; a blank separates them")
            }
            false => error,
        }
    })
}
