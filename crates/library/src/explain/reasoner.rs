//! Finds the reasons for the truth value of one atom.
//!
//! For program text, the grounder's [`Probe`] gives them in terms of the source. The ground rules are read instead for
//! ground input, and for the rules that the grounder makes of `#external` and of a disjunction with conditions.

use loopsat_ground::{Cause, Obstacle, Probe};
use loopsat_program::{Atom, HeadKind, Symbol as Interned};
use loopsat_semantics::{Derivation, Formula, Support};
use rustc_hash::FxHashSet;

use super::bindings::Bindings;
use super::reason::{Premise, Reason, ReasonKind, Subject};
use crate::Error;
use crate::control::Symbol;
use crate::inspect::symbols::SymbolCache;
use crate::inspect::view::View;

/// Sorts `reasons` by their place and removes duplicates. Pools and elements make several rules of one statement.
fn deduplicated(mut reasons: Vec<Reason>) -> Vec<Reason> {
    reasons.sort_by_key(|reason| (reason.rule.span(), reason.kind == ReasonKind::NoInstance));
    reasons
        .dedup_by(|next, last| next.kind == ReasonKind::NoInstance && next.rule.span() == last.rule.span());
    let mut seen = FxHashSet::default();
    reasons.retain(|Reason { kind, rule, bindings, premises }| {
        let premise = premises.first().map(|premise| (premise.text.clone(), premise.subjects.clone()));
        seen.insert((*kind, rule.span(), rule.text().to_owned(), bindings.clone(), premise))
    });
    reasons
}

pub(super) struct Reasoner<'a> {
    view: &'a View<'a>,
    probe: Option<Probe>,
    model: &'a [bool],
    derivation: Derivation,
    /// The names of absent atoms. They may be new symbols, which only the probe's table has.
    absent: SymbolCache,
}

impl<'a> Reasoner<'a> {
    /// `model` must be a stable model of the program.
    pub fn new(view: &'a View<'a>, probe: Option<Probe>, model: &'a [bool]) -> Self {
        let derivation = Derivation::new(view.unfolding.index, model);
        Self { view, probe, model, derivation, absent: SymbolCache::default() }
    }

    pub fn subject(&self, name: Interned) -> Subject {
        let program = self.view.ground;
        let atom = match &self.probe {
            Some(probe) => probe.atom(name),
            None => program.atoms().find(|&atom| program.name(atom) == Some(name)),
        };
        atom.map_or(Subject::Absent(name), Subject::Atom)
    }

    pub fn name(&mut self, subject: Subject) -> Symbol {
        match (subject, &mut self.probe) {
            (Subject::Atom(atom), _) => self.view.name(atom),
            (Subject::Absent(name), Some(probe)) => self.absent.get(name, probe.symbols()),
            (Subject::Absent(name), None) => self.view.term(name),
        }
    }

    fn symbol(&self, subject: Subject) -> Option<Interned> {
        match subject {
            Subject::Atom(atom) => self.view.ground.name(atom),
            Subject::Absent(name) => Some(name),
        }
    }

    pub fn holds(&self, subject: Subject) -> bool {
        matches!(subject, Subject::Atom(atom) if self.model[atom.index()])
    }

    /// Returns the predicate that the user may have meant, if that of `subject` is in no head.
    pub fn similar_predicate(&self, subject: Subject) -> Option<String> {
        self.probe.as_ref()?.near_predicate(self.symbol(subject)?)
    }

    fn source_premise(&self, premise: loopsat_ground::Premise) -> Premise {
        let subjects = premise.atoms.into_iter().map(|name| self.subject(name)).collect();
        Premise::new(premise.text, premise.is_literal, subjects)
    }

    fn ground_premise(&self, formula: &Formula) -> Premise {
        let mut inner = formula;
        while let Formula::Not(operand) = inner {
            inner = operand;
        }
        let mut atoms = formula.atoms();
        atoms.sort_unstable();
        atoms.dedup();
        let subjects = atoms.into_iter().map(Subject::Atom).collect();
        Premise::new(self.view.formula(formula), matches!(inner, Formula::Atom(_)), subjects)
    }

    /// Returns the atom if `formula` is an auxiliary atom, such as the one that replaces `a : c` in a disjunction.
    fn as_auxiliary(&self, formula: &Formula) -> Option<Atom> {
        let &Formula::Atom(atom) = formula else { return None };
        (self.probe.is_some() && self.view.ground.name(atom).is_none()).then_some(atom)
    }

    /// Whether the rule only serves one of the grounder's encodings.
    fn is_auxiliary_rule(&self, rule: usize) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.is_encoding_rule(rule))
    }

    /// Returns the rule that derives a true atom. Recursion through an aggregate that is not convex may have no
    /// well-founded order, and then any of the user's rules that supports the atom is returned.
    fn deriving_rule(&self, atom: Atom) -> usize {
        let number = self.derivation.rule(atom).expect("each atom of a stable model has a derivation");
        let applies =
            |support: &Support| !self.is_auxiliary_rule(support.rule) && support.condition.holds(self.model);
        let other = || self.view.unfolding.supports(atom).into_iter().find(applies);
        self.is_auxiliary_rule(number).then(other).flatten().map_or(number, |support| support.rule)
    }

    /// Returns the instance that derives a true atom. Its premises lead only to atoms that are derived earlier.
    pub fn why_true(&mut self, atom: Atom) -> Result<Reason, Error> {
        let number = self.deriving_rule(atom);
        let mut rule = self.view.ground.rule(number);
        let from_source = self.probe.as_mut().map(|probe| probe.premises(number, self.model)).transpose();
        let mut premises: Vec<_> =
            match from_source.map_err(|error| self.view.program.failed(error))?.flatten() {
                Some(premises) => premises.into_iter().map(|premise| self.source_premise(premise)).collect(),
                None => {
                    let mut parts = self.view.unfolding.body(rule.body).conjuncts().to_vec();
                    let auxiliary = parts.extract_if(.., |part| self.as_auxiliary(part).is_some()).next();
                    if let Some(number) =
                        auxiliary.and_then(|part| self.derivation.rule(self.as_auxiliary(&part)?))
                    {
                        rule = self.view.ground.rule(number);
                        parts.extend_from_slice(self.view.unfolding.body(rule.body).conjuncts());
                    }
                    parts.iter().map(|part| self.ground_premise(part)).collect()
                }
            };
        let is_earlier = |subject: &Subject| matches!(*subject, Subject::Atom(other) if self.derivation.precedes(other, atom));
        premises.iter_mut().for_each(|premise| premise.subjects.retain(is_earlier));
        let kind = match rule.kind {
            HeadKind::Choice => ReasonKind::Choice,
            HeadKind::Disjunction if rule.head.iter().any(|&other| other != atom) => ReasonKind::Disjunction,
            HeadKind::Disjunction if premises.is_empty() => ReasonKind::Fact,
            HeadKind::Disjunction => ReasonKind::Rule,
        };
        let bindings =
            Bindings(self.probe.as_ref().and_then(|probe| probe.values(number)).unwrap_or_default());
        Ok(Reason { kind, rule: self.view.cite(rule), bindings, premises })
    }

    /// Returns why no rule derives a false atom, with at most `limit` reasons for each rule, and whether those are all.
    pub fn why_false(&mut self, subject: Subject, limit: usize) -> Result<(Vec<Reason>, bool), Error> {
        let (mut reasons, mut has_all, mut declarations) = (Vec::new(), true, Vec::new());
        let symbol = self.symbol(subject);
        if let Some((probe, name)) = self.probe.as_mut().zip(symbol) {
            let found =
                probe.obstacles(name, self.model, limit).map_err(|error| self.view.program.failed(error))?;
            reasons.extend(found.list.into_iter().map(|obstacle| self.source_reason(obstacle)));
            (has_all, declarations) = (!found.is_cut, found.declarations);
        }
        if let Subject::Atom(atom) = subject {
            let is_unprobed = |&rule: &usize| {
                !self.is_auxiliary_rule(rule)
                    && self.probe.as_ref().is_none_or(|probe| probe.values(rule).is_none())
            };
            if self.view.unfolding.index.rules_of(atom).any(|rule| is_unprobed(&rule)) {
                let mut supports = self.view.unfolding.supports(atom);
                supports.retain(|support| is_unprobed(&support.rule));
                has_all &= supports.len() <= limit;
                reasons.extend(
                    supports.into_iter().take(limit).map(|support| self.ground_reason(atom, support)),
                );
            }
        }
        reasons.extend(declarations.into_iter().map(|span| {
            let (rule, (bindings, premises)) = (self.view.quote(span), Default::default());
            Reason { kind: ReasonKind::NoInstance, rule, bindings, premises }
        }));
        Ok((deduplicated(reasons), has_all))
    }

    fn source_reason(&mut self, Obstacle { span, values, cause }: Obstacle) -> Reason {
        let (kind, premise) = match cause {
            Cause::Blocked(premise) => (ReasonKind::Blocked, Some(self.source_premise(premise))),
            Cause::Unmatched(text) => (ReasonKind::Unmatched, Some(Premise::new(text, false, Vec::new()))),
            Cause::Rival(name) => {
                let other = self.subject(name);
                (
                    ReasonKind::OtherHeadAtom,
                    Some(Premise::new(self.name(other).to_string(), true, vec![other])),
                )
            }
            Cause::NotChosen => (ReasonKind::NotChosen, None),
            Cause::NoInstance => (ReasonKind::NoInstance, None),
        };
        Reason {
            kind,
            rule: self.view.quote(span),
            bindings: Bindings(values),
            premises: Vec::from_iter(premise),
        }
    }

    /// Returns a conjunct of the support's condition that is false. It prefers one that is not an auxiliary atom.
    fn blocker<'s>(&self, support: &'s Support) -> Option<&'s Formula> {
        let failing = support.condition.conjuncts().iter().filter(|part| !part.holds(self.model));
        failing.min_by_key(|part| self.as_auxiliary(part).is_some())
    }

    /// Returns why a ground rule does not support `atom`, which is false.
    fn ground_reason(&self, atom: Atom, mut support: Support) -> Reason {
        // If only an auxiliary atom blocks the rule, the reason is in the disjunction that could derive that atom.
        let is_disjunction =
            |support: &Support| !support.condition.conjuncts().contains(&Formula::Atom(atom));
        let mut visited = FxHashSet::default();
        while let Some(auxiliary) = self.blocker(&support).and_then(|part| self.as_auxiliary(part))
            && visited.insert(auxiliary)
            && let Some(next) = self.view.unfolding.supports(auxiliary).into_iter().find(is_disjunction)
        {
            support = next;
        }
        let (kind, premise) = match self.blocker(&support) {
            Some(Formula::Not(other)) if self.as_auxiliary(other).is_some() => {
                (ReasonKind::OtherHeadAtom, Some(Premise::new("another atom".into(), false, Vec::new())))
            }
            Some(formula) => (ReasonKind::Blocked, Some(self.ground_premise(formula))),
            None => (ReasonKind::NotChosen, None),
        };
        let rule = self.view.cite(self.view.ground.rule(support.rule));
        Reason { kind, rule, bindings: Bindings::default(), premises: Vec::from_iter(premise) }
    }
}
