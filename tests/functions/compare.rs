//! `loopsat::compare`

use loopsat::compare::{Options, Status};
use loopsat::{Cancel, Error, Watch, compare};
use serde_json::json;

use crate::{random_program, stable_models, symbol, text, with_warnings};

#[test]
fn unstable_model_has_its_loop_with_the_rules_around_it() {
    let comparison =
        compare(text("{ x }. :- x.\na :- b.\nb :- a.\na :- x.\n:- not a."), &Options::new()).unwrap();
    let [model] = comparison.models() else { panic!("{comparison}") };
    let [unfounded] = model.unfounded_loops() else { panic!("{model}") };
    assert_eq!((model.number(), model.is_stable()), (1, false));
    assert_eq!((unfounded.atoms(), unfounded.formula()), (&[symbol("a"), symbol("b")][..], "a or b -> x"));
    assert_eq!(
        Vec::from_iter(unfounded.internal().iter().map(|each| each.rule().text())),
        ["a :- b.", "b :- a."]
    );
    let [external] = unfounded.external() else { panic!("{unfounded}") };
    assert_eq!((external.rule().place().unwrap().line, external.blocked_by()), (4, Some("x")));

    let document = json!(comparison);
    assert_eq!(document["models"][0]["unfounded"], json!([["a", "b"]]));
    assert_eq!(json!([document["supported"], document["stable"], document["complete"]]), json!([1, 0, true]));
    assert!(comparison.to_string().ends_with("a or b -> x\n\n1 supported model: 0 stable, 1 not.\n"));
}

#[test]
fn models_that_are_called_stable_are_those_that_solve_finds() {
    let (mut random, mut unstable) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..60 {
        let program = random_program(&mut random);
        let comparison = compare(text(&program), &Options::new()).unwrap();
        let stable = comparison.models().iter().filter(|model| model.is_stable());
        let mut stable = Vec::from_iter(stable.map(|model| model.atoms().to_vec()));
        stable.sort();
        assert_eq!(stable, stable_models(&program), "{program}");
        assert_eq!(comparison.summary().stable(), stable.len() as u64);
        unstable += comparison.models().len() - stable.len();
    }
    assert!(unstable > 10, "{unstable}");
}

#[test]
fn limit_is_reached_only_if_there_are_more_models() {
    let summary = |limit| compare(text("{ a; b }."), &Options::new().max_models(limit)).unwrap().summary();
    let outcomes = [3, 4, 0].map(summary).map(|summary| (summary.supported(), summary.status()));
    assert_eq!(outcomes, [(3, Status::LimitReached), (4, Status::Complete), (4, Status::Complete)]);
    assert!(summary(1).is_tight());
}

#[test]
fn show_and_the_objective_can_be_ignored() {
    let (input, warnings) = with_warnings(text("a. #show. #minimize { 1 : a }."));
    assert_eq!(compare(input, &Options::new().all_atoms(true)).unwrap().models()[0].atoms(), [symbol("a")]);
    assert!(warnings()[0].starts_with("ignoring the objective"));
}

#[test]
fn iterator_can_be_moved_watched_and_cancelled() {
    let (cancel, watch) = (Cancel::new(), Watch::new());
    let mut models =
        compare::models(text("{ p(1..80) }.").cancel(&cancel).watch(&watch), &Options::new()).unwrap();
    assert!(models.advance().unwrap());
    let second = move || (models.next().unwrap().unwrap(), models);
    let (model, mut models) = std::thread::spawn(second).join().unwrap();
    assert_eq!((model.number(), watch.search().unwrap().models()), (2, 2));
    cancel.cancel();
    assert!(matches!(models.find_map(Result::err), Some(Error::Cancelled)));
    assert!(models.next().is_none());
    assert_eq!(models.summary().status(), Status::Unfinished);
}

#[test]
fn cancelled_comparison_has_the_models_so_far() {
    let (cancel, watch) = (Cancel::new(), Watch::new());
    let input = text("{ p(1..80) }.").cancel(&cancel).watch(&watch);
    let worker = std::thread::spawn(|| compare(input, &Options::new()));
    while watch.search().is_none_or(|search| search.models() == 0) && !worker.is_finished() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    cancel.cancel();
    let comparison = worker.join().unwrap().unwrap();
    let summary = comparison.summary();
    assert_eq!(
        (summary.status(), summary.supported()),
        (Status::Unfinished, comparison.models().len() as u64)
    );
    assert!(summary.supported() > 0);
}

#[test]
fn page_escapes_the_program_and_is_the_same_from_the_iterator() {
    let program = r#"p("</script><img src=x>") :- p("</script><img src=x>")."#;
    let page = compare(text(program), &Options::new()).unwrap().html();
    assert!(page.contains("&lt;/script&gt;&lt;img") && !page.contains("<img"));
    let mut models = compare::models(text(program), &Options::new()).unwrap();
    models.record_html();
    while models.advance().unwrap() {}
    assert_eq!(models.html(), page);
}
