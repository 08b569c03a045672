//! The proof so far, as a tree of goals in the order of their calls. Its goals are the coinductive hypothesis set.
//!
//! A goal that is already a hypothesis needs no new proof, provided that the semantics accepts the cycle that this
//! closes. The thesis checks that only for ancestors. But a finished goal may depend on an ancestor, and reusing the
//! goal then closes a cycle too: `a :- not b, c. b :- not c. c :- a.` has no stable model with `a`. Each goal therefore
//! remembers the ancestor that it depends on.

use loopsat_program::{Signature, Symbol};
use loopsat_syntax::Span;
use loopsat_syntax::ast::Relation;
use rustc_hash::FxHashMap;

use super::Search;
use crate::store::{NONE, Term};

/// The node above the query and the checks.
pub const ROOT: u32 = 0;

#[derive(Clone, Copy)]
pub struct Goal {
    pub atom: Term,
    pub predicate: Signature,
    pub is_positive: bool,
    pub parent: u32,
}

/// The keys under which a goal is looked up.
#[derive(Clone, Copy)]
pub struct Keys {
    pub identity: Symbol,
    pub is_ground: bool,
    /// The goal up to renaming variables. Only recursive goals with variables have this key.
    pub variant: Option<Symbol>,
    /// The nearest ancestor that has the same variant.
    pub repeated: Option<u32>,
}

/// What a node stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// An atom that this rule derives.
    Rule(Span),
    /// A negated atom, all of whose rules are refuted.
    Dual,
    /// A goal that closes a cycle back to the node `target`. The cycle is pure if all goals on it have the same sign.
    Cycle { target: u32, is_pure: bool },
    /// A goal that has been proved before, at this node.
    Known(u32),
    /// A goal or a check that the table of lemmas has a proof for.
    Lemma,
    /// A comparison of the two arguments of its atom.
    Test(Relation),
    /// A call of a primitive built-in predicate. The node's atom is that call.
    BuiltIn,
    /// The `findall` at this place. The node holds the resulting list instead of an atom.
    Findall(Span),
    /// A constraint whose body is refuted.
    Check(Span),
    /// A node that only groups its children.
    Hidden,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub goal: Goal,
    pub reason: Reason,
    /// The nearest ancestor of the other sign. A cycle back to a later node is pure.
    barrier: u32,
    pub keys: Option<Keys>,
    /// Whether a table or a `findall` treats the failure of this goal as falsity. The search must then not give up
    /// below it.
    pub must_decide: bool,
    /// How many of its ancestors prove a `forall` again.
    pub revisions: u8,
    /// Identifies the recursion that the goal is part of. A call that enters a recursive component of the call graph gets a
    /// new number, and every other node inherits that of its parent.
    pub recursion: u32,
    /// The number of its proof among the lemmas, or `NONE`.
    pub proof: u32,
    /// If the node and its subtree have become a lemma, the first node after the subtree. Otherwise `ROOT`.
    pub subtree_end: u32,
    pub state: State,
}

/// The part of a node that changes, and that backtracking restores.
#[derive(Clone, Copy)]
pub struct State {
    is_open: bool,
    /// The open goal that this proof has come back to through goals of its own sign. Of several, it is the one most
    /// likely to make a cycle fail: the latest for an atom, and the earliest for a negated atom.
    depends_on: Option<u32>,
    /// The finished `forall` for whose values it holds.
    pub forall: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Identity(Symbol, bool),
    /// Only open goals have this key.
    Variant(Symbol, bool),
}

enum Change {
    Key(Key, Option<u32>),
    State(u32, State),
    Registered(usize),
}

#[derive(Clone, Copy)]
pub struct Mark {
    pub nodes: u32,
    trail: u32,
    last_guess: u32,
    earliest_premise: u32,
}

pub struct Hypotheses {
    pub nodes: Vec<Node>,
    keys: FxHashMap<Key, u32>,
    /// The hypotheses that a later goal might contradict, grouped by predicate, sign and groundness.
    lists: Vec<Vec<u32>>,
    trail: Vec<Change>,
    /// The last node that is a guess, which means that a model of the earlier nodes need not satisfy it. A node is a
    /// guess if a cycle came back to it or if it has variables.
    pub last_guess: u32,
    /// The earliest hypothesis that the proof of the innermost ground goal has used, or `NONE`.
    pub earliest_premise: u32,
}

fn list(predicate: Signature, is_positive: bool, is_ground: bool) -> usize {
    4 * predicate.index() + 2 * usize::from(is_positive) + usize::from(is_ground)
}

impl Hypotheses {
    pub fn new(goal: Goal) -> Self {
        let state = State { is_open: true, depends_on: None, forall: None };
        let root = Node {
            goal,
            reason: Reason::Hidden,
            barrier: ROOT,
            keys: None,
            must_decide: false,
            revisions: 0,
            recursion: 0,
            proof: NONE,
            subtree_end: ROOT,
            state,
        };
        Self {
            nodes: vec![root],
            keys: FxHashMap::default(),
            lists: Vec::new(),
            trail: Vec::new(),
            last_guess: ROOT,
            earliest_premise: NONE,
        }
    }

    pub fn mark(&self) -> Mark {
        let Self { last_guess, earliest_premise, .. } = *self;
        Mark { nodes: self.nodes.len() as u32, trail: self.trail.len() as u32, last_guess, earliest_premise }
    }

    pub fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.trail as usize..).rev() {
            match change {
                Change::Key(key, Some(old)) => _ = self.keys.insert(key, old),
                Change::Key(key, None) => _ = self.keys.remove(&key),
                Change::State(node, old) => self.nodes[node as usize].state = old,
                Change::Registered(list) => _ = self.lists[list].pop(),
            }
        }
        self.nodes.truncate(mark.nodes as usize);
        (self.last_guess, self.earliest_premise) = (mark.last_guess, mark.earliest_premise);
    }

    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    /// The nearest ancestor of `goal` that has the other sign.
    pub fn barrier(&self, goal: Goal) -> u32 {
        let parent = self.node(goal.parent);
        if parent.goal.is_positive == goal.is_positive { parent.barrier } else { goal.parent }
    }

    pub fn add(&mut self, goal: Goal, reason: Reason, keys: Option<Keys>) -> u32 {
        let (node, state) = (self.nodes.len() as u32, self.node(ROOT).state);
        self.nodes.push(Node {
            goal,
            reason,
            barrier: self.barrier(goal),
            keys,
            proof: NONE,
            subtree_end: ROOT,
            state,
            ..*self.node(goal.parent)
        });
        if let Some(keys) = keys {
            self.set(Key::Identity(keys.identity, goal.is_positive), Some(node));
            keys.variant.into_iter().for_each(|of| self.set(Key::Variant(of, goal.is_positive), Some(node)));
        }
        node
    }

    /// A placeholder goal for a node that stands for no literal, such as a check. It is negative, since bodies are refuted below it.
    pub fn placeholder(&self, parent: u32) -> Goal {
        Goal { is_positive: false, parent, ..self.node(ROOT).goal }
    }

    pub fn add_placeholder(&mut self, parent: u32, reason: Reason) -> u32 {
        self.add(self.placeholder(parent), reason, None)
    }

    /// Begins a proof that may become a lemma. Returns the earliest premise of the enclosing one.
    pub fn begin_proof(&mut self) -> u32 {
        std::mem::replace(&mut self.earliest_premise, NONE)
    }

    pub fn guess(&mut self, node: u32) {
        self.last_guess = self.last_guess.max(node);
    }

    pub fn find(&self, key: Key) -> Option<u32> {
        self.keys.get(&key).copied()
    }

    pub fn set(&mut self, key: Key, node: Option<u32>) {
        let old = match node {
            Some(node) => self.keys.insert(key, node),
            None => self.keys.remove(&key),
        };
        self.trail.push(Change::Key(key, old));
    }

    pub fn change(&mut self, node: u32, change: impl FnOnce(&mut State)) {
        self.trail.push(Change::State(node, self.node(node).state));
        change(&mut self.nodes[node as usize].state);
    }

    /// Registers a node, and returns the registered nodes of opposite sign that may contradict it and that a lookup by
    /// key would miss.
    pub fn register(&mut self, node: u32, is_ground: bool) -> Vec<u32> {
        let Goal { predicate, is_positive, .. } = self.node(node).goal;
        self.lists.resize_with(self.lists.len().max(list(predicate, true, true) + 1), Vec::new);
        self.lists[list(predicate, is_positive, is_ground)].push(node);
        self.trail.push(Change::Registered(list(predicate, is_positive, is_ground)));
        let opposites = |is_ground| &self.lists[list(predicate, !is_positive, is_ground)][..];
        [opposites(false), if is_ground { &[] } else { opposites(true) }].concat()
    }
}

impl Search {
    /// Whether the hypothesis `known` proves `goal`, which is the same literal, or refutes it. `None` if it does neither.
    pub(super) fn assume(&mut self, goal: Goal, known: u32) -> Option<bool> {
        let State { is_open, depends_on, .. } = self.hypotheses.node(known).state;
        let target = if is_open { Some(known) } else { depends_on.filter(|_| self.stays_in_component(goal)) };
        let is_pure = target > Some(self.hypotheses.barrier(goal));
        if target.is_some() && !self.accepts(goal, is_pure) {
            // A finished goal may have another proof, without that cycle.
            return is_open.then_some(false);
        }
        self.record_dependency(goal, target);
        // Atoms that can only derive each other are false in every stable model.
        if is_open && !(is_pure && self.options.semantics.is_founded()) {
            self.hypotheses.guess(known);
        }
        self.hypotheses.earliest_premise = self.hypotheses.earliest_premise.min(known);
        let reason = if is_open { Reason::Cycle { target: known, is_pure } } else { Reason::Known(known) };
        self.hypotheses.add(goal, reason, None);
        Some(true)
    }

    pub(super) fn accepts(&self, goal: Goal, is_pure: bool) -> bool {
        if is_pure { self.cycles.pure(goal.is_positive) } else { self.cycles.even }
    }

    pub(super) fn stays_in_component(&self, goal: Goal) -> bool {
        let parent = self.hypotheses.node(goal.parent).goal;
        self.properties(parent.predicate).component == self.properties(goal.predicate).component
    }

    /// Records that the parent of `goal` depends on `target`, if the semantics distinguishes pure cycles from cycles
    /// through negation.
    fn record_dependency(&mut self, goal: Goal, target: Option<u32>) {
        let Some(target) = target.filter(|_| self.cycles.pure(goal.is_positive) != self.cycles.even) else {
            return;
        };
        if self.hypotheses.node(goal.parent).goal.is_positive == goal.is_positive
            && self.stays_in_component(goal)
        {
            self.hypotheses.change(goal.parent, |state| {
                let old = state.depends_on.unwrap_or(target);
                state.depends_on = Some(if goal.is_positive { old.max(target) } else { old.min(target) });
            });
        }
    }

    /// Marks a goal as proved.
    pub(super) fn close(&mut self, node: u32) {
        let Node { goal, keys, state, .. } = *self.hypotheses.node(node);
        let depends_on = state.depends_on.filter(|&target| target < node);
        self.hypotheses.change(node, |state| (state.is_open, state.depends_on) = (false, depends_on));
        self.record_dependency(goal, depends_on);
        if let Some(Keys { variant: Some(variant), repeated, .. }) = keys {
            self.hypotheses.set(Key::Variant(variant, goal.is_positive), repeated);
        }
    }
}
