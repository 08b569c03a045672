//! The error type of the library.

use std::fmt;
use std::sync::Arc;

use loopsat_ground::{GroundError, span};
use loopsat_program::{ReadError, Symbols};
use loopsat_solve::{CostOverflow, Halt};
use loopsat_syntax::{Diagnostic, Sources};

use crate::control::callback::{CallbackError, CallbackFailure};
use crate::control::literal::AnyLiteral;
use crate::control::symbol::Symbol;
use crate::message::Message;

/// Why an operation has no result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input has errors, or uses something that is not supported. There is at least one message.
    Invalid(Vec<Message>),
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called.
    Cancelled,
    /// The system refused the memory for a stack. No function returns this; it exists for programs that match on it.
    OutOfMemory,
    /// A step has a rule for an atom of an earlier step that is not external.
    #[non_exhaustive]
    Redefinition {
        /// The atom, unless it has no symbol.
        atom: Option<Symbol>,
        /// The message, which points at the rule if that comes from a text.
        message: Box<Message>,
    },
    /// A positive loop runs through rules of different steps.
    #[non_exhaustive]
    LoopAcrossSteps {
        /// The atoms of the loop that have a symbol.
        atoms: Vec<Symbol>,
        /// The message, which points at a rule on the loop if that comes from a text.
        message: Box<Message>,
    },
    /// This atom was never external, has been released, or has been defined by rules.
    UnknownExternal(AnyLiteral),
    /// The literal with this number is out of range, or belongs to another [`Control`](crate::Control).
    UnknownLiteral(i32),
    /// An external function, a handler of scripts, an observer or a propagator has returned an error.
    Callback(CallbackFailure),
    /// The control was [promised a single step](crate::Control::promise_single_step), and that step is over.
    SingleStep,
    /// The operation does not go together with a setting or an option. The text says why.
    Unsupported(&'static str),
    /// An earlier failure could not be undone, so the control cannot be used any more.
    Poisoned,
}

impl Error {
    /// Wraps an error of the caller's own, for example to leave [`Control::add_rules`](crate::Control::add_rules).
    pub fn callback(error: impl Into<CallbackError>) -> Self {
        Self::Callback(CallbackFailure::new(error.into(), None))
    }

    pub(crate) fn invalid(errors: impl IntoIterator<Item = Diagnostic>, sources: &Arc<Sources>) -> Self {
        Self::Invalid(errors.into_iter().map(|error| Message::new(error, sources.clone())).collect())
    }

    pub(crate) fn of_reading(error: ReadError, sources: &Arc<Sources>) -> Self {
        Self::invalid([Diagnostic::error(error.message).at(span(error.origin))], sources)
    }

    pub(crate) fn of_objective(overflow: CostOverflow, sources: &Arc<Sources>) -> Self {
        let error = Diagnostic::error(overflow.to_string()).at(span(overflow.0));
        Self::Invalid(vec![Message::about_rule(error, sources.clone())])
    }

    pub(crate) fn of_grounding(error: GroundError, sources: &Arc<Sources>) -> Self {
        error.into_diagnostics().map_or(Self::Cancelled, |errors| Self::invalid(errors, sources))
    }

    /// Like [`Self::of_grounding`], but a step that does not fit the earlier ones gets a variant of its own.
    pub(crate) fn of_step(error: GroundError, sources: &Arc<Sources>, symbols: &Symbols) -> Self {
        let GroundError::Step(failure) = error else { return Self::of_grounding(error, sources) };
        let mut atoms = failure.atoms.into_iter().map(|atom| Symbol::from_interned(atom, symbols));
        let message = Box::new(Message::new(failure.diagnostic, sources.clone()));
        match failure.is_loop {
            true => Self::LoopAcrossSteps { atoms: atoms.collect(), message },
            false => Self::Redefinition { atom: atoms.next(), message },
        }
    }

    pub(crate) fn halted(halt: Halt) -> Self {
        let Halt::Failed { message, last_words } = halt else { return Self::Cancelled };
        let help = (!last_words.is_empty())
            .then(|| format!("its standard error ends with:\n    {}", last_words.join("\n    ")));
        Self::invalid([Diagnostic { help, ..Diagnostic::error(message) }], &Arc::default())
    }

    /// An [`Error::Invalid`] that points at no place.
    pub(crate) fn plain(text: impl fmt::Display) -> Self {
        Self::invalid([Diagnostic::error(text.to_string())], &Arc::default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Invalid(messages) => {
                f.write_str(&Vec::from_iter(messages.iter().map(Message::to_string)).join("\n\n"))
            }
            Error::Cancelled => f.write_str("cancelled"),
            Error::OutOfMemory => f.write_str("there is no memory for the stack"),
            Error::Redefinition { message, .. } | Error::LoopAcrossSteps { message, .. } => message.fmt(f),
            Error::UnknownExternal(AnyLiteral::Symbol(atom, _)) => {
                write!(f, "`{atom}` is not an external atom")
            }
            Error::UnknownExternal(AnyLiteral::Literal(literal)) => {
                write!(f, "atom {} is not an external atom", literal.atom())
            }
            Error::UnknownLiteral(number) => write!(f, "literal {number} does not belong to this control"),
            Error::Callback(failure) => failure.fmt(f),
            Error::SingleStep => f.write_str("the control was promised a single step, and that step is over"),
            Error::Unsupported(reason) => f.write_str(reason),
            Error::Poisoned => f.write_str("the control cannot be used after an earlier failure"),
        }
    }
}

impl std::error::Error for Error {}
