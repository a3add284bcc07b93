//! An `audioBlockFormat`, and the keys that a channel's blocks become.

use crate::error::Result;
use crate::numbers::{self, is_set, number};
use crate::xml::{Tag, Xml};
use auricle_engine::timeline::{Key, Values};
use std::collections::BTreeSet;
use std::io::BufRead;

/// Times are written with five decimals, so blocks that are meant to meet can miss by this.
const ROUNDING_SECONDS: f64 = 5e-5;

/// What a file asks for, and Auricle does not do.
pub(crate) type Ignored = BTreeSet<&'static str>;

/// What says what a channel is, and is the same in all its blocks.
#[derive(Default)]
pub(crate) struct Facts {
    pub label: Option<String>,
    pub order: Option<f32>,
    pub degree: Option<f32>,
    pub normalization: Option<String>,
    pub bypasses_headphones: bool,
    pub ignored: Ignored,
}

#[derive(Default)]
pub(crate) struct Block {
    seconds: f64,
    duration: Option<f64>,
    /// With `jumpPosition`.
    jump_seconds: Option<f64>,
    /// Azimuth, elevation and distance, and X, Y and Z.
    coordinates: [Option<f32>; 6],
    is_cartesian: bool,
    /// Width, height and depth.
    extent: [f32; 3],
    diffuse: f32,
    gain: f32,
    head_locked: bool,
}

/// Room to read in.
#[derive(Default)]
pub(crate) struct Buffers {
    tag: Tag,
    text: String,
}

/// The angle that a box of this size in the cube fills, by ITU-R BS.2127, section 10.2.
fn degrees_of_size(size: f32) -> f32 {
    let [across, along] =
        [size.asin(), (1.0 - 2.0 * size).acos()].map(|half| 2.0 * half.to_degrees());
    across + size * (along - across).max(0.0)
}

/// The place in a label such as `urn:itu:bs:2051:0:speaker:U-045`.
fn place_of_label(label: &str) -> Option<[f32; 3]> {
    let name = label.rsplit(':').next()?;
    let (layer, azimuth) = name.split_at(name.find(['+', '-'])?);
    let layers = [("B", -30.0), ("M", 0.0), ("U", 30.0), ("UH", 45.0), ("T", 90.0)];
    let (_, elevation) = layers.into_iter().find(|(known, _)| *known == layer)?;
    Some([azimuth.parse::<i16>().ok()?.into(), elevation, 1.0])
}

impl Block {
    /// Reads the element that `start` has begun.
    pub fn read(
        xml: &mut Xml<impl BufRead>,
        start: &Tag,
        facts: &mut Facts,
        buffers: &mut Buffers,
    ) -> Result<Self> {
        let mut block = Self { gain: 1.0, ..Self::default() };
        start.attributes(|name, value| {
            match name {
                "audioBlockFormatID" => {
                    xml.within.clear();
                    xml.within.extend(["audioBlockFormat ", value]);
                }
                "rtime" => block.seconds = numbers::seconds(value, &xml.within, "rtime")?,
                "duration" => {
                    block.duration = Some(numbers::seconds(value, &xml.within, "duration")?)
                }
                _ => {}
            }
            Ok(())
        })?;
        let Buffers { tag, text } = buffers;
        while xml.child(tag)? {
            if tag.name() == "zoneExclusion" {
                while xml.child(tag)? {
                    facts.ignored.insert("zoneExclusion");
                    xml.skip()?;
                }
            } else {
                let text = xml.text(text)?;
                block.take(tag, text, &xml.within, facts)?;
            }
        }
        Ok(block)
    }

    fn take(&mut self, tag: &Tag, text: &str, within: &str, facts: &mut Facts) -> Result<()> {
        let size = |what| number(text, 0.0..=360.0, within, what);
        let is_on = || text.parse::<f32>().map_or(is_set(text), |number| number != 0.0);
        let mut ignore = |what, is_on: bool| facts.ignored.extend(is_on.then_some(what));
        match tag.name() {
            "position" => self.take_position(tag, text, within, &mut facts.ignored)?,
            "cartesian" => self.is_cartesian = is_set(text),
            "jumpPosition" if is_set(text) => {
                self.jump_seconds = Some(0.0);
                tag.attributes(|name, value| {
                    if name == "interpolationLength" {
                        self.jump_seconds = Some(numbers::seconds(value, within, name)?);
                    }
                    Ok(())
                })?;
            }
            "gain" => self.gain = numbers::gain(tag, text, within)?,
            "width" => self.extent[0] = size("the width")?,
            "height" => self.extent[1] = size("the height")?,
            "depth" => self.extent[2] = size("the depth")?,
            "diffuse" => self.diffuse = number(text, 0.0..=1.0, within, "the diffuseness")?,
            "headLocked" => self.head_locked = is_set(text),
            "objectDivergence" => ignore("objectDivergence", is_on()),
            "channelLock" => ignore("channelLock", is_on()),
            "screenRef" => ignore("screenRef", is_on()),
            "nfcRefDist" => ignore("nfcRefDist", is_on()),
            "headphoneVirtualise" => {
                ignore("headphoneVirtualise's DRR", tag.attribute("DRR")?.is_some());
                facts.bypasses_headphones |=
                    tag.attribute("bypass")?.is_some_and(|text| is_set(&text));
            }
            "speakerLabel" => facts.label = facts.label.take().or(Some(text.into())),
            "normalization" => facts.normalization = Some(text.into()),
            "order" => facts.order = Some(number(text, 0.0..=100.0, within, "the order")?),
            "degree" => facts.degree = Some(number(text, -100.0..=100.0, within, "the degree")?),
            _ => {}
        }
        Ok(())
    }

    fn take_position(
        &mut self,
        tag: &Tag,
        text: &str,
        within: &str,
        ignored: &mut Ignored,
    ) -> Result<()> {
        const AXES: [(&str, f32); 6] = [
            ("azimuth", 360.0),
            ("elevation", 90.0),
            ("distance", 1e3),
            ("X", 1e3),
            ("Y", 1e3),
            ("Z", 1e3),
        ];
        let (mut axis, mut is_bound) = (None, false);
        tag.attributes(|name, value| {
            match name {
                "coordinate" => {
                    axis = AXES.iter().position(|(name, _)| name.eq_ignore_ascii_case(value))
                }
                "bound" => is_bound = true,
                "screenEdgeLock" => _ = ignored.insert("screenEdgeLock"),
                _ => {}
            }
            Ok(())
        })?;
        let axis = axis.ok_or_else(|| {
            crate::error::broken(within, "has a position with no known coordinate")
        })?;
        if !is_bound {
            let (name, most) = AXES[axis];
            self.coordinates[axis] = Some(number(text, -most..=most, within, name)?);
        }
        Ok(())
    }

    /// `None` if it has no place, though it `needs` one.
    pub fn values(&self, needs_place: bool, facts: &mut Facts) -> Option<Values> {
        let (place, is_cartesian) = match self.coordinates {
            [azimuth, _, _, Some(x), Some(y), z] if self.is_cartesian || azimuth.is_none() => {
                ([x, y, z.unwrap_or(0.0)].map(|part| part.clamp(-1.0, 1.0)), true)
            }
            [Some(azimuth), Some(elevation), distance, ..] => {
                ([azimuth, elevation, distance.unwrap_or(1.0).max(0.0)], false)
            }
            _ if needs_place => (place_of_label(facts.label.as_ref()?)?, false),
            _ => ([0.0, 0.0, 1.0], false),
        };
        let [width, height, depth] = self.extent;
        let extent = match (is_cartesian, width.max(height)) {
            (true, 0.0) if depth == 0.0 => 0.0,
            (true, size) => degrees_of_size(size.max(depth).min(1.0)),
            (false, degrees) => degrees,
        };
        if !is_cartesian && depth > 0.0 {
            facts.ignored.insert("depth");
        }
        let spread_degrees = match self.diffuse {
            0.0 => extent,
            diffuse => 360.0 - (360.0 - extent) * (1.0 - diffuse).sqrt(),
        };
        Some(Values {
            place,
            spread_degrees,
            gain: self.gain,
            is_cartesian,
            head_locked: self.head_locked,
        })
    }
}

/// Turns blocks into keys. Outside the blocks is silence, and after silence nothing glides.
#[derive(Default)]
pub(crate) struct Keys {
    keys: Vec<Key>,
    /// Of the last block.
    seconds: Option<[f64; 2]>,
}

impl Keys {
    pub fn count(&self) -> usize {
        self.keys.len()
    }

    fn silence(&mut self, seconds: f64, values: Values) {
        self.keys.push(Key { seconds, ramp_seconds: 0.0, values: Values { gain: 0.0, ..values } });
    }

    /// Returns whether it comes in order. A block that overlaps the last takes over from it.
    pub fn add(&mut self, block: &Block, values: Values, can_glide: bool) -> bool {
        let [last_start, last_end] = self.seconds.unwrap_or([0.0; 2]);
        let has_gap = block.seconds > last_end + ROUNDING_SECONDS;
        let last = self.keys.last().map(|last| last.values);
        if has_gap {
            self.silence(last_end, last.unwrap_or(values));
        }
        let duration = block.duration.unwrap_or(f64::INFINITY);
        let ramp = block.jump_seconds.or(block.duration).unwrap_or(0.0).min(duration);
        let ramp_seconds = if can_glide && !has_gap && last.is_some() { ramp as f32 } else { 0.0 };
        if has_gap || last != Some(values) {
            self.keys.push(Key { seconds: block.seconds, ramp_seconds, values });
        }
        self.seconds = Some([block.seconds, block.seconds + duration]);
        block.seconds >= last_start
    }

    /// Empty if there were no blocks.
    pub fn finish(mut self) -> Vec<Key> {
        if let Some(([_, end], last)) = self.seconds.zip(self.keys.last().copied())
            && end.is_finite()
        {
            self.silence(end, last.values);
        }
        self.keys.shrink_to_fit();
        self.keys
    }
}
