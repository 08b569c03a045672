//! Multi-shot solving with deep terms in the text, in parameters, in externals and in external functions.

use loopsat::control::Symbol;
use loopsat::{Control, Options};
use loopsat_downstream::{DEPTH, TOO_DEEP, function, nested};

fn models(control: &mut Control) -> Vec<String> {
    let solving = control.solve(&Options::new()).unwrap();
    let mut models = Vec::from_iter(solving.map(|answer| answer.unwrap().to_string()));
    models.sort();
    models
}

#[test]
fn a_deep_parameter_and_a_deep_external_work_across_steps() {
    let term: Symbol = function("a").parse().unwrap();
    let external = Symbol::function("e", [term.clone()]);
    let mut control = Control::new();
    control
        .add_part("step", &["t"], &format!("#external e(t). q(X) :- e({}). #show q/1.", function("X")))
        .unwrap();
    control.ground(&[("step", &[term])]).unwrap();
    assert!(control.symbolic_atoms().get(&external).unwrap().is_external());
    assert_eq!(models(&mut control), [""]);
    control.assign_external(&external, Some(true)).unwrap();
    assert_eq!(models(&mut control), ["q(a)"]);
    control.release_external(&external).unwrap();
    assert_eq!(models(&mut control), [""]);
}

#[test]
fn external_functions_nest_and_take_deep_arguments() {
    let mut control = Control::new();
    control
        .add(&format!("n({}). p(@inner({})).", nested("@next(", "0", ")", DEPTH), function("f(a)")))
        .unwrap();
    let functions = |name: &str, arguments: &[Symbol]| {
        Ok(Some(match name {
            "next" => vec![Symbol::from(arguments[0].as_integer().unwrap() + 1)],
            _ => arguments[0].arguments().to_vec(),
        }))
    };
    control.ground_with(&[("base", &[])], functions).unwrap();
    assert!(models(&mut control) == [format!("n({DEPTH}) p({})", function("a"))]);
}

#[test]
fn a_term_beyond_the_limit_leaves_the_control_usable() {
    let mut control = Control::new();
    let error = control.add(&format!("p({}).", nested("f(", "a", ")", TOO_DEEP))).unwrap_err();
    assert!(error.to_string().contains("nested deeper than the limit"));
    control.add("a.").unwrap();
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["a"]);
}

#[test]
fn deep_rules_that_were_never_grounded_are_dropped() {
    let mut control = Control::new();
    control.add_part("unused", &[], &format!("p({}) :- q(X).", function("X"))).unwrap();
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), [""]);
}
