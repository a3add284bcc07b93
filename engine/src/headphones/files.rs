//! Makes one text of a correction and the files that it names.

use super::dialect::Dialect;
use super::tokens::{is_capture_stage, lines, tokens};
use super::{impulse, peace, table};
use crate::encoding::decode_text;
use crate::error::{Cause, file_name};
use crate::origin::open_file;
use auricle_containers::Container;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_TEXT_BYTES: usize = 1 << 18;
/// Of an impulse response, and of all the text together.
const MAX_BYTES: usize = 1 << 24;
const MAX_DEPTH: usize = 8;
const MAX_FILES: usize = 64;
/// Begins a line that says where the next lines came from: the number of the first, and the file.
pub(super) const SOURCE_MARK: &str = "# From line ";

pub(super) fn read(path: &Path) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    match open_file(path) {
        Err(Cause::Folder | Cause::NotSofa(_)) => {
            Err(Cause::Correction("this is a folder or device. Choose a file.".into()))
        }
        file => Ok(file?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)?),
    }
}

/// Equalizer APO's commands for a file's content, whichever form that has.
pub(super) fn commands(bytes: &[u8]) -> Result<String, String> {
    let is_audio = Container::of(bytes).is_some();
    if bytes.len() > MAX_BYTES {
        return Err(format!(
            "it is larger than {} MB, which no headphone correction is.",
            MAX_BYTES >> 20
        ));
    }
    if is_audio {
        return impulse::command(bytes);
    }
    let text = decode_text(bytes);
    if Container::of(text.as_bytes()).is_some() {
        return Err("it is an audio file whose header is damaged.".into());
    }
    if text.len() > MAX_TEXT_BYTES && !text.contains("ImpulseResponse:") {
        return Err(format!(
            "it is larger than {} KB, which no headphone correction is.",
            MAX_TEXT_BYTES >> 10
        ));
    }
    if peace::is_preset(&text) {
        peace::commands(&text)
    } else {
        Ok(table::commands(&text).unwrap_or(text))
    }
}

/// What follows `name` and its colon, if the line is that command.
fn argument<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let (command, rest) = line.split_once(':')?;
    command.trim().eq_ignore_ascii_case(name).then(|| rest.trim().trim_matches('"'))
}

/// Follows Include and Convolution, within the first file's folder and below.
pub(super) struct Includes {
    root: PathBuf,
    /// Each time that one was followed.
    files: Vec<PathBuf>,
    text: String,
}

impl Includes {
    pub fn within(folder: &Path) -> Self {
        Self {
            root: folder.canonicalize().unwrap_or(folder.into()),
            files: Vec::new(),
            text: String::new(),
        }
    }

    /// Windows does not mind the case of a name, so these files need not either.
    fn find(&self, folder: &Path, name: &str) -> Result<PathBuf, String> {
        const OUTSIDE: &str =
            "that lies outside this file's folder. Copy it in, and name it without a path";
        if name.starts_with(['/', '\\']) || name.contains(':') {
            return Err(OUTSIDE.into());
        }
        let mut path = folder.to_owned();
        for part in name.split(['/', '\\']) {
            let mut entries =
                path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
            let exact = Some(path.join(part)).filter(|path| path.exists());
            let found = exact.or_else(|| {
                entries.find(|entry| file_name(entry).to_lowercase() == part.to_lowercase())
            });
            path = found
                .and_then(|path| path.canonicalize().ok())
                .ok_or("there is no such file beside this one")?;
            if !path.starts_with(&self.root) {
                return Err(OUTSIDE.into());
            }
        }
        Ok(path)
    }

    fn follow(
        &mut self,
        folder: &Path,
        name: &str,
        channel: &str,
        depth: usize,
    ) -> Result<(), String> {
        if depth >= MAX_DEPTH || self.files.len() >= MAX_FILES || self.text.len() > MAX_BYTES {
            return Err(format!(
                "Auricle follows at most {MAX_FILES} files, {MAX_DEPTH} deep. Does one include itself?"
            ));
        }
        let path = self.find(folder, name)?;
        self.files.push(path.clone());
        let text = commands(&read(&path).map_err(|cause| cause.to_string())?)?;
        self.add(&text, path.parent().unwrap_or(folder), Some(name), channel, depth + 1)
    }

    /// `channel` is the Channel command in force. An included file's own Channel and Stage do not
    /// outlast it.
    fn add(
        &mut self,
        text: &str,
        folder: &Path,
        name: Option<&str>,
        channel: &str,
        depth: usize,
    ) -> Result<(), String> {
        let mark = |number: usize| format!("{SOURCE_MARK}{number} {}\n", name.unwrap_or(""));
        let (lines, mut channel, mut is_capture) = (lines(text), channel, false);
        self.text.extend(name.map(|_| mark(1)));
        for (line, number) in lines.iter().zip(1..) {
            if let Some(stage) = argument(line, "stage") {
                is_capture = is_capture_stage(&tokens(stage, Dialect::Current));
            }
            let played = |name: &str| argument(line, name).filter(|_| !is_capture);
            let Some(other) = played("include").or(played("convolution")) else {
                channel = played("channel").unwrap_or(channel);
                self.text.extend([line, "\n"]);
                continue;
            };
            self.follow(folder, other, channel, depth).map_err(|why| match name {
                Some(_) => why,
                None => format!(
                    "line {number}, \"{:.60}\": {}.",
                    line.trim(),
                    why.trim_end_matches(['.', '?'])
                ),
            })?;
            self.text += &format!("Stage: post-mix\nChannel: {channel}\n{}", mark(number + 1));
        }
        Ok(())
    }

    /// The text with all that it names in its place, and those files.
    pub fn expand(mut self, text: &str) -> Result<(String, Vec<PathBuf>), String> {
        self.add(text, &self.root.clone(), None, "all", 0)?;
        Ok((if self.files.is_empty() { text.into() } else { self.text }, self.files))
    }
}
