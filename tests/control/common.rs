//! Shorthands for building controls and listing their models.

use std::sync::{Arc, Mutex};

use loopsat::control::{Literal, Symbol};
use loopsat::{Control, Input, Options};

pub fn symbol(text: &str) -> Symbol {
    text.parse().unwrap()
}

/// A control that has grounded the part `base` of `text`.
pub fn grounded(text: &str) -> Control {
    let mut control = Control::new();
    control.add(text).unwrap();
    control.ground_base().unwrap();
    control
}

pub fn models_with(control: &mut Control, options: &Options) -> Vec<String> {
    let mut models =
        Vec::from_iter(control.solve(options).unwrap().map(|answer| answer.unwrap().to_string()));
    models.sort();
    models
}

pub fn models(control: &mut Control) -> Vec<String> {
    models_with(control, &Options::new())
}

pub fn literal(control: &Control, atom: &str) -> Literal {
    control.symbolic_atoms().get(&symbol(atom)).unwrap().literal()
}

/// A list that callbacks append to.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn push(&self, entry: impl ToString) {
        self.0.lock().unwrap().push(entry.to_string());
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// An input whose warnings go to this log.
    pub fn input(&self) -> Input {
        let log = self.clone();
        Input::new().on_warning(move |warning| log.push(warning.text()))
    }
}

/// An error type of the caller's own.
#[derive(Debug, PartialEq)]
pub struct Refusal(pub u32);

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "refusal {}", self.0)
    }
}

impl std::error::Error for Refusal {}

/// The number of the [`Refusal`] in `error`.
pub fn refusal(error: &loopsat::Error) -> Option<u32> {
    let loopsat::Error::Callback(failure) = error else { return None };
    failure.error().downcast_ref::<Refusal>().map(|refusal| refusal.0)
}

/// Whether `work` panics.
pub fn panics<T>(work: impl FnOnce() -> T) -> bool {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).is_err()
}
