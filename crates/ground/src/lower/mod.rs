//! From syntax trees to [`Rules`]: constants, pools, intervals, safety, and aggregates as stages.

mod body;
mod bounds;
mod element;
mod literal;
mod scope;
mod statement;
mod unpool;
mod variables;

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constants::{self, Constants};
use crate::rule::{AtomTerm, Goal, Head, Rule, Rules};
use crate::term::{Term, Values};
use crate::warnings::MESSAGE_LIMIT;
use crate::{GroundError, Input, Mode, Warnings};
use scope::Scope;
pub use scope::bind_all;

struct Lowering<'a> {
    mode: Mode,
    symbols: Symbols,
    constants: Constants,
    rules: Rules,
    warnings: &'a mut Warnings,
    /// The predicate that projects a pattern onto some of its variables.
    projections: FxHashMap<(AtomTerm, Box<[Term]>), Signature>,
    defined: FxHashSet<Signature>,
    /// The predicates in bodies, each with its first place.
    used: FxHashMap<Signature, Span>,
    /// Of the statement in hand.
    span: Span,
    keep_as_written: bool,
}

pub fn lower(input: Input, mode: Mode, warnings: &mut Warnings) -> Result<(Rules, Symbols), GroundError> {
    let mut lowering = Lowering {
        mode,
        symbols: input.symbols,
        constants: Constants::default(),
        rules: Rules::default(),
        warnings,
        projections: FxHashMap::default(),
        defined: input.declared.into_iter().collect(),
        used: input.shown.iter().flatten().copied().collect(),
        span: Span::default(),
        keep_as_written: false,
    };
    lowering.rules.shown =
        input.shown.map(|shown| shown.into_iter().map(|(signature, _)| signature).collect());
    for definition in constants::in_evaluation_order(&input.definitions)? {
        let term = lowering.term(&definition.value, &mut Scope::default());
        let value = Values::default().of(&term, &mut lowering.symbols);
        let name = lowering.constant(&definition.name);
        lowering.constants.values.insert(name, value);
    }
    input.facts.into_iter().try_for_each(|(fact, span)| lowering.fact(fact, span))?;

    let errors = input.statements.into_iter().filter_map(|statement| lowering.statement(statement).err());
    let errors: Vec<_> = errors.take(MESSAGE_LIMIT).collect();
    if !errors.is_empty() {
        return Err(GroundError::Invalid(errors));
    }
    lowering.warn_of_undefined_predicates();
    Ok((lowering.rules, lowering.symbols))
}

impl Lowering<'_> {
    fn fact(&mut self, fact: Symbol, span: Span) -> Result<(), GroundError> {
        let Some((predicate, _)) = self.symbols.as_function(fact) else { unreachable!("a fact is an atom") };
        self.defined.insert(predicate);
        match self.constants.replace_inside(fact, &mut self.symbols) {
            Err(fault) => self.warnings.fault(fault)?,
            Ok(fact) if self.mode == Mode::Simplifying => self.rules.facts.push(fact),
            Ok(fact) => {
                let arguments = self.symbols.arguments(fact).iter().copied().map(Term::Constant).collect();
                let head = Head::Disjunction(vec![AtomTerm { predicate, arguments }]);
                self.rules.rules.push(Rule {
                    head,
                    body: Vec::new(),
                    slots: 0,
                    span,
                    is_kept_as_written: true,
                });
            }
        }
        Ok(())
    }

    fn add_auxiliary_rule(&mut self, head: Head, body: Vec<Goal>, slots: usize, span: Span) {
        self.rules.rules.push(Rule { head, body, slots, span, is_kept_as_written: false });
    }

    fn warn_of_undefined_predicates(&mut self) {
        let undefined = self.used.iter().filter(|(predicate, _)| !self.defined.contains(predicate));
        let mut undefined: Vec<_> = undefined.map(|(&predicate, &span)| (span, predicate)).collect();
        undefined.sort_unstable();
        for (span, predicate) in undefined {
            let predicate = self.symbols.display_signature(predicate);
            self.warnings.add(span, || {
                Diagnostic::warning(format!("`{predicate}` occurs in no rule head, so it is always false"))
                    .help(format!("if that is meant, add `#defined {predicate}.`"))
            });
        }
    }
}
