//! Why a set of atoms is no stable model, by the rules of the source.

use std::fmt::{self, Display};

use loopsat_program::Atom;
use loopsat_semantics::{Formula, Support};
use serde::Serialize;

use super::{Citation, Words, braced};

/// One ground instance of a rule.
#[derive(Serialize)]
pub struct Instance {
    #[serde(flatten)]
    pub rule: Citation,
    /// `None` for a rule that has no instance that matters.
    pub instance: Option<String>,
    /// A literal or an aggregate that it needs, and that does not hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_by: Option<String>,
}

impl Instance {
    pub fn new(rule: usize, words: &Words) -> Self {
        let rule = words.program.rule(rule);
        Self { rule: words.cite(rule), instance: Some(words.instance(rule)), blocked_by: None }
    }

    /// For a support whose condition fails in `set`.
    fn blocked(support: &Support, set: &[bool], words: &Words) -> Self {
        let blocker = support.condition.conjuncts().iter().find(|part| !part.holds(set));
        let blocked_by = blocker.map(|formula| words.formula(formula).to_string());
        Self { blocked_by, ..Self::new(support.rule, words) }
    }

    /// What there is to add to the text of the rule.
    pub fn remark(&self) -> Option<String> {
        let bare = |text: &str| text.replace(' ', "");
        let Some(instance) = &self.instance else { return Some("no instance of it applies".into()) };
        match (Some(instance).filter(|text| bare(text) != bare(self.rule.text())), &self.blocked_by) {
            (None, None) => None,
            (Some(instance), None) => Some(instance.clone()),
            (None, Some(blocker)) => Some(format!("blocked by {blocker}")),
            (Some(instance), Some(blocker)) => Some(format!("{instance}  blocked by {blocker}")),
        }
    }
}

/// The instances of each rule of the source.
pub fn by_rule(instances: &[Instance]) -> impl Iterator<Item = &[Instance]> {
    instances.chunk_by(|a, b| {
        a.rule.place().is_some() && a.rule.span() == b.rule.span() && a.rule.text() == b.rule.text()
    })
}

/// In the order of the source.
pub fn in_order(instances: impl Iterator<Item = Instance>) -> Vec<Instance> {
    let mut instances = Vec::from_iter(instances);
    instances.sort_by_key(|instance| instance.rule.span());
    instances
}

/// Each rule on a line, with its instances under it.
pub fn listed(instances: &[Instance], indent: usize) -> impl Display {
    fmt::from_fn(move |f| {
        by_rule(instances).try_for_each(|group| {
            writeln!(f, "{:indent$}{}", "", group[0].rule)?;
            group
                .iter()
                .filter_map(Instance::remark)
                .try_for_each(|remark| writeln!(f, "{:indent$}  {remark}", ""))
        })
    })
}

/// A loop whose atoms are true, though none has support from outside.
#[derive(Serialize)]
pub struct Unfounded {
    #[serde(skip)]
    pub members: Vec<Atom>,
    pub atoms: Vec<String>,
    /// The rules by which its atoms support each other.
    pub internal: Vec<Instance>,
    pub external: Vec<Instance>,
    pub formula: String,
    /// Whether the instances with an atom outside the set are missing, also from the formula.
    #[serde(skip)]
    is_narrow: bool,
}

impl Unfounded {
    /// `members` are one of the checker's loops for `set`.
    pub fn new(mut members: Vec<Atom>, set: &[bool], words: &Words) -> Self {
        let unfolding = &words.unfolding;
        members.retain(|&atom| !unfolding.is_unfolded(atom));
        let supports = members.iter().flat_map(|&atom| unfolding.supports(atom));
        let mut internal: Vec<usize> =
            supports.filter(|of| of.condition.holds(set)).map(|of| of.rule).collect();
        internal.sort_unstable();
        internal.dedup();
        let external = unfolding.external_supports(&members);
        Self {
            atoms: words.names(&members),
            internal: in_order(internal.into_iter().map(|rule| Instance::new(rule, words))),
            external: in_order(external.iter().map(|support| Instance::blocked(support, set, words))),
            formula: words.loop_formula(&members, &external),
            members,
            is_narrow: words.owner.outline().is_narrow,
        }
    }
}

impl Display for Unfounded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "  Unfounded loop {}", braced(&self.atoms))?;
        write!(f, "    Support from inside:\n{}", listed(&self.internal, 6))?;
        match &self.external[..] {
            [] if self.is_narrow => writeln!(f, "    Support from outside: no instance applies")?,
            [] => writeln!(f, "    Support from outside: no rule can give any")?,
            external => write!(f, "    Support from outside:\n{}", listed(external, 6))?,
        }
        let scope = if self.is_narrow { ", over the given atoms" } else { "" };
        writeln!(f, "    Violated loop formula{scope}: {}", self.formula)
    }
}

/// A true atom that no rule supports.
#[derive(Serialize)]
pub struct Unsupported {
    atom: String,
    rules: Vec<Instance>,
}

impl Unsupported {
    pub fn new(atom: Atom, set: &[bool], words: &Words) -> Self {
        let supports = words.unfolding.supports(atom).into_iter().filter(|of| of.condition != Formula::FALSE);
        let mut rules: Vec<_> = supports.map(|support| Instance::blocked(&support, set, words)).collect();
        let predicate = words.program.name(atom).and_then(|name| words.program.symbols.as_function(name));
        for &(_, span) in
            words.owner.outline().heads.iter().filter(|head| Some(head.0) == predicate.map(|of| of.0))
        {
            if rules.iter().all(|instance| instance.rule.span() != Some(span)) {
                rules.push(Instance { rule: words.quote(span), instance: None, blocked_by: None });
            }
        }
        Self { atom: words.atom(atom).to_string(), rules: in_order(rules.into_iter()) }
    }
}

impl Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let why = if self.rules.is_empty() { ": it is in the head of no rule" } else { "" };
        write!(f, "  Unsupported atom {}{why}\n{}", self.atom, listed(&self.rules, 4))
    }
}
