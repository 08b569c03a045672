//! Compares the supported models of a program with its stable models. See [`compare`](crate::compare()).
//!
//! The search enumerates the supported models, and the checker of [`check`](mod@crate::check) judges each one. A model
//! that is not stable comes with the loops whose loop formulas it violates. `#project` and the objective are ignored.
//!
//! The web page is laid out by dagre when it is written. Its script only sets CSS classes, and the user's text appears
//! only as escaped content.

mod model;
mod models;
mod options;
mod page;
mod summary;

use std::fmt::{self, Display};

use loopsat_semantics::Structure;
use serde::Serialize;

pub use self::model::Model;
pub use self::models::Models;
pub use self::options::Options;
use self::page::Page;
pub use self::summary::{Status, Summary};
use crate::context::Context;
use crate::inspect::grounding::{ground_with_loops, show_all_atoms};
use crate::inspect::view::Retained;
use crate::{Error, Input};

/// The supported models of a program. It displays and serialises as `loopsat compare` prints it.
///
/// It keeps the ground program in memory, so that [`Self::html`] can draw it.
///
/// ```
/// use loopsat::Input;
/// use loopsat::compare::{Options, Status};
///
/// let comparison = loopsat::compare(Input::new().text("{ a; b }."), &Options::new().max_models(3))?;
/// assert_eq!((comparison.models().len(), comparison.summary().status()), (3, Status::LimitReached));
/// assert!(comparison.html().starts_with("<!DOCTYPE html>"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    models: Vec<Model>,
    #[serde(flatten)]
    summary: Summary,
    #[serde(skip)]
    page: Page,
    #[serde(skip)]
    program: Retained,
}

/// Enumerates the supported models of `input`, and says why those that are not stable fail.
///
/// The cancellation, the progress report and the warning listener are those of `input`. Its semantics is ignored. If the
/// search is cancelled after grounding, the result has the models so far and the status [`Status::Unfinished`].
///
/// All models are kept in memory. Use [`compare::models`](models()) if there may be very many.
///
/// ```
/// use loopsat::Input;
/// use loopsat::compare::Options;
///
/// let comparison = loopsat::compare(Input::new().text("{ a }. e :- e, a."), &Options::new())?;
/// assert_eq!((comparison.summary().supported(), comparison.summary().stable()), (3, 2));
/// # Ok::<(), loopsat::Error>(())
/// ```
pub fn compare(input: Input, options: &Options) -> Result<Comparison, Error> {
    let (mut search, mut found) = (models(input, options)?, Vec::new());
    search.record_html();
    for model in &mut search {
        match model {
            Err(Error::Cancelled) => break,
            model => found.push(model?),
        }
    }
    let (summary, (page, program)) = (search.summary(), search.into_page());
    Ok(Comparison { models: found, summary, page, program })
}

/// Grounds `input` as [`compare`](crate::compare()) does, and returns an iterator over its supported models.
///
/// The models are found one at a time and are not kept.
///
/// ```
/// use loopsat::Input;
/// use loopsat::compare::{self, Options};
///
/// let mut models = compare::models(Input::new().text("{ p(1..100) }. e :- e. :- not e."), &Options::new())?;
/// for model in models.by_ref().take(3) {
///     assert!(!model?.is_stable());
/// }
/// assert_eq!(models.summary().supported(), 3);
/// # Ok::<(), loopsat::Error>(())
/// ```
pub fn models(input: Input, options: &Options) -> Result<Models, Error> {
    let (context, input) = Context::split(input);
    let mut program = ground_with_loops(input)?;
    if options.all_atoms {
        show_all_atoms(&mut program);
    }
    if program.has_objective() {
        context.warn("ignoring the objective: `compare` lists all models, optimal or not");
    }
    Ok(Models::new(Retained::new(program), context, options))
}

impl Comparison {
    /// The supported models, in the order in which they were found.
    pub fn models(&self) -> &[Model] {
        &self.models
    }

    /// The counts, and whether the enumeration is complete.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// A self-contained web page with the program, its dependency graph, and up to 250 stable models and 250 others.
    pub fn html(&self) -> String {
        self.program.with_view(|view| {
            self.page.render(&self.summary, &Structure::new(&view.unfolding).components, view)
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.models.iter().try_for_each(|model| model.fmt(f))?;
        write!(f, "{}{}", if self.models.is_empty() { "" } else { "\n" }, self.summary)
    }
}
