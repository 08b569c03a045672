//! The parser, seen through the printer, which puts every operation in parentheses.

use loopsat_syntax::{Sources, parse, parse_definition};

/// The printed statements, or `line:column message`.
fn parsed(text: impl AsRef<[u8]>) -> Result<String, String> {
    let mut sources = Sources::default();
    let statements = sources.add("test", text.as_ref().to_vec()).and_then(|source| {
        parse(&source).map(|statement| statement.map(|s| s.to_string())).collect::<Result<Vec<_>, _>>()
    });
    statements.map(|statements| statements.join(" ")).map_err(|error| {
        let at = sources.locate(error.labels[0].0);
        format!("{}:{} {}", at.line, at.column, error.message)
    })
}

#[track_caller]
fn assert_reads_as(text: &str, printed: &str) {
    assert_eq!(parsed(text).as_deref(), Ok(printed));
    assert_eq!(parsed(printed).as_deref(), Ok(printed), "the printed text reads differently");
}

#[test]
fn operators_bind_as_in_clingo() {
    assert_reads_as("p(1+2*3-4).", "p(((1+(2*3))-4)).");
    assert_reads_as("p(2**3**2, -2**2, -X**2, ~1**2).", "p((2**(3**2)),(-2**2),(-X**2),(~1**2)).");
    assert_reads_as("p(1^2?3&4+5..6).", "p(((1^(2?(3&(4+5))))..6)).");
    assert_reads_as("p(8/4\\3, 1-1, 1- -1, |X-|Y||).", "p(((8/4)\\3),(1-1),(1--1),|(X-|Y|)|).");
}

#[test]
fn tuples_pools_and_parentheses_are_told_apart() {
    assert_reads_as("p((1), (1,), (), (,), (1,2,), f()).", "p(1,(1,),(),(),(1,2),f).");
    assert_reads_as("p(1,2;3) :- q((a;b,c)).", "(p(1,2);p(3)) :- q((a;(b,c))).");
}

#[test]
fn theory_operators_are_the_longest_runs_of_their_characters() {
    assert_reads_as("&a{x;-y; -z}.", "&a { (x ;- y); (- z) }.");
    assert_reads_as("&a{1..X:p(X);-y}>=-1:-b.", "&a { (1 .. X) : p(X); (- y) } >=- 1 :- b.");
    assert_reads_as("&a(1;2). b :- not &c, &d{:}; e.", "&a(1;2) { }. b :- not &c { }; &d { :  }; e.");
    assert_reads_as("&a{(x), (x,), (), [], {f()}, not not x}.", "&a { x,(x,),(),[],{f()},(not not x) }.");
    for wrong in
        ["&a{_}.", "&a{(x,y,)}.", "&a{x+}.", "&a{x} <.", "&a{x:-b}.", "a | &b.", ":- a : &b.", "&a = 1."]
    {
        assert!(parsed(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn a_script_keeps_its_line_breaks() {
    assert_reads_as("#script(python) \n  x = '%*'\n\t#end . a.", "#script (python) \n  x = '%*'\n #end. a.");
}

#[test]
fn integers_use_all_64_bits() {
    assert_reads_as("p(0x1F,0o17,0b101).", "p(31,15,5).");
    let extremes = "p(9223372036854775807,-9223372036854775808).";
    assert_reads_as(extremes, extremes);
    assert_eq!(parsed("p(9223372036854775808).").unwrap_err(), "1:3 this integer does not fit in 64 bits");
}

#[test]
fn names_and_strings() {
    assert_reads_as("nota :- not not_a, _b'(_X,_,X').", "nota :- not not_a; _b'(_X,_,X').");
    assert_reads_as(r#"p("a\"\\\n%ż")."#, r#"p("a\"\\\n%ż")."#);
}

#[test]
fn comments_nest_and_end_with_their_line() {
    assert_reads_as("#!/bin/x\na. % b.\r\n%* c. %* d. *% % *%\n *% e. %", "a. e.");
    assert_reads_as("", "");
}

#[test]
fn guards_keep_their_direction() {
    assert_reads_as("1 {a; not b : c, d} 2.", "1 <= { a; not b : c, d } <= 2.");
    assert_reads_as(":- not 3 < #sum+{X,a : p(X); :q}.", ":- not #sum+ { X,a : p(X);  : q } > 3.");
    assert_reads_as("#max{1:a:b} != 2 :- N = #count{}.", "#max { 1 : a : b } != 2 :- #count { } = N.");
}

#[test]
fn a_semicolon_ends_a_condition() {
    assert_reads_as("a : b, c ; d, e :- f : g, h; 1 < X <= 3.", "a : b, c | d | e :- f : g, h; 1 < X <= 3.");
    assert_reads_as("a:-b. :- . -a :- not not #false.", "a :- b. :- . -a :- not not #false.");
}

#[test]
fn every_directive_is_read() {
    for text in [
        "#const n = f(1). [override]",
        "#show.",
        "#show -p/2.",
        "#show (p/1) : q.",
        "#defined p/0.",
        "#external e(X) : p(X). [free]",
        "#project p/1.",
        "#project p(X) : q(X).",
        "#edge (a,b;X,Y) : e(X,Y).",
        "#heuristic a : b. [1@2,sign]",
        "#program step(t,u).",
        "#include \"a.lp\".",
        "#include <incmode>.",
        ":~ a; #count { } > 1. [1@2,x]",
    ] {
        assert_reads_as(text, text);
    }
    assert_reads_as("#maximize{X@1,a : p(X); 2}.", "#minimize { -X@1,a : p(X); -(2) }.");
}

#[test]
fn directive_ends_where_clingos_lexer_ends_it() {
    assert_reads_as("#showlamp/1. #show_p /0 . #show-q/2.", "#show lamp/1. #show _p/0. #show -q/2.");
    assert_reads_as("#const'a==1. #external'b. #show'c.", "#const 'a = 1. #external 'b. #show 'c.");
    for text in ["#showlamp.", "#showp/1 : q.", "#definedp/1.", "#constn=1."] {
        assert!(parsed(text).unwrap_err().contains("expected a rule or a directive"), "{text}");
    }
}

#[test]
fn external_functions_are_terms_and_differ_from_priorities() {
    for (text, printed) in [
        ("p(@f, @g(), @ h(1,X), -@f(1;2)).", "p(@f,@g,@h(1,X),-(@f(1);@f(2)))."),
        (":~ a. [w@p(1)]", ":~ a. [w@p(1)]"),
        (":~ a. [@w @ @p, @t]", ":~ a. [@w@@p,@t]"),
        ("#const n=@f(1).", "#const n = @f(1)."),
    ] {
        assert_reads_as(text, printed);
    }
}

#[test]
fn errors_have_a_place_and_a_cause() {
    for (text, error) in [
        ("a :- b\nc.", "1:7 syntax error, expected `,` or `.`, found `c`"),
        ("a.\nb :- c, .", "2:9 syntax error, expected a literal, found `.`"),
        ("p(1", "1:4 syntax error, expected `,`, `;` or `)`, found the end of the input"),
        ("p(1,).", "1:5 syntax error, expected a term, found `)`"),
        ("p(\"ż\") ← q.", "1:8 syntax error, expected `.` or `:-`, found the character U+2190"),
        ("a :- X.", "1:6 syntax error, expected an atom or a comparison, found only a term"),
        ("a. %* b", "1:4 this comment is never closed"),
        ("p(\"a).\n", "1:3 this string is not closed on its line"),
        ("p(\"\\t\").", "1:4 unknown escape"),
        ("p(007).", "1:3 an integer cannot start with a zero"),
        ("#hide.", "1:1 syntax error, expected a rule or a directive, found `#hide`"),
        ("#const n=1..3.", "1:10 the constant `n` must have exactly one value"),
        (":- {a : {b}}.", "1:9 an aggregate cannot stand here"),
        ("a :- @f(1).", "1:6 syntax error, expected an atom or a comparison, found only a term"),
        ("not &sum{x} > 1.", "1:1 a theory atom in a head cannot be negated"),
        ("#script (python)", "1:1 this script is never closed"),
    ] {
        assert_eq!(parsed(text).unwrap_err(), error);
    }
    assert_eq!(parsed(b"\xef\xbb\xbfa.\n b\xff.").unwrap_err(), "2:3 the file is not valid UTF-8");
}

#[test]
fn every_prefix_of_a_program_is_read_or_refused() {
    let text =
        "%* ż *% 1 {p(X;-|Y|) : not q(\"ż\\n\",_)} 2 :- X = 1..0x3, #sum{1,a : b} > 2; a : b. :~ a. [1@2]";
    let accepted = text.char_indices().filter(|&(at, _)| parsed(&text[..at]).is_ok()).count();
    assert_eq!(accepted, 7, "nothing, `%`, `X = 1.`, and the comment and the rule with and without a blank");
}

#[test]
fn a_definition_is_the_whole_text() {
    let definition = |text: &str| {
        let mut sources = Sources::default();
        let source = sources.add("-c", text.into()).unwrap();
        parse_definition(&source)
            .map(|found| format!("{}={}", found.name, found.value))
            .map_err(|e| e.message)
    };
    assert_eq!(definition("n = f(1+2) ").unwrap(), "n=f((1+2))");
    assert_eq!(
        definition("n=1. a").unwrap_err(),
        "syntax error, expected the end of the definition, found `.`"
    );
}
