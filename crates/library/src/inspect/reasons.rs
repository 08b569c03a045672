//! The reasons why a set of atoms is not a stable model, in terms of the rules of the source.
//!
//! A `set` says for each atom of the ground program, by index, whether it is true.

use std::fmt::{self, Display};

use loopsat_program::Atom;
use loopsat_semantics::{Formula, Support};
use serde::{Serialize, Serializer};

use super::view::View;
use crate::Citation;
use crate::control::Symbol;
use crate::text::braced;

/// A rule of the source, with one of its ground instances.
#[derive(Clone, Debug, Serialize)]
pub struct RuleInstance {
    #[serde(flatten)]
    rule: Citation,
    instance: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocked_by: Option<String>,
}

impl RuleInstance {
    /// Describes the ground rule with this number.
    pub(crate) fn new(number: usize, view: &View) -> Self {
        let rule = view.ground.rule(number);
        Self { rule: view.cite(rule), instance: Some(view.instance(rule)), blocked_by: None }
    }

    /// Describes a support whose condition is false in `set`.
    fn blocked(support: &Support, set: &[bool], view: &View) -> Self {
        let blocker = support.condition.conjuncts().iter().find(|part| !part.holds(set));
        Self { blocked_by: blocker.map(|formula| view.formula(formula)), ..Self::new(support.rule, view) }
    }

    /// The rule as it is written.
    pub fn rule(&self) -> &Citation {
        &self.rule
    }

    /// The ground instance, or `None` if the rule has no instance for the atom in question.
    pub fn instance(&self) -> Option<&str> {
        self.instance.as_deref()
    }

    /// For an instance that gives no support: a literal or an aggregate that it needs and that is false.
    pub fn blocked_by(&self) -> Option<&str> {
        self.blocked_by.as_deref()
    }

    /// The line to print under the rule. It omits an instance that would only repeat the rule.
    pub(crate) fn detail(&self) -> Option<String> {
        let compact = |text: &str| text.replace(' ', "");
        let Some(instance) = &self.instance else { return Some("no instance of it applies".into()) };
        match (Some(instance).filter(|text| compact(text) != compact(self.rule.text())), &self.blocked_by) {
            (None, None) => None,
            (Some(instance), None) => Some(instance.clone()),
            (None, Some(blocker)) => Some(format!("blocked by {blocker}")),
            (Some(instance), Some(blocker)) => Some(format!("{instance}  blocked by {blocker}")),
        }
    }
}

impl Display for RuleInstance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        indented(std::slice::from_ref(self), 0).fmt(f)
    }
}

/// Groups adjacent instances of the same rule of the source.
pub fn by_rule(instances: &[RuleInstance]) -> impl Iterator<Item = &[RuleInstance]> {
    instances.chunk_by(|a, b| a.rule.span().is_some() && a.rule == b.rule)
}

pub fn in_source_order(instances: impl IntoIterator<Item = RuleInstance>) -> Vec<RuleInstance> {
    let mut instances = Vec::from_iter(instances);
    instances.sort_by_key(|instance| instance.rule.span());
    instances
}

/// Prints each rule on a line, with its instances under it.
pub fn indented(instances: &[RuleInstance], indent: usize) -> impl Display {
    fmt::from_fn(move |f| {
        by_rule(instances).try_for_each(|group| {
            writeln!(f, "{:indent$}{}", "", group[0].rule)?;
            let mut details = group.iter().filter_map(RuleInstance::detail);
            details.try_for_each(|detail| writeln!(f, "{:indent$}  {detail}", ""))
        })
    })
}

/// A loop whose atoms are all true although it has no external support.
///
/// ```
/// use loopsat::Input;
/// use loopsat::check::{Candidates, Options};
///
/// let input = Input::new().text("{ c }. a :- b. b :- a. a :- c.");
/// let report = loopsat::check(input, &Candidates::text("a b"), &Options::new())?;
/// let unfounded = &report.verdicts()[0].unfounded_loops()[0];
/// assert_eq!(unfounded.formula(), "a or b -> c");
/// assert_eq!(unfounded.external()[0].blocked_by(), Some("c"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct UnfoundedLoop {
    /// The atoms by number, in ascending order.
    #[serde(skip)]
    pub(crate) members: Vec<Atom>,
    atoms: Vec<Symbol>,
    internal: Vec<RuleInstance>,
    external: Vec<RuleInstance>,
    formula: String,
    /// Whether grounding left out the instances that need an atom outside the set. The formula then lacks them too.
    #[serde(skip)]
    is_restricted: bool,
}

impl UnfoundedLoop {
    /// `members` must be one of the loops that the checker found for `set`.
    pub(crate) fn new(mut members: Vec<Atom>, set: &[bool], view: &View) -> Self {
        let unfolding = &view.unfolding;
        members.retain(|&atom| !unfolding.is_unfolded(atom));
        let supports = members.iter().flat_map(|&atom| unfolding.supports(atom));
        let mut internal: Vec<usize> =
            supports.filter(|support| support.condition.holds(set)).map(|support| support.rule).collect();
        internal.sort_unstable();
        internal.dedup();
        let external = unfolding.external_supports(&members);
        Self {
            atoms: view.names(&members),
            internal: in_source_order(internal.into_iter().map(|rule| RuleInstance::new(rule, view))),
            external: in_source_order(
                external.iter().map(|support| RuleInstance::blocked(support, set, view)),
            ),
            formula: view.loop_formula(&members, &external),
            members,
            is_restricted: view.program.outline().is_restricted,
        }
    }

    /// The atoms of the loop in ascending order, including those that `#show` hides.
    pub fn atoms(&self) -> &[Symbol] {
        &self.atoms
    }

    /// The rules by which the atoms support each other.
    pub fn internal(&self) -> &[RuleInstance] {
        &self.internal
    }

    /// The rules that could support the loop externally. All of them are blocked.
    pub fn external(&self) -> &[RuleInstance] {
        &self.external
    }

    /// The loop formula, which the set violates.
    pub fn formula(&self) -> &str {
        &self.formula
    }
}

impl Display for UnfoundedLoop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "  Unfounded loop {}", braced(&self.atoms))?;
        write!(f, "    Internal support:\n{}", indented(&self.internal, 6))?;
        match &self.external[..] {
            [] if self.is_restricted => writeln!(f, "    External support: no instance applies")?,
            [] => writeln!(f, "    External support: no rule can give any")?,
            external => write!(f, "    External support:\n{}", indented(external, 6))?,
        }
        let scope = if self.is_restricted { ", over the given atoms" } else { "" };
        writeln!(f, "    Violated loop formula{scope}: {}", self.formula)
    }
}

/// Serialises `loops` under two keys: `unfounded` has only their atoms, and `loops` has everything.
pub fn serialize_loops<S: Serializer>(loops: &[UnfoundedLoop], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Loops<'a> {
        unfounded: Vec<&'a [Symbol]>,
        loops: &'a [UnfoundedLoop],
    }
    Loops { unfounded: loops.iter().map(UnfoundedLoop::atoms).collect(), loops }.serialize(serializer)
}

/// A true atom that no rule supports.
#[derive(Clone, Debug, Serialize)]
pub struct UnsupportedAtom {
    atom: Symbol,
    rules: Vec<RuleInstance>,
}

impl UnsupportedAtom {
    pub(crate) fn new(atom: Atom, set: &[bool], view: &View) -> Self {
        let mut supports = view.unfolding.supports(atom);
        supports.retain(|support| support.condition != Formula::FALSE);
        let mut rules =
            Vec::from_iter(supports.iter().map(|support| RuleInstance::blocked(support, set, view)));
        let predicate =
            view.ground.name(atom).and_then(|name| Some(view.ground.symbols.as_function(name)?.0));
        for &(_, span) in view.program.outline().heads.iter().filter(|head| Some(head.0) == predicate) {
            if rules.iter().all(|instance| instance.rule.span() != Some(span)) {
                rules.push(RuleInstance { rule: view.quote(span), instance: None, blocked_by: None });
            }
        }
        Self { atom: view.name(atom), rules: in_source_order(rules) }
    }

    /// The atom.
    pub fn atom(&self) -> &Symbol {
        &self.atom
    }

    /// The rules that have its predicate in the head, each with the reason why it gives no support.
    pub fn rules(&self) -> &[RuleInstance] {
        &self.rules
    }
}

impl Display for UnsupportedAtom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let why = if self.rules.is_empty() { ": it is in the head of no rule" } else { "" };
        write!(f, "  Unsupported atom {}{why}\n{}", self.atom, indented(&self.rules, 4))
    }
}
