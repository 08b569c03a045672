//! The reasons for one atom.
//!
//! For program text the probe gives them in the words of the source. Ground input, and the rules that the grounder makes of
//! `#external` and of a disjunction with conditions, are read from the ground program.

use loopsat::Error;
use loopsat_ground::{Cause, Obstacle, Probe};
use loopsat_program::{Atom, HeadKind, Symbol};
use loopsat_semantics::{Derivation, Formula, Support};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Values;
use crate::inspect::{Citation, Words};

/// What is explained.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Atom(Atom),
    /// A false atom that the ground program does not have.
    Absent(Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Fact,
    Rule,
    Choice,
    Disjunction,
    /// Its one premise fails.
    Blocked,
    /// No atom of the form of its one premise can be derived.
    Unmatched,
    NotChosen,
    /// Its one premise is another atom of the head, which is true.
    Rival,
    NoInstance,
}

/// An instance that derives an atom, or some that do not.
#[derive(Serialize)]
pub struct Reason {
    pub kind: Kind,
    #[serde(flatten)]
    pub rule: Citation,
    pub values: Values,
    pub premises: Vec<Premise>,
}

#[derive(Serialize)]
pub struct Premise {
    pub text: String,
    /// Whether it is an atom, with or without `not`.
    #[serde(skip)]
    pub is_literal: bool,
    /// The atoms that explain it further.
    #[serde(skip)]
    pub subjects: Vec<Subject>,
    /// The places of those in the list of atoms, as far as they are in it.
    pub because: Vec<usize>,
}

impl Premise {
    fn new(text: String, is_literal: bool, subjects: Vec<Subject>) -> Self {
        Self { text, is_literal, subjects, because: Vec::new() }
    }
}

/// In the order of the text, and each once: pools and elements make several rules of one statement.
fn tidied(mut reasons: Vec<Reason>) -> Vec<Reason> {
    reasons.sort_by_key(|reason| (reason.rule.span(), reason.kind == Kind::NoInstance));
    reasons.dedup_by(|next, last| next.kind == Kind::NoInstance && next.rule.span() == last.rule.span());
    let mut seen = FxHashSet::default();
    reasons.retain(|Reason { kind, rule, values, premises }| {
        let premise = premises.first().map(|of| (of.text.clone(), of.subjects.clone()));
        seen.insert((*kind, rule.span(), rule.text().to_owned(), values.0.clone(), premise))
    });
    reasons
}

pub struct Reasoner<'a> {
    words: &'a Words<'a>,
    probe: Option<Probe>,
    model: &'a [bool],
    derivation: Derivation,
}

impl<'a> Reasoner<'a> {
    /// `model` is stable.
    pub fn new(words: &'a Words<'a>, probe: Option<Probe>, model: &'a [bool]) -> Self {
        Self { words, probe, model, derivation: Derivation::new(words.unfolding.index, model) }
    }

    pub fn subject(&self, name: Symbol) -> Subject {
        let program = self.words.program;
        let atom = match &self.probe {
            Some(probe) => probe.atom(name),
            None => program.atoms().find(|&atom| program.name(atom) == Some(name)),
        };
        atom.map_or(Subject::Absent(name), Subject::Atom)
    }

    pub fn name(&mut self, subject: Subject) -> String {
        match (subject, &mut self.probe) {
            (Subject::Atom(atom), _) => self.words.atom(atom).to_string(),
            (Subject::Absent(name), Some(probe)) => probe.symbols().display(name).to_string(),
            (Subject::Absent(name), None) => self.words.program.symbols.display(name).to_string(),
        }
    }

    fn symbol(&self, subject: Subject) -> Option<Symbol> {
        match subject {
            Subject::Atom(atom) => self.words.program.name(atom),
            Subject::Absent(name) => Some(name),
        }
    }

    pub fn holds(&self, subject: Subject) -> bool {
        matches!(subject, Subject::Atom(atom) if self.model[atom.index()])
    }

    /// The predicate that may be meant, if that of `subject` is in no head.
    pub fn near_predicate(&self, subject: Subject) -> Option<String> {
        self.probe.as_ref()?.near_predicate(self.symbol(subject)?)
    }

    fn of_probe(&self, premise: loopsat_ground::Premise) -> Premise {
        let subjects = premise.atoms.into_iter().map(|name| self.subject(name)).collect();
        Premise::new(premise.text, premise.is_literal, subjects)
    }

    fn of_formula(&self, formula: &Formula) -> Premise {
        let mut inner = formula;
        while let Formula::Not(operand) = inner {
            inner = operand;
        }
        let mut atoms = formula.atoms();
        atoms.sort_unstable();
        atoms.dedup();
        let subjects = atoms.into_iter().map(Subject::Atom).collect();
        Premise::new(self.words.formula(formula).to_string(), matches!(inner, Formula::Atom(_)), subjects)
    }

    /// The atom that stands in a disjunction for one that has a condition, if `formula` is that.
    fn stand_in(&self, formula: &Formula) -> Option<Atom> {
        let &Formula::Atom(atom) = formula else { return None };
        (self.probe.is_some() && self.words.program.name(atom).is_none()).then_some(atom)
    }

    fn is_device(&self, rule: usize) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.is_device(rule))
    }

    /// Recursion through an aggregate that is not convex may have no order. Then any rule that supports the atom will do.
    fn deriving_rule(&self, atom: Atom) -> usize {
        let number = self.derivation.rule(atom).expect("each atom of a stable model has a derivation");
        let applies = |of: &Support| !self.is_device(of.rule) && of.condition.holds(self.model);
        let other = || self.words.unfolding.supports(atom).into_iter().find(applies);
        self.is_device(number).then(other).flatten().map_or(number, |support| support.rule)
    }

    /// The instance that derives a true atom. Its premises lead only to atoms that are derived earlier.
    pub fn support(&mut self, atom: Atom) -> Result<Reason, Error> {
        let number = self.deriving_rule(atom);
        let mut rule = self.words.program.rule(number);
        let written = self.probe.as_mut().map(|probe| probe.premises(number, self.model));
        let mut premises: Vec<_> = match written
            .transpose()
            .map_err(|error| self.words.owner.failed(error))?
        {
            Some(Some(premises)) => premises.into_iter().map(|of| self.of_probe(of)).collect(),
            _ => {
                let mut parts = self.words.unfolding.body(rule.body).conjuncts().to_vec();
                let stand_in = parts.extract_if(.., |part| self.stand_in(part).is_some()).next();
                if let Some(number) = stand_in.and_then(|part| self.derivation.rule(self.stand_in(&part)?)) {
                    rule = self.words.program.rule(number);
                    parts.extend_from_slice(self.words.unfolding.body(rule.body).conjuncts());
                }
                parts.iter().map(|part| self.of_formula(part)).collect()
            }
        };
        let is_earlier =
            |of: &Subject| matches!(*of, Subject::Atom(of) if self.derivation.precedes(of, atom));
        premises.iter_mut().for_each(|premise| premise.subjects.retain(is_earlier));
        let kind = match rule.kind {
            HeadKind::Choice => Kind::Choice,
            HeadKind::Disjunction if rule.head.iter().any(|&other| other != atom) => Kind::Disjunction,
            HeadKind::Disjunction if premises.is_empty() => Kind::Fact,
            HeadKind::Disjunction => Kind::Rule,
        };
        let values = Values(self.probe.as_ref().and_then(|probe| probe.values(number)).unwrap_or_default());
        Ok(Reason { kind, rule: self.words.cite(rule), values, premises })
    }

    /// What keeps each rule from deriving a false atom, for at most `most` instances each, and whether that is all.
    pub fn obstacles(&mut self, subject: Subject, most: usize) -> Result<(Vec<Reason>, bool), Error> {
        let (mut reasons, mut is_whole, mut declarations) = (Vec::new(), true, Vec::new());
        let symbol = self.symbol(subject);
        if let Some((probe, name)) = self.probe.as_mut().zip(symbol) {
            let found = probe.obstacles(name, self.model, most).map_err(|of| self.words.owner.failed(of))?;
            reasons.extend(found.list.into_iter().map(|obstacle| self.of_obstacle(obstacle)));
            (is_whole, declarations) = (!found.is_cut, found.declarations);
        }
        if let Subject::Atom(atom) = subject {
            let is_unwritten = |&rule: &usize| {
                !self.is_device(rule) && self.probe.as_ref().is_none_or(|of| of.values(rule).is_none())
            };
            if self.words.unfolding.index.rules_of(atom).any(|rule| is_unwritten(&rule)) {
                let mut supports = self.words.unfolding.supports(atom);
                supports.retain(|support| is_unwritten(&support.rule));
                is_whole &= supports.len() <= most;
                reasons.extend(supports.iter().take(most).map(|of| self.of_support(atom, of)));
            }
        }
        reasons.extend(declarations.into_iter().map(|span| {
            let (rule, (values, premises)) = (self.words.quote(span), Default::default());
            Reason { kind: Kind::NoInstance, rule, values, premises }
        }));
        Ok((tidied(reasons), is_whole))
    }

    fn of_obstacle(&mut self, Obstacle { span, values, cause }: Obstacle) -> Reason {
        let (kind, premise) = match cause {
            Cause::Blocked(premise) => (Kind::Blocked, Some(self.of_probe(premise))),
            Cause::Unmatched(text) => (Kind::Unmatched, Some(Premise::new(text, false, Vec::new()))),
            Cause::Rival(name) => {
                let rival = self.subject(name);
                (Kind::Rival, Some(Premise::new(self.name(rival), true, vec![rival])))
            }
            Cause::NotChosen => (Kind::NotChosen, None),
            Cause::NoInstance => (Kind::NoInstance, None),
        };
        Reason {
            kind,
            rule: self.words.quote(span),
            values: Values(values),
            premises: Vec::from_iter(premise),
        }
    }

    /// For a ground rule that could support `atom`, which is false.
    fn of_support(&self, atom: Atom, Support { rule, condition }: &Support) -> Reason {
        let failing = condition.conjuncts().iter().filter(|part| !part.holds(self.model));
        let blocker = failing.min_by_key(|part| self.stand_in(part).is_some());
        if let Some(stand_in) = blocker.and_then(|part| self.stand_in(part)) {
            let is_disjunction = |of: &&Support| !of.condition.conjuncts().contains(&Formula::Atom(atom));
            if let Some(support) = self.words.unfolding.supports(stand_in).iter().find(is_disjunction) {
                return self.of_support(atom, support);
            }
        }
        let (kind, premise) = match blocker {
            Some(Formula::Not(rival)) if self.stand_in(rival).is_some() => {
                (Kind::Rival, Some(Premise::new("another atom".into(), false, Vec::new())))
            }
            Some(formula) => (Kind::Blocked, Some(self.of_formula(formula))),
            None => (Kind::NotChosen, None),
        };
        let rule = self.words.cite(self.words.program.rule(*rule));
        Reason { kind, rule, values: Values::default(), premises: Vec::from_iter(premise) }
    }
}
