//! The definitions on programs whose models can be worked out on paper.

use loopsat_program::{Atom, HeadKind, Literal, Origin, Program};
use loopsat_semantics::{Interpretation, is_classical_model, is_stable_model, is_supported_model, models};

/// A small letter is an atom, and its capital is `not` that atom.
fn literal(letter: char) -> Literal {
    let atom = Atom::new((letter.to_ascii_lowercase() as u8 - b'a').into());
    if letter.is_ascii_lowercase() { atom.positive() } else { atom.negative() }
}

/// A rule is `head<body`. A `?` makes the head a choice, and a digit is the number of body literals that must hold.
fn program(atoms: usize, rules: &str) -> Program {
    let mut program = Program::default();
    (0..atoms).for_each(|_| _ = program.add_atom(None));
    let literals = |text: &str| Vec::from_iter(text.chars().filter(char::is_ascii_alphabetic).map(literal));
    for (head, body) in rules.split(' ').map(|rule| rule.split_once('<').unwrap()) {
        let kind = if head.contains('?') { HeadKind::Choice } else { HeadKind::Disjunction };
        let head: Vec<_> = literals(head).into_iter().map(Literal::atom).collect();
        match body.chars().find_map(|digit| digit.to_digit(10)) {
            None => program.add_rule(kind, &head, &literals(body), Origin::default()),
            Some(bound) => {
                let terms: Vec<_> = literals(body).into_iter().map(|literal| (literal, 1)).collect();
                program.add_weight_rule(kind, &head, bound.into(), &terms, Origin::default()).unwrap();
            }
        }
    }
    program
}

fn spelt(program: &Program, test: fn(&Program, &Interpretation) -> bool) -> Vec<String> {
    let spell = |set: Interpretation| set.iter().map(|atom| (b'a' + atom.index() as u8) as char).collect();
    models(program, test).into_iter().map(spell).collect()
}

#[test]
fn self_loop_is_supported_but_unstable() {
    let program = program(6, "a< b<A c<aD d<CE e<bF e<e");
    assert_eq!(spelt(&program, is_supported_model), ["ac", "ace", "ad"]);
    assert_eq!(spelt(&program, is_stable_model), ["ac", "ad"]);
}

#[test]
fn odd_loop_has_only_a_classical_model() {
    let program = program(1, "a<A");
    assert_eq!(spelt(&program, is_classical_model), ["a"]);
    assert!(spelt(&program, is_supported_model).is_empty() && spelt(&program, is_stable_model).is_empty());
}

#[test]
fn choices_need_no_minimality_and_constraints_remove_models() {
    assert_eq!(spelt(&program(2, "?ab< <aB"), is_stable_model), ["", "ab", "b"]);
}

#[test]
fn count_cannot_support_its_own_head() {
    let program = program(3, "?bc< a<2abc");
    assert_eq!(spelt(&program, is_supported_model), ["", "ab", "abc", "ac", "b", "c"]);
    assert_eq!(spelt(&program, is_stable_model), ["", "abc", "b", "c"]);
}

#[test]
fn disjunction_is_minimal_not_exclusive() {
    assert_eq!(spelt(&program(2, "ab<"), is_stable_model), ["a", "b"]);
    assert_eq!(spelt(&program(2, "ab< a<b b<a"), is_stable_model), ["ab"]);
}
