//! Reads a scene file: options, and sources with keys. `docs/scenes.md` describes it.

use crate::suggest;
use anyhow::{Context, Error, Result, anyhow};
use auricle_engine::timeline::{self, Key, Values};
use auricle_engine::{Source, decode_text};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const VERSION: f64 = 1.0;
const SECONDS: RangeInclusive<f64> = 0.0..=86_400.0;
/// What a source or a key can give: azimuth, elevation, distance, spread and gain.
const MEASURES: [(&str, RangeInclusive<f64>); 5] = [
    ("azimuth", -1e5..=1e5),
    ("elevation", -90.0..=90.0),
    ("distance", 0.2..=20.0),
    ("spread", 0.0..=360.0),
    ("gain", -120.0..=24.0),
];

type Value<'a> = Spanned<DeValue<'a>>;
/// In the order of [`MEASURES`].
type Measures = [Option<f32>; 5];

/// One of `render`'s options, yet to be checked.
pub struct Setting {
    pub name: String,
    /// As they would follow the flag. A switch is `on` or `off`.
    pub values: Vec<String>,
    pub line: usize,
}

pub struct Entry {
    pub file: PathBuf,
    pub line: usize,
    pub start_seconds: f64,
    own: Measures,
    keys: Vec<(f64, Measures)>,
}

pub struct SceneFile {
    pub path: PathBuf,
    pub settings: Vec<Setting>,
    pub sources: Vec<Entry>,
}

pub fn is_named_as_one(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(whole) => {
            Some(i64::from_str_radix(whole.as_str(), whole.radix()).ok()? as f64)
        }
        DeValue::Float(number) => number.as_str().parse().ok(),
        _ => None,
    }
}

/// A table's entries in the order of the file.
fn entries<'a, 'b>(table: &'a DeTable<'b>) -> Vec<(&'a str, &'a Value<'b>)> {
    let mut all: Vec<_> = table.iter().collect();
    all.sort_by_key(|(name, _)| name.span().start);
    all.into_iter().map(|(name, value)| (&**name.get_ref(), value)).collect()
}

struct Reader<'a> {
    scene: &'a SceneFile,
    /// Where each line ends.
    ends: Vec<usize>,
}

impl Reader<'_> {
    fn line(&self, offset: usize) -> usize {
        1 + self.ends.partition_point(|end| *end < offset)
    }

    fn mistake(&self, value: &Value, what: &str) -> Error {
        self.scene.mistake(self.line(value.span().start), what)
    }

    fn number(&self, name: &str, value: &Value, range: &RangeInclusive<f64>) -> Result<f64> {
        number(value.get_ref()).filter(|number| range.contains(number)).ok_or_else(|| {
            let quotes = if value.get_ref().is_str() { ", with no quotes and no unit" } else { "" };
            self.mistake(
                value,
                &format!(
                    "{name} must be a number from {} to {}{quotes}.",
                    range.start(),
                    range.end()
                ),
            )
        })
    }

    /// Takes one of [`MEASURES`]. The table `of` which it is may also have the `others`.
    fn measure(
        &self,
        (name, value): (&str, &Value),
        measures: &mut Measures,
        of: &str,
        others: &[&str],
    ) -> Result<()> {
        let Some(index) = MEASURES.iter().position(|(known, _)| *known == name) else {
            let known = || others.iter().copied().chain(MEASURES.iter().map(|(name, _)| *name));
            let (hint, list) =
                (suggest::nearest(name, known()), known().collect::<Vec<_>>().join(", "));
            let options = if of == "source" { " Options go before the first source." } else { "" };
            return Err(self.mistake(
                value,
                &format!("a {of} has no \"{name:.60}\".{hint} It takes {list}.{options}"),
            ));
        };
        measures[index] = Some(self.number(name, value, &MEASURES[index].1)? as f32);
        Ok(())
    }

    fn tables<'a, 'b>(
        &self,
        list: &'a Value<'b>,
        wanted: &str,
    ) -> Result<Vec<(&'a Value<'b>, &'a DeTable<'b>)>> {
        let items = list.get_ref().as_array().ok_or_else(|| self.mistake(list, wanted))?;
        let table = |item: &'a Value<'b>| {
            Ok((item, item.get_ref().as_table().ok_or_else(|| self.mistake(item, wanted))?))
        };
        items.iter().map(table).collect()
    }

    fn keys(&self, list: &Value) -> Result<Vec<(f64, Measures)>> {
        let mut keys: Vec<(f64, Measures)> = Vec::new();
        for (item, table) in
            self.tables(list, "keys is a list, as in [{ at = 0, azimuth = 90 }].")?
        {
            let (mut at, mut measures) = (None, Measures::default());
            for (name, value) in entries(table) {
                match name {
                    "at" => at = Some(self.number(name, value, &SECONDS)?),
                    _ => self.measure((name, value), &mut measures, "key", &["at"])?,
                }
            }
            let at = at.ok_or_else(|| {
                self.mistake(item, "this key has no \"at\": its seconds from the source's start.")
            })?;
            if let Some((last, _)) = keys.last().filter(|(last, _)| *last > at) {
                return Err(self.mistake(
                    item,
                    &format!("the key at {at} s follows one at {last} s. Put them in order."),
                ));
            }
            keys.push((at, measures));
        }
        Ok(keys)
    }

    fn source(&self, item: &Value, table: &DeTable) -> Result<Entry> {
        let (mut file, mut start_seconds, mut own, mut keys) =
            (None, 0.0, Measures::default(), Vec::new());
        for (name, value) in entries(table) {
            match name {
                "file" => {
                    let text = value.get_ref().as_str().filter(|text| !text.is_empty());
                    let text =
                        text.ok_or_else(|| self.mistake(value, "file must be a name in quotes."))?;
                    file = Some((self.scene.beside(text), self.line(value.span().start)));
                }
                "start" => start_seconds = self.number(name, value, &SECONDS)?,
                "keys" => keys = self.keys(value)?,
                _ => self.measure((name, value), &mut own, "source", &["file", "start", "keys"])?,
            }
        }
        let (file, line) =
            file.ok_or_else(|| self.mistake(item, "this source has no \"file\"."))?;
        Ok(Entry { file, line, start_seconds, own, keys })
    }

    fn setting(&self, name: &str, value: &Value) -> Setting {
        let text = |value: &DeValue| match value {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(is_on) => Some(if *is_on { "on" } else { "off" }.into()),
            _ => number(value).map(|number| number.to_string()),
        };
        let values = match value.get_ref() {
            DeValue::Array(items) => items.iter().map(|item| text(item.get_ref())).collect(),
            single => text(single).map(|text| vec![text]),
        };
        Setting {
            name: name.replace('_', "-"),
            values: values.unwrap_or_default(),
            line: self.line(value.span().start),
        }
    }
}

impl SceneFile {
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = auricle_presets::read(path)
            .with_context(|| format!("{}: it could not be read", path.display()))?;
        let text = decode_text(&bytes);
        let empty = Self { path: path.into(), settings: Vec::new(), sources: Vec::new() };
        let reader =
            Reader { scene: &empty, ends: text.match_indices('\n').map(|(at, _)| at).collect() };
        let table = DeTable::parse(&text).map_err(|error| {
            let line = reader.line(error.span().map_or(0, |span| span.start));
            let hint = match text.lines().nth(line - 1).unwrap_or_default() {
                line if line.contains(['“', '”', '‘', '’']) => " Use straight quotes.",
                line if line.contains('\\') => " Write a path with / between its folders.",
                _ => "",
            };
            empty.mistake(
                line,
                &format!(
                    "this is not valid TOML: {}.{hint}",
                    error.message().trim_end_matches('.')
                ),
            )
        })?;
        let (mut settings, mut sources) = (Vec::new(), Vec::new());
        for (name, value) in entries(table.get_ref()) {
            match name {
                "version" if reader.number(name, value, &(1.0..=1e6))? > VERSION => {
                    return Err(reader.mistake(value, "this scene is for a newer Auricle."));
                }
                "version" => {}
                "source" => {
                    for (item, table) in reader
                        .tables(value, "each source begins with [[source]], in double brackets.")?
                    {
                        sources.push(reader.source(item, table)?);
                    }
                }
                _ => settings.push(reader.setting(name, value)),
            }
        }
        Ok(Self { settings, sources, ..empty })
    }

    pub fn mistake(&self, line: usize, what: &str) -> Error {
        anyhow!("{}, line {line}: {what}", self.path.display())
    }

    /// The file that it means by this name.
    pub fn beside(&self, name: &str) -> PathBuf {
        let folder = self.path.parent().filter(|_| name != "-").unwrap_or(Path::new("."));
        folder.join(name)
    }
}

fn locate(values: &Values) -> Source {
    let [azimuth, elevation, metres] = values.place;
    let mut source = Source::at(azimuth, elevation);
    source.distance_metres = (metres > 0.0).then_some(metres);
    source.spread_degrees = values.spread_degrees;
    source
}

impl Entry {
    /// Where it gives no distance or spread, it has these. With no distance at all, it keeps the scene's.
    pub fn path(&self, metres: f32, spread_degrees: f32) -> timeline::Path {
        let all = || [&self.own].into_iter().chain(self.keys.iter().map(|(_, measures)| measures));
        let metres = if all().any(|measures| measures[2].is_some()) { metres } else { 0.0 };
        let (mut kept, mut last_seconds) = ([0.0, 0.0, metres, spread_degrees, 0.0], 0.0);
        let mut keys = Vec::new();
        for (index, (seconds, measures)) in
            [&(0.0, self.own)].into_iter().chain(&self.keys).enumerate()
        {
            kept = std::array::from_fn(|which| measures[which].unwrap_or(kept[which]));
            let [azimuth, elevation, metres, spread_degrees, gain] = kept;
            let values = Values {
                place: [azimuth, elevation, metres],
                spread_degrees,
                gain,
                ..Values::default()
            };
            // Until its first key, a source waits there.
            let ramp_seconds = if index > 1 { (seconds - last_seconds) as f32 } else { 0.0 };
            keys.push(Key { seconds: last_seconds, ramp_seconds, values });
            last_seconds = *seconds;
        }
        timeline::Path {
            keys: keys.into(),
            seconds: [0.0, f64::INFINITY],
            locate,
            is_gain_in_db: true,
            turns_short_way: false,
        }
    }
}
