//! Loudspeaker arrangements and the tail, as a VST3 host asks for them.

use auricle_tests::layouts::{self, LAYOUTS};
use auricle_tests::signal::{balance_db, noise};
use auricle_tests::vst3_host::Vst3;

const STEREO: u64 = 0x3;

fn check(input: u64, output: u64, places: &str) {
    let plugin = Vst3::new();
    assert!(plugin.arrange(input, output), "{input:x} to {output:x}");
    assert_eq!(plugin.arrangements(), [input, output].map(|mask| (mask, mask.count_ones())));
    plugin.activate();
    layouts::check(|inputs| plugin.process(inputs), places);
}

#[test]
fn each_arrangement_is_taken_reported_and_placed_to_itself_and_to_stereo() {
    for (_, mask, places) in LAYOUTS {
        check(mask, mask, places);
        check(mask, STEREO, places);
    }
    check(1 << 19, STEREO, "0");
    check(0x503f, STEREO, "30 -30 0 LFE 110 -110 45/45 -45/45");
}

#[test]
fn arrangements_of_the_first_few_bits_still_name_their_loudspeakers() {
    check(0xf, STEREO, "30 -30 0 LFE");
    check(0xff, STEREO, "30 -30 0 LFE 110 -110 15 -15");
    check(0x1ff, STEREO, "30 -30 0 LFE 110 -110 15 -15 180");
    check(0x7ff, STEREO, "30 -30 0 LFE 135 -135 15 -15 180 90 -90");
}

#[test]
fn a_mask_that_only_counts_the_channels_gets_the_usual_layout() {
    for (_, mask, places) in [LAYOUTS[4], LAYOUTS[6], LAYOUTS[7]] {
        check((1 << mask.count_ones()) - 1, STEREO, places);
    }
}

#[test]
fn an_arrangement_that_cannot_work_is_refused_and_changes_nothing() {
    let plugin = Vst3::new();
    for (input, output) in
        [(1 << 19, 1 << 19), (0x3f, 0x7), (0, STEREO), (0xff_ffff, STEREO), (!0, !0)]
    {
        assert!(!plugin.arrange(input, output));
        assert_eq!(plugin.arrangements(), [(STEREO, 2); 2]);
    }
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    let plugin = Vst3::new();
    plugin.activate();
    assert!(plugin.tail_frames() > 3000);
}

#[test]
fn an_ambisonic_arrangement_is_decoded_not_played_as_loudspeakers() {
    const FIRST_ORDER: u64 = 0xf << 20;
    let (plugin, sound) = (Vst3::new(), noise(1, 500));
    assert!(plugin.arrange(FIRST_ORDER, STEREO));
    assert_eq!(plugin.arrangements()[0], (FIRST_ORDER, 4));
    plugin.activate();
    // From the right, where two loudspeakers in opposite phase would be equally loud.
    assert!(
        balance_db(&plugin.process(&[sound.clone(), sound.iter().map(|x| -x).collect()])) < -5.0
    );
}

#[test]
fn a_field_goes_out_on_an_ambisonic_bus_and_on_any_wide_bus_both_ways() {
    const THIRD_ORDER: u64 = 0xf << 20 | 0xfff << 38;
    let sound = noise(1, 500);
    for (input, output) in [
        (1 << 19, THIRD_ORDER),
        (STEREO, THIRD_ORDER),
        (0xffff, 0xffff),
        (THIRD_ORDER, THIRD_ORDER),
        (0xffff << 30, 0xffff << 30),
    ] {
        let plugin = Vst3::new();
        let mut state = plugin.save();
        state["params"]["output"] = serde_json::json!({"string": "ambix3"});
        state["params"]["azimuth"] = serde_json::json!({"f32": 90.0});
        plugin.restore(&state);
        assert!(plugin.arrange(input, output), "{input:x} to {output:x}");
        plugin.activate();
        let field = plugin.process(&[sound.clone(), sound.clone()]);
        let gains = [0, 1, 3, 9].map(|channel| field[channel][7] / sound[7]);
        let wanted = [1.0, 1.0, 0.0, -(5f32 / 8.0).sqrt()];
        assert!(
            gains.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-4),
            "{input:x}: {gains:?}"
        );
    }
}
