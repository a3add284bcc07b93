//! Projects made by a script, and bounced.

use super::Ardour;
use auricle_tests::host::Plugin;
use auricle_tests::layouts::{FRAMES, LAYOUTS, channel_response, check_place};
use auricle_tests::signal::{balance_db, db, energy, null_db};
use auricle_tests::sofa_writer::Sofa;
use std::fs;

#[test]
fn in_ardour_an_azimuth_lane_moves_the_bounce_from_left_to_right() {
    for channels in [1, 2] {
        let Some(ardour) = Ardour::with_project(channels, "Auricle") else { return };
        let bounce = ardour.bounce();
        let balance = |at: usize| {
            balance_db(&[bounce[0][at..at + 9600].to_vec(), bounce[1][at..at + 9600].to_vec()])
        };
        let [start, middle, end] = [0, 43_200, 86_000].map(balance);
        assert!(
            start > 3.0 && middle.abs() < 1.5 && end < -3.0,
            "{channels} channels: {start}, {middle}, {end} dB"
        );
    }
}

#[test]
fn in_ardour_a_saved_project_nulls_without_its_file() {
    let Some(ardour) = Ardour::with_project(2, "Auricle") else { return };
    let (built_in, file) = (ardour.bounce(), Sofa::toy().write(ardour.home.path(), "toy.sofa"));
    ardour.edit_state(|state| state["fields"]["loading"] = file.to_str().unwrap().into());
    let original = ardour.bounce();
    assert!(null_db(&original, &built_in) > -20.0);

    ardour.script("ardour_project.lua", &[]);
    ardour.edit_state(|state| {
        assert!(state["fields"]["loading"].is_null() && state["fields"]["set"] != "built-in")
    });
    fs::remove_file(file).unwrap();
    let null = null_db(&ardour.bounce(), &original);
    assert!(null < -100.0, "{null} dB");
}

#[test]
fn in_ardour_each_channel_of_a_surround_bus_arrives_from_its_angle() {
    for (_, mask, places) in [LAYOUTS[1], LAYOUTS[6]] {
        let Some(ardour) = Ardour::with_project(mask.count_ones() as usize, "Auricle Surround")
        else {
            return;
        };
        let bounce = ardour.bounce();
        // The LFE's impulse passes through whole, and so tells when the others were played.
        let lfe = bounce[0].iter().position(|sample| (sample - 1.0).abs() < 1e-6).unwrap();
        let direct = channel_response(&mut |inputs| Plugin::playing(6, &[]).run(inputs), 3);
        let delay = direct[0].iter().position(|sample| *sample == 1.0).unwrap();
        for (place, start) in places.split(' ').zip((lfe - delay - 18_000..).step_by(6000)) {
            let ears: Vec<Vec<f32>> =
                bounce.iter().map(|ear| ear[start..start + FRAMES].to_vec()).collect();
            check_place(&ears, place);
        }
    }
}

#[test]
fn in_ardour_a_mono_track_is_mono_at_any_width_and_in_bypass_unless_its_project_is_older() {
    let Some(stereo) = Ardour::with_project(2, "Auricle").map(|ardour| ardour.bounce()) else {
        return;
    };
    let Some(ardour) = Ardour::with_project(1, "Auricle") else { return };
    let level_db = |ears: &[Vec<f32>]| db(energy(&ears.concat()) / energy(&stereo.concat()));
    let mono = ardour.bounce();
    assert!(null_db(&mono, &stereo) < -80.0, "{} dB", level_db(&mono));

    ardour.set("Width", 120.0);
    assert!(null_db(&ardour.bounce(), &mono) < -100.0);
    ardour.set("Width", 0.0);
    ardour.set("Detect Mono", 0.0);
    assert!((level_db(&ardour.bounce()) + 6.02).abs() < 0.1);

    ardour.set("Detect Mono", 1.0);
    ardour.set("Bypass", 1.0);
    let bypassed = ardour.bounce();
    assert!(null_db(&bypassed[..1], &bypassed[1..]) < -100.0);
}
