//! Lists of lists in one allocation.

use std::hash::Hash;
use std::ops::Index;

use crate::table::{Table, hash};

/// Rows of any length, numbered from 0.
#[derive(Clone, Debug)]
pub struct Rows<T> {
    items: Vec<T>,
    /// Row `i` is `starts[i]..starts[i + 1]`.
    starts: Vec<usize>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { items: Vec::new(), starts: vec![0] }
    }
}

impl<T> Rows<T> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Appends a row and returns its number.
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(row);
        self.starts.push(self.items.len());
        self.len() - 1
    }

    /// Keeps the first `rows` rows.
    pub fn truncate(&mut self, rows: usize) {
        self.starts.truncate(rows + 1);
        self.items.truncate(self.starts[self.len()]);
    }

    /// The rows in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|range| &self.items[range[0]..range[1]])
    }
}

impl<T: Copy> Rows<T> {
    /// Sorts `(row, item)` pairs into `rows` rows, keeping their order within each.
    pub fn group(rows: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // A counting sort. Counts are stored two places to the right, so that after filling `starts` is correct.
        let mut starts = vec![0; rows + 2];
        pairs.clone().for_each(|(row, _)| starts[row + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = pairs.clone().next().map_or(Vec::new(), |(_, item)| vec![item; starts[rows + 1]]);
        pairs.for_each(|(row, item)| {
            items[starts[row + 1]] = item;
            starts[row + 1] += 1;
        });
        starts.pop();
        Self { items, starts }
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    fn index(&self, row: usize) -> &[T] {
        &self.items[self.starts[row]..self.starts[row + 1]]
    }
}

/// [`Rows`] in which no two are equal.
#[derive(Clone, Debug)]
pub struct RowSet<T> {
    rows: Rows<T>,
    numbers: Table,
}

impl<T> Default for RowSet<T> {
    fn default() -> Self {
        Self { rows: Rows::default(), numbers: Table::default() }
    }
}

impl<T: Copy + Eq + Hash> RowSet<T> {
    /// The number of `row`, if it is here.
    pub fn find(&self, row: &[T]) -> Option<usize> {
        self.numbers.find(hash(row), |known| self.rows[known as usize] == *row).map(|number| number as usize)
    }

    /// The number of `row`, and whether it is new.
    pub fn insert(&mut self, row: &[T]) -> (usize, bool) {
        if let Some(number) = self.find(row) {
            return (number, false);
        }
        let number = self.rows.push(row.iter().copied());
        self.numbers.insert(hash(row), number as u32);
        (number, true)
    }

    /// The rows, in the order of their first insertion.
    pub fn rows(&self) -> &Rows<T> {
        &self.rows
    }

    /// The rows, without the table that finds them.
    pub fn into_rows(self) -> Rows<T> {
        self.rows
    }
}
