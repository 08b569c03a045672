//! A finished ground program.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::sync::Arc;

use loopsat_ground::{Count, GroundError, Outline, span, unsupported_theory_atom};
use loopsat_program::{Literal, Origin, aspif, text};
use loopsat_solve::{Search, Semantics};
use loopsat_syntax::{Diagnostic, Sources};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::citation::Citation;
use crate::control::literal::{AnyLiteral, Owner};
use crate::error::Error;
use crate::models::Models;
use crate::options::Options;
use crate::trace::tracer;

/// A ground program that no longer changes. Threads can share it, and solve it at the same time.
///
/// It comes from [`Input::ground`](crate::Input::ground) or from [`Control::snapshot`](crate::Control::snapshot).
///
/// ```
/// use loopsat::{Input, Options};
///
/// let program = Input::new().text("{ a; b }. :- a, b.").ground()?;
/// assert_eq!(program.solve(&Options::new())?.count(), 3);
/// let mut aspif = Vec::new();
/// program.write_aspif(&mut aspif)?;
/// assert!(aspif.starts_with(b"asp 1 0 0\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Program {
    pub(crate) ground: loopsat_program::Program,
    pub(crate) sources: Arc<Sources>,
    pub(crate) semantics: Semantics,
    pub(crate) is_text: bool,
    pub(crate) outline: Outline,
    pub(crate) counts: Vec<Count>,
    pub(crate) owner: Owner,
}

/// The size of a [`Program`], and the work that grounding did for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GroundStatistics {
    /// The number of facts that grounding has evaluated away.
    pub facts: usize,
    /// The number of the other atoms.
    pub atoms: usize,
    /// The number of ground rules.
    pub rules: usize,
    /// The statements other than plain facts, with the one that produced the most first. Only a
    /// [batch](crate::Control::batch) or an [`Input`](crate::Input) gives them, and only after its last step.
    pub statements: Vec<StatementStatistics>,
}

/// The work that grounding did for one statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StatementStatistics {
    /// The statement.
    pub statement: Citation,
    /// How often its body was matched.
    pub instances: u64,
    /// How often its aggregates and conditional literals, and their elements, were matched.
    pub elements: u64,
    /// The steps of its joins, including those that led to no match.
    pub steps: u64,
}

impl Program {
    /// Starts a search. Each is independent of all others, and translates the program afresh.
    pub fn solve(&self, options: &Options) -> Result<Models<'_>, Error> {
        options.check()?;
        let mut search = loopsat_solve::Options { semantics: self.semantics, ..options.search.clone() };
        search.clauses.extend(self.clauses(&options.assumptions)?);
        let tracer = options.trace.as_ref().map(|listener| tracer(&self.ground, listener));
        let search = Search::new(&self.ground, &search, tracer);
        Ok(Models::new(
            search.map_err(|error| Error::of_objective(error, &self.sources))?,
            &self.ground.symbols,
        ))
    }

    /// Whether it has anything to minimise.
    pub fn has_objective(&self) -> bool {
        !self.ground.costs.is_empty()
    }

    /// Its size, and what each statement has contributed.
    pub fn statistics(&self) -> GroundStatistics {
        let mut counts = self.counts.clone();
        counts.sort_by_key(|count| Reverse((count.size(), count.steps)));
        let statements = counts.into_iter().map(|Count { span, instances, elements, steps }| {
            StatementStatistics { statement: Citation::new(span, &self.sources), instances, elements, steps }
        });
        let loopsat_program::Mark { facts, atoms, rules, .. } = self.ground.mark();
        GroundStatistics { facts, atoms, rules, statements: statements.collect() }
    }

    /// Writes it as one step of aspif. `out` should be buffered.
    pub fn write_aspif(&self, mut out: impl Write) -> io::Result<()> {
        aspif::write(&self.ground, &mut out)
    }

    /// Writes it as program text. `out` should be buffered.
    ///
    /// If [`Self::check_text`] fails, nothing is written, and the error has the kind `InvalidData`.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        self.check_text().map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        text::write(&self.ground, &mut out)
    }

    /// Fails if program text cannot express it. Ground input can have outputs that are not terms, and theory terms that text cannot
    /// spell. Two steps can have equal theory atoms, which one text would merge.
    pub fn check_text(&self) -> Result<(), Error> {
        if let Some(reason) = text::unspellable_theory(&self.ground) {
            return Err(Error::plain(reason));
        }
        let Some(symbol) = text::unspellable(&self.ground) else { return Ok(()) };
        let name = self.ground.symbols.display(symbol);
        Err(Error::plain(format_args!("the output `{name}` is no term, so program text cannot show it")))
    }

    /// Refuses theory statements, for an analysis that would not take them into account.
    pub(crate) fn without_theory(self) -> Result<Self, Error> {
        let theory = &self.ground.theory;
        if theory.is_empty() {
            Ok(self)
        } else {
            Err(self.error_at(theory.origin, unsupported_theory_atom()))
        }
    }

    pub(crate) fn ground_program(&self) -> &loopsat_program::Program {
        &self.ground
    }

    pub(crate) fn ground_program_mut(&mut self) -> &mut loopsat_program::Program {
        &mut self.ground
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    /// False for ground input.
    pub(crate) fn is_text(&self) -> bool {
        self.is_text
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.outline
    }

    pub(crate) fn error_at(&self, origin: Origin, error: Diagnostic) -> Error {
        Error::invalid([error.at(span(origin))], &self.sources)
    }

    pub(crate) fn failed(&self, error: GroundError) -> Error {
        Error::of_grounding(error, &self.sources)
    }

    /// The clauses that assumptions stand for.
    fn clauses(&self, assumptions: &[AnyLiteral]) -> Result<Vec<Vec<Literal>>, Error> {
        let conditions = self.conditions(assumptions);
        let mut clauses = Vec::new();
        for assumption in assumptions {
            match *assumption {
                AnyLiteral::Literal(literal) => match literal.constant() {
                    Some(value) => clauses.extend((!value).then(Vec::new)),
                    None => {
                        let resolved = self.owner.resolve(literal, self.ground.atoms().len());
                        clauses.push(vec![resolved.ok_or(Error::UnknownLiteral(literal.number()))?]);
                    }
                },
                AnyLiteral::Symbol(ref atom, value) => {
                    let conditions = atom.find(&self.ground.symbols).and_then(|atom| conditions.get(&atom));
                    let conditions = conditions.into_iter().flatten().copied();
                    if value {
                        clauses.extend(conditions.collect::<Option<Vec<_>>>());
                    } else {
                        clauses.extend(
                            conditions.map(|when| when.into_iter().map(|literal| !literal).collect()),
                        );
                    }
                }
            }
        }
        Ok(clauses)
    }

    /// For each symbol among `assumptions`, the conditions under which it holds. `None` is the condition of a fact.
    ///
    /// Ground input has no names but those that it shows, so a shown term counts where no atom has its name.
    fn conditions(
        &self,
        assumptions: &[AnyLiteral],
    ) -> FxHashMap<loopsat_program::Symbol, Vec<Option<Literal>>> {
        let symbols = assumptions.iter().filter_map(|assumption| match assumption {
            AnyLiteral::Symbol(atom, _) => atom.find(&self.ground.symbols),
            AnyLiteral::Literal(_) => None,
        });
        let mut conditions = FxHashMap::from_iter(symbols.map(|symbol| (symbol, Vec::new())));
        if conditions.is_empty() {
            return conditions;
        }
        let terms = self.ground.shown_terms.iter().map(|&term| (term, false));
        let mut atoms = FxHashSet::default();
        for ((symbol, condition), is_atom) in self.ground.named().map(|atom| (atom, true)).chain(terms) {
            if let Some(known) = conditions.get_mut(&symbol).filter(|_| !atoms.contains(&symbol)) {
                known.push(condition);
                atoms.extend(is_atom.then_some(symbol));
            }
        }
        conditions
    }
}
