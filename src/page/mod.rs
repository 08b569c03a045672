//! `compare --html`: one page that needs no other file.
//!
//! The user's text is only ever the escaped content of an element. The script sees numbers, and sets classes.

mod graph;
mod layout;
mod listing;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use graph::Drawing;
use loopsat_program::Atom;
use loopsat_program::text::separated;
use loopsat_semantics::Structure;
use loopsat_syntax::Span;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::inspect::comparison::{Model, Tally};
use crate::inspect::reasons::{Instance, Unfounded, by_rule};
use crate::inspect::{Citation, Words, abridged, braced};

/// The most models of each kind, and the most true atoms in all of those.
const MOST_MODELS: usize = 250;
const MOST_TRUE_ATOMS: usize = 2_000_000;
/// The most atoms of a set, loops of a model, and instances for a loop, that are spelt out.
const MOST_LISTED: usize = 60;
const LONGEST_FORMULA: usize = 3000;

struct Entry {
    number: u64,
    model: Model,
    /// In ascending order.
    true_atoms: Vec<Atom>,
}

#[derive(Default)]
pub struct Page {
    entries: Vec<Entry>,
    /// How many models there are, and true atoms in them: those that are not stable, and those that are.
    sizes: [(usize, usize); 2],
}

fn numbers(numbers: impl Iterator<Item = impl Display> + Clone) -> String {
    separated(numbers, " ").to_string()
}

fn note(text: Option<String>) -> Markup {
    html! { @if let Some(text) = text { p.note { (text) } } }
}

fn set(names: &[String], most: usize) -> String {
    braced(&abridged(names, most)).to_string()
}

impl Page {
    pub fn has_room(&self, is_stable: bool) -> bool {
        let (models, atoms) = self.sizes[usize::from(is_stable)];
        models < MOST_MODELS && atoms < MOST_TRUE_ATOMS
    }

    pub fn add(&mut self, number: u64, model: Model, set: &[bool]) {
        let true_atoms: Vec<_> = (0..set.len()).filter(|&atom| set[atom]).map(Atom::new).collect();
        let (models, atoms) = &mut self.sizes[usize::from(model.stable)];
        (*models, *atoms) = (*models + 1, *atoms + true_atoms.len());
        self.entries.push(Entry { number, model, true_atoms });
    }

    pub fn render(&self, tally: &Tally, structure: &Structure, words: &Words) -> String {
        let loops = || self.entries.iter().flat_map(|entry| &entry.model.loops);
        let drawing = Drawing::new(loops().map(|of| &of.members[..]), &structure.components, words);
        let cited = loops().flat_map(|of| of.internal.iter().chain(&of.external)).map(|of| &of.rule);
        let cited: BTreeMap<Span, &Citation> = cited.filter_map(|rule| Some((rule.span()?, rule))).collect();
        let chosen = self.entries.iter().position(|entry| !entry.model.stable).unwrap_or(0);
        let [(others, _), (stable, _)] = self.sizes;
        let cut = (tally.supported > self.entries.len() as u64).then(|| {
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
                        p #summary { (tally.sentences().join(" ")) }
                    }
                    main {
                        .side {
                            section #models {
                                h2 #models-title { "Models" }
                                (note(cut))
                                .scroll role="radiogroup" aria-labelledby="models-title" {
                                    @for (place, entry) in self.entries.iter().enumerate() {
                                        (entry.choice(place == chosen, &drawing))
                                    }
                                    @if self.entries.is_empty() { p { "There is none." } }
                                }
                            }
                            section #reasons aria-live="polite" {
                                @for entry in &self.entries { (entry.reasons(&drawing)) }
                            }
                        }
                        .side {
                            section #graph { h2 { "Positive dependency graph" } (drawing.render(words)) }
                            section #program { h2 { "Program" } (listing::render(&cited, words)) }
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
    /// The radio button, with the numbers of what it marks: atoms, and rules by where they start.
    fn choice(&self, is_chosen: bool, drawing: &Drawing) -> Markup {
        let loops = &self.model.loops;
        let drawn = |atoms: &[Atom]| numbers(drawing.among(atoms).map(Atom::index));
        let rules = |of: fn(&Unfounded) -> &Vec<Instance>| {
            let spans = loops.iter().flat_map(of).filter_map(|instance| instance.rule.span());
            numbers(BTreeSet::from_iter(spans.map(|span| span.start)).iter())
        };
        let unfounded =
            Vec::from_iter(loops.iter().map(|of| drawn(&of.members)).filter(|atoms| !atoms.is_empty()));
        html! {
            label.stable[self.model.stable] {
                input type="radio" name="model" value=(self.number) checked[is_chosen]
                    data-true=(drawn(&self.true_atoms)) data-loops=(unfounded.join(","))
                    data-inside=(rules(|of| &of.internal)) data-blocked=(rules(|of| &of.external));
                span { (self.number) ". " b { (self.model.verdict()) } " " code { (set(&self.model.atoms, 12)) } }
            }
        }
    }

    fn reasons(&self, drawing: &Drawing) -> Markup {
        let loops = &self.model.loops;
        html! {
            article id={ "model-" (self.number) } {
                h2 { "Model " (self.number) ": " (self.model.verdict()) }
                p { code.atoms { (set(&self.model.atoms, 10 * MOST_LISTED)) } }
                @if self.model.stable { p { "It has no unfounded loop: each true atom can be derived without itself." } }
                @for unfounded in loops.iter().take(MOST_LISTED) {
                    @let is_drawn = drawing.among(&unfounded.members).count() == unfounded.members.len();
                    @let end = unfounded.formula.floor_char_boundary(LONGEST_FORMULA);
                    h3 { "Unfounded loop " code { (set(&unfounded.atoms, MOST_LISTED)) } }
                    (note((!is_drawn).then(|| "The graph does not have all of this loop.".into())))
                    h4 { "Support from inside" }
                    (instances(&unfounded.internal, "inside"))
                    h4 { "Support from outside" }
                    @if unfounded.external.is_empty() { p { "No rule can give any." } }
                    (instances(&unfounded.external, "blocked"))
                    h4 { "Violated loop formula" }
                    p { code { (unfounded.formula[..end]) @if end < unfounded.formula.len() { " ..." } } }
                }
                (left_out(loops.len()))
            }
        }
    }
}

fn left_out(all: usize) -> Markup {
    note(
        (all > MOST_LISTED)
            .then(|| format!("{} more are left out here; the report has all.", all - MOST_LISTED)),
    )
}

fn instances(all: &[Instance], class: &str) -> Markup {
    html! {
        @for group in by_rule(&all[..all.len().min(MOST_LISTED)]) {
            p { code class=(class) { (group[0].rule) } }
            ul { @for remark in group.iter().filter_map(Instance::remark) { li { code { (remark) } } } }
        }
        (left_out(all.len()))
    }
}
