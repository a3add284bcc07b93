//! What a project stores beside the parameters. `docs/formats.md` describes it.

use super::headphones::{Heard, SavedCorrection};
use crate::heads::library::SAVED_NAME;
use crate::heads::saved::{Fields, SavedHead};
use crate::roster::Claim;
use crate::settings::{NamedPreset, Preset};
use auricle_engine::{Cause, Dialect, Error};
use std::sync::Arc;

const VERSION: u32 = 4;

pub struct Saved {
    pub head: SavedHead,
    pub centre: [f32; 3],
    pub window_size: Option<[u16; 2]>,
    pub zoom: f32,
    pub correction: Option<SavedCorrection>,
    pub preset: Option<Arc<NamedPreset>>,
    pub claim: Option<Claim>,
}

impl Saved {
    /// Where the head could not be read, all is written back as it came, but for what has been
    /// changed since.
    pub fn to_fields(&self) -> Fields {
        let mut fields = Fields::from([("format".into(), VERSION.to_string())]);
        self.head.write(&mut fields);
        let as_read = match &self.head {
            SavedHead::Unreadable(kept, _) => Some(Self::beside(self.head.clone(), kept).texts()),
            SavedHead::Readable { .. } => None,
        };
        let is_changed = |text: &_| as_read.as_ref().is_none_or(|as_read| !as_read.contains(text));
        for (name, text) in self.texts().into_iter().filter(is_changed) {
            match text {
                Some(text) => fields.insert(name.into(), text),
                None => fields.remove(name),
            };
        }
        fields
    }

    /// The fields that are not the head's.
    fn texts(&self) -> [(&'static str, Option<String>); 8] {
        let mix = self.claim.map(|claim| [claim.mix, claim.seat, claim.edition]);
        let link = self.claim.and_then(|claim| Some([claim.mix, claim.group?]));
        let correction = self.correction.as_ref();
        let filters = correction.and_then(|saved| match &saved.heard {
            Heard::Filters(filters) => Some(filters.clone()),
            Heard::Text(_) => None,
        });
        let preset = self.preset.as_ref().map(|named| [named.name.clone(), named.preset.to_json()]);
        [
            ("centre", serde_json::to_string(&self.centre).ok()),
            ("window", self.window_size.and_then(|size| serde_json::to_string(&size).ok())),
            ("mix", mix.and_then(|mix| serde_json::to_string(&mix).ok())),
            ("link", link.and_then(|link| serde_json::to_string(&link).ok())),
            ("zoom", (self.zoom != 1.0).then(|| self.zoom.to_string())),
            (
                "headphones",
                correction
                    .and_then(|saved| serde_json::to_string(&[&saved.name, &saved.text]).ok()),
            ),
            ("filters", filters),
            ("preset", preset.and_then(|preset| serde_json::to_string(&preset).ok())),
        ]
    }

    pub fn from_fields(fields: &Fields) -> Self {
        Self::beside(
            read_head(fields).unwrap_or_else(|error| SavedHead::Unreadable(fields.clone(), error)),
            fields,
        )
    }

    fn beside(head: SavedHead, fields: &Fields) -> Self {
        let centre =
            fields.get("centre").and_then(|text| serde_json::from_str::<[f32; 3]>(text).ok());
        Self {
            head,
            claim: read_claim(fields),
            preset: fields.get("preset").and_then(|text| read_preset(text)),
            centre: centre
                .filter(|angles| angles.iter().all(|angle| angle.abs() <= 180.0))
                .unwrap_or_default(),
            window_size: fields.get("window").and_then(|text| serde_json::from_str(text).ok()),
            zoom: fields
                .get("zoom")
                .and_then(|text| text.parse().ok())
                .filter(|zoom| (0.5..=3.0).contains(zoom))
                .unwrap_or(1.0),
            correction: read_correction(fields),
        }
    }
}

fn read_claim(fields: &Fields) -> Option<Claim> {
    let link: Option<[u64; 2]> =
        fields.get("link").and_then(|text| serde_json::from_str(text).ok());
    match fields.get("mix").and_then(|text| serde_json::from_str::<[u64; 3]>(text).ok()) {
        Some([mix, seat, edition]) => {
            Some(Claim { mix, seat, edition, group: link.map(|[_, group]| group) })
        }
        // In version 3 a mix is one group, and `link` has the seat.
        None => link.map(|[mix, seat]| Claim { mix, seat, edition: 0, group: Some(0) }),
    }
}

fn read_correction(fields: &Fields) -> Option<SavedCorrection> {
    let field = fields.get("headphones")?;
    let [name, text] = serde_json::from_str(field)
        .unwrap_or(["The correction saved in this project".into(), field.clone()]);
    let heard = match (fields.get("filters"), fields.get("format").map(String::as_str)) {
        (Some(filters), _) => Heard::Filters(filters.clone()),
        (None, Some("2")) => Heard::Text(Dialect::Release02),
        (None, _) => Heard::Text(Dialect::Release03),
    };
    Some(SavedCorrection { name, text, heard })
}

fn read_preset(text: &str) -> Option<Arc<NamedPreset>> {
    let [name, json]: [String; 2] = serde_json::from_str(text).ok()?;
    Some(Arc::new(NamedPreset { name, preset: Preset::from_json(json.as_bytes()).ok()? }))
}

fn read_head(fields: &Fields) -> Result<SavedHead, Error> {
    match fields.get("format").map(|text| text.parse()) {
        None if fields.is_empty() => Ok(SavedHead::Readable { head: None, loading: None }),
        Some(Ok(1..=VERSION)) => SavedHead::read(fields),
        Some(Ok(found)) if found > VERSION => {
            Err(Cause::NewerFormat { found, known: VERSION }.about(SAVED_NAME))
        }
        _ => Err(Cause::Damaged("its version is missing".into()).about(SAVED_NAME)),
    }
}

/// Reads fields given as JSON and writes them again. Public for fuzzing only.
pub fn fuzz(json: &[u8]) {
    let Ok(fields) = serde_json::from_slice::<Fields>(json) else { return };
    let saved = Saved::from_fields(&fields);
    let again = saved.to_fields();
    match saved.head {
        SavedHead::Unreadable(..) => assert_eq!(again, fields),
        SavedHead::Readable { .. } => assert_eq!(Saved::from_fields(&again).to_fields(), again),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn fixture() -> Fields {
        let state: serde_json::Value =
            serde_json::from_str(include_str!("../../../tests/fixtures/state_v1.json")).unwrap();
        serde_json::from_value(state["fields"].clone()).unwrap()
    }

    #[test]
    fn version_1_is_written_again_with_only_its_version_raised() {
        let saved = Saved::from_fields(&fixture());
        assert!(matches!(saved.head, SavedHead::Readable { head: Some(_), .. }));
        let mut raised = fixture();
        raised.insert("format".into(), "4".into());
        assert_eq!(saved.to_fields(), raised);
    }

    #[test]
    fn edits_beside_an_unreadable_head_are_saved_and_the_head_is_kept() {
        for (field, damage) in [("set", "not a model"), ("format", "99")] {
            let mut fields = fixture();
            fields.extend([(field.into(), damage.into()), ("zoom".into(), "2".into())]);
            let mut saved = Saved::from_fields(&fields);
            let heard = Heard::Filters("AAAA".into());
            saved.correction = Some(SavedCorrection {
                name: "eq.txt".into(),
                text: "Preamp: -3 dB".into(),
                heard,
            });
            saved.zoom = 1.0;
            let again = saved.to_fields();
            assert_eq!((&again["set"], &again["format"]), (&fields["set"], &fields["format"]));
            let reopened = Saved::from_fields(&again);
            assert_eq!((reopened.correction, reopened.zoom), (saved.correction, 1.0));
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn any_change_to_the_model_is_noticed_and_the_text_is_kept(at in 0.0..1.0f64, text in ".{0,4}") {
            let mut fields = fixture();
            let head = fields.get_mut("set").unwrap();
            let at = (at * head.len() as f64) as usize;
            head.replace_range(at..=at, &text);
            prop_assume!(fields != fixture());
            let saved = Saved::from_fields(&fields);
            prop_assert!(matches!(saved.head, SavedHead::Unreadable(..)));
            prop_assert_eq!(saved.to_fields(), fields);
        }

        #[test]
        fn any_fields_are_kept_or_settle(
            fields in prop::collection::btree_map("format|set|loading|centre|window|preset|link|mix|headphones|filters|x", "1|2|3|4|5|built-in|\\[1,2(,3e99)?\\]|.{0,9}", 0..6),
        ) {
            fuzz(&serde_json::to_vec(&fields).unwrap());
        }
    }
}
