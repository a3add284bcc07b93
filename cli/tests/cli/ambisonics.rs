//! ambiX out.

use crate::{Desk, ebu_reference, stretch};
use auricle_tests::signal::{impulse, noise, null_db, read_wav};
use auricle_tests::{output_of, program};
use std::process::Command;

#[test]
fn a_dry_sources_gains_are_the_harmonics_of_another_implementation() {
    let places = [["0", "0"], ["37", "21"], ["-112", "-48"], ["180", "5"], ["90", "90"]];
    let Some(text) = ebu_reference(&[&["harmonics"], places.as_flattened()].concat()) else {
        return;
    };
    let desk = Desk::new(&[noise(1, 500)]);
    for ([azimuth, elevation], gains) in
        places.iter().zip(serde_json::from_str::<Vec<Vec<f32>>>(&text).unwrap())
    {
        for (order, count) in [(1, 4), (2, 9), (3, 16)] {
            let words = format!("--to ambix{order} --azimuth {azimuth} --elevation {elevation}");
            let scaled = |gain: &f32| noise(1, 500).iter().map(|x| gain * x).collect();
            let wanted: Vec<Vec<f32>> = gains[..count].iter().map(scaled).collect();
            let null = null_db(&stretch(&desk.render(&words), 0..500), &wanted);
            assert!(null < -110.0, "{words}: {null} dB");
        }
    }
}

#[test]
fn a_field_is_read_back_without_a_flag_and_other_programs_open_it() {
    let desk = Desk::new(&[noise(1, 2000)]);
    for (order, count, bits) in [(1, 4, ""), (2, 9, " --bits 16"), (3, 16, " --bits 24")] {
        desk.run(0, &format!("render in.wav field.wav --azimuth 70 --to ambix{order}{bits}"));
        let [found, told] = ["", " --layout ambix"].map(|flag| {
            desk.run(0, &format!("render field.wav out.wav{flag}"));
            stretch(&read_wav(&desk.path("out.wav")), 0..2000)
        });
        assert!(null_db(&found, &told) < -100.0);
        for (name, words) in
            [("ffmpeg", "-y -i field.wav -f f32le raw"), ("sox", "field.wav -t f32 raw")]
        {
            let Some(other) = program(&[name]) else { continue };
            output_of(Command::new(other).args(words.split(' ')).current_dir(desk.0.path()));
            let bytes = desk.path("raw").metadata().unwrap().len();
            assert!(bytes >= 8000 * count && bytes.is_multiple_of(4 * count), "{name}");
        }
    }
}

#[test]
fn a_beds_lfe_goes_into_the_first_channel_and_flags_for_a_head_are_named() {
    let mut bed = vec![vec![0.0; 10]; 6];
    bed[3] = impulse(10);
    let desk = Desk::new(&bed);
    let said = desk.run(0, "render in.wav out.wav --to ambix1 --yaw 30");
    assert!(said.contains("LFE") && said.contains("--yaw"), "{said}");
    let field = read_wav(&desk.path("out.wav"));
    assert!(field[0][0] > 0.1 && field[1..].iter().flatten().all(|x| *x == 0.0));
}
