//! From input of any format to ground programs.

use std::sync::Arc;

use loopsat_ground::{GroundError, Grounder, Mode, span};
use loopsat_program::{ReadError, aspif, smodels};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, STACK_SIZE, Source, Sources, Topic, parse_definition};

use super::input::{Item, Listener};
use crate::{Error, Input, Message, Program, Semantics};

enum Reader {
    Text(Box<Grounder>),
    Aspif(Arc<Source>, Box<aspif::Steps>),
    Smodels(Arc<Source>),
}

/// The growing programs of `#include <incmode>.` or of incremental aspif. Any other input has one step.
///
/// ```
/// use loopsat::{Input, Options};
///
/// let text = "#include <incmode>. #program check(t). :- query(t), t * t < 50.";
/// let (mut steps, mut model) = (Input::new().text(text).steps()?, None);
/// while let Some(program) = steps.step(model.is_some())? {
///     model = program.solve(&Options::new())?.next().transpose()?.map(|model| model.to_string());
/// }
/// assert_eq!(model.as_deref(), Some("query(8)"));
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct Steps {
    /// `None` after the last step, and after an error.
    reader: Option<Reader>,
    sources: Arc<Sources>,
    semantics: Semantics,
    listener: Option<Listener>,
}

/// Passes over source terms recurse, dropping them included.
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        Ok(thread
            .map_err(|_| Error::OutOfMemory)?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn read_error(error: ReadError) -> GroundError {
    Diagnostic::error(error.message).at(span(error.origin)).into()
}

/// In ground input every character counts, but for those of a comment and the blanks outside strings.
fn require_exact(source: &Source, comment: Option<&str>) -> Result<(), Diagnostic> {
    let text = source.text();
    let lines = source.lines().take_while(|line| source.guesses(line.start..text.len()).next().is_some());
    for line in lines.filter(|line| text[line.clone()].split_whitespace().next() != comment) {
        let quote = |found: Option<usize>| line.start + found.unwrap_or(0);
        let quoted = quote(text[line.clone()].find('"'))..quote(text[line.clone()].rfind('"'));
        if let Some(guess) =
            source.guesses(line).find(|(at, guess)| quoted.contains(at) || !guess.is_whitespace())
        {
            return Err(source.ambiguous(guess));
        }
    }
    Ok(())
}

impl Reader {
    fn new(input: Input, sources: &mut Sources, warnings: &mut Vec<Diagnostic>) -> Result<Self, GroundError> {
        let (mut statements, mut errors) = (input.statements, Vec::new());
        for text in input.constants {
            let source = sources.add("-c", text.into_bytes())?;
            match parse_definition(&source) {
                Ok(definition) => statements.define(definition, source.span(0..source.text().len())),
                Err(error) => errors.push(error),
            }
        }
        let is_alone = input.items.len() == 1;
        for item in input.items {
            let source = match item {
                Item::Text(text) => sources.add("<text>", text.into_bytes()),
                Item::Stdin => sources.add_stdin(),
                Item::File(path) => {
                    let Some(source) = sources.add_file(&path).transpose() else {
                        let message = format!("already included file `{}`", path.display());
                        warnings.push(Diagnostic::warning(Topic::FileIncluded, message));
                        continue;
                    };
                    source
                }
            };
            let Ok(source) = source.map_err(|error| errors.push(error)) else { continue };
            match (aspif::is_aspif(source.text()), smodels::is_smodels(source.text())) {
                (false, false) => statements.add(source, sources, &mut errors),
                _ if !is_alone => {
                    let first = source.span(0..source.text().ceil_char_boundary(1));
                    errors.push(Diagnostic::error("a ground program must be the only input").at(first));
                }
                _ if !errors.is_empty() => {}
                (true, _) => {
                    require_exact(&source, Some("10"))?;
                    return Ok(Reader::Aspif(source, Box::default()));
                }
                _ => {
                    require_exact(&source, None)?;
                    return Ok(Reader::Smodels(source));
                }
            }
        }
        if !errors.is_empty() {
            errors.truncate(MESSAGE_LIMIT);
            return Err(GroundError::Invalid(errors));
        }
        let mode = match input.semantics {
            Semantics::Stable => Mode::Simplifying,
            Semantics::Classical => Mode::Classical,
            _ => Mode::LoopPreserving,
        };
        Ok(Reader::Text(Box::new(Grounder::new(statements, mode, input.cancel.0)?)))
    }

    /// The program of the next step, or with `skips` of the last, and whether another step can follow.
    fn advance(&mut self, skips: bool) -> Result<(loopsat_program::Program, bool), GroundError> {
        match self {
            Reader::Smodels(source) => {
                Ok((smodels::read(source.text(), source.span(0..0).start).map_err(read_error)?, false))
            }
            Reader::Aspif(source, steps) => loop {
                let program = steps.next(source.text(), source.span(0..0).start).map_err(read_error)?;
                if steps.is_over() || !skips {
                    return Ok((program, !steps.is_over()));
                }
            },
            Reader::Text(grounder) => {
                let unbounded = |span| {
                    let error = Diagnostic::error("only solving can tell how many steps this program has");
                    error.at(span).help("give their number, as in `-c imax=10`")
                };
                let steps = if skips { grounder.most_steps().map_err(unbounded)? } else { 1 };
                (0..steps).try_for_each(|_| grounder.step())?;
                Ok((grounder.program(), !grounder.is_over()))
            }
        }
    }
}

impl Steps {
    pub(crate) fn read(mut input: Input) -> Result<Self, Error> {
        let (mut sources, mut warnings) = (Sources::default(), Vec::new());
        let (semantics, listener) = (input.semantics, input.listener.take());
        let reader = on_large_stack(|| Reader::new(input, &mut sources, &mut warnings))?;
        let mut steps = Self { reader: None, sources: Arc::new(sources), semantics, listener };
        steps.warn(warnings);
        steps.reader = Some(reader.map_err(|error| Error::of_grounding(error, &steps.sources))?);
        Ok(steps)
    }

    fn warn(&mut self, warnings: Vec<Diagnostic>) {
        if let Some(listener) = &mut self.listener {
            warnings.into_iter().for_each(|warning| listener(&Message::new(warning, self.sources.clone())));
        }
    }

    /// Grounds the next step, if `imin`, `imax` and `istop` call for one.
    ///
    /// `was_satisfiable` says whether the program of the last step had a model. It is ignored for the first.
    pub fn step(&mut self, was_satisfiable: bool) -> Result<Option<Program>, Error> {
        let is_due =
            |reader: &mut Reader| !matches!(reader, Reader::Text(of) if !of.has_step(was_satisfiable));
        self.reader.take_if(is_due).map(|reader| self.advance(reader, false)).transpose()
    }

    /// For steps that have just been read.
    pub(crate) fn last(mut self) -> Result<Program, Error> {
        let Some(reader) = self.reader.take() else {
            unreachable!("there is a reader before the first step")
        };
        self.advance(reader, true)
    }

    fn advance(&mut self, mut reader: Reader, skips: bool) -> Result<Program, Error> {
        let is_text = matches!(reader, Reader::Text(_));
        let (result, (warnings, outline)) = on_large_stack(|| {
            let result = reader.advance(skips);
            let notes = match &mut reader {
                Reader::Text(grounder) => (grounder.take_warnings(), grounder.take_outline()),
                _ => Default::default(),
            };
            self.reader = matches!(result, Ok((_, true))).then_some(reader);
            (result, notes)
        })?;
        self.warn(warnings);
        match result {
            Ok((ground, _)) => Ok(Program {
                ground,
                sources: self.sources.clone(),
                semantics: self.semantics,
                is_text,
                outline,
            }),
            Err(error) => Err(Error::of_grounding(error, &self.sources)),
        }
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        self.reader.take().into_iter().for_each(|reader| _ = on_large_stack(|| drop(reader)));
    }
}
