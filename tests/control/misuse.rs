//! Each misuse is a typed error, after which the control is as it was.

use std::fs;

use loopsat::control::{External, Literal, Symbol};
use loopsat::{Control, Error, Input, Optimisation, Options};

use crate::common::{Log, Refusal, grounded, literal, models, panics, refusal, symbol};

#[test]
fn redefinition_is_refused() {
    let mut control = grounded("{ a }. #program bad.\nb. a :- b. #program good. { b }.");
    assert_eq!(models(&mut control), ["", "a"]);
    let Err(Error::Redefinition { atom, message, .. }) = control.ground(&[("bad", &[])]) else { panic!() };
    assert_eq!((atom, message.place().map(|place| place.line)), (Some(symbol("a")), Some(2)));
    assert_eq!(models(&mut control), ["", "a"]);
    control.ground(&[("good", &[])]).unwrap();
    assert_eq!(models(&mut control).len(), 4);
}

#[test]
fn redefinition_by_ground_rules_is_refused() {
    let mut control = Control::new();
    let old = control.add_rules(|rules| rules.atom()).unwrap();
    assert_eq!(models(&mut control), [""]);
    let error = control.add_rules(|rules| {
        let new = rules.atom_for(&symbol("new"))?;
        rules.choice(&[new, old], &[Literal::TRUE])
    });
    assert!(
        matches!(&error, Err(Error::Redefinition { atom: None, message, .. }) if message.place().is_none())
    );
    assert!(error.unwrap_err().to_string().contains("redefinition"));
    assert_eq!(control.symbolic_atoms().iter().count(), 0);
    assert_eq!(control.solve(&Options::new().assuming([Literal::FALSE])).unwrap().count(), 0);
    assert_eq!(models(&mut control), [""]);
}

#[test]
fn loop_across_steps_is_refused() {
    let mut control = grounded("#external e. a :- e. #program cycle. e :- a.");
    assert_eq!(models(&mut control), [""]);
    let Err(Error::LoopAcrossSteps { mut atoms, .. }) = control.ground(&[("cycle", &[])]) else { panic!() };
    atoms.sort();
    assert_eq!(atoms, ["a", "e"].map(symbol));
    control.assign_external(symbol("e"), Some(true)).unwrap();
    assert_eq!(models(&mut control), ["a e"]);
}

#[test]
fn only_open_externals_can_be_assigned() {
    let mut control = grounded("f. { a }. #external released. #external defined. defined :- a.");
    control.release_external(symbol("released")).unwrap();
    let before = models(&mut control);
    for atom in ["f", "a", "released", "defined", "unknown", "7"].map(symbol) {
        let expected = format!("`{atom}` is not an external atom");
        for result in [control.assign_external(&atom, Some(true)), control.release_external(&atom)] {
            assert!(
                matches!(result, Err(error @ Error::UnknownExternal(_)) if error.to_string() == expected)
            );
        }
    }
    let a = literal(&control, "a").atom();
    assert!(matches!(
        control.add_rules(|rules| rules.external(a, External::True)),
        Err(Error::UnknownExternal(_))
    ));
    assert_eq!(models(&mut control), before);
}

#[test]
fn foreign_and_out_of_range_literals_are_refused() {
    let (mut control, other) = (grounded("#external a. { b }."), grounded("#external a."));
    for bad in [literal(&other, "a"), Literal::from_number(-3).unwrap()] {
        let is_refused = |error: Option<Error>| matches!(error, Some(Error::UnknownLiteral(number)) if number == bad.number());
        assert!(is_refused(control.solve(&Options::new().assuming([bad])).err()));
        assert!(is_refused(control.assign_external(bad, None).err()));
        assert!(is_refused(control.add_rules(|rules| rules.rule(&[], &[bad])).err()));
        assert!(is_refused(control.snapshot().unwrap().solve(&Options::new().assuming([bad])).err()));
        let mut solving = control.solve(&Options::new()).unwrap();
        assert!(is_refused(solving.next_model().unwrap().unwrap().is_true(bad).err()));
        assert!(is_refused(solving.add_clause([bad]).err()));
        assert_eq!(solving.count(), 1);
    }
}

#[test]
fn refused_solve_call_does_not_end_the_step() {
    let mut control = grounded("{ a }. #program more. a.");
    control.promise_single_step();
    assert!(control.solve(&Options::new().assuming(Literal::from_number(99))).is_err());
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(models(&mut control), ["a"]);
}

#[test]
fn text_with_an_error_adds_nothing() {
    let mut control = Control::new();
    let Err(Error::Invalid(messages)) = control.add("a. #show a/0.\nb :- (.") else { panic!() };
    assert_eq!(messages[0].place().map(|place| place.line), Some(2));
    control.add("c. #program unsafe. d. p(X).").unwrap();
    assert!(matches!(control.ground(&[("base", &[]), ("unsafe", &[])]), Err(Error::Invalid(_))));
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["c"]);
}

#[test]
fn corrected_file_can_be_loaded_again() {
    let folder = tempfile::tempdir().unwrap();
    let [main, included, ground] =
        ["main.lp", "included.lp", "ground.aspif"].map(|name| folder.path().join(name));
    let mut control = Control::new();
    assert!(matches!(control.load(&main), Err(Error::Invalid(_))));
    fs::write(&main, "a. #include \"included.lp\".").unwrap();
    let attempts = [
        (&main, &included, "b :- (.", "b."),
        (&ground, &ground, "asp 1 0 0\n4 1 x 0\n77\n0\n", "asp 1 0 0\n4 1 c 0\n0\n"),
    ];
    for (loaded, changed, bad, good) in attempts {
        fs::write(changed, bad).unwrap();
        assert!(matches!(control.load(loaded), Err(Error::Invalid(_))));
        fs::write(changed, good).unwrap();
        control.load(loaded).unwrap();
    }
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["a b c"]);
}

#[test]
fn failing_or_panicking_function_undoes_the_grounding() {
    let mut control = Control::new();
    control.add("a. p(X, @f(X)) :- X = 1..2.").unwrap();
    let base: &[(&str, &[Symbol])] = &[("base", &[])];
    let error = control.ground_with(base, |_, x| {
        if x[0] == 2.into() { Err(Refusal(7).into()) } else { Ok(Some(x.to_vec())) }
    });
    let error = error.unwrap_err();
    assert_eq!(refusal(&error), Some(7));
    assert!(
        error.to_string().starts_with("<text>:1:9") && error.to_string().contains("refusal 7"),
        "{error}"
    );
    assert!(panics(|| control.ground_with(base, |_, _| panic!("in a function"))));
    assert_eq!(control.symbolic_atoms().iter().count(), 0);
    control.ground_with(base, |_, _| Ok(Some(vec![0.into()]))).unwrap();
    assert_eq!(models(&mut control), ["a p(1,0) p(2,0)"]);
}

#[test]
fn failing_or_panicking_builder_adds_nothing() {
    let mut control = grounded("{ a }.");
    let a = literal(&control, "a");
    let failed =
        control.add_rules(|rules| rules.rule(&[], &[a]).and(Err::<(), _>(Error::callback(Refusal(3)))));
    assert_eq!(refusal(&failed.unwrap_err()), Some(3));
    assert!(panics(|| control.add_rules(|rules| rules.rule(&[], &[a]).map(|()| panic!("in a builder")))));
    for weights in [[-1, 1], [i64::MAX, 1]] {
        let added = control.add_rules(|rules| rules.weight_rule(&[], 1, &weights.map(|weight| (a, weight))));
        assert!(matches!(added, Err(Error::Invalid(_))));
    }
    assert!(matches!(control.add_rules(|rules| rules.atom_for(&symbol("(1,2)"))), Err(Error::Invalid(_))));
    assert_eq!(models(&mut control), ["", "a"]);
}

#[test]
fn second_step_after_the_promise_of_one_is_refused() {
    let mut control = grounded("#external e. { a }.");
    control.promise_single_step();
    assert_eq!(models(&mut control), ["", "a"]);
    let results = [
        control.add("b."),
        control.ground_base(),
        control.next_step(false).map(drop),
        control.assign_external(symbol("e"), None),
        control.add_rules(|_| Ok(())),
        control.solve(&Options::new()).map(drop),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::SingleStep))));
    assert_eq!(control.snapshot().unwrap().solve(&Options::new()).unwrap().count(), 2);
}

#[test]
fn batch_refuses_other_input_and_is_poisoned_by_an_error() {
    let mut control = Control::batch(Input::new().text("p(9223372036854775807). q(X+1) :- p(X).")).unwrap();
    assert!(matches!(control.add("a."), Err(Error::Unsupported(_))));
    assert!(matches!(control.next_step(false), Err(Error::Invalid(_))));
    assert!(matches!(control.next_step(false), Err(Error::Poisoned)));
    assert!(matches!(control.solve(&Options::new()), Err(Error::Poisoned)));
}

#[test]
fn panic_inside_the_solver_poisons_the_control() {
    let mut control = grounded("{ a }.");
    assert!(panics(|| control.solve(&Options::new().on_trace(|_| panic!("in a listener"))).unwrap().count()));
    assert!(matches!(control.solve(&Options::new()), Err(Error::Poisoned)));
}

#[test]
fn messages_about_ground_rules_have_no_place() {
    let log = Log::default();
    let mut control = Control::from_input(log.input()).unwrap();
    let added = control.add_rules(|rules| {
        let (e, other) = (rules.atom_for(&symbol("e"))?, rules.atom()?);
        rules.external(e, External::True)?;
        rules.choice(&[e, other], &[])?;
        rules.minimize(0, &[(e.positive(), i64::MAX), (other.positive(), i64::MAX)])
    });
    added.unwrap();
    let Some(Error::Invalid(messages)) = control.solve(&Options::new()).err() else { panic!() };
    assert!(messages[0].place().is_none() && messages[0].to_string().starts_with("error: "));
    assert_eq!(log.take(), ["rules define the external atom `e`, so its value is ignored"]);
    assert_eq!(control.solve(&Options::new().optimisation(Optimisation::Ignore)).unwrap().count(), 4);
}
