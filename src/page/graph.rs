//! The positive dependency graph as SVG. Of a large one, the parts that matter are drawn.

use std::collections::{BTreeMap, BTreeSet};

use loopsat_program::Atom;
use maud::{Markup, html};

use super::layout::{HEIGHT, Layout};
use super::note;
use crate::inspect::{Words, counted};

/// More is not readable, and takes long to lay out.
const MOST_ATOMS: usize = 100;
const MOST_EDGES: usize = 250;

const LONGEST_LABEL: usize = 28;
/// In pixels, for the font that the style sheet sets.
const CHARACTER_WIDTH: f64 = 8.6;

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
        let atoms = words.program.sorted(self.atoms.iter().copied());
        let label = |atom: Atom| {
            let name = words.atom(atom).to_string();
            let is_long = name.chars().nth(LONGEST_LABEL).is_some();
            if is_long { name.chars().take(LONGEST_LABEL - 1).chain(['…']).collect() } else { name }
        };
        let width = |atom: Atom| {
            let columns: f64 = label(atom).chars().map(|c| if c.len_utf8() > 2 { 2.0 } else { 1.0 }).sum();
            (columns * CHARACTER_WIDTH + 18.0).ceil().max(HEIGHT)
        };
        let widths: Vec<f64> = atoms.iter().copied().map(width).collect();
        let number = |atom: Atom| atoms.iter().take_while(|&&other| other != atom).count();
        let layout =
            Layout::new(&widths, &Vec::from_iter(self.edges().map(|(from, to)| (number(from), number(to)))));
        let (right, low) = (layout.corner.x.ceil(), layout.corner.y.ceil());
        html! {
            svg width=(right) viewBox={ "0 0 " (right) " " (low) } style={ "min-width:" ((right * 0.7).ceil()) "px" } {
                @for id in ["arrow", "marked-arrow"] {
                    marker id=(id) viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9"
                        markerUnits="userSpaceOnUse" orient="auto" { path d="M0 0L10 5L0 10z" {} }
                }
                @for ((from, to), path) in self.edges().zip(&layout.paths) {
                    path.edge data-from=(from.index()) data-to=(to.index()) d=(path) {}
                }
                @for ((&atom, at), width) in atoms.iter().zip(&layout.centres).zip(widths) {
                    g.node data-atom=(atom.index()) transform=(format!("translate({:.1} {:.1})", at.x, at.y)) {
                        title { (words.atom(atom).to_string()) }
                        rect x=(-width / 2.0) y=(-HEIGHT / 2.0) width=(width) height=(HEIGHT) rx="6" {}
                        text { (label(atom)) }
                    }
                }
            }
        }
    }
}
