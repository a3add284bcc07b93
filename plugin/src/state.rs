//! What a project stores beside the parameters. `docs/formats.md` describes it.

use crate::library::{self, Head};
use auricle_engine::{Cause, Error};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

pub type Fields = BTreeMap<String, String>;

const VERSION: u32 = 1;
/// What errors call the set, since its own name is inside the part that could not be read.
pub const NAME: &str = "The set saved in this project";

#[derive(Clone)]
pub enum SavedSet {
    Readable {
        /// `None` for the built-in set.
        head: Option<Arc<Head>>,
        /// A file that the user had chosen, and that had not yet been read.
        loading: Option<PathBuf>,
    },
    /// Written back untouched, so that the right version, or a repair, can still open it.
    Unreadable(Fields, Error),
}

pub struct Saved {
    pub set: SavedSet,
    pub centre: [f32; 3],
    pub window_size: Option<[u16; 2]>,
}

impl Saved {
    pub fn to_fields(&self) -> Fields {
        let (head, loading) = match &self.set {
            SavedSet::Unreadable(fields, _) => return fields.clone(),
            SavedSet::Readable { head, loading } => (head, loading),
        };
        let fields = [
            ("format", Some(VERSION.to_string())),
            ("set", Some(head.as_ref().map_or("built-in", |head| head.text()).to_owned())),
            ("loading", loading.as_ref().map(|path| path.to_string_lossy().into())),
            ("centre", serde_json::to_string(&self.centre).ok()),
            ("window", self.window_size.and_then(|size| serde_json::to_string(&size).ok())),
        ];
        fields.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
    }

    pub fn from_fields(fields: &Fields) -> Self {
        let centre =
            fields.get("centre").and_then(|text| serde_json::from_str::<[f32; 3]>(text).ok());
        Self {
            set: read_set(fields)
                .unwrap_or_else(|error| SavedSet::Unreadable(fields.clone(), error)),
            centre: centre
                .filter(|angles| angles.iter().all(|angle| angle.abs() <= 180.0))
                .unwrap_or_default(),
            window_size: fields.get("window").and_then(|text| serde_json::from_str(text).ok()),
        }
    }
}

fn read_set(fields: &Fields) -> Result<SavedSet, Error> {
    let damaged = |what: &str| Cause::Damaged(what.into()).about(NAME);
    match fields.get("format").map(|text| text.parse()) {
        None if fields.is_empty() => return Ok(SavedSet::Readable { head: None, loading: None }),
        Some(Ok(VERSION)) => {}
        Some(Ok(found)) if found > VERSION => {
            return Err(Cause::NewerFormat { found, known: VERSION }.about(NAME));
        }
        _ => return Err(damaged("its version is missing")),
    }
    let head = match fields.get("set").ok_or_else(|| damaged("its model is missing"))?.as_str() {
        "built-in" => None,
        text => Some(library::decode(text)?),
    };
    Ok(SavedSet::Readable { head, loading: fields.get("loading").map(PathBuf::from) })
}

/// Reads fields given as JSON and writes them again. Public for fuzzing only.
pub fn fuzz(json: &[u8]) {
    let Ok(fields) = serde_json::from_slice::<Fields>(json) else { return };
    let saved = Saved::from_fields(&fields);
    let again = saved.to_fields();
    match saved.set {
        SavedSet::Unreadable(..) => assert_eq!(again, fields),
        SavedSet::Readable { .. } => assert_eq!(Saved::from_fields(&again).to_fields(), again),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn fixture() -> Fields {
        let state: serde_json::Value =
            serde_json::from_str(include_str!("../../tests/fixtures/state_v1.json")).unwrap();
        serde_json::from_value(state["fields"].clone()).unwrap()
    }

    #[test]
    fn version_1_is_written_again_as_it_was_read() {
        let saved = Saved::from_fields(&fixture());
        assert!(matches!(saved.set, SavedSet::Readable { head: Some(_), .. }));
        assert_eq!(saved.to_fields(), fixture());
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn any_change_to_the_model_is_noticed_and_the_text_is_kept(at in 0.0..1.0f64, text in ".{0,4}") {
            let mut fields = fixture();
            let set = fields.get_mut("set").unwrap();
            let at = (at * set.len() as f64) as usize;
            set.replace_range(at..=at, &text);
            prop_assume!(fields != fixture());
            let saved = Saved::from_fields(&fields);
            prop_assert!(matches!(saved.set, SavedSet::Unreadable(..)));
            prop_assert_eq!(saved.to_fields(), fields);
        }

        #[test]
        fn any_fields_are_kept_or_settle(
            fields in prop::collection::btree_map("format|set|loading|centre|window|x", "1|2|built-in|\\[1,2(,3e99)?\\]|.{0,9}", 0..6),
        ) {
            fuzz(&serde_json::to_vec(&fields).unwrap());
        }
    }
}
