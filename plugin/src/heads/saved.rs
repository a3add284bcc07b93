//! The set as a project stores it.

use super::library::{self, KeptSet, SAVED_NAME};
use auricle_engine::{Cause, Error};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

pub type Fields = BTreeMap<String, String>;

const BUILT_IN: &str = "built-in";

#[derive(Clone)]
pub enum SavedSet {
    Readable {
        /// `None` for the built-in set.
        set: Option<Arc<KeptSet>>,
        /// A file that the user had chosen, and that had not yet been read.
        loading: Option<PathBuf>,
    },
    /// Written back untouched, so that the right version, or a repair, can still open it.
    Unreadable(Fields, Error),
}

impl SavedSet {
    pub fn read(fields: &Fields) -> Result<Self, Error> {
        let missing = || Cause::Damaged("its model is missing".into()).about(SAVED_NAME);
        let set = match fields.get("set").ok_or_else(missing)?.as_str() {
            BUILT_IN => None,
            text => Some(library::decode(text)?),
        };
        Ok(Self::Readable { set, loading: fields.get("loading").map(PathBuf::from) })
    }

    pub fn write(&self, fields: &mut Fields) {
        match self {
            Self::Unreadable(kept, _) => fields.clone_from(kept),
            Self::Readable { set, loading } => {
                fields.insert("set".into(), set.as_ref().map_or(BUILT_IN, |set| set.text()).into());
                fields.extend(
                    loading.iter().map(|path| ("loading".into(), path.to_string_lossy().into())),
                );
            }
        }
    }
}
