//! From syntax trees to [`Rules`]: constants, pools, intervals, safety, and aggregates as stages.

mod body;
mod bounds;
mod choice;
mod directive;
mod disjunction;
mod element;
mod literal;
mod scope;
mod slips;
mod tableau;
pub mod unpool;
mod unsafety;
pub mod variables;

use loopsat_program::{Signature, Symbol, Symbols};
use loopsat_syntax::ast::{self, Definition, Statement, StatementKind};
use loopsat_syntax::{Diagnostic, MESSAGE_LIMIT, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constants::{self, Constants};
use crate::input::Block;
use crate::rule::{AtomTerm, Collectors, Goal, Head, Notes, Rule, Rules};
use crate::store::Store;
use crate::tally::Tally;
use crate::term::{Term, Values};
use crate::warnings::Warnings;
use crate::{GroundError, Mode};
use scope::Scope;
pub use scope::bind_all;
pub use slips::near_predicate;
use variables::Variables;

type Lowered = Result<(), Diagnostic>;

/// What lasts from one step to the next.
#[derive(Default)]
pub struct Context {
    constants: Constants,
    pub collectors: Collectors,
    pub defined: FxHashSet<Signature>,
    /// Whether a grounding for a tableau has passed over a `#show` with a term.
    pub skips_shown_terms: bool,
    /// How many rules the earlier steps have.
    earlier_rules: usize,
    /// The predicates in bodies, and those that directives name, each with its first place.
    used: FxHashMap<Signature, Span>,
    named: FxHashMap<Signature, Span>,
}

struct Lowering<'a> {
    mode: Mode,
    is_for_tableau: bool,
    symbols: &'a mut Symbols,
    context: &'a mut Context,
    warnings: &'a mut Warnings,
    tally: &'a mut Tally,
    rules: Rules,
    /// The predicate that projects a pattern onto some of its variables.
    projections: FxHashMap<(AtomTerm, Box<[Term]>), Signature>,
    /// Of the statement in hand.
    span: Span,
    keep_as_written: bool,
}

/// The term that is just `name`.
pub fn constant(name: &str, symbols: &mut Symbols) -> Symbol {
    let signature = symbols.signature(name, 0, false);
    symbols.function(signature, &[])
}

impl Context {
    pub fn new<'a>(
        definitions: &[(Definition, Span)],
        declared: Vec<Signature>,
        shown: impl Iterator<Item = &'a (Signature, Span)>,
        store: &mut Store,
    ) -> Result<Self, Diagnostic> {
        let (defined, named) = (declared.into_iter().collect(), shown.copied().collect());
        let mut context = Self { defined, named, ..Self::default() };
        let mut lowering = Lowering::new(&mut context, store);
        for definition in constants::in_evaluation_order(definitions)? {
            let term = lowering.term(&definition.value, &mut Scope::default());
            let value = Values::default().of(&term, lowering.symbols);
            lowering.context.constants.values.insert(constant(&definition.name, lowering.symbols), value);
        }
        Ok(context)
    }

    /// The value of a defined constant.
    pub fn constant(&self, name: &str, symbols: &mut Symbols) -> Option<Symbol> {
        self.constants.values.get(&constant(name, symbols))?.ok()
    }
}

/// The rules of `blocks`. Their parameters get the value `argument`, unless a constant has the same name.
pub fn lower(
    mut blocks: Vec<Block>,
    argument: Symbol,
    context: &mut Context,
    store: &mut Store,
) -> Result<Rules, GroundError> {
    // `#project p/1.` comes last, when it is known whether `p/1` is defined.
    let is_signature =
        |statement: &mut Statement| matches!(statement.kind, StatementKind::ProjectSignature(_));
    let statements =
        blocks.iter_mut().flat_map(|block| block.statements.extract_if(.., is_signature)).collect();
    blocks.push(Block { statements, ..Block::default() });

    let (mut lowering, mut errors) = (Lowering::new(context, store), Vec::new());
    for block in blocks {
        let mut parameters: Vec<_> =
            block.parameters.iter().map(|name| constant(name, lowering.symbols)).collect();
        let values = &mut lowering.context.constants.values;
        parameters.retain(|name| !values.contains_key(name));
        values.extend(parameters.iter().map(|&name| (name, Ok(argument))));
        block.facts.into_iter().try_for_each(|(fact, span)| lowering.fact(fact, span))?;
        let new = block.statements.into_iter().filter_map(|statement| lowering.statement(statement).err());
        errors.extend(new.take(MESSAGE_LIMIT - errors.len()));
        parameters.iter().for_each(|name| _ = lowering.context.constants.values.remove(name));
    }
    if !errors.is_empty() {
        return Err(GroundError::Invalid(errors));
    }
    lowering.warn_of_undefined_predicates();
    lowering.context.earlier_rules += lowering.rules.rules.len();
    Ok(lowering.rules)
}

impl<'a> Lowering<'a> {
    fn new(context: &'a mut Context, store: &'a mut Store) -> Self {
        let (rules, projections, span, keep_as_written) = Default::default();
        let is_for_tableau = store.is_for_tableau();
        let (mode, symbols, warnings) = (store.mode, &mut store.program.symbols, &mut store.warnings);
        let tally = &mut store.tally;
        Self {
            mode,
            is_for_tableau,
            symbols,
            context,
            warnings,
            tally,
            rules,
            projections,
            span,
            keep_as_written,
        }
    }

    fn fact(&mut self, fact: Symbol, span: Span) -> Result<(), GroundError> {
        let Some((predicate, _)) = self.symbols.as_function(fact) else { unreachable!("a fact is an atom") };
        self.context.defined.insert(predicate);
        match self.context.constants.replace_inside(fact, self.symbols) {
            Err(fault) => self.warnings.fault(fault)?,
            Ok(fact) if self.mode == Mode::Simplifying => self.rules.facts.push(fact),
            Ok(fact) => {
                let arguments = self.symbols.arguments(fact).iter().copied().map(Term::Constant).collect();
                (self.span, self.keep_as_written) = (span, self.mode == Mode::LoopPreserving);
                self.add_rule(Head::Disjunction(vec![AtomTerm { predicate, arguments }]), Scope::default());
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: Statement) -> Lowered {
        // Lowering consumes the statement. One without variables cannot be unsafe, so a ground program is not copied.
        let is_ground = Variables::of(|variables| variables.statement(&statement.kind)).is_empty();
        let copy = (!is_ground).then(|| statement.kind.clone());
        self.lower_statement(statement, is_ground).map_err(|error| copy.iter().fold(error, unsafety::advised))
    }

    fn lower_statement(&mut self, statement: Statement, is_ground: bool) -> Lowered {
        (self.span, self.keep_as_written) = (statement.span, false);
        self.tally.enter(statement.span);
        if self.is_for_tableau && !self.suits_tableau(&statement)? {
            return Ok(());
        }
        match statement.kind {
            StatementKind::Rule(head, body) => {
                self.keep_as_written = self.mode == Mode::LoopPreserving && is_ground;
                self.warn_of_slips(&head, &body);
                match head {
                    ast::Head::Disjunction(disjuncts) => self.disjunction(disjuncts, body),
                    ast::Head::Aggregate(aggregate) => self.choice(&aggregate, &body),
                }
            }
            StatementKind::ShowTerm(term, body) => self.show(term, &body),
            StatementKind::Minimize(costs) => costs.into_iter().try_for_each(|cost| self.cost(cost)),
            StatementKind::External { atom, body, value } => self.external(atom, value, &body),
            StatementKind::Edge(edges, body) => edges.iter().try_for_each(|ends| self.edge(ends, &body)),
            StatementKind::Heuristic { atom, body, bias, priority, modifier } => {
                let hint: Vec<_> = [bias, modifier].into_iter().chain(priority).map(|term| *term).collect();
                self.heuristic(&atom, &hint, &body)
            }
            StatementKind::ProjectAtom(atom, body) => self.project_atom(&atom, &body),
            StatementKind::ProjectSignature(signature) => {
                self.project_signature(&signature);
                Ok(())
            }
            StatementKind::Const(_)
            | StatementKind::ShowSignature(_)
            | StatementKind::Defined(_)
            | StatementKind::Program(..)
            | StatementKind::IncludeFile(_)
            | StatementKind::IncludeLibrary(_) => unreachable!("`Input` deals with these as it reads"),
        }
    }

    fn add_rule(&mut self, head: Head, scope: Scope) {
        let (slots, span, is_kept_as_written) = (scope.len(), self.span, self.keep_as_written);
        let number = self.context.earlier_rules + self.rules.rules.len();
        let notes = (self.mode == Mode::Explaining).then(|| Box::new(Notes { number, names: scope.names() }));
        let mut body = scope.goals;
        body.shrink_to_fit();
        self.rules.rules.push(Rule { head, body, slots, span, is_kept_as_written, notes });
    }

    fn add_auxiliary_rule(&mut self, head: Head, body: Vec<Goal>, slots: usize, span: Span) {
        self.rules.rules.push(Rule { head, body, slots, span, is_kept_as_written: false, notes: None });
    }
}
