//! The shape of an instance in JSON. Strings are borrowed from the text wherever possible.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, IntoDeserializer, MapAccess, Visitor};

use crate::files::number::Numbers;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with \"resources\" and \"steps\"")]
pub(super) struct Document<'a> {
    #[serde(borrow)]
    pub(super) resources: Vec<ShortOrFull<Id<'a>, Resource<'a>>>,
    #[serde(borrow, default)]
    pub(super) requests: Vec<Request<'a>>,
    #[serde(borrow)]
    pub(super) steps: Vec<Step<'a>>,
    pub(super) clock: Option<Clock>,
    pub(super) fit: Option<serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a resource")]
pub(super) struct Resource<'a> {
    #[serde(borrow)]
    pub(super) id: Id<'a>,
    pub(super) capacity: Option<Number>,
    pub(super) shift: Option<[u32; 2]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a clock with \"start\" and \"step_seconds\"")]
pub(super) struct Clock {
    pub(super) start: String,
    pub(super) step_seconds: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a step with \"id\" and \"requests\"")]
pub(super) struct Step<'a> {
    #[serde(borrow)]
    pub(super) id: Option<Id<'a>>,
    pub(super) repeat: Option<Number>,
    #[serde(borrow)]
    pub(super) requests: Vec<Request<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a request with \"id\", \"probability\" and \"values\"")]
pub(super) struct Request<'a> {
    #[serde(borrow)]
    pub(super) id: Id<'a>,
    pub(super) probability: Option<Probability>,
    #[serde(borrow)]
    pub(super) values: Option<ByResource<'a>>,
    #[serde(borrow)]
    pub(super) busy: Option<ShortOrFull<Number, ByResource<'a>>>,
}

/// A string, or a whole number that stands for its digits.
pub(super) struct Id<'a>(pub(super) Cow<'a, str>);

/// A number, or a string that spells one.
#[derive(Clone, Copy)]
pub(super) struct Number<const PERCENT: bool = false>(pub(super) f64);

pub(super) type Probability = Number<true>;

/// An object as a list, since a map would silently keep the last of two equal keys.
pub(super) struct ByResource<'a>(pub(super) Box<[(Id<'a>, Number)]>);

/// A scalar, or an object that says more.
pub(super) enum ShortOrFull<S, F> {
    Short(S),
    Full(F),
}

/// Reads a `T`. One visitor type serves all of the above.
struct Read<T>(PhantomData<T>);

impl<'de: 'a, 'a> Deserialize<'de> for Id<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Read::<Self>(PhantomData))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Read<Id<'a>> {
    type Value = Id<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an id in quotation marks")
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Id<'a>, E> {
        Ok(Id(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Id<'a>, E> {
        Ok(Id(text.to_owned().into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Id<'a>, E> {
        Ok(Id(number.to_string().into()))
    }
}

impl<'de, const PERCENT: bool> Deserialize<'de> for Number<PERCENT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Read::<Self>(PhantomData))
    }
}

impl<const PERCENT: bool> Visitor<'_> for Read<Number<PERCENT>> {
    type Value = Number<PERCENT>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
        Ok(Number(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Number(number as f64))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(Number(number as f64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        let read = if PERCENT { Numbers::probability } else { Numbers::number };
        read(&mut Numbers::default(), text).map(Number).map_err(E::custom)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for ByResource<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Read::<Self>(PhantomData))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Read<ByResource<'a>> {
    type Value = ByResource<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with a number for each resource")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::with_capacity(16);
        while let Some(entry) = map.next_entry()? {
            entries.push(entry);
        }
        Ok(ByResource(entries.into()))
    }
}

impl<'de, S: Deserialize<'de>, F: Deserialize<'de>> Deserialize<'de> for ShortOrFull<S, F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Read::<Self>(PhantomData))
    }
}

impl<'de, S: Deserialize<'de>, F: Deserialize<'de>> Visitor<'de> for Read<ShortOrFull<S, F>> {
    type Value = ShortOrFull<S, F>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string, a positive number or an object")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        S::deserialize(text.into_deserializer()).map(ShortOrFull::Short)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self::Value, E> {
        S::deserialize(number.into_deserializer()).map(ShortOrFull::Short)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
        S::deserialize(number.into_deserializer()).map(ShortOrFull::Short)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        F::deserialize(MapAccessDeserializer::new(map)).map(ShortOrFull::Full)
    }
}
