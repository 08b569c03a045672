//! Writes the positive dependency graph in Graphviz's language.

use std::fmt;

use loopsat_program::Atom;

use crate::dot::quoted;
use crate::inspect::view::View;

/// An edge leads from each atom of a positive body to the head. Each of the `components` becomes a cluster.
pub fn write(f: &mut fmt::Formatter, components: &[Vec<Atom>], view: &View) -> fmt::Result {
    let atoms = view.ground.sorted(view.unfolding.atoms());
    writeln!(f, "digraph dependencies {{\n  node [shape=box, style=rounded];")?;
    for &atom in &atoms {
        writeln!(f, "  a{} [label={}];", atom.index(), quoted(&view.atom(atom).to_string()))?;
    }
    for (number, members) in components.iter().enumerate() {
        write!(f, "  subgraph cluster_{number} {{ style=dashed; color=firebrick;")?;
        members.iter().try_for_each(|atom| write!(f, " a{};", atom.index()))?;
        writeln!(f, " }}")?;
    }
    for &head in &atoms {
        let body = view.unfolding.dependencies(head);
        body.iter().try_for_each(|atom| writeln!(f, "  a{} -> a{};", atom.index(), head.index()))?;
    }
    f.write_str("}")
}
