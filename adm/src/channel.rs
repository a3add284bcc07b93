//! An `audioChannelFormat`: what one track is, and where it is when.

use crate::blocks::{Block, Buffers, Facts, Keys};
use crate::error::Result;
use crate::xml::{Tag, Xml};
use auricle_containers::{common_loudspeaker, type_and_number};
use auricle_engine::timeline::{Key, Values};
use std::io::BufRead;
use std::sync::Arc;

/// In all channels together. They take 240 MB.
const MOST_KEYS: usize = 6_000_000;
/// Ids below this number are of the common definitions, ITU-R BS.2094.
const FIRST_OWN_NUMBER: u16 = 0x1000;

/// ADM's types, in the order of their labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    DirectSpeakers,
    Matrix,
    Objects,
    Hoa,
    Binaural,
}

impl Kind {
    const ALL: [Self; 5] =
        [Self::DirectSpeakers, Self::Matrix, Self::Objects, Self::Hoa, Self::Binaural];

    /// As ADM has it.
    pub fn name(self) -> &'static str {
        ["DirectSpeakers", "Matrix", "Objects", "HOA", "Binaural"][self as usize]
    }

    fn of_label(label: u16) -> Option<Self> {
        Self::ALL.get(usize::from(label).checked_sub(1)?).copied()
    }
}

pub(crate) fn is_common(id: &str) -> bool {
    type_and_number(id).is_some_and(|[_, number]| number < FIRST_OWN_NUMBER)
}

pub(crate) struct Channel {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    pub is_lfe: bool,
    pub facts: Facts,
    pub blocks: usize,
    /// At least one.
    pub keys: Arc<Vec<Key>>,
}

fn standing_at(place: [f32; 3]) -> Arc<Vec<Key>> {
    let values = Values { place, gain: 1.0, ..Values::default() };
    vec![Key { seconds: 0.0, ramp_seconds: 0.0, values }].into()
}

impl Channel {
    fn new(id: &str, name: &str, kind: Kind) -> Self {
        let (facts, keys) = (Facts::default(), standing_at([0.0, 0.0, 1.0]));
        Self { id: id.into(), name: name.into(), kind, is_lfe: false, facts, blocks: 0, keys }
    }

    /// One of the common definitions, by its own id or by that of its track or stream format.
    pub fn common(id: &str) -> Option<Self> {
        let [label, number] = type_and_number(id).filter(|_| is_common(id))?;
        let new = |name: &str| {
            Some(Self::new(&format!("AC_{label:04X}{number:04X}"), name, Kind::of_label(label)?))
        };
        match Kind::of_label(label)? {
            Kind::DirectSpeakers => {
                let (name, azimuth, elevation) = common_loudspeaker(number)?;
                let keys = standing_at([azimuth, elevation, 1.0]);
                Some(Self { is_lfe: name == "LFE", keys, ..new(name)? })
            }
            Kind::Hoa => {
                // Each form's are numbered from 1 in ACN's order, FuMa's too.
                let index = (number & 0xff).checked_sub(1)?;
                let form = ["SN3D", "N3D", "FuMa"].get(usize::from(number >> 8))?;
                let order = f32::from(index.isqrt());
                let facts = Facts {
                    order: Some(order),
                    degree: Some(f32::from(index) - order * (order + 1.0)),
                    normalization: Some((*form).into()),
                    ..Facts::default()
                };
                Some(Self { facts, ..new(&format!("{form} {index}"))? })
            }
            Kind::Binaural => {
                new(["LeftEar", "RightEar"].get(usize::from(number).checked_sub(1)?)?)
            }
            Kind::Matrix => new("Matrix"),
            Kind::Objects => None,
        }
    }

    /// Reads the element that `start` has begun. `all_keys` counts those of the whole file.
    pub fn read(
        xml: &mut Xml<impl BufRead>,
        start: &Tag,
        id: &str,
        all_keys: &mut usize,
    ) -> Result<Self> {
        let named = start.attribute("typeDefinition")?;
        let labelled =
            start.attribute("typeLabel")?.and_then(|label| u16::from_str_radix(&label, 16).ok());
        let kind = (named.and_then(|name| {
            Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(&name))
        }))
        .or_else(|| Kind::of_label(labelled.or(Some(type_and_number(id)?[0]))?))
        .ok_or_else(|| xml.broken("has no known type"))?;
        let name = start.attribute("audioChannelFormatName")?.unwrap_or_default();
        let (mut channel, own_name) = (Self::new(id, &name, kind), xml.within.clone());
        let needs_place = matches!(kind, Kind::DirectSpeakers | Kind::Objects);
        let (mut tag, mut text, mut buffers, mut keys) =
            (Tag::default(), String::new(), Buffers::default(), Keys::default());
        while xml.child(&mut tag)? {
            match tag.name() {
                "audioBlockFormat" => {
                    let block = Block::read(xml, &tag, &mut channel.facts, &mut buffers)?;
                    let is_placed = needs_place && !channel.has_lfe_label();
                    let values = block
                        .values(is_placed, &mut channel.facts)
                        .ok_or_else(|| xml.broken("has no position"))?;
                    if !keys.add(&block, values, kind == Kind::Objects) {
                        return Err(xml.broken("starts before the block that it follows"));
                    } else if *all_keys + keys.count() > MOST_KEYS {
                        return Err(xml.oversized("comes after 6 million changes of place"));
                    }
                    channel.blocks += 1;
                    xml.within.clone_from(&own_name);
                }
                "frequency" => {
                    let is_low_pass =
                        tag.attribute("typeDefinition")?.is_some_and(|kind| kind == "lowPass");
                    let is_low = xml.text(&mut text)?.parse().is_ok_and(|hz: f32| hz <= 200.0);
                    channel.is_lfe |= is_low_pass && is_low;
                }
                _ => xml.skip()?,
            }
        }
        channel.is_lfe =
            (channel.is_lfe || channel.has_lfe_label()) && kind == Kind::DirectSpeakers;
        match keys.finish() {
            keys if !keys.is_empty() => channel.keys = keys.into(),
            _ if needs_place => return Err(xml.broken("has no audioBlockFormat")),
            _ => {}
        }
        *all_keys += channel.keys.len();
        Ok(channel)
    }

    fn has_lfe_label(&self) -> bool {
        self.facts.label.as_ref().is_some_and(|label| label.contains("LFE"))
    }
}
