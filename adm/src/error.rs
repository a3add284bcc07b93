//! Why metadata cannot be played.

/// Each names the element.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("its ADM metadata is broken: {element} {fault}.")]
    Broken { element: String, fault: String },
    #[error("its ADM metadata is too large: {element} {fault}.")]
    Oversized { element: String, fault: String },
    #[error("its ADM metadata has nothing to play in {0}.")]
    Empty(String),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// What is quoted from a file is cut short.
fn brief(text: &str) -> String {
    text.chars().take(160).collect()
}

pub(crate) fn broken(element: &str, fault: &str) -> Error {
    Error::Broken { element: brief(element), fault: brief(fault) }
}

pub(crate) fn oversized(element: &str, fault: &str) -> Error {
    Error::Oversized { element: brief(element), fault: brief(fault) }
}
