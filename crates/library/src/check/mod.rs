//! Checks whether sets of atoms are stable models, and says why not. See [`check`](crate::check()).
//!
//! The checker shares no code with the translation or the search, so it can audit them. It tests three properties in
//! turn and reports the reasons for the first one that fails.
//!
//! | property | method | time |
//! |---|---|---|
//! | classical and supported | It computes one sum for each rule body. | linear |
//! | stable | It derives the true atoms forwards. A bottom component of the atoms that remain is an unfounded loop. | linear |
//! | stable, with a head cycle | If no such component is unfounded, varisat searches for an unfounded subset. | exponential at worst |

mod candidates;
mod hidden;
mod listed;
mod verdict;

use loopsat_program::Symbol;
use loopsat_semantics::{Checker, Index};
use loopsat_syntax::Diagnostic;

pub use self::candidates::Candidates;
use self::candidates::Sets;
pub(crate) use self::candidates::parse_atom;
use self::hidden::{Caveat, HiddenAtoms};
pub use self::verdict::{Report, Verdict};
use crate::context::{Context, unlocated};
use crate::inspect::grounding::ground_with_loops;
pub use crate::inspect::reasons::{RuleInstance, UnfoundedLoop, UnsupportedAtom};
use crate::inspect::view::View;
use crate::{Error, Input, Program};

const RESTRICTED: &str = "The ground program is large, so the reasons leave out the instances that need an atom which is \
                          not given. That does not affect the verdict.";

/// The options of [`check`](crate::check()).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    infer_hidden: bool,
}

impl Options {
    /// The default: every atom that is not given is false.
    pub fn new() -> Self {
        Self::default()
    }

    /// Derives the atoms that `#show` hides from the given ones, by the well-founded operator. It is an error if that
    /// leaves a hidden atom undefined.
    pub fn infer_hidden(self, infer_hidden: bool) -> Self {
        Self { infer_hidden }
    }
}

/// Says for each of the `candidates` whether it is a classical, a supported and a stable model of `input`.
///
/// The cancellation, the progress report and the warning listener are those of `input`. Its semantics is ignored.
///
/// ```
/// use loopsat::Input;
/// use loopsat::check::{Candidates, Options};
///
/// let program = || Input::new().text("a :- not b. b :- not a. e :- e.");
/// assert!(loopsat::check(program(), &Candidates::text("a"), &Options::new())?.is_stable());
///
/// let report = loopsat::check(program(), &Candidates::text("a e"), &Options::new())?;
/// assert!(report.is_supported() && !report.is_stable());
/// # Ok::<(), loopsat::Error>(())
/// ```
///
/// # Errors
///
/// A set that is not stable is a result and not an error. It is an error if the program or the candidates cannot be
/// read, or if a solver's answer fails and `#show` may be the cause.
pub fn check(input: Input, candidates: &Candidates, options: &Options) -> Result<Report, Error> {
    let (context, input) = Context::split(input);
    let given = candidates.read(&context)?;
    let are_answers = given.are_answers;
    let (mut program, sets) = ground_for(given, input, options)?;
    let sets = listed::look_up(&sets, program.ground_program_mut());
    let index = Index::new(program.ground_program());
    let view = View::new(&program, &index);
    let (hidden, mut checker) = (HiddenAtoms::new(&view, options.infer_hidden), Checker::new(&index));

    let (mut verdicts, mut note) = (Vec::new(), None);
    for (listed, number) in sets.iter().zip(1..) {
        context.fail_if_cancelled()?;
        let set = hidden.extend(&listed.atoms).map_err(unlocated)?;
        let verdict = Verdict::new(checker.check(&set), &set, &view);
        let is_stable = verdict.is_stable();
        let wrong_term = is_stable.then(|| listed.wrong_term(&set, are_answers, view.ground)).flatten();
        let caveat = if is_stable && wrong_term.is_none() { None } else { hidden.caveat(listed) };
        match (caveat, wrong_term) {
            (Some(Caveat { problem, help }), _) if are_answers || is_stable => {
                let message = format!("the answers cannot be checked as they are: {problem}");
                return Err(unlocated(Diagnostic::error(message).help(help)));
            }
            (Some(Caveat { problem, help }), _) => {
                note = Some(format!("{problem}. If the set is a solver's answer, {help}."));
            }
            (None, Some(term)) => {
                let message =
                    format!("answer {number} and `#show` disagree on the term `{}`", view.term(term));
                let help = "its atoms are a stable model, but this program shows other terms for that model";
                return Err(unlocated(Diagnostic::error(message).help(help)));
            }
            (None, None) => {}
        }
        verdicts.push(verdict);
    }

    if program.outline().is_restricted && !verdicts.iter().all(Verdict::is_stable) {
        note = Some(note.map_or(RESTRICTED.into(), |note| format!("{note} {RESTRICTED}")));
    }
    Ok(Report::new(verdicts, note))
}

/// Grounds as much of the program as the check of `given` needs. Returns the sets over the symbols of that program.
fn ground_for(given: Sets, input: Input, options: &Options) -> Result<(Program, Vec<Vec<Symbol>>), Error> {
    let Sets { symbols, mut sets, .. } = given;
    let statements = loopsat_ground::Input::to_check(symbols.clone(), &sets, options.infer_hidden);
    let mut program = ground_with_loops(input.onto(statements))?;
    if !program.is_text() {
        let own = &mut program.ground_program_mut().symbols;
        sets.iter_mut().flatten().for_each(|term| *term = own.parse(&symbols.display(*term).to_string()));
    }
    Ok((program, sets))
}
