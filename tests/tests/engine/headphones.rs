//! Headphone corrections: what is read, and what is played.

use auricle_engine::{Correction, Equaliser, lab};
use auricle_tests::signal::{click_size, impulse, sine, wide};
use proptest::prelude::*;
use std::f64::consts::PI;

const CLEAN: &str = include_str!("../../fixtures/headphones.txt");

fn read(text: &str) -> Correction {
    Correction::from_bytes("eq.txt", text.as_bytes()).unwrap()
}

fn sweep() -> impl Iterator<Item = f64> {
    (0..=120).map(|step| 20.0 * 800f64.powf(f64::from(step) / 120.0))
}

fn played(correction: &Correction, rate: f64) -> [Vec<f64>; 2] {
    let mut equaliser = Equaliser::new(correction, rate).unwrap();
    equaliser.reset(true);
    let [mut left, mut right] = [(); 2].map(|()| impulse(equaliser.tail_frames()));
    equaliser.process([&mut left, &mut right], true);
    [wide(&left), wide(&right)]
}

#[test]
fn each_kind_of_filter_has_its_textbook_level() {
    for (line, hz, db) in [
        ("Filter 1: ON PK Fc 1000 Hz Gain 6 dB Q 2", 1e3, 6.0),
        ("Filter: ON PEQ Fc 1.000 Hz Gain -4,5 dB BW Oct 0.167", 1e3, -4.5),
        ("Filter 1: ON LSC Fc 200 Hz Gain 8 dB Q 0.7", 200.0, 4.0),
        ("Filter 1: ON LS Fc 400 Hz Gain 8 dB", 20.0, 8.0),
        ("Filter 1: ON HS Fc 1000 Hz Gain -6 dB", 16e3, -6.0),
        ("Filter 1: ON LP Fc 3000 Hz", 3e3, -3.01),
        ("Filter 1: ON HPQ Fc 100 Hz Q 2", 100.0, 6.02),
        ("Filter 1: ON BP Fc 500 Hz Q 3", 500.0, 0.0),
        (
            "Preamp: -2 dB\nFilter 1: ON AP Fc 500 Hz Q 3\nFilter 2: OFF None\nPreamp: -1 dB",
            480.0,
            -3.0,
        ),
        ("GraphicEQ: 20 0; 100 -8; 400 4; 20000 4", 200.0, -2.0),
    ] {
        let got = lab::level_db(&played(&read(line), 48e3)[0], 48e3, hz);
        assert!((got - db).abs() < 0.1, "{line}: {got} dB");
    }
    let sides = read("Channel: R\nPreamp: -5 dB\nChannel: all\nPreamp: -1 dB").levels_db(1e3);
    assert_eq!(sides.map(f64::round), [-1.0, -6.0]);
}

#[test]
fn both_forms_are_matched_to_16_khz_at_any_rate_with_no_latency() {
    let parametric = read(CLEAN);
    let points = (0..127).map(|step| (20.0 * 1.0563f64.powi(step)).round());
    let points: Vec<String> =
        points.map(|hz| format!("{hz} {:.1}", parametric.levels_db(hz)[0])).collect();
    let graphic = read(&format!("GraphicEQ: {}", points.join("; ")));
    let peak = read("Filter 1: ON PK Fc 8800 Hz Gain 5.1 dB Q 1.42");
    for rate in [44_100.0, 48e3, 96e3, 192e3] {
        // The analogue prototype, at the frequency that the bilinear transform gives it.
        let peak_db = |hz: f64| {
            let (ratio, root) =
                ((PI * hz / rate).tan() / (PI * 8800.0 / rate).tan(), 10f64.powf(5.1 / 40.0));
            20.0 * ((1.0 - ratio * ratio).hypot(ratio * root / 1.42)
                / (1.0 - ratio * ratio).hypot(ratio / root / 1.42))
            .log10()
        };
        for (correction, wanted) in
            [(&graphic, &(|hz| graphic.levels_db(hz)[0]) as &dyn Fn(f64) -> f64), (&peak, &peak_db)]
        {
            let [left, _] = played(correction, rate);
            let worst = sweep()
                .map(|hz| (lab::level_db(&left, rate, hz) - wanted(hz)).abs())
                .fold(0.0, f64::max);
            println!("{rate} Hz: {worst:.3} dB");
            assert!(worst < 0.3 && left[..4].iter().any(|sample| sample.abs() > 0.1));
        }
    }
}

#[test]
fn switching_it_does_not_click() {
    let (mut equaliser, mut left, mut right) =
        (Equaliser::new(&read(CLEAN), 48e3).unwrap(), sine(48_000), sine(48_000));
    for (index, (left, right)) in left.chunks_mut(12_011).zip(right.chunks_mut(12_011)).enumerate()
    {
        equaliser.process([left, right], index % 2 == 1);
    }
    assert!(click_size(&[left, right]) < 0.003);
}

#[test]
fn a_file_as_people_save_it_gives_the_same_curve() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        marked.clone().into(),
        CLEAN.replace('\n', "\r").to_uppercase().into(),
        CLEAN.replace('.', ",").replace(' ', " \t ").to_lowercase().into(),
        CLEAN.replace('-', "\u{2212}").replace(' ', "\u{a0}").into(),
        [
            b"Filter Settings file\n\nRoom EQ V5.20\nDated: 1 M\xe4rz 2020\n# Preamp: 3 dB\n",
            CLEAN.as_bytes(),
        ]
        .concat(),
    ] {
        let (got, clean) = (Correction::from_bytes("eq.txt", &bytes).unwrap(), read(CLEAN));
        assert!(sweep().all(|hz| got.levels_db(hz) == clean.levels_db(hz)), "{}", got.text());
    }
}

#[test]
fn what_cannot_be_honoured_is_named_with_its_line() {
    for (text, words) in [
        ("Preamp: 0 dB\nInclude: more.txt".into(), ["line 2", "Include"]),
        ("\n\nFilter 1: ON XYZ Fc 100 Hz".into(), ["line 3", "XYZ"]),
        ("Filter 1: ON PK Fc 100 Hz Gain 400 dB Q 1".into(), ["line 1", "400"]),
        ("Filter 1: ON PK Fc 100 Hz Gain 0.1 dB Q 1\n".repeat(101), ["line 101", "100"]),
    ] {
        let error = Correction::from_bytes("eq.txt", text.as_bytes()).unwrap_err().to_string();
        assert!(
            words.iter().all(|word| error.to_lowercase().contains(&word.to_lowercase())),
            "{error}"
        );
    }
    assert!(read("Device: Speakers\nPreamp: -1 dB").notices()[0].contains("Device"));
    assert!(Correction::from_bytes("eq.txt", "Preamp: 20 dB\n".repeat(5).as_bytes()).is_err());
    assert!(
        Correction::from_bytes("eq.txt", format!("{CLEAN}{}", "#\n".repeat(1 << 20)).as_bytes())
            .is_err()
    );
}

proptest! {
    #![proptest_config(auricle_tests::seeded(200))]

    #[test]
    fn whatever_is_accepted_plays_finite_sound(changes in prop::collection::vec((0..CLEAN.len(), prop::sample::select(b"0123456789.,- \nQe".to_vec())), 1..5)) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        if let Ok(correction) = Correction::from_bytes("eq.txt", &bytes) {
            let (mut left, mut right) = (sine(2000), sine(2000));
            Equaliser::new(&correction, 44_100.0).unwrap().process([&mut left, &mut right], true);
            prop_assert!(left.iter().all(|sample| sample.abs() < 1e3));
        }
    }
}

#[test]
fn no_rate_takes_a_correction_past_30_db() {
    let high = "Filter: ON PK Fc 30000 Hz Gain 28 dB Q 1\nFilter: ON HS Fc 26000 Hz Gain 1 dB\nFilter: ON PK Fc 31000 Hz Gain 28 dB Q 1\nFilter: ON PK Fc 60000 Hz Gain -28 dB Q 1";
    let apart = "Filter: ON PK Fc 9000 Hz Gain 25 dB Q 8\nFilter: ON PK Fc 16000 Hz Gain 25 dB Q 8";
    assert!(read(high).notices()[0].contains("turned down") && read(apart).notices().is_empty());
    for (text, rate) in [(high, 96e3), (high, 192e3), (apart, 16e3)] {
        let [mut response, _] = played(&read(text), rate);
        response.resize(1 << 18, 0.0);
        let peak_db = 10.0 * lab::power_spectrum(&response).into_iter().fold(0.0, f64::max).log10();
        assert!((29.0..30.05).contains(&peak_db), "{peak_db} dB at {rate} Hz");
    }
}

#[test]
fn other_tools_forms_give_the_curve_of_the_same_filters() {
    let wanted = read(
        "Preamp: -5 dB\nFilter: ON PK Fc 60 Hz Gain 5 dB Q 0.8\nFilter: ON LSC Fc 200 Hz Gain -7 dB Q 0.6",
    );
    for text in [
        "[General]\nPreAmp=-5\n[Frequencies]\nFrequency1=60\nFrequency2=200\n[Gains]\nGain1=5\nGain2=-7\n\
         [Qualities]\nQuality1=0.8\nQuality2=0.6\n[Filters]\nFilter2=14",
        "Preamp: -5 dB\nNumber\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\n1\tTrue\tAuto\tPK\t60\t5\t0.8\n\
         2\tFalse\tAuto\tPK\t90\t3\t1\n3\tTrue\tAuto\tLS_Q\t200\t-7\t0.6\n4\tTrue\tAuto\tNone",
        "Preamp: -5 dB\nFilter 1: ON PK Fc 60 Hz Gain 5 dB Q 0.8 less boom\nFilter 2: ON PK Fc 900 Hz Gain 9 dB Q 0\n\
         Filter 3: ON LS Q Fc 200 Hz Gain -7 dB Q 0.6\nStage: capture\nPreamp: 12 dB",
    ] {
        let got = read(text);
        assert!(
            sweep().all(|hz| (got.levels_db(hz)[0] - wanted.levels_db(hz)[0]).abs() < 0.01),
            "{text}"
        );
    }
    let unknown =
        Correction::from_bytes("eq.txt", b"Preamp: -5 dB\nband 60 Hz 5 dB 0.8\nband 200 Hz 3 dB 1");
    assert!(unknown.unwrap_err().to_string().contains("not understood"));
}

#[test]
fn a_stored_text_is_never_taken_for_another_kind_of_file() {
    // Release 0.2 played the commands in such a text, and left out the rest.
    let stored = format!("[General]\n[Frequencies]\nFrequency1=60\n[Gains]\nGain1=5\n{CLEAN}");
    let restored =
        Correction::from_saved_text("eq.txt", &stored, auricle_engine::Dialect::Release03).unwrap();
    assert!(sweep().all(|hz| restored.levels_db(hz) == read(CLEAN).levels_db(hz)));

    let damaged = Correction::from_bytes("eq.wav", format!("RIFF1234\0WAVE\n{CLEAN}").as_bytes());
    assert!(damaged.unwrap_err().to_string().contains("header is damaged"));
}

#[test]
fn an_include_is_followed_within_its_folder_alone_and_stored() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("config");
    std::fs::create_dir_all(folder.join("phones")).unwrap();
    std::fs::write(folder.join("phones/mine.txt"), CLEAN).unwrap();
    std::fs::write(outer.path().join("other.txt"), CLEAN).unwrap();
    let open = |name: &str| {
        std::fs::write(folder.join("config.txt"), format!("Include: {name}")).unwrap();
        Correction::open(&folder.join("config.txt")).map_err(|error| error.to_string())
    };
    let stored = read(open("phones\\mine.txt").unwrap().text());
    assert!(sweep().all(|hz| stored.levels_db(hz) == read(CLEAN).levels_db(hz)));
    for outside in ["../other.txt", outer.path().join("other.txt").to_str().unwrap()] {
        assert!(open(outside).unwrap_err().contains("outside"));
    }
    assert!(open("config.txt").unwrap_err().contains("8 deep"));
}

#[test]
fn an_impulse_response_is_played_as_it_is_and_stored() {
    let (folder, mut taps) = (tempfile::tempdir().unwrap(), [vec![0.0; 3000], vec![0.0; 3000]]);
    (taps[0][0], taps[0][2500], taps[1][3]) = (0.5, -0.25, 0.75);
    auricle_tests::signal::write_wav(&folder.path().join("eq.wav"), 48_000, &taps).unwrap();
    let stored = read(Correction::open(&folder.path().join("eq.wav")).unwrap().text());
    for (got, wanted) in played(&stored, 48e3).iter().zip(&taps) {
        assert!(
            got.len() > 2500
                && got.iter().zip(wide(wanted)).all(|(got, wanted)| (got - wanted).abs() < 1e-5)
        );
    }
}
