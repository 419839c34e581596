//! By how much a plan beat a rival over the same days, and how sure that is.

use serde::Serialize;

/// Student's t for a 95% interval, by degrees of freedom from 1.
const STUDENT_95: [f64; 9] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262];

/// A plan's gain over a rival. The intervals take each day's difference as one independent draw,
/// so they say what more days like these would show.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gain {
    /// The mean of the plan's daily income less the rival's.
    pub per_day: f64,
    /// Its 95% confidence interval. `None` for a single day.
    pub per_day_interval_95: Option<[f64; 2]>,
    /// The same as a share of the rival's income, so that 0.1 is a tenth more. `None` if the rival
    /// earned nothing.
    pub share: Option<f64>,
    /// Its 95% confidence interval.
    pub share_interval_95: Option<[f64; 2]>,
    /// Whether the whole interval is above 0.
    pub beats: bool,
}

impl Gain {
    /// From what the plan and the rival earned on each day.
    pub(crate) fn over_days(incomes: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let (gains, rival): (Vec<f64>, Vec<f64>) =
            incomes.into_iter().map(|[plan, rival]| (plan - rival, rival)).unzip();
        let days = gains.len().max(1) as f64;
        let [per_day, rival] = [&gains, &rival].map(|each| each.iter().sum::<f64>() / days);
        let per_day_interval_95 = (gains.len() > 1).then(|| {
            let squares: f64 = gains.iter().map(|gain| (gain - per_day).powi(2)).sum();
            let margin = student_95(gains.len() - 1) * (squares / (days - 1.0) / days).sqrt();
            [per_day - margin, per_day + margin]
        });
        let rival = Some(rival).filter(|&rival| rival > 0.0);
        Self {
            per_day,
            per_day_interval_95,
            share: rival.map(|rival| per_day / rival),
            share_interval_95: (per_day_interval_95.zip(rival))
                .map(|(ends, rival)| ends.map(|end| end / rival)),
            beats: per_day_interval_95.is_some_and(|[low, _]| low > 0.0),
        }
    }

    /// What the days show, as a sentence without its full stop. `rival` is a name such as
    /// "the simple rule".
    pub fn verdict(&self, rival: &str) -> String {
        let finding = match (self.beats, self.per_day > 0.0) {
            (true, _) => "beats",
            (false, true) => "is not shown to beat",
            (false, false) => "does not beat",
        };
        let (gain, interval, unit) = match self.share {
            Some(share) => {
                (100.0 * share, self.share_interval_95.map(|ends| ends.map(|end| 100.0 * end)), "%")
            }
            None => (self.per_day, self.per_day_interval_95, " a day"),
        };
        let interval = match interval {
            Some([low, high]) => {
                format!("95% interval over days {low:+.1}{unit} to {high:+.1}{unit}")
            }
            None => "one day gives no interval".to_owned(),
        };
        format!("The plan {finding} {rival}: {gain:+.1}{unit} ({interval})")
    }
}

fn student_95(freedom: usize) -> f64 {
    // Past the table, a series about the normal's 1.96 is good to three decimals.
    let series = |n: f64| 1.96 + (2.372 + (2.823 + 2.556 / n) / n) / n;
    STUDENT_95.get(freedom - 1).copied().unwrap_or_else(|| series(freedom as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_students_on_the_daily_differences() {
        // Differences of 1, 2 and 6: a mean of 3, and a standard error of √(7/3) = 1.5275.
        let gain = Gain::over_days([[11.0, 10.0], [22.0, 20.0], [36.0, 30.0]]);
        let [low, high] = gain.per_day_interval_95.unwrap();
        assert!((low + 3.573).abs() < 1e-3 && (high - 9.573).abs() < 1e-3);
        assert_eq!(
            gain.verdict("it"),
            "The plan is not shown to beat it: +15.0% (95% interval over days -17.9% to +47.9%)"
        );
        for (freedom, tabled) in [(10, 2.228), (20, 2.086), (120, 1.980)] {
            assert!((student_95(freedom) - tabled).abs() < 1e-3);
        }
    }

    #[test]
    fn the_verdict_is_plain_at_the_edges() {
        let verdict = |days: &[[f64; 2]]| Gain::over_days(days.iter().copied()).verdict("it");
        assert!(verdict(&[[12.0, 10.0], [22.1, 20.0]]).starts_with("The plan beats it"));
        assert!(verdict(&[[5.0, 5.0]; 2]).starts_with("The plan does not beat it: +0.0%"));
        assert!(
            verdict(&[[4.0, 5.0]])
                .ends_with("does not beat it: -20.0% (one day gives no interval)")
        );
        assert!(verdict(&[[4.0, 0.0]]).contains("not shown to beat it: +4.0 a day"));
    }
}
