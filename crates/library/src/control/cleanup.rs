//! Takes knowledge and statements out of the program between solve calls.

use loopsat_program::{Body, HeadKind, Program};
use loopsat_solve::Semantics;

use super::ground_program::Resolved;
use super::literal::Atom;
use super::rules::RuleBuilder;
use super::state::Control;
use crate::error::Error;

impl Control {
    /// Tells the grounder which atoms the solved steps have fixed, like `cleanup` in clingo.
    ///
    /// An atom that unit propagation makes true becomes a fact. One that it makes false stops being a symbolic atom: later
    /// rules get no instances with it, and a later step may define its symbol as a new atom. Externals stay as they are.
    ///
    /// It takes constant time unless a solve call has translated something new. It does nothing after a
    /// [redefinition](Self::allow_redefinition), or under other semantics than the stable one.
    ///
    /// ```
    /// use loopsat::control::Symbol;
    /// use loopsat::{Control, Options};
    ///
    /// let mut control = Control::new();
    /// control.add("{ a; b }. :- a. :- not b.")?;
    /// control.ground_base()?;
    /// assert_eq!(control.solve(&Options::new())?.count(), 1);
    /// control.cleanup()?;
    /// assert!(control.symbolic_atoms().get(&Symbol::constant("a")).is_none());
    /// assert!(control.symbolic_atoms().get(&Symbol::constant("b")).is_some_and(|b| b.is_fact()));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn cleanup(&mut self) -> Result<(), Error> {
        if self.is_finished && !self.is_poisoned {
            return Ok(());
        }
        self.prepare()?;
        if self.has_lasting_translation()
            && let Some(values) = self.session.as_mut().and_then(|session| session.take_fixed_atoms())
            && let Some(grounder) = self.ground.grounder_mut()
        {
            grounder.simplify(values);
        }
        self.ground.share();
        Ok(())
    }

    /// Whether all that follows from the session's translation holds for the whole program.
    fn has_lasting_translation(&self) -> bool {
        let is_redefined = self.ground.grounder().is_some_and(|grounder| grounder.has_redefinition());
        self.semantics == Semantics::Stable && !(self.is_poisoned || self.has_redefinition || is_redefined)
    }

    /// Whether the program is known to have no model, whatever the assumptions, the externals and the later steps are.
    ///
    /// It does not search. It knows of a call that had no model without any assumption, bound, clause or propagator. It also
    /// finds what unit propagation shows in the steps that have been solved, and facts and constraints of at most one
    /// literal that contradict each other.
    ///
    /// ```
    /// let mut control = loopsat::Control::new();
    /// control.add("{ a }. :- a. :- not a.")?;
    /// control.ground_base()?;
    /// assert!(control.is_conflicting());
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn is_conflicting(&mut self) -> bool {
        self.units.conflict_in(self.ground.program())
            || self.has_lasting_translation() && self.session.as_mut().is_some_and(|of| of.is_inconsistent())
    }

    /// Removes the objective. Later steps can add a new one, in which the tuples of the old one count again.
    ///
    /// Observers are not told, because aspif has no such statement.
    ///
    /// ```
    /// let mut control = loopsat::Control::new();
    /// control.add("{ a }. #minimize { 1 : a }.")?;
    /// control.ground_base()?;
    /// control.remove_minimize()?;
    /// assert!(!control.has_objective());
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn remove_minimize(&mut self) -> Result<(), Error> {
        self.open_grounder()?.remove_objective();
        self.session.iter_mut().for_each(|session| session.clear_added_costs());
        self.observers.marks().for_each(|mark| mark.costs = 0);
        self.publish()
    }

    /// Removes the atoms of `#project` and of [`RuleBuilder::project`](super::RuleBuilder::project).
    ///
    /// Observers are not told, because aspif has no such statement.
    pub fn remove_projection(&mut self) -> Result<(), Error> {
        self.open_grounder()?.ground_program_mut().projection.clear();
        self.observers.marks().for_each(|mark| mark.projection = 0);
        self.publish()
    }
}

impl RuleBuilder<'_> {
    /// The value of an atom of an earlier step, if it is a fact, has got no rule, or has been fixed by [`Control::cleanup`].
    ///
    /// A rule for such an atom is a [redefinition](Error::Redefinition). clingo instead puts the value in the place of the atom.
    pub fn settled_value(&self, atom: Atom) -> Option<bool> {
        match self.0.resolve(atom.positive()).ok()? {
            Resolved::Constant(value) => Some(value),
            Resolved::Literal(literal) => self.0.grounder()?.settled_value(literal.atom()),
        }
    }
}

/// The literals that facts and constraints of one literal require.
#[derive(Default)]
pub(super) struct Units {
    /// By the index of the literal.
    is_required: Vec<bool>,
    /// The number of rules that have been read.
    rules: usize,
    has_conflict: bool,
}

impl Units {
    /// Reads the new rules, and says whether any two rules so far contradict each other in this way.
    fn conflict_in(&mut self, program: &Program) -> bool {
        self.is_required.resize(2 * program.atoms().len(), false);
        for rule in program.rules_since(std::mem::replace(&mut self.rules, program.rules().len())) {
            let required = match (rule.kind, rule.head, rule.body) {
                (HeadKind::Disjunction, [fact], Body::Conjunction([])) => fact.positive(),
                (HeadKind::Disjunction, [], Body::Conjunction(&[excluded])) => !excluded,
                (HeadKind::Disjunction, [], Body::Conjunction([])) => {
                    self.has_conflict = true;
                    break;
                }
                _ => continue,
            };
            self.is_required[required.index()] = true;
            self.has_conflict |= self.is_required[(!required).index()];
        }
        self.has_conflict
    }
}
