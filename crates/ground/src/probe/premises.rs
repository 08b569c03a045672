//! The conjuncts of one instance, and the atoms on which each depends.

use loopsat_program::Symbol;
use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashSet;

use super::answers::Premise;
use super::print::GoalPrinter;
use super::state::{Meaning, ModelProbe};
use crate::error::GroundError;
use crate::join::{Join, Plan, Start};
use crate::rule::{Aggregate, AggregateKind, Element, Goal, Rule};
use crate::term::{Term, Values};

impl ModelProbe<'_> {
    pub fn premises(&mut self, rule: &Rule, slots: Vec<Symbol>) -> Result<Vec<Premise>, GroundError> {
        let (bound, mut values) = (vec![true; slots.len()], Values::default());
        values.slots = slots;
        let mut premises = Vec::new();
        for goal in rule.body.iter().filter(|goal| is_written(goal, rule)) {
            self.store.tick()?;
            premises.push(self.premise(rule, goal, &mut values, &bound)?);
        }
        Ok(premises)
    }

    /// The instance of `goal`, if it is an atom whose variables are `bound` and whose arguments are defined.
    pub fn instance(&mut self, goal: &Goal, values: &mut Values, bound: &[bool]) -> Option<(Sign, Symbol)> {
        let Goal::Atom(sign, atom) = goal else { return None };
        let is_ground = atom.arguments.iter().all(|term| term.is_bound(bound));
        let symbol = is_ground
            .then(|| values.function(atom.predicate, &atom.arguments, &mut self.store.program.symbols));
        Some((*sign, symbol?.ok()?))
    }

    pub fn premise(
        &mut self,
        rule: &Rule,
        goal: &Goal,
        values: &mut Values,
        bound: &[bool],
    ) -> Result<Premise, GroundError> {
        let (text, instance) = (self.text, self.instance(goal, values, bound));
        let symbols = &self.store.program.symbols;
        let meaning = if let Goal::Atom(sign, atom) = goal {
            text.meanings.get(&atom.predicate).zip(Some(*sign))
        } else {
            None
        };
        let (sign, span) = match (meaning, instance) {
            (Some((&Meaning::Projection(number), sign)), _) => (sign, text.provenance.rules[number].span),
            (Some((&Meaning::Aggregate(number), _)), _) => match &text.provenance.aggregates[number] {
                &Aggregate { kind: AggregateKind::Test(_, sign, _), span, .. } => (sign, span),
                other => (Sign::Positive, other.span),
            },
            (None, Some((sign, atom))) => {
                return Ok(Premise {
                    text: format!("{sign}{}", symbols.display(atom)),
                    is_literal: true,
                    atoms: vec![atom],
                });
            }
            (None, None) => {
                let text = GoalPrinter { rule, slots: &values.slots, bound, symbols }.goal(goal);
                return Ok(Premise { text, is_literal: false, atoms: Vec::new() });
            }
        };
        let mut atoms = Vec::new();
        if let Some((sign, atom)) = instance {
            self.collect_atoms(atom, !self.holds(sign, atom), &mut atoms)?;
        }
        let mut seen = FxHashSet::default();
        atoms.retain(|&atom| seen.insert(atom));
        Ok(Premise { text: format!("{sign}{}", text.sources.quote(span)), is_literal: false, atoms })
    }

    /// Adds `atom` to `atoms`. For an auxiliary atom, it adds the source atoms that the atom stands for.
    fn collect_atoms(
        &mut self,
        atom: Symbol,
        has_failed: bool,
        atoms: &mut Vec<Symbol>,
    ) -> Result<(), GroundError> {
        let (text, arguments) = (self.text, self.store.program.symbols.arguments(atom).to_vec());
        match text.meanings.get(&self.store.atom(atom).predicate) {
            None => atoms.push(atom),
            Some(&Meaning::Aggregate(number)) => {
                let aggregate = &text.provenance.aggregates[number];
                for element in &aggregate.elements {
                    self.collect_element_atoms(element, &arguments[..aggregate.globals], has_failed, atoms)?;
                }
            }
            Some(&Meaning::Projection(number)) => {
                let rule = &text.provenance.rules[number];
                let (mut slots, mut bound) = (vec![atom; rule.slots], vec![false; rule.slots]);
                for (variable, value) in rule.head.derived()[0].arguments.iter().zip(arguments) {
                    variable.slots(&mut |slot| (slots[slot], bound[slot]) = (value, true));
                }
                atoms.extend(self.true_instance(&rule.body, &slots, bound)?.into_iter().flatten());
            }
        }
        Ok(())
    }

    /// The atoms of an instance of `goals` that holds, if there is one.
    fn true_instance(
        &mut self,
        goals: &[Goal],
        slots: &[Symbol],
        bound: Vec<bool>,
    ) -> Result<Option<Vec<Symbol>>, GroundError> {
        let (plan, mut join) = (Plan::new(goals, bound, Start::Anywhere, self.store), self.text.join());
        join.start(&plan, slots, self.store);
        while self.advance(&mut join, &plan)? {
            if join.atoms(&plan).all(|(sign, _, atom)| self.holds(sign, atom)) {
                return Ok(Some(join.atoms(&plan).map(|(.., atom)| atom).collect()));
            }
        }
        Ok(None)
    }

    /// Adds the atoms that decide an element. A true aggregate depends on its true elements, and a false one also on
    /// the others. A false conditional literal depends only on the instances that violate it.
    fn collect_element_atoms(
        &mut self,
        element: &Element,
        globals: &[Symbol],
        has_failed: bool,
        atoms: &mut Vec<Symbol>,
    ) -> Result<(), GroundError> {
        let bound = (0..element.slots).map(|slot| slot < globals.len()).collect();
        let (plan, mut join) =
            (Plan::new(&element.condition, bound, Start::Anywhere, self.store), self.text.join());
        join.start(&plan, globals, self.store);
        while self.advance(&mut join, &plan)? {
            let mut found: Vec<Symbol> = join.atoms(&plan).map(|(.., atom)| atom).collect();
            if let Some((.., atom)) = join.atoms(&plan).find(|&(sign, _, atom)| !self.holds(sign, atom)) {
                found = Vec::from_iter((has_failed && element.consequents.is_empty()).then_some(atom));
            } else if !element.consequents.is_empty() {
                let mut witnesses = element
                    .consequents
                    .iter()
                    .map(|goals| self.true_instance(goals, &join.values.slots, plan.bound.clone()));
                match witnesses.find_map(Result::transpose).transpose()? {
                    Some(_) if has_failed => found.clear(),
                    Some(witness) => found.extend(witness),
                    None => {
                        let goals = element.consequents.iter().flatten();
                        let missing =
                            goals.filter_map(|goal| self.instance(goal, &mut join.values, &plan.bound));
                        found.extend(missing.map(|(_, atom)| atom));
                    }
                }
            }
            found.into_iter().try_for_each(|atom| self.collect_atoms(atom, has_failed, atoms))?;
        }
        Ok(())
    }

    /// Moves to the next instance. These joins use another order than grounding did, so they can meet an overflow that
    /// belongs to no instance. That ends the join.
    pub fn advance(&mut self, join: &mut Join, plan: &Plan) -> Result<bool, GroundError> {
        match join.next(plan, self.store) {
            Err(GroundError::Invalid(_)) => Ok(false),
            other => other,
        }
    }
}

/// Whether the goal is in the source. The ranges, calls and equations that lowering adds for a subterm are not.
fn is_written(goal: &Goal, rule: &Rule) -> bool {
    let is_added = |slot: &usize| rule.source.as_ref().is_some_and(|source| source.names[*slot].is_none());
    !matches!(goal, Goal::Range(slot, ..) | Goal::Call(slot, _) | Goal::Compare(_, [Term::Variable(slot), _]) if is_added(slot))
}
