//! Durations that are more than a number: `26:10:00`, `1 day, 2:10:00`, `1h 5m`, `PT20M`.

use jiff::{Span, SpanRelativeTo};

/// The seconds in `text`. `hours_first` says what a duration with one colon starts with, if known.
pub(crate) fn read(text: &str, hours_first: Option<bool>) -> Option<f64> {
    if let Some(rest) = text.strip_prefix('-').filter(|rest| !rest.starts_with('-')) {
        return read(rest, hours_first).map(|seconds| -seconds);
    }
    let Some(colon) = text.find(':') else {
        let span: Span = text.replace(". ", " ").trim_end_matches('.').parse().ok()?;
        return Some(span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.as_secs_f64());
    };
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (days, clock) = text.split_at(start);
    let days = days.trim_end_matches([' ', ',', '.']);
    let days = ["days", "day", "d"].iter().find_map(|word| days.strip_suffix(word)).unwrap_or(days);
    let days: u32 = if start == 0 { 0 } else { days.trim_end().parse().ok()? };
    let (first, rest) = clock.split_once(':')?;
    let first = f64::from(first.parse::<u32>().ok()?);
    let sixtieths = |part: &str| {
        let is_plain = part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        part.parse::<f64>().ok().filter(|&number| is_plain && number < 60.0)
    };
    let seconds = match rest.split_once(':') {
        Some((minutes, seconds)) => {
            first * 3600.0 + sixtieths(minutes)? * 60.0 + sixtieths(seconds)?
        }
        None => (first * 60.0 + sixtieths(rest)?) * if hours_first? { 60.0 } else { 1.0 },
    };
    Some(f64::from(days) * 86_400.0 + seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_may_pass_a_day() {
        for text in [
            "26:10:05",
            "1 day, 2:10:05",
            "1 days 02:10:05.000",
            "1.02:10:05",
            "1d 2h 10m 5s",
            "26h 10min. 5sec.",
            "P1DT2H10M5S",
        ] {
            assert_eq!(read(text, None), Some(94_205.0), "{text}");
        }
    }

    #[test]
    fn what_could_mean_two_things_is_refused() {
        assert_eq!([true, false].map(|is| read("2:30", Some(is))), [Some(9000.0), Some(150.0)]);
        for text in ["2:30", "2:75:00", "1 month", "20 km", "about 2:30:00", "2:30:00 PM"] {
            assert_eq!(read(text, None), None, "{text}");
        }
    }
}
