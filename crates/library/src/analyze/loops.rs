//! The loops of a program, with their loop formulas.

use std::cmp::Ordering;
use std::fmt::{self, Display};

use loopsat_program::Atom;
use loopsat_semantics::{Structure, Support};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::control::Symbol;
use crate::inspect::view::View;
use crate::text::braced;

/// The list ends once its formulas have this many bytes. A single formula can be as long as the ground program.
const MAX_BYTES: usize = 20_000_000;

/// The loops of a program, shortest first.
///
/// ```
/// use loopsat::Input;
/// use loopsat::analyze::Options;
///
/// let input = Input::new().text("{ c }. a :- b. b :- a. b :- c.");
/// let analysis = loopsat::analyze(input, &Options::new().loops(true))?;
/// let loops = analysis.loops().expect("the options ask for loops");
/// assert!(loops.is_complete());
/// assert_eq!(loops.list()[0].formula(), "a or b -> c");
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Loops {
    list: Vec<Loop>,
    is_complete: bool,
}

/// A set of atoms that all reach each other through positive bodies without leaving the set.
#[derive(Clone, Debug)]
pub struct Loop {
    atoms: Vec<Symbol>,
    formula: LoopFormula,
}

#[derive(Clone, Debug, Serialize)]
struct LoopFormula {
    external_bodies: Vec<String>,
    formula: String,
}

impl Loops {
    pub(super) fn new(structure: &Structure, limit: usize, view: &View) -> Self {
        let (loops, found_all) = structure.loops(limit);
        let by_name = |atoms: Vec<Atom>| (view.ground.sorted(atoms.iter().copied()), atoms);
        let mut loops: Vec<_> = loops.into_iter().map(by_name).collect();
        loops.sort_by(|(a, _), (b, _)| {
            let mut orders = a.iter().zip(b).map(|(&a, &b)| view.ground.compare(a, b));
            a.len().cmp(&b.len()).then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
        });
        let (mut list, mut bytes) = (Vec::new(), 0);
        for (by_name, by_number) in &loops {
            if bytes >= MAX_BYTES {
                break;
            }
            let supports = view.unfolding.external_supports(by_number);
            let external_bodies = Support::conditions(&supports).map(|body| view.formula(body)).collect();
            let formula = view.loop_formula(by_name, &supports);
            bytes += formula.len();
            list.push(Loop { atoms: view.names(by_name), formula: LoopFormula { external_bodies, formula } });
        }
        Self { is_complete: found_all && list.len() == loops.len(), list }
    }

    /// The loops that were found.
    pub fn list(&self) -> &[Loop] {
        &self.list
    }

    /// Whether the program has no other loops. The enumeration stops at the limit of the options, and when it has taken
    /// too much time or memory.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl Loop {
    /// The atoms, in ascending order.
    pub fn atoms(&self) -> &[Symbol] {
        &self.atoms
    }

    /// The bodies that can derive an atom of the loop without using one.
    pub fn external_bodies(&self) -> &[String] {
        &self.formula.external_bodies
    }

    /// The loop formula, which says that a true atom of the loop needs one of the external bodies.
    pub fn formula(&self) -> &str {
        &self.formula.formula
    }
}

impl Serialize for Loops {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Loops", 3)?;
        fields.serialize_field("loops", &Vec::from_iter(self.list.iter().map(Loop::atoms)))?;
        fields.serialize_field("loops_complete", &self.is_complete)?;
        fields
            .serialize_field("loop_formulas", &Vec::from_iter(self.list.iter().map(|each| &each.formula)))?;
        fields.end()
    }
}

impl Display for Loops {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let more = if self.is_complete { "" } else { ", and the list is cut short" };
        writeln!(f, "Loops: {}{more}", self.list.len())?;
        self.list.iter().try_for_each(|each| {
            writeln!(
                f,
                "  {}\n    External bodies: {}",
                braced(&each.atoms),
                braced(each.external_bodies())
            )?;
            writeln!(f, "    Loop formula: {}", each.formula())
        })
    }
}
