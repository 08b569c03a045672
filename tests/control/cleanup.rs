//! `cleanup`, conflicts, and removing the objective and the projection.

use loopsat::control::{AspifWriter, Symbol};
use loopsat::{Control, Error, Input, Options, Semantics};

use crate::common::{grounded, models, models_with, symbol};

fn extend(control: &mut Control, part: &str, text: &str) -> Result<(), Error> {
    control.add_part(part, &[], text)?;
    control.ground(&[(part, &[])])
}

/// The symbolic atoms, with a full stop after each fact.
fn atoms(control: &Control) -> String {
    let atoms = control.symbolic_atoms().iter();
    Vec::from_iter(atoms.map(|of| format!("{}{}", of.symbol(), if of.is_fact() { "." } else { "" })))
        .join(" ")
}

#[test]
fn cleanup_makes_room_for_a_new_definition_and_keeps_externals() {
    let mut control = grounded("{ a; b; c }. :- a. :- not b. #external e. [true] :- not e.");
    control.cleanup().unwrap();
    assert_eq!(models(&mut control), ["b c e", "b e"]);
    assert!(matches!(extend(&mut control, "more", "a."), Err(Error::Redefinition { .. })));
    control.cleanup().unwrap();
    assert_eq!((atoms(&control).as_str(), control.symbolic_atoms().len()), ("b. c e", 3));
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(models(&mut control), ["a b c e", "a b e"]);
}

#[test]
fn cleanup_propagates_into_earlier_steps() {
    let mut control = grounded("#external e. { a }. b :- e, a. c :- not b.");
    models(&mut control);
    control.cleanup().unwrap();
    assert_eq!(control.symbolic_atoms().len(), 4);
    control.release_external(symbol("e")).unwrap();
    models(&mut control);
    control.cleanup().unwrap();
    assert_eq!(atoms(&control), "a c.");
}

#[test]
fn cleanup_does_nothing_where_a_later_step_could_change_a_value() {
    let mut redefined = grounded("#external e. a :- e.");
    redefined.allow_redefinition();
    redefined.release_external(symbol("e")).unwrap();
    models(&mut redefined);
    extend(&mut redefined, "more", "{ a }.").unwrap();
    redefined.cleanup().unwrap();
    assert_eq!(models(&mut redefined), ["", "a"]);

    let input = Input::new().text("{ a }. :- a.").semantics(Semantics::Supported);
    let mut supported = Control::from_input(input).unwrap();
    supported.ground_base().unwrap();
    models(&mut supported);
    supported.cleanup().unwrap();
    assert_eq!(atoms(&supported), "a");
}

#[test]
fn conflict_is_known_only_if_no_call_can_avoid_it() {
    let mut control = grounded("{ a }. #external e. :- not e, not a.");
    assert!(models_with(&mut control, &Options::new().assume("a", false)).is_empty());
    assert!(!control.is_conflicting());
    control.release_external(symbol("e")).unwrap();
    extend(&mut control, "more", "b :- a. :- b.").unwrap();
    assert!(!control.is_conflicting());
    let mut solving = control.solve(&Options::new().assume("a", true)).unwrap();
    assert!(!solving.advance().unwrap() && solving.is_conflicting());
}

#[test]
fn builder_knows_the_old_atoms_that_no_rule_can_change() {
    let mut control = grounded("{ open; no; yes }. :- no. :- not yes. #external e.");
    let mut atoms =
        ["open", "no", "yes", "e"].map(|name| crate::common::literal(&control, name).atom()).to_vec();
    let [fact, ruleless] = control.add_rules(|rules| Ok([rules.atom()?, rules.atom()?])).unwrap();
    control.add_rules(|rules| rules.rule(&[fact], &[])).unwrap();
    atoms.extend([fact, ruleless]);
    let values = |control: &mut Control| {
        control.add_rules(|rules| Ok(Vec::from_iter(atoms.iter().map(|&atom| rules.settled_value(atom)))))
    };
    assert_eq!(values(&mut control).unwrap(), [None; 6]);
    models(&mut control);
    control.cleanup().unwrap();
    assert_eq!(values(&mut control).unwrap(), [None, Some(false), Some(true), None, Some(true), Some(false)]);
}

#[test]
fn observers_get_the_statements_that_follow_a_removal() {
    let mut control = grounded("{ a }. :- not a. #minimize { 3 : a; 4 : a }. #project a/0.");
    control.number_facts();
    control.add_observer(AspifWriter::new(Vec::<u8>::new())).unwrap();
    models(&mut control);
    control.remove_minimize().unwrap();
    control.remove_projection().unwrap();
    control.observer_mut::<AspifWriter<Vec<u8>>>().unwrap().get_mut().clear();
    extend(&mut control, "more", "#minimize { 3 : a }. #project a/0.").unwrap();
    let written = control.observer_mut::<AspifWriter<Vec<u8>>>().unwrap().get_mut();
    assert_eq!(String::from_utf8_lossy(written), "2 0 1 1 3\n3 1 1\n");
    assert_eq!(control.solve(&Options::new()).unwrap().last().unwrap().unwrap().costs(), [3]);
}

#[test]
fn numbered_facts_and_plain_conditions_change_no_model() {
    let text =
        "f(1..2). { a; b }. g :- f(1). #show t : a. #show t : b. #show u : not a. #show v : a. #show v : g.
                #edge (1,2) : a. #edge (2,1) : b. #minimize { 1 : not a; 2 : b; 2 : a; 4 : g }.";
    let answers = [false, true].map(|numbers_facts| {
        let mut control = Control::new();
        if numbers_facts {
            control.number_facts();
        }
        extend(&mut control, "first", text).unwrap();
        extend(&mut control, "second", "#minimize { 1 : not b; 8 : a }.").unwrap();
        let options = Options::new().optimisation(loopsat::Optimisation::Measure);
        let answers = control.solve(&options).unwrap().map(Result::unwrap);
        let mut answers = Vec::from_iter(answers.map(|of| (of.to_string(), of.costs().to_vec())));
        answers.sort();
        (answers, control.statistics().facts)
    });
    assert_eq!((&answers[0].0, answers[0].0.len(), answers[0].1, answers[1].1), (&answers[1].0, 3, 3, 0));
}

#[test]
fn literal_of_a_fact_is_valid_during_the_call_that_gave_it_and_afterwards() {
    let mut control = grounded("f. g. { a }.");
    let (reader, [f, g]) = (control.atom_reader(), ["f", "g"].map(Symbol::constant));
    let mut solving = control.solve(&Options::new()).unwrap();
    let ask = || reader.read(|atoms| [&g, &f].map(|fact| atoms.distinct_literal(fact).unwrap())).unwrap();
    let literals = std::thread::scope(|scope| scope.spawn(ask).join().unwrap());
    assert_eq!(literals.map(|literal| literal.number()), [2, 3]);
    assert!(!solving.next_model().unwrap().unwrap().is_true(!literals[1]).unwrap());
    drop(solving);
    extend(&mut control, "more", "{ b }.").unwrap();
    assert_eq!(ask(), literals);
    control.add_rules(|rules| rules.rule(&[], &literals)).unwrap();
    assert!(models(&mut control).is_empty());
}

#[test]
fn reader_has_only_the_constants_in_an_external_function() {
    let mut control = Control::new();
    let reader = control.atom_reader();
    control.add("#const n = 7. p(@n).").unwrap();
    let function = |name: &str, _: &[Symbol]| {
        assert_eq!(reader.read(|atoms| atoms.len()), None);
        Ok(Some(Vec::from_iter(reader.constant(name))))
    };
    control.ground_with(&[("base", &[])], function).unwrap();
    assert_eq!(reader.read(|atoms| atoms.get(&symbol("p(7)")).is_some()), Some(true));
}

#[test]
fn ground_input_can_keep_its_numbers() {
    let directory = tempfile::tempdir().unwrap();
    let paths = ["first", "second"].map(|name| directory.path().join(name));
    std::fs::write(&paths[0], "asp 1 0 0\n1 1 2 5 2 0 0\n4 1 a 1 5\n0\n").unwrap();
    std::fs::write(&paths[1], "1 0 0 0 1 -5\n4 1 b 1 2\n0\n").unwrap();
    let mut control = Control::new();
    control.number_like_clingo();
    assert!(matches!(control.add("asp 1 0 0 incremental\n1 1 1 1 0 0\n0\n0\n"), Err(Error::Unsupported(_))));
    assert!(matches!(control.load_aspif(&paths[1..]), Err(Error::Invalid(_))));
    control.load_aspif(&paths).unwrap();
    assert_eq!(crate::common::literal(&control, "a").number(), 5);
    assert_eq!(models(&mut control), ["a", "a b"]);
    assert!(matches!(control.load_aspif(&paths), Err(Error::Unsupported(_))));
}
