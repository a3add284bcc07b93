//! The engine needs no help from a host that flushes denormals. The processor's own flags tell.

use crate::{built_in, play};
use auricle_engine::{Renderer, RoomPreset, Scene, Source};
use auricle_tests::signal::{RATE, noise};
use std::hint::black_box;

/// Whether any instruction in `work` took a denormal.
fn meets_a_denormal(work: impl FnOnce()) -> bool {
    const DENORMAL_OPERAND: u32 = 1 << 1;
    const DEFAULT: u32 = 0x1f80;
    let mut status = DEFAULT;
    // SAFETY: it sets the modes that Rust assumes, and clears the flags.
    unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &status) };
    work();
    // SAFETY: it writes four bytes to `status`.
    unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &mut status) };
    status & DENORMAL_OPERAND != 0
}

#[test]
fn the_flag_shows_a_denormal() {
    assert!(meets_a_denormal(|| _ = black_box(black_box(1e-40f32) * black_box(0.5))));
}

#[test]
fn no_room_runs_into_denormals_though_an_lfe_plays_on() {
    for (room, sources) in RoomPreset::ALL.iter().flat_map(|room| [(room, 2), (room, 6)]) {
        let mut scene = Scene::default();
        room.apply(&mut scene);
        (scene.doppler, scene.distance_metres) = (true, 5.0);
        let mut renderer = Renderer::new(built_in(RATE), RATE, sources).unwrap();
        renderer.set_scene(&scene);
        renderer.set_source(1, Source::LFE);
        let frames = (16.0 * f64::from(scene.decay_seconds) * RATE) as usize;
        let mut inputs = vec![vec![0.0; frames]; sources];
        inputs[0][..2000].copy_from_slice(&noise(1, 2000));
        inputs[1] = noise(2, frames);
        assert!(
            !meets_a_denormal(|| _ = play(&mut renderer, &inputs)),
            "{room:?}, {sources} sources"
        );
    }
}
