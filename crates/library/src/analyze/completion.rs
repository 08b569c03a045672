//! The completion of a program, as formulas and as nogoods.

use std::fmt::{self, Display};

use loopsat_semantics::{Definition, Entry, Formula, Subject};
use serde::Serialize;

use crate::inspect::view::View;
use crate::text::braced;

/// The completion of a ground program. Its models are the supported models.
///
/// ```
/// use loopsat::Input;
/// use loopsat::analyze::Options;
///
/// let input = Input::new().text("{ a }. b :- not a.");
/// let analysis = loopsat::analyze(input, &Options::new().completion(true))?;
/// let completion = analysis.completion().expect("the options ask for it");
/// assert_eq!(completion.formulas(), ["a -> #true", "b <-> not a"]);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Completion {
    formulas: Vec<String>,
    bodies: Vec<String>,
    nogoods: Vec<Vec<String>>,
    /// The number of nogoods of each atom, body and constraint. The text has one line for each.
    #[serde(skip)]
    groups: Vec<usize>,
}

impl Completion {
    pub(super) fn new(view: &View) -> Self {
        let completion = loopsat_semantics::Completion::new(
            &view.unfolding,
            view.ground.sorted(view.unfolding.atoms()).into_iter(),
        );
        let mut formulas = Vec::new();
        for Definition { atom, bodies } in &completion.definitions {
            let any = |only_sufficient: bool| {
                let bodies = bodies.iter().filter(|&&(_, suffices)| suffices || !only_sufficient);
                Formula::any(bodies.map(|&(body, _)| completion.bodies[body].clone()))
            };
            let (atom, necessary, sufficient) = (view.atom(*atom), any(false), any(true));
            let arrow = if necessary == sufficient { "<->" } else { "->" };
            formulas.push(format!("{atom} {arrow} {}", view.formula(&necessary)));
            if necessary != sufficient && sufficient != Formula::FALSE {
                formulas.push(format!("{} -> {atom}", view.formula(&sufficient)));
            }
        }
        let constraints = completion.constraints.iter().map(|&body| &completion.bodies[body]);
        formulas.extend(constraints.map(|body| format!("{} -> #false", view.formula(body))));

        let entry = |&(value, subject): &Entry| {
            let sign = if value { 'T' } else { 'F' };
            match subject {
                Subject::Atom(atom) => format!("{sign} {}", view.atom(atom)),
                Subject::Body(number) => format!("{sign} B{}", number + 1),
                Subject::Formula(formula) => format!("{sign} ({})", view.formula(formula)),
            }
        };
        let (mut nogoods, mut groups) = (Vec::new(), Vec::new());
        for group in completion.nogoods() {
            groups.push(group.len());
            nogoods.extend(group.iter().map(|nogood| nogood.iter().map(entry).collect()));
        }
        let bodies = completion.bodies.iter().map(|body| view.formula(body)).collect();
        Self { formulas, bodies, nogoods, groups }
    }

    /// The formulas that define the atoms, followed by those of the constraints.
    pub fn formulas(&self) -> &[String] {
        &self.formulas
    }

    /// The distinct rule bodies. In the nogoods, `B1` is the variable of the first one.
    pub fn bodies(&self) -> &[String] {
        &self.bodies
    }

    /// The completion as nogoods. Each is a list of signed literals, such as `T a` and `F B1`, that cannot all hold.
    pub fn nogoods(&self) -> &[Vec<String>] {
        &self.nogoods
    }
}

impl Display for Completion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Completion:")?;
        self.formulas.iter().try_for_each(|formula| writeln!(f, "  {formula}"))?;
        writeln!(f, "\nBody variables:")?;
        self.bodies.iter().zip(1..).try_for_each(|(body, number)| writeln!(f, "  B{number} = {body}"))?;
        writeln!(f, "\nNogoods of each atom, body and constraint:")?;
        let mut nogoods = self.nogoods.iter();
        self.groups.iter().try_for_each(|&size| {
            nogoods.by_ref().take(size).try_for_each(|nogood| write!(f, "  {}", braced(nogood)))?;
            writeln!(f)
        })
    }
}
