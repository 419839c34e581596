//! The optional names of a plan's resources, steps and requests.

use crate::names::NameList;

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
