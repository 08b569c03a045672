//! Sentences to a program, if they are those of a normal one.

use loopsat_ground::terms::{Constants, Warnings, constant, in_evaluation_order, is_auxiliary, unpool};
use loopsat_program::{Signature, Symbols};
use loopsat_syntax::ast::{self, BodyItem, Definition, Head, LiteralKind, Sign, Statement, StatementKind};
use loopsat_syntax::sasp::{Dialect, Query, Sentence};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, Span, Topic};
use rustc_hash::FxHashSet;

use super::clause::Lowering;
use super::term::Place;
use super::{Item, Obstacle, applied, is_falsum, variables};
use crate::program::{Entry, Literal, Program};
use crate::store::Term;

/// The predicates that s(ASP) has of its own. They hold always, unless the program defines them.
const BUILT_IN: [(&str, usize); 5] = [("true", 0), ("nl", 0), ("write", 1), ("writef", 1), ("writef", 2)];

enum Refusal {
    Invalid(Diagnostic),
    Obstacle(Obstacle),
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(error)
    }
}

fn obstacle<T>(what: &'static str, span: Span) -> Result<T, Refusal> {
    Err(Refusal::Obstacle(Obstacle { what, span }))
}

struct Compiler<'a> {
    program: Program,
    constants: Constants,
    warnings: &'a mut Warnings,
    /// The predicates of `#show`, each with whether its true atoms are meant. `None` is all.
    shown: Option<Vec<(Signature, bool)>>,
    /// The predicates of `#defined`.
    declared: FxHashSet<Signature>,
    /// Whether a sentence is in a dialect of s(ASP).
    is_sasp: bool,
}

pub(super) fn compile(
    symbols: Symbols,
    items: Vec<Item>,
    definitions: &[(Definition, Span)],
    (query, dialect): (Query, Dialect),
    warnings: &mut Warnings,
) -> Result<Result<Program, Obstacle>, Vec<Diagnostic>> {
    let (program, (constants, shown, declared, is_sasp)) =
        (Program { symbols, ..Program::default() }, Default::default());
    let mut compiler = Compiler { program, constants, warnings, shown, declared, is_sasp };
    let mut refusals = Vec::from_iter(compiler.define(definitions).err());
    refusals.extend(items.into_iter().filter_map(|item| compiler.item(item).err()));
    refusals.extend(compiler.query(&query, dialect).err());
    let (mut errors, mut first) = (Vec::new(), None);
    for refusal in refusals {
        match refusal {
            Refusal::Invalid(error) => errors.push(error),
            Refusal::Obstacle(obstacle) => first = first.or(Some(obstacle)),
        }
    }
    errors.truncate(MESSAGE_LIMIT);
    if errors.is_empty() { Ok(first.map_or_else(|| Ok(compiler.finish()), Err)) } else { Err(errors) }
}

impl Compiler<'_> {
    fn lowering(&mut self, dialect: Dialect, span: Span) -> Lowering<'_> {
        Lowering::new(&mut self.program, &self.constants, self.warnings, (dialect, span))
    }

    fn signature(&mut self, of: &ast::Signature) -> Signature {
        self.program.symbols.signature(&of.name, of.arity as usize, of.negated)
    }

    fn define(&mut self, definitions: &[(Definition, Span)]) -> Result<(), Refusal> {
        for Definition { name, value, .. } in in_evaluation_order(definitions)? {
            let mut lowering = self.lowering(Dialect::Clingo, value.span);
            let Term::Ground(symbol) = lowering.term(value, Place::Data)? else {
                return obstacle("a constant without a value", value.span);
            };
            self.constants.values.insert(constant(name, &mut self.program.symbols), Ok(symbol));
        }
        Ok(())
    }

    fn item(&mut self, item: Item) -> Result<(), Refusal> {
        let (sentence, dialect) = match item {
            Item::Fact(atom, span) => {
                let atom = self.constants.replace_inside(atom, &mut self.program.symbols).unwrap_or(atom);
                if let Some((predicate, _)) = self.program.symbols.as_function(atom) {
                    self.program.add_entry(predicate, Entry::Fact(atom, span));
                }
                return Ok(());
            }
            Item::Other(other) => *other,
        };
        self.is_sasp |= dialect > Dialect::Clingo;
        self.program.is_prolog |= dialect == Dialect::Prolog;
        match sentence {
            Sentence::Statement(statement) => self.statement(statement, dialect)?,
            Sentence::Abducible(atom) => {
                for atom in unpool::term(&atom) {
                    self.lowering(dialect, atom.span).abducible(&atom)?;
                }
            }
            Sentence::Show(items, _) => {
                let items = Vec::from_iter(
                    items.iter().map(|(sign, of)| (self.signature(of), *sign == Sign::Positive)),
                );
                self.shown.get_or_insert_default().extend(items);
            }
            Sentence::Query(_) => unreachable!("queries are taken out as they are read"),
        }
        Ok(())
    }

    fn statement(&mut self, Statement { kind, span }: Statement, dialect: Dialect) -> Result<(), Refusal> {
        match kind {
            StatementKind::Rule(Head::Disjunction(head), body) => match &head[..] {
                [] => self.rule(None, &body, dialect, span)?,
                [only] if only.condition.is_empty() => {
                    self.rule(Some(&only.literal), &body, dialect, span)?
                }
                _ => obstacle("a disjunction", span)?,
            },
            StatementKind::Rule(Head::Aggregate(_), _) => obstacle("a choice rule", span)?,
            StatementKind::External { .. } => obstacle("an external atom", span)?,
            StatementKind::Edge(..) => obstacle("`#edge`", span)?,
            StatementKind::IncludeLibrary(name) => {
                Err(Diagnostic::error(format!("a query cannot be asked of a program with `<{name}>`"))
                    .at(span))?;
            }
            StatementKind::Program(name, of) if *name != *"base" || !of.is_empty() => {
                obstacle("`#program`", span)?
            }
            StatementKind::Minimize(_) => {
                self.warnings.add(Topic::Other, span, "ignoring the objective: a query is about all models");
            }
            StatementKind::ShowTerm(..) => {
                self.warnings.add(
                    Topic::Other,
                    span,
                    "ignoring this `#show`: a partial model has only literals",
                );
            }
            StatementKind::ShowSignature(of) => {
                let shown = of.map(|of| (self.signature(&of), true));
                self.shown.get_or_insert_default().extend(shown);
            }
            StatementKind::Defined(of) => {
                let predicate = self.signature(&of);
                self.declared.insert(predicate);
            }
            StatementKind::Const(_)
            | StatementKind::Program(..)
            | StatementKind::IncludeFile(_)
            | StatementKind::Heuristic { .. }
            | StatementKind::ProjectAtom(..)
            | StatementKind::ProjectSignature(_) => {}
        }
        Ok(())
    }

    fn rule(
        &mut self,
        head: Option<&ast::Literal>,
        body: &[BodyItem],
        dialect: Dialect,
        span: Span,
    ) -> Result<(), Refusal> {
        let literal = |item: &BodyItem| match item {
            BodyItem::Literal(literal) => Ok(literal.clone()),
            BodyItem::Conditional(of) => obstacle("a conditional literal", of.literal.span),
            BodyItem::Aggregate(_, aggregate) => obstacle("an aggregate", aggregate.span),
        };
        let mut body = body.iter().map(literal).collect::<Result<Vec<_>, _>>()?;
        let head = head.filter(|head| !is_falsum(head, dialect));
        let heads = match head.map(|head| (head, head.positive_atom())) {
            Some((_, Some(atom))) => unpool::term(atom).into_iter().map(Some).collect(),
            Some((head, None)) => {
                body.push(ast::Literal { sign: head.sign.negated(), ..head.clone() });
                vec![None]
            }
            None => vec![None],
        };
        for body in unpool::product(&body, unpool::literal) {
            heads.iter().try_for_each(|head| self.lowering(dialect, span).rule(head.as_ref(), &body))?;
        }
        Ok(())
    }

    fn query(&mut self, query: &Query, dialect: Dialect) -> Result<(), Refusal> {
        let (names, span) = (variables(&query.goals), query.span);
        let head = ast::Literal {
            sign: Sign::Positive,
            kind: LiteralKind::Atom(applied("#query", &names, span)),
            span,
        };
        self.program.query = Some(self.program.symbols.signature("#query", names.len(), false));
        self.program.variables = names;
        self.rule(Some(&head), &query.goals, dialect, span)
    }

    fn finish(mut self) -> Program {
        let built_in = self.define_the_rest();
        for negated in self.program.symbols.signatures() {
            let (symbols, definitions) = (&mut self.program.symbols, &self.program.definitions);
            let first = definitions.get(negated.index()).and_then(|entries| entries.first());
            let Some(&first) = first.filter(|_| symbols.is_negated(negated)) else { continue };
            let predicate = symbols.complement(negated);
            if !self.program.definition(predicate).is_empty() {
                let span = self.program.span(first);
                self.lowering(Dialect::Clingo, span).exclusion([negated, predicate]);
            }
        }
        let symbols = &self.program.symbols;
        let is_shown = |predicate| {
            let is_private = self.is_sasp && symbols.name(predicate).starts_with('_');
            self.shown.is_none()
                && !is_private
                && !is_auxiliary(predicate, symbols)
                && !built_in.contains(&predicate)
        };
        let mut shown: Vec<[bool; 2]> =
            symbols.signatures().map(|predicate| [is_shown(predicate); 2]).collect();
        self.shown
            .iter()
            .flatten()
            .for_each(|&(of, is_positive)| shown[of.index()][usize::from(is_positive)] = true);
        let shows_literals = shown.iter().any(|signs| signs.contains(&true));
        Program { shown, shows_literals, built_in, ..self.program }
    }

    /// Warns of the atoms that no rule defines. Returns the built-in predicates that it defines instead.
    fn define_the_rest(&mut self) -> Vec<Signature> {
        let literals = self.program.clauses.iter().flat_map(|clause| &clause.body);
        let undefined = literals.filter_map(|&(literal, span)| match literal {
            Literal::Atom { predicate, .. } if self.program.definition(predicate).is_empty() => {
                Some((predicate, span))
            }
            _ => None,
        });
        let mut built_in = Vec::new();
        for (predicate, span) in Vec::from_iter(undefined) {
            let symbols = &self.program.symbols;
            let (name, arity) = (symbols.name(predicate), symbols.arity(predicate));
            if !self.declared.insert(predicate)
                || self.is_sasp && matches!((name, arity), ("false" | "fail", 0))
            {
                continue;
            }
            if !(self.is_sasp && BUILT_IN.contains(&(name, arity)) && !symbols.is_negated(predicate)) {
                self.warnings.add(Topic::AtomUndefined, span, "atom does not occur in any rule head:");
                continue;
            }
            if name != "true" {
                self.warnings.add(Topic::Other, span, format_args!("`{name}` succeeds, but prints nothing"));
            }
            self.lowering(Dialect::Prolog, span).tautology(predicate);
            built_in.push(predicate);
        }
        built_in
    }
}
