//! Telling a file's kind by its first bytes, and unpacking gzip and zip within a limit.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufReader, Read};
use std::ops::ControlFlow;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::input::{Input, Reader};
#[cfg(feature = "parquet")]
use super::parquet;
#[cfg(feature = "excel")]
use super::workbook;
use super::{Found, Rows, Visitor, text};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::files::table::Header;
use crate::trips::columns::Columns;

/// A file may unpack to this many times its size, or to so many bytes if that is more. Real logs
/// pack about tenfold.
const SWELLING: u64 = 100;
const ANY_SWELLING_BYTES: u64 = 256 << 20;
const NESTING: u32 = 3;
/// A zip archive with one of these members is a workbook.
const WORKBOOK_PARTS: [&str; 3] = ["xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"];

enum Kind {
    Text,
    Gzip,
    Zip,
    OldWorkbook,
    Parquet,
}

/// The kind of `bytes`, and the same bytes again.
fn kind_of<'a>(mut bytes: impl Read + 'a) -> Result<(Kind, impl Read + 'a)> {
    let mut start = Vec::new();
    bytes.by_ref().take(262).read_to_end(&mut start)?;
    let unread = |kind: &str| {
        let cause = format!("this is {kind}; unpack it first, or pipe it to standard input");
        Err(Error::unsupported(cause))
    };
    let kind = match &start[..] {
        [0x1f, 0x8b, ..] => Kind::Gzip,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Kind::Zip,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Kind::OldWorkbook,
        [b'P', b'A', b'R', b'1', ..0x20, ..] => Kind::Parquet,
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return unread("a zstd file"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => return unread("an xz file"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => return unread("a bzip2 file"),
        [b'7', b'z', 0xbc, 0xaf, ..] => return unread("a 7z archive"),
        _ if start.get(257..) == Some(b"ustar") && start.contains(&0) => {
            return unread("a tar archive");
        }
        _ => Kind::Text,
    };
    Ok((kind, io::Cursor::new(start).chain(bytes)))
}

pub(super) fn damaged(kind: &str, cause: impl Display) -> Error {
    Error::input(format_args!("the {kind} is damaged, cut short or of a kind not read: {cause}"))
}

/// How much one file of the log, with all that is nested in it, has unpacked to.
pub(super) struct Swelling {
    file: Reader,
    unpacked: Cell<u64>,
}

impl Swelling {
    /// Refuses if `more` bytes would pass the limit.
    pub(super) fn check(&self, more: u64) -> Result<()> {
        let total = self.unpacked.get().saturating_add(more);
        if total > ANY_SWELLING_BYTES && total / SWELLING > self.file.length()? {
            return Err(Self::refusal());
        }
        Ok(())
    }

    fn refusal() -> Error {
        Error::limit(format_args!(
            "the file unpacks past the limit of {SWELLING} times its size and \
             {ANY_SWELLING_BYTES} bytes; if it is a real log, unpack it first"
        ))
    }

    /// `bytes`, counted as they are unpacked from a `kind` of file.
    pub(super) fn of<'a>(&'a self, kind: &'static str, bytes: impl Read + 'a) -> impl Read + 'a {
        Unpacking { swelling: self, kind, bytes }
    }
}

struct Unpacking<'a, R> {
    swelling: &'a Swelling,
    kind: &'static str,
    bytes: R,
}

impl<R: Read> Read for Unpacking<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer).map_err(|error| match error.downcast::<Error>() {
            Ok(ours) => io::Error::other(ours),
            Err(error) => io::Error::other(damaged(self.kind, error)),
        })?;
        self.swelling.unpacked.set(self.swelling.unpacked.get() + count as u64);
        self.swelling.check(0).map_err(io::Error::other)?;
        Ok(count)
    }
}

/// A walk through the tables of one file.
pub(super) struct Walk<'a, 'v> {
    visitor: &'a mut Visitor<'v>,
    pub(super) swelling: &'a Swelling,
    tables: usize,
    is_done: bool,
    /// Why each table that is no log is none.
    others: Vec<Error>,
}

pub(super) fn visit(input: &Input, name: &str, visitor: &mut Visitor<'_>) -> Result<()> {
    let file = input.reader().map_err(|error| error.in_file(name))?;
    let swelling = Swelling { file: file.clone(), unpacked: Cell::new(0) };
    let mut walk =
        Walk { visitor, swelling: &swelling, tables: 0, is_done: false, others: Vec::new() };
    walk.file(file, name, 0).map_err(|error| error.in_file(name))?;
    if walk.tables == 0 {
        // The longest error lists the most columns, so it is of the table most like a log.
        let closest = walk.others.into_iter().max_by_key(|error| error.to_string().len());
        return Err(closest.unwrap_or_else(|| Error::input("the file is empty")).in_file(name));
    }
    walk.others.iter().for_each(walk.visitor.passed_over);
    Ok(())
}

impl<'v> Walk<'_, 'v> {
    pub(super) fn columns(&self) -> &'v dyn Fn(&Header) -> Result<Columns> {
        self.visitor.columns
    }

    /// Visits a table if it was `opened` as a log, and otherwise notes why not.
    pub(super) fn table(&mut self, name: &str, opened: Result<(impl Rows, Columns)>) -> Result<()> {
        match opened {
            _ if self.is_done => {}
            Ok((mut rows, columns)) => {
                self.tables += 1;
                let flow = (self.visitor.table)(Found { name, rows: &mut rows, columns });
                self.is_done = flow.map_err(|error| error.in_file(name))? == ControlFlow::Break(());
            }
            Err(error) if error.kind() == ErrorKind::Input => self.others.push(error.in_file(name)),
            Err(error) => return Err(error.in_file(name)),
        }
        Ok(())
    }

    fn file(&mut self, file: Reader, name: &str, depth: u32) -> Result<()> {
        if depth > NESTING {
            return Err(Error::limit(format_args!("past the limit of {NESTING} nested archives")));
        }
        match kind_of(file.clone())?.0 {
            Kind::Text => self.table(name, text::open(file, self.columns())),
            #[cfg(feature = "parquet")]
            Kind::Parquet => parquet::visit(file, name, self),
            #[cfg(not(feature = "parquet"))]
            Kind::Parquet => Err(Error::feature_off("reading a Parquet file", "parquet")),
            #[cfg(feature = "excel")]
            Kind::OldWorkbook => workbook::visit(file, name, self),
            #[cfg(not(feature = "excel"))]
            Kind::OldWorkbook => Err(Error::feature_off("reading a workbook", "excel")),
            Kind::Zip => self.zip(file, name, depth),
            Kind::Gzip => {
                // Gzip does not say its size. Unpacking its start is far quicker than reading it.
                let start = file.clone().take(ANY_SWELLING_BYTES / SWELLING);
                let mut start = MultiGzDecoder::new(start).take(ANY_SWELLING_BYTES + 1);
                let _ = io::copy(&mut start, &mut io::sink());
                if start.limit() == 0 {
                    return Err(Swelling::refusal());
                }
                self.unpacked(
                    &mut self.swelling.of("gzip file", MultiGzDecoder::new(file)),
                    name,
                    depth,
                )
            }
        }
    }

    /// Text is read as it is unpacked. Other kinds need a file to move about in.
    fn unpacked(&mut self, bytes: &mut dyn Read, name: &str, depth: u32) -> Result<()> {
        match kind_of(bytes)? {
            (Kind::Text, bytes) => self.table(name, text::open(bytes, self.columns())),
            (_, bytes) => self.file(Reader::copy_of(bytes)?, name, depth + 1),
        }
    }

    fn zip(&mut self, file: Reader, name: &str, depth: u32) -> Result<()> {
        const KIND: &str = "zip archive";
        let mut archive =
            ZipArchive::new(BufReader::new(file.clone())).map_err(|e| damaged(KIND, e))?;
        let size = archive.decompressed_size().unwrap_or(0);
        self.swelling.check(size.try_into().unwrap_or(u64::MAX))?;
        if WORKBOOK_PARTS.iter().any(|part| archive.index_for_name(part).is_some()) {
            #[cfg(feature = "excel")]
            return workbook::check_size(&mut archive, self.swelling)
                .and_then(|()| workbook::visit(file, name, self));
            #[cfg(not(feature = "excel"))]
            return Err(Error::feature_off("reading a workbook", "excel"));
        }
        let tables = self.tables + self.others.len();
        for index in 0..archive.len() {
            let member = archive.by_index(index).map_err(|error| damaged(KIND, error))?;
            let path = member.name().map_err(|error| damaged(KIND, error))?.into_owned();
            // macOS adds a hidden twin of every file.
            let is_hidden = path.rsplit('/').next().is_some_and(|name| name.starts_with('.'));
            if member.is_file() && !is_hidden && !self.is_done {
                let name = format!("{name} ({})", path.escape_debug());
                let read = self.unpacked(&mut self.swelling.of(KIND, member), &name, depth);
                read.map_err(|error| error.in_file(&name))?;
            }
        }
        if tables == self.tables + self.others.len() && !self.is_done {
            refuse!("the zip archive holds no files");
        }
        Ok(())
    }
}
