//! Reads the parameters and the tracker, and tells the renderers.

use super::lane::AngleLane;
use super::outputs::Outputs;
use crate::controls::MAX_CHANNELS;
use crate::instance::Instance;
use crate::transport::Tempo;
use auricle_engine::Scene;

pub struct Follower {
    pub scene: Scene,
    /// The frame at which a lane lets a held value through, if none does so earlier.
    pub due: Option<u64>,
    /// Whether the renderers' second input should be given the first, for Bypass to pass on.
    pub doubles_mono: bool,
    /// Whether ambiX goes out.
    pub makes_field: bool,
    channels: usize,
    /// The parameters that go all the way round.
    azimuth: AngleLane,
    turn: [AngleLane; 3],
    speakers: [AngleLane; MAX_CHANNELS],
}

impl Follower {
    /// It takes the parameters as they are, with no regard for what they were.
    pub fn new(sample_rate: f32, channels: usize) -> Self {
        let lane = AngleLane::new(sample_rate);
        Self {
            scene: Scene::default(),
            due: None,
            doubles_mono: false,
            makes_field: false,
            channels,
            azimuth: lane,
            turn: [lane; 3],
            speakers: [lane; MAX_CHANNELS],
        }
    }

    /// `now` is in frames.
    pub fn follow_all(
        &mut self,
        instance: &Instance,
        tempo: Tempo,
        now: u64,
        renderers: &mut Outputs,
    ) {
        let controls = instance.controls();
        let speakers = instance.speakers();
        self.doubles_mono = speakers.channels == 1 && self.channels > 1;
        self.scene = controls.scene_at(tempo);
        self.scene.ambisonic_order = speakers.ambisonic_order();
        let order = instance.field_order();
        self.makes_field = order > 0;
        renderers.set_order(instance, order, self.scene.bypass);
        let angles =
            [0, 1, 2].map(|axis| self.turn[axis].follow(controls.turn()[axis].value(), now));
        self.scene.head_rotation = instance.head_rotation(angles);
        for (channel, lane) in self.speakers.iter_mut().enumerate().take(self.channels) {
            // Twins at half the gain are rendered as one.
            let (played, share) =
                if self.doubles_mono && channel < 2 { (0, 0.5) } else { (channel, 1.0) };
            let (_, mut source) = speakers.get(played).unwrap_or_default();
            source.gain *= share;
            let custom_degrees = lane.follow(controls.speakers[played].azimuth.value(), now);
            if speakers.is_custom() {
                source.azimuth_degrees = custom_degrees;
            }
            renderers.for_each(|renderer| {
                let source =
                    if speakers.is_surround() { renderer.at_loudspeaker(source) } else { source };
                renderer.set_source(channel, source);
            });
        }
        let wiring = instance.host().wiring();
        if self.scene.bypass {
            let downmix = wiring.needs_downmix().then(|| speakers.downmix(wiring));
            renderers.for_each(|renderer| renderer.set_bypass_downmix(downmix));
        }
        self.due = self.turn.iter().chain(&self.speakers).filter_map(AngleLane::due).min();
        self.read_turn(instance, now);
        renderers.set_scene(&self.scene);
    }

    /// Reads Azimuth and Elevation alone.
    #[inline]
    pub fn follow_turn(&mut self, instance: &Instance, now: u64, renderers: &mut Outputs) {
        self.read_turn(instance, now);
        renderers.turn_scene(&self.scene);
    }

    #[inline]
    fn read_turn(&mut self, instance: &Instance, now: u64) {
        let controls = instance.controls();
        self.scene.azimuth_degrees = self.azimuth.follow(controls.azimuth.value(), now);
        self.scene.elevation_degrees = controls.elevation.value();
        self.due = self.due.into_iter().chain(self.azimuth.due()).min();
    }
}
