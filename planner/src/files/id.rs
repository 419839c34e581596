//! The ids that users give to things.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Result, refuse};
use crate::limits;

/// An id without surrounding space and with its accents composed, so that equal ids look equal.
pub(crate) fn clean(id: &str) -> Result<Cow<'_, str>> {
    let id = id.trim();
    limits::ID_BYTES.check(id.len())?;
    if id.is_empty() {
        refuse!("the id is empty");
    }
    if id.chars().any(|c| c.is_control() || c == char::REPLACEMENT_CHARACTER) {
        refuse!("the id {id:?} holds a control character or damaged text");
    }
    Ok(if id.is_ascii() { id.into() } else { id.nfc().collect::<String>().into() })
}

/// What is left of an id once the changes that typists and spreadsheets make are undone:
/// letter case, full-width forms, a final period, `12.0` for `12` and `8:00:00` for `08:00`.
pub(crate) fn likeness(id: &str) -> String {
    let folded = id.trim().nfkc().collect::<String>().to_lowercase();
    let folded = folded.trim_end_matches('.');
    let is_whole = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    if let Some(whole) = folded.strip_suffix(".0").filter(|whole| is_whole(whole)) {
        return whole.to_owned();
    }
    time_of_day(folded).map_or_else(|| folded.to_owned(), clock_time)
}

/// Seconds after midnight of `H:MM`, `H:MM:SS` or either with `AM` or `PM`, up to `24:00`.
pub(crate) fn time_of_day(text: &str) -> Option<u32> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c.is_whitespace());
    let mut parts = digits.split(':').map(|part| {
        let plain = part.len() <= 2 && !part.starts_with('+');
        part.parse::<u32>().ok().filter(|_| plain)
    });
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let hour = match (text[digits.len()..].trim(), hour) {
        ("", _) => hour,
        (half, 1..=12) if half.eq_ignore_ascii_case("am") => hour % 12,
        (half, 1..=12) if half.eq_ignore_ascii_case("pm") => hour % 12 + 12,
        _ => return None,
    };
    let seconds = hour * 3600 + minute * 60 + second;
    (parts.next().is_none() && minute < 60 && second < 60 && seconds <= 86_400).then_some(seconds)
}

/// `HH:MM`, or `HH:MM:SS` if there are odd seconds.
pub(crate) fn clock_time(seconds: u32) -> String {
    let (hour, minute) = (seconds / 3600, seconds / 60 % 60);
    match seconds % 60 {
        0 => format!("{hour:02}:{minute:02}"),
        second => format!("{hour:02}:{minute:02}:{second:02}"),
    }
}

/// `; did you mean "…"?` if one of `known` is close to `id`, and otherwise nothing.
pub(crate) fn suggestion<'a>(id: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    // A time that is one digit away is another time, not a slip.
    if time_of_day(id).is_some() {
        return String::new();
    }
    let id = id.to_lowercase();
    let distances = known
        .into_iter()
        .take(10_000)
        .map(|known| (strsim::damerau_levenshtein(&id, &known.to_lowercase()), known));
    match distances.min_by_key(|&(distance, _)| distance) {
        Some((distance, near)) if distance <= 2.min(id.len() / 2) => {
            format!("; did you mean {near:?}?")
        }
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreadsheet_spellings_are_alike() {
        for (typed, meant) in [
            ("8:00:00 AM", "08:00"),
            ("12:30 am", "00:30"),
            ("12.0", "12"),
            ("Ａirport.", "airport"),
        ] {
            assert_eq!(likeness(typed), meant);
        }
        assert_ne!(likeness("1.10"), likeness("1.1"));
    }
}
