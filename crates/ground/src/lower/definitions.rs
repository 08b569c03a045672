//! The values of the constants that `#const` and `-c` define.

use std::sync::Arc;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::{self, Definition, TermKind};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::scope::Scope;
use super::term::TermLowering;
use crate::constants::{Constants, Substitution, constant, effective_definitions};
use crate::error::GroundError;
use crate::functions::Caller;
use crate::rule::{Call, Goal};
use crate::term::{Fault, Values};

/// A consistent set of definitions.
#[derive(Default)]
pub struct Definitions {
    all: Vec<(Definition, Span)>,
    /// The values that they have without parameters and external functions.
    plain: Arc<Constants>,
    /// The names without arguments that occur in the values. A parameter of a part may have one of them.
    mentioned: FxHashSet<Symbol>,
    has_calls: bool,
    /// The number of definitions that were there when all were last evaluated. The later ones affect no earlier one.
    evaluated_together: usize,
}

impl Definitions {
    /// These definitions together with `more`. It is an error if a constant is then defined twice, or by itself.
    pub fn extended(&self, more: Vec<(Definition, Span)>, symbols: &mut Symbols) -> Result<Self, Diagnostic> {
        let mut extended = Self { all: self.all.iter().cloned().chain(more).collect(), ..Self::default() };
        extended.evaluated_together = extended.all.len();
        let effective = effective_definitions(&extended.all)?;
        let plain = evaluate(&effective, &[], Caller::default(), symbols);
        extended.plain =
            Arc::new(plain.unwrap_or_else(|_| unreachable!("only an external function can fail")));
        for Definition { value, .. } in effective {
            extended.has_calls |= value.first_call().is_some();
            extended.mentioned.extend(mentioned_names(value).map(|name| constant(name, symbols)));
        }
        Ok(extended)
    }

    /// Adds a definition in place, and returns true, if no definition so far is affected by it. That takes constant time.
    pub fn try_append(&mut self, (definition, span): &(Definition, Span), symbols: &mut Symbols) -> bool {
        let name = constant(&definition.name, symbols);
        let mentioned = Vec::from_iter(mentioned_names(&definition.value).map(|of| constant(of, symbols)));
        let Some(plain) = Arc::get_mut(&mut self.plain) else { return false };
        if plain.values.contains_key(&name) || self.mentioned.contains(&name) || mentioned.contains(&name) {
            return false;
        }
        let substitution = Substitution { constants: plain, parameters: &[] };
        let Ok(value) = value_of(&definition.value, substitution, Caller::default(), symbols) else {
            return false;
        };
        plain.values.insert(name, value);
        self.mentioned.extend(mentioned);
        self.has_calls |= definition.value.first_call().is_some();
        self.all.push((definition.clone(), *span));
        true
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The constants whose values may have changed since there were `count` definitions.
    pub fn changed_since(
        &self,
        count: usize,
        symbols: &Symbols,
    ) -> impl Iterator<Item = (&str, Option<Symbol>)> {
        let value =
            |name| self.plain.values.get(&symbols.find(symbols.find_signature(name, 0, false)?, &[])?)?.ok();
        let first = if count < self.evaluated_together { 0 } else { count };
        self.all[first..].iter().map(move |(definition, _)| (&*definition.name, value(&definition.name)))
    }

    pub fn value(&self, name: &str, symbols: &mut Symbols) -> Option<Symbol> {
        self.plain.values.get(&constant(name, symbols))?.ok()
    }

    /// The values of the constants in a block with these parameters. As in clingo, a value may mention a parameter.
    pub fn constants(
        &self,
        parameters: &[(Symbol, Symbol)],
        caller: Caller,
        symbols: &mut Symbols,
    ) -> Result<Arc<Constants>, GroundError> {
        if !self.has_calls && !parameters.iter().any(|(name, _)| self.mentioned.contains(name)) {
            return Ok(self.plain.clone());
        }
        evaluate(&effective_definitions(&self.all)?, parameters, caller, symbols).map(Arc::new)
    }
}

/// The names without arguments in `value`.
fn mentioned_names(value: &ast::Term) -> impl Iterator<Item = &str> {
    value.subterms().filter_map(|term| match &term.kind {
        TermKind::Function(name, arguments) if arguments.is_empty() => Some(&**name),
        _ => None,
    })
}

fn evaluate(
    definitions: &[&Definition],
    parameters: &[(Symbol, Symbol)],
    caller: Caller,
    symbols: &mut Symbols,
) -> Result<Constants, GroundError> {
    let mut constants = Constants::default();
    for definition in definitions {
        let value =
            value_of(&definition.value, Substitution { constants: &constants, parameters }, caller, symbols)?;
        constants.values.insert(constant(&definition.name, symbols), value);
    }
    Ok(constants)
}

/// The value of a term without variables, intervals and pools.
fn value_of(
    term: &ast::Term,
    substitution: Substitution,
    caller: Caller,
    symbols: &mut Symbols,
) -> Result<Result<Symbol, Fault>, GroundError> {
    let (mut scope, mut values) = (Scope::default(), Values::default());
    let term = TermLowering { substitution, symbols, scope: &mut scope }.term(term);
    values.slots = vec![Symbol::INFIMUM; scope.len()];
    // Each goal gives a new variable its value, and needs only the variables of earlier goals.
    for goal in &scope.goals {
        let value = match goal {
            Goal::Call(_, call) => single_result(call, &mut values, caller, symbols)?,
            _ => values.of(&goal.terms()[1], symbols),
        };
        let Ok(value) = value else { return Ok(value) };
        match goal {
            Goal::Call(slot, _) => values.slots[*slot] = value,
            _ => goal.terms()[0].slots(&mut |slot| values.slots[slot] = value),
        }
    }
    Ok(values.of(&term, symbols))
}

fn single_result(
    Call { name, arguments, span }: &Call,
    values: &mut Values,
    caller: Caller,
    symbols: &mut Symbols,
) -> Result<Result<Symbol, Fault>, GroundError> {
    let results =
        match values.with_all(arguments, symbols, |of, symbols| caller.call(name, of, *span, symbols)) {
            Ok(results) => results?.unwrap_or_default(),
            Err(fault) => return Ok(Err(fault)),
        };
    match results[..] {
        [] => Ok(Err(Fault::Undefined(*span))),
        [only] => Ok(Ok(only)),
        _ => {
            let message = format!("`@{name}` has several results, which the value of a constant cannot have");
            Err(Diagnostic::error(message)
                .at(*span)
                .help("call the function where the constant is used")
                .into())
        }
    }
}
