//! Checks a proof that was written as JSON.

use std::fmt;
use std::sync::Arc;

use loopsat_syntax::{Diagnostic, Source, Sources};
use loopsat_tableau::{self as engine, Fault, Theory};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::prove::ground;
use super::summary::Summary;
use crate::context::Context;
use crate::input::Item;
use crate::text::{counted, plain};
use crate::{Error, Input, Message, Phase, Watch, reading};

/// Whether a proof is correct. It serialises as `loopsat tableau --verify --json` prints it.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// Every step follows, and the proof is about the given program.
    Correct(Verified),
    /// The proof has a fault, or is about another program.
    Wrong(Rejection),
}

/// What a correct proof shows. It displays as one sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    steps: usize,
    summary: Summary,
}

/// The first fault of a proof. It displays as its message.
#[derive(Clone, Debug)]
pub struct Rejection {
    step: Option<usize>,
    reason: String,
    message: Message,
}

/// Checks a proof that [`Tableau::write_json`](super::Tableau::write_json) has written. The checker shares no
/// reasoning with the search that builds proofs.
///
/// `proof` must have exactly one text, file or standard input, with the JSON. A proof contains its ground program. If
/// `program` is given, it is grounded and must have the same rules; otherwise the proof's rules are taken on trust.
///
/// A document that is not a proof at all is an error, and a proof with a fault is a [`Verdict::Wrong`].
///
/// ```
/// use loopsat::Input;
/// use loopsat::tableau::{Verdict, verify};
///
/// let mut json = Vec::new();
/// loopsat::tableau(Input::new().text("a :- not b."), &Default::default())?.write_json(&mut json)?;
/// let json = String::from_utf8(json)?;
/// let check = |program| verify(Input::new().text(&json), Some(Input::new().text(program)));
/// assert!(matches!(check("a :- not b.")?, Verdict::Correct(verified) if verified.steps() == 3));
/// assert!(matches!(check("b :- not a.")?, Verdict::Wrong(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify(proof: Input, program: Option<Input>) -> Result<Verdict, Error> {
    let (context, proof) = Context::split(proof);
    let mut sources = Sources::default();
    let checked = read(proof.items, &mut sources, &context.watch).and_then(|source| check(&source, &context));
    let checked = checked.map_err(|error| reading::failure(error, sources.clone(), &context.cancel))?;
    let reject = |step, error: Diagnostic| {
        let (reason, message) = (error.message.clone(), Message::new(error, Arc::new(sources)));
        Ok(Verdict::Wrong(Rejection { step, reason, message }))
    };
    let engine::Verified { theory, calculus, assumptions, counts, steps } = match checked {
        Ok(verified) => verified,
        Err((step, error)) => return reject(step, error),
    };
    if let Some((context, program)) = program.map(Context::split)
        && let Some(error) = difference(&theory, &ground(program, false, &context)?.theory)
    {
        return reject(None, error);
    }
    Ok(Verdict::Correct(Verified { steps, summary: Summary::new(&theory, calculus, &assumptions, counts) }))
}

fn read(items: Vec<Item>, sources: &mut Sources, watch: &Watch) -> Result<Arc<Source>, Diagnostic> {
    match <[Item; 1]>::try_from(items) {
        Ok([Item::Text(text)]) => sources.add("<text>", text.into_bytes()),
        Ok([Item::Stdin]) => watch.waiting(|| sources.add_stdin()),
        Ok([Item::File(path)]) => Ok(sources.add_file(&path)?.expect("no file was read before")),
        _ => Err(Diagnostic::error("a proof must be exactly one text or file")),
    }
}

/// The number of the first wrong entry, if the fault is in an entry, and the fault.
type Flaw = (Option<usize>, Diagnostic);

/// The outer error means that `source` is not a proof, or that the check was cancelled.
fn check(source: &Source, context: &Context) -> Result<Result<engine::Verified, Flaw>, Diagnostic> {
    let json = reading::with_plain_blanks(source)?;
    context.watch.enter(Phase::Verifying);
    let error = |message: &str| Diagnostic::error(plain(message));
    match engine::verify(&json, &context.cancel.0) {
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

/// Describes a rule in which the program of a proof differs from the given one.
fn difference(proved: &Theory, given: &Theory) -> Option<Diagnostic> {
    let lacking = given.rule_not_in(proved).map(|rule| ("lacks", rule));
    let (how, rule) = lacking.or_else(|| Some(("also has", proved.rule_not_in(given)?)))?;
    Some(Diagnostic::error(format!("the proof is about another program, which {how} `{}`", plain(&rule))))
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = match self {
            Verdict::Correct(Verified { steps, summary }) => {
                let mut report = json!(summary.counts);
                (report["valid"], report["steps"]) = (true.into(), (*steps).into());
                report["semantics"] = json!(summary.semantics);
                report
            }
            Verdict::Wrong(Rejection { step, reason, .. }) => {
                json!({"valid": false, "step": step, "reason": reason})
            }
        };
        report.serialize(serializer)
    }
}

impl Verified {
    /// The number of entries in the proof.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The calculus of the proof, its size, and what it proves.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "The proof is correct ({}).", counted(self.steps, "step"))
    }
}

impl Rejection {
    /// The number of the first wrong entry, if the fault is in an entry.
    pub fn step(&self) -> Option<usize> {
        self.step
    }

    /// What is wrong, with its place in the JSON.
    pub fn message(&self) -> &Message {
        &self.message
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.message.fmt(f)
    }
}
