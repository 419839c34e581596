//! Cutting a stream of JSON into records, one at a time. serde_json reads each record, but could
//! reach those inside a document only by holding all of it.

use std::io::BufRead;

use crate::error::{Error, Result};
use crate::files::text;
use crate::limits::Limit;

const DEPTH: Limit = Limit::new(64, "levels of nesting in JSON");
pub(super) const NAME_BYTES: Limit = Limit::new(1024, "bytes in the name of a JSON field");
/// Enough for the outline of a country.
const RECORD_BYTES: Limit = Limit::new(32 << 20, "bytes in a JSON record");

/// Where the records of a file are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// One after another, as in JSON Lines.
    Sequence,
    /// In lists, at the top or within objects at any depth.
    Lists,
}

pub(super) struct Scanner<'a> {
    input: Box<dyn BufRead + 'a>,
    layout: Layout,
    /// The line that has been reached.
    line: u64,
    /// The key within each object that is open around the list.
    pub(super) path: Vec<String>,
    is_in_list: bool,
    pub(super) record: Vec<u8>,
    record_line: u64,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(input: Box<dyn BufRead + 'a>, layout: Layout) -> Self {
        let (path, record) = Default::default();
        Self { input, layout, line: 1, path, is_in_list: false, record, record_line: 1 }
    }

    /// The layout of a file: a sequence if an object is followed by anything.
    pub(super) fn layout_of(input: Box<dyn BufRead + 'a>) -> Result<Layout> {
        let mut scanner = Self::new(input, Layout::Sequence);
        if scanner.peek()? != Some(b'{') {
            return Ok(Layout::Lists);
        }
        scanner.value(false)?;
        Ok(if scanner.peek()?.is_some() { Layout::Sequence } else { Layout::Lists })
    }

    /// The line on which the record starts.
    pub(super) fn record_line(&self) -> u64 {
        self.record_line
    }

    /// Moves to the next record, and returns whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        loop {
            let Some(byte) = self.peek()? else {
                let is_open = self.is_in_list || !self.path.is_empty();
                return if is_open { Err(self.cut_short()) } else { Ok(false) };
            };
            match byte {
                b',' => self.input.consume(1),
                b']' if self.is_in_list => {
                    self.is_in_list = false;
                    self.input.consume(1);
                }
                _ if self.is_in_list || self.layout == Layout::Sequence => {
                    self.record_line = self.line;
                    return self.value(true).map(|()| true);
                }
                b'}' if self.path.pop().is_some() => self.input.consume(1),
                b'"' if !self.path.is_empty() => self.member()?,
                b'{' | b'[' if self.path.is_empty() => self.enter(byte)?,
                _ => return Err(self.unexpected(byte)),
            }
        }
    }

    /// Reads a key, and enters its value or passes it.
    fn member(&mut self) -> Result<()> {
        self.value(true)?;
        NAME_BYTES.check(self.record.len()).map_err(|error| self.at_line(error))?;
        let key = serde_json::from_str(&text::decode(&self.record)?);
        let key = key.map_err(|_| self.at_line(Error::input("a key is not valid JSON")))?;
        self.path.pop();
        self.path.push(key);
        match self.peek()?.ok_or_else(|| self.cut_short())? {
            b':' => self.input.consume(1),
            other => return Err(self.unexpected(other)),
        }
        match self.peek()? {
            Some(bracket @ (b'{' | b'[')) => self.enter(bracket),
            _ => self.value(false),
        }
    }

    fn enter(&mut self, bracket: u8) -> Result<()> {
        self.input.consume(1);
        self.is_in_list = bracket == b'[';
        self.path.extend((bracket == b'{').then(String::new));
        DEPTH.check(self.path.len()).map_err(|error| self.at_line(error))
    }

    /// The next byte that is not space.
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.input.fill_buf()?.first() {
                // JSON text sequences put a record separator before each value.
                Some(&byte) if byte.is_ascii_whitespace() || byte == 0x1e => {
                    self.line += u64::from(byte == b'\n');
                    self.input.consume(1);
                }
                byte => return Ok(byte.copied()),
            }
        }
    }

    /// Passes one value, by its brackets and quotation marks alone, and may `keep` it as the record.
    fn value(&mut self, keep: bool) -> Result<()> {
        self.record.clear();
        let (mut extent, start) = (Extent::default(), self.line);
        let at_start = |error: Error| error.at(format_args!("line {start}"));
        loop {
            let bytes = self.input.fill_buf()?;
            if bytes.is_empty() {
                return Err(at_start(Error::input(CUT_SHORT)));
            }
            let end = extent.end_in(bytes).map_err(at_start)?;
            let taken = &bytes[..end.unwrap_or(bytes.len())];
            self.line += memchr::memchr_iter(b'\n', taken).count() as u64;
            if keep {
                self.record.extend_from_slice(taken);
                RECORD_BYTES.check(self.record.len()).map_err(at_start)?;
            }
            let (count, first) = (taken.len(), bytes[0]);
            self.input.consume(count);
            match end {
                Some(_) if !extent.has_begun => return Err(self.unexpected(first)),
                Some(_) => return Ok(()),
                None => {}
            }
        }
    }

    fn at_line(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }

    fn cut_short(&self) -> Error {
        self.at_line(Error::input(CUT_SHORT))
    }

    fn unexpected(&self, byte: u8) -> Error {
        self.at_line(Error::input(format_args!("the JSON has a stray {:?}", char::from(byte))))
    }
}

const CUT_SHORT: &str = "the JSON is cut short, or a bracket or quotation mark is never closed";

/// How far into a value the bytes so far have led.
#[derive(Default)]
struct Extent {
    has_begun: bool,
    depth: usize,
    is_in_text: bool,
    is_escaped: bool,
}

impl Extent {
    /// How many of `bytes` belong to the value, if it ends within them.
    fn end_in(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' if self.is_in_text => self.is_escaped = true,
                b'"' => self.is_in_text = !self.is_in_text,
                _ if self.is_in_text => {}
                b',' | b'}' | b']' if self.depth == 0 => return Ok(Some(at)),
                b'{' | b'[' => {
                    self.depth += 1;
                    DEPTH.check(self.depth)?;
                }
                b'}' | b']' => self.depth -= 1,
                _ => {}
            }
            self.has_begun = true;
            if matches!(byte, b'"' | b'}' | b']') && self.depth == 0 && !self.is_in_text {
                return Ok(Some(at + 1));
            }
        }
        Ok(None)
    }
}
