//! Draws a tableau as a LaTeX document. Its `forest` environment can be copied into another document unchanged.

use std::fmt::{self, Write};

use loopsat_tableau::{End, Entry, Tableau};

use super::layout::{Visit, reason, visits};
use super::summary::Summary;
use crate::text::plain;

/// Typesets `text` literally in a monospaced font. A character that some TeX engine or font encoding lacks is written as
/// its code point.
fn verbatim(text: &str) -> String {
    let mut escaped = String::new();
    for c in plain(text).chars() {
        _ = match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '(' | ')' | '.' => write!(escaped, "{c}"),
            ' ' => write!(escaped, "\\ "),
            // The braces keep two of these from forming a ligature.
            ',' | '-' | '|' | '/' | '*' | '+' | ':' | ';' => write!(escaped, "{c}{{}}"),
            _ if c.is_ascii() => write!(escaped, "\\symbol{{{}}}{{}}", c as u32),
            'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => write!(escaped, "{c}"),
            _ => write!(escaped, "<U+{:04X}>", c as u32),
        };
    }
    format!("\\texttt{{{escaped}}}")
}

/// Typesets loopsat's own words, and the set of the user's atoms that may follow them.
fn with_set(text: &str) -> String {
    let (words, set) = text.split_at(text.find('{').unwrap_or(text.len()));
    let words = words.replace('↑', "$\\uparrow$").replace('↓', "$\\downarrow$");
    if set.is_empty() { words } else { words + &verbatim(set) }
}

fn row(entry: &Entry) -> String {
    format!(
        "{} & \\textbf{{{:?}}}\\,{} & {}",
        entry.number,
        entry.sign,
        verbatim(&entry.of),
        with_set(&reason(entry))
    )
}

/// Whether the picture stays within TeX's largest length of 16,383 points, by a cautious estimate.
pub fn fits(tableau: &Tableau) -> bool {
    let (mut heights, mut width) = (Vec::<usize>::new(), 0);
    for Visit { node, verdict, .. } in visits(tableau) {
        let above = node.parent.map_or(tableau.theory.program().len(), |parent| heights[parent]);
        heights.push(above + node.entries.len() + 3);
        let rows = node.entries.iter().map(|entry| entry.of.len() + reason(entry).len() + 10);
        width += verdict.map_or(0, |verdict| rows.fold(verdict.len(), usize::max));
    }
    heights.iter().all(|&lines| lines * 12 < 16_000) && width * 6 < 16_000
}

fn write_node(out: &mut dyn Write, mut rows: impl Iterator<Item = String>) -> fmt::Result {
    writeln!(out, "[{{\\begin{{tabular}}[t]{{rll}}")?;
    rows.try_for_each(|row| writeln!(out, "  {row} \\\\"))?;
    writeln!(out, "\\end{{tabular}}}}")
}

pub fn write(out: &mut dyn Write, tableau: &Tableau, summary: &Summary) -> fmt::Result {
    summary.to_string().lines().try_for_each(|line| writeln!(out, "% {line}"))?;
    writeln!(out, "\\documentclass[border=8pt]{{standalone}}\n\\usepackage{{forest}}\n\\begin{{document}}")?;
    writeln!(
        out,
        "\\begin{{forest}}\nfor tree={{anchor=north, parent anchor=south, child anchor=north, l sep=1.5em}}"
    )?;
    let mut open = 0;
    for Visit { node, depth, verdict, .. } in visits(tableau) {
        (depth..open).try_for_each(|_| writeln!(out, "]"))?;
        let rules = tableau.theory.program().zip(1..).take_while(|_| depth == 0);
        let rules =
            rules.map(|(rule, number)| format!("r{number} & \\multicolumn{{2}}{{l}}{{{}}}", verbatim(&rule)));
        let mark = if node.end == End::Contradictory { "$\\times$ " } else { "" };
        let verdict = verdict.map(|text| format!("\\multicolumn{{3}}{{c}}{{{mark}{}}}", with_set(&text)));
        write_node(out, rules.chain(node.entries.iter().map(row)).chain(verdict))?;
        open = depth + 1;
    }
    writeln!(out, "{}\n\\end{{forest}}\n\\end{{document}}", "]".repeat(open))
}
