//! A first pass over the whole program. It finds which predicates the program defines, and which operators build pairs.

use loopsat_program::{Signature, Symbols};
use loopsat_syntax::Span;
use loopsat_syntax::ast::{
    self, BinaryOp, BodyItem, Elements, Head, Literal, Name, Sign, Statement, StatementKind, Term, TermKind,
};
use loopsat_syntax::sasp::{Dialect, Form, Sentence, conjuncts};
use loopsat_syntax::stack::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in::BuiltIn;
use super::{Item, is_falsum};

/// What a first pass over the program has found.
#[derive(Clone, Debug)]
pub struct Usage {
    /// The arities with which each name is in a head, or in `#defined`. Classical negations are left out.
    defined: FxHashMap<Name, Vec<usize>>,
    /// The names of `#const` and `-c`.
    pub(super) constants: FxHashSet<Name>,
    /// The most permissive dialect of any sentence.
    pub(super) dialect: Dialect,
    /// The operators that [make terms](super::pairs), each with a place that shows it.
    pub(super) pairs: Vec<(BinaryOp, Span)>,
}

impl Usage {
    /// Finds the predicates that `items` define. Their facts are among `symbols`.
    pub(super) fn new(
        items: &[Item],
        symbols: &Symbols,
        constants: FxHashSet<Name>,
        dialect: Dialect,
    ) -> Self {
        let mut usage = Self { defined: FxHashMap::default(), constants, dialect, pairs: Vec::new() };
        let mut facts = FxHashSet::<Signature>::default();
        for item in items {
            match item {
                Item::Fact(atom, _) => facts.extend(symbols.as_function(*atom).map(|of| of.0)),
                Item::Other(other) => usage.sentence(&other.0, other.1),
            }
        }
        facts.into_iter().for_each(|fact| usage.define(symbols.name(fact), symbols.arity(fact)));
        usage
    }

    fn define(&mut self, name: &str, arity: usize) {
        if !self.defines(name, arity) {
            self.defined.entry(name.into()).or_default().push(arity);
        }
    }

    fn defines(&self, name: &str, arity: usize) -> bool {
        self.defined.get(name).is_some_and(|arities| arities.contains(&arity))
    }

    /// The built-in predicate that `name/arity` is in a rule of this dialect, if any.
    pub(super) fn built_in(&self, name: &str, arity: usize, dialect: Dialect) -> Option<BuiltIn> {
        if self.defines(name, arity) { None } else { BuiltIn::named(name, arity, dialect) }
    }

    fn atom(&mut self, atom: &Term) {
        match &atom.kind {
            TermKind::Function(name, arguments) => self.define(name, arguments.len()),
            TermKind::Pool(atoms) => deeper(|| atoms.iter().for_each(|atom| self.atom(atom))),
            _ => {}
        }
    }

    fn signatures(&mut self, signatures: &[ast::Signature]) {
        signatures.iter().filter(|of| !of.negated).for_each(|of| self.define(&of.name, of.arity as usize));
    }

    fn sentence(&mut self, sentence: &Sentence, dialect: Dialect) {
        self.dialect = self.dialect.max(dialect);
        let heads: Vec<&Literal> = match sentence {
            Sentence::Abducible(atoms) => return atoms.iter().for_each(|atom| self.atom(atom)),
            Sentence::Dynamic(signatures, _) => return self.signatures(signatures),
            Sentence::Statement(statement) => match &statement.kind {
                StatementKind::Defined(signature) => return self.signatures(std::slice::from_ref(signature)),
                StatementKind::External { atom, .. } => return self.atom(atom),
                StatementKind::Rule(Head::Disjunction(head), _) => {
                    head.iter().map(|of| &of.literal).filter(|of| !is_falsum(of, dialect)).collect()
                }
                StatementKind::Rule(Head::Aggregate(aggregate), _) => match &aggregate.elements {
                    Elements::Set(set) => set.iter().map(|of| &of.literal).collect(),
                    Elements::Tuples(_, elements) => {
                        elements.iter().filter_map(|of| of.head.as_ref()).collect()
                    }
                },
                _ => return,
            },
            _ => return,
        };
        heads.into_iter().filter_map(Literal::positive_atom).for_each(|atom| self.atom(atom));
    }

    /// The directive that `sentence` is, if it only looks like a constraint, as `:- dynamic(p/1).` does.
    ///
    /// It is a constraint if the program defines the predicate.
    pub(super) fn directive(&self, sentence: &Sentence) -> Option<Sentence> {
        let Sentence::Statement(Statement { kind: StatementKind::Rule(Head::Disjunction(head), body), span }) =
            sentence
        else {
            return None;
        };
        let ([], [BodyItem::Literal(literal)]) = (&head[..], &body[..]) else { return None };
        let TermKind::Function(name, arguments) = &literal.positive_atom()?.kind else { return None };
        let starts = |term: &Term, start: &str| matches!(&term.kind, TermKind::Function(name, _) if name.starts_with(start));
        let signatures = || arguments.iter().flat_map(items).map(signature).collect::<Option<Vec<_>>>();
        Some(match (&**name, &arguments[..]) {
            _ if self.defines(name, arguments.len()) => return None,
            ("abducible", [atoms]) if items(atoms).iter().all(is_atom) => {
                Sentence::Abducible(items(atoms).to_vec())
            }
            ("dynamic", [_]) => Sentence::Dynamic(signatures()?, *span),
            ("show", [_]) => {
                Sentence::Show(signatures()?.into_iter().map(|of| (Sign::Positive, of)).collect(), *span)
            }
            ("discontiguous" | "multifile" | "table", [_]) => signatures().map(|_| Sentence::Hint)?,
            ("use_module" | "ensure_loaded", [library, ..]) if starts(library, "library") => Sentence::Hint,
            ("set_prolog_flag", [flag, _]) if starts(flag, "scasp_") => Sentence::Hint,
            ("module", [_, _]) | ("style_check", [_]) | ("begin_scasp", _) | ("end_scasp", []) => {
                Sentence::Hint
            }
            _ => return None,
        })
    }

    /// Replaces the [directives](Self::directive) among `items`.
    pub(super) fn take_directives(&mut self, items: &mut [Item]) {
        for item in items {
            if let Item::Other(other) = item
                && let Some(directive) = self.directive(&other.0)
            {
                self.sentence(&directive, other.1);
                other.0 = directive;
            }
        }
    }
}

/// The items of `(a, b)` or `[a, b]`, or the only one.
fn items(term: &Term) -> &[Term] {
    match &term.kind {
        TermKind::Function(name, elements) if Form::named(name) == Some(Form::List) => {
            &elements[..elements.len() - 1]
        }
        _ => conjuncts(term).unwrap_or(std::slice::from_ref(term)),
    }
}

/// The name and the arguments of an atom, and whether it is classically negated.
fn parts(atom: &Term) -> Option<(&Name, &[Term], bool)> {
    match &atom.kind {
        TermKind::Function(name, arguments) if !name.is_empty() => Some((name, arguments, false)),
        TermKind::Unary(ast::UnaryOp::Minus, inner) => {
            deeper(|| parts(inner)).map(|(name, arguments, _)| (name, arguments, true))
        }
        _ => None,
    }
}

fn is_atom(term: &Term) -> bool {
    parts(term).is_some()
}

/// `p/2`, which has been read as a quotient.
fn signature(term: &Term) -> Option<ast::Signature> {
    let TermKind::Binary(BinaryOp::Divide, sides) = &term.kind else { return None };
    let (Some((name, [], negated)), TermKind::Integer(arity)) = (parts(&sides[0]), &sides[1].kind) else {
        return None;
    };
    Some(ast::Signature { name: name.clone(), arity: u32::try_from(*arity).ok()?, negated })
}
