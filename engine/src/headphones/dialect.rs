//! How a correction's text is read.

/// Projects of releases 0.2 and 0.3 stored only the text, so it must be read as they read it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dialect {
    /// The last of a filter's values counts, and `Stage:` means nothing.
    Release02,
    /// The first of a filter's values counts.
    Release03,
    /// What Equalizer APO skips is skipped.
    #[default]
    Current,
}
