//! A stream that can be looked into, and whose trailing metadata can be left off.

use crate::chunks::Container;
use crate::metadata::end_of_audio;
use std::io::{ErrorKind, Read, Result};

const READ_BYTES: usize = 1 << 16;

/// Which metadata to leave off, and how far from the end it may begin.
#[derive(Clone, Copy)]
struct Trim {
    container: Option<Container>,
    bytes: usize,
}

pub struct Lookahead<R> {
    input: R,
    bytes: Vec<u8>,
    /// How many of `bytes` have been handed on.
    taken: usize,
    has_ended: bool,
    trim: Option<Trim>,
}

impl<R: Read> Lookahead<R> {
    pub fn new(input: R) -> Self {
        Self { input, bytes: Vec::new(), taken: 0, has_ended: false, trim: None }
    }

    /// From here on, the stream ends before any tags at its end, and any chunks of `container`.
    /// To find them it is read ahead: a file by enough for a cover, and a pipe, which may be live, by less.
    pub fn leave_off_metadata(&mut self, container: Option<Container>, is_file: bool) {
        self.trim = Some(Trim { container, bytes: if is_file { 1 << 22 } else { 1 << 14 } });
        if self.has_ended {
            self.end();
        }
    }

    fn end(&mut self) {
        self.has_ended = true;
        if let Some(Trim { container, .. }) = self.trim {
            self.bytes.truncate(self.taken + end_of_audio(container, &self.bytes[self.taken..]));
        }
    }

    /// The next `count` bytes, or as many as there are. They stay to be read.
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        let wanted = count + self.trim.map_or(0, |trim| trim.bytes);
        while !self.has_ended && self.bytes.len() - self.taken < wanted {
            if self.taken > self.bytes.len() / 2 {
                self.bytes.drain(..std::mem::take(&mut self.taken));
            }
            let mut more = [0; READ_BYTES];
            match self.input.read(&mut more) {
                Ok(0) => self.end(),
                Ok(count) => self.bytes.extend(&more[..count]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let rest = &self.bytes[self.taken..];
        Ok(&rest[..count.min(rest.len())])
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = self.peek(buffer.len().min(READ_BYTES))?.read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}
