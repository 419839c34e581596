//! Telling a file's kind by its first bytes, and unpacking gzip and zip within a limit.

use std::io::{self, BufReader, Read};
use std::path::Path;

use zip::ZipArchive;

use super::input::{self, Input, Reader};
#[cfg(feature = "parquet")]
use super::parquet;
use super::rows::Visitor;
use super::swelling::{Swelling, damaged};
use super::walk::Walk;
#[cfg(feature = "excel")]
use super::workbook;
use super::{gzip, json, text};
use crate::error::{Error, Result, refuse};
use crate::limits;

const NESTING: u32 = 3;
/// A zip archive with one of these members is a workbook.
const WORKBOOK_PARTS: [&str; 3] = ["xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"];

enum Kind {
    Text,
    Json,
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
        _ if json::is_one(&start) => Kind::Json,
        _ => Kind::Text,
    };
    Ok((kind, io::Cursor::new(start).chain(bytes)))
}

/// Visits the tables of a file whose content will be held in memory.
pub(in crate::trips) fn visit_file(path: &Path, visitor: &mut Visitor<'_>) -> Result<()> {
    let input = Input::open(path)?;
    let size = path.metadata().map_or(0, |about| about.len());
    limits::FILE_BYTES.check(size.try_into().unwrap_or(usize::MAX))?;
    visit(&input, &input::name(path), visitor)
}

pub(super) fn visit(input: &Input, name: &str, visitor: &mut Visitor<'_>) -> Result<()> {
    let mut visit = || {
        let reader = input.reader()?;
        let swelling = Swelling::new(reader.clone());
        let mut walk = Walk::new(visitor, &swelling);
        file(reader, name, 0, &mut walk)?;
        walk.finish()
    };
    visit().map_err(|error| error.in_file(name))
}

fn file(reader: Reader, name: &str, depth: u32, walk: &mut Walk<'_, '_>) -> Result<()> {
    if depth > NESTING {
        return Err(Error::limit(format_args!("past the limit of {NESTING} nested archives")));
    }
    match kind_of(reader.clone())?.0 {
        Kind::Text => walk.table(name, text::open(reader, walk.accept())),
        Kind::Json => json::visit(&reader, name, walk),
        #[cfg(feature = "parquet")]
        Kind::Parquet => parquet::visit(reader, name, walk),
        #[cfg(not(feature = "parquet"))]
        Kind::Parquet => Err(Error::feature_off("reading a Parquet file", "parquet")),
        Kind::OldWorkbook => office_document(reader, name, depth, walk),
        Kind::Zip => zip(reader, name, depth, walk),
        Kind::Gzip => {
            Swelling::check_start(reader.clone(), gzip::Members::new)?;
            let bytes = &mut walk.swelling.of("gzip file", gzip::Members::new(reader));
            unpacked(bytes, name, depth, walk)
        }
    }
}

/// CSV is read as it is unpacked. Other kinds need a file to move about in.
fn unpacked(bytes: &mut dyn Read, name: &str, depth: u32, walk: &mut Walk<'_, '_>) -> Result<()> {
    match kind_of(bytes)? {
        (Kind::Text, bytes) => walk.table(name, text::open(bytes, walk.accept())),
        (_, bytes) => file(Reader::copy_of(bytes)?, name, depth + 1, walk),
    }
}

/// Letters, slides and Windows's thumbnails begin as workbooks do. So in an archive, only the name
/// tells a damaged workbook from a file that never was one.
fn office_document(reader: Reader, name: &str, depth: u32, walk: &mut Walk<'_, '_>) -> Result<()> {
    let extension = name.trim_end_matches(')').rsplit('.').next().unwrap_or_default();
    let extension = extension.to_lowercase();
    let must_be_workbook = depth == 0 || extension.starts_with("xls") || extension == "ods";
    #[cfg(feature = "excel")]
    let opened = workbook::open(reader);
    #[cfg(not(feature = "excel"))]
    let opened: Result<Reader> =
        Ok(reader).and(Err(Error::feature_off("reading a workbook", "excel")));
    match opened {
        #[cfg(feature = "excel")]
        Ok(workbook) => workbook::visit(workbook, name, walk),
        Err(error) if must_be_workbook => Err(error),
        _ => {
            walk.pass_over(name, Error::input("this is not a table"));
            Ok(())
        }
    }
}

fn zip(reader: Reader, name: &str, depth: u32, walk: &mut Walk<'_, '_>) -> Result<()> {
    const KIND: &str = "zip archive";
    let mut archive =
        ZipArchive::new(BufReader::new(reader.clone())).map_err(|error| damaged(KIND, error))?;
    // The zip crate shows only the last of them.
    if archive.has_duplicate_names() {
        refuse!("the zip archive holds two files of one name; unpack both, under different names");
    }
    let size = archive.decompressed_size().unwrap_or(0);
    walk.swelling.check(size.try_into().unwrap_or(u64::MAX))?;
    if WORKBOOK_PARTS.iter().any(|part| archive.index_for_name(part).is_some()) {
        #[cfg(feature = "excel")]
        workbook::check_size(&mut archive, walk.swelling)?;
        return office_document(reader, name, depth, walk);
    }
    let mut has_files = false;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| damaged(KIND, error))?;
        let path = member.name().map_err(|error| damaged(KIND, error))?.into_owned();
        // macOS adds a hidden twin of every file.
        let is_hidden = path.rsplit('/').next().is_some_and(|name| name.starts_with('.'));
        if member.is_file() && !is_hidden && !walk.is_done() {
            has_files = true;
            let name = format!("{name} ({})", path.escape_debug());
            let read = unpacked(&mut walk.swelling.of(KIND, member), &name, depth, walk);
            read.map_err(|error| error.in_file(&name))?;
        }
    }
    if !has_files && !walk.is_done() {
        refuse!("the zip archive holds no files");
    }
    Ok(())
}
