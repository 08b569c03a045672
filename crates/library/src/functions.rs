//! The external functions of an [`Input`](crate::Input), which every grounding of that input shares.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use loopsat_ground::SharedFunctions;
use rustc_hash::FxHashMap;

use crate::control::callback::{CallbackResult, Fault};
use crate::control::symbol::Symbol;

type Values = Option<Vec<Symbol>>;
type Dispatch = dyn FnMut(&str, &[Symbol]) -> CallbackResult<Values> + Send;

/// Clones share the functions.
#[derive(Clone)]
pub(crate) struct InputFunctions(Arc<Mutex<State>>);

struct State {
    dispatch: Box<Dispatch>,
    /// The failure of the last call from a grounder, which sees only its text.
    fault: Option<Fault>,
    /// The values of all calls so far, if they are compared with those of later calls.
    earlier: Option<FxHashMap<(String, Vec<Symbol>), Values>>,
}

impl InputFunctions {
    pub fn new(dispatch: Box<Dispatch>) -> Self {
        Self(Arc::new(Mutex::new(State { dispatch, fault: None, earlier: None })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a call fail if an earlier one with the same arguments had other values. An input that is grounded twice
    /// would otherwise give two different programs.
    pub fn require_repeatable(&self) {
        self.state().earlier.get_or_insert_default();
    }

    pub fn call(&self, name: &str, arguments: &[Symbol]) -> CallbackResult<Values> {
        let State { dispatch, earlier, .. } = &mut *self.state();
        let values = dispatch(name, arguments)?;
        if let Some(earlier) = earlier
            && *earlier.entry((name.into(), arguments.into())).or_insert_with(|| values.clone()) != values
        {
            return Err(
                "it gave other values for the same arguments, and an explanation calls it again".into()
            );
        }
        Ok(values)
    }

    /// The failure behind the last `GroundError::Function`.
    pub fn take_fault(&self) -> Option<Fault> {
        self.state().fault.take()
    }

    /// The same functions on the grounder's symbols.
    pub fn for_grounder(&self) -> SharedFunctions {
        let functions = self.clone();
        SharedFunctions::new(move |name, arguments, symbols| {
            let arguments = Vec::from_iter(arguments.iter().map(|&of| Symbol::from_interned(of, symbols)));
            match Fault::catch(|| functions.call(name, &arguments)) {
                Ok(values) => Ok(values.map(|all| all.iter().map(|value| value.intern(symbols)).collect())),
                Err(fault) => Err(functions.state().fault.insert(fault).text()),
            }
        })
    }
}
