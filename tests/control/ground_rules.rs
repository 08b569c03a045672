//! Ground rules that are added directly.

use loopsat::control::{Atom, External, Literal, RuleBuilder};
use loopsat::{Control, Error, Options, Projection};

use crate::common::{grounded, literal, models, models_with, symbol};

fn atoms<const N: usize>(rules: &mut RuleBuilder, names: [&str; N]) -> [Atom; N] {
    names.map(|name| rules.atom_for(&symbol(name)).unwrap())
}

/// The models of what `build` adds to `{ a; b; c }.`
fn added(
    options: Options,
    build: impl FnOnce(&mut RuleBuilder, [Literal; 3]) -> Result<(), Error>,
) -> Vec<String> {
    let mut control = grounded("{ a; b; c }.");
    let literals = ["a", "b", "c"].map(|atom| literal(&control, atom));
    control.add_rules(|rules| build(rules, literals)).unwrap();
    models_with(&mut control, &options)
}

fn written(text: &str) -> Vec<String> {
    models(&mut grounded(&format!("{{ a; b; c }}. {text}")))
}

#[test]
fn rules_have_the_models_of_their_text() {
    let rules = added(Options::new(), |rules, [a, b, c]| {
        let ([x, y, z, w], hidden) = (atoms(rules, ["x", "y", "z", "w"]), rules.atom()?);
        rules.rule(&[hidden], &[a, !b, Literal::TRUE])?;
        rules.rule(&[x, y], &[hidden.positive()])?;
        rules.weight_rule(&[z], 3, &[(a, 1), (b, 2), (!c, 2)])?;
        rules.weight_choice(&[w], 2, &[(a, 1), (c, 1)])?;
        rules.rule(&[], &[Literal::FALSE])?;
        rules.rule(&[Literal::TRUE.atom(), x], &[])?;
        rules.show(&symbol("(1,2)"), &[b, c])
    });
    let text = "x | y :- a, not b. z :- 3 #sum { 1,a : a; 2,b : b; 2,c : not c }. { w } :- a, c. #show (1,2) : b, c.";
    assert_eq!(rules, written(text));
}

#[test]
fn edges_projection_and_objective_take_effect() {
    let edges = added(Options::new(), |rules, [a, b, c]| {
        rules.edge(1, 2, &[a, c])?;
        rules.edge(2, 1, &[b])
    });
    assert_eq!(edges, written(":- a, b, c."));
    let projecting = || Options::new().projection(Projection::Auto);
    assert_eq!(added(projecting(), |rules, [a, ..]| rules.project(&[a.atom()])).len(), 2);
    assert_eq!(added(projecting(), |rules, _| rules.project(&[])).len(), 1);

    let mut control = grounded("{ a; b }.");
    let [a, b] = ["a", "b"].map(|atom| literal(&control, atom));
    control
        .add_rules(|rules| rules.minimize(1, &[(a, -2), (b, 1)]).and_then(|()| rules.minimize(2, &[])))
        .unwrap();
    let best = control.solve(&Options::new()).unwrap().last().unwrap().unwrap();
    assert_eq!((best.to_string(), best.costs()), ("a".into(), &[0, -2][..]));
}

#[test]
fn assumptions_last_for_one_call_and_appear_in_cores() {
    let mut control = grounded("{ a }.");
    let a = literal(&control, "a");
    control.add_rules(|rules| rules.assume(&[a])).unwrap();
    let mut solving = control.solve(&Options::new().assume("a", false)).unwrap();
    assert!(!solving.advance().unwrap());
    assert_eq!(solving.core().unwrap(), Some(vec![(symbol("a"), false).into(), a.into()]));
    drop(solving);
    assert_eq!(models(&mut control), ["", "a"]);
}

#[test]
fn later_grounding_matches_added_atoms() {
    let mut control = Control::new();
    control.add("q(X) :- p(X).").unwrap();
    let external = control.add_rules(|rules| {
        let [one, two] = atoms(rules, ["p(1)", "p(2)"]);
        rules.rule(&[one], &[])?;
        rules.external(two, External::True).map(|()| two)
    });
    control.ground_base().unwrap();
    assert_eq!(models(&mut control), ["p(1) p(2) q(1) q(2)"]);
    control.assign_external(external.unwrap(), Some(false)).unwrap();
    assert_eq!(models(&mut control), ["p(1) q(1)"]);
}
