//! Wherever the renderer goes over to a cheaper path, or back, nothing clicks.

use auricle_tests::host::Plugin;
use auricle_tests::rooms::write_impulcifer;
use auricle_tests::signal::{tone, treble_peak_db};

const STUDIO: &[(&str, &str)] = &[("Room Amount", "60"), ("Reverb", "60"), ("Decay", "0.35")];
/// Each parameter, a value that costs something, and the one at which that work is left out.
const SHORTCUTS: [(&str, f32, f32); 12] = [
    ("Width", 60.0, 0.0),
    ("Distance", 3.0, 1.0),
    ("Distance", 0.6, 1.0),
    ("Room Amount", 60.0, 0.0),
    ("Reverb", 60.0, 0.0),
    ("Damping", 50.0, 0.0),
    ("Room Low Cut", 200.0, 0.0),
    ("Direct", 100.0, 0.0),
    ("Binaural", 60.0, 0.0),
    ("Binaural", 60.0, 100.0),
    ("Clarity", 60.0, 0.0),
    ("Measured Room", 100.0, 0.0),
];
const SWITCHES: [(&str, &str, &str); 5] = [
    ("Air", "On", "Off"),
    ("Doppler", "On", "Off"),
    ("Tone", "Measured", "Neutral"),
    ("Near Limit", "On", "Off"),
    ("Left Is Mono", "On", "Off"),
];

/// Goes through `values` a block apart, and a second later back.
fn click_db(plugin: &mut Plugin, name: &str, values: &[String]) -> f64 {
    plugin.set(name, &values[0]);
    plugin.audio().reset();
    let there = values.iter().zip((48_000..).step_by(480));
    let back = values.iter().rev().zip((96_000..).step_by(480));
    let changes: Vec<_> =
        there.chain(back).map(|(value, at)| plugin.change(at, name, value)).collect();
    let output =
        plugin.audio().run(&[tone(400.0, 144_000), tone(300.0, 144_000)], &[480], &changes);
    treble_peak_db(&output, 45_000)
}

#[test]
fn no_parameter_clicks_as_it_reaches_or_leaves_the_value_that_saves_work() {
    let folder = tempfile::tempdir().unwrap();
    let room = write_impulcifer(folder.path(), 48_000, 6000);
    let mut clicks = Vec::new();
    for (place, settings) in [
        ("dry", &[][..]),
        ("Studio", STUDIO),
        ("bare walls", &[("Room Amount", "60"), ("Damping", "0")]),
        ("measured", &[]),
    ] {
        let ramps = SHORTCUTS.iter().flat_map(|&(name, from, to)| {
            let value = move |share: f32| (from + (to - from) * share).to_string();
            [1u8, 30].map(|steps| {
                (name, (0..=steps).map(|step| value(f32::from(step) / f32::from(steps))).collect())
            })
        });
        let switches =
            SWITCHES.map(|(name, from, to)| (name, vec![from.to_owned(), to.to_owned()]));
        let mut plugin = Plugin::playing(
            2,
            &[settings, &[("Azimuth", "25"), ("Width", "30"), ("Distance", "2")]].concat(),
        );
        if place == "measured" {
            plugin.load(&room);
        }
        let state = plugin.save();
        for (name, values) in ramps.chain(switches) {
            plugin.restore(&state);
            let click = click_db(&mut plugin, name, &values);
            clicks.push((
                click,
                format!("{place}, {name} in {} steps: {click:.0} dB", values.len() - 1),
            ));
        }
    }
    clicks.sort_by(|a, b| b.0.total_cmp(&a.0));
    let worst: Vec<_> = clicks.iter().take(12).map(|(_, what)| what).collect();
    println!("{worst:#?}");
    assert!(clicks[0].0 < -70.0);
}
