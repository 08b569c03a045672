//! Syntax trees: parsing, building, printing, and adding them to a control.

use std::collections::HashSet;

use loopsat::ast::{self, Kind, Location, Node, Parsed, Parser, Position, Unpool, Value};
use loopsat::control::Symbol;
use loopsat::{Control, Error};

use crate::common::{grounded, models};

fn last(text: &str) -> Node {
    ast::parse(text).unwrap().pop().unwrap()
}

fn node<const N: usize>(kind: Kind, values: [Value; N]) -> Node {
    Node::new(kind, None, values).unwrap()
}

fn function(name: &str, arguments: Vec<Node>) -> Node {
    node(Kind::Function, [name.into(), arguments.into(), false.into()])
}

fn fact(term: Node) -> Node {
    let literal = node(Kind::Literal, [0.into(), node(Kind::SymbolicAtom, [term.into()]).into()]);
    node(Kind::Rule, [literal.into(), Vec::new().into()])
}

fn built(statements: &[Node]) -> Control {
    let mut control = Control::new();
    statements.iter().for_each(|statement| control.add_statement(statement).unwrap());
    control
}

#[test]
fn statements_print_as_in_clingo() {
    for (text, printed) in [
        (":- not not 1<X, {a:b}3.", "#false :- not not 1 < X; 3 >= { a: b }."),
        ("-p(1;-2,(a,))|q:r.", "-p(1;-2,(a,)); q: r."),
        ("#maximize{X@2,a:p(X)}.", ":~ p(X). [-X@2,a]"),
        ("#external e.", "#external e. [false]"),
        ("&a{x+ -y,[1]:p}<=3.", "&a { (x + - y),[1]: p } <= 3."),
    ] {
        assert_eq!(last(text).to_string(), printed);
        assert_eq!(last(printed), last(text));
    }
}

#[test]
fn columns_count_bytes_and_comparisons_ignore_them() {
    let (first, second) = (last("a."), last("\n%*é*% a ."));
    let position = |line, column| Position { file: "<string>".into(), line, column };
    assert_eq!(second.location(), Some(&Location { begin: position(2, 8), end: position(2, 11) }));
    assert!(first < last("b."));
    assert_eq!(HashSet::from([first, second]).len(), 1);
}

#[test]
fn files_are_read_with_their_includes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.lp"), "a. #include \"b.lp\". #include \"none.lp\". c.").unwrap();
    std::fs::write(folder.path().join("b.lp"), "b.").unwrap();
    let found = Parser::files([folder.path().join("a.lp")]).map(|parsed| match parsed {
        Parsed::Statement(node) => node.to_string(),
        Parsed::Message(message) => message.text().into(),
        other => panic!("{other:?}"),
    });
    let (base, error) = ("#program base.", "file could not be opened: `none.lp`");
    assert_eq!(Vec::from_iter(found), [base, "a.", "b.", base, error, "c."]);
}

#[test]
fn syntax_errors_and_ground_input_have_no_tree() {
    assert!(matches!(ast::parse("a b. c. d e."), Err(Error::Invalid(errors)) if errors.len() == 2));
    assert!(matches!(ast::parse("asp 1 0 0\n0\n"), Err(Error::Unsupported(_))));
}

#[test]
fn added_and_unpooled_statements_mean_what_their_text_means() {
    let text = "#const n = m + 1. #const m = 1. 1 { p(1..n; 5) } 2. q(X; -X) :- p(X), #sum { Y : p(Y) } > 2.
        #show q/1. #show p/1. #program other. r.";
    let statements = ast::parse(text).unwrap();
    let unpooled = Vec::from_iter(statements.iter().flat_map(|node| node.unpool(Unpool::All).unwrap()));
    assert_eq!(unpooled.len(), statements.len() + 1);
    for statements in [statements, unpooled] {
        let mut control = built(&statements);
        control.ground_base().unwrap();
        assert_eq!(models(&mut control), models(&mut grounded(text)));
    }
}

#[test]
fn errors_point_at_the_location_of_the_node() {
    let position = |column| Position { file: "mine".into(), line: 9, column };
    let location = Location { begin: position(4), end: position(5) };
    let variable = Node::new(Kind::Variable, Some(location), ["X".into()]).unwrap();
    let error = built(&[fact(function("p", vec![variable]))]).ground_base().unwrap_err().to_string();
    assert!(error.starts_with("mine:9:4-5: error: unsafe variable `X`"), "{error}");
    assert!(error.contains("9 | p(X)."), "{error}");
}

#[test]
fn wrong_values_and_misplaced_nodes_are_errors() {
    assert!(Node::new(Kind::Variable, None, [1.into()]).is_err());
    assert!(Node::new(Kind::Variable, None, []).is_err());
    assert!(last("a.").with("name", "b").is_err());
    let mut control = grounded("b.");
    for wrong in [function("a", Vec::new()), fact(last("a.")), fact(function("", Vec::new()))] {
        let error = control.add_statement(&wrong).unwrap_err().to_string();
        assert!(error.contains("invalid ast"), "{error}");
    }
    assert_eq!(models(&mut control), ["b"]);
}

#[test]
fn deep_trees_need_no_large_stack() {
    fn copy(node: &Node) -> Result<Node, Error> {
        node.map_children(copy)
    }
    let leaf = node(Kind::SymbolicTerm, [Symbol::from(1).into()]);
    let rule = fact((0..50_000).fold(leaf, |term, _| function("f", vec![term])));
    assert!(last(&rule.to_string()) == copy(&rule).unwrap());
    let mut control = built(&rule.unpool(Unpool::All).unwrap());
    control.ground_base().unwrap();
    assert_eq!(control.symbolic_atoms().iter().count(), 1);
}

#[test]
fn sharing_cannot_make_a_tree_enormous() {
    let double = |term: Node, _| term.with("arguments", vec![term.clone(), term.clone()]);
    assert!((0..100).try_fold(function("f", Vec::new()), double).is_err());
}
