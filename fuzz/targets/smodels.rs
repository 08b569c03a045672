//! lparse's format.

#![no_main]

use loopsat_program::Steps;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    loopsat_fuzz::with_source(bytes, |source| loopsat_fuzz::write_back(Steps::last(source.text(), 0)));
});
