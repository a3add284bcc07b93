//! The response that plays, beside the file's. Both are in the same auditory bands and under the
//! same settings, so that the gap between them is the error of the fit.

use crate::views::view::View;
use auricle_engine::{Direction, Model, Renderer, RoomPreset, Scene, Source, Tone, lab};
use std::sync::Arc;

/// Below the bands.
const BASS_HZ: [f64; 4] = [60.0, 72.0, 86.0, 102.0];

/// Each ear's levels as `[Hz, dB]`.
pub type Levels = [Vec<[f64; 2]>; 2];

#[derive(Clone)]
pub struct Curves {
    pub played: Levels,
    pub measured: Levels,
}

/// All that the curves depend on.
type Settings = (*const Model, Scene, Vec<Source>);

#[derive(Default)]
pub struct CurveCache(Option<(Settings, Curves)>);

/// The direction that `scene` looks up in the model.
pub fn direction_in(model: &Model, scene: &Scene) -> Direction {
    let direction = scene.direction_of(&Source::at(0.0, 0.0));
    if scene.mirror.overrules(model.set().notices()) { direction.mirrored() } else { direction }
}

fn impulse_responses(
    model: &Arc<Model>,
    scene: &Scene,
    sources: &[Source],
) -> Option<[Vec<f64>; 2]> {
    let mut renderer = Renderer::new(model.clone(), model.sample_rate(), sources.len()).ok()?;
    renderer.set_scene(scene);
    sources.iter().enumerate().for_each(|(index, source)| renderer.set_source(index, *source));
    let mut left = vec![0.0; renderer.tail_frames_in(scene)];
    left[0] = 1.0;
    let mut right = left.clone();
    renderer.process(&mut [&mut left, &mut right]);
    Some([left, right].map(|ear| ear.into_iter().map(f64::from).collect()))
}

fn curves(model: &Arc<Model>, scene: &Scene, sources: &[Source]) -> Option<Curves> {
    let rate = model.sample_rate();
    let direction = direction_in(model, scene);
    let responses = impulse_responses(model, scene, sources)?;
    let mut as_fitted = Scene::default();
    as_fitted.tone = Tone::Measured;
    let fitted = lab::impulse_response(model, rate, &as_fitted, direction)
        .map(|ear| lab::fitted_band_levels(&ear, rate));
    let mut played = responses.each_ref().map(|ear| lab::fitted_band_levels(ear, rate));
    let mut measured = model.responses(direction).map(|ear| ear.measured);

    // The head's loudness is normalised, which is no error.
    let mut gaps: Vec<f64> = (0..2)
        .flat_map(|ear| measured[ear].iter().zip(&fitted[ear]))
        .map(|(file, fit)| file[1] - fit[1])
        .collect();
    gaps.sort_by(f64::total_cmp);
    let common_db = *gaps.get(gaps.len() / 2)?;
    for ear in 0..2 {
        for (([_, db], played), fitted) in
            measured[ear].iter_mut().zip(&played[ear]).zip(&fitted[ear])
        {
            *db += played[1] - fitted[1] - common_db;
        }
        played[ear].splice(
            ..0,
            BASS_HZ.map(|hz| [hz, lab::level_db(&responses[ear], rate, hz).max(-100.0)]),
        );
    }
    Some(Curves { played, measured })
}

impl CurveCache {
    /// Without the room and the overall level. For a stereo input, of what its channels share.
    pub fn get(&mut self, view: &View) -> Option<Curves> {
        let model = view.status.model()?;
        let mut scene = view.instance.present_scene();
        let air = scene.air;
        RoomPreset::Dry.apply(&mut scene);
        scene.air = air;
        (scene.gain, scene.distance_level) = (1.0, 0.0);
        (scene.doppler, scene.bypass, scene.near_limit) = (false, false, false);
        let sources = if view.speakers.is_stereo() {
            (0..2).filter_map(|channel| Some(view.speakers.get(channel)?.1)).collect()
        } else {
            vec![Source::at(0.0, 0.0)]
        };
        let key = (Arc::as_ptr(model), scene, sources);
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            self.0 = curves(model, &scene, &key.2).map(|curves| (key, curves));
        }

        let mut curves = self.last()?.clone();
        let correction = view.instance.headphones().correction();
        if let Some(correction) = correction.filter(|_| view.instance.controls().headphones.value())
        {
            for (ear, levels) in
                curves.played.iter_mut().enumerate().chain(curves.measured.iter_mut().enumerate())
            {
                levels.iter_mut().for_each(|[hz, db]| *db += correction.levels_db(*hz)[ear]);
            }
        }
        Some(curves)
    }

    pub fn last(&self) -> Option<&Curves> {
        self.0.as_ref().map(|(_, curves)| curves)
    }
}
