//! The head as a project stores it.

use super::library::{self, SAVED_NAME, SharedHead};
use auricle_engine::{Cause, Error};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

pub type Fields = BTreeMap<String, String>;

const BUILT_IN: &str = "built-in";

#[derive(Clone)]
pub enum SavedHead {
    Readable {
        /// `None` for the built-in head.
        head: Option<Arc<SharedHead>>,
        /// A file that the user had chosen, and that had not yet been read.
        loading: Option<PathBuf>,
    },
    /// Written back untouched, so that the right version, or a repair, can still open it.
    Unreadable(Fields, Error),
}

impl SavedHead {
    pub fn read(fields: &Fields) -> Result<Self, Error> {
        let missing = || Cause::Damaged("its model is missing".into()).about(SAVED_NAME);
        let head = match fields.get("set").ok_or_else(missing)?.as_str() {
            BUILT_IN => None,
            text => Some(library::decode(text)?),
        };
        Ok(Self::Readable { head, loading: fields.get("loading").map(PathBuf::from) })
    }

    pub fn write(&self, fields: &mut Fields) {
        match self {
            Self::Unreadable(kept, _) => fields.clone_from(kept),
            Self::Readable { head, loading } => {
                fields.insert(
                    "set".into(),
                    head.as_ref().map_or(BUILT_IN.into(), |head| head.text()),
                );
                fields.extend(
                    loading.iter().map(|path| ("loading".into(), path.to_string_lossy().into())),
                );
            }
        }
    }
}
