//! The positive dependency graph as SVG, laid out by dagre. Of a large one, the parts that matter are drawn.

use std::collections::{BTreeMap, BTreeSet};

use dagre::graph::Graph;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Point};
use loopsat_program::Atom;
use maud::{Markup, html};

use super::note;
use crate::inspect::{Words, counted};

/// More is not readable, and takes long to lay out.
const MOST_ATOMS: usize = 100;
const MOST_EDGES: usize = 250;

const LONGEST_LABEL: usize = 28;
/// In pixels, for the font that the style sheet sets.
const CHARACTER_WIDTH: f64 = 8.6;
const HEIGHT: f64 = 28.0;
const MARGIN: f64 = 12.0;
/// How far the arrow from an atom to itself stands out.
const BOW: f64 = 34.0;

#[derive(Default)]
pub struct Drawing {
    atoms: BTreeSet<Atom>,
    /// By atom: all that it depends on.
    needs: BTreeMap<Atom, Vec<Atom>>,
}

impl Drawing {
    /// All of the graph if that fits. Otherwise as many as fit of the components of `loops`, of those themselves, and of the
    /// other `components`.
    pub fn new<'a>(loops: impl Iterator<Item = &'a [Atom]>, components: &[Vec<Atom>], words: &Words) -> Self {
        let mut drawing = Self::default();
        if drawing.add(&Vec::from_iter(words.unfolding.atoms().take(MOST_ATOMS + 1)), words) {
            return drawing;
        }
        let mut seen = BTreeSet::new();
        let loops: Vec<_> = loops.filter(|&atoms| seen.insert(atoms)).collect();
        let firsts: BTreeSet<Atom> = loops.iter().filter_map(|atoms| atoms.first().copied()).collect();
        let (concerned, others): (Vec<_>, Vec<_>) = components
            .iter()
            .map(Vec::as_slice)
            .partition(|atoms| atoms.iter().any(|atom| firsts.contains(atom)));
        let parts = concerned.into_iter().chain(loops).chain(others.into_iter().take(10 * MOST_ATOMS));
        let too_large: Vec<_> = parts.filter(|atoms| !drawing.add(atoms, words)).collect();
        if let Some(atoms) = too_large.first().filter(|_| drawing.atoms.is_empty()) {
            _ = atoms.iter().take(MOST_ATOMS / 4).all(|&atom| drawing.add(&[atom], words));
        }
        drawing
    }

    /// Adds `atoms` if they fit, and says whether they do.
    fn add(&mut self, atoms: &[Atom], words: &Words) -> bool {
        let new = atoms.iter().copied().filter(|atom| !self.atoms.contains(atom));
        let new: Vec<Atom> = new.take(MOST_ATOMS + 1).collect();
        if self.atoms.len() + new.len() > MOST_ATOMS {
            return false;
        }
        for &atom in &new {
            self.atoms.insert(atom);
            self.needs.entry(atom).or_insert_with(|| words.unfolding.dependencies(atom));
        }
        let fits = new.is_empty() || self.edges().nth(MOST_EDGES).is_none();
        self.atoms.retain(|atom| fits || !new.contains(atom));
        fits
    }

    /// Those of `atoms`, which are sorted, that are drawn.
    pub fn among(&self, atoms: &[Atom]) -> impl Iterator<Item = Atom> + Clone {
        self.atoms.iter().copied().filter(|atom| atoms.binary_search(atom).is_ok())
    }

    /// From an atom of a body to the head.
    fn edges(&self) -> impl Iterator<Item = (Atom, Atom)> {
        self.atoms.iter().flat_map(|&head| self.among(&self.needs[&head]).map(move |atom| (atom, head)))
    }

    pub fn render(&self, words: &Words) -> Markup {
        let (drawn, all) = (self.atoms.len(), words.unfolding.atoms().count());
        let cut = (drawn < all).then(|| match drawn {
            0 => format!("With {} the graph is too large to draw. It has no cycle.", counted(all, "atom")),
            _ => format!("The graph is too large to draw. Here are {drawn} of its {all} atoms, from its cyclic components."),
        });
        html! {
            (note(cut))
            @if drawn > 0 {
                p.legend { span.on { "true" } " " span.off { "false" } " " span.looped { "true, in an unfounded loop" } }
                .scroll tabindex="0" role="group" aria-label="The graph" { (self.svg(words)) }
                p.hint { "An arrow leads from an atom of a positive body to the head." }
            }
        }
    }

    fn svg(&self, words: &Words) -> Markup {
        let (key, atoms) =
            (|atom: Atom| atom.index().to_string(), words.program.sorted(self.atoms.iter().copied()));
        let label = |atom: Atom| {
            let name = words.atom(atom).to_string();
            let is_long = name.chars().nth(LONGEST_LABEL).is_some();
            if is_long { name.chars().take(LONGEST_LABEL - 1).chain(['…']).collect() } else { name }
        };
        let columns =
            |atom: Atom| label(atom).chars().map(|c| if c.len_utf8() > 2 { 2.0 } else { 1.0 }).sum::<f64>();
        let width = |atom: Atom| (columns(atom) * CHARACTER_WIDTH + 18.0).max(HEIGHT);
        let bow = |atom: Atom| if self.needs[&atom].binary_search(&atom).is_ok() { BOW } else { 0.0 };

        let mut graph: Graph<NodeLabel, EdgeLabel> = Graph::new();
        let (linked, alone): (Vec<Atom>, Vec<Atom>) = {
            let ends: BTreeSet<Atom> =
                self.edges().filter(|(from, to)| from != to).flat_map(<[_; 2]>::from).collect();
            atoms.iter().partition(|atom| ends.contains(atom))
        };
        for &atom in &linked {
            let size =
                NodeLabel { width: width(atom) + 2.0 * bow(atom), height: HEIGHT, ..NodeLabel::default() };
            graph.set_node(key(atom), Some(size));
        }
        for (from, to) in self.edges().filter(|(from, to)| from != to) {
            graph.set_edge(key(from), key(to), Some(EdgeLabel::default()), None);
        }
        let options = LayoutOptions {
            nodesep: 16.0,
            edgesep: 10.0,
            ranksep: 44.0,
            marginx: MARGIN,
            marginy: MARGIN,
            ..Default::default()
        };
        if !linked.is_empty() {
            dagre::layout(&mut graph, Some(options));
        }
        let placed =
            |&atom: &Atom| graph.node(&key(atom)).and_then(|node| Some((atom, Point::new(node.x?, node.y?))));
        let mut centres: BTreeMap<Atom, Point> = linked.iter().filter_map(placed).collect();
        let route = |from: Atom, to: Atom| {
            graph.edge(&key(from), &key(to), None).map_or(&[][..], |edge| &edge.points)
        };
        let corner = |centres: &BTreeMap<Atom, Point>| {
            let boxes =
                centres.iter().map(|(&atom, at)| (at.x + width(atom) / 2.0 + bow(atom), at.y + HEIGHT / 2.0));
            let bends = self.edges().flat_map(|(from, to)| route(from, to)).map(|at| (at.x, at.y));
            boxes.chain(bends).fold((0.0f64, 0.0f64), |(right, low), (x, y)| (right.max(x), low.max(y)))
        };

        // dagre would put all atoms without arrows in one row. They fill rows under the others.
        let (right, low) = corner(&centres);
        let (mut x, mut y) = (MARGIN, low + MARGIN + HEIGHT / 2.0);
        for &atom in &alone {
            if x > MARGIN && x + width(atom) + bow(atom) > right.max(320.0) {
                (x, y) = (MARGIN, y + HEIGHT + MARGIN);
            }
            centres.insert(atom, Point::new(x + width(atom) / 2.0, y));
            x += width(atom) + bow(atom) + MARGIN;
        }
        let (right, low) = corner(&centres);
        let (right, low) = ((right + MARGIN).ceil(), (low + MARGIN).ceil());

        let path = |from: Atom, to: Atom| {
            let border = |atom: Atom, towards: &Point| on_border(&centres[&atom], width(atom), towards);
            match route(from, to) {
                [_, bends @ .., _] if !bends.is_empty() => {
                    curve(&border(from, &bends[0]), bends, &border(to, &bends[bends.len() - 1]))
                }
                _ => {
                    let (x, y) = (centres[&from].x + width(from) / 2.0, centres[&from].y - 7.0);
                    format!("M{x:.1} {y:.1}c{BOW} -18 {BOW} 32 0 14")
                }
            }
        };
        html! {
            svg width=(right) viewBox={ "0 0 " (right) " " (low) } style={ "min-width:" ((right * 0.7).ceil()) "px" } {
                @for id in ["arrow", "marked-arrow"] {
                    marker id=(id) viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9"
                        markerUnits="userSpaceOnUse" orient="auto" { path d="M0 0L10 5L0 10z" {} }
                }
                @for (from, to) in self.edges() { path.edge data-from=(key(from)) data-to=(key(to)) d=(path(from, to)) {} }
                @for &atom in &atoms {
                    @let (at, width) = (&centres[&atom], width(atom));
                    g.node data-atom=(key(atom)) transform=(format!("translate({:.1} {:.1})", at.x, at.y)) {
                        title { (words.atom(atom).to_string()) }
                        rect x=(format!("{:.1}", -width / 2.0)) y=(-HEIGHT / 2.0) width=(format!("{width:.1}")) height=(HEIGHT) rx="6" {}
                        text { (label(atom)) }
                    }
                }
            }
        }
    }
}

/// Where the line from the `centre` of a box to a point outside it crosses its border.
fn on_border(centre: &Point, width: f64, towards: &Point) -> Point {
    let (dx, dy) = (towards.x - centre.x, towards.y - centre.y);
    let share = (width / 2.0 / dx.abs()).min(HEIGHT / 2.0 / dy.abs()).min(1.0);
    Point::new(centre.x + share * dx, centre.y + share * dy)
}

/// A smooth path that `bends` pull on.
fn curve(start: &Point, bends: &[Point], end: &Point) -> String {
    let middles =
        bends.windows(2).map(|pair| Point::new(pair[0].x.midpoint(pair[1].x), pair[0].y.midpoint(pair[1].y)));
    let pieces = bends.iter().zip(middles.chain([end.clone()]));
    let pieces = pieces.map(|(bend, to)| format!("Q{:.1} {:.1} {:.1} {:.1}", bend.x, bend.y, to.x, to.y));
    format!("M{:.1} {:.1}{}", start.x, start.y, String::from_iter(pieces))
}
