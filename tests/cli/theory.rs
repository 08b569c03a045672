//! Theory atoms on the command line.

use crate::common::{models, run};

const PROGRAM: &str = "#theory t { term { - : 1, binary, left }; &diff/0 : term, {<=}, term, any }.\n\
                       { p; q }. x :- &diff { a - b : p, q } <= 3. :- not p. :- not q.";

#[test]
fn solving_warns_once_and_leaves_the_atoms_free() {
    let steps =
        format!("{PROGRAM} #include <incmode>. #const imin = 3. #program step(t). y(t) :- &diff {{ t }}.");
    for input in [PROGRAM.to_owned(), run("ground", PROGRAM).stdout, run("ground --text", PROGRAM).stdout] {
        assert_eq!(models("0", &input), (30, vec!["p q".into(), "p q x".into()]), "{input}");
        assert_eq!(run("0", &input).stderr.matches("nothing interprets").count(), 1);
    }
    assert_eq!(run("", steps).stderr.matches("nothing interprets").count(), 1);
}

#[test]
fn ground_output_has_the_statements_of_gringo() {
    let program = "#theory t { term { }; &a/0 : term, body }. { p; q }. :- &a { 1 : p, not q }.";
    for command in ["ground", "ground --steps"] {
        let output = run(command, program);
        let lines = Vec::from_iter(output.stdout.lines().skip(1).filter(|line| !line.starts_with('4')));
        assert_eq!(lines.iter().filter(|line| line.starts_with('1')).count(), 2, "{lines:?}");
        assert_eq!(lines[2..4], ["9 1 0 1 a", "9 0 1 1"]);
        assert_eq!((lines.len(), &*output.stderr), (7, ""), "{lines:?}");
    }
}

#[test]
fn every_other_command_refuses_them_with_a_place() {
    let aspif = run("ground", PROGRAM).stdout;
    let commands = [
        "explain",
        "explain --atom x",
        "compare",
        "check --model p",
        "analyze",
        "wfs",
        "fitting",
        "tableau",
        "query --goal x",
        "dimacs",
    ];
    for (command, input) in commands.into_iter().flat_map(|command| [(command, PROGRAM), (command, &aspif)]) {
        let run = run(command, input);
        let is_refused =
            run.code == 65 && run.stderr.starts_with("-:") && run.stderr.contains("theory atoms");
        assert!(is_refused && !run.stderr.contains("warning"), "{command}: {}", run.stderr);
    }
}

#[test]
fn an_atom_without_a_definition_is_an_error() {
    for program in ["&diff { x - y } <= 1.", "a :- &diff { x }."] {
        let run = run("", program);
        assert!(run.code == 65 && run.stderr.contains("no definition found for theory atom `&diff/0`"));
    }
}
