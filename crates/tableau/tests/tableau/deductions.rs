//! What the rules deduce without a cut, in normal programs.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use loopsat_program::{HeadKind, Origin};
use loopsat_semantics::{Partial, fitting_operator, well_founded_operator};
use loopsat_tableau::{Calculus, Cut, Keep, Request, Rule, Rules, lift, prove};

use crate::common::{ATOMS, Form, Program, Set, calculus, entries, random_rules, signed, tableau};

/// Without its constraints, which the operators ignore.
fn ground(program: &Program) -> loopsat_program::Program {
    let mut ground = loopsat_program::Program::default();
    let atoms = ATOMS.map(|name| Some(ground.symbols.parse(name))).map(|name| ground.add_atom(name));
    let atom = |form: &Form| atoms[form.derived().ilog2() as usize];
    for (head, body) in program.rules.iter().filter(|rule| rule.0.derived() != 0) {
        let literal =
            |form: &Form| if let Form::Not(of) = form { atom(of).negative() } else { atom(form).positive() };
        let body = Vec::from_iter(body.parts().iter().map(literal));
        ground.add_rule(HeadKind::Disjunction, &[atom(head)], &body, Origin::default());
    }
    ground
}

#[test]
fn forward_rules_reach_fittings_model_and_with_wfn_the_well_founded_one() {
    let (mut random, mut different) = (Rng::with_seed(3), 0);
    for _ in 0..2000 {
        let program = ground(&Program::random(&mut random, 7, true));
        let lifted = lift(&program, &[], true).unwrap();
        let is_atom = |name: &str| lifted.shown.iter().any(|&atom| lifted.theory.name(atom) == name);
        let fixpoint = |operator: fn(&_, &Partial) -> Partial| {
            let known = (0..=2 * ATOMS.len()).fold(Partial::default(), |known, _| operator(&program, &known));
            let values = [("T", known.trues), ("F", known.falses)].into_iter();
            let names = values
                .flat_map(|(sign, atoms)| atoms.into_iter().map(move |atom| (sign, ATOMS[atom.index()])));
            BTreeSet::from_iter(names.filter(|of| is_atom(of.1)).map(|(sign, name)| format!("{sign} {name}")))
        };
        let deduced = |rules| {
            let (calculus, keep) = (calculus(rules, Cut::None), Keep::Tree(1000));
            let request = Request { theory: &lifted.theory, shown: &[], calculus, assumptions: &[], keep };
            let root = prove(request, &AtomicBool::new(false)).unwrap().tree.remove(0).entries;
            BTreeSet::from_iter(
                root.iter().filter(|of| is_atom(&of.of)).map(|of| format!("{:?} {}", of.sign, of.of)),
            )
        };
        let (fitting, well_founded) = (fixpoint(fitting_operator), fixpoint(well_founded_operator));
        assert_eq!(deduced("FTB FTA FFB FFA"), fitting);
        assert_eq!(deduced("FTB FTA FFB WFN"), well_founded);
        assert_eq!(deduced("FTB FTA FFB FFA FL"), well_founded);
        different += usize::from(fitting != well_founded);
    }
    assert!(different > 200, "{different}");
}

/// The entry that makes a literal hold, or fail.
fn entry(literal: &Form, holds: bool) -> String {
    match literal {
        Form::Not(inner) => entry(inner, !holds),
        _ => format!("{} {}", if holds { 'T' } else { 'F' }, literal.name()),
    }
}

fn is_loop(program: &Program, set: Set) -> bool {
    let step = |from: Set| {
        let rules = program.rules.iter().filter(|rule| rule.0.derived() & from != 0);
        rules.fold(0, |to, rule| to | rule.1.derived() & set)
    };
    let reached =
        |atom: usize| (0..program.atoms).fold(step(1 << atom), |reached, _| reached | step(reached));
    (0..program.atoms).all(|atom| set >> atom & 1 == 0 || reached(atom) == set)
}

/// What one application of a rule can add, by the paper's figure, with every set of atoms tried.
fn deducible(program: &Program, rules: Rules, branch: &BTreeSet<String>) -> Vec<String> {
    let (mut all, variables) = (Vec::new(), program.variables());
    let has = |literal: &Form, holds| branch.contains(&entry(literal, holds));
    let mut add = |rule, applies: bool, literal: &Form, holds| {
        all.extend((rules.has(rule) && applies).then(|| entry(literal, holds)))
    };
    for (head, body) in &program.rules {
        add(Rule::Ftb, body.parts().iter().all(|part| has(part, true)), body, true);
        add(Rule::Fta, has(body, true), head, true);
        add(Rule::Bfa, has(head, false), body, false);
        for part in body.parts() {
            let others_hold = body.parts().iter().all(|other| other == part || has(other, true));
            add(Rule::Bfb, has(body, false) && others_hold, part, false);
            add(Rule::Ffb, has(part, false), body, false);
            add(Rule::Btb, has(body, true), part, true);
        }
    }
    let atoms = Vec::from_iter(variables.values().filter(|form| matches!(form, Form::Atom(_))));
    let used = atoms.iter().fold(0, |set, atom| set | atom.derived());
    for set in (1..=used).filter(|set| set & !used == 0) {
        let kinds = [
            (Rule::Ffa, Rule::Bta, set.count_ones() == 1, 0),
            (Rule::Wfn, Rule::Wfj, true, set),
            (Rule::Fl, Rule::Bl, is_loop(program, set), set),
        ];
        for (forward, backward, is_allowed, missing) in kinds {
            let external = program
                .rules
                .iter()
                .filter(|rule| rule.0.derived() & set != 0 && rule.1.derived() & missing == 0);
            let left = BTreeSet::from_iter(external.map(|rule| &rule.1).filter(|body| !has(body, false)));
            for atom in atoms.iter().filter(|atom| is_allowed && atom.derived() & set != 0) {
                add(forward, left.is_empty(), atom, false);
                for (_, body) in &program.rules {
                    add(backward, has(atom, true) && left.iter().all(|&other| other == body), body, true);
                }
            }
        }
    }
    all
}

#[test]
fn branch_without_cuts_is_the_closure_under_the_papers_rules() {
    let (mut random, mut used) = (Rng::with_seed(4), BTreeSet::new());
    for _ in 0..4000 {
        let (program, rules) = (Program::random(&mut random, 5, true), random_rules(&mut random));
        let (assumed, given) = program.random_entries(&mut random, 2);
        let mut branch = BTreeSet::from_iter(given.iter().map(|&(value, form)| entry(form, value)));
        branch.extend(program.variables().get("#false").map(|form| entry(form, false)));
        let mut size = None;
        while size.replace(branch.len()) != Some(branch.len()) {
            branch.extend(deducible(&program, rules, &branch));
        }
        let is_contradictory = program
            .variables()
            .values()
            .any(|form| [true, false].iter().all(|&of| branch.contains(&entry(form, of))));

        let proof = tableau(&program.text(), Calculus { rules, cut: Cut::None }, &assumed);
        assert_eq!(proof["contradictory"] == 1, is_contradictory, "{proof}");
        let deduced = BTreeSet::from_iter(entries(&proof).map(signed));
        assert!(if is_contradictory { deduced.is_subset(&branch) } else { deduced == branch }, "{proof}");
        used.extend(entries(&proof).map(|entry| entry["rule"].to_string()));
    }
    assert_eq!(used.len(), Rules::BASIC.iter().count() + 2, "{used:?}");
}
