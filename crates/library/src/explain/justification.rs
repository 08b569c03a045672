//! Why an atom is true or false: its reasons, and then breadth first those of the atoms that they mention.

use loopsat_program::{Components, Symbol as Interned};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::reason::{Premise, Reason, ReasonKind, Subject};
use super::reasoner::Reasoner;
use crate::Error;
use crate::context::Context;
use crate::control::Symbol;

/// A graph that explains the truth value of an atom in a stable model.
///
/// Each atom has one node, so a derivation takes linear space however often it uses an atom. The nodes of true atoms
/// form no cycle. A cycle of false atoms is an unfounded loop.
///
/// ```
/// use loopsat::Input;
/// use loopsat::explain::{Options, ReasonKind};
///
/// let input = Input::new().text("bird(tux). penguin(tux). flies(X) :- bird(X), not penguin(X).");
/// let explanation = loopsat::explain(input, &Options::new().atom("flies(tux)"))?;
/// let justification = explanation.justification().expect("there is a stable model");
/// let reason = &justification.nodes()[0].reasons()[0];
/// assert_eq!((reason.kind(), reason.premises()[0].text()), (ReasonKind::Blocked, "not penguin(tux)"));
///
/// let cause = &justification.nodes()[reason.premises()[0].because()[0]];
/// assert_eq!((cause.atom().to_string(), cause.reasons()[0].kind()), ("penguin(tux)".into(), ReasonKind::Fact));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Justification {
    atom: Symbol,
    holds: bool,
    model: Vec<Symbol>,
    #[serde(rename = "atoms")]
    nodes: Vec<Node>,
    unfounded: Vec<Vec<Symbol>>,
    /// The unfounded loops, as indices into `nodes`.
    #[serde(skip)]
    pub(super) loops: Vec<Vec<u32>>,
    complete: bool,
}

/// An atom of a [`Justification`], with the reasons for its truth value.
#[derive(Clone, Debug, Serialize)]
pub struct Node {
    atom: Symbol,
    holds: bool,
    reasons: Vec<Reason>,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    near: Option<String>,
}

/// Limits on the explanation of false atoms, which can be infinite, as for `p(X) :- p(X+1).` Both are at least 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub atoms: usize,
    pub instances: usize,
}

impl Justification {
    /// Explains the atom called `name` in the model of `reasoner`, which shows `model`.
    pub(super) fn new(
        name: Interned,
        model: Vec<Symbol>,
        mut reasoner: Reasoner,
        limits: Limits,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut subjects = vec![reasoner.subject(name)];
        let mut indices = FxHashMap::from_iter([(subjects[0], 0)]);
        let (mut nodes, mut complete) = (Vec::new(), true);
        let mut false_atoms_left = limits.atoms - usize::from(!reasoner.holds(subjects[0]));
        while let Some(&subject) = subjects.get(nodes.len()) {
            context.fail_if_cancelled()?;
            let holds = reasoner.holds(subject);
            let (mut reasons, has_all) = match subject {
                Subject::Atom(atom) if holds => (vec![reasoner.why_true(atom)?], true),
                _ => reasoner.why_false(subject, limits.instances)?,
            };
            complete &= has_all;
            for premise in reasons.iter_mut().flat_map(|reason| &mut reason.premises) {
                for next in std::mem::take(&mut premise.subjects) {
                    if !indices.contains_key(&next) && !reasoner.holds(next) {
                        let Some(left) = false_atoms_left.checked_sub(1) else {
                            complete = false;
                            continue;
                        };
                        false_atoms_left = left;
                    }
                    premise.because.push(*indices.entry(next).or_insert_with(|| {
                        subjects.push(next);
                        subjects.len() - 1
                    }));
                }
            }
            let near = reasons.is_empty().then(|| reasoner.similar_predicate(subject)).flatten();
            nodes.push(Node { atom: reasoner.name(subject), holds, reasons, complete: has_all, near });
        }
        let loops = unfounded_loops(&nodes);
        let names =
            |members: &Vec<u32>| members.iter().map(|&index| nodes[index as usize].atom.clone()).collect();
        let (atom, holds, unfounded) =
            (nodes[0].atom.clone(), nodes[0].holds, loops.iter().map(names).collect());
        Ok(Self { atom, holds, model, nodes, unfounded, loops, complete })
    }

    /// The atom that was asked about.
    pub fn atom(&self) -> &Symbol {
        &self.atom
    }

    /// Whether that atom is true in the model.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// The atoms and terms of the model that `#show` selects.
    pub fn model(&self) -> &[Symbol] {
        &self.model
    }

    /// The node of the atom that was asked about, and then the nodes that explain it, nearest first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The sets of false atoms whose rules either fail or need an atom of the same set.
    pub fn unfounded_loops(&self) -> &[Vec<Symbol>] {
        &self.unfounded
    }

    /// Whether the limits of the options have left nothing out.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}

impl Node {
    /// The atom. One without a name, as ground input may have, is called `__aux(N)`.
    pub fn atom(&self) -> &Symbol {
        &self.atom
    }

    /// Whether the atom is true in the model.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// A true atom has exactly one reason. A false atom has reasons for every rule that could derive it.
    pub fn reasons(&self) -> &[Reason] {
        &self.reasons
    }

    /// Whether no reason was left out by the limit on instances.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// If the atom's predicate is in no head: a predicate with a similar name that is, written as `p/1`.
    pub fn similar_predicate(&self) -> Option<&str> {
        self.near.as_deref()
    }

    pub(super) fn premises(&self) -> impl Iterator<Item = &Premise> + Clone {
        self.reasons.iter().flat_map(|reason| &reason.premises)
    }
}

/// Finds the cycles of false atoms that block each other's rules. An atom with a rule whose body holds is in none.
fn unfounded_loops(nodes: &[Node]) -> Vec<Vec<u32>> {
    let is_unsupported = |node: &Node| {
        let body_holds =
            |reason: &Reason| matches!(reason.kind, ReasonKind::NotChosen | ReasonKind::OtherHeadAtom);
        !node.holds && node.complete && !node.reasons.iter().any(body_holds)
    };
    let unsupported = nodes.iter().zip(0..).filter(|(node, _)| is_unsupported(node));
    let edges = unsupported.flat_map(|(node, from)| {
        node.premises().flat_map(|premise| &premise.because).map(move |&to| (from, to as u32))
    });
    let mut loops = Vec::from_iter(Components::new(nodes.len(), edges).cyclic().map(<[u32]>::to_vec));
    loops.sort_unstable();
    loops
}
