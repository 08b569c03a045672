//! Calling a goal, and finishing its proof.
//!
//! A variable in a hypothesis stands for some one value. Two hypotheses of opposite sign get a constraint that keeps their atoms
//! different, so the proof holds for every value that the constraints allow. The loop variables of s(ASP) are those that are
//! left unbound.

use loopsat_program::Symbol;

use super::hypotheses::{Goal, Key, Keys, Reason};
use super::lemmas::Claim;
use super::{Instance, Owner, Progress, Search, Task};
use crate::index::Cursor;
use crate::program::Entry;
use crate::store::{Cell, FREE, NONE, Term};

/// Where a goal comes from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// This literal of a body. The next task is to prove the others.
    Body(Instance, u32),
    /// A table, which has bound its variables as far as it can.
    Candidate,
    Other,
}

/// A goal or a check whose proof is under way, and the state before it began.
#[derive(Clone, Copy)]
pub struct Pending {
    pub node: u32,
    /// The number of choices.
    pub choices: u32,
    /// The earliest premise of the enclosing proof.
    pub outer_premise: u32,
}

impl Search {
    pub(super) fn call(&mut self, goal: Goal, origin: Origin) -> Progress {
        let (properties, is_determinate) =
            (self.properties(goal.predicate), self.is_determinate(goal.predicate));
        let descends =
            |(index, argument)| properties.descending >> index & 1 == 1 && !self.store.is_variable(argument);
        let may_loop =
            properties.is_recursive && !self.store.arguments(goal.atom).take(64).enumerate().any(descends);
        // Such a goal is on no cycle and contradicts nothing, so it is useful as a hypothesis only if it is ground.
        let is_plain = is_determinate && !may_loop;
        if properties.is_numeric_recursion()
            && !matches!(origin, Origin::Candidate)
            && let Some(variant) = self.repeated_numeric_call(goal)
        {
            return Ok(self.call_candidates(goal, variant, origin));
        }
        if properties.is_data || is_plain && self.store.shows_variable(goal.atom) {
            return Ok(self.expand_unkeyed(goal));
        }
        let mut has_free = false;
        let ground = self.store.visit(goal.atom, |_, kind| has_free |= matches!(kind, Cell::Free(_)));
        if is_plain && ground.is_none() {
            return Ok(self.expand_unkeyed(goal));
        }
        if let Some(atom) = ground {
            if self.use_lemma(Claim::Literal(atom, goal.is_positive, self.cycles.even), goal) {
                return Ok(true);
            }
            if self.options.semantics.is_two_valued() && self.is_lemma(atom, !goal.is_positive) {
                return Ok(false);
            }
        }
        let identity = ground.unwrap_or_else(|| self.store.identity(goal.atom));
        if !is_determinate && self.hypotheses.find(Key::Identity(identity, !goal.is_positive)).is_some() {
            self.dead_ends += 1;
            self.failures.model_dependencies += 1;
            return Ok(false);
        }
        if let Some(known) = self.hypotheses.find(Key::Identity(identity, goal.is_positive))
            && let Some(holds) = self.assume(goal, known)
        {
            if !holds {
                self.dead_ends += u32::from(!is_determinate);
                self.failures.model_dependencies += u64::from(!is_determinate);
                self.failures.reject(known);
            }
            return Ok(holds);
        }
        let variant = (may_loop && ground.is_none()).then(|| self.store.variant(goal.atom));
        let repeated =
            variant.and_then(|variant| self.hypotheses.find(Key::Variant(variant, goal.is_positive)));
        // After a repeated call, resolution would not terminate. In a finite relation it would follow every path.
        if let Some(variant) = variant
            && (goal.is_positive && has_free && !matches!(origin, Origin::Candidate))
            && (repeated.is_some() || properties.is_finite)
        {
            return Ok(self.call_candidates(goal, variant, origin));
        }
        let keys = Keys { identity, is_ground: ground.is_some(), variant, repeated };
        match repeated {
            // First try to close a cycle by unifying the goal with its ancestor.
            Some(ancestor) if !is_determinate && properties.descending == 0 => {
                self.choose(Task::Open(goal, keys));
                let is_same = self.store.unify(goal.atom, self.hypotheses.node(ancestor).goal.atom);
                Ok(is_same && self.assume(goal, ancestor) == Some(true))
            }
            _ => self.open(goal, keys),
        }
    }

    /// Binds the variables of `goal` to each of its candidates, and then calls it again.
    fn call_candidates(&mut self, goal: Goal, variant: Symbol, origin: Origin) -> bool {
        match origin {
            // With the new values, other literals may come first.
            Origin::Body(instance, literal) => {
                self.pop();
                let rest = self.lists.mark_enumerated(instance.rest, literal);
                self.push(Task::Prove(Instance { rest, ..instance }))
            }
            _ => self.push(Task::Call(goal, Origin::Candidate)),
        };
        let table = self.tables.start(variant, goal.predicate);
        self.enumerate(table, 0, goal.atom)
    }

    /// The variant of a call over numbers and names, such as `fib(20,F)`, if one recursion makes it for the second time.
    ///
    /// Then the recursion branches and joins again, and resolution would take exponential time. A recursion that never repeats
    /// a call is left to resolution, which needs no memory for its answers. Calls inside a `findall` are left to it too,
    /// because the list must keep repeated answers.
    fn repeated_numeric_call(&mut self, goal: Goal) -> Option<Symbol> {
        let is_flat = self.store.arguments(goal.atom).all(|of| self.store.arguments(of).len() == 0);
        if !goal.is_positive || !is_flat || !self.nested_searches.is_empty() || !self.stays_in_component(goal)
        {
            return None;
        }
        self.store.has(goal.atom, |kind| matches!(kind, Cell::Free(_))).then_some(())?;
        let (variant, recursion) =
            (self.store.variant(goal.atom), self.hypotheses.node(goal.parent).recursion);
        (self.numeric_calls.insert(variant, recursion) == Some(recursion)).then_some(variant)
    }

    /// Makes `goal` a hypothesis, and begins to prove it.
    pub(super) fn open(&mut self, goal: Goal, keys: Keys) -> Progress {
        let is_third = keys.repeated.and_then(|node| self.hypotheses.node(node).keys?.repeated).is_some();
        if is_third && self.properties(goal.predicate).descending == 0 {
            let span = self.program.span(self.program.definition(goal.predicate)[0]);
            return self.give_up(
                goal.parent,
                "this predicate calls itself again and again with new variables",
                span,
            );
        }
        let (is_determinate, choices) = (self.is_determinate(goal.predicate), self.choices.len() as u32);
        if keys.is_ground && self.has_failed(goal, keys.identity) {
            return Ok(false);
        }
        if keys.is_ground && !is_determinate {
            self.choose(Task::FailInAllModels(
                (keys.identity, goal.is_positive),
                self.failures.model_dependencies,
            ));
        } else if keys.is_ground {
            let properties = self.properties(goal.predicate);
            if properties.is_recursive
                && properties.is_finite
                && !self.failures.tried.insert((keys.identity, goal.is_positive))
            {
                self.dead_ends += 1;
            }
            let attempt =
                self.failures.begin((keys.identity, goal.is_positive), self.hypotheses.mark().nodes);
            self.choose(Task::Fail(attempt));
        }
        let outer_premise = if keys.is_ground { self.hypotheses.begin_proof() } else { NONE };
        let node = self.hypotheses.add(goal, Reason::Dual, Some(keys));
        if keys.is_ground && !is_determinate && !self.keep_consistent(node, true)? {
            return Ok(false);
        }
        self.push(Task::Exit(Pending { node, choices, outer_premise }));
        Ok(self.expand(node))
    }

    fn expand_unkeyed(&mut self, goal: Goal) -> bool {
        let node = self.hypotheses.add(goal, Reason::Dual, None);
        self.expand(node)
    }

    fn expand(&mut self, node: u32) -> bool {
        let goal = self.hypotheses.node(node).goal;
        if self.properties(goal.predicate).is_recursive && !self.stays_in_component(goal) {
            self.recursions = self.recursions.wrapping_add(1);
            self.hypotheses.nodes[node as usize].recursion = self.recursions;
        }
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

    /// Ends the proof of a ground goal or of a check. If the proof made no guess, its alternatives are cut and it may
    /// become a lemma.
    pub(super) fn finish(&mut self, pending: Pending, claim: Claim, is_determinate: bool) {
        let is_final = is_determinate || self.hypotheses.last_guess < pending.node;
        if is_final {
            self.choices.truncate(pending.choices as usize);
        } else {
            self.failures.model_dependencies += 1;
        }
        self.conclude(pending.node, is_final.then_some(claim), pending.outer_premise);
    }

    pub(super) fn exit(&mut self, pending @ Pending { node, choices, .. }: Pending) -> Progress {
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
        if let Some(keys) = keys.filter(|_| was_ground) {
            let claim = Claim::Literal(keys.identity, goal.is_positive, self.cycles.even);
            self.finish(pending, claim, is_determinate);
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
        if self.hypotheses.find(opposite).is_some() {
            self.failures.model_dependencies += 1;
            return Ok(false);
        }
        self.keep_consistent(node, ground.is_some())
    }

    /// Adds constraints so that a hypothesis contradicts no other one, for the pairs in which one side has variables.
    fn keep_consistent(&mut self, node: u32, is_ground: bool) -> Progress {
        let (goal, opposites) = (self.hypotheses.node(node).goal, self.hypotheses.register(node, is_ground));
        if !is_ground || !opposites.is_empty() {
            self.hypotheses.guess(node);
            self.failures.model_dependencies += 1;
        }
        for opposite in opposites {
            let (atom, forall) =
                (self.hypotheses.node(opposite).goal.atom, self.hypotheses.node(opposite).state.forall);
            let is_consistent = match forall {
                None => self.store.disunify(goal.atom, atom),
                Some(forall) => self.revise(forall, atom, goal, is_ground)?,
            };
            if !is_consistent {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
