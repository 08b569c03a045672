//! `#const` and `-c`: which definitions take effect, in what order they are evaluated, and how they are substituted.

use loopsat_program::{Components, Symbol, Symbols};
use loopsat_syntax::ast::{Definition, Term, TermKind};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span, unsupported_call};
use rustc_hash::FxHashMap;

use crate::term::Fault;

/// The value of each defined constant.
#[derive(Debug, Default)]
pub struct Constants {
    /// The key is the term that consists of the name.
    pub values: FxHashMap<Symbol, Result<Symbol, Fault>>,
}

impl Constants {
    /// `function` with the defined constants among its subterms replaced by their values.
    pub fn replace_inside(&self, function: Symbol, symbols: &mut Symbols) -> Result<Symbol, Fault> {
        Substitution { constants: self, parameters: &[] }.replace_inside(function, symbols)
    }
}

/// The names that have a value in a block. As in clingo, a constant hides a parameter of the same name.
#[derive(Clone, Copy)]
pub struct Substitution<'a> {
    pub constants: &'a Constants,
    pub parameters: &'a [(Symbol, Symbol)],
}

impl Substitution<'_> {
    pub fn value(self, name: Symbol) -> Option<Result<Symbol, Fault>> {
        let parameter =
            || self.parameters.iter().find(|parameter| parameter.0 == name).map(|&(_, value)| Ok(value));
        self.constants.values.get(&name).copied().or_else(parameter)
    }

    /// `function` with the names among its subterms replaced by their values.
    pub fn replace_inside(self, function: Symbol, symbols: &mut Symbols) -> Result<Symbol, Fault> {
        if self.constants.values.is_empty() && self.parameters.is_empty() {
            return Ok(function);
        }
        let Some((signature, arguments @ [_, ..])) = symbols.as_function(function) else {
            return Ok(function);
        };
        let mut arguments = arguments.to_vec();
        deeper(|| {
            for argument in &mut arguments {
                *argument =
                    self.value(*argument).unwrap_or_else(|| self.replace_inside(*argument, symbols))?;
            }
            Ok(symbols.function(signature, &arguments))
        })
    }
}

/// The term that is just `name`.
pub fn constant(name: &str, symbols: &mut Symbols) -> Symbol {
    let signature = symbols.signature(name, 0, false);
    symbols.function(signature, &[])
}

/// Fails if the value of a definition calls an external function.
pub fn refuse_calls(definitions: &[(Definition, Span)]) -> Result<(), Diagnostic> {
    let call = definitions.iter().find_map(|(definition, _)| definition.value.first_call());
    call.map_or(Ok(()), |call| Err(unsupported_call(call.span)))
}

/// The definitions that take effect, each after those that its value mentions, for a reader without external functions.
pub fn in_evaluation_order(definitions: &[(Definition, Span)]) -> Result<Vec<&Definition>, Diagnostic> {
    refuse_calls(definitions)?;
    effective_definitions(definitions)
}

/// The definitions that take effect, each after those that its value mentions.
///
/// A cycle through two or more constants is an error. One that mentions only itself is evaluated twice, because clingo
/// substitutes such a definition into itself once: `red=red` means `red`, and `a=f(a)` means `f(f(a))`.
pub fn effective_definitions(definitions: &[(Definition, Span)]) -> Result<Vec<&Definition>, Diagnostic> {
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

    let mentions: Vec<_> = holding.iter().map(|(of, _)| mentioned(&of.value, &numbers)).collect();
    let edges = mentions.iter().zip(0..).flat_map(|(all, from)| all.iter().map(move |&to| (from, to)));
    let mut ordered = Vec::new();
    for members in Components::new(holding.len(), edges).members().iter() {
        let (definition, span) = holding[members[0] as usize];
        let name = &definition.name;
        if let Some(&other) = members.get(1) {
            let error = Diagnostic::error(format!("the constant `{name}` is defined in terms of itself"));
            return Err(error.at(*span).label(holding[other as usize].1, "this is on the same cycle"));
        }
        let mentions = &mentions[members[0] as usize];
        match mentions.iter().position(|&number| number == members[0]) {
            None => ordered.push(definition),
            Some(place) if place + 1 == mentions.len() => ordered.extend([definition; 2]),
            // clingo rewrites the value in place from left to right, and so replaces these in only some of their copies.
            Some(_) => {
                let message = format!("the value of `{name}` has a defined constant after `{name}` itself");
                let help = "that is not supported; give the term a name that does not occur in it";
                return Err(Diagnostic::error(message).at(*span).help(help));
            }
        }
    }
    Ok(ordered)
}

/// The numbers of the defined constants in `value`, from left to right.
fn mentioned(value: &Term, numbers: &FxHashMap<&str, u32>) -> Vec<u32> {
    let (mut found, mut terms) = (Vec::new(), vec![value]);
    while let Some(term) = terms.pop() {
        match &term.kind {
            TermKind::Function(name, arguments) if arguments.is_empty() => found.extend(numbers.get(&**name)),
            _ => terms.extend(term.children().iter().rev()),
        }
    }
    found
}
