//! Writes a tableau as indented text.

use std::fmt::{self, Write};

use loopsat_tableau::Tableau;

use super::layout::{Visit, line, program, visits, widths};
use super::summary::Summary;
use crate::text::plain;

/// Lines are indented for this many cuts. Deeper ones show their depth as a number, so the text stays linear in size.
const MAX_INDENTED_DEPTH: usize = 24;

/// Writes the program, the tree and the summary. If the tree was not kept, it writes only the summary.
pub fn write(out: &mut dyn Write, tableau: &Tableau, summary: &Summary) -> fmt::Result {
    if !tableau.tree.is_empty() {
        program(tableau.theory).try_for_each(|rule| writeln!(out, "{}", plain(&rule)))?;
        writeln!(out)?;
        write_tree(out, tableau)?;
        writeln!(out)?;
    }
    write!(out, "{summary}")
}

fn write_tree(out: &mut dyn Write, tableau: &Tableau) -> fmt::Result {
    let widths = widths(tableau.tree.iter().flat_map(|node| &node.entries));
    // For each cut above the node, the vertical line or the blanks that the margin has in its column.
    let mut rails: Vec<&str> = Vec::new();
    for Visit { node, depth, is_last, verdict } in visits(tableau) {
        rails.truncate(depth.saturating_sub(1));
        let mut margin = rails[..rails.len().min(MAX_INDENTED_DEPTH - 1)].concat();
        margin.extend((depth > MAX_INDENTED_DEPTH).then(|| format!("[{depth}] ")));
        let (mut joint, rail) = match (depth, is_last) {
            (0, _) => ("", ""),
            (_, false) => ("├─ ", "│  "),
            (_, true) => ("└─ ", "   "),
        };
        for entry in &node.entries {
            let margin = margin.clone() + std::mem::replace(&mut joint, rail);
            writeln!(out, "{}", plain(&line(entry, &margin, widths)))?;
        }
        verdict.iter().try_for_each(|verdict| {
            writeln!(out, "{:1$}  {margin}{rail}{2}", "", widths[0], plain(verdict))
        })?;
        rails.extend((depth > 0).then_some(rail));
    }
    Ok(())
}
