//! Interning, order and spelling of ground terms.

use loopsat_program::{Symbols, Value};

#[test]
fn terms_are_ordered_as_in_clingo() {
    let ascending = r#"#inf -9223372036854775808 -1073741825 -3 1 1073741824 () a abcdefgh abcdefgha abcdefghb b -a
        "" "a" "s" "ssssssss" "ssssssssa" "ż" (1,) f(1) f(a) g(0)
        (1,2) f(1,1) f(1,f(2)) f(2,0) -f(1) #sup"#;
    let mut symbols = Symbols::default();
    let terms: Vec<_> = ascending.split_whitespace().map(|text| symbols.parse(text)).collect();
    for (i, &a) in terms.iter().enumerate() {
        assert!(!matches!(symbols.value(a), Value::Verbatim(_)), "{} is a term", symbols.display(a));
        for (j, &b) in terms.iter().enumerate() {
            assert_eq!(symbols.compare(a, b), i.cmp(&j), "{} and {}", symbols.display(a), symbols.display(b));
        }
    }
}

#[test]
fn any_text_prints_as_it_was_read() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["f", "(", "(", ")", ")", ",", "-", "1", "0", "\"", "\\", "n", "ż", " ", "#sup", "X"];
    let mut symbols = Symbols::default();
    let mut terms = 0;
    for _ in 0..20_000 {
        let text: String = (0..random.usize(0..7)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let symbol = symbols.parse(&text);
        assert_eq!(symbols.display(symbol).to_string(), text);
        assert_eq!(symbols.parse(&text), symbol);
        terms += usize::from(!matches!(symbols.value(symbol), Value::Verbatim(_)));
    }
    assert!(terms > 500, "only {terms} texts were terms");
}

#[test]
fn a_long_list_is_compared_printed_and_read_without_recursion() {
    let mut symbols = Symbols::default();
    let cons = symbols.signature("cons", 2, false);
    let [short, long] = [0, 1].map(|end| {
        let end = symbols.integer(end);
        (0..100_000).fold(end, |tail, i| {
            let head = symbols.integer(i);
            symbols.function(cons, &[tail, head])
        })
    });
    assert!(symbols.compare(short, long).is_lt());
    let text = symbols.display(long).to_string();
    assert!(text.starts_with("cons(cons(") && text.ends_with(",99998),99999)"));
    assert_eq!(symbols.parse(&text), long);
}

#[test]
fn imported_terms_print_the_same_and_lookups_store_nothing() {
    let (mut from, mut to) = (Symbols::default(), Symbols::default());
    assert_eq!((to.find_string("s"), to.find_integer(1 << 40), to.find_verbatim("1 +")), (None, None, None));
    assert_eq!(to.find_signature("f", 2, true), None);
    let deep = format!("{}x{}", "g(".repeat(100_000), ")".repeat(100_000));
    for text in ["-f(\"s\",(1099511627776,#inf,#sup))", "1 +", &deep] {
        let symbol = from.parse(text);
        let copy = to.import(&from, symbol);
        assert_eq!(to.display(copy).to_string(), text);
    }
    assert_eq!(to.find_string("s"), Some(to.string("s")));
    assert_eq!(to.find_integer(1 << 40), Some(to.integer(1 << 40)));
    assert_eq!(to.find_verbatim("1 +"), Some(to.verbatim("1 +")));
    assert_eq!(to.find_signature("f", 2, true), Some(to.signature("f", 2, true)));
}
