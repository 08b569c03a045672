//! Clark's completion: a body holds exactly when its literals do, and an atom is true only if one of its bodies is.
//!
//! Each atom and each distinct body has a variable, but those that the completion makes equivalent share one: a body
//! with its only literal, and an atom with its only body.

use loopsat_program::{Literal, Rows};
use loopsat_sat::{Cnf, Equivalences, Lit};

use crate::normal::{Normal, Support};

/// The literal of each atom and each body in the clauses.
#[derive(Debug, Default)]
pub struct Lits {
    pub(crate) atoms: Vec<Lit>,
    pub(crate) bodies: Vec<Lit>,
}

impl Lits {
    /// The literal of the clauses for `literal`. Equivalent atoms share a variable, and decided ones are constants.
    pub fn of(&self, literal: Literal) -> Lit {
        self.atoms[literal.atom().index()].is(literal.is_positive())
    }

    /// A literal that holds exactly if one of `conditions` does. `None` always holds.
    pub fn any_of(&self, conditions: impl Iterator<Item = Option<Literal>>, cnf: &mut Cnf) -> Lit {
        !cnf.and(conditions.map(|condition| condition.map_or(Lit::FALSE, |literal| !self.of(literal))))
    }
}

/// The distinct bodies of each atom, each with whether it forces the atom.
fn bodies_of_atoms(normal: &Normal) -> Rows<(u32, bool)> {
    let pairs = normal
        .supports
        .iter()
        .map(|&Support { atom, body, is_choice, .. }| (atom.index(), (body, !is_choice)));
    let (mut distinct, mut row) = (Rows::default(), Vec::new());
    for bodies in Rows::group(normal.atoms, pairs).iter() {
        row.extend_from_slice(bodies);
        row.sort_unstable_by_key(|&(body, forces)| (body, !forces));
        row.dedup_by_key(|&mut (body, _)| body);
        distinct.push(row.drain(..));
    }
    distinct
}

fn share_variables(normal: &Normal, bodies_of: &Rows<(u32, bool)>, cnf: &mut Cnf) -> Lits {
    let of_atom = |atom: usize| Lit::new(1 + atom, true);
    let of_body = |body: usize| Lit::new(1 + normal.atoms + body, true);
    let mut equivalences = Equivalences::new(1 + normal.atoms + normal.bodies.len());
    for (body, literals) in normal.bodies.iter().enumerate() {
        match literals {
            [] => equivalences.join(of_body(body), Lit::TRUE),
            [only] => equivalences.join(of_body(body), of_atom(only.atom().index()).is(only.is_positive())),
            _ => {}
        }
    }
    for (atom, bodies) in bodies_of.iter().enumerate() {
        if let [(body, true)] = *bodies {
            equivalences.join(of_atom(atom), of_body(body as usize));
        }
    }
    let mut lits = equivalences.number(cnf);
    Lits { bodies: lits.split_off(1 + normal.atoms), atoms: lits.split_off(1) }
}

/// The simplified completion, without the definitions of weight bodies.
pub fn complete(normal: &Normal) -> (Cnf, Lits) {
    let mut cnf = Cnf::default();
    let bodies_of = bodies_of_atoms(normal);
    let mut lits = share_variables(normal, &bodies_of, &mut cnf);

    let mut needs_support = vec![true; normal.atoms];
    normal.weights.iter().for_each(|body| needs_support[body.atom.index()] = false);
    for fact in &normal.facts {
        needs_support[fact.index()] = false;
        cnf.add([lits.of(fact.positive())]);
    }
    for (literals, &body) in normal.bodies.iter().zip(&lits.bodies) {
        cnf.define_and(body, literals.iter().map(|&literal| lits.of(literal)));
    }
    for ((bodies, &atom), _) in
        bodies_of.iter().zip(&lits.atoms).zip(needs_support).filter(|&(_, needs)| needs)
    {
        let forcing = bodies.iter().filter(|&&(_, forces)| forces);
        forcing.for_each(|&(body, _)| cnf.add([!lits.bodies[body as usize], atom]));
        cnf.add(bodies.iter().map(|&(body, _)| lits.bodies[body as usize]).chain([!atom]));
    }
    for literals in normal.constraints.iter() {
        cnf.add(literals.iter().map(|&literal| !lits.of(literal)));
    }

    let renamed = cnf.simplify();
    lits.atoms.iter_mut().chain(&mut lits.bodies).for_each(|lit| *lit = renamed(*lit));
    (cnf, lits)
}
