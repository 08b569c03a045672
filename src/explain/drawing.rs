//! Explanations in Graphviz's language. An atom is a rounded box, and a rule a plain one.

use std::collections::BTreeSet;
use std::io::{self, Write};

use loopsat_semantics::Formula;

use super::account::{Account, Kind};
use super::conflict::Conflict;
use super::text;
use crate::inspect::Words;
use crate::inspect::dot::quoted;

const TRUE: &str = "style=\"rounded,filled\", fillcolor=palegreen";
const FALSE: &str = "style=\"rounded,filled\", fillcolor=mistyrose";

/// A graph with a title, whose arrows lead from a reason to what it explains.
pub fn graph(
    out: &mut dyn Write,
    title: &str,
    body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(out, "digraph explanation {{\n  label={}; labelloc=t; rankdir=BT;", quoted(title))?;
    writeln!(out, "  node [shape=box];")?;
    body(out)?;
    writeln!(out, "}}")
}

/// The statements, their instances, and the atoms through which those meet.
pub fn write_conflict(out: &mut dyn Write, conflict: &Conflict, words: &Words) -> io::Result<()> {
    graph(out, &text::verdict(conflict), |out| {
        let mut atoms = BTreeSet::new();
        for (number, statement) in conflict.statements.iter().enumerate() {
            writeln!(out, "  s{number} [label={}, color=firebrick];", quoted(&text::statement(statement)))?;
            let is_telling = !text::telling_instances(statement).is_empty();
            for instance in &statement.instances {
                let node = if is_telling { format!("r{}", instance.number) } else { format!("s{number}") };
                if is_telling {
                    let label = quoted(&text::instance(instance));
                    writeln!(out, "  {node} [label={label}];\n  {node} -> s{number} [style=dotted];")?;
                }
                let rule = words.program.rule(instance.number);
                for part in words.unfolding.body(rule.body).conjuncts() {
                    let style =
                        if matches!(part, Formula::Not(_)) { " [style=dashed, label=not]" } else { "" };
                    for atom in BTreeSet::from_iter(part.atoms()) {
                        writeln!(out, "  a{} -> {node}{style};", atom.index())?;
                        atoms.insert(atom);
                    }
                }
                for &atom in rule.head.iter().filter(|_| statement.kind == super::conflict::Kind::Rule) {
                    writeln!(out, "  {node} -> a{};", atom.index())?;
                    atoms.insert(atom);
                }
            }
        }
        atoms.into_iter().try_for_each(|atom| {
            let label = quoted(&words.atom(atom).to_string());
            writeln!(out, "  a{} [label={label}, style=rounded];", atom.index())
        })
    })
}

pub fn write_account(out: &mut dyn Write, account: &Account, model: &[String]) -> io::Result<()> {
    graph(out, &text::finding(account, model), |out| {
        for (place, node) in account.atoms.iter().enumerate() {
            let style = if node.holds { TRUE } else { FALSE };
            writeln!(out, "  a{place} [label={}, {style}];", quoted(&node.atom))?;
            for (number, reason) in node.reasons.iter().enumerate() {
                let name = format!("r{place}_{number}");
                let label = quoted(&format!("{}{}", reason.rule, text::with(&reason.values)));
                let effect = if reason.kind == Kind::Rule { String::new() } else { text::effect(reason) };
                let style = if node.holds { "solid" } else { "dashed" };
                writeln!(out, "  {name} [label={label}];")?;
                writeln!(out, "  {name} -> a{place} [label={}, style={style}];", quoted(&effect))?;
                for (index, premise) in reason.premises.iter().enumerate() {
                    let is_plain = premise.is_literal && !premise.because.is_empty() || !node.holds;
                    let target = if is_plain { name.clone() } else { format!("p{place}_{number}_{index}") };
                    if !is_plain {
                        let label = quoted(&premise.text);
                        writeln!(out, "  {target} [label={label}, shape=plaintext];\n  {target} -> {name};")?;
                    }
                    premise.because.iter().try_for_each(|from| writeln!(out, "  a{from} -> {target};"))?;
                }
            }
        }
        for (number, members) in account.loops.iter().enumerate() {
            write!(
                out,
                "  subgraph cluster_{number} {{ label=\"unfounded loop\"; style=dashed; color=firebrick;"
            )?;
            members.iter().try_for_each(|place| write!(out, " a{place};"))?;
            writeln!(out, " }}")?;
        }
        Ok(())
    })
}
