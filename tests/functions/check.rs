//! `loopsat::check`

use loopsat::check;
use loopsat::check::{Candidates, Options, Verdict};
use loopsat::control::Symbol;

use crate::{message, random_program, stable_models, symbol, text, with_warnings};

fn verdict(program: &str, atoms: &str) -> Verdict {
    check(text(program), &Candidates::text(atoms), &Options::new()).unwrap().verdicts()[0].clone()
}

#[test]
fn verdict_has_the_reasons_of_the_first_property_that_fails() {
    let program = "{ c }.\na :- b.\nb :- a.\nd :- c.";
    let verdicts = ["c", "d", "a b", "c d"].map(|atoms| verdict(program, atoms));
    let levels = verdicts.each_ref().map(|each| [each.is_classical(), each.is_supported(), each.is_stable()]);
    assert_eq!(levels, [[false; 3], [true, false, false], [true, true, false], [true; 3]]);
    let counts = |each: &Verdict| {
        [each.violated_rules().len(), each.unsupported_atoms().len(), each.unfounded_loops().len()]
    };
    assert_eq!(verdicts.each_ref().map(counts), [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0; 3]]);

    assert_eq!(verdicts[0].violated_rules()[0].rule().to_string(), "<text>:4:1: d :- c.");
    let unsupported = &verdicts[1].unsupported_atoms()[0];
    assert_eq!((unsupported.atom(), unsupported.rules()[0].blocked_by()), (&symbol("d"), Some("c")));
    assert_eq!(verdicts[2].unfounded_loops()[0].atoms(), [symbol("a"), symbol("b")]);
    assert!(verdict("#edge (1,2). #edge (2,1).", "").has_edge_cycle());
}

#[test]
fn reasons_beyond_twenty_are_counted() {
    let verdict = verdict("", "p(1..25)");
    assert_eq!((verdict.unsupported_atoms().len(), verdict.omitted()), (20, 5));
}

#[test]
fn exactly_the_models_that_solve_finds_are_stable() {
    let atoms = ["a", "s", "p(1)", "-q(\"x y\")"].map(symbol);
    let subset =
        |bits: usize| Vec::from_iter((0..4).filter(|bit| bits >> bit & 1 == 1).map(|bit| atoms[bit].clone()));
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let program = random_program(&mut random);
        let report =
            check(text(&program), &Candidates::answers((0..16).map(subset)), &Options::new()).unwrap();
        let mut stable =
            Vec::from_iter((0..16).filter(|&bits| report.verdicts()[bits].is_stable()).map(subset));
        stable.sort();
        assert_eq!(stable, stable_models(&program), "{program}");
    }
}

#[test]
fn hidden_atoms_give_a_note_for_a_set_and_an_error_for_an_answer() {
    let run = |candidates, infer| {
        check(text("{ a }. b :- a. #show a/0."), candidates, &Options::new().infer_hidden(infer))
    };
    let (set, answer) = (Candidates::atoms([symbol("a")]), Candidates::answers([[symbol("a")]]));
    assert!(run(&set, false).unwrap().note().unwrap().starts_with("`#show` hides b/0"));
    assert!(message(run(&answer, false)).ends_with("`#show` hides b/0"));
    assert!(run(&answer, true).unwrap().is_stable());
}

#[test]
fn candidates_that_are_not_sets_of_atoms_are_errors() {
    let error = |candidates| message(check(text("a."), &candidates, &Options::new()));
    assert_eq!(error(Candidates::atoms([symbol("a"), Symbol::from(7)])), "`7` is not an atom");
    assert_eq!(error(Candidates::answers([[]; 0])), "no answer is given");
    assert_eq!(error(Candidates::text("p(X)")), "expected a ground atom");
}

#[test]
fn empty_file_is_the_empty_set_with_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (input, warnings) = with_warnings(text("{ a }."));
    assert!(check(input, &Candidates::file(file.path()), &Options::new()).unwrap().is_stable());
    assert!(warnings()[0].contains("is empty"));
}
