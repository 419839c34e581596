//! What follows a time of day to say its zone: `Z`, `-04:00`, `EDT`, `GMT-0400 (Eastern Time)`.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::Unread;

/// Abbreviations, by their minutes ahead of UTC. Where one has several meanings this is the usual
/// one in logs, and the fleet's own zone overrules it.
const ABBREVIATIONS: [(i32, &str); 21] = [
    (0, "Z UTC GMT WET"),
    (-600, "HST"),
    (-540, "AKST"),
    (-480, "PST AKDT"),
    (-420, "MST PDT"),
    (-360, "CST MDT"),
    (-300, "EST CDT"),
    (-240, "AST EDT"),
    (-180, "ADT BRT"),
    (60, "CET MEZ BST WEST WAT"),
    (120, "EET CEST MESZ SAST"),
    (180, "EEST MSK EAT"),
    (330, "IST"),
    (480, "HKT SGT AWST"),
    (540, "JST KST"),
    (570, "ACST"),
    (600, "AEST"),
    (630, "ACDT"),
    (660, "AEDT"),
    (720, "NZST"),
    (780, "NZDT"),
];

/// What `name` means in `zone`, in winter or in summer.
fn in_zone(name: &str, zone: &TimeZone) -> Option<i32> {
    const JANUARY_AND_JULY_2024: [i64; 2] = [1_705_320_000, 1_721_044_800];
    JANUARY_AND_JULY_2024.into_iter().find_map(|second| {
        let info = zone.to_offset_info(Timestamp::from_second(second).ok()?);
        info.abbreviation().eq_ignore_ascii_case(name).then(|| info.offset().seconds())
    })
}

fn by_name(name: &str, zone: Option<&TimeZone>) -> Result<i32, Unread> {
    let usual = || {
        let has = |names: &str| names.split(' ').any(|known| known.eq_ignore_ascii_case(name));
        let minutes = ABBREVIATIONS.iter().find(|(_, names)| has(names)).map(|found| found.0);
        Some(60 * minutes?)
    };
    zone.and_then(|zone| in_zone(name, zone)).or_else(usual).ok_or(Unread::UnknownZone)
}

/// `+5`, `-0400` or `+05:30`, in seconds.
fn by_number(text: &str) -> Option<i32> {
    let (sign, digits) = text.split_at_checked(1)?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let number = |part: &str| part.parse::<u8>().ok().filter(|_| !part.starts_with('+'));
    let (hours, minutes) = (i32::from(number(hours)?), i32::from(number(minutes)?));
    (hours <= 18 && minutes < 60)
        .then(|| (hours * 60 + minutes) * if sign == "-" { -60 } else { 60 })
}

/// The seconds ahead of UTC that all of `text` says, or `None` if it is empty.
pub(super) fn read(text: &str, zone: Option<&TimeZone>) -> Result<Option<i32>, Unread> {
    let Some(sign) = text.find(['+', '-']) else {
        return match text {
            "" => Ok(None),
            _ if text.chars().all(|c| c.is_ascii_alphabetic()) => by_name(text, zone).map(Some),
            _ => Err(Unread::Invalid),
        };
    };
    let (before, rest) = text.split_at(sign);
    let (number, after) = rest.split_at(rest.find([' ', '[']).unwrap_or(rest.len()));
    // A name after the number only repeats it.
    let is_name = match after.trim().as_bytes() {
        [b'(', .., b')'] | [b'[', .., b']'] => true,
        letters => letters.len() <= 5 && letters.iter().all(u8::is_ascii_uppercase),
    };
    let is_plain = matches!(before.trim(), "" | "UTC" | "GMT") && is_name;
    by_number(number).filter(|_| is_plain).map(Some).ok_or(Unread::Invalid)
}
