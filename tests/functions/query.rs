//! `loopsat::query`

use loopsat::query::{Answer, Answers, Event, Method, Options, Reason, Semantics, Writer};
use loopsat::{Cancel, Error, query};

use crate::{message, random_program, stable_models, symbol, text, with_warnings};

fn ask(program: &str, goal: &str) -> Answers {
    query(text(program), &Options::new().goal(goal)).unwrap()
}

fn rest(answers: &mut Answers) -> Vec<Answer> {
    answers.collect::<Result<_, _>>().unwrap()
}

fn values(answers: &[Answer]) -> Vec<&str> {
    answers.iter().map(|answer| answer.bindings()[0].value()).collect()
}

#[test]
fn bindings_and_literals_are_symbols() {
    let mut answers = ask(r#"p(f(1,"a"), -b). q(X) :- p(X, _), not -r(X)."#, "q(X), p(X, Y)");
    let [answer] = &rest(&mut answers)[..] else { panic!() };
    let bindings =
        Vec::from_iter(answer.bindings().iter().map(|of| (of.variable(), of.to_symbol().unwrap())));
    assert_eq!(bindings, [("X", symbol(r#"f(1,"a")"#)), ("Y", symbol("-b"))]);
    let last = answer.model().last().unwrap();
    assert_eq!((last.is_positive(), last.to_symbol()), (false, Some(symbol(r#"-r(f(1,"a"))"#))));
    assert!(answer.model()[0].is_positive() && answer.binding("Z").is_none());
    assert_eq!((answers.is_complete(), answers.method()), (true, Method::GoalDirected));
}

#[test]
fn terms_outside_clingos_language_are_only_text() {
    let answers = rest(&mut ask("p([1,2]). p(3.5). p(1-2). p(a-1). p('A b'). p(f(_)).", "p(X)"));
    assert_eq!(values(&answers), ["[1,2]", "3.5", "1-2", "a-1", "'A b'", "f(_V1)"]);
    assert!(answers.iter().all(|answer| answer.bindings()[0].to_symbol().is_none()));
}

#[test]
fn goal_has_an_answer_exactly_if_some_stable_model_has_it() {
    let (mut random, mut found) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..100 {
        let program = random_program(&mut random);
        let (models, answers) = (stable_models(&program), rest(&mut ask(&program, "p(X)")));
        assert_eq!(
            answers.len(),
            usize::from(models.iter().any(|of| of.contains(&symbol("p(1)")))),
            "{program}"
        );
        for answer in &answers {
            let agrees = |model: &Vec<_>| {
                answer.model().iter().all(|of| model.contains(&of.to_symbol().unwrap()) == of.is_positive())
            };
            assert!(models.iter().any(agrees), "{program}");
        }
        found += answers.len();
    }
    assert!(found > 10);
}

#[test]
fn undefined_answers_follow_the_true_ones_with_either_method() {
    let game = "wins(X) :- move(X,Y), not wins(Y). move(a,a; b,c).";
    for (program, method) in
        [(game.into(), Method::GoalDirected), (format!("{{ z }}. {game}"), Method::Grounding)]
    {
        let options = Options::new().goal("wins(X)").semantics(Semantics::WellFounded);
        let mut answers = query(text(&program), &options).unwrap();
        let all = rest(&mut answers);
        assert_eq!((values(&all), answers.method()), (vec!["b", "a"], method));
        assert!(!all[0].is_undefined() && all[1].is_undefined());
        assert!(all[1].undefined().iter().any(|atom| atom.to_symbol() == Some(symbol("wins(a)"))));
    }
}

#[test]
fn justification_cites_rules_and_uses_descriptions() {
    let program = "#pred wet :: 'it is wet'.\nrain.\nwet :- rain, 1 < 2.";
    let all = rest(&mut query(text(program), &Options::new().goal("wet").justification(true)).unwrap());
    let steps = all[0].justification();
    assert_eq!((steps[0].description(), steps[0].reason()), (Some("it is wet"), Reason::Rule));
    assert_eq!(steps[0].rule().and_then(|rule| rule.place()).map(|place| place.line), Some(3));
    assert!(steps.iter().any(|step| (step.depth(), step.goal()) == (1, "rain")));
    assert!(rest(&mut ask(program, "wet"))[0].justification().is_empty());
}

#[test]
fn fallback_is_an_event_between_the_answers() {
    let mut answers = ask("p(0). p(X) :- -1 < X < 3.", "p(X)");
    let events = Vec::from_iter(std::iter::from_fn(|| answers.next_event().unwrap()));
    let [Event::Answer(_), Event::Fallback(fallback), Event::Answer(_), Event::Answer(_)] = &events[..]
    else {
        panic!("{events:?}")
    };
    assert_eq!((fallback.method(), fallback.cause().unwrap().text()), (Method::Sat, "-1 < X < 3"));
    assert_eq!(answers.fallback(), Some(fallback));

    let mut writer = Writer::json(Vec::new());
    events.iter().for_each(|event| writer.write(event).unwrap());
    let json: serde_json::Value = serde_json::from_slice(&writer.finish(false).unwrap()).unwrap();
    assert_eq!(
        (json["answers"][2]["bindings"]["X"].as_str(), json["method"].as_str()),
        (Some("2"), Some("sat"))
    );
}

#[test]
fn top_down_only_refuses_to_ground() {
    let options = Options::new().goal("p(X)").top_down_only(true);
    assert_eq!(message(query(text("{ p(1) }."), &options)), "a choice rule cannot be run top-down");
    let mut answers = query(text("p(X) :- 0 < X < 3."), &options).unwrap();
    assert!(matches!(answers.next(), Some(Err(Error::Invalid(_)))));
    assert!(answers.next().is_none() && !answers.is_complete());
}

#[test]
fn undecided_search_ends_with_a_warning_and_is_not_complete() {
    let (input, warnings) = with_warnings(text("r(3.14). r(V) :- r(W)."));
    let mut answers = query(input, &Options::new().goal("r(X)")).unwrap();
    assert_eq!((rest(&mut answers).len(), answers.is_complete()), (2, false));
    assert!(warnings().last().unwrap().starts_with("the search cannot"));
}

#[test]
fn constants_and_what_is_shown_come_from_the_input() {
    let program = "p(n) :- q, _r. q. _r.";
    let model = |input: loopsat::Input| {
        let all = rest(&mut query(input.constant("n", 7), &Options::new().goal("p(X)")).unwrap());
        Vec::from_iter(all[0].model().iter().map(ToString::to_string))
    };
    assert_eq!(model(text(program).show("p", 1)), ["p(7)"]);
    assert_eq!(model(text(program).show("_r", 0)), ["_r"]);
    assert_eq!(model(text(program).show("_r", 0).show("q", 0).hide_auxiliary()), ["q"]);
}

#[test]
fn compute_requests_a_number_of_answers() {
    let mut answers = query(text("p(1). p(2). p(3). #compute 2 { p(X) }."), &Options::new()).unwrap();
    assert_eq!((answers.requested(), rest(&mut answers).len()), (Some(2), 3));
    assert_eq!(message(query(text("p(1)."), &Options::new())), "there is no query");
}

#[test]
fn cancelling_ends_the_answers_with_either_method() {
    for program in ["p(0). p(s(X)) :- p(X).", "{ c }. p(1..9)."] {
        let cancel = Cancel::new();
        let mut answers = query(text(program).cancel(&cancel), &Options::new().goal("p(X)")).unwrap();
        assert!(matches!(answers.next(), Some(Ok(_))));
        cancel.cancel();
        assert!(matches!(answers.next(), Some(Err(Error::Cancelled))));
        assert!(answers.next().is_none() && !answers.is_complete());
    }
}
