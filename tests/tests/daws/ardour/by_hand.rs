//! A new user's first minutes in Ardour.

use super::Ardour;
use super::user::User;
use auricle_engine::lab;
use auricle_tests::display::Display;
use auricle_tests::looks::{GRIP, Point, SIZE, SMALLEST_SIZE, at_azimuth};
use auricle_tests::signal::{leads_micros, wide};
use auricle_tests::{output_of, program, wait_until};

impl User {
    fn add_track_with_auricle(&self, number: u32) {
        let dialog = self.open_dialog("Add Track", "key ctrl+shift+n");
        self.act(&format!("sleep 0.5 windowactivate --sync {dialog} key Return"));
        wait_until("the track is added", || self.display.find("Add Track").is_none());
        self.act("sleep 1");
        let main = self.display.wait_for("project - Ardour");
        if number == 1 {
            self.show_mixer_strip();
        }
        let on_the_strip =
            format!("mousemove --window {main} 55 380 click --repeat 2 --delay 80 1");
        self.open_dialog("Discover VST|Plugin Selector", &on_the_strip);
        if self.display.find("Discover VST").is_some() {
            self.act("sleep 0.5 key alt+y");
        }
        let selector = self.display.wait_for("Plugin Selector");
        self.act(&format!("sleep 1 windowactivate --sync {selector} mousemove --window {selector} 200 420 click --repeat 3 1"));
        self.display.xdotool("type Auricle");
        self.act(&format!(
            "sleep 1 mousemove --window {selector} 90 54 click --repeat 2 --delay 80 1"
        ));
        let [width, height] = self.display.size_of(selector);
        self.act(&format!("mousemove --window {selector} {} {} click 1", width - 66, height - 30));
        if let Some(scan) = self.display.find("Plugin Manager") {
            self.act(&format!("windowmove {scan} 2100 1300"));
        }
        self.act(&format!(
            "windowmove {} 1000 {}",
            self.frame(&format!("Audio {number}")),
            700 * (number - 1)
        ));
    }
}

#[test]
fn in_ardour_a_new_user_adds_tracks_reopens_both_editors_and_records_a_drag_round_the_back() {
    let tools = (Ardour::new(), Display::start(), program(&["ardour7-new_session"]));
    let (Some(ardour), Some(display), Some(new_session)) = tools else { return };
    let user = User::new(ardour, display);
    let (home, display) = (user.ardour.home.path(), &user.display);
    output_of(user.ardour.command(&new_session).args(["-s", "48000"]).arg(home.join("project")));

    let running = user.start_ardour();
    (1..=2).for_each(|track| user.add_track_with_auricle(track));
    let (editor, wider) = (user.editor("Audio 1"), [SIZE[0] + 100, SIZE[1]]);
    // With no pause between its steps, as a busy machine would see any drag.
    let [from, to] =
        [0, 100].map(|by| format!("mousemove --window {editor} {} {}", GRIP[0] + by, GRIP[1]));
    user.act(&format!("{from} mousedown 1 {to} mouseup 1"));
    wait_until("the grip has resized it", || display.size_of(editor) == wider);
    user.drag(user.editor("Audio 2"), &[0.0, 90.0, 130.0, 165.0].map(at_azimuth));
    user.save();
    drop(running);

    // What choosing Touch on the second track's Azimuth lane, and giving it a first point, does.
    user.ardour.edit(|project| {
        let lane = project.rfind(r#"<AutomationList automation-id="parameter-0""#).unwrap();
        let (before, after) = project.split_at(lane);
        before.to_owned()
            + &after.replacen(
                r#"state="Off"/>"#,
                "state=\"Touch\"><events>a0 165\n</events></AutomationList>",
                1,
            )
    });
    let _running = user.start_ardour();
    let (first, frame) = (user.editor("Audio 1"), user.frame("Audio 1"));
    assert_eq!(display.size_of(first), wider);
    user.act(&format!("windowsize {frame} 100 100"));
    wait_until("it shrinks below its saved size", || display.size_of(first) == SMALLEST_SIZE);

    user.in_main_window("key shift+b sleep 0.5 key shift+space");
    let path: Vec<Point> =
        (0..=10).map(|step| at_azimuth(165.0 + 3.0 * step as f32 + 0.5)).collect();
    user.drag(user.editor("Audio 2"), &path);
    display.photograph(user.frame("Audio 2"), "ardour");
    user.in_main_window("key space sleep 1 key shift+b");
    user.save();

    let bounce = user.ardour.bounce();
    let power = lab::power_spectrum(&wide(&bounce[0][..48_000]));
    let hz = (100..2000).max_by(|a, b| power[*a].total_cmp(&power[*b])).unwrap();
    let leads = leads_micros(&bounce, hz as f64);
    let leads = &leads[20..leads.len() - 20];
    assert!(leads[0] > 80.0 && leads[leads.len() - 1] < -80.0, "{leads:.0?}");
    // The drag stays within 16° of the rear, and a lap of the head would give 800 µs.
    println!("{leads:.0?}");
    assert!(leads.iter().all(|lead| lead.abs() < 250.0), "{leads:.0?}");
}
