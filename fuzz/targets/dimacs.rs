//! CNF and weighted CNF, with the comments that `decode` reads.

#![no_main]

use loopsat::dimacs::Cnf;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(cnf) = Cnf::read(bytes) else { return };
    let variables = cnf.variables();
    assert!(cnf.clauses().flatten().all(|literal| literal.unsigned_abs() as usize <= variables));
    _ = cnf.decode(&b"s SATISFIABLE\nv 1 -2 3 0\n"[..]);
    for sign in ["", "-"].into_iter().filter(|_| variables < 1 << 16) {
        let values = String::from_iter((1..=variables).map(|variable| format!("{sign}{variable} ")));
        _ = cnf.decode(format!("s SATISFIABLE\nv {values}0\n").as_bytes());
    }
});
