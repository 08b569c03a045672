//! Solve calls: assumptions, models, cores, bounds, threads and cancelling.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::mpsc;

use loopsat::control::{Answer, AnyLiteral, Counter, Literal, Outcome, Solving, Symbol};
use loopsat::{Backend, Cancel, Control, Error, Input, Optimisation, Options, Program, Reasoning, Steps};

use crate::common::{Log, grounded, literal, models, models_with, symbol};

#[test]
fn public_types_have_their_auto_traits() {
    fn send<T: Send>() {}
    fn shared<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {}
    send::<(Control, Solving<Control>, Solving<&mut Control>, Steps, Input)>();
    shared::<(Symbol, Literal, AnyLiteral, Answer, Error, Options, Program, Cancel)>();
}

#[test]
fn assumptions_hold_for_one_call() {
    let mut control = grounded("{ a; b }. f.");
    let b = literal(&control, "b");
    for &backend in Backend::ALL {
        let options = || Options::new().backend(backend);
        assert_eq!(models_with(&mut control, &options().assume("a", true).assuming([!b])), ["a f"]);
        let mut count =
            |atom, value| models_with(&mut control, &options().assuming([(symbol(atom), value)])).len();
        assert_eq!(
            [count("f", true), count("f", false), count("x(1)", true), count("x(1)", false)],
            [4, 0, 0, 4]
        );
        assert_eq!(models_with(&mut control, &options()).len(), 4);
    }
}

#[test]
fn core_has_the_assumptions_as_they_were_given() {
    let mut control = grounded("{ a; b; c }. :- a, not c. f.");
    let [a, b] = ["a", "b"].map(|atom| AnyLiteral::from(symbol(atom)));
    let (not_c, not_f) = (AnyLiteral::from(!literal(&control, "c")), AnyLiteral::from((symbol("f"), false)));
    let mut core = |assumptions: &[&AnyLiteral]| {
        let mut solving =
            control.solve(&Options::new().assuming(assumptions.iter().copied().cloned())).unwrap();
        assert_eq!((solving.outcome(), solving.core().unwrap()), (Outcome::Unknown, None));
        solving.advance().unwrap();
        solving.core().unwrap()
    };
    assert_eq!(core(&[&a, &b, &not_c]), Some(vec![a.clone(), not_c]));
    assert_eq!(core(&[&a, &not_f]), Some(vec![not_f]));
    assert_eq!(core(&[&a, &b]), None);
}

#[test]
fn model_knows_hidden_atoms_terms_and_costs() {
    let mut control = grounded("f. { a; b }. :- not a. :~ a. [2@5] :~ b. [1@-1] #show a/0. #show t : a.");
    let [a, b] = ["a", "b"].map(|atom| literal(&control, atom));
    let mut solving = control.solve(&Options::new().optimisation(Optimisation::AllBest)).unwrap();
    while solving.next_model().unwrap().is_some_and(|model| !model.is_optimal()) {}
    let model = solving.model().unwrap();
    assert_eq!([model.symbols(), model.atoms()], [["a", "t"].map(symbol), ["a", "f"].map(symbol)]);
    assert_eq!(model.terms(), [symbol("t")]);
    assert_eq!(["a", "b", "f", "t"].map(|atom| model.contains(&symbol(atom))), [true, false, true, false]);
    assert_eq!([a, b, !b, Literal::FALSE].map(|of| model.is_true(of).unwrap()), [true, false, true, false]);
    assert_eq!((model.costs(), model.priorities()), (&[2, 0][..], vec![5, -1]));
    assert!(model.number() >= 2);
    assert!(!solving.advance().unwrap() && solving.model().is_none());
    assert_eq!(
        (solving.is_exhausted(), solving.is_optimal(), solving.outcome()),
        (true, true, Outcome::Satisfiable)
    );
    assert_eq!((solving.lower_bounds(), solving.upper_bounds()), (vec![2, 0], &[2, 0][..]));
}

#[test]
fn consequences_end_with_an_exact_range() {
    let mut control = grounded("a | b. c :- a. c :- b.");
    for (reasoning, expected) in [(Reasoning::Brave, "a b c"), (Reasoning::Cautious, "c")] {
        let (mut solving, mut last) = (control.solve(&Options::new().reasoning(reasoning)).unwrap(), None);
        while let Some(model) = solving.next_model().unwrap() {
            last = Some((model.to_string(), model.consequences().unwrap()));
        }
        let (text, range) = last.unwrap();
        assert!(text == expected && range.contains(&expected.split(' ').count()));
    }
}

#[test]
fn clauses_added_from_a_model_hold_for_the_rest_of_the_call() {
    let mut control = grounded("f. { p(1..4) }.");
    for &backend in Backend::ALL {
        let mut solving = control.solve(&Options::new().backend(backend)).unwrap();
        let p = symbol("p(1)");
        let value = solving.next_model().unwrap().unwrap().contains(&p);
        solving.add_nogood([(p.clone(), value), (symbol("f"), true), (symbol("unknown"), false)]).unwrap();
        solving.add_clause([symbol("f")]).unwrap();
        let rest = Vec::from_iter(solving.map(|answer| answer.unwrap().symbols().contains(&p)));
        assert_eq!(rest, [!value; 8]);
        assert_eq!(models(&mut control).len(), 16);
    }
}

#[test]
fn dropped_or_leaked_handle_ends_its_call() {
    let mut control = grounded("{ p(1..3) }.");
    assert_eq!(control.solve(&Options::new()).unwrap().take(3).count(), 3);
    let mut leaked = control.solve(&Options::new().assume("p(1)", true)).unwrap();
    assert!(leaked.advance().unwrap());
    std::mem::forget(leaked);
    assert_eq!(control.solve(&Options::new()).unwrap().count(), 8);
    assert_eq!(control.statistics().calls, 3);
}

#[test]
fn owning_handle_moves_between_threads() {
    let mut solving = grounded("{ p(1..3) }.").into_solving(&Options::new()).unwrap();
    assert!(solving.advance().unwrap());
    let worker = std::thread::spawn(move || (solving.by_ref().count(), solving.into_control()));
    let (rest, control) = worker.join().unwrap();
    assert_eq!(rest, 7);
    let (error, mut control) = control.into_solving(&Options::new().assume("p(", true)).unwrap_err();
    assert!(matches!(error, Error::Invalid(_)));
    assert_eq!(models(&mut control).len(), 8);
}

#[test]
fn control_solves_again_after_a_cancelled_call() {
    let text =
        "#external hard. { in(P, 1..20) } = 1 :- P = 0..40, hard. :- H = 1..20, 3 { in(P, H) : P = 0..40 }.";
    for &backend in Backend::ALL {
        let mut control = grounded(text);
        control.assign_external(symbol("hard"), Some(true)).unwrap();
        let (cancel, (started, has_started)) = (Cancel::new(), mpsc::channel());
        let mut solving = control.solve(&Options::new().backend(backend).cancel(&cancel)).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                started.send(()).unwrap();
                assert!(matches!(solving.by_ref().collect::<Vec<_>>()[..], [Err(Error::Cancelled)]));
                assert_eq!((solving.outcome(), solving.is_exhausted()), (Outcome::Unknown, false));
            });
            has_started.recv().unwrap();
            cancel.cancel();
        });
        control.assign_external(symbol("hard"), Some(false)).unwrap();
        assert_eq!(models_with(&mut control, &Options::new().backend(backend)), [""]);
    }
}

#[test]
fn many_calls_do_not_grow_the_program_or_its_translation() {
    let mut control = grounded("{ p(1..20) }. #external e. :- p(X), p(X+1), e.");
    let mut sizes = Vec::new();
    for call in 0..300 {
        control.assign_external(symbol("e"), Some(call % 2 == 0)).unwrap();
        let unknown = (Symbol::function("unknown", [call.into()]), call % 3 == 0);
        let options = Options::new().assuming([(symbol("p(1)"), true), (symbol("p(2)"), true), unknown]);
        let has_model = control.solve(&options).unwrap().advance().unwrap();
        assert_eq!(has_model, call % 2 != 0 && call % 3 != 0);
        let statistics = control.statistics();
        sizes.push((statistics.atoms, statistics.rules, statistics.variables, statistics.clauses));
    }
    assert_eq!(sizes[0], sizes[299]);
}

#[test]
fn counters_and_trace_report_the_search() {
    let mut control = grounded("{ x }. a :- b. b :- a. a :- x. :- not a. { y; z }.");
    let (counters, log) = (control.enable_counters(), Log::default());
    let listener = log.clone();
    let options = Options::new().backend(Backend::Native).on_trace(move |line| listener.push(line));
    assert_eq!(models_with(&mut control, &options).len(), 4);
    assert!(counters.get(Counter::Choices) > 0);
    assert!(log.take().contains(&"engine: native".into()));
    assert_eq!((control.statistics().engine, control.statistics().is_tight), ("native", false));
}

#[test]
fn single_step_honours_externals_assumptions_and_cores() {
    let mut control = grounded("#external e. { a; b }. :- e, a.");
    control.assign_external(symbol("e"), Some(true)).unwrap();
    control.promise_single_step();
    let mut solving = control.solve(&Options::new().assuming(["b", "a"].map(symbol))).unwrap();
    assert!(!solving.advance().unwrap());
    assert_eq!(solving.core().unwrap(), Some(vec![symbol("a").into()]));
}

#[test]
fn last_model_outlives_the_search() {
    let mut control = grounded("3 { p(1..8) }. #minimize { X : p(X) }.");
    for &backend in Backend::ALL {
        let mut solving = control.solve(&Options::new().backend(backend)).unwrap();
        assert!(solving.last_model().is_none());
        while solving.advance().unwrap() {}
        assert!(solving.model().is_none());
        let last = solving.last_model().unwrap();
        assert_eq!(
            (last.to_string(), last.costs(), last.is_optimal()),
            ("p(1) p(2) p(3)".into(), &[6][..], true)
        );
    }
}

#[test]
fn wanted_models_are_counted_as_in_clingo() {
    let taken = |program, options: Options, wanted| {
        let mut control = grounded(program);
        let (mut solving, mut all) = (control.solve(&options).unwrap(), 0);
        while !solving.has_enough(wanted) && solving.advance().unwrap() {
            all += 1;
        }
        (all, solving.optimal_models(), solving.is_exhausted())
    };
    assert_eq!(
        [None, Some(3), Some(0)].map(|wanted| taken("{ a; b }.", Options::new(), wanted).0),
        [1, 3, 4]
    );
    assert!(taken("1 { a; b } 1.", Options::new().reasoning(Reasoning::Brave), None).2);
    let optimising = "1 { p(1..4) } 1. #minimize { X / 4 : p(X) }.";
    assert!(taken(optimising, Options::new(), None).2);
    let all_best = || Options::new().optimisation(Optimisation::AllBest);
    assert_eq!([None, Some(2)].map(|wanted| taken(optimising, all_best(), wanted).1), [3, 2]);
}

#[test]
fn complement_lists_what_does_not_hold() {
    let mut control =
        grounded("a. { b; c; d }. :- b. :- not c. :- d. #show b/0. #show 1 : b. #show 2 : b. #show 2 : c.");
    let mut solving = control.solve(&Options::new()).unwrap();
    let complement = solving.next_model().unwrap().unwrap().complement();
    assert_eq!(complement.symbols(), ["1", "b"].map(symbol));
    assert_eq!(complement.atoms(), ["b", "d"].map(symbol));
    assert_eq!(complement.terms(), [symbol("1")]);
}

#[test]
fn estimate_has_the_consequences_in_every_view() {
    let mut control = grounded("1 { a; b } 1. c :- a. c :- b.");
    let [a, c] = ["a", "c"].map(|atom| literal(&control, atom));
    let mut solving = control.solve(&Options::new().reasoning(Reasoning::Cautious)).unwrap();
    let first = solving.next_model().unwrap().unwrap();
    assert_eq!(first.is_consequence(a).unwrap(), if first.is_true(a).unwrap() { None } else { Some(false) });
    while solving.advance().unwrap() {}
    let last = solving.last_model().unwrap();
    assert_eq!((last.atoms().len(), last.estimate().atoms()), (2, vec![symbol("c")]));
    assert_eq!([a, !a, c].map(|literal| last.estimate().is_true(literal).unwrap()), [false, true, true]);
    assert_eq!([a, c].map(|literal| last.is_consequence(literal).unwrap()), [Some(false), Some(true)]);
}
