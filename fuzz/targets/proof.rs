//! The JSON that `tableau --verify` reads.

#![no_main]

use std::sync::atomic::AtomicBool;

use loopsat_tableau::{Fault, verify};

libfuzzer_sys::fuzz_target!(|json: &str| {
    match verify(json, &AtomicBool::new(false)) {
        Ok(verified) => assert_eq!(verified.counts.branches, verified.counts.cuts + 1),
        Err(Fault::Malformed(_, at)) => assert!(at <= json.len()),
        Err(Fault::Wrong { range, .. }) => assert!(json.get(range).is_some()),
        Err(Fault::Stopped) => panic!("nothing has stopped it"),
    }
});
