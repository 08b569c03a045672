//! The tree in Graphviz's language: a box for the program, and one for the entries between two cuts.

use std::io::{self, Write};

use loopsat_tableau::{End, Tableau};

use super::{Visit, line, program, summary_of, visits, widths};
use crate::inspect::dot::{comments, quoted};

/// Writes a node whose label has `lines`, flush left.
fn write_box(
    out: &mut dyn Write,
    name: &str,
    mut lines: impl Iterator<Item = String>,
    style: &str,
) -> io::Result<()> {
    write!(out, "  {name} [{style}label=\"\"")?;
    lines.try_for_each(|line| write!(out, "\n    + {} + \"\\l\"", quoted(&line)))?;
    writeln!(out, "];")
}

pub fn write(out: &mut dyn Write, tableau: &Tableau) -> io::Result<()> {
    write!(out, "{}", comments(&summary_of(tableau).join("\n")))?;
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
        // A root without entries is only a cut, which then hangs from the program.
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
