//! Numbers as people type them: `0.2`, `0,2`, `20%`, `$1,234.50`, `1 234,5`.

use unicode_normalization::UnicodeNormalization;

use super::currency;
use crate::error::{Error, Result, refuse};
use crate::limits;

/// Reads the numbers of one file, learning from the clear ones which mark is its decimal one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    /// Semicolons separate the fields, as they do where the comma is the decimal mark.
    pub(crate) semicolons: bool,
    saw_point: bool,
    saw_comma: bool,
    /// The mark of a number such as `1.234` that was taken as decimal before anything showed it.
    assumed: Option<char>,
    /// The first currency that an amount named.
    currency: Option<String>,
}

/// Whether `text` could be a whole number with `mark` between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|b| b.is_ascii_digit());
    let Some((head, tail)) = text.trim_start_matches(['-', '+']).split_once(mark) else {
        return false;
    };
    (1..=3).contains(&head.len())
        && digits(head)
        && !head.starts_with('0')
        && tail.split(mark).all(|group| group.len() == 3 && digits(group))
}

impl Numbers {
    /// A finite number.
    pub(crate) fn number(&mut self, text: &str) -> Result<f64> {
        self.read(text, true)
    }

    /// A number that is never a thousand or more, so that a lone mark is the decimal one.
    pub(crate) fn small(&mut self, text: &str) -> Result<f64> {
        self.read(text, false)
    }

    /// Degrees of latitude or longitude. Map tools write them with a point in any country, so
    /// between semicolons that says nothing about the file's other numbers.
    pub(crate) fn degrees(&mut self, text: &str) -> Result<f64> {
        let text = text.trim_end_matches('°');
        match self.semicolons && text.contains('.') {
            true => Self::default().small(text),
            false => self.small(text),
        }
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
        let folded: String = if is_bare { String::new() } else { text.trim().nfkc().collect() };
        let number = match currency::split(&folded) {
            Some((currency, number)) => {
                let first = self.currency.get_or_insert_with(|| currency.to_owned());
                if first != currency {
                    refuse!("{text:.40} is in another currency than the {first} before it");
                }
                self.number(&number)?
            }
            None => self.number(text)?,
        };
        match number {
            value if value.abs() <= limits::VALUE => Ok(value),
            value => refuse!("{value:e} is past the limit of ±{:e}", limits::VALUE),
        }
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
        let only_points = self.saw_point && !self.saw_comma;
        let parsed = match typed.parse::<f64>() {
            Ok(number) if only_points || !typed.contains('.') => Some(number),
            Ok(number) if !may_be_grouped || !is_grouped(typed, '.') => {
                self.learn(typed, '.')?;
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
                self.is_decimal_mark(bare, bare.as_bytes()[at].into())?.then_some(at)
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
            self.learn(typed, mark)?;
        }
        Ok(Some(plain))
    }

    /// Notes that `number` has `mark` before its decimals.
    fn learn(&mut self, number: &str, mark: char) -> Result<()> {
        if let Some(other) = self.assumed.filter(|&assumed| assumed != mark) {
            refuse!(
                "{number:.40} has {mark:?} before its decimals, so an earlier number such as \
                 1{other}234 is ambiguous; write numbers without thousands marks"
            );
        }
        *if mark == '.' { &mut self.saw_point } else { &mut self.saw_comma } = true;
        Ok(())
    }

    /// Whether the mark in a number such as `1,234` is the decimal one.
    fn is_decimal_mark(&mut self, number: &str, mark: char) -> Result<bool> {
        match (self.saw_point, self.saw_comma) {
            _ if number.matches(mark).count() > 1 => Ok(false),
            (true, false) => Ok(mark == '.'),
            (false, true) => Ok(mark == ','),
            (false, false) if self.semicolons == (mark == ',') => {
                self.assumed = Some(mark);
                Ok(true)
            }
            _ => Err(Error::input(format_args!(
                "{number} is ambiguous, since {mark:?} may mark decimals or thousands; \
                 write numbers with one decimal mark and without thousands marks"
            ))),
        }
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
        let mut numbers = Numbers { semicolons, ..Numbers::default() };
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
        for text in ["9 km", "9k", "$9k", "$9 EUR", "1$2", "$"] {
            assert!(after("1", false, text).is_err(), "{text}");
        }
        let mut numbers = Numbers::default();
        assert_eq!(["$1", "2", "$3"].map(|text| numbers.value(text).unwrap()), [1.0, 2.0, 3.0]);
        assert!(numbers.value("€4").unwrap_err().to_string().contains("another currency"));
    }

    #[test]
    fn points_in_coordinates_do_not_settle_amounts_between_semicolons() {
        let mut numbers = Numbers { semicolons: true, ..Numbers::default() };
        assert_eq!(numbers.degrees("38.72°").unwrap(), 38.72);
        assert!(numbers.value("$12.500").unwrap_err().to_string().contains("ambiguous"));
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
