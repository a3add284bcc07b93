//! What the editor shows is so.

use super::{Rig, automate};
use crate::controls::{Shape, Tone};
use crate::instance::Instance;
use crate::views::idle;
use auricle_engine::Renderer;
use auricle_tests::signal::{noise, null_db};
use egui_kittest::kittest::Queryable;
use nice_plug::prelude::{Param, Params};

fn preset_shown(rig: &Rig) -> String {
    rig.ui.get_by_label("Presets").value().unwrap()
}

#[test]
fn the_presets_name_is_marked_when_edited_follows_undo_and_sides_and_is_saved() {
    let mut rig = Rig::new(1);
    ["Side B", "Presets", "Slow orbit"].into_iter().for_each(|label| rig.click(label));
    assert_eq!(preset_shown(&rig), "Slow orbit");
    rig.type_value("Azimuth", "30");
    assert_eq!(preset_shown(&rig), "Slow orbit edited");
    for (label, shown) in [
        ("Undo", "Slow orbit"),
        ("Undo", "Presets"),
        ("Redo", "Slow orbit"),
        ("Side A", "Presets"),
        ("Side B", "Slow orbit"),
    ] {
        rig.click(label);
        assert_eq!(preset_shown(&rig), shown, "after {label}");
    }
    let saved = rig.instance.serialize_fields();
    rig.click("Side A");
    rig.click("Side B");
    rig.instance.deserialize_fields(&Instance::default().serialize_fields());
    rig.instance.deserialize_fields(&saved);
    rig.ui.run_steps(2);
    assert_eq!(preset_shown(&rig), "Slow orbit");
}

#[test]
fn analysis_draws_the_lines_as_close_to_the_dots_as_the_fit_is() {
    let mut rig = Rig::new(1);
    let instance = rig.instance.clone();
    let model = instance.heads().status().model().unwrap().clone();
    rig.click("Analysis");
    for (tone, azimuth, clarity) in
        [(Tone::Neutral, 0.0, 0.0), (Tone::Measured, 60.0, 0.0), (Tone::Neutral, -120.0, 100.0)]
    {
        automate(&instance.controls().tone, tone);
        automate(&instance.controls().azimuth, azimuth);
        automate(&instance.controls().clarity, clarity);
        rig.ui.run_steps(2);
        let curves = rig.ui.state().analysis.last_curves().unwrap();
        let pairs = (0..2)
            .flat_map(|ear| curves.played[ear].iter().rev().zip(curves.measured[ear].iter().rev()));
        let gaps: Vec<f64> = pairs
            .inspect(|(line, dot)| assert_eq!(line[0], dot[0]))
            .map(|(line, dot)| (line[1] - dot[1]).abs())
            .collect();
        let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
        assert!(mean > 0.05 && mean < 1.5 * model.summary().error_db, "{mean:.2} dB at {azimuth}°");
    }
}

#[test]
fn a_control_that_is_dimmed_changes_nothing() {
    let rig = Rig::new(1);
    let instance = &rig.instance;
    let controls = instance.controls();
    let sound = || {
        let mut renderer =
            Renderer::new(instance.heads().status().model().unwrap().clone(), 48e3, 1).unwrap();
        renderer.set_scene(&instance.scene());
        let (mut left, mut right) = (noise(1, 12_000), vec![0.0; 12_000]);
        renderer.process(&mut [&mut left, &mut right]);
        [left, right]
    };
    let changes: [&dyn Fn(); 5] = [
        &|| automate(&controls.azimuth, 30.0),
        &|| automate(&controls.room_amount, 50.0),
        &|| automate(&controls.motion.shape, Shape::Orbit),
        &|| automate(&controls.yaw, 20.0),
        &|| automate(&controls.distance, 3.0),
    ];
    let mut counts = Vec::new();
    for change in changes {
        change();
        let before = sound();
        let idle: Vec<_> = instance
            .param_map()
            .into_iter()
            .filter(|(_, param, _)| idle::reason(instance, *param).is_some())
            .collect();
        for (id, param, _) in &idle {
            // SAFETY: the instance keeps its parameters alive.
            unsafe {
                let value = param.unmodulated_normalized_value();
                param._internal_set_normalized_value(if value < 0.5 { 0.9 } else { 0.1 });
                assert!(null_db(&sound(), &before) < -80.0, "{id}");
                param._internal_set_normalized_value(value);
            }
        }
        counts.push(idle.len());
    }
    assert!(counts.is_sorted_by(|more, fewer| more > fewer), "{counts:?}");
    assert_eq!(idle::reason(instance, controls.decay.as_ptr()), Some("Reverb is 0"));
}

#[test]
fn good_news_covers_nothing_and_goes_by_itself() {
    let mut rig = Rig::new(1);
    ["Head", "Use for new instances"].into_iter().for_each(|label| rig.click(label));
    assert!(rig.shows("New instances will start") && !rig.shows("Notice"));
    rig.ui.run_steps(250);
    assert!(!rig.shows("New instances will start"));
}

#[test]
fn a_tracker_that_falls_silent_is_said_to_have_stopped() {
    let mut rig = Rig::new(1);
    let socket = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    automate(&rig.instance.controls().osc_port, port.into());
    ["Tracking", "Head Tracking"].into_iter().for_each(|label| rig.click(label));
    let args = [30.0, 0.0, 0.0].map(rosc::OscType::Float).into();
    let message = rosc::OscPacket::Message(rosc::OscMessage { addr: "/ypr".into(), args });
    auricle_tests::wait_until("a pose has come", || {
        socket.send_to(&rosc::encoder::encode(&message).unwrap(), ("127.0.0.1", port)).unwrap();
        rig.instance.tracker().pose().is_some()
    });
    rig.wait_for("The tracker has stopped");
}
