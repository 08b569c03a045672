//! Parsed statements, sorted by what the grounder does with them.

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::ast::{
    Definition, Elements, Head, Literal, Name, Script, Statement, StatementKind, Term, TermKind,
    TheoryDefinition,
};
use loopsat_syntax::sasp::Form;
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span};

/// The statements that follow one `#program` directive. A part of a program consists of all blocks with its name and arity.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// Facts without operations, which are interned as they are read. Constants are not yet replaced in them.
    pub facts: Vec<(Symbol, Span)>,
    pub statements: Vec<Statement>,
}

impl Block {
    pub fn new(name: &str, parameters: &[&str]) -> Self {
        let parameters = parameters.iter().map(|&name| name.into()).collect();
        Self { name: name.into(), parameters, ..Self::default() }
    }

    pub fn is_base(&self) -> bool {
        &*self.name == "base" && self.parameters.is_empty()
    }

    /// The predicates in the heads of the block, with repeats.
    pub fn head_predicates(&self, symbols: &mut Symbols) -> Vec<Signature> {
        let facts = self.facts.iter().filter_map(|&(fact, _)| Some(symbols.as_function(fact)?.0));
        let mut predicates = Vec::from_iter(facts);
        self.statements.iter().for_each(|of| add_head_predicates(&of.kind, symbols, &mut predicates));
        predicates
    }
}

/// The content of one or more texts.
#[derive(Clone, Debug, Default)]
pub struct Statements {
    pub blocks: Vec<Block>,
    pub definitions: Vec<(Definition, Span)>,
    pub theories: Vec<(TheoryDefinition, Span)>,
    /// The predicates of `#show p/n.` It is `None` if there is neither such a directive nor `#show.`
    pub shown: Option<Vec<(Signature, Span)>>,
    /// The predicates of `#defined`, and those in the heads of parts other than `base`.
    pub declared: Vec<Signature>,
    /// The place of `#include <incmode>.`
    pub incmode: Option<Span>,
    pub scripts: Vec<(Script, Span)>,
}

impl Statements {
    /// Adds the statements that `read` passes to its argument. They go into `block` until the first `#program` directive.
    pub fn add(
        &mut self,
        mut block: Block,
        symbols: &mut Symbols,
        read: impl FnOnce(&mut dyn FnMut(Statement) -> Result<(), Diagnostic>),
    ) {
        read(&mut |statement| self.add_one(statement, &mut block, symbols));
        self.blocks.push(block);
    }

    fn add_one(
        &mut self,
        Statement { kind, span }: Statement,
        block: &mut Block,
        symbols: &mut Symbols,
    ) -> Result<(), Diagnostic> {
        if !block.is_base() {
            add_head_predicates(&kind, symbols, &mut self.declared);
        }
        match kind {
            StatementKind::Program(name, parameters) => {
                self.blocks.push(std::mem::replace(block, Block { name, parameters, ..Block::default() }));
            }
            StatementKind::Const(definition) => self.definitions.push((definition, span)),
            StatementKind::Defined(of) => {
                self.declared.push(symbols.signature(&of.name, of.arity as usize, of.negated));
            }
            StatementKind::ShowSignature(of) => {
                let signature = of.map(|of| symbols.signature(&of.name, of.arity as usize, of.negated));
                self.shown.get_or_insert_default().extend(signature.map(|signature| (signature, span)));
            }
            StatementKind::IncludeLibrary(name) => {
                loopsat_syntax::require_library(&name, span)?;
                self.incmode = Some(span);
            }
            StatementKind::Script(script) => self.scripts.push((script, span)),
            StatementKind::Theory(theory) => self.theories.push((theory, span)),
            kind => match plain_fact(&kind, symbols) {
                Some(fact) => block.facts.push((fact, span)),
                None => block.statements.push(Statement { kind, span }),
            },
        }
        Ok(())
    }

    /// The statements that decide the values of the external atoms, or `None` if no `#external` gives a value.
    pub fn deciding_externals(&self) -> Option<Self> {
        let mut statements = self.blocks.iter().flat_map(|block| &block.statements);
        statements.find(|of| matches!(of.kind, StatementKind::External { value: Some(_), .. }))?;
        let mut blocks = self.blocks.clone();
        blocks.iter_mut().for_each(|block| block.statements.retain(|of| !heads(&of.kind).is_empty()));
        Some(Self { blocks, definitions: self.definitions.clone(), incmode: self.incmode, ..Self::default() })
    }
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

fn add_head_predicates(statement: &StatementKind, symbols: &mut Symbols, predicates: &mut Vec<Signature>) {
    let mut atoms = Vec::from_iter(heads(statement).into_iter().rev().map(|atom| (atom, false)));
    while let Some((atom, negated)) = atoms.pop() {
        match &atom.kind {
            TermKind::Function(name, arguments) => {
                predicates.push(symbols.signature(name, arguments.len(), negated));
            }
            TermKind::Unary(_, atom) => atoms.push((atom, !negated)),
            _ => atoms.extend(atom.children().iter().rev().map(|atom| (atom, negated))),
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
                deeper(|| arguments.iter().map(|term| plain_term(term, symbols)).collect::<Option<_>>())?;
            let signature = symbols.signature(name, arguments.len(), false);
            Some(symbols.function(signature, &arguments))
        }
        _ => None,
    }
}
