//! Each encoding against the sum that it stands for, under every assignment.

use loopsat_sat::{Assignment, Engine, Outcome, Varisat};

use super::*;

/// Checks that the clauses allow exactly the values of the first variables that are `wanted`, and that determined
/// variables extend each in one way.
fn assert_defines(cnf: &Cnf, variables: usize, auxiliary: Auxiliary, wanted: impl Fn(&Assignment) -> bool) {
    let mut engine = Varisat::new(None, std::sync::Arc::new(|| false));
    engine.reserve(cnf.variables());
    cnf.clauses().for_each(|clause| engine.add_clause(clause));
    let counted = if auxiliary == Auxiliary::Free { variables + 1 } else { cnf.variables() };
    let mut model = Assignment(vec![false; counted]);
    let mut found = 0;
    while engine.solve(&[], &mut model) == Ok(Outcome::Satisfiable) {
        assert!(wanted(&model), "{model:?} is allowed");
        engine.add_clause(&(0..counted).map(|i| Lit::new(i, !model.0[i])).collect::<Vec<_>>());
        found += 1;
    }
    let all = (0..1usize << variables)
        .map(|bits| Assignment((0..=variables).map(|i| (2 * bits + 1) >> i & 1 == 1).collect()));
    assert_eq!(found, all.filter(wanted).count());
}

const BOTH: [Auxiliary; 2] = [Auxiliary::Free, Auxiliary::Determined];

fn formula(variables: usize) -> Cnf {
    let mut cnf = Cnf::default();
    (0..variables).for_each(|_| _ = cnf.fresh());
    cnf
}

/// Up to three bounds on random terms over the variables 0 to 6, defining constants or the variables 7 to 9.
fn check(seed: u64, is_raw: bool, encoder: impl Fn(&[(Lit, i128)], &[(Lit, i128)], Auxiliary, &mut Cnf)) {
    let mut random = fastrand::Rng::with_seed(seed);
    for auxiliary in BOTH.repeat(300) {
        let heaviest = [1, 1, 3, 20, i128::from(i64::MAX / 8)][random.usize(..5)];
        let term = |i| {
            (Lit::new(if is_raw { random.usize(0..=6) } else { i }, random.bool()), random.i128(1..=heaviest))
        };
        let mut terms: Vec<_> = (1..=6).map(term).collect();
        terms.truncate(random.usize(1..=6));
        let (total, slack) = (terms.iter().map(|term| term.1).sum::<i128>(), i128::from(is_raw));
        let bound = |i| {
            let whole = [Lit::TRUE, Lit::FALSE, Lit::new(i, true), Lit::new(i, false)][random.usize(..4)];
            (whole, random.i128(1 - slack..=total + slack))
        };
        let mut bounds: Vec<_> = (7..=9).map(bound).collect();
        bounds.truncate(random.usize(1..=3));
        let mut cnf = formula(6 + bounds.len());
        encoder(&terms, &bounds, auxiliary, &mut cnf);
        assert_defines(&cnf, 6 + bounds.len(), auxiliary, |values| {
            let sum: i128 = terms.iter().filter(|term| values.holds(term.0)).map(|term| term.1).sum();
            bounds.iter().all(|&(whole, bound)| values.holds(whole) == (sum >= bound))
        });
    }
}

#[test]
fn diagrams_define_their_sums() {
    check(1, false, |terms, bounds, auxiliary, cnf| {
        assert!(diagram::encode(terms, bounds, usize::MAX, auxiliary, cnf))
    });
}

#[test]
fn adders_define_their_sums() {
    check(2, false, |terms, bounds, _, cnf| adder::encode(terms, bounds, cnf));
}

#[test]
fn constants_repeats_and_trivial_bounds_are_normalised() {
    check(3, true, |terms, bounds, auxiliary, cnf| {
        encode(
            bounds.iter().map(|&(whole, bound)| Constraint { whole, bound, terms: terms.to_vec() }),
            auxiliary,
            cnf,
        );
    });
}

#[test]
fn at_most_one_allows_none_or_one() {
    for (n, auxiliary) in (0..=13).flat_map(|n| BOTH.map(|auxiliary| (n, auxiliary))) {
        let mut cnf = formula(n);
        at_most_one::encode(&(1..=n).map(|i| Lit::new(i, true)).collect::<Vec<_>>(), auxiliary, &mut cnf);
        assert_defines(&cnf, n, auxiliary, |values| {
            values.0[1..=n].iter().filter(|&&value| value).count() <= 1
        });
    }
}

#[test]
fn a_sum_with_an_exponential_diagram_gets_few_clauses() {
    let mut random = fastrand::Rng::with_seed(4);
    let terms: Vec<_> = (1..=100).map(|i| (Lit::new(i, true), random.i128(1..1 << 40))).collect();
    let mut cnf = formula(100);
    encode([Constraint { whole: Lit::TRUE, bound: 25 << 40, terms }].into_iter(), Auxiliary::Free, &mut cnf);
    assert!((1000..100 * 40 * 14).contains(&cnf.clauses().len()));
}

#[test]
fn each_new_bound_on_a_sum_allows_what_it_says() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..200 {
        let terms: Vec<_> =
            (0..6).map(|_| (Lit::new(random.usize(0..=5), random.bool()), random.i128(-9..=9))).collect();
        let (mut cnf, mut sum) = (formula(5), Sum::new(terms.clone()));
        if round % 2 == 0 {
            sum.switch_to_adder(&mut cnf);
        }
        for _ in 0..3 {
            let bound = random.i128(-20..=20);
            let within = sum.at_most(bound, &mut cnf);
            let mut bounded = cnf.clone();
            bounded.add([within]);
            assert_defines(&bounded, 5, Auxiliary::Free, |values| {
                let value: i128 = terms.iter().filter(|term| values.holds(term.0)).map(|term| term.1).sum();
                assert!(sum.value(|lit| values.holds(lit)) == value && sum.least() <= value);
                value <= bound
            });
        }
    }
}
