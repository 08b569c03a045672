//! The statements of a program, sorted by what the grounder does with them.

use std::sync::Arc;

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::ast::{
    Definition, Elements, Head, Literal, Name, Statement, StatementKind, Term, TermKind,
};
use loopsat_syntax::sasp::Form;
use loopsat_syntax::{Diagnostic, Source, Sources, Span, read_with_includes};

use crate::Progress;
use crate::given::Given;
use crate::warnings::Warnings;

/// What follows one `#program` directive.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// Facts without operations, interned as they are read. Constants are not yet replaced in them.
    pub facts: Vec<(Symbol, Span)>,
    pub statements: Vec<Statement>,
}

impl Block {
    pub fn is(&self, name: &str, arity: usize) -> bool {
        *self.name == *name && self.parameters.len() == arity
    }
}

/// A program that has been read and is not yet ground.
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) symbols: Symbols,
    pub(crate) blocks: Vec<Block>,
    pub(crate) definitions: Vec<(Definition, Span)>,
    pub(crate) shown: Option<Vec<(Signature, Span)>>,
    /// The predicates of `#defined`, and those in the heads of parts other than `base`.
    pub(crate) declared: Vec<Signature>,
    /// Where `#include <incmode>.` stands.
    pub(crate) incmode: Option<Span>,
    pub(crate) warnings: Warnings,
    pub(crate) given: Option<Given>,
    pub(crate) is_for_tableau: bool,
    pub(crate) progress: Arc<Progress>,
}

/// The atoms that a statement may derive.
fn heads(statement: &StatementKind) -> Vec<&Term> {
    let literals: Vec<&Literal> = match statement {
        StatementKind::External { atom, .. } => return vec![atom],
        StatementKind::Rule(Head::Disjunction(set), _) => set.iter().map(|item| &item.literal).collect(),
        StatementKind::Rule(Head::Aggregate(aggregate), _) => match &aggregate.elements {
            Elements::Set(set) => set.iter().map(|item| &item.literal).collect(),
            Elements::Tuples(_, elements) => elements.iter().flat_map(|element| &element.head).collect(),
        },
        _ => Vec::new(),
    };
    literals.into_iter().filter_map(Literal::positive_atom).collect()
}

impl Input {
    /// An empty program, which is to be grounded for a check of `sets`. Their terms, which are among `symbols`, are
    /// the same in the ground program. With `infers_hidden` they are silent on the atoms that `#show` hides.
    pub fn to_check(symbols: Symbols, sets: &[Vec<Symbol>], infers_hidden: bool) -> Self {
        Self { given: Some(Given::new(&symbols, sets, infers_hidden)), symbols, ..Self::default() }
    }

    /// Has a grounding for a check leave out all atoms but those of the sets, as it does by itself for a large program.
    pub fn narrow(&mut self) {
        self.given.iter_mut().for_each(Given::narrow);
    }

    /// An empty program, which is to be grounded with its loops for a tableau. Its choices and aggregates are then
    /// only in the [`Outline`](crate::Outline), and what a tableau has no rule for is an error.
    pub fn for_tableau() -> Self {
        Self { is_for_tableau: true, ..Self::default() }
    }

    /// This program with `symbols`, which have grown from its own.
    pub fn with_symbols(self, symbols: Symbols) -> Self {
        Self { symbols, ..self }
    }

    /// The part of this program that decides the values of its external atoms, if any has a value. It has no symbols.
    pub(crate) fn deciding_externals(&self) -> Option<Self> {
        let mut statements = self.blocks.iter().flat_map(|block| &block.statements);
        statements.find(|of| matches!(of.kind, StatementKind::External { value: Some(_), .. }))?;
        let mut blocks = self.blocks.clone();
        blocks.iter_mut().for_each(|block| block.statements.retain(|of| !heads(&of.kind).is_empty()));
        Some(Self { blocks, definitions: self.definitions.clone(), incmode: self.incmode, ..Self::default() })
    }

    /// Has the grounder keep `progress` up to date.
    pub fn report_to(&mut self, progress: Arc<Progress>) {
        self.progress = progress;
    }

    /// Defines a constant, as `-c` does.
    pub fn define(&mut self, definition: Definition, span: Span) {
        self.definitions.push((definition, span));
    }

    /// Parses a source, and the files that it includes, and adds their statements. The faulty ones add to `errors`.
    pub fn add(&mut self, source: Arc<Source>, sources: &mut Sources, errors: &mut Vec<Diagnostic>) {
        let mut warnings = std::mem::take(&mut self.warnings);
        self.add_from(|take| {
            read_with_includes(source, sources, errors, take, |warning| warnings.push(warning))
        });
        self.warnings = warnings;
    }

    /// Adds the statements that `read` passes to its argument. They begin in the part `base`.
    pub fn add_from(&mut self, read: impl FnOnce(&mut dyn FnMut(Statement) -> Result<(), Diagnostic>)) {
        let mut block = Block { name: "base".into(), ..Block::default() };
        read(&mut |statement| self.take(statement, &mut block));
        self.blocks.push(block);
    }

    fn take(&mut self, Statement { kind, span }: Statement, block: &mut Block) -> Result<(), Diagnostic> {
        if !block.is("base", 0) {
            heads(&kind).into_iter().for_each(|atom| self.declare(atom, false));
        }
        match kind {
            StatementKind::Program(name, parameters) => {
                self.blocks.push(std::mem::replace(block, Block { name, parameters, ..Block::default() }));
            }
            StatementKind::Const(definition) => self.define(definition, span),
            StatementKind::Defined(of) => {
                self.declared.push(self.symbols.signature(&of.name, of.arity as usize, of.negated));
            }
            StatementKind::ShowSignature(of) => {
                let signature = of.map(|of| self.symbols.signature(&of.name, of.arity as usize, of.negated));
                self.shown.get_or_insert_default().extend(signature.map(|signature| (signature, span)));
            }
            StatementKind::IncludeLibrary(name) if *name == *"incmode" => self.incmode = Some(span),
            StatementKind::IncludeLibrary(name) => {
                let error = Diagnostic::error(format!("file could not be opened: `<{name}>`"));
                return Err(error.at(span).help("the only library is `<incmode>`"));
            }
            kind => match plain_fact(&kind, &mut self.symbols) {
                Some(fact) => block.facts.push((fact, span)),
                None if let Some(call) = kind.first_call() => {
                    return Err(loopsat_syntax::unsupported_call(call.span));
                }
                None => block.statements.push(Statement { kind, span }),
            },
        }
        Ok(())
    }

    fn declare(&mut self, atom: &Term, negated: bool) {
        match &atom.kind {
            TermKind::Function(name, arguments) => {
                self.declared.push(self.symbols.signature(name, arguments.len(), negated));
            }
            TermKind::Unary(_, atom) => self.declare(atom, !negated),
            _ => atom.children().iter().for_each(|atom| self.declare(atom, negated)),
        }
    }
}

/// The atom of a fact that has no operation in it.
pub fn plain_fact(statement: &StatementKind, symbols: &mut Symbols) -> Option<Symbol> {
    let StatementKind::Rule(Head::Disjunction(head), body) = statement else { return None };
    match (&head[..], &body[..]) {
        ([only], []) if only.condition.is_empty() => plain_term(only.literal.positive_atom()?, symbols),
        _ => None,
    }
}

fn plain_term(term: &Term, symbols: &mut Symbols) -> Option<Symbol> {
    match &term.kind {
        TermKind::Integer(number) => Some(symbols.integer(*number)),
        TermKind::String(text) => Some(symbols.string(text)),
        TermKind::Function(name, arguments) if Form::named(name).is_none() => {
            let arguments: Vec<_> =
                arguments.iter().map(|term| plain_term(term, symbols)).collect::<Option<_>>()?;
            let signature = symbols.signature(name, arguments.len(), false);
            Some(symbols.function(signature, &arguments))
        }
        _ => None,
    }
}
