//! Why there is no stable model: a minimal set of statements, and a minimal set of their instances.

use loopsat::{Error, Options};
use loopsat_ground::{Probe, span};
use loopsat_program::{Atom, Body, HeadKind, Origin, Program, Rule};
use loopsat_semantics::rules_in_odd_loops;
use loopsat_solve::minimal_conflict;
use serde::Serialize;

use super::Values;
use crate::inspect::{Citation, Words};
use crate::progress;

/// The ticks for leaving out instances: a few seconds. That takes a question for each, where statements take a handful.
const BUDGET: u64 = 150_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    Constraints,
    OddLoop,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Constraint,
    /// Of a choice rule, or of another aggregate in a head.
    Bounds,
    /// An atom and its classical negation are not both true.
    Consistency,
    /// `#edge`
    Acyclicity,
    /// One of an odd loop.
    Rule,
}

#[derive(Serialize)]
pub struct Conflict {
    pub cause: Cause,
    #[serde(rename = "conflict")]
    pub statements: Vec<Statement>,
    /// Whether no statement can be left out. Only a run that is stopped does not find out.
    pub minimal: bool,
    pub instances_minimal: bool,
}

#[derive(Serialize)]
pub struct Statement {
    #[serde(flatten)]
    pub rule: Citation,
    pub kind: Kind,
    pub instances: Vec<Instance>,
    /// How many more there are.
    pub omitted: usize,
}

#[derive(Serialize)]
pub struct Instance {
    pub values: Values,
    /// The number of the ground rule.
    #[serde(skip)]
    pub number: usize,
    pub text: String,
}

/// Gives each edge of ground input a rule, as those of program text have.
pub fn define_edges(program: &mut Program) {
    for number in 0..program.edges.len() {
        let atom = program.add_atom(None);
        let condition = program.edges[number].condition.replace(atom.positive());
        program.add_rule(HeadKind::Disjunction, &[atom], condition.as_slice(), Origin::default());
    }
}

/// The part that an atom without a name plays.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    None,
    /// Its only use is in `:- x.` That is how lparse's format writes a constraint: as a rule for `x`.
    False,
    Edge(u32, u32),
}

struct Finder<'a> {
    words: &'a Words<'a>,
    probe: Option<&'a Probe>,
    options: Options,
    parts: Vec<Part>,
    most: usize,
}

fn forbidden_atom(rule: Rule) -> Option<Atom> {
    let Body::Conjunction(&[literal]) = rule.body else { return None };
    (rule.is_constraint() && literal.is_positive()).then(|| literal.atom())
}

fn parts(words: &Words) -> Vec<Part> {
    let (program, index) = (words.program, words.unfolding.index);
    let mut parts = vec![Part::None; program.atoms().len()];
    if !words.owner.is_text() {
        program.rules().filter_map(forbidden_atom).for_each(|atom| parts[atom.index()] = Part::False);
        let others = program.rules().filter(|&rule| forbidden_atom(rule).is_none());
        others.flat_map(|rule| rule.body.literals()).for_each(|of| parts[of.atom().index()] = Part::None);
        let is_plain = |rule: Rule| rule.kind == HeadKind::Disjunction && rule.head.len() == 1;
        for atom in program.atoms() {
            if program.name(atom).is_some() || !index.rules_of(atom).all(|of| is_plain(program.rule(of))) {
                parts[atom.index()] = Part::None;
            }
        }
    }
    for edge in &program.edges {
        edge.condition.into_iter().for_each(|of| parts[of.atom().index()] = Part::Edge(edge.from, edge.to));
    }
    parts
}

/// `words` speak of a program without a stable model. A statement lists at most `most` instances.
///
/// If the search is cancelled, the result is still a conflict, but not a minimal one.
pub fn find(words: &Words, probe: Option<&Probe>, options: Options, most: usize) -> Result<Conflict, Error> {
    let (program, mut finder) = (words.program, Finder { words, probe, options, parts: parts(words), most });
    let checks = Vec::from_iter((0..program.rules().len()).filter(|&of| finder.is_check(of)));
    let conflict = finder.among(checks.clone(), &[], Cause::Constraints)?;
    if !conflict.statements.is_empty() {
        return Ok(conflict);
    }
    // In program text, the rules of an aggregate or a condition are left to the rule that it stands in.
    let mut suspects = rules_in_odd_loops(program);
    if let Some(probe) = probe {
        let is_named = |atom: &Atom| program.name(*atom).is_some();
        suspects.retain(|&of| probe.values(of).is_some() || program.rule(of).head.iter().any(is_named));
        suspects.retain(|&of| !probe.is_encoding_rule(of));
    }
    finder.among(suspects, &checks, Cause::OddLoop)
}

impl Finder<'_> {
    fn part(&self, rule: Rule) -> Part {
        if let &[atom] = rule.head { self.parts[atom.index()] } else { Part::None }
    }

    /// Whether all that it can do is to exclude models.
    fn is_check(&self, number: usize) -> bool {
        let rule = self.words.program.rule(number);
        let is_encoding_rule = forbidden_atom(rule).is_some_and(|atom| self.parts[atom.index()] == Part::False)
            || self.probe.is_some_and(|probe| probe.is_encoding_rule(number));
        self.part(rule) != Part::None || rule.is_constraint() && !is_encoding_rule
    }

    /// The instances of a statement have its place. A rule without a place stands alone.
    fn by_statement<'r>(&self, rules: &'r [usize]) -> Vec<&'r [usize]> {
        let origin = |number: &usize| self.words.program.rule(*number).origin;
        rules.chunk_by(|a, b| origin(a) == origin(b) && origin(a) != Origin::default()).collect()
    }

    /// Shrinks the conflict that `candidates` are, whichever of the `free` groups are there.
    fn shrink(
        &mut self,
        candidates: &[&[usize]],
        free: &[&[usize]],
        budget: Option<u64>,
    ) -> Result<loopsat_solve::Conflict, Error> {
        let groups = [candidates, free].concat();
        minimal_conflict(self.words.program, &groups, candidates.len(), self.options.search(), budget)
            .map_err(Error::halted)
    }

    fn among(&mut self, mut rules: Vec<usize>, free: &[usize], cause: Cause) -> Result<Conflict, Error> {
        progress::enter("looking for a minimal conflict");
        rules.sort_by_key(|&number| {
            let origin = self.words.program.rule(number).origin;
            (origin == Origin::default(), span(origin))
        });
        let groups = self.by_statement(&rules);
        let found = self.shrink(&groups, &[free], None)?;
        let mut kept = Vec::from_iter(found.groups.iter().flat_map(|&group| groups[group]).copied());
        let mut instances_minimal = found.is_minimal;

        if found.is_minimal && kept.len() > found.groups.len() {
            progress::enter("looking for the instances that conflict");
            let left_out = (0..groups.len()).filter(|group| found.groups.binary_search(group).is_err());
            let free = Vec::from_iter(left_out.map(|group| groups[group]).chain([free]));
            let found = self.shrink(&Vec::from_iter(kept.chunks(1)), &free, Some(BUDGET))?;
            (kept, instances_minimal) = (found.groups.iter().map(|&of| kept[of]).collect(), found.is_minimal);
        }
        let statements = self.by_statement(&kept).into_iter().map(|of| self.statement(of, cause)).collect();
        Ok(Conflict { cause, statements, minimal: found.is_minimal, instances_minimal })
    }

    fn statement(&self, rules: &[usize], cause: Cause) -> Statement {
        let first = self.words.program.rule(rules[0]);
        let mut rule = self.words.cite(first);
        if rule.place().is_none() || !self.words.owner.is_text() {
            rule = rule.with_text(self.spelt(first));
        }
        let has_braces = rule.text().split(":-").next().is_some_and(|head| head.contains('{'));
        let kind = match self.part(first) {
            _ if cause == Cause::OddLoop => Kind::Rule,
            Part::Edge(..) => Kind::Acyclicity,
            _ if rule.place().is_none() => Kind::Consistency,
            _ if has_braces => Kind::Bounds,
            _ => Kind::Constraint,
        };
        let instance = |&number: &usize| Instance {
            values: Values(self.probe.and_then(|probe| probe.values(number)).unwrap_or_default()),
            number,
            text: self.spelt(self.words.program.rule(number)),
        };
        let instances = Vec::from_iter(rules.iter().take(self.most).map(instance));
        Statement { rule, kind, omitted: rules.len() - instances.len(), instances }
    }

    /// A ground rule, without the atom that only plays a part.
    fn spelt(&self, rule: Rule) -> String {
        let headless = || self.words.instance(Rule { head: &[], ..rule });
        match self.part(rule) {
            Part::None => self.words.instance(rule),
            Part::False => headless(),
            Part::Edge(..) if self.words.owner.is_text() => headless().replacen(":-", "present if", 1),
            Part::Edge(from, to) => format!("#edge ({from},{to}) {}", headless().replacen(":-", ":", 1)),
        }
    }
}
