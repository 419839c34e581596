//! From bytes to text: UTF-8, UTF-16 and Windows-1252.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, Result, refuse};

/// Accents rarely come three in a row, while words in other scripts always do.
const FOREIGN_RUN: usize = 3;

/// What Windows-1252 makes of letters of Central European code pages, such as Ł, ł and ą.
const MISREAD_LETTERS: &str = "£¥¹³¾¼¯";
/// The letters that Western, Central European and Turkish code pages have in the same places.
const SHARED_LETTERS: &str = "ÁÂÄÇÉËÍÎÓÔÖÚÜßáâäçéëíîóôöúüŠšŽž";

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
    let is_inside_word =
        |(sign, next): (char, char)| MISREAD_LETTERS.contains(sign) && next.is_alphabetic();
    foreign |= text.chars().zip(text.chars().skip(1)).any(is_inside_word);
    if foreign || text.chars().any(|c| ('\u{80}'..='\u{9f}').contains(&c)) {
        refuse!(
            "the text is in an encoding other than UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
        );
    }
    Ok(text.into())
}

/// A warning about the first word of a file that was read as Windows-1252, and would be another
/// word in another code page.
pub(crate) fn doubt(bytes: &[u8]) -> Option<String> {
    detect(bytes)
        .ok()
        .filter(|(encoding, _)| *encoding == UTF_8 && str::from_utf8(bytes).is_err())?;
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
    let mut guessed =
        words.filter(|word| str::from_utf8(word).is_err()).filter_map(|word| decode(word).ok());
    let word = guessed.find(|word| {
        let is_latin = word.contains(|c: char| c.is_ascii_alphabetic());
        let is_sure = |c: char| c.is_ascii() || SHARED_LETTERS.contains(c) || "€–’°".contains(c);
        if is_latin { !word.chars().all(is_sure) } else { word.contains(char::is_alphabetic) }
    })?;
    Some(format!(
        "the file is not UTF-8, and was read as Windows-1252, which gives {word:?}; if that is \
         wrong, save it as UTF-8"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn western_code_pages_are_read_and_others_refused() {
        assert_eq!(decode(b"Gr\xf6\xdfe, Z\xc3\xbcrich \x80").unwrap(), "Größe, Zürich €");
        assert!(decode(b"\xcc\xee\xf1\xea\xe2\xe0").unwrap_err().to_string().contains("UTF-8"));
        // Łódź, in Windows-1250.
        assert!(decode(b"\xa3\xf3d\x9f").is_err());
        assert_eq!(decode(b"\xa39").unwrap(), "£9");
    }

    #[test]
    fn a_word_that_another_code_page_would_spell_otherwise_is_in_doubt() {
        // Plzeň in Windows-1250, and Б1 in Windows-1251.
        assert!(doubt(b"id\nPlze\xf2,1").unwrap().contains("\"Plzeò\""));
        assert!(doubt(b"id\n\xc11").is_some());
        assert_eq!(doubt(b"id\nZ\xfcrich,9 \x80"), None);
        assert_eq!(doubt("id\nPlzeň".as_bytes()), None);
    }
}
