//! The `#theory` definitions of a program, and the checks of a theory atom against them.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use loopsat_syntax::ast::{
    AtomDefinition, AtomPosition, Name, OperatorDefinition, OperatorKind, TermDefinition, TheoryAtom,
    TheoryDefinition,
};
use loopsat_syntax::{Diagnostic, Span, nearest};
use rustc_hash::FxHashMap;

use super::Place;

/// The definitions of all theories. They hold for every part and every step.
#[derive(Clone, Debug, Default)]
pub struct Theories {
    names: FxHashMap<Name, Span>,
    /// The key is a name with its arity.
    atoms: FxHashMap<(Name, usize), Arc<Defined>>,
}

/// The definition of an atom, with the term definitions of its theory.
#[derive(Debug)]
pub struct Defined {
    atom: AtomDefinition,
    terms: Arc<FxHashMap<Name, Operators>>,
}

/// The operators of one term definition.
#[derive(Debug)]
pub struct Operators {
    pub name: Name,
    pub span: Span,
    pub unary: FxHashMap<Name, OperatorDefinition>,
    pub binary: FxHashMap<Name, OperatorDefinition>,
}

/// Inserts a definition, unless the table has one. `what` names it in the error.
fn define<K: Eq + Hash, V>(
    table: &mut FxHashMap<K, V>,
    (key, value): (K, V),
    span: impl Fn(&V) -> Span,
    what: std::fmt::Arguments,
) -> Result<(), Diagnostic> {
    match table.entry(key) {
        Entry::Vacant(entry) => _ = entry.insert(value),
        Entry::Occupied(first) => {
            let error = Diagnostic::error(format!("redefinition of {what}")).at(span(&value));
            return Err(error.label(span(first.get()), "it was first defined here"));
        }
    }
    Ok(())
}

impl Operators {
    fn new(TermDefinition { name, operators, span }: TermDefinition) -> Result<Self, Diagnostic> {
        let mut tables = Self { name, span, unary: FxHashMap::default(), binary: FxHashMap::default() };
        for operator in operators {
            let table =
                if operator.kind == OperatorKind::Unary { &mut tables.unary } else { &mut tables.binary };
            let name = operator.name.clone();
            define(table, (name.clone(), operator), |of| of.span, format_args!("theory operator `{name}`"))?;
        }
        Ok(tables)
    }
}

impl Theories {
    /// These definitions together with `new` ones.
    pub fn extended(&self, new: Vec<(TheoryDefinition, Span)>) -> Result<Self, Diagnostic> {
        let mut all = self.clone();
        for (TheoryDefinition { name, terms, atoms }, span) in new {
            define(&mut all.names, (name.clone(), span), |&span| span, format_args!("theory `{name}`"))?;
            let mut table = FxHashMap::default();
            for term in terms {
                let name = term.name.clone();
                let entry = (name.clone(), Operators::new(term)?);
                define(&mut table, entry, |of| of.span, format_args!("theory term `{name}`"))?;
            }
            let terms = Arc::new(table);
            for atom in atoms {
                let (name, arity) = (atom.name.clone(), atom.arity as usize);
                let entry = ((name.clone(), arity), Arc::new(Defined { atom, terms: terms.clone() }));
                define(
                    &mut all.atoms,
                    entry,
                    |of| of.atom.span,
                    format_args!("theory atom `&{name}/{arity}`"),
                )?;
            }
        }
        Ok(all)
    }

    /// The definition for the theory atom whose name is at `span`.
    pub fn find(&self, name: &str, arity: usize, span: Span) -> Result<&Defined, Diagnostic> {
        self.atoms.get(&(name.into(), arity)).map(Arc::as_ref).ok_or_else(|| {
            let mut known = Vec::from_iter(self.atoms.keys());
            known.sort();
            let help = match nearest(name, known.into_iter().map(|key| (&*key.0, key))) {
                Some((name, arity)) => format!("did you mean `&{name}/{arity}`?"),
                None => {
                    "a theory atom needs a `#theory` definition, which comes with the solver of its theory; \
                         loopsat has no theory built in"
                        .into()
                }
            };
            Diagnostic::error(format!("no definition found for theory atom `&{name}/{arity}`"))
                .at(span)
                .help(help)
        })
    }
}

impl Defined {
    fn error(&self, message: &str, span: Span) -> Diagnostic {
        let AtomDefinition { name, arity, .. } = &self.atom;
        let error = Diagnostic::error(format!("theory atom `&{name}/{arity}` {message}")).at(span);
        error.label(self.atom.span, "this is its definition")
    }

    /// The place of an atom in a body, or in the head of a rule with or without a body.
    pub fn place(&self, is_in_body: bool, has_body: bool, span: Span) -> Result<Place, Diagnostic> {
        match (self.atom.position, is_in_body) {
            (AtomPosition::Body | AtomPosition::Any, true) => Ok(Place::Body),
            (AtomPosition::Head | AtomPosition::Any, false) => Ok(Place::Head),
            (AtomPosition::Directive, false) if !has_body => Ok(Place::Directive),
            (AtomPosition::Directive, false) => {
                Err(self.error("is a directive, and cannot have a body", span))
            }
            (AtomPosition::Directive, true) => {
                Err(self.error("is a directive, and cannot stand in a body", span))
            }
            (AtomPosition::Head, true) => Err(self.error("cannot stand in a body", span)),
            (AtomPosition::Body, false) => Err(self.error("cannot stand in a head", span)),
        }
    }

    /// The operators for the elements of `atom`.
    pub fn element_operators(&self, atom: &TheoryAtom) -> Result<&Operators, Diagnostic> {
        self.operators(&self.atom.term, atom.span)
    }

    /// The operators for the term of a guard with this operator.
    pub fn guard_operators(&self, operator: &str, span: Span) -> Result<&Operators, Diagnostic> {
        let guard = self.atom.guard.as_ref().ok_or_else(|| self.error("cannot have a guard", span))?;
        if !guard.operators.iter().any(|allowed| **allowed == *operator) {
            let error = self.error(&format!("cannot have a guard with the operator `{operator}`"), span);
            let allowed = Vec::from_iter(guard.operators.iter().map(|allowed| format!("`{allowed}`")));
            return Err(if allowed.is_empty() {
                error
            } else {
                error.help(format!("it allows {}", allowed.join(", ")))
            });
        }
        self.operators(&guard.term, span)
    }

    fn operators(&self, term: &str, span: Span) -> Result<&Operators, Diagnostic> {
        let missing = || self.error(&format!("needs a definition of the theory term `{term}`"), span);
        self.terms.get(term).ok_or_else(missing)
    }
}
