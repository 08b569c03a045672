//! Theory definitions and theory atoms, through the grounder. The ground text has the same theory atoms.

#![no_main]

use loopsat::{Control, Input};
use loopsat_syntax::ast::{Head, StatementKind, TermKind};
use loopsat_syntax::{Sources, parse};

const START: &str = "#theory f { t { + : 1, binary, left; ^ : 1, binary, right; - : 2, unary; not : 0, unary }; \
                     &a/0 : t, {=}, t, any; &a/1 : t, any; &d/0 : t, directive }. { p(1) }.\n";

/// Whether grounding is sure to be quick: the text derives no ordinary atom, and no term has several values.
fn is_small(text: &str) -> bool {
    let Ok(source) = Sources::default().add("fuzz", text.into()) else { return false };
    let has_many_values = |kind: &TermKind| matches!(kind, TermKind::Interval(_) | TermKind::Pool(_));
    !text.contains(['<', '>'])
        && parse(&source).all(|statement| {
            let Ok(statement) = statement else { return false };
            let mut is_small =
                matches!(statement.kind, StatementKind::Theory(_) | StatementKind::Rule(Head::Theory(_), _));
            statement.kind.for_each_term(&mut |term| is_small &= !term.any(&has_many_values));
            is_small
        })
}

fn grounded(text: &str) -> Result<Control, loopsat::Error> {
    let mut control = Control::from_input(Input::new().text(text))?;
    control.ground_base().map(|()| control)
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if !is_small(text) {
        return;
    }
    let Ok(mut control) = grounded(&format!("{START}{text}")).map_err(|error| error.to_string()) else {
        return;
    };
    let mut written = Vec::new();
    if control.snapshot().unwrap().write_text(&mut written).is_ok() {
        // Grounding again can drop the atoms of rules that turn out to be useless, but it adds none.
        let again = grounded(str::from_utf8(&written).unwrap()).unwrap();
        assert!(again.theory_atoms().len() <= control.theory_atoms().len());
    }
});
