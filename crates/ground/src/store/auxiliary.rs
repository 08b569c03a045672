//! Auxiliary ground atoms for negations, conjunctions and disjunctions, and the rules that define them.

use loopsat_program::{Atom, HeadKind, Literal};

use super::state::Store;
use crate::job::Job;

impl Store {
    pub fn add_rule(&mut self, head: Atom, body: &[Literal]) {
        self.program.add_rule(HeadKind::Disjunction, &[head], body, self.origin);
    }

    /// Adds a disjunction or a constraint that is part of an encoding, and that explanations should skip.
    pub fn add_encoding_rule(&mut self, head: &[Atom], body: &[Literal]) {
        if let Job::Explain(provenance) = &mut self.job {
            provenance.add_encoding_rule(self.program.rules().len());
        }
        self.program.add_rule(HeadKind::Disjunction, head, body, self.origin);
    }

    /// A literal for `not literal`. For `not a` that is `not not a` rather than `a`, because it must give no support.
    pub fn negation(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() {
            return !literal;
        }
        let complement = self.complements.get(&literal.atom()).copied().unwrap_or_else(|| {
            let complement = self.program.add_atom(None);
            self.add_rule(complement, &[literal]);
            self.complements.insert(literal.atom(), complement);
            complement
        });
        complement.negative()
    }

    /// A literal for `not not literal`.
    pub fn double_negation(&mut self, literal: Literal) -> Literal {
        if literal.is_positive() { self.negation(!literal) } else { literal }
    }

    /// A literal that holds, and gives support, exactly when one of the conjunctions does.
    pub fn any_of<'b>(&mut self, bodies: impl Iterator<Item = &'b [Literal]> + Clone) -> Literal {
        let mut first_two = bodies.clone();
        if let (Some(&[only]), None) = (first_two.next(), first_two.next()) {
            return only;
        }
        let atom = self.program.add_atom(None);
        bodies.for_each(|body| self.add_rule(atom, body));
        atom.positive()
    }

    pub fn all_of(&mut self, literals: &[Literal]) -> Literal {
        self.any_of([literals].into_iter())
    }
}
