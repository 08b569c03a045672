//! What `check` says of one set.

use std::fmt::{self, Display};

use loopsat_program::Atom;
use loopsat_semantics::Verdict;
use serde::Serialize;

use super::Words;
use super::reasons::{Instance, Unfounded, Unsupported, in_order, listed};

/// The most reasons that are given for one set.
const MOST_REASONS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Levels {
    classical: bool,
    supported: bool,
    pub stable: bool,
}

/// At most one kind of reason is there: that of the first level that fails.
#[derive(Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub levels: Levels,
    violated: Vec<Instance>,
    cycle_of_edges: bool,
    unsupported: Vec<Unsupported>,
    unfounded: Vec<Vec<String>>,
    loops: Vec<Unfounded>,
    /// How many reasons are left out.
    more: usize,
}

/// The first of `reasons`, each through `explain`. The number of the others is added to `more`.
fn first<R, T>(reasons: Vec<R>, more: &mut usize, explain: impl FnMut(R) -> T) -> impl Iterator<Item = T> {
    *more += reasons.len().saturating_sub(MOST_REASONS);
    reasons.into_iter().take(MOST_REASONS).map(explain)
}

impl Finding {
    pub fn new(verdict: Verdict, set: &[bool], words: &Words) -> Self {
        let ([classical, supported, stable], mut more) = (verdict.levels(), 0);
        let cycle_of_edges = verdict == Verdict::HasCycleOfEdges;
        let (mut violated, mut unsupported, mut loops) = Default::default();
        match verdict {
            Verdict::Stable | Verdict::HasCycleOfEdges => {}
            Verdict::Violates(rules) => {
                violated = in_order(first(rules, &mut more, |rule| Instance::new(rule, words)))
            }
            Verdict::Unsupported(atoms) => {
                let explain = |atom: Atom| Unsupported::new(atom, set, words);
                unsupported = Vec::from_iter(first(words.program.sorted(atoms), &mut more, explain));
            }
            Verdict::Unfounded(all) => {
                loops = Vec::from_iter(first(all, &mut more, |atoms| Unfounded::new(atoms, set, words)));
            }
        }
        let unfounded = loops.iter().map(|of: &Unfounded| of.atoms.clone()).collect();
        let levels = Levels { classical, supported, stable };
        Self { levels, violated, cycle_of_edges, unsupported, unfounded, loops, more }
    }
}

/// The rest of a sentence that starts with the name of the set, and then the reasons.
impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.levels {
            Levels { stable: true, .. } => "is a stable model.\n",
            Levels { supported: true, .. } => "is a supported model, but not a stable one.\n",
            Levels { classical: true, .. } => "is a classical model, but not a supported or a stable one.\n",
            _ => "is not a classical model, so it is neither supported nor stable.\n",
        })?;
        if !self.violated.is_empty() {
            write!(f, "  Violated:\n{}", listed(&self.violated, 4))?;
        }
        if self.cycle_of_edges {
            writeln!(f, "  The edges of #edge form a cycle.")?;
        }
        self.unsupported.iter().try_for_each(|atom| atom.fmt(f))?;
        self.loops.iter().try_for_each(|unfounded| unfounded.fmt(f))?;
        if self.more > 0 { writeln!(f, "  ... and {} more", self.more) } else { Ok(()) }
    }
}
