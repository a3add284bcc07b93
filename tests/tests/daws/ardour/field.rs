//! From tracks to an exported ambiX file.

use super::Ardour;
use auricle_tests::host::Plugin;
use auricle_tests::signal::{RATE, null_db};

fn bounce(arguments: &[&str]) -> Option<Vec<Vec<f32>>> {
    let ardour = Ardour::new()?;
    ardour.install_processor("signal.lua");
    ardour.script("ardour_field.lua", arguments);
    ardour.set_length(1);
    Some(ardour.bounce())
}

/// What the script's two tracks add up to in the CLAP.
fn field() -> Vec<Vec<f32>> {
    let sine = |frame: u32| 0.1 * (std::f64::consts::TAU * f64::from(frame) / 48.0).sin() as f32;
    let input = [(0..48_000).map(|frame| if frame < 6000 { 0.0 } else { sine(frame) }).collect()];
    let tracks = [[("Azimuth", "60"), ("Elevation", "20")], [("Azimuth", "-130"), ("Gain", "-6")]];
    let [first, second] = tracks.map(|settings| {
        let mut plugin = Plugin::in_host(true);
        plugin.select(|name, _| name == "Mono to ambiX 3");
        plugin.set("Output", "ambiX 3");
        settings.iter().for_each(|(name, text)| plugin.set(name, text));
        plugin.activate(RATE);
        plugin.run(&input)
    });
    let sum = |(a, b): (&Vec<f32>, &Vec<f32>)| a.iter().zip(b).map(|(a, b)| a + b).collect();
    first.iter().zip(&second).map(sum).collect()
}

#[test]
fn tracks_export_as_third_order_ambix() {
    let Some(exported) = bounce(&[]) else { return };
    let null = null_db(&exported, &field());
    assert!(exported.len() == 16 && null < -80.0, "{null} dB");
}

#[test]
fn an_auricle_after_the_bus_monitors_it() {
    let Some(heard) = bounce(&["monitor"]) else { return };
    let wanted = Plugin::playing(16, &[("Ambisonics", "On")]).run(&field());
    let null = null_db(&heard, &wanted[..2]);
    assert!(null < -80.0, "{null} dB");
}
