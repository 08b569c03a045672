//! Replaces a node that has pools by the nodes that it stands for, in clingo's order.
//!
//! A pool among the elements of an aggregate, or in the condition of a conditional literal, gives more elements of the same
//! list. Any other pool gives more copies of the node around it. Throughout, `None` means that there is no pool.

use loopsat_syntax::stack::deeper;

use super::kind::Kind;
use super::node::{MAX_SIZE, Node, Value, too_large};
use crate::error::Error;

/// Which pools [`Node::unpool`] removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unpool {
    /// All of them.
    All,
    /// If the node is a conditional literal, those in its condition. Otherwise none.
    Condition,
    /// All, except those in the condition of the node if it is a conditional literal.
    Other,
}

type Alternatives<T> = Result<Option<Vec<T>>, Error>;

impl Node {
    /// The nodes without pools that this one stands for. It fails if they have more than 50 million nodes together.
    ///
    /// ```
    /// use loopsat::ast::{self, Unpool};
    ///
    /// let rules = ast::parse("p(1;2) :- { q(a;b) } 1.")?[1].unpool(Unpool::All)?;
    /// assert_eq!(rules[0].to_string(), "p(1) :- 1 >= { q(a); q(b) }.");
    /// assert_eq!(rules[1].to_string(), "p(2) :- 1 >= { q(a); q(b) }.");
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn unpool(&self, which: Unpool) -> Result<Vec<Node>, Error> {
        Ok(unpool(self, which)?.unwrap_or_else(|| vec![self.clone()]))
    }
}

fn unpool(node: &Node, which: Unpool) -> Alternatives<Node> {
    use Unpool::{All, Condition, Other};
    let copies = |names: &[&str]| copies(node, names, All, false);
    let elements = |names: &[&str]| merged(node, "elements", All, names, All);
    let statement = |names: &[&str]| merged(node, "body", Condition, names, Other);
    deeper(|| match (node.kind(), which) {
        (Kind::ConditionalLiteral, All) => copies(&["literal", "condition"]),
        (Kind::ConditionalLiteral, Other) => copies(&["literal"]),
        (Kind::ConditionalLiteral, Condition) => copies(&["condition"]),
        (_, Condition) => Ok(None),
        (Kind::Pool, _) => {
            let arguments = node.values()[0].nodes();
            Ok(Some(concatenated(arguments, All)?.unwrap_or_else(|| arguments.to_vec())))
        }
        (Kind::UnaryOperation, _) => copies(&["argument"]),
        (Kind::BinaryOperation | Kind::Interval, _) => copies(&["left", "right"]),
        (Kind::Function, _) => copies(&["arguments"]),
        (Kind::SymbolicAtom, _) => copies(&["symbol"]),
        (Kind::Comparison, _) => copies(&["term", "guards"]),
        (Kind::Guard, _) => copies(&["term"]),
        (Kind::Literal, _) => copies(&["atom"]),
        (Kind::BodyAggregateElement | Kind::HeadAggregateElement, _) => copies(&["terms", "condition"]),
        (Kind::TheoryAtomElement, _) => copies(&["condition"]),
        (Kind::Aggregate | Kind::BodyAggregate | Kind::HeadAggregate, _) => {
            elements(&["left_guard", "right_guard"])
        }
        (Kind::TheoryAtom, _) => elements(&["term"]),
        (Kind::Disjunction, _) => merged(node, "elements", Condition, &["elements"], Other),
        (Kind::Rule, _) => statement(&["body", "head"]),
        (Kind::ShowTerm, _) => statement(&["body", "term"]),
        (Kind::Minimize, _) => statement(&["body", "weight", "priority", "terms"]),
        (Kind::External, _) => statement(&["body", "atom", "external_type"]),
        (Kind::Edge, _) => statement(&["body", "node_u", "node_v"]),
        (Kind::Heuristic, _) => statement(&["body", "atom", "bias", "priority", "modifier"]),
        (Kind::ProjectAtom, _) => statement(&["body", "atom"]),
        _ => Ok(None),
    })
}

fn size(nodes: &[Node]) -> usize {
    nodes.iter().map(Node::size).sum()
}

/// The alternatives of all `nodes` in one list.
fn concatenated(nodes: &[Node], which: Unpool) -> Alternatives<Node> {
    let (mut all, mut has_pool, mut total) = (Vec::new(), false, 0);
    for node in nodes {
        let alternatives = unpool(node, which)?;
        has_pool |= alternatives.is_some();
        let alternatives = alternatives.as_deref().unwrap_or(std::slice::from_ref(node));
        total += size(alternatives);
        if total > MAX_SIZE {
            return Err(too_large());
        }
        all.extend_from_slice(alternatives);
    }
    Ok(has_pool.then_some(all))
}

/// Unpools the attribute `list` in place, and then makes [`copies`] for the attributes `names`.
fn merged(node: &Node, list: &str, in_list: Unpool, names: &[&str], in_names: Unpool) -> Alternatives<Node> {
    match concatenated(node.get(list).map_or(&[], Value::nodes), in_list)? {
        Some(nodes) => copies(&node.with(list, nodes)?, names, in_names, true),
        None => copies(node, names, in_names, false),
    }
}

/// The number and the total size of the combinations of several choices, which must stay within [`MAX_SIZE`].
struct Product {
    count: usize,
    size: usize,
}

impl Product {
    /// Adds a choice among `count` alternatives with `size` nodes together.
    fn times(&mut self, count: usize, size: usize) -> Result<(), Error> {
        self.size = self.size.saturating_mul(count).saturating_add(size.saturating_mul(self.count));
        self.count = self.count.saturating_mul(count);
        if self.size > MAX_SIZE { Err(too_large()) } else { Ok(()) }
    }
}

/// One copy of `node` for each combination of the alternatives of the attributes `names`. The first varies most slowly.
fn copies(node: &Node, names: &[&str], which: Unpool, mut has_pool: bool) -> Alternatives<Node> {
    let (mut rows, mut product) = (vec![node.values().to_vec()], Product { count: 1, size: 1 });
    for index in names.iter().filter_map(|name| node.kind().index_of(name)) {
        let value = &node.values()[index];
        let wrapped = |child, wrap: fn(Node) -> Value| {
            Ok::<_, Error>(unpool(child, which)?.map(|nodes| Vec::from_iter(nodes.into_iter().map(wrap))))
        };
        let alternatives = match value {
            Value::Node(child) => wrapped(child, Value::Node)?,
            Value::Optional(Some(child)) => wrapped(child, |child| Value::Optional(Some(child)))?,
            _ => lists(value.nodes(), which)?.map(|lists| lists.into_iter().map(Value::Nodes).collect()),
        };
        let Some(alternatives) = alternatives else {
            product.times(1, size(value.nodes()))?;
            continue;
        };
        has_pool = true;
        product.times(alternatives.len(), alternatives.iter().map(|of| size(of.nodes())).sum())?;
        let replaced = |row: &[Value], value: &Value| {
            Vec::from_iter(
                row.iter().enumerate().map(|(i, old)| if i == index { value } else { old }).cloned(),
            )
        };
        rows = rows.iter().flat_map(|row| alternatives.iter().map(|value| replaced(row, value))).collect();
    }
    let copy = |row: Vec<Value>| Node::unchecked(node.kind(), node.location().cloned(), row.into());
    Ok(has_pool.then(|| rows.into_iter().map(copy).collect()))
}

/// Every way to pick one alternative of each node. The lists that pick a node's first alternative precede the others.
fn lists(nodes: &[Node], which: Unpool) -> Alternatives<Vec<Node>> {
    let (mut lists, mut has_pool, mut product) = (vec![Vec::new()], false, Product { count: 1, size: 0 });
    for node in nodes {
        let alternatives = unpool(node, which)?;
        has_pool |= alternatives.is_some();
        let alternatives = alternatives.as_deref().unwrap_or(std::slice::from_ref(node));
        let Some((first, others)) = alternatives.split_first() else { return Ok(Some(Vec::new())) };
        product.times(alternatives.len(), size(alternatives))?;
        for i in 0..lists.len() {
            for other in others {
                lists.push(lists[i].iter().chain([other]).cloned().collect());
            }
            lists[i].push(first.clone());
        }
    }
    Ok(has_pool.then_some(lists))
}
