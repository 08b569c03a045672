//! The two places where the candidate sets of a check enter evaluation. See [`CandidateSets`](crate::job::CandidateSets).

use loopsat_syntax::ast::Sign;
use rustc_hash::FxHashMap;

use crate::job::Job;
use crate::rule::{AtomTerm, Goal, Head, Rule, Rules, auxiliary_predicate, renamed};
use crate::schedule::Group;
use crate::store::{Instance, Store};

/// Derives the candidate atoms of `group` that its rules have not derived, and returns them.
pub fn derive_candidates(group: Group, store: &mut Store) -> Vec<Instance> {
    let Some(candidates) = store.job.candidates() else { return Vec::new() };
    let mut missing = Vec::new();
    for predicate in group.predicates() {
        let atoms = candidates.members(predicate).map(|atom| store.instance(predicate, atom));
        missing.extend(atoms.filter(|&atom| !store.is_derived(atom)));
    }
    if let (Job::Check(candidates), false) = (&mut store.job, missing.is_empty()) {
        candidates.confine();
    }
    missing.iter().for_each(|&atom| store.derive(atom, false));
    missing
}

/// In a restricted grounding, makes each choice rule with variables range only over the candidate atoms of its head.
///
/// The body gets an atom of a domain predicate, whose facts are copies of the candidate atoms.
pub fn restrict_choices(rules: &mut Rules, store: &mut Store) {
    let Some(candidates) = store.job.candidates().filter(|of| of.is_restricted()) else { return };
    let (symbols, mut domains) = (&mut store.program.symbols, FxHashMap::default());
    for rule in std::mem::take(&mut rules.rules) {
        let (Head::Choice(atoms), false) = (&rule.head, rule.is_kept_as_written) else {
            rules.rules.push(rule);
            continue;
        };
        for atom in atoms {
            let mut body = rule.body.clone();
            if candidates.is_listed(atom.predicate)
                && atom.arguments.iter().all(|term| term.is_matchable(symbols))
            {
                let predicate = *domains.entry(atom.predicate).or_insert_with(|| {
                    let domain = auxiliary_predicate(atom.arguments.len(), symbols);
                    let members = candidates.members(atom.predicate);
                    rules.facts.extend(members.map(|member| renamed(member, domain, symbols)));
                    domain
                });
                body.push(Goal::Atom(Sign::Positive, AtomTerm { predicate, ..atom.clone() }));
            }
            rules.rules.push(Rule { head: Head::Choice(vec![atom.clone()]), body, source: None, ..rule });
        }
    }
}
