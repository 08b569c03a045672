//! Formulas and solvers' answers as files.

mod common;

use common::{models, random_formula};
use fastrand::Rng;
use loopsat_sat::dimacs::{Answer, Formula, read_answer, read_formula, write_cnf, write_wcnf};
use loopsat_sat::{Assignment, Cnf, Lit};

const LIGHTWEIGHT: &str = "p cnf 3 3\n1 0\n2 3 0\n-2 -3 0\n";
const WEIGHTED: &str = "c wcnf 3 4\nh 1 0\nh 2 3 0\n5 -2 0\n7 -3 0\n";

fn formula(text: impl AsRef<[u8]>) -> Result<Formula, String> {
    read_formula(text.as_ref(), |_| Ok(())).map_err(|error| error.to_string())
}

/// The answer in short, or the error.
fn answer(cnf: &str, result: impl AsRef<[u8]>) -> Result<String, String> {
    let bits = |model: Assignment| String::from_iter(model.0.iter().map(|&is| if is { '1' } else { '0' }));
    Ok(match read_answer(result.as_ref(), &formula(cnf)?).map_err(|error| error.to_string())? {
        Answer::Unsatisfiable => "none".into(),
        Answer::Satisfiable(model) => bits(model),
        Answer::Optimum(model) => format!("best {}", bits(model)),
    })
}

fn models_of(cnf: &Cnf) -> Vec<Vec<bool>> {
    models(cnf.variables(), cnf.clauses()).into_iter().map(|model| model.0).collect()
}

#[test]
fn written_formulas_are_read_back_with_their_models_and_penalties() {
    let mut random = Rng::with_seed(1);
    for _ in 0..500 {
        let (_, cnf) = random_formula(&mut random);
        let penalty = |_| (Lit::new(random.usize(..cnf.variables()), random.bool()), random.i64(1..));
        let penalties: Vec<_> = (0..3).map(penalty).collect();
        let (mut plain, mut weighted) = (Vec::new(), Vec::new());
        write_cnf(&cnf, &[], &mut plain).unwrap();
        write_wcnf(&cnf, &penalties, &mut weighted).unwrap();
        for (text, penalties) in [(plain, None), (weighted, Some(penalties))] {
            let read = formula(text).unwrap();
            assert_eq!((models_of(&read.cnf), read.penalties), (models_of(&cnf), penalties));
        }
    }
}

#[test]
fn file_has_every_variable_and_no_empty_clause() {
    let (mut cnf, mut text) = (Cnf::default(), Vec::new());
    let unit = [cnf.fresh(), cnf.fresh()][1];
    cnf.add([]);
    write_cnf(&cnf, &[!unit], &mut text).unwrap();
    assert_eq!(str::from_utf8(&text), Ok("p cnf 3 5\n1 0\n-1 0\n1 2 0\n1 3 0\n-3 0\n"));
}

#[test]
fn answer_is_accepted_exactly_if_it_is_a_model() {
    let mut random = Rng::with_seed(2);
    for _ in 0..2000 {
        let ((_, cnf), mut text) = (random_formula(&mut random), Vec::new());
        write_cnf(&cnf, &[], &mut text).unwrap();
        let values: Vec<bool> = (0..cnf.variables()).map(|_| random.u8(..4) > 0).collect();
        let mut lines: Vec<_> =
            values.iter().zip(1..).map(|(&is, n)| format!("v {}\n", if is { n } else { -n })).collect();
        random.shuffle(&mut lines);
        let found = answer(str::from_utf8(&text).unwrap(), format!("s SATISFIABLE\n{}v 0\n", lines.concat()));
        assert_eq!(found.is_ok(), models_of(&cnf).contains(&values), "{found:?}");
    }
}

#[test]
fn each_kind_of_output_is_read() {
    for (cnf, result, expected) in [
        (LIGHTWEIGHT, "c banner\ns SATISFIABLE\nv 1 -2\nv 3 0\nc statistics\n", "101"),
        (LIGHTWEIGHT, "a banner\nv 1 2 -3 0\ns SATISFIABLE", "110"),
        (LIGHTWEIGHT, "s UNSATISFIABLE\n", "none"),
        (LIGHTWEIGHT, "SAT\n1 -2 3 0\n", "101"),
        (LIGHTWEIGHT, "UNSAT\n", "none"),
        (WEIGHTED, "o 7\no 5\ns OPTIMUM FOUND\nv 110\n", "best 110"),
        (WEIGHTED, "s OPTIMUM FOUND\no 5\nv 1 2 -3\n", "best 110"),
        (WEIGHTED, "o 12\ns SATISFIABLE\nv 111\n", "111"),
    ] {
        assert_eq!(answer(cnf, result).as_deref(), Ok(expected), "{result}");
    }
}

#[test]
fn answers_are_read_however_they_were_saved() {
    for text in ["c é\ns SATISFIABLE\nv 1 -2 3 0\n", "SAT\n1 -2 3 0\n"] {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for bytes in [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\t ").replace('\n', " \n\n").into_bytes(),
            format!("{}\u{1a}", text.trim_end()).into_bytes(),
            text.chars().map(|latin| latin as u8).collect(),
        ] {
            assert_eq!(answer(LIGHTWEIGHT, &bytes).as_deref(), Ok("101"), "{bytes:?}");
        }
    }
}

#[test]
fn truncated_file_is_rejected() {
    let starts = |text: &'static str| (0..text.trim_end().len()).map(|end| &text[..end]);
    for start in starts(LIGHTWEIGHT).chain(starts(WEIGHTED)) {
        assert!(formula(start).is_err(), "{start}");
    }
    for (cnf, result) in [
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 -2\nv 3 0"),
        (LIGHTWEIGHT, "s UNSATISFIABLE"),
        (LIGHTWEIGHT, "SAT\n1 -2 3 0"),
        (WEIGHTED, "o 5\ns OPTIMUM FOUND\nv 110"),
        (WEIGHTED, "o 5\ns OPTIMUM FOUND\nv 1 2 -3"),
    ] {
        starts(result).for_each(|start| assert!(answer(cnf, start).is_err(), "{start}"));
    }
}

#[test]
fn bad_answers_are_reported_with_their_position() {
    for (cnf, result, expected) in [
        (LIGHTWEIGHT, "s UNKNOWN", "1:3: the solver's result is UNKNOWN"),
        (LIGHTWEIGHT, "INDET", "1:1: the solver's result is UNKNOWN"),
        (LIGHTWEIGHT, "s MAYBE", "1:3: this is no result"),
        (LIGHTWEIGHT, "c\nUNSATISFIABLE", "2:1: there is no `s` line"),
        (LIGHTWEIGHT, "s UNSATISFIABLE\ns SATISFIABLE", "2:3: this is a second result"),
        (LIGHTWEIGHT, "s UNSATISFIABLE\nv 1 2 -3 0", "2:1: there is an assignment"),
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 2 -3 4 0", "2:10: the CNF has 3 variables"),
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 2 0", "2:1: the assignment is cut short or for another CNF"),
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 2 -2 0", "2:7: this variable has a value already"),
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 2 -3 0\nv 1", "3:3: this is a second assignment"),
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 2 3 0", "2:1: the assignment is no model of this CNF"),
        (LIGHTWEIGHT, "s SATISFIABLE\nv 1 -2147483648 0", "2:5: expected a literal or 0"),
        (WEIGHTED, "s OPTIMUM FOUND\nv 1100", "2:3: the CNF has 3 variables, not 4"),
        (WEIGHTED, "o 5\ns OPTIMUM FOUND\nv 101", "3:1: the assignment costs 7 under this CNF, not 5"),
        ("p cnf 1 1\n1 0\n1 0", "", "3:1: the header promises only 1 clauses"),
        ("p cnf 1 1\n1 2 0", "", "2:3: the CNF has 1 variables"),
        ("p cnf 1 0\np cnf 1 0", "", "2:3: this is a second header"),
        ("c wcnf 2 1\n3 1 2 0", "", "2:7: a soft clause must have one literal"),
    ] {
        let error = answer(cnf, result).unwrap_err();
        assert!(error.starts_with(expected), "{result}: {error}");
    }
}
