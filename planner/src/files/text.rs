//! From bytes to text: UTF-8, UTF-16 and Windows-1252.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, Result, refuse};

/// Accents rarely come three in a row, while words in other scripts always do.
const FOREIGN_RUN: usize = 3;

/// The encoding that the first bytes give away, and the length of its mark.
fn detect(start: &[u8]) -> Result<(&'static Encoding, usize)> {
    Ok(match start {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("this is a workbook or an archive; save the sheet as CSV")
        }
        [0x1f, 0x8b, ..] | [b'P', b'A', b'R', b'1', 0x15, ..] => {
            refuse!("this is a gzip or Parquet file; convert it to plain CSV")
        }
        [b'M', b'P', b'L' | b'S', b'N', _, 0, ..] => {
            refuse!("this is a plan or snapshot, not text")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => refuse!("this is not text in UTF-8 or UTF-16"),
        [1..=0xff, 0, ..] => (UTF_16LE, 0),
        [0, _, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(start).unwrap_or((UTF_8, 0)),
    })
}

/// `input` without its byte-order mark and with UTF-16 turned into UTF-8.
/// Other bytes pass through for [`decode`].
pub(crate) fn open<'a>(input: impl Read + 'a) -> Result<Box<dyn BufRead + 'a>> {
    let mut input = BufReader::with_capacity(1 << 16, input);
    let (encoding, mark) = detect(input.fill_buf()?)?;
    input.consume(mark);
    if encoding == UTF_8 {
        return Ok(Box::new(input));
    }
    let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(input);
    Ok(Box::new(BufReader::new(decoder)))
}

/// A whole file as text.
pub(crate) fn decode_file(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, mark) = detect(bytes)?;
    let bytes = &bytes[mark..];
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        return text.ok_or_else(|| Error::input("the UTF-16 text is damaged or cut short"));
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(text.into());
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').zip(1..);
    let lines =
        lines.map(|(line, number)| decode(line).map_err(|e| e.at(format!("line {number}"))));
    Ok(lines.collect::<Result<String>>()?.into())
}

/// Reads UTF-8, taking bytes that are not UTF-8 as Windows-1252. Text that looks like another
/// code page is refused, since nothing in it says which.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(text.into());
    }
    let mut text = String::new();
    let mut foreign = false;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    for run in bytes.split(u8::is_ascii) {
        foreign |= run.len() >= FOREIGN_RUN && str::from_utf8(run).is_err();
    }
    if foreign || text.chars().any(|c| ('\u{80}'..='\u{9f}').contains(&c)) {
        refuse!(
            "the text is in an encoding other than UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
        );
    }
    Ok(text.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn western_code_pages_are_read_and_others_refused() {
        assert_eq!(decode(b"Gr\xf6\xdfe, Z\xc3\xbcrich \x80").unwrap(), "Größe, Zürich €");
        assert!(decode(b"\xcc\xee\xf1\xea\xe2\xe0").unwrap_err().to_string().contains("UTF-8"));
    }
}
