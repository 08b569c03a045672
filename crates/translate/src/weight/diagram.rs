//! Weighted sums as reduced ordered decision diagrams (Abío, Nieuwenhuis, Oliveras and Rodríguez-Carbonell, 2011).
//!
//! A node stands for "the terms from this one on weigh at least `k`", for every `k` of an interval. With weights of 1
//! this is the sequential counter.

use std::collections::BTreeMap;

use loopsat_sat::{Cnf, Lit};

use super::Auxiliary;

const NEVER: usize = 0;
const ALWAYS: usize = 1;

/// A node, and the least and the greatest bound that it stands for.
type Found = (usize, i128, i128);

pub struct Diagram {
    terms: Vec<(Lit, i128)>,
    /// The weight of all terms from each on.
    remaining: Vec<i128>,
    /// For each term, its nodes by their greatest bound.
    levels: Vec<BTreeMap<i128, Found>>,
    /// The literal that is asked, and the nodes that follow if it is true and if it is false.
    nodes: Vec<(Lit, usize, usize)>,
    /// What stands for each node whose clauses are written.
    lits: Vec<Option<Lit>>,
}

impl Diagram {
    pub fn new(terms: Vec<(Lit, i128)>) -> Self {
        let mut remaining = vec![0; terms.len() + 1];
        (0..terms.len()).rev().for_each(|i| remaining[i] = remaining[i + 1] + terms[i].1);
        let nodes = vec![(Lit::FALSE, NEVER, NEVER), (Lit::TRUE, ALWAYS, ALWAYS)];
        let lits = vec![Some(Lit::FALSE), Some(Lit::TRUE)];
        Self { levels: vec![BTreeMap::new(); terms.len()], terms, remaining, nodes, lits }
    }

    fn find(&self, level: usize, bound: i128) -> Option<Found> {
        const FAR: i128 = i128::MAX / 2;
        match bound {
            ..=0 => Some((ALWAYS, -FAR, 0)),
            _ if bound > self.remaining[level] => Some((NEVER, self.remaining[level] + 1, FAR)),
            _ => self.levels[level]
                .range(bound..)
                .next()
                .map(|(_, &found)| found)
                .filter(|found| found.1 <= bound),
        }
    }

    /// The root for `bound`, unless that takes more than `limit` nodes in all.
    fn build(&mut self, bound: i128, limit: usize) -> Option<usize> {
        let mut wanted = vec![(0, bound)];
        while let Some(&(level, bound)) = wanted.last() {
            if self.find(level, bound).is_some() {
                wanted.pop();
                continue;
            }
            let (lit, weight) = self.terms[level];
            match (self.find(level + 1, bound - weight), self.find(level + 1, bound)) {
                (None, _) => wanted.push((level + 1, bound - weight)),
                (_, None) => wanted.push((level + 1, bound)),
                (Some(with), Some(without)) => {
                    let (least, greatest) =
                        ((with.1 + weight).max(without.1), (with.2 + weight).min(without.2));
                    let node = if with.0 == without.0 { with.0 } else { self.nodes.len() };
                    self.nodes.extend((with.0 != without.0).then_some((lit, with.0, without.0)));
                    self.levels[level].insert(greatest, (node, least, greatest));
                }
            }
            if self.nodes.len() > limit {
                return None;
            }
        }
        self.find(0, bound).map(|found| found.0)
    }

    /// Writes the clauses of the nodes from `first` on. `needs` says of the roots whether they must imply their sums,
    /// and whether their sums must imply them.
    fn write(&mut self, first: usize, needs: &mut [[bool; 2]], cnf: &mut Cnf) {
        for (node, &(asked, with, without)) in self.nodes.iter().enumerate().skip(first).rev() {
            let [implies, is_implied] = needs[node];
            let [this, with, without] = [node, with, without].map(|node| {
                needs[node] = [needs[node][0] || implies, needs[node][1] || is_implied];
                *self.lits[node].get_or_insert_with(|| cnf.fresh())
            });
            if implies {
                cnf.add([!this, with]);
                cnf.add([!this, asked, without]);
            }
            if is_implied {
                cnf.add([!without, this]);
                cnf.add([!asked, !with, this]);
            }
        }
    }

    /// A literal that holds if the terms weigh at least `bound`, unless that takes more than `limit` nodes in all.
    pub fn implied_by(&mut self, bound: i128, limit: usize, cnf: &mut Cnf) -> Option<Lit> {
        let root = self.build(bound, limit)?;
        let first = self.lits.len();
        self.lits.resize(self.nodes.len(), None);
        self.write(first, &mut vec![[false, true]; self.nodes.len()], cnf);
        self.lits[root]
    }
}

/// Makes each literal of `bounds` equivalent to "the terms weigh at least its bound". Returns false, with nothing
/// written,
/// if that takes more than `limit` nodes.
pub fn encode(
    terms: &[(Lit, i128)],
    bounds: &[(Lit, i128)],
    limit: usize,
    auxiliary: Auxiliary,
    cnf: &mut Cnf,
) -> bool {
    let mut diagram = Diagram::new(terms.to_vec());
    let Some(roots) =
        bounds.iter().map(|&(_, bound)| diagram.build(bound, limit)).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let mut needs = vec![[auxiliary == Auxiliary::Determined; 2]; diagram.nodes.len()];
    diagram.lits.resize(diagram.nodes.len(), None);
    for (&root, &(whole, _)) in roots.iter().zip(bounds) {
        // A constant root needs only one direction.
        needs[root] = [needs[root][0] || whole != Lit::FALSE, needs[root][1] || whole != Lit::TRUE];
        let lit = *diagram.lits[root].get_or_insert(whole);
        cnf.define_and(whole, [lit].into_iter());
    }
    diagram.write(ALWAYS + 1, &mut needs, cnf);
    true
}
