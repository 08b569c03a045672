//! Adds program text to a [`Control`], grounds its parts, and sets its externals.

use std::path::Path;
use std::sync::Arc;

use loopsat_ground::{Functions, GroundError};
use loopsat_program::{self as inner, External, Symbols};
use loopsat_syntax::{Diagnostic, Source, Sources};

use super::callback::{CallbackResult, Fault};
use super::ground_program::Resolved;
use super::literal::AnyLiteral;
use super::reading::{ParsedInput, is_ground, read_file};
use super::state::Control;
use super::symbol::Symbol;
use crate::error::Error;
use crate::input::Input;
use crate::message::Message;
use crate::watch::Phase;

impl Control {
    /// Takes its settings from `input`, and adds its texts and files as [`Self::add`] and [`Self::load`] do.
    ///
    /// The settings are the constants, the semantics, what is shown, the warning listener, the external functions, the
    /// handler of scripts, the [`Cancel`](crate::Cancel) for grounding and the [`Watch`](crate::Watch).
    ///
    /// ```
    /// use loopsat::{Control, Input};
    ///
    /// let input = Input::new().text("p(1..n).").constant("n", 3).on_warning(|warning| eprintln!("{warning}"));
    /// let mut control = Control::from_input(input)?;
    /// control.ground_base()?;
    /// assert_eq!(control.symbolic_atoms().iter().count(), 3);
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn from_input(input: Input) -> Result<Self, Error> {
        let mut control = Self::start(ParsedInput::new(input)?, false)?;
        match control.ground_input.take() {
            Some(ground) => control.begin_ground_input(ground.source)?,
            None => control.publish()?,
        }
        Ok(control)
    }

    /// Adds program text, which begins in the part `base`. Ground input is handled as by [`Self::load`].
    pub fn add(&mut self, text: &str) -> Result<(), Error> {
        self.add_part("base", &[], text)
    }

    /// Adds program text as if `#program name(parameters).` stood before it.
    pub fn add_part(&mut self, name: &str, parameters: &[&str], text: &str) -> Result<(), Error> {
        let read = |sources: &mut Sources, _: &mut _| sources.add("<text>", text.into()).map(Some);
        self.add_source(name, parameters, text.contains("#include"), read)
    }

    /// Adds a file. One that has been loaded or included before is skipped with a warning.
    ///
    /// The file has program text, or ground input in aspif or the smodels format. Ground input needs no grounding: its
    /// first step is added at once, and [`Self::next_step`] adds the others. Its atoms get new numbers, and the names
    /// that it shows become symbolic atoms unless the program has them already.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.add_source("base", &[], true, |sources, warnings| read_file(path.as_ref(), sources, warnings))
    }

    /// Adds all of standard input, as [`Self::load`] adds a file.
    pub fn load_stdin(&mut self) -> Result<(), Error> {
        let watch = self.watch.clone();
        self.add_source("base", &[], true, |sources, warnings| {
            let source = watch.waiting(|| sources.add_stdin())?;
            warnings.extend(source.warning_if_empty());
            Ok(Some(source))
        })
    }

    fn add_source(
        &mut self,
        part: &str,
        parameters: &[&str],
        reads_files: bool,
        read: impl FnOnce(&mut Sources, &mut Vec<Diagnostic>) -> Result<Option<Arc<Source>>, Diagnostic>,
    ) -> Result<(), Error> {
        self.open_grounder()?;
        // After an error the files must not count as read, or they could not be corrected and loaded again.
        let (before, mark) = (reads_files.then(|| self.sources.clone()), self.ground.program().mark());
        let mut warnings = Vec::new();
        let source = read(Arc::make_mut(&mut self.sources), &mut warnings);
        self.warn(warnings);
        let added = match source {
            Err(error) => Err(Error::invalid([error], &self.sources)),
            Ok(None) => return Ok(()),
            Ok(Some(source)) if is_ground(&source) => self.begin_ground_input(source),
            Ok(Some(source)) => {
                let Some(grounder) = self.ground.grounder_mut() else {
                    unreachable!("`open_grounder` found it")
                };
                let added = grounder.add(part, parameters, source, Arc::make_mut(&mut self.sources));
                added.map_err(|error| self.grounding_error(error)).and_then(|()| self.publish())
            }
        };
        let is_undone =
            |error: &Error| !matches!(error, Error::Callback(_)) && mark == self.ground.program().mark();
        if let (Some(before), true) = (before, added.as_ref().is_err_and(is_undone)) {
            self.sources = before;
        }
        added
    }

    /// Grounds the part `base`.
    pub fn ground_base(&mut self) -> Result<(), Error> {
        self.ground(&[("base", &[])])
    }

    /// Grounds parts of the program, each with values for its parameters. A part that does not exist is empty.
    ///
    /// The rules of the parts are instantiated over all atoms so far. Rules that were grounded earlier get no new
    /// instances. As in clingo, grounding a part twice grounds all its rules twice.
    ///
    /// A step may define only new atoms and externals ([`Error::Redefinition`]), and no positive loop may run through
    /// rules of two steps ([`Error::LoopAcrossSteps`]).
    pub fn ground(&mut self, parts: &[(&str, &[Symbol])]) -> Result<(), Error> {
        self.ground_with(parts, |_, _| Ok(None))
    }

    /// Like [`Self::ground`], with `functions` for the terms `@name(arguments)`.
    ///
    /// `functions` gets the name and the arguments, and returns the values of the term, which act like a pool. It returns
    /// `None` for a function that it does not know. Unless [`Input::functions`] knows it, the instance is then dropped
    /// with a warning.
    ///
    /// ```
    /// use loopsat::{Control, Options};
    ///
    /// let mut control = Control::new();
    /// control.add("length(@length(\"loopsat\")).")?;
    /// control.ground_with(&[("base", &[])], |name, arguments| match (name, arguments) {
    ///     ("length", [text]) => Ok(Some(vec![(text.as_string().ok_or("not a string")?.len() as i64).into()])),
    ///     _ => Ok(None),
    /// })?;
    /// let answer = control.solve(&Options::new())?.next().transpose()?;
    /// assert_eq!(answer.map(|answer| answer.to_string()).as_deref(), Some("length(7)"));
    /// # Ok::<(), loopsat::Error>(())
    /// ```
    pub fn ground_with(
        &mut self,
        parts: &[(&str, &[Symbol])],
        mut functions: impl FnMut(&str, &[Symbol]) -> CallbackResult<Option<Vec<Symbol>>>,
    ) -> Result<(), Error> {
        let of_input = self.functions.clone();
        let functions = |name: &str, arguments: &[Symbol]| match (functions(name, arguments)?, &of_input) {
            (None, Some(of_input)) => of_input.call(name, arguments),
            (values, _) => Ok(values),
        };
        self.open_grounder()?;
        self.enter_grounding();
        let grounder = self.open_grounder()?;
        let symbols = &mut grounder.ground_program_mut().symbols;
        let mut intern = |values: &[Symbol]| Vec::from_iter(values.iter().map(|value| value.intern(symbols)));
        let values = Vec::from_iter(parts.iter().map(|(_, values)| intern(values)));
        let parts = Vec::from_iter(parts.iter().zip(&values).map(|(&(name, _), values)| (name, &values[..])));
        let mut functions = ExternalFunctions { functions, fault: None };
        match (grounder.ground(&parts, &mut functions), functions.fault) {
            (Ok(()), _) => self.publish(),
            (Err(GroundError::Function(error)), Some(fault)) => {
                self.report_warnings();
                Err(Error::Callback(fault.raise(Some(Message::new(error, self.sources.clone())))))
            }
            (Err(error), _) => Err(self.grounding_error(error)),
        }
    }

    pub(super) fn enter_grounding(&self) {
        // A watch that nobody reads does not get the sources, because sharing them makes the next `add` copy them.
        if self.is_watched {
            self.watch.set_sources(&self.sources);
        }
        self.watch.enter(Phase::Grounding);
    }

    /// The value of a constant of `#const` or [`Input::constant`].
    ///
    /// The grounder holds the constants, so there are none once a [single step](Self::promise_single_step) has freed it.
    pub fn constant(&mut self, name: &str) -> Option<Symbol> {
        let value = self.ground.grounder_mut()?.constant(name)?;
        Some(self.ground.symbol(value))
    }

    /// Makes an external atom true, false or, with `None`, free to be either. A negative literal gets the opposite value.
    ///
    /// It gives [`Error::UnknownExternal`] if the atom is not external, has been released, or has been defined by the
    /// rules of a finished step.
    pub fn assign_external(
        &mut self,
        external: impl Into<AnyLiteral>,
        value: Option<bool>,
    ) -> Result<(), Error> {
        self.set_external(external.into(), |is_positive| match value {
            None => External::Free,
            Some(value) if value == is_positive => External::True,
            Some(_) => External::False,
        })
    }

    /// Makes an external atom false for good, so that the solver can simplify it away.
    ///
    /// It fails like [`Self::assign_external`].
    pub fn release_external(&mut self, external: impl Into<AnyLiteral>) -> Result<(), Error> {
        self.set_external(external.into(), |_| External::Released)
    }

    fn set_external(
        &mut self,
        external: AnyLiteral,
        value: impl FnOnce(bool) -> External,
    ) -> Result<(), Error> {
        self.open_grounder()?;
        let resolved = self.ground.resolve_any(&external)?;
        let externals = &mut self.ground.program_mut().externals;
        match resolved {
            Resolved::Literal(literal) if externals.is_open(literal.atom()) => {
                // Warnings about the atom keep pointing at its declaration.
                let origin = externals.origin(literal.atom()).unwrap_or_default();
                externals.set(literal.atom(), value(literal.is_positive()), origin);
                self.publish()
            }
            _ => Err(Error::UnknownExternal(external)),
        }
    }
}

/// Converts between the grounder's symbols and the caller's, and keeps the caller's error.
struct ExternalFunctions<F> {
    functions: F,
    fault: Option<Fault>,
}

impl<F: FnMut(&str, &[Symbol]) -> CallbackResult<Option<Vec<Symbol>>>> Functions for ExternalFunctions<F> {
    fn call(
        &mut self,
        name: &str,
        arguments: &[inner::Symbol],
        symbols: &mut Symbols,
    ) -> Result<Option<Vec<inner::Symbol>>, String> {
        let arguments =
            Vec::from_iter(arguments.iter().map(|&argument| Symbol::from_interned(argument, symbols)));
        match Fault::catch(|| (self.functions)(name, &arguments)) {
            Ok(values) => Ok(values.map(|values| values.iter().map(|value| value.intern(symbols)).collect())),
            Err(fault) => Err(self.fault.insert(fault).text()),
        }
    }
}
