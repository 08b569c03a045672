//! Prolog's lists on the heap.

use super::{Store, Term, View};

impl Store {
    pub fn is_empty_list(&self, term: Term) -> bool {
        self.view(term) == View::Ground(self.empty_list)
    }

    /// The elements of a list, and what follows the last. That is `[]` if the list is proper, and a variable if it is partial.
    pub fn spine(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut elements = Vec::new();
        while self.signature(list) == Some(self.list_cell) {
            elements.push(self.argument(list, 0));
            list = self.argument(list, 1);
        }
        (elements, list)
    }

    /// `[head|tail]`
    pub fn prepend(&mut self, head: Term, tail: Term) -> Term {
        self.compound(self.list_cell, [head, tail])
    }

    pub fn list(&mut self, elements: impl DoubleEndedIterator<Item = Term>) -> Term {
        elements.rfold(Term::Ground(self.empty_list), |tail, head| self.prepend(head, tail))
    }
}
