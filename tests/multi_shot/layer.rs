//! Random program parts.
//!
//! The last argument of each atom is its *layer*, which is written `$` here and becomes the parameter of the part.
//! Layers are grounded in ascending order, and a rule mentions no layer above its own. So it makes no difference whether
//! they are grounded one by one or all at once.
//!
//! | predicate | its atoms |
//! |---|---|
//! | `c` | choices without a body |
//! | `e` | externals |
//! | `f` | facts |
//! | `g` | defined through the backend |
//! | `a`, `b`, `-a` | defined by random rules |
//! | `n`, `-n` | `n` belongs to its own layer, and `-n` to the next |
//! | `w` | depends positively on `e(1,$)`, so that defining that external by it closes a loop |

use fastrand::Rng;

/// A part with the parameter `$`.
#[derive(Clone, Default)]
pub struct Layer {
    pub statements: Vec<String>,
    /// Whether it needs the externals `e(1..2,$)`, whose declaration is not among the statements.
    pub has_externals: bool,
    pub has_objective: bool,
    /// Whether it has `#project c(1,$). #project a(1..2,$).`
    pub has_projection: bool,
}

pub fn pick<T: Clone>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())].clone()
}

fn atom(random: &mut Rng, argument: &str) -> String {
    let predicate = pick(random, &["a", "a", "a", "b", "b", "b", "c", "c", "e", "e", "f", "g", "-a"]);
    let layer = pick(random, &["$", "$", "$", "$", "$-1", "$-1", "$-2", "1"]);
    format!("{predicate}({argument},{layer})")
}

fn argument(random: &mut Rng) -> &'static str {
    pick(random, &["1", "2", "X"])
}

pub fn literal(random: &mut Rng) -> String {
    let (sign, argument) = (pick(random, &["", "", "", "", "not ", "not ", "not not "]), argument(random));
    format!("{sign}{}", atom(random, argument))
}

fn body_element(random: &mut Rng) -> String {
    let (predicate, bound) = (pick(random, &["a", "b", "c", "e"]), random.u32(1..=3));
    match random.u32(..16) {
        0 => format!("#sum {{ Y,1 : {}; 1,Y,2 : {} }} >= {bound}", atom(random, "Y"), atom(random, "Y")),
        1 => format!(
            "#count {{ Y,T : {predicate}(Y,T), T < $ }} {} {bound}",
            pick(random, &["=", "!=", "<", ">="])
        ),
        2 => {
            format!("#sum {{ Y : c(Y,$); -1,Y : {predicate}(Y,$-1) }} {} 1", pick(random, &["=", "<=", ">"]))
        }
        3 => format!("{}{predicate}(_,{})", pick(random, &["", "not "]), pick(random, &["$", "$-1", "1"])),
        4 => format!("{predicate}(X,S); S < $"),
        5 => format!("{} : c(Y,$-1)", atom(random, "Y")),
        _ => literal(random),
    }
}

fn body(random: &mut Rng) -> String {
    let elements = Vec::from_iter((0..random.usize(1..=2)).map(|_| body_element(random)));
    format!("X = 1..2; {}", elements.join("; "))
}

fn head_atom(random: &mut Rng) -> String {
    format!("{}({},$)", pick(random, &["a", "a", "a", "b", "b", "b", "b", "-a"]), argument(random))
}

fn rule(random: &mut Rng) -> String {
    let (body, other) = (body(random), body(random));
    let [first, second] = [head_atom(random), head_atom(random)];
    match random.u32(..18) {
        0 => format!("{{ {first} }} :- {body}."),
        1 => format!("1 {{ {first}; {second} }} 1 :- {body}."),
        2 => format!("{first} | {second} :- {body}."),
        // A positive loop with external support.
        3 | 4 => format!("a(X,$) :- b(X,$). b(X,$) :- a(3-X,$); {other}. {first} :- {body}."),
        // A head cycle.
        5 => format!("a(1,$) | b(1,$) :- {body}. a(1,$) :- b(1,$). b(1,$) :- a(1,$); {other}."),
        6 => format!("a(X,$) :- not b(X,$); {body}. b(X,$) :- not a(X,$); {body}."),
        // Constraints depend on a choice or an external, so that few programs lose all their models for good.
        7 | 8 => format!(":- {}(1,$); {body}.", pick(random, &["c", "e", "e"])),
        9 => format!("n(X,$) :- c(1,$); {body}. -n(X,$-1) :- {other}."),
        10 => "f(@both($),$).".into(),
        11 => format!("f({},$).", random.u32(1..=2)),
        _ => format!("{first} :- {body}."),
    }
}

impl Layer {
    /// A layer that has an objective only if it `may_optimise`.
    pub fn random(random: &mut Rng, may_optimise: bool) -> Self {
        let choice = pick(random, &["{ c(1,$) }.", "{ c(1,$) }.", "{ c(1..2,$) }.", "{ c(1..2,$) } 1."]);
        let mut layer =
            Self { statements: vec![choice.into()], has_externals: random.u32(..4) > 0, ..Self::default() };
        layer.statements.extend(layer.has_externals.then(|| "w($) :- e(1,$).".into()));
        layer.statements.extend((0..random.usize(2..=6)).map(|_| rule(random)));
        for _ in 0..random.usize(0..=3) {
            layer.add_directive(random, may_optimise);
        }
        random.shuffle(&mut layer.statements);
        layer
    }

    fn add_directive(&mut self, random: &mut Rng, may_optimise: bool) {
        let condition = format!("X = 1..2, {}", literal(random));
        let statement = match random.u32(..7) {
            0 | 1 => format!("#show {} : {condition}.", pick(random, &["s(X)", "s(X,$)", "X", "a(X,1)"])),
            2 => {
                format!("#edge ({}) : c(1,$), {condition}.", pick(random, &["X,3-X", "$,$-1", "1,$", "X,$"]))
            }
            3 => {
                self.has_projection = true;
                "#project c(1,$). #project a(1..2,$).".into()
            }
            _ if may_optimise => {
                self.has_objective = true;
                let (weight, priority) = (pick(random, &["1", "X", "-1", "2"]), random.u32(0..=1));
                // A tuple without `$` recurs in later layers, and must count once. The constant tuples keep both
                // priorities in the objective, whatever a grounder simplifies away.
                let tuple = pick(random, &["X", "X", "X,$", "0"]);
                format!("#minimize {{ {weight}@{priority},{tuple} : {condition}; 1@0,z; 1@1,z }}.")
            }
            _ => format!("#heuristic c(1,$) : {condition}. [1,true]"),
        };
        self.statements.push(statement);
    }
}
