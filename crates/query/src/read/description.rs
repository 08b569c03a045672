//! Lowers the text templates of `#pred`.

use loopsat_syntax::ast::{Sign, TermKind};
use loopsat_syntax::{Diagnostic, Topic, sasp};

use super::clause::Lowering;
use crate::program::{Description, Part};

/// The first placeholder of `text`: what stands before it, inside it and after it.
fn placeholder(text: &str) -> Option<[&str; 3]> {
    let starts =
        [("@(", ")"), ("{{", "}}")].into_iter().filter_map(|(open, close)| Some((text.find(open)?, close)));
    let (start, close) = starts.min()?;
    let (inside, after) = text[start + 2..].split_once(close)?;
    Some([&text[..start], inside, after])
}

impl Lowering<'_> {
    /// Adds the description to the program.
    pub fn description(mut self, description: &sasp::Description) -> Result<(), Diagnostic> {
        let sasp::Description { sign, atom, text, span } = description;
        let is_pooled = atom.any(&|kind| matches!(kind, TermKind::Pool(_)));
        let pattern = if is_pooled { None } else { Some(self.atom(atom)?) };
        let Some((pattern, predicate)) = pattern.filter(|_| self.clause.body.is_empty()) else {
            let message = "the atom of `#pred` can have no arithmetic, interval or pool";
            return Err(Diagnostic::error(message).at(atom.span));
        };
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        let (mut rest, mut parts) = (&*text, Vec::new());
        while let Some([before, inside, after]) = placeholder(rest) {
            let (name, kind) = inside.split_once(':').unwrap_or((inside, ""));
            match self.names.get(name.trim()) {
                Some(&variable) => {
                    parts.extend([Part::Text(before.into()), Part::Value(variable, kind.trim().into())])
                }
                None => {
                    let message =
                        format_args!("the text has `{}`, which is no variable of the atom", name.trim());
                    self.warnings.add(Topic::Other, *span, message);
                    parts.push(Part::Text(rest[..rest.len() - after.len()].into()));
                }
            }
            rest = after;
        }
        parts.push(Part::Text(rest.into()));
        let description =
            Description { cells: self.clause.cells, pattern, is_positive: *sign == Sign::Positive, parts };
        self.program.descriptions.entry(predicate).or_default().push(description);
        Ok(())
    }
}
