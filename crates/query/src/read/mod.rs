//! Turns sources into a [`Program`], or into statements for the grounder.
//!
//! | file | what it does |
//! |---|---|
//! | `usage`, `pairs` | a first pass: finds the predicates that the program defines, and the operators that build terms |
//! | `goal`, `built_in` | turn a body into goals, and recognise the built-in predicates |
//! | `compile` | goes through the sentences, and lowers them with `clause`, `control`, `term` and `description` |
//! | `library` | adds the clauses of the built-in predicates |
//! | `grounded`, `plain` | write the sentences for the grounder instead |
//!
//! Every recursion over source terms and goals goes through [`loopsat_syntax::stack::deeper`], so any stack will do.

mod built_in;
mod clause;
mod compile;
mod control;
mod description;
mod goal;
mod grounded;
mod library;
mod pairs;
mod plain;
mod term;
mod usage;

use std::sync::Arc;

pub(crate) use built_in::unsupported;
pub use grounded::{ANSWER, Grounded};
use loopsat_ground::terms::{Variables, Warnings, plain_fact};
use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::{self, BodyItem, Definition, Name, StatementKind, TermKind};
use loopsat_syntax::sasp::{Dialect, Query, Sentence};
use loopsat_syntax::{
    Diagnostic, MESSAGE_LIMIT, Source, Sources, Span, parse_definition, parse_query, read_sentences,
    script_keyword,
};
use rustc_hash::FxHashSet;
pub use usage::Usage;

use crate::Program;
use goal::{Goal, Goals};

/// The texts of one query.
#[derive(Clone, Default)]
pub struct Input {
    /// The sources of the other three fields. Included files are added later, to a copy.
    pub sources: Sources,
    /// The program.
    pub files: Vec<Arc<Source>>,
    /// The goals. Without them, the last query of the program is taken.
    pub goals: Option<Arc<Source>>,
    /// Definitions of constants, each of the form `name=term`.
    pub constants: Vec<Arc<Source>>,
}

/// A construct that the engine cannot run.
#[derive(Clone, Copy, Debug)]
pub struct Obstacle {
    /// A name for the construct, such as "a choice rule".
    pub what: &'static str,
    /// Where it stands.
    pub span: Span,
}

/// The result of [`Input::read`].
pub struct Reading {
    /// The program, or why it must be grounded.
    pub program: Result<Program, Obstacle>,
    /// How many answers `#compute` asks for; 0 is all.
    pub count: Option<u64>,
    /// What [`Input::for_grounding`] must know of the whole program.
    pub usage: Usage,
}

/// A sentence that is stored until the constants are known. Facts are interned at once, because a million syntax trees
/// would take too much memory.
enum Item {
    Fact(Symbol, Span),
    Other(Box<(Sentence, Dialect)>),
}

impl Input {
    /// Reads the texts. `sources` must be a copy of [`Self::sources`], and the included files are added to it.
    pub fn read(&self, sources: &mut Sources, warnings: &mut Warnings) -> Result<Reading, Vec<Diagnostic>> {
        let (mut symbols, mut items) = (Symbols::default(), Vec::new());
        let (mut definitions, query) = self.sentences(sources, warnings, |sentence, dialect| {
            let fact = match &sentence {
                Sentence::Statement(of) if !needs_warning(&of.kind, dialect) => {
                    plain_fact(&of.kind, &mut symbols).map(|atom| Item::Fact(atom, of.span))
                }
                _ => None,
            };
            items.push(fact.unwrap_or_else(|| Item::Other(Box::new((sentence, dialect)))));
            Ok(())
        })?;
        for item in &items {
            if let Item::Other(other) = item
                && let Sentence::Statement(ast::Statement { kind: StatementKind::Const(definition), span }) =
                    &other.0
            {
                definitions.push((definition.clone(), *span));
            }
        }
        let count = query.0.count;
        let constants = definitions.iter().map(|definition| definition.0.name.clone()).collect();
        let mut usage = Usage::new(&items, &symbols, constants, query.1);
        usage.take_directives(&mut items);
        pairs::find(&items, &query, &mut usage);
        let program = compile::compile(symbols, items, &definitions, query, &usage, warnings)?;
        Ok(Reading { program, count, usage })
    }

    /// Passes every sentence except the queries to `take`. Returns the constants of the command line and the query to
    /// answer.
    fn sentences(
        &self,
        sources: &mut Sources,
        warnings: &mut Warnings,
        mut take: impl FnMut(Sentence, Dialect) -> Result<(), Diagnostic>,
    ) -> Result<(Definitions, (Query, Dialect)), Vec<Diagnostic>> {
        let (mut errors, mut definitions, mut query) = (Vec::new(), Vec::new(), None);
        for source in &self.constants {
            match parse_definition(source) {
                Ok(definition) => definitions.push((definition, source.span(0..source.text().len()))),
                Err(error) => errors.push(error),
            }
        }
        for file in &self.files {
            let take = |sentence, dialect| match sentence {
                Sentence::Query(own) => {
                    query = Some((own, dialect));
                    Ok(())
                }
                Sentence::Statement(ast::Statement { kind: StatementKind::Script(_), span }) => {
                    let help = "ground the program first: `loopsat ground --text FILE... | loopsat query --goal GOALS`";
                    Err(Diagnostic::error("`#script` is not supported in a query")
                        .at(script_keyword(span))
                        .help(help))
                }
                Sentence::Statement(ref of) if let Some(atom) = of.kind.first_theory_atom() => {
                    Err(no_theory(atom))
                }
                other => take(other, dialect),
            };
            read_sentences(file.clone(), sources, &mut errors, take, |warning| warnings.push(warning));
        }
        if let Some(goals) = &self.goals {
            query = parse_query(goals).map_err(|error| errors.push(error)).ok();
        }
        let goals = query.iter().flat_map(|(query, _)| &query.goals);
        errors.extend(
            goals.filter_map(
                |goal| if let BodyItem::Theory(_, of) = goal { Some(no_theory(of)) } else { None },
            ),
        );
        errors.truncate(MESSAGE_LIMIT);
        match query {
            _ if !errors.is_empty() => Err(errors),
            Some(query) => Ok((definitions, query)),
            None => {
                let help =
                    "give one as in `--goal 'p(X), not q(X)'`, or add `?- p(X), not q(X).` to the program";
                Err(vec![Diagnostic::error("there is no query").help(help)])
            }
        }
    }
}

type Definitions = Vec<(Definition, Span)>;

fn no_theory(atom: &ast::TheoryAtom) -> Diagnostic {
    Diagnostic::error("a query cannot be asked of a program with theory atoms").at(atom.span)
}

/// Whether a fact has a name such as `_x`, which Prolog would read as a variable.
fn needs_warning(statement: &StatementKind, dialect: Dialect) -> bool {
    let is_underscored = |kind: &TermKind| matches!(kind, TermKind::Function(name, of) if name.starts_with('_') && of.is_empty());
    let StatementKind::Rule(ast::Head::Disjunction(head), _) = statement else { return false };
    dialect == Dialect::Prolog
        && head.iter().filter_map(|of| of.literal.positive_atom()).any(|of| of.any(&is_underscored))
}

/// The variables that answers bind, in the order of the text: those outside aggregates, conditions, `findall` and the like.
fn variables(body: &[BodyItem], usage: &Usage) -> Result<Vec<Name>, Diagnostic> {
    let (mut names, mut seen) = (Vec::new(), FxHashSet::from_iter([Name::from("_")]));
    for item in body {
        let goals: Vec<Goal> = match item {
            BodyItem::Literal(literal) => Goals::new(Some(usage), usage.dialect).of_literal(literal)?,
            _ => Vec::new(),
        };
        let occurrences = Variables::of(|variables| match item {
            BodyItem::Aggregate(_, of) => of.guards.iter().for_each(|guard| variables.term(&guard.term)),
            _ => goals.iter().for_each(|goal| goal.variables(false, variables)),
        });
        // Variables that start with `#` are auxiliary.
        let own = occurrences.into_iter().map(|of| Name::from(of.0)).filter(|name| !name.starts_with('#'));
        names.extend(own.filter(|name| seen.insert(name.clone())));
    }
    Ok(names)
}

/// `name(X, Y, ..)`
fn applied(name: &str, variables: &[Name], span: Span) -> ast::Term {
    goal::function(name, variables.iter().map(|name| goal::variable(name, span)), span)
}

/// Whether the head is `false`, as in s(CASP)'s way of writing a constraint: `false :- body.`
fn is_falsum(head: &ast::Literal, dialect: Dialect) -> bool {
    let is_named = |atom: &ast::Term| matches!(&atom.kind, TermKind::Function(name, of) if **name == *"false" && of.is_empty());
    dialect >= Dialect::Query && head.positive_atom().is_some_and(is_named)
}
