//! The program, with an element for each rule that a model can mark.

use std::collections::BTreeMap;

use loopsat_syntax::{Source, Span};
use maud::{Markup, html};

use crate::inspect::{Citation, Words};

/// The most bytes of source, or else the most rules, that are listed.
const LONGEST_TEXT: usize = 100_000;
const MOST_RULES: usize = 1000;

fn rule(span: Option<Span>, text: &str) -> Markup {
    html! { span.rule data-rule=[span.map(|span| span.start)] { (text) } }
}

fn whole(source: &Source, cited: &BTreeMap<Span, &Citation>) -> Markup {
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

/// `cited` are the rules that the unfounded loops concern.
pub fn render(cited: &BTreeMap<Span, &Citation>, words: &Words) -> Markup {
    let (sources, is_text) = (words.owner.sources(), words.owner.is_text());
    html! {
        p.legend { span.inside { "supports a loop from inside" } " " span.blocked { "could from outside, but is blocked" } }
        @if is_text && sources.iter().map(|source| source.text().len()).sum::<usize>() <= LONGEST_TEXT {
            @for source in sources.iter() { (whole(source, cited)) }
        } @else if !is_text && words.program.rules().len() <= MOST_RULES {
            (lines(words.program.rules().map(|rule| words.cite(rule))))
        } @else {
            @let (some, all) = (cited.len().min(MOST_RULES), cited.len());
            p.note { "The program is too long to list. Here are " (some) " of the " (all) " rules that the loops concern." }
            (lines(cited.values().take(some).map(|&rule| rule.clone())))
        }
    }
}
