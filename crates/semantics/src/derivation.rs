//! An order in which the atoms of a stable model follow from facts and choices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use loopsat_program::{Atom, HeadKind};

use crate::index::{Index, has_several, slack};

/// For each true atom, a rule whose body follows from the false atoms of the model and from true atoms derived earlier.
pub struct Derivation {
    /// By atom: its place in the order, and its rule.
    steps: Vec<Option<(u32, u32)>>,
}

impl Derivation {
    /// Derives `model`, which must be stable and has the truth value of each atom.
    ///
    /// Facts come first, and then rules in the order of the program, so a stratum is complete before the next begins. A
    /// disjunction with several true atoms is used only when no other rule applies, which needs a head cycle.
    pub fn new(index: &Index, model: &[bool]) -> Self {
        let program = index.program;
        let ready = |number: usize| {
            let rule = program.rule(number);
            let is_shared = rule.kind == HeadKind::Disjunction && has_several(rule, |of| model[of.index()]);
            Reverse((is_shared, !rule.body.literals().is_empty(), number))
        };
        let at_first = |rule| slack(rule, |of| !of.is_positive() && !model[of.atom().index()]);
        let mut slacks: Vec<i64> = program.rules().map(|rule| at_first(rule.body)).collect();
        let mut due: BinaryHeap<_> = (0..slacks.len()).filter(|&rule| slacks[rule] >= 0).map(ready).collect();
        let (mut steps, mut count) = (vec![None; model.len()], 0);
        while let Some(Reverse((.., number))) = due.pop() {
            for &atom in program.rule(number).head {
                if !model[atom.index()] || steps[atom.index()].is_some() {
                    continue;
                }
                steps[atom.index()] = Some((count, number as u32));
                count += 1;
                for (rule, weight) in index.uses(atom.positive()) {
                    slacks[rule] += weight;
                    due.extend((0..weight).contains(&slacks[rule]).then(|| ready(rule)));
                }
            }
        }
        Self { steps }
    }

    /// The number of the rule that derives `atom`; `None` if it is false.
    pub fn rule(&self, atom: Atom) -> Option<usize> {
        self.steps[atom.index()].map(|step| step.1 as usize)
    }

    /// Whether both are true, and `first` is derived before `second`.
    pub fn precedes(&self, first: Atom, second: Atom) -> bool {
        self.steps[first.index()]
            .zip(self.steps[second.index()])
            .is_some_and(|(first, second)| first < second)
    }
}
