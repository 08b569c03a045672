//! Describes how far the run has come, for the progress line and for the message of a run that is stopped.

use std::fmt::Write;
use std::sync::LazyLock;

use loopsat::{Phase, RuleProgress, Watch};

use crate::format::{counted, separated};

/// A process runs one command, so one watch is enough.
pub static WATCH: LazyLock<Watch> = LazyLock::new(Watch::new);

/// `12 instances of FILE:LINE:COLUMN: RULE`
fn instances(progress: &RuleProgress) -> String {
    format!("{} of {}", counted(progress.instances(), "instance"), progress.rule())
}

/// `3 models, cost 7, 12 loop formulas`, during the search for models.
fn search_figures() -> Option<String> {
    let search = WATCH.search()?;
    let cost = (!search.costs().is_empty()).then(|| format!(", cost {}", separated(search.costs(), " ")));
    let loop_formulas = counted(search.loop_formulas(), "loop formula");
    Some(format!("{}{}, {loop_formulas}", counted(search.models(), "model"), cost.unwrap_or_default()))
}

/// The phase and its figures. There is no line while the user may be typing the input.
pub fn line() -> Option<String> {
    let phase = Some(WATCH.phase()).filter(|&phase| phase != Phase::Waiting)?;
    let figures = match phase {
        Phase::Grounding => WATCH.current_rule().as_ref().map(instances),
        _ => search_figures(),
    };
    Some(figures.map_or(phase.to_string(), |figures| format!("{phase}: {figures}")))
}

/// The message of a run that is stopped because of `cause`. It names rules only if the run was still grounding.
pub fn stop_message(cause: &str) -> String {
    let phase = WATCH.phase();
    let mut text = format!("stopping: {cause} while {phase}");
    if phase != Phase::Grounding {
        text.extend(search_figures().map(|figures| format!("\n  so far: {figures}")));
        return text;
    }
    let largest = WATCH.largest_rule();
    if let Some(largest) = &largest {
        _ = write!(text, "\n  the rule that produced the most: {}", instances(largest));
    }
    if let Some(current) = WATCH.current_rule() {
        if largest.is_none_or(|largest| largest.rule() != current.rule()) {
            _ = write!(text, "\n  the current rule: {}", instances(&current));
        }
        text += "\n  = help: a rule that makes ever larger numbers or terms needs a bound, such as `X < 100`; \
                 `loopsat ground --stats` on a small instance shows which rules grow";
    }
    text
}
