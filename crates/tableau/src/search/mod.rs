//! Grows a tableau, depth first: apply the rules until none adds an entry, cut, and take the true case before the false.
//!
//! `parts`, `heads` and `unfounded` have the rules, and `cut` picks what to cut on. The cheap rules go first, so that a
//! step names a set of atoms only where no simpler one would do.

mod branch;
mod cut;
mod exact;
mod fixpoint;
mod heads;
mod log;
mod parts;
mod support;
mod unfounded;

use std::sync::atomic::{AtomicBool, Ordering};

use crate::calculus::Calculus;
use crate::proof::{Counts, End, Models, Tableau};
use crate::rule::Rule;
use crate::theory::{Kind, Signed, Theory, Var};
use branch::{Branch, Break, Step, Task};
use cut::Lookahead;
use log::{Justification, Log};
use unfounded::Unfounded;

/// What is kept of a tableau.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// Only the numbers of branches and cuts.
    Counts,
    /// The counts and the models.
    Models,
    /// The counts, the models and the tree, which may have at most this many entries.
    Tree(usize),
}

/// What to prove.
#[derive(Clone, Copy)]
pub struct Request<'t> {
    /// The program.
    pub theory: &'t Theory,
    /// The atoms that a model lists, in that order.
    pub shown: &'t [Var],
    /// The rules and the cut.
    pub calculus: Calculus,
    /// The entries to start from.
    pub assumptions: &'t [Signed],
    /// What to return.
    pub keep: Keep,
}

/// Why there is no tableau.
#[derive(Debug, PartialEq, Eq)]
pub enum Halt {
    /// The tree would have more entries than it may.
    TooLarge,
    /// The stop flag was raised.
    Stopped,
}

struct Search<'t, 's> {
    branch: Branch<'t>,
    unfounded: Unfounded,
    stop: &'s AtomicBool,
}

impl Search<'_, '_> {
    /// Applies the rules that are cheap enough to look ahead with.
    fn propagate(&mut self) -> Step {
        loop {
            self.branch.check(self.stop)?;
            match self.branch.next_task() {
                Some(Task::Parts(var)) => parts::apply(&mut self.branch, var)?,
                Some(Task::Rules(entry)) => heads::along_rules(&mut self.branch, entry)?,
                Some(Task::Support(atom)) => heads::for_support(&mut self.branch, atom)?,
                Some(Task::Weakened(var)) => self.unfounded.weaken(&mut self.branch, var),
                None if self.unfounded.negate(&mut self.branch)? => {}
                None => return Ok(()),
            }
        }
    }

    /// Applies all rules.
    fn close(&mut self) -> Step {
        self.propagate()?;
        while self.unfounded.apply_costly_rules(&mut self.branch, self.stop)? {
            self.propagate()?;
        }
        Ok(())
    }

    fn undo(&mut self, length: usize) {
        self.branch.undo(length);
        self.unfounded.forget();
    }

    /// Puts the first entries at the root.
    fn begin(&mut self, assumptions: &[Signed]) -> Step {
        for bottom in self.branch.theory.all(Kind::False) {
            self.branch.deduce(bottom.is(false), Rule::Axiom, |_| Justification::default())?;
        }
        assumptions
            .iter()
            .try_for_each(|&entry| self.branch.deduce(entry, Rule::Assume, |_| Justification::default()))?;
        self.close()
    }

    /// One of the two cases of the rule Cut, with all that follows from it.
    fn cut(&mut self, entry: Signed) -> Step {
        self.branch.deduce(entry, Rule::Cut, |_| Justification::default())?;
        self.close()
    }
}

/// The tableau for a request. The same request gives the same tableau.
pub fn prove<'t>(request: Request<'t>, stop: &AtomicBool) -> Result<Tableau<'t>, Halt> {
    let Request { theory, shown, assumptions, keep, .. } = request;
    let calculus = request.calculus.restricted(theory);
    let log = if let Keep::Tree(most) = keep { Some(Log::new(theory, most)) } else { None };
    let mut search = Search {
        branch: Branch::new(theory, calculus.rules, log),
        unfounded: Unfounded::new(theory, calculus.rules),
        stop,
    };
    let (mut counts, mut models, mut tree) = (Counts::default(), Models::new(theory, shown), Vec::new());
    // The open cases of cuts, each with its parent and the length of the branch there.
    let mut pending: Vec<(Signed, usize, usize)> = Vec::new();
    let (mut parent, mut step) = (None, search.begin(assumptions));
    let mut lookahead = Lookahead::new(&search.branch, calculus.cut);
    loop {
        let mut object = None;
        let end = match step {
            Err(Break::Halt(halt)) => return Err(halt),
            _ if stop.load(Ordering::Relaxed) => return Err(Halt::Stopped),
            Err(Break::Contradiction) => End::Contradictory,
            Ok(()) if search.branch.is_total() => End::Complete,
            Ok(()) => {
                object = lookahead.choose(&mut search)?;
                object.map_or(End::Open, |_| End::Cut)
            }
        };
        counts.add(end);
        if end == End::Complete && keep != Keep::Counts {
            search.branch.log.as_mut().map_or(Ok(()), |log| log.reserve(shown.len()))?;
            models.push(|atom| search.branch.holds(atom.is(true)));
        }
        let node = tree.len();
        tree.extend(search.branch.log.as_mut().map(|log| log.end_node(parent, end)));
        let length = search.branch.len();
        pending.extend(
            object.into_iter().flat_map(|var| [false, true].map(|value| (var.is(value), node, length))),
        );
        let Some((entry, node, length)) = pending.pop() else {
            return Ok(Tableau { theory, calculus, assumptions, counts, models, tree });
        };
        search.undo(length);
        (parent, step) = (Some(node), search.cut(entry));
    }
}
