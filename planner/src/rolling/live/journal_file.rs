//! A flash image, kept in a file through power cuts.
//!
//! ```text
//! file:    | header: one page | the image | room for a batch |
//! header:  | "MPJOURN1" | the image's bytes: u32 | zeros |
//! batch:   | XXH3 of the rest: u64 | pages: u32 | for each, its number: u32, and its bytes |
//! ```
//!
//! The journal counts on the order of its writes, and a disk keeps no order between two syncs. So
//! changed pages go first to the batch, and only once that is synced to the image. After a cut,
//! either the image is untouched or the batch is whole, and opening applies it again.
//! The file has its full size from the start, so a disk that fills up seldom matters.

use std::io;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::image::{ERASED, Image, PAGE};
use super::locked::Locked;
use crate::error::{Result, refuse};

const MAGIC: &[u8; 8] = b"MPJOURN1";
/// Images are powers of two within these sizes.
pub(super) const LEAST_IMAGE: usize = 1 << 15;
const MOST_IMAGE: usize = 1 << 27;
const BATCH_HEAD: usize = 12;
const BATCH_ENTRY: usize = 4 + PAGE;

pub(super) struct JournalFile {
    file: Locked,
    /// The size of the image in the file, if the file is known to be whole.
    image_size: Option<usize>,
}

fn file_size(image_size: usize) -> usize {
    PAGE + image_size + BATCH_HEAD + image_size / PAGE * BATCH_ENTRY
}

fn header(image_size: usize) -> Vec<u8> {
    [&MAGIC[..], &(image_size as u32).to_le_bytes()].concat()
}

fn whole_file(image: &[u8]) -> Vec<u8> {
    let mut bytes = header(image.len());
    bytes.resize(PAGE, 0);
    bytes.extend(image);
    bytes.resize(file_size(image.len()), 0);
    bytes
}

fn batch(image: &Image) -> Vec<u8> {
    let mut body = (image.changed.len() as u32).to_le_bytes().to_vec();
    for &page in &image.changed {
        body.extend((page as u32).to_le_bytes());
        body.extend(image.page(page));
    }
    [&xxh3_64(&body).to_le_bytes()[..], &body].concat()
}

/// The offset in the image and the bytes of each page of a batch, if that is whole.
fn pages_of(batch: &[u8]) -> Option<impl Iterator<Item = (usize, &[u8])>> {
    let (checksum, body) = batch.split_first_chunk()?;
    let count = u32::from_le_bytes(*body.first_chunk()?) as usize;
    let body = body.get(..count.checked_mul(BATCH_ENTRY)?.checked_add(4)?)?;
    let entries = body[4..].chunks(BATCH_ENTRY).filter_map(<[u8]>::split_first_chunk);
    let pages = entries.map(|(page, bytes)| (u32::from_le_bytes(*page) as usize * PAGE, bytes));
    (xxh3_64(body) == u64::from_le_bytes(*checksum)).then_some(pages)
}

impl JournalFile {
    /// Opens the file, or creates it with an erased image of `new_size`. Gives as much of the image
    /// as the file holds, and whether that is all of it.
    pub(super) fn open(path: &Path, new_size: usize) -> Result<(Self, Image, bool)> {
        let file = Locked::open(path, || whole_file(&vec![ERASED; new_size]))?;
        let (length, start) = (file.len()?, file.read(0, header(0).len() as u64)?);
        let sizes = (LEAST_IMAGE.ilog2()..=MOST_IMAGE.ilog2()).map(|power| 1 << power);
        let by_length = sizes.clone().find(|&size| file_size(size) as u64 == length);
        let by_header = sizes.clone().find(|&size| header(size) == start);
        let Some(size) = by_length.or(by_header).or(MAGIC.starts_with(&start).then_some(new_size))
        else {
            refuse!("this is not a journal, or is one of a later release");
        };
        let mut bytes = file.read(PAGE as u64, size as u64)?;
        bytes.resize(size, ERASED);

        let is_whole = by_length.is_some() && by_length == by_header;
        let mut image_size = is_whole.then_some(size);
        let batch = file.read((PAGE + size) as u64, file_size(size) as u64)?;
        for (offset, page) in pages_of(&batch).into_iter().flatten() {
            if let Some(stored) = bytes.get_mut(offset..offset + PAGE).filter(|it| *it != page) {
                stored.copy_from_slice(page);
                // The next batch must not take the place of one that the image still lacks.
                image_size = None;
            }
        }
        // What a killed process wrote may not have reached the disk yet.
        let mut journal = Self { file, image_size };
        journal.file.sync()?;
        Ok((journal, Image::of(bytes), is_whole))
    }

    /// Stores all that has changed in `image` or, as far as a later start can tell, none of it.
    pub(super) fn store(&mut self, image: &mut Image) -> io::Result<()> {
        if image.changed.is_empty() {
            return Ok(());
        }
        let size = image.bytes.len();
        // After a failure, nobody knows what the file holds.
        if self.image_size.take() == Some(size) {
            self.file.write((PAGE + size) as u64, &batch(image))?;
            self.file.sync()?;
            for &page in &image.changed {
                self.file.write((PAGE + page * PAGE) as u64, image.page(page))?;
            }
            self.file.sync()?;
        } else {
            self.file.replace(&whole_file(&image.bytes))?;
        }
        self.image_size = Some(size);
        image.changed.clear();
        Ok(())
    }

    /// Copies the file as it is, and returns the copy's name.
    pub(super) fn keep_copy(&self) -> Result<String> {
        let (path, bytes) = (self.file.beside("damaged"), self.file.read(0, u64::MAX)?);
        crate::write_atomically(&path, |out| Ok(out.write_all(&bytes)?))?;
        Ok(path.display().to_string())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use matchplan_runtime::journal::Flash;

    use super::*;

    /// Between two syncs, a disk may keep any of the sectors that were written.
    #[test]
    fn a_power_cut_leaves_the_old_image_or_the_new_whichever_sectors_it_keeps() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let (mut file, mut image, _) = JournalFile::open(&path, LEAST_IMAGE).unwrap();
        let mut states = Vec::new();
        for (offset, byte) in [(100, 1), (900, 2)] {
            image.write_words(offset, &[byte; 1200]).unwrap();
            file.store(&mut image).unwrap();
            states.push((fs::read(&path).unwrap(), image.bytes.clone()));
        }
        drop(file);
        let [(before, old), (after, new)] = &states[..] else { unreachable!() };
        let batch_at = PAGE + LEAST_IMAGE;
        let between = [&before[..batch_at], &after[batch_at..]].concat();
        for (from, to, allowed) in [(before, &between, [old, new]), (&between, after, [new, new])] {
            let sector = |number: usize| number * PAGE..(number + 1) * PAGE;
            let differs = |&number: &usize| from[sector(number)] != to[sector(number)];
            let written: Vec<usize> = (0..from.len() / PAGE).filter(differs).collect();
            assert!(written.len() >= 3);
            for kept in 0..1 << written.len() {
                let mut bytes = from.clone();
                for (_, &number) in (0..).zip(&written).filter(|(bit, _)| kept >> bit & 1 == 1) {
                    bytes[sector(number)].copy_from_slice(&to[sector(number)]);
                }
                fs::write(&path, bytes).unwrap();
                let (_, found, is_whole) = JournalFile::open(&path, LEAST_IMAGE).unwrap();
                assert!(is_whole && allowed.contains(&&found.bytes), "sectors {kept:b}");
            }
        }
    }
}
