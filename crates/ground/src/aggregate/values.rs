//! The values that an aggregate function can take, as integers.
//!
//! For sums the integers are the values. For `#max` they number the possible values upwards, and for `#min`
//! downwards. Either way "the value is at least `k`" is one linear constraint over the uncertain tuples.

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::Topic;
use loopsat_syntax::ast::{AggregateFunction, Relation};

use super::gather::Tuples;
use crate::error::GroundError;
use crate::store::Store;

/// The weights of the tuples in the set add up to at least `bound`.
pub struct Linear {
    pub terms: Vec<(usize, i128)>,
    pub bound: i128,
}

impl Linear {
    /// The constraint that holds exactly when this one does not.
    pub fn complement(mut self) -> Self {
        self.terms.iter_mut().for_each(|(_, weight)| *weight = -*weight);
        Self { terms: self.terms, bound: 1 - self.bound }
    }
}

/// Disjoint closed intervals that do not touch, in ascending order.
pub type Intervals = Vec<(i128, i128)>;

pub struct ValueRange {
    pub low: i128,
    pub high: i128,
    /// The uncertain tuples that matter, with their weights or their levels.
    terms: Vec<(usize, i128)>,
    kind: Kind,
}

enum Kind {
    /// It holds the sum of the certain tuples.
    Sum(i128),
    /// It holds the value of each level.
    Extremum(Vec<Symbol>),
}

impl ValueRange {
    pub fn new(function: AggregateFunction, tuples: &Tuples, store: &mut Store) -> Self {
        let symbols = &mut store.program.symbols;
        let one = symbols.integer(1);
        let mut weighted = Vec::with_capacity(tuples.origins.len());
        for (number, (tuple, &(is_certain, span))) in tuples.tuples.iter().zip(&tuples.origins).enumerate() {
            let integer = tuple.first().and_then(|&weight| symbols.as_integer(weight));
            let problem = match (function, tuple, integer) {
                (AggregateFunction::Count, ..) => Ok(one),
                (_, [], _) => Err("it is empty"),
                (AggregateFunction::Sum | AggregateFunction::SumPlus, _, None) => {
                    Err("its weight is no integer")
                }
                (AggregateFunction::SumPlus, _, Some(..0)) => Err("its weight is negative"),
                (_, [weight, ..], _) => Ok(*weight),
            };
            match problem {
                Ok(weight) => weighted.push((number, weight, is_certain)),
                Err(why) => {
                    store.warnings.add(Topic::OperationUndefined, span, format_args!("tuple ignored: {why}"))
                }
            }
        }
        match function {
            AggregateFunction::Min => {
                Self::extremum(weighted, Symbol::SUPREMUM, |a, b| symbols.compare(b, a))
            }
            AggregateFunction::Max => Self::extremum(weighted, Symbol::INFIMUM, |a, b| symbols.compare(a, b)),
            _ => Self::sum(&weighted, symbols),
        }
    }

    fn sum(weighted: &[(usize, Symbol, bool)], symbols: &Symbols) -> Self {
        let (mut base, mut terms) = (0, Vec::new());
        for &(tuple, weight, is_certain) in weighted {
            match symbols.as_integer(weight).map_or(0, i128::from) {
                0 => {}
                weight if is_certain => base += weight,
                weight => terms.push((tuple, weight)),
            }
        }
        let low = base + terms.iter().map(|term| term.1.min(0)).sum::<i128>();
        let high = base + terms.iter().map(|term| term.1.max(0)).sum::<i128>();
        Self { low, high, terms, kind: Kind::Sum(base) }
    }

    fn extremum(
        mut weighted: Vec<(usize, Symbol, bool)>,
        neutral: Symbol,
        order: impl Fn(Symbol, Symbol) -> std::cmp::Ordering,
    ) -> Self {
        let certain = weighted.iter().filter(|item| item.2).map(|item| item.1);
        let base = certain.max_by(|&a, &b| order(a, b)).unwrap_or(neutral);
        weighted.retain(|item| order(item.1, base).is_gt());
        weighted.sort_by(|a, b| order(a.1, b.1));
        let (mut levels, mut terms) = (vec![base], Vec::new());
        for (tuple, weight, _) in weighted {
            if levels.last() != Some(&weight) {
                levels.push(weight);
            }
            terms.push((tuple, levels.len() as i128 - 1));
        }
        Self { low: 0, high: levels.len() as i128 - 1, terms, kind: Kind::Extremum(levels) }
    }

    pub fn at_least(&self, point: i128) -> Linear {
        match self.kind {
            Kind::Sum(base) => Linear { terms: self.terms.clone(), bound: point - base },
            Kind::Extremum(_) => {
                let reaching = self.terms.iter().filter(|&&(_, level)| level >= point);
                Linear { terms: reaching.map(|&(tuple, _)| (tuple, 1)).collect(), bound: 1 }
            }
        }
    }

    /// The points whose values satisfy all guards.
    pub fn allowed(
        &self,
        guards: impl Iterator<Item = (Relation, Symbol)> + Clone,
        symbols: &Symbols,
    ) -> Intervals {
        // The truth of each guard is constant from one of these points up to the next.
        let mut starts = vec![self.low];
        match self.kind {
            Kind::Extremum(_) => starts.extend(1..=self.high),
            Kind::Sum(_) => {
                let bounds =
                    guards.clone().filter_map(|(_, bound)| symbols.as_integer(bound)).map(i128::from);
                starts.extend(
                    bounds
                        .flat_map(|bound| [bound, bound + 1])
                        .filter(|&at| self.low < at && at <= self.high),
                );
                starts.sort_unstable();
                starts.dedup();
            }
        }
        let order = |point: i128, bound: Symbol| match (&self.kind, symbols.as_integer(bound)) {
            (Kind::Extremum(levels), _) => symbols.compare(levels[point as usize], bound),
            (Kind::Sum(_), Some(bound)) => point.cmp(&bound.into()),
            (Kind::Sum(_), None) if bound == Symbol::INFIMUM => std::cmp::Ordering::Greater,
            (Kind::Sum(_), None) => std::cmp::Ordering::Less,
        };
        let mut allowed = Intervals::new();
        for (i, &start) in starts.iter().enumerate() {
            if guards.clone().all(|(relation, bound)| relation.holds(order(start, bound))) {
                let end = starts.get(i + 1).map_or(self.high, |next| next - 1);
                match allowed.last_mut() {
                    Some((_, last)) if *last + 1 == start => *last = end,
                    _ => allowed.push((start, end)),
                }
            }
        }
        allowed
    }

    /// The values that some set of the uncertain tuples gives. `None` if one does not fit in 64 bits.
    pub fn values(&self, store: &mut Store) -> Result<Option<Vec<Symbol>>, GroundError> {
        if let Kind::Extremum(levels) = &self.kind {
            return Ok(Some(levels.clone()));
        }
        if i64::try_from(self.low).is_err() || i64::try_from(self.high).is_err() {
            return Ok(None);
        }
        // Sums are kept as runs of consecutive integers, which makes a count take linear time.
        let mut runs: Intervals = vec![(self.low, self.low)];
        for &(_, weight) in &self.terms {
            let mut all: Intervals =
                runs.iter().map(|&(from, to)| (from + weight.abs(), to + weight.abs())).collect();
            all.append(&mut runs);
            all.sort();
            for (from, to) in all {
                store.tick()?;
                match runs.last_mut() {
                    Some((_, last)) if from <= *last + 1 => *last = to.max(*last),
                    _ => runs.push((from, to)),
                }
            }
        }
        let values = runs.into_iter().flat_map(|(from, to)| from..=to);
        Ok(Some(values.map(|value| store.program.symbols.integer(value as i64)).collect()))
    }
}
