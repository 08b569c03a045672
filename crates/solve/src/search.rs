//! One solve call on a finished program.

use std::ops::Deref;

use loopsat_program::{Program, Symbol};
use loopsat_sat::Halt;
use loopsat_translate::CostOverflow;

use crate::options::Options;
use crate::session::Session;
use crate::trace::Tracer;

/// The models of one program, each once. The methods of [`Session`] read the current model.
pub struct Search<'p> {
    program: &'p Program,
    session: Session,
}

impl<'p> Search<'p> {
    /// Translates `program`. `tracer` hears of each step of the search.
    pub fn new(
        program: &'p Program,
        options: &Options,
        tracer: Option<Tracer>,
    ) -> Result<Self, CostOverflow> {
        let mut session = Session::for_one_call(options.semantics);
        session.begin(program, options, tracer)?;
        Ok(Self { program, session })
    }

    /// Looks for the next model, and says whether there is one. After an error there is none.
    pub fn step(&mut self) -> Result<bool, Halt> {
        self.session.step(self.program)
    }

    /// What that model prints, or the consequences so far, in ascending order.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.session.symbols(self.program)
    }
}

impl Deref for Search<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}
