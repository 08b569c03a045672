//! Random sequences of calls, each solve call with an equivalent single-step program.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::layer::{Layer, literal, pick};
use crate::operation::{GroundRule, Misuse, Mode, Operation, Signed, Solve};

/// The last layer of a scenario. It keeps the number of models in the hundreds.
const LAST_LAYER: i64 = 5;

/// The external `e(argument, layer)`.
type External = (i64, i64);

fn spelt((argument, layer): External) -> String {
    format!("e({argument},{layer})")
}

/// One or two parts that together make up a layer.
#[derive(Clone)]
struct Parts {
    names: Vec<String>,
    layer: Layer,
    has_parameter: bool,
}

struct Generator {
    random: Rng,
    operations: Vec<Operation>,
    /// The statements of the single-step program, without the externals.
    flat: Vec<String>,
    /// The parts that can be grounded for further layers.
    reusable: Vec<Parts>,
    /// The last layer so far, and the last one before the latest solve call.
    layer: i64,
    solved_layer: i64,
    /// The layers that came from parts, and so have the choice `c(1,$)`.
    text_layers: Vec<i64>,
    /// The open externals. `None` means free.
    externals: BTreeMap<External, Option<bool>>,
    released: Vec<External>,
    projection: Vec<String>,
    may_optimise: bool,
    has_objective: bool,
    suits_clingo: bool,
}

/// The scenario of a seed. With `suits_clingo` it avoids the documented differences from clingo.
pub fn scenario(seed: u64, suits_clingo: bool) -> Vec<Operation> {
    let mut random = Rng::with_seed(seed);
    let mut generator = Generator {
        may_optimise: random.bool(),
        random,
        operations: Vec::new(),
        flat: Vec::new(),
        reusable: Vec::new(),
        layer: 0,
        solved_layer: 0,
        text_layers: Vec::new(),
        externals: BTreeMap::new(),
        released: Vec::new(),
        projection: Vec::new(),
        has_objective: false,
        suits_clingo,
    };
    for _ in 0..generator.random.usize(20..=45) {
        generator.extend();
    }
    generator.solve();
    generator.operations
}

impl Generator {
    fn extend(&mut self) {
        let has_room = self.layer < LAST_LAYER;
        match self.random.u32(..24) {
            0..20 if self.layer == 0 => self.ground_layers(),
            0..3 if has_room => self.ground_layers(),
            3 if has_room => self.add_backend_layer(),
            4 | 5 => self.define_external(),
            6..10 => self.assign(),
            10 => self.release(),
            11 if self.random.u32(..3) == 0 => self.show(),
            12..15 => self.misuse(),
            _ => self.solve(),
        }
    }

    /// Adds a new part, in which `$` becomes the parameter `t` or else the next layer.
    fn add_part(&mut self, text: &str, has_parameter: bool) -> String {
        let part = if self.operations.is_empty() && !has_parameter {
            "base".into()
        } else {
            format!("part{}", self.operations.len())
        };
        let parameters = Vec::from_iter(has_parameter.then(|| "t".to_string()));
        let text = text.replace('$', &if has_parameter { "t".into() } else { (self.layer + 1).to_string() });
        self.operations.push(Operation::Add { part: part.clone(), parameters, text });
        part
    }

    fn new_parts(&mut self, has_parameter: bool) -> Parts {
        let layer = Layer::random(&mut self.random, self.may_optimise);
        let mut statements = layer.statements.clone();
        statements.extend(layer.has_externals.then(|| "#external e(1..2,$).".into()));
        let length = statements.len().div_ceil(self.random.usize(1..=2));
        let names =
            statements.chunks(length).map(|chunk| self.add_part(&chunk.join("\n"), has_parameter)).collect();
        let parts = Parts { names, layer, has_parameter };
        self.reusable.extend(has_parameter.then(|| parts.clone()));
        parts
    }

    fn choose_parts(&mut self) -> Parts {
        if !self.reusable.is_empty() && self.random.bool() {
            return pick(&mut self.random, &self.reusable);
        }
        let has_parameter = self.random.u32(..4) > 0;
        self.new_parts(has_parameter)
    }

    /// The arguments of `ground` for the next layer.
    fn instances(&self, parts: &Parts) -> Vec<(String, Vec<i64>)> {
        let arguments = Vec::from_iter(parts.has_parameter.then_some(self.layer + 1));
        parts.names.iter().map(|name| (name.clone(), arguments.clone())).collect()
    }

    /// Grounds one or two layers in one call.
    fn ground_layers(&mut self) {
        let mut instances = Vec::new();
        for _ in 0..pick(&mut self.random, &[1, 1, 1, 2]).min(LAST_LAYER - self.layer) {
            let parts = self.choose_parts();
            instances.extend(self.instances(&parts));
            self.layer += 1;
            let (number, layer) = (self.layer, parts.layer);
            self.text_layers.push(number);
            let flat = |text: &String| text.replace("@both($)", "(1;2)").replace('$', &number.to_string());
            self.flat.extend(layer.statements.iter().map(flat));
            if layer.has_externals {
                self.externals.extend([((1, number), Some(false)), ((2, number), Some(false))]);
            }
            if layer.has_projection {
                self.projection.extend(["c(1", "a(1", "a(2"].map(|start| format!("{start},{number})")));
            }
            self.has_objective |= layer.has_objective;
        }
        self.random.shuffle(&mut instances);
        self.operations.push(Operation::Ground { parts: instances });
    }

    /// A literal of the layers so far. Its atom need not exist.
    fn signed(&mut self) -> Signed {
        let predicate = pick(&mut self.random, &["a", "b", "c", "c", "c", "e", "f", "g"]);
        let (argument, layer) = (pick(&mut self.random, &[1, 1, 2]), self.random.i64(1..=self.layer.max(1)));
        (format!("{predicate}({argument},{layer})"), self.random.u32(..5) < 2)
    }

    /// Rules for the atoms `g` of the next layer.
    fn backend_rules(&mut self) -> Vec<GroundRule> {
        let atoms = [1, 2].map(|argument| format!("g({argument},{})", self.layer + 1));
        let mut rules = Vec::new();
        for _ in 0..self.random.usize(1..=4) {
            let head = pick(&mut self.random, &[&atoms[..1], &atoms[1..], &atoms[..]]).to_vec();
            let mut body = Vec::from_iter((0..self.random.usize(0..=2)).map(|_| self.signed()));
            body.extend(self.random.bool().then(|| (pick(&mut self.random, &atoms), true)));
            // clasp can lose models if one of several head atoms is also in the weight body.
            let is_misread =
                self.suits_clingo && head.len() > 1 && body.iter().any(|of| head.contains(&of.0));
            let bound = (!body.is_empty() && !is_misread && self.random.u32(..3) == 0)
                .then(|| self.random.i64(1..=2));
            rules.push(GroundRule { is_choice: self.random.u32(..4) == 0, head, body, bound });
        }
        rules
    }

    fn add_backend_layer(&mut self) {
        let rules = self.backend_rules();
        self.layer += 1;
        let externals = Vec::from_iter(self.random.bool().then_some((2, self.layer)));
        self.externals.extend(externals.iter().map(|&external| (external, Some(false))));
        self.add_backend(rules, externals.into_iter().map(spelt).collect());
    }

    fn add_backend(&mut self, rules: Vec<GroundRule>, externals: Vec<String>) {
        for GroundRule { is_choice, head, body, bound } in &rules {
            let head = if *is_choice { format!("{{ {} }}", head.join("; ")) } else { head.join(" | ") };
            let body = body.iter().map(|(atom, value)| format!("{}{atom}", if *value { "" } else { "not " }));
            let body = match bound {
                None => Vec::from_iter(body.chain(["#true".into()])).join(", "),
                Some(bound) => {
                    let elements =
                        Vec::from_iter(body.enumerate().map(|(i, literal)| format!("{i} : {literal}")));
                    format!("#count {{ {} }} >= {bound}", elements.join("; "))
                }
            };
            self.flat.push(format!("{head} :- {body}."));
        }
        self.operations.push(Operation::Backend { rules, externals });
    }

    fn open_external(&mut self) -> Option<External> {
        self.random.choice(Vec::from_iter(self.externals.keys().copied()))
    }

    /// Gives rules to an open external. They depend positively only on choices and on externals of higher layers, which
    /// rules out a loop across steps.
    fn define_external(&mut self) {
        let Some(external) = self.open_external() else { return };
        let atom = spelt(external);
        // clingo ignores a rule whose body it has found to be false, and the external then keeps its value.
        if self.externals.remove(&external) != Some(Some(false)) && self.suits_clingo {
            self.operations.push(Operation::Assign { atom: atom.clone(), value: Some(false) });
        }
        if self.random.u32(..8) == 0 {
            // Rules take precedence over a release in the same step.
            self.operations.push(Operation::Release { atom: atom.clone() });
        }
        if self.random.u32(..5) == 0 {
            let rule =
                GroundRule { is_choice: self.random.bool(), head: vec![atom], body: Vec::new(), bound: None };
            return self.add_backend(vec![rule], Vec::new());
        }
        // The first rule of each text is one that no grounder can simplify away.
        let (helper, layer) = (format!("h({},{})", external.0, external.1), self.layer);
        let negative = format!("not {}", literal(&mut self.random).replace("not ", "").replace('X', "1"));
        let higher = self.externals.keys().rfind(|other| other.1 > external.1).map(|&other| spelt(other));
        let text = match (self.random.u32(..6), higher) {
            (0, _) => format!("{atom}."),
            (1, _) => format!("{{ {atom} }}."),
            (2, _) => format!("{atom} | {helper}."),
            (3 | 4, Some(higher)) => format!("{atom} :- {higher}. {atom} :- c(1,$), {negative}."),
            _ => format!(
                "{{ {helper} }}. {atom} :- {helper}. l({helper}) :- {atom}. {atom} :- l({helper}), {negative}."
            ),
        };
        self.flat.push(text.replace('$', &layer.to_string()));
        let part = self.add_part(&text, true);
        self.operations.push(Operation::Ground { parts: vec![(part, vec![layer])] });
    }

    fn assign(&mut self) {
        let Some(external) = self.open_external() else { return };
        let value = pick(&mut self.random, &[Some(true), Some(true), Some(false), None]);
        self.externals.insert(external, value);
        self.operations.push(Operation::Assign { atom: spelt(external), value });
    }

    fn release(&mut self) {
        let Some(external) = self.open_external() else { return };
        self.externals.remove(&external);
        self.released.push(external);
        self.operations.push(Operation::Release { atom: spelt(external) });
    }

    /// Adds a `#show` statement for a signature, which takes effect without being grounded.
    fn show(&mut self) {
        let text = pick(
            &mut self.random,
            &["#show a/2.", "#show b/2. #show e/2.", "#show -a/2. #show f/2.", "#show."],
        );
        self.flat.push(text.into());
        self.add_part(text, true);
    }

    fn misuse(&mut self) {
        let old_layer = self.text_layers.iter().copied().rfind(|&layer| layer <= self.solved_layer);
        let looping = old_layer.filter(|&layer| self.externals.contains_key(&(1, layer)));
        let (error, operation) = match (self.random.u32(..8), old_layer, looping) {
            (0, ..) if !self.reusable.is_empty() => {
                let part = pick(&mut self.random, &self.reusable).names[0].clone();
                let text = "#show c/2. a(1..2,t). b(".into();
                (Misuse::Syntax, Operation::Add { part, parameters: vec!["t".into()], text })
            }
            (1, Some(old), _) => (Misuse::Redefinition, self.ground_with(&format!("c(1,{old}) :- c(1,$)."))),
            (2, Some(old), _) => {
                let mut rules = self.backend_rules();
                rules.push(GroundRule { head: vec![format!("c(1,{old})")], ..rules[0].clone() });
                (
                    Misuse::Redefinition,
                    Operation::Backend { rules, externals: vec![spelt((1, self.layer + 1))] },
                )
            }
            (3 | 4, _, Some(old)) => {
                (Misuse::LoopAcrossSteps, self.ground_with(&format!("e(1,{old}) :- w({old}).")))
            }
            (5, ..) => (Misuse::FailedFunction, self.ground_with("z(@fail(X),$) :- c(X,$).")),
            (6, ..) => (
                Misuse::Cancelled,
                self.ground_with("z(@cancel(X),$) :- c(X,$). z(X+1,$) :- z(X,$), X < 99999."),
            ),
            _ => {
                let released = self.released.last().map(|&external| spelt(external));
                let atom =
                    pick(&mut self.random, &[released, Some("c(1,1)".into())]).unwrap_or("unknown".into());
                (Misuse::UnknownExternal, Operation::Assign { atom, value: Some(true) })
            }
        };
        self.operations.push(Operation::Misuse { error, operation: Box::new(operation) });
    }

    /// A call that grounds `text` together with a whole layer, so that its failure has much to undo.
    fn ground_with(&mut self, text: &str) -> Operation {
        let layer = self.choose_parts();
        let mut parts = self.instances(&layer);
        parts.push((self.add_part(text, true), vec![self.layer + 1]));
        Operation::Ground { parts }
    }

    fn mode(&mut self) -> Mode {
        let count = pick(&mut self.random, &[0, 1, 2, 5, 40]);
        match self.random.u32(..18) {
            0 | 1 => Mode::Drop(count),
            2 => Mode::Cancel(count),
            3 | 4 => Mode::AddClause((0..self.random.usize(0..=3)).map(|_| self.signed()).collect()),
            5 => Mode::ProjectOnShown,
            6 | 7 if !self.projection.is_empty() => Mode::ProjectOn(self.projection.clone()),
            // Under `#project` the consequences depend on which atoms a grounder finds to be facts.
            8..11 if self.projection.is_empty() => {
                Mode::Consequences { is_brave: self.random.bool(), of_optimal_models: self.random.bool() }
            }
            11 | 12 if self.has_objective => Mode::Optimum,
            13 | 14 if self.has_objective => Mode::AllOptimal,
            15 | 16 if self.has_objective => {
                Mode::Bounded(vec![self.random.i64(0..=3), self.random.i64(0..=3)])
            }
            _ => Mode::Enumerate,
        }
    }

    fn solve(&mut self) {
        let mut flat = self.flat.clone();
        flat.extend(self.externals.iter().filter_map(|(&external, value)| match value {
            Some(true) => Some(format!("{}.", spelt(external))),
            Some(false) => None,
            None => Some(format!("{{ {} }}.", spelt(external))),
        }));
        let assumptions =
            (0..pick(&mut self.random, &[0, 0, 0, 1, 1, 2, 4])).map(|_| self.signed()).collect();
        let solve = Solve { mode: self.mode(), assumptions, flat: flat.join("\n"), reference: Vec::new() };
        self.operations.push(Operation::Solve(solve));
        self.solved_layer = self.layer;
    }
}
