//! `loopsat tableau`

use std::path::Path;

use loopsat::{Cancel, Error};
use loopsat_ground::no_tableau_rule;
use loopsat_syntax::{Diagnostic, Sources, nearest};
use loopsat_tableau::{
    Fault, Halt, Keep, Lifted, Request, Semantics, Signed, Theory, Verified, lift, prove, verify,
};
use serde_json::json;

use crate::cli::Tableau;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::inspect::{self, counted, plain, write_json};
use crate::{given, progress, proof};

pub fn run(arguments: Tableau) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| match &arguments.verify {
        Some(path) => check(path, &arguments, cancel),
        None => grow(&arguments, cancel),
    })
}

fn read_theory(arguments: &Tableau, cancel: &Cancel) -> Result<Lifted, Failure> {
    let mut owner = inspect::ground(&arguments.common, loopsat_ground::Input::for_tableau(), cancel)?;
    if !owner.ground_program().shown_terms.is_empty() {
        arguments.common.warn("a tableau has only atoms, so its models leave out the outputs that are none");
    }
    if arguments.all_atoms {
        inspect::show_all_atoms(&mut owner);
    }
    lift(owner.ground_program(), &owner.outline().cardinalities, owner.is_text()).map_err(|unsupported| {
        let error = no_tableau_rule(unsupported.construct);
        match unsupported.origin {
            Some(origin) => owner.error_at(origin, error).into(),
            None => error.into(),
        }
    })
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
    entries.map_err(|error| given::failure(error, sources, cancel))
}

fn grow(arguments: &Tableau, cancel: &Cancel) -> Result<(), Failure> {
    let Lifted { theory, shown } = &read_theory(arguments, cancel)?;
    let assumptions = arguments.assume.iter().map(|text| read_assumptions(text, theory, cancel));
    let (assumptions, calculus) =
        (&assumptions.collect::<Result<Vec<_>, _>>()?.concat(), arguments.calculus());
    for gap in calculus.gaps(theory) {
        arguments.common.warn(format_args!("this calculus is incomplete: {gap}"));
    }
    if arguments.has_rules() && calculus.semantics(theory) == Some(Semantics::Supported) {
        let gap = "without WFN or FL, its complete branches are the supported models";
        arguments.common.warn(format_args!("this calculus is incomplete for stable models: {gap}"));
    }
    let keep = match (arguments.quiet, arguments.json) {
        (true, true) => Keep::Models,
        (true, false) => Keep::Counts,
        (false, _) => Keep::Tree(arguments.max_entries),
    };
    progress::enter("proving");
    let request = Request { theory, shown, calculus, assumptions, keep };
    let tableau = prove(request, cancel.flag()).map_err(|halt| match halt {
        Halt::Stopped => Failure::from(Error::Cancelled),
        Halt::TooLarge => {
            let most = arguments.max_entries;
            let error = Diagnostic::error(format!("the tableau is larger than the limit of {most} entries"));
            let help = "`-q` counts its branches without keeping them, `--assume` picks a part of it, and \
                        `--max-entries` moves the limit";
            error.help(help).into()
        }
    })?;
    if arguments.latex && !proof::latex::fits(&tableau) {
        arguments.common.warn("this tree may be too large for TeX; `--dot` has no such limit");
    }
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| match arguments {
        Tableau { json: true, .. } => tableau.write_json(out),
        Tableau { dot: true, .. } => proof::dot::write(out, &tableau),
        Tableau { latex: true, .. } => proof::latex::write(out, &tableau),
        _ => proof::text::write(out, &tableau),
    })
}

/// Why a proof that could be read is refused: its first bad step, and the error.
type Refusal = (Option<usize>, Diagnostic);

fn read_proof(
    path: &Path,
    sources: &mut Sources,
    cancel: &Cancel,
) -> Result<Result<Verified, Refusal>, Diagnostic> {
    let source = given::read_file(path, sources)?;
    let json = given::with_plain_blanks(&source)?;
    progress::enter("verifying");
    let error = |message: &str| Diagnostic::error(plain(message));
    match verify(&json, cancel.flag()) {
        Ok(verified) => Ok(Ok(verified)),
        Err(Fault::Wrong { step, message, range }) => {
            Ok(Err((step, error(&format!("the proof is wrong at {message}")).at(source.span(range)))))
        }
        Err(Fault::Malformed(message, at)) => {
            let error =
                error(&format!("this is no proof: {message}")).at(source.span(at..json.len().min(at + 1)));
            Err(error.help("`loopsat tableau --json` writes one"))
        }
        Err(Fault::Stopped) => Err(error("stopped")),
    }
}

/// How the program of a proof differs from the user's.
fn difference(proved: &Theory, given: &Theory) -> Option<Refusal> {
    let lacking = given.rule_not_in(proved).map(|rule| ("lacks", rule));
    let (how, rule) = lacking.or_else(|| Some(("also has", proved.rule_not_in(given)?)))?;
    let rule = plain(&rule);
    Some((None, Diagnostic::error(format!("the proof is about another program, which {how} `{rule}`"))))
}

fn check(path: &Path, arguments: &Tableau, cancel: &Cancel) -> Result<(), Failure> {
    let (mut sources, destination) = (Sources::default(), arguments.common.run.destination.as_deref());
    let verdict = read_proof(path, &mut sources, cancel);
    let mut verdict = verdict.map_err(|error| given::failure(error, sources.clone(), cancel))?;
    if let (Ok(verified), [_, ..]) = (&verdict, &arguments.common.files[..])
        && let Some(refusal) = difference(&verified.theory, &read_theory(arguments, cancel)?.theory)
    {
        verdict = Err(refusal);
    }
    match verdict {
        Ok(Verified { theory, calculus, assumptions, counts, steps }) => {
            write_result(destination, cancel, |out| {
                if arguments.json {
                    let mut report = json!(counts);
                    (report["valid"], report["steps"]) = (true.into(), steps.into());
                    report["semantics"] = json!(calculus.semantics(&theory));
                    return write_json(out, &report);
                }
                writeln!(out, "The proof is correct ({}).", counted(steps, "step"))?;
                let summary = proof::summary(&theory, calculus, !assumptions.is_empty(), counts);
                summary.iter().filter(|_| !arguments.quiet).try_for_each(|line| writeln!(out, "{line}"))
            })
        }
        Err((step, error)) => {
            if arguments.json {
                let report = json!({"valid": false, "step": step, "reason": error.message});
                write_result(destination, cancel, |out| write_json(out, &report))?;
            }
            Err(given::failure(error, sources, cancel).into())
        }
    }
}
