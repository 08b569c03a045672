//! Programs that grow in steps.

mod check;
mod externals;
mod replay;
mod theory;

use loopsat_program::{Mark, Program, aspif};

/// All statements of the program, as one step of aspif.
fn as_aspif(program: &Program) -> String {
    let mut out = Vec::new();
    aspif::write(program, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The lines of [`as_aspif`] in sorted order, and the mark.
fn contents(program: &Program) -> (Vec<String>, Mark) {
    let mut lines = Vec::from_iter(as_aspif(program).lines().map(String::from));
    lines.sort();
    (lines, program.mark())
}

#[test]
fn program_can_be_cloned_and_shared_between_threads() {
    fn accepts<T: Clone + Send + Sync>(program: &T) -> T {
        program.clone()
    }
    assert_eq!(accepts(&Program::default()).mark(), Mark::default());
}
