//! The tree as indented text.

use std::io::{self, Write};

use loopsat_tableau::Tableau;

use super::{Visit, line, program, summary_of, visits, widths};
use crate::inspect::plain;

/// Below so many cuts a line gives its depth as a number, so that the output stays linear in the tree.
const DEEPEST: usize = 24;

/// The program, the tree and the summary, or without a tree only that.
pub fn write(out: &mut dyn Write, tableau: &Tableau) -> io::Result<()> {
    if !tableau.tree.is_empty() {
        program(tableau.theory).try_for_each(|rule| writeln!(out, "{}", plain(&rule)))?;
        writeln!(out)?;
        write_tree(out, tableau)?;
        writeln!(out)?;
    }
    summary_of(tableau).iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn write_tree(out: &mut dyn Write, tableau: &Tableau) -> io::Result<()> {
    let widths = widths(tableau.tree.iter().flat_map(|node| &node.entries));
    // For each cut above the node, what goes on beside its lines.
    let mut rails: Vec<&str> = Vec::new();
    for Visit { node, depth, is_last, verdict } in visits(tableau) {
        rails.truncate(depth.saturating_sub(1));
        let mut margin = rails[..rails.len().min(DEEPEST - 1)].concat();
        margin.extend((depth > DEEPEST).then(|| format!("[{depth}] ")));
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
