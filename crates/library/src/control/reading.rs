//! Reads the texts, files and constants of an [`Input`], and tells program text from ground input.

use std::path::Path;
use std::sync::Arc;

use loopsat_ground::GroundError;
use loopsat_program::{aspif, smodels};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, Source, Sources, Topic, parse_definition};

use crate::error::Error;
use crate::input::{Input, Item};
use crate::message::Message;
use crate::script::hand_over;

/// An [`Input`] whose program text has been parsed.
pub(crate) struct ParsedInput {
    /// It has no items or constants left; `statements` and `sources` have taken them in.
    pub input: Input,
    /// The text in aspif or the smodels format, if that is what the input is.
    pub ground: Option<Arc<Source>>,
}

impl ParsedInput {
    /// Parses the input, and passes its scripts to their handler.
    pub fn new(mut input: Input) -> Result<Self, Error> {
        if let Some(functions) = &input.functions {
            input.statements.set_functions(functions.for_grounder());
        }
        if input.on_script.is_some() {
            input.statements.accept_scripts();
        }
        let mut parsed = Self::parse(input)?;
        if let Input { on_script: Some(handler), statements, sources, .. } = &mut parsed.input {
            hand_over(statements.take_scripts(), handler, sources)?;
        }
        Ok(parsed)
    }

    fn parse(mut input: Input) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let ground = read(&mut input, &mut warnings);
        if ground.is_ok() && warnings.is_empty() {
            return Ok(Self { input, ground: ground.unwrap_or_default() });
        }
        let sources = Arc::new(input.sources.clone());
        if let Some(listener) = &mut input.listener {
            warnings.into_iter().for_each(|warning| listener(&Message::new(warning, sources.clone())));
        }
        Ok(Self { input, ground: ground.map_err(|error| Error::of_grounding(error, &sources))? })
    }
}

fn read(input: &mut Input, warnings: &mut Vec<Diagnostic>) -> Result<Option<Arc<Source>>, GroundError> {
    let Input { items, constants, showing, statements, sources, watch, .. } = input;
    let (mut errors, mut ground) = (Vec::new(), None);
    statements.report_to(watch.progress.clone());
    for text in constants.drain(..) {
        let source = sources.add("-c", text.into_bytes())?;
        match parse_definition(&source) {
            Ok(definition) => statements.define(definition, source.span(0..source.text().len())),
            Err(error) => errors.push(error),
        }
    }
    let is_alone = items.len() == 1;
    for item in items.drain(..) {
        let source = match item {
            Item::Text(text) => sources.add("<text>", text.into_bytes()).map(Some),
            Item::Source(source) => Ok(Some(source)),
            Item::Stdin => {
                let source = watch.waiting(|| sources.add_stdin());
                source.inspect(|source| warnings.extend(source.warning_if_empty())).map(Some)
            }
            Item::File(path) => read_file(&path, sources, warnings),
        };
        let Ok(Some(source)) = source.map_err(|error| errors.push(error)) else { continue };
        if !is_ground(&source) {
            statements.add(source, sources, &mut errors);
        } else if !is_alone {
            let first = source.span(0..source.text().ceil_char_boundary(1));
            errors.push(Diagnostic::error("a ground program must be the only input").at(first));
        } else if errors.is_empty() {
            require_exact(&source)?;
            ground = Some(source);
        }
    }
    if let Some(directives) = showing.directives() {
        let source = sources.add("--show-preds", directives.into_bytes())?;
        statements.add(source, sources, &mut errors);
    }
    errors.truncate(MESSAGE_LIMIT);
    if errors.is_empty() { Ok(ground) } else { Err(GroundError::Invalid(errors)) }
}

/// Returns `None`, with a warning, for a file that has been read before.
pub(super) fn read_file(
    path: &Path,
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<Arc<Source>>, Diagnostic> {
    let source = sources.add_file(path)?;
    warnings.extend(match &source {
        Some(source) => source.warning_if_empty(),
        None => Some(Diagnostic::warning(
            Topic::FileIncluded,
            format!("already included file `{}`", path.display()),
        )),
    });
    Ok(source)
}

pub(super) fn is_ground(source: &Source) -> bool {
    aspif::is_aspif(source.text()) || smodels::is_smodels(source.text())
}

/// Fails if decoding had to guess a character that matters. In ground input all characters matter, except for those in
/// comments and for blanks outside strings.
pub(super) fn require_exact(source: &Source) -> Result<(), Diagnostic> {
    let text = source.text();
    let comment = aspif::is_aspif(text).then_some("10");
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
