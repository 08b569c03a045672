//! A tableau for people: as text, for Graphviz and for LaTeX. All three say it in the same words.

pub mod dot;
pub mod latex;
pub mod text;

use loopsat_tableau::{Calculus, Counts, End, Entry, Node, Semantics, Tableau, Theory};

use crate::inspect::{braced, counted};

/// A column is as wide as its widest entry, up to this.
const WIDEST: usize = 40;

/// `WFN 3, 7 for {a, b}`, or `FTA r2, 5`
fn reason(entry: &Entry) -> String {
    let rule = entry.program_rule.map(|rule| format!("r{rule}"));
    let premises = Vec::from_iter(rule.into_iter().chain(entry.premises.iter().map(usize::to_string)));
    let mut words = vec![entry.rule.to_string()];
    words.extend((!premises.is_empty()).then(|| premises.join(", ")));
    words.extend((!entry.set.is_empty()).then(|| format!("for {}", braced(&entry.set))));
    words.join(" ")
}

/// How wide the numbers and the variables of some entries are.
fn widths<'a>(entries: impl Iterator<Item = &'a Entry<'a>>) -> [usize; 2] {
    entries.fold([0; 2], |[number, of], entry| {
        let width = Some(entry.of.chars().take(WIDEST + 1).count()).filter(|&width| width <= WIDEST);
        [number.max(entry.number.ilog10() as usize + 1), of.max(width.unwrap_or(0))]
    })
}

/// An entry in columns, with a `margin` after its number.
fn line(entry: &Entry, margin: &str, [number, of]: [usize; 2]) -> String {
    format!("{:>number$}  {margin}{:?} {:of$}  {}", entry.number, entry.sign, entry.of, reason(entry))
}

/// `r1  a :- b.`
fn program(theory: &Theory) -> impl Iterator<Item = String> {
    let width = theory.program().len().to_string().len();
    theory.program().zip(1..).map(move |(rule, number)| format!("r{number:<width$}  {rule}"))
}

/// A node, with its place in the tree.
struct Visit<'a> {
    node: &'a Node<'a>,
    /// How many cuts lead to it.
    depth: usize,
    /// Whether it is the second case of its cut.
    is_last: bool,
    /// What is said under a leaf.
    verdict: Option<String>,
}

fn visits<'a>(tableau: &'a Tableau) -> impl Iterator<Item = Visit<'a>> {
    let (mut models, mut depths) = (tableau.models.iter(), Vec::with_capacity(tableau.tree.len()));
    tableau.tree.iter().enumerate().map(move |(place, node)| {
        depths.push(node.parent.map_or(0, |parent| depths[parent] + 1));
        let verdict = match (node.end, node.conflict) {
            (End::Cut, _) => None,
            (_, Some([first, second])) => Some(format!("contradictory: {first} and {second}")),
            (End::Complete, _) => models.next().map(|model| format!("complete: {}", braced(&model))),
            _ => Some("open".into()),
        };
        Visit {
            node,
            depth: depths[place],
            is_last: node.parent.is_some_and(|parent| parent + 1 < place),
            verdict,
        }
    })
}

/// The calculus, the counts, and what follows from them.
pub fn summary(theory: &Theory, calculus: Calculus, has_assumptions: bool, counts: Counts) -> Vec<String> {
    let rules = calculus.rules.names(theory.is_normal());
    let rules = calculus.name(theory).map_or_else(|| braced(&rules).to_string(), String::from);
    let kinds =
        [(counts.complete, "complete"), (counts.contradictory, "contradictory"), (counts.open, "open")];
    let kinds =
        Vec::from_iter(kinds.iter().filter(|of| of.0 > 0).map(|(count, kind)| format!("{count} {kind}")));
    let result = match calculus.semantics(theory) {
        Some(Semantics::Supported) => counted(counts.complete, "supported model"),
        Some(Semantics::Stable) => counted(counts.complete, "stable model"),
        None if counts.contradictory == counts.branches => counted(0, "stable model"),
        None => format!("at most {}", counted(counts.complete, "stable model")),
    };
    let result = match (counts.open, has_assumptions) {
        (1.., _) => "undecided, since the calculus is incomplete".into(),
        (_, true) => format!("{result} with the assumptions"),
        _ => result,
    };
    vec![
        format!("Calculus : {rules}, with cuts on {}", calculus.cut.words()),
        format!("Cuts     : {}", counts.cuts),
        format!("Branches : {} ({})", counts.branches, kinds.join(", ")),
        format!("Result   : {result}"),
    ]
}

fn summary_of(tableau: &Tableau) -> Vec<String> {
    summary(tableau.theory, tableau.calculus, !tableau.assumptions.is_empty(), tableau.counts)
}
