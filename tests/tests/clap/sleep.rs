//! What a silent instance lets the host leave out.

use auricle_tests::host::Plugin;
use auricle_tests::signal::{energy, impulse, noise, null_db};

const ROOM: [(&str, &str); 3] = [("Room Amount", "60"), ("Reverb", "60"), ("Decay", "0.35")];

/// Plays silence until the plugin asks to sleep, for at most three seconds.
fn falls_asleep(plugin: &mut Plugin) -> bool {
    (0..300).any(|_| {
        plugin.run(&[vec![0.0; 480]]);
        plugin.audio().may_sleep
    })
}

#[test]
fn it_asks_to_sleep_only_once_nothing_more_would_be_heard() {
    for settings in [&ROOM[..0], &ROOM, &[("Doppler", "On"), ("Distance", "20")]] {
        let mut plugin = Plugin::playing(2, settings);
        plugin.run(&[noise(1, 4000), noise(2, 4000)]);
        assert!(!plugin.audio().may_sleep);
        assert!(falls_asleep(&mut plugin), "{settings:?}");
        assert_eq!(energy(&plugin.run(&[vec![0.0; 20_000]]).concat()), 0.0, "{settings:?}");
    }
}

#[test]
fn motion_and_tracking_keep_it_awake() {
    for setting in [("Motion", "Orbit"), ("Head Tracking", "On")] {
        assert!(!falls_asleep(&mut Plugin::playing(1, &[setting])), "{setting:?}");
    }
}

#[test]
fn what_was_changed_during_sleep_is_in_place_for_the_first_sound() {
    let mut plugin = Plugin::playing(1, &ROOM);
    plugin.run(&[noise(1, 1000)]);
    assert!(falls_asleep(&mut plugin));
    // No silence follows in which it could glide.
    plugin.set("Azimuth", "70");
    plugin.audio().flush();
    let mut fresh = Plugin::playing(1, &[&ROOM[..], &[("Azimuth", "70")]].concat());
    assert!(null_db(&plugin.run(&[impulse(4000)]), &fresh.run(&[impulse(4000)])) < -100.0);
}
