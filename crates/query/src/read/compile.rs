//! Compiles sentences to a [`Program`], or finds the construct that makes the program not normal.

use loopsat_ground::terms::{Constants, Warnings, constant, in_evaluation_order, is_auxiliary, unpool};
use loopsat_program::{Signature, Symbols};
use loopsat_syntax::ast::{
    self, BodyItem, Definition, Head, LiteralKind, Name, Sign, Statement, StatementKind,
};
use loopsat_syntax::sasp::{Dialect, Query, Sentence};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, Span, Topic};
use rustc_hash::FxHashSet;

use super::built_in::BuiltIn;
use super::clause::{Lowering, Setting};
use super::goal::Goals;
use super::library::Copies;
use super::term::Place;
use super::usage::Usage;
use super::{Item, Obstacle, applied, is_falsum, variables};
use crate::program::{Entry, Literal, Program};
use crate::store::Term;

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
    usage: &'a Usage,
    copies: Copies,
    warnings: &'a mut Warnings,
    /// The predicates of `#show`, each with the sign that is shown. `None` shows all.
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
    usage: &Usage,
    warnings: &mut Warnings,
) -> Result<Result<Program, Obstacle>, Vec<Diagnostic>> {
    let (program, (constants, copies, shown, declared)) =
        (Program { symbols, ..Program::default() }, Default::default());
    let mut compiler =
        Compiler { program, constants, usage, copies, warnings, shown, declared, is_sasp: false };
    let mut refusals = Vec::from_iter(compiler.define(definitions).err());
    refusals.extend(items.into_iter().filter_map(|item| compiler.item(item).err()));
    refusals.extend(compiler.query(&query, dialect).err());
    if refusals.is_empty() {
        refusals.extend(
            compiler.lowering(Setting::BUILT_IN, query.span).define_copies().err().map(Refusal::from),
        );
    }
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
    fn lowering(&mut self, setting: Setting, span: Span) -> Lowering<'_> {
        Lowering::new(
            (&mut self.program, &mut self.copies),
            (&self.constants, self.usage),
            self.warnings,
            setting,
            span,
        )
    }

    fn signature(&mut self, of: &ast::Signature) -> Signature {
        self.program.symbols.signature(&of.name, of.arity as usize, of.negated)
    }

    fn declare(&mut self, of: &ast::Signature) {
        let predicate = self.signature(of);
        self.declared.insert(predicate);
    }

    fn define(&mut self, definitions: &[(Definition, Span)]) -> Result<(), Refusal> {
        for Definition { name, value, .. } in in_evaluation_order(definitions)? {
            let mut lowering = self.lowering(Setting::of(Dialect::Clingo), value.span);
            let Term::Ground(symbol) = lowering.term(value, Place::Operand)? else {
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
        self.is_sasp |= dialect >= Dialect::Query;
        self.program.is_prolog |= dialect == Dialect::Prolog;
        match sentence {
            Sentence::Statement(statement) => self.statement(statement, dialect)?,
            Sentence::Abducible(atoms) => {
                for atom in atoms.iter().flat_map(unpool::term) {
                    self.lowering(Setting::of(dialect), atom.span).abducible(&atom)?;
                }
            }
            Sentence::Description(description) => {
                self.lowering(Setting::of(dialect), description.span).description(&description)?
            }
            Sentence::Dynamic(signatures, _) => signatures.iter().for_each(|of| self.declare(of)),
            Sentence::Hint => {}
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
                [] => self.rule(None, &body, Setting::of(dialect), span)?,
                [only] if only.condition.is_empty() => {
                    self.rule(Some(&only.literal), &body, Setting::of(dialect), span)?
                }
                _ => obstacle("a disjunction", span)?,
            },
            StatementKind::Rule(Head::Aggregate(_), _) => obstacle("a choice rule", span)?,
            StatementKind::Rule(Head::Theory(_), _) => obstacle("a theory atom", span)?,
            StatementKind::Script(_) => obstacle("a script", span)?,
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
            StatementKind::Defined(of) => self.declare(&of),
            StatementKind::Const(_)
            | StatementKind::Program(..)
            | StatementKind::Theory(_)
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
        setting: Setting,
        span: Span,
    ) -> Result<(), Refusal> {
        let literal = |item: &BodyItem| match item {
            BodyItem::Literal(literal) => Ok(literal.clone()),
            BodyItem::Conditional(of) => obstacle("a conditional literal", of.literal.span),
            BodyItem::Aggregate(_, aggregate) => obstacle("an aggregate", aggregate.span),
            BodyItem::Theory(_, atom) => obstacle("a theory atom", atom.span),
        };
        let mut body = body.iter().map(literal).collect::<Result<Vec<_>, _>>()?;
        let head = head.filter(|head| !is_falsum(head, setting.dialect));
        let heads = match head.map(|head| (head, head.positive_atom())) {
            Some((_, Some(atom))) => unpool::term(atom).into_iter().map(Some).collect(),
            Some((head, None)) => {
                body.push(ast::Literal { sign: head.sign.negated(), ..head.clone() });
                vec![None]
            }
            None => vec![None],
        };
        let dialect = if setting.is_query { self.usage.dialect } else { setting.dialect };
        let (mut reader, mut goals) = (Goals::new(Some(self.usage), dialect), Vec::new());
        for literal in &body {
            goals.extend(reader.of_literal(literal)?);
        }
        reader.used.into_iter().for_each(|used| self.warn_of_built_in(used, setting));
        for head in &heads {
            self.lowering(setting, span).rules(head.as_ref(), &goals, span)?;
        }
        Ok(())
    }

    fn warn_of_built_in(
        &mut self,
        (kind, name, arity, span): (BuiltIn, Name, usize, Span),
        setting: Setting,
    ) {
        // In a file that is in clingo's language, `solve` would take such an atom to be false.
        let may_be_ordinary =
            !name.starts_with('\'') && !matches!(kind, BuiltIn::Truth(false) | BuiltIn::Negation);
        if kind == BuiltIn::Output {
            self.warnings.add(Topic::Other, span, format_args!("`{name}` succeeds, but prints nothing"));
        } else if may_be_ordinary && setting.dialect == Dialect::Goals && !setting.is_query {
            self.warnings.add_with(Topic::AtomUndefined, span, || {
                let message = format!("`{name}/{arity}` does not occur in any rule head, so it is built in");
                (message, format!("`#defined {name}/{arity}.` keeps it an ordinary predicate"))
            });
        }
    }

    fn query(&mut self, query: &Query, dialect: Dialect) -> Result<(), Refusal> {
        let (names, span) = (variables(&query.goals, self.usage)?, query.span);
        let head = ast::Literal {
            sign: Sign::Positive,
            kind: LiteralKind::Atom(applied("#query", &names, span)),
            span,
        };
        self.program.query = Some(self.program.symbols.signature("#query", names.len(), false));
        self.program.variables = names;
        self.rule(Some(&head), &query.goals, Setting { is_query: true, ..Setting::of(dialect) }, span)
    }

    fn finish(mut self) -> Program {
        self.warn_of_undefined_atoms();
        for negated in self.program.symbols.signatures() {
            let (symbols, definitions) = (&mut self.program.symbols, &self.program.definitions);
            let first = definitions.get(negated.index()).and_then(|entries| entries.first());
            let Some(&first) = first.filter(|_| symbols.is_negated(negated)) else { continue };
            let predicate = symbols.complement(negated);
            if !self.program.definition(predicate).is_empty() {
                let span = self.program.span(first);
                self.lowering(Setting::of(Dialect::Clingo), span).exclusion([negated, predicate]);
            }
        }
        let symbols = &self.program.symbols;
        let is_shown = |predicate| {
            let is_private = self.is_sasp && symbols.name(predicate).starts_with('_');
            self.shown.is_none() && !is_private && !is_auxiliary(predicate, symbols)
        };
        let mut shown: Vec<[bool; 2]> =
            symbols.signatures().map(|predicate| [is_shown(predicate); 2]).collect();
        self.shown
            .iter()
            .flatten()
            .for_each(|&(of, is_positive)| shown[of.index()][usize::from(is_positive)] = true);
        let shows_literals = shown.iter().any(|signs| signs.contains(&true));
        Program { shown, shows_literals, ..self.program }
    }

    fn warn_of_undefined_atoms(&mut self) {
        for &(literal, span) in self.program.clauses.iter().flat_map(|clause| &clause.body) {
            if let Literal::Atom { predicate, .. } = literal
                && self.program.definition(predicate).is_empty()
                && !is_auxiliary(predicate, &self.program.symbols)
                && self.declared.insert(predicate)
            {
                self.warnings.add(Topic::AtomUndefined, span, "atom does not occur in any rule head:");
            }
        }
    }
}
