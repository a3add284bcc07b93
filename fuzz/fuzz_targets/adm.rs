//! An ADM file, or its XML alone.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| auricle_adm::exercise(bytes));
