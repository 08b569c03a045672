//! What a reader remembers from one step to the next.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Atom, Program, Symbol};

/// What the numbers of the input stand for. The entries of the current step can be discarded.
#[derive(Debug)]
pub struct Numbering<K, V> {
    earlier: FxHashMap<K, V>,
    current: FxHashMap<K, V>,
}

impl<K, V> Default for Numbering<K, V> {
    fn default() -> Self {
        Self { earlier: FxHashMap::default(), current: FxHashMap::default() }
    }
}

impl<K: Copy + Eq + Hash, V: Copy> Numbering<K, V> {
    pub fn get(&self, number: K) -> Option<V> {
        self.current.get(&number).or_else(|| self.earlier.get(&number)).copied()
    }

    pub fn get_or_insert(&mut self, number: K, make: impl FnOnce() -> V) -> V {
        self.earlier.get(&number).copied().unwrap_or_else(|| *self.current.entry(number).or_insert_with(make))
    }

    /// Gives `number` a new meaning. Returns false if it already got one in this step.
    pub fn redefine(&mut self, number: K, value: V) -> bool {
        self.current.insert(number, value).is_none()
    }

    fn end_attempt(&mut self, is_kept: bool) {
        let current = std::mem::take(&mut self.current);
        match is_kept {
            true if self.earlier.is_empty() => self.earlier = current,
            true => self.earlier.extend(current),
            false => {}
        }
    }
}

#[derive(Debug, Default)]
pub struct State {
    /// Where the next step starts in the text.
    pub at: usize,
    /// Whether further steps may follow the first.
    pub is_incremental: bool,
    /// Whether the output statements are those of version 2 of aspif.
    pub numbers_terms: bool,
    /// The terms that version 2 of aspif has numbered.
    pub shown_terms: Numbering<i64, Symbol>,
    pub theory_terms: Numbering<i64, u32>,
    pub theory_elements: Numbering<i64, u32>,
    atoms: Numbering<u64, Atom>,
    /// The greatest number of an atom so far, and the greatest in earlier steps.
    pub greatest: u64,
    greatest_before: u64,
    /// For each atom of an earlier step, whether it is in a head or is a theory atom.
    is_defined: Vec<bool>,
    /// The numbers of rules and of theory atoms that `is_defined` covers.
    seen_rules: usize,
    seen_theory_atoms: usize,
    /// Atoms first mentioned in this step whose numbers belong to an earlier one.
    skipped: FxHashSet<Atom>,
}

impl State {
    /// Takes note of what the earlier steps have defined.
    pub fn begin_step(&mut self, program: &Program) {
        if self.at == 0 {
            (self.seen_rules, self.seen_theory_atoms) = (program.rules().len(), program.theory.atoms.len());
            return;
        }
        self.is_defined.resize(program.atoms().len(), false);
        let heads = program.rules_since(self.seen_rules).flat_map(|rule| rule.head.iter().copied());
        let theory_atoms = program.theory.atoms.iter().skip(self.seen_theory_atoms).filter_map(|of| of.atom);
        heads.chain(theory_atoms).for_each(|atom| self.is_defined[atom.index()] = true);
        (self.seen_rules, self.seen_theory_atoms) = (program.rules().len(), program.theory.atoms.len());
    }

    /// Keeps the step that was read up to position `end`, or forgets the attempt if there is no such position.
    pub fn end_attempt(&mut self, end: Option<usize>) {
        self.atoms.end_attempt(end.is_some());
        self.shown_terms.end_attempt(end.is_some());
        self.theory_terms.end_attempt(end.is_some());
        self.theory_elements.end_attempt(end.is_some());
        self.skipped = FxHashSet::default();
        match end {
            Some(end) => (self.at, self.greatest_before) = (end, self.greatest),
            None => self.greatest = self.greatest_before,
        }
    }

    /// The atom with this number in the input. It is added to `program` if it is new.
    pub fn atom(&mut self, number: u64, program: &mut Program) -> Atom {
        self.atoms.get_or_insert(number, || {
            let atom = program.add_atom(None);
            self.greatest = self.greatest.max(number);
            self.skipped.extend((number <= self.greatest_before).then_some(atom));
            atom
        })
    }

    /// Whether `atom` belongs to an earlier step, which left it neither defined nor external.
    /// As in clasp, it then stays false: it is dropped from later heads, and cannot become external.
    pub fn is_false_for_good(&self, atom: Atom, program: &Program) -> bool {
        match self.is_defined.get(atom.index()) {
            Some(is_defined) => !is_defined && !program.externals.is_definable(atom),
            None => self.skipped.contains(&atom),
        }
    }
}
