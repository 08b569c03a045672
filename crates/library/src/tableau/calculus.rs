//! The parts of a calculus: its deduction rules, and what it cuts on.

use std::fmt;
use std::str::FromStr;

use loopsat_tableau as engine;

/// A calculus of the paper. Each has the rules of the completion, and those for cardinality constraints and
/// disjunctions.
///
/// It displays as its name. It parses from its name or from that of another solver that it describes, in any case.
///
/// ```
/// use loopsat::tableau::Calculus;
///
/// assert_eq!("clasp".parse(), Ok(Calculus::Assat));
/// assert_eq!(Calculus::NomorePlusPlus.to_string(), "nomore++");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Calculus {
    /// `smodels`: well-founded negation, and cuts on atoms.
    #[default]
    Smodels,
    /// `nomore`: well-founded negation, and cuts on bodies.
    Nomore,
    /// `nomore++`: well-founded negation, and cuts on atoms and bodies.
    NomorePlusPlus,
    /// `assat`: loop formulas, and cuts on atoms and bodies.
    Assat,
    /// `comp`: only the completion, so its complete branches are the supported models.
    Completion,
}

/// What a calculus may cut on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cut {
    /// Atoms.
    Atoms,
    /// Bodies, and also the atoms of choices and disjunctions, which no body decides.
    Bodies,
    /// Atoms and bodies.
    Both,
    /// Atoms, bodies, cardinality constraints and disjunctions.
    All,
    /// Nothing, so the tableau has one branch.
    None,
}

/// A set of deduction rules.
///
/// It parses from names with commas or blanks between them, in any case. A name is that of a rule, such as `FTB` or
/// `TLU-up`, or `card` or `disj` for the rules of cardinality constraints or disjunctions, or that of a [`Calculus`].
///
/// ```
/// use loopsat::tableau::{Cut, Options};
///
/// // These rules compute the well-founded model.
/// let options = Options::new().rules("FTB, FTA, FFB, WFN".parse()?).cut(Cut::None);
/// let proof = loopsat::tableau(loopsat::Input::new().text("a :- a. b :- not a."), &options)?;
/// assert_eq!(proof.summary().complete(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules(pub(super) engine::Rules);

/// The error for a text that names no [`Calculus`], [`Cut`] or [`Rules`]. It displays the names that are expected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of {expected}")]
pub struct UnknownName {
    expected: String,
}

impl UnknownName {
    fn among(names: impl Iterator<Item = &'static str>) -> Self {
        Self { expected: Vec::from_iter(names).join(", ") }
    }
}

impl Calculus {
    /// Every calculus.
    pub const ALL: &[Self] =
        &[Self::Smodels, Self::Nomore, Self::NomorePlusPlus, Self::Assat, Self::Completion];

    /// Its name, as in `--calculus`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Smodels => "smodels",
            Self::Nomore => "nomore",
            Self::NomorePlusPlus => "nomore++",
            Self::Assat => "assat",
            Self::Completion => "comp",
        }
    }

    /// The other solvers that it describes.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        engine::Calculus::names()
            .filter(move |(name, _)| *name == self.name())
            .flat_map(|(_, aliases)| aliases)
    }

    pub(super) fn of_engine(self) -> engine::Calculus {
        engine::Calculus::named(self.name()).expect("the engine has a calculus of each name")
    }
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Calculus {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let is_it = |calculus: &Self| {
            calculus.aliases().chain([calculus.name()]).any(|name| name.eq_ignore_ascii_case(text))
        };
        Self::ALL
            .iter()
            .copied()
            .find(is_it)
            .ok_or_else(|| UnknownName::among(Self::ALL.iter().map(|of| of.name())))
    }
}

impl Cut {
    /// Every kind of cut.
    pub const ALL: &[Self] = &[Self::Atoms, Self::Bodies, Self::Both, Self::All, Self::None];

    /// Its name, as in `--cut`. It also displays as this name, and parses from it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Atoms => "atoms",
            Self::Bodies => "bodies",
            Self::Both => "both",
            Self::All => "all",
            Self::None => "none",
        }
    }

    pub(super) fn of_engine(self) -> engine::Cut {
        match self {
            Self::Atoms => engine::Cut::Atoms,
            Self::Bodies => engine::Cut::Bodies,
            Self::Both => engine::Cut::Both,
            Self::All => engine::Cut::All,
            Self::None => engine::Cut::None,
        }
    }

    pub(super) fn from_engine(cut: engine::Cut) -> Self {
        match cut {
            engine::Cut::Atoms => Self::Atoms,
            engine::Cut::Bodies => Self::Bodies,
            engine::Cut::Both => Self::Both,
            engine::Cut::All => Self::All,
            engine::Cut::None => Self::None,
        }
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Cut {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::ALL.iter().copied().find(|cut| cut.name().eq_ignore_ascii_case(text));
        found.ok_or_else(|| UnknownName::among(Self::ALL.iter().map(|cut| cut.name())))
    }
}

/// Collects the union of the sets.
impl FromIterator<Rules> for Rules {
    fn from_iter<I: IntoIterator<Item = Rules>>(sets: I) -> Self {
        sets.into_iter().fold(Self::default(), |all, set| Self(all.0 | set.0))
    }
}

impl FromStr for Rules {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let names = text.split(',').flat_map(str::split_whitespace);
        names.map(|name| engine::Calculus::rules_named(name).map(Self)).collect::<Option<Self>>().ok_or_else(
            || {
                let groups = ["card", "disj", "or the name of a calculus"];
                UnknownName::among(engine::Rules::BASIC.names(true).into_iter().chain(groups))
            },
        )
    }
}
