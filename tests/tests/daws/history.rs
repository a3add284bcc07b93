//! Whatever an instance has been through, its bounce is that of a new one with the same state.

use crate::formats::{Automation, Channels, Format};
use auricle_tests::host::{Metres, Plugin, Song};
use auricle_tests::signal::{energy, leads_micros, noise, null_db, tone};
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::vst3_host::Vst3;
use proptest::prelude::*;
use proptest::sample::select;

/// All that change the sound but Quality and the tracker's, which act in the background. Those
/// with a memory of their own come more than once.
#[rustfmt::skip]
const PARAMETERS: &[&str] = &[
    "Azimuth", "Azimuth", "Elevation", "Width", "Gain", "Bypass", "Tone", "Mirror", "Distance", "Distance",
    "Head Size", "Room Amount", "Room Size", "Yaw", "Yaw", "Pitch", "Roll", "Flip Yaw", "Invert", "Recentre",
    "Recentre", "Recentre", "Layout", "Ch 1 Azimuth", "Ch 2 Gain", "Even Level", "Channel Order", "LFE Gain",
    "Reverb", "Decay", "Damping", "Distance Level", "Air", "Doppler", "Doppler", "Clarity", "Headphone Correction",
    "Motion", "Motion", "Motion", "Motion Period", "Motion Period", "Motion Sync", "Motion Bars", "Motion Beats",
    "Motion Depth", "Motion Reverse", "Motion Phase", "Ambisonics", "Near Limit",
];
const METRES: &[Metres] = &[&[4], &[1, 4], &[4, 2, 3]];
const FRAMES: usize = 9000;

#[derive(Clone, Debug)]
struct Passage {
    block: usize,
    changes: Vec<Automation>,
}

#[derive(Clone, Debug)]
enum Event {
    /// With sound, or in silence.
    Run(Passage, bool),
    StartOrStop,
    /// While the song plays, that is a loop.
    Seek(usize),
    Tempo(f64),
    Metre(Metres),
    Reactivate(usize),
    Reset,
    Save,
    Restore,
    DropHead,
    DropCorrection,
}

/// What hosts do before they bounce.
#[derive(Clone, Copy, Debug)]
enum Preparation {
    Reset,
    Reactivate,
    WaitForSilence,
}

fn passage() -> impl Strategy<Value = Passage> {
    let value = prop_oneof![0.0..=1.0, Just(0.0), Just(1.0)];
    let changes = prop::collection::vec((0..FRAMES, select(PARAMETERS), value), 0..12);
    (select(&[17, 64, 480, 512, 4096][..]), changes).prop_map(|(block, mut changes)| {
        changes.sort_by_key(|change| change.0);
        Passage { block, changes }
    })
}

fn event() -> impl Strategy<Value = Event> {
    prop_oneof![
        8 => (passage(), prop::bool::weighted(0.7)).prop_map(|(passage, sounds)| Event::Run(passage, sounds)),
        2 => Just(Event::StartOrStop),
        2 => (0..500_000usize).prop_map(Event::Seek),
        1 => (50.0..200.0).prop_map(Event::Tempo),
        1 => select(METRES).prop_map(Event::Metre),
        1 => select(&[1, 2, 4, 6, 16][..]).prop_map(Event::Reactivate),
        3 => select(vec![Event::Reset, Event::Save, Event::Restore, Event::DropHead, Event::DropCorrection]),
    ]
}

fn sound(inputs: usize) -> Channels {
    (0..inputs).map(|seed| noise(seed as u64, FRAMES)).collect()
}

/// Returns the bounce after `history`, and that of a new instance.
fn bounces<F: Format>(
    history: &[Event],
    preparation: Preparation,
    start: usize,
    bounce: &Passage,
) -> [Channels; 2] {
    let folder = tempfile::tempdir().unwrap();
    let mut inputs = 2;
    let mut plugin = F::new(inputs);
    let mut song = Song { frame: 0, tempo: 120.0, is_playing: true };
    let mut metres = METRES[0];
    let mut saved = plugin.save();
    let change_field = |plugin: &mut F, field: &str, text: &str| {
        let mut state = plugin.save();
        state["fields"][field] = text.into();
        plugin.restore(&state);
    };
    for event in history {
        match event {
            Event::Run(Passage { block, changes }, sounds) => {
                let signals = if *sounds { sound(inputs) } else { vec![vec![0.0; FRAMES]] };
                plugin.play(&signals, &mut song, metres, *block, changes);
            }
            Event::StartOrStop => song.is_playing ^= true,
            Event::Seek(frame) => song.frame = *frame,
            Event::Tempo(tempo) => song.tempo = *tempo,
            Event::Metre(new) => metres = new,
            Event::Reactivate(count) => {
                inputs = *count;
                plugin.reactivate(inputs);
            }
            Event::Reset => plugin.reset(),
            Event::Save => saved = plugin.save(),
            Event::Restore => plugin.restore(&saved),
            Event::DropHead => change_field(
                &mut plugin,
                "loading",
                Sofa::toy().write(folder.path(), "toy.sofa").to_str().unwrap(),
            ),
            Event::DropCorrection => change_field(
                &mut plugin,
                "headphones",
                r#"["eq.txt", "Filter: ON PK Fc 90 Hz Gain 6 dB Q 2"]"#,
            ),
        }
    }

    song.is_playing = false;
    match preparation {
        Preparation::Reset => plugin.reset(),
        Preparation::Reactivate => plugin.reactivate(inputs),
        Preparation::WaitForSilence => {
            let mut wait = || plugin.play(&vec![vec![0.0; 24_001]], &mut song, metres, 4096, &[]);
            while energy(&wait().concat()) > 0.0 {}
        }
    }
    let state = plugin.save();
    let mut fresh = F::new(inputs);
    fresh.restore(&state);
    [plugin, fresh].map(|mut plugin| {
        let mut song = Song { frame: start, is_playing: true, ..song };
        let ears = plugin.play(&sound(inputs), &mut song, metres, bounce.block, &bounce.changes);
        assert!(plugin.save()["fields"] == state["fields"], "the bounce has changed the project");
        ears
    })
}

proptest! {
    #![proptest_config(auricle_tests::seeded(120))]

    #[test]
    fn after_any_history_a_bounce_nulls_against_a_new_instance(
        history in prop::collection::vec(event(), 1..24),
        preparation in select(&[Preparation::Reset, Preparation::Reactivate, Preparation::WaitForSilence][..]),
        start in 0..500_000usize,
        bounce in passage(),
    ) {
        for (format, run) in [("CLAP", bounces::<Plugin> as fn(&_, _, _, &_) -> _), ("VST3", bounces::<Vst3>)] {
            let [used, fresh] = run(&history[..], preparation, start, &bounce);
            let null = null_db(&used, &fresh);
            prop_assert!(null < -100.0, "{format}: {null:.1} dB");
        }
    }
}

fn swing_is_on_the_bar<F: Format>() {
    const QUARTER: usize = 24_000;
    for metres in [&[4, 4][..], &[4, 2, 4], &[4, 4, 3], &[1, 4]] {
        let (last, before) = metres.split_last().unwrap();
        let last_start = QUARTER * usize::from(before.iter().sum::<u16>());
        let swing =
            [(0, "Motion", 2.0 / 6.0), (0, "Motion Sync", 1.0), (0, "Motion Bars", 1.0 / 32.0)];
        let mut song = Song { frame: 0, tempo: 120.0, is_playing: true };
        let ears = F::new(1).play(
            &vec![tone(400.0, last_start + 2 * QUARTER)],
            &mut song,
            metres,
            480,
            &swing,
        );
        let leads = leads_micros(&ears, 400.0);
        let [on_the_bar, later] = [0, QUARTER * usize::from(*last) / 4]
            .map(|frames| leads[(last_start + frames) / 240 - 1]);
        assert!(
            on_the_bar.abs() < 40.0 && later > 700.0,
            "{metres:?}: {on_the_bar:.0} and {later:.0} µs"
        );
    }
}

#[test]
fn a_synced_path_stays_on_the_bar_through_a_change_of_metre() {
    swing_is_on_the_bar::<Plugin>();
    swing_is_on_the_bar::<Vst3>();
}
