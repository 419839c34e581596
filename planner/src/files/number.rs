//! Numbers as people type them: `0.2`, `0,2`, `20%`, `$1,234.50`, `1 234,5`.

use unicode_normalization::UnicodeNormalization;

use super::currency;
use super::marks::{self, Marks, is_grouped};
use crate::error::{Error, Result, refuse};
use crate::limits;

/// Reads the numbers of one file, learning from the clear ones which mark is its decimal one.
#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    semicolons: bool,
    marks: Marks,
    /// The first currency that an amount named.
    currency: Option<String>,
    /// Whether an amount with a currency has had a point that was clearly a decimal one.
    saw_cents: bool,
}

impl Default for Numbers {
    fn default() -> Self {
        Self::between(b',')
    }
}

impl Numbers {
    /// For fields between `separator`. Semicolons are used where the comma is the decimal mark.
    pub(crate) fn between(separator: u8) -> Self {
        let (semicolons, mut marks) = (separator == b';', Marks::default());
        marks.customary = Some(if semicolons { ',' } else { '.' });
        Self { semicolons, marks, currency: None, saw_cents: false }
    }

    /// Whether some number has shown which mark is the decimal one.
    pub(crate) fn knows_decimal_mark(&self) -> bool {
        self.marks.is_settled()
    }

    /// A finite number.
    pub(crate) fn number(&mut self, text: &str) -> Result<f64> {
        self.read(text, true)
    }

    /// A number that is never a thousand or more, so that a lone mark is the decimal one.
    pub(crate) fn small(&mut self, text: &str) -> Result<f64> {
        self.read(text, false)
    }

    /// Degrees of latitude or longitude. Map tools write them with a point in any country, so
    /// between semicolons that leaves the mark of the file's other numbers open.
    pub(crate) fn degrees(&mut self, text: &str) -> Result<f64> {
        let text = text.trim_end_matches('°');
        if !(self.semicolons && text.contains('.')) {
            return self.small(text);
        }
        self.marks.customary = None;
        Self::default().small(text)
    }

    /// A fraction or a percentage.
    pub(crate) fn probability(&mut self, text: &str) -> Result<f64> {
        match text.trim().strip_suffix(['%', '％']) {
            // Moving the point in decimal makes 7% the very same number as 0.07.
            Some(percent) => self.small(percent).map(|p| format!("{p}e-2").parse().unwrap_or(p)),
            None => self.small(text),
        }
    }

    /// An amount of money within the limit, with or without the file's one currency.
    pub(crate) fn value(&mut self, text: &str) -> Result<f64> {
        let is_bare = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        let folded = (!is_bare).then(|| text.trim().nfkc().collect::<String>());
        let number = match folded.and_then(|folded| currency::split(&folded)) {
            Some((currency, number)) => self.money(text, currency, &number)?,
            None => self.number(text)?,
        };
        match number {
            value if value.abs() <= limits::VALUE => Ok(value),
            value => refuse!("{value:e} is past the limit of ±{:e}", limits::VALUE),
        }
    }

    fn money(&mut self, typed: &str, currency: String, number: &str) -> Result<f64> {
        let first = self.currency.get_or_insert_with(|| currency.clone());
        if *first != currency {
            let cause = format!("{typed:.40} is in another currency than the {first} before it");
            return Err(Error::ambiguous(cause));
        }
        // Money seldom has three decimals, whatever the file's other numbers have.
        let has_one_point = number.matches('.').count() == 1;
        if !is_grouped(number, '.') {
            self.saw_cents |= has_one_point;
        } else if has_one_point && !self.saw_cents && !self.marks.saw_comma() {
            return Err(marks::ambiguous(number, '.'));
        }
        self.number(number)
    }

    /// A count of at least 1.
    pub(crate) fn count(&mut self, text: &str) -> Result<u32> {
        to_count(self.number(text)?)
    }

    fn read(&mut self, typed: &str, may_be_grouped: bool) -> Result<f64> {
        let typed = typed.trim();
        if typed.is_empty() {
            refuse!("the number is missing");
        }
        let parsed = match typed.parse::<f64>() {
            Ok(number) if !typed.contains('.') => Some(number),
            Ok(number) if !may_be_grouped || !is_grouped(typed, '.') => {
                self.marks.learn(typed, '.')?;
                Some(number)
            }
            _ => self.plain_form(typed, may_be_grouped)?.and_then(|plain| plain.parse().ok()),
        };
        match parsed {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => refuse!("{typed:.40} is not a finite number"),
            None => refuse!("{:?} is not a number", format!("{typed:.40}")),
        }
    }

    /// `typed` with a decimal point and no grouping, if it follows any convention.
    fn plain_form(&mut self, typed: &str, may_be_grouped: bool) -> Result<Option<String>> {
        let bare: String = typed.nfkc().map(|c| if c == '−' { '-' } else { c }).collect();
        let bare = bare.trim();
        let decimal = match bare.rfind(['.', ',']) {
            Some(at) if may_be_grouped && is_grouped(bare, bare.as_bytes()[at].into()) => {
                self.marks.is_decimal(bare, bare.as_bytes()[at].into())?.then_some(at)
            }
            last_mark => last_mark,
        };
        let (whole, fraction) = decimal.map_or((bare, ""), |at| (&bare[..at], &bare[at + 1..]));
        let decimal_mark = decimal.map(|at| char::from(bare.as_bytes()[at]));
        let mut whole = whole.to_owned();
        if let Some(mark) = whole.chars().find(|c| ".,'’ ".contains(*c)) {
            if !is_grouped(&whole, mark) || decimal_mark == Some(mark) {
                return Ok(None);
            }
            whole = whole.replace(mark, "");
        }
        let plain = if decimal.is_some() { format!("{whole}.{fraction}") } else { whole };
        if let Some(mark) = decimal_mark.filter(|_| plain.parse::<f64>().is_ok()) {
            self.marks.learn(typed, mark)?;
        }
        Ok(Some(plain))
    }
}

/// `number` as a count of at least 1.
pub(crate) fn to_count(number: f64) -> Result<u32> {
    if number.fract() != 0.0 || !(1.0..=u32::MAX.into()).contains(&number) {
        refuse!("{number:?} is not a whole number from 1 to {}", u32::MAX);
    }
    Ok(number as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(earlier: &str, semicolons: bool, text: &str) -> Result<f64> {
        let mut numbers = Numbers::between(if semicolons { b';' } else { b',' });
        numbers.number(earlier).unwrap();
        numbers.value(text)
    }

    #[test]
    fn clear_spellings_are_read() {
        for text in
            ["1234.5", "1234,5", "1,234.5", "1.234,5", "1\u{a0}234,5", "$1,234.50", "１２３４.５"]
        {
            assert_eq!(after("1", false, text).unwrap(), 1234.5, "{text}");
        }
        assert_eq!(Numbers::default().probability("7 %").unwrap(), 0.07);
    }

    #[test]
    fn one_currency_may_stand_beside_amounts() {
        for text in ["CHF 9.5", "R$ 9,50", "9,5 zł", "kr. 9,50", "9.5EUR", "₹9.5", "＄９.５"]
        {
            assert_eq!(after("1", false, text).unwrap(), 9.5, "{text}");
        }
        for text in ["-$.50", "$-0.5", "−0,5 €"] {
            assert_eq!(after("1", false, text).unwrap(), -0.5, "{text}");
        }
        for text in ["9 km", "1.5 MIO", "9k", "$9k", "$9 EUR", "1$2", "$"] {
            assert!(after("1", false, text).is_err(), "{text}");
        }
        let mut numbers = Numbers::default();
        assert_eq!(["$1", "2", "$3"].map(|text| numbers.value(text).unwrap()), [1.0, 2.0, 3.0]);
        assert!(numbers.value("€4").unwrap_err().to_string().contains("another currency"));
    }

    #[test]
    fn thousands_points_are_never_taken_for_decimals() {
        let read = |texts: &[&str]| {
            let mut numbers = Numbers::default();
            texts.iter().map(|text| numbers.value(text)).collect::<Result<Vec<_>>>()
        };
        assert_eq!(read(&["Rp 1.200.000", "rp. 950.000"]).unwrap(), [1_200_000.0, 950_000.0]);
        assert_eq!(read(&["$2.5", "$1.234"]).unwrap(), [2.5, 1.234]);
        for texts in [&["0.5", "Rp 950.000"][..], &["0.5", "950.000", "1.200.000"]] {
            assert!(read(texts).unwrap_err().is_ambiguity, "{texts:?}");
        }
    }

    #[test]
    fn points_in_coordinates_do_not_settle_amounts_between_semicolons() {
        let mut numbers = Numbers::between(b';');
        assert_eq!(numbers.degrees("38.72°").unwrap(), 38.72);
        for text in ["$12.500", "12.500", "1,183"] {
            assert!(numbers.value(text).unwrap_err().is_ambiguity, "{text}");
        }
        assert_eq!(["950,5", "12.500"].map(|text| numbers.value(text).unwrap()), [950.5, 12_500.0]);
    }

    #[test]
    fn a_lone_mark_follows_the_rest_of_the_file() {
        assert_eq!(after("0.5", false, "1,234").unwrap(), 1234.0);
        assert_eq!(after("0,5", true, "1,234").unwrap(), 1.234);
        assert_eq!(after("0,5", true, "1.234").unwrap(), 1234.0);
        assert_eq!(after("0.5", true, "1.234").unwrap(), 1.234);
        for (semicolons, text) in [(false, "1,234"), (true, "1.234")] {
            assert!(after("1", semicolons, text).unwrap_err().to_string().contains("ambiguous"));
        }
    }

    #[test]
    fn an_assumed_mark_that_proves_wrong_is_refused() {
        for (earlier, semicolons, text) in [("1.234", false, "0,5"), ("1,234", true, "0.5")] {
            let error = after(earlier, semicolons, text).unwrap_err().to_string();
            assert!(error.contains("ambiguous"), "{error}");
        }
        assert_eq!(after("1.234", false, "1,234.5").unwrap(), 1234.5);
    }

    #[test]
    fn what_is_no_finite_number_is_refused() {
        for text in ["", "NaN", "inf", "1e999", "n/a", "1,2,3", "1.2.3", "12 5", "1,234,5", "5%"] {
            assert!(after("1", false, text).is_err(), "{text}");
        }
    }
}
