//! From a value as it was typed or logged to what a dispatcher is given.

use matchplan_runtime::rolling::Money;

/// Any number of this many digits fits an `i32`.
const DIGITS: usize = 9;

/// The first nine digits of `value`, exactly as typed. `None` if it is not finite.
#[inline]
pub(crate) fn of(value: f64) -> Option<Money> {
    parts(value).map(|(digits, exponent)| Money::new(digits, exponent))
}

/// The arguments of [`Money::new`] for [`of`].
#[inline]
pub(crate) fn parts(value: f64) -> Option<(i32, i8)> {
    // Most values have a few decimals, and the simulator converts millions.
    for (unit, exponent) in [(1e2, -2), (1e4, -4), (1e6, -6)] {
        let digits = (value * unit + 0.5f64.copysign(value)) as i32;
        if digits.unsigned_abs() < 10u32.pow(DIGITS as u32) && f64::from(digits) / unit == value {
            return Some((digits, exponent));
        }
    }
    value.is_finite().then(|| first_digits(value))
}

fn first_digits(value: f64) -> (i32, i8) {
    // A float prints as the shortest decimal that reads back as it, which is the one typed.
    let shortest = format!("{:e}", value.abs());
    let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, "0"));
    let (mut digits, mut exponent) = (0, exponent.parse::<i32>().unwrap_or(0) + 1);
    for digit in mantissa.chars().filter_map(|c| c.to_digit(10)).take(DIGITS) {
        (digits, exponent) = (10 * digits + digit as i32, exponent - 1);
    }
    (digits * value.signum() as i32, exponent.clamp(i8::MIN.into(), i8::MAX.into()) as i8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_keep_their_decimal_digits() {
        for (value, digits, exponent) in [
            (0.29, 29, -2),
            (-4.35, -435, -2),
            (0.7, 7, -1),
            (0.0, 0, 0),
            (1.234_567_891_9, 123_456_789, -8),
            (12_345_678_987.6, 123_456_789, 2),
            (1e100, 1, 100),
        ] {
            assert_eq!(of(value), Some(Money::new(digits, exponent)), "{value}");
        }
        assert_eq!(of(1e-200).map(|money| money.digits(-100)), Some(0));
        assert_eq!(of(f64::NAN), None);
    }
}
