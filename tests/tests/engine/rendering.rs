//! The renderer as a filter: on every instruction set, in any blocks, whatever it is fed.

use crate::{built_in, built_in_at, response};
use auricle_engine::lab::{self, Kernels};
use auricle_engine::{MotionShape, Quality, Renderer, Scene, Source, Tone};
use auricle_tests::signal::{RATE, noise, null_db, wide};
use proptest::prelude::*;
use std::sync::LazyLock;

/// Renders `inputs` in blocks of the given sizes, cut also at each frame where `scenes` has one.
fn render(
    mut renderer: Renderer,
    inputs: &[Vec<f32>],
    blocks: &[usize],
    scenes: &[(usize, Scene)],
) -> Vec<Vec<f32>> {
    let (mut buffers, frames, mut at) = (inputs.to_vec(), inputs[0].len(), 0);
    buffers.resize(inputs.len().max(2), vec![0.0; frames]);
    (0..inputs.len())
        .for_each(|index| renderer.set_source(index, Source::at(70.0 * index as f32, 0.0)));
    for block in blocks.iter().cycle() {
        scenes
            .iter()
            .filter(|(frame, _)| *frame == at)
            .for_each(|(_, scene)| renderer.set_scene(scene));
        let end = scenes
            .iter()
            .map(|(frame, _)| *frame)
            .filter(|frame| *frame > at)
            .fold(frames.min(at + block), usize::min);
        renderer.process(
            &mut buffers.iter_mut().map(|buffer| &mut buffer[at..end]).collect::<Vec<_>>(),
        );
        at = end;
        if at == frames {
            break;
        }
    }
    buffers
}

#[test]
fn every_instruction_set_matches_a_plain_convolution_with_the_impulse_response() {
    let (model, input, mut scene) = (built_in(RATE), noise(1, 3000), Scene::default());
    (scene.azimuth_degrees, scene.elevation_degrees) = (52.0, 13.0);
    let wanted = response(&model, 52.0, 13.0).map(|ear| {
        let at = |frame: usize| {
            ear.iter().zip(input[..=frame].iter().rev()).map(|(tap, x)| tap * f64::from(*x)).sum()
        };
        (0..input.len()).map(at).collect::<Vec<f64>>()
    });
    for (name, kernels) in Kernels::available() {
        let renderer = Renderer::new(model.clone(), RATE, 1).unwrap().with_kernels(kernels);
        let got = render(renderer, std::slice::from_ref(&input), &[500], &[(0, scene)]);
        let null = null_db(&[wide(&got[0]), wide(&got[1])], &wanted);
        assert!(null < -100.0, "{name}: {null} dB");
    }
}

#[test]
fn high_plays_late_taps_as_the_model_shows_them_at_every_rate() {
    let mut scene = Scene::default();
    scene.tone = Tone::Measured;
    for rate in [RATE, 96e3, 192e3] {
        let model = built_in_at(rate, Quality::High);
        let late_taps = |at: &_| {
            let taps = model.responses(*at).into_iter().flat_map(|ear| ear.taps);
            taps.filter(|[ms, _]| *ms > 1.4).count()
        };
        let at = lab::even_directions(50).max_by_key(late_taps).unwrap();
        assert!(late_taps(&at) >= 10);
        let played = lab::impulse_response(&model, rate, &scene, at);
        for (played, shown) in played.iter().zip(model.responses(at)) {
            for [hz, db] in shown.rendered.into_iter().filter(|[hz, _]| *hz < 12e3) {
                let error = lab::level_db(played, rate, hz) - db;
                assert!(error.abs() < 0.2, "{error} dB at {hz} Hz of {rate}");
            }
        }
    }
}

#[test]
fn the_tail_covers_all_sound() {
    let mut scene = Scene::default();
    (scene.head_size, scene.room_metres, scene.tone) = (1.3, 20.0, Tone::Measured);
    let cases = [(RATE, 0.0), (RATE, 1.0), (192e3, 1.0)].into_iter();
    for ((rate, room_amount), quality) in
        cases.flat_map(|case| Quality::ALL.map(|each| (case, each)))
    {
        (scene.room_amount, scene.azimuth_degrees) = (room_amount, 100.0);
        let renderer = Renderer::new(built_in_at(rate, quality), rate, 1).unwrap();
        let tail = renderer.tail_frames(room_amount > 0.0);
        assert!(tail <= Renderer::longest_tail_frames(rate, &scene));
        // A faint second click keeps the channel awake, so that nothing is cut off unseen.
        let mut input = vec![0.0; 2 * tail];
        (input[0], input[tail / 2], input[tail]) = (1.0, 1e-12, 1e-12);
        let output = render(renderer, &[input], &[64], &[(0, scene)]);
        let last =
            output.iter().filter_map(|ear| ear.iter().rposition(|x| x.abs() > 1e-9)).max().unwrap();
        assert!((tail / 2..tail).contains(&last), "sound until {last} of {tail}");
    }
}

fn scenes(frames: usize) -> impl Strategy<Value = Vec<(usize, Scene)>> {
    let angles = (-180f32..180.0, -90f32..90.0, -180f32..180.0);
    let rest = (
        prop_oneof![Just(1f32), 0.2f32..20.0],
        prop_oneof![Just(0f32), 0f32..1.0],
        3f32..20.0,
        0..8u8,
    );
    let later =
        (prop::array::uniform4(prop_oneof![Just(0f32), 0f32..1.0]), any::<[bool; 2]>(), 0..12usize);
    let scene = (angles, rest, later).prop_map(
        |(
            (azimuth, elevation, yaw),
            (distance, amount, size, switches),
            (shares, [air, doppler], shape),
        )| {
            use MotionShape::*;
            let mut scene = Scene::default();
            [scene.reverb, scene.damping, scene.clarity, scene.distance_level] = shares;
            (scene.air, scene.doppler, scene.decay_seconds) = (air, doppler, size / 4.0);
            scene.motion.shape =
                *[Orbit, Swing, FigureEight, Spiral, FlyBy, Wander].get(shape).unwrap_or(&Off);
            scene.motion.period_seconds = size.into();
            (scene.azimuth_degrees, scene.elevation_degrees, scene.distance_metres) =
                (azimuth, elevation, distance);
            (scene.room_amount, scene.room_metres, scene.bypass) = (amount, size, switches == 7);
            scene.head_rotation = auricle_engine::Rotation::from_degrees(yaw, 0.0, 0.0);
            scene.room_low_cut_hz = if switches % 2 == 0 { 200.0 } else { 0.0 };
            scene.tone = if switches % 3 == 1 { Tone::Measured } else { Tone::Neutral };
            scene
        },
    );
    prop::collection::vec((0..frames, scene), 0..6)
}

proptest! {
    #![proptest_config(auricle_tests::seeded(40))]

    #[test]
    fn blocks_and_instruction_sets_do_not_change_the_sound(
        scenes in scenes(24_000),
        blocks in prop::collection::vec(prop_oneof![1..4usize, 1..700usize], 1..8),
        (sources, rate, kernels) in (1..5usize, prop_oneof![Just(RATE), Just(96e3)], any::<prop::sample::Index>()),
        quality in prop::sample::select(&Quality::ALL),
        gaps in prop::collection::vec((0..18_000usize, 0..6000usize), 4),
    ) {
        let input = |source: usize| {
            let mut input = noise(source as u64, 24_000);
            input[gaps[source].0..][..gaps[source].1].fill(0.0);
            input
        };
        let (inputs, renderer): (Vec<_>, _) = ((0..sources).map(input).collect(), || Renderer::new(built_in_at(rate, quality), rate, sources).unwrap());
        let other = renderer().with_kernels(kernels.get(&Kernels::available()).1);
        let null = null_db(&render(other, &inputs, &blocks, &scenes), &render(renderer(), &inputs, &[512], &scenes));
        prop_assert!(null < -100.0, "{null} dB");
    }

    #[test]
    fn any_settings_give_finite_sound_and_do_not_stick(numbers in prop::array::uniform16(prop::num::f32::ANY)) {
        static WANTED: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| run(Scene::default()));
        fn run(first: Scene) -> Vec<Vec<f32>> {
            let output = render(Renderer::new(built_in(RATE), RATE, 1).unwrap(), &[noise(1, 64_000)], &[256], &[(256, first), (2048, Scene::default())]);
            assert!(output.concat().iter().all(|sample| sample.is_finite()));
            output.into_iter().map(|ear| ear[60_000..].to_vec()).collect()
        }
        let mut scene = Scene::default();
        [scene.azimuth_degrees, scene.elevation_degrees, scene.distance_metres, scene.gain] = numbers[..4].try_into().unwrap();
        [scene.head_size, scene.room_amount, scene.room_metres] = numbers[4..7].try_into().unwrap();
        scene.head_rotation = auricle_engine::Rotation::from_degrees(numbers[7], 0.0, 0.0);
        [scene.reverb, scene.decay_seconds, scene.damping, scene.distance_level, scene.clarity] = numbers[8..13].try_into().unwrap();
        (scene.motion.depth, scene.motion.phase, scene.motion.period_seconds) = (numbers[13], numbers[14], numbers[15].into());
        (scene.motion.shape, scene.air, scene.doppler) = (MotionShape::Wander, true, true);
        prop_assert!(null_db(&run(scene), &WANTED) < -100.0);
    }
}

#[test]
fn the_sound_is_continuous_over_the_whole_sphere() {
    let model = built_in(RATE);
    for at in lab::even_directions(400) {
        let (azimuth, elevation) = (at.azimuth_degrees(), at.elevation_degrees());
        let step = null_db(
            &response(&model, azimuth + 0.01, elevation + 0.01),
            &response(&model, azimuth, elevation),
        );
        assert!(step < -30.0, "{step} dB at {azimuth}, {elevation}");
    }
}
