//! Draws explanations in Graphviz's language. An atom is a box with rounded corners, and a rule is a plain box.

use std::fmt::{self, Formatter};

use super::conflict::Conflict;
use super::justification::Justification;
use super::reason::ReasonKind;
use super::text;
use crate::dot::quoted;

const TRUE: &str = "style=\"rounded,filled\", fillcolor=palegreen";
const FALSE: &str = "style=\"rounded,filled\", fillcolor=mistyrose";

/// Writes a graph with a title. `body` writes its nodes and edges.
pub fn write_graph(
    f: &mut Formatter,
    title: &str,
    body: impl FnOnce(&mut Formatter) -> fmt::Result,
) -> fmt::Result {
    writeln!(f, "digraph explanation {{\n  label={}; labelloc=t; rankdir=BT;", quoted(title))?;
    writeln!(f, "  node [shape=box];")?;
    body(f)?;
    writeln!(f, "}}")
}

/// Draws the statements, their instances, and the atoms that connect the instances.
pub fn write_conflict(f: &mut Formatter, conflict: &Conflict) -> fmt::Result {
    write_graph(f, &text::conflict_title(conflict), |f| {
        for (number, statement) in conflict.statements.iter().enumerate() {
            writeln!(f, "  s{number} [label={}, color=firebrick];", quoted(&text::statement(statement)))?;
            let draws_instances = !text::printed_instances(statement).is_empty();
            for instance in &statement.instances {
                let node =
                    if draws_instances { format!("r{}", instance.number) } else { format!("s{number}") };
                if draws_instances {
                    let label = quoted(&text::instance(instance));
                    writeln!(f, "  {node} [label={label}];\n  {node} -> s{number} [style=dotted];")?;
                }
                for &(atom, is_negated) in &instance.body {
                    let style = if is_negated { " [style=dashed, label=not]" } else { "" };
                    writeln!(f, "  a{} -> {node}{style};", atom.index())?;
                }
                instance.head.iter().try_for_each(|atom| writeln!(f, "  {node} -> a{};", atom.index()))?;
            }
        }
        conflict.names.iter().try_for_each(|(atom, name)| {
            writeln!(f, "  a{} [label={}, style=rounded];", atom.index(), quoted(&name.to_string()))
        })
    })
}

/// Draws the atoms and their reasons. Each unfounded loop is a cluster.
pub fn write_justification(f: &mut Formatter, justification: &Justification) -> fmt::Result {
    write_graph(f, &text::justification_title(justification), |f| {
        for (index, node) in justification.nodes().iter().enumerate() {
            let style = if node.holds() { TRUE } else { FALSE };
            writeln!(f, "  a{index} [label={}, {style}];", quoted(&node.atom().to_string()))?;
            for (number, reason) in node.reasons().iter().enumerate() {
                let name = format!("r{index}_{number}");
                let label = quoted(&format!("{}{}", reason.rule, text::with(&reason.bindings)));
                let effect =
                    if reason.kind == ReasonKind::Rule { String::new() } else { text::effect(reason) };
                let style = if node.holds() { "solid" } else { "dashed" };
                writeln!(f, "  {name} [label={label}];")?;
                writeln!(f, "  {name} -> a{index} [label={}, style={style}];", quoted(&effect))?;
                for (position, premise) in reason.premises.iter().enumerate() {
                    // A premise gets a node of its own unless an atom or the label of the edge shows it already.
                    let is_shown = premise.is_literal && !premise.because.is_empty() || !node.holds();
                    let target =
                        if is_shown { name.clone() } else { format!("p{index}_{number}_{position}") };
                    if !is_shown {
                        let label = quoted(&premise.text);
                        writeln!(f, "  {target} [label={label}, shape=plaintext];\n  {target} -> {name};")?;
                    }
                    premise.because.iter().try_for_each(|from| writeln!(f, "  a{from} -> {target};"))?;
                }
            }
        }
        for (number, members) in justification.loops.iter().enumerate() {
            write!(
                f,
                "  subgraph cluster_{number} {{ label=\"unfounded loop\"; style=dashed; color=firebrick;"
            )?;
            members.iter().try_for_each(|index| write!(f, " a{index};"))?;
            writeln!(f, " }}")?;
        }
        Ok(())
    })
}
