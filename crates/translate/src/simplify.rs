//! The atoms that forward propagation decides, in linear time.
//!
//! An atom is true if a normal rule derives it from decided literals, and false if no rule is left for it. Both hold
//! in every supported model, and a true atom has a derivation without any loop.

use loopsat_program::{Atom, Body, HeadKind, Literal, Program, Rows};

/// The atoms that get their support from outside the program: external atoms, and atoms of earlier steps.
#[derive(Default, PartialEq, Eq)]
pub struct Inputs {
    /// These are true.
    pub facts: Vec<Atom>,
    /// These may be true or false, as if a choice rule without a body had them in its head.
    pub free: Vec<Atom>,
}

/// The value of each atom, where it has one.
pub struct Decided(Vec<Option<bool>>);

impl Decided {
    pub fn of(&self, literal: Literal) -> Option<bool> {
        self.0[literal.atom().index()].map(|value| value == literal.is_positive())
    }
}

fn weight_at(body: Body, place: usize) -> i64 {
    if let Body::Weight { weights, .. } = body { weights[place] } else { 1 }
}

/// The weight that a body still needs in order to hold, and the weight that it can still lose.
struct Progress {
    missing: i64,
    slack: i64,
}

impl Progress {
    fn new(body: Body) -> Self {
        match body {
            Body::Conjunction(literals) => Self { missing: literals.len() as i64, slack: 0 },
            Body::Weight { bound, weights, .. } => {
                Self { missing: bound.max(0), slack: weights.iter().sum::<i64>() - bound.max(0) }
            }
        }
    }

    fn value(&self) -> Option<bool> {
        if self.missing <= 0 { Some(true) } else { (self.slack < 0).then_some(false) }
    }
}

pub fn decide(program: &Program, inputs: &Inputs) -> Decided {
    let atoms = program.atoms().len();
    let deriving = program.rules().zip(0u32..).filter(|(rule, _)| !rule.head.is_empty());
    let occurrences = deriving.clone().flat_map(|(rule, number)| {
        rule.body
            .literals()
            .iter()
            .zip(0u32..)
            .map(move |(literal, place)| (literal.index(), (number, place)))
    });
    let occurrences = Rows::group(2 * atoms, occurrences);
    let mut supports = vec![0u32; atoms];
    deriving.flat_map(|(rule, _)| rule.head).for_each(|atom| supports[atom.index()] += 1);
    inputs.facts.iter().chain(&inputs.free).for_each(|atom| supports[atom.index()] += 1);

    let mut progress: Vec<Progress> = program.rules().map(|rule| Progress::new(rule.body)).collect();
    let mut settled: Vec<usize> =
        (0..progress.len()).filter(|&rule| progress[rule].value().is_some()).collect();
    let mut due: Vec<Literal> =
        program.atoms().filter(|atom| supports[atom.index()] == 0).map(|atom| atom.negative()).collect();
    due.extend(inputs.facts.iter().map(|atom| atom.positive()));
    let mut values = vec![None; atoms];
    loop {
        for number in settled.drain(..) {
            let rule = program.rule(number);
            if progress[number].value() == Some(false) {
                for atom in rule.head {
                    supports[atom.index()] -= 1;
                    due.extend((supports[atom.index()] == 0).then(|| atom.negative()));
                }
            } else if rule.kind == HeadKind::Disjunction && rule.head.iter().all(|&atom| atom == rule.head[0])
            {
                due.extend(rule.head.first().map(|atom| atom.positive()));
            }
        }
        let Some(literal) = due.pop() else { return Decided(values) };
        if values[literal.atom().index()].replace(literal.is_positive()).is_some() {
            continue;
        }
        for (literal, holds) in [(literal, true), (!literal, false)] {
            for &(rule, place) in &occurrences[literal.index()] {
                let (rule, progress) = (rule as usize, &mut progress[rule as usize]);
                if progress.value().is_none() {
                    *(if holds { &mut progress.missing } else { &mut progress.slack }) -=
                        weight_at(program.rule(rule).body, place as usize);
                    settled.extend(progress.value().map(|_| rule));
                }
            }
        }
    }
}
