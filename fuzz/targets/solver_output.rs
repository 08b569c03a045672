//! What a SAT solver prints, for `decode` and `--sat-cmd`, and what an answer set solver prints, for `check`.

#![no_main]

use loopsat::Input;
use loopsat::check::{Candidates, Options};
use loopsat_sat::dimacs::{Answer, read_answer, read_formula};

const FORMULAS: [&str; 2] = ["p cnf 3 3\n1 0\n2 3 0\n-2 -3 0\n", "c wcnf 3 3\nh 1 0\nh 2 3 0\n5 -2 0\n"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for formula in FORMULAS.map(|text| read_formula(text.as_bytes(), |_| Ok(())).unwrap()) {
        if let Ok(Answer::Satisfiable(model) | Answer::Optimum(model)) = read_answer(bytes, &formula) {
            assert!(formula.cnf.clauses().all(|clause| clause.iter().any(|&lit| model.holds(lit))));
        }
    }
    // Intervals and pools are expanded, so a short text with them can stand for a huge set.
    let candidates = Candidates::text(String::from_utf8_lossy(bytes).replace("..", ".").replace(';', ","));
    if let Err(error) = loopsat::check(Input::new().text("{ a; b }."), &candidates, &Options::new()) {
        assert!(!error.to_string().contains('\x1b'), "the input acts on the terminal: {error:?}");
    }
});
