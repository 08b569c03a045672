//! One solve call. It searches only inside `advance` and `exhaust`; callbacks and threads are left to the Python side.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use loopsat::control::{AnyLiteral, Literal, Outcome, Solving};
use loopsat::{Cancel, Control, Error, Reasoning};
use pyo3::prelude::*;
use pyo3::types::PyInt;
use pyo3::{PyTraverseError, PyVisit};

use super::core::{Core, OpenCall, State};
use super::options::SolveOptions;
use crate::error::{exception, runtime, without_panic};
use crate::kept::lock;
use crate::signals::cancellable;
use crate::symbol::PySymbol;

/// A solve call of a `Core`.
#[pyclass(module = "loopsat._native", frozen)]
pub struct Call {
    core: Py<Core>,
    serial: u64,
    start: Instant,
    cancel: Cancel,
    wanted: Option<u64>,
    pub reasoning: Reasoning,
    pub optimises: bool,
}

/// What a solve call has found out so far.
#[pyclass(module = "loopsat._native", frozen, get_all)]
pub struct Summary {
    /// The bits of a `SolveResult`: 1 satisfiable, 2 unsatisfiable, 4 exhausted, 8 interrupted.
    flags: u8,
    /// The number of models.
    models: u64,
    /// The number of models that were known to be optimal when they were found.
    optimal: u64,
    /// Whether `costs` are known to be optimal.
    is_optimal: bool,
    /// The costs of the last model.
    costs: Vec<i64>,
    /// The proven lower bounds.
    lower: Vec<i64>,
    /// The seconds from the start of the call to its first model, or 0 without one.
    first_model: f64,
    /// The same for the last model.
    last_model: f64,
}

pub(super) fn literal_with_number(number: i32) -> PyResult<Literal> {
    Literal::from_number(number).ok_or_else(|| runtime(format_args!("{number} is not a literal")))
}

/// Reads assumptions or a clause. Each item is a program literal, or a pair of a symbol and a truth value.
fn read_literals(items: &Bound<'_, PyAny>) -> PyResult<Vec<AnyLiteral>> {
    let mut literals = Vec::new();
    for item in items.try_iter()? {
        let item = item?;
        literals.push(if item.is_instance_of::<PyInt>() {
            literal_with_number(item.extract()?)?.into()
        } else {
            let symbol = item.get_item(0)?.cast::<PySymbol>()?.get().0.clone();
            AnyLiteral::Symbol(symbol, item.get_item(1)?.is_truthy()?)
        });
    }
    Ok(literals)
}

/// As in clingo, an atom that the program does not have is false, also if it is given by its number.
pub(super) fn known_literal(control: &Control, literal: Literal) -> Literal {
    match (control.has_atom(literal.atom()), literal.is_positive()) {
        (true, _) => literal,
        (false, true) => Literal::FALSE,
        (false, false) => Literal::TRUE,
    }
}

fn known(control: &Control, literal: &AnyLiteral) -> AnyLiteral {
    match literal {
        AnyLiteral::Literal(literal) => known_literal(control, *literal).into(),
        by_symbol => by_symbol.clone(),
    }
}

impl Call {
    /// Uses the call, unless it has been closed.
    pub(super) fn with<T>(&self, action: impl FnOnce(&mut OpenCall) -> PyResult<T>) -> PyResult<T> {
        match &mut self.core.get().take()?.state {
            Some(State::Solving(call)) if call.serial == self.serial => without_panic(|| action(call))?,
            _ => Err(runtime(
                "the solve call has been closed, so its handle and its models are no longer valid",
            )),
        }
    }

    /// Whether an observer gets the program in place of the solver, so that there is no search.
    pub fn is_replaced(&self) -> bool {
        self.core.get().backend.is_replaced()
    }

    /// Reads the call while other threads run.
    pub fn without_gil<T: Send>(
        &self,
        py: Python<'_>,
        read: impl FnOnce(&Solving<Control>) -> T + Send,
    ) -> PyResult<T> {
        self.with(|OpenCall { solving, .. }| Ok(py.detach(move || read(solving))))
    }

    /// An interruption is meant for one call only, so the next one needs a new flag.
    fn finish(&self, call: &mut OpenCall, is_interrupted: bool) {
        if !std::mem::replace(&mut call.is_over, true) {
            call.is_interrupted = is_interrupted;
            *lock(&self.core.get().interruption) = Cancel::new();
        }
    }

    /// Looks for the next model or, with `all`, goes through all that are wanted. It says whether it is at a new model.
    fn search(&self, py: Python<'_>, all: bool) -> PyResult<bool> {
        let found = self.with(|call| {
            if call.is_over || self.is_replaced() {
                self.finish(call, false);
                return Ok(Ok(false));
            }
            let OpenCall { solving, model_times, .. } = call;
            let found = cancellable(py, &self.cancel, || {
                loop {
                    if self.cancel.is_cancelled() {
                        return Err(Error::Cancelled);
                    }
                    let is_found = !solving.has_enough(self.wanted) && solving.advance()?;
                    if is_found {
                        let now = Instant::now();
                        model_times.get_or_insert([now; 2])[1] = now;
                    }
                    if !(is_found && all) {
                        return Ok(is_found);
                    }
                }
            });
            if !matches!(found, Ok(Ok(true))) {
                self.finish(call, !matches!(found, Ok(Ok(false))));
            }
            found.map(|found| if let Err(Error::Cancelled) = found { Ok(false) } else { found })
        })?;
        self.core.get().log.finish(py, "", found)
    }
}

#[pymethods]
impl Call {
    /// Ends the step and begins the call.
    #[new]
    fn new(core: Bound<'_, Core>, options: &SolveOptions, assumptions: &Bound<'_, PyAny>) -> PyResult<Self> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (py, assumptions, shared) = (core.py(), read_literals(assumptions)?, core.get());
        let (serial, cancel) = (SERIAL.fetch_add(1, Ordering::Relaxed), lock(&shared.interruption).clone());
        crate::backend::end_step(py, shared)?;
        let (start, mut taken) = (Instant::now(), shared.take()?);
        let control = taken.idle()?;
        let assuming =
            options.options.clone().assuming(assumptions.iter().map(|literal| known(control, literal)));
        let assuming = assuming.cancel(&cancel).on_warning(shared.log.listener());
        let state = &mut taken.state;
        let begun = cancellable(py, &cancel, || {
            let Some(State::Idle(control)) = state.take() else {
                unreachable!("`idle` has found the control")
            };
            match control.into_solving(&assuming) {
                Ok(solving) => {
                    let call = OpenCall {
                        solving,
                        serial,
                        is_over: false,
                        is_interrupted: false,
                        model_times: None,
                    };
                    *state = Some(State::Solving(Box::new(call)));
                    Ok(())
                }
                Err((error, control)) => {
                    *state = Some(State::Idle(control));
                    Err(error)
                }
            }
        });
        drop(taken);
        let (wanted, reasoning) = (options.models, options.reasoning);
        let begun = begun.and_then(|begun| shared.log.finish(py, "", begun));
        let optimises = options.optimises;
        let call = Self { core: core.clone().unbind(), serial, start, cancel, wanted, reasoning, optimises };
        if begun.is_err() {
            *lock(&shared.interruption) = Cancel::new();
            call.close(py)?;
        }
        begun.map(|()| call)
    }

    /// Looks for the next model. Without one, the call is over.
    fn advance(&self, py: Python<'_>) -> PyResult<bool> {
        self.search(py, false)
    }

    /// Goes through all remaining models.
    fn exhaust(&self, py: Python<'_>) -> PyResult<()> {
        self.search(py, true).map(drop)
    }

    /// Makes the search return as interrupted. Any thread may call this at any time.
    fn cancel(&self) {
        self.cancel.cancel();
    }

    /// Declares the call over at the current model.
    fn stop(&self) -> PyResult<()> {
        self.with(|call| {
            self.finish(call, self.cancel.is_cancelled());
            Ok(())
        })
    }

    /// Frees the control for other work, and invalidates the models. Closing twice does nothing.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        // A control that is busy is busy with something else, or the Python side would have waited for it.
        let Ok(mut taken) = self.core.get().take() else { return Ok(()) };
        if let Some(State::Solving(call)) = &mut taken.state
            && call.serial == self.serial
        {
            self.finish(call, true);
            without_panic(|| taken.close())?;
            let control = taken.idle()?;
            without_panic(|| control.check_propagators())?.map_err(|error| exception(py, error))?;
        }
        Ok(())
    }

    fn summary(&self) -> PyResult<Summary> {
        self.with(|OpenCall { solving, is_over, is_interrupted, model_times, .. }| {
            let [first_model, last_model] =
                model_times.map_or([0.0; 2], |times| times.map(|at| (at - self.start).as_secs_f64()));
            let outcome = match solving.outcome() {
                Outcome::Satisfiable => 1,
                Outcome::Unsatisfiable => 2,
                Outcome::Unknown => 0,
            };
            let is_exhausted = *is_over && solving.is_exhausted();
            Ok(Summary {
                flags: outcome | u8::from(is_exhausted) << 2 | u8::from(*is_interrupted) << 3,
                models: solving.last_model().map_or(0, |model| model.number()),
                optimal: solving.optimal_models(),
                is_optimal: solving.is_optimal(),
                costs: solving.upper_bounds().to_vec(),
                lower: solving.lower_bounds(),
                first_model,
                last_model,
            })
        })
    }

    /// The program literals of an unsatisfiable core, or none if the call has not shown that there is no model.
    fn core(&self, py: Python<'_>) -> PyResult<Vec<i32>> {
        self.with(|call| {
            let core = call.solving.core().map_err(|error| exception(py, error))?.unwrap_or_default();
            let atoms = call.solving.control().symbolic_atoms();
            let number = |assumption| match assumption {
                AnyLiteral::Literal(literal) => literal.number(),
                AnyLiteral::Symbol(symbol, value) => {
                    let number = atoms.distinct_literal(&symbol).unwrap_or(Literal::FALSE).number();
                    if value { number } else { -number }
                }
            };
            Ok(core.into_iter().map(number).collect())
        })
    }

    /// Adds a clause for the rest of the call or, with `is_nogood`, its opposite.
    fn add_clause(&self, literals: &Bound<'_, PyAny>, is_nogood: bool) -> PyResult<()> {
        let (py, literals) = (literals.py(), read_literals(literals)?);
        self.with(|OpenCall { solving, .. }| {
            let literals = Vec::from_iter(literals.iter().map(|literal| known(solving.control(), literal)));
            let added = if is_nogood { solving.add_nogood(literals) } else { solving.add_clause(literals) };
            added.map_err(|error| exception(py, error))
        })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.core)
    }
}
