//! A proof as it is read: the fields other than its tree, and the positions of its parts in the text.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Checked, Fault, at, require};
use crate::calculus::{Calculus, Cut, Semantics};
use crate::proof::{Counts, FORMAT, Node};
use crate::rule::{Rule, Rules};
use crate::theory::{Kind, Signed, Theory, Var};

/// A part of the document.
#[derive(Clone, Copy)]
pub enum Place {
    Key(&'static str),
    Item(&'static str, usize),
    Node(usize),
    /// A node, and a place among its entries.
    Entry(usize, usize),
}

fn field<'a>(json: &'a str, key: &str) -> Option<&'a str> {
    Some(serde_json::from_str::<BTreeMap<String, &RawValue>>(json).ok()?.get(key)?.get())
}

fn item(json: &str, place: usize) -> Option<&str> {
    Some(serde_json::from_str::<Vec<&RawValue>>(json).ok()?.get(place)?.get())
}

impl Place {
    pub fn range(self, json: &str) -> Option<Range<usize>> {
        let part = match self {
            Place::Key(key) => field(json, key),
            Place::Item(key, place) => item(field(json, key)?, place),
            Place::Node(node) => field(item(field(json, "tree")?, node)?, "end"),
            Place::Entry(node, place) => item(field(item(field(json, "tree")?, node)?, "entries")?, place),
        }?;
        let start = part.as_ptr().addr() - json.as_ptr().addr();
        Some(start..start + part.len())
    }
}

/// The fields of a proof. Optional ones are checked if they are present.
#[derive(Deserialize)]
#[serde(expecting = "the JSON of a tableau")]
pub struct Document<'a> {
    calculus: Option<String>,
    rules: Vec<String>,
    cut: Cut,
    semantics: Option<Semantics>,
    #[serde(default)]
    assumptions: Vec<String>,
    branches: u64,
    cuts: u64,
    contradictory: Option<u64>,
    open: Option<u64>,
    pub models: Vec<Vec<String>>,
    #[serde(default)]
    hidden: Vec<String>,
    program: Option<Vec<Cow<'a, str>>>,
    #[serde(borrow)]
    tree: Option<Vec<Node<'a>>>,
}

#[derive(Deserialize)]
#[serde(expecting = "the JSON of a tableau")]
struct Version {
    format: u32,
}

fn malformed(error: serde_json::Error, json: &str) -> Fault {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
    let line: usize = json.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    Fault::Malformed(message.into(), (line + error.column().saturating_sub(1)).min(json.len()))
}

impl<'a> Document<'a> {
    pub fn read(json: &'a str) -> Result<(Self, Vec<Node<'a>>), Fault> {
        let start = |key| Place::Key(key).range(json).map_or(0, |range| range.start);
        let Version { format } = serde_json::from_str(json).map_err(|error| malformed(error, json))?;
        if format != FORMAT {
            let message = format!("it is in format {format}, and this loopsat reads format {FORMAT}");
            return Err(Fault::Malformed(message, start("format")));
        }
        let mut document: Self = serde_json::from_str(json).map_err(|error| malformed(error, json))?;
        match document.tree.take().filter(|_| document.program.is_some()) {
            Some(tree) => Ok((document, tree)),
            None => Err(Fault::Malformed("it lacks `program` or `tree`, which `-q` leaves out".into(), 0)),
        }
    }

    /// The program, the calculus and the assumptions.
    pub fn setting(&self) -> Checked<(Theory, Calculus, Vec<Signed>)> {
        let theory = Theory::read(self.program.as_deref().unwrap_or_default())
            .map_err(|(rule, error)| Some((Place::Item("program", rule), error.message)))?;
        let rule = |(place, name): (usize, &String)| {
            at(
                Place::Item("rules", place),
                Rule::named(name).ok_or_else(|| format!("there is no rule `{name}`")),
            )
        };
        let calculus = Calculus {
            rules: self.rules.iter().enumerate().map(rule).collect::<Checked<Rules>>()?,
            cut: self.cut,
        };
        let is_it = |name: &String| calculus.is_named(name, &theory);
        require(self.calculus.iter().all(is_it), Place::Key("calculus"), || {
            "it has other rules or another cut".into()
        })?;
        let is_so = self.semantics.is_none() || self.semantics == calculus.semantics(&theory);
        require(is_so, Place::Key("semantics"), || {
            "the complete branches of this calculus are other models".into()
        })?;
        let mut assumptions = Vec::new();
        for (place, text) in self.assumptions.iter().enumerate() {
            assumptions.extend(at(
                Place::Item("assumptions", place),
                theory.read_entries(text).map_err(|of| of.message),
            )?);
        }
        Ok((theory, calculus, assumptions))
    }

    /// The atoms that the models leave out.
    pub fn hidden(&self, theory: &Theory) -> Checked<FxHashSet<Var>> {
        let atom = |(place, name): (usize, &String)| {
            let atom = theory.read_variable(name).ok().filter(|&var| theory.kind(var) == Kind::Atom);
            at(Place::Item("hidden", place), atom.ok_or_else(|| "the program has no such atom".into()))
        };
        self.hidden.iter().enumerate().map(atom).collect()
    }

    pub fn check_counts(&self, counts: Counts) -> Checked {
        let claims = [
            ("models", Some(self.models.len() as u64), counts.complete),
            ("branches", Some(self.branches), counts.branches),
            ("cuts", Some(self.cuts), counts.cuts),
            ("contradictory", self.contradictory, counts.contradictory),
            ("open", self.open, counts.open),
        ];
        claims.into_iter().try_for_each(|(key, claimed, count)| {
            require(claimed.is_none_or(|claimed| claimed == count), Place::Key(key), || {
                format!("the tree has {count}")
            })
        })
    }
}
