//! `loopsat::dimacs`

use loopsat::dimacs;
use loopsat::dimacs::{Cnf, Loops, Options, Outcome};

use crate::{message, random_program, stable_models, symbol, text, with_warnings};

/// Every model of the hard clauses as its true literals, by backtracking.
fn assignments(cnf: &Cnf) -> Vec<Vec<i32>> {
    let clauses = Vec::from_iter(cnf.clauses().map(Vec::from_iter));
    let (mut pending, mut found) = (vec![Vec::new()], Vec::new());
    while let Some(literals) = pending.pop() {
        if clauses.iter().any(|clause| clause.iter().all(|literal| literals.contains(&-literal))) {
            continue;
        }
        let next = literals.len() as i32 + 1;
        if literals.len() == cnf.variables() {
            found.push(literals);
        } else {
            pending.extend([next, -next].map(|literal| [&literals[..], &[literal]].concat()));
        }
    }
    found
}

fn decode(cnf: &Cnf, status: &str, literals: &[i32]) -> Outcome {
    let values = String::from_iter(literals.iter().map(|literal| format!("{literal} ")));
    cnf.decode(format!("s {status}\nv {values}0\n").as_bytes()).unwrap()
}

fn bytes(cnf: &Cnf) -> Vec<u8> {
    let mut bytes = Vec::new();
    cnf.write(&mut bytes).unwrap();
    bytes
}

#[test]
fn decoded_assignments_are_the_stable_models_before_and_after_a_file() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..120 {
        let (program, loops) =
            (random_program(&mut random), [Loops::Auto, Loops::All, Loops::Acyclic, Loops::Ranks][round % 4]);
        let made = dimacs(text(&program), &Options::new().loops(loops)).unwrap();
        let read = Cnf::read(&*bytes(&made)).unwrap();
        assert!(made.shown().eq(read.shown()) && made.atom_variables() == read.atom_variables(), "{program}");
        for cnf in [&made, &read] {
            let mut models = Vec::new();
            for literals in assignments(cnf) {
                let model = Vec::from_iter(decode(cnf, "SATISFIABLE", &literals).model().unwrap().symbols());
                let shown = cnf.shown().filter(|(_, variable)| literals.contains(variable));
                assert_eq!(model, Vec::from_iter(shown.map(|(atom, _)| atom)));
                models.push(model);
            }
            models.sort();
            if loops != Loops::Ranks {
                models.dedup();
            }
            assert_eq!(models, stable_models(&program), "{loops:?}: {program}");
        }
    }
}

#[test]
fn without_loop_encoding_the_models_are_the_supported_ones() {
    let count = |loops| assignments(&dimacs(text("e :- e."), &Options::new().loops(loops)).unwrap()).len();
    assert_eq!((count(Loops::None), count(Loops::Ranks)), (2, 1));
}

#[test]
fn cheapest_assignment_of_the_soft_clauses_is_the_optimum() {
    let program = "1 { a; b; c } 2. #minimize { 1@2 : a; -5@1 : a; -2@1 : b; 3@1 : c }.";
    let cnf = dimacs(text(program), &Options::new().weighted(true)).unwrap();
    let paid = |literals: &Vec<i32>| -> i64 {
        cnf.soft_clauses().filter(|(_, literal)| !literals.contains(literal)).map(|(weight, _)| weight).sum()
    };
    let best = assignments(&cnf).into_iter().min_by_key(paid).unwrap();
    let Outcome::Optimum(model) = decode(&cnf, "OPTIMUM FOUND", &best) else { panic!() };
    assert_eq!((Vec::from_iter(model.symbols()), model.costs()), (vec![symbol("b")], &[0, -2][..]));
    let true_costs = cnf.costs().iter().filter(|cost| best.contains(&cost.literal()));
    assert_eq!(Vec::from_iter(true_costs.map(|cost| (cost.priority(), cost.weight()))), [(1, -2)]);

    let read = Cnf::read(&*bytes(&cnf)).unwrap();
    assert!(read.is_weighted() && read.soft_clauses().eq(cnf.soft_clauses()) && read.costs() == cnf.costs());
    assert_eq!(bytes(&read), bytes(&cnf));
}

#[test]
fn objective_without_soft_clauses_gets_a_warning() {
    let (input, warnings) = with_warnings(text("{ a }. #minimize { 1 : a }."));
    assert!(!dimacs(input, &Options::new()).unwrap().is_weighted());
    assert!(matches!(&warnings()[..], [warning] if warning.contains("need not be optimal")));
}

#[test]
fn head_cycle_is_an_error() {
    assert!(message(dimacs(text("a | b. a :- b. b :- a."), &Options::new())).contains("head cycle"));
}

#[test]
fn stored_file_decodes_to_symbols() {
    let cnf = Cnf::read(&include_bytes!("../../fixtures/format-1/names.cnf")[..]).unwrap();
    let outcome = cnf.decode(&include_bytes!("../../fixtures/format-1/names.result")[..]).unwrap();
    let symbols = Vec::from_iter(outcome.model().unwrap().symbols());
    assert!(symbols[2].is_negated());
    assert_eq!(symbols[3].arguments()[0].as_string(), Some("a b\n\\\"é\t"));
    assert_eq!(cnf.decode("UNSAT\n".as_bytes()), Ok(Outcome::Unsatisfiable));
    let error = cnf.decode("c banner\ns UNKNOWN\n".as_bytes()).unwrap_err();
    assert_eq!((error.line(), error.column()), (2, 3));
}
