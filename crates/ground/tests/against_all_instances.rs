//! The grounder keeps the models of the plain instantiation, in which every variable takes every value.

mod common;

use std::collections::BTreeMap;

use common::session::Session;
use fastrand::Rng;
use loopsat_ground::{GroundError, Grounder, Input, Mode};
use loopsat_program::{Atom, External, HeadKind, Literal, Origin, Program, Symbols};
use loopsat_semantics::{Interpretation, is_stable_model, is_supported_model};
use loopsat_solve::Semantics;
use loopsat_syntax::Sources;

const PREDICATES: [(&str, usize); 4] = [("a", 0), ("p", 1), ("q", 1), ("e", 2)];

/// Atoms are text, and each variable is one letter. `A` is local to the aggregate.
struct Rule {
    kind: HeadKind,
    head: Option<String>,
    /// With whether the literal is positive.
    body: Vec<(bool, String)>,
    less: Option<[char; 2]>,
    /// `bound <= #sum { A : literal }`
    sum: Option<(i64, (bool, String))>,
}

fn atom(random: &mut Rng, terms: &[char]) -> String {
    let (name, arity) = random.choice(PREDICATES).unwrap();
    let arguments: Vec<_> = (0..arity).map(|_| random.choice(terms).unwrap().to_string()).collect();
    if arity == 0 { name.into() } else { format!("{name}({})", arguments.join(",")) }
}

fn random_rule(random: &mut Rng) -> Rule {
    let mut body: Vec<_> = (0..random.usize(0..=3))
        .map(|_| (true, atom(random, &['X', 'X', 'Y', 'Y', 'Z', '1', '2'])))
        .collect();
    let mut bound: Vec<char> =
        body.iter().flat_map(|(_, atom)| atom.chars()).filter(char::is_ascii_uppercase).collect();
    bound.extend(['1', '2']);
    body.extend((0..random.usize(0..=2) / 2).map(|_| (false, atom(random, &bound))));
    random.shuffle(&mut body);
    let is_constraint = !body.is_empty() && random.u32(..12) == 0;
    Rule {
        kind: if !is_constraint && random.u32(..4) == 0 { HeadKind::Choice } else { HeadKind::Disjunction },
        head: (!is_constraint).then(|| atom(random, &bound)),
        less: (random.u32(..8) == 0).then(|| [(); 2].map(|()| *random.choice(&bound).unwrap())),
        sum: (random.u32(..5) == 0).then(|| {
            let terms = ['A', 'A', *random.choice(&bound).unwrap()];
            (random.i64(1..=3), (random.u32(..4) > 0, atom(random, &terms)))
        }),
        body,
    }
}

fn text(rule: &Rule) -> String {
    let literal =
        |(is_positive, atom): &(bool, String)| format!("{}{atom}", if *is_positive { "" } else { "not " });
    // A 3 in the text would be one more value for the variables that only recursion binds.
    let guard = |bound: i64| if bound == 3 { "2 <".into() } else { format!("{bound} <=") };
    let mut body: Vec<_> = rule.body.iter().map(literal).collect();
    body.extend(rule.less.map(|[left, right]| format!("{left} < {right}")));
    body.extend(
        rule.sum
            .iter()
            .map(|(bound, of)| format!("{} #sum {{ A : A = 1..2, {} }}", guard(*bound), literal(of))),
    );
    let head = rule.head.clone().unwrap_or_default();
    let head = if rule.kind == HeadKind::Choice { format!("{{ {head} }}") } else { head };
    if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
}

fn all_instances(rules: &[Rule]) -> Program {
    /// More than the whole sum, so that one weight body can say "all of these, and enough of those".
    const HEAVY: i64 = 10;
    let (mut program, mut atoms) = (Program::default(), BTreeMap::new());
    for rule in rules {
        for bits in 0..8 {
            let instance = |text: &str, local: i64| {
                let values = [("X", bits & 1), ("Y", bits >> 1 & 1), ("Z", bits >> 2), ("A", local - 1)];
                values
                    .iter()
                    .fold(text.to_owned(), |text, (name, bit)| text.replace(name, &(bit + 1).to_string()))
            };
            if rule.less.is_some_and(|[left, right]| {
                instance(&left.to_string(), 1) >= instance(&right.to_string(), 1)
            }) {
                continue;
            }
            let mut atom = |text: &str, local: i64| -> Atom {
                *atoms.entry(instance(text, local)).or_insert_with_key(|name| {
                    let symbol = program.symbols.parse(name);
                    program.add_atom(Some(symbol))
                })
            };
            let head: Vec<Atom> = rule.head.iter().map(|head| atom(head, 1)).collect();
            let mut literal = |(is_positive, text): &(bool, String), local| -> Literal {
                if *is_positive { atom(text, local).positive() } else { atom(text, local).negative() }
            };
            let mut terms: Vec<_> = rule.body.iter().map(|of| (literal(of, 1), HEAVY)).collect();
            let mut bound = HEAVY * terms.len() as i64;
            if let Some((least, of)) = &rule.sum {
                terms.extend([1, 2].map(|local| (literal(of, local), local)));
                bound += least;
            }
            program.add_weight_rule(rule.kind, &head, bound, &terms, Origin::default()).unwrap();
        }
    }
    program
}

fn by_definition(program: &Program, test: fn(&Program, &Interpretation) -> bool) -> Vec<String> {
    let models = loopsat_semantics::models(program, test).into_iter();
    let mut models: Vec<_> =
        models.map(|set| common::shown(program, |of| set.contains(&of.atom()) == of.is_positive())).collect();
    models.sort();
    models
}

/// A text, and its plain instantiation.
fn random_program(random: &mut Rng) -> (String, Program) {
    let rules: Vec<_> = (0..random.usize(2..=7)).map(|_| random_rule(random)).collect();
    // The fact makes sure that both values are terms of the text.
    let text =
        rules.iter().map(text).collect::<String>() + "d(1;2). #show a/0. #show p/1. #show q/1. #show e/2.";
    (text, all_instances(&rules))
}

/// An input for a check of `sets`, which have spaces between their atoms and lack the hidden ones.
fn to_check(sets: &[String]) -> Input {
    let mut symbols = Symbols::default();
    let sets = Vec::from_iter(
        sets.iter().map(|set| set.split_whitespace().map(|atom| symbols.parse(atom)).collect()),
    );
    Input::to_check(symbols, &sets, true)
}

#[test]
fn restricted_grounding_keeps_the_verdicts_on_its_sets() {
    let mut random = Rng::with_seed(3);
    let mut verdicts = BTreeMap::new();
    for _ in 0..1000 {
        let (text, plain) = random_program(&mut random);
        let expected = [is_stable_model, is_supported_model].map(|test| by_definition(&plain, test));
        let mut some_set = |_| match random.choice(&expected[1]).filter(|_| random.u32(..3) > 0) {
            Some(model) => model.clone(),
            None => {
                let values = Vec::from_iter(plain.atoms().map(|_| random.bool()));
                common::shown(&plain, |literal| values[literal.atom().index()] == literal.is_positive())
            }
        };
        let sets = [(); 2].map(&mut some_set);
        let sets = &sets[..random.usize(1..=2)];
        let mut input = to_check(sets);
        input.restrict_to_candidates();
        let program = common::ground_onto(input, &text, Mode::LoopPreserving).0.unwrap();
        let found = [Semantics::Stable, Semantics::Supported].map(|of| common::models_of(&program, of));
        for set in sets {
            let verdict = expected.each_ref().map(|models| models.contains(set));
            assert_eq!(found.each_ref().map(|models| models.contains(set)), verdict, "{{{set}}} of\n{text}");
            *verdicts.entry(verdict).or_insert(0) += 1;
        }
    }
    assert!(verdicts.len() == 3 && verdicts.values().all(|&count| count > 80), "{verdicts:?}");
}

/// The steps of all joins in a grounding that preserves loops.
fn steps(mut input: Input, text: &str) -> u64 {
    let mut sources = Sources::default();
    input.add(sources.add("test", text.into()).unwrap(), &mut sources, &mut Vec::new());
    let mut grounder = Grounder::new(input, Mode::LoopPreserving, Default::default()).unwrap();
    grounder.step().unwrap();
    grounder.take_counts().iter().map(|count| count.steps).sum()
}

#[test]
fn grounding_takes_linear_work_on_one_long_cycle() {
    let rest = ":- go(A,C), go(B,C), A < B. seen(1). :- town(A), not seen(A). #show go/2.";
    for towns in [2000, 8000] {
        let tour = Vec::from_iter((1..=towns).map(|town| format!("go({town},{})", town % towns + 1)));
        let complete = "{ go(A,B) : town(B), B != A } = 1 :- town(A). seen(B) :- seen(A), go(A,B).";
        let for_check = steps(to_check(&[tour.join(" ")]), &format!("town(1..{towns}). {complete} {rest}"));
        // Here only recursion binds the variables of the second rule.
        let ring = format!("{{ go(A,A\\{towns}+1) }} :- town(A), seen(A). seen(B) :- go(A,B).");
        let for_loops = steps(Input::default(), &format!("town(1..{towns}). {ring} {rest}"));
        assert!(
            for_check < 100 * towns && for_loops < 100 * towns,
            "{for_check} and {for_loops} for {towns}"
        );
    }
}

#[test]
fn both_modes_keep_stable_models_and_one_keeps_supported_models() {
    let mut random = Rng::with_seed(1);
    let (mut several, mut unstable) = (0, 0);
    for _ in 0..1500 {
        let (text, plain) = random_program(&mut random);
        let (stable, supported) =
            (by_definition(&plain, is_stable_model), by_definition(&plain, is_supported_model));
        for mode in [Mode::Simplifying, Mode::LoopPreserving] {
            assert_eq!(common::models(&text, mode, Semantics::Stable), stable, "{mode:?}:\n{text}");
        }
        assert_eq!(common::models(&text, Mode::LoopPreserving, Semantics::Supported), supported, "{text}");
        several += usize::from(stable.len() > 1);
        unstable += usize::from(stable != supported);
    }
    assert!(several > 200 && unstable > 200, "{several} with several models, {unstable} with unstable ones");
}

/// The grounder sees that `T-1` is a step back in time, and skips the search for loops through it. It cannot see that of
/// `(T-1)*1`, so there it searches as the test above has it.
#[test]
fn steps_in_time_lose_no_loop() {
    let mut random = Rng::with_seed(2);
    let mut unstable = 0;
    for round in 0..1500 {
        let times =
            if round % 4 == 0 { &["T", "T", "T-1", "T+1", "S", "2"][..] } else { &["T", "T", "T-1", "S"] };
        let atom = |random: &mut Rng, time: &str| {
            let (name, other) =
                (random.choice(["p", "q"]).unwrap(), random.choice(["X", "X", "1", "2"]).unwrap());
            if round % 2 == 0 {
                format!("{name}({other},<{time}>)")
            } else {
                format!("{name}(<{time}>,{other})")
            }
        };
        let mut text = String::from("t(1..3). p(1,1).\n");
        for _ in 0..random.usize(1..=4) {
            let mut timed = || {
                let time = random.choice(times).unwrap();
                atom(&mut random, time)
            };
            let (first, second, negated) = (timed(), timed(), timed());
            let rest = [
                String::new(),
                format!("{second},"),
                format!("not {negated},"),
                format!("1 {{ {second} }},"),
            ];
            let (head, rest) = (atom(&mut random, "T"), random.choice(rest).unwrap());
            text += &format!("{head} :- {first}, {rest} S = <T-1>, t(T), X = 1..2.\n");
        }
        let [plain, veiled] =
            [["", ""], ["(", ")*1"]].map(|[open, close]| text.replace('<', open).replace('>', close));
        let supported = common::models(&plain, Mode::LoopPreserving, Semantics::Supported);
        assert_eq!(supported, common::models(&veiled, Mode::LoopPreserving, Semantics::Supported), "{plain}");
        unstable += usize::from(supported != common::models(&plain, Mode::Simplifying, Semantics::Stable));
    }
    assert!(unstable > 200, "{unstable} with unstable models");
}

/// Rules for one step. Their heads have the suffix of the step, and each body atom that of this step or an earlier one.
fn random_step(step: usize, random: &mut Rng) -> Vec<Rule> {
    // The step is the last argument, so that all steps share their predicates.
    let stamp = |atom: &mut String, step: usize| {
        *atom = atom.strip_suffix(')').map_or(format!("{atom}(s{step})"), |open| format!("{open},s{step})"));
    };
    let mut rules: Vec<_> = (0..random.usize(2..=4)).map(|_| random_rule(random)).collect();
    for rule in &mut rules {
        rule.head.iter_mut().for_each(|head| stamp(head, step));
        let literals = rule.body.iter_mut().chain(rule.sum.iter_mut().map(|(_, literal)| literal));
        literals.for_each(|(_, atom)| stamp(atom, random.usize(0..=step)));
    }
    rules
}

#[test]
fn steps_have_the_models_of_all_instances() {
    let mut random = Rng::with_seed(4);
    let mut several = 0;
    for round in 0..600 {
        let mode = [Mode::Simplifying, Mode::LoopPreserving, Mode::Explaining][round % 3];
        let (mut session, mut rules, mut history) = (Session::new(mode), Vec::new(), String::new());
        for step in 0..3 {
            let new = random_step(step, &mut random);
            let part = format!("#program part{step}.\n{}", new.iter().map(text).collect::<String>());
            history += &part;
            rules.extend(new);
            session.add(&part).unwrap();
            session.ground(&format!("part{step}"));
            // Some steps have several calls.
            if step == 2 || random.bool() {
                let expected = common::models_of(&all_instances(&rules), Semantics::Stable);
                assert_eq!(session.models(), expected, "{mode:?}:\n{history}");
                several += usize::from(step > 0 && expected.len() > 1);
            }
        }
    }
    assert!(several > 200, "{several} with several models");
}

/// The rules, facts, costs and externals of a program, in a form that does not depend on the numbers of its atoms.
fn summary(program: &Program) -> (Vec<String>, [usize; 4]) {
    let name =
        |atom| program.name(atom).map_or("aux".into(), |name| program.symbols.display(name).to_string());
    let mut lines = Vec::from_iter(program.rules().map(|rule| {
        let mut body =
            Vec::from_iter(rule.body.literals().iter().map(|of| (of.is_positive(), name(of.atom()))));
        body.sort();
        format!("{:?} {:?} {body:?}", rule.kind, Vec::from_iter(rule.head.iter().map(|&atom| name(atom))))
    }));
    lines.extend(
        program.named().map(|(name, when)| format!("{} {}", program.symbols.display(name), when.is_some())),
    );
    lines.extend(program.externals.iter().map(|(atom, value)| format!("{} {value:?}", name(atom))));
    lines.sort();
    (lines, [program.atoms().len(), program.costs.len(), program.shown_terms.len(), program.edges.len()])
}

#[test]
fn failed_call_leaves_no_trace() {
    // Each of these fails, and all but the first only after the other rules have been instantiated.
    const FAULTS: [&str; 4] = [
        "z(X) :- not a(X).",
        "z(@fail(2)) :- last.",
        "z(X**99) :- last, X = 2..3.",
        "old :- last. -old :- last.",
    ];
    const LAST: &str = "last :- #count { 1 : a(S); 1 : p(X,S); 1 : q(X,S); 1 : e(X,Y,S); 1 : x(X) } >= 0.";
    let extras = [
        "x(1).",
        "x(2) :- not not old.",
        "#external x(3). [true]",
        "{ -x(1..3) }.",
        "y(T) :- not not x(X), X = 1..3, T = step.",
        ":~ x(X). [1,X]",
        "#show t(X) : x(X).",
        "#edge (X,1) : x(X), X > 1.",
        "fact ; x(4) : old.",
        "#project fact/0.",
    ];
    let mut random = Rng::with_seed(5);
    let mut errors = [0; 3];
    for round in 0..600 {
        let mode = [Mode::Simplifying, Mode::Simplifying, Mode::LoopPreserving, Mode::Explaining][round % 4];
        let mut sessions = [(); 2].map(|()| Session::new(mode));
        let mut history = String::from("{old}. fact. #external x(1..3).\n");
        for session in &mut sessions {
            session.add(&history).unwrap();
            session.ground("base").grounder.end_step();
        }
        for step in 0..3 {
            let mut part = |name: &str| {
                let rules = random_step(step, &mut random).iter().map(text).collect::<String>();
                let extras =
                    extras.iter().filter(|_| random.u32(..4) == 0).copied().collect::<Vec<_>>().join(" ");
                format!("#program {name}{step}(step). {rules} {extras}\n")
            };
            let parts =
                format!("{} {} {LAST} {}\n", part("good"), part("bad"), random.choice(FAULTS).unwrap());
            history += &parts;
            sessions.iter_mut().for_each(|session| session.add(&parts).unwrap());
            match sessions[0].try_ground(&format!("bad{step}({step})")).unwrap_err() {
                GroundError::Invalid(_) => errors[0] += 1,
                GroundError::Function(_) => errors[1] += 1,
                _ => errors[2] += 1,
            }
            let results =
                sessions.each_mut().map(|session| session.try_ground(&format!("good{step}({step})")).is_ok());
            assert_eq!(results[0], results[1], "{mode:?}:\n{history}");
            let [left, right] = sessions.each_ref().map(|session| summary(session.grounder.ground_program()));
            assert_eq!(left.1[1..], right.1[1..], "{mode:?}:\n{history}");
            // The order of the rules may differ, and with it the instances that are simplified away.
            if mode != Mode::Simplifying {
                assert_eq!(left, right, "{mode:?}:\n{history}");
            }
            if step == 2 || random.bool() {
                let releases = random.bool();
                let [left, right] = sessions.each_mut().map(|session| {
                    let x = session.symbol("x(3)");
                    if releases && session.grounder.lookup(x).is_some() {
                        session.assign("x(3)", External::Released);
                    }
                    session.models()
                });
                assert_eq!(left, right, "{mode:?}:\n{history}");
            }
        }
    }
    assert!(errors.iter().all(|&count| count > 200), "{errors:?}");
}
