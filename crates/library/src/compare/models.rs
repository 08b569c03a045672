//! Enumerates the supported models, and has the checker judge each.

use loopsat_program::Atom;
use loopsat_semantics::{Checker, Index, Structure, Verdict};
use loopsat_syntax::Diagnostic;
use self_cell::self_cell;

use super::model::Model;
use super::options::Options;
use super::page::Page;
use super::summary::{Status, Summary};
use crate::context::{Context, unlocated};
use crate::inspect::reasons::UnfoundedLoop;
use crate::inspect::view::{Retained, View};
use crate::{Error, Optimisation};

self_cell!(
    /// A ground program with the index of its rules.
    struct Indexed {
        owner: Retained,
        #[covariant]
        dependent: Index,
    }
);

/// The parts of a comparison that borrow from the program.
struct Search<'a> {
    view: View<'a>,
    checker: Checker<'a>,
    /// The solver starts at the first request for a model, so that the caller has a summary before the translation.
    solver: Option<crate::Models<'a>>,
}

self_cell!(
    /// A search that owns its program.
    struct OwnedSearch {
        owner: Indexed,
        #[not_covariant]
        dependent: Search,
    }
);

/// The supported models of a program, each found when it is asked for. [`models`](super::models()) creates it.
///
/// The iterator ends after an error.
pub struct Models {
    search: OwnedSearch,
    context: Context,
    /// The cyclic components of the positive dependency graph.
    components: Vec<Vec<Atom>>,
    max_models: u64,
    summary: Summary,
    has_failed: bool,
    page: Page,
    records_page: bool,
}

impl Models {
    pub(super) fn new(program: Retained, context: Context, options: &Options) -> Self {
        let indexed = Indexed::new(program, |retained| Index::new(retained.program().ground_program()));
        let search = OwnedSearch::new(indexed, |indexed| {
            let (program, index) = (indexed.borrow_owner().program(), indexed.borrow_dependent());
            Search { view: View::new(program, index), checker: Checker::new(index), solver: None }
        });
        let components = search.with_dependent(|_, search| Structure::new(&search.view.unfolding).components);
        Self {
            search,
            context,
            summary: Summary {
                supported: 0,
                stable: 0,
                status: Status::Unfinished,
                tight: components.is_empty(),
            },
            components,
            max_models: options.max_models,
            has_failed: false,
            page: Page::default(),
            records_page: false,
        }
    }

    /// Finds and counts the next model without describing it, and says whether there was one. It is the fast way to
    /// count.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let before = self.summary.supported;
        self.step(false).map(|_| self.summary.supported > before)
    }

    /// The counts so far.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// From now on, keeps the first models for [`Self::html`]: up to 250 stable ones and 250 others.
    pub fn record_html(&mut self) {
        self.records_page = true;
    }

    /// A self-contained web page with the program, its dependency graph and the [recorded](Self::record_html) models.
    pub fn html(&self) -> String {
        self.search
            .with_dependent(|_, search| self.page.render(&self.summary, &self.components, &search.view))
    }

    /// Ends the search, and returns what is needed to write the page later.
    pub(super) fn into_page(self) -> (Page, Retained) {
        (self.page, self.search.into_owner().into_owner())
    }

    /// Counts the next model. Returns it if there is one and it `is_wanted`.
    fn step(&mut self, is_wanted: bool) -> Result<Option<Model>, Error> {
        if self.has_failed || self.summary.status != Status::Unfinished {
            return Ok(None);
        }
        self.find(is_wanted).inspect_err(|_| self.has_failed = true)
    }

    fn find(&mut self, is_wanted: bool) -> Result<Option<Model>, Error> {
        let Self { context, summary, page, max_models, records_page, .. } = self;
        self.search.with_dependent_mut(|_, Search { view, checker, solver }| {
            let models = match solver {
                Some(models) => models,
                None => {
                    let models =
                        view.program.solve(&context.solve_options().optimisation(Optimisation::Ignore))?;
                    context.watch.begin_search(models.search().loop_formulas());
                    solver.insert(models)
                }
            };
            if !models.advance()? {
                summary.status = Status::Complete;
                return Ok(None);
            }
            if *max_models != 0 && summary.supported == *max_models {
                summary.status = Status::LimitReached;
                return Ok(None);
            }
            let search = models.search();
            context.watch.count_model(search.costs());
            let set: Vec<bool> = view.ground.atoms().map(|atom| search.holds(atom.positive())).collect();
            let loops = unfounded_loops(checker, &set)?;
            summary.supported += 1;
            summary.stable += u64::from(loops.is_empty());

            let is_recorded = *records_page && page.has_room(loops.is_empty());
            if !is_wanted && !is_recorded {
                return Ok(None);
            }
            let atoms = search.symbols().into_iter().map(|term| view.shared_term(term)).collect();
            let loops = loops.into_iter().map(|atoms| UnfoundedLoop::new(atoms, &set, view)).collect();
            let model = Model::new(summary.supported, atoms, loops);
            if is_recorded {
                page.add(model.clone(), &set);
            }
            Ok(is_wanted.then_some(model))
        })
    }
}

/// Returns the unfounded loops of `set`, which should be a supported model.
fn unfounded_loops(checker: &mut Checker, set: &[bool]) -> Result<Vec<Vec<Atom>>, Error> {
    match checker.check(set) {
        Verdict::Stable => Ok(Vec::new()),
        Verdict::Unfounded(loops) => Ok(loops),
        _ => Err(unlocated(Diagnostic::error(
            "internal error: the search found a set that is not a supported model",
        ))),
    }
}

impl Iterator for Models {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.step(true).transpose()
    }
}
