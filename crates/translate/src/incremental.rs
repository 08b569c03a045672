//! The translation of a program that grows in steps.
//!
//! Each step is translated as a [`Module`], and its clauses are then *linked* to the formula: the variable of an old atom
//! is replaced by the literal that this atom already has, and all other variables are new.
//!
//! The completion of an atom is closed with its step, unless the atom is external. An external atom is translated as a
//! free choice, so no simplification relies on its value, and the search assumes that value. When a later step defines
//! or releases it, it counts as an atom of that step's module, which closes its completion.

use std::ops::Range;

use loopsat_program::{Atom, Program};
use loopsat_sat::{Cnf, Lit};

use crate::completion::Lits;
use crate::cycles::Cycles;
use crate::module::{Module, Translated};
use crate::simplify::Inputs;
use crate::translation::{Semantics, Translation, fixed_externals, translate_with};
use crate::weight::Weights;

/// How external atoms are translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Externals {
    /// They keep their present values, which simplifies most. The translation has no further step.
    Fixed,
    /// They are left open, and the search has to assume their values. This needs [`Semantics::Stable`], where a rule
    /// that cannot derive an external atom leaves its value alone.
    Assumed,
}

/// What the translation of one step gives beside its clauses.
pub struct Step {
    /// The weight constraints that have no clauses yet.
    pub weights: Weights,
    /// The positive loops of the step.
    pub cycles: Cycles,
    /// The new variables. Each stands for an atom or a body, so the atoms determine its value.
    pub variables: Range<usize>,
    /// The numbers of the clauses of the completion. The clauses of simple weight constraints follow them.
    pub completion: Range<usize>,
}

/// Translates the steps of one program into one formula.
pub struct Translator {
    semantics: Semantics,
    externals: Externals,
    translated: Translated,
    /// The external atoms at the last step. Under [`Externals::Assumed`] all are free.
    inputs: Inputs,
    lits: Lits,
    atom_variables: Vec<usize>,
}

impl Translator {
    /// A translator that has seen no rule.
    pub fn new(semantics: Semantics, externals: Externals) -> Self {
        let (translated, inputs, lits, atom_variables) = Default::default();
        Self { semantics, externals, translated, inputs, lits, atom_variables }
    }

    /// How it translates external atoms.
    pub fn externals(&self) -> Externals {
        self.externals
    }

    /// The literals of the atoms so far.
    pub fn lits(&self) -> &Lits {
        &self.lits
    }

    /// The variables of those literals, in ascending order and without the constant.
    pub fn atom_variables(&self) -> &[usize] {
        &self.atom_variables
    }

    fn inputs_of(&self, program: &Program) -> Inputs {
        match self.externals {
            Externals::Fixed => fixed_externals(program),
            Externals::Assumed => {
                let mut free: Vec<Atom> = program.externals.iter().map(|(atom, _)| atom).collect();
                free.sort_unstable();
                Inputs { facts: Vec::new(), free }
            }
        }
    }

    fn is_open(&self, atom: Atom) -> bool {
        self.inputs.free.binary_search(&atom).is_ok()
    }

    /// Whether the formula stands for all of `program`.
    pub fn is_up_to_date(&self, program: &Program) -> bool {
        self.translated == Translated::all(program) && self.inputs == self.inputs_of(program)
    }

    /// Whether [`Self::extend`] can take the rest of `program`. It cannot if a new rule or a new declaration as
    /// external concerns an atom whose completion is closed.
    pub fn can_extend(&self, program: &Program) -> bool {
        if self.externals == Externals::Fixed {
            return self.translated == Translated::default();
        }
        let rules = (self.translated.rules..program.rules().len()).map(|number| program.rule(number));
        let mut atoms =
            rules.flat_map(|rule| rule.head).copied().chain(program.externals.iter().map(|of| of.0));
        atoms.all(|atom| atom.index() >= self.translated.atoms || self.is_open(atom))
    }

    /// Translates what is new in `program`, and adds the clauses to `cnf`.
    pub fn extend(&mut self, program: &Program, cnf: &mut Cnf) -> Step {
        let inputs = self.inputs_of(program);
        let (first_atom, first_variable) = (self.translated.atoms, cnf.variables());
        let first_clause = cnf.clauses().len();
        let is_first = self.translated == Translated::default() && cnf.size() == 1 && first_variable == 1;
        let (constraints, cycles) = if is_first {
            let (translation, constraints) = translate_with(program, &inputs, self.semantics);
            (*cnf, self.lits.atoms) = (translation.cnf, translation.lits.atoms);
            // The next step's atoms take the numbers of the auxiliary ones that the translation has added.
            self.lits.atoms.truncate(program.atoms().len());
            (constraints, translation.cycles)
        } else {
            let mut module = Module::new(program, self.translated);
            let local_inputs = self.module_inputs(&mut module, &inputs.free);
            let (translation, mut constraints) =
                translate_with(&module.program, &local_inputs, self.semantics);
            let linked = self.link(&module, &translation, cnf);
            let rename = |lit: Lit| linked[lit.variable()].is(lit.is_positive());
            for constraint in &mut constraints {
                constraint.whole = rename(constraint.whole);
                constraint.terms.iter_mut().for_each(|term| term.0 = rename(term.0));
            }
            let mut cycles = translation.cycles;
            cycles.rename(rename);
            cycles.atoms.iter_mut().for_each(|of| of.atom = of.atom.map(|atom| module.global(atom)));
            let first_rule = self.translated.rules as u32;
            cycles.bodies.iter_mut().for_each(|body| body.rule = body.rule.map(|rule| first_rule + rule));
            (constraints, cycles)
        };
        (self.translated, self.inputs) = (Translated::all(program), inputs);

        let variables = first_variable..cnf.variables();
        let mut has_atom = vec![false; variables.len()];
        for lit in self.lits.atoms[first_atom..].iter().filter(|lit| variables.contains(&lit.variable())) {
            has_atom[lit.variable() - first_variable] = true;
        }
        self.atom_variables.extend(variables.clone().filter(|variable| has_atom[variable - first_variable]));
        let completion = first_clause..cnf.clauses().len();
        Step { weights: Weights::new(constraints.into_iter(), cnf), cycles, variables, completion }
    }

    /// Adds the atoms that have ceased to be external to `module`, and returns its inputs. `open` has the atoms that are
    /// external now, in ascending order.
    fn module_inputs(&self, module: &mut Module, open: &[Atom]) -> Inputs {
        let is_still_open = |atom: Atom| open.binary_search(&atom).is_ok();
        self.inputs
            .free
            .iter()
            .filter(|&&atom| !is_still_open(atom))
            .for_each(|&atom| _ = module.local(atom));
        let mut inputs = Inputs::default();
        let new = &open[open.partition_point(|atom| atom.index() < self.translated.atoms)..];
        inputs.free.extend(new.iter().map(|&atom| module.local(atom)));
        for (atom, local) in module.old() {
            match self.lits.of(atom.positive()) {
                _ if self.is_open(atom) => inputs.free.extend(is_still_open(atom).then_some(local)),
                Lit::TRUE => inputs.facts.push(local),
                Lit::FALSE => {}
                _ => inputs.free.push(local),
            }
        }
        inputs
    }

    /// Adds the clauses of a module to `cnf` and notes the literals of its atoms. Returns the literal of `cnf` for each
    /// variable of the module's translation.
    fn link(&mut self, module: &Module, translation: &Translation, cnf: &mut Cnf) -> Vec<Lit> {
        let mut linked = vec![None; translation.cnf.variables()];
        linked[0] = Some(Lit::TRUE);
        for (atom, local) in module.old() {
            let (lit, local) = (&mut self.lits.atoms[atom.index()], translation.lits.of(local.positive()));
            // The module may have fixed the atom, or have made it equivalent to another old one.
            let shared = linked[local.variable()].get_or_insert(lit.is(local.is_positive()));
            let shared = shared.is(local.is_positive());
            cnf.add([!*lit, shared]);
            cnf.add([*lit, !shared]);
            if shared.is_constant() {
                *lit = shared;
            }
        }
        let linked: Vec<Lit> = linked.into_iter().map(|lit| lit.unwrap_or_else(|| cnf.fresh())).collect();
        let rename = |lit: Lit| linked[lit.variable()].is(lit.is_positive());
        for clause in translation.cnf.clauses() {
            cnf.add(clause.iter().map(|&lit| rename(lit)));
        }
        self.lits.atoms.extend(module.new_atoms().map(|atom| rename(translation.lits.of(atom.positive()))));
        linked
    }
}
