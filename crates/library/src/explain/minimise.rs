//! Finds a minimal set of conflicting statements, and then a minimal set of their instances.

use std::collections::BTreeSet;

use loopsat_ground::{Probe, span};
use loopsat_program::{Atom, Body, HeadKind, Origin, Program, Rule};
use loopsat_semantics::{Formula, rules_in_odd_loops};
use loopsat_solve::minimal_conflict;

use super::bindings::Bindings;
use super::conflict::{Cause, Conflict, Instance, Statement, StatementKind};
use crate::context::Context;
use crate::inspect::view::View;
use crate::{Error, Phase};

/// The budget for minimising the instances, in ticks of the native engine. It amounts to a few seconds. There is a
/// solver call for each instance, so this can take much longer than minimising the statements.
const INSTANCE_BUDGET: u64 = 150_000_000;

/// Gives each `#edge` of ground input an atom and a rule, as in program text, so that the search can leave it out.
pub fn define_edges(program: &mut Program) {
    for number in 0..program.edges.len() {
        let atom = program.add_atom(None);
        let condition = program.edges[number].condition.replace(atom.positive());
        program.add_rule(HeadKind::Disjunction, &[atom], condition.as_slice(), Origin::default());
    }
}

/// What an atom stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Ordinary,
    /// Falsity: the atom `x` has no name and is used only in `:- x.` lparse's format writes each constraint as a rule for
    /// such an atom.
    False,
    /// The presence of an edge between these nodes.
    Edge(u32, u32),
}

/// Returns `x` if the rule is `:- x.`
fn forbidden_atom(rule: Rule) -> Option<Atom> {
    let Body::Conjunction(&[literal]) = rule.body else { return None };
    (rule.is_constraint() && literal.is_positive()).then(|| literal.atom())
}

/// Returns the role of each atom, by index.
fn roles(view: &View) -> Vec<Role> {
    let (program, index) = (view.ground, view.unfolding.index);
    let mut roles = vec![Role::Ordinary; program.atoms().len()];
    if !view.program.is_text() {
        program.rules().filter_map(forbidden_atom).for_each(|atom| roles[atom.index()] = Role::False);
        let others = program.rules().filter(|&rule| forbidden_atom(rule).is_none());
        for literal in others.flat_map(|rule| rule.body.literals()) {
            roles[literal.atom().index()] = Role::Ordinary;
        }
        let is_normal = |rule: Rule| rule.kind == HeadKind::Disjunction && rule.head.len() == 1;
        for atom in program.atoms() {
            if program.name(atom).is_some() || !index.rules_of(atom).all(|rule| is_normal(program.rule(rule)))
            {
                roles[atom.index()] = Role::Ordinary;
            }
        }
    }
    for edge in &program.edges {
        if let Some(condition) = edge.condition {
            roles[condition.atom().index()] = Role::Edge(edge.from, edge.to);
        }
    }
    roles
}

/// Finds a conflict in a program that has no stable model. Each statement lists at most `max_instances` instances.
///
/// If the search is cancelled, the result is still a conflict, but it may not be minimal.
pub fn find(
    view: &View,
    probe: Option<&Probe>,
    max_instances: usize,
    context: &Context,
) -> Result<Conflict, Error> {
    let (program, finder) = (view.ground, Finder { view, probe, context, roles: roles(view), max_instances });
    let constraints = Vec::from_iter((0..program.rules().len()).filter(|&rule| finder.is_constraint(rule)));
    let conflict = finder.among(constraints.clone(), &[], Cause::Constraints)?;
    if !conflict.statements.is_empty() {
        return Ok(conflict);
    }
    // The auxiliary rules of an aggregate or a condition are not candidates. The rule that contains it is blamed.
    let mut candidates = rules_in_odd_loops(program);
    if let Some(probe) = probe {
        let is_named = |atom: &Atom| program.name(*atom).is_some();
        candidates
            .retain(|&rule| probe.values(rule).is_some() || program.rule(rule).head.iter().any(is_named));
        candidates.retain(|&rule| !probe.is_encoding_rule(rule));
    }
    finder.among(candidates, &constraints, Cause::OddLoop)
}

struct Finder<'a> {
    view: &'a View<'a>,
    probe: Option<&'a Probe>,
    context: &'a Context,
    roles: Vec<Role>,
    max_instances: usize,
}

impl Finder<'_> {
    fn head_role(&self, rule: Rule) -> Role {
        if let &[atom] = rule.head { self.roles[atom.index()] } else { Role::Ordinary }
    }

    /// Whether the rule with this number is the user's, and can do nothing but exclude models.
    fn is_constraint(&self, number: usize) -> bool {
        let rule = self.view.ground.rule(number);
        let is_auxiliary = forbidden_atom(rule).is_some_and(|atom| self.roles[atom.index()] == Role::False)
            || self.probe.is_some_and(|probe| probe.is_encoding_rule(number));
        self.head_role(rule) != Role::Ordinary || rule.is_constraint() && !is_auxiliary
    }

    /// Groups adjacent rules that have the same place in the source. A rule without a place is a group by itself.
    fn by_statement<'r>(&self, rules: &'r [usize]) -> Vec<&'r [usize]> {
        let origin = |number: &usize| self.view.ground.rule(*number).origin;
        rules.chunk_by(|a, b| origin(a) == origin(b) && origin(a) != Origin::default()).collect()
    }

    /// Finds a subset of `candidates` that is a conflict whichever of the `optional` groups are present.
    fn shrink(
        &self,
        candidates: &[&[usize]],
        optional: &[&[usize]],
        budget: Option<u64>,
    ) -> Result<loopsat_solve::Conflict, Error> {
        let (groups, mut options) = ([candidates, optional].concat(), self.context.solve_options());
        minimal_conflict(self.view.ground, &groups, candidates.len(), options.search(), budget)
            .map_err(Error::halted)
    }

    /// Finds a conflict among `rules` that does not depend on the `optional` rules.
    fn among(&self, mut rules: Vec<usize>, optional: &[usize], cause: Cause) -> Result<Conflict, Error> {
        self.context.watch.enter(Phase::MinimisingConflict);
        rules.sort_by_key(|&number| {
            let origin = self.view.ground.rule(number).origin;
            (origin == Origin::default(), span(origin))
        });
        let groups = self.by_statement(&rules);
        let found = self.shrink(&groups, &[optional], None)?;
        let mut kept = Vec::from_iter(found.groups.iter().flat_map(|&group| groups[group]).copied());
        let mut instances_minimal = found.is_minimal;

        if found.is_minimal && kept.len() > found.groups.len() {
            self.context.watch.enter(Phase::MinimisingInstances);
            let deleted = (0..groups.len()).filter(|group| found.groups.binary_search(group).is_err());
            let optional = Vec::from_iter(deleted.map(|group| groups[group]).chain([optional]));
            let found = self.shrink(&Vec::from_iter(kept.chunks(1)), &optional, Some(INSTANCE_BUDGET))?;
            kept = found.groups.iter().map(|&group| kept[group]).collect();
            instances_minimal = found.is_minimal;
        }
        let statements =
            Vec::from_iter(self.by_statement(&kept).into_iter().map(|rules| self.statement(rules, cause)));
        let instances = statements.iter().flat_map(|statement| &statement.instances);
        let atoms =
            instances.flat_map(|instance| instance.body.iter().map(|(atom, _)| atom).chain(&instance.head));
        let names = atoms.map(|&atom| (atom, self.view.name(atom))).collect();
        Ok(Conflict { cause, statements, minimal: found.is_minimal, instances_minimal, names })
    }

    /// Describes the statement whose conflicting instances are `rules`.
    fn statement(&self, rules: &[usize], cause: Cause) -> Statement {
        let first = self.view.ground.rule(rules[0]);
        let mut rule = self.view.cite(first);
        if rule.place().is_none() || !self.view.program.is_text() {
            rule = rule.with_text(self.print(first));
        }
        let has_braces = rule.text().split(":-").next().is_some_and(|head| head.contains('{'));
        let kind = match self.head_role(first) {
            _ if cause == Cause::OddLoop => StatementKind::Rule,
            Role::Edge(..) => StatementKind::Acyclicity,
            _ if rule.place().is_none() => StatementKind::Consistency,
            _ if has_braces => StatementKind::Bounds,
            _ => StatementKind::Constraint,
        };
        let listed = rules.iter().take(self.max_instances);
        let instances = Vec::from_iter(listed.map(|&number| self.instance(number, cause)));
        Statement { rule, kind, omitted: rules.len() - instances.len(), instances }
    }

    fn instance(&self, number: usize, cause: Cause) -> Instance {
        let (rule, mut body) = (self.view.ground.rule(number), Vec::new());
        for conjunct in self.view.unfolding.body(rule.body).conjuncts() {
            let is_negated = matches!(conjunct, Formula::Not(_));
            body.extend(BTreeSet::from_iter(conjunct.atoms()).into_iter().map(|atom| (atom, is_negated)));
        }
        Instance {
            bindings: Bindings(self.probe.and_then(|probe| probe.values(number)).unwrap_or_default()),
            text: self.print(rule),
            number,
            body,
            head: if cause == Cause::OddLoop { rule.head.to_vec() } else { Vec::new() },
        }
    }

    /// Prints a ground rule. A head that stands for falsity or for an edge is printed as what it means.
    fn print(&self, rule: Rule) -> String {
        let headless = || self.view.instance(Rule { head: &[], ..rule });
        match self.head_role(rule) {
            Role::Ordinary => self.view.instance(rule),
            Role::False => headless(),
            Role::Edge(..) if self.view.program.is_text() => headless().replacen(":-", "present if", 1),
            Role::Edge(from, to) => format!("#edge ({from},{to}) {}", headless().replacen(":-", ":", 1)),
        }
    }
}
