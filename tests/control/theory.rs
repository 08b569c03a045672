//! Theory atoms: reading them, adding them, and writing them as aspif and as text.

use loopsat::control::{Compound, External, Literal, Symbol, TheoryAtoms, TheoryTerm};
use loopsat::{Control, Error, Input, Options, Program};

use crate::common::{grounded, literal, models, symbol};

const THEORY: &str = "#theory t { term { + : 1, binary, left; - : 2, unary }; &a/0 : term, {=}, term, any; \
                      &a/1 : term, any; &d/0 : term, directive }.";

fn texts(control: &Control) -> Vec<String> {
    control.theory_atoms().iter().map(|atom| atom.to_string()).collect()
}

fn answers(program: &Program) -> Vec<String> {
    let mut answers =
        Vec::from_iter(program.solve(&Options::new()).unwrap().map(|of| of.unwrap().to_string()));
    answers.sort();
    answers
}

/// The program has these answers, and so has what it writes in either format.
#[track_caller]
fn assert_written_with(program: &Program, expected: &[&str]) {
    assert_eq!(answers(program), expected);
    let (mut aspif, mut text) = (Vec::new(), Vec::new());
    program.write_aspif(&mut aspif).unwrap();
    program.write_text(&mut text).unwrap();
    for written in [aspif, text].map(|bytes| String::from_utf8(bytes).unwrap()) {
        assert_eq!(answers(&Input::new().text(&written).ground().unwrap()), expected, "{written}");
    }
}

#[test]
fn atoms_are_a_copy_that_other_threads_can_keep() {
    let mut control = grounded(&format!("{THEORY} {{ p; q }}. &a {{ -1+x : p, not q; 2 }} = [y]. &d."));
    let atoms: TheoryAtoms = control.theory_atoms();
    let condition = [literal(&control, "p"), !literal(&control, "q")];
    assert_eq!(models(&mut control).len(), 4);
    assert!(control.theory_atoms().is_empty());
    drop(control);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let (atom, directive) = (atoms.get(0).unwrap(), atoms.get(1).unwrap());
            assert_eq!((atom.name().name(), directive.atom(), atoms.len()), (Some("a"), None, 2));
            assert_eq!(atom.to_string(), "&a{((-1)+x): p,not q;2}=[y]");
            let elements = Vec::from_iter(atom.elements());
            assert_eq!(Vec::from_iter(elements[0].condition()), condition);
            assert_eq!(elements[1].condition_literal(), Literal::TRUE);
            let sum = elements[0].terms().next().unwrap();
            assert_eq!((sum.name(), sum.arguments().len(), sum.as_integer()), (Some("+"), 2, None));
        });
    });
}

#[test]
fn the_literal_of_a_condition_is_its_conjunction() {
    let mut control = grounded(&format!("{THEORY} {{ p; q }}. &d {{ 1 : p, not q }}."));
    let both = control.theory_atoms().get(0).unwrap().elements().next().unwrap().condition_literal();
    assert_eq!(crate::common::models_with(&mut control, &Options::new().assuming([both])), ["p"]);
}

#[test]
fn added_statements_are_merged_with_those_of_program_text() {
    let mut control = grounded(&format!("{THEORY} x :- &a {{ -1 }}."));
    control
        .add_rules(|rules| {
            let (name, value) = (rules.theory_symbol(&symbol("a"))?, rules.theory_symbol(&Symbol::from(-1))?);
            let element = rules.theory_element(&[value], &[])?;
            let atom = rules.theory_atom(None, name, &[element], None)?;
            rules.rule(&[atom], &[])
        })
        .unwrap();
    assert_eq!((texts(&control), models(&mut control)), (vec!["&a{(-1)}".into()], vec!["x".into()]));
}

#[test]
fn unknown_numbers_are_errors_and_undo_the_transaction() {
    let mut control = Control::new();
    for wrong in 0..4 {
        let result = control.add_rules(|rules| {
            let name = rules.theory_term(TheoryTerm::String("a".into()))?;
            assert_eq!(name, 0);
            rules.theory_directive(name, &[], None)?;
            match wrong {
                0 => rules.theory_term(TheoryTerm::Compound(Compound::Function(1), vec![])).map(drop),
                1 => rules.theory_element(&[u32::MAX], &[]).map(drop),
                2 => rules.theory_atom(None, name, &[0], None).map(drop),
                _ => rules.theory_directive(name, &[], Some([name, 1])),
            }
        });
        assert!(matches!(result, Err(Error::Invalid(_))) && texts(&control).is_empty());
    }
}

#[test]
fn a_later_step_may_use_earlier_terms_and_define_a_free_atom() {
    let mut control = Control::new();
    let (name, free) = control
        .add_rules(|rules| {
            let name = rules.theory_symbol(&symbol("a(f(1))"))?;
            Ok((name, rules.theory_atom(None, name, &[], None)?))
        })
        .unwrap();
    assert_eq!(models(&mut control).len(), 2);
    control.add_rules(|rules| rules.theory_directive(name, &[], None).and(rules.rule(&[free], &[]))).unwrap();
    assert_eq!((texts(&control), models(&mut control).len()), (vec!["&a(f(1)){}".into()], 1));
}

#[test]
fn written_programs_have_the_same_answers() {
    for (text, expected) in [
        ("x :- &a { 1+ -2, \"\\n\", f(), {} }. &d { : }.", &["", "x"][..]),
        ("{ p }. &a(-1) { 1 : p, not not p } :- p.", &["", "p"]),
        ("{ p }. &a { } = 1 :- p. x :- &a { } = 1.", &["", "p x"]),
        ("&a :- x. x :- &a.", &[""]),
        ("#show t : &a. :- not &a.", &["t"]),
        ("x :- &a { X : X = 1 }. y :- not &a { 1 }.", &["x", "y"]),
    ] {
        assert_written_with(&Input::new().text(format!("{THEORY} {text}")).ground().unwrap(), expected);
    }
}

#[test]
fn an_external_theory_atom_keeps_its_value() {
    for (value, expected) in
        [(External::False, &[""][..]), (External::True, &["x"]), (External::Free, &["", "x"])]
    {
        let mut control = Control::new();
        control
            .add_rules(|rules| {
                let (name, x) = (rules.theory_symbol(&symbol("a"))?, rules.atom_for(&symbol("x"))?);
                rules.theory_atom(Some(x), name, &[], None)?;
                rules.external(x, value)
            })
            .unwrap();
        assert_written_with(&control.snapshot().unwrap(), expected);
    }
}

#[test]
fn text_is_refused_where_it_would_mean_something_else() {
    let steps = format!("{THEORY} #include <incmode>. #program check(t). x(t) :- &a.");
    for input in [
        Input::new().text(steps).constant("imax", 2),
        Input::new().text("asp 1 0 0\n9 1 0 3 a b\n9 5 0 0 0\n0\n"),
    ] {
        assert!(input.ground().unwrap().check_text().is_err());
    }
}
