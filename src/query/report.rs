//! The answers as text or JSON. Each is written when it is found, so a run that is stopped keeps those that it has.

use std::io::{self, Write};

use loopsat_query::{Answer, Ground, Step};
use loopsat_syntax::{Sources, Span};
use serde::{Serialize, Serializer};

use crate::destination::Destination;
use crate::inspect::{Citation, braced, counted, plain};

/// Steps that are deeper get their depth as a number.
const DEEPEST: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// There are no more answers.
    Exhausted,
    /// There may be more.
    Enough,
    Stopped,
    Failed,
}

#[derive(Serialize)]
struct JsonAnswer<'a> {
    #[serde(serialize_with = "as_map")]
    bindings: &'a [(String, String)],
    model: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    undefined: Option<&'a [String]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    loop_variables: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tree: Vec<JsonStep<'a>>,
}

#[derive(Serialize)]
struct JsonStep<'a> {
    depth: usize,
    #[serde(skip_serializing_if = "str::is_empty")]
    goal: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    by: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<Citation>,
}

#[derive(Serialize)]
struct Reason {
    what: String,
    #[serde(flatten)]
    place: Option<Citation>,
}

fn as_map<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

pub struct Report {
    /// `None` once it is finished.
    out: Option<Destination>,
    is_json: bool,
    /// The true answers, and the undefined ones.
    counts: [u64; 2],
    /// JSON has these after the true ones.
    undefined: Vec<String>,
    method: &'static str,
    reason: Option<Reason>,
}

impl Report {
    pub fn new(out: Destination, is_json: bool) -> Self {
        Self {
            out: Some(out),
            is_json,
            counts: [0; 2],
            undefined: Vec::new(),
            method: "goal-directed",
            reason: None,
        }
    }

    pub fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Says that the answers from now on come from the ground program, and why.
    pub fn change_method(
        &mut self,
        method: &'static str,
        why: &str,
        at: Option<Span>,
        sources: &Sources,
    ) -> io::Result<()> {
        let place = at.map(|span| Citation::new(span, sources));
        if let Some(out) = self.out.as_mut().filter(|_| !self.is_json) {
            let way = if method == "sat" { "through the SAT path" } else { "by grounding" };
            writeln!(out, "Answering {way}, because {why}:")?;
            place.iter().try_for_each(|place| writeln!(out, "  {place}\n"))?;
        }
        (self.method, self.reason) = (method, Some(Reason { what: why.into(), place }));
        Ok(())
    }

    pub fn print(&mut self, answer: Answer, sources: &Sources) -> io::Result<()> {
        let (number, is_undefined) = (self.count() + 1, answer.undefined.is_some());
        let Some(out) = &mut self.out else { return Ok(()) };
        if !self.is_json {
            write_text(out, number, &answer, sources)?;
        } else if is_undefined {
            self.undefined.push(serde_json::to_string(&json(&answer, sources))?);
        } else {
            out.write_all(if self.counts[0] == 0 { b"{\"answers\":[" } else { b"," })?;
            serde_json::to_writer(&mut *out, &json(&answer, sources))?;
        }
        self.counts[usize::from(is_undefined)] += 1;
        out.flush()
    }

    /// A run that fails before its first answer writes nothing more.
    pub fn finish(&mut self, end: End) -> io::Result<()> {
        let (count, is_complete) = (self.count(), end == End::Exhausted);
        let Some(mut out) = self.out.take().filter(|_| end != End::Failed || count > 0) else {
            return Ok(());
        };
        if self.is_json {
            out.write_all(if self.counts[0] == 0 { b"{\"answers\":[]" } else { b"]" })?;
            if !self.undefined.is_empty() {
                write!(out, ",\"undefined\":[{}]", self.undefined.join(","))?;
            }
            write!(out, ",\"complete\":{is_complete},\"method\":\"{}\"", self.method)?;
            if let Some(reason) = &self.reason {
                write!(out, ",\"reason\":{}", serde_json::to_string(reason)?)?;
            }
            writeln!(out, "}}")?;
        } else {
            let verdict = match self.counts {
                [(1..), _] => "YES",
                [_, (1..)] => "UNDEFINED",
                _ if is_complete => "NO",
                _ => "UNKNOWN",
            };
            writeln!(out, "{verdict}\nAnswers: {count}{}", if is_complete { "" } else { "+" })?;
        }
        out.close(matches!(end, End::Exhausted | End::Enough))
    }
}

/// The value of `by` in JSON, the words of the text, and the rule that follows them.
fn describe(step: &Step, sources: &Sources) -> (&'static str, &'static str, Option<Citation>) {
    let (name, words, span) = match step.ground {
        Ground::Rule(span) => ("rule", ", by ", Some(span)),
        Ground::Dual => ("dual", ", as no rule derives it", None),
        Ground::PositiveCycle => ("positive cycle", ", assumed on a positive cycle", None),
        Ground::EvenCycle => ("even cycle", ", assumed on an even cycle", None),
        Ground::Known => ("known", ", as above", None),
        Ground::Test => ("test", "", None),
        Ground::BuiltIn => ("built-in", ", built in", None),
        Ground::Findall(span) => ("findall", " is the list of ", Some(span)),
        Ground::Check(span) => ("check", "Nothing violates ", Some(span)),
    };
    (name, words, span.map(|span| Citation::new(span, sources)))
}

fn json<'a>(answer: &'a Answer, sources: &Sources) -> JsonAnswer<'a> {
    let step = |step: &'a Step| {
        let (by, _, rule) = describe(step, sources);
        JsonStep { depth: step.depth, goal: &step.goal, text: step.text.as_deref(), by, rule }
    };
    JsonAnswer {
        bindings: &answer.bindings,
        model: &answer.model,
        undefined: answer.undefined.as_deref(),
        loop_variables: &answer.loop_variables,
        omitted: Some(answer.omitted).filter(|&count| count > 0),
        tree: answer.tree.iter().map(step).collect(),
    }
}

fn write_text(out: &mut impl Write, number: u64, answer: &Answer, sources: &Sources) -> io::Result<()> {
    writeln!(out, "Answer: {number}{}", if answer.undefined.is_some() { " (undefined)" } else { "" })?;
    for (name, value) in &answer.bindings {
        match value
            .strip_prefix(name.as_str())
            .map(|rest| (rest, rest.strip_prefix(" (").and_then(|of| of.strip_suffix(')'))))
        {
            Some(("", _)) => writeln!(out, "{name} is any value")?,
            Some((_, Some(prohibited))) => writeln!(out, "{}", plain(prohibited))?,
            _ => writeln!(out, "{name} = {}", plain(value))?,
        }
    }
    if !answer.loop_variables.is_empty() {
        writeln!(
            out,
            "Loop variables: {} (each value has a model of its own)",
            answer.loop_variables.join(", ")
        )?;
    }
    writeln!(out, "Model: {}", plain(&braced(&answer.model).to_string()))?;
    answer
        .undefined
        .iter()
        .try_for_each(|atoms| writeln!(out, "Undefined: {}", plain(&braced(atoms).to_string())))?;
    if answer.omitted > 0 {
        writeln!(out, "Left out: {}; --max-size=0 prints all.", counted(answer.omitted, "long literal"))?;
    }
    if !answer.tree.is_empty() {
        writeln!(out, "Justification:")?;
    }
    for step in &answer.tree {
        let (_, words, rule) = describe(step, sources);
        write!(out, "{}", "  ".repeat(1 + step.depth.min(DEEPEST)))?;
        if step.depth > DEEPEST {
            write!(out, "[{}] ", step.depth)?;
        }
        writeln!(
            out,
            "{}{words}{}",
            plain(step.text.as_ref().unwrap_or(&step.goal)),
            rule.map(|rule| rule.to_string()).unwrap_or_default()
        )?;
    }
    writeln!(out)
}
