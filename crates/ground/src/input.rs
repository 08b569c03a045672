//! The program with which a grounder starts.

use std::sync::Arc;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::{Definition, Script, Statement, StatementKind};
use loopsat_syntax::{
    Diagnostic, Source, Sources, Span, read_with_includes, unsupported_call, unsupported_script,
};

use crate::functions::SharedFunctions;
use crate::job::{CandidateSets, Job};
use crate::meter::Progress;
use crate::statements::{Block, Statements};
use crate::warnings::Warnings;

/// A program that has been read and is not yet ground.
///
/// It may call external functions only after [`set_functions`](Self::set_functions). Text that is added with
/// [`Grounder::add`](crate::Grounder::add) always may.
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) symbols: Symbols,
    pub(crate) statements: Statements,
    pub(crate) warnings: Warnings,
    pub(crate) job: Job,
    pub(crate) progress: Arc<Progress>,
    pub(crate) functions: SharedFunctions,
    pub(crate) accepts_scripts: bool,
}

impl Input {
    /// An empty program, to be grounded for a check of the candidate `sets`.
    ///
    /// The atoms of the sets are among `symbols`, and keep their numbers in the ground program. With `infers_hidden`
    /// the sets list only the atoms that `#show` shows.
    pub fn to_check(symbols: Symbols, sets: &[Vec<Symbol>], infers_hidden: bool) -> Self {
        Self {
            job: Job::Check(CandidateSets::new(&symbols, sets, infers_hidden)),
            symbols,
            ..Self::default()
        }
    }

    /// Restricts a grounding for a check to the atoms of the candidate sets. The grounder does this by itself if the
    /// whole ground program turns out to be large.
    pub fn restrict_to_candidates(&mut self) {
        if let Job::Check(candidates) = &mut self.job {
            candidates.restrict();
        }
    }

    /// An empty program, to be grounded with its loops for a tableau.
    ///
    /// Choices and aggregates then appear only in the [`Outline`](crate::Outline). A construct without a tableau rule
    /// is an error.
    pub fn for_tableau() -> Self {
        Self { job: Job::Tableau(Vec::new()), ..Self::default() }
    }

    /// This program with other `symbols`, which must be an extension of its own.
    pub fn with_symbols(self, symbols: Symbols) -> Self {
        Self { symbols, ..self }
    }

    /// Makes the grounder keep `progress` up to date.
    pub fn report_to(&mut self, progress: Arc<Progress>) {
        self.progress = progress;
    }

    /// Lets the statements that are added from now on call `functions`.
    pub fn set_functions(&mut self, functions: SharedFunctions) {
        self.functions = functions;
    }

    /// Keeps the `#script` statements that are added from now on, here or to the grounder. They are otherwise errors.
    pub fn accept_scripts(&mut self) {
        self.accepts_scripts = true;
    }

    /// The scripts since the last call of this method, in the order of the text.
    pub fn take_scripts(&mut self) -> Vec<(Script, Span)> {
        std::mem::take(&mut self.statements.scripts)
    }

    /// Defines a constant, as `-c` does.
    pub fn define(&mut self, definition: Definition, span: Span) {
        self.statements.definitions.push((definition, span));
    }

    /// Parses a source and the files that it includes, and adds their statements. Errors are appended to `errors`.
    pub fn add(&mut self, source: Arc<Source>, sources: &mut Sources, errors: &mut Vec<Diagnostic>) {
        let mut warnings = std::mem::take(&mut self.warnings);
        self.add_from(|take| {
            read_with_includes(source, sources, errors, take, |warning| warnings.push(warning))
        });
        self.warnings = warnings;
    }

    /// Adds the statements that `read` passes to its argument. They begin in the part `base`.
    pub fn add_from(&mut self, read: impl FnOnce(&mut dyn FnMut(Statement) -> Result<(), Diagnostic>)) {
        self.statements.add(Block::new("base", &[]), &mut self.symbols, |take| {
            read(&mut |statement| match &statement.kind {
                StatementKind::Script(script) if !self.accepts_scripts => {
                    Err(unsupported_script(script, statement.span))
                }
                kind if self.functions.is_empty()
                    && let Some(call) = kind.first_call() =>
                {
                    Err(unsupported_call(call.span))
                }
                _ => take(statement),
            })
        });
    }
}
