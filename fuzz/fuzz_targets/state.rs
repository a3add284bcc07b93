//! The decoder of a project's saved fields.
#![no_main]

libfuzzer_sys::fuzz_target!(|json: &[u8]| auricle_plugin::fuzz_state(json));
