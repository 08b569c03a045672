//! CNF and weighted CNF, with the comments that `decode` reads.

#![no_main]

#[expect(dead_code, unused_imports, reason = "only the reader is fuzzed")]
#[path = "../../src/annotated/mod.rs"]
mod annotated;

use loopsat_sat::Assignment;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(read) = annotated::Annotated::read(bytes) else { return };
    let variables = read.formula.cnf.variables();
    assert!(read.formula.cnf.clauses().flatten().all(|lit| lit.variable() < variables));
    _ = loopsat_sat::dimacs::read_answer(&b"s SATISFIABLE\nv 1 -2 3 0\n"[..], &read.formula);
    for value in [false, true].into_iter().filter(|_| variables < 1 << 16) {
        let model = Assignment(vec![value; variables]);
        read.terms(&model);
        read.costs(&model);
    }
});
