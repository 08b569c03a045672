//! The minimality check for a component with head cycles, where finding an unfounded set is NP-hard.
//!
//! Each such component has an incremental SAT solver of its own, which gets the candidate as assumptions and returns an
//! unfounded set (Koch, Leone and Pfeifer, 2003). The check then looks for a set with fewer external bodies, because its
//! loop formula is shorter and excludes more candidates.

use loopsat_sat::{Assignment, Halt, Lit, Outcome, tuning};
use loopsat_translate::{Cycles, Minimality};
use rustc_hash::FxHashMap;

use crate::portfolio::{Budget, Engines, Formula, Solver, Stop};

pub struct MinimalityChecker {
    check: Minimality,
    solver: Solver,
    model: Assignment,
    checks: u64,
}

impl MinimalityChecker {
    /// `atoms` are those of one component of `cycles`.
    pub fn new(cycles: &Cycles, atoms: &[u32], stop: Stop) -> Self {
        let (mut check, mut formula) = (Minimality::new(cycles, atoms), Formula::new(false));
        let model = Assignment(vec![false; check.cnf.variables()]);
        *formula.cnf_mut() = std::mem::take(&mut check.cnf);
        Self { solver: Solver::new(formula, stop, Default::default()), check, model, checks: 0 }
    }

    /// An unfounded set with a true atom, or else the empty set.
    pub fn unfounded_set(
        &mut self,
        cycles: &Cycles,
        candidate: &Assignment,
        engines: &Engines,
    ) -> Result<Vec<u32>, Halt> {
        self.solver.begin_call(&Engines { extra_threads: 0, ..engines.clone() });
        self.checks += 1;
        if self.checks == self.solver.scaled(tuning::MINIMALITY_CHECKS_BEFORE_ELIMINATION)
            && self.solver.has_native()
        {
            let engine = self.solver.native()?;
            self.check.inputs().for_each(|input| engine.set_initial_phase(input));
            engine.eliminate();
        }
        let assumptions = self.check.assumptions(candidate);
        if self.solver.solve(&assumptions, &mut self.model, &mut { Budget::UNLIMITED })?
            == Some(Outcome::Unsatisfiable)
        {
            return Ok(Vec::new());
        }
        if self.solver.has_native() {
            self.rule_out_false_bodies(assumptions, candidate)?;
            return Ok(self.members().collect());
        }
        let set = self.members().filter(|&atom| candidate.holds(cycles.atoms[atom as usize].lit));
        Ok(with_dependents(set.collect(), cycles, candidate))
    }

    fn members(&self) -> impl Iterator<Item = u32> {
        self.check.members.iter().filter(|member| self.model.holds(member.1)).map(|member| member.0)
    }

    /// Moves to a set with fewer external bodies, one body at a time.
    fn rule_out_false_bodies(
        &mut self,
        mut assumptions: Vec<Lit>,
        candidate: &Assignment,
    ) -> Result<(), Halt> {
        let ticks =
            tuning::UNFOUNDED_SET_IMPROVEMENT_TICKS_PER_LITERAL * self.solver.formula().cnf().size() as u64;
        let mut budget = Budget { ticks, is_native: true };
        for switch in self.check.switches(candidate, false) {
            assumptions.push(switch);
            if !self.model.holds(switch) {
                match self.solver.solve(&assumptions, &mut self.model, &mut budget)? {
                    Some(Outcome::Satisfiable) if budget.ticks > 0 => {}
                    Some(Outcome::Unsatisfiable) => _ = assumptions.pop(),
                    _ => break,
                }
            }
        }
        Ok(())
    }
}

/// Adds the false atoms that cannot be derived without the set. If they stayed outside, each would count as a possible support,
/// and the loop formula would exclude little more than this one candidate.
fn with_dependents(mut set: Vec<u32>, cycles: &Cycles, candidate: &Assignment) -> Vec<u32> {
    // The inner weight that a body can still lose, and the bodies that an atom has left.
    let (mut slack, mut supports) = (FxHashMap::<usize, i64>::default(), FxHashMap::<u32, usize>::default());
    let mut next = 0;
    while let Some(&atom) = set.get(next) {
        next += 1;
        for &(body, weight) in &cycles.uses[atom as usize] {
            let body = body as usize;
            let all = || cycles.inner[body].iter().map(|term| term.1).sum::<i64>();
            let slack = slack.entry(body).or_insert_with(|| all() - cycles.bodies[body].inner_bound);
            *slack -= weight;
            if !(-weight..0).contains(slack) {
                continue;
            }
            for &head in
                cycles.heads[body].iter().filter(|&&of| !candidate.holds(cycles.atoms[of as usize].lit))
            {
                let left = supports.entry(head).or_insert(cycles.supports[head as usize].len());
                *left -= 1;
                set.extend((*left == 0).then_some(head));
            }
        }
    }
    set
}
