//! Binaural or ambiX.

use super::automate;
use super::mix::{Other, tall};
use crate::controls::Output;
use crate::instance::ChannelMap;
use crate::views::idle;
use nice_plug::prelude::Param;

#[test]
fn a_narrow_bus_is_told_how_many_channels_it_needs_and_a_wide_one_dims_the_head() {
    let mut rig = tall();
    rig.click("Sound");
    rig.click("Output ambiX 2");
    let tone = rig.instance.controls().tone.as_ptr();
    assert!(rig.shows("needs 9 channels") && idle::reason(&rig.instance, tone).is_none());
    rig.instance.host().wiring().configure([2, 9], ChannelMap::UNKNOWN);
    assert!(!rig.shows("needs 9 channels"));
    assert!(idle::reason(&rig.instance, tone).unwrap().contains("ambiX"));
}

#[test]
fn one_click_switches_the_selected_tracks_and_their_monitor_and_one_undoes_it() {
    let mut rig = tall();
    let [bass, monitor] = ["Bass", "Monitor"].map(|name| Other::new(&rig, name, 90.0));
    let (own, listening) = (rig.instance.clone(), monitor.instance.controls());
    own.host().wiring().configure([2, 16], ChannelMap::UNKNOWN);
    bass.instance.host().wiring().configure([16, 16], ChannelMap::UNKNOWN);
    monitor.instance.host().wiring().configure([16, 2], ChannelMap::ambisonic(16));
    for track in [&own, &bass.instance] {
        automate(&track.controls().output, Output::Ambix3);
    }
    let state = || {
        let orders = [&own, &bass.instance].map(|track| track.field_order());
        (orders, bass.instance.speakers().channels, listening.binaural_input.value())
    };
    rig.click("Sound");
    rig.click("All");
    rig.click("Output Binaural");
    assert_eq!(state(), ([0, 0], 2, false));
    assert!(rig.shows("Monitor listens for ambiX"));
    rig.click("Switch the monitor too");
    assert_eq!(state(), ([0, 0], 2, true));

    rig.drag(rig.rect("Name of Monitor").center(), egui::Vec2::ZERO, egui::Modifiers::SHIFT);
    rig.ui.run_steps(30);
    rig.click("Output ambiX 1");
    assert_eq!((state(), listening.output.value()), (([1, 1], 2, false), Output::Binaural));
    rig.click("Undo");
    assert_eq!(state(), ([0, 0], 2, true));
}
