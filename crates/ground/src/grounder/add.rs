//! Creating a grounder, and adding text and constants to it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use loopsat_program::{Shown, Signature, Symbol};
use loopsat_syntax::ast::{Definition, Name, Statement};
use loopsat_syntax::{
    Diagnostic, MESSAGE_LIMIT, Source, Sources, Span, read_with_includes, unsupported_script,
};
use rustc_hash::FxHashSet;

use super::state::{CheckRun, Grounder};
use crate::constants::refuse_calls;
use crate::error::GroundError;
use crate::input::Input;
use crate::job::{Job, Provenance};
use crate::meter::Meter;
use crate::mode::Mode;
use crate::statements::{Block, Statements};
use crate::store::Store;

/// What makes it possible to add statements one at a time, each in constant time.
#[derive(Default)]
pub struct Additions {
    /// The name and the parameters of the part that was begun last, if any was.
    part: Option<(Name, Vec<Name>)>,
    /// The predicates of [`Shown::Only`], if it has as many as this set.
    shown: FxHashSet<Signature>,
}

/// A text with at most this many statements is added even if the stop flag is raised.
const UNSTOPPED_STATEMENTS: usize = 10_000;

impl Grounder {
    /// A grounder for `input`, which gives up when `stop` is raised.
    pub fn new(input: Input, mode: Mode, stop: Arc<AtomicBool>) -> Result<Self, Diagnostic> {
        if input.functions.is_empty() {
            refuse_calls(&input.statements.definitions)?;
        }
        let restart = input.job.candidates().is_some_and(|of| !of.is_restricted()).then(|| input.clone());
        let for_twin = if mode == Mode::Simplifying { None } else { input.statements.deciding_externals() };
        let Input { symbols, statements, warnings, job, progress, functions, accepts_scripts } = input;
        let mut grounder =
            Self { store: Store::new(symbols, mode, Meter::new(stop.clone(), progress)), ..Self::default() };
        grounder.store.warnings = warnings;
        (grounder.functions, grounder.scripts) = (functions.clone(), accepts_scripts.then(Vec::new));
        grounder.add_statements(statements)?;
        match job {
            Job::Check(mut candidates) => {
                if let Shown::Only(shown) = &grounder.store.program.shown {
                    candidates.show_only(shown);
                }
                grounder.check =
                    Some(Box::new(CheckRun { waiting: Some(candidates), heads: Vec::new(), restart }));
            }
            _ if mode == Mode::Explaining => grounder.store.job = Job::Explain(Provenance::default()),
            job => grounder.store.job = job,
        }
        if let Some(statements) = for_twin {
            let symbols = std::mem::take(&mut grounder.store.program.symbols);
            let mut twin = Self::new(
                Input { symbols, statements, functions, ..Input::default() },
                Mode::Simplifying,
                stop,
            )?;
            grounder.store.swap_symbols(&mut twin.store);
            grounder.twin = Some(Box::new(twin));
        }
        Ok(grounder)
    }

    /// Parses a source and the files that it includes, and adds their statements to `#program part(parameters).`
    ///
    /// `#show p/n` and `#defined` take effect at once. A `#const` applies to all text that has been added since the last
    /// ground call, and to later text. After an error, nothing has been added.
    pub fn add(
        &mut self,
        part: &str,
        parameters: &[&str],
        source: Arc<Source>,
        sources: &mut Sources,
    ) -> Result<(), GroundError> {
        let (mut statements, mut errors, warnings) =
            (Statements::default(), Vec::new(), &mut self.store.warnings);
        let (mut count, mut is_stopped) = (0, false);
        statements.add(Block::new(part, parameters), &mut self.store.program.symbols, |take| {
            // Reading ends after a few errors, so an error for each further statement stops it.
            let take = |statement| {
                count += 1;
                is_stopped = count > UNSTOPPED_STATEMENTS && self.store.meter.must_stop();
                if is_stopped { Err(Diagnostic::error("stopped")) } else { take(statement) }
            };
            read_with_includes(source, sources, &mut errors, take, |warning| warnings.push(warning))
        });
        if is_stopped {
            return Err(GroundError::Stopped);
        }
        errors.extend(statements.blocks.iter().filter_map(repeated_parameter));
        if !errors.is_empty() {
            errors.truncate(MESSAGE_LIMIT);
            return Err(GroundError::Invalid(errors));
        }
        // The last block is the empty one that the end of the source begins.
        let part = statements.blocks.iter().nth_back(1).map(|of| (of.name.clone(), of.parameters.clone()));
        self.add_statements(statements)?;
        self.additions.part = part;
        Ok(())
    }

    /// Adds a statement to the part that the last `#program` directive or the last call of [`Self::add`] has begun.
    pub fn add_statement(&mut self, statement: Statement) -> Result<(), Diagnostic> {
        let (name, parameters) = self.additions.part.clone().unwrap_or(("base".into(), Vec::new()));
        let (mut statements, mut added, span) = (Statements::default(), Ok(()), statement.span);
        statements.add(
            Block { name, parameters, ..Block::default() },
            &mut self.store.program.symbols,
            |take| {
                added = take(statement);
            },
        );
        added?;
        let block = statements.blocks.pop().expect("`Statements::add` ends with a block");
        repeated_parameter(&block).map_or(Ok(()), |error| Err(error.at(span)))?;
        // Only a `#program` directive leaves another block.
        if statements.blocks.pop().is_some() {
            self.additions.part = Some((block.name, block.parameters));
            return Ok(());
        }
        self.add_statements(statements)?;
        self.store.meter.add_statements(block.statements.iter().map(|statement| statement.span));
        self.parts.extend_last(block);
        Ok(())
    }

    /// Defines a constant, as `-c` does. After an error, nothing has changed.
    pub fn define(&mut self, definition: Definition, span: Span) -> Result<(), GroundError> {
        Ok(self
            .add_statements(Statements { definitions: vec![(definition, span)], ..Statements::default() })?)
    }

    /// The value of a defined constant. It has none if its term is undefined or calls an external function.
    pub fn constant(&mut self, name: &str) -> Option<Symbol> {
        self.parts.definitions.value(name, &mut self.store.program.symbols)
    }

    fn add_statements(&mut self, statements: Statements) -> Result<(), Diagnostic> {
        let Statements { blocks, definitions, theories, shown, declared, incmode, scripts } = statements;
        if let (None, Some((script, span))) = (&self.scripts, scripts.first()) {
            return Err(unsupported_script(script, *span));
        }
        let program = &mut self.store.program;
        let theories = (!theories.is_empty()).then(|| self.theories.extended(theories)).transpose()?;
        let changes_incmode = incmode.is_some() || !definitions.is_empty();
        let is_appended = match (&definitions[..], Arc::get_mut(&mut self.parts.definitions)) {
            ([only], Some(all)) => all.try_append(only, &mut program.symbols),
            _ => definitions.is_empty(),
        };
        if !is_appended {
            self.parts.definitions =
                Arc::new(self.parts.definitions.extended(definitions, &mut program.symbols)?);
        }
        if let Some(all) = &mut self.scripts {
            all.extend(scripts);
        }
        if let Some(theories) = theories {
            self.theories = theories;
        }
        self.predicates.defined.extend(declared);
        if let Some(shown) = shown {
            let mut all = match std::mem::take(&mut program.shown) {
                Shown::Only(all) => all,
                Shown::All => Vec::new(),
            };
            let seen = &mut self.additions.shown;
            if seen.len() != all.len() {
                *seen = all.iter().copied().collect();
            }
            all.extend(
                shown.iter().map(|&(signature, _)| signature).filter(|&signature| seen.insert(signature)),
            );
            program.shown = Shown::Only(all);
            self.predicates.shown.extend(shown);
        }
        self.incmode.directive = incmode.or(self.incmode.directive);
        if changes_incmode && self.incmode.directive.is_some() {
            self.predicates.defined.insert(program.symbols.signature("query", 1, false));
            self.incmode.read_constants(&self.parts.definitions, &mut program.symbols);
        }
        let spans = blocks.iter().flat_map(|block| &block.statements).map(|statement| statement.span);
        self.store.meter.add_statements(spans);
        blocks.into_iter().for_each(|block| self.parts.add(block));
        Ok(())
    }
}

fn repeated_parameter(Block { name, parameters, .. }: &Block) -> Option<Diagnostic> {
    let mut seen = FxHashSet::default();
    let repeated = parameters.iter().find(|&parameter| !seen.insert(parameter))?;
    Some(Diagnostic::error(format!("the part `{name}` has two parameters named `{repeated}`")))
}
