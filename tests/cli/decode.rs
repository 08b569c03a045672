//! `loopsat decode`. Users keep their CNF, so the files under `fixtures/format-*` are never written again.

use serde_json::{Value, json};

use crate::common::{run, snapshot};
use crate::formula::decode;

const STORED: &str = include_str!("../../fixtures/format-1/names.cnf");
const RESULT: &str = include_str!("../../fixtures/format-1/names.result");

fn witness(arguments: &str) -> (i32, Value) {
    let run = run(&format!("decode --json {arguments}"), "");
    (run.code, serde_json::from_str::<Value>(&run.stdout).unwrap()["Call"][0]["Witnesses"][0].take())
}

#[test]
fn stored_files_of_format_1_decode() {
    let (code, found) = witness("format-1/names.cnf format-1/names.result");
    let names = json!(["fact", "loop", "-neg", "q(\"a b\\n\\\\\\\"é\t\")", "term(1)"]);
    assert_eq!((code, &found["Value"]), (10, &names));

    let (code, found) = witness("format-1/costs.wcnf format-1/costs.result");
    assert_eq!((code, &found["Value"], &found["Costs"]), (30, &json!(["b", "c"]), &json!([0, -2])));
}

#[test]
fn output_is_that_of_solve() {
    snapshot("decode", "decode format-1/names.cnf", RESULT);
    snapshot("decode_optimum", "decode format-1/costs.wcnf format-1/costs.result", "");
    snapshot("decode_unsatisfiable", "decode format-1/names.cnf", "UNSAT\n");
}

#[test]
fn incomplete_or_wrong_result_is_an_error() {
    snapshot("decode_cut_short", "decode -V0 format-1/names.cnf", "s SATISFIABLE\nv 1 2");
    let flipped = RESULT.replacen("v 1 ", "v -1 ", 1);
    for result in ["", "s UNKNOWN", &flipped, include_str!("../../fixtures/format-1/costs.result")] {
        let run = decode("-V0", STORED, result);
        assert!(run.code == 65 && run.stderr.starts_with("-:"), "{result}: {}", run.stderr);
        assert_eq!(run.stdout, "UNKNOWN\n");
    }
}

#[test]
fn damaged_formula_is_an_error() {
    for (cnf, message) in [
        (STORED.replace("format 1", "format 2"), ":1:18: error: this file needs a newer loopsat"),
        (STORED.replace("c loopsat format 1\n", ""), "`loopsat dimacs` did not write this file"),
        (STORED.replace("c p show", "c atom 999 a\nc p show"), "the header does not have this variable"),
        (STORED.replace("\\u{9}", "\\u{d800}"), "well-formed escapes"),
        (STORED.trim_end().rsplit_once('\n').unwrap().0.into(), "the file is cut short"),
    ] {
        let run = decode("-V0", &cnf, RESULT);
        assert!(run.code == 65 && run.stderr.contains(message), "{message}: {}", run.stderr);
    }
}

#[test]
fn either_file_may_be_standard_input() {
    assert_eq!(run("decode - format-1/names.result", STORED.replace('\n', "\r\n")).code, 10);
    assert_eq!(run("decode -", STORED).code, 2);
    assert!(run("decode missing.cnf", RESULT).stderr.starts_with("error: cannot read `missing.cnf`"));
}
