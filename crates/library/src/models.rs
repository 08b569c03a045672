//! The models of one search on a finished program.

use std::fmt;

use loopsat_program::Symbols;
use loopsat_solve::Search;

use crate::error::Error;
use crate::symbol::Symbol;

/// A search, which finds each model when it is asked for. After an error it ends.
///
/// ```
/// use loopsat::{Input, Options};
///
/// let program = Input::new().text("2 { p(1..5) }. #minimize { X : p(X) }.").ground()?;
/// let mut models = program.solve(&Options::new())?;
/// let best = models.by_ref().last().transpose()?.expect("there is a model");
/// assert_eq!((best.to_string(), best.costs()), ("p(1) p(2)".into(), &[3][..]));
/// assert!(models.is_optimal());
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct Models<'p> {
    search: Search<'p>,
    symbols: &'p Symbols,
}

/// What one model shows, or the consequences so far. It displays as clingo prints it.
#[derive(Clone, Debug)]
pub struct Model<'p> {
    symbols: Vec<Symbol<'p>>,
    costs: Vec<i64>,
    is_optimal: bool,
}

impl<'p> Models<'p> {
    pub(crate) fn new(search: Search<'p>, symbols: &'p Symbols) -> Self {
        Self { search, symbols }
    }

    /// Finds the next model without building it, and says whether there is one. This is the fast way to count.
    pub fn advance(&mut self) -> Result<bool, Error> {
        self.search.step().map_err(Error::halted)
    }

    /// Whether it is known that there are no more models.
    pub fn is_exhausted(&self) -> bool {
        self.search.is_exhausted()
    }

    /// Whether the costs of the last model are now known to be optimal.
    pub fn is_optimal(&self) -> bool {
        self.search.is_optimal()
    }

    pub(crate) fn search(&self) -> &Search<'p> {
        &self.search
    }
}

impl<'p> Iterator for Models<'p> {
    type Item = Result<Model<'p>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.advance().map(|is_found| is_found.then_some(&self.search));
        let symbols = self.symbols;
        Some(found.transpose()?.map(|search| Model {
            symbols: search.symbols().into_iter().map(|symbol| Symbol { symbol, symbols }).collect(),
            costs: search.costs().to_vec(),
            is_optimal: search.is_optimal(),
        }))
    }
}

impl<'p> Model<'p> {
    /// The atoms and terms that `#show` selects, in ascending order.
    pub fn symbols(&self) -> &[Symbol<'p>] {
        &self.symbols
    }

    /// The costs, from the highest priority down. There are none without an objective.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// Whether the model was known to be optimal when it was found, as in the second half of
    /// [`Optimisation::AllBest`](crate::Optimisation::AllBest).
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

impl fmt::Display for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.symbols
            .iter()
            .enumerate()
            .try_for_each(|(i, symbol)| write!(f, "{}{symbol}", if i == 0 { "" } else { " " }))
    }
}
