//! An ambiX field as the output.

use crate::{built_in, play};
use auricle_engine::{
    BuiltInHead, Direction, Quality, Renderer, RoomPreset, Rotation, Scene, Source, Tone,
};
use auricle_tests::acoustics::{decay_seconds, interaural_correlation};
use auricle_tests::signal::*;

fn encoder(order: u8, scene: &Scene, source: Source) -> Renderer {
    let mut renderer = Renderer::ambisonic(built_in(RATE), RATE, 1, order).unwrap();
    renderer.set_scene(scene);
    renderer.set_source(0, source);
    renderer
}

fn run(renderer: &mut Renderer, channels: usize, input: &[f32]) -> Vec<Vec<f32>> {
    let mut field = vec![vec![0.0; input.len()]; channels];
    renderer
        .process_into(&[input], &mut field.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    field
}

fn field(order: u8, scene: &Scene, source: Source, input: &[f32]) -> Vec<Vec<f32>> {
    run(&mut encoder(order, scene, source), usize::from(order + 1).pow(2), input)
}

fn decoded(field: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut renderer = Renderer::new(built_in(RATE), RATE, field.len()).unwrap();
    let mut scene = Scene::default();
    scene.ambisonic_order = field.len().isqrt() as u8 - 1;
    renderer.set_scene(&scene);
    play(&mut renderer, field)
}

fn binaural(scene: &Scene, source: Source, input: &[f32]) -> Vec<Vec<f32>> {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 1).unwrap();
    renderer.set_scene(scene);
    renderer.set_source(0, source);
    play(&mut renderer, &[input.into()])
}

fn room(preset: RoomPreset) -> Scene {
    let mut scene = Scene::default();
    preset.apply(&mut scene);
    scene.room_low_cut_hz = 200.0;
    scene
}

fn product(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum()
}

#[test]
fn a_field_has_nothing_of_the_head_in_it() {
    let (mut scene, mut source) =
        (room(RoomPreset::Studio), Source::at(50.0, 20.0).with_distance(0.4));
    (scene.near_limit, source.spread_degrees) = (true, 70.0);
    let wanted = field(3, &scene, source, &noise(1, 9000));
    (scene.head_rotation, scene.tone) = (Rotation::from_degrees(40.0, 0.0, 0.0), Tone::Measured);
    (scene.clarity, scene.binaural, scene.head_size) = (1.0, 0.3, 1.2);
    let other = BuiltInHead::all().nth(3).unwrap().stored(RATE, Quality::Standard).unwrap();
    let mut renderer = Renderer::ambisonic(
        other.model_for(RATE, Quality::Standard, &Default::default()).unwrap(),
        RATE,
        1,
        3,
    )
    .unwrap();
    renderer.set_scene(&scene);
    renderer.set_source(0, source);
    assert!(run(&mut renderer, 16, &noise(1, 9000)) == wanted);
    assert!(field(2, &scene, source, &noise(1, 9000)) == wanted[..9]);
}

#[test]
fn gains_move_without_zipper_noise() {
    let (mut scene, mut output) = (Scene::default(), vec![Vec::new(); 16]);
    let mut renderer = encoder(3, &scene, Source::at(0.0, 20.0));
    for (input, step) in sine(96_000).chunks(512).zip(0u8..) {
        scene.azimuth_degrees = 1.92 * f32::from(step);
        renderer.set_scene(&scene);
        output
            .iter_mut()
            .zip(run(&mut renderer, 16, input))
            .for_each(|(all, part)| all.extend(part));
    }
    let worst = output.chunks(2).map(splatter_db).fold(f64::MIN, f64::max);
    println!("{worst:.0} dB");
    assert!(worst < -65.0);
}

#[test]
fn each_echo_comes_from_its_mirror_image() {
    let mut scene = Scene::default();
    (scene.room_amount, scene.room_metres) = (1.0, 10.0);
    let field = field(1, &scene, Source::at(30.0, 10.0), &impulse(2000));
    let place = Direction::from_degrees(30.0, 10.0).vector();
    for (wall, metres) in scene.wall_metres().into_iter().enumerate() {
        let mut image = place;
        image[wall / 2] = [2.0, -2.0][wall % 2] * metres - place[wall / 2];
        let path = image.iter().map(|x| x * x).sum::<f32>().sqrt();
        let frame = ((path - 1.0) / 343.0 * 48e3).round() as usize;
        let heard = Direction::from_vector([3, 1, 2].map(|channel| field[channel][frame])).unwrap();
        assert!(heard.degrees_to(Direction::from_vector(image).unwrap()) < 0.1, "wall {wall}");
        assert!((field[0][frame] * path - 0.9).abs() < 1e-3);
    }
}

#[test]
fn the_late_field_is_diffuse_and_decays_as_the_binaural_one_does() {
    for preset in &RoomPreset::ALL[1..] {
        let mut scene = room(*preset);
        (scene.direct, scene.room_amount) = (0.0, 0.0);
        let click = impulse((1.5 * scene.decay_seconds * 48e3) as usize);
        let late = field(3, &scene, Source::at(0.0, 0.0), &click);
        let energies: Vec<f64> = late.iter().map(|channel| energy(channel)).collect();
        let levels =
            (0..16usize).map(|at| db(energies[at] * (2 * at.isqrt() + 1) as f64 / energies[0]));
        let pairs = (0..16).flat_map(|a| (0..a).map(move |b| (a, b)));
        let correlations =
            pairs.map(|(a, b)| product(&late[a], &late[b]) / (energies[a] * energies[b]).sqrt());
        let [level, correlation] = [
            levels.map(f64::abs).fold(0.0, f64::max),
            correlations.map(f64::abs).fold(0.0, f64::max),
        ];
        let [heard, wanted] = [decoded(&late), binaural(&scene, Source::at(0.0, 0.0), &click)]
            .map(|both| decay_seconds(&ears(&both), RATE, 1e3));
        let pressure = decay_seconds(&[wide(&late[0]), wide(&late[0])], RATE, 1e3);
        println!(
            "{preset:?}: {level:.2} dB, {correlation:.3}; {pressure:.3}, {heard:.3} for {wanted:.3} s"
        );
        assert!(level < 0.6 && correlation < 0.1);
        assert!([heard, pressure].iter().all(|seconds| (seconds / wanted - 1.0).abs() < 0.05));
    }
}

#[test]
fn decoded_it_is_as_loud_and_as_reverberant_as_the_binaural_render() {
    let sound = pink(1, 96_000);
    for order in 1..=3 {
        let [mut loudness, mut ratio] = [0f64; 2];
        for preset in [RoomPreset::Dry, RoomPreset::Studio, RoomPreset::Hall] {
            for (azimuth, elevation, metres) in
                [(0.0, 0.0, 1.0), (50.0, 0.0, 3.0), (-90.0, 0.0, 1.0), (160.0, 30.0, 2.0)]
            {
                let source = Source::at(azimuth, elevation).with_distance(metres);
                let gap = |scene: &Scene| {
                    loudness_db(&decoded(&field(order, scene, source, &sound)))
                        - loudness_db(&binaural(scene, source, &sound))
                };
                let mut scene = room(preset);
                let whole = gap(&scene);
                scene.direct = 0.0;
                let of_ratio = if preset == RoomPreset::Dry {
                    0.0
                } else {
                    gap(&room(RoomPreset::Dry)) - gap(&scene)
                };
                println!("{order} {preset:?} {azimuth}: {whole:.2} LU, {of_ratio:.2} dB");
                (loudness, ratio) = (loudness.max(whole.abs()), ratio.max(of_ratio.abs()));
            }
        }
        println!("order {order}: {loudness:.2} LU, {ratio:.2} dB");
        assert!(loudness < 1.0 && ratio < 1.5);
    }
}

#[test]
fn an_lfe_is_pressure_alone_and_decodes_as_loudly() {
    let (scene, bass) = (Scene::default(), tone(60.0, 24_000));
    let field = field(3, &scene, Source::LFE, &bass);
    assert!(field[1..].iter().all(|channel| energy(channel) == 0.0));
    let gap = loudness_db(&decoded(&field)) - loudness_db(&binaural(&scene, Source::LFE, &bass));
    assert!(gap.abs() < 1.0, "{gap} dB");
}

#[test]
fn a_source_with_a_size_keeps_each_orders_share_and_decodes_as_loudly() {
    let (scene, sound, pink) = (Scene::default(), noise(1, 48_000), pink(1, 48_000));
    let mut worst = 0f64;
    for (azimuth, elevation) in
        [(0.0, 0.0), (45.0, 0.0), (90.0, 0.0), (135.0, 0.0), (180.0, 0.0), (0.0, 80.0)]
    {
        let mut last = 2.0;
        for degrees in [0.0, 90.0, 180.0, 360.0] {
            let mut source = Source::at(azimuth, elevation);
            source.spread_degrees = degrees;
            let made = field(3, &scene, source, &sound);
            for order in [1..4, 4..9, 9..16] {
                assert!(db(energy(&made[order].concat()) / energy(&made[0])).abs() < 0.3);
            }
            let correlation = interaural_correlation(&ears(&decoded(&made)), RATE);
            let gap = loudness_db(&decoded(&field(3, &scene, source, &pink)))
                - loudness_db(&binaural(&scene, source, &pink));
            println!("{azimuth}°, {degrees}°: {correlation:.2}, {gap:.2} LU");
            assert!(azimuth != 0.0 || correlation < std::mem::replace(&mut last, correlation));
            worst = worst.max(gap.abs());
        }
    }
    assert!(worst < 1.0, "{worst} LU");
}

#[test]
fn an_ambisonic_input_is_turned_and_cut_to_the_order() {
    let input = field(3, &Scene::default(), Source::at(0.0, 0.0), &noise(1, 500));
    let mut scene = Scene::default();
    (scene.ambisonic_order, scene.azimuth_degrees) = (3, 70.0);
    let mut renderer = Renderer::ambisonic(built_in(RATE), RATE, 16, 2).unwrap();
    renderer.set_scene(&scene);
    let mut buffers = input;
    renderer.process(&mut buffers.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    let wanted = field(2, &Scene::default(), Source::at(70.0, 0.0), &noise(1, 500));
    assert!(null_db(&buffers[..9], &wanted) < -100.0 && energy(&buffers[9..].concat()) == 0.0);
}

#[test]
fn the_shortest_blocks_give_the_same_dry_field() {
    let (scene, source, input) = (Scene::default(), Source::at(50.0, 20.0), noise(1, 320));
    let mut renderer = encoder(3, &scene, source);
    let blocks: Vec<_> = input.chunks(32).map(|block| run(&mut renderer, 16, block)).collect();
    for (channel, whole) in field(3, &scene, source, &input).iter().enumerate() {
        assert!(energy(&wide(whole)) > 0.0);
        assert!(blocks.iter().flat_map(|block| &block[channel]).eq(whole), "{channel}");
    }
}
