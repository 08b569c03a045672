//! How far the run has come, in words: for the progress line, and for the message of a run that is stopped.

use std::fmt::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use loopsat::{Phase, Watch};
use loopsat_ground::Reading;
use loopsat_program::text::separated;
use loopsat_solve::Search;

use crate::inspect::{Citation, counted};

/// A process runs one command, so there is one of each.
pub static WATCH: LazyLock<Arc<Watch>> = LazyLock::new(Arc::default);
static SEARCH: Mutex<Option<Searching>> = Mutex::new(None);

struct Searching {
    models: u64,
    costs: Vec<i64>,
    loop_formulas: Arc<AtomicU64>,
}

fn searching() -> MutexGuard<'static, Option<Searching>> {
    SEARCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Begins a phase after grounding, such as "translating".
pub fn enter(phase: &'static str) {
    *searching() = None;
    WATCH.enter(Phase::Then(phase));
}

pub fn begin_search(search: &Search) {
    enter("solving");
    *searching() = Some(Searching { models: 0, costs: Vec::new(), loop_formulas: search.loop_formulas() });
}

/// Counts the model that `search` has just found.
pub fn count_model(search: &Search) {
    if let Some(searching) = &mut *searching() {
        searching.models += 1;
        search.costs().clone_into(&mut searching.costs);
    }
}

fn name(phase: Phase) -> &'static str {
    match phase {
        Phase::Reading => "reading",
        Phase::Waiting => "waiting for standard input",
        Phase::Grounding => "grounding",
        Phase::Then(name) => name,
    }
}

/// `12 instances of FILE:LINE:COLUMN: RULE`
fn instances(reading: &Reading) -> Option<(Citation, String)> {
    let (span, size) = reading.get()?;
    let rule = Citation::new(span, &WATCH.sources());
    let text = format!("{} of {rule}", counted(size, "instance"));
    Some((rule, text))
}

/// `3 models, cost 7, 12 loop formulas`, during the search for models.
fn search_figures() -> Option<String> {
    searching().as_ref().map(|Searching { models, costs, loop_formulas }| {
        let cost = (!costs.is_empty()).then(|| format!(", cost {}", separated(costs.iter(), " ")));
        let loop_formulas = counted(loop_formulas.load(Ordering::Relaxed), "loop formula");
        format!("{}{}, {loop_formulas}", counted(models, "model"), cost.unwrap_or_default())
    })
}

/// The phase and its figures. There is no line while somebody may be typing.
pub fn line() -> Option<String> {
    let phase = Some(WATCH.phase()).filter(|&phase| phase != Phase::Waiting)?;
    let figures = match phase {
        Phase::Grounding => instances(&WATCH.progress.current).map(|(_, text)| text),
        _ => search_figures(),
    };
    Some(figures.map_or(name(phase).into(), |figures| format!("{}: {figures}", name(phase))))
}

/// The message of a run that is stopped because of `cause`. It blames a rule only if grounding is what was stopped.
pub fn last_report(cause: &str) -> String {
    let phase = WATCH.phase();
    let mut text = format!("stopping: {cause} while {}", name(phase));
    if phase != Phase::Grounding {
        text.extend(search_figures().map(|figures| format!("\n  so far: {figures}")));
        return text;
    }
    let largest = instances(&WATCH.progress.largest);
    if let Some((_, largest)) = &largest {
        _ = write!(text, "\n  the rule that produced the most: {largest}");
    }
    if let Some((rule, current)) = instances(&WATCH.progress.current) {
        if largest.is_none_or(|(largest, _)| largest.span() != rule.span()) {
            _ = write!(text, "\n  the rule in hand: {current}");
        }
        text += "\n  = help: a rule that makes ever larger numbers or terms needs a bound, such as `X < 100`; \
                 `loopsat ground --stats` on a small instance shows which rules grow";
    }
    text
}
