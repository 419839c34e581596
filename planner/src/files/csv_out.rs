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

/// The cell that holds `text`.
fn cell(text: &str) -> Cow<'_, [u8]> {
    let guard = if is_formula(text) { "'" } else { "" };
    // Spreadsheets in many countries split at semicolons too, which the csv crate would not quote.
    if text.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\"")).into_bytes().into()
    } else if guard.is_empty() {
        text.as_bytes().into()
    } else {
        format!("{guard}{text}").into_bytes().into()
    }
}

/// A CSV writer whose cells stay whole, and stay text, in a spreadsheet.
pub(crate) struct CsvOut<W: Write>(csv::Writer<W>);

impl<W: Write> CsvOut<W> {
    pub(crate) fn new(out: W) -> Self {
        Self(csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Never).from_writer(out))
    }

    pub(crate) fn row<'a>(&mut self, fields: impl IntoIterator<Item = &'a str>) -> Result<()> {
        // Unwrapped, so that a closed pipe is still known as one.
        self.0.write_record(fields.into_iter().map(cell)).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error.into(),
            other => io::Error::other(format!("{other:?}")).into(),
        })
    }

    pub(crate) fn into_inner(self) -> Result<W> {
        Ok(self.0.into_inner().map_err(|error| error.into_error())?)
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

    #[test]
    fn cells_that_some_spreadsheet_would_split_are_quoted() {
        let mut bytes = Vec::new();
        CsvOut::new(&mut bytes).row(["a;=1", "=b;c", "d,e", "6\" nail", "f\tg", ""]).unwrap();
        assert_eq!(bytes, b"\"a;=1\",\"'=b;c\",\"d,e\",\"6\"\" nail\",\"f\tg\",\n");
    }
}
