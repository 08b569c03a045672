//! `#const` and `-c`: which definition holds, and in what order to evaluate them.

use loopsat_program::{Components, Symbol, Symbols};
use loopsat_syntax::ast::{Definition, Term, TermKind};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::term::Fault;

/// The value of each defined constant.
#[derive(Debug, Default)]
pub struct Constants {
    /// By the term that is its name.
    pub values: FxHashMap<Symbol, Result<Symbol, Fault>>,
}

impl Constants {
    /// `function` with the defined constants among its arguments replaced. It is no deeper than its source text.
    pub fn replace_inside(&self, function: Symbol, symbols: &mut Symbols) -> Result<Symbol, Fault> {
        let Some((signature, arguments)) = symbols.as_function(function).filter(|_| !self.values.is_empty())
        else {
            return Ok(function);
        };
        let mut arguments = arguments.to_vec();
        for argument in &mut arguments {
            *argument = self
                .values
                .get(argument)
                .copied()
                .unwrap_or_else(|| self.replace_inside(*argument, symbols))?;
        }
        Ok(symbols.function(signature, &arguments))
    }
}

/// The definitions that hold, each after those that its value mentions.
pub fn in_evaluation_order(definitions: &[(Definition, Span)]) -> Result<Vec<&Definition>, Diagnostic> {
    let mut seen: FxHashMap<(&str, bool), Span> = FxHashMap::default();
    for (definition, span) in definitions {
        if let Some(first) = seen.insert((&definition.name, definition.overrides), *span) {
            let message = format!("the constant `{}` is defined twice", definition.name);
            return Err(Diagnostic::error(message).at(*span).label(first, "first defined here"));
        }
    }
    let holds =
        |definition: &Definition| definition.overrides || !seen.contains_key(&(&*definition.name, true));
    let holding: Vec<_> = definitions.iter().filter(|(definition, _)| holds(definition)).collect();
    let numbers: FxHashMap<&str, u32> = holding.iter().zip(0..).map(|((of, _), i)| (&*of.name, i)).collect();

    let mut edges = Vec::new();
    let mut terms: Vec<(u32, &Term)> = holding.iter().zip(0..).map(|((of, _), i)| (i, &of.value)).collect();
    while let Some((from, term)) = terms.pop() {
        match &term.kind {
            TermKind::Function(name, arguments) if arguments.is_empty() => {
                edges.extend(numbers.get(&**name).map(|&to| (from, to)));
            }
            _ => terms.extend(term.children().iter().map(|child| (from, child))),
        }
    }
    let components = Components::new(holding.len(), edges.iter().copied());
    let ordered = components.members().iter().enumerate().map(|(component, members)| {
        let (definition, span) = holding[members[0] as usize];
        if components.is_cyclic(component) {
            let message = format!("the constant `{}` is defined in terms of itself", definition.name);
            return Err(Diagnostic::error(message).at(*span));
        }
        Ok(definition)
    });
    ordered.collect()
}
