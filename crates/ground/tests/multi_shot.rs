//! Grounding in several calls. Unless a test says otherwise, the expected models are those of clingo 5.8.

mod common;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use common::session::Session;
use loopsat_ground::{Functions, GroundError, Grounder, Mode, NoFunctions};
use loopsat_program::{External, HeadKind, Modifier, Origin, Symbol, Symbols};

/// Whether the error is a loop, and its atoms.
fn step_failure(session: &mut Session, parts: &str) -> (bool, Vec<String>) {
    let Err(GroundError::Step(failure)) = session.try_ground(parts) else {
        panic!("{parts} fits the earlier steps")
    };
    let symbols = &session.grounder.ground_program().symbols;
    (failure.is_loop, failure.atoms.iter().map(|&atom| symbols.display(atom).to_string()).collect())
}

#[test]
fn grounder_can_be_sent_to_another_thread() {
    let mut grounder: Grounder = Session::with("a.").grounder;
    let facts = std::thread::spawn(move || {
        grounder.ground(&[("base", &[])], &mut NoFunctions).unwrap();
        grounder.into_program().facts.len()
    });
    assert_eq!(facts.join().unwrap(), 1);
}

#[test]
fn part_is_grounded_with_all_its_text() {
    let mut session = Session::with("p(1). q(X) :- p(X).");
    assert_eq!(session.ground("base").models(), ["p(1) q(1)"]);
    session.add("p(2). {b}.").unwrap();
    assert_eq!(session.ground("base").models(), ["b p(1) p(2) q(1) q(2)", "p(1) p(2) q(1) q(2)"]);
    assert_eq!(step_failure(&mut session, "base"), (false, vec!["b".into()]));
}

#[test]
fn parts_of_one_call_are_grounded_together() {
    let mut session = Session::with("a(0). #program p(t). a(t) :- a(t-1). b(t) :- not a(t+1).");
    assert_eq!(session.ground("p(2) base p(1) p(1) unknown base(1) p").models(), ["a(0) a(1) a(2) b(2)"]);
}

#[test]
fn constants_apply_to_the_text_since_the_last_call() {
    let mut session = Session::with("#program p(t). a(n,t). #program q. b(n).");
    session.ground("p(1)").add("#program r. c(n).").unwrap();
    session.add("#const n=3. #const t=9.").unwrap();
    assert_eq!(session.ground("p(2) q r").models(), ["a(n,1) a(n,2) b(n) c(3)"]);
    assert!(session.add("d. #const n=4.").is_err());
    assert_eq!(session.grounder.constant("n"), Some(session.symbol("3")));
    assert_eq!(session.ground("base").models(), ["a(n,1) a(n,2) b(n) c(3)"]);
}

#[test]
fn constant_hides_a_parameter_and_may_mention_one() {
    assert_eq!(Session::with("#const t=3. #program p(t). a(t).").ground("p(1)").models(), ["a(3)"]);
    assert_eq!(
        Session::with("#const n=t+1. #program p(t). a(n).").ground("p(1) p(5)").models(),
        ["a(2) a(6)"]
    );
    assert_eq!(Session::with("#const n=1. #program p(t). a(t).").ground("p(n)").models(), ["a(n)"]);
    assert!(Session::with("").add("#program p(t,t).").is_err());
}

#[test]
fn show_applies_to_earlier_atoms_at_once() {
    let mut session = Session::with("a. b. c.");
    assert_eq!(session.ground("base").models(), ["a b c"]);
    session.add("#show a/0.").unwrap();
    assert_eq!(session.models(), ["a"]);
    session.add("#show b/0. #show a/0.").unwrap();
    assert_eq!(session.models(), ["a b"]);
}

#[test]
fn heads_of_parts_that_are_not_grounded_count_as_defined() {
    let mut session = Session::with("a. b :- a. #program p. c :- a, b, d.");
    assert_eq!(session.ground("p").warnings(), ["atom does not occur in any rule head:"]);
}

#[test]
fn external_takes_a_new_value_until_it_is_released_or_defined() {
    let text = "#external e. a :- e. #program on. #external e. [true] #program late. {e}. b :- e.";
    let mut session = Session::with(text);
    assert_eq!(session.ground("base").models(), [""]);
    assert_eq!(session.ground("on").models(), ["a e"]);
    assert_eq!(session.assign("e", External::Released).models(), [""]);
    // This is a new atom, which the rule for `a` does not see.
    assert_eq!(session.ground("on").models(), ["e"]);
    assert_eq!(session.ground("late").models(), ["", "b e"]);
    assert_eq!(session.ground("on").models(), ["", "b e"]);

    let mut session = Session::with(text);
    session.ground("base").models();
    assert_eq!(session.assign("e", External::Released).ground("late").models(), ["", "a b e"]);
}

#[test]
fn released_externals_give_no_instances() {
    let mut session = Session::with("#external e(1..4). #program p(t). a(t,X) :- e(X).");
    session.ground("base");
    for (released, left) in [("e(2)", 3), ("e(1)", 2), ("e(4)", 1), ("e(3)", 0)] {
        let before = session.assign(released, External::Released).program().rules().len();
        assert_eq!(session.ground(&format!("p({left})")).program().rules().len() - before, left);
    }
}

#[test]
fn atom_that_a_step_leaves_false_is_new_in_a_later_step() {
    let text = "a :- not b. b :- not a, c. #defined c/0. #program p. {b}.";
    let mut session = Session::with(text);
    assert_eq!(session.ground("base").models(), ["a"]);
    assert_eq!(session.ground("p").models(), ["a", "a b"]);
}

#[test]
fn atom_that_the_solver_proves_false_may_be_defined_again() {
    let mut session = Session::with("{a}. :- a. #program p. {a}.");
    session.ground("base").models();
    let a = session.symbol("a");
    let a = session.grounder.lookup(a).unwrap().atom;
    session.grounder.simplify(|atom| (Some(atom) == a).then_some(false));
    assert_eq!(session.ground("p").models(), ["", "a"]);
}

#[test]
fn rules_for_an_old_fact_are_no_redefinition() {
    for mode in [Mode::Simplifying, Mode::LoopPreserving, Mode::Explaining] {
        let mut session = Session::new(mode);
        session
            .add("a. #program p. {b}. a :- b. {a}. a ; c. a. a : #true ; d. #external a. #project a/0.")
            .unwrap();
        session.ground("base").models();
        assert_eq!(session.ground("p").models(), ["a", "a b"]);
    }
}

#[test]
fn loop_across_steps_is_an_error_unless_it_is_allowed() {
    let mut session = Session::with("#external e. a :- e. #program p. {x}. e :- a. e :- x.");
    session.ground("base").models();
    assert_eq!(step_failure(&mut session, "p"), (true, vec!["a".into(), "e".into()]));
    assert!(!session.grounder.has_redefinition());
    session.grounder.allow_redefinition();
    assert_eq!(session.ground("p").models(), ["", "a e x"]);
    assert!(session.grounder.has_redefinition());
}

#[test]
fn classical_negation_excludes_pairs_across_steps() {
    let mut session =
        Session::with("{a; -b}. c. #program p. {-a; b; -c}. #show a/0. #show -a/0. #show b/0. #show -c/0.");
    let before = session.ground("base").program().rules().len();
    assert_eq!(session.ground("p").models().len(), 9);
    let constraints = session.program().rules().skip(before).filter(|rule| rule.is_constraint()).count();
    assert_eq!(constraints, 3);
}

#[test]
fn cost_tuple_counts_once_over_all_steps() {
    let mut session =
        Session::with("#program p(t). {a(t)}. :~ a(t). [5] :~ . [7] :~ t = 2. [100] :~ a(t). [100]");
    for (step, cheapest) in [(1, 7), (2, 107), (3, 107)] {
        let program = session.ground(&format!("p({step})")).program();
        let models = loopsat_semantics::models(&program, loopsat_semantics::is_stable_model);
        assert_eq!(models.len(), 1 << step);
        for model in models {
            let paid = program
                .costs
                .iter()
                .filter(|of| model.contains(&of.literal.atom()) == of.literal.is_positive());
            let has_a = model.iter().any(|&atom| program.name(atom).is_some());
            assert_eq!(paid.map(|cost| cost.weight).sum::<i64>(), if has_a { 112 } else { cheapest });
        }
    }
}

#[test]
fn edges_of_different_steps_share_their_nodes() {
    let mut session = Session::with("#program p(x,y). {e(x,y)}. #edge (x,y) : e(x,y).");
    session.ground("p(1,2)").models();
    assert_eq!(session.ground("p(2,1)").models(), ["", "e(1,2)", "e(2,1)"]);
}

#[test]
fn heuristics_are_ground_without_their_atom_in_the_condition() {
    let text = "{p(1..2); b}. f. #heuristic p(X). [X@3,sign] #heuristic b : p(1). [1,true] #heuristic f. [1,level] \
                #heuristic b. [1,wrong] #heuristic b. [1@-1,sign]";
    let mut session = Session::with(text);
    assert_eq!(session.ground("base").warnings(), ["heuristic directive ignored"; 2]);
    let program = session.program();
    let found = Vec::from_iter(program.heuristics.iter().map(|of| {
        let name = program.symbols.display(program.name(of.atom).unwrap());
        (name.to_string(), of.modifier, of.bias, of.priority, of.condition.len())
    }));
    let expected = [
        ("p(1)", Modifier::Sign, 1, 3, 0),
        ("p(2)", Modifier::Sign, 2, 3, 0),
        ("b", Modifier::True, 1, 0, 1),
    ];
    assert_eq!(found, expected.map(|of| (of.0.to_owned(), of.1, of.2, of.3, of.4)));
    assert_eq!(session.models().len(), 8);
}

#[test]
fn call_stands_for_each_of_its_results() {
    let models = |text: &str| Session::with(text).ground("base").models();
    assert_eq!(
        models("a(@all(1,2,2)). b(@all). c(X) :- X = @id(f(5)). d(-@id(3)+1)."),
        ["a(1) a(2) c(f(5)) d(-2)"]
    );
    assert_eq!(models("p(1). q :- p(@all(1,3)). r :- not p(@all(1,3)). s :- @all(1,2) = 2."), ["p(1) q r s"]);
    assert_eq!(models("n(N) :- N = #sum { @all(1,2;4) }. { s(@all(1,2)) } = 2."), ["n(7) s(1) s(2)"]);
    assert_eq!(models("x(@all(1,2)) ; y."), ["x(1) x(2)", "y"]);
    assert_eq!(models("#const n = @id(@id(2)+1). p(n). #show @id(n). #show p/1."), ["3 p(3)"]);
    // A function whose result only the head needs sees only the arguments that satisfy the body.
    assert_eq!(models("p(1;3). q(@fail(X)) :- X = 1..3, p(X). #show q/1."), ["q(1) q(3)"]);
}

#[test]
fn unknown_function_drops_the_instance_with_a_warning() {
    let mut session = Session::with("a(@unknown(1)). b.");
    assert_eq!(session.ground("base").models(), ["b"]);
    assert_eq!(session.warnings(), ["operation undefined:"]);
}

#[test]
fn misused_functions_are_errors() {
    let message = |text: &str| {
        Session::with(text).try_ground("base").unwrap_err().into_diagnostics().unwrap().remove(0).message
    };
    assert_eq!(message("p(1). q(X) :- p(@id(X))."), "unsafe variable `X`");
    assert_eq!(message("p(@fail(1..3))."), "the function `@fail` failed: two is too many");
    // clingo accepts this one.
    assert!(message("#const n = @all(1,2). p(n).").contains("several results"));
}

/// Every function runs this closure, and has the value 1.
struct Effect<F>(F);

impl<F: FnMut()> Functions for Effect<F> {
    fn call(&mut self, _: &str, _: &[Symbol], symbols: &mut Symbols) -> Result<Option<Vec<Symbol>>, String> {
        self.0();
        Ok(Some(vec![symbols.integer(1)]))
    }
}

#[test]
fn call_that_was_stopped_or_panicked_can_be_repeated() {
    let mut session = Session::with("{a}. p(@id(1)) :- a. q(1..5000) :- p(1). #show p/1.");
    let (grounder, stop) = (&mut session.grounder, Arc::new(AtomicBool::new(false)));
    grounder.set_stop(stop.clone());
    let stopped = grounder.ground(&[("base", &[])], &mut Effect(|| stop.store(true, Ordering::Relaxed)));
    assert!(matches!(stopped, Err(GroundError::Stopped)));
    grounder.set_stop(Arc::default());
    let panics = || grounder.ground(&[("base", &[])], &mut Effect(|| panic!("in a function")));
    assert!(catch_unwind(AssertUnwindSafe(panics)).is_err());
    assert_eq!(grounder.ground_program().size(), 0);
    assert_eq!(session.ground("base").models(), ["", "p(1)"]);
}

#[test]
fn declared_and_adopted_atoms_are_matched_unless_they_are_rolled_back() {
    for is_kept in [true, false] {
        let mut session = Session::with("#program p. q(X) :- p(X). #defined p/1. #show q/1.");
        let [one, two, three, number] = ["p(1)", "p(2)", "p(3)", "7"].map(|text| session.symbol(text));
        let grounder = &mut session.grounder;
        let checkpoint = grounder.checkpoint();
        let (declared, unnamed) =
            (grounder.declare(one).unwrap(), grounder.ground_program_mut().add_atom(None));
        grounder.ground_program_mut().add_rule(HeadKind::Disjunction, &[declared], &[], Origin::default());
        grounder.ground_program_mut().add_rule(HeadKind::Choice, &[unnamed], &[], Origin::default());
        assert!(
            grounder.adopt(two, Some(unnamed))
                && grounder.adopt(three, None)
                && !grounder.adopt(one, Some(unnamed))
        );
        assert_eq!(grounder.declare(number), None);
        if is_kept {
            grounder.commit(checkpoint).unwrap();
            let predicate = grounder.ground_program().symbols.as_function(one).unwrap().0;
            assert!(grounder.signatures().contains(&predicate));
            let atoms =
                Vec::from_iter(grounder.atoms_of(predicate).map(|of| (of.symbol, of.atom, of.is_fact)));
            assert_eq!(
                atoms,
                [(one, Some(declared), true), (two, Some(unnamed), false), (three, None, true)]
            );
            assert_eq!(session.ground("p").models(), ["q(1) q(2) q(3)", "q(1) q(3)"]);
        } else {
            grounder.rollback(checkpoint);
            assert_eq!([one, two, three].map(|symbol| grounder.lookup(symbol)), [None; 3]);
            assert_eq!(session.ground("p").models(), [""]);
        }
    }
}

#[test]
fn later_steps_take_no_more_join_steps_than_earlier_ones() {
    let text = "#include <incmode>. at(f(0,0)). #program step(t). { move(0..2,t) } = 1. \
                at(f((P+D)\\3,t)) :- at(f(P,t-1)), move(D,t). :- not move(_,t). :- not at(f(_,t)). -at(t). :~ move(1,t). [1,t] \
                #program check(t). :- query(T), not at(f(1,T)).";
    let work = |steps: u64| {
        let mut session = Session::with(&format!("#const imax = {steps}. {text}"));
        while session.grounder.has_step(false) {
            session.grounder.ground_step(&mut NoFunctions).unwrap();
            session.grounder.end_step();
        }
        session.grounder.take_counts().iter().map(|count| count.steps).sum::<u64>()
    };
    let (short, long) = (work(100), work(400));
    assert!(short > 1000 && long < 21 * short / 5, "{short} and {long}");
}

#[test]
fn non_convex_aggregate_gives_no_rule_to_an_atom_of_an_earlier_step() {
    let mut session = Session::with("{ a(1..2) }. #program p(t). a(t) :- #count { T : a(T), T < t } != 1.");
    assert_eq!(session.ground("base").models().len(), 4);
    assert_eq!(session.ground("p(3)").models(), ["a(1)", "a(1) a(2) a(3)", "a(2)", "a(3)"]);
}

/// clingo loses the value of the external under the `#count`.
#[test]
fn recursive_aggregate_does_not_define_an_external() {
    let mut session = Session::with("#external a(1). [true] { a(3) }. a(2) :- a(3) : a(1).");
    assert_eq!(session.ground("base").models(), ["a(1)", "a(1) a(2) a(3)"]);
    let mut session = Session::with("#external a(1). [true] { a(3) }. a(2) :- #count { X : a(X) } != 1.");
    assert_eq!(session.ground("base").models(), ["a(1)", "a(1) a(2) a(3)"]);
}
