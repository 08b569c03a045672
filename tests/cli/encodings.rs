//! Files as people save them. Each kind of file that loopsat reads gives the result of the clean one.

use std::fs;

use crate::common::{Run, command, finish, run};

fn wide<const N: usize>(units: impl Iterator<Item = u32>, is_big: bool) -> Vec<u8> {
    let bytes = |unit: u32| {
        if is_big { unit.to_be_bytes()[4 - N..].to_vec() } else { unit.to_le_bytes()[..N].to_vec() }
    };
    units.flat_map(bytes).collect()
}

fn utf_16(text: &str, is_big: bool) -> Vec<u8> {
    wide::<2>(text.encode_utf16().map(u32::from), is_big)
}

/// `text` is in ASCII but for `é` in comments, and has no blank in a string.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let code_page = |text: &str| text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf_16(&format!("\u{feff}{windows}"), false)),
        ("UTF-16BE", utf_16(&marked, true)),
        ("UTF-16LE without a mark", utf_16(text, false)),
        ("UTF-16BE without a mark", utf_16(text, true)),
        ("a code page", code_page(text)),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final line break", text.trim_end().into()),
        ("blank lines", format!("{text}\n\t\n").into()),
        ("Ctrl-Z", format!("{windows}\x1a").into()),
        ("Ctrl-Z on the last line", format!("{}\x1a", text.trim_end()).into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("no-break spaces in a code page", code_page(&text.replace(' ', "\u{a0}"))),
    ]
}

/// `{}` in `arguments` is the file, and `#include "it".` reads it too.
fn with_file(arguments: &str, input: &str, bytes: &[u8]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("it");
    fs::write(&path, bytes).unwrap();
    let words = arguments.split(' ').map(|word| if word == "{}" { path.as_os_str() } else { word.as_ref() });
    finish(command("").args(words).env("CLINGOPATH", folder.path()), input)
}

#[track_caller]
fn assert_all_give(arguments: &str, input: &str, text: &str, (code, stdout): (i32, &str)) {
    for (name, bytes) in variants(text).into_iter().chain([("the clean file", text.into())]) {
        let run = with_file(arguments, input, &bytes);
        assert_eq!((run.code, &*run.stdout, &*run.stderr), (code, stdout, ""), "{name}");
    }
}

const ANSWER: (i32, &str) = (30, "a p(\"x\")\nSATISFIABLE\n");
const PROGRAM: &str = "% café\na :- not b. %* é\n *%\np(\"x\") :- a, 1 < - - 2.\n#defined b/0.\n";
const CNF: &str = "c café\nc loopsat format 1\nc atom 2 a\nc atom 3 b\np cnf 3 2\n1 0\n2 3 0\n";
const RESULT: &str = "c café\ns SATISFIABLE\nv 1 2\nv -3 0\n";

#[test]
fn programs_and_includes() {
    assert_all_give("-V0 0 {}", "", PROGRAM, ANSWER);
    assert_all_give("-V0 0", "#include \"it\".", PROGRAM, ANSWER);
    for is_big in [false, true] {
        let bytes = wide::<4>("\u{feff}p(\"😀\").".chars().map(u32::from), is_big);
        assert_eq!(run("-V0", bytes).stdout, "p(\"😀\")\nSATISFIABLE\n");
    }
    assert_eq!(run("-V0", "\u{feff}a.\n\u{feff}b.\n").stdout, "a b\nSATISFIABLE\n", "two files, joined");
}

#[test]
fn ground_programs() {
    let aspif = "asp 1 0 0\n10 café\n1 0 1 1 0 0\n4 1 a 1 1\n4 6 p(\"x\") 0\n0\n";
    let smodels = "1 2 0 0\n1 3 1 0 2\n0\n2 a\n3 p(\"x\")\n0\nB+\n0\nB-\n1\n0\n1\n";
    for text in [aspif, smodels] {
        assert_all_give("-V0 0 {}", "", text, ANSWER);
        assert_all_give("-V0 0 {}", "", &format!("\n {text}"), ANSWER);
    }
}

#[test]
fn models() {
    let json = "{\n \"Call\": [ { \"Witnesses\": [ { \"Value\": [ \"a\", \"b\", \"x\" ] } ] } ]\n}\n";
    let output = "Reading from café\nSolving...\nAnswer: 1\na b x\nOPTIMUM FOUND\n";
    for text in ["% café\na. b.\nx.\n", "a b x\nOPTIMUM FOUND\n", output, json] {
        assert_all_give("check loop.lp --model-file {}", "", text, (0, "The set is a stable model.\n"));
    }
}

#[test]
fn formulas_and_solver_results() {
    let answer = (10, "a\nSATISFIABLE\n");
    assert_all_give("decode -V0 {}", RESULT, CNF, answer);
    assert_all_give("decode -V0 - {}", CNF, RESULT, answer);
    assert_all_give("decode -V0 - {}", CNF, "SAT\n1 2 -3 0\n", answer);
    assert_all_give("decode -V0 - {}", CNF, "s OPTIMUM FOUND\nv 1 2 -3 0\n", answer);
}

#[test]
fn colours_and_fences_of_pasted_text_are_dropped() {
    for text in [
        "\x1b[32m% \"\x1b[0m\na :\x1b[01;31m\x1b[K-\x1b[m 1 < 2. p(\"x\").",
        "\n```prolog\r\na. p(\"x\").\n```\n",
    ] {
        assert_all_give("-V0 0 {}", "", text, ANSWER);
    }
    let fenced =
        "```json\n{ \"Call\": [ { \"Witnesses\": [ { \"Value\": [ \"a\", \"b\", \"x\" ] } ] } ] }\n```";
    for text in [fenced, "\x1b[1mAnswer: 1\x1b[0m\na b x\n\x1b[1;32mSATISFIABLE\x1b[0m\n"] {
        assert_all_give("check loop.lp --model-file {}", "", text, (0, "The set is a stable model.\n"));
    }
    assert_eq!(run("-V0", "p(\"\\\"\x1b[0m\").").stdout, "p(\"\\\"\x1b[0m\")\nSATISFIABLE\n");
    assert!(
        run("", b"\x1b[0mp(\"\xe9\").").stderr.starts_with("-:1:4-5: error: the file is not valid UTF-8")
    );
    assert!(with_file("check loop.lp --model-file {}", "", b"// a\n{}").stderr.contains("a comment starts"));
}

#[test]
fn empty_file_is_the_empty_program_and_no_result() {
    for bytes in [&b""[..], b"\xef\xbb\xbf", b"\xff\xfe", b"\x1a", b"\r\n"] {
        assert_eq!(with_file("-V0 0 {}", "", bytes).stdout, "\nSATISFIABLE\n");
        for (arguments, input) in
            [("decode {}", RESULT), ("decode - {}", CNF), ("check loop.lp --model-file {}", "")]
        {
            let stderr = with_file(arguments, input, bytes).stderr;
            assert!(stderr.contains("is empty"), "{arguments}: {stderr}");
        }
    }
}

#[test]
fn code_page_outside_a_comment_is_named() {
    for (arguments, input, bytes) in [
        ("{}", "", &b"% \xe9\np(\"\xe9\")."[..]),
        ("{}", "", b"p(\"a\xa0b\")."),
        ("-V0", "#include \"it\".", b"p(\"\xe9\")."),
        ("{}", "", b"asp 1 0 0\n4 3 \"\xe9\" 0\n0\n"),
        ("{}", "", b"1 2 0 0\n0\n2 \xe9\n0\nB+\n0\nB-\n0\n1\n"),
        ("check loop.lp --model-file {}", "", b"p(\"\xe9\")"),
        ("check loop.lp --model-file {}", "", b"{\"Call\": [{\"Witnesses\": [{\"Value\": [\"\xe9\"]}]}]}"),
        ("decode {}", RESULT, b"c loopsat format 1\nc atom 1 \"\xe9\"\np cnf 3 0\n"),
    ] {
        let run = with_file(arguments, input, bytes);
        assert!(run.code == 65 && run.stderr.contains("UTF-8"), "{arguments}: {}", run.stderr);
    }
    assert!(run("", b"p(\x93a\x94).").stderr.contains("curly quote"));
    assert!(run("", b"\xff\xfep\0(\0\"\0\0\xd8\"\0)\0.\0").stderr.contains("not valid UTF-16"));
}

#[test]
fn file_that_is_no_text_is_named() {
    for (bytes, what) in
        [(&b"\x1f\x8b\x08\0"[..], "gzip"), (b"{\\rtf1 a.}", "Rich Text"), (b"%PDF-1.7\n", "PDF")]
    {
        let run = run("", bytes);
        assert!(run.code == 65 && run.stderr.contains(what), "{}", run.stderr);
    }
}

#[test]
fn lines_and_columns_are_those_of_the_clean_file() {
    for (name, bytes) in variants("a.\n% é\n  b c.\n") {
        let stderr = run("", bytes).stderr;
        assert!(stderr.starts_with("-:3:5-6: ") && !stderr.contains("% "), "{name}: {stderr}");
    }
}
