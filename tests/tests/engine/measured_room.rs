//! Rooms that are played whole.

use crate::{play, public_set};
use auricle_engine::*;
use auricle_tests::rooms::*;
use auricle_tests::signal::*;
use std::path::Path;
use std::sync::Arc;

pub fn open(path: &Path) -> Stored {
    Stored::open(path, &Progress::default()).unwrap()
}

pub fn renderer(stored: &Stored, rate: f64, sources: usize) -> Renderer {
    let model = stored.model_for(rate, Quality::Eco, &Progress::default()).unwrap();
    Renderer::with_measured_room(model, rate, sources).unwrap()
}

pub fn at(azimuth: f32, yaw: f32) -> Scene {
    let mut scene = Scene::default();
    scene.azimuth_degrees = azimuth;
    scene.head_rotation = Rotation::from_degrees(yaw, 0.0, 0.0);
    scene
}

pub fn response(renderer: &mut Renderer, scene: &Scene) -> [Vec<f64>; 2] {
    renderer.reset();
    renderer.set_scene(scene);
    let frames = renderer.tail_frames_in(scene);
    ears(&play(renderer, &[impulse(frames)]))
}

/// After one gain and one shift. All of both counts, also what the other lacks.
pub fn residue_db(got: &[Vec<f64>; 2], wanted: &[Vec<f64>; 2]) -> f64 {
    let product = |shift: isize, most: usize| -> f64 {
        let ear = |ear: usize| -> f64 {
            let other = |at: usize| at.checked_add_signed(shift).and_then(|at| wanted[ear].get(at));
            got[ear]
                .iter()
                .take(most)
                .enumerate()
                .map(|(at, sample)| sample * other(at).unwrap_or(&0.0))
                .sum()
        };
        ear(0) + ear(1)
    };
    let shift = (-20..300).max_by(|a, b| product(*a, 1500).total_cmp(&product(*b, 1500))).unwrap();
    db((1.0
        - product(shift, usize::MAX).powi(2) / (energy(&got.concat()) * energy(&wanted.concat())))
    .max(1e-15))
}

#[test]
fn each_kind_of_wav_file_nulls_against_its_responses() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, azimuths: &[f32], ears: &[usize]| {
        let channels: Vec<_> =
            azimuths.iter().copied().zip(ears.iter().copied()).map(Some).collect();
        write_room(&folder.path().join(name), 48_000, 20_000, &channels)
    };
    let hesuvi = [
        30.0, 30.0, 90.0, 90.0, 135.0, 135.0, 0.0, -30.0, -30.0, -90.0, -90.0, -135.0, -135.0, 0.0,
    ];
    let hesuvi_ears = [0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1];
    for (path, azimuths) in [
        (write_impulcifer(folder.path(), 48_000, 30_000), &IMPULCIFER_AZIMUTHS[..]),
        (write("14.wav", &hesuvi, &hesuvi_ears), &hesuvi),
        (write("7.wav", &hesuvi[..7], &hesuvi_ears), &hesuvi[..6]),
        (write("4.wav", &[30.0, 30.0, -30.0, -30.0], &hesuvi_ears), &[30.0, -30.0]),
    ] {
        let stored = Stored::from_bytes("stored", &open(&path).to_bytes()).unwrap();
        let (mut renderer, frames) = (renderer(&stored, RATE, 1), read_wav(&path)[0].len());
        for azimuth in azimuths {
            let residue = residue_db(
                &response(&mut renderer, &at(*azimuth, 0.0)),
                &loudspeaker(*azimuth, frames),
            );
            assert!(residue < -70.0, "{path:?} at {azimuth}: {residue}");
        }
    }
}

fn third_octaves(ears: &[Vec<f64>; 2], rate: f64, top_hz: f64) -> Vec<f64> {
    let bands = |ear: &Vec<f64>| {
        let mut ear = ear.clone();
        ear.resize(2 * rate as usize, 0.0);
        let power = lab::power_spectrum(&ear);
        let edges = (-14..14).map(|band| {
            [-0.5, 0.5].map(|edge| (2e3 * ((f64::from(band) + edge) / 3.0).exp2()) as usize)
        });
        edges
            .filter(|[_, high]| *high < 2 * top_hz as usize)
            .map(|[low, high]| db(power[low..high].iter().sum()))
            .collect::<Vec<_>>()
    };
    ears.iter().flat_map(bands).collect()
}

#[test]
fn the_real_rooms_null_at_their_own_rate_and_keep_their_spectrum_at_others() {
    for name in ["3dti_brir_small_44k", "surrey_room_a_16k"] {
        let Some(path) = auricle_tests::data_file(name) else { return };
        let (set, stored) = (public_set(name).unwrap(), open(&path));
        let rate = set.origin().sample_rate;
        let [mut own, mut other, mut double] =
            [rate, 48e3, 96e3].map(|rate| renderer(&stored, rate, 1));
        let (mut worst_null, mut worst_band) = (f64::MIN, 0f64);
        for each in set.measurements().iter().step_by(1 + set.rows() / 8) {
            let (scene, wanted) = (
                at(each.direction.azimuth_degrees(), 0.0),
                lab::whole_responses(&set, each).unwrap(),
            );
            let got = response(&mut own, &scene);
            worst_null = worst_null.max(residue_db(&got, &wanted));
            for (renderer, other_rate) in [(&mut other, 48e3), (&mut double, 96e3)] {
                let bands = third_octaves(&response(renderer, &scene), other_rate, 0.46 * rate);
                let gaps = bands
                    .iter()
                    .zip(third_octaves(&got, rate, 0.46 * rate))
                    .map(|(a, b)| (a - b).abs());
                worst_band = gaps.fold(worst_band, f64::max);
            }
        }
        println!("{name}: null {worst_null:.0} dB, bands {worst_band:.3} dB");
        assert!(worst_null < -60.0 && worst_band < 0.2);
    }
}

#[test]
fn between_every_third_direction_the_interaural_delay_is_the_measured_one() {
    let Some(whole) = public_set("surrey_room_a_16k") else { return };
    let thinned = whole.clone().subset(|each| each.index % 3 == 0);
    let mut renderer = renderer(
        &Arc::new(PreparedSet::new(&thinned, &Progress::default()).unwrap()).into(),
        16e3,
        1,
    );
    let direct = |ears: [Vec<f64>; 2]| {
        let onset = (0..)
            .find(|at| ears.iter().any(|ear| ear[*at].abs() > 0.05 * energy(&ears.concat()).sqrt()))
            .unwrap();
        lab::interaural_delay_micros(&ears.map(|ear| ear[..onset + 48].to_vec()), 16e3)
    };
    let errors = whole.measurements().iter().filter(|each| each.index % 3 != 0).map(|each| {
        let got = response(&mut renderer, &at(each.direction.azimuth_degrees(), 0.0));
        (direct(got) - direct(lab::whole_responses(&whole, each).unwrap())).abs()
    });
    let worst = errors.fold(0.0, f64::max);
    println!("at worst {worst:.0} µs");
    assert!(worst < 60.0);
}

#[test]
fn moving_and_turning_are_smooth_and_no_block_size_changes_them() {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = vec![write_impulcifer(folder.path(), 48_000, 20_000)];
    paths.extend(
        ["3dti_brir_small_44k", "surrey_room_a_16k"]
            .iter()
            .filter_map(|name| auricle_tests::data_file(name)),
    );
    for (path, is_turn) in paths.iter().flat_map(|path| [(path, false), (path, true)]) {
        let mut renderer = renderer(&open(path), RATE, 1);
        let [whole, in_pieces] = [512, 37].map(|block| {
            renderer.reset();
            let mut output = vec![Vec::new(); 2];
            for (input, step) in sine(192_000).chunks(512).zip(0u16..) {
                let degrees = 0.96 * f32::from(step);
                renderer.set_scene(&if is_turn { at(30.0, degrees) } else { at(degrees, 0.0) });
                for piece in input.chunks(block) {
                    output
                        .iter_mut()
                        .zip(play(&mut renderer, &[piece.to_vec()]))
                        .for_each(|(all, ear)| all.extend(ear));
                }
            }
            output
        });
        let splatter = splatter_db(&whole);
        println!("{:?}, turning {is_turn}: {splatter:.0} dB", path.file_name().unwrap());
        assert!(splatter < -65.0 && null_db(&in_pieces, &whole) < -120.0);
    }
}

#[test]
fn a_turn_of_the_head_moves_the_direct_sound_and_leaves_the_room() {
    let folder = tempfile::tempdir().unwrap();
    let mut renderer = renderer(&open(&write_impulcifer(folder.path(), 48_000, 9000)), RATE, 1);
    let [still, turned, moved] = [at(30.0, 0.0), at(30.0, -120.0), at(-90.0, 0.0)]
        .map(|scene| response(&mut renderer, &scene));
    let part = |ears: &[Vec<f64>; 2], range: std::ops::Range<usize>| {
        ears.clone().map(|ear| ear[range.clone()].to_vec())
    };
    assert!(null_db(&part(&turned, 400..9000), &part(&still, 400..9000)) < -100.0);
    assert!(null_db(&part(&turned, 0..90), &part(&moved, 0..90)) < -60.0);
}

#[test]
fn a_file_with_a_turning_head_plays_the_tail_of_that_turn_and_a_dense_one_is_thinned() {
    // Of several loudspeakers that the head saw in one direction, one gives the direct sound.
    let respond = |azimuth: f32, row: usize| {
        let mut ears = room_responses(Direction::from_degrees(azimuth, 0.0), row as u64, 3000);
        ears.iter_mut().for_each(|ear| ear[100..260].fill(0.0));
        ears
    };
    let made = |step: usize| {
        let sofa = with_turning_head(step, respond);
        Arc::new(PreparedSet::new(&crate::read(&sofa), &Progress::default()).unwrap())
    };
    let set = made(20);
    let room = set.room().unwrap();
    assert!(
        room.has_turning_head() && room.loudspeakers().count() == 2 && room.notices().is_empty()
    );
    let got = response(&mut renderer(&set.into(), RATE, 1), &at(30.0, -40.0));
    let wanted = respond(-10.0, 4);
    assert!(residue_db(&got, &wanted) < -70.0, "{}", residue_db(&got, &wanted));

    let dense = made(2);
    assert!(
        dense.room().unwrap().notices()[0].contains("72 of its 360")
            && dense.room().unwrap().loudspeakers().count() == 2
    );
}

#[test]
fn five_seconds_at_96_khz_open_and_music_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let long = open(&write_impulcifer(folder.path(), 96_000, 480_000));
    let room = long.set.room().unwrap();
    assert!(
        room.length_seconds() > 4.99
            && room.notices().is_empty()
            && (room.decay_seconds() - 5.0).abs() < 0.3
    );
    let music = folder.path().join("music.wav");
    write_wav(&music, 48_000, &[1, 2, 3, 4].map(|seed| noise(seed, 96_000))).unwrap();
    assert!(
        Stored::open(&music, &Progress::default())
            .unwrap_err()
            .to_string()
            .contains("does not die away")
    );
}

#[test]
fn a_virtualiser_that_inverts_the_far_ear_keeps_its_centre() {
    let folder = tempfile::tempdir().unwrap();
    let click = |channel: usize| {
        let (at, height) = [(40, 0.8), (44, -0.45)][channel % 2];
        (0..512).map(|frame| if frame == at { height } else { 0.0 }).collect()
    };
    write_wav(&folder.path().join("7.wav"), 48_000, &(0..7).map(click).collect::<Vec<_>>())
        .unwrap();
    let stored = open(&folder.path().join("7.wav"));
    let [left, right] = response(&mut renderer(&stored, RATE, 1), &at(0.0, 0.0));
    assert!(
        !stored.set.notices().contains(&Notice::Polarity) && null_db(&[left], &[right]) < -60.0
    );
}

#[test]
fn between_two_loudspeakers_the_room_is_as_loud_and_jitter_does_not_change_its_tail() {
    let folder = tempfile::tempdir().unwrap();
    let mut renderer = renderer(&open(&write_impulcifer(folder.path(), 48_000, 4000)), RATE, 1);
    // The room alone, for an impulse that comes after a source has gone through these places.
    let mut room_after = |azimuths: &mut dyn Iterator<Item = f32>| {
        renderer.reset();
        for azimuth in azimuths {
            let mut scene = at(azimuth, 0.0);
            scene.direct = 0.0;
            renderer.set_scene(&scene);
            play(&mut renderer, &[vec![0.0; 512]]);
        }
        play(&mut renderer, &[impulse(4000)])
    };
    let [front, left] = [0.0, 30.0].map(|azimuth| room_after(&mut [azimuth].into_iter()));
    let jittered = room_after(&mut [14.0, 16.0].into_iter().cycle().take(100));
    assert!(null_db(&jittered, &front) < -100.0);
    let levels = [&front, &left].map(|room| db(energy(&room.concat())));
    for blocks in 1..20 {
        let fading = room_after(&mut [0.0].into_iter().chain(vec![30.0; blocks]));
        let level = db(energy(&fading.concat())) - 0.5 * (levels[0] + levels[1]);
        assert!(
            level.abs() < 0.25 + 0.5 * (levels[0] - levels[1]).abs(),
            "{blocks}: {level:.2} dB"
        );
    }
}

#[test]
fn after_a_fast_turn_in_a_dense_room_each_source_has_its_own_tail() {
    let respond =
        |azimuth, row| room_responses(Direction::from_degrees(azimuth, 0.0), row as u64, 3000);
    let set = PreparedSet::new(&crate::read(&with_turning_head(10, respond)), &Progress::default());
    let mut renderer = renderer(&Arc::new(set.unwrap()).into(), RATE, 2);
    renderer.set_source(0, Source::at(30.0, 0.0));
    renderer.set_source(1, Source::at(-30.0, 0.0));
    let clicks = [impulse(4000), impulse(4000)];
    renderer.set_scene(&at(0.0, -140.0));
    let wanted = play(&mut renderer, &clicks);
    renderer.reset();
    for step in 0..=140u8 {
        renderer.set_scene(&at(0.0, -f32::from(step)));
        play(&mut renderer, &[noise(1, 200), noise(2, 200)]);
    }
    play(&mut renderer, &[vec![0.0; 20_000], vec![0.0; 20_000]]);
    let null = null_db(&play(&mut renderer, &clicks), &wanted);
    assert!(null < -90.0, "{null} dB");
}
