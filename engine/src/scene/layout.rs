//! Loudspeaker layouts, and the orders that their channels come in.

use super::source::Source;
use std::f32::consts::FRAC_PI_2;

/// A standard arrangement of input channels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// By channel count.
    #[default]
    Auto,
    /// L R Ls Rs.
    Quad,
    /// L R C LFE Ls Rs.
    Surround51,
    /// L R C LFE Lrs Rrs Lss Rss.
    Surround71,
    /// 5.1, then Ltf Rtf Ltr Rtr.
    Surround514,
    /// 7.1, then Ltf Rtf Ltr Rtr.
    Surround714,
    /// 7.1, with a wide pair and three top pairs.
    Surround916,
    /// 5.1, then Ltm Rtm.
    Surround512,
    /// 7.1, then Ltm Rtm.
    Surround712,
}

/// The order of a layout's channels. All but the last begin L R C LFE, and differ only in 7.1 and up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelOrder {
    /// As in WAV files and VST3: rear, side, top front, top rear, top middle, wide.
    #[default]
    Wav,
    /// As Dolby has it: side, rear, wide, top front, top middle, top rear.
    Dolby,
    /// As in Auricle 0.1: rear, side, wide, top front, top middle, top rear.
    Original,
    /// As Pro Tools has it: L C R, wide, side, rear, LFE, and the tops from the front.
    Film,
}

impl ChannelOrder {
    /// Of all loudspeakers that it has a place for.
    #[doc(hidden)]
    pub fn labels(self) -> impl Iterator<Item = &'static str> {
        let labels = match self {
            Self::Wav => {
                "L R C LFE Lrs Rrs Ls Rs Lc Rc Cs Lss Rss Tc Ltf Ctf Rtf Ltr Ctr Rtr Ltm Rtm Lw Rw"
            }
            Self::Dolby => {
                "L R C LFE Lss Rss Ls Rs Lrs Rrs Lc Rc Cs Lw Rw Tc Ltf Ctf Rtf Ltm Rtm Ltr Ctr Rtr"
            }
            Self::Original => {
                "L R C LFE Lrs Rrs Ls Rs Lc Rc Cs Lss Rss Lw Rw Tc Ltf Ctf Rtf Ltm Rtm Ltr Ctr Rtr"
            }
            Self::Film => {
                "L Lc C Rc R Lw Rw Lss Rss Ls Lrs Cs Rs Rrs LFE Tc Ltf Ctf Rtf Ltm Rtm Ltr Ctr Rtr"
            }
        };
        labels.split(' ')
    }
}

type Speaker = (&'static str, Source);

const fn pair(names: [&'static str; 2], azimuth: f32, elevation: f32) -> [Speaker; 2] {
    [(names[0], Source::at(azimuth, elevation)), (names[1], Source::at(-azimuth, elevation))]
}

const MONO: Speaker = ("M", Source::at(0.0, 0.0));
const FRONT: [Speaker; 2] = pair(["L", "R"], 30.0, 0.0);
const CENTRE: [Speaker; 2] = [("C", Source::at(0.0, 0.0)), ("LFE", Source::LFE)];
const SURROUND: [Speaker; 2] = pair(["Ls", "Rs"], 110.0, 0.0);
const REAR: [Speaker; 2] = pair(["Lrs", "Rrs"], 135.0, 0.0);
const SIDE: [Speaker; 2] = pair(["Lss", "Rss"], 90.0, 0.0);
const WIDE: [Speaker; 2] = pair(["Lw", "Rw"], 60.0, 0.0);
const TOP_FRONT: [Speaker; 2] = pair(["Ltf", "Rtf"], 45.0, 45.0);
const TOP_MIDDLE: [Speaker; 2] = pair(["Ltm", "Rtm"], 90.0, 45.0);
const TOP_REAR: [Speaker; 2] = pair(["Ltr", "Rtr"], 135.0, 45.0);
const QUAD: [[Speaker; 2]; 2] = [pair(["L", "R"], 45.0, 0.0), pair(["Ls", "Rs"], 135.0, 0.0)];

impl Layout {
    /// Of two with as many channels, the first is the usual one.
    const STANDARD: [Self; 8] = [
        Self::Quad,
        Self::Surround51,
        Self::Surround71,
        Self::Surround512,
        Self::Surround514,
        Self::Surround712,
        Self::Surround714,
        Self::Surround916,
    ];

    fn speakers(self) -> &'static [Speaker] {
        let pairs: &[[Speaker; 2]] = match self {
            Self::Auto => &[],
            Self::Quad => &QUAD,
            Self::Surround51 => &[FRONT, CENTRE, SURROUND],
            Self::Surround512 => &[FRONT, CENTRE, SURROUND, TOP_MIDDLE],
            Self::Surround514 => &[FRONT, CENTRE, SURROUND, TOP_FRONT, TOP_REAR],
            Self::Surround71 => &[FRONT, CENTRE, SIDE, REAR],
            Self::Surround712 => &[FRONT, CENTRE, SIDE, REAR, TOP_MIDDLE],
            Self::Surround714 => &[FRONT, CENTRE, SIDE, REAR, TOP_FRONT, TOP_REAR],
            Self::Surround916 => {
                &[FRONT, CENTRE, SIDE, REAR, WIDE, TOP_FRONT, TOP_MIDDLE, TOP_REAR]
            }
        };
        pairs.as_flattened()
    }

    fn in_order(self, order: ChannelOrder) -> impl Iterator<Item = Speaker> {
        let speakers = self.speakers();
        order.labels().filter_map(|label| speakers.iter().find(|(own, _)| *own == label).copied())
    }

    /// How many channels it has. Auto has none of its own.
    pub fn channels(self) -> usize {
        self.speakers().len()
    }

    /// The usual layout with this many channels.
    pub fn usual(channels: usize) -> Option<Self> {
        Self::STANDARD.into_iter().find(|layout| layout.channels() == channels)
    }

    /// Its name on the command line, such as `7.1.4`.
    pub fn name(self) -> &'static str {
        ["auto", "quad", "5.1", "7.1", "5.1.4", "7.1.4", "9.1.6", "5.1.2", "7.1.2"][self as usize]
    }

    /// [`Self::speaker_in`] the [`ChannelOrder::Original`] order.
    pub fn speaker(
        self,
        channel: usize,
        channels: usize,
        width_degrees: f32,
    ) -> Option<(&'static str, Source)> {
        self.speaker_in(ChannelOrder::Original, channel, channels, width_degrees)
    }

    /// The label and place of `channel` among `channels`, or `None` if this layout has no place
    /// for it. `width_degrees` is the angle between the two channels of a stereo input.
    pub fn speaker_in(
        self,
        order: ChannelOrder,
        channel: usize,
        channels: usize,
        width_degrees: f32,
    ) -> Option<(&'static str, Source)> {
        match (self, channels) {
            (Self::Auto, 1) => [MONO].get(channel).copied(),
            (Self::Auto, 2) => pair(["L", "R"], 0.5 * width_degrees, 0.0).get(channel).copied(),
            (Self::Auto, _) => Self::usual(channels)?.in_order(order).nth(channel),
            _ => self.in_order(order).nth(channel),
        }
    }

    /// Each channel's gain that keeps a stereo mix as loud as it was. At no width the two add up
    /// as one source, so each is halved. Apart, what they have in common partly cancels at the ears.
    /// `binaural` is the scene's.
    pub fn even_stereo_gain(width_degrees: f32, binaural: f32) -> f32 {
        const STEP_DEGREES: f32 = 15.0;
        const RISE_DB: [f32; 13] =
            [0.0, 2.5, 3.4, 3.2, 3.1, 3.2, 3.2, 3.1, 3.0, 3.0, 2.9, 2.8, 2.8];
        let place = width_degrees.clamp(0.0, 180.0) / STEP_DEGREES;
        let below = (place as usize).min(RISE_DB.len() - 2);
        let rise_db =
            RISE_DB[below] + (place - below as f32) * (RISE_DB[below + 1] - RISE_DB[below]);
        // Plain panning cancels less. This suits channels that have half of their sound in common.
        let overlap = (FRAC_PI_2 * (0.5 * width_degrees).to_radians().sin()).cos();
        let plain_db = (10.0 * (2.0 / (1.0 + 0.5 * overlap)).log10()).min(rise_db);
        0.5 * 10f32.powf((rise_db + (1.0 - binaural * binaural) * (plain_db - rise_db)) / 20.0)
    }

    /// The loudspeaker that `bit` of a channel mask names. The bits are VST3's, of which the first
    /// 18 are WAV's too. The whole `mask` matters, because surrounds spread out as they multiply.
    pub fn speaker_of_mask(mask: u64, bit: u32) -> Option<(&'static str, Source)> {
        const BACKS: u64 = 0x30;
        const SIDES: u64 = 0x600;
        // A lone pair of surrounds stands at 110°, whichever name the mask gives it.
        let (front, back, side) = match mask {
            0x33 | 0x603 => (QUAD[0], QUAD[1], QUAD[1]),
            _ if mask & BACKS != 0 && mask & SIDES != 0 => (FRONT, REAR, SIDE),
            _ => (FRONT, SURROUND, SURROUND),
        };
        let lone = |name, azimuth, elevation| (name, Source::at(azimuth, elevation));
        let of = |pair: [Speaker; 2], left: u32| pair[usize::from(bit != left)];
        Some(match bit {
            0 | 1 => of(front, 0),
            2 | 3 => of(CENTRE, 2),
            4 | 5 => of(back, 4),
            6 | 7 => of(pair(["Lc", "Rc"], 15.0, 0.0), 6),
            8 => lone("Cs", 180.0, 0.0),
            9 | 10 => of(side, 9),
            11 => lone("Tc", 0.0, 90.0),
            12 | 14 => of(TOP_FRONT, 12),
            13 => lone("Ctf", 0.0, 45.0),
            15 | 17 => of(TOP_REAR, 15),
            16 => lone("Ctr", 180.0, 45.0),
            18 => CENTRE[1],
            19 => MONO,
            24 | 25 => of(TOP_MIDDLE, 24),
            26 | 27 => of(pair(["Lcs", "Rcs"], 160.0, 0.0), 26),
            28 | 30 => of(pair(["Lbf", "Rbf"], 45.0, -30.0), 28),
            29 => lone("Cbf", 0.0, -30.0),
            33 | 34 => of(pair(["Lbs", "Rbs"], 90.0, -30.0), 33),
            35 | 37 => of(pair(["Lbr", "Rbr"], 135.0, -30.0), 35),
            36 => lone("Cbr", 180.0, -30.0),
            59 | 60 => of(WIDE, 59),
            _ => return None,
        })
    }
}
