//! The mean of simulated days, its error, and a lower bound that needs no normal approximation.

/// The mean daily income over simulated days.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    days: u64,
    mean: f64,
    /// The sum of squared differences from the mean.
    squares: f64,
}

/// The stakes of [`Estimate::lower_bound`]: high ones suit steady incomes, low ones erratic.
const STAKES: [f64; 8] = [0.95, 0.6, 0.3, 0.12, 0.05, 0.02, 0.008, 0.003];
/// How often the lower bound may be wrong.
const RISK: f64 = 1e-3;

impl Estimate {
    pub(crate) fn of_day(income: f64) -> Self {
        Self { days: 1, mean: income, squares: 0.0 }
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        let days = self.days + other.days;
        let (shift, share) = (other.mean - self.mean, other.days as f64 / days.max(1) as f64);
        let squares = self.squares + other.squares + shift * shift * share * self.days as f64;
        Self { days, mean: self.mean + shift * share, squares }
    }

    /// The same, with a mean that luck took past a known `bound` moved back to it.
    pub(crate) fn at_most(self, bound: f64) -> Self {
        Self { mean: self.mean.min(bound), ..self }
    }

    /// The number of days.
    pub fn days(&self) -> u64 {
        self.days
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        (self.squares / (self.days as f64 * (self.days as f64 - 1.0)).max(1.0)).sqrt()
    }

    /// Half the width of the usual 95% confidence interval.
    pub fn margin_95(&self) -> f64 {
        1.96 * self.standard_error()
    }

    /// A value that the true mean exceeds with 99.9% confidence, for any distribution of
    /// non-negative incomes, even one whose bad days are too rare to have been seen.
    ///
    /// If the true mean were m, betting the stake b on each day, which multiplies wealth by
    /// 1 + b (income / m − 1), would reach a wealth of K with probability at most 1 / K. As
    /// ln(1 + b y) ≥ b y − ψ y² with ψ = −ln(1 − b) − b, the largest m that this rules out is the
    /// root of a quadratic in d = mean / m − 1.
    pub fn lower_bound(&self) -> f64 {
        if self.mean <= 0.0 {
            return 0.0;
        }
        let evidence = (STAKES.len() as f64 / RISK).ln() / self.days as f64;
        let spread = self.squares / self.days as f64 / self.mean / self.mean;
        let bound = |stake: f64| {
            let psi = -(1.0 - stake).ln() - stake;
            let (a, b, c) =
                (psi * (spread + 1.0), stake - 2.0 * psi * spread, psi * spread + evidence);
            let root = (b * b - 4.0 * a * c).sqrt();
            if b > 0.0 && root >= 0.0 { self.mean / (1.0 + 2.0 * c / (b + root)) } else { 0.0 }
        };
        STAKES.into_iter().map(bound).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(incomes: impl IntoIterator<Item = f64>) -> Estimate {
        incomes.into_iter().map(Estimate::of_day).fold(Estimate::default(), Estimate::merged)
    }

    #[test]
    fn mean_and_error_match_a_hand_calculation() {
        let estimate = of([1.0, 2.0, 6.0]);
        assert_eq!(estimate.mean(), 3.0);
        assert!((estimate.standard_error() - (7.0f64 / 3.0).sqrt()).abs() < 1e-12);
    }

    #[test]
    fn a_steady_sample_allows_for_bad_days_that_it_missed() {
        // Days worth 0 with probability 0.0069 stay unseen in one sample of 1,000 in 1,000.
        let bound = of([1.0; 1000]).lower_bound();
        assert!((0.98..1.0 - 0.0069).contains(&bound), "{bound}");
        assert_eq!(of([1.0; 3]).lower_bound(), 0.0);
    }
}
