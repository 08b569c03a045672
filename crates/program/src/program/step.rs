//! Positions in a growing program, undoing additions, and the end of a step.

use super::Program;
use crate::{Assigned, HeadKind, Literal, Origin, Shown};

/// How much a [`Program`] held at some time. The default is the empty program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// The number of atoms.
    pub atoms: usize,
    /// The number of rules.
    pub rules: usize,
    /// The number of facts.
    pub facts: usize,
    /// The number of signatures in [`Shown::Only`], or `None` for [`Shown::All`].
    pub shown: Option<usize>,
    /// The number of shown terms.
    pub shown_terms: usize,
    /// The number of costs.
    pub costs: usize,
    /// The number of edges.
    pub edges: usize,
    /// The number of projected atoms.
    pub projection: usize,
    /// The number of changes to externals.
    pub externals: u64,
    /// The number of assumptions, including those that have been taken.
    pub assumptions: usize,
    /// The number of heuristic statements.
    pub heuristics: usize,
    /// The number of theory terms.
    pub theory_terms: usize,
    /// The number of theory elements.
    pub theory_elements: usize,
    /// The number of theory atoms.
    pub theory_atoms: usize,
}

/// A state of a [`Program`] to which it can be [truncated](Program::truncate) until the step ends.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    mark: Mark,
    step_start: Mark,
}

impl Checkpoint {
    /// How much the program held.
    pub fn mark(self) -> Mark {
        self.mark
    }
}

impl Program {
    /// How much the program holds now.
    pub fn mark(&self) -> Mark {
        Mark {
            atoms: self.names.len(),
            rules: self.rules.len(),
            facts: self.facts.len(),
            shown: match &self.shown {
                Shown::All => None,
                Shown::Only(signatures) => Some(signatures.len()),
            },
            shown_terms: self.shown_terms.len(),
            costs: self.costs.len(),
            edges: self.edges.len(),
            projection: self.projection.len(),
            externals: self.externals.clock(),
            assumptions: self.taken_assumptions + self.assumptions.len(),
            heuristics: self.heuristics.len(),
            theory_terms: self.theory.terms.len(),
            theory_elements: self.theory.elements.len(),
            theory_atoms: self.theory.atoms.len(),
        }
    }

    /// How much the program held when the last step ended.
    pub fn step_start(&self) -> Mark {
        self.step_start
    }

    /// Makes it possible to undo what is added from now on. Checkpoints may be nested.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.externals.checkpoint();
        Checkpoint { mark: self.mark(), step_start: self.step_start }
    }

    /// Undoes all additions and all changes to externals since a checkpoint of this step.
    ///
    /// Symbols stay, and so do the names that older atoms were given. Later checkpoints become invalid.
    pub fn truncate(&mut self, to: Checkpoint) {
        debug_assert_eq!(to.step_start, self.step_start, "the checkpoint is of an earlier step");
        let to = to.mark;
        self.names.truncate(to.atoms);
        self.rules.truncate(to.rules);
        self.facts.truncate(to.facts);
        match (&mut self.shown, to.shown) {
            (Shown::Only(signatures), Some(length)) => signatures.truncate(length),
            (shown, Some(_)) => *shown = Shown::Only(Vec::new()),
            (shown, None) => *shown = Shown::All,
        }
        self.shown_terms.truncate(to.shown_terms);
        self.costs.truncate(to.costs);
        self.edges.truncate(to.edges);
        self.projection.truncate(to.projection);
        self.externals.truncate(to.externals);
        self.assumptions.truncate(to.assumptions.saturating_sub(self.taken_assumptions));
        self.heuristics.truncate(to.heuristics);
        self.theory.truncate(to);
        self.checker.truncate(to.rules);
    }

    /// Removes the assumptions, for the solve call that they are meant for.
    pub fn take_assumptions(&mut self) -> Vec<(Literal, Origin)> {
        self.taken_assumptions += self.assumptions.len();
        std::mem::take(&mut self.assumptions)
    }

    /// Ends the step. From now on only its open externals can get further rules.
    ///
    /// An external that a rule of the step [can derive](crate::Rule::can_derive) stops being external. Those of them
    /// that were true or free are returned, so that the caller can warn that their values are ignored.
    pub fn end_step(&mut self) -> Vec<Assigned> {
        self.end_theory_step();
        let overridden = self.externals.end_step(self.rules.since(self.step_start.rules), self.names.len());
        self.step_start = self.mark();
        self.checker.end_step(self.rules.len());
        overridden
    }

    /// Writes the value of an external as a fact or a choice.
    pub fn add_assigned(&mut self, external: Assigned) {
        let kind = if external.is_free { HeadKind::Choice } else { HeadKind::Disjunction };
        self.add_rule(kind, &[external.atom], &[], external.origin);
    }

    /// Ends the last step, and expresses externals and assumptions as rules.
    ///
    /// True externals become facts, free ones choices, and assumptions constraints. The result is that of
    /// [`end_step`](Self::end_step).
    pub fn settle(&mut self) -> Vec<Assigned> {
        let overridden = self.end_step();
        self.externals.take_assigned().into_iter().for_each(|external| self.add_assigned(external));
        self.define_false_theory_atoms();
        for (literal, origin) in self.take_assumptions() {
            self.add_rule(HeadKind::Disjunction, &[], &[!literal], origin);
        }
        self.end_step();
        overridden
    }
}
