//! The reader of presets.
#![no_main]

libfuzzer_sys::fuzz_target!(|json: &[u8]| auricle_presets::exercise(json));
