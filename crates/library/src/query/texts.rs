//! Loads the texts of a query. Each is read only once, because the fallback to grounding parses them a second time
//! and one of them may be standard input.

use std::sync::Arc;

use loopsat_program::{aspif, smodels, text};
use loopsat_query::Input as Texts;
use loopsat_syntax::{Diagnostic, Source};

use crate::context::{Context, unlocated};
use crate::input::Item;
use crate::inspect::grounding::name_outputs;
use crate::{Error, Input, Topic};

/// Reads the texts and files of `input`. `goals` replace the query of the program.
pub fn load(input: Input, goals: Option<&str>, context: &Context) -> Result<Texts, Error> {
    let mut texts = read_items(input.items, context)?;
    let is_ground = |file: &Arc<Source>| aspif::is_aspif(file.text()) || smodels::is_smodels(file.text());
    if texts.files.iter().any(is_ground) {
        convert_to_text(&mut texts, context)?;
    }
    let mut add = |name, text: String| texts.sources.add(name, text.into_bytes()).map_err(unlocated);
    if let Some(directives) = input.showing.directives() {
        texts.files.push(add("--show-preds", directives)?);
    }
    for constant in input.constants {
        texts.constants.push(add("-c", constant)?);
    }
    texts.goals = goals.map(|goals| add("--goal", goals.into())).transpose()?;
    Ok(texts)
}

fn read_items(items: Vec<Item>, context: &Context) -> Result<Texts, Error> {
    let (mut texts, mut errors) = (Texts::default(), Vec::new());
    let warn = |warning: Option<Diagnostic>| context.warn_about(warning, &Arc::default());
    for item in items {
        let source = match item {
            Item::Text(text) => texts.sources.add("<text>", text.into_bytes()),
            Item::Source(source) => Ok(source),
            Item::Stdin => {
                context.watch.waiting(|| texts.sources.add_stdin()).inspect(|of| warn(of.warning_if_empty()))
            }
            Item::File(path) => match texts.sources.add_file(&path).transpose() {
                Some(source) => source.inspect(|of| warn(of.warning_if_empty())),
                None => {
                    let message = format!("already included file `{}`", path.display());
                    warn(Some(Diagnostic::warning(Topic::FileIncluded, message)));
                    continue;
                }
            },
        };
        match source {
            Ok(source) => texts.files.push(source),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(texts) } else { Err(Error::invalid(errors, &Arc::new(texts.sources))) }
}

/// Replaces ground input by the same program as text, with its outputs as the atoms.
fn convert_to_text(texts: &mut Texts, context: &Context) -> Result<(), Error> {
    let mut program =
        context.attach(Input::new()).among(texts.sources.clone(), &texts.files).ground()?.without_theory()?;
    let (ground, mut bytes) = (program.ground_program_mut(), Vec::new());
    name_outputs(ground);
    ground.shown_terms.clear();
    text::write(ground, &mut bytes).map_err(|error| unlocated(Diagnostic::error(error.to_string())))?;
    let name = format!("<{} as text>", texts.files[0].name());
    texts.files = vec![texts.sources.add(&name, bytes).map_err(unlocated)?];
    Ok(())
}
