//! aspif, with all its steps.

#![no_main]

use loopsat_program::aspif::Steps;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    loopsat_fuzz::with_source(bytes, |source| {
        let mut steps = Steps::default();
        loop {
            let errors = loopsat_fuzz::write_back(steps.next(source.text(), 0));
            if !errors.is_empty() || steps.is_over() {
                return errors;
            }
        }
    });
});
