//! Finding the clauses that a goal may match. An index on an argument is built when a goal first has a value there.

use std::hash::BuildHasher;
use std::ops::Range;

use loopsat_program::{Signature, Symbols, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::program::{Entry, Program};
use crate::store::{Cell, Store, Term, View};

/// Up to this many clauses are tried one by one, without an index.
const FEW: usize = 8;

/// The key of the clauses that may match any value.
const ANY: u32 = 0;

/// The clauses that are left to try, in the order of the text.
#[derive(Clone, Copy)]
pub struct Cursor {
    predicate: Signature,
    /// Two ranges of [`Indices::rows`]: the clauses with the key, and those that match any value. Without an index, the
    /// first range refers to the definition itself.
    runs: [(u32, u32); 2],
    is_indexed: bool,
}

impl Cursor {
    pub fn len(&self) -> usize {
        self.runs.iter().map(|run| (run.1 - run.0) as usize).sum()
    }
}

#[derive(Default)]
pub struct Indices {
    /// Each row is a key and the position of a clause in its definition. The rows of one index are sorted.
    rows: Vec<(u32, u32)>,
    /// The rows of each index, by predicate, argument, and whether the key covers the whole term or only its functor.
    built: FxHashMap<(Signature, usize, bool), Range<usize>>,
}

/// Terms that unify have the same key, unless one has [`ANY`].
fn key(view: View, is_whole: bool, symbols: &Symbols) -> u32 {
    let hash = match view {
        View::Ground(symbol) => match symbols.value(symbol) {
            Value::Function(signature, _) if !is_whole => FxBuildHasher.hash_one(signature),
            _ => FxBuildHasher.hash_one(symbol),
        },
        View::Compound(_, signature) if !is_whole => FxBuildHasher.hash_one(signature),
        _ => return ANY,
    };
    (hash as u32).max(1)
}

fn argument(entry: Entry, index: usize, program: &Program, symbols: &Symbols) -> Option<View> {
    let clause = match entry {
        Entry::Fact(atom, _) => return Some(View::Ground(symbols.argument(atom, index))),
        Entry::Clause(clause) => &program.clauses[clause as usize],
    };
    let term = match clause.head?.0 {
        Term::Ground(atom) => Term::Ground(symbols.argument(atom, index)),
        head => clause.arguments(head, symbols).nth(index)?,
    };
    match term {
        Term::Ground(symbol) => Some(View::Ground(symbol)),
        Term::Cell(cell) => match clause.cells[cell as usize] {
            Cell::Functor(signature) => Some(View::Compound(cell, signature)),
            _ => None,
        },
    }
}

impl Indices {
    /// Selects the clauses for `goal` by the first argument that leaves few of them, or else by the one that leaves the
    /// fewest.
    pub fn select(
        &mut self,
        goal: Term,
        predicate: Signature,
        program: &Program,
        store: &mut Store,
    ) -> Cursor {
        let definition = program.definition(predicate);
        let mut best = Cursor { predicate, runs: [(0, definition.len() as u32), (0, 0)], is_indexed: false };
        for index in 0..store.symbols.arity(predicate) {
            if best.len() <= FEW {
                break;
            }
            let value = store.argument(goal, index);
            let (view, symbols) =
                (store.ground(value).map_or(store.view(value), View::Ground), &store.symbols);
            if matches!(view, View::Variable(_)) {
                continue;
            }
            let is_whole = matches!(view, View::Ground(_));
            let range = self.built.entry((predicate, index, is_whole)).or_insert_with(|| {
                let start = self.rows.len();
                let key =
                    |&entry| argument(entry, index, program, symbols).map(|of| key(of, is_whole, symbols));
                self.rows.extend(definition.iter().map(|entry| key(entry).unwrap_or(ANY)).zip(0..));
                self.rows[start..]
                    .sort_unstable_by_key(|&(key, place)| u64::from(key) << 32 | u64::from(place));
                start..self.rows.len()
            });
            let rows = &self.rows[range.clone()];
            let runs = [key(view, is_whole, symbols), ANY].map(|key| {
                let ends =
                    [rows.partition_point(|row| row.0 < key), rows.partition_point(|row| row.0 <= key)];
                ends.map(|end| (range.start + end) as u32).into()
            });
            best = std::cmp::min_by_key(best, Cursor { predicate, runs, is_indexed: true }, Cursor::len);
        }
        best
    }

    pub fn next(&self, cursor: &mut Cursor, program: &Program) -> Option<Entry> {
        let is_indexed = cursor.is_indexed;
        let place = |row: u32| if is_indexed { self.rows[row as usize].1 } else { row };
        let run = cursor.runs.iter_mut().filter(|run| run.0 < run.1).min_by_key(|run| place(run.0))?;
        run.0 += 1;
        Some(program.definition(cursor.predicate)[place(run.0 - 1) as usize])
    }
}
