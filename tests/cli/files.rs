//! `#include`, and ground input in lparse's format.

use std::fs;

use crate::common::{command, finish, models, run};

#[test]
fn includes_are_relative_to_their_file_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("parts")).unwrap();
    for (name, text) in [
        ("main.lp", "#include \"parts/one.lp\". main. #include \"parts/two.lp\"."),
        ("parts/one.lp", "#const n = 1. one(n). #include \"two.lp\". #program other. never."),
        ("parts/two.lp", "two. #include \"../main.lp\"."),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = finish(command("-V0").arg(folder.path().join("main.lp")), "");
    assert_eq!(
        (&*run.stdout, run.stderr.matches("already included").count()),
        ("main two one(1)\nSATISFIABLE\n", 2)
    );
}

#[test]
fn missing_include_is_an_error_at_its_directive() {
    for name in ["\"missing.lp\"", "<missing>", "\".\""] {
        let run = run("", format!("a.\n#include {name}."));
        assert!(run.code == 65 && run.stderr.starts_with("-:2:1-"), "{}", run.stderr);
    }
}

#[test]
fn lparse_format_is_told_by_its_content() {
    let text = "1 2 1 1 3\n1 3 1 1 2\n0\n2 a\n3 b\n0\nB+\n0\nB-\n1\n0\n1\n";
    assert_eq!(models("0", text), (30, vec!["a".into(), "b".into()]));
    assert_eq!(run("- loop.lp", text).code, 65);
}
