//! The checksum of a record.

pub(super) fn crc32(bytes: &[u8]) -> u32 {
    !bytes.iter().fold(!0, crc_step)
}

/// The CRC-32 of zlib, half a byte at a time. The `crc` crate offers a table of 1 KB, which is a
/// twentieth of the code budget, or none, which takes a fifth of a request's instructions.
fn crc_step(crc: u32, byte: &u8) -> u32 {
    const TABLE: [u32; 16] = {
        let (mut table, mut step) = ([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 0);
        while step < 4 * 16 {
            let entry = &mut table[step / 4];
            *entry = (*entry >> 1) ^ ((*entry & 1) * 0xedb8_8320);
            step += 1;
        }
        table
    };
    let half = |crc: u32| (crc >> 4) ^ TABLE[(crc & 15) as usize];
    half(half(crc ^ u32::from(*byte)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checksum_is_the_crc_32_of_zlib() {
        assert_eq!(super::crc32(b"123456789"), 0xcbf4_3926);
    }
}
