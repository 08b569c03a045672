//! Records the steps of a search as the entries of a proof.

use super::Halt;
use crate::proof::{End, Entry, Node, Sign};
use crate::rule::Rule;
use crate::theory::{Signed, Theory, Var};

/// This many premises, or atoms of a set or a model, take as much memory as an entry, and count as one towards the limit.
const WORDS_PER_ENTRY: usize = 16;

/// The justification of a step.
#[derive(Clone, Default)]
pub struct Justification {
    /// Entries of the branch, perhaps with repeats.
    pub premises: Vec<Signed>,
    pub program_rule: Option<u32>,
    pub set: Vec<Var>,
}

impl Justification {
    pub fn from(premises: impl IntoIterator<Item = Signed>) -> Self {
        Self { premises: premises.into_iter().collect(), ..Self::default() }
    }
}

pub struct Log<'t> {
    theory: &'t Theory,
    /// For each signed variable, the number of its latest entry.
    numbers: Vec<usize>,
    count: usize,
    room: usize,
    /// The entries since the last cut.
    entries: Vec<Entry<'t>>,
    conflict: Option<[usize; 2]>,
}

impl<'t> Log<'t> {
    pub fn new(theory: &'t Theory, room: usize) -> Self {
        Self {
            theory,
            numbers: vec![0; 2 * theory.len()],
            count: 0,
            room,
            entries: Vec::new(),
            conflict: None,
        }
    }

    pub fn reserve(&mut self, words: usize) -> Result<(), Halt> {
        self.room = self.room.checked_sub(words / WORDS_PER_ENTRY).ok_or(Halt::TooLarge)?;
        Ok(())
    }

    pub fn add(
        &mut self,
        entry: Signed,
        rule: Rule,
        mut why: Justification,
        contradicts: bool,
    ) -> Result<(), Halt> {
        let mut premises = Vec::from_iter(why.premises.iter().map(|premise| self.numbers[premise.index()]));
        premises.sort_unstable();
        premises.dedup();
        why.set.sort_unstable();
        self.reserve(WORDS_PER_ENTRY + premises.len() + why.set.len())?;
        self.count += 1;
        self.numbers[entry.index()] = self.count;
        self.conflict = contradicts.then(|| [self.numbers[(!entry).index()], self.count]);
        self.entries.push(Entry {
            number: self.count,
            sign: if entry.is_true() { Sign::T } else { Sign::F },
            of: self.theory.name(entry.var()).into(),
            rule: rule.name(self.theory.is_normal()).into(),
            premises,
            program_rule: why.program_rule.map(|rule| rule as usize + 1),
            set: why.set.iter().map(|&atom| self.theory.name(atom).into()).collect(),
        });
        Ok(())
    }

    pub fn end_node(&mut self, parent: Option<usize>, end: End) -> Node<'t> {
        Node { parent, end, conflict: self.conflict.take(), entries: self.entries.drain(..).collect() }
    }
}
