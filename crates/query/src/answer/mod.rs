//! Turns a finished proof into text: the bindings, the partial model and the justification.

mod prohibited;
mod spell;
mod tree;
mod words;

use loopsat_program::Symbol;
use loopsat_syntax::Span;
use rustc_hash::FxHashSet;

use crate::Search;
use crate::engine::hypotheses::{Goal, Reason};
use crate::store::{Cell, Store, Term};
use prohibited::Prohibited;
use spell::Names;
pub use spell::Speller;

/// A literal with at most this many subterms is always printed in full.
const SHORT: usize = 100;

/// One way in which the query holds.
///
/// A variable that is left unbound stands for any value except those that follow in parentheses, as in `f(X) (X \= 1, X
/// \= 2)`.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// Each variable of the query, with its value.
    pub bindings: Vec<(String, String)>,
    /// Literals that hold together in a model: first the atoms, and then the negated ones.
    pub model: Vec<String>,
    /// If the query is undefined, the undefined atoms that it depends on.
    pub undefined: Option<Vec<String>>,
    /// The unbound variables of the bindings whose values may each need a different model.
    pub loop_variables: Vec<String>,
    /// How many literals were too long for [`Options::room`](crate::Options::room).
    pub omitted: usize,
    /// The justification, with each step before those that it rests on.
    pub tree: Vec<Step>,
}

/// One line of a justification.
#[derive(Clone, Debug)]
pub struct Step {
    /// From 0.
    pub depth: usize,
    /// A literal, a comparison, or the list of a `findall`. It is empty for a check.
    pub goal: String,
    /// The literal in the words of a `#pred`, if the program has one for it.
    pub text: Option<String>,
    /// Why it holds.
    pub ground: Ground,
}

/// Why a step holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// This rule or fact derives the goal. The steps below prove its body.
    Rule(Span),
    /// Every rule for the atom has another head, or is refuted by a step below.
    Dual,
    /// The goal is its own ancestor, with no negation in between.
    PositiveCycle,
    /// The goal is its own ancestor, with negations in between.
    EvenCycle,
    /// An earlier step proves the goal.
    Known,
    /// It is a comparison that holds.
    Test,
    /// It is a built-in predicate. The steps below are the goals that it has called.
    BuiltIn,
    /// It is the list of this `findall`.
    Findall(Span),
    /// This constraint, or rule on an odd loop, is satisfied by the steps below.
    Check(Span),
}

/// The key that identifies repeated answers: whether the answer is undefined, its bindings, and the shown literals that
/// depend on the model.
pub type AnswerKey = (bool, Vec<String>, Vec<(usize, usize, bool)>);

/// Prints the terms of one answer.
struct Writer {
    names: Names,
    prohibited: Prohibited,
    room: usize,
}

impl Writer {
    /// Returns `None` if the term exceeds what is left of the size budget.
    fn term(&mut self, term: Term, store: &Store) -> Option<String> {
        if store.size(term, SHORT).is_none() {
            let size = store.size(term, self.room);
            self.room -= size.unwrap_or(self.room);
            size?;
        }
        Some(self.names.spell(term, store))
    }

    fn literal(&mut self, goal: Goal, store: &mut Store) -> Option<String> {
        let mut text = self.term(goal.atom, store)?;
        self.prohibited.append(&mut text, goal.atom, false, &mut self.names, store);
        Some(if goal.is_positive { text } else { format!("not {text}") })
    }
}

/// The answer that `search` has just proved, unless it is a repeat.
pub fn report(search: &mut Search) -> Option<Answer> {
    let values = Vec::from_iter(search.store.arguments(search.query.atom));
    let mut names = Names::new(search.program.variables.iter().zip(values.iter().copied()), &search.store);
    let prohibited = Prohibited::new(search.query.atom, &mut search.store);
    let texts = Vec::from_iter(values.iter().map(|&value| {
        let mut text = names.spell(value, &search.store);
        prohibited.append(&mut text, value, true, &mut names, &mut search.store);
        text
    }));
    let is_literal = |reason| matches!(reason, Reason::Rule(_) | Reason::Dual);
    let proof = match search.options.wants_tree || search.program.shows_literals {
        true => search.unfolded_proof(),
        false => Vec::from_iter(search.hypotheses.nodes.iter().map(|node| (node.goal, node.reason))),
    };
    let goals = Vec::from_iter(proof.iter().filter(|node| is_literal(node.1)).map(|node| node.0));
    let choices = Vec::from_iter(goals.iter().copied().filter(|goal| !search.is_determinate(goal.predicate)));
    let answer_key = (search.seeks_undefined, texts.clone(), answer_key(&choices, search));
    if !search.given.insert(answer_key) {
        return None;
    }
    let mut answer = Answer {
        bindings: search.program.variables.iter().map(|name| name.to_string()).zip(texts).collect(),
        loop_variables: loop_variables(&choices, &mut names, search),
        ..Answer::default()
    };
    let mut writer = Writer { names, prohibited, room: search.options.room };
    model(&goals, &mut writer, search, &mut answer);
    if search.options.wants_tree {
        writer.room = search.options.room;
        answer.tree = tree::steps(&proof, &mut writer, search);
    }
    Some(answer)
}

fn is_shown(goal: Goal, search: &Search) -> bool {
    search.program.shown[goal.predicate.index()][usize::from(goal.is_positive)]
}

/// Whether the goal has a rigid variable. Such a goal is about no particular value, so the model leaves it out.
fn has_rigid_variable(goal: Goal, store: &mut Store) -> bool {
    store.has(goal.atom, |kind| matches!(kind, Cell::Rigid(_)))
}

fn answer_key(choices: &[Goal], search: &mut Search) -> Vec<(usize, usize, bool)> {
    let mut literals = Vec::new();
    for &goal in choices {
        if is_shown(goal, search) && !has_rigid_variable(goal, &mut search.store) {
            let atom = search.store.variant(goal.atom);
            literals.push((goal.predicate.index(), search.store.symbols.ordinal(atom), goal.is_positive));
        }
    }
    literals.sort_unstable();
    literals.dedup();
    literals
}

fn loop_variables(choices: &[Goal], names: &mut Names, search: &mut Search) -> Vec<String> {
    let (mut chosen, mut variables) = (FxHashSet::default(), Vec::new());
    for goal in choices.iter().filter(|goal| goal.predicate != search.query.predicate) {
        search.store.visit(goal.atom, |cell, _| _ = chosen.insert(cell));
    }
    search.store.visit(search.query.atom, |cell, _| variables.extend(chosen.take(&cell)));
    variables.into_iter().map(|cell| names.spell(Term::Cell(cell), &search.store)).collect()
}

/// Adds the partial model to `answer`. A proof that the query is undefined shows only that its goals are not false.
/// Such a goal is true if its predicate has fixed values, and undefined if the opposite goal is in the proof too.
fn model(goals: &[Goal], writer: &mut Writer, search: &mut Search, answer: &mut Answer) {
    let is_certain = |goal: Goal, search: &Search| {
        !search.seeks_undefined || search.properties(goal.predicate).has_fixed_values
    };
    let (mut seen, mut denied) = (FxHashSet::default(), FxHashSet::<Symbol>::default());
    for &goal in goals {
        if !goal.is_positive && !is_certain(goal, search) {
            denied.insert(search.store.identity(goal.atom));
        }
    }
    let mut undefined = Vec::new();
    for &goal in
        [true, false].iter().flat_map(|&sign| goals.iter().filter(move |goal| goal.is_positive == sign))
    {
        let is_certain = is_certain(goal, search);
        let is_known = is_certain || goal.is_positive && denied.contains(&search.store.identity(goal.atom));
        if !is_known || !is_shown(goal, search) {
            continue;
        }
        match writer.literal(goal, &mut search.store) {
            None => answer.omitted += 1,
            Some(_) if has_rigid_variable(goal, &mut search.store) => {}
            Some(text) if seen.insert(text.clone()) => {
                if is_certain { &mut answer.model } else { &mut undefined }.push(text)
            }
            Some(_) => {}
        }
    }
    answer.undefined = search.seeks_undefined.then_some(undefined);
}
