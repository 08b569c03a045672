//! Writing aspif.

use std::io::{self, Write};

use crate::{Body, HeadKind, Literal, Program};

fn number(literal: Literal) -> i64 {
    let atom = literal.atom().index() as i64 + 1;
    if literal.is_positive() { atom } else { -atom }
}

fn end_with_condition(condition: Option<Literal>, out: &mut impl Write) -> io::Result<()> {
    match condition {
        None => writeln!(out, " 0"),
        Some(literal) => writeln!(out, " 1 {}", number(literal)),
    }
}

/// Writes `program` as aspif that clasp reads.
pub fn write(program: &Program, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "asp 1 0 0")?;
    for rule in program.rules() {
        write!(out, "1 {} {}", u8::from(rule.kind == HeadKind::Choice), rule.head.len())?;
        rule.head.iter().try_for_each(|atom| write!(out, " {}", number(atom.positive())))?;
        match rule.body {
            Body::Conjunction(literals) => {
                write!(out, " 0 {}", literals.len())?;
                literals.iter().try_for_each(|&literal| write!(out, " {}", number(literal)))?;
            }
            Body::Weight { bound, literals, weights } => {
                write!(out, " 1 {bound} {}", literals.len())?;
                for (&literal, weight) in literals.iter().zip(weights) {
                    write!(out, " {} {weight}", number(literal))?;
                }
            }
        }
        writeln!(out)?;
    }

    let mut costs = program.costs.clone();
    costs.sort_by_key(|cost| cost.priority);
    for level in costs.chunk_by(|a, b| a.priority == b.priority) {
        write!(out, "2 {} {}", level[0].priority, level.len())?;
        level.iter().try_for_each(|cost| write!(out, " {} {}", number(cost.literal), cost.weight))?;
        writeln!(out)?;
    }

    if !program.projection.is_empty() {
        write!(out, "3 {}", program.projection.len())?;
        program.projection.iter().try_for_each(|atom| write!(out, " {}", number(atom.positive())))?;
        writeln!(out)?;
    }
    for edge in &program.edges {
        write!(out, "8 {} {}", edge.from, edge.to)?;
        end_with_condition(edge.condition, out)?;
    }

    let mut name = String::new();
    for (symbol, condition) in program.outputs() {
        name.clear();
        program.symbols.write(&mut name, symbol).map_err(io::Error::other)?;
        write!(out, "4 {} {name}", name.len())?;
        end_with_condition(condition, out)?;
    }
    writeln!(out, "0")
}
