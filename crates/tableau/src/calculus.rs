//! Calculi: a set of rules and the variables to cut on. Which have names, and what the complete branches of each are.

use serde::{Deserialize, Serialize};

use crate::rule::Rule::{self, *};
use crate::rule::Rules;
use crate::theory::{Kind, Theory, Var};

/// What a calculus may cut on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cut {
    /// Nothing, so there is one branch.
    None,
    /// Atoms.
    Atoms,
    /// Bodies, and the atoms of choices and disjunctions, which no body decides.
    Bodies,
    /// Atoms and bodies.
    Both,
    /// Cardinality constraints and disjunctions too.
    All,
}

impl Cut {
    /// Each choice, with its name.
    pub const NAMED: [(&str, Cut); 5] = [
        ("atoms", Cut::Atoms),
        ("bodies", Cut::Bodies),
        ("both", Cut::Both),
        ("all", Cut::All),
        ("none", Cut::None),
    ];

    /// What may be cut on, in words.
    pub fn words(self) -> &'static str {
        match self {
            Cut::None => "nothing",
            Cut::Atoms => "atoms",
            Cut::Bodies => "bodies",
            Cut::Both => "atoms and bodies",
            Cut::All => "everything",
        }
    }

    pub(crate) fn allows(self, var: Var, theory: &Theory) -> bool {
        match (self, theory.kind(var)) {
            (Cut::Bodies, Kind::Atom) => {
                theory.deriving(var).iter().any(|&rule| theory.clause(rule).head.var() != var)
            }
            (Cut::Atoms | Cut::Both, Kind::Atom) | (Cut::Bodies | Cut::Both, Kind::Body) => true,
            (_, Kind::False) => false,
            _ => self == Cut::All,
        }
    }
}

/// What the complete branches of a calculus are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Semantics {
    /// Exactly the stable models.
    Stable,
    /// Exactly the supported models.
    Supported,
}

/// A proof system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Calculus {
    /// The deduction rules.
    pub rules: Rules,
    /// The variables to cut on.
    pub cut: Cut,
}

/// A name, the rule for loops, and the cut.
const CALCULI: [(&str, Option<Rule>, Cut); 5] = [
    ("smodels", Some(Wfn), Cut::Atoms),
    ("nomore", Some(Wfn), Cut::Bodies),
    ("nomore++", Some(Wfn), Cut::Both),
    ("assat", Some(Fl), Cut::Both),
    ("comp", None, Cut::Both),
];

/// Solvers that are described by the calculus of another solver.
const ALIASES: [(&str, &str); 4] =
    [("dlv", "smodels"), ("cmodels", "assat"), ("sag", "assat"), ("clasp", "assat")];

impl Calculus {
    /// The names of the calculi, each with the other solvers that it stands for.
    pub fn names() -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
        let aliases = |name| ALIASES.iter().filter(|of| of.1 == name).map(|of| of.0).collect();
        CALCULI.iter().map(move |of| (of.0, aliases(of.0)))
    }

    /// The calculus of this name or solver.
    pub fn named(name: &str) -> Option<Self> {
        let name = ALIASES.iter().find(|of| of.0 == name).map_or(name, |of| of.1);
        let &(_, for_loops, cut) = CALCULI.iter().find(|of| of.0 == name)?;
        let rules = Rules::COMPLETION | Rules::CARDINALITY | Rules::DISJUNCTION | Rules::from_iter(for_loops);
        Some(Self { rules, cut })
    }

    /// The rules that a user's word stands for: one rule, in any case and with `-up` or `-down` for its arrow, or a group.
    pub fn rules_named(word: &str) -> Option<Rules> {
        let word = word.trim().to_lowercase().replace('-', "").replace('↑', "up").replace('↓', "down");
        let is_it = |name: &str| name.to_lowercase().replace('↑', "up").replace('↓', "down") == word;
        match &*word {
            "cut" => Some(Rules::default()),
            "card" => Some(Rules::CARDINALITY),
            "disj" => Some(Rules::DISJUNCTION),
            "tludown" => Some(Rules::from_iter([FalsifyLower, FalsifyUpper])),
            _ => match Rules::ALL.iter().find(|rule| is_it(rule.name(true)) || is_it(rule.name(false))) {
                Some(rule) => Some(Rules::from_iter([rule])),
                None => Self::named(&word).map(|calculus| calculus.rules),
            },
        }
    }

    /// The calculus without the rules for constructs that `theory` does not have.
    pub fn restricted(self, theory: &Theory) -> Self {
        let relevant = theory.vars().fold(Rules::BASIC, |rules, var| match theory.kind(var) {
            Kind::Cardinality(..) => rules | Rules::CARDINALITY,
            Kind::Disjunction => rules | Rules::DISJUNCTION,
            _ => rules,
        });
        Self { rules: self.rules & relevant, ..self }
    }

    /// The named calculus that is the same on `theory`.
    pub fn name(self, theory: &Theory) -> Option<&'static str> {
        CALCULI.iter().map(|of| of.0).find(|name| self.is_named(name, theory))
    }

    /// Whether the calculus of this name or solver is the same on `theory`.
    pub(crate) fn is_named(self, name: &str, theory: &Theory) -> bool {
        Self::named(name).is_some_and(|of| of.restricted(theory) == self.restricted(theory))
    }

    /// Why, on some program with the constructs of `theory`, a branch stays open or a complete one is no model.
    ///
    /// A forward rule and its backward one exclude the same total branches, but for the cases without a literal or a
    /// body. So the backward one can stand in only where a cut can supply what the forward one would deduce.
    pub fn gaps(self, theory: &Theory) -> Vec<String> {
        let Self { rules, cut } = self;
        let (on_atoms, on_bodies) = (cut != Cut::Bodies, cut != Cut::Atoms);
        let needs = [
            (Ftb, None, "a body whose literals hold need not be true"),
            (Ffb, on_bodies.then_some(Btb), "a body with a failed literal need not be false"),
            (Fta, on_atoms.then_some(Bfa), "a true body need not make its head true"),
            (Ffa, Some(Wfn), "an atom without support need not be false"),
            (TrueBounds, None, "a cardinality constraint within its bounds need not be true"),
            (FalseLower, None, "a cardinality constraint below its bounds need not be false"),
            (FalseUpper, None, "a cardinality constraint above its bounds need not be false"),
            (
                TrueDisjunction,
                (cut == Cut::All).then_some(FalsifyDisjunction),
                "a disjunction with a true literal need not be true",
            ),
            (
                FalseDisjunction,
                (cut == Cut::All).then_some(JustifyDisjunction),
                "a disjunction whose literals fail need not be false",
            ),
        ];
        let relevant =
            Self { rules: needs.iter().map(|need| need.0).collect(), cut }.restricted(theory).rules;
        let name = |rule: Rule| rule.name(theory.is_normal());
        let mut gaps = Vec::new();
        for (rule, other, effect) in needs {
            if relevant.has(rule) && !rules.has(rule) && !other.is_some_and(|other| rules.has(other)) {
                let other = other.map(|other| format!(" or {}", name(other))).unwrap_or_default();
                gaps.push(format!("without {}{other}, {effect}", name(rule)));
            }
        }
        if (rules.has(Wfj) || rules.has(Bl)) && !rules.has(Wfn) && !rules.has(Fl) {
            gaps.push(format!("without {} or FL, only some unfounded loops are excluded", name(Wfn)));
        }
        gaps.extend(
            (cut == Cut::None).then(|| "without cuts, what the rules do not decide stays open".into()),
        );
        gaps
    }

    /// What its complete branches are, or `None` if it has [gaps](Self::gaps).
    pub fn semantics(self, theory: &Theory) -> Option<Semantics> {
        let excludes_loops = self.rules.has(Wfn) || self.rules.has(Fl);
        self.gaps(theory).is_empty().then_some(if excludes_loops {
            Semantics::Stable
        } else {
            Semantics::Supported
        })
    }
}
