//! The byte layout of rolling plans: a frame around tagged sections, each a table of the fixed-size
//! records in `records`.

mod body;
mod fields;
mod nearest;
pub mod records;

pub use body::Body;
pub use fields::{I16, I32, U16, U32};
pub use nearest::nearest_centre;

use self::records::Offset;

/// The version of a plan that is made of tagged sections, the first of which gives its kind.
pub const VERSION: u32 = 3;
/// The version of a rolling plan whose thirteen tables have no tags. Version 1 is a day plan.
pub const UNTAGGED_VERSION: u32 = 2;

pub const MAX_VEHICLES: u16 = 50_000;
pub const MAX_PLACES: u16 = 4096;
pub const MAX_DISTRICTS: usize = 48;
/// The most rows in a day. A row of a table by time of day is then at least a minute long.
pub const MAX_ROWS: u16 = 1440;
/// [`Body::earned`] rises by less than this in a period, so that interpolating fits 32 bits.
pub const MAX_PERIOD_TICKS: u32 = 1 << 20;
/// Values and sums of earnings stop here, so that a surplus fits 32 bits.
pub const MAX_TICKS: u32 = 1 << 28;
/// The hours of a weekday, and then those of a day at the weekend.
pub const PACES: usize = 48;
pub const MAX_NEEDS: usize = 16;
pub const MAX_PRIORITIES: usize = 16;
/// The most groups of vehicles that have prices of their own.
pub const MAX_CLASSES: usize = 8;
/// The most stations among which the rule of expected cover chooses.
pub const MAX_COVERING_STATIONS: usize = 64;

/// The number that stands for an id in every plan: its CRC-32.
pub fn key(id: &str) -> u32 {
    crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC).checksum(id.as_bytes())
}

/// The local clock's lead over UTC at `time`, in seconds, and the time at which that next changes.
pub fn offset_at(offsets: &[Offset], time: u32) -> (i32, u32) {
    let next = offsets.partition_point(|offset| offset.from.get() <= time);
    let lead = offsets.get(next.saturating_sub(1)).map_or(0, |offset| offset.seconds.get());
    (lead, offsets.get(next).map_or(u32::MAX, |offset| offset.from.get()))
}
