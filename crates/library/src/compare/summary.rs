//! The counts of a comparison.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use crate::text::counted;

/// How far the enumeration of supported models has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// All models were found.
    Complete,
    /// There are more models than the options ask for.
    LimitReached,
    /// The search is still going on, was cancelled or has failed. There may be more models.
    Unfinished,
}

/// The numbers of supported and stable models that were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Summary {
    pub(super) supported: u64,
    pub(super) stable: u64,
    #[serde(rename = "complete", serialize_with = "serialize_status")]
    pub(super) status: Status,
    pub(super) tight: bool,
}

fn serialize_status<S: Serializer>(status: &Status, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(*status == Status::Complete)
}

impl Summary {
    /// The number of supported models, including the stable ones.
    pub fn supported(&self) -> u64 {
        self.supported
    }

    /// The number of stable models.
    pub fn stable(&self) -> u64 {
        self.stable
    }

    /// Whether these are all models, and if not, why.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the program has no positive loop, in which case every supported model is stable.
    pub fn is_tight(&self) -> bool {
        self.tight
    }

    pub(super) fn sentences(&self) -> Vec<String> {
        let (supported, stable) = (counted(self.supported, "supported model"), self.stable);
        let counts = format!("{supported}: {stable} stable, {} not.", self.supported - stable);
        let status = match self.status {
            Status::Complete => None,
            Status::LimitReached => {
                Some(format!("The list is cut short by -n {}: there are more.", self.supported))
            }
            Status::Unfinished => Some("The search was stopped: there may be more.".into()),
        };
        let tight = "The program is tight, so its supported models are exactly its stable models.";
        [counts].into_iter().chain(status).chain(self.tight.then(|| tight.into())).collect()
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.sentences().iter().try_for_each(|sentence| writeln!(f, "{sentence}"))
    }
}
