//! The room and distance in the plugin: its controls, its tail and Doppler.

use auricle_tests::host::Plugin;
use auricle_tests::signal::{RATE, energy, impulse, noise, sine, splatter_db, tone, wide};

const ROOM: [(&str, &str); 5] = [
    ("Azimuth", "25"),
    ("Distance", "3"),
    ("Room Amount", "70"),
    ("Reverb", "70"),
    ("Decay", "0.5"),
];

#[test]
fn every_control_sweeps_and_jumps_cleanly_in_a_room() {
    const FRAMES: usize = 192_000;
    let mut worst = f64::MIN;
    for (name, from, to) in [
        ("Reverb", 0.0, 100.0),
        ("Decay", 0.2, 5.0),
        ("Damping", 0.0, 100.0),
        ("Room Size", 3.0, 20.0),
        ("Room Amount", 100.0, 0.0),
        ("Distance", 20.0, 0.2),
        ("Distance Level", 100.0, 0.0),
        ("Clarity", 0.0, 100.0),
        ("Azimuth", -180.0, 180.0),
        ("Yaw", -180.0, 180.0),
    ] {
        let mut plugin = Plugin::playing(1, &ROOM);
        plugin.set(name, &from.to_string());
        plugin.run(&[sine(48_000)]);
        let value =
            |frame: usize| format!("{:.4}", from + (to - from) * frame as f64 / FRAMES as f64);
        let lane: Vec<_> = (0..FRAMES)
            .step_by(512)
            .map(|frame| plugin.change(frame, name, &value(frame)))
            .collect();
        let swept = splatter_db(&plugin.audio().run(&[sine(FRAMES)], &[512], &lane));
        let jump = [plugin.change(FRAMES / 2 + 5, name, &value(FRAMES / 4))];
        let jumped = splatter_db(&plugin.audio().run(&[sine(FRAMES)], &[512], &jump));
        println!("{name}: {swept:.1} dB swept, {jumped:.1} dB with a jump");
        worst = worst.max(swept);
        assert!(jumped < -50.0, "{name}");
    }
    for name in ["Air", "Doppler"] {
        let mut plugin = Plugin::playing(1, &ROOM);
        plugin.run(&[sine(48_000)]);
        let flips = [(40_001, "Off"), (80_003, "On"), (120_007, "Off")]
            .map(|(frame, text)| plugin.change(frame, name, text));
        let switched = splatter_db(&plugin.audio().run(&[sine(FRAMES)], &[512], &flips));
        println!("{name}: {switched:.1} dB");
        worst = worst.max(switched);
    }
    assert!(worst < -65.0);
}

#[test]
fn the_tail_is_reported_and_two_bounces_are_identical_also_after_nan() {
    let mut plugin = Plugin::playing(1, &ROOM);
    let tail = plugin.audio().tail_frames() as usize;
    let first = plugin.run(&[impulse(tail + 4800)]);
    assert!(energy(&first[0][24_000..]) > 0.0 && energy(&first[0][tail..]) == 0.0);
    let spoilt =
        plugin.run(&[
            [noise(1, 999), vec![f32::NAN, f32::INFINITY, f32::MAX], noise(2, 9000)].concat()
        ]);
    assert!(spoilt.concat().iter().all(|sample| sample.is_finite()));
    plugin.audio().reset();
    assert!(plugin.run(&[impulse(tail + 4800)]) == first);
}

#[test]
fn doppler_delays_by_the_path_and_bends_the_pitch_without_aliasing() {
    let onset = |doppler| {
        let output =
            Plugin::playing(1, &[("Doppler", doppler), ("Distance", "15")]).run(&[impulse(4000)]);
        output[0].iter().position(|sample| sample.abs() > 0.005).unwrap() as f64
    };
    assert!(((onset("On") - onset("Off")) / RATE * 343.0 - 15.0).abs() < 0.3);
    for hz in [1e3, 12e3] {
        let mut plugin = Plugin::playing(
            1,
            &[("Doppler", "On"), ("Distance", "20"), ("Distance Level", "0"), ("Air", "Off")],
        );
        let metres = |frame: usize| format!("{:.4}", 20.0 - 10.0 * frame as f64 / RATE);
        let lane: Vec<_> = (0..72_000)
            .step_by(64)
            .map(|frame| plugin.change(frame, "Distance", &metres(frame)))
            .collect();
        let output = plugin.audio().run(&[tone(hz, 72_000)], &[512], &lane);
        let hann = (0..).map(|frame| 1.0 - (std::f64::consts::TAU * f64::from(frame) / RATE).cos());
        let windowed: Vec<f64> =
            wide(&output[0][24_000..]).iter().zip(hann).map(|(x, weight)| x * weight).collect();
        let (power, bent) =
            (auricle_engine::lab::power_spectrum(&windowed), (hz * (1.0 + 10.0 / 343.0)) as usize);
        let share = |reach: usize| {
            power[bent - reach..bent + reach].iter().sum::<f64>() / power.iter().sum::<f64>()
        };
        let stray_db = auricle_tests::signal::db(1.0 - share(150));
        println!("{hz} Hz: {stray_db:.1} dB");
        assert!(share(15) > 0.9 && stray_db < -60.0, "{hz} Hz: {}, {stray_db} dB", share(15));
    }
}
