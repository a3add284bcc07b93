//! Nothing that is done in the editor reaches a bounce, but through the saved state.

use super::Rig;
use crate::audio::Player;
use crate::instance::Instance;
use crate::transport::Transport;
use auricle_tests::signal::{energy, noise, null_db};
use auricle_tests::wait_until;
use egui_kittest::kittest::Queryable;
use nice_plug::prelude::Params;
use proptest::prelude::*;

/// Each is a row of clicks. One that finds nothing to click is cut short.
const ACTIONS: &[&[&str]] = &[
    &["Head", "Find my head", "Start"],
    &["Head", "Sound Play B"],
    &["Head", "Leave"],
    &["Head", "Head 1012"],
    &["Room", "Room Studio"],
    &["Motion", "Motion Orbit"],
    &["Tracking", "Recentre"],
    &["Presets", "Fly-by"],
    &["Presets", "Voice close by"],
    &["Side A"],
    &["Side B"],
    &["Undo"],
    &["Redo"],
    &["Bypass"],
];

fn play(
    player: &mut Player,
    instance: &Instance,
    input: &[f32],
    is_playing: bool,
) -> Vec<Vec<f32>> {
    let mut ears = vec![input.to_vec(), vec![0.0; input.len()]];
    let transport = Transport { is_playing, seconds: Some(3.0), ..Transport::default() };
    player.process(
        instance,
        None,
        &mut ears.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        &transport,
    );
    ears
}

fn reopened(original: &Instance) -> Instance {
    let copy = Instance::default();
    for ((_, from, _), (_, to, _)) in original.param_map().into_iter().zip(copy.param_map()) {
        // SAFETY: both instances are alive.
        let value = unsafe { from.unmodulated_normalized_value() };
        // A project stores exact values. Here both are rounded alike.
        for param in [from, to] {
            // SAFETY: as above.
            unsafe { param._internal_set_normalized_value(value) };
        }
    }
    copy.deserialize_fields(&original.serialize_fields());
    copy.host().wiring().configure([1, 2], original.host().wiring().map());
    copy
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn after_any_clicks_a_bounce_nulls_against_the_reopened_project(
        actions in prop::collection::vec(prop::sample::select(ACTIONS), 1..7),
    ) {
        let mut rig = Rig::new(1);
        let instance = rig.instance.clone();
        let mut player = Player::activate(&instance, 48e3).unwrap();
        rig.type_value("Azimuth", "50");
        for action in actions {
            for label in action {
                let Some(node) = rig.ui.query_all_by_label(label).next() else { break };
                node.click();
                rig.ui.run_steps(12);
            }
            play(&mut player, &instance, &noise(1, 3000), false);
        }
        wait_until("the head plays", || !instance.heads().is_loading() && instance.heads().status().work.is_none());
        (0..20).for_each(|_| _ = play(&mut player, &instance, &[0.0; 4000], false));

        let copy = reopened(&instance);
        let fresh = play(&mut Player::activate(&copy, 48e3).unwrap(), &copy, &noise(2, 6000), true);
        let null = null_db(&play(&mut player, &instance, &noise(2, 6000), true), &fresh);
        prop_assert!(null < -100.0, "{null:.1} dB");
    }
}

#[test]
fn playback_pauses_the_listening_test_and_its_next_sound_does_not_follow() {
    let mut rig = Rig::new(1);
    let instance = rig.instance.clone();
    let mut player = Player::activate(&instance, 48e3).unwrap();
    ["Head", "Find my head", "Start"].into_iter().for_each(|label| rig.click(label));
    let mut level = |is_playing| energy(&play(&mut player, &instance, &[0.0; 4800], is_playing)[0]);
    wait_until("the test sounds", || !rig.shows("paused") && level(false) > 0.0);
    assert_eq!(level(true), 0.0);
    assert!(rig.shows("The test is paused") && instance.audio().audition().wanted() == 0);
}
