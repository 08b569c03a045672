//! The statistics and the counters of a control.

use loopsat::control::Counter;
use loopsat::{Backend, Options};

use crate::common::{grounded, models, models_with};

#[test]
fn kinds_of_rules_add_up_over_the_steps() {
    let mut control =
        grounded("f(1..3). { a; b; c }. d | e :- a. g :- 2 { a; b; c }. :~ a. [1@1] :~ b. [1@2]");
    let kinds = |control: &loopsat::Control| {
        let all = control.statistics();
        [all.facts, all.choice_rules, all.disjunctive_rules, all.weight_rules, all.priorities, all.edges]
    };
    models(&mut control);
    let [facts, choices, rest @ ..] = kinds(&control);
    assert!(choices > 0);
    assert_eq!((facts, rest), (3, [1, 1, 2, 0]));

    control.add_part("more", &[], "{ x }. y | z. :~ x. [1@2] :~ y. [1@3] #edge (1,2) : x.").unwrap();
    control.ground(&[("more", &[])]).unwrap();
    models(&mut control);
    assert_eq!(kinds(&control), [3, choices + 1, 2, 1, 3, 1]);
}

#[test]
fn components_are_counted_with_their_head_cycles() {
    let mut control = grounded("{ x }. a :- x. a :- b. b :- a. c | d :- x. c :- d. d :- c.");
    assert_eq!(models(&mut control).len(), 2);
    let statistics = control.statistics();
    assert_eq!((statistics.components, statistics.head_cycle_components), (2, 1));
}

#[test]
fn cheap_counters_are_complete_for_the_native_engine() {
    let mut control = grounded("{ a; b; c }.");
    let counters = control.enable_cheap_counters();
    models_with(&mut control, &Options::new().backend(Backend::Native));
    assert!(counters.get(Counter::Choices) > 0 && !counters.is_incomplete(Counter::Choices));
}

#[cfg(feature = "cadical")]
#[test]
fn cheap_counters_leave_out_the_choices_of_cadical_until_all_are_enabled() {
    let mut control = grounded("{ p(1..5,1..4) }. :- X = 1..5, not p(X,_). :- p(X,H), p(Y,H), X < Y, X < 4.");
    let (counters, options) = (control.enable_cheap_counters(), Options::new().backend(Backend::Cadical));
    let count = models_with(&mut control, &options).len();
    assert!(counters.get(Counter::Choices) == 0 && counters.is_incomplete(Counter::Choices));

    control.enable_counters();
    assert_eq!(models_with(&mut control, &options).len(), count);
    assert!(counters.get(Counter::Choices) > 0);
}
