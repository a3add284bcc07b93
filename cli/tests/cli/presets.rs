//! The plugin's sound from the command line, and a chosen loudness.

use crate::{Desk, stretch};
use auricle_presets::{FACTORY_PRESETS, Preset};
use auricle_tests::host::Plugin;
use auricle_tests::signal::{noise, null_db, pink};
use auricle_tests::{output_of, program};
use std::process::Command;

#[test]
fn the_default_preset_is_a_new_instance() {
    for channels in [1, 2, 6] {
        let input: Vec<_> = (0..channels).map(|seed| noise(seed, 24_000)).collect();
        let wanted = Plugin::playing(input.len(), &[]).run(&input);
        let got = stretch(&Desk::new(&input).render("--preset default"), 0..24_000);
        let null = null_db(&got, &wanted[..2]);
        assert!(null < -80.0, "{channels} channels: {null} dB");
    }
}

#[test]
fn every_built_in_preset_sounds_as_in_the_plugin_by_name_and_from_a_file() {
    let input = [noise(1, 24_000), noise(2, 24_000)];
    let desk = Desk::new(&input);
    for factory in &FACTORY_PRESETS {
        let (mut plugin, preset) = (Plugin::new(2), factory.preset());
        let mut state = plugin.save();
        for (id, value) in &preset.0 {
            let stored = &mut state["params"][id];
            *stored = match stored.as_object().unwrap().keys().next().unwrap().as_str() {
                "f32" => serde_json::json!({"f32": value}),
                "bool" => serde_json::json!({"bool": *value > 0.5}),
                _ => serde_json::json!({"i32": *value as i32}),
            };
        }
        plugin.restore(&state);
        plugin.activate(48e3);
        let got = desk.render(&format!("--preset {}", factory.name.replace(' ', "-")));
        let null = null_db(&stretch(&got, 0..24_000), &plugin.run(&input));
        assert!(null < -80.0, "{}: {null} dB", factory.name);
        desk.write("own.auricle-preset", &Preset::to_json(&preset));
        assert_eq!(desk.render("--preset own.auricle-preset"), got);
    }
    assert!(desk.run(1, "render in.wav out.wav --preset slow-orbti").contains("\"Slow orbit\""));
}

#[test]
fn loudness_is_what_ffmpeg_measures_and_a_high_true_peak_gets_a_notice() {
    let quiet = pink(2, 96_000).iter().map(|x| 0.01 * x).collect();
    let (desk, Some(ffmpeg)) =
        (Desk::new(&[[pink(1, 192_000), quiet].concat()]), program(&["ffmpeg"]))
    else {
        return;
    };
    for (lufs, is_hot) in [(-23.0, false), (-5.0, true)] {
        let said = desk.run(0, &format!("render in.wav out.wav --azimuth 40 --loudness {lufs}"));
        assert_eq!(said.contains("true peak"), is_hot, "{said}");
        let meter =
            "-i out.wav -af ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=- -f null -";
        let log =
            output_of(Command::new(&ffmpeg).args(meter.split(' ')).current_dir(desk.0.path()));
        let measured: f64 = log.trim().rsplit('=').next().unwrap().parse().unwrap();
        assert!((measured - lufs).abs() < 0.1, "{measured} LUFS for {lufs}");
    }
}
