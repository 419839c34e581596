//! The unit that ends a column's name, as in `Duration (min)`, `tripMinutes` or `distance_km`.

pub(crate) const KM_PER_MILE: f64 = 1.609_344;

/// The words for each unit of time, and its seconds. The last word is its name.
const TIMES: [(&str, f64); 7] = [
    ("s ss sec secs second seconds", 1.0),
    ("min mins minute minuten minutos minutes", 60.0),
    ("h hr hrs hour stunden hours", 3600.0),
    ("day days", 86_400.0),
    ("ms millis milliseconds", 1e-3),
    ("us micros microseconds", 1e-6),
    ("ns nanos nanoseconds", 1e-9),
];
/// The same for distances, in km.
const DISTANCES: [(&str, f64); 4] = [
    ("kms kilometer kilometers kilometre kilometres km", 1.0),
    ("mi mile mileage miles", KM_PER_MILE),
    ("m meter meters metre metres", 1e-3),
    ("ft feet", 0.000_304_8),
];

pub(crate) fn seconds_in(name: &str) -> Option<f64> {
    // A word that is spelt out, as in `minutes_on_scene`, counts anywhere if it is the only one.
    let lower = name.to_lowercase();
    let mut spelt = TIMES[..3].iter().filter(|(names, _)| {
        names.rsplit(' ').next().is_some_and(|it| lower.contains(it) && !lower.contains("milli"))
    });
    find(&TIMES, name).or(spelt.next().filter(|_| spelt.next().is_none()).map(|it| it.1))
}

pub(crate) fn km_in(name: &str) -> Option<f64> {
    find(&DISTANCES, name)
}

/// The name of the unit of time that has so many seconds.
pub(super) fn time_name(seconds: f64) -> Option<&'static str> {
    TIMES.iter().find(|(_, size)| *size == seconds)?.0.rsplit(' ').next()
}

fn find(units: &[(&str, f64)], name: &str) -> Option<f64> {
    let words = name.trim_end_matches(|c: char| !c.is_alphabetic());
    let word = words.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let hump = word.rfind(char::is_uppercase).filter(|_| word.ends_with(char::is_lowercase));
    let word = word[hump.unwrap_or(0)..].to_lowercase();
    let word = ["trip", "duration", "distance"]
        .iter()
        .fold(&*word, |it, start| it.trim_start_matches(start));
    let unit = units.iter().find(|(names, _)| names.split(' ').any(|name| name == word));
    unit.map(|&(_, size)| size)
}
