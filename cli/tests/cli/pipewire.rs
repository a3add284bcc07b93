//! The exported sink in a real PipeWire, which has a home of its own and no sound card.

use crate::exports::write_bed;
use crate::{AURICLE, Desk, stretch};
use auricle_tests::signal::{noise, null_db, read_wav};
use auricle_tests::{output_of, program, root};
use std::process::Command;

/// Each channel has one turn of this length, and sounds at its start.
const TURN: usize = 24_000;

#[test]
fn each_channel_that_is_played_into_the_sink_is_heard_as_render_has_it() {
    let tools = ["pipewire", "wireplumber", "pw-play", "dbus-run-session"];
    let Some(_) = tools.iter().try_for_each(|name| program(&[name]).map(drop)) else { return };
    let desk = Desk::new(&[vec![0.0]]);
    let turn = |channel: usize| {
        let mut samples = vec![0.0; 9 * TURN];
        samples[(channel + 1) * TURN..][..4800].copy_from_slice(&noise(channel as u64, 4800));
        samples
    };
    write_bed(&desk, &(0..8).map(turn).collect::<Vec<_>>());
    desk.write("eq.txt", include_str!("../../../tests/fixtures/headphones.txt"));
    let options = "--room-preset studio --headphones eq.txt";
    let folder = desk.path(r#"Jo's "films" \ #1 $HOME {é}"#);
    std::fs::create_dir(&folder).unwrap();
    let mut export = Command::new(AURICLE);
    export.arg("export").arg(folder.join("my 'den'.conf")).args(options.split(' '));
    let said = output_of(export.current_dir(desk.0.path()));
    let headroom_db: f32 =
        said.split_once("needs ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    let commands = said
        .lines()
        .filter_map(|line| Some(line.strip_prefix("  ")?.split_once(" && systemctl")?.0));
    let [add, take_away] = commands.collect::<Vec<_>>()[..] else { panic!("{said}") };

    desk.shell(&format!("HOME=$PWD; {add}"));
    let mut session = Command::new("dbus-run-session");
    session.arg("sh").arg(root().join("tests/hosts/pipewire.sh")).arg("auricle.my--den-");
    output_of(session.current_dir(desk.0.path()));
    desk.shell(&format!("HOME=$PWD; {take_away}; rmdir .config/pipewire/pipewire.conf.d"));

    let (heard, wanted) = (
        read_wav(&desk.path("heard.wav")),
        desk.render(&format!("{options} --gain -{headroom_db}")),
    );
    let onset = |ears: &[Vec<f32>]| ears[0].iter().position(|sample| sample.abs() > 1e-3).unwrap();
    let first = onset(&heard) + TURN - onset(&wanted);
    for channel in 0..8 {
        let own = |ears: &[Vec<f32>], first: usize| {
            stretch(ears, first + channel * TURN..first + channel * TURN + 20_000)
        };
        let null = null_db(&own(&heard, first), &own(&wanted, TURN));
        println!("channel {channel}: {null:.0} dB");
        assert!(null < -60.0, "channel {channel}: {null} dB");
    }
}
