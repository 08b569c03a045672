//! From input of any format to ground programs.

use std::sync::Arc;

use loopsat_ground::{GroundError, Grounder, Mode, Probe, span};
use loopsat_program::{ReadError, aspif, smodels};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, STACK_SIZE, Source, Sources, Topic, parse_definition};

use super::input::{Item, Listener};
use super::shown::Showing;
use crate::{Cancel, Error, Input, Message, Phase, Program, Semantics, Watch};

enum Reader {
    Text(Box<Grounder>),
    Ground(Arc<Source>, Box<loopsat_program::Steps>),
}

/// The growing programs of `#include <incmode>.` or of incremental ground input. Any other input has one step.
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
    showing: Showing,
    listener: Option<Listener>,
    watch: Watch,
    /// How many programs it has given.
    taken: u64,
    spare: Option<Box<Spare>>,
}

/// What it takes to ground program text again.
struct Spare(loopsat_ground::Input, Cancel);

/// Passes over source terms recurse, dropping them included.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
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
    fn new(
        input: Input,
        sources: &mut Sources,
        warnings: &mut Vec<Diagnostic>,
        spare: &mut Option<Box<Spare>>,
    ) -> Result<Self, GroundError> {
        let (mut statements, mut errors) = (input.statements, Vec::new());
        statements.report_to(input.watch.progress.clone());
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
                Item::Source(source) => Ok(source),
                Item::Stdin => input
                    .watch
                    .waiting(|| sources.add_stdin())
                    .inspect(|source| warnings.extend(source.warning_if_empty())),
                Item::File(path) => {
                    let Some(source) = sources.add_file(&path).transpose() else {
                        let message = format!("already included file `{}`", path.display());
                        warnings.push(Diagnostic::warning(Topic::FileIncluded, message));
                        continue;
                    };
                    source.inspect(|source| warnings.extend(source.warning_if_empty()))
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
                (is_aspif, _) => {
                    require_exact(&source, is_aspif.then_some("10"))?;
                    return Ok(Reader::Ground(source, Box::default()));
                }
            }
        }
        if let Some(directives) = input.showing.directives() {
            let source = sources.add("--show-preds", directives.into_bytes())?;
            statements.add(source, sources, &mut errors);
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
        *spare = input.is_probed.then(|| Box::new(Spare(statements.clone(), input.cancel.clone())));
        input.watch.set_sources(&Arc::new(sources.clone()));
        Ok(Reader::Text(Box::new(Grounder::new(statements, mode, input.cancel.0)?)))
    }

    /// The program of the next step, or with `skips` of the last, and whether another step can follow.
    fn advance(&mut self, skips: bool) -> Result<(loopsat_program::Program, bool), GroundError> {
        match self {
            Reader::Ground(source, steps) => loop {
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
        let (mut sources, mut warnings, mut spare) = (std::mem::take(&mut input.sources), Vec::new(), None);
        let (semantics, listener, watch) = (input.semantics, input.listener.take(), input.watch.clone());
        let showing = input.showing.clone();
        let reader = on_large_stack(|| Reader::new(input, &mut sources, &mut warnings, &mut spare))?;
        let mut steps = Self {
            reader: None,
            sources: Arc::new(sources),
            semantics,
            showing,
            listener,
            watch,
            taken: 0,
            spare,
        };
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
        self.watch.enter(if is_text { Phase::Grounding } else { Phase::Reading });
        let (result, (warnings, outline, counts)) = on_large_stack(|| {
            let result = reader.advance(skips);
            let notes = match &mut reader {
                Reader::Text(of) => (of.take_warnings(), of.take_outline(), of.take_counts()),
                _ => Default::default(),
            };
            self.reader = matches!(result, Ok((_, true))).then_some(reader);
            (result, notes)
        })?;
        self.warn(warnings);
        let (mut ground, _) = result.map_err(|error| Error::of_grounding(error, &self.sources))?;
        self.showing.apply(&mut ground, is_text);
        self.taken += 1;
        self.watch.enter(Phase::Translating);
        Ok(Program { is_text, outline, counts, ..self.wrap(ground) })
    }

    fn wrap(&self, ground: loopsat_program::Program) -> Program {
        let (sources, semantics, (outline, counts)) =
            (self.sources.clone(), self.semantics, Default::default());
        Program { ground, sources, semantics, is_text: true, outline, counts }
    }

    /// Whether no step can follow, whatever the last one gave.
    #[doc(hidden)]
    pub fn is_over(&self) -> bool {
        self.reader.is_none()
    }

    /// Grounds the steps so far again, for explaining. `last` is the program of the last one; its terms keep their
    /// numbers. Ground input is returned as it is.
    #[doc(hidden)]
    pub fn probe(mut self, mut last: Program) -> Result<(Program, Option<Probe>), Error> {
        let Some(spare) = self.spare.take() else { return Ok((last, None)) };
        let symbols = std::mem::take(&mut last.ground).symbols;
        self.watch.enter(Phase::Grounding);
        let grounded = on_large_stack(|| {
            self.reader = None;
            let Spare(statements, cancel) = *spare;
            let mut grounder = Grounder::new(statements.with_symbols(symbols), Mode::Explaining, cancel.0)?;
            (0..self.taken).try_for_each(|_| grounder.step())?;
            Ok(grounder.into_probe(self.sources.clone()))
        })?;
        let (ground, probe) = grounded.map_err(|error| Error::of_grounding(error, &self.sources))?;
        Ok((self.wrap(ground), Some(probe)))
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        if self.reader.is_some() || self.spare.is_some() {
            _ = on_large_stack(|| (self.reader, self.spare) = (None, None));
        }
    }
}
