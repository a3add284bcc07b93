//! What the editor shows of the heads.

use super::library::SharedHead;
use auricle_engine::{Error, MeasuredRoom, Model, Notice, PreparedSet, Progress};
use std::path::PathBuf;
use std::sync::Arc;

const MAX_MESSAGES: usize = 12;

/// Shown in the editor until dismissed.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Notice(Notice),
    /// A load or training failed, and the head in use plays on.
    Error(Error),
    /// The project's head could not be read, and the built-in one stands in.
    Unreadable(Error),
    /// Something else failed and changed nothing: a heading, and why.
    Problem(&'static str, String),
    Remark(String),
}

impl Message {
    /// What the user should know of a head. Its room is played whole, where it has one.
    pub fn about(set: &PreparedSet) -> Vec<Self> {
        let holds = |notice: &&Notice| set.room().is_none() || **notice != Notice::RoomResponses;
        let of_room = set.room().into_iter().flat_map(MeasuredRoom::notices).map(Self::Remark);
        set.notices().iter().filter(holds).copied().map(Self::Notice).chain(of_room).collect()
    }
}

/// What the editor shows.
#[derive(Clone, Default)]
pub struct Status {
    /// The head that plays.
    pub playing: Option<Arc<SharedHead>>,
    /// The name of what is being trained, and how far that is.
    pub work: Option<(String, Arc<Progress>)>,
    pub messages: Vec<Message>,
    /// The last file that was loaded by request, and came to play.
    pub loaded: Option<PathBuf>,
    /// Counts changes to all of the above.
    pub revision: u64,
}

impl Status {
    pub(super) fn say(&mut self, message: Message) {
        self.messages.retain(|earlier| *earlier != message);
        self.messages.insert(0, message);
        self.messages.truncate(MAX_MESSAGES);
    }

    pub fn room(&self) -> Option<&MeasuredRoom> {
        self.model()?.set().room()
    }

    pub fn model(&self) -> Option<&Arc<Model>> {
        self.playing.as_ref()?.stored.model.as_ref()
    }
}
