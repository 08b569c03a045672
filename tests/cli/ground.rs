//! `loopsat ground`, ground programs as input, and `-o`.

use std::fs;

use crate::common::{command, finish, models, run, snapshot};

const PROGRAM: &str = "d(1..3). { p(X) : d(X) } 2. a | b :- #sum { X : p(X) } > 3, not c. c :- not not p(1).";

#[test]
fn formats() {
    snapshot("ground_aspif", "ground", PROGRAM);
    snapshot("ground_text", "ground --text", PROGRAM);
}

#[test]
fn ground_programs_have_the_models_of_their_source() {
    for files in
        ["colouring.lp", "packing.lp", "round-trip.lp towns.lp", "self-support.lp", "pigeons.lp", "-"]
    {
        for format in ["", "--text"] {
            let ground = run(&format!("ground {format} {files}"), PROGRAM);
            assert_eq!(ground.code, 0);
            assert_eq!(
                models("0", &ground.stdout),
                models(&format!("0 {files}"), PROGRAM),
                "{files} {format}"
            );
        }
    }
}

#[test]
fn steps_keep_their_externals_and_have_the_models_of_their_source() {
    let text = "#include <incmode>. #external e. [free] #program step(t). { p(t) } :- e. \
                #program check(t). :- query(t), not p(t), t > 0.";
    let ground = run("ground --steps -c imax=3", text);
    assert!(ground.stdout.starts_with("asp 1 0 0 incremental\n"), "{}", ground.stderr);
    let count = |start: &str| ground.stdout.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!((count("0"), count("5 ")), (3, 6));
    let expected = models("0 -c imin=3 -c imax=3", text);
    assert_eq!(expected.1.len(), 5);
    assert_eq!(models("0", &ground.stdout), expected);
    assert_eq!(run("ground --steps", text).code, 65);
}

#[test]
fn heuristics_and_theory_statements_of_aspif_are_passed_on() {
    let text = "asp 1 0 0\n1 1 1 1 0 0\n7 4 1 2 3 0\n9 1 0 4 diff\n9 5 0 0 0\n4 1 a 1 1\n0\n";
    assert_eq!(run("ground", text).stdout, text);
}

#[test]
fn output_file_is_replaced_only_by_a_whole_result() {
    for (arguments, code, result) in [("ground --text", 0, "a.\n"), ("solve -V0", 30, "a\nSATISFIABLE\n")] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("my result");
        let write = |flags, input| {
            let run = finish(command(&format!("{arguments} {flags} -o")).arg(&path), input);
            assert_eq!((&*run.stdout, fs::read_dir(&folder).unwrap().count()), ("", 1));
            (run.code, fs::read_to_string(&path).unwrap())
        };
        assert_eq!(write("", "a."), (code, result.into()));
        assert_eq!(write("", "b :- ."), (code, result.replacen('a', "b", 1)));
        fs::write(&path, "old").unwrap();
        assert_eq!(write("", "p(X)."), (65, "old".into()));
        assert_eq!(write("--time-limit=0.05", "p(0). p(X+1) :- p(X)."), (1, "old".into()));
    }
}

#[test]
fn each_step_of_the_smodels_format_is_solved() {
    let step = |atom: u32| format!("90 0\n3 1 {atom} 0 0\n0\n{atom} p({atom})\n0\nB+\n0\nB-\n0\n1\n");
    let (code, found) = models("0", &(step(1) + &step(2)));
    assert_eq!((code, found.join("|")), (30, "||p(1)|p(1)|p(1) p(2)|p(2)".into()));
}
