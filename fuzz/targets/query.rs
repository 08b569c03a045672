//! Program text for `query`, in any dialect. It is also taken for the goals.

#![no_main]

use std::sync::Arc;

use loopsat::Message;
use loopsat_query::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = Input::default();
    let Ok(source) = input.sources.add("fuzz", bytes.to_vec()) else { return };
    // An included file could be anything, such as a device that never ends.
    if source.text().contains("#include") {
        return;
    }
    for (files, goals) in [(vec![source.clone()], None), (Vec::new(), Some(source))] {
        let input = Input { files, goals, ..input.clone() };
        let reading = input.read(&mut input.sources.clone(), &mut Default::default());
        let grounded =
            reading.and_then(|reading| input.for_grounding(&mut input.sources.clone(), &reading.usage));
        for error in grounded.err().into_iter().flatten() {
            assert!(
                !Message::of_diagnostic(error, Arc::new(input.sources.clone())).to_string().contains('\x1b')
            );
        }
    }
});
