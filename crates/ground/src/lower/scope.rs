//! The variables and goals of one rule or aggregate element while it is built, and whether it is safe.

use loopsat_program::Symbols;
use loopsat_syntax::ast::{Name, Relation, Sign};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds;
use crate::rule::Goal;
use crate::term::{MAX_DEPTH, Slot, Term};

#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// For each slot, the name and the first occurrence of its variable. A variable that lowering adds has none.
    variables: Vec<Option<(Name, Span)>>,
    slots: FxHashMap<Name, Slot>,
    /// The number of global variables of an element. They are the first slots, and are bound from outside.
    globals_count: usize,
    pub goals: Vec<Goal>,
}

impl Scope {
    /// The scope of an aggregate element, whose first slots are the global variables.
    pub fn inside(globals: &[(&str, Span)]) -> Self {
        let mut scope = Self { globals_count: globals.len(), ..Self::default() };
        globals.iter().for_each(|&(name, span)| _ = scope.named(name, span));
        scope
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn fresh(&mut self) -> Slot {
        self.variables.push(None);
        self.variables.len() - 1
    }

    pub fn anonymous(&mut self, span: Span) -> Slot {
        self.variables.push(Some(("_".into(), span)));
        self.variables.len() - 1
    }

    pub fn named(&mut self, name: &str, span: Span) -> Slot {
        self.slots.get(name).copied().unwrap_or_else(|| {
            self.slots.insert(name.into(), self.variables.len());
            self.variables.push(Some((name.into(), span)));
            self.variables.len() - 1
        })
    }

    /// Moves the parts of `term` that cannot be matched, such as `X*Y`, into equations with new variables.
    pub fn make_matchable(&mut self, term: &mut Term, symbols: &Symbols) {
        if let Term::Function(_, arguments) = term {
            arguments.iter_mut().for_each(|argument| self.make_matchable(argument, symbols));
        } else if !term.is_matchable(symbols) {
            let variable = Term::Variable(self.fresh());
            let operation = std::mem::replace(term, variable.clone());
            self.goals.push(Goal::Compare(Relation::Equal, [variable, operation]));
        }
    }

    pub fn add_comparison(&mut self, relation: Relation, mut sides: [Term; 2], symbols: &Symbols) {
        for side in &mut sides {
            if relation == Relation::Equal && matches!(side, Term::Function(..)) {
                self.make_matchable(side, symbols);
            }
        }
        self.goals.push(Goal::Compare(relation, sides));
    }

    /// Returns `term`, which is at most `depth` deep, or a new variable that equals it if it reaches [`MAX_DEPTH`].
    /// Raises `parent_depth` to one more than the depth of the result.
    #[inline]
    pub fn limit_depth(
        &mut self,
        mut term: Term,
        depth: usize,
        parent_depth: &mut usize,
        symbols: &Symbols,
    ) -> Term {
        if depth >= MAX_DEPTH && !term.children().is_empty() {
            let variable = Term::Variable(self.fresh());
            let deep = std::mem::replace(&mut term, variable.clone());
            self.add_comparison(Relation::Equal, [variable, deep], symbols);
        }
        *parent_depth = (*parent_depth).max(if term.children().is_empty() { 1 } else { depth + 1 });
        term
    }

    pub fn names(&self) -> Vec<Option<Name>> {
        self.variables.iter().map(|variable| variable.as_ref().map(|(name, _)| name.clone())).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.slots.contains_key(name)
    }

    /// Those of `variables` that this scope has, each once.
    pub fn globals_among<'a>(&self, mut variables: Vec<(&'a str, Span)>) -> Vec<(&'a str, Span)> {
        let mut seen = FxHashSet::default();
        variables.retain(|&(name, _)| self.has(name) && seen.insert(name));
        variables
    }

    /// Which variables the goals bind.
    pub fn bound(&self, symbols: &Symbols) -> Vec<bool> {
        let mut bound = vec![false; self.len()];
        bound[..self.globals_count].fill(true);
        bind_all(&self.goals, &mut bound, symbols);
        bound
    }

    /// Adds ranges for unbound variables that lie between integer bounds; false if there is none.
    pub fn bind_by_bounds(&mut self, symbols: &mut Symbols) -> bool {
        let bound = self.bound(symbols);
        let before = self.goals.len();
        for (slot, range) in bounds::of_variables(&self.goals, self.len(), symbols).into_iter().enumerate() {
            if let (false, Some(range)) = (bound[slot], range) {
                let range = range.map(|end| Term::Constant(symbols.integer(end)));
                self.goals.push(Goal::Range(slot, range, Span::default()));
            }
        }
        self.goals.len() > before
    }

    /// Checks that every variable is bound. A variable that no goal binds gets a range if comparisons give it integer
    /// bounds.
    pub fn make_safe(&mut self, symbols: &mut Symbols) -> Result<(), Diagnostic> {
        let mut bound = self.bound(symbols);
        if bound.contains(&false) && self.bind_by_bounds(symbols) {
            bound = self.bound(symbols);
        }
        if bound.contains(&false) { Err(self.unsafe_variables(&bound)) } else { Ok(()) }
    }

    pub fn unsafe_variables(&self, bound: &[bool]) -> Diagnostic {
        let unbound = (0..self.len()).filter(|&slot| !bound[slot]);
        let mut unbound: Vec<_> =
            unbound.filter_map(|slot| Some((slot, self.variables[slot].as_ref()?))).collect();
        unbound.sort_by_key(|(_, (_, span))| *span);
        unbound.truncate(10);
        let names: Vec<_> = unbound.iter().map(|(_, (name, _))| format!("`{name}`")).collect();
        let example = unbound.iter().map(|(_, (name, _))| &**name).find(|&name| name != "_").unwrap_or("X");
        let plural = if names.len() == 1 { "" } else { "s" };
        let mut error =
            Diagnostic::error(format!("unsafe variable{plural} {}", names.join(", "))).help(format!(
                "a positive atom in the body or the condition binds a variable, as in `domain({example})`, \
             and so does an equation such as `{example} = 1..10`"
            ));
        for (slot, (name, span)) in unbound {
            error = error.label(*span, format!("nothing binds `{name}`{}", self.why_unbound(slot)));
        }
        error
    }

    /// Why the goal that mentions `slot` does not bind it.
    fn why_unbound(&self, slot: Slot) -> &'static str {
        match self.goals.iter().find(|goal| goal.terms().iter().any(|term| term.mentions(slot))) {
            Some(Goal::Atom(Sign::Negative | Sign::DoubleNegative, _)) => {
                ": an atom under `not` only tests it"
            }
            Some(Goal::Compare(Relation::Equal, _) | Goal::Range(..) | Goal::Call(..)) => {
                ": it cannot be solved for here"
            }
            Some(Goal::Compare(..) | Goal::BrokenChain(..)) => ": a comparison only tests it",
            _ => "",
        }
    }
}

/// Extends `bound` by all that `goals` can bind, in any order.
pub fn bind_all(goals: &[Goal], bound: &mut [bool], symbols: &Symbols) {
    let mut waiting: Vec<&Goal> = goals.iter().collect();
    loop {
        let before = waiting.len();
        waiting.retain(|goal| {
            let is_ready = goal.is_ready(bound, symbols);
            if is_ready {
                goal.bind(bound);
            }
            !is_ready
        });
        if waiting.len() == before {
            return;
        }
        // With this, a chain of equations in reverse order takes two passes instead of one for each link.
        waiting.reverse();
    }
}
