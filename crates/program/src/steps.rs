//! The steps of a text in either numeric format.

use crate::numeric::{Read, Reader, Result};
use crate::{Program, aspif, smodels};

/// The programs of one text in aspif or the smodels format. An incremental one has several steps, each of which adds to
/// those before.
#[derive(Debug, Default)]
pub struct Steps {
    read: Read,
    is_over: bool,
}

impl Steps {
    /// Whether the last step has been read.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// The program after one more step of `text`, which must be the same each time. Origins count from `offset`.
    ///
    /// clasp lets a statement run over several lines, or share one with others. So a step that fails with one statement
    /// to a line is read again in that way. If that fails too, the first error is reported, as it is nearer to the fault.
    pub fn next(&mut self, text: &str, offset: u32) -> Result<Program> {
        let (format, step): (_, fn(&mut Reader) -> _) = match smodels::is_smodels(text) {
            true => ("smodels format", smodels::step),
            false => ("aspif", aspif::step),
        };
        let attempt = |mut read: Read, ignores_lines| {
            step(&mut Reader::new(format, text, offset, &mut read, ignores_lines)).map(|()| read)
        };
        let before = std::mem::take(&mut self.read);
        let read =
            attempt(before.clone(), false).or_else(|error| attempt(before, true).map_err(|_| error))?;
        self.is_over = text[read.at..].trim_start().is_empty();
        if !self.is_over {
            self.read = read.clone();
            self.read.close_step();
        }
        Ok(read.into_program())
    }
}
