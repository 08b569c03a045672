//! Each encoding that excludes all loops in advance has exactly the models that the plain definitions give.

use fastrand::Rng;
use loopsat_program::{Cost, HeadKind, Origin, Program};
use loopsat_sat::{Assignment, Engine, Lit, Outcome, Varisat};
use loopsat_semantics::{Interpretation, costs, is_stable_model, is_supported_model, models};
use loopsat_testing::{Shape, larger, listing, random_literal, random_program, small, with_random_edges};
use loopsat_translate::{Loops, Refusal, Semantics, Translation, fold_priorities, levels, translate_eagerly};

const MODES: [Loops; 4] = [Loops::Auto, Loops::All, Loops::Acyclic, Loops::Ranks];

/// The models of the clauses, in sorted order. Under `Ranks` every variable tells them apart, and else those of atoms.
fn listed(program: &Program, translation: &Translation, loops: Loops) -> Vec<(Interpretation, Assignment)> {
    let Translation { cnf, lits, .. } = translation;
    let variables: Vec<usize> = match loops {
        Loops::Ranks => (0..cnf.variables()).collect(),
        _ => program.atoms().map(|atom| lits.of(atom.positive()).variable()).collect(),
    };
    let mut engine = Varisat::new(None, std::sync::Arc::new(|| false));
    engine.reserve(cnf.variables());
    cnf.clauses().for_each(|clause| engine.add_clause(clause));
    let (mut model, mut found) = (Assignment(vec![false; cnf.variables()]), Vec::new());
    while engine.solve(&[], &mut model).unwrap() == Outcome::Satisfiable {
        engine.add_clause(&Vec::from_iter(variables.iter().map(|&of| Lit::new(of, !model.0[of]))));
        let atoms: Interpretation =
            program.atoms().filter(|atom| model.holds(lits.of(atom.positive()))).collect();
        found.push((atoms, model.clone()));
        assert!(found.len() <= 1 << program.atoms().len(), "models repeat in\n{}", listing(program));
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

/// `None` for a program with a head cycle.
fn models_of(program: &Program, semantics: Semantics, loops: Loops) -> Option<Vec<Interpretation>> {
    match translate_eagerly(program, semantics, loops) {
        Ok(translation) => {
            Some(listed(program, &translation, loops).into_iter().map(|model| model.0).collect())
        }
        Err(Refusal::HeadCycle(_)) if semantics == Semantics::Stable => None,
        Err(refusal) => panic!("{refusal} for\n{}", listing(program)),
    }
}

/// Returns how many programs had a supported model that is not stable, and how many were refused.
fn check(seed: u64, programs: usize, make: impl Fn(&mut Rng) -> Program) -> (usize, usize) {
    let (mut random, mut loose, mut refused) = (Rng::with_seed(seed), 0, 0);
    for _ in 0..programs {
        let program = make(&mut random);
        let [stable, supported] =
            [is_stable_model, is_supported_model].map(|test| Vec::from_iter(models(&program, test)));
        for loops in MODES {
            let found = models_of(&program, Semantics::Supported, loops);
            assert_eq!(found.as_ref(), Some(&supported), "supported, {loops:?}, of\n{}", listing(&program));
            match models_of(&program, Semantics::Stable, loops) {
                Some(found) => {
                    assert_eq!(found, stable, "{loops:?} of\n{}", listing(&program));
                    loose += usize::from(stable != supported);
                }
                None => refused += 1,
            }
        }
    }
    (loose / MODES.len(), refused / MODES.len())
}

fn small_program(random: &mut Rng, longest_disjunction: usize) -> Program {
    let shape = small(random, false, longest_disjunction);
    random_program(random, &shape)
}

#[test]
fn choices_and_recursive_weights_have_their_stable_models() {
    let (loose, refused) = check(1, 1500, |random| small_program(random, 1));
    assert!(loose > 200 && refused == 0, "{loose} loose, {refused} refused");
}

#[test]
fn disjunctions_are_exact_or_refused() {
    let (loose, refused) = check(2, 1500, |random| small_program(random, 3));
    assert!(loose > 100 && (50..500).contains(&refused), "{loose} loose, {refused} refused");
}

#[test]
fn edges_have_no_cycle() {
    let (loose, _) = check(3, 300, |random| {
        let program = small_program(random, 1);
        with_random_edges(random, program)
    });
    assert!(loose > 10, "{loose} loose");
}

/// Every number of atoms around a power of two, with derivations of the greatest length.
#[test]
fn ranks_reach_around_a_ring() {
    for atoms in 1..=18 {
        let shape = Shape { atoms, rules: 0, is_tight: false, longest_disjunction: 1 };
        let mut program = random_program(&mut Rng::with_seed(0), &shape);
        let ring: Vec<_> = program.atoms().collect();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            program.add_rule(HeadKind::Disjunction, &[to], &[from.positive()], Origin::default());
        }
        let start = program.add_atom(None);
        program.add_rule(HeadKind::Choice, &[start], &[], Origin::default());
        program.add_rule(HeadKind::Disjunction, &ring[..1], &[start.positive()], Origin::default());
        let expected = vec![Interpretation::new(), program.atoms().collect()];
        assert_eq!(models_of(&program, Semantics::Stable, Loops::Ranks), Some(expected));
    }
}

/// Eliminating the vertices of a random graph fills it in, unless it is a ring.
#[test]
fn auto_turns_to_ranks_where_elimination_fills_in() {
    for (chords, expected, other) in [(0, Loops::Acyclic, Loops::Ranks), (3000, Loops::Ranks, Loops::Acyclic)]
    {
        let (mut random, mut program) = (Rng::with_seed(6), Program::default());
        let atoms: Vec<_> = (0..500).map(|_| program.add_atom(None)).collect();
        program.add_rule(HeadKind::Choice, &atoms[..1], &[], Origin::default());
        let chords = (0..chords).map(|_| (random.usize(..500), random.usize(..500)));
        for (from, to) in (0..500).map(|from| (from, (from + 1) % 500)).chain(chords) {
            program.add_rule(HeadKind::Choice, &[atoms[to]], &[atoms[from].positive()], Origin::default());
        }
        let [auto, expected, other] = [Loops::Auto, expected, other]
            .map(|loops| translate_eagerly(&program, Semantics::Stable, loops).unwrap().cnf);
        assert!(auto.variables() == expected.variables() && auto.clauses().eq(expected.clauses()));
        assert_ne!(auto.size(), other.size());
    }
}

/// Too large for brute force, but with ranks of several bits and much fill-in.
#[test]
fn encodings_agree_on_larger_programs() {
    let (mut random, mut total) = (Rng::with_seed(4), 0);
    for _ in 0..100 {
        let shape = larger(&mut random, 1);
        let program = random_program(&mut random, &shape);
        let mut expected = models_of(&program, Semantics::Supported, Loops::Auto).unwrap();
        expected.retain(|model| is_stable_model(&program, model));
        for loops in [Loops::Acyclic, Loops::Ranks] {
            let found = models_of(&program, Semantics::Stable, loops).unwrap();
            assert_eq!(found, expected, "{loops:?} of\n{}", listing(&program));
        }
        total += expected.len();
    }
    assert!(total > 300, "only {total} models");
}

#[test]
fn folded_priorities_order_models_as_their_costs_do() {
    let mut random = Rng::with_seed(5);
    for _ in 0..300 {
        let mut program = small_program(&mut random, 1);
        let free: Vec<_> = program.atoms().take(5).collect();
        program.add_rule(HeadKind::Choice, &free, &[], Origin::default());
        for _ in 0..random.usize(1..10) {
            let (literal, weight) = (random_literal(&mut random, &program), 2 * random.i64(-3..=3));
            program.costs.push(Cost {
                literal,
                weight,
                priority: random.i64(-1..=1),
                origin: Origin::default(),
            });
        }
        let translation = translate_eagerly(&program, Semantics::Stable, Loops::Auto).unwrap();
        let folded = fold_priorities(&levels(&program.costs, &translation.lits).unwrap()).unwrap();
        assert!(folded.iter().all(|term| term.1 > 0));
        let measure = |(atoms, model): (Interpretation, Assignment)| {
            let paid = folded.iter().filter(|term| model.holds(term.0));
            (costs(&program, &atoms), paid.map(|term| term.1).sum::<i64>())
        };
        let mut measured: Vec<_> =
            listed(&program, &translation, Loops::Auto).into_iter().map(measure).collect();
        measured.sort();
        assert!(measured.is_sorted_by(|a, b| a.0.cmp(&b.0) == a.1.cmp(&b.1)), "{}", listing(&program));
    }
}
