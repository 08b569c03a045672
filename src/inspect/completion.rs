//! The completion, spelt out.

use std::fmt::{self, Display};

use loopsat_semantics::{Completion, Definition, Entry, Formula, Subject};
use serde::Serialize;

use super::{Words, braced};

#[derive(Serialize)]
pub struct Spelt {
    formulas: Vec<String>,
    /// The first is called `B1`, as no atom can be.
    bodies: Vec<String>,
    nogoods: Vec<Vec<String>>,
    /// How many nogoods each atom, body and constraint has.
    #[serde(skip)]
    groups: Vec<usize>,
}

impl Spelt {
    pub fn new(words: &Words) -> Self {
        let completion =
            Completion::new(&words.unfolding, words.program.sorted(words.unfolding.atoms()).into_iter());
        let mut formulas = Vec::new();
        for Definition { atom, bodies } in &completion.definitions {
            let any = |only_forcing: bool| {
                let bodies = bodies.iter().filter(|&&(_, forces)| forces || !only_forcing);
                Formula::any(bodies.map(|&(body, _)| completion.bodies[body].clone()))
            };
            let (atom, needed, forcing) = (words.atom(*atom), any(false), any(true));
            let arrow = if needed == forcing { "<->" } else { "->" };
            formulas.push(format!("{atom} {arrow} {}", words.formula(&needed)));
            if needed != forcing && forcing != Formula::FALSE {
                formulas.push(format!("{} -> {atom}", words.formula(&forcing)));
            }
        }
        let constraints = completion.constraints.iter().map(|&body| &completion.bodies[body]);
        formulas.extend(constraints.map(|body| format!("{} -> #false", words.formula(body))));

        let entry = |&(value, subject): &Entry| {
            let sign = if value { 'T' } else { 'F' };
            match subject {
                Subject::Atom(atom) => format!("{sign} {}", words.atom(atom)),
                Subject::Body(number) => format!("{sign} B{}", number + 1),
                Subject::Formula(formula) => format!("{sign} ({})", words.formula(formula)),
            }
        };
        let (mut nogoods, mut groups) = (Vec::new(), Vec::new());
        for group in completion.nogoods() {
            groups.push(group.len());
            nogoods.extend(group.iter().map(|nogood| nogood.iter().map(entry).collect()));
        }
        let bodies = completion.bodies.iter().map(|body| words.formula(body).to_string()).collect();
        Self { formulas, bodies, nogoods, groups }
    }
}

impl Display for Spelt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "\nCompletion:")?;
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
