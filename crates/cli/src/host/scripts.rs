//! Connects the scripts and the external functions of the input to the host's interpreter.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat::control::{CallbackResult, Symbol};
use loopsat::{Control, Error, Input, Script};

use super::Report;
use crate::answers::Ending;
use crate::arguments::Flags;
use crate::failure::Failure;
use crate::status_line;

/// Runs the scripts of the input. All methods but `interrupt` are called on the thread that has started the command.
///
/// Code that was interrupted fails with [`Error::Cancelled`].
pub trait Interpreter: Sync {
    /// Runs the code of a script, and says whether the scripts so far have defined `main`.
    fn execute(&self, script: &Script) -> CallbackResult<bool>;

    /// The values of `@name(arguments)`, or `None` if no script has defined that function.
    fn call(&self, name: &str, arguments: &[Symbol]) -> CallbackResult<Option<Vec<Symbol>>>;

    /// Calls `main` with a control that has the input, and that is configured by `flags`. The caller ends the report.
    fn run_main(&self, control: Control, flags: &Flags, report: Report) -> CallbackResult<Ending>;

    /// Asks the code of the scripts to stop. It must not wait.
    fn interrupt(&self);
}

/// A process runs one command, so it has at most one interpreter.
static INTERPRETER: OnceLock<&'static dyn Interpreter> = OnceLock::new();
static HAS_RUN_SCRIPT: AtomicBool = AtomicBool::new(false);
static HAS_MAIN: AtomicBool = AtomicBool::new(false);

pub fn install(interpreter: &'static dyn Interpreter) {
    INTERPRETER.get_or_init(|| interpreter);
}

pub fn is_hosted() -> bool {
    INTERPRETER.get().is_some()
}

/// The interpreter, once it has run a script. A run without scripts never calls it.
fn active() -> Option<&'static dyn Interpreter> {
    INTERPRETER.get().copied().filter(|_| HAS_RUN_SCRIPT.load(Ordering::Relaxed))
}

pub fn interrupt() {
    active().into_iter().for_each(Interpreter::interrupt);
}

/// What a command does with the scripts of its input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Refuse,
    /// They may define functions. A `main` is an error, because ignoring it would answer for another program.
    Functions,
    FunctionsAndMain,
}

/// Gives `input` the handler of scripts and the external functions that `policy` calls for.
pub fn connect(input: Input, policy: Policy) -> Input {
    if policy == Policy::Refuse {
        let input = input.on_script(|_| Err("`--no-scripts` forbids scripts".into()));
        return input.functions(|_, _| Err("`--no-scripts` forbids external functions".into()));
    }
    let Some(&interpreter) = INTERPRETER.get() else { return input };
    let input = input.on_script(move |script| {
        // A script may print or ask at any time, and knows nothing of the progress line.
        status_line::end();
        HAS_RUN_SCRIPT.store(true, Ordering::Relaxed);
        let has_main = interpreter.execute(script)?;
        HAS_MAIN.store(has_main, Ordering::Relaxed);
        if has_main && policy == Policy::Functions {
            return Err("this script defines `main`, which only `solve` and `ground` can run".into());
        }
        Ok(())
    });
    input.functions(|name, arguments| active().map_or(Ok(None), |active| active.call(name, arguments)))
}

/// A script's `main`.
pub struct Main(&'static dyn Interpreter);

impl Main {
    /// Returns `None` unless one of the scripts so far has defined it.
    pub fn find() -> Option<Self> {
        active().filter(|_| HAS_MAIN.load(Ordering::Relaxed)).map(Self)
    }

    /// Calls it with the batch `control`, which has not begun.
    pub fn run(self, mut control: Control, flags: &Flags, report: Report) -> Result<Ending, Failure> {
        control.leave_batch()?;
        match self.0.run_main(control, flags, report).map_err(Error::callback)? {
            Ending::Failed => Err(Failure::Reported),
            // The supervisor knows the cause.
            Ending::Stopped(_) => Err(Error::Cancelled.into()),
            ending => Ok(ending),
        }
    }
}
