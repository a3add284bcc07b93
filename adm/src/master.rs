//! A file's programmes, and the tracks that each plays.

use crate::blocks::Ignored;
use crate::channel::{Channel, Kind};
use crate::cube::Room;
use crate::document::{Class, Document, Element};
use crate::dolby::{self, BinauralMode};
use crate::error::{Error, Result, broken, oversized};
use crate::references::{Playing, missing};
use auricle_containers::{AdmChunks, Harmonics, TrackRow};
use auricle_engine::Source;
use auricle_engine::timeline::{Part, Path, Role};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::rc::Rc;

const MOST_TRACKS: usize = 1024;
const HIGHEST_ORDER: u8 = 3;
/// An object names this where it has no sound for a channel.
const SILENT_UID: &str = "ATU_00000000";

/// One use of one of the file's channels.
pub struct Track {
    pub name: String,
    pub kind: Kind,
    pub blocks: usize,
    pub binaural_mode: Option<BinauralMode>,
    pub part: Part,
}

pub struct Programme {
    pub tracks: Vec<Track>,
    /// What it asks for, and is not done.
    pub ignored: Vec<&'static str>,
}

pub struct Master {
    document: Document,
    rows: Vec<TrackRow>,
    /// Only Dolby's masters have this list. The inner `None` is for a damaged one.
    modes: Option<Option<Vec<Option<BinauralMode>>>>,
}

/// The channels of one object, or with no objects, of the whole file.
struct Group<'a> {
    playing: Option<Playing<'a>>,
    channels: Vec<(usize, Rc<Channel>)>,
    normalizations: HashMap<&'a str, &'a str>,
}

fn xml_in<'a>(
    chunks: &AdmChunks,
    mut file: impl Read + Seek + 'a,
) -> Result<BufReader<Box<dyn Read + 'a>>> {
    let place = chunks.xml.clone().unwrap_or_default();
    file.seek(SeekFrom::Start(place.start))
        .map_err(|error| broken("axml", &format!("could not be read ({error})")))?;
    let body = file.take(place.end - place.start);
    Ok(BufReader::with_capacity(
        1 << 16,
        match chunks.is_xml_compressed {
            true => Box::new(flate2::read::GzDecoder::new(body)),
            false => Box::new(body),
        },
    ))
}

impl Master {
    /// `chunks` are those of `file`, which has so many `channels`.
    pub fn read(chunks: &AdmChunks, file: impl Read + Seek, channels: usize) -> Result<Self> {
        if let Some(row) = chunks.rows.iter().find(|row| row.track > channels) {
            let fault = format!("is on track {}, and the file has {channels}", row.track);
            return Err(broken(&format!("{} in chna", Class::Uid.with(&row.uid)), &fault));
        }
        let mut xml = xml_in(chunks, file)?;
        if let Ok([0xff, 0xfe, ..] | [0xfe, 0xff, ..]) = xml.fill_buf() {
            return Err(broken("axml", "is in UTF-16, where it must be in UTF-8"));
        }
        let document = Document::read(xml)?;
        document.check_nesting(Class::Object)?;
        document.check_nesting(Class::Pack)?;
        let modes = chunks.dolby.as_deref().map(dolby::binaural_modes);
        Ok(Self { document, rows: chunks.rows.clone(), modes })
    }

    /// Each one's id and name. A file may have none, and then has one [`Self::programme`] of all.
    pub fn programme_names(&self) -> Vec<[&str; 2]> {
        self.document.all(Class::Programme).map(|each| [&*each.id, &*each.name]).collect()
    }

    fn groups(&self, programme: Option<&Element>) -> Result<Vec<Group<'_>>> {
        let too_many = |within: &str| oversized(within, "comes after 1,024 tracks that play");
        let channel = |row: &TrackRow| Ok((row.track - 1, self.document.channel_of(row)?));
        if programme.is_none() && self.document.all(Class::Object).next().is_none() {
            if self.rows.len() > MOST_TRACKS {
                return Err(too_many("a row of chna"));
            }
            let channels = self.rows.iter().map(channel).collect::<Result<_>>()?;
            return Ok(vec![Group { playing: None, channels, normalizations: HashMap::new() }]);
        }
        let rows: HashMap<&str, &TrackRow> = self.rows.iter().map(|row| (&*row.uid, row)).collect();
        let (mut groups, mut count) = (Vec::new(), 0);
        for playing in self.document.objects_of(programme)? {
            let (object, mut channels) = (playing.object, Vec::new());
            for uid in object.refers_to(Class::Uid).filter(|uid| *uid != SILENT_UID) {
                let lost = || missing(&object.title(), Class::Uid, &format!("{uid} of chna"));
                channels.push(channel(rows.get(uid).ok_or_else(lost)?)?);
                count += 1;
                if count > MOST_TRACKS {
                    return Err(too_many(&object.title()));
                }
            }
            let normalizations = match channels.is_empty() {
                true => HashMap::new(),
                false => self.document.normalizations_in(object)?,
            };
            groups.push(Group { playing: Some(playing), channels, normalizations });
        }
        Ok(groups)
    }

    fn room(&self, groups: &[Group]) -> Room {
        let channels = groups.iter().flat_map(|group| &group.channels).map(|(_, channel)| channel);
        let mut bed = channels.filter(|channel| channel.kind == Kind::DirectSpeakers);
        let is_dolbys = |label: &String| label.starts_with("RC_");
        if self.modes.is_some()
            || bed.clone().any(|channel| channel.facts.label.iter().any(is_dolbys))
        {
            Room::Dolby
        } else if bed.any(|channel| matches!(channel.keys[0].values.place, [90.0 | -90.0, 0.0, _]))
        {
            Room::WithSides
        } else {
            Room::Standard
        }
    }

    /// By its place among [`Self::programme_names`].
    pub fn programme(&self, index: usize) -> Result<Programme> {
        let element = self.document.all(Class::Programme).nth(index);
        let groups = self.groups(element)?;
        let (room, mut tracks) = (self.room(&groups), Vec::new());
        let mut ignored = element.map(|element| element.ignored.clone()).unwrap_or_default();
        ignored.extend(
            (self.modes == Some(None))
                .then_some("the binaural modes, as its dbmd chunk is damaged"),
        );
        for group in &groups {
            ignored.extend(group.playing.iter().flat_map(|playing| &playing.object.ignored));
            for (index, channel) in &group.channels {
                let mode = self.modes.iter().flatten().find_map(|modes| *modes.get(*index)?);
                ignored.extend(&channel.facts.ignored);
                tracks.extend(group.track(*index, channel, room, mode, &mut ignored)?);
            }
        }
        if tracks.is_empty() {
            let name = element.map_or("the file".into(), Element::title);
            let left_out = ignored.iter().map(|what| format!(", as Auricle does not play {what}"));
            return Err(Error::Empty(name + &left_out.take(1).collect::<String>()));
        }
        Ok(Programme { tracks, ignored: ignored.into_iter().collect() })
    }
}

impl Group<'_> {
    /// Its role, and the gain that brings it to ambiX. `None` above the orders that we play.
    fn harmonic(&self, channel: &Channel) -> Result<Option<(Role, f32)>> {
        let fault = |fault| broken(&Class::Channel.with(&channel.id), fault);
        let both = channel
            .facts
            .order
            .zip(channel.facts.degree)
            .filter(|(order, degree)| degree.abs() <= *order);
        let (order, degree) =
            both.ok_or_else(|| fault("has no order and degree that go together"))?;
        let said = channel
            .facts
            .normalization
            .as_deref()
            .or(self.normalizations.get(&*channel.id).copied());
        let form = match said.unwrap_or("SN3D").to_uppercase().as_str() {
            "SN3D" => Harmonics::Ambix,
            "N3D" => Harmonics::AcnN3d,
            "FUMA" => Harmonics::Fuma,
            _ => return Err(fault("has an unknown normalization")),
        };
        let orders = self.channels.iter().filter_map(|(_, channel)| channel.facts.order);
        let highest = (orders.fold(1.0, f32::max) as u8).min(HIGHEST_ORDER);
        let index = (order * (order + 1.0) + degree) as usize;
        let role = Role::Harmonic { channel: index as u8, order: highest };
        Ok((order <= highest.into()).then(|| (role, form.gain_to_ambix(index))))
    }

    /// `None` for what cannot be played.
    fn track(
        &self,
        index: usize,
        channel: &Channel,
        room: Room,
        mode: Option<BinauralMode>,
        ignored: &mut Ignored,
    ) -> Result<Option<Track>> {
        let is_placed =
            matches!(channel.kind, Kind::Objects | Kind::DirectSpeakers) && !channel.is_lfe;
        let mode = channel
            .facts
            .bypasses_headphones
            .then_some(BinauralMode::Off)
            .or(mode)
            .filter(|_| is_placed);
        let mut source = if channel.is_lfe { Source::LFE } else { Source::at(0.0, 0.0) };
        source.distance_metres = mode.and_then(BinauralMode::metres);
        source.head_locked = self.playing.as_ref().is_some_and(|playing| playing.head_locked);
        source.gain = self.playing.as_ref().map_or(1.0, |playing| playing.gain);
        let role = match channel.kind {
            _ if mode == Some(BinauralMode::Off) => Role::Plain,
            Kind::Objects => Role::Object,
            Kind::DirectSpeakers => Role::Loudspeaker,
            Kind::Binaural => {
                let is_right =
                    channel.name.to_lowercase().contains("right") || channel.id == "AC_00050002";
                Role::Ear(is_right.into())
            }
            Kind::Matrix => {
                ignored.insert("Matrix tracks");
                return Ok(None);
            }
            Kind::Hoa => {
                let is_locked =
                    source.head_locked || channel.keys.iter().any(|key| key.values.head_locked);
                ignored.extend(is_locked.then_some("headLocked on HOA"));
                let Some((role, gain)) = self.harmonic(channel)? else {
                    ignored.insert("HOA above the third order");
                    return Ok(None);
                };
                source.gain *= gain;
                role
            }
        };
        let object = self.playing.as_ref().map(|playing| playing.object);
        let path = Path {
            keys: channel.keys.clone(),
            seconds: object.map_or([0.0, f64::INFINITY], |object| object.seconds),
            locate: room.locator(),
            is_gain_in_db: false,
            turns_short_way: true,
        };
        let name = match object.filter(|object| !object.name.is_empty()) {
            Some(object) if self.channels.len() == 1 => object.name.clone(),
            Some(object) => format!("{}: {}", object.name, channel.name),
            None => channel.name.clone(),
        };
        let part = Part { channel: index, role, source, path: Some(path) };
        Ok(Some(Track {
            name,
            kind: channel.kind,
            blocks: channel.blocks,
            binaural_mode: mode,
            part,
        }))
    }
}
