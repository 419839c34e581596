//! From one JSON object to named cells. A nested field is named by its path, as in `pickup.lat`.

use std::fmt;

use serde::Deserialize;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::scanner::NAME_BYTES;
use crate::error::{Error, Result};
use crate::files::outline::Outline;
use crate::files::text;
use crate::limits::Limit;
use crate::trips::source::cell::Cell;

/// What GeoJSON, ArcGIS and open data portals put around a record's own fields.
const WRAPPERS: [&str; 3] = ["properties.", "attributes.", "fields."];

pub(super) const FIELDS: Limit = Limit::new(16_384, "different fields in JSON records");

pub(super) type Fields = Vec<(String, Cell<'static>)>;

/// The fields of `record`, which starts on `line`, in their order.
pub(super) fn fields(record: &[u8], line: u64) -> Result<Fields> {
    let text = text::decode(record).map_err(|error| error.at(format_args!("line {line}")))?;
    let mut fields = Fields::new();
    let mut read = |text: &str| {
        fields.clear();
        let whole = Field { name: String::new(), fields: &mut fields };
        whole.deserialize(&mut serde_json::Deserializer::from_str(text))
    };
    // Python writes a missing number as NaN, which is not JSON.
    let read =
        read(&text).or_else(|_| read(&text.replace(": NaN", ":null").replace(":NaN", ":null")));
    read.map_err(|error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let line = line + error.line().saturating_sub(1) as u64;
        Error::input(format_args!("the JSON is not valid: {cause}")).at(format_args!("line {line}"))
    })?;
    unwrap(&mut fields);
    Ok(fields)
}

/// Takes the wrapper off the names within it. Those beside it, such as a feature's own `id`, give
/// way as `feature.id`.
fn unwrap(fields: &mut Fields) {
    let is_used = |wrapper: &&str| fields.iter().any(|(name, _)| name.starts_with(wrapper));
    let Some(wrapper) = WRAPPERS.into_iter().find(is_used) else { return };
    let is_feature = fields.iter().any(|(name, _)| name.starts_with("geometry"));
    for (name, _) in fields {
        match name.strip_prefix(wrapper) {
            Some("geometry") => {}
            Some(inner) => *name = inner.to_owned(),
            None if is_feature && !name.starts_with("geometry") => name.insert_str(0, "feature."),
            None => {}
        }
    }
}

/// Adds the cells of one value to `fields`.
struct Field<'a> {
    name: String,
    fields: &'a mut Fields,
}

impl Field<'_> {
    fn put<E>(self, cell: Cell<'static>) -> Result<(), E> {
        self.fields.push((self.name, cell));
        Ok(())
    }

    /// A GeoJSON geometry is one cell. A point is also a `lat` and a `lon`, as a log needs.
    fn put_geometry(fields: &mut Fields, name: &str, coordinates: &Value) {
        let outline = Outline::deserialize(coordinates);
        let cell = match outline.as_ref().map(Outline::centre) {
            Ok(Ok(centre)) => Cell::Shape(centre),
            Ok(Err(_)) => Cell::Missing,
            // As text, it is refused by any reader that wants it.
            Err(_) => Cell::Text(coordinates.to_string().into()),
        };
        if let (Ok(Outline::Position(_)), Cell::Shape(centre)) = (outline, &cell) {
            fields.push((format!("{name}.lat"), Cell::Number(centre.lat)));
            fields.push((format!("{name}.lon"), Cell::Number(centre.lon)));
        }
        fields.push((name.to_owned(), cell));
    }
}

impl<'de> DeserializeSeed<'de> for Field<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        value.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Field<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.put(Cell::Missing)
    }

    fn visit_bool<E>(self, is: bool) -> Result<(), E> {
        self.put(Cell::Text(if is { "true" } else { "false" }.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<(), E> {
        self.put(Cell::Whole(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<(), E> {
        self.put(Cell::unsigned(number))
    }

    fn visit_f64<E>(self, number: f64) -> Result<(), E> {
        self.put(Cell::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.put(Cell::text(text.to_owned().into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(key) = members.next_key::<String>()? {
            let name = if self.name.is_empty() { key } else { format!("{}.{key}", self.name) };
            NAME_BYTES
                .check(name.len())
                .and(FIELDS.check(self.fields.len()))
                .map_err(A::Error::custom)?;
            members.next_value_seed(Field { name, fields: self.fields })?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        let list = Value::deserialize(SeqAccessDeserializer::new(items))?;
        if let Some(name) = self.name.strip_suffix(".coordinates") {
            Self::put_geometry(self.fields, name, &list);
            return Ok(());
        }
        let words = list.as_array().into_iter().flatten().map(Value::as_str);
        let text = match (words.collect::<Option<Vec<_>>>(), list[0]["text"].as_str()) {
            (Some(words), _) => words.join("|"),
            // GBFS gives a name in each of its languages.
            (None, Some(name)) => name.to_owned(),
            (None, None) => list.to_string(),
        };
        self.put(Cell::text(text.into()))
    }
}
