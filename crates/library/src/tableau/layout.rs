//! The wording and the traversal that the text, Graphviz and LaTeX forms of a tableau share.

use loopsat_tableau::{End, Entry, Node, Tableau, Theory};

use crate::text::braced;

/// A column is as wide as its widest entry, up to this.
const MAX_COLUMN_WIDTH: usize = 40;

/// The rule and the premises of an entry, as in `WFN 3, 7 for {a, b}` or `FTA r2, 5`.
pub fn reason(entry: &Entry) -> String {
    let rule = entry.program_rule.map(|rule| format!("r{rule}"));
    let premises = Vec::from_iter(rule.into_iter().chain(entry.premises.iter().map(usize::to_string)));
    let mut words = vec![entry.rule.to_string()];
    words.extend((!premises.is_empty()).then(|| premises.join(", ")));
    words.extend((!entry.set.is_empty()).then(|| format!("for {}", braced(&entry.set))));
    words.join(" ")
}

/// The widths of the two columns for the numbers and the variables of `entries`.
pub fn widths<'a>(entries: impl Iterator<Item = &'a Entry<'a>>) -> [usize; 2] {
    entries.fold([0; 2], |[number, of], entry| {
        let width = Some(entry.of.chars().take(MAX_COLUMN_WIDTH + 1).count())
            .filter(|&width| width <= MAX_COLUMN_WIDTH);
        [number.max(entry.number.ilog10() as usize + 1), of.max(width.unwrap_or(0))]
    })
}

/// An entry in columns, with a `margin` after its number.
pub fn line(entry: &Entry, margin: &str, [number, of]: [usize; 2]) -> String {
    format!("{:>number$}  {margin}{:?} {:of$}  {}", entry.number, entry.sign, entry.of, reason(entry))
}

/// The numbered rules of the program, as in `r1  a :- b.`
pub fn program(theory: &Theory) -> impl Iterator<Item = String> {
    let width = theory.program().len().to_string().len();
    theory.program().zip(1..).map(move |(rule, number)| format!("r{number:<width$}  {rule}"))
}

/// A node, with its place in the tree.
pub struct Visit<'a> {
    pub node: &'a Node<'a>,
    /// How many cuts lead to it.
    pub depth: usize,
    /// Whether it is the second case of its cut.
    pub is_last: bool,
    /// For a leaf, the line that says how its branch ends.
    pub verdict: Option<String>,
}

/// The nodes in preorder.
pub fn visits<'a>(tableau: &'a Tableau) -> impl Iterator<Item = Visit<'a>> {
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
