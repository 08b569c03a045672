//! Preprocessing that keeps the models of a formula: unit propagation, substitution of equivalent literals, and
//! removal of duplicate clauses.
//!
//! Completion produces many equivalences, for example between an atom and the body of its only rule. Each remaining
//! variable is renumbered, and the caller gets the map from old literals to new ones.

use crate::{Cnf, Lit, tuning};

/// A union-find structure over literals. The least variable of a class is its root, so variable 0 always stays a
/// root.
pub struct Equivalences {
    /// What the positive literal of each variable is equivalent to.
    parents: Vec<Lit>,
}

impl Equivalences {
    /// Puts each variable in a class of its own.
    pub fn new(variables: usize) -> Self {
        Self { parents: (0..variables).map(|variable| Lit::new(variable, true)).collect() }
    }

    fn root(&mut self, mut lit: Lit) -> Lit {
        loop {
            let parent = self.parents[lit.variable()];
            if parent.variable() == lit.variable() {
                return lit;
            }
            let grandparent = self.parents[parent.variable()].is(parent.is_positive());
            self.parents[lit.variable()] = grandparent;
            lit = grandparent.is(lit.is_positive());
        }
    }

    /// Records that `a` and `b` are equivalent. A contradiction is ignored, because the caller's clauses still
    /// express it.
    pub fn join(&mut self, a: Lit, b: Lit) {
        let (a, b) = (self.root(a), self.root(b));
        let (first, last) = (a.min(b), a.max(b));
        if first.variable() != last.variable() {
            self.parents[last.variable()] = first.is(last.is_positive());
        }
    }

    /// Gives each class a new variable of `cnf`, in the order of the roots. Returns the literal of each old variable.
    pub fn number(mut self, cnf: &mut Cnf) -> Vec<Lit> {
        let mut lits = vec![Lit::TRUE];
        for variable in 1..self.parents.len() {
            let root = self.root(Lit::new(variable, true));
            let is_root = root.variable() == variable;
            lits.push(if is_root { cnf.fresh() } else { lits[root.variable()].is(root.is_positive()) });
        }
        lits
    }
}

fn renamed(lit: Lit, lits: &[Lit]) -> Lit {
    lits[lit.variable()].is(lit.is_positive())
}

/// Sorts `(key, item)` pairs by counting. The items of key `i` are `starts[i]..starts[i + 1]`.
fn grouped(keys: usize, pairs: impl Iterator<Item = (usize, u32)> + Clone) -> (Vec<u32>, Vec<usize>) {
    let mut starts = vec![0; keys + 2];
    pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
    (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
    let mut items = vec![0; starts[keys + 1]];
    pairs.for_each(|(key, item)| {
        items[starts[key + 1]] = item;
        starts[key + 1] += 1;
    });
    (items, starts)
}

impl Cnf {
    /// Removes the variables that unit propagation decides or that two binary clauses make equivalent to another, and
    /// numbers the others anew in the same order. Returns what each old literal has become: a new one or a constant.
    pub fn simplify(&mut self) -> impl Fn(Lit) -> Lit + use<> {
        let mut lits: Vec<Lit> = (0..self.variables()).map(|variable| Lit::new(variable, true)).collect();
        let mut rename = |cnf: &mut Cnf, classes: Equivalences, kept: Option<&[bool]>| {
            let old = std::mem::take(cnf);
            let new = classes.number(cnf);
            let clauses =
                old.clauses().enumerate().filter(|&(number, _)| kept.is_none_or(|kept| kept[number]));
            clauses.for_each(|(_, clause)| cnf.add(clause.iter().map(|&lit| renamed(lit, &new))));
            lits.iter_mut().for_each(|lit| *lit = renamed(*lit, &new));
        };
        let mut is_worthwhile = true;
        loop {
            if self.clauses().skip(1).any(|clause| clause.len() <= 1) {
                let (decided, is_consistent) = self.propagate_units();
                rename(self, decided, None);
                if !is_consistent {
                    let variables = std::mem::take(self).variables();
                    self.reserve(variables);
                    self.add([]);
                    break;
                }
            }
            if !is_worthwhile {
                break;
            }
            let (classes, merged, is_first) = self.compare_clauses();
            is_worthwhile = merged * tuning::SUBSTITUTION_VARIABLES_PER_MERGE > self.variables();
            if merged == 0 && !is_first.contains(&false) {
                break;
            }
            rename(self, classes, Some(&is_first));
        }
        move |lit: Lit| renamed(lit, &lits)
    }

    /// Returns the equivalences that pairs of binary clauses state, their number, and for each clause whether it is
    /// not a duplicate of an earlier one.
    fn compare_clauses(&self) -> (Equivalences, usize, Vec<bool>) {
        let firsts = (0..self.clauses().len()).map(|number| (self.clause(number)[0].index(), number as u32));
        let (mut numbers, starts) = grouped(2 * self.variables(), firsts);
        let (mut classes, mut merged) = (Equivalences::new(self.variables()), 0);
        let mut is_first = vec![true; numbers.len()];
        let clause = |&number: &u32| self.clause(number as usize);
        // For each literal, the first literal of the last binary clause in which it was the second.
        let mut partner = vec![Lit::TRUE; 2 * self.variables()];
        for range in starts.windows(2) {
            let same = &mut numbers[range[0]..range[1]];
            let mut longer = 0;
            for place in 0..same.len() {
                let &[first, second] = clause(&same[place]) else {
                    same.swap(longer, place);
                    longer += 1;
                    continue;
                };
                is_first[same[place] as usize] =
                    std::mem::replace(&mut partner[second.index()], first) != first;
                if partner[(!second).index()] == !first {
                    classes.join(first, !second);
                    merged += 1;
                }
            }
            same[..longer].sort_by_key(clause);
            for pair in same[..longer].windows(2) {
                is_first[pair[1] as usize] = clause(&pair[0]) != clause(&pair[1]);
            }
        }
        (classes, merged, is_first)
    }

    /// Returns classes in which the literals that unit propagation derives are equivalent to true, and whether there
    /// was no conflict.
    fn propagate_units(&self) -> (Equivalences, bool) {
        let count = self.clauses().len();
        let pairs = (0..count)
            .flat_map(|number| self.clause(number).iter().map(move |lit| (lit.index(), number as u32)));
        let (occurrences, starts) = grouped(2 * self.variables(), pairs);
        let mut not_false: Vec<u32> = self.clauses().map(|clause| clause.len() as u32).collect();
        // The clause that makes variable 0 true comes off this stack first, before any conflict can.
        let mut units: Vec<usize> = (0..count).rev().filter(|&clause| not_false[clause] <= 1).collect();
        let (mut holds, mut decided) =
            (vec![false; 2 * self.variables()], Equivalences::new(self.variables()));
        while let Some(clause) = units.pop() {
            let Some(&lit) = self.clause(clause).iter().find(|&&lit| !holds[(!lit).index()]) else {
                return (decided, false);
            };
            if std::mem::replace(&mut holds[lit.index()], true) {
                continue;
            }
            decided.join(lit, Lit::TRUE);
            for &clause in &occurrences[starts[(!lit).index()]..starts[(!lit).index() + 1]] {
                not_false[clause as usize] -= 1;
                if not_false[clause as usize] <= 1 {
                    units.push(clause as usize);
                }
            }
        }
        (decided, true)
    }
}
