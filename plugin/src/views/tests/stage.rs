use super::{Rig, automate, gestures};
use egui::{Event, Modifiers, PointerButton, Vec2, vec2};

#[test]
fn one_drag_sets_azimuth_and_distance_and_a_click_places() {
    let mut rig = Rig::new(1);
    let (instance, centre, front) = (
        rig.instance.clone(),
        rig.rect("View from above").center(),
        rig.rect("Source from above").center(),
    );
    let controls = instance.controls();
    rig.drag(front, centre + vec2(70.0, -70.0) - front, Modifiers::NONE);
    assert!((controls.azimuth.value() + 45.0).abs() < 0.5 && controls.distance.value() > 2.0);
    rig.ui.run_steps(40);
    let miss = rig.rect("Source from above").center() - centre - vec2(70.0, -70.0);
    assert!(miss.length() < 1.0, "{miss}");
    rig.drag(centre - vec2(centre.y - front.y, 0.0), Vec2::ZERO, Modifiers::NONE);
    assert!(
        (controls.azimuth.value() - 90.0).abs() < 0.5
            && (controls.distance.value() - 1.0).abs() < 0.02
    );
    rig.gestures();
    rig.drag(rig.rect("Source from above").center(), vec2(0.0, -60.0), Modifiers::ALT);
    assert!(controls.elevation.value() > 15.0 && rig.gestures() == "Elevation(=)");
}

#[test]
fn both_views_follow_automation_and_show_a_source_where_it_is() {
    let mut rig = Rig::new(1);
    for (azimuth, elevation, from_above, from_the_side) in [
        (0.0, 90.0, [0, 0], [0, -1]),
        (180.0, 0.0, [0, 1], [-1, 0]),
        (90.0, 0.0, [-1, 0], [0, 0]),
        (-45.0, -30.0, [1, -1], [1, 1]),
    ] {
        rig.ui.run();
        assert!(!rig.ui.state().is_stale());
        automate(&rig.instance.controls().azimuth, azimuth);
        automate(&rig.instance.controls().elevation, elevation);
        assert!(rig.ui.state().is_stale());
        rig.ui.run();
        let sides = |view: &str| {
            let offset = rig.rect(&format!("Source {view}")).center()
                - rig.rect(&format!("View {view}")).center();
            [offset.x, offset.y].map(|points| (points.round() as i32).signum())
        };
        assert_eq!([sides("from above"), sides("from the side")], [from_above, from_the_side]);
    }
}

#[test]
fn a_drag_over_the_top_comes_down_behind() {
    let mut rig = Rig::new(1);
    let centre = rig.rect("View from the side").center();
    let front = rig.rect("Source from the side").center();
    rig.drag(front, centre + (front.x - centre.x) * vec2(-0.707, -0.707) - front, Modifiers::NONE);
    let controls = rig.instance.controls();
    assert!(
        controls.azimuth.value().abs() > 179.0 && (controls.elevation.value() - 45.0).abs() < 1.0
    );
}

#[test]
fn a_stereo_pair_is_dragged_apart() {
    let mut rig = Rig::new(2);
    automate(&rig.instance.controls().width, 60.0);
    rig.ui.run();
    let (centre, left) =
        (rig.rect("View from above").center(), rig.rect("Source L from above").center());
    rig.drag(left, centre - vec2(100.0, 0.0) - left, Modifiers::NONE);
    assert!(rig.instance.controls().width.value() > 179.0 && rig.gestures() == "Width(=)");
}

#[test]
fn closing_in_mid_drag_ends_the_gesture() {
    let mut rig = Rig::new(1);
    let pos = rig.rect("Source from above").center();
    let press = Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::NONE,
    };
    rig.send([Event::PointerMoved(pos), press, Event::PointerMoved(pos + vec2(30.0, 0.0))]);
    drop(rig.ui);
    assert_eq!(gestures(&rig.instance), "Azimuth(=Distance(=))");
}
