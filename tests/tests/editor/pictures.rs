//! Photographs the editor in every state. The pictures are left in `target/screenshots`.

use crate::desktop::Desktop;
use auricle_tests::host::Plugin;
use auricle_tests::looks::*;
use auricle_tests::sofa_writer::{Sofa, toy_grid, toy_responses};

fn photograph(desktop: &mut Desktop, name: &str) {
    desktop.xdotool("mousemove 2190 1390");
    desktop.rest(150);
    desktop.photograph(name);
}

fn set(desktop: &mut Desktop, settings: &[(&str, &str)]) {
    settings.iter().for_each(|(name, value)| desktop.plugin.set(name, value));
}

fn open_page(desktop: &mut Desktop, page: &str) {
    let size = desktop.size();
    desktop.point(tab(page, size));
    desktop.xdotool("click 1");
}

/// Those whose names begin with `editor` are the manual's.
#[test]
fn editor_shows_every_state() {
    let Some(mut desktop) = Desktop::start(2) else { return };
    let desktop = &mut desktop;
    desktop.open();
    photograph(desktop, "fresh");
    desktop.plugin.name_project("pictures");
    let others =
        [("Guitar", "-50", "2.2"), ("Shaker", "-125", "1.4")].map(|(track, azimuth, distance)| {
            let mut other = Plugin::playing(1, &[("Azimuth", azimuth), ("Distance", distance)]);
            other.name_track(track);
            other.name_project("pictures");
            other
        });
    set(desktop, &[("Azimuth", "42"), ("Elevation", "18"), ("Distance", "1.4")]);
    photograph(desktop, "editor-place");
    set(
        desktop,
        &[
            ("Motion", "Figure eight"),
            ("Motion Depth", "70"),
            ("Azimuth", "10"),
            ("Elevation", "10"),
        ],
    );
    open_page(desktop, "motion");
    photograph(desktop, "editor-motion");
    set(
        desktop,
        &[
            ("Motion", "Orbit"),
            ("Room Amount", "60"),
            ("Reverb", "60"),
            ("Decay", "0.35"),
            ("Motion Period", "60"),
            ("Motion Phase", "70"),
        ],
    );
    open_page(desktop, "room");
    photograph(desktop, "editor");
    drop(others);
    set(desktop, &[("Motion", "Off"), ("Azimuth", "140")]);
    let correction = desktop.folder.path().join("ParametricEQ.txt");
    std::fs::write(&correction, include_str!("../../fixtures/headphones.txt")).unwrap();
    desktop.drop_file(&correction, |desktop| desktop.photograph("hovering"));
    for page in &PAGES[3..] {
        open_page(desktop, page);
        photograph(desktop, page);
    }
    open_page(desktop, "head");
    desktop.click(FIND_MY_HEAD);
    photograph(desktop, "finder");
    desktop.click(START_THE_TEST);
    desktop.rest(900);
    photograph(desktop, "editor-finder");
    open_page(desktop, "place");
    desktop.click([170, 21]);
    desktop.photograph("presets");
    desktop.click([934, 21]);
    desktop.photograph("menu");
    desktop.click([500, 21]);

    let (folder, empty) =
        (desktop.folder.path().to_owned(), desktop.folder.path().join("download (1).sofa"));
    std::fs::write(&empty, "<html>").unwrap();
    let ring = Sofa::of(&toy_grid()[12..24], |at| toy_responses(at.mirrored()))
        .write(&folder, "私の頭 голова with a rather long name.sofa");
    desktop.drop_file(&ring, |_| {});
    desktop.until("the notices show", |desktop| desktop.pixels_of(NOTICE) > 200);
    desktop.drop_file(&empty, |desktop| desktop.photograph("refusing"));
    desktop.until("the error shows", |desktop| desktop.pixels_of(ERROR) > 30);
    photograph(desktop, "messages");
    for (name, asked, allowed) in
        [("largest", [9000, 9000], [1920, 1200]), ("smallest", [100, 100], SMALLEST_SIZE)]
    {
        desktop.resize(asked);
        assert_eq!(desktop.size(), allowed);
        photograph(desktop, name);
    }

    desktop.close();
    desktop.plugin =
        Plugin::playing(12, &[("Yaw", "20"), ("Distance", "2"), ("Room Amount", "40")]);
    desktop.open();
    desktop.resize(SMALLEST_SIZE);
    for page in PAGES {
        open_page(desktop, page);
        photograph(desktop, &format!("small-{page}"));
    }
    desktop.resize(SIZE);
    set(desktop, &[("Yaw", "0"), ("Distance", "1"), ("Room Amount", "0"), ("Layout", "7.1")]);
    desktop.plugin.load(&auricle_tests::rooms::write_impulcifer(
        desktop.folder.path(),
        48_000,
        20_000,
    ));
    open_page(desktop, "room");
    photograph(desktop, "measured-room");
    set(desktop, &[("Bypass", "on")]);
    open_page(desktop, "place");
    photograph(desktop, "bypassed");
    desktop.resize(SIZE);
    set(desktop, &[("Bypass", "off"), ("Layout", "Custom"), ("Elevation", "-10")]);
    open_page(desktop, "input");
    desktop.drop_file(&auricle_tests::root().join("assets/mit_kemar.sofa"), |_| {});
    desktop.rest(200);
    desktop.photograph("training");
    desktop.set_scale(2.0);
    assert_eq!(desktop.size(), [1920, 1240]);
    photograph(desktop, "hidpi");
    desktop.close();
    desktop.open();
    assert_eq!(desktop.size(), [1920, 1240]);
}
