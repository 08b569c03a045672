//! The texts, files and settings that a program is made from.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use loopsat_solve::Semantics;
use loopsat_syntax::{Source, Sources};

use crate::cancel::Cancel;
use crate::control::{CallbackResult, Symbol};
use crate::functions::InputFunctions;
use crate::message::Message;
use crate::script::{Script, ScriptHandler};
use crate::shown::Showing;
use crate::watch::Watch;

pub(crate) enum Item {
    Text(String),
    File(PathBuf),
    Stdin,
    /// A text that has been read into the sources already.
    Source(Arc<Source>),
}

pub(crate) type Listener = Box<dyn FnMut(&Message) + Send>;

/// Texts, files and constants. Nothing is read until they are grounded.
///
/// Each text or file is a program in clingo's language. A single one may also be ground, as aspif or in lparse's format.
/// [`Self::ground`] gives a finished [`Program`](crate::Program), and [`Control::from_input`](crate::Control::from_input)
/// one that can grow.
///
/// ```
/// let program = loopsat::Input::new().text("p(1..n).").constant("n", 3).ground()?;
/// assert_eq!(program.statistics().facts, 3);
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Input {
    pub(crate) items: Vec<Item>,
    pub(crate) constants: Vec<String>,
    pub(crate) showing: Showing,
    pub(crate) semantics: Semantics,
    pub(crate) cancel: Cancel,
    pub(crate) listener: Option<Listener>,
    pub(crate) functions: Option<InputFunctions>,
    pub(crate) on_script: Option<ScriptHandler>,
    /// The parsed statements, to which the program text is added.
    pub(crate) statements: loopsat_ground::Input,
    /// The texts that have been read already.
    pub(crate) sources: Sources,
    pub(crate) watch: Watch,
    /// Whether the caller has a clone of `watch`.
    pub(crate) is_watched: bool,
    /// Whether the statements are kept for `Steps::probe`.
    pub(crate) is_probed: bool,
}

impl Input {
    /// The empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a text.
    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.items.push(Item::Text(text.into()));
        self
    }

    /// Adds a file. One that is added or included twice is read once.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.items.push(Item::File(path.into()));
        self
    }

    /// Adds all of standard input.
    pub fn stdin(mut self) -> Self {
        self.items.push(Item::Stdin);
        self
    }

    /// Defines a constant, overriding `#const`. `term` is program text, so a string needs its quotes.
    pub fn constant(mut self, name: &str, term: impl Display) -> Self {
        self.constants.push(format!("{name}={term}"));
        self
    }

    /// Shows a predicate, as `#show name/arity.` would. A classically negated one has a name that starts with `-`.
    ///
    /// ```
    /// use loopsat::{Input, Options};
    ///
    /// let program = Input::new().text("p(1). q(2). _r. #show _r/0.").show("q", 1).hide_auxiliary().ground()?;
    /// let model = program.solve(&Options::new())?.next().transpose()?;
    /// assert_eq!(model.map(|model| model.to_string()).as_deref(), Some("q(2)"));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn show(mut self, name: &str, arity: usize) -> Self {
        self.showing.predicates.push(format!("{name}/{arity}"));
        self
    }

    /// Hides the atoms and terms whose names start with `_`, whatever `#show` says.
    pub fn hide_auxiliary(mut self) -> Self {
        self.showing.hides_auxiliary = true;
        self
    }

    /// Says which models will be wanted, which decides what grounding may simplify.
    ///
    /// ```
    /// use loopsat::{Input, Options, Semantics};
    ///
    /// let program = Input::new().text("e :- e.").semantics(Semantics::Supported).ground()?;
    /// assert_eq!(program.solve(&Options::new())?.count(), 2);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics, ..self }
    }

    /// Lets `cancel` stop the grounding.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Has `listener` called with each warning. Without one they are dropped.
    pub fn on_warning(self, listener: impl FnMut(&Message) + Send + 'static) -> Self {
        Self { listener: Some(Box::new(listener)), ..self }
    }

    /// Provides the external functions `@name(arguments)`, in the way of [`Control::ground_with`](crate::Control::ground_with).
    ///
    /// They serve every grounding of this input, also in [`explain`](crate::explain()) and the other functions that take
    /// an input; only a [query](crate::query()) cannot call them. A function may be called several times with the same
    /// arguments, and should give the same values each time. An explanation fails if it does not.
    ///
    /// ```
    /// use loopsat::{Input, Options};
    ///
    /// let input = Input::new().text("p(@double(21)).").functions(|name, arguments| match (name, arguments) {
    ///     ("double", [x]) => Ok(Some(vec![(x.as_integer().ok_or("not a number")? * 2).into()])),
    ///     _ => Ok(None),
    /// });
    /// let program = input.ground()?;
    /// let model = program.solve(&Options::new())?.next().transpose()?;
    /// assert_eq!(model.map(|model| model.to_string()).as_deref(), Some("p(42)"));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn functions(
        self,
        functions: impl FnMut(&str, &[Symbol]) -> CallbackResult<Option<Vec<Symbol>>> + Send + 'static,
    ) -> Self {
        Self { functions: Some(InputFunctions::new(Box::new(functions))), ..self }
    }

    /// Has `handler` called with each `#script` statement. Without one, and in a [query](crate::query()), a script is an
    /// error.
    ///
    /// It gets the scripts in the order of the text, once all of the input has been read without an error and before
    /// anything is grounded. It also gets those that are added to a [`Control`](crate::Control) of this input, at the end
    /// of the call that adds them. If it fails, the result is [`Error::Callback`](crate::Error::Callback), and it does
    /// not get the further scripts of that call.
    ///
    /// ```
    /// let (sender, scripts) = std::sync::mpsc::channel();
    /// let input = loopsat::Input::new().text("a.\n#script (sql) select 1 #end.");
    /// input.on_script(move |script| Ok(sender.send(script.clone())?)).ground()?;
    /// let script = scripts.recv()?;
    /// assert_eq!((script.language(), script.code(), script.start().line), ("sql", "select 1", 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn on_script(self, handler: impl FnMut(&Script) -> CallbackResult + Send + 'static) -> Self {
        Self { on_script: Some(Box::new(handler)), ..self }
    }

    pub(crate) fn onto(self, statements: loopsat_ground::Input) -> Self {
        Self { statements, ..self }
    }

    /// Replaces the sources by `sources`, and the texts and files by `files`, which are among those.
    pub(crate) fn among(self, sources: Sources, files: &[Arc<Source>]) -> Self {
        Self { sources, items: files.iter().cloned().map(Item::Source).collect(), ..self }
    }

    /// Reports the progress of the work on this input to `watch`.
    pub fn watch(self, watch: &Watch) -> Self {
        Self { watch: watch.clone(), is_watched: true, ..self }
    }

    pub(crate) fn keeping_statements(self) -> Self {
        self.functions.iter().for_each(InputFunctions::require_repeatable);
        Self { is_probed: true, ..self }
    }
}
