//! The rules for sets of atoms: WFN and WFJ, which the paper also calls U↑ and U↓, and their forms for loops.
//!
//! A calculus is *local* if its cheap rules make the bodies with a false atom false, and the atoms without support too. Then
//! every unfounded set contains an unfounded loop of atoms that are not false, so only components that lost support are
//! searched. Under any other calculus all atoms are searched each time.

use std::sync::atomic::AtomicBool;

use loopsat_program::Rows;

use super::branch::{Branch, Step, Task};
use super::exact;
use super::fixpoint::Fixpoint;
use super::support::{Set, capacity, is_same_support};
use crate::rule::Rule::{self, *};
use crate::rule::Rules;
use crate::theory::{Kind, Theory, Var};

pub struct Unfounded {
    fixpoint: Fixpoint,
    /// WFN or FL.
    forward: Option<Rule>,
    is_local: bool,
    /// The cyclic components.
    cyclic_components: Vec<Vec<Var>>,
    /// For an atom, its cyclic component. For a cardinality constraint, those of its atoms.
    components_of: Rows<usize>,
    /// The cyclic components with two atoms of one disjunction.
    head_cycles: Vec<usize>,
    weakened: Vec<usize>,
    is_weakened: Vec<bool>,
    /// The parts of a component that are still to be searched.
    suspects: Vec<Vec<Var>>,
    /// The last unfounded set, and how many of its atoms are known to be false.
    found: (Vec<Var>, usize),
}

fn is_true(branch: &Branch, atom: Var) -> bool {
    branch.holds(atom.is(true))
}

fn is_not_false(branch: &Branch, atom: Var) -> bool {
    !branch.is_false(atom)
}

impl Unfounded {
    pub fn new(theory: &Theory, rules: Rules) -> Self {
        let forward = [Wfn, Fl].into_iter().find(|&rule| rules.has(rule));
        let has_rules_for = |kind| match kind {
            Kind::Cardinality(..) => [TrueBounds, FalseLower, FalseUpper].iter().all(|&rule| rules.has(rule)),
            _ => true,
        };
        let is_local = rules.has(Ffb)
            && (rules.has(Ffa) || rules.has(Wfn))
            && (theory.is_normal() || rules.has(Ftb) && rules.has(Fta))
            && theory.vars().all(|var| has_rules_for(theory.kind(var)));
        let atoms = Vec::from_iter(theory.atoms().filter(|_| is_local && forward.is_some()));
        let cyclic_components =
            Vec::from_iter(theory.components(&atoms).into_iter().filter(|of| of.is_loop).map(|of| of.atoms));

        let (mut pairs, mut head_cycles) = (Vec::new(), Vec::new());
        for (component, atoms) in cyclic_components.iter().enumerate() {
            let owners = atoms.iter().flat_map(|&atom| theory.owners(atom.is(true))).copied();
            let mut owners = Vec::from_iter(owners.filter(|&owner| theory.kind(owner) != Kind::Body));
            owners.sort_unstable();
            let is_cycle = |pair: &[Var]| pair[0] == pair[1] && theory.kind(pair[0]) == Kind::Disjunction;
            head_cycles.extend(owners.windows(2).any(is_cycle).then_some(component));
            owners.dedup();
            owners.retain(|owner| !theory.owners(owner.is(true)).is_empty());
            pairs.extend(atoms.iter().chain(&owners).map(|var| (var.index(), component)));
        }
        Self {
            fixpoint: Fixpoint::new(theory),
            forward,
            is_local,
            components_of: Rows::group(theory.len(), pairs.iter().copied()),
            head_cycles,
            weakened: (0..cyclic_components.len()).rev().collect(),
            is_weakened: vec![true; cyclic_components.len()],
            cyclic_components,
            suspects: Vec::new(),
            found: (Vec::new(), 0),
        }
    }

    /// Drops the pending work after backtracking.
    pub fn forget(&mut self) {
        self.weakened.drain(..).for_each(|component| self.is_weakened[component] = false);
        self.suspects.clear();
        self.found.0.clear();
    }

    fn suspect(&mut self, var: Var) {
        for &component in &self.components_of[var.index()] {
            if !std::mem::replace(&mut self.is_weakened[component], true) {
                self.weakened.push(component);
            }
        }
    }

    /// Schedules a check of the atoms that may have lost support through `var`.
    pub fn weaken(&mut self, branch: &mut Branch, var: Var) {
        let theory = branch.theory;
        let is_full = |capacity| {
            capacity < theory.literals(var).len() as i64
                && i64::from(branch.literal_counts(var).holding) >= capacity
        };
        let own =
            (!theory.with_head(var).is_empty() && capacity(theory, var).is_some_and(is_full)).then_some(var);
        let heads = theory
            .with_body(var)
            .iter()
            .map(|&rule| theory.clause(rule).head)
            .chain(own.map(|of| of.is(true)));
        for atom in heads.flat_map(|head| theory.derived(head)) {
            branch.schedule(Task::Support(atom));
            self.suspect(atom);
        }
        self.suspect(var);
    }

    fn wfn(&mut self, branch: &mut Branch) -> Option<(Vec<Var>, Var)> {
        self.fixpoint.find(branch, &mut self.suspects, self.is_local, is_not_false, &|_| false)
    }

    fn fl(&mut self, branch: &mut Branch) -> Option<(Vec<Var>, Var)> {
        self.fixpoint.find(branch, &mut self.suspects, true, is_not_false, &|_| false)
    }

    /// The next unfounded set with an atom that is not false.
    fn find(&mut self, branch: &mut Branch, by: Rule) -> Option<Vec<Var>> {
        if !self.is_local {
            self.suspects = vec![branch.theory.atoms().collect()];
        }
        loop {
            if let Some((atoms, _)) = if by == Wfn { self.wfn(branch) } else { self.fl(branch) } {
                return Some(atoms);
            }
            let component = self.weakened.pop()?;
            branch.work += self.cyclic_components[component].len() as u64;
            let atoms =
                self.cyclic_components[component].iter().copied().filter(|&atom| is_not_false(branch, atom));
            let atoms = self.fixpoint.unfounded_subset(branch, atoms.collect(), &|_| false);
            self.is_weakened[component] = false;
            self.suspects.extend((!atoms.is_empty()).then_some(atoms));
        }
    }

    /// Makes one atom false by WFN or FL, and says whether there was one. The cheap rules often falsify the rest of its set.
    pub fn negate(&mut self, branch: &mut Branch) -> Step<bool> {
        let Some(by) = self.forward else { return Ok(false) };
        let (atoms, done) = &mut self.found;
        *done += atoms.iter().skip(*done).take_while(|&&atom| branch.is_false(atom)).count();
        let atom = match atoms.get(*done) {
            Some(&atom) => Some(atom),
            None => {
                self.found = (self.find(branch, by).unwrap_or_default(), 0);
                // A true atom ends the branch at once.
                let atoms = self.found.0.iter().copied().filter(|&atom| is_not_false(branch, atom));
                atoms.min_by_key(|&atom| !is_true(branch, atom))
            }
        };
        atom.map_or(Ok(false), |atom| Set::Of(&self.found.0).negate(branch, by, atom).map(|()| true))
    }

    fn wfj(&mut self, branch: &mut Branch, stop: &AtomicBool) -> Step<bool> {
        self.justify(branch, Wfj, branch.rules.has(Wfn), stop)
    }

    fn bl(&mut self, branch: &mut Branch, stop: &AtomicBool) -> Step<bool> {
        self.justify(branch, Bl, self.forward.is_some(), stop)
    }

    /// Leaves out one rule after the other, until a true atom is unfounded without it. That takes quadratic time, which is
    /// why no solver has these rules. With `is_covered` the calculus has the forward rule, so false bodies are skipped.
    fn justify(&mut self, branch: &mut Branch, by: Rule, is_covered: bool, stop: &AtomicBool) -> Step<bool> {
        let (theory, length) = (branch.theory, branch.len());
        let atoms = Vec::from_iter(theory.atoms());
        for (clause, rule) in theory.clauses().iter().zip(0..) {
            branch.check(stop)?;
            let is_plain = theory.cardinalities(clause.body).next().is_none()
                && capacity(theory, clause.head.var()).is_none();
            if is_plain && is_true(branch, clause.body) || is_covered && branch.is_false(clause.body) {
                continue;
            }
            let is_excepted = |other| is_same_support(theory, rule, other);
            if let Some((set, atom)) =
                self.fixpoint.find(branch, &mut vec![atoms.clone()], by == Bl, is_true, &is_excepted)
                && (theory.is_normal() || self.fixpoint.supporting(branch, &set) == [rule])
            {
                Set::Of(&set).justify(branch, by, atom, rule)?;
                if branch.len() > length {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Applies the rules that are too costly for the lookahead, and says whether that added an entry.
    pub fn apply_costly_rules(&mut self, branch: &mut Branch, stop: &AtomicBool) -> Step<bool> {
        let theory = branch.theory;
        if !self.is_local && !theory.is_normal() {
            // An atom can then lose its support through a cardinality constraint, with no body becoming false.
            let length = branch.len();
            theory.atoms().try_for_each(|atom| super::heads::for_support(branch, atom))?;
            if branch.len() > length {
                return Ok(true);
            }
        }
        if let Some(by) = self.forward.filter(|_| branch.is_total() && !theory.is_normal()) {
            let trues = |&component: &usize| {
                self.cyclic_components[component].iter().copied().filter(|&of| is_true(branch, of)).collect()
            };
            let mut suspects: Vec<Vec<Var>> = self.head_cycles.iter().map(trues).collect();
            suspects.extend((!self.is_local).then(|| theory.atoms().collect()));
            for atoms in suspects {
                if let Some((set, atom)) =
                    exact::unfounded_set(branch, &mut self.fixpoint, &atoms, by == Fl, stop)?
                {
                    return Set::Of(&set).negate(branch, by, atom).map(|()| true);
                }
            }
        }
        Ok(branch.rules.has(Wfj) && self.wfj(branch, stop)?
            || branch.rules.has(Bl) && self.bl(branch, stop)?)
    }
}
