//! The parser of headphone corrections, and the equaliser on whatever it accepts.
#![no_main]

use auricle_engine::{Correction, Equaliser};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(correction) = Correction::from_bytes("fuzz", bytes) {
        let again = Correction::from_saved_filters(
            "fuzz",
            correction.text(),
            &correction.filters_to_bytes(),
        )
        .unwrap();
        assert_eq!(again.levels_db(1e3), correction.levels_db(1e3));
        let (mut left, mut right) = ([0.5; 256], [0.5; 256]);
        Equaliser::new(&correction, 8e3).unwrap().process([&mut left, &mut right], true);
        assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
    }
});
