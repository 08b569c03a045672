//! The positive dependency graph in Graphviz's language.

use std::fmt::{self, Display, Write};

pub use loopsat::moving::{comments, quoted};
use loopsat_program::Atom;

use super::Words;

/// An arrow leads from each atom of a positive body to the head. Each of the `components` is a cluster.
pub fn graph(components: &[Vec<Atom>], words: &Words) -> impl Display {
    fmt::from_fn(move |f| {
        let atoms = words.program.sorted(words.unfolding.atoms());
        writeln!(f, "digraph dependencies {{\n  node [shape=box, style=rounded];")?;
        for &atom in &atoms {
            writeln!(f, "  a{} [label={}];", atom.index(), quoted(&words.atom(atom).to_string()))?;
        }
        for (number, members) in components.iter().enumerate() {
            write!(f, "  subgraph cluster_{number} {{ style=dashed; color=firebrick;")?;
            members.iter().try_for_each(|atom| write!(f, " a{};", atom.index()))?;
            writeln!(f, " }}")?;
        }
        for &head in &atoms {
            let needed = words.unfolding.dependencies(head);
            needed.iter().try_for_each(|atom| writeln!(f, "  a{} -> a{};", atom.index(), head.index()))?;
        }
        f.write_char('}')
    })
}
