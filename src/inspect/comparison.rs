//! The report of `compare`. It is written piece by piece, so that models appear as they are found and need no memory.

use std::io::{self, Write};

use serde::Serialize;

use super::reasons::Unfounded;
use super::{braced, counted};
use crate::destination::Destination;

/// A supported model.
#[derive(Serialize)]
pub struct Model {
    /// What `#show` selects.
    pub atoms: Vec<String>,
    pub stable: bool,
    unfounded: Vec<Vec<String>>,
    pub loops: Vec<Unfounded>,
}

impl Model {
    pub fn new(atoms: Vec<String>, loops: Vec<Unfounded>) -> Self {
        let unfounded = loops.iter().map(|of| of.atoms.clone()).collect();
        Self { atoms, stable: loops.is_empty(), unfounded, loops }
    }

    pub fn verdict(&self) -> &'static str {
        if self.stable { "stable" } else { "supported, not stable" }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum End {
    /// There are no more models.
    Exhausted,
    /// There are more than `-n` asks for.
    Enough,
    /// By a signal, the time limit or a failure.
    #[default]
    Stopped,
}

#[derive(Default)]
pub struct Tally {
    pub supported: u64,
    pub stable: u64,
    pub is_tight: bool,
    pub end: End,
}

impl Tally {
    /// Whether there is anything to put in the place of an old file.
    pub fn is_result(&self) -> bool {
        self.supported > 0 || self.end != End::Stopped
    }

    /// The summary, a sentence for each line.
    pub fn sentences(&self) -> Vec<String> {
        let (supported, stable) = (counted(self.supported, "supported model"), self.stable);
        let counts = format!("{supported}: {stable} stable, {} not.", self.supported - stable);
        let cut = match self.end {
            End::Exhausted => None,
            End::Enough => Some(format!("The list is cut short by -n {}: there are more.", self.supported)),
            End::Stopped => Some("The search was stopped: there may be more.".into()),
        };
        let tight = "The program is tight, so its supported models are exactly its stable models.";
        [counts].into_iter().chain(cut).chain(self.is_tight.then(|| tight.into())).collect()
    }
}

pub struct Report {
    out: Destination,
    is_json: bool,
    has_models: bool,
    pub tally: Tally,
}

impl Report {
    pub fn begin(mut out: Destination, is_json: bool, is_tight: bool) -> io::Result<Self> {
        if is_json {
            write!(out, "{{\"models\":[")?;
        }
        Ok(Self { out, is_json, has_models: false, tally: Tally { is_tight, ..Tally::default() } })
    }

    /// Prints the model that was counted last.
    pub fn print(&mut self, model: &Model) -> io::Result<()> {
        let (out, is_first) = (&mut self.out, !std::mem::replace(&mut self.has_models, true));
        if self.is_json {
            writeln!(out, "{}", if is_first { "" } else { "," })?;
            serde_json::to_writer(&mut *out, model)?;
        } else {
            writeln!(out, "Model {} ({}): {}", self.tally.supported, model.verdict(), braced(&model.atoms))?;
            model.loops.iter().try_for_each(|of| write!(out, "{of}"))?;
        }
        out.flush()
    }

    pub fn finish(mut self) -> io::Result<()> {
        let Tally { supported, stable, is_tight, end } = self.tally;
        let (gap, complete) = (if self.has_models { "\n" } else { "" }, end == End::Exhausted);
        if self.is_json {
            let counts = format!("\"supported\":{supported},\"stable\":{stable}");
            writeln!(self.out, "{gap}],{counts},\"complete\":{complete},\"tight\":{is_tight}}}")?;
        } else {
            writeln!(self.out, "{gap}{}", self.tally.sentences().join("\n"))?;
        }
        self.out.close(self.tally.is_result())
    }
}
