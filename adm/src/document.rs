//! The elements of `audioFormatExtended`, as the file has them.

use crate::blocks::Ignored;
use crate::channel::Channel;
use crate::error::{Result, broken};
use crate::numbers::{self, is_set};
use crate::xml::{Tag, Xml};
use std::collections::HashMap;
use std::io::BufRead;
use std::rc::Rc;

/// Of elements and of references, in all. A file of 128 tracks has about 2,000.
const MOST_PARTS: usize = 200_000;
const LONGEST_TEXT: usize = 200;

/// The elements that refer to others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Programme,
    Content,
    Object,
    Pack,
    Channel,
    Stream,
    TrackFormat,
    Uid,
}

/// Each with its element's name, and that of a reference to one.
const CLASSES: [(Class, &str, &str); 8] = [
    (Class::Programme, "audioProgramme", "audioProgrammeIDRef"),
    (Class::Content, "audioContent", "audioContentIDRef"),
    (Class::Object, "audioObject", "audioObjectIDRef"),
    (Class::Pack, "audioPackFormat", "audioPackFormatIDRef"),
    (Class::Channel, "audioChannelFormat", "audioChannelFormatIDRef"),
    (Class::Stream, "audioStreamFormat", "audioStreamFormatIDRef"),
    (Class::TrackFormat, "audioTrackFormat", "audioTrackFormatIDRef"),
    (Class::Uid, "audioTrackUID", "audioTrackUIDRef"),
];

impl Class {
    /// An element of this class, as errors name it.
    pub fn with(self, id: &str) -> String {
        format!("{} {id}", CLASSES[self as usize].1)
    }
}

/// Any element but a channel. What its class lacks keeps its default.
pub(crate) struct Element {
    pub class: Class,
    pub id: String,
    pub name: String,
    references: Vec<(Class, String)>,
    /// The objects that may play in its place.
    pub alternatives: Vec<String>,
    /// When an object starts and ends.
    pub seconds: [f64; 2],
    pub gain: f32,
    pub head_locked: bool,
    pub normalization: Option<String>,
    pub ignored: Ignored,
}

fn short(text: &str) -> String {
    text.chars().take(LONGEST_TEXT).collect()
}

impl Element {
    pub fn title(&self) -> String {
        self.class.with(&self.id)
    }

    /// The ids of that class which it refers to.
    pub fn refers_to(&self, wanted: Class) -> impl DoubleEndedIterator<Item = &str> {
        self.references.iter().filter(move |(class, _)| *class == wanted).map(|(_, id)| id.as_str())
    }

    fn read(
        xml: &mut Xml<impl BufRead>,
        start: &Tag,
        class: Class,
        id: String,
        parts: &mut usize,
    ) -> Result<Self> {
        let time = |name: &str| -> Result<Option<f64>> {
            let text = start.attribute(name)?.filter(|_| class == Class::Object);
            text.map(|text| numbers::seconds(&text, &xml.within, name)).transpose()
        };
        let begins = time("start")?.unwrap_or(0.0);
        let mut element = Self {
            class,
            id,
            name: short(&start.attribute(&format!("{}Name", start.name()))?.unwrap_or_default()),
            references: Vec::new(),
            alternatives: Vec::new(),
            seconds: [begins, begins + time("duration")?.unwrap_or(f64::INFINITY)],
            gain: 1.0,
            head_locked: false,
            normalization: start.attribute("normalization")?.as_deref().map(short),
            ignored: Ignored::new(),
        };
        let (mut tag, mut text, mut is_muted) = (Tag::default(), String::new(), false);
        while xml.child(&mut tag)? {
            count(xml, parts)?;
            let text = xml.text(&mut text)?;
            match tag.name() {
                "gain" => {
                    let gain = numbers::gain(&tag, text, &xml.within)?;
                    element
                        .ignored
                        .extend((gain < 0.0).then_some("the sign of an audioObject's gain"));
                    element.gain = gain.abs();
                }
                "mute" => is_muted = is_set(text),
                "headLocked" => element.head_locked = is_set(text),
                "normalization" => element.normalization = Some(short(text)),
                "audioComplementaryObjectIDRef" => {
                    element.alternatives.push(short(text).to_uppercase())
                }
                "positionOffset" => _ = element.ignored.insert("positionOffset"),
                "alternativeValueSetIDRef" => _ = element.ignored.insert("alternativeValueSet"),
                name => {
                    let class = CLASSES.iter().find(|(.., reference)| *reference == name);
                    element
                        .references
                        .extend(class.map(|(class, ..)| (*class, short(text).to_uppercase())));
                }
            }
        }
        element.gain *= f32::from(!is_muted);
        Ok(element)
    }
}

fn count(xml: &Xml<impl BufRead>, parts: &mut usize) -> Result<()> {
    *parts += 1;
    match *parts > MOST_PARTS {
        true => Err(xml.oversized("comes after 200,000 elements and references")),
        false => Ok(()),
    }
}

#[derive(Default)]
pub(crate) struct Document {
    /// In the file's order.
    elements: Vec<Element>,
    places: HashMap<String, usize>,
    pub channels: HashMap<String, Rc<Channel>>,
}

impl Document {
    /// XML with no `audioFormatExtended` in it gives an empty one.
    pub fn read(input: impl BufRead) -> Result<Self> {
        let (mut xml, mut document) = (Xml::new(input), Self::default());
        let (mut tag, mut parts, mut keys) = (Tag::default(), 0, 0);
        while xml.find("audioFormatExtended")? {
            xml.within = "audioFormatExtended".into();
            while xml.child(&mut tag)? {
                document.read_element(&mut xml, &tag, &mut parts, &mut keys)?;
            }
            if xml.has_ended() {
                break;
            }
        }
        Ok(document)
    }

    fn read_element(
        &mut self,
        xml: &mut Xml<impl BufRead>,
        tag: &Tag,
        parts: &mut usize,
        keys: &mut usize,
    ) -> Result<()> {
        let Some(&(class, name, _)) = CLASSES.iter().find(|(_, name, _)| *name == tag.name())
        else {
            return xml.skip();
        };
        let attribute = if class == Class::Uid { "UID".into() } else { format!("{name}ID") };
        let id = tag
            .attribute(&attribute)?
            .ok_or_else(|| broken(name, &format!("has no {attribute}")))?;
        let id = short(&id).to_uppercase();
        xml.within = class.with(&id);
        count(xml, parts)?;
        if self.places.contains_key(&id) || self.channels.contains_key(&id) {
            return Err(xml.broken("is defined twice"));
        } else if class == Class::Channel {
            let mut channel = Channel::read(xml, tag, &id, keys)?;
            channel.name = short(&channel.name);
            for text in [&mut channel.facts.label, &mut channel.facts.normalization] {
                *text = text.as_deref().map(short);
            }
            self.channels.insert(id, channel.into());
        } else {
            self.places.insert(id.clone(), self.elements.len());
            self.elements.push(Element::read(xml, tag, class, id, parts)?);
        }
        xml.within.insert_str(0, "what follows ");
        Ok(())
    }

    pub fn all(&self, class: Class) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(move |element| element.class == class)
    }

    pub fn get(&self, class: Class, id: &str) -> Option<&Element> {
        Some(&self.elements[*self.places.get(id)?]).filter(|element| element.class == class)
    }
}
