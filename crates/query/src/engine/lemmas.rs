//! Tabling of ground goals. A goal whose proof assumes nothing is a *lemma*, and is never proved again.
//!
//! A proof assumes nothing if it uses no hypothesis outside its own subtree, and makes no choice between models. Its goal then
//! holds in every model, wherever it is called. Backtracking takes hypotheses back but leaves the lemmas, so together with
//! the table of failures they bound the search by the number of goals rather than the number of paths between them.
//!
//! Each lemma keeps its proof, as a graph in which proofs share their premises. An answer unfolds the lemmas that it has used,
//! so its partial model and its justification are as complete as if they had been proved on the spot.

use std::ops::Range;

use loopsat_program::{Signature, Symbol};
use rustc_hash::FxHashMap;

use super::Search;
use super::hypotheses::{Goal, Node, ROOT, Reason};
use crate::store::{NONE, Term};

/// The statement that a lemma proves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    /// A ground atom and its sign. The flag tells whether even cycles were accepted, which in a three-valued semantics
    /// shows only that the literal is not false.
    Literal(Symbol, bool, bool),
    /// The constraint with this number is satisfied.
    Check(u32),
}

/// A ground node of a finished proof.
struct Proof {
    atom: Symbol,
    predicate: Signature,
    is_positive: bool,
    reason: Reason,
    /// The range of its premises in [`Lemmas::premises`].
    premises: Range<u32>,
}

#[derive(Default)]
pub struct Lemmas {
    proofs: Vec<Proof>,
    /// Indices into `proofs`.
    premises: Vec<u32>,
    claims: FxHashMap<Claim, u32>,
}

impl Search {
    /// Whether the ground literal is a lemma.
    pub(super) fn is_lemma(&self, atom: Symbol, is_positive: bool) -> bool {
        self.lemmas.claims.contains_key(&Claim::Literal(atom, is_positive, self.cycles.even))
    }

    /// Adds a node for the lemma that makes `claim`, if there is one.
    pub(super) fn use_lemma(&mut self, claim: Claim, goal: Goal) -> bool {
        let Some(&proof) = self.lemmas.claims.get(&claim) else { return false };
        let node = self.hypotheses.add(goal, Reason::Lemma, None);
        self.hypotheses.nodes[node as usize].proof = proof;
        true
    }

    /// Ends the proof of the ground goal or the check at `node`, and keeps it as a lemma if it has assumed nothing.
    ///
    /// `outer` is the earliest premise of the enclosing proof. No choice may be left that would resume this proof.
    pub(super) fn conclude(&mut self, node: u32, claim: Option<Claim>, outer: u32) {
        let mut earliest = self.hypotheses.earliest_premise;
        if let Some(claim) = claim.filter(|_| earliest >= node) {
            // A proof with variables cannot be kept, and then neither can those that contain it.
            earliest = if self.record(node, claim).is_some() { NONE } else { ROOT };
        }
        self.hypotheses.earliest_premise = earliest.min(outer);
    }

    /// Copies the subtree of `root`, which is the nodes from `root` on. Its other ground goals become lemmas too: they may
    /// have rested on `root`, which is now proved.
    fn record(&mut self, root: u32, claim: Claim) -> Option<()> {
        let (end, mut node) = (self.hypotheses.mark().nodes, root);
        let (mut new, mut edges) = (Vec::new(), Vec::new());
        while node < end {
            let Node { goal, reason, proof, subtree_end, .. } = *self.hypotheses.node(node);
            let premise = match reason {
                Reason::Known(target) | Reason::Cycle { target, .. } => target,
                _ if proof != NONE => node,
                Reason::Hidden | Reason::Check(_) => {
                    new.push((node, Symbol::INFIMUM));
                    node
                }
                _ => {
                    new.push((node, self.store.ground(goal.atom)?));
                    node
                }
            };
            edges.extend((node > root).then_some((goal.parent, premise)));
            node = subtree_end.max(node + 1);
        }
        let (nodes, lemmas) = (&mut self.hypotheses.nodes, &mut self.lemmas);
        for (&(node, _), proof) in new.iter().zip(lemmas.proofs.len() as u32..) {
            nodes[node as usize].proof = proof;
        }
        edges.sort_by_key(|edge| edge.0);
        let mut edges = edges.into_iter().peekable();
        for (node, atom) in new {
            let Node { goal: Goal { predicate, is_positive, .. }, reason, keys, proof, .. } =
                nodes[node as usize];
            let first = lemmas.premises.len() as u32;
            while let Some((_, premise)) = edges.next_if(|edge| edge.0 == node) {
                lemmas.premises.push(nodes[premise as usize].proof);
            }
            let premises = first..lemmas.premises.len() as u32;
            lemmas.proofs.push(Proof { atom, predicate, is_positive, reason, premises });
            if node == root {
                lemmas.claims.insert(claim, proof);
            } else if keys.is_some_and(|keys| keys.is_ground) {
                lemmas.claims.entry(Claim::Literal(atom, is_positive, self.cycles.even)).or_insert(proof);
            }
        }
        nodes[root as usize].subtree_end = end;
        Some(())
    }

    /// The current proof, with the proof of each lemma in the place where it is first used. Parents come before their children.
    pub(crate) fn unfolded_proof(&self) -> Vec<(Goal, Reason)> {
        let mut tree = Unfolding { lemmas: &self.lemmas, nodes: Vec::new(), places: FxHashMap::default() };
        let mut places = Vec::with_capacity(self.hypotheses.nodes.len());
        let has_lemmas = self.hypotheses.nodes.iter().any(|node| node.reason == Reason::Lemma);
        for node in &self.hypotheses.nodes {
            let parent = places.get(node.goal.parent as usize).copied().unwrap_or(ROOT);
            places.push(tree.nodes.len() as u32);
            if node.reason == Reason::Lemma {
                tree.unfold(node.proof, parent);
                continue;
            }
            if has_lemmas && node.proof != NONE {
                tree.places.insert(node.proof, (tree.nodes.len() as u32, false));
            }
            tree.nodes.push((Goal { parent, ..node.goal }, node.reason));
        }
        tree.nodes
    }
}

struct Unfolding<'a> {
    lemmas: &'a Lemmas,
    nodes: Vec<(Goal, Reason)>,
    /// For each proof that has been added, its node and whether its premises are still being added.
    places: FxHashMap<u32, (u32, bool)>,
}

/// A proof whose premises are being added.
struct Open {
    proof: u32,
    node: u32,
    /// The nearest ancestor of the other sign, as in the hypotheses.
    barrier: u32,
    premises: Range<u32>,
}

impl Unfolding<'_> {
    /// Adds the nodes of a proof below `parent`, depth first.
    fn unfold(&mut self, proof: u32, parent: u32) {
        let mut path = Vec::from_iter(self.add(proof, parent, parent));
        while let Some(open) = path.last_mut() {
            match open.premises.next() {
                Some(at) => {
                    let inner = self.add(self.lemmas.premises[at as usize], open.node, open.barrier);
                    path.extend(inner);
                }
                None => {
                    self.places.insert(open.proof, (open.node, false));
                    path.pop();
                }
            }
        }
    }

    /// Adds one node, and returns it as open unless its proof has been added before. `barrier` is the barrier of the
    /// parent.
    fn add(&mut self, proof: u32, parent: u32, barrier: u32) -> Option<Open> {
        let Proof { atom, predicate, is_positive, reason, ref premises } = self.lemmas.proofs[proof as usize];
        let barrier = if self.nodes[parent as usize].0.is_positive == is_positive { barrier } else { parent };
        let (node, place) = (self.nodes.len() as u32, self.places.get(&proof).copied());
        let reason = match place {
            Some((target, true)) => Reason::Cycle { target, is_pure: target > barrier },
            Some((target, false)) => Reason::Known(target),
            None => reason,
        };
        self.nodes.push((Goal { atom: Term::Ground(atom), predicate, is_positive, parent }, reason));
        place.is_none().then(|| {
            self.places.insert(proof, (node, true));
            Open { proof, node, barrier, premises: premises.clone() }
        })
    }
}
