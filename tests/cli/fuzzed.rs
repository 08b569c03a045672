//! What the fuzzers have found, cut down.

use crate::common::run;

#[test]
fn message_about_a_character_of_several_bytes_marks_all_of_it() {
    let run = run("check loop.lp --model-file -", "p(a 鬠)");
    assert!(run.code == 65 && run.stderr.starts_with("-:1:5-6: error: expected a comma"), "{}", run.stderr);
}
