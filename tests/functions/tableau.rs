//! `loopsat::tableau`

use loopsat::tableau::{Calculus, Cut, End, Keep, Options, Rules, Tableau, Verdict, verify};
use loopsat::{Cancel, Error, Semantics, tableau};

use crate::{message, random_program, stable_models, symbol, text, with_warnings};

const CHOICE: &str = "a. c :- not b, not d. d :- a, not c.";

fn json(proof: &Tableau) -> String {
    let mut bytes = Vec::new();
    proof.write_json(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn complete_branches_are_the_stable_models_and_the_proof_verifies() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..80 {
        let (program, calculus) = (random_program(&mut random), Calculus::ALL[round % 4]);
        let proof = tableau(text(&program), &Options::new().calculus(calculus)).unwrap();
        let mut models = Vec::from_iter(proof.models());
        models.sort();
        assert_eq!(models, stable_models(&program), "{calculus}: {program}");

        let summary = proof.summary();
        let count = |end| proof.nodes().filter(|node| node.end() == end).count() as u64;
        assert_eq!(
            [End::Cut, End::Complete, End::Contradictory].map(count),
            [summary.cuts(), summary.complete(), summary.contradictory()]
        );
        let verdict = verify(text(&json(&proof)), Some(text(&program))).unwrap();
        let Verdict::Correct(verified) = verdict else { panic!("{program}: {verdict:?}") };
        assert_eq!(verified.summary(), summary);
        assert_eq!(verified.steps(), proof.nodes().map(|node| node.entries().len()).sum::<usize>());
    }
}

#[test]
fn entries_name_their_rules_and_premises() {
    let proof = tableau(text(CHOICE), &Options::new()).unwrap();
    assert_eq!(Vec::from_iter(proof.nodes().map(|node| node.parent())), [None, Some(0), Some(0)]);
    let entry = proof.nodes().flat_map(|node| node.entries()).find(|entry| entry.number() == 9).unwrap();
    assert_eq!((entry.value(), entry.variable(), entry.rule()), (false, "{not b, not d}", "BFA"));
    assert_eq!((entry.premises(), entry.program_rule()), (&[8][..], Some(2)));
    assert_eq!(proof.program().nth(1).as_deref(), Some("c :- not b, not d."));

    let proof = tableau(text("e :- e."), &Options::new().assume("e")).unwrap();
    let root = proof.nodes().next().unwrap();
    let last = root.entries().last().unwrap();
    assert_eq!((Vec::from_iter(last.set()), root.conflict()), (vec!["e"], Some([1, last.number()])));
    assert_eq!(proof.summary().assumptions(), ["T e"]);
}

#[test]
fn only_what_is_asked_for_is_kept() {
    let sizes = |keep| {
        let proof = tableau(text(CHOICE), &Options::new().keep(keep)).unwrap();
        (proof.summary().branches(), proof.models().count(), proof.nodes().len())
    };
    assert_eq!([Keep::Tree, Keep::Models, Keep::Summary].map(sizes), [(2, 2, 3), (2, 2, 0), (2, 0, 0)]);
    assert!(message(tableau(text(CHOICE), &Options::new().max_entries(5))).contains("limit of 5 entries"));
}

#[test]
fn models_follow_show_unless_all_atoms_are_wanted() {
    let first = |options| tableau(text("a. b. #show b/0."), &options).unwrap().models().next().unwrap();
    assert_eq!(first(Options::new()), [symbol("b")]);
    assert_eq!(first(Options::new().all_atoms(true)), [symbol("a"), symbol("b")]);
}

#[test]
fn each_calculus_is_recognised_in_its_proof() {
    for &calculus in Calculus::ALL {
        let proof = tableau(text(CHOICE), &Options::new().calculus(calculus)).unwrap();
        let semantics =
            if calculus == Calculus::Completion { Semantics::Supported } else { Semantics::Stable };
        assert_eq!(
            (proof.summary().calculus(), proof.summary().semantics()),
            (Some(calculus), Some(semantics))
        );
    }
    assert!(Cut::ALL.iter().all(|cut| cut.to_string().parse() == Ok(*cut)));
    assert!("FTB, XYZ".parse::<Rules>().unwrap_err().to_string().starts_with("expected one of FTB, BFB"));
}

#[test]
fn incomplete_calculus_leaves_a_branch_open_with_a_warning() {
    let (input, warnings) = with_warnings(text(CHOICE));
    let proof =
        tableau(input, &Options::new().rules("ffa,FTB FTA,FFB".parse().unwrap()).cut(Cut::None)).unwrap();
    let summary = proof.summary();
    assert_eq!((summary.open(), summary.calculus(), summary.semantics()), (1, None, None));
    assert_eq!((summary.rules(), summary.cut()), (&["FTB", "FTA", "FFB", "FFA"][..], Cut::None));
    assert_eq!(warnings()[1..], [format!("this calculus is incomplete: {}", summary.incompleteness()[0])]);
}

#[test]
fn wrong_proof_is_a_verdict_and_other_text_is_an_error() {
    let proof = json(&tableau(text(CHOICE), &Options::new()).unwrap());
    let Verdict::Wrong(rejection) =
        verify(text(&proof.replace("\"rule\":\"BFA\"", "\"rule\":\"FTA\"")), None).unwrap()
    else {
        panic!()
    };
    assert!(rejection.step() == Some(9) && rejection.message().place().is_some());
    let Verdict::Wrong(rejection) = verify(text(&proof), Some(text(CHOICE).text("b."))).unwrap() else {
        panic!()
    };
    assert_eq!(
        (rejection.step(), rejection.message().text()),
        (None, "the proof is about another program, which lacks `b.`")
    );
    assert!(message(verify(text("a."), None)).starts_with("this is no proof"));
    assert_eq!(message(verify(text(&proof).text(&proof), None)), "a proof must be exactly one text or file");
}

#[test]
fn deep_proof_needs_no_deep_stack() {
    let work = || {
        let proof = tableau(text("{ p(1..300) } 1."), &Options::new()).unwrap();
        assert!(proof.summary().complete() == 301 && proof.to_string().contains("[299] "));
        assert!(!proof.fits_latex() && proof.latex().to_string().ends_with("\\end{document}\n"));
        assert!(matches!(verify(text(&json(&proof)), None), Ok(Verdict::Correct(_))));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn cancelled_input_has_no_tableau() {
    let cancel = Cancel::new();
    cancel.cancel();
    assert!(matches!(tableau(text(CHOICE).cancel(&cancel), &Options::new()), Err(Error::Cancelled)));
}
