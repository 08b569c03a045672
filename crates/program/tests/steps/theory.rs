//! Theory statements in aspif.

use loopsat_program::{Program, ReadError, StepReader};

use crate::as_aspif;

fn read(text: &str) -> Result<Program, ReadError> {
    let (mut reader, mut program) = (StepReader::default(), Program::default());
    while !reader.is_over() {
        reader.read_step(text, 0, &mut program)?;
        program.end_step();
    }
    Ok(program)
}

#[test]
fn theory_statements_are_written_as_they_were_read() {
    let text = "asp 1 0 0\n1 1 2 1 2 0 0\n9 1 0 3 a b\n9 0 1 -7\n9 2 2 0 2 1 1\n9 2 3 -1 0\n9 2 4 -2 1 2\n9 2 5 -3 1 4\n\
                9 4 0 2 3 5 1 -2\n9 5 0 0 0\n9 6 1 0 1 0 0 1\n0\n";
    let program = read(text).unwrap();
    assert_eq!(as_aspif(&program), text);
    assert_eq!((program.theory.origin.start, program.theory.origin.end), (24, 25));
}

#[test]
fn later_step_may_reuse_numbers_or_refer_to_earlier_terms() {
    let text =
        "asp 1 0 0 incremental\n9 1 5 1 a\n9 0 7 1\n9 4 0 1 7 0\n0\n9 0 7 2\n9 4 0 1 7 0\n9 5 0 5 1 0\n0\n";
    let expected = "asp 1 0 0\n9 1 0 1 a\n9 0 1 1\n9 0 2 2\n9 4 0 1 1 0\n9 4 1 1 2 0\n9 5 0 0 1 1\n0\n";
    assert_eq!(as_aspif(&read(text).unwrap()), expected);
}

#[test]
fn faults_in_theory_statements_are_reported_with_their_place() {
    for (body, at, message) in [
        ("9 3 0", 2, "expected a theory statement type: 0, 1, 2, 4, 5 or 6"),
        ("9 2 0 0 0", 6, "no earlier statement gives a theory term this number"),
        ("9 2 0 -4 0", 6, "expected a theory term, or a kind of brackets from -3 to -1"),
        ("9 0 0 1\n9 0 0 2", 12, "another theory term of this step has this number"),
        ("9 4 0 0 0\n9 4 0 0 0", 14, "another theory element of this step has this number"),
        ("9 0 0 1\n9 5 0 0 1 3", 18, "no earlier statement gives a theory element this number"),
    ] {
        let error = read(&format!("asp 1 0 0\n{body}\n0")).unwrap_err();
        assert_eq!((error.origin.start, error.message), (10 + at, format!("aspif: {message}")));
    }
}
