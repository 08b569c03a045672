//! The rules of the source, asked about one model after grounding.
//!
//! The ground program cannot say why an atom is false, since the instances that would tell are those that grounding
//! drops, and it has lost the values of the variables. So the rules and the relations are kept, and are joined again for
//! the few atoms that somebody asks about. A *model* says of each atom of the ground program whether it is true.

mod obstacles;
mod premises;
mod spell;

use std::sync::Arc;

use loopsat_program::{Atom, Rows, Signature, Symbol, Symbols};
use loopsat_syntax::ast::Sign;
use loopsat_syntax::{Sources, Span};
use rustc_hash::FxHashMap;

use crate::GroundError;
use crate::lower::near_predicate;
use crate::relation::NOWHERE;
use crate::rule::{AtomTerm, Head, Rule, Rules, is_auxiliary};
use crate::schedule::Schedule;
use crate::store::Store;

/// The rule and the values of its variables, for each ground rule that is an instance of one of the user's.
#[derive(Default)]
pub struct Log {
    /// The number of the ground rule, ascending, and that of the rule.
    numbers: Vec<[u32; 2]>,
    slots: Rows<Symbol>,
    /// The numbers of the rules that are [devices](Probe::is_device), ascending.
    pub devices: Vec<usize>,
}

impl Log {
    pub fn push(&mut self, ground: usize, rule: usize, slots: &[Symbol]) {
        self.numbers.push([ground as u32, rule as u32]);
        self.slots.push(slots.iter().copied());
    }

    fn get(&self, ground: usize) -> Option<(usize, &[Symbol])> {
        let row = self.numbers.binary_search_by_key(&ground, |numbers| numbers[0] as usize).ok()?;
        Some((self.numbers[row][1] as usize, &self.slots[row]))
    }
}

/// One conjunct of the body of an instance.
pub struct Premise {
    /// With the values of the variables. An aggregate or a conditional literal is as written.
    pub text: String,
    /// Whether it is a literal over the one atom in `atoms`.
    pub is_literal: bool,
    /// The atoms that decide whether it holds.
    pub atoms: Vec<Symbol>,
}

/// Why some instances of a rule do not make their head true.
pub enum Cause {
    /// This conjunct fails.
    Blocked(Premise),
    /// The body needs an atom of this form, and none can be derived.
    Unmatched(String),
    /// The body holds, but the head is a choice.
    NotChosen,
    /// The body holds, and so does this other atom of the disjunction.
    Rival(Symbol),
    /// There is no instance with that head.
    NoInstance,
}

/// The instances of one rule in which some variables have given values, and why they fail.
pub struct Obstacle {
    /// Where the rule stands.
    pub span: Span,
    /// The names of those variables, and their values.
    pub values: Vec<(String, String)>,
    /// Why they fail.
    pub cause: Cause,
}

/// Why an atom is false.
#[derive(Default)]
pub struct Obstacles {
    /// Together they cover each instance that has the atom in its head, and whose positive body can be derived.
    pub list: Vec<Obstacle>,
    /// Whether they do not, because there are too many.
    pub is_cut: bool,
    /// The `#external` statements and the disjunctions with conditions that may have it, which are not looked into.
    pub declarations: Vec<Span>,
}

/// What stands behind a predicate of the grounder's own.
#[derive(Clone, Copy)]
enum Meaning {
    Aggregate(usize),
    /// The rule that projects an atom with `_`.
    Projection(usize),
}

/// What does not change while the store is joined.
struct Text {
    rules: Rules,
    schedule: Schedule,
    meanings: FxHashMap<Signature, Meaning>,
    /// By predicate, the rules that have it in the head.
    heads: Rows<u32>,
    sources: Arc<Sources>,
}

/// Answers questions about the rules of the source. It recurses over their terms.
pub struct Probe {
    text: Text,
    store: Store,
}

/// A probe at work on one model.
struct Inquiry<'a> {
    text: &'a Text,
    store: &'a mut Store,
    model: &'a [bool],
}

impl Probe {
    pub(crate) fn new(rules: Rules, store: Store, sources: Arc<Sources>) -> Self {
        let symbols = &store.program.symbols;
        let results =
            rules.aggregates.iter().enumerate().map(|(number, of)| (of.result, Meaning::Aggregate(number)));
        let projections = rules.rules.iter().enumerate().filter_map(|(number, rule)| match &rule.head {
            Head::Disjunction(atoms) if rule.notes.is_none() => {
                Some((atoms[0].predicate, Meaning::Projection(number)))
            }
            _ => None,
        });
        let meanings = results.chain(projections).collect();
        let heads = rules.rules.iter().zip(0..).flat_map(|(rule, number)| {
            rule.head.derived().iter().map(move |atom| (atom.predicate.index(), number))
        });
        let (heads, schedule) =
            (Rows::group(symbols.signatures().len(), heads), Schedule::new(&rules, symbols));
        Self { text: Text { rules, schedule, meanings, heads, sources }, store }
    }

    /// Those of the ground program, and the ones that questions have added.
    pub fn symbols(&mut self) -> &mut Symbols {
        &mut self.store.program.symbols
    }

    /// The atom of the ground program with this name.
    pub fn atom(&self, name: Symbol) -> Option<Atom> {
        let (predicate, _) = self.store.program.symbols.as_function(name)?;
        let is_known = predicate.index() < self.store.predicates().len();
        is_known.then(|| self.store.mentioned(self.store.atom(name)))?.map(|literal| literal.atom())
    }

    /// The predicate that may be meant, if that of `atom` is in no head.
    pub fn near_predicate(&self, atom: Symbol) -> Option<String> {
        let (symbols, predicate) = (&self.store.program.symbols, self.store.atom(atom).predicate);
        let is_defined = |of: &Signature| !self.text.rules_of(*of).is_empty() && !is_auxiliary(*of, symbols);
        let near = near_predicate(predicate, symbols.signatures().filter(is_defined), symbols)?;
        (near != predicate).then(|| symbols.display_signature(near).to_string())
    }

    /// The variables of the ground rule with this number, and their values. `None` if it is of the grounder's own.
    pub fn values(&self, ground: usize) -> Option<Vec<(String, String)>> {
        let (rule, slots) = self.store.log.get(ground)?;
        Some(spell::values(
            &self.text.rules.rules[rule],
            slots,
            &vec![true; slots.len()],
            &self.store.program.symbols,
        ))
    }

    /// Whether it only serves an encoding, and neither derives nor forbids an atom as a rule of the user's would.
    pub fn is_device(&self, ground: usize) -> bool {
        self.store.log.devices.binary_search(&ground).is_ok()
    }

    /// The conjuncts of its body, which holds in `model`.
    pub fn premises(&mut self, ground: usize, model: &[bool]) -> Result<Option<Vec<Premise>>, GroundError> {
        let Some((rule, slots)) = self.store.log.get(ground) else { return Ok(None) };
        let (rule, slots) = (&self.text.rules.rules[rule], slots.to_vec());
        Inquiry { text: &self.text, store: &mut self.store, model }.premises(rule, slots).map(Some)
    }

    /// What keeps each rule from deriving `atom`, which is false in `model`. Each rule gives at most `most` obstacles.
    pub fn obstacles(&mut self, atom: Symbol, model: &[bool], most: usize) -> Result<Obstacles, GroundError> {
        Inquiry { text: &self.text, store: &mut self.store, model }.obstacles(atom, most)
    }
}

impl Text {
    fn rules_of(&self, predicate: Signature) -> &[u32] {
        if predicate.index() < self.heads.len() { &self.heads[predicate.index()] } else { &[] }
    }

    fn is_recursive(&self, rule: &Rule, atom: &AtomTerm) -> bool {
        rule.head.derived().iter().any(|head| self.schedule.are_together(head.predicate, atom.predicate))
    }
}

impl Inquiry<'_> {
    /// The result of an aggregate that no ground rule mentions is taken to hold: something else has dropped those rules.
    fn holds(&self, sign: Sign, atom: Symbol) -> bool {
        let atom = self.store.atom(atom);
        let is_true = match self.store.mentioned(atom) {
            Some(literal) => self.model[literal.atom().index()] == literal.is_positive(),
            None => self.store.relation(atom.predicate).is_auxiliary && self.store.position(atom) != NOWHERE,
        };
        is_true != (sign == Sign::Negative)
    }
}
