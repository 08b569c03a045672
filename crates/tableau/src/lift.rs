//! From the grounder's program to a [`Theory`], which has the user's own rules.
//!
//! The grounder spells some of those with auxiliary atoms, which are replaced by what they stand for:
//!
//! | in a body | where | becomes |
//! |---|---|---|
//! | `x` | `x :- B.` is its only rule | `B` |
//! | `not x` | its rules are `x :- a.` and `x :- b.`, for `not p(_)` | `not a, not b` |
//! | `not x` | `x :- not a.` | `not a` in the head, which means the same |
//!
//! In ground input an atom without a name is the user's own, and stays.

use loopsat_program::text::Spelling;
use loopsat_program::{Atom, Body, Cardinality, HeadKind, Literal, Origin, Program, Rows, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::theory::{Builder, Kind, Signed, Theory, Var};

/// The greatest depth to which auxiliary atoms are unfolded. The grounder nests far fewer.
const DEEPEST: usize = 16;

/// A construct for which there is no tableau rule.
#[derive(Debug)]
pub struct Unsupported {
    /// What it is.
    pub construct: &'static str,
    /// Where it stands, if that is known.
    pub origin: Option<Origin>,
}

/// A theory, and what its models print.
pub struct Lifted {
    /// The rules, in the order of the text.
    pub theory: Theory,
    /// The atoms that `#show` selects, in the order of their terms.
    pub shown: Vec<Var>,
}

struct Lifter<'a> {
    program: &'a Program,
    is_text: bool,
    cardinalities: FxHashMap<Atom, &'a Cardinality>,
    /// Indexed by auxiliary atom.
    definitions: Rows<usize>,
    spelling: Spelling,
    vars: Vec<Option<Var>>,
    builder: Builder,
}

/// The construct that is reported if an auxiliary atom cannot be unfolded.
const CONDITION: &str = "a condition that is not a fact";

impl<'a> Lifter<'a> {
    fn is_auxiliary(&self, atom: Atom) -> bool {
        self.is_text && self.program.name(atom).is_none() && !self.cardinalities.contains_key(&atom)
    }

    fn signed(&mut self, literal: Literal) -> Result<Signed, &'static str> {
        let atom = literal.atom();
        let var = match (self.vars[atom.index()], self.cardinalities.get(&atom)) {
            (Some(known), _) => known,
            (_, Some(&Cardinality { lower, upper, literals, .. })) => {
                self.cardinality(*lower, *upper, literals)?
            }
            _ if self.is_auxiliary(atom) => return Err(CONDITION),
            _ => self.builder.atom(&self.spelling.atom(self.program, atom).to_string()),
        };
        self.vars[atom.index()] = Some(var);
        Ok(var.is(literal.is_positive()))
    }

    fn all_signed(&mut self, literals: &[Literal]) -> Result<Vec<Signed>, &'static str> {
        literals.iter().map(|&literal| self.signed(literal)).collect()
    }

    fn cardinality(&mut self, lower: i64, upper: i64, literals: &[Literal]) -> Result<Var, &'static str> {
        let literals = self.all_signed(literals)?;
        Ok(self.builder.compound(Kind::Cardinality(lower, upper), literals))
    }

    /// Adds a literal of a body to the `head` or the `body`, as the table says.
    fn unfold(&self, literal: Literal, depth: usize, [head, body]: [&mut Vec<Literal>; 2]) -> Option<()> {
        let atom = literal.atom();
        if !self.is_auxiliary(atom) {
            let is_choice = self.cardinalities.get(&atom).is_some_and(|of| of.is_head);
            if is_choice {
                head.push(atom.positive())
            } else {
                body.push(literal)
            }
            return Some(());
        }
        let rules = &self.definitions[atom.index()];
        if depth == DEEPEST || literal.is_positive() && rules.len() != 1 {
            return None;
        }
        for rule in rules.iter().map(|&rule| self.program.rule(rule)) {
            let (&[_], Body::Conjunction(parts)) = (rule.head, rule.body) else { return None };
            match *parts {
                _ if literal.is_positive() => {
                    parts.iter().try_for_each(|&part| self.unfold(part, depth + 1, [head, body]))?;
                }
                [only] if only.is_positive() => self.unfold(!only, depth + 1, [head, body])?,
                [only] if self.program.name(only.atom()).is_some() => head.push(only),
                _ => return None,
            }
        }
        Some(())
    }

    fn rule(&mut self, rule: Rule) -> Result<(), &'static str> {
        let (mut head, mut body) = (Vec::from_iter(rule.head.iter().map(|atom| atom.positive())), Vec::new());
        let unfold = |&literal| self.unfold(literal, 0, [&mut head, &mut body]);
        rule.body.literals().iter().try_for_each(unfold).ok_or(CONDITION)?;
        if head.len() > 1 && head.iter().any(|literal| self.cardinalities.contains_key(&literal.atom())) {
            return Err(CONDITION);
        }
        let head = match rule.kind {
            HeadKind::Choice => self.cardinality(0, i64::MAX, &head)?.is(true),
            HeadKind::Disjunction => self.all_signed(&head).map(|literals| self.builder.head(literals))?,
        };
        let body = match rule.body {
            Body::Conjunction(_) => self.all_signed(&body)?,
            Body::Weight { bound, weights, .. } => {
                if weights.iter().any(|&weight| weight != 1) || FxHashSet::from_iter(&body).len() < body.len()
                {
                    return Err("a sum of weights");
                }
                vec![self.cardinality(bound, i64::MAX, &body)?.is(true)]
            }
        };
        self.builder.rule(head, body);
        Ok(())
    }
}

/// The theory of a program that was grounded for a tableau, with its `cardinalities`, or read as ground input.
pub fn lift(program: &Program, cardinalities: &[Cardinality], is_text: bool) -> Result<Lifted, Unsupported> {
    if let Some(cost) = program.costs.first() {
        return Err(Unsupported { construct: "an objective", origin: Some(cost.origin) });
    } else if !program.edges.is_empty() {
        return Err(Unsupported { construct: "an edge of an acyclic graph", origin: None });
    }
    let heads =
        program.rules().enumerate().flat_map(|(number, rule)| rule.head.iter().map(move |&of| (of, number)));
    let unnamed = heads.filter(|&(atom, _)| program.name(atom).is_none());
    let mut lifter = Lifter {
        program,
        is_text,
        cardinalities: cardinalities.iter().map(|of| (of.atom, of)).collect(),
        definitions: Rows::group(program.atoms().len(), unnamed.map(|(atom, number)| (atom.index(), number))),
        spelling: Spelling::new(program),
        vars: vec![None; program.atoms().len()],
        builder: Builder::default(),
    };
    let mut rules = Vec::from_iter(program.rules());
    rules.retain(|rule| !matches!(*rule.head, [only] if lifter.is_auxiliary(only)));
    // The rules that grounding adds have no source position, and come last.
    rules.sort_by_key(|rule| (rule.origin == Origin::default(), rule.origin.start));
    for rule in rules {
        let origin = Some(rule.origin).filter(|&origin| origin != Origin::default());
        lifter.rule(rule).map_err(|construct| Unsupported { construct, origin })?;
    }
    let shows = program.shows();
    let shown = program.sorted(program.atoms().filter(|&atom| program.name(atom).is_some_and(&shows)));
    let shown = shown.into_iter().filter_map(|atom| lifter.vars[atom.index()]).collect();
    Ok(Lifted { theory: lifter.builder.finish(), shown })
}
