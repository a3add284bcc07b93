//! The flags for rooms, motion, heads and headphones.

use crate::Desk;
use auricle_tests::signal::{balance_db, db, energy, impulse, noise, null_db};
use serde_json::Value;

#[test]
fn a_room_preset_is_its_flags_and_its_tail_is_rendered_whole() {
    let desk = Desk::new(&[impulse(1)]);
    let studio = desk.render("--room-preset studio");
    assert!(studio == desk.render("--room 60 --room-size 6 --reverb 60 --decay 0.35 --damping 50"));
    let long = desk.render("--room-preset studio --decay 2");
    assert!(energy(&long[0][96_000..]) > 0.0 && long.iter().all(|ear| ear.last() == Some(&0.0)));
}

#[test]
fn a_motion_of_orbit_is_what_orbit_was() {
    let desk = Desk::new(&[noise(1, 24_000)]);
    let orbit = desk.render("--motion orbit --period 2");
    // A motion is on time. `--orbit` is smoothed as automation is, and soon trails by 11 ms.
    let [trailing, older] = ["--motion orbit --period 2 --phase=-1.98", "--orbit 2"].map(|flags| {
        desk.render(flags).iter().map(|ear| ear[4800..24_000].to_vec()).collect::<Vec<_>>()
    });
    assert!(balance_db(&orbit) > 5.0 && null_db(&trailing, &older) < -30.0);
    assert!(balance_db(&desk.render("--motion swing --period 2 --reverse")) < -5.0);
}

#[test]
fn each_listed_head_can_be_named() {
    let desk = Desk::new(&[noise(1, 500)]);
    let heads: Vec<Value> = serde_json::from_str(&desk.run(0, "heads --json")).unwrap();
    let mut sounds: Vec<_> = heads
        .iter()
        .map(|head| desk.render(&format!("--hrtf {}", head["name"].as_str().unwrap())))
        .collect();
    assert!(sounds[0] == desk.render(""));
    sounds.dedup();
    assert_eq!(sounds.len(), 12);
}

#[test]
fn a_headphone_correction_is_applied_and_a_bad_one_is_named_with_its_line() {
    let desk = Desk::new(&[noise(1, 500)]);
    std::fs::write(desk.path("eq.txt"), "Preamp: -6,5 dB\r\n").unwrap();
    let change = db(energy(&desk.render("--headphones eq.txt")[0]) / energy(&desk.render("")[0]));
    assert!((change + 6.5).abs() < 0.01);
    std::fs::write(desk.path("eq.txt"), "\nInclude: other.txt").unwrap();
    assert!(desk.run(1, "render in.wav out.wav --headphones eq.txt").contains("line 2"));
}
