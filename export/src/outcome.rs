//! What an export comes to.

use std::path::PathBuf;

/// What to write, and what to tell the user then.
pub struct Export {
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// Commands among these lines begin with spaces.
    pub advice: Vec<String>,
}
