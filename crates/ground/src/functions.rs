//! External functions, which a program calls as `@f(X)`.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::{Diagnostic, Span};

use crate::error::GroundError;

/// The external functions that the caller of [`Grounder::ground`](crate::Grounder::ground) provides.
///
/// The grounder may call a function several times with the same arguments, and expects the same results each time.
pub trait Functions {
    /// The values of `@name(arguments)`. The call stands for each of them in turn, as an interval does.
    ///
    /// `None` means that there is no such function: the instance is dropped with a warning. An error ends the grounding.
    fn call(
        &mut self,
        name: &str,
        arguments: &[Symbol],
        symbols: &mut Symbols,
    ) -> Result<Option<Vec<Symbol>>, String>;
}

/// The empty set of external functions.
pub struct NoFunctions;

impl Functions for NoFunctions {
    fn call(&mut self, _: &str, _: &[Symbol], _: &mut Symbols) -> Result<Option<Vec<Symbol>>, String> {
        Ok(None)
    }
}

type Values = Result<Option<Vec<Symbol>>, String>;
type Dispatch<'f> = dyn Fn(&str, &[Symbol], &mut Symbols) -> Values + 'f;
type SharedDispatch = dyn Fn(&str, &[Symbol], &mut Symbols) -> Values + Send + Sync + RefUnwindSafe;

/// The external functions of an [`Input`](crate::Input). Its copies and its [`Probe`](crate::Probe) call the same ones.
///
/// The default has no functions.
#[derive(Clone, Default)]
pub struct SharedFunctions(Option<Arc<SharedDispatch>>);

impl SharedFunctions {
    /// `call` is as [`Functions::call`], and must not panic.
    pub fn new(
        call: impl Fn(&str, &[Symbol], &mut Symbols) -> Values + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self(Some(Arc::new(call)))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn caller(&self) -> Caller<'_> {
        Caller(self.0.as_deref().map(|call| call as &Dispatch))
    }
}

impl Functions for SharedFunctions {
    fn call(&mut self, name: &str, arguments: &[Symbol], symbols: &mut Symbols) -> Values {
        self.0.as_ref().map_or(Ok(None), |call| call(name, arguments, symbols))
    }
}

impl fmt::Debug for SharedFunctions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("SharedFunctions").finish_non_exhaustive()
    }
}

/// A handle on the functions that all joins of one call share. The default has no functions.
#[derive(Clone, Copy, Default)]
pub struct Caller<'f>(Option<&'f Dispatch<'f>>);

impl Caller<'_> {
    /// Runs `work` with a handle on `functions`.
    ///
    /// `work` sees the panic of a function as an error, so that it can roll back. The panic then continues.
    pub fn with<T>(functions: &mut dyn Functions, work: impl FnOnce(Caller) -> T) -> T {
        // A function has no access to the handle, so it cannot borrow the cell a second time.
        let (functions, panic) = (RefCell::new(functions), Cell::new(None));
        let result = work(Caller(Some(&|name, arguments, symbols| {
            let call = AssertUnwindSafe(|| functions.borrow_mut().call(name, arguments, symbols));
            catch_unwind(call).unwrap_or_else(|payload| {
                panic.set(Some(payload));
                Err("it panicked".into())
            })
        })));
        panic.into_inner().map_or(result, |payload| resume_unwind(payload))
    }

    /// The values of the call at `span`, or `None` if the function is unknown.
    pub fn call(
        self,
        name: &str,
        arguments: &[Symbol],
        span: Span,
        symbols: &mut Symbols,
    ) -> Result<Option<Vec<Symbol>>, GroundError> {
        self.0.map_or(Ok(None), |call| call(name, arguments, symbols)).map_err(|message| {
            let error = Diagnostic::error(format!("the function `@{name}` failed: {message}"));
            GroundError::Function(error.at(span))
        })
    }
}
