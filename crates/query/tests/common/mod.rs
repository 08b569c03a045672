//! Asking a query of a text.

#![allow(dead_code, reason = "each test file uses a part")]

use loopsat_query::{Answer, Halt, Input, Options, Search, Semantics};
use loopsat_syntax::Diagnostic;

pub const SEMANTICS: [Semantics; 4] =
    [Semantics::Stable, Semantics::Costable, Semantics::WellFounded, Semantics::Fitting];

/// At most `most` answers, and why the search could not finish, if so.
pub fn ask(text: &str, goals: &str, semantics: Semantics, most: usize) -> (Vec<Answer>, Option<Diagnostic>) {
    let mut input = Input::default();
    input.files.push(input.sources.add("program", text.into()).unwrap());
    input.goals = Some(input.sources.add("goals", goals.into()).unwrap());
    let program = match input.read(&mut input.sources.clone(), &mut Default::default()) {
        Ok(reading) => reading.program.unwrap(),
        Err(errors) => return (Vec::new(), errors.into_iter().next()),
    };
    let mut search =
        Search::new(program, Options { semantics, wants_tree: true, room: 10_000, stop: Default::default() });
    let mut answers = Vec::new();
    while answers.len() < most {
        match search.next_answer() {
            Ok(Some(answer)) => answers.push(answer),
            Ok(None) => return (answers, search.gap().cloned()),
            Err(Halt::Stuck(why)) => return (answers, Some(why)),
            Err(Halt::Slow) => return (answers, Some(Diagnostic::error("it is slow"))),
            Err(Halt::Invalid(errors)) => return (answers, errors.into_iter().next()),
            Err(Halt::Stopped) => unreachable!("nothing stops it"),
        }
    }
    (answers, None)
}

/// `QUERY_SEEDS=100000 cargo test --release` tries more.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("QUERY_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// The values of each answer, of at most 20.
pub fn under(semantics: Semantics, text: &str, goals: &str) -> Vec<String> {
    let (answers, gap) = ask(text, goals, semantics, 20);
    assert_eq!(gap, None, "{text}");
    let values = |answer: Answer| {
        let values =
            answer.bindings.into_iter().map(|of| of.1).chain(answer.undefined.map(|_| "undefined".into()));
        Vec::from_iter(values).join("; ")
    };
    answers.into_iter().map(values).collect()
}

pub fn values(text: &str, goals: &str) -> Vec<String> {
    under(Semantics::Stable, text, goals)
}

pub fn holds(text: &str, goals: &str) -> bool {
    !values(text, goals).is_empty()
}

pub fn error(text: &str, goals: &str) -> String {
    ask(text, goals, Semantics::Stable, 20).1.expect("there is an error").message
}
