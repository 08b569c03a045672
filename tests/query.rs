//! Goal-directed answers for random programs with variables, against the models that `solve` finds for their grounding.

#[path = "../crates/query/tests/common/mod.rs"]
mod common;

use std::collections::BTreeSet;

use common::{SEMANTICS, ask, seeds};
use fastrand::Rng;
use loopsat::{Input, Options};
use loopsat_query::{Answer, Semantics};
use loopsat_semantics::{Index, Operator, Valuation};

const PREDICATES: [(&str, usize); 7] =
    [("a", 0), ("p", 1), ("q", 1), ("-p", 1), ("r", 2), ("d", 1), ("e", 2)];
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

/// The values that no program names stand for the infinitely many others.
const UNIVERSE: [&str; 6] = ["1", "2", "3", "k", "l", "m"];

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

fn atom(random: &mut Rng, predicates: &[(&str, usize)], variables: &[&str]) -> String {
    let (name, arity) = pick(random, predicates);
    let term = |_| {
        if variables.is_empty() || random.u32(..5) == 0 {
            pick(random, &UNIVERSE[..3])
        } else {
            pick(random, variables)
        }
    };
    if arity == 0 {
        name.into()
    } else {
        format!("{name}({})", Vec::from_iter((0..arity).map(term)).join(","))
    }
}

fn variables_of(text: &str) -> Vec<&'static str> {
    VARIABLES.into_iter().filter(|name| text.contains(name)).collect()
}

/// A head, which may be empty, and a body.
type Rule = (String, Vec<String>);

fn safe_rule(random: &mut Rng, computes: bool) -> Rule {
    let mut body = Vec::from_iter((0..random.usize(1..=2)).map(|_| atom(random, &PREDICATES, &VARIABLES)));
    let mut bound = variables_of(&body.concat());
    if let Some(free) = VARIABLES
        .into_iter()
        .find(|name| !bound.contains(name))
        .filter(|_| computes && !bound.is_empty() && random.u32(..5) == 0)
    {
        let known = pick(random, &bound);
        body.push(match random.u32(..4) {
            0 => format!("{free} = {known}+1, {free} < 4"),
            1 => format!("{free} = 1..2"),
            2 => format!("d({free}+1)"),
            _ => format!("{free} = {known}"),
        });
        bound.push(free);
    }
    for _ in 0..random.usize(..=2) {
        body.push(match random.u32(..8) {
            0 | 1 if !bound.is_empty() => format!(
                "{} {} {}",
                pick(random, &bound),
                pick(random, &["<", "!=", ">=", "="]),
                pick(random, &bound)
            ),
            2 if !bound.is_empty() => {
                format!("not {}({},_)", pick(random, &["r", "e"]), pick(random, &bound))
            }
            3 if random.bool() => format!("not not {}", atom(random, &PREDICATES, &bound)),
            _ => format!("not {}", atom(random, &PREDICATES, &bound)),
        });
    }
    random.shuffle(&mut body);
    (if random.u32(..10) == 0 { String::new() } else { atom(random, &PREDICATES[..5], &bound) }, body)
}

fn unsafe_rule(random: &mut Rng) -> Rule {
    let literal = |_| match random.u32(..8) {
        0 => format!(
            "{} {} {}",
            pick(random, &VARIABLES[..2]),
            pick(random, &["=", "!="]),
            pick(random, &UNIVERSE[..3])
        ),
        1..4 => atom(random, &PREDICATES, &VARIABLES[..2]),
        _ => format!("not {}", atom(random, &PREDICATES, &VARIABLES[..2])),
    };
    let mut body = Vec::from_iter((0..2).map(literal));
    body.truncate(random.usize(..=4));
    (
        if !body.is_empty() && random.u32(..6) == 0 {
            String::new()
        } else {
            atom(random, &PREDICATES[..5], &VARIABLES[..2])
        },
        body,
    )
}

fn random_rules(random: &mut Rng, is_safe: bool, computes: bool) -> Vec<Rule> {
    let mut rules =
        Vec::from_iter((0..random.usize(1..=7)).map(|_| (atom(random, &PREDICATES[5..], &[]), Vec::new())));
    if random.bool() {
        let guard = Vec::from_iter((is_safe || random.bool()).then(|| "d(X)".to_owned()));
        for (head, other) in [("p(X)", "not q(X)"), ("q(X)", "not p(X)")] {
            rules.push((head.into(), [&guard[..], &[other.into()]].concat()));
        }
    }
    let count = random.usize(1..=if is_safe { 6 } else { 4 });
    rules.extend((0..count).map(|_| if is_safe { safe_rule(random, computes) } else { unsafe_rule(random) }));
    rules
}

/// With `is_guarded`, each variable ranges over the universe.
fn listing(rules: &[Rule], is_guarded: bool) -> String {
    let rule = |(head, body): &Rule| {
        let guards =
            variables_of(&format!("{head}{}", body.concat())).into_iter().map(|name| format!("u({name})"));
        let body = Vec::from_iter(body.iter().cloned().chain(guards.filter(|_| is_guarded)));
        if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
    };
    rules.iter().map(rule).chain(is_guarded.then(|| format!("u({}).\n", UNIVERSE.join(";")))).collect()
}

/// Says which literals hold together in a model.
struct Oracle(loopsat::Program, Semantics);

impl Oracle {
    fn new(text: &str, semantics: Semantics) -> Self {
        let preserved = if semantics == Semantics::Stable {
            loopsat::Semantics::Stable
        } else {
            loopsat::Semantics::Supported
        };
        Self(
            Input::new().text(text).semantics(preserved).ground().unwrap_or_else(|error| panic!("{error}")),
            semantics,
        )
    }

    /// `None` is undefined.
    fn value(&self, literals: &[String]) -> Option<bool> {
        let signed = literals
            .iter()
            .map(|of| of.strip_prefix("not ").map_or((of.as_str(), true), |atom| (atom, false)));
        if self.1.is_two_valued() {
            let options = signed.fold(Options::new(), |options, (atom, sign)| options.assume(atom, sign));
            return Some(self.0.solve(&options).unwrap().advance().unwrap());
        }
        let mut aspif = Vec::new();
        self.0.write_aspif(&mut aspif).unwrap();
        let program = &loopsat_program::Steps::last(str::from_utf8(&aspif).unwrap(), 0).unwrap();
        let operator = if self.1 == Semantics::Fitting { Operator::Fitting } else { Operator::WellFounded };
        let index = Index::new(program);
        let mut valuation = Valuation::new(&index);
        valuation.settle(operator);
        let value =
            |atom: &str| match program.outputs().find(|of| program.symbols.display(of.0).to_string() == atom)
            {
                Some((_, when)) => when.map_or(Some(true), |literal| valuation.value(literal)),
                None => Some(false),
            };
        let values = BTreeSet::from_iter(signed.map(|(atom, sign)| value(atom).map(|value| value == sign)));
        if values.contains(&Some(false)) { Some(false) } else { (!values.contains(&None)).then_some(true) }
    }
}

/// The ground literals of the partial model for `X = value`, if the answer allows that value.
fn instance(answer: &Answer, value: &str) -> Option<Vec<String>> {
    let allows = |(_, binding): &(String, String)| match binding.strip_prefix('X') {
        Some(prohibited) => !prohibited.contains(&format!("\\= {value}")),
        None => binding == value,
    };
    let ground = answer
        .model
        .iter()
        .filter(|literal| !literal.contains('_'))
        .map(|literal| literal.replace('X', value));
    answer.bindings.iter().all(allows).then(|| ground.collect())
}

/// Returns the share of the queries that the search could not finish.
fn compare(count: u64, is_safe: bool, semantics: Semantics) -> f64 {
    let (mut asked, mut stuck, mut answered) = (0, 0, 0);
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        // Where an atom may support itself, arithmetic leads out of any universe.
        let is_founded = matches!(semantics, Semantics::Stable | Semantics::WellFounded);
        let rules = random_rules(random, is_safe, is_founded);
        let (text, oracle) =
            (listing(&rules, false), Oracle::new(&listing(&rules, !is_safe || !is_founded), semantics));
        for _ in 0..3 {
            let literal =
                |_| format!("{}{}", pick(random, &["", "", "not "]), atom(random, &PREDICATES[..5], &["X"]));
            let mut goals = Vec::from_iter((0..2).map(literal));
            goals.truncate(random.usize(1..=2));
            let context = format!("seed {seed}, {semantics:?}, ?- {}.\n{text}", goals.join(", "));

            let (answers, gap) = ask(&text, &goals.join(", "), semantics, 40);
            (asked, stuck, answered) =
                (asked + 1, stuck + usize::from(gap.is_some()), answered + answers.len().min(1));
            let distinct = BTreeSet::from_iter(
                answers.iter().map(|of| (&of.bindings, BTreeSet::from_iter(&of.model), &of.undefined)),
            );
            assert_eq!(distinct.len(), answers.len(), "an answer is repeated, {context}");
            for value in &UNIVERSE[..4] {
                let goals = Vec::from_iter(goals.iter().map(|goal| goal.replace('X', value)));
                let (expected, mut found) = (oracle.value(&goals), Some(false));
                for (answer, model) in
                    answers.iter().filter_map(|answer| Some((answer, instance(answer, value)?)))
                {
                    found = answer.undefined.is_none().then_some(true);
                    assert_eq!(
                        (found, oracle.value(&model)),
                        (expected, Some(true)),
                        "X = {value}, {answer:?}, {context}"
                    );
                }
                assert!(
                    found == expected || gap.is_some() || answers.len() == 40,
                    "X = {value} is missed, {context}"
                );
            }
        }
    }
    assert!(answered * 5 > asked, "only {answered} of {asked} queries have an answer");

    stuck as f64 / asked as f64
}

#[test]
fn safe_programs_have_the_answers_of_solve() {
    for semantics in SEMANTICS {
        // Under the other two, a variable that only recursion binds has infinitely many values, and the search may give up.
        let allowed = match semantics {
            Semantics::Stable => 0.0001,
            Semantics::WellFounded => 0.005,
            _ => 0.05,
        };
        assert!(compare(400, true, semantics) <= allowed, "{semantics:?}");
    }
}

#[test]
fn unsafe_programs_have_the_answers_of_their_grounding_over_a_larger_domain() {
    for semantics in SEMANTICS {
        assert!(compare(300, false, semantics) < 0.06, "{semantics:?}");
    }
}
