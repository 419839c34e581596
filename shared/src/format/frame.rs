//! The fixed header around a plan or a snapshot, checked before any decoder sees the body.
//!
//! ```text
//! 0       4         8        12       16
//! | magic | version | length | CRC-32 | body ... | padding, ignored
//! ```
//!
//! Fields are little-endian. The length counts header and body, and the CRC covers all of that
//! but its own field.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

use crate::{FORMAT_VERSION, LoadError, Section};

pub const HEADER_BYTES: usize = 16;
pub const PLAN_MAGIC: [u8; 4] = *b"MPLN";
pub const SNAPSHOT_MAGIC: [u8; 4] = *b"MPSN";

const CHECKED_HEADER: core::ops::Range<usize> = 0..12;

// A table would cost a quarter of the device's code budget.
const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// A body whose header has been checked.
pub struct Frame<'a> {
    pub version: u32,
    pub checksum: u32,
    pub body: &'a [u8],
}

/// The fields of a header.
struct Header {
    magic: [u8; 4],
    version: u32,
    /// Where it does not fit a `usize`, more than any slice has.
    length: usize,
    checksum: u32,
}

impl Header {
    fn read(bytes: &[u8; HEADER_BYTES]) -> Self {
        let [magic, version, length, checksum]: [[u8; 4]; 4] = bytemuck::must_cast(*bytes);
        Self {
            magic,
            version: u32::from_le_bytes(version),
            length: u32::from_le_bytes(length).try_into().unwrap_or(usize::MAX),
            checksum: u32::from_le_bytes(checksum),
        }
    }
}

#[inline(never)]
fn checksum(header: &[u8; HEADER_BYTES], body: &[u8]) -> u32 {
    let mut digest = CRC.digest();
    for part in [&header[CHECKED_HEADER], body] {
        digest.update(part);
    }
    digest.finalize()
}

/// Checks the header of a day plan or a snapshot, and returns what it frames.
#[inline]
pub fn open(magic: [u8; 4], bytes: &[u8]) -> Result<Frame<'_>, LoadError> {
    open_up_to(FORMAT_VERSION, magic, bytes)
}

/// The same for a reader that knows the versions up to `supported`.
#[inline]
pub fn open_up_to(supported: u32, magic: [u8; 4], bytes: &[u8]) -> Result<Frame<'_>, LoadError> {
    let truncated = |needed| LoadError::Truncated { needed, found: bytes.len() };
    let (header, rest) = bytes.split_first_chunk().ok_or(truncated(HEADER_BYTES))?;
    let Header { magic: found_magic, version, length, checksum: stated } = Header::read(header);
    if u32::from_le_bytes(found_magic) != u32::from_le_bytes(magic) {
        return Err(LoadError::WrongMagic);
    }
    if !(1..=supported).contains(&version) {
        return Err(LoadError::UnsupportedVersion { found: version, supported });
    }
    let body_length =
        length.checked_sub(HEADER_BYTES).ok_or(LoadError::Malformed(Section::Body))?;
    let body = rest.get(..body_length).ok_or(truncated(length))?;
    if checksum(header, body) != stated {
        return Err(LoadError::Damaged);
    }
    Ok(Frame { version, checksum: stated, body })
}

/// Whether the length and checksum hold, whatever the version.
pub fn is_whole(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|header| {
        let Header { length, checksum: stated, .. } = Header::read(header);
        bytes.get(HEADER_BYTES..length).is_some_and(|body| checksum(header, body) == stated)
    })
}

/// Writes the header for the `body` of a day plan or a snapshot.
pub fn header(magic: [u8; 4], body: &[u8]) -> [u8; HEADER_BYTES] {
    header_of_version(FORMAT_VERSION, magic, body)
}

/// Writes the header for a `body` in the format `version`.
pub fn header_of_version(version: u32, magic: [u8; 4], body: &[u8]) -> [u8; HEADER_BYTES] {
    let mut header = [0; HEADER_BYTES];
    header[0..4].copy_from_slice(&magic);
    header[4..8].copy_from_slice(&version.to_le_bytes());
    header[8..12].copy_from_slice(&((HEADER_BYTES + body.len()) as u32).to_le_bytes());
    let checksum = checksum(&header, body);
    header[12..16].copy_from_slice(&checksum.to_le_bytes());
    header
}
