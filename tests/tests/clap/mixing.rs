//! Room Low Cut, Direct and Binaural.

use auricle_engine::{RoomPreset, Scene, lab};
use auricle_tests::host::Plugin;
use auricle_tests::signal::*;

fn in_room(room: RoomPreset, settings: &[(&str, &str)]) -> Plugin {
    let mut scene = Scene::default();
    room.apply(&mut scene);
    let mut plugin = Plugin::new(1);
    for (name, value) in [
        ("Room Amount", 100.0 * scene.room_amount),
        ("Room Size", scene.room_metres),
        ("Reverb", 100.0 * scene.reverb),
        ("Decay", scene.decay_seconds),
        ("Damping", 100.0 * scene.damping),
    ] {
        plugin.set(name, &value.to_string());
    }
    settings.iter().for_each(|(name, text)| plugin.set(name, text));
    plugin.activate(RATE);
    plugin
}

fn span(levels: impl Iterator<Item = f64>) -> f64 {
    let (low, high) =
        levels.fold((f64::MAX, f64::MIN), |(low, high), db| (low.min(db), high.max(db)));
    high - low
}

/// From E1 to E3, in the worse ear.
fn bass_span_db(plugin: &mut Plugin) -> f64 {
    let notes = || (0..=24).map(|note| 41.203 * (f64::from(note) / 12.0).exp2());
    let spans = ears(&plugin.run(&[impulse(200_000)]))
        .map(|ear| span(notes().map(|hz| lab::level_db(&ear, RATE, hz))));
    spans[0].max(spans[1])
}

#[test]
fn a_bass_line_is_even_in_every_named_room() {
    for room in RoomPreset::ALL {
        let span = bass_span_db(&mut in_room(*room, &[]));
        println!("{}: {span:.1} dB", room.name());
        assert!(span < 6.0, "{room:?}: {span}");
    }
    assert!(bass_span_db(&mut in_room(RoomPreset::Studio, &[("Room Low Cut", "Off")])) > 12.0);
}

#[test]
fn the_room_alone_and_the_direct_sound_alone_add_up_to_the_whole() {
    let place = [("Azimuth", "50"), ("Distance", "2")];
    let play = |room, direct| {
        in_room(room, &[place[0], place[1], ("Direct", direct)]).run(&[noise(1, 20_000)])
    };
    let room = play(RoomPreset::Studio, "0");
    assert_eq!(energy(&play(RoomPreset::Dry, "0").concat()), 0.0);
    let add = |(a, b): (&Vec<f32>, Vec<f32>)| a.iter().zip(b).map(|(a, b)| a + b).collect();
    let sum: Vec<Vec<f32>> = room.iter().zip(play(RoomPreset::Dry, "100")).map(add).collect();
    assert!(null_db(&sum, &play(RoomPreset::Studio, "100")) < -100.0);
}

/// Of the mono sum, in third octaves from 100 Hz to 16 kHz.
fn ripple_db(response: &[Vec<f32>]) -> f64 {
    let sum: Vec<f64> =
        response[0].iter().zip(&response[1]).map(|(l, r)| f64::from(l + r)).collect();
    let power = lab::power_spectrum(&sum);
    span((-10..=12).map(|band| {
        let bin = |edge: f64| {
            (1e3 * ((f64::from(band) + edge) / 3.0).exp2() * sum.len() as f64 / RATE) as usize
        };
        let band = &power[bin(-0.5)..=bin(0.5)];
        db(band.iter().sum::<f64>() / band.len() as f64)
    }))
}

#[test]
fn less_binaural_ripples_no_more_in_mono_is_flat_at_0_and_keeps_its_loudness() {
    let (mut most_ripple, mut most_lu) = (f64::MIN, 0f64);
    for azimuth in (0..=180).step_by(10).map(|degrees| degrees.to_string()) {
        let measures = ["0", "10", "25", "50", "75", "90", "100"].map(|percent| {
            let mut plugin = Plugin::playing(1, &[("Azimuth", &azimuth), ("Binaural", percent)]);
            (ripple_db(&plugin.run(&[impulse(8192)])), loudness_db(&plugin.run(&[pink(1, 48_000)])))
        });
        let [(at_none, _), .., (full_ripple, full_loudness)] = measures;
        assert!(at_none < 0.05, "{azimuth}°: {at_none}");
        for (ripple, loudness) in &measures[..6] {
            most_ripple = most_ripple.max(ripple - full_ripple);
            most_lu = most_lu.max((loudness - full_loudness).abs());
        }
    }
    println!("at most {most_ripple:.2} dB more ripple, and {most_lu:.2} LU");
    assert!(most_ripple < 0.3 && most_lu < 1.0, "{most_ripple} dB, {most_lu} LU");
}

#[test]
fn at_0_it_pans_by_level_alone() {
    let play = |azimuth| {
        Plugin::playing(1, &[("Azimuth", azimuth), ("Binaural", "0")]).run(&[impulse(600)])
    };
    let [front, half, side] = ["0", "30", "90"].map(play);
    assert!(
        balance_db(&front).abs() < 1e-3
            && (balance_db(&half) - 7.66).abs() < 0.01
            && balance_db(&side) > 80.0
    );
    assert!(db(energy(&half.concat()) / energy(&front.concat())).abs() < 0.01);
    assert!(
        half.iter()
            .all(|ear| ear.iter().filter(|sample| **sample != 0.0).count() == 1 && ear[3] > 0.0)
    );
}

#[test]
fn an_ambisonic_field_at_0_is_plain_stereo() {
    let mut plugin = Plugin::playing(4, &[("Ambisonics", "On"), ("Binaural", "0")]);
    let from_the_left = plugin.run(&[impulse(8192), impulse(8192)]);
    assert!(ripple_db(&from_the_left) < 0.05 && balance_db(&from_the_left) > 12.0);
}

#[test]
fn each_is_smooth_when_swept_and_when_it_jumps() {
    for (name, highest) in [("Room Low Cut", 500.0), ("Direct", 100.0), ("Binaural", 100.0)] {
        let mut plugin = in_room(RoomPreset::Studio, &[("Azimuth", "50")]);
        let mut at =
            |frame: usize, share: f64| plugin.change(frame, name, &(highest * share).to_string());
        let sweep: Vec<_> =
            (0..375).map(|step| at(512 * step, (step as f64 / 187.0 - 1.0).abs())).collect();
        let jumps: Vec<_> = (1..8).map(|step| at(12_000 * step, (step % 2) as f64)).collect();
        plugin.run(&[sine(48_000)]);
        let swept = splatter_db(&plugin.audio().run(&[sine(192_000)], &[512], &sweep));
        let click = click_size(&plugin.audio().run(&[sine(96_000)], &[512], &jumps));
        println!("{name}: {swept:.0} dB, {click}");
        assert!(swept < -65.0 && click < 3e-3, "{name}: {swept} dB, {click}");
    }
}
