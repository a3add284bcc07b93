//! What head trackers send: OSC, or opentrack's own packets. The addresses are a promise: users' trackers rely on
//! them. `docs/tracking.md` has each sender's axes.

use auricle_engine::{Rotation, wrap_degrees};
use rosc::{OscMessage, OscPacket, OscType};

/// Larger packets are dropped, which also bounds how deep bundles can nest.
pub const MAX_PACKET_BYTES: usize = 2048;
const MAX_SHOWN_CHARACTERS: usize = 60;

/// New values for some of the scene's yaw, pitch and roll, in degrees.
pub type Update = [Option<f32>; 3];

#[derive(Debug, PartialEq)]
pub enum Heard {
    Angles(Update),
    /// What arrived instead, in the sender's own text.
    Unknown(String),
}

/// Remembers the parts of an orientation that come one in a message.
pub struct Decoder {
    quaternion: [f32; 4],
    hedrot_degrees: [f32; 3],
}

impl Default for Decoder {
    fn default() -> Self {
        Self { quaternion: [1.0, 0.0, 0.0, 0.0], hedrot_degrees: [0.0; 3] }
    }
}

/// The scene turns against the head.
fn undoing(head: Rotation) -> Update {
    head.inverse().degrees().map(Some)
}

/// opentrack's own packet is six doubles: the place in centimetres, and then yaw to the right, pitch
/// up and roll to the left, in degrees.
fn from_opentrack(packet: &[u8]) -> Option<Update> {
    let (&[x, y, z, right, up, roll], []) = packet.as_chunks() else { return None };
    let numbers = [x, y, z, right, up, roll].map(f64::from_le_bytes);
    let [.., right, up, roll] = numbers.map(|number| wrap_degrees(number as f32));
    numbers
        .iter()
        .all(|number| number.abs() < 1e4)
        .then(|| undoing(Rotation::from_degrees(-right, -up, -roll)))
}

impl Decoder {
    pub fn read(&mut self, packet: &[u8]) -> Heard {
        let mut heard = Heard::Unknown(format!("{} bytes with no OSC message", packet.len()));
        if packet.len() <= MAX_PACKET_BYTES
            && let Ok(Ok(([], packet))) =
                std::panic::catch_unwind(|| rosc::decoder::decode_udp(packet))
        {
            self.collect(&packet, &mut heard);
        } else if let Some(update) = from_opentrack(packet) {
            heard = Heard::Angles(update);
        }
        heard
    }

    fn collect(&mut self, packet: &OscPacket, heard: &mut Heard) {
        let message = match packet {
            OscPacket::Message(message) => message,
            OscPacket::Bundle(bundle) => {
                return bundle.content.iter().for_each(|packet| self.collect(packet, heard));
            }
        };
        match (
            self.angles(message).map(|new| new.map(|angle| angle.map(wrap_degrees))),
            &mut *heard,
        ) {
            (Some(new), Heard::Angles(old)) => *old = [0, 1, 2].map(|axis| new[axis].or(old[axis])),
            (Some(new), Heard::Unknown(_)) => *heard = Heard::Angles(new),
            (None, Heard::Angles(_)) => {}
            (None, Heard::Unknown(what)) => {
                let address: String = message.addr.chars().take(MAX_SHOWN_CHARACTERS).collect();
                let count = message.args.len();
                *what =
                    format!("{address} with {count} value{}", if count == 1 { "" } else { "s" });
            }
        }
    }

    fn angles(&mut self, message: &OscMessage) -> Option<Update> {
        let number = |argument: &OscType| match *argument {
            OscType::Float(number) => Some(number),
            OscType::Double(number) => Some(number as f32),
            OscType::Int(number) => Some(number as f32),
            OscType::Long(number) => Some(number as f32),
            _ => None,
        };
        let finite = |argument| number(argument).filter(|number| number.is_finite());
        let numbers: Vec<f32> = message.args.iter().map(finite).collect::<Option<_>>()?;
        let address = message.addr.strip_prefix("/SceneRotator").unwrap_or(&message.addr);
        let place_among = |names: &[&str]| names.iter().position(|name| *name == address);
        let scene = |quaternion| Some(Rotation::from_quaternion(quaternion)?.degrees().map(Some));
        match (address, &numbers[..]) {
            ("/ypr", &[yaw, pitch, roll]) => Some([yaw, pitch, roll].map(Some)),
            ("/yaw", &[yaw]) => Some([Some(yaw), None, None]),
            ("/pitch", &[pitch]) => Some([None, Some(pitch), None]),
            ("/roll", &[roll]) => Some([None, None, Some(roll)]),
            ("/quaternions", &[w, x, y, z]) => scene([w, x, y, z]),
            ("/quaternion" | "/Virtuoso/quat", &[w, x, y, z]) => {
                Rotation::from_quaternion([w, x, y, z]).map(undoing)
            }
            ("/bridge/quat", &[w, right, down, front]) => {
                Rotation::from_quaternion([w, front, -right, -down]).map(undoing)
            }
            // Android's, with x to the phone's right and y to its top. A fifth value is the accuracy.
            ("/gamerotationvector" | "/rotationvector", &[right, front, up, ref rest @ ..])
                if rest.len() <= 2 =>
            {
                let implied = || (1.0 - right * right - front * front - up * up).max(0.0).sqrt();
                let w = rest.first().copied().unwrap_or_else(implied);
                Rotation::from_quaternion([w, front, -right, up]).map(undoing)
            }
            ("/adm/lis/ypr", &[left, up, roll]) => {
                let [left, up, roll] = [left, up, roll].map(wrap_degrees);
                Some(undoing(Rotation::from_degrees(left, -up, roll)))
            }
            (_, &[value]) => match place_among(&["/qw", "/qx", "/qy", "/qz"]) {
                Some(part) => {
                    self.quaternion[part] = value;
                    // Between two orientations the parts may all pass through zero.
                    scene(self.quaternion).or(Some([None; 3]))
                }
                None => {
                    let axis = place_among(&["/hedrot/yaw", "/hedrot/pitch", "/hedrot/roll"])?;
                    self.hedrot_degrees[axis] = wrap_degrees(value);
                    let [right, up, roll] = self.hedrot_degrees;
                    Some(undoing(Rotation::from_degrees(-right, -up, roll)))
                }
            },
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use OscType::{Float, Int};
    use auricle_engine::Direction;
    use proptest::prelude::*;

    fn message(address: &str, args: &[OscType]) -> OscPacket {
        OscPacket::Message(OscMessage { addr: address.into(), args: args.into() })
    }

    fn heard(packet: &OscPacket) -> Heard {
        Decoder::default().read(&rosc::encoder::encode(packet).unwrap())
    }

    fn update(heard: Heard) -> Update {
        if let Heard::Angles(update) = heard { update } else { [None; 3] }
    }

    fn said(packet: &OscPacket) -> Update {
        update(heard(packet))
    }

    #[test]
    fn every_sender_keeps_the_scene_still_for_the_same_turn_of_the_head() {
        // The head turns 90° left, looks 30° up and drops its right ear by 20°.
        let [w, front, left, up] = [0.640_856, 0.298_836, -0.061_628, 0.704_416];
        let senders: [&[(&str, &[f32])]; 10] = [
            &[("/gamerotationvector", &[-left, front, up, w])],
            &[("/rotationvector", &[-left, front, up, w, -1.0])],
            &[("/rotationvector", &[-left, front, up])],
            &[("/SceneRotator/quaternions", &[w, -front, -left, -up])],
            &[
                ("/SceneRotator/qw", &[w]),
                ("/SceneRotator/qx", &[-front]),
                ("/SceneRotator/qy", &[-left]),
                ("/SceneRotator/qz", &[-up]),
            ],
            &[("/quaternion", &[w, front, left, up])],
            &[("/Virtuoso/quat", &[w, front, left, up])],
            &[("/bridge/quat", &[w, -left, -up, front])],
            &[("/adm/lis/ypr", &[90.0, 30.0, 20.0])],
            &[("/hedrot/yaw", &[-90.0]), ("/hedrot/pitch", &[30.0]), ("/hedrot/roll", &[20.0])],
        ];
        for messages in senders {
            let (mut decoder, mut angles) = (Decoder::default(), [None; 3]);
            for (address, values) in messages {
                let values: Vec<OscType> = values.iter().copied().map(Float).collect();
                angles = update(
                    decoder.read(&rosc::encoder::encode(&message(address, &values)).unwrap()),
                );
            }
            let [yaw, pitch, roll] = angles.map(Option::unwrap);
            let seen = |azimuth, elevation| {
                Rotation::from_degrees(yaw, pitch, roll)
                    .apply(Direction::from_degrees(azimuth, elevation))
            };
            assert!(seen(90.0, 30.0).degrees_to(Direction::FRONT) < 0.1, "{messages:?}");
            assert!(
                seen(0.0, 0.0).degrees_to(Direction::from_degrees(-90.0, 20.0)) < 0.1,
                "{messages:?}"
            );
        }
    }

    #[test]
    fn opentracks_own_packet_agrees_with_its_osc() {
        let packet = |yaw: f64| [3.0, -2.0, 10.0, yaw, 30.0, -20.0].map(f64::to_le_bytes).concat();
        let quaternion = [0.640_856, 0.061_628, -0.704_416, 0.298_836].map(Float);
        let by_osc = said(&message("/bridge/quat", &quaternion));
        let own = update(Decoder::default().read(&packet(-90.0)));
        assert!(
            own.iter().zip(by_osc).all(|(own, osc)| (own.unwrap() - osc.unwrap()).abs() < 0.05),
            "{own:?}"
        );
        assert_eq!(update(Decoder::default().read(&packet(f64::NAN))), [None; 3]);
    }

    #[test]
    fn what_is_not_understood_is_described() {
        let described = heard(&message("/head/pose", &[Int(1), Int(2)]));
        assert_eq!(described, Heard::Unknown("/head/pose with 2 values".into()));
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
            prop_assert!(update(Decoder::default().read(&bytes)).iter().flatten().all(|angle| angle.abs() <= 180.0));
        }
    }
}
