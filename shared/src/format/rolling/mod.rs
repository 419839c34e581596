//! The byte layout of rolling plans: a frame of version 2 around a postcard tuple of byte strings,
//! each a table of the fixed-size records in `records`.

mod fields;
mod nearest;
pub mod records;

use bytemuck::{Pod, must_cast_slice};
pub use fields::{I16, I32, U16, U32};
pub use nearest::nearest_centre;

use self::records::{Centre, Crowding, Leg, Offset, Place, Shift, Terms, Vehicle};

/// The version in a rolling plan's frame. Version 1 is a day plan.
pub const VERSION: u32 = 2;

pub const MAX_VEHICLES: u16 = 50_000;
pub const MAX_PLACES: u16 = 4096;
pub const MAX_DISTRICTS: usize = 48;
/// The most rows in a day. A row of a table by time of day is then at least a minute long.
pub const MAX_ROWS: u16 = 1440;
/// [`Body::earned`] rises by less than this in a period, so that interpolating fits 32 bits.
pub const MAX_PERIOD_TICKS: u32 = 1 << 20;
/// Values and sums of earnings stop here, so that a surplus fits 32 bits.
pub const MAX_TICKS: u32 = 1 << 28;

/// The number that stands for an id in every plan: its CRC-32.
pub fn key(id: &str) -> u32 {
    crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC).checksum(id.as_bytes())
}

/// The tables of a plan. Field order is the wire order.
#[derive(Clone, Copy, Debug)]
pub struct Body<'a> {
    pub terms: &'a Terms,
    pub vehicles: &'a [Vehicle],
    pub shifts: &'a [Shift],
    pub places: &'a [Place],
    /// For each place in turn, the legs that lead to it within the longest wait, quickest first.
    pub approaches: &'a [Leg],
    /// For each place in turn, the legs by which an idle vehicle may leave it.
    pub moves: &'a [Leg],
    /// For each stand in turn, the leg to it from every place. Empty unless vehicles return or
    /// wait at their stands.
    pub ways_back: &'a [Leg],
    /// What a vehicle earns the fleet from Monday 00:00 to the start of each period of the week,
    /// and last to the week's end.
    pub earned: &'a [U32],
    /// For each place, and each row of the day, what being there adds to a vehicle's worth.
    pub advantages: &'a [I16],
    /// For each row of the day, and each district, how crowding there changes a vehicle's worth.
    pub crowding: &'a [Crowding],
    /// The time zone's offsets, in order of time.
    pub offsets: &'a [Offset],
    /// One for each place, or empty.
    pub centres: &'a [Centre],
    /// Postcard strings for the vehicles, the places and the time zone, or nothing if stripped.
    pub names: &'a [u8],
}

impl<'a> Body<'a> {
    /// Splits a body that fills `bytes` exactly into whole records.
    pub fn decode(mut bytes: &'a [u8]) -> Option<Self> {
        let mut tables = [bytes; 13];
        for table in &mut tables {
            let (length, rest): (u32, _) = postcard::take_from_bytes(bytes).ok()?;
            (*table, bytes) = rest.split_at_checked(length.try_into().ok()?)?;
        }
        let [terms, vehicles, shifts, places, approaches, moves, ways_back, ..] = tables;
        let [.., earned, advantages, crowding, offsets, centres, names] = tables;
        bytes.is_empty().then_some(Self {
            terms: bytemuck::try_from_bytes(terms).ok()?,
            vehicles: records(vehicles)?,
            shifts: records(shifts)?,
            places: records(places)?,
            approaches: records(approaches)?,
            moves: records(moves)?,
            ways_back: records(ways_back)?,
            earned: records(earned)?,
            advantages: records(advantages)?,
            crowding: records(crowding)?,
            offsets: records(offsets)?,
            centres: records(centres)?,
            names,
        })
    }

    /// The byte strings, for postcard to write.
    pub fn tables(&self) -> [&'a [u8]; 13] {
        [
            bytemuck::bytes_of(self.terms),
            must_cast_slice(self.vehicles),
            must_cast_slice(self.shifts),
            must_cast_slice(self.places),
            must_cast_slice(self.approaches),
            must_cast_slice(self.moves),
            must_cast_slice(self.ways_back),
            must_cast_slice(self.earned),
            must_cast_slice(self.advantages),
            must_cast_slice(self.crowding),
            must_cast_slice(self.offsets),
            must_cast_slice(self.centres),
            self.names,
        ]
    }
}

fn records<T: Pod>(bytes: &[u8]) -> Option<&[T]> {
    bytemuck::try_cast_slice(bytes).ok()
}
