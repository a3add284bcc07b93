//! The OSC messages that trackers send to SPARTA and to IEM's SceneRotator. The addresses are a
//! promise: users' trackers rely on them.

use auricle_engine::{Rotation, wrap_degrees};
use rosc::{OscMessage, OscPacket, OscType};

/// Larger packets are dropped, which also bounds how deep bundles can nest.
pub const MAX_PACKET_BYTES: usize = 2048;

/// New values for some of yaw, pitch and roll, in degrees.
pub type Update = [Option<f32>; 3];

/// What a packet says. One that is malformed, foreign or not finite says nothing.
pub fn read(packet: &[u8]) -> Update {
    let mut update = Update::default();
    if packet.len() <= MAX_PACKET_BYTES
        && let Ok(Ok(([], packet))) = std::panic::catch_unwind(|| rosc::decoder::decode_udp(packet))
    {
        collect(&packet, &mut update);
    }
    update
}

fn collect(packet: &OscPacket, update: &mut Update) {
    match packet {
        OscPacket::Bundle(bundle) => {
            bundle.content.iter().for_each(|packet| collect(packet, update))
        }
        OscPacket::Message(message) => {
            for (angle, new) in update.iter_mut().zip(angles(message).unwrap_or_default()) {
                *angle = new.map(wrap_degrees).or(*angle);
            }
        }
    }
}

fn angles(message: &OscMessage) -> Option<Update> {
    let number = |argument: &OscType| match *argument {
        OscType::Float(number) => Some(number),
        OscType::Double(number) => Some(number as f32),
        OscType::Int(number) => Some(number as f32),
        OscType::Long(number) => Some(number as f32),
        _ => None,
    };
    let finite = |argument| number(argument).filter(|number| number.is_finite());
    let numbers: Vec<f32> = message.args.iter().map(finite).collect::<Option<_>>()?;
    Some(
        match (message.addr.strip_prefix("/SceneRotator").unwrap_or(&message.addr), &numbers[..]) {
            ("/ypr", &[yaw, pitch, roll]) => [yaw, pitch, roll].map(Some),
            ("/yaw", &[yaw]) => [Some(yaw), None, None],
            ("/pitch", &[pitch]) => [None, Some(pitch), None],
            ("/roll", &[roll]) => [None, None, Some(roll)],
            ("/quaternions", &[w, x, y, z]) => {
                Rotation::from_quaternion([w, x, y, z])?.degrees().map(Some)
            }
            _ => return None,
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use OscType::{Float, Int};
    use proptest::prelude::*;

    fn message(address: &str, args: &[OscType]) -> OscPacket {
        OscPacket::Message(OscMessage { addr: address.into(), args: args.into() })
    }

    fn said(packet: &OscPacket) -> Update {
        read(&rosc::encoder::encode(packet).unwrap())
    }

    #[test]
    fn every_address_is_understood_with_floats_or_ints_and_in_bundles() {
        for address in ["/ypr", "/SceneRotator/ypr"] {
            assert_eq!(
                said(&message(address, &[Float(10.5), Int(-20), Int(350)])),
                [10.5, -20.0, -10.0].map(Some)
            );
        }
        let bundle =
            |content| OscPacket::Bundle(rosc::OscBundle { timetag: (0, 1).into(), content });
        let nested =
            bundle(vec![message("/yaw", &[Int(1)]), bundle(vec![message("/roll", &[Float(3.0)])])]);
        assert_eq!(said(&nested), [Some(1.0), None, Some(3.0)]);
        assert_eq!(said(&message("/pitch", &[Int(2)])), [None, Some(2.0), None]);
        let about_z = said(&message("/SceneRotator/quaternions", &[1.0, 0.0, 0.0, 1.0].map(Float)));
        assert_eq!(about_z.map(|angle| angle.unwrap().round()), [90.0, 0.0, 0.0]);
    }

    #[test]
    fn a_wrong_or_non_finite_message_says_nothing() {
        for packet in [
            message("/ypr", &[Float(1.0), Float(f32::NAN), Float(2.0)]),
            message("/ypr", &[Int(1), Int(2)]),
            message("/yaw", &[Float(f32::INFINITY)]),
            message("/yaw", &["90".into()]),
            message("/volume", &[Int(1)]),
            message("/SceneRotator/quaternions", &[0.0; 4].map(Float)),
        ] {
            assert_eq!(said(&packet), [None; 3], "{packet:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn a_garbled_packet_never_gives_an_angle_out_of_range(changes in prop::collection::vec((0..28usize, any::<u8>()), 0..6), keep in 0..40usize) {
            let mut bytes = rosc::encoder::encode(&message("/ypr", &[1.0; 3].map(Float))).unwrap();
            changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            bytes.truncate(keep);
            prop_assert!(read(&bytes).iter().flatten().all(|angle| angle.abs() <= 180.0));
        }
    }
}
