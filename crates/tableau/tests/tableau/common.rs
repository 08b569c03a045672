//! Random programs in the paper's language, what they mean by its definitions, and ways to get their tableaux.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use loopsat_tableau::{Calculus, Cut, Fault, Keep, Request, Rules, Theory, prove, verify};
use serde_json::Value;

pub const ATOMS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];

/// A bit for each true atom.
pub type Set = u32;
pub type Models = BTreeSet<BTreeSet<String>>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Atom(usize),
    Not(Box<Form>),
    Body(Vec<Form>),
    Cardinality(i32, Vec<Form>, i32),
    Disjunction(Vec<Form>),
}

impl Form {
    pub fn parts(&self) -> &[Form] {
        match self {
            Form::Atom(_) => &[],
            Form::Not(inner) => std::slice::from_ref(inner),
            Form::Body(parts) | Form::Cardinality(_, parts, _) | Form::Disjunction(parts) => parts,
        }
    }

    fn listed(&self, separator: &str) -> String {
        Vec::from_iter(self.parts().iter().map(Form::name)).join(separator)
    }

    pub fn name(&self) -> String {
        match self {
            Form::Atom(atom) => ATOMS[*atom].into(),
            Form::Not(inner) => format!("not {}", inner.name()),
            Form::Body(_) => format!("{{{}}}", self.listed(", ")),
            Form::Cardinality(lower, _, upper) => format!("{lower} {{{}}} {upper}", self.listed("; ")),
            Form::Disjunction(parts) if parts.is_empty() => "#false".into(),
            Form::Disjunction(_) => format!("{{{}}}", self.listed("; ")),
        }
    }

    /// Whether `here` satisfies its reduct relative to `there`, by Ferraris.
    pub fn holds(&self, here: Set, there: Set) -> bool {
        let count = |here| self.parts().iter().filter(|part| part.holds(here, there)).count() as i32;
        match self {
            Form::Atom(atom) => here >> atom & 1 == 1,
            Form::Not(inner) => !inner.holds(there, there),
            Form::Body(parts) => count(here) == parts.len() as i32,
            Form::Cardinality(lower, _, upper) => {
                [here, there].iter().all(|&of| (*lower..=*upper).contains(&count(of)))
            }
            Form::Disjunction(_) => count(here) > 0,
        }
    }

    /// The atoms that it derives as a head.
    pub fn derived(&self) -> Set {
        match self {
            Form::Atom(atom) => 1 << atom,
            Form::Not(_) => 0,
            _ => self.parts().iter().fold(0, |set, part| set | part.derived()),
        }
    }
}

pub struct Program {
    pub atoms: usize,
    /// Heads and bodies.
    pub rules: Vec<(Form, Form)>,
}

fn literals(random: &mut Rng, atoms: usize, count: usize, negative_share: f64) -> Vec<Form> {
    let mut literal = || {
        let atom = Form::Atom(random.usize(..atoms));
        if random.f64() < negative_share { Form::Not(atom.into()) } else { atom }
    };
    BTreeSet::from_iter((0..count).map(|_| literal())).into_iter().collect()
}

fn cardinality(random: &mut Rng, atoms: usize, negative_share: f64) -> Form {
    let count = random.usize(0..=4);
    let literals = literals(random, atoms, count, negative_share);
    let n = literals.len() as i32;
    let (lower, upper) = match random.u32(..12) {
        0 => (random.i32(0..=n + 1), random.i32(-1..=n)),
        1..4 => (0, n),
        _ => {
            let lower = random.i32(0..=n.min(2));
            (lower, random.i32(lower..=n))
        }
    };
    Form::Cardinality(lower, literals, upper)
}

impl Program {
    pub fn random(random: &mut Rng, most_atoms: usize, is_normal: bool) -> Self {
        let (atoms, negative_share) = (random.usize(1..=most_atoms), random.f64() * 0.6);
        let mut rules = Vec::new();
        for _ in 0..random.usize(0..=2 * atoms + 2) {
            let head = match random.u32(..20) {
                0 => Form::Disjunction(Vec::new()),
                1..6 if !is_normal => cardinality(random, atoms, 0.15),
                6..11 if !is_normal => match literals(random, atoms, 3, 0.1) {
                    mut one if one.len() == 1 => one.remove(0),
                    several => Form::Disjunction(several),
                },
                _ => Form::Atom(random.usize(..atoms)),
            };
            let count = [0, 1, 1, 1, 1, 2, 2, 3][random.usize(..8)];
            let mut body = literals(random, atoms, count, negative_share);
            if !is_normal && random.u32(..4) == 0 {
                let constraint = cardinality(random, atoms, negative_share);
                body.truncate(1);
                body.push(if random.u32(..4) == 0 { Form::Not(constraint.into()) } else { constraint });
            }
            let rule = (head, Form::Body(body));
            rules.extend((!rules.contains(&rule)).then_some(rule));
        }
        Self { atoms, rules }
    }

    pub fn text(&self) -> Vec<String> {
        let head =
            |head: &Form| if matches!(head, Form::Disjunction(_)) { head.listed(" | ") } else { head.name() };
        self.rules.iter().map(|rule| format!("{} :- {}.", head(&rule.0), rule.1.listed(", "))).collect()
    }

    /// Each variable, by its name.
    pub fn variables(&self) -> BTreeMap<String, &Form> {
        let (mut all, mut due) =
            (BTreeMap::new(), Vec::from_iter(self.rules.iter().flat_map(|of| [&of.0, &of.1])));
        while let Some(form) = due.pop() {
            all.extend((!matches!(form, Form::Not(_))).then(|| (form.name(), form)));
            due.extend(form.parts());
        }
        all
    }

    /// A choice holds as in `there`, and needs those of its atoms that are true there.
    fn is_satisfied(&self, here: Set, there: Set) -> bool {
        let head = |head: &Form| match head {
            Form::Cardinality(..) => head.holds(there, there) && head.derived() & there & !here == 0,
            _ => head.holds(here, there),
        };
        self.rules.iter().all(|rule| !rule.1.holds(here, there) || head(&rule.0))
    }

    pub fn is_stable(&self, set: Set) -> bool {
        self.is_satisfied(set, set)
            && (0..set).all(|subset| subset & !set != 0 || !self.is_satisfied(subset, set))
    }

    pub fn is_supported(&self, set: Set) -> bool {
        let is_alone = |head: &Form| {
            !matches!(head, Form::Disjunction(_))
                || head.parts().iter().filter(|of| of.holds(set, set)).count() == 1
        };
        let supports = self.rules.iter().filter(|rule| rule.1.holds(set, set) && is_alone(&rule.0));
        self.is_satisfied(set, set) && supports.fold(set, |rest, rule| rest & !rule.0.derived()) == 0
    }

    pub fn sets(&self, test: impl Fn(&Self, Set) -> bool) -> Vec<Set> {
        (0..1 << self.atoms).filter(|&set| test(self, set)).collect()
    }

    pub fn models(&self, test: impl Fn(&Self, Set) -> bool) -> Models {
        let names = |set: Set| {
            (0..self.atoms).filter(|atom| set >> atom & 1 == 1).map(|of| ATOMS[of].into()).collect()
        };
        self.sets(test).into_iter().map(names).collect()
    }

    /// Up to `most` entries, each with its form.
    pub fn random_entries(&self, random: &mut Rng, most: usize) -> (String, Vec<(bool, &Form)>) {
        let variables = Vec::from_iter(self.variables().into_values());
        let count = random.usize(0..=most.min(variables.len()));
        let entries =
            Vec::from_iter((0..count).map(|_| (random.bool(), variables[random.usize(..variables.len())])));
        let words =
            entries.iter().map(|(value, form)| format!("{} {}", if *value { 'T' } else { 'F' }, form.name()));
        (Vec::from_iter(words).join(", "), entries)
    }
}

pub fn named(name: &str) -> Calculus {
    Calculus::named(name).unwrap()
}

pub fn calculus(rules: &str, cut: Cut) -> Calculus {
    let rules = rules.split_whitespace().map(|word| Calculus::rules_named(word).unwrap());
    Calculus { rules: rules.fold(Rules::default(), |all, more| all | more), cut }
}

/// A random set of rules, in which each rule has the same high probability.
pub fn random_rules(random: &mut Rng) -> Rules {
    let share = [0.5, 0.8, 0.9][random.usize(..3)];
    Rules::ALL.iter().filter(|_| random.f64() < share).collect()
}

/// The proof, as JSON.
pub fn tableau(program: &[impl AsRef<str>], calculus: Calculus, assumptions: &str) -> Value {
    let theory = &Theory::read(program).unwrap();
    let (shown, assumptions) = (&Vec::from_iter(theory.atoms()), &theory.read_entries(assumptions).unwrap());
    let request = Request { theory, shown, calculus, assumptions, keep: Keep::Tree(usize::MAX) };
    let mut json = Vec::new();
    prove(request, &AtomicBool::new(false)).unwrap().write_json(&mut json).unwrap();
    serde_json::from_slice(&json).unwrap()
}

pub fn models(proof: &Value) -> Models {
    serde_json::from_value(proof["models"].clone()).unwrap()
}

pub fn entries(proof: &Value) -> impl Iterator<Item = &Value> {
    proof["tree"].as_array().unwrap().iter().flat_map(|node| node["entries"].as_array().unwrap())
}

/// `T a`
pub fn signed(entry: &Value) -> String {
    format!("{} {}", entry["sign"].as_str().unwrap(), entry["of"].as_str().unwrap())
}

/// The first bad step, if the fault is in one, and the message.
pub fn fault(proof: &Value) -> Option<(Option<usize>, String)> {
    match verify(&proof.to_string(), &AtomicBool::new(false)) {
        Ok(_) => None,
        Err(Fault::Wrong { step, message, .. }) => Some((step, message)),
        Err(other) => panic!("{other:?} in {proof}"),
    }
}
