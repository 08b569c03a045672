//! A formula in conjunctive normal form, in one allocation.

use crate::Lit;

/// Clauses without repeated literals or tautologies. Only the first clause mentions variable 0, and makes it true.
#[derive(Clone, Debug)]
pub struct Cnf {
    variables: usize,
    literals: Vec<Lit>,
    /// Clause `i` is `starts[i]..starts[i + 1]`.
    starts: Vec<usize>,
}

/// The size of a [`Cnf`] at some earlier time.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    variables: usize,
    clauses: usize,
}

impl Default for Cnf {
    fn default() -> Self {
        Self { variables: 1, literals: vec![Lit::TRUE], starts: vec![0, 1] }
    }
}

impl Cnf {
    /// The positive literal of a new variable.
    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit::new(self.variables - 1, true)
    }

    /// Declares the variables `0..count`.
    pub fn reserve(&mut self, count: usize) {
        self.variables = self.variables.max(count);
    }

    /// Forgets the variables from `count` on. No clause may mention them.
    pub fn truncate_variables(&mut self, count: usize) {
        self.variables = self.variables.min(count.max(1));
    }

    /// Returns a mark that [`Self::undo`] can go back to.
    pub fn mark(&self) -> Mark {
        Mark { variables: self.variables, clauses: self.clauses().len() }
    }

    /// Removes the variables and the clauses that were added after `mark`.
    pub fn undo(&mut self, Mark { variables, clauses }: Mark) {
        self.variables = variables;
        self.starts.truncate(clauses + 1);
        self.literals.truncate(self.starts[clauses]);
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of literals in all clauses.
    pub fn size(&self) -> usize {
        self.literals.len()
    }

    /// The clauses in the order in which they were added.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.clauses_from(0)
    }

    /// The clause of this number. Its literals are in ascending order.
    pub(crate) fn clause(&self, number: usize) -> &[Lit] {
        &self.literals[self.starts[number]..self.starts[number + 1]]
    }

    /// The clauses after the first `count`.
    pub fn clauses_from(&self, count: usize) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.starts[count..].windows(2).map(|range| &self.literals[range[0]..range[1]])
    }

    /// Adds a clause, which may have constants, repeats and complementary literals.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let start = self.literals.len();
        self.literals.extend(clause.into_iter().filter(|&lit| lit != Lit::FALSE));
        match &mut self.literals[start..] {
            // Large formulas consist mostly of ternary clauses, and this sorting network has no branch to mispredict.
            [a, b, c] => {
                let (low, high) = ((*a).min(*b), (*a).max(*b));
                (*a, *b, *c) = (low.min(*c), low.max(*c).min(high), high.max(*c));
            }
            clause => clause.sort_unstable(),
        }
        let mut end = start;
        for read in start..self.literals.len() {
            let lit = self.literals[read];
            let previous = (end > start).then(|| self.literals[end - 1]);
            if lit == Lit::TRUE || previous == Some(!lit) {
                return self.literals.truncate(start);
            }
            if previous != Some(lit) {
                self.literals[end] = lit;
                end += 1;
            }
        }
        self.literals.truncate(end);
        self.starts.push(end);
    }

    /// Makes `whole` equivalent to the conjunction of `parts`.
    pub fn define_and(&mut self, whole: Lit, parts: impl Iterator<Item = Lit> + Clone) {
        parts.clone().for_each(|part| self.add([!whole, part]));
        self.add(parts.map(|part| !part).chain([whole]));
    }

    /// Returns a literal that is equivalent to the conjunction of `parts`. It is a new variable unless a part or a
    /// constant will do.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let parts: Vec<Lit> = parts.into_iter().filter(|&part| part != Lit::TRUE).collect();
        match parts[..] {
            [] => Lit::TRUE,
            [only] => only,
            _ if parts.contains(&Lit::FALSE) => Lit::FALSE,
            _ => {
                let whole = self.fresh();
                self.define_and(whole, parts.into_iter());
                whole
            }
        }
    }

    /// A literal that holds exactly if at least two of `parts` do.
    pub fn majority(&mut self, parts: [Lit; 3]) -> Lit {
        let whole = self.fresh();
        for (i, value) in (0..3).flat_map(|i| [(i, true), (i, false)]) {
            self.add([parts[i].is(!value), parts[(i + 1) % 3].is(!value), whole.is(value)]);
        }
        whole
    }
}
