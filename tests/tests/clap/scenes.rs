//! Virtual speakers.

use crate::mono_response;
use auricle_tests::host::Plugin;
use auricle_tests::signal::{impulse, noise, null_db};

/// Each layout's azimuths, with `/elevation` where there is one.
const LAYOUTS: [(&str, usize, &str); 6] = [
    ("Quad", 4, "45 -45 135 -135"),
    ("5.1", 6, "30 -30 0 LFE 110 -110"),
    ("7.1", 8, "30 -30 0 LFE 135 -135 90 -90"),
    ("5.1.4", 12, "30 -30 0 LFE 110 -110 45/45 -45/45 135/45 -135/45 off off"),
    ("7.1.4", 12, "30 -30 0 LFE 135 -135 90 -90 45/45 -45/45 135/45 -135/45"),
    ("9.1.6", 16, "30 -30 0 LFE 135 -135 90 -90 60 -60 45/45 -45/45 90/45 -90/45 135/45 -135/45"),
];

/// The ears' response to an impulse in one channel. The other outputs must be silent.
fn channel_response(plugin: &mut Plugin, channel: usize) -> Vec<Vec<f32>> {
    let mut inputs = vec![vec![0.0; 600]; channel];
    inputs.push(impulse(600));
    let mut output = plugin.run(&inputs);
    assert!(output.split_off(2).concat().iter().all(|sample| *sample == 0.0));
    output
}

#[test]
fn each_channel_of_each_layout_arrives_from_its_angle() {
    for (name, channels, places) in LAYOUTS {
        for layout in
            [name, "Auto"].into_iter().filter(|layout| (name, *layout) != ("5.1.4", "Auto"))
        {
            let mut plugin = Plugin::playing(channels, &[("Layout", layout)]);
            for (channel, place) in places.split(' ').enumerate() {
                let got = channel_response(&mut plugin, channel);
                let (azimuth, elevation) = place.split_once('/').unwrap_or((place, "0"));
                match place {
                    "off" => assert!(got.concat().iter().all(|sample| *sample == 0.0)),
                    "LFE" => {
                        assert!(got[0] == got[1] && got[0].iter().filter(|x| **x != 0.0).eq([&1.0]))
                    }
                    _ => assert!(
                        null_db(
                            &got,
                            &mono_response(&[("Azimuth", azimuth), ("Elevation", elevation)])
                        ) < -90.0,
                        "{name}, {place}"
                    ),
                }
            }
        }
    }
}

#[test]
fn a_custom_channel_has_its_own_place_and_gain_and_the_scene_turns_as_one() {
    let custom = [
        ("Layout", "Custom"),
        ("Ch 4 Is LFE", "Off"),
        ("Ch 4 Azimuth", "100"),
        ("Ch 4 Elevation", "20"),
        ("Ch 4 Gain", "-6"),
        ("Azimuth", "15"),
    ];
    let wanted = mono_response(&[("Azimuth", "115"), ("Elevation", "20"), ("Gain", "-6")]);
    assert!(null_db(&channel_response(&mut Plugin::playing(8, &custom), 3), &wanted) < -90.0);
    // Tilting the scene up lifts the centre and leaves the sides where they are.
    let mut tilted = Plugin::playing(8, &[("Elevation", "40")]);
    assert!(
        null_db(&channel_response(&mut tilted, 2), &mono_response(&[("Elevation", "40")])) < -90.0
    );
    assert!(
        null_db(&channel_response(&mut tilted, 6), &mono_response(&[("Azimuth", "90")])) < -90.0
    );
}

#[test]
fn a_scene_nulls_against_the_sum_of_its_sources_rendered_singly() {
    let (room, inputs): (_, Vec<Vec<f32>>) = (
        [("Room Amount", "60"), ("Distance", "0.6"), ("Yaw", "17")],
        (0..4).map(|seed| noise(seed, 9000)).collect(),
    );
    let mut sum = vec![vec![0.0; 9000]; 2];
    for (input, azimuth) in inputs.iter().zip(["45", "-45", "135", "-135"]) {
        let single = Plugin::playing(1, &[&room[..], &[("Azimuth", azimuth)]].concat())
            .run(std::slice::from_ref(input));
        sum.iter_mut().flatten().zip(single.concat()).for_each(|(sum, sample)| *sum += sample);
    }
    let null = null_db(&Plugin::playing(4, &room).run(&inputs)[..2], &sum);
    println!("scene against its sources: {null:.1} dB");
    assert!(null < -100.0, "{null} dB");
}

#[test]
fn a_moving_scene_nulls_against_the_sum_of_its_channels() {
    let run = |playing: &dyn Fn(usize) -> bool| {
        let mut plugin = Plugin::playing(16, &[("Room Amount", "40")]);
        let changes: Vec<_> = (0..20)
            .map(|step| plugin.change(300 * step, "Azimuth", &(3 * step).to_string()))
            .collect();
        let input = |channel: usize| {
            if playing(channel) { noise(channel as u64, 8000) } else { vec![0.0; 8000] }
        };
        plugin.audio().run(&(0..16).map(input).collect::<Vec<_>>(), &[256], &changes)
    };
    let mut sum = vec![vec![0.0; 8000]; 16];
    for channel in 0..16 {
        sum.iter_mut()
            .flatten()
            .zip(run(&|other| other == channel).concat())
            .for_each(|(sum, sample)| *sum += sample);
    }
    assert!(null_db(&run(&|_| true), &sum) < -100.0);
}
