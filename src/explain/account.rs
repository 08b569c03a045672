//! Why an atom is true or false: its reasons, and those of the atoms that they name, nearest first.

use loopsat::{Cancel, Error};
use loopsat_ground::Probe;
use loopsat_program::{Components, Symbol};
use rustc_hash::FxHashMap;
use serde::Serialize;

pub use super::reason::{Kind, Premise, Reason};
use super::reason::{Reasoner, Subject};
use crate::inspect::Words;

#[derive(Serialize)]
pub struct Account {
    /// The first is the one that was asked about. Each atom is here once, so a derivation takes linear space.
    pub atoms: Vec<Node>,
    /// Sets of false atoms whose rules either fail or need an atom of the set.
    pub unfounded: Vec<Vec<String>>,
    /// The same, as places in `atoms`.
    #[serde(skip)]
    pub loops: Vec<Vec<u32>>,
    /// Whether no limit has left anything out.
    pub complete: bool,
}

#[derive(Serialize)]
pub struct Node {
    pub atom: String,
    pub holds: bool,
    /// A true atom has one.
    pub reasons: Vec<Reason>,
    /// Whether a false atom has all of its reasons.
    pub complete: bool,
    /// The predicate that may be meant, if its own is in no head.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near: Option<String>,
}

impl Node {
    pub fn premises(&self) -> impl Iterator<Item = &Premise> + Clone {
        self.reasons.iter().flat_map(|reason| &reason.premises)
    }
}

/// How much is said of false atoms. There may be no end to those, as under `p(X) :- p(X+1).`
#[derive(Clone, Copy)]
pub struct Limits {
    pub atoms: usize,
    pub instances: usize,
}

impl Account {
    /// `model` is a stable model of the program of `words`.
    pub fn new(
        name: Symbol,
        (words, probe, model): (&Words, Option<Probe>, &[bool]),
        limits: Limits,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let mut reasoner = Reasoner::new(words, probe, model);
        let mut subjects = vec![reasoner.subject(name)];
        let mut places = FxHashMap::from_iter([(subjects[0], 0)]);
        let (mut atoms, mut complete) = (Vec::new(), true);
        let mut room = limits.atoms - usize::from(!reasoner.holds(subjects[0]));
        while let Some(&subject) = subjects.get(atoms.len()) {
            if cancel.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let holds = reasoner.holds(subject);
            let (mut reasons, is_whole) = match subject {
                Subject::Atom(atom) if holds => (vec![reasoner.support(atom)?], true),
                _ => reasoner.obstacles(subject, limits.instances)?,
            };
            complete &= is_whole;
            for premise in reasons.iter_mut().flat_map(|reason| &mut reason.premises) {
                for next in std::mem::take(&mut premise.subjects) {
                    if !places.contains_key(&next) && !reasoner.holds(next) {
                        let Some(less) = room.checked_sub(1) else {
                            complete = false;
                            continue;
                        };
                        room = less;
                    }
                    premise.because.push(*places.entry(next).or_insert_with(|| {
                        subjects.push(next);
                        subjects.len() - 1
                    }));
                }
            }
            let near = reasons.is_empty().then(|| reasoner.near_predicate(subject)).flatten();
            atoms.push(Node { atom: reasoner.name(subject), holds, reasons, complete: is_whole, near });
        }
        let loops = unfounded_loops(&atoms);
        let names = |members: &Vec<u32>| members.iter().map(|&of| atoms[of as usize].atom.clone()).collect();
        Ok(Self { unfounded: loops.iter().map(names).collect(), loops, atoms, complete })
    }
}

/// The cycles of false atoms that block each other's rules. An atom that could have been chosen is in none.
fn unfounded_loops(atoms: &[Node]) -> Vec<Vec<u32>> {
    let is_stuck = |node: &Node| {
        let could_apply = |reason: &Reason| matches!(reason.kind, Kind::NotChosen | Kind::Rival);
        !node.holds && node.complete && !node.reasons.iter().any(could_apply)
    };
    let stuck = atoms.iter().zip(0..).filter(|(node, _)| is_stuck(node));
    let edges = stuck.flat_map(|(node, from)| {
        node.premises().flat_map(|premise| &premise.because).map(move |&to| (from, to as u32))
    });
    let mut loops = Vec::from_iter(Components::new(atoms.len(), edges).cyclic().map(<[u32]>::to_vec));
    loops.sort_unstable();
    loops
}
