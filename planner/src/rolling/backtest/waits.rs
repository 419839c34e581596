//! Percentiles of waits, in memory that does not grow with their number.

/// How long the requests that were served waited. Each figure is the least wait that so large a
/// share of them did not exceed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Percentiles {
    /// In seconds.
    pub median: u32,
    /// The 90th percentile, in seconds.
    pub p90: u32,
}

/// The waits under the plan and both baselines. `None` where no request was served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waits {
    /// Under the plan.
    pub plan: Option<Percentiles>,
    /// Under nearest-vehicle dispatch.
    pub greedy: Option<Percentiles>,
    /// Under the best simple rule.
    pub simple_rule: Option<Percentiles>,
}

/// How many waits there were of each length.
#[derive(Clone)]
pub(super) struct Histogram {
    /// Waits are rounded up to a multiple of this many seconds.
    step: u32,
    counts: Vec<u64>,
}

impl Histogram {
    pub(super) fn new(step: u32) -> Self {
        Self { step, counts: Vec::new() }
    }

    /// A wait counts as at most 18 hours, which is the longest that a plan allows.
    pub(super) fn add(&mut self, seconds: u32) {
        let bin = seconds.min(u16::MAX.into()).div_ceil(self.step) as usize;
        if bin >= self.counts.len() {
            self.counts.resize(bin + 1, 0);
        }
        self.counts[bin] += 1;
    }

    pub(super) fn percentiles(&self) -> Option<Percentiles> {
        let all: u64 = self.counts.iter().sum();
        let at = |percent: u64| {
            let mut so_far = 0;
            let bin = self.counts.iter().position(|count| {
                so_far += count;
                100 * so_far >= percent * all
            });
            Some(bin? as u32 * self.step)
        };
        Some(Percentiles { median: at(50)?, p90: at(90)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_a_wait_that_some_request_had() {
        let of = |step, waits: &[u32]| {
            let mut histogram = Histogram::new(step);
            waits.iter().for_each(|&wait| histogram.add(wait));
            histogram.percentiles().map(|it| [it.median, it.p90])
        };
        assert_eq!(of(1, &[]), None);
        assert_eq!(of(1, &[0]), Some([0, 0]));
        assert_eq!(of(1, &[10, 1, 9, 2, 8, 3, 7, 4, 6, 5]), Some([5, 9]));
        assert_eq!(of(1, &[10, 1, 9, 2, 8, 3, 7, 4, 6, 5, u32::MAX]), Some([6, 10]));
        assert_eq!(of(5, &[0, 11, 20]), Some([15, 20]));
    }
}
