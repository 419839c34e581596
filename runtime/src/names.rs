//! The optional names of a plan's resources, steps and requests.

/// The names in a plan, each list in the order of its ids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Names<'a> {
    /// The name of each resource.
    pub resources: NameList<'a>,
    /// The name of each step.
    pub steps: NameList<'a>,
    /// The name of each kind of request.
    pub requests: NameList<'a>,
}

/// An iterator over names.
#[derive(Clone, Debug)]
pub struct NameList<'a> {
    bytes: &'a [u8],
    left: u32,
}

impl<'a> Names<'a> {
    pub(crate) fn load(
        mut bytes: &'a [u8],
        resources: u32,
        steps: u32,
        requests: u32,
    ) -> Option<Self> {
        let mut list = |count| NameList::take(&mut bytes, count);
        let names =
            Self { resources: list(resources)?, steps: list(steps)?, requests: list(requests)? };
        bytes.is_empty().then_some(names)
    }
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
