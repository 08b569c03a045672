//! How much each statement has produced, for statistics and for whoever watches from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use loopsat_syntax::Span;

/// What one statement has taken so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    /// Where it stands.
    pub span: Span,
    /// How often its body was matched. Each element of a choice that has conditions counts as a rule.
    pub instances: u64,
    /// The same for its aggregates and conditional literals, and for their elements.
    pub elements: u64,
    /// The steps of its joins, those that led nowhere included.
    pub steps: u64,
}

impl Count {
    /// All that it has produced.
    pub fn size(&self) -> u64 {
        self.instances + self.elements
    }
}

/// A statement and its [size](Count::size). A reader may see the two from moments that are a microsecond apart.
#[derive(Debug, Default)]
pub struct Reading([AtomicU64; 2]);

impl Reading {
    fn set(&self, count: &Count) {
        self.0[0].store(u64::from(count.span.start) << 32 | u64::from(count.span.end), Ordering::Relaxed);
        self.0[1].store(count.size(), Ordering::Relaxed);
    }

    /// `None` if there is no such statement.
    pub fn get(&self) -> Option<(Span, u64)> {
        let [span, size] = self.0.each_ref().map(|part| part.load(Ordering::Relaxed));
        (span != 0).then_some((Span { start: (span >> 32) as u32, end: span as u32 }, size))
    }
}

/// What a grounder lets other threads see.
#[derive(Debug, Default)]
pub struct Progress {
    /// The statement in hand.
    pub current: Reading,
    /// The one that has produced the most.
    pub largest: Reading,
}

#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// In the order of the text, after one for all that belongs to no statement, such as plain facts.
    pub counts: Vec<Count>,
    current: usize,
    largest: u64,
    /// Whether a part of the statement is in hand, and not the whole.
    is_inside: bool,
    /// What is not yet in `counts`.
    pub matches: u64,
    /// All steps, and those that are in `counts`.
    clock: u64,
    booked: u64,
    progress: Arc<Progress>,
}

impl Tally {
    pub fn new(statements: impl Iterator<Item = Span>, progress: Arc<Progress>) -> Self {
        let spans = [Span::default()].into_iter().chain(statements);
        let mut counts: Vec<_> = spans.map(|span| Count { span, ..Count::default() }).collect();
        counts.sort_unstable_by_key(|count| count.span);
        Self { counts, progress, ..Self::default() }
    }

    /// Counts from now on for the statement around `span`.
    #[inline]
    pub fn enter(&mut self, span: Span) {
        let holds = |count: &Count| count.span.start <= span.start && span.start < count.span.end;
        self.book();
        if !holds(&self.counts[self.current]) {
            self.publish();
            let nearest = self.counts.partition_point(|count| count.span.start <= span.start) - 1;
            self.current = if holds(&self.counts[nearest]) { nearest } else { 0 };
            self.publish();
        }
        self.is_inside = span != self.counts[self.current].span;
    }

    /// Counts a step, and says whether it is time to look around.
    #[inline]
    pub fn step(&mut self) -> bool {
        self.clock += 1;
        self.clock.is_multiple_of(1024)
    }

    /// All steps so far.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    #[inline]
    fn book(&mut self) {
        let count = &mut self.counts[self.current];
        *(if self.is_inside { &mut count.elements } else { &mut count.instances }) +=
            std::mem::take(&mut self.matches);
        count.steps += self.clock - std::mem::replace(&mut self.booked, self.clock);
    }

    pub fn publish(&mut self) {
        self.book();
        let count = &self.counts[self.current];
        self.progress.current.set(count);
        if self.current > 0 && count.size() > self.largest {
            self.largest = count.size();
            self.progress.largest.set(count);
        }
    }
}
