//! Corrections sound as Equalizer APO plays them.

use auricle_engine::{Correction, Dialect, Direction, Equaliser};
use auricle_tests::rooms::room_responses;
use auricle_tests::signal::{impulse, write_wav};
use auricle_tests::sofa_writer::toy_responses;
use std::path::Path;

fn open(folder: &Path, text: &str) -> Correction {
    std::fs::write(folder.join("config.txt"), text).unwrap();
    Correction::open(&folder.join("config.txt")).unwrap()
}

fn read(text: &str) -> Result<Correction, String> {
    Correction::from_bytes("eq.txt", text.as_bytes()).map_err(|error| error.to_string())
}

fn rounded_db(correction: &Correction) -> [f64; 2] {
    correction.levels_db(1e3).map(f64::round)
}

/// What each ear does to a constant.
fn gains(correction: &Correction, rate: f64) -> [f32; 2] {
    let mut equaliser = Equaliser::new(correction, rate).unwrap();
    equaliser.reset(true);
    let [mut left, mut right] = [(); 2].map(|()| impulse(4096));
    equaliser.process([&mut left, &mut right], true);
    [left, right].map(|ear| (20.0 * ear.iter().sum::<f32>()).round() / 20.0)
}

#[test]
fn a_line_that_is_switched_off_is_skipped_but_in_an_older_project() {
    for (line, is_told) in [
        ("; Filter 2: ON PK Fc 1000 Hz Gain 6 dB Q 1", false),
        ("  ;Preamp: 6 dB", false),
        ("- Filter 2: ON PK Fc 1000 Hz Gain 6 dB Q 1", true),
        ("Filter 2: PK Fc 1000 Hz Gain 6 dB Q 1", true),
    ] {
        let text = format!("Preamp: -9 dB\n{line}\n{line}");
        let correction = read(&text).unwrap();
        assert_eq!(
            (rounded_db(&correction), !correction.notices().is_empty()),
            ([-9.0; 2], is_told)
        );
        let older = Correction::from_saved_text("eq.txt", &text, Dialect::Release03).unwrap();
        assert_eq!(rounded_db(&older), [3.0; 2], "{line}");
    }
}

#[test]
fn an_accountants_negative_number_is_refused_with_its_line() {
    for number in ["(4.5)", "4.5-", "(4,5 dB)", "4.5\u{2212}"] {
        for line in
            ["Preamp: # dB", "Filter: ON PK Fc 99 Hz Gain # dB Q 1", "GraphicEQ: 20 #; 99 0"]
        {
            let error = read(&format!("Preamp: -1 dB\n{}", line.replace('#', number))).unwrap_err();
            assert!(error.contains("line 2"), "{error}");
        }
    }
    let remarked = read("Filter 1: ON PK Fc 1000 Hz Gain (-4) dB Q 1 (2) for 500-2000 Hz");
    assert_eq!(rounded_db(&remarked.unwrap()), [-4.0; 2]);
}

#[test]
fn a_heading_may_speak_of_decibels_and_hertz() {
    let heading =
        "Measured at 94 dB SPL\nA target with 4 dB more below 105 Hz\nHD 650, 1 kHz, 2 dB\n";
    for line in ["GraphicEQ: 20 -3; 20000 -3", "Filter: ON PK Fc 1000 Hz Gain -3 dB Q 1"] {
        assert_eq!(rounded_db(&read(&format!("{heading}{line}")).unwrap()), [-3.0; 2]);
    }
}

#[test]
fn of_responses_for_several_rates_the_nearest_plays_also_once_stored() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = String::new();
    for (rate, gain) in [(44_100, 0.25), (48_000, 0.5), (96_000, 0.75)] {
        write_wav(&folder.path().join(format!("{rate}.wav")), rate, &[vec![gain]]).unwrap();
        text += &format!("Convolution: {rate}.wav\n");
    }
    let opened = open(folder.path(), &text);
    assert!(opened.notices()[0].contains("44.1, 48, 96 kHz") && opened.files().len() == 4);
    let stored = Correction::from_saved_filters("", "", &opened.filters_to_bytes()).unwrap();
    for (rate, gain) in [(44_100.0, 0.25), (48e3, 0.5), (96e3, 0.75)] {
        assert_eq!([gains(&opened, rate), gains(&stored, rate)], [[gain; 2]; 2]);
    }
    let both = "ImpulseResponse: 44100 0.5\nImpulseResponse: 48000 0.5";
    let older = Correction::from_saved_text("", both, Dialect::Release03).unwrap();
    let stored = Correction::from_saved_filters("", "", &older.filters_to_bytes()).unwrap();
    assert_eq!(rounded_db(&stored), [-12.0; 2]);
}

#[test]
fn the_first_selected_channel_takes_a_responses_first() {
    let folder = tempfile::tempdir().unwrap();
    write_wav(&folder.path().join("eq.wav"), 48_000, &[vec![0.25], vec![0.5]]).unwrap();
    for (channel, wanted) in [("R", [1.0, 0.25]), ("L", [0.25, 1.0]), ("R L", [0.25, 0.5])] {
        let correction = open(folder.path(), &format!("Channel: {channel}\nConvolution: eq.wav"));
        assert_eq!(gains(&correction, 48e3), wanted);
    }
}

#[test]
fn a_stage_ends_with_its_file_and_nothing_of_a_microphones_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let microphone =
        "Stage: capture\nChannel: L\nVSTPlugin: hiss.dll\nInclude: gone.txt\nPreamp: 9 dB";
    std::fs::write(folder.path().join("microphone.txt"), microphone).unwrap();
    for start in ["Include: microphone.txt", &format!("{microphone}\nStage: post-mix")] {
        assert_eq!(rounded_db(&open(folder.path(), &format!("{start}\nPreamp: -4 dB"))), [-4.0; 2]);
    }
}

#[test]
fn a_loudspeakers_response_is_named_as_one_and_a_correction_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let is_named = |ears: [Vec<f64>; 2]| {
        let ears = ears.map(|ear| ear.iter().map(|tap| *tap as f32).collect());
        write_wav(&folder.path().join("eq.wav"), 48_000, &ears).unwrap();
        let correction = open(folder.path(), "Convolution: eq.wav");
        correction.notices().iter().any(|notice| notice.contains("loudspeaker in a room"))
    };
    assert!(is_named(room_responses(Direction::FRONT, 1, 9000)));
    assert!(is_named(toy_responses(Direction::from_degrees(30.0, 0.0))));
    let ringing = "Filter: ON PK Fc 40 Hz Gain 9 dB Q 8\nFilter: ON PK Fc 6000 Hz Gain -9 dB Q 6";
    let mut equaliser = Equaliser::new(&read(ringing).unwrap(), 48e3).unwrap();
    equaliser.reset(true);
    let [mut left, mut right] = [(); 2].map(|()| impulse(20_000));
    equaliser.process([&mut left, &mut right], true);
    assert!(!is_named([left, right].map(|ear| auricle_tests::signal::wide(&ear))));
}
