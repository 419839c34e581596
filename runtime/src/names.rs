//! A list of names, as both kinds of plan store them.

/// An iterator over names.
#[derive(Clone, Debug)]
pub struct NameList<'a> {
    bytes: &'a [u8],
    left: u32,
}

impl<'a> NameList<'a> {
    /// Checks the first `count` names of `bytes`, and moves `bytes` past them.
    pub(crate) fn take(bytes: &mut &'a [u8], count: u32) -> Option<Self> {
        let list = Self { bytes, left: count };
        let mut walk = list.clone();
        for _ in 0..count {
            walk.next()?;
        }
        *bytes = walk.bytes;
        Some(list)
    }
}

impl<'a> Iterator for NameList<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.left = self.left.checked_sub(1)?;
        let (name, rest) = postcard::take_from_bytes(self.bytes).ok()?;
        self.bytes = rest;
        Some(name)
    }
}
