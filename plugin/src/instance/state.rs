//! What a project stores beside the parameters. `docs/formats.md` describes it.

use super::headphones::SavedCorrection;
use crate::heads::library::SAVED_NAME;
use crate::heads::saved::{Fields, SavedHead};
use auricle_engine::{Cause, Error};

const VERSION: u32 = 2;

pub struct Saved {
    pub head: SavedHead,
    pub centre: [f32; 3],
    pub window_size: Option<[u16; 2]>,
    pub zoom: f32,
    pub correction: Option<SavedCorrection>,
}

impl Saved {
    pub fn to_fields(&self) -> Fields {
        let fields = [
            ("format", Some(VERSION.to_string())),
            ("centre", serde_json::to_string(&self.centre).ok()),
            ("window", self.window_size.and_then(|size| serde_json::to_string(&size).ok())),
            ("zoom", (self.zoom != 1.0).then(|| self.zoom.to_string())),
            (
                "headphones",
                self.correction.as_ref().and_then(|saved| serde_json::to_string(saved).ok()),
            ),
        ];
        let mut fields = fields
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)))
            .collect();
        self.head.write(&mut fields);
        fields
    }

    pub fn from_fields(fields: &Fields) -> Self {
        let centre =
            fields.get("centre").and_then(|text| serde_json::from_str::<[f32; 3]>(text).ok());
        Self {
            head: read_head(fields)
                .unwrap_or_else(|error| SavedHead::Unreadable(fields.clone(), error)),
            centre: centre
                .filter(|angles| angles.iter().all(|angle| angle.abs() <= 180.0))
                .unwrap_or_default(),
            window_size: fields.get("window").and_then(|text| serde_json::from_str(text).ok()),
            zoom: fields
                .get("zoom")
                .and_then(|text| text.parse().ok())
                .filter(|zoom| (0.5..=3.0).contains(zoom))
                .unwrap_or(1.0),
            correction: fields.get("headphones").map(|text| {
                serde_json::from_str(text)
                    .unwrap_or(["The correction saved in this project".into(), text.clone()])
            }),
        }
    }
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
        raised.insert("format".into(), "2".into());
        assert_eq!(saved.to_fields(), raised);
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
            fields in prop::collection::btree_map("format|set|loading|centre|window|x", "1|2|3|built-in|\\[1,2(,3e99)?\\]|.{0,9}", 0..6),
        ) {
            fuzz(&serde_json::to_vec(&fields).unwrap());
        }
    }
}
