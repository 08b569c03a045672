//! The scripts and the external functions of an `Input`.

use loopsat::control::{CallbackResult, Symbol};
use loopsat::{Control, Error, Input, Options, Place, Semantics, explain};

use crate::common::{Log, Refusal, models, panics, refusal};

fn logging_scripts(log: &Log) -> Input {
    let log = log.clone();
    Input::new().on_script(move |script| {
        log.push(script.code());
        if script.language() == "bad" { Err(Refusal(1).into()) } else { Ok(()) }
    })
}

fn successor(name: &str, arguments: &[Symbol]) -> CallbackResult<Option<Vec<Symbol>>> {
    match (name, arguments) {
        ("next", [x]) => Ok(Some(vec![(x.as_integer().ok_or(Refusal(2))? + 1).into()])),
        ("panic", _) => panic!("in a function"),
        _ => Ok(None),
    }
}

fn calling(text: &str) -> Input {
    Input::new().text(text).functions(successor)
}

#[test]
fn a_script_is_an_error_without_a_handler() {
    let mut control = Control::new();
    assert!(matches!(control.add("a. #script (python) x #end."), Err(Error::Invalid(_))));
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), [""]);
    assert!(matches!(Input::new().text("#script (python) x #end.").ground(), Err(Error::Invalid(_))));
}

#[test]
fn scripts_come_in_the_order_of_the_text_and_only_once() {
    let (log, folder) = (Log::default(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("inner.lp"), "#script (x) 2 #end.").unwrap();
    let outer = folder.path().join("outer.lp");
    std::fs::write(&outer, "#script (x) 1 #end. #include \"inner.lp\". #program p. #script (x) 3 #end.")
        .unwrap();
    let mut control = Control::from_input(logging_scripts(&log).file(outer)).unwrap();
    assert_eq!(log.take(), ["1", "2", "3"]);
    control.add("#script (x) 4 #end.").unwrap();
    control.ground_base().unwrap();
    assert_eq!(log.take(), ["4"]);
}

#[test]
fn a_script_knows_its_places() {
    let (log, text) = (Log::default(), "a.\n #script (x)  b\nc #end. d.");
    let places = log.clone();
    let input = Input::new().text(text).on_script(move |script| {
        for Place { file, line, column, .. } in [script.start(), script.code_start(), script.end()] {
            places.push(format!("{file}:{line}:{column}"));
        }
        Ok(())
    });
    input.ground().unwrap();
    assert_eq!(log.take(), ["<text>:2:2", "<text>:2:15", "<text>:3:8"]);
}

#[test]
fn no_script_runs_if_the_text_has_an_error() {
    let (log, text) = (Log::default(), "#script (x) 1 #end. a b.");
    assert!(logging_scripts(&log).text(text).ground().is_err());
    let mut control = Control::from_input(logging_scripts(&log)).unwrap();
    assert!(control.add(text).is_err());
    control.add("a.").unwrap();
    assert!(log.take().is_empty());
}

#[test]
fn a_script_that_fails_stops_the_later_ones() {
    let log = Log::default();
    let mut control = Control::from_input(logging_scripts(&log)).unwrap();
    let error = control.add("\n#script (bad) 1 #end. #script (x) 2 #end.").unwrap_err();
    assert_eq!(refusal(&error), Some(1));
    assert!(error.to_string().starts_with("<text>:2:1-8: error: refusal 1"), "{error}");
    control.ground_base().unwrap();
    assert_eq!(log.take(), ["1"]);
}

#[test]
fn functions_serve_batches_steps_and_ground_calls() {
    let text = "#const n = @next(1). p(n). p(@next(5)). p(@unknown).";
    for make in [Control::batch, Control::from_input] {
        let mut control = make(calling(text)).unwrap();
        control.next_step(false).unwrap();
        assert_eq!(models(&mut control), ["p(2) p(6)"]);
    }
    let mut control = Control::from_input(calling(text)).unwrap();
    control.ground_with(&[("base", &[])], |name, _| Ok((name == "unknown").then(|| vec![7.into()]))).unwrap();
    assert_eq!(models(&mut control), ["p(2) p(6) p(7)"]);
}

#[test]
fn functions_decide_the_externals_under_other_semantics() {
    let program = calling("#external p(@next(1)). [true]").semantics(Semantics::Supported).ground().unwrap();
    let models = program.solve(&Options::new()).unwrap().map(|model| model.unwrap().to_string());
    assert_eq!(Vec::from_iter(models), ["p(2)"]);
}

#[test]
fn the_failure_of_a_function_reaches_the_caller() {
    assert_eq!(refusal(&calling("p(@next(a)).").ground().err().unwrap()), Some(2));
    assert!(panics(|| calling("p(@panic).").ground()));
}

#[test]
fn an_explanation_finds_the_instances_of_a_rule_with_a_call() {
    let input = calling("n(1). { off }. :- not off. p(@next(X)) :- n(X), not off.");
    let text = explain(input, &explain::Options::new().atom("p(2)")).unwrap().to_string();
    assert!(text.contains("blocked by not off"), "{text}");
}

#[test]
fn an_explanation_refuses_a_function_that_changes_its_values() {
    let mut count = 0;
    let input = Input::new().text("p(@count).").functions(move |_, _| {
        count += 1;
        Ok(Some(vec![count.into()]))
    });
    let error = explain(input, &explain::Options::new().atom("p(1)")).err().unwrap();
    assert!(error.to_string().contains("other values for the same arguments"), "{error}");
}

#[test]
fn only_a_batch_that_has_not_begun_can_be_left() {
    let batch = |text: &str| Control::batch(Input::new().text(text)).unwrap();
    let mut control = batch("a.");
    control.leave_batch().unwrap();
    control.add("b.").unwrap();
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["a b"]);

    let mut begun = batch("a.");
    begun.next_step(false).unwrap();
    for mut control in [begun, batch("asp 1 0 0\n0\n")] {
        assert!(matches!(control.leave_batch(), Err(Error::Unsupported(_))));
    }
}
