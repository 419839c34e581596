//! The sizes past which input is refused. `docs/input.md` lists them.

use crate::error::{Error, Result};

/// The most of something.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    what: &'static str,
}

pub(crate) const FILE_BYTES: Limit = Limit { most: 1 << 30, what: "bytes in a file" };
pub(crate) const ROW_BYTES: Limit = Limit { most: 1 << 20, what: "bytes in a row" };
pub(crate) const ID_BYTES: Limit = Limit { most: 256, what: "bytes in an id" };
pub(crate) const EDGES: Limit = Limit { most: 20_000_000, what: "edges" };
pub(crate) const DEMANDS: Limit = Limit { most: 20_000_000, what: "requests over all steps" };
pub(crate) const STEPS: Limit = Limit { most: 4_000_000, what: "steps" };
pub(crate) const UNITS: Limit = Limit { most: 1_000_000, what: "resources, capacities counted" };
pub(crate) const UNIT_EDGES: Limit =
    Limit { most: 20_000_000, what: "edges, each counted once for every unit of capacity" };
pub(crate) const DAYS: Limit = Limit { most: 1_000_000_000, what: "days" };

/// Far above any real value, and far enough below `f64::MAX` that no sum or square overflows.
pub(crate) const VALUE: f64 = 1e100;

impl Limit {
    pub(crate) const fn new(most: usize, what: &'static str) -> Self {
        Self { most, what }
    }

    pub(crate) fn check(self, count: usize) -> Result<()> {
        if count > self.most {
            return Err(Error::limit(format_args!(
                "past the limit of {} {}",
                self.most, self.what
            )));
        }
        Ok(())
    }
}
