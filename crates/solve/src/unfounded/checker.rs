//! Unfounded sets in a component with head cycles, where finding one takes a SAT solver of its own.

use loopsat_sat::{Assignment, Halt, Lit, Outcome, tuning};
use loopsat_translate::{Cycles, Minimality};
use rustc_hash::FxHashMap;

use crate::Engines;
use crate::engines::{Effort, Formula, Solver};
use crate::trace::Observer;

pub struct Checker {
    check: Minimality,
    solver: Solver,
    model: Assignment,
    checks: u64,
}

impl Checker {
    pub fn new(cycles: &Cycles, atoms: &[u32], engines: &Engines) -> Self {
        let mut check = Minimality::new(cycles, atoms);
        let model = Assignment(vec![false; check.cnf.variables()]);
        let formula = Formula::new(std::mem::take(&mut check.cnf), Default::default());
        let (engines, observer) =
            (Engines { helpers: 0, ..engines.clone() }, Observer::silent(Default::default()));
        Self { solver: Solver::new(formula, &engines, Default::default(), observer), check, model, checks: 0 }
    }

    /// An unfounded set with a true atom, or else the empty set.
    pub fn unfounded_set(&mut self, cycles: &Cycles, candidate: &Assignment) -> Result<Vec<u32>, Halt> {
        self.checks += 1;
        if self.checks == self.solver.allow(tuning::MINIMALITY_CHECKS_BEFORE_ELIMINATION)
            && self.solver.has_native()
        {
            let engine = self.solver.native()?;
            self.check.inputs().for_each(|input| engine.set_initial_phase(input));
            engine.eliminate();
        }
        let assumptions = self.check.assumptions(candidate);
        if self.solver.solve(&assumptions, &mut self.model, &mut { Effort::ANY })?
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

    /// Moves to a set with fewer external bodies, one body at a time. Its loop formula excludes far more candidates.
    fn rule_out_false_bodies(
        &mut self,
        mut assumptions: Vec<Lit>,
        candidate: &Assignment,
    ) -> Result<(), Halt> {
        let ticks =
            tuning::UNFOUNDED_SET_IMPROVEMENT_TICKS_PER_LITERAL * self.solver.formula().cnf.size() as u64;
        let mut effort = Effort { ticks, is_native: true };
        for switch in self.check.switches(candidate, false) {
            assumptions.push(switch);
            if !self.model.holds(switch) {
                match self.solver.solve(&assumptions, &mut self.model, &mut effort)? {
                    Some(Outcome::Satisfiable) if effort.ticks > 0 => {}
                    Some(Outcome::Unsatisfiable) => _ = assumptions.pop(),
                    _ => break,
                }
            }
        }
        Ok(())
    }
}

/// Adds the false atoms that cannot be derived without the set. Left outside, each would count as a possible support,
/// and the loop formula would exclude little more than this one candidate.
fn with_dependents(mut set: Vec<u32>, cycles: &Cycles, candidate: &Assignment) -> Vec<u32> {
    // The inner weight that a body can still lose, and the bodies that an atom has left.
    let (mut spare, mut supports) = (FxHashMap::<usize, i64>::default(), FxHashMap::<u32, usize>::default());
    let mut next = 0;
    while let Some(&atom) = set.get(next) {
        next += 1;
        for &(body, weight) in &cycles.uses[atom as usize] {
            let body = body as usize;
            let all = || cycles.inner[body].iter().map(|term| term.1).sum::<i64>();
            let spare = spare.entry(body).or_insert_with(|| all() - cycles.bodies[body].inner_bound);
            *spare -= weight;
            if !(-weight..0).contains(spare) {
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
