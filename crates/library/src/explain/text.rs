//! Prints explanations as text.

use std::collections::VecDeque;
use std::fmt::{self, Display};

use loopsat_syntax::printable;

use super::bindings::Bindings;
use super::conflict::{Cause, Conflict, Instance, Statement, StatementKind};
use super::justification::{Justification, Node};
use super::reason::{Premise, Reason, ReasonKind};
use crate::text::{abridged, braced, counted, plain};

/// At this depth a derivation continues in a new paragraph, so that the indentation of a long chain takes linear space.
const MAX_DEPTH: usize = 24;
/// A ground rule is cut off after this many characters.
const MAX_RULE_LENGTH: usize = 200;
/// A model or a loop is cut off after this many atoms.
const MAX_ATOMS: usize = 20;

/// Formats `  with X=1`, or nothing if there are no bindings.
pub fn with(bindings: &Bindings) -> impl Display {
    fmt::from_fn(move |f| if bindings.is_empty() { Ok(()) } else { write!(f, "  with {bindings}") })
}

/// Formats the bindings of an instance and its ground rule.
pub fn instance(Instance { bindings, text, .. }: &Instance) -> String {
    let mut characters = printable(text);
    let mut text: String = characters.by_ref().take(MAX_RULE_LENGTH).collect();
    text.extend(characters.next().map(|_| " ..."));
    if bindings.is_empty() { text } else { format!("{bindings}:  {text}") }
}

/// Returns the instances of a statement, or none if its only instance would just repeat it.
pub fn printed_instances(statement: &Statement) -> &[Instance] {
    match &statement.instances[..] {
        [only] if only.bindings.is_empty() && statement.omitted == 0 => &[],
        all => all,
    }
}

/// Formats a statement, and says which aspect of it conflicts unless that is obvious.
pub fn statement(statement: &Statement) -> String {
    let remark = match statement.kind {
        StatementKind::Bounds => "  (its bounds)",
        StatementKind::Consistency => "  (an atom and its classical negation)",
        StatementKind::Acyclicity => "  (the edges must form no cycle)",
        StatementKind::Constraint | StatementKind::Rule => "",
    };
    plain(&format!("{}{remark}", statement.rule))
}

pub fn conflict_title(conflict: &Conflict) -> String {
    let reason = match (conflict.cause, conflict.statements.len()) {
        (Cause::Constraints, 1) => ". This constraint cannot hold".into(),
        (Cause::Constraints, count) => format!(". These {count} constraints cannot hold together"),
        (Cause::OddLoop, _) => {
            ", even without the constraints. An odd loop makes an atom depend on its own negation".into()
        }
    };
    format!("There is no stable model{reason}")
}

impl Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}:", conflict_title(self))?;
        for member in &self.statements {
            writeln!(f, "  {}", statement(member))?;
            printed_instances(member).iter().try_for_each(|each| writeln!(f, "    {}", instance(each)))?;
            if member.omitted > 0 {
                writeln!(
                    f,
                    "    ... {}; --max-instances=0 lists all",
                    counted(member.omitted, "more instance")
                )?;
            }
        }
        match (self.minimal, self.instances_minimal) {
            (false, _) => writeln!(f, "The search was stopped, so this conflict may not be minimal."),
            (true, false) => {
                writeln!(f, "The set of statements is minimal, but the set of instances may not be.")
            }
            (true, true) if self.statements.len() > 1 => {
                writeln!(f, "Without any one of them, this conflict is gone.")
            }
            (true, true) => Ok(()),
        }
    }
}

/// Formats `a is true in the model {a, b}`.
pub fn justification_title(justification: &Justification) -> String {
    let model = abridged(justification.model(), MAX_ATOMS);
    plain(&format!("{} is {} in the model {}", justification.atom(), justification.holds(), braced(&model)))
}

/// Says what a reason does for its atom, without citing the rule.
pub fn effect(reason: &Reason) -> String {
    let premise = reason.premises.first().map_or("", |premise| &premise.text);
    plain(&match reason.kind {
        ReasonKind::Fact => "a fact".into(),
        ReasonKind::Rule => "derived".into(),
        ReasonKind::Choice => "chosen".into(),
        ReasonKind::Disjunction => "chosen in a disjunction".into(),
        ReasonKind::Blocked => format!("blocked by {premise}"),
        ReasonKind::Unmatched => format!("no atom matches {premise}"),
        ReasonKind::NotChosen => "the body holds, but the atom is not chosen".into(),
        ReasonKind::OtherHeadAtom => format!("the body holds, but so does {premise} in the head"),
        ReasonKind::NoInstance => "no instance of it makes the atom true".into(),
    })
}

impl Display for Justification {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}.", justification_title(self))?;
        for atoms in self.unfounded_loops() {
            let atoms = plain(&braced(&abridged(atoms, MAX_ATOMS)).to_string());
            writeln!(f, "Unfounded loop {atoms}: its atoms could be derived only from each other.")?;
        }
        let nodes = self.nodes();
        let mut writer = Writer { f, nodes, is_printed: vec![false; nodes.len()], pending: [0].into() };
        while let Some(index) = writer.pending.pop_front() {
            if !writer.is_printed[index] {
                writeln!(writer.f)?;
                if nodes[index].holds() { writer.true_atom(index)? } else { writer.false_atom(index)? }
            }
        }
        if !self.is_complete() {
            writeln!(f, "\nThe explanation is incomplete. Raise --max-atoms and --max-instances for more.")?;
        }
        Ok(())
    }
}

/// A line of a derivation tree.
enum Line<'a> {
    Node(usize),
    Premise(&'a Premise),
}

struct Writer<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    nodes: &'a [Node],
    is_printed: Vec<bool>,
    /// The nodes that still need a paragraph.
    pending: VecDeque<usize>,
}

impl Writer<'_, '_> {
    fn name(&self, index: usize) -> String {
        plain(&self.nodes[index].atom().to_string())
    }

    /// Writes the derivation tree of a true atom.
    fn true_atom(&mut self, root: usize) -> fmt::Result {
        let mut lines = vec![(0, Line::Node(root))];
        while let Some((depth, line)) = lines.pop() {
            write!(self.f, "{:1$}", "", 2 * depth)?;
            let index = match line {
                Line::Node(index) => index,
                Line::Premise(Premise { text, because, .. }) => match because[..] {
                    [index] if self.nodes[index].atom().to_string() == *text => index,
                    _ => {
                        writeln!(self.f, "{}", plain(text))?;
                        lines.extend(because.iter().rev().map(|&index| (depth + 1, Line::Node(index))));
                        continue;
                    }
                },
            };
            let (atom, reason) = (self.name(index), &self.nodes[index].reasons()[0]);
            if self.is_printed[index] && !reason.premises.is_empty() {
                writeln!(self.f, "{atom}, see above")?;
            } else if depth >= MAX_DEPTH && !reason.premises.is_empty() {
                writeln!(self.f, "{atom}, see below")?;
                self.pending.push_back(index);
            } else {
                let rule = plain(&reason.rule.to_string());
                let link = if reason.kind == ReasonKind::Fact { "in" } else { "by" };
                writeln!(self.f, "{atom}, {} {link} {rule}{}", effect(reason), with(&reason.bindings))?;
                self.is_printed[index] = true;
                lines.extend(reason.premises.iter().rev().map(|premise| (depth + 1, Line::Premise(premise))));
            }
        }
        Ok(())
    }

    /// Writes each rule that could derive a false atom, with what keeps it from doing so.
    fn false_atom(&mut self, index: usize) -> fmt::Result {
        let (node, atom) = (&self.nodes[index], self.name(index));
        self.is_printed[index] = true;
        self.pending.extend(node.premises().flat_map(|premise| &premise.because));
        if node.reasons().is_empty() && node.is_complete() {
            let hint =
                node.similar_predicate().map(|name| format!(" Did you mean {name}?")).unwrap_or_default();
            return writeln!(self.f, "{atom} is false: it is in the head of no rule.{hint}");
        }
        writeln!(self.f, "{atom} is false:")?;
        for reasons in node.reasons().chunk_by(|a, b| a.rule == b.rule) {
            writeln!(self.f, "  {}", plain(&reasons[0].rule.to_string()))?;
            for reason in reasons {
                let colon = if reason.bindings.is_empty() { "" } else { ":  " };
                let compound = reason.premises.iter().filter(|premise| !premise.is_literal);
                let causes = compound.flat_map(|premise| &premise.because).map(|&index| self.name(index));
                let causes = abridged(&Vec::from_iter(causes), MAX_ATOMS);
                let see = if causes.is_empty() { "" } else { "; see " };
                writeln!(
                    self.f,
                    "    {}{colon}{}{see}{}",
                    reason.bindings,
                    effect(reason),
                    causes.join(", ")
                )?;
            }
        }
        if node.is_complete() { Ok(()) } else { writeln!(self.f, "  ... and more instances") }
    }
}
