//! The built-in predicates that get clauses: those of `library.pl`, and `call/N`.
//!
//! Each place that calls one has copies of its own, as auxiliary predicates. So a message points at the call, and two callers
//! do not meet in the call graph, where they would seem to depend on each other.
//!
//! `call/N` has one clause for each predicate that it may reach, such as `call(p(X)) :- p(X).` So it has the meaning of those
//! clauses under every semantics. No built-in predicate makes a name, so it can reach only those that the program has in a term.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use loopsat_ground::terms::auxiliary_predicate;
use loopsat_program::Signature;
use loopsat_syntax::ast::{self, BodyItem, Head, LiteralKind, Name, Sign, StatementKind, TermKind, UnaryOp};
use loopsat_syntax::sasp::{Dialect, Sentence};
use loopsat_syntax::{Diagnostic, Sources, Span, read_sentences};
use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in::BuiltIn;
use super::clause::{Lowering, Setting};
use super::goal::{Call, Goal, Goals, function, variable};
use crate::primitive::Primitive;
use crate::program::{Entry, Program};
use crate::store::{Cell, Term};

/// The arguments of a head, and the body.
type Rule = (Vec<ast::Term>, Vec<ast::Literal>);

/// The rules of each name, whatever their arity.
static LIBRARY: LazyLock<FxHashMap<Name, Vec<Rule>>> = LazyLock::new(|| {
    let (mut sources, mut errors, mut rules) =
        (Sources::default(), Vec::new(), FxHashMap::<_, Vec<_>>::default());
    let source = sources.add("library.pl", include_bytes!("library.pl").into()).expect("the library is text");
    let take = |sentence, _| {
        if let Sentence::Statement(ast::Statement {
            kind: StatementKind::Rule(Head::Disjunction(head), body),
            ..
        }) = sentence
            && let Some(TermKind::Function(name, arguments)) =
                head[0].literal.positive_atom().map(|atom| &atom.kind)
        {
            let body = body
                .into_iter()
                .filter_map(|item| if let BodyItem::Literal(of) = item { Some(of) } else { None });
            rules.entry(name.clone()).or_default().push((arguments.to_vec(), body.collect()));
        }
        Ok(())
    };
    read_sentences(source, &mut sources, &mut errors, take, |_| {});
    assert_eq!(errors, [], "the library has a syntax error");
    rules
});

fn rules(name: &str, arity: usize) -> impl Iterator<Item = &'static Rule> + use<> {
    LIBRARY.get(name).into_iter().flatten().filter(move |rule| rule.0.len() == arity)
}

pub fn defines(name: &str, arity: usize) -> bool {
    rules(name, arity).next().is_some()
}

/// One copy of a built-in predicate.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    name: Name,
    arity: usize,
    /// The span of the call site that the copy is for.
    span: Span,
    /// The functor of the call's first argument, if it is known. `call/N` then needs only the clause for that functor.
    closure: Option<Signature>,
}

/// The copies that have been asked for.
#[derive(Default)]
pub struct Copies {
    predicates: FxHashMap<Key, Signature>,
    /// The copies that have no clauses yet.
    undefined: Vec<(Key, Signature)>,
    /// The names and arities that the program has in terms. They are gathered when `call/N` first needs them.
    functors: Option<Vec<Signature>>,
}

fn move_to(term: &mut ast::Term, span: Span) {
    term.span = span;
    term.children_mut().iter_mut().for_each(|child| move_to(child, span));
}

/// The names and arities in the arguments of the program's own atoms, with both signs.
fn functors(program: &mut Program) -> Vec<Signature> {
    let (mut found, mut pending) = (BTreeSet::new(), Vec::new());
    for entry in program.definitions.iter().flatten() {
        if let Entry::Fact(atom, _) = *entry {
            pending.extend(program.symbols.arguments(atom));
        }
    }
    for clause in program.clauses.iter().filter(|clause| !clause.is_built_in) {
        for term in
            clause.data(&program.symbols).into_iter().flat_map(|term| clause.subterms(term, &program.symbols))
        {
            match term {
                Term::Ground(symbol) => pending.push(symbol),
                Term::Cell(cell) => {
                    if let Cell::Functor(signature) = clause.cells[cell as usize] {
                        found.insert(signature);
                    }
                }
            }
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        if let Some((signature, arguments)) =
            program.symbols.as_function(symbol).filter(|_| seen.insert(symbol))
        {
            found.insert(signature);
            pending.extend(arguments);
        }
    }
    let complements = Vec::from_iter(found.iter().map(|&functor| program.symbols.complement(functor)));
    found.extend(complements);
    found.into_iter().collect()
}

impl Lowering<'_> {
    /// The copy of `call/N` or of a predicate of the library that `call` is to use. `first` is its first argument.
    pub(super) fn copy_for(&mut self, call: &Call, first: Term) -> Signature {
        let symbols = &mut self.program.symbols;
        let closure = match first {
            _ if self.setting.is_in_library => self.setting.closure,
            Term::Ground(symbol) => symbols.as_function(symbol).map(|of| of.0),
            Term::Cell(cell) => {
                if let Cell::Functor(of) = self.clause.cells[cell as usize] {
                    Some(of)
                } else {
                    None
                }
            }
        };
        let key = Key { name: call.name.clone(), arity: call.arguments.len(), span: call.span, closure };
        *self.copies.predicates.entry(key.clone()).or_insert_with(|| {
            let predicate = auxiliary_predicate(key.arity, symbols);
            self.program.originals.insert(predicate, symbols.signature(&key.name, key.arity, false));
            self.copies.undefined.push((key, predicate));
            predicate
        })
    }

    /// Adds the clauses of all copies. The program's own clauses must have been added before.
    pub(super) fn define_copies(&mut self) -> Result<(), Diagnostic> {
        while let Some((key, predicate)) = self.copies.undefined.pop() {
            let (name, is_call) = (Name::from(self.program.symbols.name(predicate)), *key.name == *"call");
            self.setting = Setting { is_in_library: !is_call, closure: key.closure, ..Setting::BUILT_IN };
            if is_call {
                self.define_call(&key, &name)?;
            }
            for (mut arguments, body) in rules(&key.name, key.arity).cloned() {
                arguments.iter_mut().for_each(|argument| move_to(argument, key.span));
                let (mut reader, mut goals) = (Goals::new(None, Dialect::Prolog), Vec::new());
                for mut literal in body {
                    literal.span = key.span;
                    match &mut literal.kind {
                        LiteralKind::Atom(atom) => move_to(atom, key.span),
                        LiteralKind::Comparison(first, links) => {
                            let terms = links.iter_mut().map(|link| &mut link.term).chain([first]);
                            terms.for_each(|term| move_to(term, key.span));
                        }
                        LiteralKind::Boolean(_) => {}
                    }
                    goals.extend(reader.of_literal(&literal)?);
                }
                self.rules(Some(&function(&name, arguments, key.span)), &goals, key.span)?;
            }
        }
        Ok(())
    }

    /// Adds `name(f(A..), B..) :- f(A.., B..).` for each functor `f` that makes a goal.
    fn define_call(&mut self, key: &Key, name: &str) -> Result<(), Diagnostic> {
        self.program.evaluates_terms = true;
        let functors = match key.closure {
            Some(closure) => vec![closure],
            None => self.copies.functors.get_or_insert_with(|| functors(self.program)).clone(),
        };
        let span = key.span;
        for functor in functors {
            let symbols = &mut self.program.symbols;
            let (own, arity, is_negated) =
                (Name::from(symbols.name(functor)), symbols.arity(functor), symbols.is_negated(functor));
            let target = symbols.signature(&own, arity + key.arity - 1, is_negated);
            let variables =
                Vec::from_iter((0..symbols.arity(target)).map(|index| variable(&format!("V{index}"), span)));
            let atom = |arguments: &[ast::Term]| match function(&own, arguments.to_vec(), span) {
                atom if is_negated => {
                    ast::Term { kind: TermKind::Unary(UnaryOp::Minus, Box::new(atom)), span }
                }
                atom => atom,
            };
            let is_conjunction = own.is_empty() && arity > 1 && key.arity == 1 && !is_negated;
            let built_in =
                self.usage.built_in(&own, variables.len(), self.usage.dialect).filter(|_| !is_negated);
            if built_in.is_none() && !is_conjunction && self.program.definition(target).is_empty() {
                continue;
            }
            let goals = match built_in {
                // `aggregate_all` needs its aggregate in the text, so it cannot be reached through `call/N`.
                Some(BuiltIn::Unsupported | BuiltIn::AggregateAll) => {
                    let kind = BuiltIn::Primitive(Primitive::Unsupported(target));
                    let arguments = vec![atom(&variables)];
                    vec![Goal::BuiltIn(Call {
                        kind,
                        name: own.clone(),
                        arguments,
                        sign: Sign::Positive,
                        span,
                    })]
                }
                _ => Goals::new(Some(self.usage), self.usage.dialect).of_term(
                    &atom(&variables),
                    Sign::Positive,
                    span,
                )?,
            };
            let arguments = [atom(&variables[..arity])].into_iter().chain(variables[arity..].iter().cloned());
            let head = function(name, arguments, span);
            self.rules(Some(&head), &goals, span)?;
        }
        Ok(())
    }
}
