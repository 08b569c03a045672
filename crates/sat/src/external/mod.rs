//! Any DIMACS solver as an engine. Each call writes the whole formula to a new temporary folder and runs the solver
//! once.

mod command;
mod process;

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};

pub use command::SatCommand;
use process::Process;

use crate::dimacs::{Answer, Formula, read_answer, write_cnf};
use crate::{Assignment, Counter, Counters, Engine, Halt, IsStopped, Lit, Outcome, Stoppable};

/// A solver is terminated if it prints this many bytes more than an assignment takes, so that it cannot fill the
/// disk.
const MAX_EXTRA_OUTPUT: u64 = 1 << 28;

/// An error message quotes at most this much from the end of the solver's standard error.
const LAST_BYTES: u64 = 1000;
const LAST_LINES: usize = 5;

/// The files of one call.
struct Files {
    formula: PathBuf,
    result: PathBuf,
    stdout: PathBuf,
    stderr: PathBuf,
}

/// An external solver as an [`Engine`].
pub struct External {
    command: SatCommand,
    formula: Formula,
    is_stopped: IsStopped,
    counters: Counters,
}

impl External {
    /// Creates an engine that terminates the solver and gives up when `is_stopped` says so.
    pub fn new(command: SatCommand, is_stopped: IsStopped) -> Self {
        Self { command, formula: Formula::default(), is_stopped, counters: Counters::default() }
    }

    fn is_stopped(&self) -> bool {
        (self.is_stopped)()
    }

    fn write(&self, assumptions: &[Lit], path: &Path) -> io::Result<()> {
        let mut out =
            Stoppable { inner: BufWriter::new(File::create(path)?), is_stopped: || self.is_stopped() };
        write_cnf(&self.formula.cnf, assumptions, &mut out)?;
        out.flush()
    }

    /// Runs the solver and returns its exit status, or `None` if it had to be terminated.
    fn run(&self, files: &Files) -> io::Result<Option<ExitStatus>> {
        let mut command = self.command.with_files(&files.formula, &files.result);
        command.stdin(if self.command.names_formula() {
            Stdio::null()
        } else {
            File::open(&files.formula)?.into()
        });
        command.stdout(File::create(&files.stdout)?).stderr(File::create(&files.stderr)?);
        let limit = MAX_EXTRA_OUTPUT + 16 * self.formula.cnf.variables() as u64;
        let is_too_long = |path| fs::metadata(path).is_ok_and(|file| file.len() > limit);
        Process::start(command)?
            .wait(|| self.is_stopped() || [&files.stdout, &files.stderr].into_iter().any(is_too_long))
    }

    /// Reads the model, if there is one. An error is the rest of a sentence that starts with the solver's name.
    fn read(
        &self,
        status: ExitStatus,
        assumptions: &[Lit],
        files: &Files,
    ) -> Result<Option<Assignment>, String> {
        let (path, name) = match self.command.names_result() {
            true => (&files.result, "its result file"),
            false => (&files.stdout, "its output"),
        };
        // 10 stands for a model and 20 for none. clasp exits with 30 if it knows that its model is the last.
        let code = status.code().filter(|code| [0, 10, 20, 30].contains(code)).ok_or("failed")?;
        let file = File::open(path).map_err(|error| format!("left no result file: {error}"))?;
        let answer = read_answer(file, &self.formula).map_err(|error| {
            format!("gave no answer: in line {} of {name}, {}", error.line, error.message)
        })?;
        match answer {
            Answer::Unsatisfiable if matches!(code, 0 | 20) => Ok(None),
            Answer::Satisfiable(model) | Answer::Optimum(model) if code != 20 => {
                match assumptions.iter().all(|&lit| model.holds(lit)) {
                    true => Ok(Some(model)),
                    false => Err("gave an assignment that is no model".into()),
                }
            }
            _ => Err("gave an answer that its exit status contradicts".into()),
        }
    }

    fn call(&self, assumptions: &[Lit]) -> Result<Option<Assignment>, Halt> {
        let failure = |what: String, last_words| match self.is_stopped() {
            true => Halt::GaveUp,
            false => Halt::Failed {
                message: format!("the SAT solver `{}` {what}", self.command.program()),
                last_words,
            },
        };
        let unwritable = |error| {
            let folder = tempfile::env::temp_dir();
            failure(format!("cannot be given its CNF in `{}`: {error}", folder.display()), Vec::new())
        };
        let folder = tempfile::Builder::new().prefix("loopsat-").tempdir().map_err(unwritable)?;
        let [formula, result, stdout, stderr] =
            ["formula.cnf", "result", "stdout", "stderr"].map(|name| folder.path().join(name));
        let files = Files { formula, result, stdout, stderr };
        self.write(assumptions, &files.formula).map_err(unwritable)?;
        let model = match self.run(&files) {
            Err(error) => Err(format!("cannot be run: {error}")),
            Ok(None) => Err("was ended, because its output does not stop".into()),
            Ok(Some(status)) => {
                self.read(status, assumptions, &files).map_err(|what| format!("{what} ({status})"))
            }
        };
        model.map_err(|what| failure(what, last_lines(&files.stderr).unwrap_or_default()))
    }
}

/// Returns the last lines of a file. Control characters are replaced, so that escape sequences cannot act on the
/// terminal.
fn last_lines(path: &Path) -> io::Result<Vec<String>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LAST_BYTES)))?;
    file.take(LAST_BYTES).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let mut lines: Vec<_> = text.trim().lines().map(|line| line.replace(char::is_control, " ")).collect();
    Ok(lines.split_off(lines.len().saturating_sub(LAST_LINES)))
}

impl Engine for External {
    fn set_counters(&mut self, counters: &Counters) {
        self.counters = counters.clone();
    }

    fn reserve(&mut self, count: usize) {
        self.formula.cnf.reserve(count);
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.formula.cnf.add(clause.iter().copied());
    }

    fn solve(&mut self, assumptions: &[Lit], model: &mut Assignment) -> Result<Outcome, Halt> {
        self.counters.mark_incomplete(&[Counter::Choices, Counter::Conflicts, Counter::Restarts]);
        let Some(found) = self.call(assumptions)? else { return Ok(Outcome::Unsatisfiable) };
        model.0.iter_mut().zip(found.0).for_each(|(value, found)| *value = found);
        Ok(Outcome::Satisfiable)
    }
}
