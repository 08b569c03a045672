//! The names of atoms, and the text and the places of rules.

use std::fmt::Display;

use loopsat_program::text::{Spelling, separated};
use loopsat_program::{Atom, HeadKind, Program, Rule};
use loopsat_semantics::{Formula, Index, Spelt, Support, Unfolding};
use loopsat_syntax::Span;

use super::Citation;

/// Speaks of one program.
pub struct Words<'a> {
    pub owner: &'a loopsat::Program,
    pub program: &'a Program,
    pub unfolding: Unfolding<'a>,
    spelling: Spelling,
}

impl<'a> Words<'a> {
    /// `index` is that of the ground program of `owner`.
    pub fn new(owner: &'a loopsat::Program, index: &'a Index<'a>) -> Self {
        let unfolding = if owner.is_text() { Unfolding::new(index) } else { Unfolding::none(index) };
        Self { owner, program: index.program, unfolding, spelling: Spelling::new(index.program) }
    }

    pub fn atom(&self, atom: Atom) -> impl Display {
        self.spelling.atom(self.program, atom)
    }

    /// The names of `atoms`, sorted.
    pub fn names(&self, atoms: &[Atom]) -> Vec<String> {
        self.program
            .sorted(atoms.iter().copied())
            .into_iter()
            .map(|atom| self.atom(atom).to_string())
            .collect()
    }

    pub fn formula<'f>(&'f self, formula: &'f Formula) -> Spelt<'f, impl Fn(Atom) -> String + Copy> {
        formula.display(|atom| self.atom(atom).to_string())
    }

    pub fn loop_formula(&self, atoms: &[Atom], supports: &[Support]) -> String {
        Support::loop_formula(&self.program.sorted(atoms.iter().copied()), supports, |atom| self.atom(atom))
    }

    /// A ground rule, with its auxiliary atoms unfolded.
    pub fn instance(&self, rule: Rule) -> String {
        let (atoms, body) = (rule.head.iter().map(|&atom| self.atom(atom)), self.unfolding.body(rule.body));
        let head = match rule.kind {
            HeadKind::Choice => format!("{{ {} }} ", separated(atoms, "; ")),
            HeadKind::Disjunction if rule.head.is_empty() && body == Formula::TRUE => {
                return ":- #true.".into();
            }
            HeadKind::Disjunction if rule.head.is_empty() => String::new(),
            HeadKind::Disjunction => format!("{} ", separated(atoms, " | ")),
        };
        match body.conjuncts() {
            [] => format!("{}.", head.trim_end()),
            parts => {
                format!("{head}:- {}.", separated(parts.iter().map(|of| self.formula(of).operand()), ", "))
            }
        }
    }

    pub fn quote(&self, span: Span) -> Citation {
        Citation::new(span, self.owner.sources())
    }

    /// Where a ground rule came from. Ground input has only numbers there, so its rules are spelt out.
    pub fn cite(&self, rule: Rule) -> Citation {
        let span = loopsat_ground::span(rule.origin);
        match (span.start < span.end).then(|| self.quote(span)) {
            Some(citation) if self.owner.is_text() => citation,
            Some(citation) => citation.with_text(self.instance(rule)),
            None => Citation::without_place(self.instance(rule)),
        }
    }
}
