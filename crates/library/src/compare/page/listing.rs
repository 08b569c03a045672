//! Lists the program, with an element around each rule that the script may highlight.

use std::collections::BTreeMap;

use loopsat_syntax::{Source, Span};
use maud::{Markup, html};

use crate::Citation;
use crate::inspect::view::View;

/// Longer program text, or ground input with more rules, is not listed in full.
const MAX_SOURCE_BYTES: usize = 100_000;
const MAX_RULES: usize = 1000;

fn rule(span: Option<Span>, text: &str) -> Markup {
    html! { span.rule data-rule=[span.map(|span| span.start)] { (text) } }
}

fn source_text(source: &Source, cited: &BTreeMap<Span, &Citation>) -> Markup {
    let (text, mut end) = (source.text(), 0);
    let all = source.span(0..text.len());
    let spans = cited.keys().filter(|span| all.start <= span.start && span.end <= all.end);
    let pieces = spans.filter_map(|&span| {
        let range = Some(source.range(span)).filter(|range| range.start >= end)?;
        let before = &text[std::mem::replace(&mut end, range.end)..range.start];
        Some(html! { (before) (rule(Some(span), &text[range])) })
    });
    let pieces: Vec<Markup> = pieces.collect();
    html! {
        h3 { (if source.name() == "-" { "Standard input" } else { source.name() }) }
        // A line break straight after `<pre>` would be dropped.
        pre.scroll tabindex="0" { code { @for piece in pieces { (piece) } (text[end..]) } }
    }
}

fn lines(rules: impl Iterator<Item = Citation>) -> Markup {
    html! { pre.scroll tabindex="0" { code { @for cited in rules { (rule(cited.span(), &cited.to_string())) "\n" } } } }
}

/// `cited` are the rules that support the unfounded loops or are blocked from doing so.
pub fn render(cited: &BTreeMap<Span, &Citation>, view: &View) -> Markup {
    let (sources, is_text) = (view.program.sources(), view.program.is_text());
    html! {
        p.legend { span.inside { "internal support of a loop" } " " span.blocked { "external support that is blocked" } }
        @if is_text && sources.iter().map(|source| source.text().len()).sum::<usize>() <= MAX_SOURCE_BYTES {
            @for source in sources.iter() { (source_text(source, cited)) }
        } @else if !is_text && view.ground.rules().len() <= MAX_RULES {
            (lines(view.ground.rules().map(|rule| view.cite(rule))))
        } @else {
            @let (some, all) = (cited.len().min(MAX_RULES), cited.len());
            p.note { "The program is too long to list. Here are " (some) " of the " (all) " rules that the loops concern." }
            (lines(cited.values().take(some).map(|&rule| rule.clone())))
        }
    }
}
