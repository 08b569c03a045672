//! One deduction, checked from its premises alone. A premise that its rule has no use for is a fault too.

use std::fmt::Display;

use rustc_hash::FxHashSet;

use super::support::Support;
use crate::rule::Rule::{self, *};
use crate::theory::{Clause, Kind, Signed, Theory, Var};

/// The figure of a rule between a variable and its literals.
pub struct Figure {
    /// How many of the literals hold among its premises.
    pub holding: i64,
    /// How many fail.
    pub failing: i64,
    /// The value of the variable: the conclusion of a forward rule, and a premise of a backward one.
    pub value: bool,
    /// For a backward rule, whether another literal is concluded to hold or to fail.
    pub other: Option<bool>,
}

/// `None` if `rule` has no figure for `var`.
pub fn figure(rule: Rule, var: Var, theory: &Theory) -> Option<Figure> {
    let n = theory.literals(var).len() as i64;
    let (holding, failing, value, other) = match (theory.kind(var), rule) {
        (Kind::Body, Ftb) => (n, 0, true, None),
        (Kind::Body, Bfb) => (n - 1, 0, false, Some(false)),
        (Kind::Body, Ffb) => (0, 1, false, None),
        (Kind::Body, Btb) => (0, 0, true, Some(true)),
        (Kind::Cardinality(j, k), TrueBounds) => (j, n - k, true, None),
        (Kind::Cardinality(j, k), FalsifyLower) => (j - 1, n - k, false, Some(false)),
        (Kind::Cardinality(j, k), FalsifyUpper) => (j, n - k - 1, false, Some(true)),
        (Kind::Cardinality(j, _), FalseLower) => (0, n - j + 1, false, None),
        (Kind::Cardinality(j, _), JustifyLower) => (0, n - j, true, Some(true)),
        (Kind::Cardinality(_, k), FalseUpper) => (k + 1, 0, false, None),
        (Kind::Cardinality(_, k), JustifyUpper) => (k, 0, true, Some(false)),
        (Kind::Disjunction, TrueDisjunction) => (1, 0, true, None),
        (Kind::Disjunction, FalsifyDisjunction) => (0, 0, false, Some(false)),
        (Kind::Disjunction, FalseDisjunction) => (0, n, false, None),
        (Kind::Disjunction, JustifyDisjunction) => (0, n - 1, true, Some(true)),
        _ => return None,
    };
    (holding >= 0 && failing >= 0).then_some(Figure { holding, failing, value, other })
}

pub struct Step<'a> {
    pub theory: &'a Theory,
    pub rule: Rule,
    pub conclusion: Signed,
    pub premises: Vec<Signed>,
    /// The number of the rule of the program, from 1.
    pub program_rule: Option<usize>,
    pub set: Vec<Var>,
}

fn require(holds: bool, message: impl Display) -> Result<(), String> {
    if holds { Ok(()) } else { Err(message.to_string()) }
}

impl Step<'_> {
    /// Says what is wrong with the step, if anything is.
    pub fn check(&self) -> Result<(), String> {
        let premises = FxHashSet::from_iter(self.premises.iter().copied());
        require(premises.len() == self.premises.len(), "it has a premise twice")?;
        let is_backward = matches!(self.rule, Bta | Wfj | Bl);
        let (has_set, cites) = (matches!(self.rule, Wfn | Wfj | Fl | Bl), self.program_rule.is_some());
        require(
            has_set != self.set.is_empty(),
            if has_set { "it needs a `set`" } else { "it takes no `set`" },
        )?;
        let must_cite = matches!(self.rule, Fta | Bfa) || is_backward && !self.theory.is_normal();
        require(
            must_cite == cites,
            if cites { "it takes no `program_rule`" } else { "it needs a `program_rule`" },
        )?;
        let cited = self.program_rule.map(|number| {
            let clause = number.checked_sub(1).and_then(|place| self.theory.clauses().get(place));
            clause.copied().ok_or_else(|| format!("the program has no rule {number}"))
        });
        match (self.rule, cited.transpose()?) {
            (Fta, Some(Clause { head, body })) => self.implication(body.is(true), head),
            (Bfa, Some(Clause { head, body })) => self.implication(!head, body.is(false)),
            (_, cited) if is_backward => self.justification(&premises, cited),
            (Ffa | Wfn | Fl, _) => self.negation(&premises),
            _ => self.counting(),
        }
    }

    fn implication(&self, premise: Signed, conclusion: Signed) -> Result<(), String> {
        if self.premises == [premise] && self.conclusion == conclusion {
            return Ok(());
        }
        let [from, to] = [premise, conclusion].map(|entry| self.theory.entry(entry));
        Err(format!("with that rule of the program it leads from `{from}` to `{to}`"))
    }

    fn counting(&self) -> Result<(), String> {
        let theory = self.theory;
        let has_figure = |&entry: &Signed| Some((entry, figure(self.rule, entry.var(), theory)?));
        let forward = has_figure(&self.conclusion).filter(|(_, figure)| figure.other.is_none());
        let backward =
            || self.premises.iter().filter_map(has_figure).find(|(_, figure)| figure.other.is_some());
        let (whole, figure) = forward.or_else(backward).ok_or("the rule does not fit these entries")?;
        let has = |literal: Signed| theory.owners(literal).binary_search(&whole.var()).is_ok();
        if whole.is_true() != figure.value {
            return Err(format!("the rule is not for `{}`", theory.entry(whole)));
        }
        let other = figure.other.map(|holds| if holds { self.conclusion } else { !self.conclusion });
        require(
            other.is_none_or(has),
            format_args!("it does not follow for a literal of `{}`", theory.name(whole.var())),
        )?;

        let others = self.premises.iter().copied().filter(|&premise| other.is_none() || premise != whole);
        let counts = |literal: Signed| has(literal) && other != Some(literal);
        let [holding, failing] = [true, false].map(|holds| {
            others.clone().filter(|&premise| counts(if holds { premise } else { !premise })).count() as i64
        });
        let is_exact = others.clone().all(|premise| counts(premise) || counts(!premise))
            && others.count() as i64 <= figure.holding + figure.failing;
        if holding >= figure.holding && failing >= figure.failing && is_exact {
            return Ok(());
        }
        let (name, which) = (theory.name(whole.var()), if other.is_some() { "other " } else { "" });
        Err(format!(
            "the premises must make {} of the {which}literals of `{name}` hold and {} fail",
            figure.holding, figure.failing
        ))
    }

    /// The set of the step, which has `atom`.
    fn atoms(&self, atom: Var) -> Result<FxHashSet<Var>, String> {
        let set = FxHashSet::from_iter(self.set.iter().copied().chain(self.set.is_empty().then_some(atom)));
        require(set.iter().all(|&var| self.theory.kind(var) == Kind::Atom), "the rule is about atoms")?;
        require(set.contains(&atom), "its set does not have the atom")?;
        require(set.len() >= self.set.len(), "its set has an atom twice")?;
        if matches!(self.rule, Fl | Bl) {
            require(
                matches!(&self.theory.components(&self.set)[..], [only] if only.is_loop),
                "its set is no loop",
            )?;
        }
        Ok(set)
    }

    /// Checks that the premises, but for `own`, keep each rule from supporting the set that is not `excepted`.
    fn blocks(
        &self,
        support: &Support,
        own: Option<Signed>,
        is_excepted: impl Fn(Clause) -> bool,
    ) -> Result<(), String> {
        let mut idle =
            FxHashSet::from_iter(self.premises.iter().copied().filter(|&premise| Some(premise) != own));
        for rule in self.theory.deriving_any(&Vec::from_iter(support.set.iter().copied())) {
            let clause = self.theory.clause(rule);
            if !is_excepted(clause) && support.has(clause) {
                return Err(format!("the premises leave rule {} of the program as a support", rule + 1));
            }
            if !idle.is_empty() {
                _ = support.relevant(clause).find(|entry| idle.remove(entry) && idle.is_empty());
            }
        }
        let idle = self.premises.iter().find(|premise| idle.contains(premise));
        idle.map_or(Ok(()), |&idle| {
            Err(format!("the rule has no use for the premise `{}`", self.theory.entry(idle)))
        })
    }

    fn negation(&self, premises: &FxHashSet<Signed>) -> Result<(), String> {
        require(!self.conclusion.is_true(), "the rule makes an atom false")?;
        let (set, holds) = (self.atoms(self.conclusion.var())?, |entry| premises.contains(&entry));
        let support =
            Support { theory: self.theory, holds: &holds, set: &set, is_external: self.rule != Ffa };
        self.blocks(&support, None, |_| false)
    }

    fn justification(&self, premises: &FxHashSet<Signed>, cited: Option<Clause>) -> Result<(), String> {
        let (theory, holds) = (self.theory, |entry| premises.contains(&entry));
        let is_derived =
            |atom: Var| cited.is_none_or(|clause| theory.derived(clause.head).any(|of| of == atom));
        let is_own = |premise: &&Signed| {
            let atom = premise.var();
            let is_in_set = if self.set.is_empty() { is_derived(atom) } else { self.set.contains(&atom) };
            premise.is_true() && theory.kind(atom) == Kind::Atom && is_in_set
        };
        // Several true atoms of one head may be among the premises, and the step may be about any of them.
        let mut result = Err("it needs a true atom as a premise".into());
        for &own in self.premises.iter().filter(is_own) {
            let set = self.atoms(own.var())?;
            let support = Support { theory, holds: &holds, set: &set, is_external: self.rule != Bta };
            result = match cited {
                None if theory.kind(self.conclusion.var()) != Kind::Body || !self.conclusion.is_true() => {
                    Err("the rule makes a body true".into())
                }
                None => self.blocks(&support, Some(own), |clause| clause.body == self.conclusion.var()),
                Some(cited)
                    if !theory.derived(cited.head).any(|atom| set.contains(&atom)) || !support.has(cited) =>
                {
                    Err("that rule of the program is no support".into())
                }
                Some(cited) if !support.requires(cited, self.conclusion) => {
                    Err("that rule of the program can be a support without this".into())
                }
                Some(cited) => self.blocks(&support, Some(own), |clause| clause == cited),
            };
            if result.is_ok() {
                break;
            }
        }
        result
    }
}
