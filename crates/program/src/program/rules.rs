//! The storage of rules.

use crate::{Atom, Body, HeadKind, Literal, Origin, Rows, Rule};

/// A rule's head and body start where those of the one before end.
#[derive(Clone, Copy, Debug)]
struct Entry {
    head_end: u32,
    body_end: u32,
    /// The row of `weights`, or `NO_WEIGHTS`.
    weights: u32,
    kind: HeadKind,
    origin: Origin,
}

const NO_WEIGHTS: u32 = u32::MAX;

/// All rules, in flat arenas.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    entries: Vec<Entry>,
    heads: Vec<Atom>,
    literals: Vec<Literal>,
    /// The bound, then the weights.
    weights: Rows<i64>,
}

impl Rules {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    // Inlined because the call would cost as much as checking a short rule against a model.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Rule<'_> {
        let entry = self.entries[index];
        let (head_start, body_start) = index
            .checked_sub(1)
            .map_or((0, 0), |before| (self.entries[before].head_end, self.entries[before].body_end));
        let literals = &self.literals[body_start as usize..entry.body_end as usize];
        let body = if entry.weights == NO_WEIGHTS {
            Body::Conjunction(literals)
        } else {
            let row = &self.weights[entry.weights as usize];
            Body::Weight { bound: row[0], literals, weights: &row[1..] }
        };
        let head = &self.heads[head_start as usize..entry.head_end as usize];
        Rule { kind: entry.kind, head, body, origin: entry.origin }
    }

    pub fn since(&self, first: usize) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        (first..self.len()).map(|index| self.get(index))
    }

    /// The numbers of rules, of head atoms and of body literals.
    pub fn sizes(&self) -> [usize; 3] {
        [self.entries.len(), self.heads.len(), self.literals.len()]
    }

    pub fn push(&mut self, kind: HeadKind, head: &[Atom], body: &[Literal], origin: Origin) {
        self.literals.extend_from_slice(body);
        self.close(kind, head, NO_WEIGHTS, origin);
    }

    pub fn push_weighted(
        &mut self,
        kind: HeadKind,
        head: &[Atom],
        bound: i64,
        terms: impl Iterator<Item = (Literal, i64)> + Clone,
        origin: Origin,
    ) {
        self.literals.extend(terms.clone().map(|(literal, _)| literal));
        let row = self.weights.push([bound].into_iter().chain(terms.map(|(_, weight)| weight)));
        self.close(kind, head, row as u32, origin);
    }

    /// Ends the rule whose body literals were appended last.
    fn close(&mut self, kind: HeadKind, head: &[Atom], weights: u32, origin: Origin) {
        self.heads.extend_from_slice(head);
        let end = |length| u32::try_from(length).expect("producers stop at `is_nearly_full`");
        let (head_end, body_end) = (end(self.heads.len()), end(self.literals.len()));
        self.entries.push(Entry { head_end, body_end, weights, kind, origin });
    }

    pub fn truncate(&mut self, rules: usize) {
        if let Some(first) = self.entries.drain(rules..).find(|entry| entry.weights != NO_WEIGHTS) {
            self.weights.truncate(first.weights as usize);
        }
        let (heads, literals) = self.entries.last().map_or((0, 0), |last| (last.head_end, last.body_end));
        self.heads.truncate(heads as usize);
        self.literals.truncate(literals as usize);
    }
}
