//! The statements of a ground program other than rules, externals and theory atoms.

use rustc_hash::FxHashMap;

use crate::{Atom, Literal, Origin, Signature, Symbol};

/// Which named atoms and facts are shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    /// All of them.
    #[default]
    All,
    /// Those of these predicates.
    Only(Vec<Signature>),
}

/// One summand of the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// The weight counts when this literal holds.
    pub literal: Literal,
    /// The weight, which may be negative.
    pub weight: i64,
    /// Higher priorities are minimised first.
    pub priority: i64,
    /// Where it came from.
    pub origin: Origin,
}

/// An edge of a graph that must have no cycle in a model. Nodes are numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The node that it leaves.
    pub from: u32,
    /// The node that it enters.
    pub to: u32,
    /// The literal under which the edge is present. Without one it always is.
    pub condition: Option<Literal>,
}

impl Edge {
    /// The edge between two terms. `nodes` has the number of each term so far, and gets those of new ones.
    pub fn between(
        ends: [Symbol; 2],
        condition: Option<Literal>,
        nodes: &mut FxHashMap<Symbol, u32>,
    ) -> Self {
        let [from, to] = ends.map(|end| {
            let next = nodes.len() as u32;
            *nodes.entry(end).or_insert(next)
        });
        Self { from, to, condition }
    }
}

/// What a [`Heuristic`] changes. The order is that of the numbers in aspif.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    /// Atoms of a higher level are decided first.
    Level,
    /// The sign of the bias is the phase of the atom.
    Sign,
    /// The score of the atom is multiplied by the bias.
    Factor,
    /// The bias is added to the initial score.
    Init,
    /// A level, with a positive phase.
    True,
    /// A level, with a negative phase.
    False,
}

impl Modifier {
    /// All modifiers, each at its number in aspif.
    pub const ALL: [Self; 6] = [Self::Level, Self::Sign, Self::Factor, Self::Init, Self::True, Self::False];
}

/// A `#heuristic` statement. It changes no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heuristic {
    /// The atom that it is about.
    pub atom: Atom,
    /// What it changes.
    pub modifier: Modifier,
    /// The value for the modifier.
    pub bias: i64,
    /// Among statements for the same atom and modifier, the highest priority wins. It is not negative.
    pub priority: i64,
    /// The statement applies while all these literals hold.
    pub condition: Vec<Literal>,
}
