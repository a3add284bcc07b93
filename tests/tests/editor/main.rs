//! The built plugin's real window, in a host, on a virtual desktop.
#![cfg(target_os = "linux")]

mod desktop;
mod pictures;
mod vst3;

use auricle_tests::allocations::{live_bytes, threads};
use auricle_tests::host::{Gesture, Plugin};
use auricle_tests::looks::*;
use auricle_tests::signal::{noise, null_db};
use auricle_tests::sofa_writer::Sofa;
use desktop::Desktop;

fn response(plugin: &mut Plugin) -> Vec<Vec<f32>> {
    let inputs = plugin.audio().inputs.clone();
    plugin.audio().inputs.iter_mut().for_each(|input| input.resize(512, 0.0));
    plugin.audio().reset();
    let response = plugin.run(&[noise(1, 512)]);
    plugin.audio().inputs = inputs;
    response
}

#[test]
fn editor_takes_a_real_drop_and_plays_on_after_a_bad_one() {
    let Some(mut desktop) = Desktop::start(2) else { return };
    let (good, bad) = (
        Sofa::toy().write(desktop.folder.path(), "ma tête 頭.sofa"),
        desktop.folder.path().join("empty.sofa"),
    );
    std::fs::write(&bad, "").unwrap();
    let mut other = Plugin::playing(2, &[]);
    other.load(&good);
    let wanted = response(&mut other);
    drop(other);
    assert!(null_db(&response(&mut desktop.plugin), &wanted) > -10.0);

    desktop.open();
    desktop.drop_file(&good, |_| {});
    desktop.until("the dropped set plays", |desktop| response(&mut desktop.plugin) == wanted);
    desktop.until("the project is marked", |desktop| {
        desktop.plugin.has_marked_the_project() && desktop.plugin.audio().gestures.len() >= 3
    });
    let revision = desktop.plugin.ids["Set Revision"];
    let gestures = &desktop.plugin.audio().gestures;
    assert!(
        matches!(gestures[..], [Gesture::Begin(_), Gesture::Set(id, 0.5..), Gesture::End(_)] if id == revision),
        "{gestures:?}"
    );

    assert!(desktop.pixels_of(ERROR) < 10);
    desktop.drop_file(&bad, |_| {});
    desktop.until("the error shows", |desktop| desktop.pixels_of(ERROR) > 30);
    assert_eq!(response(&mut desktop.plugin), wanted);
}

#[test]
fn editor_sends_the_mouse_and_keys_to_the_host_and_remembers_its_size() {
    let Some(mut desktop) = Desktop::start(1) else { return };
    desktop.open();
    desktop.drag(&[0.0, -40.0, -90.0].map(at_azimuth));
    let [azimuth, distance] = ["Azimuth", "Distance"].map(|name| desktop.plugin.ids[name]);
    desktop.until("the drag has ended", |desktop| {
        desktop.plugin.audio().gestures.last() == Some(&Gesture::End(distance))
    });
    let of_azimuth = |gesture: &&Gesture| matches!(gesture, Gesture::Begin(id) | Gesture::Set(id, _) | Gesture::End(id) if *id == azimuth);
    let gestures: Vec<Gesture> =
        desktop.plugin.audio().gestures.iter().filter(of_azimuth).copied().collect();
    let [Gesture::Begin(_), moves @ .., Gesture::Set(_, 0.2..0.3), Gesture::End(_)] = &gestures[..]
    else {
        panic!("{gestures:?}")
    };
    assert!(moves.iter().all(|gesture| matches!(gesture, Gesture::Set(..))));

    desktop.click(AZIMUTH_VALUE);
    desktop.xdotool("key 3 0 comma 5 space L Return");
    desktop.until("the typed value arrives", |desktop| desktop.plugin.text("Azimuth") == "30.5° L");
    desktop.click(AZIMUTH_VALUE);
    desktop.xdotool("key Tab sleep 0.5 key 1 2 Return");
    desktop.until("Tab has gone on to the next value", |desktop| {
        desktop.plugin.text("Elevation") == "12°"
    });
    desktop.xdotool("mousemove_relative -- -100 55 click 4 click 4");
    desktop.until("the wheel has turned it", |desktop| desktop.plugin.text("Elevation") == "14°");
    assert!(!desktop.host_got_a_key());
    desktop.xdotool("key space");
    desktop.until("the host gets the space bar", |desktop| desktop.host_got_a_key());

    desktop.drag(&[GRIP, [970, 630], [GRIP[0] + 140, GRIP[1] + 80]]);
    desktop.until("the corner has resized it", |desktop| desktop.size() == [1100, 700]);
    let state = desktop.plugin.save();
    desktop.close();
    desktop.plugin = Plugin::playing(1, &[]);
    desktop.plugin.restore(&state);
    desktop.open();
    assert_eq!(desktop.size(), [1100, 700]);
}

#[test]
fn editor_opens_and_closes_fifty_times_also_in_mid_training_and_gives_back_what_it_took() {
    let Some(mut desktop) = Desktop::start(2) else { return };
    desktop.plugin.load(&auricle_tests::root().join("assets/mit_kemar.sofa"));
    // What the trainer's thread keeps from its first training is no leak.
    let loaded = desktop.plugin.save()["fields"]["set"].clone();
    desktop.plugin.set("Quality", "Eco");
    desktop.until("it has trained", |desktop| desktop.plugin.save()["fields"]["set"] != loaded);
    let mut cycles = |count: usize| {
        for cycle in 0..count {
            if cycle % 5 == 0 {
                desktop.plugin.set("Quality", ["High", "Eco"][cycle / 5 % 2]);
            }
            desktop.open();
            desktop.close();
        }
        desktop.plugin.set("Quality", "Standard");
        desktop.rest(10);
        // Activation waits for the training to end.
        desktop.plugin.activate(48e3);
        desktop.rest(300);
        (live_bytes(), threads(""), std::fs::read_dir("/proc/self/fd").unwrap().count())
    };
    let (before, after) = (cycles(5), cycles(50));
    println!("heap bytes, threads and open files: {before:?} before, {after:?} after");
    // On X11, baseview 0.4.2 loses a keymap of 54 KB with each window, and Mesa keeps a little.
    // Anything of an editor's own, its fonts or textures, would be several times the allowance.
    assert!(
        after.0 - before.0 < 50 * 80_000 && after.1 <= before.1 && after.2 <= before.2,
        "{before:?} to {after:?}"
    );
}

#[test]
fn hiding_the_window_in_mid_test_gives_the_track_back() {
    let Some(mut desktop) = Desktop::start(1) else { return };
    let is_muted = |desktop: &mut Desktop| {
        let audio = desktop.plugin.audio();
        auricle_tests::signal::energy(&audio.outputs[0][..256])
            < 0.1 * auricle_tests::signal::energy(&audio.inputs[0][..256])
    };
    desktop.open();
    desktop.click(tab("head", SIZE));
    desktop.click(FIND_MY_HEAD);
    desktop.click(START_THE_TEST);
    desktop.until("the track is muted", is_muted);
    desktop.xdotool(&format!("windowunmap {}", desktop.window));
    desktop.until("the track plays", |desktop| !is_muted(desktop));
}
