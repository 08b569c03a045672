//! Turns each instance of a rule into derived atoms and a ground rule.

use loopsat_program::{Atom, HeadKind, Literal, Symbol};

use crate::error::GroundError;
use crate::functions::Caller;
use crate::job::Job;
use crate::join::{Join, Plan, Purpose, Start};
use crate::mode::Mode;
use crate::rule::{Head, Rule};
use crate::store::{Instance, Store};

#[derive(Default)]
pub struct Emitter<'f> {
    pub join: Join<'f>,
    /// The aggregates to evaluate again, each with the magic atom that has a new element.
    pub revisits: Vec<(usize, Symbol)>,
    /// Whether the current instance has a fact in its head.
    has_fact_in_head: bool,
    instances: Vec<Instance>,
    head: Vec<Atom>,
    body: Vec<Literal>,
}

impl<'f> Emitter<'f> {
    pub fn new(caller: Caller<'f>) -> Self {
        Self { join: Join::new(caller), ..Self::default() }
    }

    /// Emits the instances of a rule over the atoms derived so far.
    pub fn run_once(&mut self, rule: &Rule, store: &mut Store) -> Result<(), GroundError> {
        let plan = Plan::new(&rule.body, vec![false; rule.slots], Start::Anywhere, store);
        self.join.start(&plan, &[], store);
        self.emit_all(rule, &plan, store)
    }

    /// Emits every instance of the join that was started.
    pub fn emit_all(&mut self, rule: &Rule, plan: &Plan, store: &mut Store) -> Result<(), GroundError> {
        store.enter(rule.span);
        // Once the head is a fact, more instances with that head add nothing.
        let (all, enough) = (
            plan.steps.len(),
            match &rule.head {
                Head::Disjunction(atoms) if atoms.len() == 1 && store.mode == Mode::Simplifying => {
                    plan.depth_of(&atoms[0])
                }
                _ => plan.steps.len(),
            },
        );
        let mut steps = all;
        while self.join.next_within(steps, plan, store)? {
            self.has_fact_in_head = false;
            self.emit(rule, plan, store)?;
            steps = if self.has_fact_in_head { enough } else { all };
        }
        Ok(())
    }

    #[inline]
    pub fn emit(&mut self, rule: &Rule, plan: &Plan, store: &mut Store) -> Result<(), GroundError> {
        store.meter.matches += u64::from(!plan.is_as_written);
        let atoms = match &rule.head {
            Head::Revisit(_, magic) => std::slice::from_ref(magic),
            head => head.derived(),
        };
        if !self.join.instances(atoms, store, &mut self.instances)? {
            return Ok(());
        }
        match rule.head {
            Head::Declare(_) => {
                let last = self.instances.len() - 1;
                self.instances.iter().enumerate().for_each(|(i, &atom)| store.derive(atom, i == last));
                if store.numbers_early {
                    store.number_declared(self.instances[0]);
                }
            }
            Head::Revisit(aggregate, _) => self.revisits.push((aggregate, self.instances[0].symbol)),
            Head::Disjunction(_) => self.ground_rule(HeadKind::Disjunction, rule, plan, store),
            Head::Choice(_) => self.ground_rule(HeadKind::Choice, rule, plan, store),
        }
        Ok(())
    }

    #[inline]
    fn ground_rule(&mut self, kind: HeadKind, rule: &Rule, plan: &Plan, store: &mut Store) {
        let atoms = &mut self.instances;
        let simplifies = atoms.first().is_some_and(|atom| !store.keeps_known(atom.predicate));
        // Every mode drops the facts of earlier calls from heads, since another rule for one would redefine it.
        if simplifies || atoms.iter().any(|&atom| store.is_old_fact(atom)) {
            let before = atoms.len();
            atoms.retain(|&atom| !if simplifies { store.is_fact(atom) } else { store.is_old_fact(atom) });
            if atoms.is_empty() || kind == HeadKind::Disjunction && atoms.len() < before {
                self.has_fact_in_head = true;
                return;
            }
        }
        if !plan.is_as_written {
            let is_normal =
                kind == HeadKind::Disjunction && atoms.iter().all(|atom| atom.symbol == atoms[0].symbol);
            let is_fact = is_normal && !atoms.is_empty() && self.join.is_certain(plan, store);
            atoms.iter().for_each(|&atom| store.derive(atom, is_fact));
            self.has_fact_in_head = is_fact;
            if is_fact && simplifies || rule.is_kept_as_written && store.mode == Mode::LoopPreserving {
                return;
            }
        }
        // For a tableau, a choice is kept as one cardinality constraint with its bounds, and needs no rule here.
        if kind == HeadKind::Choice && store.job.is_tableau() {
            return;
        }
        if let [instance] = atoms[..]
            && store.is_directive(instance)
        {
            self.join.ground(plan, Purpose::Rule, store, &mut self.body);
            return store.add_condition(instance, &self.body);
        }
        self.head.clear();
        self.head.extend(atoms.iter().map(|&atom| store.literal(atom).atom()));
        let purpose =
            if atoms.is_empty() && !store.job.is_tableau() { Purpose::Constraint } else { Purpose::Rule };
        self.join.ground(plan, purpose, store, &mut self.body);
        if let (Some(source), Job::Explain(provenance)) = (&rule.source, &mut store.job) {
            provenance.add_instance(store.program.rules().len(), source.number, &self.join.values.slots);
        }
        store.program.add_rule(kind, &self.head, &self.body, store.origin);
    }
}
