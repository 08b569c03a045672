//! The steps of a text in aspif or the smodels format.

use rustc_hash::FxHashSet;

use crate::numeric::{Reader, Result, State};
use crate::{Program, Shown, Symbol, aspif, smodels};

const MOST_UNUSED_NUMBERS: u64 = 1 << 22;

/// Appends the steps of one text to a growing program, each in time proportional to its length.
///
/// The atoms of the text become new auxiliary atoms of the program, and its output statements become shown terms.
#[derive(Debug, Default)]
pub struct StepReader {
    state: State,
    is_smodels: bool,
    is_over: bool,
    /// The names that `name_atoms` has given out, and the number of shown terms that it has looked at.
    names: FxHashSet<Symbol>,
    seen_terms: usize,
}

impl StepReader {
    /// Whether the last step has been read.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Whether the text says that it may have several steps. That is known once a step has been read.
    pub fn is_incremental(&self) -> bool {
        self.state.is_incremental
    }

    /// Whether each step states its whole objective, as in the smodels format. The caller must then remove the costs of
    /// earlier steps.
    pub fn replaces_objective(&self) -> bool {
        self.is_smodels
    }

    /// Whether no step has been read.
    pub fn is_at_start(&self) -> bool {
        self.state.at == 0
    }

    /// Before the first step: adds its atoms to `program`, which has none, in the order of their numbers and without gaps.
    ///
    /// It does nothing if the step has an error, or if the gaps would take far more memory than the text.
    pub fn keep_numbers(&mut self, text: &str, program: &mut Program) {
        let mut trial = Self::default();
        let is_valid = trial.read_step(text, 0, &mut Program::default()).is_ok();
        if is_valid && trial.state.greatest <= text.len() as u64 + MOST_UNUSED_NUMBERS {
            (1..=trial.state.greatest).for_each(|number| _ = self.state.atom(number, program));
            self.state.end_attempt(Some(0));
        }
    }

    /// Appends the next step of `text` to `program`. Both must be the same each time, and origins count from `offset`.
    ///
    /// The caller checks and ends the step. After an error the program and the reader are as before. A caller
    /// that truncates a step which was read successfully must drop the reader.
    ///
    /// clasp lets a statement run over several lines, or share one with others. So a step that fails with one statement
    /// to a line is read again in that way. If that fails too, the first error is reported, as it is nearer to the fault.
    pub fn read_step(&mut self, text: &str, offset: u32, program: &mut Program) -> Result<()> {
        if self.state.at == 0 {
            self.is_smodels = smodels::is_smodels(text);
        }
        let (format, step): (_, fn(&mut Reader) -> _) = match self.is_smodels {
            true => ("smodels format", smodels::step),
            false => ("aspif", aspif::step),
        };
        self.state.begin_step(program);
        let start = program.checkpoint();
        let mut attempt = |ignores_lines| {
            let mut reader = Reader::new(format, text, offset, &mut self.state, program, ignores_lines);
            let end = step(&mut reader).map(|()| reader.at);
            self.state.end_attempt(end.as_ref().ok().copied());
            end.inspect_err(|_| program.truncate(start))
        };
        let end = attempt(false).or_else(|error| attempt(true).map_err(|_| error))?;
        self.is_over = text[end..].trim_start().is_empty();
        Ok(())
    }

    /// Gives atoms the names under which they are shown, for traces and text output. The program must have no other
    /// source of names, and should show none of them by itself.
    ///
    /// Classically negated names are left out: in program text they would bring a constraint with them.
    pub fn name_atoms(&mut self, program: &mut Program) {
        for index in self.seen_terms..program.shown_terms.len() {
            if let (name, Some(literal)) = program.shown_terms[index]
                && literal.is_positive()
                && program.name(literal.atom()).is_none()
                && let Some((signature, _)) = program.symbols.as_function(name)
                && !program.symbols.name(signature).is_empty()
                && !program.symbols.is_negated(signature)
                && self.names.insert(name)
            {
                program.set_name(literal.atom(), Some(name));
            }
        }
        self.seen_terms = program.shown_terms.len();
    }
}

/// The steps of one text as separate, [settled](Program::settle) programs, each of which includes those before.
///
/// A step may add rules for an atom that an earlier step defined.
#[derive(Debug, Default)]
pub struct Steps {
    reader: StepReader,
    program: Program,
    is_over: bool,
}

impl Steps {
    /// Whether the last step has been read.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// The program after one more step of `text`, which must be the same each time. Origins count from `offset`.
    pub fn next(&mut self, text: &str, offset: u32) -> Result<Program> {
        self.advance(text, offset).map(|()| self.settled())
    }

    /// The program after the last step of `text`.
    pub fn last(text: &str, offset: u32) -> Result<Program> {
        let mut steps = Self::default();
        while !steps.is_over {
            steps.advance(text, offset)?;
        }
        Ok(steps.settled())
    }

    fn advance(&mut self, text: &str, offset: u32) -> Result<()> {
        let Self { reader, program, is_over } = self;
        program.shown = Shown::Only(Vec::new());
        program.take_assumptions();
        if reader.replaces_objective() {
            program.costs.clear();
        }
        reader.read_step(text, offset, program)?;
        reader.name_atoms(program);
        program.end_step();
        *is_over = reader.is_over();
        Ok(())
    }

    fn settled(&mut self) -> Program {
        let mut program = if self.is_over {
            self.reader = StepReader::default();
            std::mem::take(&mut self.program)
        } else {
            self.program.clone()
        };
        program.settle();
        program
    }
}
