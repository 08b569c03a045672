//! Observers, and the aspif that they write.

use loopsat::control::{AspifWriter, CallbackResult, Modifier, Observer, Statement};
use loopsat::{Control, Input, Options};

use crate::common::{Log, Refusal, grounded, literal, models, models_with, panics, refusal, symbol};

type Writer = AspifWriter<Vec<u8>>;

fn written(control: &mut Control) -> String {
    String::from_utf8(std::mem::take(control.observer_mut::<Writer>().unwrap().get_mut())).unwrap()
}

#[test]
fn observer_hears_of_steps_externals_and_assumptions() {
    let mut control = grounded("#external e.");
    control.add_observer(Writer::new(Vec::new())).unwrap();
    assert_eq!(written(&mut control), "asp 1 0 0 incremental\n5 1 2\n4 1 e 1 1\n");
    control.assign_external(symbol("e"), None).unwrap();
    models_with(&mut control, &Options::new().assume("e", false));
    assert_eq!(written(&mut control), "5 1 0\n6 1 -1\n0\n");
    let e = literal(&control, "e");
    control.add_rules(|rules| rules.heuristic(e.atom(), Modifier::Sign, -1, 2, &[!e])).unwrap();
    control.release_external(e).unwrap();
    assert_eq!(written(&mut control), "7 1 1 -1 2 1 -1\n5 1 3\n");
}

#[test]
fn written_aspif_has_the_same_models_in_each_step() {
    let mut control = Control::new();
    control.add_observer(Writer::new(Vec::new())).unwrap();
    let text = "f. #external e. { p(0) }. #show t : e. #program step(t).
        p(t) | q(t) :- p(t-1). s(t) :- 2 { p(0..t); e }. #edge (t, t-1) : q(t). #edge (t-1, t) : s(t).";
    control.add(text).unwrap();
    control.ground_base().unwrap();
    let mut expected = Vec::new();
    for step in 1..=4 {
        control.ground(&[("step", &[step.into()])]).unwrap();
        control.assign_external(symbol("e"), [Some(true), None][step as usize % 2]).unwrap();
        expected.push(models_with(
            &mut control,
            &Options::new().assume(["f", "p(0)", "x", "p(1)"][step as usize - 1], true),
        ));
    }
    let (mut copy, mut found) =
        (Control::batch(Input::new().text(written(&mut control))).unwrap(), Vec::new());
    while copy.next_step(true).unwrap() {
        found.push(models(&mut copy));
    }
    assert_eq!(found, expected);
}

#[test]
fn all_kinds_of_statement_are_written_as_they_were_read() {
    let text = "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 1 3 1 2 2 1 1 -2 3\n2 4 1 1 7\n3 1 2\n7 4 1 2 3 1 2\n8 0 1 1 3\n\
                9 1 0 4 diff\n9 0 1 5\n9 2 2 -1 1 1\n9 4 0 1 2 1 1\n9 6 3 0 1 0 0 1\n4 3 a b 1 -1\n0\n";
    let mut control = Control::from_input(Input::new().text(text)).unwrap();
    control.promise_single_step();
    control.add_observer(Writer::new(Vec::new())).unwrap();
    control.end_step().unwrap();
    assert_eq!(written(&mut control), text);
}

/// Fails at choice rules, and panics at constraints.
struct Choosy;

impl Observer for Choosy {
    fn observe(&mut self, statement: Statement) -> CallbackResult {
        match statement {
            Statement::Rule { is_choice: true, .. } => Err(Refusal(1).into()),
            Statement::Rule { head: [], .. } => panic!("a constraint"),
            _ => Ok(()),
        }
    }
}

impl Observer for Log {
    fn observe(&mut self, statement: Statement) -> CallbackResult {
        self.push(statement);
        Ok(())
    }
}

#[test]
fn failing_observer_disturbs_neither_the_control_nor_other_observers() {
    let (mut control, log) = (Control::new(), Log::default());
    control.add_observer(Choosy).unwrap();
    control.add_observer(log.clone()).unwrap();
    control.add("{ a }. #program more. :- a.").unwrap();
    assert_eq!(refusal(&control.ground_base().unwrap_err()), Some(1));
    assert!(panics(|| control.ground(&[("more", &[])])));
    assert_eq!(models(&mut control), [""]);
    assert_eq!(log.take(), ["asp 1 0 0 incremental", "", "1 1 1 1 0 0", "4 1 a 1 1", "1 0 0 0 1 1", "0"]);

    let mut control = grounded("{ a }.");
    assert_eq!(refusal(&control.add_observer(Choosy).unwrap_err()), Some(1));
    assert!(control.observer_mut::<Choosy>().is_none());
}
