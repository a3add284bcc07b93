//! Dry sources skip the buses when there are just two outputs. That must change no sample.

use crate::built_in_at;
use auricle_engine::lab::Kernels;
use auricle_engine::{Quality, Renderer, Scene, Source, Tone};
use auricle_tests::signal::{RATE, energy, noise, wide};

/// Each holds for this long, which lets it come to rest and ring out.
const TURN: usize = 128 * 200;

/// All that ends the short way, and some that does not.
const CHANGES: [fn(&mut Scene, &mut Source); 14] = [
    |scene, _| scene.azimuth_degrees = 100.0,
    |scene, _| scene.distance_metres = 0.3,
    |_, second| second.azimuth_degrees = -60.0,
    |scene, _| scene.room_amount = 0.6,
    |scene, _| (scene.reverb, scene.decay_seconds, scene.room_low_cut_hz) = (0.6, 0.2, 200.0),
    |scene, _| (scene.air, scene.distance_metres) = (true, 10.0),
    |scene, _| (scene.doppler, scene.distance_metres) = (true, 3.0),
    |scene, _| scene.tone = Tone::Measured,
    |scene, _| scene.clarity = 1.0,
    |scene, _| scene.binaural = 0.5,
    |scene, _| scene.bypass = true,
    |scene, _| scene.binaural_input = true,
    |_, second| second.spread_degrees = 90.0,
    |_, second| second.unpanned = true,
];

/// Makes each change and takes it back. The input has gaps, so that the sources also fall silent.
fn ears(mut renderer: Renderer, outputs: usize) -> Vec<Vec<f32>> {
    let frames = 2 * TURN * CHANGES.len();
    let mut buffers: Vec<_> = (1..=outputs as u64).map(|seed| noise(seed, frames)).collect();
    for (channel, buffer) in buffers.iter_mut().enumerate() {
        buffer.chunks_mut(3000).skip(channel).step_by(3 + channel).for_each(|gap| gap.fill(0.0));
    }
    let (mut blocks, mut at) = ([32, 64, 128, 32, 50, 14, 512].into_iter().cycle(), 0);
    for turn in 0..2 * CHANGES.len() {
        let (mut scene, mut second) = (Scene::default(), Source::at(0.0, 0.0));
        scene.tone = Tone::Neutral;
        if turn % 2 == 1 {
            CHANGES[turn / 2](&mut scene, &mut second);
        }
        renderer.set_scene(&scene);
        renderer.set_source(1, second);
        while at < (turn + 1) * TURN {
            let end = frames.min(at + blocks.next().unwrap());
            let mut block: Vec<_> = buffers.iter_mut().map(|buffer| &mut buffer[at..end]).collect();
            renderer.process(&mut block);
            at = end;
        }
    }
    buffers.truncate(2);
    buffers
}

#[test]
fn a_third_output_changes_no_sample_of_the_ears_whatever_is_switched_on_and_off() {
    for quality in [Quality::Standard, Quality::High] {
        for (name, kernels) in Kernels::available() {
            let [short_way, long_way] = [2, 3].map(|outputs| {
                let renderer = Renderer::new(built_in_at(RATE, quality), RATE, 2).unwrap();
                ears(renderer.with_kernels(kernels), outputs)
            });
            assert!(energy(&wide(&long_way[0])) > 1e3);
            for (short_way, long_way) in short_way.iter().zip(&long_way) {
                let differs = short_way.iter().zip(long_way).position(|(a, b)| a != b);
                assert_eq!(differs.map(|frame| frame / TURN), None, "{name}, {quality:?}");
            }
        }
    }
}
