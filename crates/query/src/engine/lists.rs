//! The remaining literals of a body, as linked lists of their indices. The lists are hash-consed and never freed.

use rustc_hash::FxHashMap;

use crate::store::NONE;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct List(u32);

impl List {
    pub fn is_empty(self) -> bool {
        self.0 == NONE
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub literal: u32,
    /// Whether the literal is an atom whose candidates have already been enumerated.
    pub is_enumerated: bool,
}

#[derive(Default)]
pub struct Lists {
    cells: Vec<(Item, List)>,
    numbers: FxHashMap<(Item, List), List>,
    /// For each length of a body, the list of all its literals.
    wholes: Vec<List>,
}

impl Lists {
    pub fn new(lengths: impl Iterator<Item = usize>) -> Self {
        let mut lists = Self::default();
        for length in lengths {
            lists.wholes.resize(lists.wholes.len().max(length + 1), List(NONE));
            if lists.wholes[length].is_empty() {
                let items = (0..length as u32).map(|literal| Item { literal, is_enumerated: false });
                lists.wholes[length] = items.rfold(List(NONE), |rest, item| lists.cons(item, rest));
            }
        }
        lists
    }

    pub fn whole(&self, length: usize) -> List {
        self.wholes[length]
    }

    fn cons(&mut self, item: Item, rest: List) -> List {
        *self.numbers.entry((item, rest)).or_insert_with(|| {
            self.cells.push((item, rest));
            List(self.cells.len() as u32 - 1)
        })
    }

    pub fn split(&self, list: List) -> Option<(Item, List)> {
        self.cells.get(list.0 as usize).copied()
    }

    pub fn without(&mut self, mut list: List, literal: u32) -> List {
        let mut before = Vec::new();
        while let Some((item, rest)) = self.split(list) {
            list = rest;
            if item.literal == literal {
                break;
            }
            before.push(item);
        }
        before.into_iter().rfold(list, |rest, item| self.cons(item, rest))
    }

    /// Marks `literal` as enumerated and clears the mark of the later literals, whose candidates may be narrower with
    /// its values.
    pub fn mark_enumerated(&mut self, list: List, literal: u32) -> List {
        let items =
            std::iter::successors(self.split(list), |of| self.split(of.1)).map(|(item, _)| {
                match item.literal {
                    own if own < literal => item,
                    own => Item { literal: own, is_enumerated: own == literal },
                }
            });
        Vec::from_iter(items).into_iter().rfold(List(NONE), |rest, item| self.cons(item, rest))
    }
}
