//! aspif and the smodels format in, and aspif and text out.

use loopsat_program::{Program, ReadError, Steps, aspif, text};

const EVERY_STATEMENT: &str = "asp 1 0 0
1 1 2 1 2 0 0
1 0 2 3 4 0 2 1 -2
1 0 0 1 3 2 1 2 -3 5
2 1 2 1 4 -2 -1
3 2 1 3
8 0 1 1 -2
8 1 0 0
4 4 p(1) 1 1
4 5 \"a b\" 0
4 2 -q 1 2
0
";

const EVERY_RULE_TYPE: &str = "3 2 2 3 0 0
1 4 2 1 2 3
2 5 2 1 1 2 3
5 6 3 2 1 2 3 1 2
8 2 7 8 1 0 4
6 0 2 1 2 3 5 7
6 0 1 0 4 1
0
2 a
3 b
0
B+
6
0
B-
1
0
1
";

fn read(text: &str, offset: u32) -> Result<Program, ReadError> {
    Steps::default().next(text, offset)
}

/// The program after each step, as text without `#show.`, with `x` for the name of auxiliary atoms.
fn programs(text: &str) -> Vec<String> {
    let (mut steps, mut programs) = (Steps::default(), Vec::new());
    while !steps.is_over() {
        let mut out = Vec::new();
        text::write(&steps.next(text, 0).unwrap(), &mut out).unwrap();
        let program = String::from_utf8(out).unwrap().replace("__aux", "x").replace("#show.\n", "");
        programs.push(program.trim_end().replace('\n', " "));
    }
    programs
}

fn written(write: impl Fn(&Program, &mut Vec<u8>) -> std::io::Result<()>, aspif: &str) -> String {
    let mut out = Vec::new();
    write(&read(aspif, 0).unwrap(), &mut out).unwrap();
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
#edge (0,1) : not __aux(2).
#edge (1,0).
#external p(1).
#project p(1).
#project __aux(3).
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
fn extreme_weights_are_written_in_full() {
    let aspif = "asp 1 0 0\n2 0 3 1 -9223372036854775808 -1 9223372036854775807 1 0\n0\n";
    assert_eq!(written(aspif::write, aspif), aspif);
}

#[test]
fn huge_atom_numbers_cost_nothing() {
    assert_eq!(read("asp 1 0 0\n1 0 1 9000000000000 0 0\n10 note\n0", 0).unwrap().atoms().len(), 1);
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
        ("9 5 0 1 0\n0", 6, "aspif: no earlier statement gives a theory term this number"),
        ("0\n0", 2, "aspif: input after the closing `0`, but the first line does not say `incremental`"),
    ] {
        let error = read(&format!("asp 1 0 0\n{body}"), 100).unwrap_err();
        assert_eq!((error.origin.start, error.message.as_str()), (110 + at, message));
    }
}

#[test]
fn no_cut_of_a_file_is_taken_for_a_program() {
    for length in 0..EVERY_STATEMENT.len() - 1 {
        assert!(read(&EVERY_STATEMENT[..length], 0).is_err(), "cut at {length}");
    }
    for length in 0..EVERY_RULE_TYPE.len() - 1 {
        assert!(Steps::last(&EVERY_RULE_TYPE[..length], 0).is_err(), "cut at {length}");
    }
}

#[test]
fn smodels_rules_list_their_negative_literals_first() {
    let expected = "{ a; b }.
__aux(3) :- not a, b.
__aux(4) :- #sum { 1,0 : not a; 1,1 : b } >= 1.
__aux(5) :- #sum { 1,0 : not a; 2,1 : b } >= 3.
__aux(6) | __aux(7) :- __aux(3).
:- not __aux(5).
:- __aux(8).
:~ not a. [5@0,0]
:~ b. [7@0,1]
:~ __aux(3). [1@1,2]
#show.
#show a : a.
#show b : b.
";
    assert_eq!(written(text::write, EVERY_RULE_TYPE), expected);
}

#[test]
fn externals_last_over_steps_and_assumptions_do_not() {
    let text =
        "asp 1 0 0 incremental\n5 1 0\n5 2 1\n6 1 -1\n7 0 1 1 0 0\n0\n5 2 3\n0\n1 0 1 1 0 0\n5 2 1\n0\n";
    assert_eq!(programs(text), ["{ x(1) }. x(2). :- x(1).", "{ x(1) }.", "x(1)."]);
}

#[test]
fn atom_that_an_earlier_step_left_false_stays_false() {
    let first = "asp 1 0 0 incremental\n1 0 1 3 0 1 2\n0\n";
    for (second, added) in [("5 2 1", ""), ("5 1 1", ""), ("1 0 1 2 0 0", " :- ."), ("5 4 1", " x(3).")] {
        assert_eq!(programs(&format!("{first}{second}\n0"))[1], format!("x(1) :- x(2).{added}"), "{second}");
    }
}

#[test]
fn weight_rule_that_cannot_derive_an_external_leaves_it_its_value() {
    for (body, is_external) in
        [("3 2 2 1 3 1", true), ("2 2 1 1 2 1", true), ("2 2 2 1 -2 1", true), ("1 2 1 1 2 1", false)]
    {
        let program = read(&format!("asp 1 0 0\n5 1 1\n1 0 1 1 1 {body}\n0"), 0).unwrap();
        assert_eq!(program.rules().len(), 1 + usize::from(is_external), "{body}");
    }
}

#[test]
fn version_2_of_aspif_has_either_kind_of_output_statement() {
    let second =
        "asp 2 0 0 incremental\n1 1 2 1 2 0 0\n4 0 1 1 a\n4 1 7 4 f(1)\n4 1 0 1 5\n4 2 0 0\n0\n4 2 7 1 -2\n0";
    let shown = "{ a; x(2) }. #show a : a. #show 5.";
    assert_eq!(programs(second), [shown.into(), format!("{shown} #show f(1) : not x(2).")]);
    for header in ["asp 2 0 0", "asp 1 1 0"] {
        assert_eq!(written(aspif::write, &EVERY_STATEMENT.replace("asp 1 0 0", header)), EVERY_STATEMENT);
    }
    for (text, message) in [
        ("asp 2 0 0\n4 2 7 0\n0", "no earlier output statement gives a term this number"),
        ("asp 2 0 0\n4 1 7 1 a\n4 1 7 1 b\n0", "another term has this number"),
        ("asp 3 0 0\n0", "expected the major version 1 or 2"),
    ] {
        assert_eq!(read(text, 0).unwrap_err().message, format!("aspif: {message}"));
    }
}

#[test]
fn smodels_steps_keep_their_rules_and_replace_their_objective() {
    let text = "90 0\n91 2 2\n6 0 1 0 2 5\n0\n2 a\n0\nB+\n2\n0\nB-\n0\n1\n\
                90 0\n3 1 3 0 0\n91 2 1\n6 0 1 0 3 7\n0\n3 b\n0\nB+\n0\nB-\n0\n1\n";
    let expected = [
        ":- not a. { a }. :~ a. [5@0,0] #show a : a.",
        ":- not a. { b }. a. :~ b. [7@0,0] #show a : a. #show b : b.",
    ];
    assert_eq!(programs(text), expected);
    assert_eq!(Steps::last(text, 0).unwrap().rules().len(), 3);
    let unmarked = Steps::last(&EVERY_RULE_TYPE.repeat(2), 0).unwrap_err();
    assert!(unmarked.message.ends_with("but the first line is not `90 0`"), "{unmarked}");
}

#[test]
fn what_only_clasp_reads_is_read_as_it_does() {
    assert_eq!(programs("asp 1 0 0\n1 0 1 1\n0 0 1 1 1 2\n0 0 0"), ["x(1). { x(2) }."]);
    assert_eq!(programs("asp 1 0 0\n1 0 1 1 2 1 1 -2 1\n0"), programs("asp 1 0 0\n1 0 1 1 1 1 1 -2 1\n0"));
    let smodels = "3 2 2\n3 0 0 6 1 1 0 2 4 0\n2 _acyc_1_5_6\n0\nB+\n2 3 0\nB-\n0\n1";
    assert_eq!(
        programs(smodels),
        ["{ x(1); x(2) }. :- not x(1). :- not x(2). :~ x(1). [4@0,0] #edge (0,1) : x(1)."]
    );
}
