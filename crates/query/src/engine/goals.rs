//! Calling a goal, and leaving it.
//!
//! A variable in a hypothesis stands for some one value. Two hypotheses of opposite sign get a constraint that keeps their atoms
//! different, so the proof holds for every value that the constraints allow. The loop variables of s(ASP) are those that are
//! left unbound.

use super::hypotheses::{Goal, Key, Keys, Reason};
use super::{Instance, Owner, Progress, Search, Task};
use crate::index::Cursor;
use crate::program::Entry;
use crate::store::{Cell, FREE, Term};

/// What a goal has been taken from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// This literal of a body. The next task is to prove the others.
    Body(Instance, u32),
    /// A table, which has bound its variables as far as it can.
    Candidate,
    Other,
}

impl Search {
    pub(super) fn call(&mut self, goal: Goal, origin: Origin) -> Progress {
        let (traits, is_determinate) = (self.traits(goal.predicate), self.is_determinate(goal.predicate));
        let descends =
            |(index, argument)| traits.descending >> index & 1 == 1 && !self.store.is_variable(argument);
        let may_loop =
            traits.is_recursive && !self.store.arguments(goal.atom).take(64).enumerate().any(descends);
        // Such a goal is on no cycle and contradicts nothing, so it is of use as a hypothesis only if it is ground.
        let is_plain = is_determinate && !may_loop;
        if traits.is_data || is_plain && self.store.shows_variable(goal.atom) {
            return Ok(self.expand_unkeyed(goal));
        }
        let mut has_free = false;
        let ground = self.store.visit(goal.atom, |_, kind| has_free |= matches!(kind, Cell::Free(_)));
        if is_plain && ground.is_none() {
            return Ok(self.expand_unkeyed(goal));
        }
        let identity = ground.unwrap_or_else(|| self.store.identity(goal.atom));
        if self.is_refuted_already(goal.predicate, Key::Identity(identity, !goal.is_positive)) {
            self.dead_ends += 1;
            return Ok(false);
        }
        if let Some(known) = self.hypotheses.find(Key::Identity(identity, goal.is_positive))
            && let Some(holds) = self.assume(goal, known)
        {
            if !holds {
                self.dead_ends += u32::from(!is_determinate);
                self.failures.reject(known);
            }
            return Ok(holds);
        }
        let variant = (may_loop && ground.is_none()).then(|| self.store.variant(goal.atom));
        let repeated =
            variant.and_then(|variant| self.hypotheses.find(Key::Variant(variant, goal.is_positive)));
        // Resolution would go on for ever after a repeat. In a finite relation it would follow every path.
        if let Some(variant) = variant
            && (goal.is_positive && has_free && !matches!(origin, Origin::Candidate))
            && (repeated.is_some() || traits.is_finite)
        {
            match origin {
                // With the new values, other literals may come first.
                Origin::Body(instance, literal) => {
                    self.pop();
                    let rest = self.lists.listed(instance.rest, literal);
                    self.push(Task::Prove(Instance { rest, ..instance }))
                }
                _ => self.push(Task::Call(goal, Origin::Candidate)),
            };
            let table = self.tables.start(variant, goal.predicate);
            return Ok(self.enumerate(table, 0, goal.atom));
        }
        let keys = Keys { identity, is_ground: ground.is_some(), variant, repeated };
        match repeated {
            // A cycle that closes if the variables are those of the ancestor.
            Some(ancestor) if !is_determinate && traits.descending == 0 => {
                self.choose(Task::Open(goal, keys));
                let is_same = self.store.unify(goal.atom, self.hypotheses.node(ancestor).goal.atom);
                Ok(is_same && self.assume(goal, ancestor) == Some(true))
            }
            _ => self.open(goal, keys),
        }
    }

    /// Makes `goal` a hypothesis, and begins to prove it.
    pub(super) fn open(&mut self, goal: Goal, keys: Keys) -> Progress {
        let is_third = keys.repeated.and_then(|node| self.hypotheses.node(node).keys?.repeated).is_some();
        if is_third && self.traits(goal.predicate).descending == 0 {
            let span = self.program.span(self.program.definition(goal.predicate)[0]);
            return self.give_up(
                goal.parent,
                "this predicate calls itself again and again with new variables",
                span,
            );
        }
        let (is_determinate, choices) = (self.is_determinate(goal.predicate), self.choices.len() as u32);
        if keys.is_ground && is_determinate {
            if self.has_failed(goal, keys.identity) {
                return Ok(false);
            }
            let traits = self.traits(goal.predicate);
            if traits.is_recursive
                && traits.is_finite
                && !self.failures.tried.insert((keys.identity, goal.is_positive))
            {
                self.dead_ends += 1;
            }
            let attempt =
                self.failures.begin((keys.identity, goal.is_positive), self.hypotheses.mark().nodes);
            self.choose(Task::Fail(attempt));
        }
        let node = self.hypotheses.add(goal, Reason::Dual, Some(keys));
        if keys.is_ground && !is_determinate && !self.reconcile(node, true)? {
            return Ok(false);
        }
        self.push(Task::Exit { node, choices });
        Ok(self.expand(node))
    }

    fn expand_unkeyed(&mut self, goal: Goal) -> bool {
        let node = self.hypotheses.add(goal, Reason::Dual, None);
        self.expand(node)
    }

    fn expand(&mut self, node: u32) -> bool {
        let goal = self.hypotheses.node(node).goal;
        let cursor = self.indices.select(goal.atom, goal.predicate, &self.program, &mut self.store);
        if goal.is_positive {
            self.resolve(goal.atom, cursor, Owner::Goal(node))
        } else {
            self.duals(node, cursor)
        }
    }

    /// Tries the first clause of `cursor`, and leaves a choice for the others.
    pub(super) fn resolve(&mut self, atom: Term, mut cursor: Cursor, owner: Owner) -> bool {
        let Some(entry) = self.indices.next(&mut cursor, &self.program) else { return false };
        if cursor.len() > 0 {
            self.choose(Task::Resolve(atom, cursor, owner));
        }
        // Whichever clause is tried last is the one in the proof, so this needs no trail.
        if let Owner::Goal(node) = owner {
            self.hypotheses.nodes[node as usize].reason = Reason::Rule(self.program.span(entry));
        }
        match entry {
            Entry::Fact(fact, _) => self.store.unify(atom, Term::Ground(fact)) && self.derive(atom, owner),
            Entry::Clause(clause) => {
                let instance = self.instance(clause, FREE, owner);
                self.store.unify_fresh(atom, self.head(instance), instance.base)
                    && self.push(Task::Prove(instance))
            }
        }
    }

    /// There were so many `choices` when it was called. A ground goal needs no other proof if this one has guessed nothing.
    pub(super) fn exit(&mut self, node: u32, choices: u32) -> Progress {
        self.close(node);
        let (goal, keys) = (self.hypotheses.node(node).goal, self.hypotheses.node(node).keys);
        let (is_determinate, was_ground) =
            (self.is_determinate(goal.predicate), keys.is_some_and(|keys| keys.is_ground));
        if was_ground && is_determinate {
            let Task::Fail(attempt) = self.choices[choices as usize].task else {
                unreachable!("`open` has left it")
            };
            self.failures.forget(attempt);
        }
        if was_ground && (is_determinate || self.hypotheses.last_guess < node) {
            self.choices.truncate(choices as usize);
        }
        if was_ground || is_determinate {
            return Ok(true);
        }
        // Only now is it known which atom has been proved.
        let ground = self.store.ground(goal.atom);
        let identity = ground.unwrap_or_else(|| self.store.identity(goal.atom));
        let [same, opposite] =
            [goal.is_positive, !goal.is_positive].map(|sign| Key::Identity(identity, sign));
        if self.hypotheses.find(same).is_none() {
            self.hypotheses.set(same, Some(node));
        }
        Ok(self.hypotheses.find(opposite).is_none() && self.reconcile(node, ground.is_some())?)
    }

    /// Keeps a hypothesis from contradicting the others, where one of the two has variables.
    fn reconcile(&mut self, node: u32, is_ground: bool) -> Progress {
        let (goal, rivals) = (self.hypotheses.node(node).goal, self.hypotheses.enlist(node, is_ground));
        if !is_ground || !rivals.is_empty() {
            self.hypotheses.guess(node);
        }
        for rival in rivals {
            let (atom, forall) =
                (self.hypotheses.node(rival).goal.atom, self.hypotheses.node(rival).state.forall);
            let is_consistent = match forall {
                None => self.store.forbid(goal.atom, atom),
                Some(forall) => self.revise(forall, atom, goal, is_ground)?,
            };
            if !is_consistent {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
