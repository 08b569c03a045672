//! aspif, with all its steps.

#![no_main]

use loopsat_program::{Program, StepReader, Steps};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    loopsat_fuzz::with_source(bytes, |source| {
        // Unlike `Steps`, this loop checks each step against the earlier ones.
        let (mut reader, mut program) = (StepReader::default(), Program::default());
        while !reader.is_over() && reader.read_step(source.text(), 0, &mut program).is_ok() {
            _ = program.check_step();
            program.end_step();
        }
        let mut steps = Steps::default();
        loop {
            let errors = loopsat_fuzz::write_back(steps.next(source.text(), 0));
            if !errors.is_empty() || steps.is_over() {
                return errors;
            }
        }
    });
});
