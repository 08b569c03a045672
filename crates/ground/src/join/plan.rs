//! The order in which the goals of a body are joined.
//!
//! The order is greedy. A test comes as soon as its variables are bound. Next come equations that bind a variable, and
//! then the atom or range that is expected to have the fewest matches.

use std::collections::VecDeque;

use loopsat_program::Signature;
use loopsat_syntax::Span;
use loopsat_syntax::ast::{Relation, Sign};

use super::pattern::{Pattern, key_of};
use crate::relation::Key;
use crate::rule::{AtomTerm, Call, Goal};
use crate::store::Store;
use crate::term::{Slot, Term};

/// How many goals compete for each place, so that planning a huge body takes linear time.
const CANDIDATES: usize = 64;

/// The assumed size of a range whose ends are variables.
const RANGE_GUESS: f64 = 50.0;

#[derive(Debug)]
pub enum Step<'a> {
    /// Each atom of a predicate, or each with a key in an index.
    Scan {
        goal: usize,
        predicate: Signature,
        index: Option<(usize, Vec<Term>)>,
        patterns: Box<[Pattern]>,
    },
    /// An atom without unbound variables.
    Lookup {
        goal: usize,
        sign: Sign,
        atom: &'a AtomTerm,
    },
    /// An atom without unbound variables that always matches, even if it is known to be false.
    Mention {
        goal: usize,
        atom: &'a AtomTerm,
    },
    Test(Relation, &'a [Term; 2]),
    BrokenChain(&'a [Relation], &'a [Term]),
    Match(Pattern, &'a Term),
    Range {
        slot: Slot,
        ends: &'a [Term; 2],
        span: Span,
        is_bound: bool,
    },
    Call {
        slot: Slot,
        call: &'a Call,
        is_bound: bool,
    },
}

#[derive(Debug)]
pub struct Plan<'a> {
    pub goals: &'a [Goal],
    pub steps: Vec<Step<'a>>,
    /// Which variables have values at the end.
    pub bound: Vec<bool>,
    /// For each variable, the number of steps after which it has a value.
    depths: Vec<usize>,
    /// Whether atoms always match, and are not looked up.
    pub is_as_written: bool,
    /// A coarse measure of the sizes of the relations when the plan was made.
    size_class: u32,
}

/// How a plan begins.
#[derive(Clone, Copy, Default)]
pub enum Start {
    #[default]
    Anywhere,
    /// It begins with a scan of this goal, whose window is the few new atoms of semi-naive evaluation.
    With(usize),
    /// Atoms always match. The only variables of the goals are those of ranges and calls.
    AsWritten,
}

fn size_class(goals: &[Goal], store: &Store) -> u32 {
    let sizes =
        goals.iter().filter_map(Goal::positive_atom).map(|atom| store.relation(atom.predicate).derived.len());
    sizes.map(|size| (size + 1).ilog2() / 2).sum()
}

impl<'a> Plan<'a> {
    /// `goals` must be safe once the `bound` variables have values.
    pub fn new(goals: &'a [Goal], bound: Vec<bool>, start: Start, store: &mut Store) -> Self {
        let is_as_written = matches!(start, Start::AsWritten);
        let steps = Vec::with_capacity(goals.len());
        let (depths, size_class) = (vec![0; bound.len()], size_class(goals, store));
        let mut plan = Plan { goals, steps, bound, depths, is_as_written, size_class };
        let mut left: VecDeque<usize> = (0..goals.len()).collect();
        if let Start::With(first) = start {
            left.remove(first);
            plan.push(first, false, store);
        }
        let mut last = 0;
        while let Some(place) = plan.next_in_chain(&left, last, store).or_else(|| plan.best(&left, store)) {
            plan.push(left[place], true, store);
            left.remove(place);
            last = place;
        }
        assert!(left.is_empty(), "lowering lets only safe rules through");
        plan
    }

    /// Whether relations have grown so much that another order may be better.
    pub fn is_stale(&self, store: &Store) -> bool {
        self.goals.len() > 1 && self.size_class != size_class(self.goals, store)
    }

    /// How many steps it takes until the variables of `atom` have their values.
    pub fn depth_of(&self, atom: &AtomTerm) -> usize {
        let mut depth = 0;
        atom.arguments.iter().for_each(|term| term.slots(&mut |slot| depth = depth.max(self.depths[slot])));
        depth
    }

    fn is_test(&self, goal: &Goal) -> bool {
        goal.terms().iter().all(|term| term.is_bound(&self.bound))
            && goal.enumerated().is_none_or(|slot| self.bound[slot])
    }

    fn best(&self, left: &VecDeque<usize>, store: &mut Store) -> Option<usize> {
        let mut candidates = Vec::new();
        for (place, goal) in left.iter().map(|&goal| &self.goals[goal]).enumerate() {
            if self.is_test(goal) {
                return Some(place);
            }
            if goal.is_ready(&self.bound, &store.program.symbols)
                && !(self.is_as_written && matches!(goal, Goal::Atom(..)))
            {
                candidates.push((place, goal));
                if candidates.len() == CANDIDATES {
                    break;
                }
            }
        }
        let equation = candidates.iter().find(|(_, goal)| matches!(goal, Goal::Compare(..)));
        if let Some(&(place, _)) = equation.or(candidates.first().filter(|_| candidates.len() == 1)) {
            return Some(place);
        }
        let matches = candidates.into_iter().map(|(place, goal)| (self.expected_matches(goal, store), place));
        matches.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
    }

    fn is_needed(&self, slot: Slot) -> bool {
        self.goals.iter().flat_map(Goal::terms).any(|term| term.mentions(slot))
    }

    /// In a huge body, a ready equation or call beside the `last` place that was taken.
    ///
    /// Lowering turns a deep term into a chain of such goals, and this finds each link without a search. Nested intervals
    /// give a chain of ranges. A range may be a poor choice, so it is taken only where a search would be too slow.
    fn next_in_chain(&self, left: &VecDeque<usize>, last: usize, store: &Store) -> Option<usize> {
        let is_ready = |goal: &Goal| {
            (matches!(goal, Goal::Compare(Relation::Equal, _) | Goal::Call(..))
                || matches!(goal, Goal::Range(..)) && left.len() > CANDIDATES * CANDIDATES)
                && goal.is_ready(&self.bound, &store.program.symbols)
        };
        let mut places =
            (last.saturating_sub(1)..left.len().min(last + 1)).filter(|_| left.len() > CANDIDATES);
        places.find(|&place| is_ready(&self.goals[left[place]]))
    }

    fn expected_matches(&self, goal: &Goal, store: &mut Store) -> f64 {
        match goal {
            Goal::Atom(_, atom) => {
                let (relation, symbols) = store.split(atom.predicate);
                let shape = key_of(&atom.arguments, &self.bound, &mut Vec::new());
                if shape.iter().all(|key| *key == Key::Nothing) {
                    return relation.derived.len() as f64;
                }
                let index = relation.index(shape);
                relation.estimate(index, symbols)
            }
            Goal::Range(_, [Term::Constant(low), Term::Constant(high)], _) => {
                let [low, high] =
                    [low, high].map(|&end| store.program.symbols.as_integer(end).unwrap_or(0) as f64);
                high - low + 1.0
            }
            // A function is called late unless another goal needs its result, so that it sees few arguments.
            Goal::Call(slot, _) if self.goals.len() <= CANDIDATES && !self.is_needed(*slot) => f64::INFINITY,
            Goal::Call(..) => 1.0,
            _ => RANGE_GUESS,
        }
    }

    fn push(&mut self, goal: usize, may_use_index: bool, store: &mut Store) {
        let is_test = self.is_test(&self.goals[goal]);
        let (bound, depth) = (&mut self.bound, self.steps.len() + 1);
        let mut record = |slot: Slot| self.depths[slot] = if bound[slot] { self.depths[slot] } else { depth };
        self.goals[goal].terms().iter().for_each(|term| term.slots(&mut record));
        if let Some(slot) = self.goals[goal].enumerated() {
            record(slot);
        }
        self.steps.push(match &self.goals[goal] {
            Goal::Atom(_, atom) if self.is_as_written => Step::Mention { goal, atom },
            Goal::Atom(sign, atom) if is_test => Step::Lookup { goal, sign: *sign, atom },
            Goal::Atom(_, atom) => {
                let (relation, symbols) = store.split(atom.predicate);
                let mut key = Vec::new();
                let shape = match may_use_index {
                    true => key_of(&atom.arguments, bound, &mut key),
                    false => vec![Key::Nothing; atom.arguments.len()].into(),
                };
                let patterns = Pattern::beside_index(&atom.arguments, &shape, bound, symbols);
                let index =
                    shape.iter().any(|key| *key != Key::Nothing).then(|| (relation.index(shape), key));
                Step::Scan { goal, predicate: atom.predicate, index, patterns }
            }
            Goal::BrokenChain(relations, terms) => Step::BrokenChain(relations, terms),
            Goal::Compare(relation, sides) if is_test => Step::Test(*relation, sides),
            Goal::Compare(_, [left, right]) => {
                let (unknown, known) = if left.is_bound(bound) { (right, left) } else { (left, right) };
                Step::Match(Pattern::new(unknown, bound, &store.program.symbols), known)
            }
            Goal::Call(slot, call) => {
                Step::Call { slot: *slot, call, is_bound: std::mem::replace(&mut bound[*slot], true) }
            }
            Goal::Range(slot, ends, span) => Step::Range {
                slot: *slot,
                ends,
                span: *span,
                is_bound: std::mem::replace(&mut bound[*slot], true),
            },
        });
    }
}
