//! Collects the ground elements of an aggregate for one magic atom.

use loopsat_program::{Literal, RowSet, Rows, Symbol};
use loopsat_syntax::Span;

use crate::error::GroundError;
use crate::functions::Caller;
use crate::join::{Join, Plan, Purpose, Start};
use crate::rule::{Aggregate, Element};
use crate::store::Store;

/// The set of tuples that an aggregate function may see.
pub struct Tuples {
    pub tuples: Rows<Symbol>,
    /// For each tuple, whether it is known to be in the set, and the first element that gave it.
    pub origins: Vec<(bool, Span)>,
    conditions: Rows<Literal>,
    /// For each tuple, its rows of `conditions`.
    conditions_of: Rows<u32>,
}

impl Tuples {
    /// The conditions of a tuple. Each is a conjunction that puts the tuple in the set.
    pub fn conditions(&self, tuple: usize) -> impl Iterator<Item = &[Literal]> + Clone {
        self.conditions_of[tuple].iter().map(|&row| &self.conditions[row as usize])
    }
}

/// An instance of a conditional literal that is not known to hold.
pub struct Implication {
    pub condition: Vec<Literal>,
    pub consequents: Rows<Literal>,
}

struct ElementPlans<'r> {
    condition: Plan<'r>,
    consequents: Vec<Plan<'r>>,
}

impl<'r> ElementPlans<'r> {
    fn new(element: &'r Element, globals: usize, start: Start, store: &mut Store) -> Self {
        let condition = Plan::new(
            &element.condition,
            (0..element.slots).map(|slot| slot < globals).collect(),
            start,
            store,
        );
        let consequents =
            element.consequents.iter().map(|goals| Plan::new(goals, condition.bound.clone(), start, store));
        Self { consequents: consequents.collect(), condition }
    }
}

pub struct Gatherer<'r> {
    aggregate: &'r Aggregate,
    start: Start,
    plans: Vec<ElementPlans<'r>>,
    join: Join<'r>,
    caller: Caller<'r>,
}

impl<'r> Gatherer<'r> {
    pub fn new(aggregate: &'r Aggregate, start: Start, caller: Caller<'r>) -> Self {
        Self { aggregate, start, plans: Vec::new(), join: Join::new(caller), caller }
    }

    /// Drops the plans, so that the next joins begin with `start`.
    pub fn restart(&mut self, start: Start) {
        (self.start, self.plans) = (start, Vec::new());
    }

    fn plan(&mut self, store: &mut Store) {
        if self.plans.is_empty() || self.plans.iter().any(|plans| plans.condition.is_stale(store)) {
            let plan = |element| ElementPlans::new(element, self.aggregate.globals, self.start, store);
            self.plans = self.aggregate.elements.iter().map(plan).collect();
        }
    }

    /// Calls `visit` for each instance of an element, with the join that has just matched it, the plan, and the tuple.
    pub fn each_instance(
        &mut self,
        globals: &[Symbol],
        store: &mut Store,
        mut visit: impl FnMut(&Element, (&Join, &Plan), &[Symbol], &mut Store) -> Result<(), GroundError>,
    ) -> Result<(), GroundError> {
        self.plan(store);
        let mut tuple = Vec::new();
        for (element, ElementPlans { condition: plan, .. }) in self.aggregate.elements.iter().zip(&self.plans)
        {
            self.join.start(plan, globals, store);
            while self.join.next(plan, store)? {
                store.meter.matches += 1;
                if self.join.tuple(&element.tuple, store, &mut tuple)? {
                    visit(element, (&self.join, plan), &tuple, store)?;
                }
            }
        }
        Ok(())
    }

    pub fn tuples(&mut self, globals: &[Symbol], store: &mut Store) -> Result<Tuples, GroundError> {
        let (mut tuples, mut origins, mut conditions, mut owners) =
            (RowSet::default(), Vec::new(), Rows::default(), Vec::new());
        let mut condition = Vec::new();
        self.each_instance(globals, store, |element, (join, plan), tuple, store| {
            let (number, is_new) = tuples.insert(tuple);
            if is_new {
                origins.push((false, element.span));
            }
            if join.ground(plan, Purpose::Condition, store, &mut condition) {
                origins[number].0 = true;
            } else {
                conditions.push(condition.iter().copied());
                owners.push(number);
            }
            Ok(())
        })?;
        let conditions_of = Rows::group(origins.len(), owners.iter().copied().zip(0..));
        Ok(Tuples { tuples: tuples.into_rows(), origins, conditions, conditions_of })
    }

    /// The instances of a conditional literal. Returns `None` if a condition is known to hold and nothing can satisfy
    /// its consequent.
    pub fn implications(
        &mut self,
        globals: &[Symbol],
        store: &mut Store,
    ) -> Result<Option<Vec<Implication>>, GroundError> {
        self.plan(store);
        let (mut implications, mut inner, mut literals) = (Vec::new(), Join::new(self.caller), Vec::new());
        for plans in &self.plans {
            self.join.start(&plans.condition, globals, store);
            'instances: while self.join.next(&plans.condition, store)? {
                store.meter.matches += 1;
                let mut consequents = Rows::default();
                for plan in &plans.consequents {
                    inner.start(plan, &self.join.values.slots, store);
                    while inner.next(plan, store)? {
                        if inner.ground(plan, Purpose::Condition, store, &mut literals) {
                            continue 'instances;
                        }
                        consequents.push(literals.iter().copied());
                    }
                }
                let mut condition = Vec::new();
                if self.join.ground(&plans.condition, Purpose::Condition, store, &mut condition)
                    && consequents.is_empty()
                {
                    return Ok(None);
                }
                implications.push(Implication { condition, consequents });
            }
        }
        Ok(Some(implications))
    }
}
