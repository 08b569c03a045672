//! The prohibited values of the variables of an answer, as in `X \= 1`, `X \= f(_)` and `(X,Y) \= (1,2)`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spell::Names;
use crate::store::{Cell, Store, Term};

pub struct Prohibited {
    /// The variables that are left in the bindings.
    asked: FxHashSet<u32>,
    /// The open constraints, each with whether all its variables occur in the bindings.
    constraints: Vec<([Term; 2], bool)>,
    of_variable: FxHashMap<u32, Vec<usize>>,
}

/// Makes the bindings that violate a constraint, and returns the variables that were bound. The result is empty if the
/// constraint cannot be violated.
fn violate([left, right]: [Term; 2], store: &mut Store) -> Vec<(u32, Cell)> {
    let mark = store.mark();
    if store.trial_unify(left, right) {
        store.bound_since(mark).filter(|of| of.1 != Cell::Universal).collect()
    } else {
        Vec::new()
    }
}

impl Prohibited {
    pub fn new(query: Term, store: &mut Store) -> Self {
        let (asked, constraints, of_variable) = Default::default();
        let mut all = Self { asked, constraints, of_variable };
        store.visit(query, |cell, _| _ = all.asked.insert(cell));
        for pair in store.constraints(0) {
            let mark = store.mark();
            let mut variables = violate(pair, store);
            for (cell, _) in variables.clone() {
                store.visit(Term::Cell(cell), |cell, kind| {
                    variables.extend((kind != Cell::Universal).then_some((cell, kind)))
                });
            }
            store.undo(mark);
            // A constraint with a rigid variable restricts only that variable.
            let has_rigid_variable = variables.iter().any(|of| matches!(of.1, Cell::Rigid(_)));
            variables.retain(|of| matches!(of.1, Cell::Rigid(_)) == has_rigid_variable);
            variables
                .iter()
                .for_each(|of| all.of_variable.entry(of.0).or_default().push(all.constraints.len()));
            all.constraints.push((pair, variables.iter().all(|of| all.asked.contains(&of.0))));
        }
        all
    }

    /// Appends the constraints on `term` to `text`. A binding shows the constraints whose variables all occur in the
    /// bindings. Any other constraint can be satisfied for all values of those variables, so it is shown with the
    /// literals that have one of its other variables.
    pub fn append(
        &self,
        text: &mut String,
        term: Term,
        is_binding: bool,
        names: &mut Names,
        store: &mut Store,
    ) {
        if self.of_variable.is_empty() {
            return;
        }
        let mut variables = FxHashSet::default();
        store.visit(term, |cell, _| {
            variables.extend((self.asked.contains(&cell) == is_binding).then_some(cell))
        });
        let mut numbers =
            Vec::from_iter(variables.iter().filter_map(|cell| self.of_variable.get(cell)).flatten().copied());
        numbers.sort_unstable();
        let constraints =
            numbers.into_iter().map(|number| self.constraints[number]).filter(|of| of.1 == is_binding);
        let mut seen = FxHashSet::default();
        let texts = Vec::from_iter(
            constraints.map(|of| spell(of.0, names, store)).filter(|of| seen.insert(of.clone())),
        );
        if !texts.is_empty() {
            *text += &format!(" ({})", texts.join(", "));
        }
    }
}

fn spell(pair: [Term; 2], names: &mut Names, store: &mut Store) -> String {
    let mark = store.mark();
    let (bound, mut uses) = (violate(pair, store), FxHashMap::<u32, usize>::default());
    for &(cell, _) in &bound {
        store.visit(Term::Cell(cell), |cell, kind| {
            *uses.entry(cell).or_default() += usize::from(kind == Cell::Universal)
        });
    }
    uses.into_iter().filter(|of| of.1 == 1).for_each(|(cell, _)| names.hide(cell));
    let variables = Vec::from_iter(bound.iter().map(|&(cell, kind)| names.name(cell, kind).to_owned()));
    let values = Vec::from_iter(bound.iter().map(|of| names.spell(Term::Cell(of.0), store)));
    store.undo(mark);
    let [variables, values] =
        [variables, values].map(|of| if of.len() == 1 { of.concat() } else { format!("({})", of.join(",")) });
    format!("{variables} \\= {values}")
}
