//! Draws the positive dependency graph as SVG. Of a large graph, only parts around the unfounded loops are drawn.

use std::collections::{BTreeMap, BTreeSet};

use loopsat_program::Atom;
use maud::{Markup, html};

use super::markup::note;
use crate::inspect::view::View;
use crate::layout::{self, HEIGHT, Layout};
use crate::text::counted;

/// A larger graph is not readable, and takes long to lay out.
const MAX_ATOMS: usize = 100;
const MAX_EDGES: usize = 250;

const MAX_LABEL_LENGTH: usize = 28;

#[derive(Default)]
pub struct Drawing {
    atoms: BTreeSet<Atom>,
    /// For each atom, all atoms on which it depends positively, drawn or not.
    dependencies: BTreeMap<Atom, Vec<Atom>>,
}

impl Drawing {
    /// Selects the whole graph if it fits. Otherwise it adds, as far as they fit, first the components that contain
    /// `loops`, then the loops themselves, and then the other `components`.
    pub fn new<'a>(loops: impl Iterator<Item = &'a [Atom]>, components: &[Vec<Atom>], view: &View) -> Self {
        let mut drawing = Self::default();
        if drawing.add(&Vec::from_iter(view.unfolding.atoms().take(MAX_ATOMS + 1)), view) {
            return drawing;
        }
        let mut seen = BTreeSet::new();
        let loops: Vec<_> = loops.filter(|&atoms| seen.insert(atoms)).collect();
        let firsts: BTreeSet<Atom> = loops.iter().filter_map(|atoms| atoms.first().copied()).collect();
        let (with_loops, others): (Vec<_>, Vec<_>) = components
            .iter()
            .map(Vec::as_slice)
            .partition(|atoms| atoms.iter().any(|atom| firsts.contains(atom)));
        let parts = with_loops.into_iter().chain(loops).chain(others.into_iter().take(10 * MAX_ATOMS));
        let too_large: Vec<_> = parts.filter(|atoms| !drawing.add(atoms, view)).collect();
        if let Some(atoms) = too_large.first().filter(|_| drawing.atoms.is_empty()) {
            _ = atoms.iter().take(MAX_ATOMS / 4).all(|&atom| drawing.add(&[atom], view));
        }
        drawing
    }

    /// Adds `atoms` if they fit, and says whether they do.
    fn add(&mut self, atoms: &[Atom], view: &View) -> bool {
        let new = atoms.iter().copied().filter(|atom| !self.atoms.contains(atom));
        let new: Vec<Atom> = new.take(MAX_ATOMS + 1).collect();
        if self.atoms.len() + new.len() > MAX_ATOMS {
            return false;
        }
        for &atom in &new {
            self.atoms.insert(atom);
            self.dependencies.entry(atom).or_insert_with(|| view.unfolding.dependencies(atom));
        }
        let fits = new.is_empty() || self.edges().nth(MAX_EDGES).is_none();
        self.atoms.retain(|atom| fits || !new.contains(atom));
        fits
    }

    /// Returns those of `atoms` that are drawn. `atoms` must be sorted.
    pub fn among(&self, atoms: &[Atom]) -> impl Iterator<Item = Atom> + Clone {
        self.atoms.iter().copied().filter(|atom| atoms.binary_search(atom).is_ok())
    }

    /// Each edge leads from an atom of a positive body to the head.
    fn edges(&self) -> impl Iterator<Item = (Atom, Atom)> {
        self.atoms
            .iter()
            .flat_map(|&head| self.among(&self.dependencies[&head]).map(move |atom| (atom, head)))
    }

    pub fn render(&self, view: &View) -> Markup {
        let (drawn, all) = (self.atoms.len(), view.unfolding.atoms().count());
        let truncation = (drawn < all).then(|| match drawn {
            0 => format!("With {} the graph is too large to draw. It has no cycle.", counted(all, "atom")),
            _ => format!("The graph is too large to draw. Here are {drawn} of its {all} atoms, from its cyclic components."),
        });
        html! {
            (note(truncation))
            @if drawn > 0 {
                p.legend { span.on { "true" } " " span.off { "false" } " " span.looped { "true, in an unfounded loop" } }
                .scroll tabindex="0" role="group" aria-label="The graph" { (self.svg(view)) }
                p.hint { "An arrow leads from an atom of a positive body to the head." }
            }
        }
    }

    fn svg(&self, view: &View) -> Markup {
        let atoms = view.ground.sorted(self.atoms.iter().copied());
        let label = |atom: Atom| layout::label(&view.atom(atom).to_string(), MAX_LABEL_LENGTH);
        let width = |atom: Atom| layout::width(&label(atom));
        let widths: Vec<f64> = atoms.iter().copied().map(width).collect();
        let number = |atom: Atom| atoms.iter().take_while(|&&other| other != atom).count();
        let layout =
            Layout::new(&widths, &Vec::from_iter(self.edges().map(|(from, to)| (number(from), number(to)))));
        let (right, bottom) = (layout.corner.x.ceil(), layout.corner.y.ceil());
        html! {
            svg width=(right) viewBox={ "0 0 " (right) " " (bottom) } style={ "min-width:" ((right * 0.7).ceil()) "px" } {
                @for id in ["arrow", "marked-arrow"] {
                    marker id=(id) viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9"
                        markerUnits="userSpaceOnUse" orient="auto" { path d="M0 0L10 5L0 10z" {} }
                }
                @for ((from, to), path) in self.edges().zip(&layout.paths) {
                    path.edge data-from=(from.index()) data-to=(to.index()) d=(path) {}
                }
                @for ((&atom, at), width) in atoms.iter().zip(&layout.centres).zip(widths) {
                    g.node data-atom=(atom.index()) transform=(format!("translate({:.1} {:.1})", at.x, at.y)) {
                        title { (view.atom(atom).to_string()) }
                        rect x=(-width / 2.0) y=(-HEIGHT / 2.0) width=(width) height=(HEIGHT) rx="6" {}
                        text { (label(atom)) }
                    }
                }
            }
        }
    }
}
