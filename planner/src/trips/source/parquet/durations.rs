//! The columns that hold durations. Parquet has no such type, so they are plain integers whose
//! unit is only in the notes that Arrow or pandas leave in the file.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

/// The name of each such column, and how many of its units make a second.
pub(super) fn of(file: &FileMetaData) -> Vec<(String, i64)> {
    let note =
        |key: &str| file.key_value_metadata()?.iter().find(|it| it.key == key)?.value.as_ref();
    let by_arrow =
        note("ARROW:schema").and_then(|note| by_arrow(&BASE64_STANDARD.decode(note).ok()?));
    let by_pandas = || note("pandas").and_then(|note| by_pandas(&note.parse().ok()?));
    by_arrow.or_else(by_pandas).unwrap_or_default()
}

fn by_pandas(note: &Value) -> Option<Vec<(String, i64)>> {
    let duration = |column: &Value| {
        let unit = column["numpy_type"].as_str()?.strip_prefix("timedelta64")?;
        let power = ["[s]", "[ms]", "[us]", "[ns]"].iter().position(|known| *known == unit)?;
        Some((column["field_name"].as_str()?.to_owned(), 1000i64.pow(power as u32)))
    };
    Some(note["columns"].as_array()?.iter().filter_map(duration).collect())
}

/// Reads an Arrow IPC message that holds a schema. The crate for that would bring all of Arrow.
fn by_arrow(note: &[u8]) -> Option<Vec<(String, i64)>> {
    // The numbers of fields and of a type in Arrow's `Message.fbs` and `Schema.fbs`.
    const MESSAGE_HEADER: usize = 2;
    const SCHEMA_FIELDS: usize = 1;
    const FIELD_NAME: usize = 0;
    const FIELD_TYPE_TAG: usize = 2;
    const FIELD_TYPE: usize = 3;
    const DURATION_TAG: u8 = 18;
    const DURATION_UNIT: usize = 0;
    const MILLISECONDS: u8 = 1;

    // A length comes first, and in all but the oldest files a marker before that.
    let bytes = note.strip_prefix(&[0xff; 4]).unwrap_or(note).get(4..)?;
    let message = Flat { bytes, at: 0 }.follow()?;
    let fields = message.field(MESSAGE_HEADER)?.follow()?.field(SCHEMA_FIELDS)?.follow()?;
    let duration = |index: usize| {
        let field = fields.plus(4 + 4 * index).follow()?;
        field.field(FIELD_TYPE_TAG)?.read().filter(|&[tag]| tag == DURATION_TAG)?;
        let unit = field.field(FIELD_TYPE)?.follow()?.field(DURATION_UNIT);
        let [power] =
            unit.map_or(Some([MILLISECONDS]), Flat::read).filter(|&[power]| power <= 3)?;
        let name = field.field(FIELD_NAME)?.follow()?;
        let name = name.bytes.get(name.at + 4..)?.get(..name.length()?.min(1024))?;
        Some((String::from_utf8_lossy(name).into_owned(), 1000i64.pow(power.into())))
    };
    Some((0..fields.length()?.min(bytes.len() / 4)).filter_map(duration).collect())
}

/// A position in a FlatBuffer.
#[derive(Clone, Copy)]
struct Flat<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Flat<'_> {
    fn read<const N: usize>(self) -> Option<[u8; N]> {
        self.bytes.get(self.at..)?.first_chunk().copied()
    }

    fn plus(self, step: usize) -> Self {
        Self { at: self.at.saturating_add(step), ..self }
    }

    /// Of the list or the text that starts here.
    fn length(self) -> Option<usize> {
        u32::from_le_bytes(self.read()?).try_into().ok()
    }

    /// Where the offset that is stored here leads.
    fn follow(self) -> Option<Self> {
        Some(self.plus(self.length()?))
    }

    /// Where the table that starts here stores a field, unless that has its default.
    fn field(self, number: usize) -> Option<Self> {
        let back = i32::from_le_bytes(self.read()?).checked_neg()?;
        let layout = Self { at: self.at.checked_add_signed(back as isize)?, ..self };
        let short =
            |at: usize| layout.plus(at).read().map(|it| usize::from(u16::from_le_bytes(it)));
        let slot = Some(4 + 2 * number).filter(|&slot| Some(slot) < short(0))?;
        short(slot).filter(|&offset| offset > 0).map(|offset| self.plus(offset))
    }
}
