//! The result of [`explain`](crate::explain()).

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use super::conflict::Conflict;
use super::justification::Justification;
use super::picture::Picture;
use super::{dot, html};

const NO_CONFLICT: &str = "There is a stable model, so there is no conflict";

/// An explanation. It displays and serialises as `loopsat explain` prints it.
///
/// ```
/// use loopsat::Input;
/// use loopsat::explain::{Explanation, Options};
///
/// let explanation = loopsat::explain(Input::new().text("a. b :- a."), &Options::new().atom("b"))?;
/// assert!(matches!(&explanation, Explanation::Atom(justification) if justification.holds()));
/// assert!(explanation.to_string().starts_with("b is true in the model {a, b}."));
/// assert!(explanation.dot().to_string().starts_with("digraph"));
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Explanation {
    /// The program has no stable model, because of this conflict.
    Conflict(Conflict),
    /// The program has a stable model, and no atom was asked about.
    Satisfiable,
    /// The program has a stable model, and this is why the atom is true or false in it.
    Atom(Justification),
}

impl Explanation {
    /// Whether the program has a stable model.
    pub fn is_satisfiable(&self) -> bool {
        self.conflict().is_none()
    }

    /// The conflict, if the program has no stable model.
    pub fn conflict(&self) -> Option<&Conflict> {
        if let Self::Conflict(conflict) = self { Some(conflict) } else { None }
    }

    /// The justification, if an atom was asked about and the program has a stable model.
    pub fn justification(&self) -> Option<&Justification> {
        if let Self::Atom(justification) = self { Some(justification) } else { None }
    }

    /// The explanation as a graph in Graphviz's language. Edges lead from a reason to what it explains.
    pub fn dot(&self) -> impl Display {
        fmt::from_fn(move |f| match self {
            Self::Conflict(conflict) => dot::write_conflict(f, conflict),
            Self::Satisfiable => dot::write_graph(f, NO_CONFLICT, |_| Ok(())),
            Self::Atom(justification) => dot::write_justification(f, justification),
        })
    }

    /// The explanation as one HTML element with its picture and its text, to be put into a page or a notebook.
    ///
    /// It has no script and no style sheet, and needs no other file. It takes its text colour from the page, so it suits
    /// light and dark themes. Of a large explanation it shows the first part, and says so.
    ///
    /// ```
    /// use loopsat::explain::Options;
    ///
    /// let explanation = loopsat::explain(loopsat::Input::new().text("a :- b. b."), &Options::new().atom("a"))?;
    /// assert!(explanation.html_fragment().contains("<svg"));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn html_fragment(&self) -> String {
        match self {
            Self::Conflict(conflict) => html::render(&conflict.to_string(), &Picture::of_conflict(conflict)),
            Self::Satisfiable => html::render(&format!("{NO_CONFLICT}."), &Picture::default()),
            Self::Atom(justification) => {
                html::render(&justification.to_string(), &Picture::of_justification(justification))
            }
        }
    }
}

impl Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Conflict(conflict) => conflict.fmt(f),
            Self::Satisfiable => {
                writeln!(f, "{NO_CONFLICT}. `--atom` says why an atom is true or false in it.")
            }
            Self::Atom(justification) => justification.fmt(f),
        }
    }
}

impl Serialize for Explanation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Document<'a> {
            satisfiable: bool,
            /// A satisfiable program has the key `conflict` too, with an empty list.
            #[serde(rename = "conflict", skip_serializing_if = "Option::is_none")]
            no_conflict: Option<[(); 0]>,
            #[serde(flatten)]
            conflict: Option<&'a Conflict>,
            #[serde(flatten)]
            justification: Option<&'a Justification>,
        }
        let (satisfiable, conflict, justification) =
            (self.is_satisfiable(), self.conflict(), self.justification());
        Document { satisfiable, no_conflict: satisfiable.then_some([]), conflict, justification }
            .serialize(serializer)
    }
}
