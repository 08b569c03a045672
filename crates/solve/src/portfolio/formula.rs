//! The constraints that the engines have to satisfy. They only grow, so an engine can catch up whenever it is needed.
//!
//! All engines take the clauses. The native engine takes weight constraints as they are. The other engines take their
//! encodings as clauses, which are written when the first of them needs them.
//!
//! A formula that serves several solve calls has two layers. The *permanent* layer has the translation and the loop
//! formulas. The *temporary* layer has what holds for one call: blocking clauses, cost bounds and the like. Each of
//! those has a guard literal that the call assumes and that is made false afterwards, as Eén and Sörensson (2003) do with
//! activation literals. The temporary layer is therefore a conservative extension of the permanent one, so a learnt
//! clause without a temporary variable holds in all later calls. Once the layer has grown large, it is thrown away and
//! its variables are used again.

use std::sync::Arc;

use loopsat_sat::{Cnf, Lit, TheoryCall, WeightConstraint, tuning};
use loopsat_translate::{Cycles, Sum, Weights};

/// A sum of the current solve call.
#[derive(Clone, Copy)]
pub struct SumId(usize);

/// A weight constraint of the current solve call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ConstraintId(usize);

/// An upper bound on a sum that has no encoding yet.
struct PendingBound {
    sum: SumId,
    guard: Lit,
    bound: i128,
    constraint: ConstraintId,
}

/// The permanent or the temporary constraints.
#[derive(Default)]
pub struct Layer {
    pub clauses: Cnf,
    /// The clauses for the weight constraints, which the native engine does not take.
    pub encodings: Cnf,
    /// The weight constraints, with `None` for each one that has been removed.
    pub constraints: Vec<Option<WeightConstraint>>,
    /// The numbers of the removed constraints, in the order of their removal.
    pub removed: Vec<usize>,
}

impl Layer {
    fn size(&self) -> usize {
        self.clauses.size() + self.encodings.size()
    }

    fn remove(&mut self, constraint: usize) {
        self.removed.extend(self.constraints[constraint].take().map(|_| constraint));
    }
}

/// The positive loops of one step, for the unfounded-set propagators.
pub struct Loops {
    pub cycles: Arc<Cycles>,
    /// The variable of the formula for each variable of `cycles`, unless they are the same.
    pub variables: Option<Arc<[usize]>>,
}

#[derive(Default)]
pub struct Formula {
    /// Its clauses also count the variables of both layers.
    pub(super) permanent: Layer,
    pub(super) temporary: Layer,
    pub(super) loops: Vec<Loops>,
    /// The initial phases of the native engine that differ from false, and how often they have been replaced.
    pub(super) phases: (Vec<Lit>, usize),
    /// How many steps of the program have been added.
    pub(super) steps: usize,
    /// What the theories know of the current call.
    pub(super) theory_call: TheoryCall,
    /// Whether it serves several calls. If not, the constraints of the only call go to the permanent layer without a guard.
    is_reusable: bool,
    /// The guard of the current call, once it needs one.
    guard: Option<Lit>,
    /// Whether a constraint has used that guard. Between calls, it says so of the last call.
    is_guard_used: bool,
    /// The temporary variables of the current call, other than those of encodings. All are made false at its end.
    call_lits: Vec<Lit>,
    /// The variables of the temporary layer, and those that an earlier temporary layer has left free.
    temporary_variables: Vec<usize>,
    free_variables: Vec<usize>,
    /// How many temporary weight constraints belong to earlier calls.
    ended_constraints: usize,
    /// The terms of all temporary weight constraints, which the native engine has copied.
    temporary_terms: usize,
    pending_weights: Vec<Weights>,
    sums: Vec<Sum>,
    pending_bounds: Vec<PendingBound>,
}

impl Formula {
    /// An empty formula, for any number of solve calls or for just one.
    pub fn new(is_reusable: bool) -> Self {
        Self { is_reusable, ..Self::default() }
    }

    /// Whether it serves several calls.
    pub(super) fn is_reusable(&self) -> bool {
        self.is_reusable
    }

    pub fn variables(&self) -> usize {
        self.permanent.clauses.variables()
    }

    /// The permanent clauses.
    pub fn cnf(&self) -> &Cnf {
        &self.permanent.clauses
    }

    /// The permanent clauses, which must not mention a temporary variable.
    pub fn cnf_mut(&mut self) -> &mut Cnf {
        &mut self.permanent.clauses
    }

    /// Completes a step of the program, whose clauses have been added, with its weight constraints.
    pub fn add_step(&mut self, weights: Weights) {
        self.steps += 1;
        self.permanent.constraints.extend(weights.constraints().map(Some));
        self.pending_weights.extend(Some(weights).filter(|weights| !weights.is_empty()));
    }

    /// Adds a weight constraint for all calls that only the native engine gets.
    pub fn add_permanent_constraint(&mut self, constraint: WeightConstraint) {
        self.permanent.constraints.push(Some(constraint));
    }

    /// Adds the loops of one step. Its propagator keeps tables by variable, so all steps but the first get a copy with
    /// densely numbered variables. Otherwise each step would cost as much memory as the whole formula.
    pub fn add_loops(&mut self, cycles: &Arc<Cycles>) {
        if self.loops.is_empty() {
            return self.loops.push(Loops { cycles: cycles.clone(), variables: None });
        }
        let (mut dense, mut variables) = (Cycles::clone(cycles), vec![0]);
        let mut numbers = rustc_hash::FxHashMap::from_iter([(0, 0)]);
        dense.rename(|lit| {
            let number = numbers.entry(lit.variable()).or_insert_with(|| {
                variables.push(lit.variable());
                variables.len() - 1
            });
            Lit::new(*number, lit.is_positive())
        });
        self.loops.push(Loops { cycles: Arc::new(dense), variables: Some(variables.into()) });
    }

    /// Has the native engine try these literals first. A later one overrides an earlier one.
    pub fn set_initial_phases(&mut self, lits: Vec<Lit>) {
        if self.phases.0 != lits {
            self.phases = (lits, self.phases.1 + 1);
        }
    }

    fn call_layer(&mut self) -> &mut Layer {
        if self.is_reusable { &mut self.temporary } else { &mut self.permanent }
    }

    /// A new variable for the current call. Making all such variables false must satisfy the constraints of the call.
    pub fn temporary_lit(&mut self) -> Lit {
        let variable = self.free_variables.pop().unwrap_or_else(|| self.permanent.clauses.fresh().variable());
        self.temporary_variables.extend(self.is_reusable.then_some(variable));
        self.call_lits.extend(self.is_reusable.then_some(Lit::new(variable, true)));
        Lit::new(variable, true)
    }

    /// Makes the variables that theories have added to their engines, up to `count`, variables of the current call.
    pub(super) fn adopt_variables(&mut self, count: usize) {
        debug_assert!(self.free_variables.is_empty(), "they are fixed if there is a theory");
        (self.variables()..count).for_each(|_| _ = self.temporary_lit());
    }

    /// Whether `variable` belongs to the temporary layer. The free variables must have been
    /// [fixed](Self::fix_free_variables), which keeps the temporary ones in ascending order.
    pub fn is_temporary(&self, variable: usize) -> bool {
        self.temporary_variables.binary_search(&variable).is_ok()
    }

    /// Makes the free variables false for good instead of using them again. A theory is promised total assignments, so
    /// each free variable would cost a decision in each model.
    pub(super) fn fix_free_variables(&mut self) {
        self.free_variables
            .drain(..)
            .for_each(|variable| self.permanent.clauses.add([Lit::new(variable, false)]));
    }

    /// A literal that holds during the current call and is false afterwards.
    pub fn guard(&mut self) -> Lit {
        if !self.is_reusable {
            return Lit::TRUE;
        }
        let guard = self.guard.unwrap_or_else(|| self.temporary_lit());
        self.is_guard_used = true;
        *self.guard.insert(guard)
    }

    /// The guard, if the current call has needed one so far. The engines have to assume it.
    pub fn assumed_guard(&self) -> Option<Lit> {
        self.guard
    }

    /// Adds a clause for the current call.
    pub fn add_for_call(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let guard = self.guard();
        self.add_conservative(clause.into_iter().chain([!guard]));
    }

    /// Adds a clause that needs no guard, because it has the negation of a variable of the current call.
    pub fn add_conservative(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.call_layer().clauses.add(clause);
    }

    /// A literal that is equivalent to the disjunction of `lits` during the current call.
    pub fn any_of(&mut self, lits: impl Iterator<Item = Lit>) -> Lit {
        let lits: Vec<Lit> = lits.filter(|&lit| lit != Lit::FALSE).collect();
        match lits[..] {
            [] => Lit::FALSE,
            [only] => only,
            _ if lits.contains(&Lit::TRUE) => Lit::TRUE,
            _ => {
                let none = self.temporary_lit();
                lits.iter().for_each(|&lit| self.add_conservative([!none, !lit]));
                self.add_for_call(lits.into_iter().chain([none]));
                !none
            }
        }
    }

    pub fn add_sum(&mut self, sum: Sum) -> SumId {
        self.sums.push(sum);
        SumId(self.sums.len() - 1)
    }

    pub fn sum(&self, sum: SumId) -> &Sum {
        &self.sums[sum.0]
    }

    /// Says that the sum is at most `bound` if `guard` holds, which is [`Self::guard`] or another temporary literal.
    pub fn add_bound(&mut self, sum: SumId, guard: Lit, bound: i128) -> ConstraintId {
        let constraint = self.add_native_constraint(self.sum(sum).constraint(guard, bound));
        self.pending_bounds.push(PendingBound { sum, guard, bound, constraint });
        constraint
    }

    /// Adds a weight constraint for the current call that only the native engine gets. It must follow from the other
    /// constraints, or have a guard that no other engine is asked to assume.
    pub fn add_native_constraint(&mut self, constraint: WeightConstraint) -> ConstraintId {
        self.temporary_terms += 1 + constraint.terms.len();
        let constraints = &mut self.call_layer().constraints;
        constraints.push(Some(constraint));
        ConstraintId(constraints.len() - 1)
    }

    /// Removes a constraint of the current call. An engine that has its encoding keeps that.
    pub fn remove_constraint(&mut self, constraint: ConstraintId) {
        self.call_layer().remove(constraint.0);
        self.pending_bounds.retain(|bound| bound.constraint != constraint);
    }

    /// The weight constraints that have no guard.
    pub fn unconditional_constraints(&self) -> impl Iterator<Item = &WeightConstraint> {
        self.permanent.constraints.iter().flatten().filter(|constraint| constraint.guard == Lit::TRUE)
    }

    /// Begins a call. If the last one needed a guard, this one assumes its guard from the start, because a new assumption
    /// in the middle of a call makes the engine undo all its decisions.
    pub(super) fn begin_call(&mut self) {
        if std::mem::take(&mut self.is_guard_used) {
            self.guard = Some(self.temporary_lit());
        }
    }

    /// Disables everything that was added for the current call. Its variables are fixed, so that no engine branches on them.
    pub(super) fn end_call(&mut self) {
        self.guard = None;
        self.call_lits.drain(..).for_each(|lit| self.temporary.clauses.add([!lit]));
        let constraints = self.temporary.constraints.len();
        (std::mem::replace(&mut self.ended_constraints, constraints)..constraints)
            .for_each(|constraint| self.temporary.remove(constraint));
        self.sums.clear();
        self.pending_bounds.clear();
    }

    /// Whether the temporary layer is large enough to repay a pass over the whole formula.
    pub(super) fn has_much_garbage(&self, budget_halvings: u32) -> bool {
        let variables = self.temporary_variables.len() * tuning::GARBAGE_LITERALS_PER_VARIABLE;
        let garbage = self.temporary.size() + self.temporary_terms + variables;
        let allowed = (tuning::MIN_GARBAGE_LITERALS + self.permanent.size()) >> budget_halvings;
        !self.temporary_variables.is_empty() && garbage > allowed
    }

    /// Throws the temporary layer away between two calls. Returns for each variable whether it is free now.
    pub(super) fn collect_garbage(&mut self) -> Vec<bool> {
        (self.temporary, self.ended_constraints, self.temporary_terms) = Default::default();
        self.free_variables.append(&mut self.temporary_variables);
        let mut is_free = vec![false; self.variables()];
        self.free_variables.iter().for_each(|&variable| is_free[variable] = true);
        let variables = is_free.iter().rposition(|is_free| !is_free).map_or(1, |last| last + 1);
        self.free_variables.retain(|&variable| variable < variables);
        self.permanent.clauses.truncate_variables(variables);
        self.permanent.encodings.truncate_variables(variables.min(self.permanent.encodings.variables()));
        is_free
    }

    /// Roughly the number of literals in all clauses, once the weight constraints are encoded.
    pub(super) fn encoded_size(&self) -> usize {
        let bounds = self.pending_bounds.iter().map(|bound| self.sum(bound.sum).size(bound.bound));
        let weights = self.pending_weights.iter().map(Weights::size);
        let written = [self.permanent.size(), if self.is_reusable { self.temporary.size() } else { 0 }];
        bounds.chain(weights).chain(written).fold(0, usize::saturating_add)
    }

    pub(super) fn is_encoded(&self) -> bool {
        self.pending_bounds.is_empty() && self.pending_weights.is_empty()
    }

    /// Writes the clauses of the weight constraints that have none yet.
    pub(super) fn encode(&mut self) {
        let variables = self.variables();
        self.permanent.encodings.reserve(variables);
        self.pending_weights.drain(..).for_each(|weights| weights.encode(&mut self.permanent.encodings));
        let permanent_variables = self.permanent.encodings.variables();

        let layer = if self.is_reusable { &mut self.temporary } else { &mut self.permanent };
        layer.encodings.reserve(permanent_variables);
        for PendingBound { sum, guard, bound, .. } in self.pending_bounds.drain(..) {
            let is_within = self.sums[sum.0].at_most(bound, &mut layer.encodings);
            layer.encodings.add([!guard, is_within]);
        }
        let variables = layer.encodings.variables();
        self.temporary_variables.extend((permanent_variables..variables).filter(|_| self.is_reusable));
        self.permanent.clauses.reserve(variables);
    }
}
