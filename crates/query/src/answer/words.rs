//! A literal in the words of the program's `#pred` directives.

use loopsat_program::Signature;
use loopsat_syntax::sasp::unquote;

use super::Writer;
use crate::Program;
use crate::engine::hypotheses::Goal;
use crate::program::Part;
use crate::store::{Cell, Store, Term, Unifiability};

impl Writer {
    /// The text for `goal`. A negated literal without a text of its own uses the text of its atom.
    pub(super) fn words(&mut self, goal: Goal, program: &Program, store: &mut Store) -> Option<String> {
        if program.descriptions.is_empty() {
            return None;
        }
        let Goal { atom, predicate, is_positive, .. } = goal;
        let own = if is_positive { None } else { self.described(atom, predicate, false, program, store) };
        let mut text = own.or_else(|| {
            let text = self.described(atom, predicate, true, program, store).or_else(|| {
                let opposite =
                    store.symbols.is_negated(predicate).then(|| store.symbols.complement(predicate))?;
                let arguments = Vec::from_iter(store.arguments(atom));
                let atom = match arguments.is_empty() {
                    true => Term::Ground(store.symbols.function(opposite, &[])),
                    false => store.compound(opposite, arguments),
                };
                Some(format!("it is false that {}", self.described(atom, opposite, true, program, store)?))
            })?;
            Some(if is_positive { text } else { format!("there is no evidence that {text}") })
        })?;
        self.prohibited.append(&mut text, atom, false, &mut self.names, store);
        Some(text)
    }

    /// The first text of this sign whose pattern has `atom` as an instance.
    fn described(
        &mut self,
        atom: Term,
        predicate: Signature,
        is_positive: bool,
        program: &Program,
        store: &mut Store,
    ) -> Option<String> {
        let mut descriptions =
            program.descriptions.get(&predicate)?.iter().filter(|of| of.is_positive == is_positive);
        descriptions.find_map(|description| {
            let (mark, base) = (store.mark(), store.instantiate(&description.cells, Cell::Universal));
            let pattern = description.pattern.at(base);
            let matches =
                store.unifiability(atom, pattern) == Unifiability::Equal && store.trial_unify(atom, pattern);
            let part = |part: &Part| match part {
                Part::Text(text) => text.to_string(),
                Part::Value(variable, kind) => {
                    let value = self.term(variable.at(base), store).unwrap_or("...".into());
                    let is_name = store.arguments(variable.at(base)).len() == 0;
                    let value = if is_name { unquote(&value) } else { value };
                    if kind.is_empty() { value } else { format!("the {kind} {value}") }
                }
            };
            let text = matches.then(|| description.parts.iter().map(part).collect());
            store.undo(mark);
            text
        })
    }
}
