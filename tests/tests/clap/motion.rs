//! Motion that plays itself, with the host's transport.

use auricle_tests::host::{Plugin, Song};
use auricle_tests::signal::{balance_db, click_size, noise, null_db, sine, splatter_db};

const SHAPES: [&str; 6] = ["Orbit", "Swing", "Figure eight", "Spiral", "Fly-by", "Wander"];

fn moving(settings: &[(&str, &str)], frame: usize, is_playing: bool) -> Plugin {
    let mut plugin = Plugin::playing(1, settings);
    plugin.audio().song = Some(Song { frame, tempo: 90.0, is_playing });
    plugin
}

fn part(channels: &[Vec<f32>], frames: std::ops::Range<usize>) -> Vec<Vec<f32>> {
    channels.iter().map(|channel| channel[frames.clone()].to_vec()).collect()
}

#[test]
fn an_orbit_starts_in_front_and_goes_left_in_seconds_or_bars_and_runs_on_when_stopped() {
    let seconds = [("Motion", "Orbit"), ("Motion Period", "2")];
    // One bar of 3/4 at 90 beats a minute is as long.
    let bars = [("Motion", "Orbit"), ("Motion Sync", "On"), ("Motion Bars", "1")];
    let reversed = [("Motion", "Orbit"), ("Motion Period", "2"), ("Motion Reverse", "On")];
    for (settings, is_playing, sign) in [
        (&seconds[..], true, 1.0),
        (&seconds, false, 1.0),
        (&bars, true, 1.0),
        (&reversed, true, -1.0),
    ] {
        let output = moving(settings, 0, is_playing).run(&[noise(1, 100_000)]);
        let [front, left, back, right, again] = [300, 24_000, 48_000, 72_000, 96_000]
            .map(|at| sign * balance_db(&part(&output, at - 300..at + 300)));
        assert!(
            left > 8.0 && right < -8.0 && [front, back, again].iter().all(|db| db.abs() < 1.5),
            "{settings:?}"
        );
    }
}

#[test]
fn a_bounce_a_seek_and_any_blocks_agree() {
    let input = noise(1, 144_000);
    for shape in SHAPES {
        let settings = [("Motion", shape), ("Motion Period", "6"), ("Azimuth", "20")];
        let bounce = moving(&settings, 0, true).run(std::slice::from_ref(&input));
        let other_blocks = moving(&settings, 0, true).audio().run(
            std::slice::from_ref(&input),
            &[1, 77, 4096, 300],
            &[],
        );
        let mut sought = moving(&settings, 500_123, true);
        sought.run(&[noise(2, 9001)]);
        sought.audio().song.as_mut().unwrap().frame = 48_000;
        let after = sought.run(&[input[48_000..].to_vec()]);
        let nulls = [
            null_db(&other_blocks, &bounce),
            null_db(&part(&after, 48_000..96_000), &part(&bounce, 96_000..144_000)),
        ];
        println!("{shape}: {nulls:.1?} dB");
        // After a seek, the path is sampled at other frames. That shows where a fly-by passes the
        // head, at 450° a second.
        let bound = if shape == "Fly-by" { -40.0 } else { -50.0 };
        assert!(nulls[0] < -100.0 && nulls[1] < bound, "{shape}: {nulls:?}");
    }
}

#[test]
fn it_is_as_smooth_as_an_automated_orbit_also_when_switched_and_at_a_loops_jump() {
    for shape in SHAPES {
        let mut plugin = moving(&[("Motion", shape)], 0, true);
        let steady = splatter_db(&plugin.run(&[sine(192_000)]));
        let switches =
            [plugin.change(30_011, "Motion", "Off"), plugin.change(60_013, "Motion", shape)];
        plugin.audio().reset();
        let mut output = plugin.audio().run(&[sine(96_000)], &[512], &switches);
        plugin.audio().song.as_mut().unwrap().frame = 100_000;
        output.iter_mut().zip(plugin.run(&[sine(96_000)])).for_each(|(all, more)| all.extend(more));
        let (jumping, click) = (splatter_db(&output), click_size(&output));
        println!("{shape}: {steady:.1} dB, {jumping:.1} dB with jumps, a click of {click:.4}");
        assert!(steady < -65.0 && jumping < -65.0 && click < 0.01, "{shape}");
    }
}
