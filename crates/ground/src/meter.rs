//! Counts the work of each statement, for statistics, for the progress line, and to decide when grounding must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use loopsat_syntax::Span;

/// The work that one statement has caused so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    /// The place of the statement.
    pub span: Span,
    /// How often its body was matched. Each element of a choice that has conditions counts as a rule.
    pub instances: u64,
    /// How often its aggregates, its conditional literals and their elements were matched.
    pub elements: u64,
    /// The steps of its joins, including those that gave no match.
    pub steps: u64,
}

impl Count {
    /// The number of its instances and elements together.
    pub fn size(&self) -> u64 {
        self.instances + self.elements
    }
}

/// A statement and its [size](Count::size). The two are stored separately, so a reader may see them from slightly
/// different times.
#[derive(Debug, Default)]
pub struct Reading([AtomicU64; 2]);

impl Reading {
    fn set(&self, count: &Count) {
        self.0[0].store(u64::from(count.span.start) << 32 | u64::from(count.span.end), Ordering::Relaxed);
        self.0[1].store(count.size(), Ordering::Relaxed);
    }

    /// The place and the size, or `None` if there is no such statement.
    pub fn get(&self) -> Option<(Span, u64)> {
        let [span, size] = self.0.each_ref().map(|part| part.load(Ordering::Relaxed));
        (span != 0).then_some((Span { start: (span >> 32) as u32, end: span as u32 }, size))
    }
}

/// The progress of a grounder, for other threads to read.
#[derive(Debug, Default)]
pub struct Progress {
    /// The statement that is being grounded.
    pub current: Reading,
    /// The statement with the greatest size so far.
    pub largest: Reading,
}

/// The number of steps between two checks of the limits.
const CHECK_INTERVAL: u64 = 1024;

#[derive(Debug)]
pub struct Meter {
    /// The first count is for work that belongs to no statement, such as plain facts. The rest are in the order of the text.
    counts: Vec<Count>,
    /// The index of the current statement in `counts`.
    current: usize,
    /// The greatest size of a statement so far.
    largest: u64,
    /// Whether the work is on an aggregate or a condition of the current statement, and not on its body.
    is_inside: bool,
    /// The matches that have not been added to `counts` yet.
    pub matches: u64,
    /// The number of all steps, and of those that have been added to `counts`.
    clock: u64,
    recorded: u64,
    progress: Arc<Progress>,
    pub stop: Arc<AtomicBool>,
    /// Grounding stops when `clock` passes this.
    step_limit: Option<u64>,
}

impl Default for Meter {
    fn default() -> Self {
        Self::new(Arc::default(), Arc::default())
    }
}

impl Meter {
    pub fn new(stop: Arc<AtomicBool>, progress: Arc<Progress>) -> Self {
        let (current, largest, is_inside, matches, clock, recorded, step_limit) = Default::default();
        let counts = vec![Count::default()];
        Self { counts, current, largest, is_inside, matches, clock, recorded, progress, stop, step_limit }
    }

    pub fn add_statements(&mut self, spans: impl Iterator<Item = Span>) {
        self.enter(Span::default());
        let last_old = self.counts.len() - 1;
        self.counts.extend(spans.map(|span| Count { span, ..Count::default() }));
        if !self.counts[last_old..].is_sorted_by_key(|count| count.span) {
            self.counts.sort_by_key(|count| count.span);
        }
    }

    /// The counts of the statements. Later work belongs to no statement.
    pub fn take_counts(&mut self) -> Vec<Count> {
        self.enter(Span::default());
        let mut counts = std::mem::replace(&mut self.counts, vec![Count::default()]);
        counts.retain(|count| count.span != Span::default());
        counts
    }

    /// Makes grounding stop after this many further steps.
    pub fn set_budget(&mut self, steps: Option<u64>) {
        self.step_limit = steps.map(|steps| self.clock + steps);
    }

    pub fn is_over_budget(&self) -> bool {
        self.step_limit.is_some_and(|limit| self.clock > limit)
    }

    pub fn must_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed) || self.is_over_budget()
    }

    /// Attributes the work from now on to the statement that contains `span`.
    #[inline]
    pub fn enter(&mut self, span: Span) {
        let holds = |count: &Count| count.span.start <= span.start && span.start < count.span.end;
        self.record();
        if !holds(&self.counts[self.current]) {
            self.publish();
            let nearest = self.counts.partition_point(|count| count.span.start <= span.start) - 1;
            self.current = if holds(&self.counts[nearest]) { nearest } else { 0 };
            self.publish();
        }
        self.is_inside = span != self.counts[self.current].span;
    }

    /// Counts a step, and says whether it is time to check the limits.
    #[inline]
    pub fn step(&mut self) -> bool {
        self.clock += 1;
        self.clock.is_multiple_of(CHECK_INTERVAL)
    }

    #[inline]
    fn record(&mut self) {
        let count = &mut self.counts[self.current];
        *(if self.is_inside { &mut count.elements } else { &mut count.instances }) +=
            std::mem::take(&mut self.matches);
        count.steps += self.clock - std::mem::replace(&mut self.recorded, self.clock);
    }

    pub fn publish(&mut self) {
        self.record();
        let count = &self.counts[self.current];
        self.progress.current.set(count);
        if self.current > 0 && count.size() > self.largest {
            self.largest = count.size();
            self.progress.largest.set(count);
        }
    }
}
