//! Draws a tableau in Graphviz's language, with one box for the program and one for each node.

use std::fmt::{self, Write};

use loopsat_tableau::{End, Tableau};

use super::layout::{Visit, line, program, visits, widths};
use super::summary::Summary;
use crate::dot::{comments, quoted};

/// Writes a node whose label is `lines`, aligned to the left.
fn write_box(
    out: &mut dyn Write,
    name: &str,
    mut lines: impl Iterator<Item = String>,
    style: &str,
) -> fmt::Result {
    write!(out, "  {name} [{style}label=\"\"")?;
    lines.try_for_each(|line| write!(out, "\n    + {} + \"\\l\"", quoted(&line)))?;
    writeln!(out, "];")
}

pub fn write(out: &mut dyn Write, tableau: &Tableau, summary: &Summary) -> fmt::Result {
    write!(out, "{}", comments(&summary.to_string()))?;
    writeln!(
        out,
        "digraph tableau {{\n  ordering=out;\n  node [shape=box, fontname=Courier];\n  edge [dir=none];"
    )?;
    write_box(out, "program", program(tableau.theory), "shape=plaintext, ")?;
    for (place, Visit { node, verdict, .. }) in visits(tableau).enumerate() {
        let style = match node.end {
            End::Cut => "",
            End::Complete => "color=darkgreen, penwidth=2, ",
            End::Contradictory => "color=firebrick, ",
            End::Open => "style=dashed, ",
        };
        let (widths, name) = (widths(node.entries.iter()), format!("n{place}"));
        // A root without entries gets no box. The two cases of its cut are attached to the program instead.
        if node.entries.is_empty() && node.end == End::Cut {
            continue;
        }
        write_box(
            out,
            &name,
            node.entries.iter().map(|entry| line(entry, "", widths)).chain(verdict),
            style,
        )?;
        let parent = node.parent.filter(|&parent| !tableau.tree[parent].entries.is_empty());
        writeln!(out, "  {} -> {name};", parent.map_or("program".into(), |parent| format!("n{parent}")))?;
    }
    writeln!(out, "}}")
}
