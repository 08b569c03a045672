//! Describes a ground program: its size, its classes, its completion and its loops. See [`analyze`](crate::analyze()).
//!
//! The program is grounded with its positive loops kept. In every formula and in the dependency graph, an auxiliary
//! atom of the grounder is replaced by its definition, so only the user's atoms appear.

mod analysis;
mod completion;
mod graph;
mod loops;

use loopsat_program::{HeadKind, Rule};
use loopsat_semantics::Structure;

pub use self::analysis::Analysis;
pub use self::completion::Completion;
pub use self::loops::{Loop, Loops};
use crate::context::Context;
use crate::inspect::grounding::ground_with_loops;
use crate::inspect::view::Retained;
use crate::text::counted;
use crate::{Error, Input};

/// The options of [`analyze`](crate::analyze()).
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    completion: bool,
    loops: bool,
    max_loops: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { completion: false, loops: false, max_loops: 1000 }
    }
}

impl Options {
    /// The greatest limit that [`Self::max_loops`] can set.
    pub const MAX_LOOPS: usize = loopsat_program::MOST_LOOPS;

    /// The default: only the sizes, the classes and the components.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also computes the completion, for [`Analysis::completion`].
    pub fn completion(self, completion: bool) -> Self {
        Self { completion, ..self }
    }

    /// Also enumerates the loops, for [`Analysis::loops`].
    pub fn loops(self, loops: bool) -> Self {
        Self { loops, ..self }
    }

    /// Enumerates at most this many loops, instead of 1,000. Zero or a larger number means [`Self::MAX_LOOPS`].
    pub fn max_loops(self, count: usize) -> Self {
        Self { max_loops: if count == 0 { Self::MAX_LOOPS } else { count.min(Self::MAX_LOOPS) }, ..self }
    }
}

/// Grounds `input` and describes the ground program.
///
/// The cancellation, the progress report and the warning listener are those of `input`. Its semantics is ignored. If the
/// list of loops is incomplete, the listener gets a warning.
///
/// ```
/// use loopsat::Input;
/// use loopsat::analyze::Options;
///
/// let analysis = loopsat::analyze(Input::new().text("a :- b. b :- a. { b }."), &Options::new())?;
/// assert!(!analysis.is_tight());
/// assert_eq!(analysis.components(), [["a".parse()?, "b".parse()?]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn analyze(input: Input, options: &Options) -> Result<Analysis, Error> {
    let (context, input) = Context::split(input);
    let program = Retained::new(ground_with_loops(input)?);
    let analysis = program.with_view(|view| {
        let structure = Structure::new(&view.unfolding);
        let count = |test: fn(Rule) -> bool| view.unfolding.rules().filter(|&(_, rule)| test(rule)).count();
        let [head_cycle, negative_cycle] = [structure.head_cycle(), structure.negative_cycle()]
            .map(|rule| rule.map(|number| view.cite(view.ground.rule(number))));
        Analysis {
            atoms: view.unfolding.atoms().count(),
            rules: count(|_| true),
            choices: count(|rule| rule.kind == HeadKind::Choice),
            disjunctions: count(|rule| rule.kind == HeadKind::Disjunction && rule.head.len() > 1),
            constraints: count(|rule| rule.is_constraint()),
            tight: structure.is_tight(),
            head_cycle_free: head_cycle.is_none(),
            stratified: negative_cycle.is_none(),
            head_cycle,
            negative_cycle,
            components: structure.components.iter().map(|atoms| view.names(atoms)).collect(),
            completion: options.completion.then(|| Completion::new(view)),
            loops: options.loops.then(|| Loops::new(&structure, options.max_loops, view)),
            program: program.clone(),
            clusters: structure.components,
        }
    });
    if let Some(loops) = analysis.loops().filter(|loops| !loops.is_complete()) {
        let found = loops.list().len();
        let why = match found == options.max_loops {
            true => "`--max-loops` sets the limit",
            false => "more would take too much time or memory",
        };
        context.warn(format_args!("the list stops after {}: {why}", counted(found, "loop")));
    }
    context.fail_if_cancelled()?;
    Ok(analysis)
}
