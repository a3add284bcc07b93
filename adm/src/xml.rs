//! Walks XML as a stream, within limits, so that no file takes much memory or time.

use crate::error::{Error, Result, broken, oversized};
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::io::{BufRead, Read};

const MOST_BYTES: u64 = 4 << 30;
/// Of one tag, text or comment.
const MOST_PIECE_BYTES: usize = 1 << 20;
const MOST_DEPTH: usize = 64;
/// Of elements, comments and the like that say nothing that we use.
const MOST_PASSED_OVER: u64 = 30_000_000;

/// Ends once a piece has been too long.
struct Rationed<R> {
    input: R,
    left: usize,
}

impl<R: BufRead> Read for Rationed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for Rationed<R> {
    #[inline]
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        if self.left == 0 { Ok(&[]) } else { self.input.fill_buf() }
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.left = self.left.saturating_sub(count);
        self.input.consume(count);
    }
}

/// An element's start. It is used again and again, so that reading allocates nothing.
#[derive(Default)]
pub(crate) struct Tag {
    content: String,
    /// Of its name, without and with any prefix.
    name: std::ops::Range<usize>,
}

impl Tag {
    pub fn name(&self) -> &str {
        &self.content[self.name.clone()]
    }

    /// Gives `take` each name and value.
    pub fn attributes(&self, mut take: impl FnMut(&str, &str) -> Result<()>) -> Result<()> {
        let start = BytesStart::from_content(&*self.content, self.name.end);
        for attribute in start.attributes().with_checks(false) {
            let attribute: Attribute = attribute
                .map_err(|error| broken(self.name(), &format!("is not valid XML ({error})")))?;
            let plain = attribute
                .value
                .contains('&')
                .then(|| attribute.normalized_value(XmlVersion::Implicit1_0).ok());
            take(attribute.key.0, plain.flatten().as_deref().unwrap_or(&attribute.value).trim())?;
        }
        Ok(())
    }

    pub fn attribute(&self, wanted: &str) -> Result<Option<String>> {
        let mut found = None;
        self.attributes(|name, value| {
            found = found.take().or((name == wanted).then(|| value.into()));
            Ok(())
        })?;
        Ok(found)
    }
}

pub(crate) struct Xml<R> {
    reader: Reader<Rationed<R>>,
    buffer: Vec<u8>,
    depth: usize,
    passed_over: u64,
    /// The element that is being read, for errors.
    pub within: String,
}

impl<R: BufRead> Xml<R> {
    pub fn new(input: R) -> Self {
        let mut reader = Reader::from_reader(Rationed { input, left: 0 });
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().trim_text_start = true;
        Self { reader, buffer: Vec::new(), depth: 0, passed_over: 0, within: "axml".into() }
    }

    pub fn broken(&self, fault: &str) -> Error {
        broken(&self.within, fault)
    }

    pub fn oversized(&self, fault: &str) -> Error {
        oversized(&self.within, fault)
    }

    /// Goes on to the next child, and returns whether there is one before its parent ends. Any text
    /// on the way is added to `text`.
    fn advance(&mut self, tag: &mut Tag, mut text: Option<&mut String>) -> Result<bool> {
        loop {
            self.buffer.clear();
            self.reader.get_mut().left = MOST_PIECE_BYTES;
            let event = self.reader.read_event_into(&mut self.buffer);
            let is_long = text.as_ref().is_some_and(|text| text.len() > MOST_PIECE_BYTES);
            if self.reader.get_ref().left == 0 || is_long {
                return Err(self.oversized("has a tag or a text of over 1 MB"));
            } else if self.reader.buffer_position() > MOST_BYTES {
                return Err(self.oversized("lies beyond 4 GB of XML"));
            }
            match (event, &mut text) {
                (Ok(Event::Start(start)), _) => {
                    tag.content.clear();
                    tag.content.push_str(&start);
                    let name = start.name().0;
                    tag.name = name.bytes().position(|byte| byte == b':').map_or(0, |at| at + 1)
                        ..name.len();
                    self.depth += 1;
                    return match self.depth > MOST_DEPTH {
                        true => Err(self.oversized("nests more than 64 elements deep")),
                        false => Ok(true),
                    };
                }
                (Ok(Event::End(_)), _) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(false);
                }
                (Ok(Event::Eof), _) if self.depth == 0 => return Ok(false),
                (Ok(Event::Eof), _) => return Err(self.broken("is cut off")),
                (Ok(event @ (Event::Text(_) | Event::CData(_))), Some(text)) => {
                    text.push_str(&event)
                }
                (Ok(Event::GeneralRef(name)), Some(text)) => match name.resolve_char_ref() {
                    Ok(Some(character)) => text.push(character),
                    _ => text.extend(["&", &name, ";"]),
                },
                (Ok(_), _) => self.pass_over()?,
                (Err(error), _) => {
                    let at = self.reader.error_position();
                    return Err(self.broken(&format!("is not valid XML, at byte {at} ({error})")));
                }
            }
        }
    }

    fn pass_over(&mut self) -> Result<()> {
        self.passed_over += 1;
        match self.passed_over > MOST_PASSED_OVER {
            true => Err(self.oversized("comes among more than 30 million unknown elements")),
            false => Ok(()),
        }
    }

    /// The caller must read each child to its end, by this, [`Self::text`] or [`Self::skip`].
    #[inline]
    pub fn child(&mut self, tag: &mut Tag) -> Result<bool> {
        self.advance(tag, None)
    }

    /// Reads the rest of the element that has just begun.
    pub fn text<'a>(&mut self, text: &'a mut String) -> Result<&'a str> {
        text.clear();
        while self.advance(&mut Tag::default(), Some(text))? {
            self.skip()?;
        }
        Ok(text.trim())
    }

    pub fn skip(&mut self) -> Result<()> {
        let (depth, mut tag) = (self.depth, Tag::default());
        while self.depth >= depth.max(1) {
            self.pass_over()?;
            self.advance(&mut tag, None)?;
        }
        Ok(())
    }

    /// Goes down to the next element of this name. Returns whether there is one before the root ends.
    pub fn find(&mut self, name: &str) -> Result<bool> {
        let mut tag = Tag::default();
        loop {
            self.pass_over()?;
            match self.advance(&mut tag, None)? {
                true if tag.name() == name => return Ok(true),
                false if self.depth == 0 => return Ok(false),
                _ => {}
            }
        }
    }

    pub fn has_ended(&self) -> bool {
        self.depth == 0
    }
}
