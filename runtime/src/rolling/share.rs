//! Shares and chances, in integers.

/// A share from 0 to 1, in 256ths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Share(pub u16);

impl Share {
    /// All of it.
    pub const WHOLE: Self = Self(256);

    /// This share of an amount below 2²³.
    #[inline]
    pub(super) fn of(self, amount: i32) -> i32 {
        (amount * i32::from(self.0)) >> 8
    }

    /// This share of any amount.
    #[inline]
    pub(super) fn of_large(self, amount: i32) -> i32 {
        (amount >> 8) * i32::from(self.0) + self.of(amount & 255)
    }

    /// The chance that something takes at most `limit`, if it usually takes `usual`, with a standard
    /// deviation of about `doubt`. All three are below 2²⁰.
    ///
    /// Such times are close to log-normal, so the chance is Φ(ln(limit / usual) × usual / doubt).
    #[inline]
    pub(super) fn chance_within(limit: u32, usual: u32, doubt: u32) -> Self {
        /// Φ − ½ in 256ths, at each quarter from 0 to 3.
        const NORMAL: [u8; 13] = [0, 25, 49, 70, 87, 101, 111, 118, 122, 125, 126, 127, 128];
        let (gap, mut beyond_half) = (limit.abs_diff(usual), 128);
        if gap < 8 * doubt {
            // 2 (a − b) / (a + b) stands in for ln(a / b). The score is in 256ths.
            let score = gap * (512 * usual / (limit + usual).max(1)) / doubt.max(1);
            if let Some(&[below, above, ..]) = NORMAL.get((score / 64).min(12) as usize..) {
                beyond_half =
                    u16::from(below) + u16::from(above - below) * (score % 64) as u16 / 64;
            }
        }
        Self(if usual <= limit { 128 + beyond_half } else { 128 - beyond_half })
    }
}

/// The standard deviation of the sum of two independent times, to within 6%.
#[inline]
pub(super) fn joint_doubt(a: u32, b: u32) -> u32 {
    let (small, large) = (a.min(b), a.max(b));
    large.max(large - large / 8 + small / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_is_that_of_a_log_normal_time() {
        // Φ(ln(900 / usual) / 0.3), from a table of the normal distribution.
        let truths = [(300, 1.0), (500, 0.975), (700, 0.799), (900, 0.5), (1200, 0.169)];
        for (usual, truth) in truths {
            let chance = f64::from(Share::chance_within(900, usual, usual * 3 / 10).0) / 256.0;
            assert!((chance - truth).abs() < 0.012, "{usual}: {chance}");
        }
        assert_eq!([900, 901].map(|usual| Share::chance_within(900, usual, 0).0), [256, 0]);
    }

    #[test]
    fn doubts_add_as_the_sides_of_a_right_triangle() {
        for small in 0..=1000 {
            let truth = f64::from(small).hypot(1000.0);
            assert!((f64::from(joint_doubt(small, 1000)) / truth - 1.0).abs() < 0.06, "{small}");
        }
    }
}
