//! What the fuzz targets share. None may panic, hang or allocate by a number in its input, and each message must render.

use std::sync::Arc;

use loopsat::Message;
use loopsat_program::{Program, ReadError, Steps, aspif, text};
use loopsat_syntax::{Diagnostic, Source, Sources, Span};

/// Has `read` read `bytes` as a file, and renders its errors.
pub fn with_source(bytes: &[u8], read: impl FnOnce(&Source) -> Vec<Diagnostic>) {
    let mut sources = Sources::default();
    let errors = sources.add("fuzz", bytes.to_vec()).map_or_else(|error| vec![error], |source| read(&source));
    let sources = Arc::new(sources);
    for error in errors {
        let rendered = Message::of_diagnostic(error, sources.clone()).to_string();
        assert!(!rendered.contains('\x1b'), "the input acts on the terminal: {rendered:?}");
    }
}

/// A ground program that was read can be written, and comes back with as many rules.
pub fn write_back(read: Result<Program, ReadError>) -> Vec<Diagnostic> {
    let program = match read {
        Ok(program) => program,
        Err(ReadError { message, origin }) => {
            return vec![Diagnostic::error(message).at(Span { start: origin.start, end: origin.end })];
        }
    };
    let mut written = Vec::new();
    aspif::write(&program, &mut written).unwrap();
    let again = Steps::default().next(str::from_utf8(&written).unwrap(), 0).unwrap();
    assert_eq!(again.theory.atoms.len(), program.theory.atoms.len());
    // The choices of free theory atoms are not written, so a repeated one does not come back.
    assert!(again.rules().len() == program.rules().len() || !program.theory.is_empty());
    // Theory terms share their subterms, so the text of many can be exponentially long.
    if program.theory.terms.len() < 8 && text::unspellable_theory(&program).is_none() {
        text::write(&program, &mut written).unwrap();
    }
    Vec::new()
}
