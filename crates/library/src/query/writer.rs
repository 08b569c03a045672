//! Writes the answers to a query as they are found, so that a run which is stopped keeps those that it has.

use std::io::{self, Write};

use super::answer::Answer;
use super::answers::Event;
use super::fallback::{Fallback, Method};

/// Writes answers and the final verdict as `loopsat query` does, as text or as one JSON document.
///
/// ```
/// use loopsat::query::{Options, Writer};
///
/// let mut answers = loopsat::query(loopsat::Input::new().text("p(1)."), &Options::new().goal("p(X)"))?;
/// let mut writer = Writer::text(Vec::new());
/// while let Some(event) = answers.next_event()? {
///     writer.write(&event)?;
/// }
/// let text = writer.finish(answers.is_complete())?;
/// assert_eq!(text, b"Answer: 1\nX = 1\nModel: {p(1)}\n\nYES\nAnswers: 1\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    is_json: bool,
    true_answers: u64,
    undefined_answers: u64,
    /// The JSON of the undefined answers, which the document has after all the true ones.
    undefined_json: Vec<String>,
    fallback: Option<Fallback>,
}

impl<W: Write> Writer<W> {
    /// A writer of text.
    pub fn text(out: W) -> Self {
        Self {
            out,
            is_json: false,
            true_answers: 0,
            undefined_answers: 0,
            undefined_json: Vec::new(),
            fallback: None,
        }
    }

    /// A writer of JSON.
    pub fn json(out: W) -> Self {
        Self { is_json: true, ..Self::text(out) }
    }

    /// The number of answers that it has been given.
    pub fn count(&self) -> u64 {
        self.true_answers + self.undefined_answers
    }

    /// Writes an answer or a fallback, and flushes the output after an answer.
    pub fn write(&mut self, event: &Event) -> io::Result<()> {
        match event {
            Event::Answer(answer) => self.write_answer(answer),
            Event::Fallback(fallback) => {
                if !self.is_json {
                    write!(self.out, "{fallback}{}", if fallback.cause.is_some() { "\n" } else { "" })?;
                }
                self.fallback = Some(fallback.clone());
                Ok(())
            }
        }
    }

    fn write_answer(&mut self, answer: &Answer) -> io::Result<()> {
        if !self.is_json {
            let (number, note) = (self.count() + 1, if answer.is_undefined() { " (undefined)" } else { "" });
            writeln!(self.out, "Answer: {number}{note}\n{answer}")?;
        } else if answer.is_undefined() {
            self.undefined_json.push(serde_json::to_string(answer)?);
        } else {
            self.out.write_all(if self.true_answers == 0 { b"{\"answers\":[" } else { b"," })?;
            serde_json::to_writer(&mut self.out, answer)?;
        }
        *(if answer.is_undefined() { &mut self.undefined_answers } else { &mut self.true_answers }) += 1;
        self.out.flush()
    }

    /// Writes the verdict and returns the output. `is_complete` says whether it is known that there are no more answers.
    pub fn finish(mut self, is_complete: bool) -> io::Result<W> {
        if self.is_json { self.finish_json(is_complete) } else { self.finish_text(is_complete) }?;
        Ok(self.out)
    }

    fn finish_text(&mut self, is_complete: bool) -> io::Result<()> {
        let verdict = match (self.true_answers, self.undefined_answers) {
            (1.., _) => "YES",
            (_, 1..) => "UNDEFINED",
            _ if is_complete => "NO",
            _ => "UNKNOWN",
        };
        let (count, more) = (self.count(), if is_complete { "" } else { "+" });
        writeln!(self.out, "{verdict}\nAnswers: {count}{more}")
    }

    fn finish_json(&mut self, is_complete: bool) -> io::Result<()> {
        let out = &mut self.out;
        out.write_all(if self.true_answers == 0 { b"{\"answers\":[]" } else { b"]" })?;
        if !self.undefined_json.is_empty() {
            write!(out, ",\"undefined\":[{}]", self.undefined_json.join(","))?;
        }
        let method = self.fallback.as_ref().map_or(Method::GoalDirected, Fallback::method);
        write!(out, ",\"complete\":{is_complete},\"method\":{}", serde_json::to_string(&method)?)?;
        if let Some(fallback) = &self.fallback {
            write!(out, ",\"reason\":{}", serde_json::to_string(fallback)?)?;
        }
        writeln!(out, "}}")
    }
}
