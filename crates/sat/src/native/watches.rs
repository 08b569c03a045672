//! The watch lists of all literals, in one array.
//!
//! Propagation spends most of its time waiting for memory, so the lists are kept close together. A list that outgrows
//! its room moves to the end of the array, and the array is compacted when many have moved.

use prefetch_index::prefetch_index;

use crate::{Lit, tuning};

/// A constraint to visit when a literal becomes false, unless `blocker` is true.
#[derive(Clone, Copy)]
pub struct Watch {
    pub blocker: Lit,
    /// The offset of a clause, or one of the tags below plus a number.
    pub target: u32,
}

impl Watch {
    /// This tag is added to the number of a weight constraint's term. It is the smallest tag.
    pub const TERM: u32 = 0xC000_0000;
    /// This tag is added to the number of an at-most-one constraint.
    pub const AT_MOST_ONE: u32 = 0xF000_0000;
    /// This tag stands for a binary clause, whose other literal is the blocker.
    pub const BINARY: u32 = u32::MAX;

    const PADDING: Watch = Watch { blocker: Lit::TRUE, target: 0 };
}

/// A list is `start..end`, and can grow up to `limit` before it has to move.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    limit: u32,
}

#[derive(Default)]
pub struct Watches {
    pub all: Vec<Watch>,
    /// The list of each literal.
    pub spans: Vec<Span>,
    /// The length of `all` after the last compaction.
    compact_length: usize,
}

impl Watches {
    pub fn reserve(&mut self, variables: usize) {
        self.spans.resize(2 * variables, Span::default());
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..self.spans.len()).map(Lit::from_index)
    }

    pub fn of(&self, lit: Lit) -> &[Watch] {
        let Span { start, end, .. } = self.spans[lit.index()];
        &self.all[start as usize..end as usize]
    }

    /// Prefetches the list of a literal that is propagated soon, and the span of one that is propagated later.
    #[inline]
    pub fn prefetch(&self, soon: Lit, later: Lit) {
        prefetch_index(&self.spans, later.index());
        prefetch_index(&self.all, self.spans[soon.index()].start as usize);
    }

    /// Appends a watch. No other list moves, so this may be called while another list is being visited.
    #[inline]
    pub fn push(&mut self, lit: Lit, watch: Watch) {
        let span = &mut self.spans[lit.index()];
        if span.end == span.limit {
            *span = moved(*span, &mut self.all);
        }
        self.all[span.end as usize] = watch;
        span.end += 1;
    }

    pub fn retain(&mut self, lit: Lit, keeps: impl Fn(Watch) -> bool) {
        let span = &mut self.spans[lit.index()];
        let (list, mut kept) = (&mut self.all[span.start as usize..span.end as usize], 0);
        for read in 0..list.len() {
            list[kept] = list[read];
            kept += usize::from(keeps(list[read]));
        }
        span.end = span.start + kept as u32;
    }

    /// Replaces each watch of `lit` by what `map` returns for it, if anything.
    pub fn filter_map(&mut self, lit: Lit, map: impl Fn(Watch) -> Option<Watch>) {
        let span = &mut self.spans[lit.index()];
        for read in span.start..std::mem::replace(&mut span.end, span.start) {
            if let Some(watch) = map(self.all[read as usize]) {
                self.all[span.end as usize] = watch;
                span.end += 1;
            }
        }
    }

    /// Whether many lists have moved since the last compaction.
    pub fn is_fragmented(&self) -> bool {
        self.all.len() > tuning::WATCH_COMPACTION_MIN_SIZE + 2 * self.compact_length + self.spans.len()
    }

    /// Puts the lists in the order of their literals. Binary clauses come first in each, because they give the
    /// shortest reasons.
    pub fn compact(&mut self) {
        let room =
            |span: &Span| (span.end - span.start) as usize * 5 / 4 + usize::from(span.end > span.start);
        let mut all = Vec::with_capacity(self.spans.iter().map(room).sum());
        for span in &mut self.spans {
            let (list, start) = (self.all[span.start as usize..span.end as usize].iter(), all.len());
            all.extend(list.clone().filter(|watch| watch.target == Watch::BINARY));
            all.extend(list.filter(|watch| watch.target != Watch::BINARY));
            let end = all.len() as u32;
            all.resize(start + room(span), Watch::PADDING);
            *span = Span { start: start as u32, end, limit: all.len() as u32 };
        }
        (self.compact_length, self.all) = (all.len(), all);
    }
}

#[cold]
fn moved(Span { start, end, .. }: Span, all: &mut Vec<Watch>) -> Span {
    let (first, length) = (all.len(), (end - start) as usize);
    all.extend_from_within(start as usize..end as usize);
    all.resize(first + 2 * length + 2, Watch::PADDING);
    let limit = u32::try_from(all.len()).expect("the engine stops at its capacity");
    Span { start: first as u32, end: (first + length) as u32, limit }
}
