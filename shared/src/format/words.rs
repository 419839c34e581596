//! Reading little-endian words in place, at any address.

/// A table of words.
#[derive(Clone, Copy, Debug)]
pub struct Words<'a>(&'a [[u8; 4]]);

impl<'a> Words<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0.len() as u32
    }

    /// Word number `index`, or 0 past the end.
    ///
    /// A Cortex-M0 takes ten instructions for an unaligned word, so there they are kept in one
    /// place. Decisions that must be quick use [`Self::aligned`].
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    pub fn at(self, index: u32) -> u32 {
        self.0.get(index as usize).map_or(0, |&bytes| u32::from_le_bytes(bytes))
    }

    /// The same table as native words, if its address and the machine's byte order allow.
    #[inline(always)]
    pub fn aligned(self) -> Option<&'a [u32]> {
        bytemuck::try_cast_slice(self.0).ok().filter(|_| cfg!(target_endian = "little"))
    }

    /// Among `count` records of `stride` words, whose keys start at `first` and do not fall, how
    /// many have a key of at most `key`.
    #[inline(never)]
    pub fn rank(self, first: u32, stride: u32, count: u32, key: u32) -> u32 {
        let (mut low, mut high) = (0, count);
        while low < high {
            let middle = (low + high) / 2;
            if self.at(first + stride * middle) <= key { low = middle + 1 } else { high = middle }
        }
        low
    }
}
