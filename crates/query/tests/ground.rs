//! Queries to random ground programs, against the plain definition of each semantics.

mod common;

use std::collections::BTreeSet;

use common::{SEMANTICS, ask, seeds};
use fastrand::Rng;
use loopsat_program::{Atom, HeadKind, Literal, Origin, Program, text};
use loopsat_query::Semantics;
use loopsat_semantics::{
    Partial, fitting_operator, is_stable_model, is_supported_model, models, well_founded_operator,
};

fn random_literal(random: &mut Rng, atoms: usize, negative_share: f64) -> Literal {
    let atom = Atom::new(random.usize(..atoms));
    if random.f64() < negative_share { atom.negative() } else { atom.positive() }
}

/// Its atoms have a predicate each, or share a few, which blurs the call graph.
fn random_program(random: &mut Rng, atoms: usize) -> Program {
    let mut program = Program::default();
    let predicates = [1, 3, atoms][random.usize(..3)];
    for number in 0..atoms {
        let name = program.symbols.parse(&format!("p{}({number})", number % predicates));
        program.add_atom(Some(name));
    }
    let negative_share = [0.0, 0.15, 0.3, 0.6][random.usize(..4)];
    for _ in 0..random.usize(..=2) {
        let [a, b] = [(); 2].map(|()| Atom::new(random.usize(..atoms)));
        for (head, other) in [(a, b), (b, a)].into_iter().filter(|_| negative_share > 0.0 && a != b) {
            program.add_rule(HeadKind::Disjunction, &[head], &[other.negative()], Origin::default());
        }
    }
    for _ in 0..random.usize(..=5 * atoms / 2) {
        let head = Vec::from_iter((random.u32(..25) > 0).then(|| Atom::new(random.usize(..atoms))));
        let length = if random.u32(..10) == 0 { 1 - head.len() } else { random.usize(1..=3) };
        let body = Vec::from_iter((0..length).map(|_| random_literal(random, atoms, negative_share)));
        program.add_rule(HeadKind::Disjunction, &head, &body, Origin::default());
    }
    program
}

fn fixpoint(program: &Program, operator: fn(&Program, &Partial) -> Partial) -> Partial {
    let mut known = Partial::default();
    loop {
        let next = operator(program, &known);
        if next == known {
            return known;
        }
        known = next;
    }
}

/// Each model as the literals that are true in it.
fn models_of(program: &Program, semantics: Semantics) -> Vec<BTreeSet<Literal>> {
    let total = |trues: BTreeSet<Atom>| Partial {
        falses: program.atoms().filter(|of| !trues.contains(of)).collect(),
        trues,
    };
    let models = match semantics {
        Semantics::Stable => models(program, is_stable_model).into_iter().map(total).collect(),
        Semantics::Costable => models(program, is_supported_model).into_iter().map(total).collect(),
        Semantics::WellFounded => vec![fixpoint(program, well_founded_operator)],
        Semantics::Fitting => vec![fixpoint(program, fitting_operator)],
    };
    let literals = |of: Partial| {
        of.trues.into_iter().map(Atom::positive).chain(of.falses.into_iter().map(Atom::negative))
    };
    models.into_iter().map(|model| literals(model).collect()).collect()
}

/// Whether the set has a true body for each of its atoms, and a false literal in each body of its negated ones.
fn supports_itself(program: &Program, set: &BTreeSet<Literal>) -> bool {
    set.iter().all(|&literal| {
        let mut bodies = program.rules().filter(|rule| rule.head == [literal.atom()]).map(|rule| rule.body);
        if literal == literal.atom().positive() {
            bodies.any(|body| body.literals().iter().all(|of| set.contains(of)))
        } else {
            bodies.all(|body| body.literals().iter().any(|&of| set.contains(&!of)))
        }
    })
}

#[test]
fn a_query_succeeds_just_if_a_model_satisfies_it_and_each_partial_model_extends_to_one() {
    let mut verdicts = std::collections::HashMap::<_, usize>::new();
    for seed in seeds(1500) {
        let random = &mut Rng::with_seed(seed);
        // Two-valued models are found by brute force, so only the others get the larger programs.
        let atoms = random.usize(if seed % 4 == 0 { 9..=24 } else { 1..=8 });
        let program = random_program(random, atoms);
        let (spelling, mut listing) = (text::Spelling::new(&program), Vec::new());
        text::write(&program, &mut listing).unwrap();
        let listing = String::from_utf8(listing).unwrap();
        let spell = |literal: &Literal| spelling.literal(&program, *literal).to_string();
        let all = Vec::from_iter(program.atoms().flat_map(|atom| [atom.positive(), atom.negative()]));
        let literal = |text: &String| *all.iter().find(|of| spell(of) == *text).unwrap();
        for semantics in SEMANTICS.into_iter().filter(|of| atoms <= 8 || !of.is_two_valued()) {
            let models = models_of(&program, semantics);
            for _ in 0..4 {
                let goals =
                    Vec::from_iter((0..random.usize(1..=2)).map(|_| random_literal(random, atoms, 0.4)));
                let query = Vec::from_iter(goals.iter().map(spell)).join(", ");
                let context = format!("seed {seed}, {semantics:?}, ?- {query}.\n{listing}");
                let (answers, gap) = ask(&listing, &query, semantics, 6);
                assert_eq!(gap, None, "{context}");

                let is_true = models.iter().any(|model| goals.iter().all(|goal| model.contains(goal)));
                let is_false = models.iter().all(|model| goals.iter().any(|&goal| model.contains(&!goal)));
                let verdict = answers.first().map(|answer| answer.undefined.is_none());
                assert_eq!(verdict, (!is_false).then_some(is_true), "{context}");
                *verdicts.entry((semantics as u8, verdict)).or_default() += 1;

                let mut seen = BTreeSet::new();
                for answer in &answers {
                    let partial: BTreeSet<Literal> = answer.model.iter().map(literal).collect();
                    assert!(models.iter().any(|model| partial.is_subset(model)), "{answer:?}, {context}");
                    assert!(
                        !is_true || goals.iter().all(|goal| partial.contains(goal)),
                        "{answer:?}, {context}"
                    );
                    for atom in answer.undefined.iter().flatten().map(literal) {
                        assert!(
                            !models[0].contains(&atom) && !models[0].contains(&!atom),
                            "{answer:?}, {context}"
                        );
                    }
                    assert_eq!(answer.undefined.is_none(), is_true, "{context}");
                    assert!(!is_true || supports_itself(&program, &partial), "{answer:?}, {context}");
                    assert!(seen.insert(partial), "a repeat: {answer:?}, {context}");
                }
            }
        }
    }
    // Two verdicts for each two-valued semantics, and three for each of the others.
    assert_eq!(verdicts.values().filter(|&&count| count > 200).count(), 10, "{verdicts:?}");
}

const META: &str = "holds(G) :- call(G). fails(G) :- not call(G). apply(P,X) :- call(P,X).\n";

/// The conjunction of `literals`, with some of them passed through `call/N` or put in brackets.
fn disguised(random: &mut Rng, literals: &[String]) -> String {
    let disguise = |literal: &String| {
        let atom = literal.trim_start_matches("not ");
        let (sign, (name, argument)) =
            (&literal[..literal.len() - atom.len()], atom.split_once('(').unwrap());
        match random.u32(..9) {
            0 => format!("{sign}holds({atom})"),
            1 => format!("holds({literal})"),
            2 if !sign.is_empty() => format!("fails({atom})"),
            3 => format!("{sign}apply({name},{argument}"),
            4 => format!("{sign}maplist({name},[{}])", argument.trim_end_matches(')')),
            5 => format!("({literal} ; 1 > 2)"),
            6 if !sign.is_empty() => format!("not ({atom}, true)"),
            _ => literal.clone(),
        }
    };
    let body = Vec::from_iter(literals.iter().map(disguise)).join(", ");
    match random.u32(..6) {
        0 => format!("({body})"),
        // As data, a disjunction in brackets would be a pool.
        1 if !body.contains(';') => format!("holds(({body}))"),
        _ => body,
    }
}

#[test]
fn goals_that_are_passed_as_terms_mean_what_they_do_in_a_body() {
    let mut verdicts = BTreeSet::new();
    for seed in seeds(500) {
        let random = &mut Rng::with_seed(seed);
        let atoms = random.usize(1..=6);
        let program = random_program(random, atoms);
        let spelling = text::Spelling::new(&program);
        let spell = |literal: &Literal| spelling.literal(&program, *literal).to_string();
        let mut listing = META.to_owned();
        for rule in program.rules() {
            let head = String::from_iter(rule.head.iter().map(|atom| spell(&atom.positive())));
            let body = Vec::from_iter(rule.body.literals().iter().map(spell));
            let body = if body.is_empty() { "true".into() } else { disguised(random, &body) };
            listing += &format!("{head} :- {body}.\n");
        }
        for semantics in SEMANTICS {
            let (models, goal) = (models_of(&program, semantics), random_literal(random, atoms, 0.4));
            let query = disguised(random, &[spell(&goal)]);
            let context = format!("seed {seed}, {semantics:?}, ?- {query}.\n{listing}");
            let (answers, gap) = ask(&listing, &query, semantics, 1);
            assert_eq!(gap, None, "{context}");
            let is_true = models.iter().any(|model| model.contains(&goal));
            let is_false = models.iter().all(|model| model.contains(&!goal));
            let verdict = answers.first().map(|answer| answer.undefined.is_none());
            assert_eq!(verdict, (!is_false).then_some(is_true), "{context}");
            verdicts.insert((semantics as u8, verdict));
        }
    }
    assert_eq!(verdicts.len(), 10, "{verdicts:?}");
}

#[test]
fn findall_lists_the_instances_of_one_model() {
    let (mut several, mut undefined) = (0, 0);
    for seed in seeds(500) {
        let random = &mut Rng::with_seed(seed);
        let atoms = random.usize(1..=6);
        let (program, mut listing) = (random_program(random, atoms), Vec::new());
        text::write(&program, &mut listing).unwrap();
        let (spelling, banned) = (text::Spelling::new(&program), random.usize(..=atoms));
        let listed = program
            .atoms()
            .filter(|of| spelling.literal(&program, of.positive()).to_string().starts_with("p0("));
        let listed = Vec::from_iter(listed);
        // The rule for `all` is proved, and it is also tabled and refuted for `sized`.
        let listing = String::from_utf8(listing).unwrap()
            + "all(S) :- findall(X, p0(X), L), sort(L, S). sized(N) :- all(S), length(S, N). #show.";
        let query = format!("all(S), not sized({banned})");
        for semantics in SEMANTICS {
            let models = models_of(&program, semantics);
            let (answers, gap) = ask(&listing, &query, semantics, 100);
            let context = format!("seed {seed}, {semantics:?}, ?- {query}.\n{listing}");
            let is_open = |model: &BTreeSet<Literal>| {
                listed.iter().any(|of| !model.contains(&of.positive()) && !model.contains(&of.negative()))
            };
            if models.iter().any(is_open) {
                assert!(gap.is_some_and(|gap| gap.message.contains("`findall` cannot")), "{context}");
                undefined += 1;
                continue;
            }
            let list = |model: &BTreeSet<Literal>| {
                Vec::from_iter(
                    listed
                        .iter()
                        .filter(|of| model.contains(&of.positive()))
                        .map(|of| of.index().to_string()),
                )
            };
            let lists = models.iter().map(list).filter(|list| list.len() != banned);
            let expected = BTreeSet::from_iter(lists.map(|list| format!("[{}]", list.join(","))));
            let found = BTreeSet::from_iter(answers.iter().map(|answer| answer.bindings[0].1.clone()));
            assert_eq!((found, gap), (expected.clone(), None), "{context}");
            several += usize::from(expected.len() > 1);
        }
    }
    assert!(several > 30 && undefined > 30, "{several} with several lists, {undefined} undefined");
}
