//! Journals laid out byte by byte, as `docs/journal.md` describes them, without the runtime's help.

use super::flash::Nor;

pub(crate) fn varint(number: u32) -> Vec<u8> {
    postcard::to_slice(&number, &mut [0; 5]).unwrap().to_vec()
}

fn crc32(bytes: &[u8]) -> u32 {
    let bit = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), bit))
}

/// A sealed record.
pub(crate) fn record(word: u32, payload: &[u8], ends_group: bool) -> Vec<u8> {
    let checked = [&[payload.len() as u8 | if ends_group { 0 } else { 128 }], payload].concat();
    let mut bytes =
        [&vec![0; word as usize][..], &checked, &crc32(&checked).to_le_bytes()].concat();
    bytes.resize(bytes.len().next_multiple_of(word as usize), 0xff);
    bytes
}

/// Fills the first bank of `flash` with a journal of version 1, whose first group is `payloads`.
pub(crate) fn write_version_1(flash: &mut Nor, content: u8, payloads: &[Vec<u8>]) {
    let (word, bank) = (flash.word, flash.bytes.len() as u32 / 2);
    let header = [*b"MPJL", [1, content, word as u8, 0], bank.to_le_bytes(), 1u32.to_le_bytes()];
    let mut bytes = [vec![0xff; word as usize], record(word, header.as_flattened(), true)].concat();
    for (number, payload) in (1..).zip(payloads) {
        bytes.extend(record(word, payload, number == payloads.len()));
    }
    flash.bytes[..bytes.len()].copy_from_slice(&bytes);
}

/// Appends a group of one record to the first bank.
pub(crate) fn append(flash: &mut Nor, payload: &[u8]) {
    let (word, bank) = (flash.word as usize, flash.bytes.len() / 2);
    let last = flash.bytes[..bank].iter().rposition(|&byte| byte != 0xff).unwrap();
    let bytes = record(flash.word, payload, true);
    flash.bytes[(last + 1).next_multiple_of(word)..][..bytes.len()].copy_from_slice(&bytes);
}

/// Two pages of 512 bytes with words of 4, which begin with the bytes of an annotated listing.
pub(crate) fn from_hex(listing: &str) -> Nor {
    let mut flash = Nor::new(4, 512, 2);
    let digits = listing.lines().filter(|line| !line.starts_with('#'));
    for (byte, digits) in flash.bytes.iter_mut().zip(digits.flat_map(str::split_whitespace)) {
        *byte = u8::from_str_radix(digits, 16).unwrap();
    }
    flash
}
