//! The web page of a comparison. It needs no other file.
//!
//! The user's text appears only as the escaped content of elements. The script reads only numbers, and sets CSS classes.

mod graph;
mod listing;
mod markup;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use loopsat_program::Atom;
use loopsat_program::text::separated;
use loopsat_syntax::Span;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::graph::Drawing;
use self::markup::note;
use super::model::Model;
use super::summary::Summary;
use crate::Citation;
use crate::control::Symbol;
use crate::inspect::reasons::{RuleInstance, UnfoundedLoop, by_rule};
use crate::inspect::view::View;
use crate::text::{abridged, braced};

/// The page lists at most this many stable models, and as many others.
const MAX_MODELS: usize = 250;
/// It also stops listing models of one kind when they have this many true atoms together.
const MAX_TRUE_ATOMS: usize = 2_000_000;
/// It prints at most this many atoms of a loop, loops of a model, and instances for a loop.
const MAX_LISTED: usize = 60;
const MAX_FORMULA_LENGTH: usize = 3000;

#[derive(Clone, Debug)]
struct Entry {
    model: Model,
    /// All true atoms, shown or not, in ascending order.
    true_atoms: Vec<Atom>,
}

/// The models that are recorded for the page.
#[derive(Clone, Debug, Default)]
pub struct Page {
    entries: Vec<Entry>,
    /// The number of models and of their true atoms, first for the models that are not stable and then for the others.
    sizes: [(usize, usize); 2],
}

fn numbers(numbers: impl Iterator<Item = impl Display> + Clone) -> String {
    separated(numbers, " ").to_string()
}

fn set(names: &[Symbol], limit: usize) -> String {
    braced(&abridged(names, limit)).to_string()
}

impl Page {
    pub fn has_room(&self, is_stable: bool) -> bool {
        let (models, atoms) = self.sizes[usize::from(is_stable)];
        models < MAX_MODELS && atoms < MAX_TRUE_ATOMS
    }

    pub fn add(&mut self, model: Model, set: &[bool]) {
        let true_atoms: Vec<_> = (0..set.len()).filter(|&atom| set[atom]).map(Atom::new).collect();
        let (models, atoms) = &mut self.sizes[usize::from(model.is_stable())];
        (*models, *atoms) = (*models + 1, *atoms + true_atoms.len());
        self.entries.push(Entry { model, true_atoms });
    }

    /// `components` are the cyclic components of the positive dependency graph.
    pub fn render(&self, summary: &Summary, components: &[Vec<Atom>], view: &View) -> String {
        let loops = || self.entries.iter().flat_map(|entry| entry.model.unfounded_loops());
        let drawing = Drawing::new(loops().map(|each| &each.members[..]), components, view);
        let cited =
            loops().flat_map(|each| each.internal().iter().chain(each.external())).map(RuleInstance::rule);
        let cited: BTreeMap<Span, &Citation> = cited.filter_map(|rule| Some((rule.span()?, rule))).collect();
        let chosen = self.entries.iter().position(|entry| !entry.model.is_stable()).unwrap_or(0);
        let [(others, _), (stable, _)] = self.sizes;
        let truncation = (summary.supported() > self.entries.len() as u64).then(|| {
            format!("This page lists only the first {stable} stable models, and the first {others} others.")
        });
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy"
                        content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
                    title { "Supported and stable models" }
                    style { (PreEscaped(include_str!("page.css"))) }
                }
                body {
                    header {
                        h1 { "Supported and stable models" }
                        p #summary { (summary.sentences().join(" ")) }
                    }
                    main {
                        .side {
                            section #models {
                                h2 #models-title { "Models" }
                                (note(truncation))
                                .scroll role="radiogroup" aria-labelledby="models-title" {
                                    @for (index, entry) in self.entries.iter().enumerate() {
                                        (entry.choice(index == chosen, &drawing))
                                    }
                                    @if self.entries.is_empty() { p { "There is none." } }
                                }
                            }
                            section #reasons aria-live="polite" {
                                @for entry in &self.entries { (entry.reasons(&drawing)) }
                            }
                        }
                        .side {
                            section #graph { h2 { "Positive dependency graph" } (drawing.render(view)) }
                            section #program { h2 { "Program" } (listing::render(&cited, view)) }
                        }
                    }
                    script { (PreEscaped(include_str!("page.js"))) }
                }
            }
        };
        page.into_string()
    }
}

impl Entry {
    /// The radio button of the model. Its attributes list the atoms to highlight by index, and the rules by offset.
    fn choice(&self, is_chosen: bool, drawing: &Drawing) -> Markup {
        let loops = self.model.unfounded_loops();
        let drawn = |atoms: &[Atom]| numbers(drawing.among(atoms).map(Atom::index));
        let rules = |select: fn(&UnfoundedLoop) -> &[RuleInstance]| {
            let spans = loops.iter().flat_map(select).filter_map(|instance| instance.rule().span());
            numbers(BTreeSet::from_iter(spans.map(|span| span.start)).iter())
        };
        let unfounded =
            Vec::from_iter(loops.iter().map(|each| drawn(&each.members)).filter(|atoms| !atoms.is_empty()));
        html! {
            label.stable[self.model.is_stable()] {
                input type="radio" name="model" value=(self.model.number()) checked[is_chosen]
                    data-true=(drawn(&self.true_atoms)) data-loops=(unfounded.join(","))
                    data-inside=(rules(UnfoundedLoop::internal)) data-blocked=(rules(UnfoundedLoop::external));
                span { (self.model.number()) ". " b { (self.model.verdict()) } " " code { (set(self.model.atoms(), 12)) } }
            }
        }
    }

    fn reasons(&self, drawing: &Drawing) -> Markup {
        let loops = self.model.unfounded_loops();
        html! {
            article id={ "model-" (self.model.number()) } {
                h2 { "Model " (self.model.number()) ": " (self.model.verdict()) }
                p { code.atoms { (set(self.model.atoms(), 10 * MAX_LISTED)) } }
                @if self.model.is_stable() { p { "It has no unfounded loop: each true atom can be derived without itself." } }
                @for unfounded in loops.iter().take(MAX_LISTED) {
                    @let is_drawn = drawing.among(&unfounded.members).count() == unfounded.members.len();
                    @let end = unfounded.formula().floor_char_boundary(MAX_FORMULA_LENGTH);
                    h3 { "Unfounded loop " code { (set(unfounded.atoms(), MAX_LISTED)) } }
                    (note((!is_drawn).then(|| "The graph does not have all of this loop.".into())))
                    h4 { "Internal support" }
                    (instances(unfounded.internal(), "inside"))
                    h4 { "External support" }
                    @if unfounded.external().is_empty() { p { "No rule can give any." } }
                    (instances(unfounded.external(), "blocked"))
                    h4 { "Violated loop formula" }
                    p { code { (unfounded.formula()[..end]) @if end < unfounded.formula().len() { " ..." } } }
                }
                (left_out(loops.len()))
            }
        }
    }
}

fn left_out(all: usize) -> Markup {
    note(
        (all > MAX_LISTED)
            .then(|| format!("{} more are left out here; the report has all.", all - MAX_LISTED)),
    )
}

fn instances(all: &[RuleInstance], class: &str) -> Markup {
    html! {
        @for group in by_rule(&all[..all.len().min(MAX_LISTED)]) {
            p { code class=(class) { (group[0].rule()) } }
            ul { @for detail in group.iter().filter_map(RuleInstance::detail) { li { code { (detail) } } } }
        }
        (left_out(all.len()))
    }
}
