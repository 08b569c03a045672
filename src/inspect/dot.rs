//! The positive dependency graph in Graphviz's language.

use std::fmt::{self, Display, Write};

use loopsat_program::Atom;
use loopsat_syntax::printable;

use super::Words;

/// Graphviz reads no string or comment of more than 16,384 bytes in one piece.
const LONGEST_PIECE: usize = 2000;

fn pieces(text: &str) -> Vec<String> {
    let characters: Vec<char> = printable(text).collect();
    characters.chunks(LONGEST_PIECE).map(String::from_iter).collect()
}

/// A label that shows exactly `text`, a piece on each line. Graphviz reads escapes and HTML entities in one.
pub fn quoted(text: &str) -> String {
    let escape = |piece: String| piece.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", Vec::from_iter(pieces(text).into_iter().map(escape)).join("\\n\" + \""))
}

/// `text` as comments.
pub fn comments(text: &str) -> impl Display {
    fmt::from_fn(move |f| text.lines().flat_map(pieces).try_for_each(|piece| writeln!(f, "// {piece}")))
}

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
