//! Why something could not be done, in the words that the command line and the editor both show.

use crate::text::printable;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

const WHAT_WORKS: &str = "Choose a SOFA file of head-related responses for two ears \
                          (such as SimpleFreeFieldHRIR), a WAV file with both ears of each \
                          loudspeaker (as from HeSuVi or Impulcifer), or an .auricle model.";

/// A refusal: the file or set concerned, and the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {cause}", printable(.name))]
#[non_exhaustive]
pub struct Error {
    /// The name of the file or set.
    pub name: String,
    /// What is wrong with it.
    pub cause: Cause,
}

/// What went wrong. Each message also says what would work.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message describes it")]
pub enum Cause {
    #[error("there is no such file. Check the path, or choose the file again.")]
    Missing,
    #[error("it could not be read ({}). Check that you may open it.", printable(.0))]
    Unreadable(String),
    #[error("this is a folder. Choose one .sofa or .auricle file inside it.")]
    Folder,
    #[error("the file is empty. Download or copy it again.")]
    Empty,
    #[error("this is {0}, not a SOFA file. {WHAT_WORKS}")]
    NotSofa(&'static str),
    #[error(
        "the file is cut off after {found} of its {expected} bytes. Download or copy it again."
    )]
    Truncated { found: u64, expected: u64 },
    #[error("the file is damaged or cut off ({}). Download or copy it again.", printable(.0))]
    Damaged(String),
    #[error("it has no usable {0}, which a SOFA set needs. {WHAT_WORKS}")]
    Lacks(&'static str),
    #[error("it holds headphone responses, which have no directions. {WHAT_WORKS}")]
    Headphones,
    #[error("it has {}, but a head has two ears. {WHAT_WORKS}", count(*.0, "receiver"))]
    Receivers(usize),
    #[error("its data type, {}, is not supported. {WHAT_WORKS}", printable(.0))]
    DataType(String),
    #[error(
        "its arrays are in a pre-standard axis order, with the measurements last. \
         Save it again with a current SOFA toolbox."
    )]
    AxisOrder,
    #[error("every measurement in it is silent or invalid. {WHAT_WORKS}")]
    NothingUsable,
    #[error("it declares {found} {what}, and the limit is {limit}. Export a smaller set.")]
    TooLarge { what: &'static str, found: u64, limit: u64 },
    #[error("there is not enough memory for its {0} MB. Free some, or export a smaller set.")]
    OutOfMemory(usize),
    #[error(
        "it comes from a newer Auricle (format {found}; this one reads up to {known}). \
         Update Auricle to open it."
    )]
    NewerFormat { found: u32, known: u32 },
    #[error("a sample rate of {0} Hz is not supported. Use 1,000 to 768,000 Hz.")]
    SampleRate(f64),
    #[error("{0}")]
    Setting(String),
    #[error("Auricle could not process it ({}). Try saving it with another SOFA tool.", printable(.0))]
    Internal(String),
    #[error("cancelled.")]
    Cancelled,
    #[error(
        "it holds coefficients of spherical harmonics, not responses from directions. Convert it to SimpleFreeFieldHRIR with a SOFA toolbox."
    )]
    Harmonics,
    #[error(
        "its positions give no direction: every source stands where the listener does, or nowhere. Check SourcePosition and EmitterPosition."
    )]
    NoDirections,
    #[error(
        "its {0} ear is silent, or over 40 dB below the other, so it cannot place sounds. Measure or export that ear again."
    )]
    DeadEar(&'static str),
    /// A headphone correction cannot be used.
    #[error("{}", printable(.0))]
    Correction(String),
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        1 => format!("one {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl Cause {
    /// The error that this cause makes for the file or set called `name`.
    pub fn about(self, name: impl Into<String>) -> Error {
        Error { name: name.into(), cause: self }
    }
}

impl From<std::io::Error> for Cause {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::NotFound => Self::Missing,
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

/// Runs `work`, naming its errors and turning a panic (ours or a dependency's) into one.
pub(crate) fn guarded<T>(name: &str, work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Error> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details");
        Err(Cause::Internal(text.into()))
    });
    outcome.map_err(|cause| cause.about(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_that_names_the_file() {
        let error = guarded::<()>("a.sofa", || panic!("index {} out of range", 3)).unwrap_err();
        assert_eq!(error, Cause::Internal("index 3 out of range".into()).about("a.sofa"));
    }
}
