//! The library, as its users call it.

use std::sync::mpsc;

use loopsat::{Backend, Cancel, Error, Input, Options, Program, Topic};

fn models(program: &Program, options: Options) -> Vec<String> {
    let mut models: Vec<_> =
        program.solve(&options).unwrap().map(|model| model.unwrap().to_string()).collect();
    models.sort();
    models
}

#[test]
fn assumptions_hold_for_one_search() {
    let program = Input::new().text("{a;b}. f. -c :- a. #show b/0. #show a : b.").ground().unwrap();
    let count = |atom, value| models(&program, Options::new().assume(atom, value)).len();
    assert_eq!(models(&program, Options::new().assume("-c", true).assume("b", false)), [""]);
    assert_eq!(models(&program, Options::new().assume("a", false)), ["", "a b"]);
    assert_eq!([count("f", true), count("f", false), count("x", true), count("x", false)], [4, 0, 0, 4]);
    assert!(matches!(program.solve(&Options::new().assume("p(1, 2)", true)), Err(Error::Invalid(_))));
}

#[test]
fn models_are_found_one_at_a_time() {
    let program = Input::new().text("{ p(1..60) }.").ground().unwrap();
    let mut search = program.solve(&Options::new()).unwrap();
    assert_eq!((search.by_ref().take(3).count(), search.is_exhausted()), (3, false));
}

#[test]
fn another_thread_cancels_a_search_on_every_engine() {
    let crowd = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/crowd.lp");
    let program = Input::new().file(crowd).constant("rooms", 20).ground().unwrap();
    for &backend in Backend::ALL {
        let (cancel, (started, has_started)) = (Cancel::new(), mpsc::channel());
        let options = Options::new().backend(backend).cancel(&cancel);
        std::thread::scope(|scope| {
            let search = scope.spawn(|| {
                let models = program.solve(&options).unwrap();
                started.send(()).unwrap();
                matches!(Vec::from_iter(models)[..], [Err(Error::Cancelled)])
            });
            has_started.recv().unwrap();
            cancel.cancel();
            assert!(search.join().unwrap());
        });
    }
}

#[test]
fn warnings_reach_the_listener() {
    let (sender, warnings) = mpsc::channel();
    let input =
        Input::new().text("a :- b. p(1/0).").on_warning(move |warning| sender.send(warning.topic()).unwrap());
    input.ground().unwrap();
    assert_eq!(Vec::from_iter(warnings), [Some(Topic::AtomUndefined), Some(Topic::OperationUndefined)]);
}

/// A test thread has a small stack.
#[test]
fn deep_terms_need_no_large_stack_of_the_caller() {
    let deep = format!("p({}X{}) :- X = 1.", "f(".repeat(50_000), ")".repeat(50_000));
    let program = Input::new().text(format!("{deep} #program other. {deep}")).ground().unwrap();
    assert_eq!(models(&program, Options::new())[0].len(), 150_004);
    drop(Input::new().text(deep).steps().unwrap());
}
