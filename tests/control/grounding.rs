//! Adding, loading and grounding, externals, symbolic atoms, and the steps of an input.

use std::fs;

use loopsat::control::{Literal, Symbol};
use loopsat::{Cancel, Control, Error, Input, Options, Semantics};

use crate::common::{Log, grounded, literal, models, models_with, symbol};

#[test]
fn parts_are_grounded_over_the_atoms_so_far() {
    let mut control = grounded("{ p(0) }. #program step(t). p(t) :- p(t-1).");
    control.add_part("pair", &["x", "y"], "q(x, y) :- p(x).").unwrap();
    assert_eq!(models(&mut control), ["", "p(0)"]);
    control
        .ground(&[("step", &[1.into()]), ("pair", &[1.into(), Symbol::string("s")]), ("none", &[])])
        .unwrap();
    assert_eq!(models(&mut control), ["", r#"p(0) p(1) q(1,"s")"#]);
    control.add("#show q/2.").unwrap();
    assert_eq!(models(&mut control), ["", r#"q(1,"s")"#]);
}

#[test]
fn externals_are_assigned_released_and_defined() {
    let mut control = grounded("#external a. #external b. c :- a. #program late. { b }.");
    assert_eq!(models(&mut control), [""]);
    control.assign_external(symbol("a"), None).unwrap();
    assert_eq!(models(&mut control), ["", "a c"]);
    control.assign_external(!literal(&control, "a"), Some(false)).unwrap();
    assert_eq!(models(&mut control), ["a c"]);
    control.release_external(symbol("a")).unwrap();
    control.ground(&[("late", &[])]).unwrap();
    assert_eq!(models(&mut control), ["", "b"]);
    assert!(control.symbolic_atoms().iter().all(|atom| !atom.is_external()));
}

#[test]
fn external_functions_give_pools_and_unknown_ones_warn() {
    let log = Log::default();
    let mut control = Control::from_input(log.input()).unwrap();
    control.add("p(@upto(2)). q(@upto(0)). r(@other).").unwrap();
    let upto = |name: &str, arguments: &[Symbol]| {
        Ok((name == "upto").then(|| (1..=arguments[0].as_integer().unwrap()).map(Symbol::from).collect()))
    };
    control.ground_with(&[("base", &[])], upto).unwrap();
    assert_eq!(models(&mut control), ["p(1) p(2)"]);
    assert_eq!(log.take().len(), 1);
}

#[test]
fn settings_come_from_the_input() {
    let input = Input::new().text("#const n = 1. #const m = n + 1. p(m). _q. e :- e. #show _t : e.");
    let mut control =
        Control::from_input(input.constant("n", 5).semantics(Semantics::Supported).hide_auxiliary()).unwrap();
    control.ground_base().unwrap();
    assert_eq!([control.constant("m"), control.constant("x")], [Some(6.into()), None]);
    assert_eq!(models(&mut control), ["e p(6)", "p(6)"]);
    assert_eq!(models_with(&mut control, &Options::new().assume("e", true)), ["e p(6)"]);
    control.add_part("more", &[], "r. _s.").unwrap();
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(models(&mut control), ["e r p(6)", "r p(6)"]);
}

#[test]
fn symbolic_atoms_tell_facts_and_externals() {
    let mut control = grounded("f. { -p(1..2) }. #external e.");
    for _ in 0..2 {
        let atoms = control.symbolic_atoms();
        assert_eq!(
            Vec::from_iter(atoms.signatures().iter().map(ToString::to_string)),
            ["e/0", "f/0", "-p/1"]
        );
        assert_eq!([true, false].map(|is_negated| atoms.by_signature("p", 1, is_negated).count()), [2, 0]);
        let flags = |text| atoms.get(&symbol(text)).map(|atom| (atom.is_fact(), atom.is_external()));
        let expected = [Some((true, false)), Some((false, false)), Some((false, true)), None];
        assert_eq!(["f", "-p(1)", "e", "p(1)"].map(flags), expected);
        assert_eq!(literal(&control, "f"), Literal::TRUE);
        // The second round runs after the grounder has been freed.
        control.promise_single_step();
        _ = control.solve(&Options::new());
    }
}

/// Step 1 is `{a}. #external e. b :- a, e.`, step 2 sets `e` and assumes `a`, and step 3 adds `c :- b.`
const STEPS: &str = "asp 1 0 0 incremental\n1 1 1 1 0 0\n5 2 2\n1 0 1 3 0 2 1 2\n4 1 a 1 1\n4 1 e 1 2\n4 1 b 1 3\n0\n\
                     5 2 1\n6 1 1\n0\n1 0 1 4 0 1 3\n4 1 c 1 4\n0\n";

#[test]
fn ground_input_is_read_step_by_step() {
    for make in [Control::from_input, Control::batch] {
        let (mut control, mut steps) = (make(Input::new().text(STEPS)).unwrap(), Vec::new());
        while control.next_step(true).unwrap() {
            steps.push(models(&mut control));
        }
        assert_eq!(steps, [vec!["", "a"], vec!["a b e"], vec!["a b c e", "e"]]);
        assert_eq!(models_with(&mut control, &Options::new().assume("c", false)), ["e"]);
    }
}

#[test]
fn loaded_ground_input_mixes_with_program_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ground.aspif");
    // `d` is shown if atom 1 is false or atom 2 is true.
    fs::write(&path, "asp 1 0 0\n1 1 1 1 0 0\n5 2 2\n4 1 a 1 1\n4 1 e 1 2\n4 1 d 1 -1\n4 1 d 1 2\n4 1 f 0\n4 3 x y 1 1\n0\n").unwrap();
    let mut control = grounded("{ z }. :- z. #program rest. g :- d, f.");
    control.load(&path).unwrap();
    control.ground(&[("rest", &[])]).unwrap();
    assert_eq!(models(&mut control), ["a f x y", "d f g"]);
    control.assign_external(symbol("e"), Some(true)).unwrap();
    assert_eq!(models(&mut control), ["a d e f g x y", "d e f g"]);
}

#[test]
fn incmode_runs_until_its_stop_condition() {
    let text = "#include <incmode>. #program step(t). p(t). #program check(t). :- query(t), not p(3).";
    for make in [Control::from_input, Control::batch] {
        let (mut control, mut counts) = (make(Input::new().text(text)).unwrap(), Vec::new());
        while control.next_step(counts.last() == Some(&1)).unwrap() {
            counts.push(models(&mut control).len());
        }
        assert_eq!((counts, control.has_more_steps()), (vec![0, 0, 0, 1], true));
        assert!(matches!(control.next_unsolved_step(), Err(Error::Invalid(_))));
    }
}

#[test]
fn allowed_redefinitions_and_loops_give_the_models_of_all_rules() {
    let log = Log::default();
    let text = "{ x }. a :- x. #external e. l :- e. #program again. { y }. a :- y. #program cycle. e :- l.";
    let mut control = Control::from_input(log.input().text(text)).unwrap();
    control.allow_redefinition();
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["", "a x"]);
    for part in ["cycle", "again"] {
        control.ground(&[(part, &[])]).unwrap();
        assert!(models(&mut control).iter().all(|model| !model.contains('l')));
    }
    assert_eq!(models(&mut control), ["", "a x", "a x y", "a y"]);
    assert_eq!(log.take(), ["redefinition of `a`, which an earlier step defined"]);
}

#[test]
fn batch_finds_a_loop_across_steps_unfounded() {
    let text =
        "#include <incmode>. #const imax = 2. #external e. l :- e. #show l/0. #program step(t). e :- l.";
    for takes_snapshot in [false, true] {
        let mut control = Control::batch(Input::new().text(text)).unwrap();
        while control.next_step(false).unwrap() {
            if takes_snapshot {
                assert_eq!(control.snapshot().unwrap().solve(&Options::new()).unwrap().count(), 1);
            }
            assert_eq!(models(&mut control), [""]);
        }
    }
}

#[test]
fn snapshot_is_independent_of_later_changes() {
    let mut control = grounded("#external e. { a }. b :- a, e.");
    control.assign_external(symbol("e"), Some(true)).unwrap();
    let (snapshot, a) = (control.snapshot().unwrap(), literal(&control, "a"));
    control.release_external(symbol("e")).unwrap();
    let found =
        snapshot.solve(&Options::new().assuming([a])).unwrap().map(|model| model.unwrap().to_string());
    assert_eq!(Vec::from_iter(found), ["a b e"]);
    assert_eq!(models(&mut control), ["", "a"]);
    assert_eq!(control.into_program().unwrap().solve(&Options::new()).unwrap().count(), 2);
}

#[test]
fn cancelled_grounding_is_undone() {
    let mut control = grounded("{ a }. #program endless. p(0). p(X+1) :- p(X). #program small. p(7).");
    let cancel = Cancel::new();
    control.set_cancel(&cancel);
    std::thread::spawn(move || cancel.cancel());
    assert!(matches!(control.ground(&[("endless", &[])]), Err(Error::Cancelled)));
    control.set_cancel(&Cancel::new());
    control.ground(&[("small", &[])]).unwrap();
    assert_eq!(models(&mut control), ["a p(7)", "p(7)"]);
}

#[test]
fn cancel_stops_the_parsing_of_a_long_text() {
    let (mut control, cancel) = (Control::new(), loopsat::Cancel::new());
    control.set_cancel(&cancel);
    cancel.cancel();
    control.add("short.").unwrap();
    assert!(matches!(control.add(&"long.".repeat(20_000)), Err(Error::Cancelled)));
    control.set_cancel(&loopsat::Cancel::new());
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["short"]);
}
