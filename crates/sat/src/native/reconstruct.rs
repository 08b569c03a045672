//! The clauses of eliminated variables, from which a model is reconstructed (Järvisalo and Biere, 2010).
//!
//! The stack has one block of clauses for each eliminated variable, in the order of elimination. A block mentions only
//! its own variable, variables that are in the engine, and variables of later blocks. So going through the blocks from
//! the last to the first, and flipping a variable whenever one of its clauses is false, gives a model of all clauses.
//!
//! A block can be taken out again, together with the later blocks that it depends on. The earlier blocks stay valid.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Lit;

#[derive(Default)]
pub struct EliminationStack {
    /// The clauses, one after the other. Each starts with a literal of its eliminated variable.
    lits: Vec<Lit>,
    /// Where each clause is in `lits`. The range is empty once the clause has been taken out.
    clauses: Vec<Range<u32>>,
    /// For each eliminated variable, its range of `clauses`.
    blocks: FxHashMap<usize, Range<usize>>,
    /// How many of `lits` belong to clauses that have been taken out.
    garbage: usize,
}

impl EliminationStack {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Pushes the clause of `pivot` and `others`. The clauses of one variable must be pushed one after the other.
    pub fn push(&mut self, pivot: Lit, others: impl Iterator<Item = Lit>) {
        let (start, number) = (self.lits.len() as u32, self.clauses.len());
        self.lits.push(pivot);
        self.lits.extend(others);
        self.clauses.push(start..self.lits.len() as u32);
        self.blocks.entry(pivot.variable()).or_insert(number..number).end = number + 1;
    }

    fn lits(&self, clause: &Range<u32>) -> &[Lit] {
        &self.lits[clause.start as usize..clause.end as usize]
    }

    fn clauses(&self) -> impl DoubleEndedIterator<Item = &[Lit]> {
        self.clauses.iter().filter(|clause| !clause.is_empty()).map(|clause| self.lits(clause))
    }

    /// Turns a model of the engine's clauses into one of the stack's clauses too.
    pub fn extend_model(&self, values: &mut [bool]) {
        for clause in self.clauses().rev() {
            if clause.iter().all(|lit| values[lit.variable()] != lit.is_positive()) {
                values[clause[0].variable()] = clause[0].is_positive();
            }
        }
    }

    /// The eliminated variables that have a clause with a literal for which `is_wanted` holds. Some may be repeated.
    pub fn variables_mentioning(&self, is_wanted: impl Fn(Lit) -> bool) -> Vec<usize> {
        let clauses = self.clauses().filter(|clause| clause.iter().any(|&lit| is_wanted(lit)));
        clauses.map(|clause| clause[0].variable()).collect()
    }

    /// Takes out the blocks of the `variables` and of all eliminated variables that those depend on. Returns their
    /// clauses in the order of the stack.
    pub fn take(&mut self, mut variables: Vec<usize>) -> Vec<Vec<Lit>> {
        let mut numbers = Vec::new();
        while let Some(variable) = variables.pop() {
            for number in self.blocks.remove(&variable).unwrap_or_default() {
                variables.extend(self.lits(&self.clauses[number])[1..].iter().map(|lit| lit.variable()));
                numbers.push(number);
            }
        }
        numbers.sort_unstable();
        let taken = Vec::from_iter(numbers.iter().map(|&number| self.lits(&self.clauses[number]).to_vec()));
        numbers
            .into_iter()
            .for_each(|number| self.garbage += std::mem::take(&mut self.clauses[number]).len());
        if 2 * self.garbage > self.lits.len() {
            std::mem::take(self).clauses().for_each(|lits| self.push(lits[0], lits[1..].iter().copied()));
        }
        taken
    }
}
