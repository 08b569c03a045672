//! Writes an explanation as an element for somebody else's page.
//!
//! All styles are inline, so none reaches the rest of the page. Text and lines have the page's text colour, and fills are
//! translucent, so they are legible on any background. The user's text appears only as the escaped content of elements.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use maud::{Markup, html};
use rustc_hash::FxBuildHasher;

use super::picture::{Kind, Picture};
use crate::layout::{self, HEIGHT, Layout};

const MAX_LABEL_LENGTH: usize = 44;
const MAX_TEXT_BYTES: usize = 100_000;
const MONOSPACE: &str = "font-family:ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace";
/// Notebooks give `pre` and `code` colours and backgrounds of their own.
const INHERITED: &str = "color:inherit;background:none;border:none;padding:0";

/// The name in the legend, the fill, the colour of the border and its line style.
fn look(kind: Kind) -> (&'static str, &'static str, &'static str, &'static str) {
    match kind {
        Kind::True => ("true", "#2f81f733", "#2f81f7", "solid"),
        Kind::False => ("false", "transparent", "#8b949e", "dashed"),
        Kind::Unfounded => ("false, in an unfounded loop", "#e5534b33", "#e5534b", "dashed"),
        Kind::Atom => ("atom", "#8b949e22", "#8b949e", "solid"),
        Kind::Rule => ("ground rule of the conflict", "#e5534b33", "#e5534b", "solid"),
    }
}

/// The first line of `text` is the heading.
pub fn render(text: &str, picture: &Picture) -> String {
    let (heading, rest) = text.split_once('\n').unwrap_or((text, ""));
    let rest = rest.trim_matches('\n');
    let end = rest.floor_char_boundary(MAX_TEXT_BYTES);
    let element = html! {
        // The classes keep MathJax from taking `$` in the user's text for a formula.
        div."tex2jax_ignore"."mathjax_ignore" style="max-width:100%;text-align:left" {
            div style="font-weight:bold;margin:.4em 0;overflow-wrap:anywhere" { (heading) }
            @if !picture.nodes.is_empty() {
                div tabindex="0" style="overflow:auto;max-height:32em" { (svg(picture)) }
                (legend(picture))
            }
            @if !rest.is_empty() {
                pre tabindex="0" style={ (INHERITED) ";" (MONOSPACE) ";white-space:pre;overflow:auto;max-height:24em;margin:.6em 0" } {
                    (rest[..end])
                    @if end < rest.len() { "\n... The rest is left out here." }
                }
            }
        }
    };
    element.into_string()
}

fn legend(picture: &Picture) -> Markup {
    let kinds = BTreeSet::from_iter(picture.nodes.iter().map(|node| node.1));
    let (arrow, dashed) = if kinds.contains(&Kind::Rule) {
        (
            "Arrows lead from a body to its rule, and from a rule to its head.",
            " A dashed one stands for “not”.",
        )
    } else {
        (
            "An arrow leads from a reason to the atom that it explains.",
            " A dashed one joins opposite truth values.",
        )
    };
    html! {
        div style="font-size:85%;line-height:1.9" {
            @for (name, fill, colour, line) in kinds.into_iter().map(look) {
                span style={ "padding:0 .4em;margin-right:.3em;border-radius:6px;white-space:nowrap;background:" (fill) ";border:1.5px " (line) " " (colour) } { (name) }
                " "
            }
            @if !picture.edges.is_empty() { (arrow) }
            @if picture.edges.values().any(|&is_negative| is_negative) { (dashed) }
            @if picture.is_partial { " The picture has only a part of the explanation." }
        }
    }
}

fn svg(picture: &Picture) -> Markup {
    let labels = Vec::from_iter(picture.nodes.iter().map(|(text, _)| layout::label(text, MAX_LABEL_LENGTH)));
    let widths = Vec::from_iter(labels.iter().map(|label| layout::width(label)));
    let layout = Layout::new(&widths, &Vec::from_iter(picture.edges.keys().copied()));
    let (right, bottom) = (layout.corner.x.ceil(), layout.corner.y.ceil());
    // Several pictures may share a page, and a marker inside a hidden one would not be drawn.
    let arrow = format!("loopsat-arrow-{:x}", FxBuildHasher.hash_one(picture));
    html! {
        svg role="img" aria-label="The explanation as a graph" width=(right) viewBox={ "0 0 " (right) " " (bottom) }
            style={ "display:block;height:auto;max-width:100%;min-width:" ((right * 0.7).ceil()) "px;font-size:14px;" (MONOSPACE) } {
            marker id=(arrow) viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9"
                markerUnits="userSpaceOnUse" orient="auto" { path d="M0 0L10 5L0 10z" fill="currentColor" {} }
            @for (path, &is_negative) in layout.paths.iter().zip(picture.edges.values()) {
                path d=(path) fill="none" stroke="currentColor" stroke-dasharray=[is_negative.then_some("5 4")]
                    marker-end={ "url(#" (arrow) ")" } {}
            }
            @for (index, (text, kind)) in picture.nodes.iter().enumerate() {
                @let (at, width, (_, fill, colour, line)) = (&layout.centres[index], widths[index], look(*kind));
                g transform=(format!("translate({:.1} {:.1})", at.x, at.y)) {
                    title { (text) }
                    rect x=(-width / 2.0) y=(-HEIGHT / 2.0) width=(width) height=(HEIGHT)
                        rx=(if *kind == Kind::Rule { 0 } else { 6 }) fill=(fill) stroke=(colour) stroke-width="1.5"
                        stroke-dasharray=[(line == "dashed").then_some("5 3")] {}
                    text fill="currentColor" text-anchor="middle" dominant-baseline="central" style="white-space:pre" {
                        (labels[index])
                    }
                }
            }
        }
    }
}
