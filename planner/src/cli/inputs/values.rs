//! Parsers for the values of flags.

fn number(text: &str, holds: impl Fn(f64) -> bool, wanted: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&n: &f64| n.is_finite() && holds(n))
        .ok_or_else(|| format!("expected a number {wanted}"))
}

pub(crate) fn non_negative(text: &str) -> Result<f64, String> {
    number(text, |n| n >= 0.0, "from 0")
}

pub(crate) fn positive(text: &str) -> Result<f64, String> {
    number(text, |n| n > 0.0, "above 0")
}

pub(crate) fn fraction(text: &str) -> Result<f64, String> {
    number(text, |n| n > 0.0 && n < 1.0, "above 0 and below 1")
}

pub(crate) fn factor(text: &str) -> Result<f64, String> {
    number(text, |n| (0.0..=1e6).contains(&n), "from 0 to a million")
}

pub(crate) fn time_zone(name: &str) -> Result<String, &'static str> {
    let known = crate::files::time_zone::find(name).map(|_| name.to_owned());
    known.map_err(|_| "expected a time zone such as America/Chicago")
}
