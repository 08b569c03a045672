//! Explanations as text.

use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::io::{self, Write};

use loopsat_syntax::printable;

use super::Values;
use super::account::{Account, Kind, Node, Premise, Reason};
use super::conflict::{self, Cause, Conflict, Instance, Statement};
use crate::inspect::{abridged, braced, counted, plain};

/// A derivation goes on in a paragraph of its own at this depth, so that a long chain takes linear space.
const DEEPEST: usize = 24;

/// The most characters of a ground rule that are printed, and the most atoms of a model or a loop.
const LONGEST_RULE: usize = 200;
const MOST_ATOMS: usize = 20;

pub fn with(values: &Values) -> impl Display {
    fmt::from_fn(move |f| if values.0.is_empty() { Ok(()) } else { write!(f, "  with {values}") })
}

/// Its values, and the ground rule.
pub fn instance(Instance { values, text, .. }: &Instance) -> String {
    let mut characters = printable(text);
    let mut text: String = characters.by_ref().take(LONGEST_RULE).collect();
    text.extend(characters.next().map(|_| " ..."));
    if values.0.is_empty() { text } else { format!("{values}:  {text}") }
}

/// The instances of a statement, unless the only one would just repeat it.
pub fn telling_instances(statement: &Statement) -> &[Instance] {
    match &statement.instances[..] {
        [only] if only.values.0.is_empty() && statement.omitted == 0 => &[],
        all => all,
    }
}

/// The statement, and what about it is meant.
pub fn statement(statement: &Statement) -> String {
    let remark = match statement.kind {
        conflict::Kind::Bounds => "  (its bounds)",
        conflict::Kind::Consistency => "  (an atom and its classical negation)",
        conflict::Kind::Acyclicity => "  (the edges must form no cycle)",
        conflict::Kind::Constraint | conflict::Kind::Rule => "",
    };
    plain(&format!("{}{remark}", statement.rule))
}

pub fn verdict(conflict: &Conflict) -> String {
    let reason = match (conflict.cause, conflict.statements.len()) {
        (Cause::Constraints, 1) => ". This constraint cannot hold".into(),
        (Cause::Constraints, count) => format!(". These {count} constraints cannot hold together"),
        (Cause::OddLoop, _) => {
            ", even without the constraints. An odd loop makes an atom depend on its own negation".into()
        }
    };
    format!("There is no stable model{reason}")
}

pub fn write_conflict(out: &mut dyn Write, conflict: &Conflict) -> io::Result<()> {
    writeln!(out, "{}:", verdict(conflict))?;
    for member in &conflict.statements {
        writeln!(out, "  {}", statement(member))?;
        telling_instances(member).iter().try_for_each(|of| writeln!(out, "    {}", instance(of)))?;
        if member.omitted > 0 {
            writeln!(
                out,
                "    ... {}; --max-instances=0 lists all",
                counted(member.omitted, "more instance")
            )?;
        }
    }
    match (conflict.minimal, conflict.instances_minimal) {
        (false, _) => writeln!(out, "The search was stopped, so some of these may play no part."),
        (true, false) => writeln!(out, "Each statement plays a part, but perhaps not each instance."),
        (true, true) if conflict.statements.len() > 1 => {
            writeln!(out, "Without any one of them, this conflict is gone.")
        }
        (true, true) => Ok(()),
    }
}

/// `a is true in the model {a, b}`
pub fn finding(account: &Account, model: &[String]) -> String {
    let Node { atom, holds, .. } = &account.atoms[0];
    plain(&format!("{atom} is {holds} in the model {}", braced(&abridged(model, MOST_ATOMS))))
}

/// What a reason does for its atom, without the rule.
pub fn effect(reason: &Reason) -> String {
    let premise = reason.premises.first().map_or("", |premise| &premise.text);
    plain(&match reason.kind {
        Kind::Fact => "a fact".into(),
        Kind::Rule => "derived".into(),
        Kind::Choice => "chosen".into(),
        Kind::Disjunction => "chosen in a disjunction".into(),
        Kind::Blocked => format!("blocked by {premise}"),
        Kind::Unmatched => format!("no atom matches {premise}"),
        Kind::NotChosen => "the body holds, but the atom is not chosen".into(),
        Kind::Rival => format!("the body holds, but so does {premise} in the head"),
        Kind::NoInstance => "nothing in it makes the atom true".into(),
    })
}

enum Line<'a> {
    Atom(usize),
    Premise(&'a Premise),
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    atoms: &'a [Node],
    is_printed: Vec<bool>,
    /// The atoms that are to get a paragraph.
    due: VecDeque<usize>,
}

pub fn write_account(out: &mut dyn Write, account: &Account, model: &[String]) -> io::Result<()> {
    writeln!(out, "{}.", finding(account, model))?;
    for atoms in &account.unfounded {
        let atoms = plain(&braced(&abridged(atoms, MOST_ATOMS)).to_string());
        writeln!(out, "Unfounded loop {atoms}: its atoms could be derived only from each other.")?;
    }
    let atoms = &account.atoms;
    let mut writer = Writer { out, atoms, is_printed: vec![false; atoms.len()], due: [0].into() };
    while let Some(place) = writer.due.pop_front() {
        if !writer.is_printed[place] {
            writeln!(writer.out)?;
            if atoms[place].holds { writer.derivation(place)? } else { writer.obstacles(place)? }
        }
    }
    if !account.complete {
        writeln!(out, "\nThis is not all. Raise --max-atoms and --max-instances for more.")?;
    }
    Ok(())
}

impl Writer<'_> {
    fn derivation(&mut self, root: usize) -> io::Result<()> {
        let mut lines = vec![(0, Line::Atom(root))];
        while let Some((depth, line)) = lines.pop() {
            write!(self.out, "{:1$}", "", 2 * depth)?;
            let place = match line {
                Line::Atom(place) => place,
                Line::Premise(Premise { text, because, .. }) => match because[..] {
                    [place] if self.atoms[place].atom == *text => place,
                    _ => {
                        writeln!(self.out, "{}", plain(text))?;
                        lines.extend(because.iter().rev().map(|&place| (depth + 1, Line::Atom(place))));
                        continue;
                    }
                },
            };
            let (atom, reason) = (plain(&self.atoms[place].atom), &self.atoms[place].reasons[0]);
            if self.is_printed[place] && !reason.premises.is_empty() {
                writeln!(self.out, "{atom}, see above")?;
            } else if depth >= DEEPEST && !reason.premises.is_empty() {
                writeln!(self.out, "{atom}, see below")?;
                self.due.push_back(place);
            } else {
                let rule = plain(&reason.rule.to_string());
                let link = if reason.kind == Kind::Fact { "in" } else { "by" };
                writeln!(self.out, "{atom}, {} {link} {rule}{}", effect(reason), with(&reason.values))?;
                self.is_printed[place] = true;
                lines.extend(reason.premises.iter().rev().map(|of| (depth + 1, Line::Premise(of))));
            }
        }
        Ok(())
    }

    fn obstacles(&mut self, place: usize) -> io::Result<()> {
        let node = &self.atoms[place];
        self.is_printed[place] = true;
        self.due.extend(node.premises().flat_map(|premise| &premise.because));
        let atom = plain(&node.atom);
        if node.reasons.is_empty() && node.complete {
            let near = node.near.as_ref().map(|near| format!(" Did you mean {near}?")).unwrap_or_default();
            return writeln!(self.out, "{atom} is false: it is in the head of no rule.{near}");
        }
        writeln!(self.out, "{atom} is false:")?;
        let is_same =
            |a: &Reason, b: &Reason| a.rule.span() == b.rule.span() && a.rule.text() == b.rule.text();
        for reasons in node.reasons.chunk_by(is_same) {
            writeln!(self.out, "  {}", plain(&reasons[0].rule.to_string()))?;
            for reason in reasons {
                let colon = if reason.values.0.is_empty() { "" } else { ":  " };
                let behind = reason.premises.iter().filter(|of| !of.is_literal).flat_map(|of| &of.because);
                let behind = Vec::from_iter(behind.map(|&place| plain(&self.atoms[place].atom)));
                let see = if behind.is_empty() { "" } else { "; see " };
                let behind = abridged(&behind, MOST_ATOMS).join(", ");
                writeln!(self.out, "    {}{colon}{}{see}{behind}", reason.values, effect(reason))?;
            }
        }
        if node.complete { Ok(()) } else { writeln!(self.out, "  ... and more instances") }
    }
}
