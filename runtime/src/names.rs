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
    pub(crate) fn load(bytes: &'a [u8], resources: u32, steps: u32, requests: u32) -> Option<Self> {
        let mut rest = bytes;
        let mut list = |left| {
            let list = NameList { bytes: rest, left };
            let mut walk = list.clone();
            let complete = walk.by_ref().count() == left as usize;
            rest = walk.bytes;
            complete.then_some(list)
        };
        let names =
            Self { resources: list(resources)?, steps: list(steps)?, requests: list(requests)? };
        rest.is_empty().then_some(names)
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
