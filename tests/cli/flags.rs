//! clingo's flags: none loses an input, and each works, is ignored with a warning, or is an error.

#[path = "../../crates/cli/src/arguments/clingo_flags.rs"]
mod clingo_flags;

use std::collections::BTreeSet;
use std::fs;

use clingo_flags::{Arity, FLAGS, Flag, Treatment};
use tempfile::TempDir;

use crate::common::{Run, command, finish, models, run};

/// A folder with `a.lp` and `b.lp`. Grounding either gives a message that names it, whatever else is printed.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("a.lp", "a :- not c.");
        folder.write("b.lp", "b :- not d.");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, arguments: &str) -> Run {
        finish(command(arguments).current_dir(self.0.path()), "")
    }
}

fn has_read_both(run: &Run) -> bool {
    run.stderr.contains("a.lp:1:") && run.stderr.contains("b.lp:1:") && [0, 10, 30].contains(&run.code)
}

/// These two end the run before any input is read.
fn flags_with_input() -> impl Iterator<Item = &'static Flag> {
    FLAGS.iter().filter(|flag| !["help", "version"].contains(&flag.name))
}

fn sample_value(flag: &Flag) -> &'static str {
    match flag.name {
        "configuration" => "jumpy",
        "const" => "n=1",
        "enum-mode" => "brave",
        "eq" | "seed" => "-1",
        "file" => "a.lp",
        "mode" => "clingo",
        "opt-mode" => "optN",
        "out-atomf" => "-%s",
        "output" => "text",
        "pre" => "aspif",
        "show-preds" => "a/0",
        "tester" => "--eq=0",
        "warn" => "all",
        _ => "1",
    }
}

/// The ways in which clingo lets it be written.
fn spellings(flag: &Flag) -> Vec<String> {
    let (long, value) = (format!("--{}", flag.name), sample_value(flag));
    let mut spellings = Vec::new();
    for (name, joint) in [(long, "=")].into_iter().chain(flag.short.map(|short| (format!("-{short}"), ""))) {
        let attached = format!("{name}{joint}{value}");
        match flag.arity {
            Arity::Switch => spellings.push(name),
            Arity::Optional => spellings.extend([name, attached]),
            Arity::Required => spellings.extend([format!("{name} {value}"), attached]),
        }
    }
    spellings
}

#[test]
fn each_flag_has_its_arity_and_its_treatment() {
    let folder = Folder::new();
    for flag in flags_with_input() {
        for spelling in spellings(flag) {
            let run = folder.run(&format!("a.lp {spelling} b.lp"));
            let is_right = match flag.treatment {
                Treatment::Implemented => has_read_both(&run) && !run.stderr.contains("ignoring"),
                Treatment::Ignored => {
                    has_read_both(&run) && run.stderr.contains(&format!("tunes clingo: --{}\n", flag.name))
                }
                Treatment::Refused(_) => {
                    run.code == 2 && run.stderr.contains(&format!("`--{}` is not supported", flag.name))
                }
            };
            assert!(is_right, "{spelling}: exit {}\n{}", run.code, run.stderr);
        }
        if flag.arity == Arity::Switch {
            let run = folder.run(&format!("a.lp --{}=no b.lp", flag.name));
            let is_right =
                if flag.treatment == Treatment::Ignored { has_read_both(&run) } else { run.code == 2 };
            assert!(is_right, "{}", flag.name);
        }
        let defaults = if let Treatment::Refused(defaults) = flag.treatment { defaults } else { &[] };
        let harmless = defaults.iter().map(|value| format!("--{} {value}", flag.name));
        for spelling in harmless.chain(flag.is_negatable.then(|| format!("--no-{}", flag.name))) {
            assert!(has_read_both(&folder.run(&format!("solve a.lp {spelling} b.lp"))), "{spelling}");
        }
    }
}

#[test]
fn no_flag_and_no_prefix_of_one_takes_the_next_file_for_its_value() {
    let folder = Folder::new();
    let prefixes = |flag: &'static Flag| (1..=flag.name.len()).map(|end| format!("--{}", &flag.name[..end]));
    let mut words = BTreeSet::from_iter(flags_with_input().flat_map(prefixes));
    words.extend(flags_with_input().filter_map(|flag| Some(format!("-{}", flag.short?))));
    for word in words {
        let run = folder.run(&format!("a.lp {word} b.lp"));
        assert!([2, 65].contains(&run.code) || has_read_both(&run), "{word}: {}", run.stderr);
    }
    for rest in ["-", "-q", "--opt-mode=ignore"] {
        let run = folder.run(&format!("a.lp --heuristic {rest}"));
        assert!(run.code == 2 && run.stderr.contains("needs a value"), "{rest}: {}", run.stderr);
    }
}

#[test]
fn file_of_configurations_is_ignored_only_if_it_only_tunes() {
    let folder = Folder::new();
    for (text, code) in [
        ("# two\n[x]: --restarts=L,60 \\\n --sat-p=2 --seed=3\n[y](jumpy): --no-init-moms -d basic\n", 30),
        ("[x]: --restarts=L,60 --models=0", 2),
        ("[x]: --supp-models", 2),
    ] {
        folder.write("portfolio", text);
        assert_eq!(folder.run("a.lp --configuration portfolio").code, code, "{text}");
    }
    assert_eq!(
        ["Trendy", "missing"].map(|of| folder.run(&format!("a.lp --configuration={of}")).code),
        [30, 2]
    );
}

#[test]
fn values_may_be_spelt_as_in_clingo() {
    for (flags, count) in [
        ("-n -1", 1),
        ("-n-2", 1),
        ("--models=imax", 4),
        ("--number 2", 2),
        ("--seed=-1 --time-limit=-1 0", 4),
        ("--seed=umax --time-limit umax --stats=no --project=off 0", 4),
        ("--solve-limit=umax,umax --mode=CLINGO --opt-mode=enum,[imax,2] 0", 4),
        ("--quiet=-1 0", 4),
        ("--quiet=3 0", 0),
        ("-e query --quiet=1,2", 1),
    ] {
        let (code, found) = models(flags, "{a;b}.");
        assert_eq!((code % 20, found.len()), (10, count), "{flags}");
    }
    // The default of an optimisation is all models on the way.
    assert_eq!(run("-n -1", "1 {a;b}. #minimize { 1,a : a; 2,b : b }.").code, 30);
    assert!(run("--verbose=umax", "a.").stdout.contains("Answer: 1"));
}

#[test]
fn help_has_levels_and_the_higher_ones_list_the_flags_of_clingo() {
    assert_eq!(run("--help=1", "").stdout, run("--help", "").stdout);
    for arguments in ["--help=2", "--help=3", "-h3", "solve --help=3"] {
        let Run { code, stdout, .. } = run(arguments, "");
        let mut listed = FLAGS.iter().filter(|flag| flag.is_listed);
        assert!(code == 0 && listed.all(|flag| stdout.contains(&format!("--{}", flag.name))), "{arguments}");
    }
    assert_eq!([run("ground --help=2", "").code, run("--help=4", "").code], [0, 2]);
}

const HIDDEN: &str = "a. _b. -_c. {d(1); _e}. :- not d(1). :- not _e. #show _t. #show \"_s\".";

#[test]
fn out_hide_aux_hides_what_starts_with_an_underscore() {
    let shown = "a -_c \"_s\" d(1)";
    for input in [HIDDEN, &run("ground", HIDDEN).stdout] {
        assert_eq!(models("--out-hide-aux", input).1, [shown]);
        assert_eq!(models("--out-hide-aux -e brave", input).1, ["Consequences: [4;4]", shown]);
    }
    assert_eq!(models("--out-hide-aux 0", "{_a}. b. #show _a/0. #show b/0.").1, ["b", "b"]);
}

#[test]
fn show_preds_acts_as_show_directives() {
    assert_eq!(models("--show-preds=d/1,-_c/0", HIDDEN).1, ["_t -_c \"_s\" d(1)"]);
    assert_eq!(models("--show-preds a/0", "a. b. c. #show b/0. #program other.").1, ["a b"]);
    assert_eq!(models("--show-preds=d/1", &run("ground", HIDDEN).stdout).1, ["\"_s\" d(1)"]);
    assert_eq!(models("", &run("--show-preds=a/0 --text", "a. b.").stdout).1, ["a"]);
    for value in ["", "a", "A/0", "a/x", "a/0.b"] {
        assert_eq!(run(&format!("--show-preds={value}"), "a.").code, 2, "{value}");
    }
}

#[test]
fn single_shot_allows_one_step() {
    let steps = "#include <incmode>. #program check(t). :- query(t), t < 2.";
    let refused = run("-V0 --single-shot", steps);
    assert_eq!((refused.code, &*refused.stdout), (65, "UNKNOWN\n"));
    assert!(refused.stderr.contains("second step"), "{}", refused.stderr);
    assert_eq!([run("--single-shot -c imax=1", steps).code, run("--single-shot", "a.").code], [20, 30]);
}

#[test]
fn pre_prints_the_ground_program() {
    assert_eq!(run("--pre loop.lp", "").stdout, run("ground loop.lp", "").stdout);
    assert_eq!(run("--pre=smodels loop.lp", "").code, 2);
}

#[test]
fn separator_stands_between_costs_too() {
    let printed = |flags: &str| run(&format!("-V0 {flags}"), "a. b. :~ a. [2@1] :~ b. [1]").stdout;
    assert_eq!(printed("--out-ifs=, --out-atomf=%%%0"), "%a,%b\nOptimization: 2,1\nOPTIMUM FOUND\n");
    assert_eq!(printed(r"--out-ifs=\n --outf=1"), "ANSWER\na.\nb.\nCOST 2\nCOST 1\nOPTIMUM\n");
    assert!(printed(r"--out-ifs=\\").starts_with("a\\b\n"));
}

#[test]
fn summaries_of_single_calls_get_a_warning() {
    let warns = |level| run(&format!("--quiet=0,0,{level}"), "a.").stderr.contains("third level");
    assert_eq!([0, 1, 2].map(warns), [true, true, false]);
}

#[test]
fn file_with_the_name_of_a_format_is_written_with_a_warning() {
    let folder = Folder::new();
    for (name, format) in
        [("", "text"), ("solve", "smodels"), ("ground", "reify"), ("--text", "intermediate")]
    {
        let run = folder.run(&format!("{name} a.lp -o {format}"));
        assert!(run.stderr.contains(&format!("--output={format}")), "{}", run.stderr);
        assert!(run.stdout.is_empty() && folder.0.path().join(format).is_file());
    }
    assert!(!folder.run("a.lp -o ./text").stderr.contains("--output"));
}

#[test]
fn empty_input_gets_a_warning() {
    for (arguments, input) in [("", ""), ("loop.lp -", " \n"), ("ground", ""), ("wfs", "")] {
        let run = run(arguments, input);
        assert!(run.code < 33 && run.stderr.contains("standard input is empty"), "{arguments}");
    }
    let folder = Folder::new();
    folder.write("b.lp", "");
    assert!(folder.run("a.lp b.lp").stderr.contains("`b.lp` is empty"));
    assert_eq!([run("-W none", "").stderr, run("", "% nothing yet").stderr], ["", ""]);
}
