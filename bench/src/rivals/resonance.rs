//! Resonance Audio at its highest quality, which is third-order ambisonics.

use super::fetch;
use super::openal::Closer;
use crate::case::Case;
use crate::timing::Runner;
use anyhow::Result;
use auricle_engine::Direction;
use auricle_tests::signal::noise;
use libloading::Library;
use std::ffi::c_void;

type Mixer = *mut c_void;

pub struct Resonance(Library);

impl Resonance {
    pub fn load() -> Result<Self> {
        // SAFETY: its initialisers have no preconditions.
        Ok(Self(unsafe { Library::new(fetch::resonance()?) }?))
    }

    pub fn runner(&self, case: Case, has_room: bool) -> Result<Runner<'_>> {
        // SAFETY: the signatures are those of `resonance.cpp`. Each buffer is a block long, and
        // the runner borrows the library.
        let (new, place, render, free) = unsafe {
            (
                *self.0.get::<extern "C" fn(usize, usize, i32, bool) -> Mixer>(b"mixer_new")?,
                *self.0.get::<extern "C" fn(Mixer, usize, f32, f32, f32)>(b"mixer_place")?,
                *self.0.get::<extern "C" fn(Mixer, *const f32, *mut f32, *mut f32) -> bool>(
                    b"mixer_render",
                )?,
                *self.0.get::<extern "C" fn(Mixer)>(b"mixer_free")?,
            )
        };
        let mixer = new(case.sources, case.block, case.sample_rate as i32, has_room);
        let closer = Closer(move || free(mixer));
        let (input, angles, mut blocks) = (noise(1, case.block), case.angles(), 0);
        let [mut left, mut right] = [vec![0.0; case.block], vec![0.0; case.block]];
        Ok(Box::new(move |repetitions| {
            let _open = &closer;
            for _ in 0..repetitions {
                for source in (0..case.sources).filter(|_| case.moving || blocks == 0) {
                    let (azimuth, elevation) = angles(source, blocks);
                    let [front, left, up] = Direction::from_degrees(azimuth, elevation).vector();
                    place(mixer, source, -left, up, -front);
                }
                render(mixer, input.as_ptr(), left.as_mut_ptr(), right.as_mut_ptr());
                blocks += 1;
            }
            assert!(left.iter().any(|sample| *sample != 0.0), "Resonance Audio rendered silence");
        }))
    }
}
