//! aspif in, and aspif and text out.

use loopsat_program::{Program, aspif, text};

const EVERY_STATEMENT: &str = "asp 1 0 0
1 1 2 1 2 0 0
1 0 2 3 4 0 2 1 -2
1 0 0 1 3 2 1 2 -3 5
2 1 2 1 4 -2 -1
4 4 p(1) 1 1
4 5 \"a b\" 0
4 2 -q 1 2
0
";

fn written(write: impl Fn(&Program, &mut Vec<u8>) -> std::io::Result<()>, aspif: &str) -> String {
    let mut out = Vec::new();
    write(&aspif::read(aspif, 0).unwrap(), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn aspif_is_written_as_it_was_read() {
    assert_eq!(written(aspif::write, EVERY_STATEMENT), EVERY_STATEMENT);
    assert_eq!(written(aspif::write, &EVERY_STATEMENT.replace('\n', "\r\n")), EVERY_STATEMENT);
}

#[test]
fn text_names_the_atoms_that_are_shown() {
    let expected = "{ p(1); __aux(2) }.
__aux(3) | __aux(4) :- p(1), not __aux(2).
:- #sum { 2,0 : p(1); 5,1 : not __aux(3) } >= 3.
:~ p(1). [4@1,0]
:~ not __aux(2). [-1@1,1]
#show.
#show p(1) : p(1).
#show \"a b\".
#show -q : __aux(2).
";
    assert_eq!(written(text::write, EVERY_STATEMENT), expected);
}

#[test]
fn auxiliary_atoms_avoid_the_names_of_the_program() {
    let aspif = "asp 1 0 0\n1 1 2 1 2 0 0\n4 8 __aux(2) 1 1\n0";
    assert!(written(text::write, aspif).starts_with("{ __aux(2); ___aux(2) }."));
}

#[test]
fn huge_atom_numbers_cost_nothing() {
    assert_eq!(aspif::read("asp 1 0 0\n1 0 1 9000000000000 0 0\n10 note\n0", 0).unwrap().atoms().len(), 1);
}

#[test]
fn faults_are_reported_with_their_place() {
    for (body, at, message) in [
        ("1 0 1 0 0 0\n0", 6, "aspif: expected an atom (a positive number)"),
        ("1 0 4000000000 1\n0", 16, "aspif: expected an atom (a positive number)"),
        ("1 0 0 0 0 7\n0", 10, "aspif: expected the end of the line"),
        ("1 0 0 1 1 1 1 -1\n0", 14, "aspif: expected a weight of 0 or more"),
        ("1 0 0 1 1 2 1 9223372036854775807 2 1\n0", 0, "the weights do not add up within 64 bits"),
        ("4 1 ż 0\n0", 2, "aspif: no name of this length follows"),
        ("9 0 1 1\n0", 0, "aspif: theory statements are not supported"),
        ("0\n0", 2, "input after the closing `0`: aspif with several steps is not supported"),
    ] {
        let error = aspif::read(&format!("asp 1 0 0\n{body}"), 100).unwrap_err();
        assert_eq!((error.origin.start, error.message.as_str()), (110 + at, message));
    }
}

#[test]
fn no_cut_of_a_file_is_taken_for_a_program() {
    for length in 0..EVERY_STATEMENT.len() - 1 {
        assert!(aspif::read(&EVERY_STATEMENT[..length], 0).is_err(), "cut at {length}");
    }
}
