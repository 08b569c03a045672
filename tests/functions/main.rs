//! The values that functions such as `loopsat::explain` and `loopsat::query` return, and the progress that they report.

mod analyze;
mod check;
mod compare;
mod dimacs;
mod explain;
mod query;
mod tableau;
mod watch;

use std::sync::{Arc, Mutex};

use loopsat::control::Symbol;
use loopsat::{Error, Input};

fn text(text: &str) -> Input {
    Input::new().text(text)
}

fn symbol(text: &str) -> Symbol {
    text.parse().unwrap()
}

/// Returns the input, and a function that gives the texts of its warnings so far.
fn with_warnings(input: Input) -> (Input, impl Fn() -> Vec<String>) {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let seen = warnings.clone();
    let input = input.on_warning(move |warning| seen.lock().unwrap().push(warning.text().to_owned()));
    (input, move || warnings.lock().unwrap().clone())
}

/// The text of the first message of an error about the input.
fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    match result {
        Err(Error::Invalid(messages)) => messages[0].text().into(),
        other => panic!("expected an error about the input, found {other:?}"),
    }
}

/// The stable models of a program, sorted.
fn stable_models(program: &str) -> Vec<Vec<Symbol>> {
    let program = text(program).ground().unwrap();
    let models = program.solve(&loopsat::Options::new()).unwrap();
    let mut models =
        Vec::from_iter(models.map(|model| {
            Vec::from_iter(model.unwrap().symbols().iter().map(|&symbol| Symbol::from(symbol)))
        }));
    models.sort();
    models
}

/// A program of normal rules, choices and constraints over three atoms.
fn random_program(random: &mut fastrand::Rng) -> String {
    let atoms = ["a", "p(1)", "-q(\"x y\")"];
    let rule = |_| {
        let atom = atoms[random.usize(..3)];
        let head = [String::new(), format!("{{ {atom} }}"), atom.into(), atom.into(), atom.into()]
            [random.usize(..5)]
        .clone();
        let length = random.usize(1..=2);
        let literal = |_| format!("{}{}", ["", "", "not "][random.usize(..3)], atoms[random.usize(..3)]);
        format!("{head} :- {}.\n", Vec::from_iter((0..length).map(literal)).join(", "))
    };
    String::from("{ s }. a :- s.\n") + &String::from_iter((0..4).map(rule))
}

#[test]
fn values_can_move_to_another_thread() {
    fn is_send<T: Send + 'static>() {}
    fn is_shared<T: Send + Sync + 'static>() {}
    is_send::<loopsat::query::Answers>();
    is_shared::<loopsat::query::Answer>();
    is_shared::<loopsat::dimacs::Cnf>();
    is_shared::<loopsat::tableau::Tableau>();
    is_shared::<loopsat::tableau::Verdict>();
    is_shared::<loopsat::Watch>();
    is_send::<loopsat::compare::Models>();
    is_shared::<loopsat::compare::Comparison>();
    is_shared::<loopsat::explain::Explanation>();
    is_shared::<loopsat::check::Report>();
    is_shared::<loopsat::analyze::Analysis>();
    is_shared::<loopsat::three_valued::Model>();
}
