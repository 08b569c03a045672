//! Passes over a whole term: finding its variables, copying, and freezing it into a symbol that outlives backtracking.

use loopsat_program::{Signature, Symbol};
use rustc_hash::FxHashMap;

use super::{Cell, Store, Term, View};

#[derive(Default)]
pub struct Stacks {
    /// The compound terms that are being traversed, each with the index in `done` of its first argument.
    open: Vec<(u32, Signature, usize)>,
    /// The result for each finished term, whether the term has a variable, and whether it was changed.
    done: Vec<(Term, bool, bool)>,
    arguments: Vec<Symbol>,
}

impl Store {
    /// Replaces each variable for which `replace` returns a term. Unchanged subterms are shared.
    fn map(&mut self, term: Term, mut replace: impl FnMut(&mut Store, u32) -> Option<Term>) -> Term {
        let (mut stacks, mut next) = (std::mem::take(&mut self.pass), term);
        loop {
            match self.view(next) {
                View::Ground(symbol) => stacks.done.push((Term::Ground(symbol), false, false)),
                View::Compound(cell, signature) => stacks.open.push((cell, signature, stacks.done.len())),
                View::Variable(cell) => {
                    let new = replace(self, cell);
                    stacks.done.push((new.unwrap_or(Term::Cell(cell)), true, new.is_some()));
                }
            }
            next = loop {
                let Some(&(cell, signature, first)) = stacks.open.last() else {
                    let result = stacks.done.swap_remove(0).0;
                    self.pass = stacks;
                    return result;
                };
                let count = stacks.done.len() - first;
                if count < self.symbols.arity(signature) {
                    break Term::Cell(cell + 1 + count as u32);
                }
                stacks.open.pop();
                let closed = self.close(cell, signature, &stacks.done[first..], &mut stacks.arguments);
                stacks.done.truncate(first);
                stacks.done.push(closed);
            };
        }
    }

    /// Builds the result for the compound term at `cell` from the results for its arguments.
    fn close(
        &mut self,
        cell: u32,
        signature: Signature,
        arguments: &[(Term, bool, bool)],
        symbols: &mut Vec<Symbol>,
    ) -> (Term, bool, bool) {
        let (has_variable, is_changed) = (arguments.iter().any(|of| of.1), arguments.iter().any(|of| of.2));
        symbols.clear();
        symbols.extend(
            arguments.iter().map_while(|of| if let Term::Ground(it) = of.0 { Some(it) } else { None }),
        );
        let term = if symbols.len() == arguments.len() {
            let symbol = self.symbols.function(signature, symbols);
            match has_variable {
                true => _ = self.frozen.insert(symbol),
                false => self.set(cell, Cell::Value(Term::Ground(symbol))),
            }
            Term::Ground(symbol)
        } else if is_changed {
            self.compound(signature, arguments.iter().map(|of| of.0))
        } else {
            Term::Cell(cell)
        };
        (term, has_variable, is_changed)
    }

    /// Calls `visit` for each occurrence of a variable. Returns the symbol if there is none.
    pub fn visit(&mut self, term: Term, mut visit: impl FnMut(u32, Cell)) -> Option<Symbol> {
        let result = match self.view(term) {
            View::Ground(symbol) => return Some(symbol),
            _ => self.map(term, |store, cell| {
                visit(cell, store.cell(cell));
                None
            }),
        };
        if let Term::Ground(symbol) = result { Some(symbol) } else { None }
    }

    pub fn ground(&mut self, term: Term) -> Option<Symbol> {
        self.visit(term, |_, _| {})
    }

    /// Whether a variable of `term` passes `test`.
    pub fn has(&mut self, term: Term, test: impl Fn(Cell) -> bool) -> bool {
        let mut is_found = false;
        self.visit(term, |_, kind| is_found |= test(kind));
        is_found
    }

    /// Whether a variable is among the first few subterms. This takes constant time.
    pub fn shows_variable(&self, term: Term) -> bool {
        let (mut queue, mut length) = ([term; 24], 1);
        for next in 0..queue.len() {
            match queue[..length].get(next).map(|&term| self.view(term)) {
                None => break,
                Some(View::Variable(_)) => return true,
                Some(View::Ground(_)) => {}
                Some(View::Compound(cell, _)) => {
                    for (place, argument) in queue[length..].iter_mut().zip(self.arguments(Term::Cell(cell)))
                    {
                        (*place, length) = (argument, length + 1);
                    }
                }
            }
        }
        false
    }

    /// Turns the universal variables of `term` into `kind`.
    pub fn convert_universals(&mut self, term: Term, kind: Cell) {
        self.map(term, |store, cell| {
            if store.cell(cell) == Cell::Universal {
                store.set(cell, kind);
            }
            None
        });
    }

    /// A copy of `term` in which new universal variables replace the universal ones, and the rigid ones of `scope` and
    /// inner scopes.
    pub fn generalised(&mut self, term: Term, scope: u32) -> Term {
        let mut copies = FxHashMap::default();
        self.map(term, |store, cell| match store.cell(cell) {
            Cell::Free(_) => None,
            Cell::Rigid(own) if own < scope => None,
            _ => Some(*copies.entry(cell).or_insert_with(|| store.push(Cell::Universal))),
        })
    }

    fn freeze(&mut self, term: Term, mut number: impl FnMut(u32) -> u32) -> Symbol {
        let frozen = self.map(term, |store, cell| {
            let number = store.symbols.integer(number(cell).into());
            let placeholder = store.symbols.function(store.placeholder, &[number]);
            store.frozen.insert(placeholder);
            Some(Term::Ground(placeholder))
        });
        let Term::Ground(symbol) = frozen else { unreachable!("every variable is replaced") };
        symbol
    }

    /// A symbol that is the same for two terms exactly if they are equal.
    pub fn identity(&mut self, term: Term) -> Symbol {
        self.freeze(term, |cell| cell)
    }

    /// A symbol that is the same for two terms exactly if they are equal up to renaming variables.
    pub fn variant(&mut self, term: Term) -> Symbol {
        let mut numbers = FxHashMap::default();
        self.freeze(term, |cell| {
            let count = numbers.len() as u32;
            *numbers.entry(cell).or_insert(count)
        })
    }

    /// The term that a variant stands for, with new variables of one `kind`.
    pub fn thaw(&mut self, symbol: Symbol, kind: Cell) -> Term {
        if !self.frozen.contains(&symbol) {
            return Term::Ground(symbol);
        }
        let (first, mut variables) = (self.cells.len(), FxHashMap::default());
        let root = self.push(Cell::Value(Term::Ground(symbol)));
        let mut next = first;
        while let Some(&cell) = self.cells.get(next) {
            if let Cell::Value(Term::Ground(symbol)) = cell
                && self.frozen.contains(&symbol)
                && let Some((signature, arguments)) = self.symbols.as_function(symbol)
            {
                self.cells[next] = if signature == self.placeholder {
                    let known = *variables.entry(symbol).or_insert(next);
                    if known == next { kind } else { Cell::Value(Term::Cell(known as u32)) }
                } else {
                    let arguments = arguments.to_vec();
                    Cell::Value(self.compound(signature, arguments.into_iter().map(Term::Ground)))
                };
            }
            next += 1;
        }
        root
    }

    /// How many subterms `term` has, if that is at most `limit`.
    pub fn size(&self, term: Term, limit: usize) -> Option<usize> {
        let (mut pending, mut size) = (vec![term], 0);
        while let Some(term) = pending.pop() {
            size += 1;
            if size + pending.len() > limit {
                return None;
            }
            match self.view(term) {
                View::Ground(symbol) => {
                    pending.extend(self.symbols.arguments(symbol).iter().map(|&of| Term::Ground(of)))
                }
                _ => pending.extend(self.arguments(term)),
            }
        }
        Some(size)
    }
}
