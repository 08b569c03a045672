//! External functions, which a program calls as `@f(X)`.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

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

type Dispatch<'f> = dyn Fn(&str, &[Symbol], &mut Symbols) -> Result<Option<Vec<Symbol>>, String> + 'f;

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
