//! Statistics that a few wild rows cannot move.

/// A normal distribution's standard deviation, in median absolute deviations.
pub(super) const DEVIATIONS_PER_MAD: f64 = 1.4826;
/// A slope is known only if the thirds at either end lie this far apart, in logarithms.
const LEAST_RUN: f64 = 0.25;

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let count = values.len();
    let lower = count.checked_sub(1)? / 2;
    let (_, &mut low, above) = values.select_nth_unstable_by(lower, f64::total_cmp);
    let high = above.iter().copied().min_by(f64::total_cmp).filter(|_| count.is_multiple_of(2));
    Some(low.midpoint(high.unwrap_or(low)))
}

/// The slope between the medians of the `points` with the least and the greatest x: a third of them
/// at each end, or a tenth if most have the same x. `None` if x hardly varies even so.
pub(super) fn slope(mut points: Vec<[f64; 2]>) -> Option<f64> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let middle = |part: &[[f64; 2]], axis: usize| median(part.iter().map(|point| point[axis]));
    [3, 10].into_iter().find_map(|parts| {
        let count = points.len() / parts;
        let (first, last) = (&points[..count], &points[points.len() - count..]);
        let rise = |axis| Some(middle(last, axis)? - middle(first, axis)?);
        Some(rise(1)? / rise(0).filter(|&run| run >= LEAST_RUN)?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_median_is_the_middle_value_or_between_the_two() {
        assert_eq!(median([]), None);
        assert_eq!(median([9.0, 1.0, 2.0]), Some(2.0));
        assert_eq!(median([1e9, 1.0, 4.0, 2.0]), Some(3.0));
    }

    #[test]
    fn a_slope_ignores_a_wild_point_and_needs_a_run() {
        let mut points: Vec<[f64; 2]> = (0..9).map(|x| [x.into(), 0.5 * f64::from(x)]).collect();
        points[8][1] = 1e6;
        assert_eq!(slope(points), Some(0.5));
        assert_eq!(slope((0..30).map(|y| [1.0, y.into()]).collect()), None);
    }
}
