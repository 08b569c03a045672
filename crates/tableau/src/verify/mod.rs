//! Checks a proof in JSON against the paper's definitions, with nothing of the search.
//!
//! This file walks the tree and checks what the document says of it. `step` checks one deduction, and `closure` that no rule
//! applies to a complete branch. Both use the definitions in `support`.

mod closure;
mod document;
mod step;
mod support;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use crate::calculus::Calculus;
use crate::proof::{Counts, End, Entry, Node, Sign};
use crate::rule::Rule;
use crate::theory::{Kind, Signed, Theory, Var};
use document::{Document, Place};

/// Why a proof is not accepted.
#[derive(Debug)]
pub enum Fault {
    /// It is no proof in this format: the message, and the byte that it is about.
    Malformed(String, usize),
    /// It is wrong.
    Wrong {
        /// The number of the first bad entry, if the fault is in one.
        step: Option<usize>,
        /// What is wrong.
        message: String,
        /// The bytes of the entry, the node or the value.
        range: Range<usize>,
    },
    /// The stop flag was raised.
    Stopped,
}

/// What a correct proof is about.
pub struct Verified {
    /// Its program.
    pub theory: Theory,
    /// Its calculus.
    pub calculus: Calculus,
    /// The entries that it starts from.
    pub assumptions: Vec<Signed>,
    /// Its branches.
    pub counts: Counts,
    /// How many entries it has.
    pub steps: usize,
}

/// The first fault, or `None` if the check was stopped.
type Checked<T = ()> = Result<T, Option<(Place, String)>>;

fn require(holds: bool, place: Place, message: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Some((place, message()))) }
}

fn at<T>(place: Place, result: Result<T, String>) -> Checked<T> {
    result.map_err(|message| Some((place, message)))
}

/// The walk down a tree whose nodes are in preorder.
struct Walk<'a> {
    theory: &'a Theory,
    calculus: Calculus,
    assumptions: FxHashSet<Signed>,
    stop: &'a AtomicBool,
    /// Each entry so far, and whether it is on the current branch.
    entries: Vec<(Signed, bool)>,
    /// The positions of the entries on the current branch.
    branch: Vec<usize>,
    /// For each signed variable, how often it is on the current branch.
    occurrences: Vec<u32>,
}

impl Walk<'_> {
    fn holds(&self, entry: Signed) -> bool {
        self.occurrences[entry.index()] > 0
    }

    fn on_branch(&self, number: usize) -> Result<Signed, String> {
        let entry = number.checked_sub(1).and_then(|place| self.entries.get(place)).filter(|of| of.1);
        entry.map(|of| of.0).ok_or_else(|| format!("entry {number} is not before it on its branch"))
    }

    fn go_back(&mut self, length: usize) {
        for place in self.branch.drain(length..) {
            self.entries[place].1 = false;
            self.occurrences[self.entries[place].0.index()] -= 1;
        }
    }

    /// Checks an entry and adds it. One that begins a case of a cut comes with the other case, if that is known.
    fn entry(&mut self, entry: &Entry, case: Option<Option<Signed>>) -> Result<Signed, String> {
        let (theory, number) = (self.theory, self.entries.len() + 1);
        let read =
            |text: &str| theory.read_variable(text).map_err(|error| format!("`{text}`: {}", error.message));
        let conclusion = read(&entry.of)?.is(entry.sign == Sign::T);
        let rule = Rule::named(&entry.rule).ok_or_else(|| format!("there is no rule `{}`", entry.rule))?;
        let is_bare = entry.premises.is_empty() && entry.set.is_empty() && entry.program_rule.is_none();
        let fault = match (rule, case) {
            _ if entry.number != number => return Err(format!("its number should be {number}")),
            (Rule::Cut | Rule::Assume | Rule::Axiom, _) if !is_bare => Some("its rule takes no premises"),
            (Rule::Cut, None) => Some("a cut must begin a node below the root"),
            (Rule::Cut, Some(other)) if other.is_some_and(|other| other != !conclusion) => {
                Some("it is not the opposite of the other case of its cut")
            }
            (Rule::Cut, _) => (!self.calculus.cut.allows(conclusion.var(), theory))
                .then_some("the calculus does not cut on this"),
            (_, Some(_)) => Some("a node below the root must begin with a cut"),
            (Rule::Assume, _) => {
                (!self.assumptions.contains(&conclusion)).then_some("it is none of the assumptions")
            }
            (Rule::Axiom, _) => (conclusion.is_true() || theory.kind(conclusion.var()) != Kind::False)
                .then_some("the only axiom is `F #false`"),
            _ if !self.calculus.rules.has(rule) => Some("the calculus does not have this rule"),
            _ => {
                let premises =
                    entry.premises.iter().map(|&number| self.on_branch(number)).collect::<Result<_, _>>()?;
                let set = entry.set.iter().map(|atom| read(atom)).collect::<Result<_, _>>()?;
                step::Step { theory, rule, conclusion, premises, program_rule: entry.program_rule, set }
                    .check()?;
                None
            }
        };
        fault.map_or(Ok(()), Err)?;
        self.branch.push(self.entries.len());
        self.entries.push((conclusion, true));
        self.occurrences[conclusion.index()] += 1;
        Ok(conclusion)
    }

    fn leaf(&self, node: &Node, place: Place) -> Checked {
        let theory = self.theory;
        if node.end == End::Contradictory {
            let pair = at(place, node.conflict.ok_or("a contradictory branch needs its `conflict`".into()))?;
            let [first, second] = pair.map(|number| at(place, self.on_branch(number)));
            return require(first? == !second?, place, || {
                format!("entries {} and {} agree", pair[0], pair[1])
            });
        }
        let values = |var: Var| [true, false].map(|value| self.holds(var.is(value)));
        let undecided = theory.vars().filter(|&var| values(var) == [false; 2]);
        let fault = if let Some(var) = theory.vars().find(|&var| values(var) == [true; 2]) {
            Some(format!("the branch is contradictory, in `{}`", theory.name(var)))
        } else if let Some(&entry) = self.assumptions.iter().find(|&&entry| !self.holds(entry)) {
            Some(format!("the branch lacks the assumption `{}`", theory.entry(entry)))
        } else if node.end == End::Open {
            match undecided.clone().find(|&var| self.calculus.cut.allows(var, theory)) {
                Some(var) => {
                    Some(format!("the branch is not open: a cut on `{}` extends it", theory.name(var)))
                }
                None => (undecided.count() == 0)
                    .then(|| "the branch is not open: each variable has a value".into()),
            }
        } else if let Some(var) = undecided.clone().next() {
            Some(format!("the branch is not complete: `{}` has no value", theory.name(var)))
        } else {
            let branch =
                closure::Total { theory, rules: self.calculus.rules, holds: &|entry| self.holds(entry) };
            branch.deduction(self.stop).ok_or(None)?.map(|what| format!("the branch is not complete: {what}"))
        };
        at(place, fault.map_or(Ok(()), Err))
    }

    /// Checks each node, and calls `on_model` for each complete branch.
    fn tree(&mut self, tree: &[Node], mut on_model: impl FnMut(&Self)) -> Checked<Counts> {
        // The cuts with a case still to come: the node, the length of the branch there, and the first case.
        let (mut cuts, mut counts): (Vec<(usize, usize, Option<Signed>)>, _) = Default::default();
        for (number, node) in tree.iter().enumerate() {
            let (place, cut) = (Place::Node(number), cuts.pop());
            require(cut.is_some() || number == 0, place, || "the tree has ended before this node".into())?;
            let parent = cut.map(|cut| cut.0);
            require(node.parent == parent, place, || {
                format!("its parent should be {}", serde_json::json!(parent))
            })?;
            require(number == 0 || !node.entries.is_empty(), place, || "it must begin with a cut".into())?;
            self.go_back(cut.map_or(0, |cut| cut.1));
            for (position, entry) in node.entries.iter().enumerate() {
                let cut = cut.filter(|_| position == 0);
                let added = at(Place::Entry(number, position), self.entry(entry, cut.map(|cut| cut.2)))?;
                cuts.extend(cut.filter(|cut| cut.2.is_none()).map(|cut| (cut.0, cut.1, Some(added))));
                (!self.stop.load(Ordering::Relaxed)).then_some(()).ok_or(None)?;
            }
            let is_misplaced = node.conflict.is_some() && node.end != End::Contradictory;
            require(!is_misplaced, place, || "only a contradictory branch has a `conflict`".into())?;
            Counts::add(&mut counts, node.end);
            match node.end {
                End::Cut => cuts.push((number, self.branch.len(), None)),
                _ => self.leaf(node, place)?,
            }
            if node.end == End::Complete {
                on_model(self);
            }
        }
        require(!tree.is_empty(), Place::Key("tree"), || "the tree has no root".into())?;
        cuts.pop()
            .map_or(Ok(counts), |cut| Err(Some((Place::Node(cut.0), "a case of its cut is missing".into()))))
    }
}

fn check(document: &Document, tree: &[Node], stop: &AtomicBool) -> Checked<Verified> {
    let (theory, calculus, assumptions) = document.setting()?;
    let mut walk = Walk {
        theory: &theory,
        calculus,
        assumptions: assumptions.iter().copied().collect(),
        stop,
        entries: Vec::new(),
        branch: Vec::new(),
        occurrences: vec![0; 2 * theory.len()],
    };
    let hidden = document.hidden(&theory)?;
    let (mut listed, mut first_wrong) = (document.models.iter().enumerate(), None);
    let counts = walk.tree(tree, |walk| {
        let Some((number, model)) = listed.next() else { return };
        let atoms = theory.atoms().filter(|atom| walk.holds(atom.is(true)) && !hidden.contains(atom));
        let named: BTreeSet<_> = model.iter().map(|atom| theory.read_variable(atom).ok()).collect();
        first_wrong = first_wrong.or((named != atoms.map(Some).collect()).then_some(number));
    })?;
    if let Some(number) = first_wrong {
        return Err(Some((
            Place::Item("models", number),
            "these are not the atoms of its complete branch".into(),
        )));
    }
    document.check_counts(counts)?;
    let steps = walk.entries.len();
    Ok(Verified { theory, calculus, assumptions, counts, steps })
}

/// Checks the document that [`Tableau::write_json`](crate::Tableau::write_json) writes, or one like it.
pub fn verify(json: &str, stop: &AtomicBool) -> Result<Verified, Fault> {
    let (document, tree) = Document::read(json)?;
    check(&document, &tree, stop).map_err(|fault| {
        let Some((place, message)) = fault else { return Fault::Stopped };
        let before = |node: usize| tree[..node].iter().map(|node| node.entries.len()).sum::<usize>();
        let (step, message) = match place {
            Place::Entry(node, position) => {
                let (step, Entry { sign, of, rule, .. }) =
                    (before(node) + position + 1, &tree[node].entries[position]);
                (Some(step), format!("step {step}, `{sign:?} {of}` by {rule}: {message}"))
            }
            Place::Node(node) => (None, format!("node {node}, up to step {}: {message}", before(node + 1))),
            Place::Key(key) | Place::Item(key, _) => (None, format!("`{key}`: {message}")),
        };
        Fault::Wrong { step, message, range: place.range(json).unwrap_or(0..0) }
    })
}
