//! What a theory propagator needs of a session. These methods are used after [`Session::update`] and before
//! [`Session::begin`].

use loopsat_program::{Literal, Origin};
use loopsat_sat::{Lit, PartialAssignment, Theory};
use loopsat_translate::{LitCost, Sum};

use super::Session;

impl Session {
    /// Lets `theory` take part in all later searches of this thread. Thread 0 must get each theory first.
    ///
    /// All later calls run on the native engine, whatever their options say. They use only the first threads that have as
    /// many theories as thread 0.
    pub fn connect(&mut self, thread: usize, theory: Box<dyn Theory>) {
        self.refiner.solver.connect(thread, theory);
    }

    /// Gives all later calls a [guard](loopsat_sat::TheoryCall::guard), so that theories can add clauses and variables
    /// for one call.
    pub fn guard_calls(&mut self) {
        self.refiner.additions.needs_guard = true;
    }

    /// The literal of the formula that stands for `literal`.
    pub fn lit(&self, literal: Literal) -> Lit {
        self.refiner.lit(literal)
    }

    /// The positive literal of a new variable. Models that differ only in such variables count as one.
    pub fn fresh_lit(&mut self) -> Lit {
        self.refiner.formula().cnf_mut().fresh()
    }

    /// The positive literal of a new variable that tells models apart, as an atom does.
    pub fn fresh_enumerated_lit(&mut self) -> Lit {
        let lit = self.fresh_lit();
        self.refiner.is_visible.resize(lit.variable(), false);
        self.refiner.is_visible.push(true);
        self.refiner.additions.enumerated.push(lit.variable());
        lit
    }

    /// A variable of an earlier call is false by now, and may be used again later. So constraints get the constant.
    fn lasting(&self, lit: Lit) -> Lit {
        let is_temporary = self.refiner.solver.formula().is_temporary(lit.variable());
        if is_temporary { Lit::FALSE.is(lit.is_positive()) } else { lit }
    }

    /// Adds a clause for all later calls.
    pub fn add_permanent_clause(&mut self, clause: &[Lit]) {
        let clause = Vec::from_iter(clause.iter().map(|&lit| self.lasting(lit)));
        self.refiner.formula().cnf_mut().add(clause);
    }

    /// Requires in all later calls that the weights of the true `terms` sum to at least `bound` if `condition` holds. The
    /// absolute values of the weights must sum to less than 2^64.
    pub fn add_permanent_sum(&mut self, condition: Lit, terms: &[(Lit, i64)], bound: i64) {
        let condition = self.lasting(condition);
        // The engine takes no constraint whose condition is among its terms, and the constraint applies only if it holds.
        let substituted = |lit: Lit| {
            if lit.variable() == condition.variable() { Lit::TRUE.is(lit == condition) } else { lit }
        };
        let negated =
            terms.iter().map(|&(lit, weight)| (substituted(self.lasting(lit)), -i128::from(weight)));
        let constraint = Sum::new(negated.collect()).constraint(condition, -i128::from(bound));
        if condition != Lit::FALSE {
            self.refiner.formula().add_permanent_constraint(constraint);
        }
    }

    /// Adds a term to the objective of all later calls.
    pub fn add_cost(&mut self, lit: Lit, weight: i64, priority: i64) {
        let lit = self.lasting(lit);
        // Models have a value for each variable that is listed there.
        let is_visible = &mut self.refiner.is_visible;
        is_visible.resize(is_visible.len().max(lit.variable() + 1), false);
        self.refiner.additions.costs.push(LitCost { lit, weight, priority, origin: Origin::default() });
    }

    /// Removes all terms that [`Self::add_cost`] has added.
    pub fn clear_added_costs(&mut self) {
        self.refiner.additions.costs.clear();
    }

    /// The priority of each term that [`Self::add_cost`] has added.
    pub fn added_priorities(&self) -> impl Iterator<Item = i64> {
        self.refiner.additions.costs.iter().map(|cost| cost.priority)
    }

    /// The value that unit propagation gives `lit` without any assumption.
    pub fn fixed_value(&mut self, lit: Lit) -> Option<bool> {
        self.refiner.root_value(lit)
    }

    /// All those values.
    pub fn root_assignment(&mut self) -> PartialAssignment<'_> {
        self.refiner.solver.root_assignment().expect("no stop flag is followed between calls")
    }

    /// The value that the engine of some thread has already given `lit` for good, so that its theories may have heard of it.
    pub fn known_value(&mut self, lit: Lit) -> Option<bool> {
        self.refiner.solver.known_value(lit)
    }
}
