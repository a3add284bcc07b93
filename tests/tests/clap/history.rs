//! The ways in which what was played before could reach a bounce.

use auricle_tests::host::{Plugin, Song};
use auricle_tests::signal::{RATE, leads_micros, noise, null_db, tone};

fn in_song(settings: &[(&str, &str)], frame: usize, is_playing: bool) -> Plugin {
    let mut plugin = Plugin::playing(1, settings);
    plugin.audio().song = Some(Song { frame, tempo: 120.0, is_playing });
    plugin
}

fn play_from(plugin: &mut Plugin, frame: usize) {
    plugin.audio().song = Some(Song { frame, tempo: 120.0, is_playing: true });
}

#[test]
fn playback_starts_on_the_path_though_the_room_still_rings() {
    let settings = [("Motion", "Orbit"), ("Reverb", "5"), ("Decay", "2")];
    let mut used = in_song(&settings, 0, false);
    used.run(&[[noise(1, 100), vec![0.0; 96_000]].concat()]);
    play_from(&mut used, 0);
    let [used, fresh] = [used, in_song(&settings, 0, true)]
        .map(|mut plugin| leads_micros(&plugin.run(&[tone(400.0, 4800)]), 400.0));
    assert!(used.iter().zip(&fresh).skip(1).all(|(a, b)| (a - b).abs() < 20.0), "{used:.0?}");
}

#[test]
fn late_in_a_song_a_change_of_period_changes_only_the_speed() {
    let [late, at_the_start] = [120 * RATE as usize, 0].map(|frame| {
        let mut plugin = in_song(&[("Motion", "Orbit")], frame, true);
        let lane: Vec<_> = (0..200)
            .map(|step| {
                plugin.change(480 * step, "Motion Period", &(8.0 + 0.01 * step as f32).to_string())
            })
            .collect();
        plugin.audio().run(&[noise(1, 96_000)], &[512], &lane)
    });
    assert!(null_db(&late, &at_the_start) < -60.0);
}

#[test]
fn an_automated_recentre_is_heard_in_every_bounce_and_is_not_saved() {
    for has_song in [true, false] {
        let mut plugin = Plugin::playing(1, &[("Yaw", "60")]);
        let before = plugin.save();
        let lane = [plugin.change(5120, "Recentre", "On"), plugin.change(9000, "Recentre", "Off")];
        let [first, second] = [0, 1].map(|_| {
            if has_song {
                play_from(&mut plugin, 0)
            } else {
                plugin.audio().reset()
            }
            let ears = plugin.audio().run(&[tone(400.0, 14_400)], &[512], &lane);
            plugin.run(&[vec![0.0; 4800]]);
            ears
        });
        let leads = leads_micros(&first, 400.0);
        assert!(leads[5] > 400.0 && leads[leads.len() - 1].abs() < 20.0);
        assert!(first == second && plugin.save() == before);
    }
}

#[test]
fn recentre_is_saved_when_the_song_stands_still_but_not_when_it_has_just_been_moved() {
    for (waited_frames, is_saved) in [(512, false), (24_000, true)] {
        let mut plugin = in_song(&[("Yaw", "60")], 1000, false);
        let before = plugin.save()["fields"]["centre"].clone();
        plugin.run(&[noise(1, waited_frames)]);
        plugin.set("Recentre", "On");
        plugin.run(&[noise(1, 512)]);
        assert_eq!(plugin.save()["fields"]["centre"] != before, is_saved);
    }
}

#[test]
fn starting_and_stopping_round_every_block_changes_nothing() {
    let [once, each_time] = [false, true].map(|restarts| {
        let mut plugin = in_song(&[("Azimuth", "60"), ("Reverb", "60")], 0, true);
        let block = |seed| {
            if restarts {
                plugin.restart_processing();
            }
            plugin.run(&[noise(seed, 512)])
        };
        (0..20).map(block).collect::<Vec<_>>()
    });
    assert!(once == each_time);
}

#[test]
fn doppler_is_steady_when_distance_is_set_once_in_each_block() {
    const HZ: f64 = 1000.0;
    for block in [64, 441, 512, 2048, 4096] {
        let mut plugin = Plugin::playing(
            1,
            &[("Doppler", "On"), ("Distance", "20"), ("Distance Level", "0"), ("Air", "Off")],
        );
        let metres = |frame: usize| format!("{:.5}", 20.0 - 8.0 * frame as f64 / RATE);
        let lane: Vec<_> = (0..72_000)
            .step_by(block)
            .map(|frame| plugin.change(frame, "Distance", &metres(frame)))
            .collect();
        let left = plugin.audio().run(&[tone(HZ, 72_000)], &[block], &lane).swap_remove(0);
        let rising = left
            .windows(2)
            .zip(0..)
            .skip(24_000)
            .filter(|(pair, _)| pair[0] < 0.0 && pair[1] >= 0.0);
        let crossings: Vec<f64> = rising
            .map(|(pair, frame)| f64::from(frame) + f64::from(pair[0] / (pair[0] - pair[1])))
            .collect();
        let cents = crossings.windows(5).map(|five| {
            1200.0 * (4.0 * RATE / (five[4] - five[0]) / (HZ * (1.0 + 8.0 / 343.0))).log2()
        });
        let worst = cents.fold(0f64, |worst, cents| worst.max(cents.abs()));
        assert!(worst < 2.0, "block {block}: {worst:.1} cents");
    }
}
