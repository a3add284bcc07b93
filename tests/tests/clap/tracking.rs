//! Head rotation, from parameters and over OSC on loopback.

use crate::mono_response;
use auricle_tests::host::Plugin;
use auricle_tests::signal::{impulse, null_db};
use auricle_tests::wait_until;
use rosc::{OscMessage, OscPacket, OscType};
use std::net::UdpSocket;

fn is_at(plugin: &mut Plugin, azimuth: &str, elevation: &str) -> bool {
    plugin.audio().reset();
    null_db(
        &plugin.run(&[impulse(600)]),
        &mono_response(&[("Azimuth", azimuth), ("Elevation", elevation)]),
    ) < -60.0
}

#[test]
fn yaw_pitch_roll_and_their_flips_turn_the_sources() {
    for (settings, azimuth, elevation) in [
        (&[("Yaw", "40")][..], "40", "0"),
        (&[("Yaw", "40"), ("Flip Yaw", "On")], "-40", "0"),
        (&[("Yaw", "90"), ("Pitch", "30"), ("Invert", "On")], "-90", "0"),
        (&[("Pitch", "30")], "0", "-30"),
        (&[("Pitch", "30"), ("Flip Pitch", "On"), ("Yaw", "10")], "10", "30"),
        (&[("Azimuth", "90"), ("Roll", "20")], "90", "20"),
        (&[("Azimuth", "90"), ("Roll", "20"), ("Flip Roll", "On")], "90", "-20"),
    ] {
        assert!(is_at(&mut Plugin::playing(1, settings), azimuth, elevation), "{settings:?}");
    }
}

#[test]
fn recentre_makes_the_present_orientation_the_front_and_is_saved() {
    let mut plugin = Plugin::playing(1, &[("Yaw", "50")]);
    plugin.set("Recentre", "On");
    assert!(is_at(&mut plugin, "0", "0"));
    plugin.set("Yaw", "70");
    assert!(is_at(&mut plugin, "20", "0"));
    let mut restored = Plugin::playing(1, &[]);
    restored.restore(&plugin.save());
    assert!(is_at(&mut restored, "20", "0"));
}

#[test]
fn one_osc_message_turns_two_instances_and_rubbish_turns_none() {
    let tracker = UdpSocket::bind("127.0.0.1:0").unwrap();
    // The port is in use at first, and taken over once it is free.
    let other_program = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = other_program.local_addr().unwrap();
    let port = address.port().to_string();
    let [mut first, mut second, mut deaf] = ["On", "On", "Off"]
        .map(|on| Plugin::playing(1, &[("OSC Port", &port), ("Head Tracking", on)]));
    drop(other_program);
    let packet = |addr: &str, args: &[f32]| {
        rosc::encoder::encode(&OscPacket::Message(OscMessage {
            addr: addr.into(),
            args: args.iter().copied().map(OscType::Float).collect(),
        }))
        .unwrap()
    };
    let send = |bytes: &[u8]| tracker.send_to(bytes, address).unwrap();
    wait_until("both listen", || {
        send(&packet("/yaw", &[10.0])) > 0
            && is_at(&mut first, "10", "0")
            && is_at(&mut second, "10", "0")
    });

    send(&packet("/SceneRotator/ypr", &[60.0, -20.0, 0.0]));
    wait_until("both have turned", || {
        is_at(&mut first, "60", "20") && is_at(&mut second, "60", "20")
    });
    assert!(is_at(&mut deaf, "0", "0"));

    for rubbish in [
        packet("/ypr", &[f32::NAN, 0.0, 0.0]),
        packet("/yaw", &[1.0, 2.0]),
        vec![0xff; 3000],
        b"/yaw".into(),
    ]
    .iter()
    .cycle()
    .take(4000)
    {
        send(rubbish);
    }
    // Packets keep their order, so once this one has arrived the rubbish has been dealt with.
    wait_until("the flood has passed", || {
        send(&packet("/pitch", &[0.0])) > 0 && is_at(&mut first, "60", "0")
    });

    first.set("Recentre", "On");
    wait_until("both are centred", || is_at(&mut first, "0", "0") && is_at(&mut second, "0", "0"));
    drop([first, second]);
    UdpSocket::bind(address).expect("the last instance frees the port");
}

#[test]
fn no_bounce_has_a_trackers_pose_and_playback_forgets_one_that_has_stopped() {
    let tracker = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let port = address.port().to_string();
    let mut plugin = Plugin::playing(1, &[("OSC Port", &port), ("Head Tracking", "On")]);
    let turn = |plugin: &mut Plugin| {
        let message = OscMessage { addr: "/yaw".into(), args: vec![OscType::Float(60.0)] };
        let packet = rosc::encoder::encode(&OscPacket::Message(message)).unwrap();
        wait_until("it has turned", || {
            tracker.send_to(&packet, address).is_ok() && is_at(plugin, "60", "0")
        });
    };
    turn(&mut plugin);
    plugin.set_offline(true);
    assert!(is_at(&mut plugin, "0", "0"));
    plugin.set_offline(false);
    turn(&mut plugin);
    wait_until("the pose is forgotten", || is_at(&mut plugin, "0", "0"));
    turn(&mut plugin);
}
