//! Lays out the nodes and edges of a graph with dagre. Lengths are in pixels.

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Point, RankDir};

/// The height of a node.
pub const HEIGHT: f64 = 28.0;
/// The width of a character in a monospace font of 14 pixels.
const CHARACTER_WIDTH: f64 = 8.6;
const MARGIN: f64 = 12.0;
/// The space above and below a node for a self-loop.
const SELF_LOOP_HEIGHT: f64 = 20.0;
/// The rows of isolated nodes are as wide as the rest of the graph, but at least as wide as a phone's screen.
const MIN_ROW_WIDTH: f64 = 320.0;

/// Cuts `text` down to at most `length` characters.
pub fn label(text: &str, length: usize) -> String {
    let is_long = text.chars().nth(length).is_some();
    if is_long { text.chars().take(length - 1).chain(['…']).collect() } else { text.into() }
}

/// The width of a node with this label.
pub fn width(label: &str) -> f64 {
    let columns: f64 = label.chars().map(|c| if c.len_utf8() > 2 { 2.0 } else { 1.0 }).sum();
    (columns * CHARACTER_WIDTH + 18.0).ceil().max(HEIGHT)
}

pub struct Layout {
    /// The centre of each node.
    pub centres: Vec<Point>,
    /// The path of each edge, in SVG's notation.
    pub paths: Vec<String>,
    /// The lower right corner of the drawing.
    pub corner: Point,
}

impl Layout {
    /// `widths` has the width of each node. `edges` are distinct pairs of indices into it.
    pub fn new(widths: &[f64], edges: &[(usize, usize)]) -> Self {
        let height = |node: usize| {
            if edges.contains(&(node, node)) { HEIGHT + 2.0 * SELF_LOOP_HEIGHT } else { HEIGHT }
        };
        // dagre breaks a cycle by reversing an edge, which may make it parallel to another.
        let mut graph =
            Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
        for &(from, to) in edges.iter().filter(|(from, to)| from != to) {
            for node in [from, to] {
                let size = NodeLabel { width: widths[node], height: height(node), ..NodeLabel::default() };
                graph.set_node(node.to_string(), Some(size));
            }
            graph.set_edge(from.to_string(), to.to_string(), Some(EdgeLabel::default()), None);
        }
        if graph.node_count() > 0 {
            let spaced =
                LayoutOptions { nodesep: MARGIN, edgesep: 10.0, ranksep: 56.0, ..Default::default() };
            let options = LayoutOptions { rankdir: RankDir::LR, marginx: MARGIN, marginy: MARGIN, ..spaced };
            dagre::layout(&mut graph, Some(options));
        }
        let placed =
            |node: usize| graph.node(&node.to_string()).and_then(|at| Some(Point::new(at.x?, at.y?)));
        let bends = |&(from, to): &(usize, usize)| match graph
            .edge(&from.to_string(), &to.to_string(), None)
            .map(|edge| &edge.points[..])
        {
            Some([_, bends @ .., _]) => bends,
            _ => &[],
        };

        let mut corner = Point::new(0.0, 0.0);
        let cover = |corner: &mut Point, at: &Point, node: Option<usize>| {
            let (width, height) = node.map_or((0.0, 0.0), |node| (widths[node], height(node)));
            *corner = Point::new(
                corner.x.max(at.x + width / 2.0 + MARGIN),
                corner.y.max(at.y + height / 2.0 + MARGIN),
            );
        };
        edges.iter().flat_map(bends).for_each(|at| cover(&mut corner, at, None));
        (0..widths.len())
            .for_each(|node| placed(node).iter().for_each(|at| cover(&mut corner, at, Some(node))));

        // dagre would put all isolated nodes in one column. Instead they fill rows under the graph.
        let (right, mut next) = (corner.x.max(MIN_ROW_WIDTH), Point::new(MARGIN, corner.y.max(MARGIN)));
        let centre = |node: usize| {
            placed(node).unwrap_or_else(|| {
                if next.x > MARGIN && next.x + widths[node] + MARGIN > right {
                    next = Point::new(MARGIN, corner.y);
                }
                let at = Point::new(next.x + widths[node] / 2.0, next.y + height(node) / 2.0);
                next.x += widths[node] + MARGIN;
                cover(&mut corner, &at, Some(node));
                at
            })
        };
        let centres: Vec<Point> = (0..widths.len()).map(centre).collect();

        let path = |edge @ &(from, to): &(usize, usize)| {
            if from == to {
                return format!(
                    "M{:.1} {:.1}c-16 -24 32 -24 16 0",
                    centres[from].x - 8.0,
                    centres[from].y - HEIGHT / 2.0
                );
            }
            let middle = [halfway(&centres[from], &centres[to])];
            let bends = Some(bends(edge)).filter(|bends| !bends.is_empty()).unwrap_or(&middle);
            let end = |node: usize, bend: usize| on_border(&centres[node], widths[node], &bends[bend]);
            curve(&end(from, 0), bends, end(to, bends.len() - 1))
        };
        Self { paths: edges.iter().map(path).collect(), centres, corner }
    }
}

fn halfway(from: &Point, to: &Point) -> Point {
    Point::new(from.x.midpoint(to.x), from.y.midpoint(to.y))
}

/// Returns a point on the left or right side of a node. An edge to its top would pass behind the nodes above it.
fn on_border(centre: &Point, width: f64, towards: &Point) -> Point {
    let shift = ((towards.y - centre.y) / 4.0).clamp(-HEIGHT / 3.0, HEIGHT / 3.0);
    Point::new(centre.x + (width / 2.0).copysign(towards.x - centre.x), centre.y + shift)
}

/// Returns a smooth path with `bends` as its control points.
fn curve(start: &Point, bends: &[Point], end: Point) -> String {
    let stops = bends.windows(2).map(|pair| halfway(&pair[0], &pair[1])).chain([end]);
    let pieces = bends
        .iter()
        .zip(stops)
        .map(|(bend, to)| format!("Q{:.1} {:.1} {:.1} {:.1}", bend.x, bend.y, to.x, to.y));
    format!("M{:.1} {:.1}{}", start.x, start.y, String::from_iter(pieces))
}
