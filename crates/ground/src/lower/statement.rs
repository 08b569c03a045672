//! The entry point of lowering: it goes through the blocks of a call, and dispatches on the kind of each statement.

use loopsat_program::Symbol;
use loopsat_syntax::ast::{self, Statement, StatementKind};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, Span};

use super::definitions::Definitions;
use super::safety_advice::with_advice;
use super::scope::Scope;
use super::state::{Lowered, Lowering, Predicates, Settings};
use super::variables::Variables;
use crate::constants::{Substitution, constant};
use crate::error::{GroundError, unsupported_theory_atom};
use crate::mode::Mode;
use crate::rule::{AtomTerm, Head, Rules};
use crate::statements::Block;
use crate::store::Store;
use crate::term::Term;

/// A block with its constants and the values of its parameters.
pub struct BlockInstance<'a> {
    pub text: Text<'a>,
    pub definitions: &'a Definitions,
    pub arguments: &'a [Symbol],
}

pub enum Text<'a> {
    Borrowed(&'a Block),
    /// Each statement is freed as soon as it is lowered.
    Owned(Block),
}

/// The rules of `blocks`.
pub fn lower<'a>(
    blocks: Vec<BlockInstance>,
    settings: Settings<'a>,
    predicates: &'a mut Predicates,
    store: &'a mut Store,
) -> Result<Rules, GroundError> {
    let (mut lowering, mut errors, mut projected) =
        (Lowering::new(settings, predicates, store), Vec::new(), Vec::new());
    for BlockInstance { text, definitions, arguments } in blocks {
        let block = match &text {
            Text::Borrowed(block) => block,
            Text::Owned(block) => block,
        };
        let names = block.parameters.iter().map(|name| constant(name, lowering.symbols));
        lowering.parameters = names.zip(arguments.iter().copied()).collect();
        lowering.constants =
            definitions.constants(&lowering.parameters, settings.caller, lowering.symbols)?;
        block.facts.iter().try_for_each(|&(fact, span)| lowering.fact(fact, span))?;
        let mut lower = |statement: &Statement| match statement.kind {
            // `#project p/1.` comes last, when it is known whether `p/1` is defined.
            StatementKind::ProjectSignature(_) => projected.push(statement.clone()),
            _ => lowering.statement(statement, &mut errors),
        };
        match text {
            Text::Borrowed(block) => block.statements.iter().for_each(lower),
            Text::Owned(Block { facts, statements, .. }) => {
                drop(facts);
                statements.into_iter().for_each(|statement| lower(&statement));
            }
        }
    }
    projected.iter().for_each(|statement| lowering.statement(statement, &mut errors));
    if !errors.is_empty() {
        return Err(GroundError::Invalid(errors));
    }
    lowering.warn_of_undefined_predicates();
    Ok(lowering.rules)
}

impl Lowering<'_> {
    fn fact(&mut self, fact: Symbol, span: Span) -> Result<(), GroundError> {
        let Some((predicate, _)) = self.symbols.as_function(fact) else { unreachable!("a fact is an atom") };
        self.predicates.defined.insert(predicate);
        let substitution = Substitution { constants: &self.constants, parameters: &self.parameters };
        match substitution.replace_inside(fact, self.symbols) {
            Err(fault) => self.warnings.fault(fault)?,
            Ok(fact) if self.mode == Mode::Simplifying => self.rules.facts.push(fact),
            Ok(fact) => {
                let arguments = self.symbols.arguments(fact).iter().copied().map(Term::Constant).collect();
                (self.span, self.keep_as_written) = (span, self.mode == Mode::LoopPreserving);
                self.add_rule(Head::Disjunction(vec![AtomTerm { predicate, arguments }]), Scope::default());
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement, errors: &mut Vec<Diagnostic>) {
        if errors.len() < MESSAGE_LIMIT
            && let Err(error) = self.try_statement(statement)
        {
            errors.push(with_advice(error, &statement.kind));
        }
    }

    fn try_statement(&mut self, statement: &Statement) -> Lowered {
        (self.span, self.keep_as_written) = (statement.span, false);
        self.meter.enter(statement.span);
        if !self.settings.grounds_theory_atoms
            && let Some(atom) = statement.kind.first_theory_atom()
        {
            return Err(unsupported_theory_atom().at(atom.span));
        }
        if self.is_for_tableau && !self.suits_tableau(statement)? {
            return Ok(());
        }
        match &statement.kind {
            StatementKind::Rule(head, body) => {
                self.keep_as_written = self.mode == Mode::LoopPreserving
                    && Variables::of(|variables| variables.rule(head, body)).is_empty();
                self.warn_of_likely_mistakes(head, body);
                match head {
                    ast::Head::Disjunction(disjuncts) => self.disjunction(disjuncts, body),
                    ast::Head::Aggregate(aggregate) => self.choice(aggregate, body),
                    ast::Head::Theory(atom) => self.theory_rule(atom, body),
                }
            }
            StatementKind::ShowTerm(term, body) => self.show(term, body),
            StatementKind::Minimize(costs) => costs.iter().try_for_each(|cost| self.cost(cost)),
            StatementKind::External { atom, body, value } => self.external(atom, value.as_ref(), body),
            StatementKind::Edge(edges, body) => edges.iter().try_for_each(|ends| self.edge(ends, body)),
            StatementKind::Heuristic { atom, body, bias, priority, modifier } => {
                self.heuristic(atom, [bias, modifier], priority.as_deref(), body)
            }
            StatementKind::ProjectAtom(atom, body) => self.project_atom(atom, body),
            StatementKind::ProjectSignature(signature) => {
                self.project_signature(signature);
                Ok(())
            }
            StatementKind::Const(_)
            | StatementKind::ShowSignature(_)
            | StatementKind::Defined(_)
            | StatementKind::Program(..)
            | StatementKind::Theory(_)
            | StatementKind::Script(_)
            | StatementKind::IncludeFile(_)
            | StatementKind::IncludeLibrary(_) => unreachable!("these are handled when the text is read"),
        }
    }
}
