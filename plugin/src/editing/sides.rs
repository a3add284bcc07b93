//! A and B. Each track has its own two, and only the selected ones switch.

use super::gestures::Gestures;
use super::settings;
use crate::instance::Instance;
use crate::instance::history::{Setting, Sides};
use crate::roster::Spread;
use crate::settings::{Preset, values_of};
use std::sync::Arc;

/// All that A and B may differ in: what a preset sets, and the head.
fn playing_side(track: &Arc<Instance>) -> Vec<Setting> {
    let controls = track.controls();
    let of_preset = values_of(&Preset::default(), controls).into_iter().map(|(param, _)| param);
    let mut side = settings::values(track, of_preset.chain(controls.of_head()));
    side.push(Setting::Head(track.heads().wish()));
    side.push(Setting::Preset(track.editor().history().preset.clone()));
    side
}

impl Gestures {
    /// A side begins as a copy of the other.
    pub fn switch_to_side(&mut self, is_on_b: bool) {
        for track in self.selection().reached(Spread::Selected) {
            let sides = track.editor().history().sides.clone();
            if sides.is_on_b != is_on_b {
                let other = Some(playing_side(&track));
                self.give(&track, &Setting::Sides(Sides { is_on_b, other }));
                sides.other.iter().flatten().for_each(|setting| self.give(&track, setting));
            }
        }
    }

    pub fn copy_to_other_side(&mut self) {
        for track in self.selection().reached(Spread::Selected) {
            let is_on_b = track.editor().history().sides.is_on_b;
            let other = Some(playing_side(&track));
            self.give(&track, &Setting::Sides(Sides { is_on_b, other }));
        }
    }
}
