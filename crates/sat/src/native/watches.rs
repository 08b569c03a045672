//! The watch lists of all literals, in one array. Propagation waits mostly for memory, so they lie close together.

use prefetch_index::prefetch_index;

use crate::{Lit, tuning};

/// What is to be looked at when a literal becomes false, unless `blocker` is true.
#[derive(Clone, Copy)]
pub struct Watch {
    pub blocker: Lit,
    /// The offset of a clause, or one of the tags below plus a number.
    pub target: u32,
}

impl Watch {
    /// The least tag. The number is that of a term of a limit.
    pub const TERM: u32 = 0xC000_0000;
    /// The number is that of a group of which at most one literal may be true.
    pub const AT_MOST_ONE: u32 = 0xF000_0000;
    /// The blocker is the other literal of a binary clause.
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
    /// By literal.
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

    /// Starts to load what the second and the first of two literals will need, when their turns come.
    #[inline]
    pub fn prefetch(&self, soon: Lit, later: Lit) {
        prefetch_index(&self.spans, later.index());
        prefetch_index(&self.all, self.spans[soon.index()].start as usize);
    }

    /// No other list moves.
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

    /// Puts the lists in the order of their literals. Binary clauses, whose reasons are the best, come first in each.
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
