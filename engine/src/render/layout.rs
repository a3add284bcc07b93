//! Loudspeaker layouts, in the channel order of WAV files: rear pair before side pair.

use super::scene::Source;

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
    /// 7.1, then Lw Rw Ltf Rtf Ltm Rtm Ltr Rtr.
    Surround916,
}

type Speaker = (&'static str, Source);

const fn pair(names: [&'static str; 2], azimuth: f32, elevation: f32) -> [Speaker; 2] {
    [(names[0], Source::at(azimuth, elevation)), (names[1], Source::at(-azimuth, elevation))]
}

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
    const STANDARD: [Self; 6] = [
        Self::Quad,
        Self::Surround51,
        Self::Surround71,
        Self::Surround514,
        Self::Surround714,
        Self::Surround916,
    ];

    fn speakers(self) -> &'static [Speaker] {
        let pairs: &[[Speaker; 2]] = match self {
            Self::Auto => &[],
            Self::Quad => &QUAD,
            Self::Surround51 => &[FRONT, CENTRE, SURROUND],
            Self::Surround71 => &[FRONT, CENTRE, REAR, SIDE],
            Self::Surround514 => &[FRONT, CENTRE, SURROUND, TOP_FRONT, TOP_REAR],
            Self::Surround714 => &[FRONT, CENTRE, REAR, SIDE, TOP_FRONT, TOP_REAR],
            Self::Surround916 => {
                &[FRONT, CENTRE, REAR, SIDE, WIDE, TOP_FRONT, TOP_MIDDLE, TOP_REAR]
            }
        };
        pairs.as_flattened()
    }

    /// The label and place of `channel` among `channels`, or `None` if this layout has no place
    /// for it. `width_degrees` is the angle between the two channels of a stereo input.
    pub fn speaker(
        self,
        channel: usize,
        channels: usize,
        width_degrees: f32,
    ) -> Option<(&'static str, Source)> {
        let layout = match (self, channels) {
            (Self::Auto, 1) => return [("M", Source::at(0.0, 0.0))].get(channel).copied(),
            (Self::Auto, 2) => {
                return pair(["L", "R"], 0.5 * width_degrees, 0.0).get(channel).copied();
            }
            (Self::Auto, _) => {
                Self::STANDARD.into_iter().find(|each| each.speakers().len() == channels)?
            }
            _ => self,
        };
        layout.speakers().get(channel).copied()
    }
}
