//! Ground programs as program text that loopsat and clingo read back with the same answer sets.

use std::fmt::{self, Display};
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::theory::TheoryText;
use crate::{Atom, Body, HeadKind, Literal, Program, Rule, Shown, Signature, Symbol, Value};

/// Spells the parts of one program. Auxiliary atoms get a predicate that the program does not use.
pub struct Spelling {
    auxiliary: String,
    /// The theory atoms that are written in the place of auxiliary atoms.
    theory_atoms: FxHashMap<Atom, String>,
}

/// The `items`, with `separator` between them.
pub fn separated<T: Display>(items: impl Iterator<Item = T> + Clone, separator: &str) -> impl Display {
    fmt::from_fn(move |f| {
        items
            .clone()
            .enumerate()
            .try_for_each(|(i, item)| write!(f, "{}{item}", if i == 0 { "" } else { separator }))
    })
}

impl Spelling {
    /// The spelling for `program`.
    pub fn new(program: &Program) -> Self {
        let mut auxiliary = String::from("__aux");
        while program.symbols.signatures().any(|signature| program.symbols.name(signature) == auxiliary) {
            auxiliary.insert(0, '_');
        }
        Self { auxiliary, theory_atoms: FxHashMap::default() }
    }

    /// `p(1)` or `__aux(7)`
    pub fn atom(&self, program: &Program, atom: Atom) -> impl Display {
        fmt::from_fn(move |f| match program.name(atom) {
            Some(name) => program.symbols.write(f, name),
            None if let Some(text) = self.theory_atoms.get(&atom) => f.write_str(text),
            None => write!(f, "{}({})", self.auxiliary, atom.index() + 1),
        })
    }

    /// `not p(1)`
    pub fn literal(&self, program: &Program, literal: Literal) -> impl Display {
        let sign = if literal.is_positive() { "" } else { "not " };
        fmt::from_fn(move |f| write!(f, "{sign}{}", self.atom(program, literal.atom())))
    }

    /// ` : not p(1)`, or nothing.
    fn condition(&self, program: &Program, condition: Option<Literal>) -> impl Display {
        fmt::from_fn(move |f| {
            condition.map_or(Ok(()), |literal| write!(f, " : {}", self.literal(program, literal)))
        })
    }

    /// `a, not b` or `#sum { 2,0 : a; 1,1 : not b } >= 2`
    pub fn body(&self, program: &Program, body: Body) -> impl Display {
        fmt::from_fn(move |f| match body {
            Body::Conjunction(literals) => {
                separated(literals.iter().map(|&l| self.literal(program, l)), ", ").fmt(f)
            }
            Body::Weight { bound, literals, weights } => {
                let element = |i: usize| {
                    fmt::from_fn(move |f| {
                        write!(f, "{},{i} : {}", weights[i], self.literal(program, literals[i]))
                    })
                };
                write!(f, "#sum {{ {} }} >= {bound}", separated((0..literals.len()).map(element), "; "))
            }
        })
    }

    /// A whole rule, with its full stop.
    pub fn rule(&self, program: &Program, rule: Rule) -> impl Display {
        fmt::from_fn(move |f| {
            let atoms = rule.head.iter().map(|&atom| self.atom(program, atom));
            match rule.kind {
                HeadKind::Choice => write!(f, "{{ {} }}", separated(atoms, "; "))?,
                HeadKind::Disjunction if rule.head.is_empty() => {
                    return write!(f, ":- {}.", self.body(program, rule.body));
                }
                HeadKind::Disjunction => separated(atoms, " | ").fmt(f)?,
            }
            match rule.body {
                Body::Conjunction([]) => f.write_str("."),
                body => write!(f, " :- {}.", self.body(program, body)),
            }
        })
    }
}

/// Output text of a ground input that no `#show` can print, if there is one. [`write()`] needs there to be none.
pub fn unspellable(program: &Program) -> Option<Symbol> {
    let mut shown = program.shown_terms.iter().map(|&(symbol, _)| symbol);
    shown.find(|&symbol| matches!(program.symbols.value(symbol), Value::Verbatim(_)))
}

/// Why no text has the theory atoms of `program`, if that is so. [`write()`] then fails.
pub fn unspellable_theory(program: &Program) -> Option<String> {
    TheoryText::new(program, &Spelling::new(program)).err()
}

/// Writes `program`, which must be [settled](Program::settle), one statement a line.
pub fn write(program: &Program, out: &mut impl Write) -> io::Result<()> {
    let (mut spelling, symbols) = (Spelling::new(program), &program.symbols);
    let theory = TheoryText::new(program, &spelling).map_err(io::Error::other)?;
    theory.statements.iter().try_for_each(|statement| writeln!(out, "{statement}"))?;
    spelling.theory_atoms = theory.inlined;
    program.facts.iter().try_for_each(|&fact| writeln!(out, "{}.", symbols.display(fact)))?;
    let mut rules = program.rules().filter(|&rule| !program.theory.implies(rule));
    rules.try_for_each(|rule| writeln!(out, "{}", spelling.rule(program, rule)))?;
    for (i, cost) in program.costs.iter().enumerate() {
        writeln!(
            out,
            ":~ {}. [{}@{},{i}]",
            spelling.literal(program, cost.literal),
            cost.weight,
            cost.priority
        )?;
    }
    for edge in &program.edges {
        writeln!(out, "#edge ({},{}){}.", edge.from, edge.to, spelling.condition(program, edge.condition))?;
    }
    // A grounder drops the atoms that it finds false, and without any there would be no projection.
    if let Some(&first) = program.projection.first() {
        writeln!(out, "#external {}.", spelling.atom(program, first))?;
    }
    program
        .projection
        .iter()
        .try_for_each(|&atom| writeln!(out, "#project {}.", spelling.atom(program, atom)))?;
    match shown_signatures(program).as_deref() {
        None => {}
        Some([]) => writeln!(out, "#show.")?,
        Some(signatures) => {
            signatures
                .iter()
                .try_for_each(|&of| writeln!(out, "#show {}.", symbols.display_signature(of)))?;
        }
    }
    program.shown_terms.iter().try_for_each(|&(term, condition)| {
        writeln!(out, "#show {}{}.", symbols.display(term), spelling.condition(program, condition))
    })
}

/// The predicates to list in `#show` lines; `None` if showing everything is right.
fn shown_signatures(program: &Program) -> Option<Vec<Signature>> {
    match &program.shown {
        Shown::Only(signatures) => Some(signatures.clone()),
        Shown::All if program.atoms().all(|atom| program.name(atom).is_some()) => None,
        Shown::All => {
            let names =
                program.facts.iter().copied().chain(program.atoms().filter_map(|atom| program.name(atom)));
            let mut seen = FxHashSet::default();
            let signatures = names.filter_map(|name| Some(program.symbols.as_function(name)?.0));
            Some(signatures.filter(|&signature| seen.insert(signature)).collect())
        }
    }
}
