//! Whether `1,234` or `1.234` is a thousand and more, or one and a bit, by what else a file holds.

use crate::error::{Error, Result};

/// Whether `text` could be a whole number with `mark` between its thousands.
pub(super) fn is_grouped(text: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|b| b.is_ascii_digit());
    let Some((head, tail)) = text.trim_start_matches(['-', '+']).split_once(mark) else {
        return false;
    };
    (1..=3).contains(&head.len())
        && digits(head)
        && !head.starts_with('0')
        && tail.split(mark).all(|group| group.len() == 3 && digits(group))
}

/// What a file has shown of its decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    /// The mark that goes with the file's separator, unless something casts doubt on it.
    pub(super) customary: Option<char>,
    saw_point: bool,
    saw_comma: bool,
    /// The mark of a number such as `1.234` that was taken as decimal.
    taken_as_decimal: Option<char>,
}

impl Marks {
    /// Notes that `number` shows `mark` to be the decimal one.
    pub(super) fn learn(&mut self, number: &str, mark: char) -> Result<()> {
        if let Some(other) = self.taken_as_decimal.filter(|&taken| taken != mark) {
            return Err(Error::ambiguous(format_args!(
                "{number:.40} does not have {other:?} before its decimals, so an earlier number \
                 such as 1{other}234 is ambiguous; write numbers without thousands marks"
            )));
        }
        *if mark == '.' { &mut self.saw_point } else { &mut self.saw_comma } = true;
        Ok(())
    }

    /// Whether the mark in a number such as `1,234` is the decimal one.
    pub(super) fn is_decimal(&mut self, number: &str, mark: char) -> Result<bool> {
        if number.matches(mark).count() > 1 {
            self.learn(number, if mark == '.' { ',' } else { '.' })?;
            return Ok(false);
        }
        let is_decimal = match (self.saw_point, self.saw_comma) {
            (true, false) => mark == '.',
            (false, true) => mark == ',',
            (false, false) if self.customary == Some(mark) => true,
            _ => return Err(ambiguous(number, mark)),
        };
        if is_decimal {
            self.taken_as_decimal = Some(mark);
        }
        Ok(is_decimal)
    }

    pub(super) fn is_settled(&self) -> bool {
        self.saw_point || self.saw_comma
    }

    pub(super) fn saw_comma(&self) -> bool {
        self.saw_comma
    }
}

pub(super) fn ambiguous(number: &str, mark: char) -> Error {
    Error::ambiguous(format_args!(
        "{number} is ambiguous, since {mark:?} may mark decimals or thousands; \
         write numbers with one decimal mark and without thousands marks"
    ))
}
