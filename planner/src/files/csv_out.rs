//! Writing CSV that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::error::Result;

/// Whether a spreadsheet would run `text` as a formula, once any guarding apostrophes are gone.
fn is_formula(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with(['=', '+', '-', '@']) && !bare.parse().is_ok_and(f64::is_finite)
}

/// Undoes the guard of [`CsvOut`], so that its files can be read back.
pub(crate) fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|_| is_formula(text)).unwrap_or(text)
}

/// A CSV writer that puts an apostrophe before text that would be run as a formula.
pub(crate) struct CsvOut<W: Write>(csv::Writer<W>);

impl<W: Write> CsvOut<W> {
    pub(crate) fn new(out: W) -> Self {
        Self(csv::Writer::from_writer(out))
    }

    pub(crate) fn row<'a>(&mut self, fields: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let guarded = fields.into_iter().map(|text| match is_formula(text) {
            true => Cow::Owned(format!("'{text}").into_bytes()),
            false => Cow::Borrowed(text.as_bytes()),
        });
        // Unwrapped, so that a closed pipe is still known as one.
        self.0.write_record(guarded).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error.into(),
            other => io::Error::other(format!("{other:?}")).into(),
        })
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        Ok(self.0.flush()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_read_back() {
        let fields = ["=1+1", "@x", "-5", "a-b", "'=x", "'tis"];
        let mut bytes = Vec::new();
        CsvOut::new(&mut bytes).row(fields).unwrap();
        let line = String::from_utf8(bytes).unwrap();
        assert_eq!(line, "'=1+1,'@x,-5,a-b,''=x,'tis\n");
        assert!(line.trim().split(',').map(unguard).eq(fields));
    }
}
