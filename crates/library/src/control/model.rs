//! The models of a solve call.

use std::fmt;
use std::ops::RangeInclusive;

use loopsat_program::{self as inner, Program, text::separated};
use loopsat_solve::Session;
use rustc_hash::FxHashSet;

use super::ground_program::{GroundProgram, Resolved};
use super::literal::Literal;
use super::symbol::Symbol;
use crate::error::Error;

/// The model at which a solve call is paused. Each method computes only what it returns.
///
/// It displays as clingo prints it. When the call asks for consequences, [`Self::symbols`] gives the current estimate, and
/// the other methods describe the model that has just improved that estimate.
///
/// ```
/// use loopsat::control::Symbol;
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// control.add("a. b :- a. #show a/0. #show 7 : b.")?;
/// control.ground_base()?;
/// let mut solving = control.solve(&Options::new())?;
/// let model = solving.next_model()?.expect("there is a model");
/// assert_eq!(model.to_string(), "7 a");
/// assert_eq!(model.atoms(), ["a", "b"].map(Symbol::constant));
/// assert_eq!(model.terms(), [Symbol::from(7)]);
/// assert!(model.contains(&Symbol::constant("b")));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Model<'a> {
    ground: &'a GroundProgram,
    program: &'a Program,
    session: &'a Session,
    number: u64,
    is_complement: bool,
    is_estimate: bool,
}

/// What a [`Model`] shows, and its costs. It owns its data, and displays as clingo prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    symbols: Vec<Symbol>,
    costs: Vec<i64>,
    number: u64,
    is_optimal: bool,
}

impl<'a> Model<'a> {
    pub(super) fn new(
        ground: &'a GroundProgram,
        program: &'a Program,
        session: &'a Session,
        number: u64,
    ) -> Self {
        Self { ground, program, session, number, is_complement: false, is_estimate: false }
    }

    /// The same model, except that [`Self::symbols`], [`Self::atoms`] and [`Self::terms`] list what does not hold.
    pub fn complement(self) -> Self {
        Self { is_complement: !self.is_complement, ..self }
    }

    /// The same model, except that in a call for consequences every method sees their current estimate, as in clingo.
    ///
    /// An atom that is neither shown nor projected has no estimate, and keeps its value in this model.
    pub fn estimate(self) -> Self {
        Self { is_estimate: true, ..self }
    }

    fn shown(&self) -> Vec<inner::Symbol> {
        let shown = self.session.symbols(self.program);
        if !self.is_complement {
            return shown;
        }
        self.others(self.program.sorted_outputs().into_iter().map(|(symbol, _)| symbol), &shown)
    }

    /// The symbols among `all` that are not in `listed`, in ascending order.
    fn others(
        &self,
        all: impl Iterator<Item = inner::Symbol>,
        listed: &[inner::Symbol],
    ) -> Vec<inner::Symbol> {
        let listed = FxHashSet::from_iter(listed);
        self.sorted(all.filter(|symbol| !listed.contains(symbol)).collect())
    }

    fn sorted(&self, mut symbols: Vec<inner::Symbol>) -> Vec<inner::Symbol> {
        symbols.sort_unstable_by(|&left, &right| self.program.symbols.compare(left, right));
        symbols.dedup();
        symbols
    }

    /// The program that is being solved, and the session that is paused at this model.
    pub(crate) fn parts(&self) -> (&'a Program, &'a Session) {
        (self.program, self.session)
    }

    /// The atoms and terms that `#show` selects, in ascending order.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.owned(self.shown())
    }

    /// The same symbols as views into the program. It builds no owned symbols, so it is the fast way to print a model.
    pub fn borrowed_symbols(&self) -> impl ExactSizeIterator<Item = crate::symbol::Symbol<'a>> + use<'a> {
        let symbols = &self.program.symbols;
        self.shown().into_iter().map(move |symbol| crate::symbol::Symbol { symbol, symbols })
    }

    /// All true atoms, shown or not, in ascending order.
    pub fn atoms(&self) -> Vec<Symbol> {
        self.holding(|| self.program.named())
    }

    /// The terms that statements of the form `#show term : body.` select, in ascending order.
    pub fn terms(&self) -> Vec<Symbol> {
        self.holding(|| self.program.shown_terms.iter().copied())
    }

    fn holding<I: Iterator<Item = (inner::Symbol, Option<inner::Literal>)>>(
        &self,
        all: impl Fn() -> I,
    ) -> Vec<Symbol> {
        let holds =
            |condition: Option<_>| condition.is_none_or(|literal| self.holds(Resolved::Literal(literal)));
        let holding =
            Vec::from_iter(all().filter(|&(_, condition)| holds(condition)).map(|(symbol, _)| symbol));
        self.owned(match self.is_complement {
            true => self.others(all().map(|(symbol, _)| symbol), &holding),
            false => self.sorted(holding),
        })
    }

    fn owned(&self, symbols: Vec<inner::Symbol>) -> Vec<Symbol> {
        symbols.into_iter().map(self.ground.copier()).collect()
    }

    /// Whether `atom` is true. It need not be shown.
    pub fn contains(&self, atom: &Symbol) -> bool {
        self.ground.lookup(atom).is_some_and(|atom| self.holds(atom.literal))
    }

    /// Whether `literal` holds. It fails for a literal that the program does not have.
    pub fn is_true(&self, literal: Literal) -> Result<bool, Error> {
        self.ground.resolve(literal).map(|literal| self.holds(literal))
    }

    fn holds(&self, literal: Resolved) -> bool {
        match literal {
            Resolved::Constant(value) => value,
            Resolved::Literal(literal) => {
                let estimate = |literal| self.session.is_in_estimate(literal).filter(|_| self.is_estimate);
                let estimated = estimate(literal).or_else(|| estimate(!literal).map(|value| !value));
                estimated.unwrap_or_else(|| self.session.holds(literal))
            }
        }
    }

    /// Whether `literal` is among the consequences, or `None` if the call has not settled that yet.
    ///
    /// Only shown or projected atoms can be consequences. In a call for models it is the same as [`Self::is_true`].
    pub fn is_consequence(&self, literal: Literal) -> Result<Option<bool>, Error> {
        Ok(match self.ground.resolve(literal)? {
            Resolved::Constant(value) => Some(value),
            // The atom that a fact gets after it was grounded has no name, so the session does not count it as shown.
            Resolved::Literal(of)
                if self.program.name(of.atom()).is_none() && self.session.lit(of).is_constant() =>
            {
                Some(self.session.holds(of))
            }
            Resolved::Literal(literal) => self.session.is_consequence(literal),
        })
    }

    /// The costs, from the highest priority down. There are none without an objective.
    pub fn costs(&self) -> &'a [i64] {
        self.session.costs()
    }

    /// The priorities of [`Self::costs`].
    pub fn priorities(&self) -> Vec<i64> {
        if self.costs().is_empty() {
            return Vec::new();
        }
        let priorities = self.program.costs.iter().map(|cost| cost.priority);
        let priorities =
            std::collections::BTreeSet::from_iter(priorities.chain(self.session.added_priorities()));
        priorities.into_iter().rev().collect()
    }

    /// The position among the models of its call, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The number of the thread that has found it, from 0.
    pub fn thread(&self) -> usize {
        self.session.model_thread()
    }

    /// Whether the costs are known to be optimal, as in the second half of
    /// [`Optimisation::AllBest`](crate::Optimisation::AllBest).
    pub fn is_optimal(&self) -> bool {
        self.session.is_optimal()
    }

    /// When the call asks for consequences: the least and the greatest number of them that there can be.
    pub fn consequences(&self) -> Option<RangeInclusive<usize>> {
        self.session.consequences().map(|(least, most)| least..=most)
    }

    /// Copies the shown symbols and the costs.
    pub fn to_answer(&self) -> Answer {
        let (number, is_optimal) = (self.number, self.is_optimal());
        Answer { symbols: self.symbols(), costs: self.costs().to_vec(), number, is_optimal }
    }
}

impl Answer {
    /// The atoms and terms that `#show` selects, in ascending order.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The costs, from the highest priority down. There are none without an objective.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// The position among the models of its call, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether the costs were known to be optimal when the model was found.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

impl fmt::Display for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        separated(Vec::from_iter(self.borrowed_symbols()).iter(), " ").fmt(f)
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Model").field(&self.to_answer()).finish()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        separated(self.symbols.iter(), " ").fmt(f)
    }
}
