//! The theory statements of a settled program as program text.
//!
//! The text needs a `#theory` definition, so one is made up that allows exactly what occurs. The priorities of its operators do
//! not matter, because every operation is in parentheses.
//!
//! Program text allows a theory atom only as a whole head or directly in a body, and leaves it free if no head with it survives
//! grounding. So a theory atom replaces its program atom only if that stands in nothing but plain bodies, or in nothing but plain
//! heads. Any other gets a rule that links the two.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

use super::print::{TheoryPrinter, is_operator_char};
use super::{Compound, Theory, TheoryAtom, TheoryElement, TheoryTerm};
use crate::text::{Spelling, separated};
use crate::{Atom, Body, HeadKind, Literal, Program};

/// What the text of a program has for its theory statements.
#[derive(Default)]
pub struct TheoryText {
    /// The definition, the directives and the linking rules.
    pub statements: Vec<String>,
    /// The theory atoms that are written in the place of their program atoms.
    pub inlined: FxHashMap<Atom, String>,
}

struct Printer<'a>(&'a Program, &'a Spelling);

impl TheoryPrinter for Printer<'_> {
    fn term(&self, number: u32) -> &TheoryTerm {
        &self.0.theory.terms[number as usize]
    }

    fn element(&self, number: u32) -> &TheoryElement {
        &self.0.theory.elements[number as usize]
    }

    fn write_literal(&self, f: &mut Formatter, literal: Literal) -> fmt::Result {
        write!(f, "{}", self.1.literal(self.0, literal))
    }
}

impl TheoryText {
    /// The error says what program text cannot express.
    pub fn new(program: &Program, spelling: &Spelling) -> Result<Self, String> {
        if program.theory.atoms.is_empty() {
            return Ok(Self::default());
        }
        let (printer, uses, mut grammar) =
            (Printer(program, spelling), uses(program), Grammar::new(&program.theory));
        let (mut text, mut seen, mut owners) = (Self::default(), FxHashSet::default(), FxHashSet::default());
        for statement in &program.theory.atoms {
            let written = printer.display_atom(statement, " ").to_string();
            if !grammar.allow(statement) {
                return Err(format!("program text cannot spell the theory atom `{written}`"));
            }
            let Some(atom) = statement.atom else {
                text.statements.push(written + ".");
                continue;
            };
            if !seen.insert(written.clone()) || !owners.insert(atom) {
                return Err(format!("program text cannot tell the theory atom `{written}` from another one"));
            }
            let (Uses { is_free, in_head, in_body, elsewhere }, name) =
                (uses[&atom], spelling.atom(program, atom));
            match (is_free, in_head, in_body) {
                (true, false, true) | (false, true, false) if !elsewhere => {
                    _ = text.inlined.insert(atom, written)
                }
                (true, ..) => text.statements.push(format!("{name} :- {written}.")),
                (false, ..) => text.statements.push(format!("{written} :- {name}.")),
            }
        }
        text.statements.insert(0, grammar.definition());
        Ok(text)
    }
}

/// Where the atom of a theory atom occurs.
#[derive(Clone, Copy, Default)]
struct Uses {
    is_free: bool,
    /// As the head of a normal rule.
    in_head: bool,
    /// In a conjunctive body.
    in_body: bool,
    /// In any other place, or under a name.
    elsewhere: bool,
}

fn uses(program: &Program) -> FxHashMap<Atom, Uses> {
    let atoms = program.theory.atoms.iter().filter_map(|of| of.atom);
    let named = |atom| Uses { elsewhere: program.name(atom).is_some(), ..Uses::default() };
    let mut uses = FxHashMap::from_iter(atoms.map(|atom| (atom, named(atom))));
    let mut note =
        |atom: Atom, place: fn(&mut Uses) -> &mut bool| _ = uses.get_mut(&atom).map(|of| *place(of) = true);
    for rule in program.rules() {
        for &atom in rule.head {
            match (rule.kind, rule.head.len()) {
                _ if program.theory.implies(rule) => note(atom, |of| &mut of.is_free),
                (HeadKind::Disjunction, 1) => note(atom, |of| &mut of.in_head),
                _ => note(atom, |of| &mut of.elsewhere),
            }
        }
        for literal in rule.body.literals() {
            match rule.body {
                Body::Conjunction(_) => note(literal.atom(), |of| &mut of.in_body),
                Body::Weight { .. } => note(literal.atom(), |of| &mut of.elsewhere),
            }
        }
    }
    let conditions = (program.theory.elements.iter().flat_map(|element| element.condition.iter().copied()))
        .chain(program.costs.iter().map(|cost| cost.literal))
        .chain(program.edges.iter().filter_map(|edge| edge.condition))
        .chain(program.shown_terms.iter().filter_map(|&(_, condition)| condition));
    let others = conditions.map(Literal::atom).chain(program.projection.iter().copied());
    others.for_each(|atom| note(atom, |of| &mut of.elsewhere));
    uses
}

/// Which kinds of terms of program text a theory term can be written as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Neither,
    TheoryTerm,
    /// It is also an ordinary term, which the name of a theory atom has to be.
    Both,
}

/// The parts of the definition.
struct Grammar<'a> {
    theory: &'a Theory,
    fits: Vec<Fit>,
    /// Each operator with its arity.
    operators: BTreeSet<(&'a str, usize)>,
    /// For each name and arity: whether it is that of a directive, and the operators of its guards.
    atoms: BTreeMap<(&'a str, usize), (bool, BTreeSet<&'a str>)>,
}

impl<'a> Grammar<'a> {
    fn new(theory: &'a Theory) -> Self {
        let mut grammar =
            Self { theory, fits: Vec::new(), operators: BTreeSet::new(), atoms: BTreeMap::new() };
        for term in &theory.terms {
            let fit = grammar.fit(term);
            grammar.fits.push(fit);
        }
        grammar
    }

    fn text(&self, term: u32) -> Option<&'a str> {
        if let TheoryTerm::String(text) = &self.theory.terms[term as usize] { Some(text) } else { None }
    }

    fn fit(&mut self, term: &TheoryTerm) -> Fit {
        let (compound, arguments) = match term {
            TheoryTerm::Number(i64::MIN) => return Fit::Neither,
            TheoryTerm::Number(number) => {
                self.operators.extend((*number < 0).then_some(("-", 1)));
                return Fit::Both;
            }
            TheoryTerm::String(text) => {
                let is_term = is_identifier(text) || is_string(text) || matches!(&**text, "#inf" | "#sup");
                return if is_term { Fit::Both } else { Fit::Neither };
            }
            TheoryTerm::Compound(compound, arguments) => (*compound, arguments),
        };
        let own = match compound {
            Compound::Tuple => Fit::Both,
            Compound::Set | Compound::List => Fit::TheoryTerm,
            Compound::Function(name) => match (self.text(name).unwrap_or_default(), arguments.len()) {
                (name, 0) if is_identifier(name) => Fit::TheoryTerm,
                (name, _) if is_identifier(name) => Fit::Both,
                operator @ (name, 1 | 2) if is_operator(name) => {
                    self.operators.insert(operator);
                    if operator == ("-", 1) { Fit::Both } else { Fit::TheoryTerm }
                }
                _ => Fit::Neither,
            },
        };
        arguments.iter().map(|&argument| self.fits[argument as usize]).fold(own, Fit::min)
    }

    /// Extends the definition to allow `atom`, and returns whether that is possible.
    fn allow(&mut self, atom: &TheoryAtom) -> bool {
        let (name, arity) = match &self.theory.terms[atom.name as usize] {
            TheoryTerm::Compound(Compound::Function(name), arguments) => (self.text(*name), arguments.len()),
            _ => (self.text(atom.name), 0),
        };
        let Some(name) = name.filter(|name| is_identifier(name)) else { return false };
        let operator = atom.guard.map(|[operator, _]| self.text(operator).unwrap_or_default());
        let (is_directive, guards) =
            self.atoms.entry((name, arity)).or_insert((atom.atom.is_none(), BTreeSet::new()));
        guards.extend(operator);
        let tuples = atom.elements.iter().flat_map(|&element| &self.theory.elements[element as usize].terms);
        let mut terms = tuples.chain(atom.guard.iter().map(|[_, term]| term));
        *is_directive == atom.atom.is_none()
            && operator.is_none_or(is_operator)
            && self.fits[atom.name as usize] == Fit::Both
            && terms.all(|&term| self.fits[term as usize] > Fit::Neither)
    }

    fn definition(&self) -> String {
        let operators = self.operators.iter().map(|(name, arity)| {
            format!(" {name} : 0, {}", if *arity == 1 { "unary" } else { "binary, left" })
        });
        let atoms = self.atoms.iter().map(|((name, arity), (is_directive, guards))| {
            let guard = if guards.is_empty() {
                String::new()
            } else {
                format!("{{{}}}, term, ", separated(guards.iter(), ","))
            };
            format!("&{name}/{arity} : term, {guard}{}", if *is_directive { "directive" } else { "any" })
        });
        format!("#theory ground {{ term {{{} }}; {} }}.", separated(operators, ";"), separated(atoms, "; "))
    }
}

fn is_identifier(text: &str) -> bool {
    let rest = text.trim_start_matches(['_', '\'']);
    text != "not"
        && rest.starts_with(|c: char| c.is_ascii_lowercase())
        && rest.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'')
}

fn is_operator(text: &str) -> bool {
    text == "not" || text.chars().all(is_operator_char) && !matches!(text, "" | ";" | "." | ":" | ":-")
}

fn is_string(text: &str) -> bool {
    let Some(inner) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else { return false };
    let mut chars = inner.chars();
    while let Some(c) = chars.next() {
        if c == '"' || c == '\n' || c == '\\' && !matches!(chars.next(), Some('"' | '\\' | 'n')) {
            return false;
        }
    }
    true
}
