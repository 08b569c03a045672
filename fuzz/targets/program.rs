//! Program text, in any encoding. What is read prints as text that is read as the same.

#![no_main]

use loopsat_syntax::{MESSAGE_LIMIT, Sources, parse, parse_definition};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    loopsat_fuzz::with_source(bytes, |source| {
        let mut errors = Vec::from_iter(parse_definition(source).err());
        for statement in parse(source) {
            let Ok(printed) = statement.map(|of| of.to_string()).map_err(|error| errors.push(error)) else {
                continue;
            };
            // The blank keeps the start of the text from looking like that of another encoding.
            let again = Sources::default().add("printed", format!("  {printed}").into_bytes()).unwrap();
            assert_eq!(Vec::from_iter(parse(&again).map(|of| of.map(|of| of.to_string()))), [Ok(printed)]);
        }
        errors.truncate(MESSAGE_LIMIT);
        errors
    });
});
