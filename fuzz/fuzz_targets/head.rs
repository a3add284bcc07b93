//! The readers of heads in SOFA and WAV files, with their checks and repairs.
#![no_main]

use auricle_engine::{Cause, MeasuredSet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match MeasuredSet::from_bytes("fuzz", bytes) {
        Ok(set) => {
            let mut responses = set.measurements().iter().flat_map(|each| set.responses(each));
            assert!(responses.all(|ear| ear.iter().all(|sample| sample.is_finite())));
        }
        Err(error) => assert!(!matches!(error.cause, Cause::Internal(_))),
    }
});
