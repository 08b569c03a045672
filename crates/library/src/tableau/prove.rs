//! Grounds a program for the calculi, and builds its tableau.

use loopsat_ground::no_tableau_rule;
use loopsat_syntax::{Diagnostic, Sources, nearest};
use loopsat_tableau::{self as engine, Calculus, Halt, Lifted, Request, Semantics, Signed, Theory, lift};

use super::options::{Keep, Options};
use super::proof::{OwnedTree, Problem, Tableau};
use crate::context::{Context, unlocated};
use crate::inspect::grounding::{ground_with_loops, show_all_atoms};
use crate::text::plain;
use crate::{Cancel, Error, Input, Phase, reading};

pub fn prove(input: Input, options: &Options) -> Result<Tableau, Error> {
    let (context, input) = Context::split(input);
    let lifted = ground(input, options.shows_all_atoms, &context)?;
    let mut assumptions = Vec::new();
    for text in &options.assumptions {
        assumptions.extend(read_assumptions(text, &lifted.theory, &context.cancel)?);
    }
    let calculus = choose_calculus(options, &lifted.theory, &context);
    let keep = match options.keep {
        Keep::Tree => engine::Keep::Tree(options.max_entries),
        Keep::Models => engine::Keep::Models,
        Keep::Summary => engine::Keep::Counts,
    };
    context.watch.enter(Phase::Proving);
    let tree = OwnedTree::try_new(Problem { lifted, assumptions }, |Problem { lifted, assumptions }| {
        let request = Request { theory: &lifted.theory, shown: &lifted.shown, calculus, assumptions, keep };
        engine::prove(request, &context.cancel.0)
    });
    tree.map(Tableau::new).map_err(|halt| match halt {
        Halt::Stopped => Error::Cancelled,
        Halt::TooLarge => {
            let limit = options.max_entries;
            let error = Diagnostic::error(format!("the tableau is larger than the limit of {limit} entries"));
            let help = "`-q` counts its branches without keeping them, `--assume` picks a part of it, and \
                        `--max-entries` moves the limit";
            unlocated(error.help(help))
        }
    })
}

/// Grounds `input` to the form in which the calculi see a program.
pub fn ground(input: Input, shows_all_atoms: bool, context: &Context) -> Result<Lifted, Error> {
    let mut program = ground_with_loops(input.onto(loopsat_ground::Input::for_tableau()))?;
    if !program.ground_program().shown_terms.is_empty() {
        context.warn("a tableau has only atoms, so its models leave out the shown terms that are not atoms");
    }
    if shows_all_atoms {
        show_all_atoms(&mut program);
    }
    lift(program.ground_program(), &program.outline().cardinalities, program.is_text()).map_err(
        |unsupported| {
            let error = no_tableau_rule(unsupported.construct);
            match unsupported.origin {
                Some(origin) => program.error_at(origin, error),
                None => unlocated(error),
            }
        },
    )
}

/// Returns the calculus that the options describe, and warns if it is incomplete for `theory`.
fn choose_calculus(options: &Options, theory: &Theory, context: &Context) -> Calculus {
    let named = options.calculus.of_engine();
    let calculus = Calculus {
        rules: options.rules.map_or(named.rules, |rules| rules.0),
        cut: options.cut.map_or(named.cut, |cut| cut.of_engine()),
    };
    for gap in calculus.gaps(theory) {
        context.warn(format_args!("this calculus is incomplete: {gap}"));
    }
    if options.rules.is_some() && calculus.semantics(theory) == Some(Semantics::Supported) {
        let gap = "without WFN or FL, its complete branches are the supported models";
        context.warn(format_args!("this calculus is incomplete for stable models: {gap}"));
    }
    calculus
}

fn read_assumptions(text: &str, theory: &Theory, cancel: &Cancel) -> Result<Vec<Signed>, Error> {
    let mut sources = Sources::default();
    let entries = sources.add("--assume", text.into()).and_then(|source| {
        theory.read_entries(source.text()).map_err(|error| {
            let near = nearest(&source.text()[error.range.clone()], theory.names().map(|name| (name, name)));
            let help = match near {
                _ if !error.is_unknown => {
                    "give entries as the tree prints them, as in `T a, F {b, not c}`".into()
                }
                Some(near) => format!("did you mean `{}`?", plain(near)),
                None => "without `--assume` the output begins with the ground program".into(),
            };
            Diagnostic::error(error.message).at(source.span(error.range)).help(help)
        })
    });
    entries.map_err(|error| reading::failure(error, sources, cancel))
}
